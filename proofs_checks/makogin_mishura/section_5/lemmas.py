"""The lemmas behind the integrals of Section 5. Each is proved before a claim may use it."""

from typing import Any

import sympy as sp

from tl_exact import (
    Claim,
    delta_kernel,
    haar,
    level_sum_constant,
    schauder,
    t,
    tau_left,
    tau_right,
    truncated_power,
)
from tl_exact.hints import bound, split, termwise, use

from ..notation import Eq, H, T, alpha, half, index, k, l, level_sum, m, n, second_difference, x
from ..section_3 import level_lemmas
from .notation import indices, integral

a, b = sp.symbols("a b", nonnegative=True)
n1, l1, n2, l2 = sp.symbols("n1 l1 n2 l2", integer=True, nonnegative=True)


def ramp(knot: sp.Expr, power: int = 1) -> sp.Expr:
    return truncated_power(t - knot, power)


def at_all_knots(lemma: Claim) -> list[Any]:
    """With each knot of e_{m,k} for a, and each of e_{n,l} for b."""
    places = (0, half, 1)
    return [use(lemma, a=(k + i) / 2**m, b=(l + j) / 2**n) for i in places for j in places]


def area_before(knot: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Twice the integral of a ramp, up to t or to ``end``."""
    return truncated_power(sp.Min(t, end) - knot, 2)


exchange = Claim(
    "ramps.exchange",
    Eq(area_before(a, b), ramp(a, 2) + ramp(b, 2) - area_before(b, a) - 2 * ramp(a) * ramp(b)),
    [t >= 0],
)

which_starts_later = split(k / 2**m - l / 2**n)
before_supports = Claim(
    "tents.before-supports",
    Eq(integral(haar(n, l) * schauder(m, k), 0, t), 0),
    [*indices, t >= 0, t <= sp.Max(k / 2**m, l / 2**n)],
    proof=[which_starts_later, termwise()],
)

pair = schauder(n1, l1) * haar(n2, l2)
pair_integral = Claim(
    "tents.pair",
    Eq(integral(pair, 0, t), -(2 ** ((n1 + n2) / 2)) * delta_kernel(2, n1, l1, n2, l2)),
    [l1 < 2**n1, l2 < 2**n2, t >= 0],
)
against_haar = Claim(
    "haar.takes-differences",
    Eq(integral(pair * haar(m, k), 0, 1), -(2 ** (m / 2)) * second_difference(integral(pair, 0, t))),
    [l1 < 2**n1, l2 < 2**n2, index],
    proof=[termwise()],
)


def first_levels(hurst: sp.Expr, kernel: sp.Expr) -> sp.Expr:
    return sp.Sum(2 ** (m * (1 - hurst)) * kernel, (k, 0, 2**m - 1), (m, 0, n))


both_sides = Claim("size.both-sides", [x <= b, -x <= b], [abs(x) <= b])


def levels_lemma(side: str, kernel: sp.Expr, one_level: Claim, *where: object) -> Claim:
    total, most = first_levels(H, kernel), level_sum_constant(alpha) / (1 - 2 ** (alpha - H))
    return Claim(
        f"{side}.first-levels",
        [total <= most, -total <= most],
        [alpha < H, alpha < 1, *where],
        proof=[
            use(one_level),
            use(both_sides, x=level_sum(kernel), b=level_lemmas.most),
            bound(m, level_sum_constant(alpha) * 2 ** (m * (alpha - H))),
        ],
    )


left_levels = levels_lemma("left", tau_left(1 - alpha, m, k), level_lemmas.left_signed, "t real")
right_levels = levels_lemma("right", tau_right(1 - alpha, m, k, T), level_lemmas.right_signed, t <= T)
product = Claim("sizes.multiply", abs(x * t) <= a * b, [x <= a, -x <= a, t <= b, -t <= b])
