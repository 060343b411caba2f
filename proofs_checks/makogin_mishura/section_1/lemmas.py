"""The lemmas behind the claims on x^H. Each is proved before a claim may use it."""

import sympy as sp

from tl_exact import Claim, at, schauder, t, takagi
from tl_exact.hints import use

from ..notation import Eq, H, index, k, left, level_sum, m, middle, n, right, unit_interval

i, j = sp.symbols("i j", integer=True, nonnegative=True)


def saw(x: sp.Expr) -> sp.Expr:
    """The distance to the nearest integer."""
    return sp.Min(sp.frac(x), 1 - sp.frac(x))


one_level = Claim(
    "saw.level", Eq(level_sum(schauder(m, k)), 2 ** (-m / 2) * saw(2**m * t)), unit_interval
)
at_dyadics = Claim(
    "saw.at-dyadics",
    Eq(at(takagi(H), j / 2**n), sp.Sum(2 ** (-i * H) * saw(2**i * j / 2**n), (i, 0, n - 1))),
    [j <= 2**n],
)
straight = Claim(
    "saw.straight",
    Eq(2 * saw(2**i * middle), saw(2**i * left) + saw(2**i * right)),
    [i < m],
)
below_parabola = Claim("saw.below-parabola", takagi(H) <= 2 * t * (1 - t), [H >= 2, *unit_interval])
