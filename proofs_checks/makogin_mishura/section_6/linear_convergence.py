"""Lemma 6.4: the steps of the paper's proof."""

import sympy as sp

from tl_exact import Claim, at, level_sum_constant, rl_derivative, schauder
from tl_exact.hints import termwise, use

from ..notation import H, alpha, half, m, s, t, unit_interval
from . import lemmas
from .notation import (
    between,
    c,
    d,
    damping,
    increments,
    j,
    linear_orders,
    r,
    rough_orders,
    size,
    tail,
    tail_bounded,
    takagi_tail,
    takagi_tail_maximum,
    term,
)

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
    "S_p g - g - S_p(t) + g(t), and Σ_n 2^(m(1-α-H))",
    source="Lemma 6.4",
    title="S_p(t) should be S_p g(t), and the sum should be over m",
    severity="typo",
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
    expect="tested",
)

d2 = sp.gamma(1 - alpha) * sp.gamma(2 * alpha) / sp.gamma(1 + alpha) * (1 + sp.gamma(1 - 2 * alpha))
derivative_bound = level_sum_constant(1 - alpha) / (2 ** (alpha + H - 1) - 1)

driver_estimate = Claim(
    "linear.driver-estimate",
    source="Lemma 6.4",
    text="The estimate after (61), for α < 1/2, with Λ for λ and d₂ = B(1 - α, 2α) (1 + Γ(1 - 2α)), which "
    "the paper leaves unnamed. Here S_p X_p = 1, p = 1, L = 1, and g - S_p g has four coefficients on level "
    "2.",
    statement=sp.exp(-damping * t) * (size(tail) + increments(tail))
    <= d2 / damping ** (1 - 2 * alpha) * 2 / sp.gamma(1 - alpha) * derivative_bound,
    where=[*linear_orders, *rough_orders, alpha < half, damping >= 1, *tail_bounded, t > 0, t <= 1],
    rests_on=["linear.driver-tail"],
    examples=20,
    expect="tested",
)

reference_printed = Claim(
    "linear.reference.printed",
    "the first term in (61)",
    source="Lemma 6.4",
    title="Near the end of the proof, (65) is meant",
    severity="typo",
    cited="A slip in a reference: the proof of Lemma 6.2 shows that the first term of (65) tends to 0.",
    corrected_by="volterra.tail-bound",
)

supremum_printed = Claim(
    "linear.supremum-term.printed",
    source="Lemma 6.4",
    title="The bound on the norm of S_p X_p - X_p is not justified term by term",
    severity="gap",
    printed="sup_t e^(-λt) (|S_p X_p - X_p|(t) + ∫ ...) <= sup_t e^(-λt) (L t^α/Γ(1 + α) ‖x^H - S_p x^H‖_∞ + "
    "Σ_m 2^(m(1/2 - H)) L ∫ |Σ_k (e_{m,k}(t) - e_{m,k}(s))|/(t - s)^(α+1) ds)",
    text="The paper compares the suprema of two whole brackets, and we have no counterexample to that. We "
    "find the step unjustified, because neither term bounds its counterpart. The first has the factor "
    "t^α/Γ(1 + α) of (49), though no integral is taken here. The data are p = 1, L = 1 and X_p - S_p X_p the "
    "term (2, 0).",
    statement=term(2, 0) <= t**alpha / sp.gamma(1 + alpha) * takagi_tail_maximum(1),
    where=[*linear_orders, *unit_interval],
    corrected_by="volterra.tail-bound",
)

signed, unsigned = lemmas.signed, schauder(1, 0) + schauder(1, 1)

signs_printed = Claim(
    "linear.level-increments.printed",
    source="Lemma 6.4",
    title="In the second term, the signs of the coefficients matter",
    severity="gap",
    part_of="linear.supremum-term.printed",
    printed="L ∫ |Σ_k (e_{m,k}(t) - e_{m,k}(s))|/(t - s)^(α+1) ds",
    text="We find this step unjustified too: the coefficients of a level are replaced by their bound L "
    "inside an absolute value. The inequality below is our extract, with m = 1 and L = 1.",
    statement=increments(signed) <= increments(unsigned),
    where=[*rough_orders, *between(-1, 1, c, d), t > 0, t <= 1],
    corrected_by="linear.level-increments",
)

level_modulus = Claim(
    "linear.level-modulus",
    source="Lemma 6.4",
    text="Whatever the signs, a level moves by at most L 2^(-m/2) min(1, 2^m (t - s)). Here L = 1 and the "
    "coefficients are c^k.",
    statement=size(lemmas.level_rise) <= 2 ** (-m / 2) * sp.Min(1, 2**m * (t - s)),
    where=[m <= 3, *between(-1, 1, c), s >= 0, s < t, t <= 1],
    examples=60,
    proof=[
        use(lemmas.level_size),
        use(lemmas.level_size, t=s),
        use(lemmas.level_slope),
        use(lemmas.least_bound, y=2 ** (m / 2) * lemmas.level_rise, r=2**m * (t - s)),
    ],
    expect="proved",
)

signs = Claim(
    "linear.level-increments",
    source="Lemma 6.4",
    text="Whatever the signs, the integral for one level is at most L 2^(m(α - 1/2)) / (α(1 - α)). That is "
    "the rate the proof needs, with a smaller constant. Here m = 1 and L = 1.",
    statement=increments(signed) <= 2 ** (alpha - half) / (alpha * (1 - alpha)),
    where=[*rough_orders, *between(-1, 1, c, d), t > 0, t <= 1],
    rests_on=["linear.level-modulus"],
    examples=30,
    proof=[termwise(), use(lemmas.signed_moves), lemmas.increments_bound(1 / sp.sqrt(2), 2)],
    expect="proved",
)

tail_norm = Claim(
    "linear.tail-norm",
    source="Lemma 6.4, (65)",
    text="The bound (65) survives both false steps: its sum alone bounds the bracket of the norm at each t. "
    "Here p = 1, L = 1, and X_p - S_p X_p has four coefficients on level 2, so the sum stops at m = 2.",
    statement=size(tail) + increments(tail)
    <= (2**alpha / alpha + (2 ** (alpha - 1) + 1) / (1 - alpha)) * (2 ** (alpha - H) + 4 ** (alpha - H)),
    where=[*linear_orders, *rough_orders, *tail_bounded, t > 0, t <= 1],
    examples=20,
    proof=[
        termwise(),
        use(lemmas.tail_size),
        use(lemmas.tail_increments),
        use(lemmas.within_constant, a=tail, b=increments(tail)),
        use(lemmas.tail_moves),
        lemmas.increments_bound(4**-H, 4),
    ],
    expect="proved",
)
