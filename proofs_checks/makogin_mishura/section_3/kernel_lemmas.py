"""The lemmas behind the bounds on one kernel. Each is proved before a claim may use it."""

import sympy as sp

from tl_exact import Claim, fgn_covariance, t, truncated_power
from tl_exact.hints import differentiate, split, use

from ..notation import H, T, alpha, half, s, x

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
