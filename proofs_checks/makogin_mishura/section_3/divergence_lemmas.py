"""The lemmas behind Proposition 3.3, at the point j/2^m of level m."""

import sympy as sp

from tl_exact import Claim, at, fgn_covariance, rl_derivative, schauder, tau_left, truncated_power
from tl_exact.hints import telescope, use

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
below_last_term = Claim(
    "level.below-its-last-term",
    at(level_sum(2 ** (m * (half - H)) * rl_derivative(schauder(m, k), H)), j / 2**m) <= last_term,
    at_node,
    proof=[use(negative, x=2 * j - 2 * k - 1), telescope(k, last_term * truncated_power(k + 1 - j, 0))],
)
