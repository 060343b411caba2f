"""The lemmas behind Proposition 3.3, at the point j/2^m of level m."""

import sympy as sp

from tl_exact import Claim, at, fgn_covariance, rl_derivative, schauder, tau_left, truncated_power
from tl_exact.hints import differentiate, have, telescope, use

from ..notation import Eq, H, half, k, level_sum, m, x

j, i = sp.symbols("j i", integer=True, positive=True)
factor = 2**H / sp.gamma(2 - H)
last_term = (1 - 2**H) / sp.gamma(2 - H)
at_node = [H < 1, j <= 2**m]


def covariance(x: sp.Expr) -> sp.Expr:
    return fgn_covariance((1 - H) / 2, x)


negative = Claim("covariances.negative", covariance(x) < 0, [H < 1, x >= 1])
level = at(level_sum(2 ** (m * (1 - H)) * tau_left(1 - H, m, k)), j / 2**m)
as_covariances = Claim(
    "level.covariances", Eq(level, factor * sp.Sum(covariance(2 * i - 1), (i, 1, j))), at_node
)
decrease = Claim(
    "level.decreases",
    [level.subs({m: m + 1, j: 2 * j}, simultaneous=True) < level, level < 0],
    at_node,
    proof=[use(as_covariances), use(as_covariances, m=m + 1, j=2 * j), use(negative, x=2 * i - 1)],
)
h, b = sp.symbols("h b", positive=True)
curvature = Claim(
    "powers.second-difference",
    2 * x**b - (x + h) ** b - (x - h) ** b < b * h / 2 * ((x - h) ** (b - 1) - (x + h) ** (b - 1)),
    [b < 1, h < x],
    proof=[differentiate(h)],
)
later = factor * sp.Sum(covariance(2 * i - 1), (i, j + 1, sp.oo))
limit = -factor * sp.dirichlet_eta(H - 1)
small_tail = Claim(
    "covariances.tail",
    [later < 0, -later < j**-H / (4 * sp.gamma(1 - H))],
    H < 1,
    proof=[
        use(negative, x=2 * i - 1),
        use(curvature, x=2 * i - 1, h=1, b=1 - H),
        telescope(i, -((i - 1) ** -H) / (4 * sp.gamma(1 - H))),
    ],
)
whole_sum = Claim("covariances.sum", Eq(limit, factor * sp.Sum(covariance(2 * i - 1), (i, 1, sp.oo))), H < 1)
rate = Claim(
    "level.rate",
    [level > limit, level - limit < j**-H / (4 * sp.gamma(1 - H))],
    at_node,
    proof=[have(Eq(level, limit - later), use(as_covariances), use(whole_sum)), use(small_tail)],
)
below_last_term = Claim(
    "level.below-its-last-term",
    at(level_sum(2 ** (m * (half - H)) * rl_derivative(schauder(m, k), H)), j / 2**m) <= last_term,
    at_node,
    proof=[use(negative, x=2 * j - 2 * k - 1), telescope(k, last_term * truncated_power(k + 1 - j, 0))],
)
