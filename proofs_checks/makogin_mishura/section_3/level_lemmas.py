"""The lemmas behind the bounds on a level. Each is proved before a claim may use it.

With y the distance to a tent in units of its width, a kernel is a difference of two steps of y^b. The steps
are at most 2^-b, and fall once y >= 0. So the sizes of the kernels telescope.
"""

from functools import cache
from typing import Any

import sympy as sp

from tl_exact import Claim, schauder, t, tau_left, tau_right, truncated_power
from tl_exact.hints import have, telescope, use

from ..notation import T, alpha, half, index, k, level_sum, m, x

y, a, B, L = sp.symbols("y a B L", real=True)
b, D = sp.Symbol("b", positive=True), sp.Symbol("D", nonnegative=True)
c = sp.Function("c")(m, k)
peak = 2**-b


def step(at: sp.Expr, cap: sp.Expr | None = None) -> sp.Expr:
    """The rise of y^b over half a unit from ``at``. The power stops growing at ``cap``."""
    high, low = (truncated_power(z if cap is None else sp.Min(cap, z), b) for z in (at + half, at))
    return high - low


def spent(at: sp.Expr, cap: sp.Expr | None, side: int, top: sp.Expr) -> sp.Expr:
    """What the kernels before ``at`` can add up to: upwards (1), downwards (-1), or in size (0)."""
    return (top - step(at, cap) * int(side < 1)) * (1 - truncated_power(-at, 0))


concave = Claim("powers.concave", step(y + half) <= step(y), [b < 1, y >= 0])
anywhere = [b < 1, "y real"]


@cache
def kernel_lemmas(cap: sp.Expr | None, side: int, top: sp.Expr) -> tuple[Claim, Claim]:
    small = Claim("steps.small", [step(y, cap) >= 0, step(y, cap) <= peak], anywhere)
    falling = Claim("steps.fall", step(y + half, cap) <= step(y, cap), [b < 1, y >= 0], proof=[use(concave)])
    kernel, room = step(y + half, cap) - step(y, cap), spent(y + 1, cap, side, top) - spent(y, cap, side, top)
    telescopes = Claim(
        "kernels.telescope",
        [sign * kernel <= room for sign in (1, -1) if side in (0, sign)],
        anywhere,
        proof=[*(use(small, y=y + i * half) for i in range(3)), use(falling), use(falling, y=y + half)],
    )
    total = spent(y, cap, side, top)
    return telescopes, Claim("kernels.total", [total >= 0, total <= top], anywhere, proof=[use(small)])


product = Claim("product.bounded", [a * y <= L * B, -a * y <= L * B], [a <= L, -a <= L, y <= B, -y <= B])
unit = 2 ** (m * (alpha - 1)) / sp.gamma(2 - alpha)
first, second = tau_left(1 - alpha, m, k), tau_right(1 - alpha, m, k, T)


def level_hints(
    is_left: bool, side: int = 0, weight: sp.Expr = sp.S.One, top: sp.Expr = 2 * peak
) -> list[Any]:
    """For a level of kernels, each times ``weight`` or a number no larger than it."""
    cap = None if is_left else 2**m * (T - t)
    telescopes, bounded = kernel_lemmas(None if is_left else D, side, top)
    values = {"b": 1 - alpha} | ({} if is_left else {"D": cap})

    def place(j: sp.Expr) -> sp.Expr:
        return 2**m * t - j - 1 if is_left else j - 2**m * t

    def total(j: sp.Expr) -> sp.Expr:
        found = -spent(place(j - 1), cap, side, top) if is_left else spent(place(j), cap, side, top)
        return unit * found.subs(b, 1 - alpha)

    ends = (place(j - int(is_left)) for j in (sp.S.Zero, 2**m))
    kernel = first if is_left else second
    return [
        use(telescopes, y=place(k), **values),
        *(use(bounded, y=end, **values) for end in ends if side < 1),
        *([use(product, a=c, y=kernel, B=total(k + 1) - total(k))] if weight.has(L) else []),
        telescope(k, weight * total(k)),
    ]


most = 2**alpha * unit
for_left, for_right = [alpha < 1, "t real"], [alpha < 1, t <= T]

left_sizes = Claim("left.sizes", level_sum(abs(first)) <= most, for_left, proof=level_hints(True))
right_sizes = Claim("right.sizes", level_sum(abs(second)) <= most, for_right, proof=level_hints(False))
right_sharp = Claim(
    "right.sizes", level_sum(abs(second)) <= unit, for_right, proof=level_hints(False, top=sp.S.One)
)
left_weighted = Claim(
    "left.weighted",
    abs(level_sum(c * first)) <= L * most,
    ["c bounded by L", alpha < 1, "t real"],
    proof=level_hints(True, 0, L),
)
right_weighted = Claim(
    "right.weighted",
    abs(level_sum(c * second)) <= L * most,
    ["c bounded by L", *for_right],
    proof=level_hints(False, 0, L),
)


def passed(point: sp.Expr, j: sp.Expr) -> sp.Expr:
    """1 if the tent at ``point`` comes before the j-th, and 0 if not."""
    return truncated_power(j - 2**m * point, 0)


def tents_hints(*points: sp.Expr) -> list[Any]:
    tents = sum(sign * schauder(m, k).subs(t, point) for sign, point in zip((1, -1), points, strict=False))
    total = 2 ** (-m / 2) * sum(passed(point, k) for point in points)
    return [
        *(use(one_tent, t=point) for point in points),
        use(product, a=c, y=tents, B=total.subs(k, k + 1) - total),
        telescope(k, L * total),
    ]


one_tent = Claim(
    "tents.one-at-a-time",
    [schauder(m, k) >= 0, schauder(m, k) <= 2 ** (-m / 2) * (passed(t, k + 1) - passed(t, k))],
    [index, "t real"],
)
tents = Claim(
    "tents.weighted",
    abs(level_sum(c * schauder(m, k))) <= L * 2 ** (-m / 2),
    ["c bounded by L", "t real"],
    proof=tents_hints(t),
)
tent_differences = Claim(
    "tents.differences",
    abs(level_sum(c * (schauder(m, k) - schauder(m, k).subs(t, x)))) <= 2 * L * 2 ** (-m / 2),
    ["c bounded by L", "t, x real"],
    proof=tents_hints(t, x),
)


def signed(name: str, kernel: sp.Expr, where: list[Any], is_left: bool) -> Claim:
    """Each side has a telescoping bound of its own. The right kernel is minus a difference of steps."""
    level, sharp, facing = level_sum(kernel), 2 ** (alpha - 1) * unit, 1 if is_left else -1
    sides = [have(sign * level <= sharp, *level_hints(is_left, sign * facing, top=peak)) for sign in (1, -1)]
    return Claim(name, abs(level) <= sharp, where, proof=sides)


left_signed, right_signed = (
    signed("left.signed", first, for_left, True),
    signed("right.signed", second, for_right, False),
)
