"""The series for the derivatives of x^H, and their divergence at α = H (Proposition 3.3)."""

import sympy as sp
from flint import arb, fmpq

from tl_exact import (
    Claim,
    at,
    computed,
    rl_derivative,
    schauder,
    t,
    takagi,
    tau_left,
    tau_right,
)
from tl_exact.hints import bound, have, use

from ..notation import Eq, H, T, alpha, ball, half, index, k, level_sum, m, n
from . import divergence_lemmas as lemmas


@computed(r"\Sigma\tau_1")
def whole_series(hurst: fmpq, order: fmpq, point: fmpq) -> arb:
    """The sum over all m and k of 2^(m(1 - H)) τ₁ of the given order: ``enclose`` sums it in closed form."""
    return ball(rl_derivative(takagi(H), alpha), H=hurst, alpha=1 - order, t=point)


def first_levels(kernel: sp.Expr) -> sp.Expr:
    return sp.Sum(2 ** (m * (1 - H)) * kernel, (k, 0, 2**m - 1), (m, 0, n))


tail = 2 ** (alpha - 1) / sp.gamma(2 - alpha) * 2 ** ((n + 1) * (alpha - H)) / (1 - 2 ** (alpha - H))
below_one = [alpha < H, alpha < 1, H <= 3]

left_series = Claim(
    "series.left-derivative",
    source="Section 3.2",
    text="The left derivative of x^H, from its defining integral, equals the paper's whole series, summed in "
    "closed form. This needs α < 1 as well as α < H.",
    statement=Eq(rl_derivative(takagi(H), alpha), whole_series(H, 1 - alpha, t)),
    where=[*below_one, t > 0, t <= 1],
    examples=40,
    expect="tested",
)
left_partial = Claim(
    "series.left-partial-sums",
    source="Section 3.2",
    text="That closed form is within a geometric tail of the series' levels 0 to n, summed term by term.",
    statement=abs(whole_series(H, 1 - alpha, t) - first_levels(tau_left(1 - alpha, m, k))) <= tail,
    where=[*below_one, t > 0, t <= 1],
    examples=40,
    expect="tested",
)
right_series = Claim(
    "series.right-derivative",
    source="Section 3.2",
    text="The right derivative of x^H, from its defining integral, is within a geometric tail of levels 0 "
    "to n of the paper's series, also for T > 1.",
    statement=abs(
        rl_derivative(takagi(H), alpha, end=T)
        - at(takagi(H), T) * (T - t) ** -alpha / sp.gamma(1 - alpha)
        + first_levels(tau_right(1 - alpha, m, k, T))
    )
    <= tail,
    where=[*below_one, t >= 0, t < T, T <= 2],
    examples=40,
    expect="tested",
)
bracket_printed = Claim(
    "series.parenthesis.printed",
    source="Section 3.2",
    title="A closing parenthesis is missing",
    severity="typo",
    statement="Σ_k (e_{m,k} - e_{m,k}(T)",
    cited="A slip of notation.",
    corrected_by="series.right-derivative",
)

SOURCE = "Proposition 3.3"
j, i = sp.symbols("j i", integer=True, positive=True)
k0, m0 = sp.symbols("k0 m0", integer=True, nonnegative=True)
term = 2 ** (m * (half - H)) * rl_derivative(schauder(m, k), H)
kernel_term = 2 ** (m * (1 - H)) * tau_left(1 - H, m, k)
factor, covariance = lemmas.factor, lemmas.covariance
point = k0 / 2**m0
dyadic = [H < 1, m0 <= m, k0 >= 1, k0 <= 2**m0]


def d(level: sp.Expr) -> sp.Expr:
    """d_m, by the kernels of Remark 3.4."""
    return at(level_sum(kernel_term).subs(m, level), point)


