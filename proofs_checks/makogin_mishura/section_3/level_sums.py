"""The sums over one level, and their uniform bounds (Proposition 3.2)."""

import sympy as sp

from tl_exact import (
    Claim,
    at,
    fgn_covariance,
    level_sum_constant,
    rl_derivative,
    schauder,
    t,
    tau_left,
    tau_right,
)
from tl_exact.hints import use

from ..notation import Eq, H, T, alpha, half, k, level_sum, m, unit_interval
from . import level_lemmas as lemmas

first, second = tau_left(1 - alpha, m, k), tau_right(1 - alpha, m, k, T)
saw = level_sum(schauder(m, k))
cell, last_cell, last_index = sp.floor(2**m * t), sp.floor(2**m * T), 2**m - 1
right_side = rl_derivative(saw, alpha, end=T) - at(saw, T) * (T - t) ** -alpha / sp.gamma(1 - alpha)

left_sum = Claim(
    "levels.left-sum",
    source="Section 3.2",
    text="The left derivative of one level, for m <= 3, needs only the terms up to k = ⌊2^m t⌋. At t = 1 the "
    "sum must stop at 2^m - 1.",
    statement=Eq(rl_derivative(saw, alpha), 2 ** (m / 2) * sp.Sum(first, (k, 0, sp.Min(cell, last_index)))),
    where=[alpha < 1, m <= 3, t > 0, t <= 1],
    examples=24,
    expect="proved",
)
right_sum_printed = Claim(
    "levels.right-sum.printed",
    source="Section 3.2",
    title="The sum up to ⌊2^m T⌋ must leave out k >= 2^m",
    severity="note",
    printed="-2^(m/2) Σ_{k=⌊2^m t⌋}^{⌊2^m T⌋} τ^(1-α)_{2,2^m+k}(t, T)",
    text="For T >= 1 the sum reaches k >= 2^m, where the paper does not define τ₂. With those terms left out "
    "it is right. It fails, for T > 1, only if the formula for τ₂ is continued to them, as we do here.",
    statement=Eq(right_side, -(2 ** (m / 2)) * sp.Sum(second.definition(), (k, cell, last_cell))),
    where=[alpha < 1, m <= 3, t > 0, t < 1, t < T, T <= 2],
    corrected_by="levels.right-sum",
)
right_sum = Claim(
    "levels.right-sum",
    source="Section 3.2",
    text="The right derivative of one level, for m <= 3, with the sum stopped at min(⌊2^m T⌋, 2^m - 1).",
    statement=Eq(right_side, -(2 ** (m / 2)) * sp.Sum(second, (k, cell, sp.Min(last_cell, last_index)))),
    where=[alpha < 1, m <= 3, t > 0, t < 1, t < T],
    examples=24,
    expect="tested",
)

SOURCE = "Proposition 3.2"
decay = 2 ** (m * (alpha - 1))
unit = decay / sp.gamma(2 - alpha)
best_absolute = 2**alpha * (1 - sp.dirichlet_eta(alpha - 1))
for_left, for_right = [alpha < 1, *unit_interval], [alpha < 1, t >= 0, t <= T]
j = sp.Symbol("j", integer=True, positive=True)

left_bound = Claim(
    "levels.left-bound",
    source=SOURCE,
    text="The uniform bound on a level of τ₁, also for m = 0.",
    statement=abs(level_sum(first)) <= level_sum_constant(alpha) * decay,
    where=for_left,
    expect="proved",
    proof=[use(lemmas.left_signed)],
)
right_bound = Claim(
    "levels.right-bound",
    source=SOURCE,
    text="The uniform bound on a level of τ₂, also for m = 0 and T > 1.",
    statement=abs(level_sum(second)) <= level_sum_constant(alpha) * decay,
    where=for_right,
    expect="proved",
    proof=[use(lemmas.right_signed)],
)


def covariances(argument: sp.Expr, low: sp.Expr | int, high: sp.Expr) -> sp.Expr:
    return 2**alpha * unit * sp.Sum(abs(fgn_covariance((1 - alpha) / 2, argument)), (k, low, high))


# The sum of |C(j)| over all j >= 1 is 1/2, by levels.constant.
behind = covariances(2 * cell - 2 * k - 1, 0, cell - 1) + unit
between = sp.Sum(abs(second), (k, cell + 1, last_cell - 1)) + 2 * unit
ahead = covariances(2 * k - 2 * cell - 1, cell + 1, last_cell - 1) + 2 * unit

