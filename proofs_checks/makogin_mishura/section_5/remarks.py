"""Remarks 5.1 and 5.2: other forms of the series, and the integrals with t or 1 in them."""

import sympy as sp

from tl_exact import Claim, at, haar, rl_integral, schauder, stieltjes, t

from ..notation import Eq, T, alpha, half, s, unit_interval
from .notation import (
    H1,
    H2,
    F,
    G,
    double_sum,
    ends,
    expansions,
    f,
    fractional_stieltjes,
    g,
    g0,
    integral,
    integrand,
    integrator,
)

over_integrator = integrator.sum(lambda n, l: 2 ** (n * (half - H2)) * integral(haar(n, l) * f, 0, t))
over_integrand = integrand.sum(
    lambda m, k: 2 ** (m * (half - H1)) * sp.Integral(at(haar(m, k), s) * (g - at(g, s)), (s, 0, t))
)

single_sums = Claim(
    "stieltjes.single-sums",
    [Eq(stieltjes(f, g), over_integrator), Eq(stieltjes(f, g), over_integrand)],
    where=[*expansions, *unit_interval],
    source="Remark 5.1",
    text="The sums over the coefficients of g alone and of f alone, for two levels each.",
    expect="proved",
    examples=20,
)

double_sum_printed = Claim(
    "stieltjes.double-sum.printed",
    "Σ_n Σ_m Σ_{l1} Σ_{l2}",
    source="Remark 5.1",
    title="The outer sums of (35) should be over n1 and n2",
    severity="typo",
    cited="A slip in the indices: as printed, n1 and n2 have no values.",
    corrected_by="stieltjes.double-sum",
)

double_sum_corrected = Claim(
    "stieltjes.double-sum",
    Eq(
        stieltjes(f, g),
        double_sum(
            lambda m, k, n, l: (
                2 ** (m * (half - H1) + n * (half - H2)) * integral(haar(n, l) * schauder(m, k), 0, t)
            )
        ),
    ),
    where=[*expansions, *unit_interval],
    source="Remark 5.1",
    text="Equation (35), summed over n1 and n2, for two levels each.",
    expect="proved",
    examples=20,
)

special_cases = Claim(
    "stieltjes.special-cases",
    [
        Eq(stieltjes(F, t), rl_integral(F, 1)),
        Eq(stieltjes(1, G), G - g0),
        Eq(stieltjes(t, G), t * G - rl_integral(G, 1)),
    ],
    where=[*expansions, *ends, *unit_interval],
    source="Remark 5.2",
    text="The three integrals, as classical ones, for expansions of two levels with any end values.",
    expect="proved",
    examples=20,
)

tent = g0 + schauder(0, 0)

special_cases_fractional = Claim(
    "stieltjes.special-cases-fractional",
    [
        Eq(fractional_stieltjes(tent, t), at(rl_integral(tent, 1), T)),
        Eq(fractional_stieltjes(sp.S.One, tent), at(tent, T) - g0),
        Eq(fractional_stieltjes(t, tent), at(t * tent - rl_integral(tent, 1), T)),
    ],
    where=[alpha < 1, T <= 1, g0 >= -2, g0 <= 2],
    source="Remark 5.2",
    text="The same three, as integrals of a product of fractional derivatives, for g0 + e_{0,0}.",
    examples=20,
    expect="proved",
)
