"""Lemma 6.2: the steps of its proof, and the convergence itself in the supremum norm."""

import sympy as sp

from tl_exact import Claim, at, mittag_leffler, rl_integral, volterra_solution
from tl_exact.hints import use

from ..notation import Eq, H, alpha, half, s, t, unit_interval
from . import lemmas
from .norms import nodal_error, volterra_norm_bound
from .notation import (
    between,
    broken_line,
    c,
    d,
    damping,
    j,
    p,
    size,
    steps,
    tail,
    tail_bounded,
    takagi_tail,
    takagi_tail_maximum,
    term,
    theta,
    volterra_orders,
    x0,
)
from .truncated import majorant, volterra_fast

X, X_p = volterra_solution(t**H, alpha, theta, x0), volterra_fast(t, p, H, alpha, theta, x0, 0)
moderate = [*volterra_orders, alpha >= half / 2, *between(-1, 1, theta, x0), *unit_interval]

error_equation = Claim(
    "volterra.error-equation",
    source="Lemma 6.2, (48)",
    text="X_p - X = θ I^α S_p X_p - θ I^α X for g = t^H, with X_p from the solver and X the true solution. "
    "The rest of (48) is linearity.",
    statement=Eq(X_p - X, theta * rl_integral(broken_line(X_p), alpha) - theta * rl_integral(X, alpha)),
    where=[*moderate, p <= 1],
    examples=20,
    expect="tested",
)

response, most = volterra_solution(c * (1 - t) + d * t, alpha, theta, 0), mittag_leffler(alpha, 1, abs(theta))
weight, place = t ** (j * alpha), t / (j * alpha + 1)  # in the term j of the Neumann series

resolvent = Claim(
    "volterra.resolvent-bound",
    source="Lemma 6.2",
    text="The solution of err = θ I^α err + f is at most E_α(|θ|) = 1 + Σ |θ|^n ‖I^{αn}‖ times ‖f‖. Here f "
    "runs straight from c to d, both in [-1, 1].",
    statement=size(response) <= most,
    where=[alpha >= half / 2, alpha < 1, *between(-2, 2, theta), *between(-1, 1, c, d), *unit_interval],
    examples=40,
    proof=lemmas.size_at_most(
        response,
        most,
        use(lemmas.first_term, y=abs(theta)),
        use(lemmas.on_a_line, w=weight, v=place),
        use(lemmas.signed_power, a=weight * (c + (d - c) * place), y=theta),
    ),
    expect="proved",
)

# The driver e has S_1 e = 0. So with x0 = 0 and p = 1, X_p = e and S_p X_p = 0.
e = term(2, 0)
strong = [*volterra_orders, alpha >= half, *between(-2, 2, theta), *unit_interval]

forcing_printed = Claim(
    "volterra.forcing.printed",
    source="Lemma 6.2, (49)",
    title="X should be X_p on the left",
    severity="typo",
    printed="(|θ|/Γ(α)) |∫ (S_p X_p(u) - X(u))/(t - u)^(1-α) du| <= (1/Γ(α)) ∫ ...",
    text="The first inequality of (49) has X on the left where X_p is meant. For p = 1, x0 = 0 and g the "
    "term (2, 0), X_p is g and S_p X_p is 0, so its left side is |θ I^α X| = |X - g|. It fails even for |θ| "
    "≤ 1.",
    statement=size(volterra_solution(e, alpha, theta, 0) - e) <= rl_integral(e, alpha),
    where=[*strong, *between(-1, 1, theta)],
    corrected_by="volterra.forcing",
)

forcing_factor_printed = Claim(
    "volterra.forcing-factor.printed",
    source="Lemma 6.2, (49)",
    title="The right sides lack the factor |θ|",
    severity="typo",
    part_of="volterra.forcing.printed",
    printed="(|θ|/Γ(α)) |∫ ...| <= (1/Γ(α)) ∫ |S_p X_p(u) - X_p(u)|/(t - u)^(1-α) du",
    text="With X_p in place of X, the right sides of (49) still lack the factor |θ|. The data are p = 1, x0 "
    "= 0 and g the term (2, 0).",
    statement=abs(theta) * size(rl_integral(-e, alpha)) <= rl_integral(e, alpha),
    where=strong,
    corrected_by="volterra.forcing",
)

forcing = Claim(
    "volterra.forcing",
    source="Lemma 6.2, (49)",
    text="The chain (49) with X_p in place of X, divided by |θ|, for p = 1 and L = 1, where X_p - S_p X_p "
    "has four coefficients on level 2.",
    statement=[
        size(rl_integral(tail, alpha)) <= rl_integral(size(tail), alpha),
        rl_integral(size(tail), alpha) <= rl_integral(takagi_tail, alpha),
        rl_integral(takagi_tail, alpha) <= t**alpha / sp.gamma(1 + alpha) * takagi_tail_maximum(1),
    ],
    where=[*volterra_orders, H >= half / 2, *tail_bounded, *unit_interval],
    examples=20,
    expect="tested",
)

