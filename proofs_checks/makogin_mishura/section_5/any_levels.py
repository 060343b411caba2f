"""Theorem 5.1 for any bounded coefficients, on any finite number of levels.

The passage to infinitely many levels is not checked here.
"""

import sympy as sp

from tl_exact import Claim, schauder, stieltjes

from ..notation import Eq, half, unit_interval
from .lemmas import l1, l2, n1, n2
from .notation import H1, H2, series_term

M, N = sp.symbols("M N", integer=True, nonnegative=True)
c, d = sp.Function("c")(n1, l1), sp.Function("d")(n2, l2)
of_f, of_g = ((l1, 0, 2**n1 - 1), (n1, 0, M)), ((l2, 0, 2**n2 - 1), (n2, 0, N))
bounded = ["c bounded by L", "d bounded by L"]

f = sp.Sum(2 ** (n1 * (half - H1)) * c * schauder(n1, l1), *of_f)
g = sp.Sum(2 ** (n2 * (half - H2)) * d * schauder(n2, l2), *of_g)

series = sp.Sum(c * d * series_term(n1, l1, n2, l2), *of_g, *of_f)

classical = Claim(
    "stieltjes.any-levels",
    Eq(stieltjes(f, g), series),
    where=[*bounded, *unit_interval],
    source="Theorem 5.1",
    text="The series (32) for f cut after any level M and g after any level N, with bounded coefficients.",
    expect="proved",
    examples=3,
)
