"""The lemmas behind the integrals of Section 5. Each is proved before a claim may use it."""

import sympy as sp

from tl_exact import Claim, at, haar, schauder, t, truncated_power
from tl_exact.hints import Hint, termwise, use

from ..notation import Eq, half, index, k, l, m, n, s, second_difference
from .notation import indices, integral

a, b = sp.symbols("a b", nonnegative=True)
n1, l1, n2, l2 = sp.symbols("n1 l1 n2 l2", integer=True, nonnegative=True)


def ramp(knot: sp.Expr, power: int = 1) -> sp.Expr:
    return truncated_power(t - knot, power)


def at_all_knots(lemma: Claim) -> list[Hint]:
    """With each knot of e_{m,k} for a, and each of e_{n,l} for b."""
    places = (0, half, 1)
    return [use(lemma, a=(k + i) / 2**m, b=(l + j) / 2**n) for i in places for j in places]


exchange = Claim(
    "ramps.exchange",
    Eq(
        integral(ramp(b, 0) * ramp(a), 0, t),
        sp.Integral(at(ramp(a, 0), s) * (ramp(b) - at(ramp(b), s)), (s, 0, t)),
    ),
    [t >= 0],
)
before_supports = Claim(
    "tents.before-supports",
    Eq(integral(haar(n, l) * schauder(m, k), 0, t), 0),
    [*indices, t >= 0, t <= sp.Max(k / 2**m, l / 2**n)],
    proof=[termwise()],
)

pair = schauder(n1, l1) * haar(n2, l2)
against_haar = Claim(
    "haar.takes-differences",
    Eq(integral(pair * haar(m, k), 0, 1), -(2 ** (m / 2)) * second_difference(integral(pair, 0, t))),
    [l1 < 2**n1, l2 < 2**n2, index],
    proof=[termwise()],
)
