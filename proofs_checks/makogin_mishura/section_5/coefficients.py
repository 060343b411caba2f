"""Corollary 5.1.1 and Remark 5.3: the Takagi-Landsberg coefficients of the integral."""

import sympy as sp

from tl_exact import Claim, at, delta_kernel, haar, moment_kernel, schauder, stieltjes, t
from tl_exact.hints import split, termwise, use

from ..notation import Eq, H, half, index, k, l, left, m, middle, n, right, second_difference
from . import lemmas
from .notation import (
    H1,
    H2,
    double_sum,
    expansions,
    f,
    g,
    indices,
    integral,
    integrand,
    integrator,
    series_term,
)

COROLLARY = "Corollary 5.1.1"
n1, l1, n2, l2 = sp.symbols("n1 l1 n2 l2", integer=True, nonnegative=True)


def triple(n1: sp.Expr, l1: sp.Expr, n2: sp.Expr, l2: sp.Expr) -> sp.Expr:
    return integral(schauder(n1, l1) * haar(n2, l2) * haar(m, k), 0, 1)


def first_form(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return double_sum(
        lambda n1, l1, n2, l2: (
            2 ** (n1 * (half - first) + (n2 - m) * (half - second)) * triple(n1, l1, n2, l2)
        )
    )


R = stieltjes(f, g)
coefficient = -(2 ** (m * H2)) * second_difference(R)  # by (28)

end_values = Claim(
    "stieltjes.coefficients-ends",
    [Eq(at(R, 0), 0), Eq(at(R, 1), at(double_sum(series_term), 1))],
    where=expansions,
    source=COROLLARY,
    text="x0^R and x1^R, for f and g of two levels each.",
    expect="proved",
    examples=20,
)

first_form_printed = [
    Claim(
        f"stieltjes.first-form-{hurst.name.lower()}.printed",
        Eq(coefficient, first_form(hurst, hurst)),
        where=[*expansions, index],
        source=COROLLARY,
        title="H is not defined: the weight should be 2^(n1 (1/2 - H1) + (n2 - m)(1/2 - H2)), as in the proof"
        if hurst is H1
        else "Nor can H be read as H2",
        severity="typo",
        part_of=None if hurst is H1 else "stieltjes.first-form-h1.printed",
        printed="2^((n1 + n2 - m)(1/2 - H))",
        text=f"With H read as {hurst}, the first form of c^R is right only if H1 = H2.",
        corrected_by="stieltjes.first-form",
    )
    for hurst in (H1, H2)
]

first_form_corrected = Claim(
    "stieltjes.first-form",
    Eq(coefficient, first_form(H1, H2)),
    where=[*expansions, index],
    source=COROLLARY,
    text="c^R with the weight 2^(n1 (1/2 − H1) + (n2 − m)(1/2 − H2)) that the proof derives, which is the "
    "printed one if H1 = H2 = H. f and g have two levels each; m and k are any.",
    examples=30,
    expect="proved",
)

printed_sum = double_sum(
    lambda n1, l1, n2, l2: (
        2 ** (n1 * (half - H1) + (n2 - m) * (half - H2)) * second_difference(delta_kernel(2, n1, l1, n2, l2))
    )
)

second_form_printed = Claim(
    "stieltjes.second-form.printed",
    Eq(coefficient, 2 ** (m * H2) * printed_sum).subs({H1: H, H2: H}),
    where=[half < H, H < 1, *integrand.bounded, *integrator.bounded, index],
    source=COROLLARY,
    title="The second form of the coefficients c^R has a wrong factor",
    severity="result",
    printed="c^R_{m,k} = 2^(m H2) Σ c_{n1,l1} 2^(n1 (1/2 - H1))/2^((m - n2)(1/2 - H2)) c^(2)_{n2,l2} "
    "(Δ²(k/2^m) - 2Δ²((k + 0.5)/2^m) + Δ²((k + 1)/2^m))",
    text="The second form of c^R has a factor 2^(m H2) in place of the 2^((n1 + n2 + m)/2) that (36) "
    "brings. It fails even for H1 = H2 = H.",
    corrected_by="stieltjes.second-form",
)

second_form = Claim(
    "stieltjes.second-form",
    Eq(coefficient, -(2 ** (m * H2)) * second_difference(double_sum(series_term))),
    where=[*expansions, index],
    source=COROLLARY,
    text="c^R is 2^(m H2) times the sum of 2^(n1 (1 − H1) + n2 (1 − H2)) c^(1) c^(2) times the second "
    "difference of Δ². f and g have two levels each; m and k are any.",
    examples=30,
    expect="proved",
)

proof_printed = Claim(
    "stieltjes.coefficients-proof.printed",
    "2^(mH), c_{n1,l1}, c^g_{n2,l2}",
    source=f"{COROLLARY}, proof",
    title="H, c and c^g in the proof stand for H2, c^(1) and c^(2)",
    severity="typo",
    part_of="stieltjes.first-form-h1.printed",
    cited="Slips of notation: H, c and c^g are not defined here.",
    corrected_by="stieltjes.first-form",
)

triple_product = Claim(
    "stieltjes.triple-product",
    Eq(triple(n1, l1, n2, l2), 2 ** ((n1 + n2 + m) / 2) * second_difference(delta_kernel(2, n1, l1, n2, l2))),
    where=[l1 < 2**n1, l2 < 2**n2, index],
    source=f"{COROLLARY}, proof",
    text="Equation (36), sign and powers of 2 included, for any three pairs of indices.",
    examples=60,
    expect="proved",
    proof=[
        split(k),
        termwise(),
        *(use(lemmas.pair_integral, t=knot) for knot in (left, middle, right)),
        use(lemmas.against_haar),
    ],
)

moment = stieltjes(t, g)


def moment_coefficient(m: sp.Expr, k: sp.Expr) -> sp.Expr:
    """The square bracket of (37)."""
    own = -(2 ** (m * H2)) * second_difference(g, m, k)
    others = integrator.sum(lambda n, l: 2 ** (n * (half - H2)) * moment_kernel(n, l, m, k))
    return k * own / 2**m + 2 ** (m * H2) * others


moment_end = -integrator.sum(lambda n, l: 2 ** (-n * (1 + H2) - 2))
moment_series = t * moment_end + sp.Add(
    *(
        2 ** (level * (half - H2)) * schauder(level, position) * moment_coefficient(level, position)
        for level in map(sp.Integer, range(3))
        for position in map(sp.Integer, range(2**level))
    )
)
j = sp.Symbol("j", integer=True, nonnegative=True)

moment_representation = Claim(
    "stieltjes.moment-series",
    Eq(at(moment, j / 8), at(moment_series, j / 8)),
    where=[H2 < 1, *integrator.bounded, j <= 8],
    source="Remark 5.3",
    text="Equation (37) for g of two levels, at the points j/8, where its terms with m > 2 vanish.",
    examples=30,
    expect="proved",
)

moment_pair = Claim(
    "stieltjes.moment-kernel",
    Eq(
        -second_difference(stieltjes(t, schauder(n, l))),
        moment_kernel(n, l, m, k) - k / 2**m * second_difference(schauder(n, l)),
    ),
    where=indices,
    examples=60,
    source="Remark 5.3",
    text="The square bracket of (37), and so the definition of D, for g = e_{n,l} and any m and k, above "
    "the level n too.",
    expect="proved",
)
