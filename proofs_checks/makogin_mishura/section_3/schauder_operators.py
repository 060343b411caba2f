"""Lemma 3.2, Proposition 3.1 and Remark 3.4: integrals and derivatives of the Faber-Schauder functions."""

import sympy as sp

from tl_exact import (
    Claim,
    at,
    haar,
    rl_derivative,
    rl_integral,
    schauder,
    t,
    tau_left,
    tau_right,
    truncated_power,
)

from ..notation import Eq, T, alpha, half, index, indicator, k, m

tent, step, one = schauder(m, k), haar(m, k), indicator(0, 1)
for_left = [alpha < 1, index, t > 0, t <= 1]
for_right = [alpha < 1, index, t > 0, t < T]

left_integral = Claim(
    "schauder.left-integral",
    source="Lemma 3.2",
    text="The left integral of e_{m,k} is that of H_{m,k}, one order higher.",
    statement=Eq(rl_integral(tent, alpha), rl_integral(step, 1 + alpha)),
    where=for_left,
    expect="proved",
    examples=50,
)
right_integral = Claim(
    "schauder.right-integral",
    source="Lemma 3.2",
    text="The right integral of e_{m,k}, also for T > 1.",
    statement=Eq(
        rl_integral(tent, alpha, end=T),
        at(tent, T) * rl_integral(one, alpha, end=T) - rl_integral(step, 1 + alpha, end=T),
    ),
    where=for_right,
    expect="proved",
    examples=50,
)
indicator_printed = Claim(
    "schauder.indicator.printed",
    source="Lemma 3.2, proof",
    title="The last line of the proof needs T <= 1; the lemma stands",
    severity="gap",
    printed="(T - t)^α/Γ(1 + α) = I^α_{T-} 1_{[0,1]}(t)",
    text="The proof's last line integrates the indicator of [0, 1] as if it were 1 up to T. For T > 1 it is "
    "not; the lemma is unharmed, as e_{m,k}(T) is then 0.",
    statement=Eq(rl_integral(one, alpha, end=T), (T - t) ** alpha / sp.gamma(1 + alpha)),
    where=[alpha < 1, t > 0, t < T],
    corrected_by="schauder.indicator",
)
indicator_integral = Claim(
    "schauder.indicator",
    source="Lemma 3.2, proof",
    text="The right integral of the indicator of [0, 1], for any T.",
    statement=Eq(
        rl_integral(one, alpha, end=T), truncated_power(sp.Min(T, 1) - t, alpha) / sp.gamma(1 + alpha)
    ),
    where=[alpha < 1, t > 0, t < T],
    expect="proved",
    examples=40,
)
twice_printed = Claim(
    "schauder.twice-integrated.printed",
    source="Lemma 3.2, proof",
    title="The second e_{m,k} should be H_{m,k}; the last display also has a stray ds",
    severity="typo",
    printed="I^α_{0+} e_{m,k} = I^α_{0+} I^1_{0+} e_{m,k}",
    text="The proof begins with I^α e = I^α I^1 e, where I^α I^1 H is meant. Its last integral also has a "
    "stray ds.",
    statement=Eq(rl_integral(tent, alpha), rl_integral(rl_integral(tent, 1), alpha)),
    where=for_left,
    corrected_by="schauder.left-integral",
)


def plus(x: sp.Expr) -> sp.Expr:
    return truncated_power(2**m * t - x, 1 - alpha)


left_derivative = Claim(
    "schauder.left-derivative",
    source="Proposition 3.1",
    text="The left derivative of e_{m,k}.",
    statement=Eq(
        rl_derivative(tent, alpha),
        2 ** (m * (alpha - half)) / sp.gamma(2 - alpha) * (plus(k) - 2 * plus(k + half) + plus(k + 1)),
    ),
    where=for_left,
    expect="proved",
    examples=50,
)
right_derivative = Claim(
    "schauder.right-derivative",
    source="Proposition 3.1",
    text="The right derivative of e_{m,k}, also for T > 1.",
    statement=Eq(
        rl_derivative(tent, alpha, end=T),
        at(tent, T) * rl_derivative(one, alpha, end=T) - rl_integral(step, 1 - alpha, end=T),
    ),
    where=for_right,
    expect="proved",
    examples=50,
)
left_kernel = Claim(
    "schauder.left-tau",
    source="Remark 3.4",
    text="The left derivative in terms of τ₁.",
    statement=Eq(rl_derivative(tent, alpha), 2 ** (m / 2) * tau_left(1 - alpha, m, k)),
    where=for_left,
    expect="proved",
    examples=50,
)
right_kernel = Claim(
    "schauder.right-tau",
    source="Remark 3.4",
    text="The right derivative in terms of τ₂.",
    statement=Eq(
        rl_derivative(tent, alpha, end=T),
        at(tent, T) * (T - t) ** -alpha / sp.gamma(1 - alpha) - 2 ** (m / 2) * tau_right(1 - alpha, m, k, T),
    ),
    where=for_right,
    expect="proved",
    examples=50,
)
