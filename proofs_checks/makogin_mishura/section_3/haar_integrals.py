"""Lemma 3.1: fractional integrals of the Haar functions."""

import sympy as sp

from tl_exact import Claim, haar, rl_integral, t, tau_left, tau_right, truncated_power

from ..notation import Eq, T, alpha, index, k, left, m, middle, right, unit_interval


def plus(x: sp.Expr) -> sp.Expr:
    return truncated_power(x, alpha)


scale = 2 ** (m / 2) / sp.gamma(1 + alpha)

left_integral = Claim(
    "haar.left-integral",
    source="Lemma 3.1",
    text="The left integral of a Haar function, for every order, also at t = 0 and t = 1.",
    statement=Eq(
        rl_integral(haar(m, k), alpha), scale * (plus(t - left) - 2 * plus(t - middle) + plus(t - right))
    ),
    where=[index, *unit_interval],
    expect="proved",
)
right_integral = Claim(
    "haar.right-integral",
    source="Lemma 3.1",
    text="The right integral of a Haar function, for every order, also for T > 1.",
    statement=Eq(
        rl_integral(haar(m, k), alpha, end=T),
        scale * (2 * plus(sp.Min(T, middle) - t) - plus(sp.Min(T, left) - t) - plus(sp.Min(T, right) - t)),
    ),
    where=[index, t >= 0, t < T],
    expect="proved",
)

kernels = Claim(
    "haar.tau-notation",
    source="Section 3.1",
    text="The same two integrals, in terms of τ₁ and τ₂.",
    statement=[
        Eq(rl_integral(haar(m, k), alpha), 2 ** (m / 2) * tau_left(alpha, m, k)),
        Eq(rl_integral(haar(m, k), alpha, end=T), 2 ** (m / 2) * tau_right(alpha, m, k, T)),
    ],
    where=[index, t > 0, t < T],
    expect="proved",
    examples=40,
)
kernels_printed = Claim(
    "haar.order-zero.printed",
    source="Section 3.1",
    title="No H occurs in τ₁; and α = 0 needs the convention (0)₊^0 = 0",
    severity="typo",
    text="τ₁ is introduced 'for H > 0', though no H occurs in it, and for α = 0, where 0^0 needs a "
    "convention. In the definition of τ₂, 't in' is missing before [0, T].",
    statement="m ∈ ℕ₀, k = 0, ..., 2^m - 1, H > 0; α >= 0",
    cited="A slip of notation.",
    corrected_by="haar.order-zero",
)
order_zero = Claim(
    "haar.order-zero",
    source="Section 3.1",
    text="With (0)₊^0 = 0, τ₁ of order 0 is the Haar function with its half-open intervals.",
    statement=Eq(haar(m, k), 2 ** (m / 2) * tau_left(0, m, k)),
    where=[index, *unit_interval],
    expect="proved",
)
