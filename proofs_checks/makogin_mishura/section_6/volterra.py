"""Section 6.1 up to the truncated equation: the norms, the Neumann series and the series for I^α X."""

import sympy as sp

from tl_exact import Claim, at, mittag_leffler, rl_integral, schauder, takagi, tau_left, volterra_solution
from tl_exact.hints import use

from ..notation import Eq, FiniteExpansion, H, alpha, half, l, n, t, unit_interval
from . import lemmas
from .notation import (
    between,
    chord,
    g0,
    over_levels,
    p,
    size,
    takagi_tail_maximum,
    theta,
    volterra_driver,
    volterra_orders,
    x0,
    x1,
)

mu, y = sp.Symbol("mu", nonnegative=True), sp.Symbol("y", real=True)
X = volterra_solution(volterra_driver, alpha, theta, x0)
expansion = FiniteExpansion("c", 2)

norm = Claim(
    "volterra.norm",
    source="Section 6.1",
    text="The norm 1/Γ(1 + α) of I^α is reached by the constant 1, at t = 1.",
    statement=Eq(at(rl_integral(1, alpha), 1), 1 / sp.gamma(1 + alpha)),
    examples=24,
    expect="proved",
)

bent = chord + (2 * y - x0 - x1) * schauder(0, 0)
bent_data = [alpha < 1, *between(-1, 1, x0, y, x1), *unit_interval]

norm_bound = Claim(
    "volterra.norm-bound",
    source="Section 6.1",
    text="The norm of I^α, and of I^α S_0, is not exceeded by a broken line with the values x0, y, x1 in "
    "[-1, 1].",
    statement=size(rl_integral(bent, alpha)) <= 1 / sp.gamma(1 + alpha),
    where=bent_data,
    examples=40,
    proof=lemmas.size_at_most(
        rl_integral(bent, alpha), 1 / sp.gamma(1 + alpha), lemmas.integral_within(bent, 1, bent_data)
    ),
    expect="proved",
)

powers = Claim(
    "volterra.powers",
    source="Section 6.1",
    text="I^α after I^{nα} is I^{(n+1)α}, on t^μ. At μ = 0 and t = 1 this is the norm of that power of I^α.",
    statement=Eq(
        rl_integral(rl_integral(t**mu, n * alpha), alpha),
        sp.gamma(mu + 1) / sp.gamma(mu + 1 + (n + 1) * alpha) * t ** (mu + (n + 1) * alpha),
    ),
    where=[alpha < 1, mu <= 2, n >= 1, n <= 8, t > 0, t <= 1],
    examples=24,
    expect="proved",
)

neumann_series = Claim(
    "volterra.neumann-series",
    source="Section 6.1",
    text="For g = t^H, the power series up to θ^n misses the solution by no more than the norms of the "
    "omitted powers of I^α allow.",
    statement=size(lemmas.missed)
    <= (abs(x0) + 1) * abs(theta) ** (n + 1) * mittag_leffler(alpha, (n + 1) * alpha + 1, abs(theta)),
    where=[*volterra_orders, alpha >= half / 2, n <= 4, *between(-2, 2, theta, x0), *unit_interval],
    examples=24,
    proof=[use(lemmas.remainder, y=abs(theta)), use(lemmas.neumann_tail)],
    expect="proved",
)

root = sp.gamma(alpha * n + 1) ** (1 / n)


def _stirling(exponent: sp.Expr) -> list[sp.Basic]:
    """Stirling's bounds on Γ(αn + 1), under the n-th root."""
    expression = (2 * sp.pi) ** (1 / (2 * n)) * sp.exp(-alpha) * (n * alpha) ** exponent
    return [expression <= root, root <= expression * sp.exp(1 / (12 * alpha * n**2))]


