"""A partial sum of the expansion of a function is the broken line through its values on a grid."""

import sympy as sp

from tl_exact import Claim, at, schauder, t
from tl_exact.hints import induct, split, use

from ..notation import Eq, H, k, level_sum, m, n, s, schauder_coefficient, schauder_sum, x

a, b, h, w = sp.symbols("a b h w", real=True)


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
        proof=[split(t - 1), use(refinement), induct(n)],
    )


cusp_moves = Claim(
    "cusp.moves",
    [abs(t - x) ** H - abs(s - x) ** H <= h**H, abs(s - x) ** H - abs(t - x) ** H <= h**H],
    [H < 1, h > 0, t - s <= h, s - t <= h, "x real"],
)
room = Claim("cusp.room", abs(x) <= h / (2**H - 1), [H < 1, x <= h, -x <= h])
mean = x - (1 - w) * a - w * b
between = Claim(
    "means.between", [mean <= h, -mean <= h], [w >= 0, w <= 1, x - a <= h, a - x <= h, x - b <= h, b - x <= h]
)

cusp, before, after = (abs(point - x) ** H for point in (t, s, s + h))
near_cusp = Claim(
    "cusp.near-its-chords",
    abs(cusp - (1 - w) * before - w * after) <= h**H / (2**H - 1),
    [H < 1, h > 0, s <= t, t <= s + h, w >= 0, w <= 1, "x real"],
    proof=[
        use(cusp_moves),
        use(cusp_moves, s=s + h),
        use(between, x=cusp, a=before, b=after, h=h**H),
        use(room, x=cusp - (1 - w) * before - w * after, h=h**H),
    ],
)
