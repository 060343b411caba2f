"""Theorem 4.1: the derivatives of a weighted Takagi-Landsberg function."""

import sympy as sp

from tl_exact import (
    Claim,
    at,
    level_sum_constant,
    rl_derivative,
    t,
    takagi,
    tau_left,
    tau_right,
)
from tl_exact.hints import bound, use

from ..notation import Eq, FiniteExpansion, H, T, alpha, half, k, level_sum, m, n
from ..section_3 import level_lemmas as lemmas
from . import series_lemmas

SOURCE = "Theorem 4.1"
y, short = FiniteExpansion("c", levels=3), FiniteExpansion("c", levels=2)
below_one = [alpha < H, alpha < 1, H <= 3]

left_finite = Claim(
    "weighted.left-derivative",
    source=SOURCE,
    text="The series for the left derivative, on every expansion of three levels, for α < min(H, 1).",
    statement=Eq(
        rl_derivative(y.function, alpha), y.sum(lambda i, j: 2 ** (i * (1 - H)) * tau_left(1 - alpha, i, j))
    ),
    where=[*below_one, *y.bounded, t > 0, t <= 1],
    expect="proved",
    examples=30,
)
right_finite = Claim(
    "weighted.right-derivative",
    source=SOURCE,
    text="The series for the right derivative of y - y(T), on every expansion of two levels, also for T > 1.",
    statement=Eq(
        rl_derivative(short.function - at(short.function, T), alpha, end=T),
        -short.sum(lambda i, j: 2 ** (i * (1 - H)) * tau_right(1 - alpha, i, j, T)),
    ),
    where=[*below_one, *short.bounded, t >= 0, t < T],
    expect="proved",
    examples=30,
)

c, L, any_y = lemmas.c, lemmas.L, series_lemmas.any_y
any_coefficients = ["c bounded by L", alpha < H, alpha < 1]
levels_of_y, levels_of_series = (
    bound(m, 2 * L * 2 ** (-m * H)),
    bound(m, L * 2 ** (m * (1 - H)) * lemmas.most),
)


def series(kernel: sp.Expr) -> sp.Expr:
    return sp.Sum(2 ** (m * (1 - H)) * level_sum(c * kernel), (m, 0, sp.oo))


left_whole = Claim(
    "weighted.left-series",
    source=SOURCE,
    text="The series for the left derivative, for any bounded coefficients and α < min(H, 1).",
    statement=Eq(rl_derivative(any_y, alpha), series(tau_left(1 - alpha, m, k))),
    where=[*any_coefficients, t > 0, t <= 1],
    expect="proved",
    proof=[use(lemmas.tents), use(lemmas.left_weighted), levels_of_series, levels_of_y],
    examples=6,
)
right_whole = Claim(
    "weighted.right-series",
    source=SOURCE,
    text="The series for the right derivative of y - y(T), for any bounded coefficients, "
    "α < min(H, 1) and any T.",
    statement=Eq(rl_derivative(any_y - at(any_y, T), alpha, end=T), -series(tau_right(1 - alpha, m, k, T))),
    where=[*any_coefficients, t >= 0, t < T],
    expect="proved",
    proof=[
        use(series_lemmas.increment, x=T),
        use(lemmas.tent_differences, x=T),
        use(lemmas.right_weighted),
        levels_of_series,
        levels_of_y,
    ],
    examples=6,
)

level_bound = level_sum_constant(alpha) * 2 ** (m * (alpha - H))

levels_bounded = Claim(
    "weighted.level-bound",
    source=SOURCE,
    text="For α < 1, each level of either series is bounded as the proof says, whatever the signs of the "
    "coefficients. So the levels after n add up to a geometric tail.",
    statement=[
        2 ** (m * (1 - H)) * level_sum(abs(tau_left(1 - alpha, m, k))) <= level_bound,
        2 ** (m * (1 - H)) * level_sum(abs(tau_right(1 - alpha, m, k, T))) <= level_bound,
    ],
    where=[*below_one, t >= 0, t <= 1, t <= T],
    examples=50,
    expect="proved",
    proof=[use(lemmas.left_sizes), use(lemmas.right_sizes)],
)

