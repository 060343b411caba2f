"""The lemmas behind the bounds on one kernel. Each is proved before a claim may use it."""

import sympy as sp

from tl_exact import Claim, fgn_covariance, rl_integral, schauder, t, takagi, tau_left, truncated_power
from tl_exact.hints import differentiate, split, termwise, use

from ..notation import Eq, H, T, alpha, half, k, m, n, s, unit_interval, x
from ..section_1.lemmas import small_tail, tail_height

h = sp.Symbol("h", positive=True)

size = Claim("size.bounded", abs(x) <= s, [x <= s, -x <= s])

second_difference = Claim(
    "powers.second-difference",
    (x + 2 * h) ** alpha - 2 * (x + h) ** alpha + x**alpha <= (2 * h) ** alpha,
    [alpha > 1, alpha <= 2, x > 0],
    proof=[differentiate(x)],
)

bend = truncated_power(x + 2 * h, alpha) - 2 * truncated_power(x + h, alpha) + truncated_power(x, alpha)
convex_bend = Claim(
    "powers.convex-bend",
    [bend >= 0, bend <= (2 * h) ** alpha],
    [alpha > 1, alpha <= 2, "x real"],
    proof=[split(x), split(x + h), split(x + 2 * h), use(second_difference)],
)

rise = truncated_power(sp.Min(T, x + h) - t, alpha) - truncated_power(sp.Min(T, x) - t, alpha)
small_rise = Claim("powers.small-rise", [rise >= 0, rise <= h**alpha], [alpha <= 1, "t, x real"])

covariance_slope = Claim("covariance.slope", sp.Derivative(fgn_covariance(H, x), x) > 0, [H < half, x > 1])
covariance_rises = Claim(
    "covariance.rises",
    fgn_covariance(H, s) <= fgn_covariance(H, x),
    [H < half, s >= 1, s <= x],
    proof=[split(x - s), split(s - 1), use(covariance_slope), differentiate(x)],
)

levels = ((k, 0, 2**m - 1), (m, 0, n))
integrated_levels = rl_integral(sp.Sum(2 ** (m * (half - H)) * schauder(m, k), *levels), alpha)
integrated_tail, most = rl_integral(takagi(H), alpha) - integrated_levels, rl_integral(tail_height, alpha)

closed_forms = Claim(
    "tail.closed-forms",
    [
        Eq(integrated_levels, sp.Sum(2 ** (m * (1 - H)) * tau_left(1 + alpha, m, k), *levels)),
        Eq(most, t**alpha / sp.gamma(1 + alpha) * tail_height),
    ],
    unit_interval,
)
small_integrated_tail = Claim(
    "tail.integrated",
    [integrated_tail >= 0, integrated_tail <= most],
    unit_interval,
    proof=[termwise(), use(small_tail)],
)
