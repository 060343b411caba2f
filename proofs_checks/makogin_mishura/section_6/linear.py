"""Section 6.2 up to the truncated equation: the operator U, the two series, and the readings of (53)."""

import sympy as sp

from tl_exact import (
    Claim,
    at,
    delta_kernel,
    linear_solution,
    rl_derivative,
    rl_integral,
    schauder,
    stieltjes,
    tau_left,
)

from ..notation import Eq, FiniteExpansion, H, T, alpha, s, t, unit_interval
from .notation import (
    beta,
    between,
    c,
    chord,
    d,
    damping,
    gamma,
    linear_driver,
    linear_orders,
    nonzero_rates,
    p,
    rough_orders,
    size,
    x0,
    x1,
    young,
)
from .truncated import linear_fast, linear_solvable, truncated_side

expansion, driver = FiniteExpansion("c", 2), FiniteExpansion("d", 2)
X, g = chord + expansion.function, driver.function
on_two_levels = [*young, *between(-2, 2, x0, x1), *expansion.bounded, *unit_interval]

compact = Claim(
    "linear.compact",
    "U is a compact operator on W_0^{α,∞}.",
    source="Section 6.2",
    cited="No computation can judge compactness. U maps into a space of Hölder functions that embeds "
    "compactly. The paper cites Nualart and Răşcanu; that source was not checked.",
)

contraction_printed = Claim(
    "linear.contraction.printed",
    size(at(beta * rl_integral(1, 1) + gamma * stieltjes(1, schauder(0, 0)), 1)) <= 0,
    where=[*between(-3, 3, beta, gamma), *nonzero_rates],
    source="Section 6.2",
    title="The right side should be ½ ‖x - y‖, as in the proof of Lemma 6.4",
    severity="typo",
    printed="‖U(x) - U(y)‖_{α,λ₀} <= ½ ‖x - x‖_{α,λ₀}",
    text="As printed the right side is 0, so U(x) - U(y) would vanish. Here x - y = 1, at t = 1, where g is "
    "0.",
    corrected_by="linear.contraction",
)

contraction = Claim(
    "linear.contraction",
    "For some λ₀, ‖U(x) - U(y)‖ ≤ ½ ‖x - y‖ in the norm (α, λ₀); so (50) has exactly one solution.",
    source="Section 6.2",
    cited="This speaks of a whole function space. The paper cites Nualart and Răşcanu; that source was not "
    "checked.",
    rests_on=["linear.ball"],
)

# By the fractional formula for ∫ u dw, with |D^(1-α) w|(r) <= H (t - r)^(H+α-1)/((H + α - 1) Γ(α)).
operator_norm = (
    H
    / (H + alpha - 1)
    * sp.gamma(2 * alpha)
    / (sp.gamma(alpha) * sp.gamma(1 + alpha))
    * (1 + sp.gamma(H - alpha))
    * damping ** (alpha - H)
)

ball = Claim(
    "linear.ball",
    source="Section 6.2",
    text="The right side bounds the norm of U in (α, Λ), if βt + γg has the Hölder constant 1. U is linear, "
    "so where that bound is 1/2 it is a contraction and U(B₀) ⊂ B₀, for every α in (1 - H, H). Checked on u "
    "= 1, which has the norm 1, with β = γ = 1 and g = t^H - t, so that U(u) = t^H.",
    statement=sp.exp(-damping * t) * (t**H + sp.Integral((t**H - s**H) / (t - s) ** (alpha + 1), (s, 0, t)))
    <= operator_norm,
    where=[*linear_orders, *rough_orders, damping <= 100, t > 0, t <= 1],
    examples=10,
    expect="tested",
)


def _area_series(sign: int) -> sp.Basic:
    terms = expansion.sum(lambda n, l: 2 ** (n * (1 - H)) * tau_left(2, n, l))
    return Eq(rl_integral(X, 1), x0 * t + (x1 - x0) / 2 * t**2 + sign * terms)


