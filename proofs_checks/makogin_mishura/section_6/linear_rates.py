"""Lemma 6.4: the convergence itself in the norm (α, ∞), with explicit constants.

Let w = βt + γg, with the H-Hölder constant κ, so that X = x0 exp(w) and |X| <= B. Let h = 1/N and κ h^H <= 1.
Over a cell w moves by z, with |z| <= κ h^H, and X_p is multiplied by (1 + z/2)/(1 - z/2).
"""

import sympy as sp

from tl_exact import Claim, at, linear_solution

from ..notation import H, alpha, t, unit_interval
from .norms import BETA, GAMMA, cusp_driver, cusp_nodal_error, linear_norm_above, linear_norm_below
from .notation import beta, between, gamma, j, linear_driver, p, r, size, steps, x0, young
from .truncated import linear_fast

uniform_printed = Claim(
    "linear.uniform-bound.printed",
    "One constant bounds the coefficients of X_p, and the norm of S_p X_p, for every p.",
    source="Lemma 6.4",
    title="The bounds on X_p are not shown to be the same for all p; the lemma stands",
    severity="gap",
    printed="d₂/λ^(1-2α) (1 + ‖S_p X_p‖_{α,λ})/Γ(1 - α) Σ 2^(m(1-α-H)) L c₁(1 - α) → 0, p → ∞",
    text="The limit needs this, and we find no step that shows it. Also, the factor λ^-(1-2α) falls with λ "
    "only for α < 1/2, while the lemma allows any α in (1 - H, H). The argument given with the correction "
    "needs neither.",
    cited="Gaps in a proof, not false formulas.",
    corrected_by="linear.converges",
)

converges = Claim(
    "linear.converges",
    "X_p tends to X in the norm (α, ∞), for every H-Hölder g and 1 - H < α < H.",
    source="Lemma 6.4",
    text="A direct argument gives the lemma, with explicit constants. The last term of (53) is read as ∫ S_p "
    "X_p d(S_p g), as in the paper's proof.",
    cited="A limit, for every driver, is beyond computation, so this is argued and its steps are checked. "
    "Let κ be the Hölder constant of βt + γg, |X| <= B, h = 1/N and κ h^H <= 1. At the nodes, |log(X_p/X)| "
    "<= ε = κ³ h^(3H-1)/9. Over a distance δ <= h, X moves by at most B κ δ^H, and X_p by at most B κ e^ε "
    "h^(H-1) δ. So |X_p - X| <= E = B (e^ε - 1) + B κ h^H (e^ε/2 + 2^-H), and the norm is at most E + B κ "
    "(e^ε + 1) h^(H-α)/(H - α) + 2E h^-α/α. That is O(h^(H-α)), since 3H - 1 > H.",
    rests_on=["linear.step-error", "linear.nodal-bound", "linear.error-bound", "linear.norm-bound"],
)

z = sp.Symbol("z", real=True)

step_error = Claim(
    "linear.step-error",
    source="Lemma 6.4, explicit",
    text="Over one cell, log X_p moves like log X, up to the third order.",
    statement=abs(sp.log((1 + z / 2) / (1 - z / 2)) - z) <= abs(z) ** 3 / 9,
    where=between(-1, 1, z),
    expect="proved",
)


def _drift(kappa: sp.Expr) -> sp.Expr:
    """e^ε."""
    return sp.exp(kappa**3 * steps ** (1 - 3 * H) / 9)


def _supremum(kappa: sp.Expr) -> sp.Expr:
    """E/B."""
    return _drift(kappa) - 1 + kappa * steps**-H * (_drift(kappa) / 2 + 2**-H)


X, X_p = linear_solution(linear_driver, beta, gamma, x0), linear_fast(t, p, H, beta, gamma, x0)
kappa = abs(beta) + abs(gamma)  # the H-Hölder constant of t^H - t is 1
fine_enough = [*young, *between(-3, 3, beta, gamma, x0), p <= 6, kappa <= steps**H]

nodal_bound = Claim(
    "linear.nodal-bound",
    source="Lemma 6.4, explicit",
    text="At a node, the relative error is at most e^ε - 1. Here g = t^H - t.",
    statement=size(at(X_p - X, j / steps)) <= size(at(X, j / steps)) * (_drift(kappa) - 1),
    where=[*fine_enough, j <= steps],
    examples=30,
    expect="tested",
)

error_bound = Claim(
    "linear.error-bound",
    source="Lemma 6.4, explicit",
    text="At any t, the error is at most E, with B = |x0| e^κ. Here g = t^H - t.",
    statement=size(X_p - X) <= abs(x0) * sp.exp(kappa) * _supremum(kappa),
    where=[*fine_enough, *unit_interval],
    examples=30,
    expect="tested",
)

# For the equation of Table 2.
KAPPA, B = sp.S(abs(BETA) + abs(GAMMA)), sp.exp(GAMMA * 2**-H)
table_2 = [
    {p: level, H: hurst, alpha: order}
    for hurst, order in [("3/5", "9/20"), ("7/10", "2/5"), ("4/5", "3/10"), ("4/5", "3/5")]
    for level in range(3, 9)
]

norm_bound = Claim(
    "linear.norm-bound",
    source="Lemma 6.4, explicit",
    text="For the equation of Table 2, the explicit bound on the norm (α, ∞) is above one that is proven "
    "from the computed X_p.",
    statement=linear_norm_above(p, H, alpha)
    <= B * _supremum(KAPPA) * (1 + 2 * steps**alpha / alpha)
    + B * KAPPA * (_drift(KAPPA) + 1) * steps ** (alpha - H) / (H - alpha),
    cases=table_2,
    expect="certified",
)

rate = Claim(
    "linear.rate",
    source="Lemma 6.4, measured",
    text="For g = t^H - t, the error at any t is at most N^-H/2, N = 2^(p+1). The factor was fitted to this "
    "range, and does not establish convergence; linear.error-bound has a derived one.",
    statement=size(X_p - X) <= steps**-H / 2,
    where=[*young, *between(-1, 1, beta, gamma, x0), p >= 1, p <= 6, *unit_interval],
    examples=40,
    expect="tested",
)

move = BETA / steps + GAMMA * (at(cusp_driver, (r + 1) / steps) - at(cusp_driver, r / steps))

norm_rate = Claim(
    "linear.norm-rate",
    source="Lemma 6.4, measured",
    text="For the equation of Table 2, proven lower and upper bounds on the norm (α, ∞) of X_p - X lie "
    "between two multiples of N^-(H-α), N = 2^(p+1). The multiples were fitted to these cases, and do not "
    "establish convergence. The third bound is derived: the errors |z|³/9 of the steps bound the error at "
    "the nodes.",
    statement=[
        linear_norm_below(p, H, alpha) >= steps ** (alpha - H),
        linear_norm_above(p, H, alpha) <= 160 * steps ** (alpha - H),
        cusp_nodal_error(p, H) <= B * (sp.exp(sp.Sum(size(move) ** 3 / 9, (r, 0, steps - 1))) - 1),
    ],
    cases=table_2,
    rests_on=["linear.step-error"],
    expect="certified",
)