at_zero_printed = Claim(
    "divergence.at-dyadics.printed",
    source=SOURCE,
    title="The divergence needs k₀ >= 1: at t = 0 the sum is 0",
    severity="gap",
    printed="Σ_m 2^(m(1/2 - H)) Σ_k D^H_{0+} e_{m,k}(k₀/2^m₀) = -∞, for k₀, m₀ ∈ ℕ₀ and k₀ <= 2^m₀ - 1",
    text="The proof rests on the levels d_m being negative. At k₀ = 0 every term is 0, and so is the sum.",
    statement=at(level_sum(term), point) < 0,
    where=[H < 1, m0 <= m, m <= 2, k0 <= 2**m0 - 1],
    corrected_by="divergence.at-dyadics",
)
at_zero = Claim(
    "divergence.zero-at-zero",
    source=SOURCE,
    text="At t = 0 every term of the series is 0.",
    statement=Eq(at(term, 0), 0),
    where=[H < 1, index],
    examples=30,
    expect="proved",
)
diverges = Claim(
    "divergence.at-dyadics",
    source=SOURCE,
    text="At t = j/2^m with 1 <= j <= 2^m, no term of level m is positive, and the term k = j - 1 is a "
    "negative constant. So every level from m₀ on is at most that constant, and the series is -∞, for 1 <= "
    "k₀ <= 2^m₀ and H < 1.",
    statement=[
        at(kernel_term, j / 2**m) <= 0,
        Eq(at(kernel_term.subs(k, j - 1), j / 2**m), (1 - 2**H) / sp.gamma(2 - H)),
        (1 - 2**H) / sp.gamma(2 - H) < 0,
    ],
    where=[H < 1, index, j <= 2**m],
    rests_on=["schauder.left-tau"],
    expect="proved",
)
whole = Claim(
    "divergence.series",
    source=SOURCE,
    text="The proposition as it is printed, with k₀ >= 1: at every dyadic t > 0 the series for the "
    "derivative of order H is -∞.",
    statement=Eq(sp.Sum(at(level_sum(term), point), (m, 0, sp.oo)), -sp.oo),
    where=[H < 1, k0 >= 1, k0 <= 2**m0],
    expect="proved",
    proof=[use(lemmas.below_last_term, j=2**m * point), bound(m, lemmas.last_term, start=m0)],
    examples=2,
)
as_covariances = Claim(
    "divergence.covariances",
    source=SOURCE,
    text="d_m is a sum of covariances.",
    statement=Eq(
        d(m), factor * sp.Sum(covariance(2 ** (m + 1) * point - 2 * k - 1), (k, 0, 2**m * point - 1))
    ),
    where=dyadic,
    rests_on=["schauder.left-tau"],
    expect="proved",
)
difference = Claim(
    "divergence.difference",
    source=SOURCE,
    text="The formula for d_(m+1) - d_m.",
    statement=Eq(
        d(m + 1) - d(m),
        factor * sp.Sum(covariance(2 ** (m + 2) * point - 2 * k - 1), (k, 0, 2**m * point - 1)),
    ),
    where=dyadic,
    rests_on=["schauder.left-tau"],
    expect="proved",
)
decreasing = Claim(
    "divergence.decreasing",
    source=SOURCE,
    text="The levels d_m are negative and strictly decreasing.",
    statement=[d(m + 1) < d(m), d(m) < 0],
    where=dyadic,
    rests_on=["schauder.left-tau"],
    expect="proved",
    proof=[use(lemmas.decrease, j=2**m * point)],
)

limit = lemmas.limit
all_covariances = factor * sp.Sum(covariance(2 * i - 1), (i, 1, sp.oo))

limit_value = Claim(
    "divergence.limit",
    source=SOURCE,
    text="At every dyadic t > 0 the levels tend to the whole sum of covariances, -2^H η(H - 1)/Γ(2 - H), "
    "which is not zero.",
    statement=[Eq(all_covariances, limit), limit < 0],
    where=[H < 1],
    rests_on=["divergence.covariances", "divergence.rate"],
    expect="proved",
    proof=[use(lemmas.negative, x=2 * i - 1), have(all_covariances < 0), have(Eq(limit, all_covariances))],
)
limit_rate = Claim(
    "divergence.rate",
    source=SOURCE,
    text="d_m exceeds its limit by less than (2^m t)^-H/(4 Γ(1 - H)).",
    statement=[d(m) > limit, d(m) - limit < (2**m * point) ** -H / (4 * sp.gamma(1 - H))],
    where=dyadic,
    rests_on=["schauder.left-tau"],
    expect="proved",
    proof=[use(lemmas.rate, j=2**m * point)],
)
