"""The proof of Theorem 5.1, step by step."""

import sympy as sp
from flint import arb, fmpq

from tl_exact import (
    Claim,
    at,
    computed,
    haar,
    level_sum_constant,
    rl_integral,
    schauder,
    t,
    takagi,
    tau_left,
    tau_right,
)
from tl_exact.hints import termwise, use

from ..notation import Eq, T, alpha, ball, half, k, l, m, n, s, unit_interval, x
from . import lemmas
from .notation import H1, H2, derivative_product, exponents, indices, integral

SOURCE = "Theorem 5.1, proof"
u1, u2 = sp.symbols("u1 u2", nonnegative=True)

e, h = schauder(m, k), haar(n, l)
start, middle, end = l / 2**n, (l + half) / 2**n, (l + 1) / 2**n
product = integral(h * e, 0, t)
first_half, second_half = [t > start, t <= middle], [t > middle, t <= end]


def area(point: sp.Expr) -> sp.Expr:
    """I² H_{m,k} at a point."""
    return at(rl_integral(haar(m, k), 2), point)


@computed(r"\Sigma\tau_1\Sigma\tau_2")
def whole_product(H1: fmpq, H2: fmpq, alpha: fmpq, t: fmpq, T: fmpq) -> arb:
    """``enclose`` sums both series in closed form. The defining integrals are too slow for α near H1."""
    return ball(takagi_product, H1=H1, H2=H2, alpha=alpha, t=t, T=T)


takagi_product = derivative_product(takagi(H1), takagi(H2))
of_f = lemmas.first_levels(H1, tau_left(1 - alpha, m, k))
of_g = lemmas.first_levels(H2, tau_right(alpha, m, k, T))
over_f = level_sum_constant(alpha) / (1 - 2 ** (alpha - H1))
over_g = level_sum_constant(1 - alpha) / (1 - 2 ** (1 - alpha - H2))
majorant = over_f * over_g
orders = [*exponents, alpha > 1 - H2, alpha < H1]

uniform_bound = Claim(
    "stieltjes.uniform-bound",
    abs(of_f * of_g) <= majorant,
    where=[*orders, T <= 1, t > 0, t < T],
    source=SOURCE,
    text="The bound on the product of the two derivatives, with its geometric series summed, for f = x^H1 "
    "and g = x^H2 (L = 1). It holds for levels 0 to n of the series (29) and (30), whatever n is, as "
    "dominated convergence needs.",
    try_first=[
        {H1: first, H2: second, alpha: order, n: 5, t: "3/8", T: "13/16"}
        for first, second, order in [
            ("0.501", "0.501", "0.5"),
            ("0.1", "0.95", "0.07"),
            ("0.95", "0.1", "0.93"),
        ]
    ],
    examples=20,
    expect="proved",
    proof=[
        use(lemmas.left_levels, H=H1),
        use(lemmas.right_levels, H=H2, alpha=1 - alpha),
        use(lemmas.product, x=of_f, t=of_g, a=over_f, b=over_g),
    ],
)

uniform_limit = Claim(
    "stieltjes.uniform-bound-limit",
    abs(whole_product(H1, H2, alpha, k / n, l / n)) <= majorant,
    where=[*orders, k >= 1, k < l, l <= n, n <= 100],
    source=SOURCE,
    text="The same bound for the two whole series, summed in closed form, at t = k/n and T = l/n.",
    rests_on=["series.left-derivative", "series.right-derivative"],
    examples=20,
    expect="tested",
)

haar_integrals = Claim(
    "stieltjes.haar-integrals",
    Eq(
        integral(rl_integral(haar(m, k), 1 - alpha) * rl_integral(h, alpha, end=T), 0, T),
        integral(h * e, 0, T),
    ),
    where=[*indices, alpha < 1, T <= 1],
    source=SOURCE,
    text="Equation (34): the integral of the product of a left and a right fractional integral of Haar "
    "functions does not depend on α.",
    examples=20,
    expect="proved",
)

beta_integral = Claim(
    "stieltjes.beta-integral",
    Eq(
        sp.Integral((s - u1) ** -alpha * (u2 - s) ** (alpha - 1), (s, u1, u2)),
        sp.gamma(alpha) * sp.gamma(1 - alpha),
    ),
    where=[alpha < 1, u1 < u2, u2 <= 1],
    source=SOURCE,
    text="The innermost integral of (34) is B(1 − α, α), whatever its limits are.",
    examples=20,
    expect="proved",
)

