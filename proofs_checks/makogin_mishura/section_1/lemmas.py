"""The lemmas behind the claims on x^H. Each is proved before a claim may use it."""

import sympy as sp

from tl_exact import Claim, at, schauder, t, takagi
from tl_exact.hints import bound, split, use

from ..notation import (
    Eq,
    H,
    half,
    k,
    left,
    level_sum,
    m,
    middle,
    n,
    right,
    schauder_coefficient,
    unit_interval,
)

i, j = sp.symbols("i j", integer=True, nonnegative=True)


def saw(x: sp.Expr) -> sp.Expr:
    """The distance to the nearest integer."""
    return sp.Min(sp.frac(x), 1 - sp.frac(x))


one_level = Claim("saw.level", Eq(level_sum(schauder(m, k)), 2 ** (-m / 2) * saw(2**m * t)), unit_interval)
at_dyadics = Claim(
    "saw.at-dyadics",
    Eq(at(takagi(H), j / 2**n), sp.Sum(2 ** (-i * H) * saw(2**i * j / 2**n), (i, 0, n - 1))),
    [j <= 2**n],
)
low, centre, high = ((k + place) / 2 ** (n + 1) for place in (0, half, 1))
whole = Claim("saw.at-integers", Eq(sp.floor(2**n * j, evaluate=False), 2**n * j))
straight = Claim(
    "saw.straight",
    Eq(2 * saw(centre), saw(low) + saw(high)),
    [k >= j * 2 ** (n + 1), k < (j + 1) * 2 ** (n + 1)],
    proof=[split(high - j - 1)],
)
bend = 2 ** (-i * H) * (2 * saw(2**i * middle) - saw(2**i * left) - saw(2**i * right))
coarser_levels = Claim(
    "saw.coarser-levels",
    Eq(sp.Sum(bend, (i, 0, m - 1)), 0),
    proof=[use(straight, n=m - i - 1, j=sp.floor(2**i * left))],
)
finer_levels = Claim(
    "saw.finer-levels",
    # The prover calls the index of the series of x^H m.
    Eq(schauder_coefficient(takagi(H)).subs(m, n), sp.Sum(bend.subs(m, n), (i, 0, n))),
    [k < 2**n],
    proof=[use(whole, n=i - n - 1, j=2 * k + 1)],
)

tail = takagi(H) - sp.Sum(2 ** (m * (half - H)) * schauder(m, k), (k, 0, 2**m - 1), (m, 0, n))
later_saws = sp.Sum(2 ** (-m * H) * saw(2**m * t), (m, n + 1, sp.oo))
tail_height = 2 ** (-(n + 1) * H) / (2 * (1 - 2**-H))
saws_are_low = bound(m, 2 ** (-m * H) / 2)

tail_as_saws = Claim("saw.tail", Eq(later_saws, tail), unit_interval, proof=[use(one_level), saws_are_low])
small_saws = Claim("saw.low", [later_saws >= 0, later_saws <= tail_height], "t real", proof=[saws_are_low])
small_tail = Claim(
    "saw.small-tail",
    [tail >= 0, tail <= tail_height],
    unit_interval,
    proof=[use(tail_as_saws), use(small_saws), saws_are_low],
)
below_parabola = Claim("saw.below-parabola", takagi(H) <= 2 * t * (1 - t), [H >= 2, *unit_interval])
