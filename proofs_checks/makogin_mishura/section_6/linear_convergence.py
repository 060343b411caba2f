"""Lemma 6.4: the steps of its proof, and the convergence itself in the norm (α, ∞)."""

import sympy as sp

from tl_exact import Claim, at, level_sum_constant, linear_solution, rl_derivative, schauder

from ..notation import H, alpha, half, k, level_sum, m, s, t, unit_interval
from .norms import linear_norm_above, linear_norm_below
from .notation import (
    beta,
    between,
    c,
    d,
    gamma,
    j,
    linear_driver,
    linear_orders,
    p,
    r,
    rough_orders,
    size,
    steps,
    tail,
    tail_bounded,
    takagi_tail,
    takagi_tail_maximum,
    term,
    x0,
    young,
)
from .truncated import linear_fast

splitting = Claim(
    "linear.splitting",
    "‖X_p - X‖/2 ≤ ‖S_p X_p - X_p‖/2 + |γ| ‖∫ S_p X_p d(S_p g - g)‖, in the norm (α, λ).",
    source="Lemma 6.4, (61)",
    cited="It follows from the triangle inequality and the contraction, for a λ that the paper does not "
    "give.",
    rests_on=["linear.contraction"],
)

driver_tail_printed = Claim(
    "linear.driver-tail.printed",
    "The bound after (61) has S_p(t) in its derivative, and sums over n terms in m.",
    source="Lemma 6.4",
    text="S_p(t) should be S_p g(t), and the sum should be over m.",
    cited="Typographical slips.",
    corrected_by="linear.driver-tail",
)

end = r / 24

driver_tail = Claim(
    "linear.driver-tail",
    source="Lemma 6.4",
    text="The right derivative of g - S_p g is at most L c₁(1 - α) times the sum of 2^(m(1-α-H)) over m ≥ "
    "p. Here p = 1, L = 1 and g = x^H, at multiples of 1/24.",
    statement=size(at(rl_derivative(takagi_tail - at(takagi_tail, end), 1 - alpha, end=end), j / 24))
    <= level_sum_constant(1 - alpha) / (2 ** (alpha + H - 1) - 1),
    where=[*linear_orders, j < r, r <= 24],
    examples=20,
)

supremum_printed = Claim(
    "linear.supremum-term.printed",
    source="Lemma 6.4",
    text="|S_p X_p - X_p|(t) is bounded with the factor t^α/Γ(1 + α) of (49), though no integral is taken "
    "here. The data are p = 1, L = 1 and X_p - S_p X_p the term (2, 0).",
    statement=term(2, 0) <= t**alpha / sp.gamma(1 + alpha) * takagi_tail_maximum(1),
    where=[*linear_orders, *unit_interval],
    corrected_by="volterra.tail-bound",
)


def _increments(f: sp.Expr) -> sp.Expr:
    """The integral in the norm (α, ∞)."""
    return sp.Integral(size(f - at(f, s)) / (t - s) ** (alpha + 1), (s, 0, t))


signed, unsigned = c * schauder(1, 0) + d * schauder(1, 1), schauder(1, 0) + schauder(1, 1)

signs_printed = Claim(
    "linear.level-increments.printed",
    source="Lemma 6.4",
    text="The coefficients of a level are replaced by their bound L inside an absolute value, where their "
    "signs matter. Here m = 1 and L = 1.",
    statement=_increments(signed) <= _increments(unsigned),
    where=[*rough_orders, *between(-1, 1, c, d), t > 0, t <= 1],
    corrected_by="linear.level-increments",
)

one_level = level_sum(c**k * schauder(m, k))

level_modulus = Claim(
    "linear.level-modulus",
    source="Lemma 6.4",
    text="Whatever the signs, a level moves by at most L 2^(-m/2) min(1, 2^m (t - s)). Here L = 1 and the "
    "coefficients are c^k.",
    statement=size(one_level - at(one_level, s)) <= 2 ** (-m / 2) * sp.Min(1, 2**m * (t - s)),
    where=[m <= 3, *between(-1, 1, c), s >= 0, s < t, t <= 1],
    examples=60,
)

signs = Claim(
    "linear.level-increments",
    source="Lemma 6.4",
    text="Whatever the signs, the integral for one level is at most L 2^(m(α - 1/2)) / (α(1 - α)). That is "
    "the rate the proof needs, with a smaller constant. Here m = 1 and L = 1.",
    statement=_increments(signed) <= 2 ** (alpha - half) / (alpha * (1 - alpha)),
    where=[*rough_orders, *between(-1, 1, c, d), t > 0, t <= 1],
    rests_on=["linear.level-modulus"],
    examples=30,
)

tail_norm = Claim(
    "linear.tail-norm",
    source="Lemma 6.4, (65)",
    text="The bound (65) survives both false steps: its sum alone bounds the bracket of the norm at each t. "
    "Here p = 1, L = 1, and X_p - S_p X_p has four coefficients on level 2, so the sum stops at m = 2.",
    statement=size(tail) + _increments(tail)
    <= (2**alpha / alpha + (2 ** (alpha - 1) + 1) / (1 - alpha)) * (2 ** (alpha - H) + 4 ** (alpha - H)),
    where=[*linear_orders, *rough_orders, *tail_bounded, t > 0, t <= 1],
    examples=20,
)

uniform_printed = Claim(
    "linear.uniform-bound.printed",
    "One constant bounds the coefficients of X_p, and the norm of S_p X_p, for every p.",
    source="Lemma 6.4",
    text="The proof needs this, and does not show it. Also, its factor λ^-(1-2α) falls with λ only for α < "
    "1/2, while the lemma allows any α in (1 - H, H).",
    cited="Gaps in a proof, not false formulas.",
    corrected_by="linear.converges",
)

converges = Claim(
    "linear.converges",
    "X_p tends to X in the norm (α, ∞), for every H-Hölder g and 1 - H < α < H.",
    source="Lemma 6.4",
    cited="A limit, for every driver, is beyond computation. linear.rate and linear.norm-rate measure it.",
)

X = linear_solution(linear_driver, beta, gamma, x0)

rate = Claim(
    "linear.rate",
    source="Lemma 6.4, measured",
    text="For g = t^H - t, the error at any t is at most N^-H/2, N = 2^(p+1); the factor was fitted. The "
    "points t are searched, so this tests the supremum and does not prove it.",
    statement=size(linear_fast(t, p, H, beta, gamma, x0) - X) <= steps**-H / 2,
    where=[*young, *between(-1, 1, beta, gamma, x0), p >= 1, p <= 6, *unit_interval],
    examples=40,
)

norm_rate = Claim(
    "linear.norm-rate",
    source="Lemma 6.4, measured",
    text="For the equation of Table 2, the norm (α, ∞) of X_p - X lies between two multiples of N^-(H-α), N "
    "= 2^(p+1). The two quantities are proven bounds on the norm, from below and above, and not the norm "
    "itself. The multiples were fitted.",
    statement=[
        linear_norm_below(p, H, alpha) >= steps ** (alpha - H),
        linear_norm_above(p, H, alpha) <= 160 * steps ** (alpha - H),
    ],
    cases=[
        {p: level, H: hurst, alpha: order}
        for hurst, order in [("3/5", "9/20"), ("7/10", "2/5"), ("4/5", "3/10"), ("4/5", "3/5")]
        for level in range(3, 9)
    ],
    expect="certified",
)
