"""A partial sum of the expansion of a function is the broken line through its values on a grid."""

import sympy as sp

from tl_exact import Claim, at, schauder, t
from tl_exact.hints import induct, split, use

from ..notation import Eq, k, level_sum, m, n, schauder_coefficient, schauder_sum


def broken_line(f: sp.Expr, level: sp.Expr) -> sp.Expr:
    cell = sp.floor(2**level * t)
    share = 2**level * t - cell
    return (1 - share) * at(f, cell / 2**level) + share * at(f, (cell + 1) / 2**level)


def interpolation(name: str, f: sp.Expr, *where: object) -> Claim:
    where = (*where, t >= 0, t <= 1)
    refinement = Claim(
        f"{name}.refinement",
        Eq(
            level_sum(2 ** (m / 2) * schauder_coefficient(f) * schauder(m, k)),
            broken_line(f, m + 1) - broken_line(f, m),
        ),
        where,
        proof=[split(t - 1)],
    )
    return Claim(
        f"{name}.interpolation",
        Eq(schauder_sum(f, n), broken_line(f, n + 1)),
        where,
        proof=[split(t - 1), use(refinement, m=0), use(refinement, m=n + 1), induct(n)],
    )


mean = Claim(
    "mean.is-as-close",
    "Abs(x - (1 - s)*a - s*b) <= d",
    "Abs(x - a) <= d, Abs(x - b) <= d, 0 <= s <= 1, x real, a real, b real, d > 0",
)
