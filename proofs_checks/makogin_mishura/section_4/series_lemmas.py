"""The increment of a weighted Takagi-Landsberg function as one series."""

import sympy as sp

from tl_exact import Claim, at, schauder, weighted_takagi
from tl_exact.hints import bound, use

from ..notation import Eq, H, half, k, level_sum, m, x
from ..section_3 import level_lemmas
from ..section_3.level_lemmas import L, c

any_y = weighted_takagi(H, c, bound=L)
level = 2 ** (m * (half - H)) * level_sum(c * (schauder(m, k) - at(schauder(m, k), x)))

increment = Claim(
    "series.increment",
    Eq(any_y, at(any_y, x) + sp.Sum(level, (m, 0, sp.oo))),
    ["c bounded by L", "t, x real"],
    proof=[use(level_lemmas.tent_differences), bound(m, 2 * L * 2 ** (-m * H))],
)