left_chain = Claim(
    "levels.left-chain",
    source=f"{SOURCE}, proof",
    text="The three inequalities of the proof for τ₁.",
    statement=[
        abs(level_sum(first)) <= behind,
        behind <= 2**alpha * unit * (half + 2**-alpha),
        2**alpha * unit * (half + 2**-alpha) <= level_sum_constant(alpha) * decay,
    ],
    where=for_left,
    rests_on=["levels.constant"],
    examples=40,
    expect="tested",
)
right_chain = Claim(
    "levels.right-chain",
    source=f"{SOURCE}, proof",
    text="The three inequalities of the proof for τ₂, when a whole tent lies between t and T <= 1.",
    statement=[
        abs(level_sum(second)) <= between,
        between <= ahead,
        ahead <= 2**alpha * unit * (half + 2 ** (1 - alpha)),
    ],
    where=[*for_right, m >= 1, T <= 1, cell + 2 <= last_cell],
    rests_on=["levels.constant"],
    examples=40,
    expect="tested",
)
right_few = Claim(
    "levels.right-few",
    source=f"{SOURCE}, proof",
    text="The other case of the proof for τ₂, in which at most two terms are not zero.",
    statement=abs(level_sum(second)) <= 2 * unit,
    where=[*for_right, T <= 1, cell + 1 >= last_cell],
    examples=40,
    expect="proved",
    proof=[use(lemmas.right_signed)],
)
telescoping = Claim(
    "levels.covariances-telescope",
    source=SOURCE,
    text="C_H(j) is a difference of consecutive values of ((j + 1)^(2H) - j^(2H))/2, so its series "
    "telescopes.",
    statement=Eq(
        fgn_covariance(H, j),
        ((j + 1) ** (2 * H) - j ** (2 * H)) / 2 - (j ** (2 * H) - (j - 1) ** (2 * H)) / 2,
    ),
    where=[H < half],
    expect="proved",
)
constant = Claim(
    "levels.constant",
    source=SOURCE,
    text="c₁(α), which the paper defines by a series of |C_H(j)| = -C_H(j), is 5 · 2^(α-1)/Γ(2 - α).",
    statement=Eq(
        2**alpha / sp.gamma(2 - alpha) * (sp.Sum(-fgn_covariance((1 - alpha) / 2, j), (j, 1, sp.oo)) + 2),
        level_sum_constant(alpha),
    ),
    where=[alpha < 1],
    rests_on=["fgn.negative"],
    expect="proved",
)
signed_sharp = Claim(
    "levels.signed-sharp",
    source=SOURCE,
    text="Both bounds hold with a fifth of c₁. Both are then reached, at the first tent.",
    statement=[
        abs(level_sum(first)) <= 2 ** (alpha - 1) * unit,
        abs(level_sum(second)) <= 2 ** (alpha - 1) * unit,
        Eq(at(level_sum(first), 2 ** (-m - 1)), level_sum_constant(alpha) * decay / 5),
        Eq(at(level_sum(second.subs(T, 2 ** (-m - 1))), 0), level_sum_constant(alpha) * decay / 5),
    ],
    where=[*for_right, t <= 1],
    expect="proved",
    proof=[use(lemmas.left_signed), use(lemmas.right_signed)],
)
left_absolute = Claim(
    "levels.left-absolute",
    source=SOURCE,
    text="The sum of the sizes of τ₁, which Theorem 4.1 needs, has the constant 2^α (1 - η(α - 1))/Γ(2 - α).",
    statement=level_sum(abs(first)) <= best_absolute * unit,
    where=for_left,
    expect="tested",
)
left_absolute_sharp = Claim(
    "levels.left-absolute-sharp",
    source=SOURCE,
    text="That constant cannot be lowered: at the middle of the last tent, the sum comes within 2^(-mα) of "
    "it.",
    statement=at(level_sum(abs(first)), 1 - 2 ** (-m - 1)) / unit >= best_absolute - 2 ** (-m * alpha),
    where=[alpha < 1],
    expect="tested",
)
right_absolute = Claim(
    "levels.right-absolute",
    source=SOURCE,
    text="The sum of the sizes of τ₂ has the constant 1/Γ(2 - α), for any T.",
    statement=level_sum(abs(second)) <= unit,
    where=for_right,
    expect="proved",
    proof=[use(lemmas.right_sharp)],
)
right_absolute_sharp = Claim(
    "levels.right-absolute-sharp",
    source=SOURCE,
    text="That constant is reached, with t and T at the middles of the first two tents.",
    statement=Eq(at(level_sum(abs(second.subs(T, 3 * 2 ** (-m - 1)))), 2 ** (-m - 1)), unit),
    where=[alpha < 1, m >= 1],
    expect="proved",
)
comparison = Claim(
    "levels.constants-compared",
    source=SOURCE,
    text="Both constants for the sums of sizes are below c₁, so the printed bound serves for those too.",
    statement=sp.Max(best_absolute, 1) < 5 * 2 ** (alpha - 1),
    where=[alpha < 1],
    expect="certified",
)
