"""Section 5: the Riemann-Stieltjes integral through fractional derivatives, and its properties."""

import sympy as sp

from tl_exact import Claim, at, schauder, stieltjes, t, takagi

from ..notation import Eq, T, alpha, s, unit_interval
from .notation import H1, H2, F, G, ends, expansions, exponents, f0, fractional_stieltjes, g0

beta, mu = sp.symbols("beta mu", positive=True)

definition = Claim(
    "stieltjes.definition",
    Eq(at(stieltjes(f0 + t**mu, g0 + t**2), T), fractional_stieltjes(f0 + t**mu, g0 + t**2)),
    where=[alpha < 1, alpha < mu, mu <= 1, T <= 1, f0 >= -2, f0 <= 2, g0 >= -2, g0 <= 2],
    source="Section 5, definition",
    text="The formula that opens the section, sign included, gives the classical integral of f g' for "
    "f = f0 + t^μ and g = g0 + t², which need not vanish at 0.",
    examples=20,
    expect="proved",
)

any_order = Claim(
    "stieltjes.independent-of-alpha",
    Eq(fractional_stieltjes(f0 + t, schauder(0, 0)), fractional_stieltjes(f0 + t, schauder(0, 0), beta)),
    where=[alpha < beta, beta < 1, T <= 1, f0 >= -2, f0 <= 2],
    source="Section 5, definition",
    text="Two orders α < β give the same integral of f0 + t against e_{0,0}; each side is the quadrature of "
    "its own product of derivatives.",
    examples=20,
    expect="proved",
)

by_parts = Claim(
    "stieltjes.by-parts",
    Eq(stieltjes(F, G) + stieltjes(G, F), F * G - f0 * g0),
    where=[*expansions, *ends, *unit_interval],
    source="Section 5, by parts",
    text="Not stated in the paper: ∫f dg + ∫g df = f(t)g(t) − f(0)g(0), for expansions of two levels with "
    "any coefficients and end values.",
    expect="proved",
    examples=20,
)

by_parts_takagi = Claim(
    "stieltjes.by-parts-takagi",
    Eq(stieltjes(takagi(H1), takagi(H2)) + stieltjes(takagi(H2), takagi(H1)), takagi(H1) * takagi(H2)),
    where=[*exponents, *unit_interval],
    source="Section 5, by parts",
    text="The same for two infinite series x^H1 and x^H2, whose integrals are summed over the dyadic cells "
    "of [0, t].",
    examples=30,
    expect="tested",
)


def _holder_constant(hurst: sp.Expr) -> sp.Expr:
    return 1 / (1 - 2 ** (hurst - 1)) + 1 / (1 - 2**-hurst)


R = stieltjes(takagi(H1), takagi(H2))

holder_bound = Claim(
    "stieltjes.holder-bound",
    abs(R - at(R, s) - at(takagi(H1), s) * (takagi(H2) - at(takagi(H2), s)))
    <= _holder_constant(H1) * _holder_constant(H2) * (t - s) ** (H1 + H2) / (1 - 2 ** (1 - H1 - H2)),
    where=[*exponents, s >= 0, s < t, t <= 1],
    source="Section 5, Hölder order",
    text="The Young-Loève inequality, for f = x^H1 and g = x^H2. So the integral moves like f(s) (g(t) - "
    "g(s)), and is H2-Hölder with an explicit constant.",
    rests_on=["holder.classes"],
    examples=20,
    expect="tested",
)

holder = Claim(
    "stieltjes.holder",
    abs(R - at(R, s))
    <= _holder_constant(H2)
    * (1 / (3 * (1 - 2**-H1)) + _holder_constant(H1) / (1 - 2 ** (1 - H1 - H2)))
    * (t - s) ** H2,
    where=[*exponents, s >= 0, s < t, t <= 1],
    source="Section 5, Hölder order",
    text="The integral is H2-Hölder in t, as stated after Remark 5.2. Checked for f = x^H1 and g = x^H2, "
    "with the constant that the Young-Loève inequality and the maximum of f give.",
    rests_on=["stieltjes.holder-bound", "takagi.maximum"],
    examples=20,
    expect="tested",
)