support_printed = Claim(
    "stieltjes.support.printed",
    Eq(integral(h * e, 0, x * sp.Max(k / 2**m, l / 2**m)), 0),
    where=[*indices, l <= 2**m, x >= 0, x < 1],
    source=SOURCE,
    title="The second fraction should be l/2^n",
    severity="typo",
    printed="t < k/2^m ∨ l/2^m",
    text="After (34) the integral is said to vanish for t < k/2^m ∨ l/2^m. The second fraction should be "
    "l/2^n; the slip does not affect the theorem.",
    corrected_by="stieltjes.support",
)

support = Claim(
    "stieltjes.support",
    Eq(integral(h * e, 0, x * sp.Max(k / 2**m, l / 2**n)), 0),
    where=[*indices, x >= 0, x < 1],
    source=SOURCE,
    text="The integral of H_{n,l} e_{m,k} over [0, t] vanishes for t < k/2^m ∨ l/2^n; here t is x "
    "times that bound.",
    examples=40,
    expect="proved",
    proof=[
        lemmas.which_starts_later,
        termwise(),
        use(lemmas.before_supports, t=x * sp.Max(k / 2**m, l / 2**n)),
    ],
)

first_half_printed = Claim(
    "stieltjes.first-half.printed",
    Eq(product, 2 ** (n / 2) * integral(schauder(k, m), start, t)),
    where=[*indices, m < 2**k, k <= 3, n <= 2, *first_half],
    source=SOURCE,
    title="The indices are exchanged: e_{m,k} is meant",
    severity="typo",
    printed="2^(n/2) ∫ e_{k,m}(u) du",
    text="For t in J_{n,l} the integrand is printed as e_{k,m}, with its indices exchanged. The next "
    "expression on that line is right.",
    corrected_by="stieltjes.first-half",
)

first_half_corrected = Claim(
    "stieltjes.first-half",
    [Eq(product, 2 ** (n / 2) * integral(e, start, t)), Eq(product, 2 ** (n / 2) * (area(t) - area(start)))],
    where=[*indices, *first_half],
    source=SOURCE,
    text="Both expressions for t in J_{n,l}, with e_{m,k}.",
    examples=40,
    expect="proved",
)

rise, fall = integral(e, start, middle), integral(e, middle, t)

second_half_printed = Claim(
    "stieltjes.second-half.printed",
    Eq(product, 2 ** (n / 2) * rise - fall),
    where=[*indices, *second_half],
    source=SOURCE,
    title="The second integral needs the factor 2^(n/2) too, as in the next line",
    severity="typo",
    printed="2^(n/2) ∫ e_{m,k}(u) du - ∫ e_{m,k}(u) du",
    text="For t in J_{n,l+0.5} the factor 2^(n/2) is printed on the first integral only. The next line has "
    "it on both.",
    corrected_by="stieltjes.second-half",
)

second_half_corrected = Claim(
    "stieltjes.second-half",
    [
        Eq(product, 2 ** (n / 2) * (rise - fall)),
        Eq(product, 2 ** (n / 2) * (2 * area(middle) - area(start) - area(t))),
    ],
    where=[*indices, *second_half],
    source=SOURCE,
    text="Both lines for t in J_{n,l+0.5}, with 2^(n/2) on both integrals.",
    examples=40,
    expect="proved",
)

last_displays = Claim(
    "stieltjes.last-displays",
    [
        Eq(
            product,
            -(2 ** (n / 2)) * (area(sp.Min(t, start)) - 2 * area(sp.Min(t, middle)) + area(sp.Min(t, end))),
        ),
        Eq(product, sp.Integral(at(haar(m, k), s) * (schauder(n, l) - at(schauder(n, l), s)), (s, 0, t))),
    ],
    where=[*indices, *unit_interval],
    source=SOURCE,
    text="The formula in I² H_{m,k} that joins the cases, and the one with the order of integration "
    "exchanged, for every t.",
    examples=40,
    expect="proved",
    proof=lemmas.at_all_knots(lemmas.exchange),
)