area_printed = Claim(
    "linear.area-series.printed",
    source="Section 6.2",
    title="The sum should have a plus sign, as it has in the entries (54) and (57)",
    severity="typo",
    printed="∫ X ds = x0 t + (x1 - x0) t²/2 - Σ_n Σ_l 2^(n(1-H)) c^x_{2^n+l} τ²_{1,2^n+l}(t)",
    text="The series for ∫ X ds is printed with a minus sign before its sum. The slip does not reach the "
    "entries (54) and (57).",
    statement=_area_series(-1),
    where=on_two_levels,
    corrected_by="linear.area-series",
)

area = Claim(
    "linear.area-series",
    source="Section 6.2",
    text="The series for ∫ X ds with a plus sign, for X on the levels 0 and 1.",
    statement=_area_series(1),
    where=on_two_levels,
    examples=24,
    expect="proved",
)

stieltjes_series = Claim(
    "linear.stieltjes-series",
    source="Section 6.2, (51), (52)",
    text="The series for ∫ X dg, for X and g on the levels 0 and 1. The printed H₁ and H₂ are both H here.",
    statement=Eq(
        stieltjes(X, g),
        x0 * g
        + (x1 - x0) * (t * g - rl_integral(g, 1))
        - expansion.sum(
            lambda m, k: driver.sum(lambda n, l: 2 ** ((m + n) * (1 - H)) * delta_kernel(2, m, k, n, l))
        ),
    ),
    where=[*on_two_levels, *driver.bounded],
    examples=24,
    expect="proved",
)

exponents_printed = Claim(
    "linear.exponents.printed",
    "2^(m(1 - H1) + n(1 - H2))",
    source="Section 6.2, (52)",
    title="H1 and H2 are not defined here; both are H",
    severity="typo",
    cited="A slip of notation.",
    corrected_by="linear.stieltjes-series",
)

X_p = linear_fast(t, p, H, beta, gamma, x0)

truncated_printed = Claim(
    "linear.truncated.printed",
    source="Section 6.2, (53)",
    title="S_p X should be S_p X_p",
    severity="typo",
    printed="[D^α_{0+} S_p X](z)",
    text="The last term of (53) is printed with S_p X, of the true solution, where S_p X_p is meant. The "
    "X_p that the method computes does not satisfy it, even at t = 1. Here g = t^H - t.",
    statement=Eq(at(X_p, 1), at(truncated_side(X_p, linear_solution(linear_driver, beta, gamma, x0)), 1)),
    where=[*linear_solvable, *nonzero_rates],
    corrected_by="linear.truncated",
)

truncated = Claim(
    "linear.truncated",
    source="Section 6.2, (53)",
    text="The X_p of the product recursion solves (53) at every t, its last term read as ∫ S_p X_p d(S_p g), "
    "as in the proof of Lemma 6.4. Here g = t^H - t.",
    statement=Eq(X_p, truncated_side(X_p)),
    where=[*linear_solvable, *unit_interval],
    examples=24,
    expect="tested",
)

tent = c * schauder(0, 0)

readings = Claim(
    "linear.two-readings",
    source="Section 6.2, (53)",
    text="Read literally, (53) subtracts g(T) = d from S_p g, and not S_p g(T). That adds S_p X_p(T) (g - "
    "S_p g)(T) to ∫ S_p X_p d(S_p g), which is nothing at a node. Here S_p X_p is a line and S_p g = c "
    "e_{0,0}.",
    statement=Eq(
        -sp.Integral(
            at(rl_derivative(chord, alpha) * rl_derivative(tent - d, 1 - alpha, end=T), s), (s, 0, T)
        ),
        at(stieltjes(chord, tent) + chord * (d - tent), T),
    ),
    where=[*rough_orders, *between(-2, 2, x0, x1, c, d), T <= 1],
    examples=24,
    expect="proved",
)
