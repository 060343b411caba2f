"""The start of Section 6: the partial sums S_m and the coefficients of a composition."""

import sympy as sp

from tl_exact import Claim, at, takagi

from ..notation import Eq, FiniteExpansion, H, index, k, l, left, m, middle, n, right, t
from .notation import coefficient, over_levels, term

H2 = sp.Symbol("H2", positive=True)
g = sp.exp(t) + t**H
X = FiniteExpansion("c", 3)

interpolates = Claim(
    "partial-sums.interpolate",
    source="Section 6, (38)",
    text="S_{m-1} g equals g at every k/2^m, t = 1 included; S_{-1} g is the chord. Here g = exp(t) + t^H.",
    statement=Eq(
        at(g, left),
        at(at(g, 0) * (1 - t) + at(g, 1) * t + over_levels(coefficient(g, n, l) * term(), m - 1), left),
    ),
    where=[H < 1, m <= 4, k <= 2**m],
    examples=30,
    expect="proved",
)

coefficients = Claim(
    "partial-sums.coefficients",
    source="Remark 6.1, (39)",
    text="Formula (39) gives back each coefficient of an expansion on the levels 0 to 2.",
    statement=[
        Eq(coefficient(X.function, sp.S(level), sp.S(position)), size)
        for level, sizes in enumerate(X.coefficients)
        for position, size in enumerate(sizes)
    ],
    where=[H < 1, *X.bounded],
    examples=24,
    expect="proved",
)

composition = Claim(
    "partial-sums.composition",
    source="Remark 6.1",
    text="A coefficient of f(X) on level m needs only S_m X and S_{m-1} X. Here f = exp and X = x^H.",
    statement=Eq(
        coefficient(sp.exp(takagi(H)), hurst=H2),
        2 ** (m * H2)
        * (
            2 * sp.exp(at(over_levels(term(), m), middle))
            - sp.exp(at(over_levels(term(), m - 1), right))
            - sp.exp(at(over_levels(term(), m - 1), left))
        ),
    ),
    where=[H < 1, H2 <= H, m <= 4, index],
    examples=30,
    expect="proved",
)