tail_bound = Claim(
    "volterra.tail-bound",
    source="Lemma 6.2",
    text="|X_p - S_p X_p| ≤ L (x^H - S_p x^H), and the supremum of the right side falls like 2^(-pH). Here "
    "p = 1, L = 1 and X_p - S_p X_p has four coefficients on level 2.",
    statement=[size(tail) <= takagi_tail, takagi_tail <= takagi_tail_maximum(1)],
    where=[H >= half / 2, H < 1, *tail_bounded, *unit_interval],
    examples=30,
    expect="tested",
)

uniform_printed = Claim(
    "volterra.uniform-bound.printed",
    "One constant L bounds the coefficients of X_p for every p.",
    source="Lemma 6.2",
    title="The bound L is not shown to be the same for all p; the lemma stands",
    severity="gap",
    printed="|X_p(t) - S_p X_p(t)| <= ... <= L (x^H(t) - S_p x^H(t))",
    text="L bounds the coefficients of X_p, which change with p. We find no step that shows it to stay "
    "bounded. The argument given with the correction does not need it.",
    cited="A gap in a proof, not a false formula.",
    corrected_by="volterra.converges",
)

converges = Claim(
    "volterra.converges",
    "X_p tends to X in the supremum norm, for every H-Hölder g.",
    source="Lemma 6.2",
    text="A direct argument gives the lemma, with explicit constants.",
    cited="A limit, for every driver, is beyond computation, so this is argued and its steps are checked. "
    "The error solves err = θ I^α S_p err + θ I^α (S_p X - X). If K is the Hölder constant of X, then |S_p X "
    "- X| <= K (2N)^-H. I^α S_p keeps order, so |err| <= K (2N)^-H (Z_p - 1), where Z_p = 1 + |θ| I^α S_p "
    "Z_p. And Z_p <= 2 e^(Λt) once |θ| e^(Λ/N) <= Λ^α/2, which holds for Λ = (4|θ|)^(1/α) and every N >= "
    "Λ/log 2.",
    rests_on=["volterra.holder-bound", "volterra.error-bound", "volterra.growth-bound"],
)

K = 1 + 2 * abs(theta) * (abs(x0) + 1) * mittag_leffler(alpha, 1, abs(theta)) / sp.gamma(1 + alpha)
Z_p = majorant(t, p, alpha, abs(theta))

holder_bound = Claim(
    "volterra.holder-bound",
    source="Lemma 6.2, explicit",
    text="For g = t^H, X has the Hölder constant K = 1 + 2|θ| ‖X‖/Γ(1 + α), where ‖X‖ <= (|x0| + 1) "
    "E_α(|θ|).",
    statement=size(X - at(X, s)) <= K * (t - s) ** H,
    where=[*moderate, s >= 0, s < t],
    examples=24,
    expect="tested",
)

error_bound = Claim(
    "volterra.error-bound",
    source="Lemma 6.2, explicit",
    text="For g = t^H, the error is at most K (2N)^-H (Z_p - 1), where Z_p = 1 + |θ| I^α S_p Z_p.",
    statement=size(X_p - X) <= K * (2 * steps) ** -H * (Z_p - 1),
    where=[*moderate, p <= 5],
    rests_on=["volterra.holder-bound"],
    examples=30,
    expect="tested",
)

growth_bound = Claim(
    "volterra.growth-bound",
    source="Lemma 6.2, explicit",
    text="Z_p has a bound that does not depend on p, since I^α S_p takes e^(Λt) to at most e^(Λ/N) Λ^-α "
    "e^(Λt).",
    statement=Z_p <= 2 * sp.exp(damping * t),
    where=[
        *(alpha < 1, p <= 5, damping <= 20, *between(-3, 3, theta), *unit_interval),
        abs(theta) * sp.exp(damping / steps) <= damping**alpha / 2,
    ],
    examples=30,
    expect="tested",
)

rate = Claim(
    "volterra.rate",
    source="Lemma 6.2, measured",
    text="For g = t^H, the error at any t is at most E_α(|θ|) N^-(H+α), N = 2^(p+1). This bound was fitted "
    "to the errors, and does not establish convergence; volterra.error-bound has a derived one.",
    statement=size(X_p - X) <= mittag_leffler(alpha, 1, abs(theta)) * steps ** -(H + alpha),
    where=[*moderate, p >= 1, p <= 5],
    examples=40,
    expect="tested",
)

norm_rate = Claim(
    "volterra.norm-rate",
    source="Lemma 6.2, measured",
    text="For the equation of Section 6.3, the supremum norm of X_p - X lies between two multiples of "
    "N^-(H+α), N = 2^(p+1). The first quantity is the largest error at the nodes; the second is a proven "
    "upper bound over all of [0, 1]. The multiples were fitted to these cases, and do not establish "
    "convergence.",
    statement=[
        nodal_error(p, H, alpha) >= steps ** -(H + alpha) / 4,
        volterra_norm_bound(p, H, alpha) <= 5 * steps ** -(H + alpha) / 2,
    ],
    cases=[
        {p: level, H: hurst, alpha: order}
        for hurst, order in [("1/5", "1/2"), ("1/2", "4/5"), ("4/5", "9/10")]
        for level in range(1, 8)
    ],
    expect="certified",
)