stirling_printed = Claim(
    "volterra.stirling.printed",
    source="Section 6.1",
    title="Stirling's formula gives the exponent α + 1/(2n). The printed limit is infinite all the same",
    severity="typo",
    printed="lim (2π)^(1/(2n)) e^-α (nα)^(α - 1/(2n)) = ∞",
    text="The printed equality of limits is true. The two-sided bounds here are ours, and only show which "
    "exponent Stirling's formula has.",
    statement=_stirling(alpha - 1 / (2 * n)),
    where=[alpha < 1, n >= 1],
    corrected_by="volterra.stirling",
)

stirling = Claim(
    "volterra.stirling",
    source="Section 6.1",
    text="With the exponent α + 1/(2n) the expression is a lower bound, short by a factor of at most "
    "exp(1/(12αn²)). It grows like n^α, so the power series converges for every θ.",
    statement=_stirling(alpha + 1 / (2 * n)),
    where=[alpha < 1, n >= 1],
    proof=[use(lemmas.stirling_logarithm, x=alpha * n)],
    expect="proved",
)

well_posed = Claim(
    "volterra.well-posed",
    "Equation (40) has exactly one continuous solution, and it is H-Hölder; so is a solution of (41).",
    source="Section 6.1, (40)",
    cited="This speaks of every H-Hölder g. It follows from the power series, and from I^α taking "
    "continuous functions to α-Hölder ones, for which the paper cites Samko, Kilbas and Marichev.",
    rests_on=["volterra.neumann-series", "volterra.stirling", "volterra.holder-bound"],
)

start_printed = Claim(
    "volterra.start.printed",
    source="Section 6.1",
    title="The solution starts at x0 + g(0), not at x0",
    severity="result",
    part_of="volterra.lemma.printed",
    printed="X(t) = x0 + (x1 - x0) t + Σ_n Σ_l 2^(n(1/2 - H)) c^x_{2^n+l} e_{n,l}(t)",
    text="The representation of X is printed with the first value x0. That needs g(0) = 0, which Section "
    "6.1 does not assume. Here g = g0 + t^H.",
    statement=Eq(at(X, 0), x0),
    where=[*volterra_orders, *between(-2, 2, theta, x0, g0), sp.Ne(theta, 0)],
    corrected_by="volterra.start",
)

start = Claim(
    "volterra.start",
    source="Section 6.1",
    text="The solution of (40) starts at x0 + g(0). Here g = g0 + t^H.",
    statement=Eq(at(X, 0), x0 + g0),
    where=[*volterra_orders, *between(-2, 2, theta, x0, g0)],
    examples=24,
    expect="proved",
)

series = Claim(
    "volterra.integral-series",
    source="Section 6.1",
    text="The series for I^α X and I^α S_p X, for X on the levels 0 and 1 with X(0) = x0 and X(1) = x1.",
    statement=Eq(
        rl_integral(chord + expansion.function, alpha),
        x0 * t**alpha / sp.gamma(1 + alpha)
        + (x1 - x0) * t ** (1 + alpha) / sp.gamma(alpha + 2)
        + expansion.sum(lambda n, l: 2 ** (n * (1 - H)) * tau_left(1 + alpha, n, l)),
    ),
    where=[*volterra_orders, *between(-2, 2, x0, x1), *expansion.bounded, *unit_interval],
    examples=24,
    expect="proved",
)

series_error = rl_integral(takagi(H), alpha) - over_levels(2 ** (n * (1 - H)) * tau_left(1 + alpha, n, l), p)

series_tail = Claim(
    "volterra.integral-series-tail",
    source="Section 6.1",
    text="For X = x^H, with all its levels, the series up to level p is within a geometric tail of I^α X.",
    statement=size(series_error) <= takagi_tail_maximum(p) * t**alpha / sp.gamma(1 + alpha),
    where=[*volterra_orders, H >= half / 2, *unit_interval],
    examples=24,
    expect="tested",
)

series_reference = Claim(
    "volterra.series-reference.printed",
    "formula (29)",
    source="Section 6.1",
    title="(29) is the series for a derivative; that for the integral comes from Lemma 3.2",
    severity="typo",
    cited="A slip in a reference; the series itself holds.",
    corrected_by="volterra.integral-series",
)