first_levels = sp.Sum(
    (1 + 2 ** (-m / 4)) * 2 ** (m * (1 - H)) * tau_left(1 - alpha, m, k), (k, 0, 2**m - 1), (m, 0, n)
)
later_levels = sum(2 ** ((n + 1) * (alpha - h)) / (1 - 2 ** (alpha - h)) for h in (H, H + half / 2))

infinite = Claim(
    "weighted.tail",
    source=SOURCE,
    text="For the infinite series with c = 1 + 2^(-m/4), which is x^H + x^(H + 1/4), the left derivative "
    "from its defining integral differs from levels 0 to n of the theorem's series by no more than the later "
    "levels can add. They have the sharp constant here, a fifth of c₁, which implies the proof's tail.",
    statement=abs(rl_derivative(takagi(H) + takagi(H + half / 2), alpha) - first_levels)
    <= level_sum_constant(alpha) / 5 * later_levels,
    where=[*below_one, t > 0, t <= 1],
    rests_on=["levels.signed-sharp"],
    # There the tail is below 10^-6 of the sum, so that an error in the series shows.
    try_first=[{n: 7, H: 3, alpha: "1/4", t: point} for point in ("1/3", "4/5")],
    examples=30,
    expect="tested",
)

high_order_level = 2 ** (m * (1 - H)) * level_sum(tau_left(1 - alpha, m, k))

range_printed = Claim(
    "weighted.order-range.printed",
    source=SOURCE,
    title="The condition α < 1 is missing",
    severity="gap",
    printed="0 < α < H",
    text="The paper defines its derivatives, τ^(1-α) and c₁(α) only for α < 1, which is surely meant. The "
    "condition cannot be dropped: if we continue τ₁ and c₁ to α > 1, the levels have no uniform bound, and "
    "the series can diverge even where y is a parabola.",
    statement=abs(high_order_level) <= 5 * 2 ** (alpha - 1) / sp.gamma(2 - alpha) * 2 ** (m * (alpha - H)),
    where=[alpha > 1, alpha < 2, alpha < H, t > 0, t <= 1],
    try_first=[{m: 3, H: 2, alpha: "3/2", t: "65/512"}],
    rests_on=["weighted.levels-grow"],
    corrected_by="weighted.left-derivative",
)
levels_grow = Claim(
    "weighted.levels-grow",
    source=SOURCE,
    text="For H = 2 and α = 3/2, level m is large just after a point k/2^m. The sum of 2^(-3^j) over all j "
    "is such a t for every m = 3^j >= 3, so the terms of its series are unbounded.",
    statement=high_order_level.subs({H: 2, alpha: sp.Rational(3, 2)}) >= 2 ** (m / 2) / 2,
    where=[m >= 3, n >= 1, n < 2**m, t >= n / 2**m + 8**-m, t <= n / 2**m + 2 * 8**-m],
    examples=30,
    expect="tested",
)
citation_printed = Claim(
    "weighted.citation.printed",
    source="Theorem 4.1, proof",
    title="Proposition 3.2 is cited for more than it states; the theorem stands",
    severity="gap",
    printed="L 2^(m(1-H)) Σ_k |τ^(1-α)_{1,2^m+k}(t)| <= L c₁(α) 2^(m(α-H))",
    text="The proof cites Proposition 3.2 for the sum of the sizes |τ| and for m = 0. That proposition "
    "bounds the size of the sum, for m >= 1. What the proof needs is true all the same.",
    statement="The bound on the sum of |τ| follows from Proposition 3.2.",
    cited="A gap in an argument, not a false formula.",
    corrected_by="weighted.level-bound",
)
