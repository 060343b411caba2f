"""Each file of rules proves a true statement, and none of its false near misses."""

import pytest

pytestmark = pytest.mark.filterwarnings("ignore:.*variable:tl_exact.errors.TLExactWarning")

ROWS = {
    "antidifferences": """
        Sum(k^2, (k, 1, n)) == n*(n + 1)*(2*n + 1)/6 where n integer, n >= [[-1|-2]]
        Sum(x^k, (k, 0, n))*(1 - x) == 1 - x^(n + 1) where n integer, n >= [[0|-2]], x > 0
        Sum(1/((k + a)*(k + a + 1)), (k, 0, n)) == 1/a - 1/(n + a + 1) where n in N0, a > [[0|-2]]
        Sum(k*x^k, (k, 0, oo)) == x/(1 - x)^2 where [[-1 <|-1 <=]] x [[< 1|< 2]]
    """,
    "arbitrary": """
        f(x)^2 + f(x) > 0 where f [[positive|nonnegative]], x real
        abs(f(x) - f(y)) <= [[2|3/2]]*M where f bounded by M, x real, y real
        Derivative(f(x)^2, x) == 2*f(x)*Derivative(f(x), x) where f [[smooth|continuous]], x real
        Derivative(f(x), x, [[2|1]]) >= 0 where f smooth and [[convex|increasing]], x real
        Sum(c(k)/2^k, (k, 1, oo)) <= Sum(abs(c(k))/[[2|3]]^k, (k, 1, oo)) where c bounded by L
    """,
    "asymptotics": """
        Limit((1 + a/x)^x, x, oo) == exp([[a|-a]]) where a > 0
        Limit(x^p*log(x), x, 0) == 0 where p [[>|>=]] 0
        Limit(sin(x)/x^p, x, oo) == 0 where p [[>|>=]] 0
        Limit((1 - cos(x))/x^2, x, 0) == [[1/2|0]]
        Limit(gamma(x + a)/gamma(x)/x^[[a|(a - 1)]], x, oo) == 1 where a > 0
        Limit(x*(log(x) - digamma(x)), x, oo) == [[1/2|0]]
        Limit(x^2*polygamma(2, x), x, oo) == [[-1|1]]
        Limit(floor(x), x, 1, dir=[['-'|'+-']]) == 0
        Limit(x*(atan(x) - pi/2)/x^p, x, oo) == 0 where p [[>|>=]] 0
        Limit(x^p*sin(1/x), x, 0) == 0 where p [[>|>=]] 0
        Sum(1/(k*log(k)^p), (k, 2, oo)) > 0 where p [[>|>=]] 1
    """,
    "branches": """
        sign(x)^2 == 1 where x [[!=|>=]] 0
        Heaviside(x) + Heaviside(-x[[|, 1]]) == 1 where x real
        Piecewise((0, x [[<|<=]] 1), (1, x < 2), (2, True)) == floor(x) where 0 <= x [[<|<=]] 3
        Piecewise((1/x, x [[>|>=]] 0), (0, True)) >= 0 where x real
        truncated_power(x, p) == x^p where x >= 0, p [[>|>=]] 0
        max(0, 1 - abs(x)) + min(1, abs(x)) == [[1|1 + max(0, x - 9)]] where x real
        floor(x) == n where n integer, n <= x [[<|<=]] n + 1
    """,
    "derivatives": """
        Derivative(abs(x)^3, x, [[2|3]]) >= -6*abs(x) - 6 where x real
        Derivative(x^x, x) == x^x*(log(x) + [[1|0]]) where x [[>|>=]] 0
        Derivative(max(x, 1), x) == 0 where x [[<|<=]] 1
        Derivative(Piecewise((x, x != 0), ([[0|1]], True)), x) == 1 where x real
        Derivative(Integral(exp(u^2)/(1 + u^2), (u, 0, x)), x) == exp(x^2)/(1 + [[x^2|x]]) where x > 0
        rl_derivative(Sum(t^k/k!^2, (k, 0, oo)), 1) == Sum([[k|2*k]]*t^k/k!^2, (k, 0, oo))/t where t > 0
    """,
    "equations": """
        x*y == 2*y^2 where x == [[2|3]]*y, y real
        m == 3 where 2^m == [[8|4]], m integer
        floor(x) == x where [[|2*]]x == n, n integer
    """,
    "functions": """
        sin(x + n*pi) == (-1)^n*sin(x) where x real, n [[integer|real]]
        sin(x) > 0 where 0 < x [[<|<=]] pi
        tan(x)*cos(x) == sin(x) where 0 <= x [[<|<=]] pi/2
        asin(-x) == -asin(x) where -1 <= x <= [[1|2]]
        digamma(x + 1) == digamma(x) + 1/x where x [[>|>=]] 0
        hyper([a, 1], [a], x) == 1/(1 - x) where a > 0, x [[<|!=]] 1
        hyper([1, b], [c], 1) == (c - 1)/(c - b - 1) where b > 0, c > b + [[1|0]]
        binomial(-x, n) == [[(-1)^n|1]]*binomial(x + n - 1, n) where x > 0, n in N0
        mittag_leffler(a, b, x) > 0 where a > 0, b [[>|>=]] 0, x >= [[0|-9]]
        uppergamma(s, x) + lowergamma(s, x) == gamma(s) where s [[>|>=]] 0, x > 0
        Derivative(asin(x), x)*sqrt(1 - x^2) == 1 where 0 < x [[<|<=]] 1
    """,
    "integrals": """
        Integral(abs(u), (u, a, b)) == (b*abs(b) - a*[[abs(a)|a]])/2 where a real, b real
        Integral(1/u^2, (u, a, 1)) == 1/a - 1 where a [[>|!=]] 0
        Integral(log(u)^2*u^p, (u, 0, 1)) == 2/(p + 1)^3 where p [[>|!=]] -1
        Integral(exp(-a*u^2), (u, -oo, oo)) == sqrt(pi/a)[[|/2]] where a > 0
        Integral(sin(u)^p, (u, 0, pi/2)) == beta((p + 1)/2, 1/2)/2 where p > [[-1|-2]]
        Integral((1 - exp(-u))*u^(-1 - a), (u, 0, oo)) == gamma(1 - a)/a where 0 < a < [[1|2]]
        Integral(u^p/(2 + sin(u)), (u, 0, 1)) > 0 where p [[>|>=]] -1
        Integral(u^p/log(1 + u), (u, 1, oo)) > 0 where p [[<|<=]] -1
    """,
    "integrands": """
        Integral(exp(-a*u)*sin(u), (u, 0, oo)) == 1/(1 + a^2) where a [[>|>=]] 0
        Integral(u*cos(a*u), (u, 0, 1)) == sin(a)/a + (cos(a) - [[1|0]])/a^2 where a [[!=|>=]] 0
        Integral(log(1 + a*u), (u, 0, 1)) == (1 + 1/a)*log(1 + a) - 1 where [[a > 0|a > -2, a != 0]]
        Integral(u*exp(u^2), (u, 0, x)) == (exp(x^2) - [[1|0]])/2 where x > 0
        Integral(exp([[-1|1]]/u)/u^2, (u, 0, 1)) > 0
        rl_integral(exp(t), a) == t^a*mittag_leffler(1, [[a + 1|a]], t) where a > 0, t > 0
        Integral(Sum(u^k/k, (k, 1, n)), (u, 0, 1)) == 1 - 1/(n + [[1|2]]) where n in N0
        laplace_transform(mittag_leffler(a, 1, t^a), t, s) == 1/(s - s^(1 - a)) where a > 0, s > [[1|0]]
    """,
    "operators": """
        rl_derivative(t^p, 1/2) == 0 where t == 0, p [[>|>=]] 1/2
        rl_integral(t^p, 1/2) == 0 where t == 0, p [[>|>=]] -1/2
        rl_derivative(abs(t - 1), 1) == -1 where 0 < t <= [[1|2]]
        rl_derivative(abs(t - 1), 1, end=3) == 1 where 0 < t [[<|<=]] 1
        rl_derivative(log(t - a), 1) == 1/(t - a) where t > 1, a <= [[0|1/2]]
        caputo_derivative(t^p, 3/2) == gamma(p + 1)/gamma(p - 1/2)*t^(p - 3/2) where t > 0, p [[>|>=]] 1
        caputo_derivative(exp(t), a) == rl_derivative(exp(t) - [[1|0]], a) where 0 < a < [[1|2]], t > 0
        rl_integral(exp(b*t), a, start=-oo) == exp(b*t)/abs(b)^a where a > 0, b [[>|!=]] 0, t real
        stieltjes(1, truncated_power(t - 1, p)) == sign(p)*(t - 1)^p where t > 1, p [[>|>=]] 0
    """,
    "power_integrals": """
        Integral(u^p*(1 - u)^q, (u, 0, 1)) == beta(p + 1, q + 1) where p > [[-1|-2]], q > [[-1|-2]]
        Integral(u^p/(1 + u), (u, 0, oo)) == gamma(p + 1)*gamma(-p) where -1 < p < [[0|1]]
        Integral(u^p*exp(-a*u), (u, 0, oo)) == gamma(p + 1)/a^(p + 1) where p > [[-1|-2]], a [[>|>=]] 0
        Integral(u^p*exp(-u)*log(u), (u, 0, oo)) == gamma(p + 1)*digamma(p + [[1|2]]) where p > [[-1|-2]]
        Integral((1 - u)^2*max(0, u - a), (u, 0, 1)) == (1 - a)^4/12 where [[0|-1]] <= a <= [[1|2]]
        Integral(u^2*max(0, a - u), (u, 0, 1)) == a^4/12 where [[0|-1]] <= a <= [[1|2]]
        Integral(truncated_power(a - u, 0)/sqrt(1 - u), (u, 0, 1)) == 2 - 2*sqrt(1-a) where [[0|-1]] < a < 1
        Integral(truncated_power(u - a, p - 1), (u, 0, 1)) == (1 - a)^p/p where p > 0, [[0|-1]] <= a < 1
        Integral(u^-(1/2)*(1 - u/2)^q, (u, 0, 1)) == [[2|1]]*hyper([-q, 1/2], [3/2], 1/2) where q < 0
        rl_integral(max(t - c, 0), a) == (t - c)^(a + 1)/gamma(a + 2) where a > 0, t > c, c >= [[0|-1]], t > 0
    """,
    "regularity": """
        Integral(floor(1/u)*u^p, (u, 0, 1)) >= 0 where p [[>|>=]] 0
        Integral(truncated_power(u - 1, p)/(2 + sin(u)), (u, 0, 2)) >= 0 where p [[>|>=]] -1
        rl_integral(t^p*(1 + t)^q, 1/2) == 0 where t == 0, p == [[0|-1/2]], q == 1
        Sum(binomial(2*k, k)*x^k, (k, 0, oo)) > 0 where 0 < x [[<|<=]] 1/4
        Sum(x^k/k, (k, 1, oo)) == x + Sum(x^k/k, (k, 2, oo)) where [[-1|-2]] < x < [[0|2]]
        stieltjes(1, t + [[abs|sign]](t - 1) - abs(t - 1)) == t where t > 0
    """,
    "solutions": """
        linear_solution(t + 1, 0, 1, 1) == exp([[t|t + 1]]) where t > 0
        linear_solution([[abs|sign]](t - 1), 0, 1, 1) > 0 where t > 0
        volterra_solution(t^p, 1, 0, 0) == t^p where t > 0, p == [[1|-1]]
    """,
    "sums": """
        Sum(1, (k, m, n)) == n - m + 1 where m, n integers, n >= m - [[1|2]]
        Sum(1/k^p, (k, 1, oo)) - Sum(1/k^p, (k, 2, oo)) == 1 where p [[>|>=]] 1
        Sum(1/(k - a), (k, 1, n + 1)) - Sum(1/(k - a), (k, 1, n)) == 1/(n + 1 - a) where n in N0, a [[<|<=]] 1
        Sum(x^abs(k), (k, -oo, oo)) == ([[1|2]] + x)/(1 - x) where 0 < x < 1
        Product(1 + 1/k, (k, 1, n)) == n + 1 where n integer, n >= [[0|-1]]
        Sum(Piecewise((1, k [[<=|<]] x), (0, True)), (k, 1, oo)) == floor(x) where x > 0
    """,
    "waves": """
        Integral(sin(m*u)*sin(n*u), (u, 0, pi)) == 0 where m, n integers, 0 < m [[<|<=]] n
        Integral(cos(u)^2, (u, 0, x)) == x/2 [[+|-]] sin(2*x)/4 where x > 0
    """,
}


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row.strip(), id=f"{name}-{i}")
        for name, rows in ROWS.items()
        for i, row in enumerate(rows.strip().splitlines())
    ],
)
def test_a_rule_holds_only_under_its_hypotheses(separates, row):
    separates(row)


def test_a_sum_under_a_derivative_is_not_cut_at_a_moving_floor(refuses):
    """At t = 1 the derivative from below is 2, not 4."""
    relation = "rl_derivative(Sum(Max(t^2, k), (k, 0, n)), 1) == 2*t*(floor(t^2) + 1)"
    refuses(relation, "n integer, n >= 4, 1/2 < t < 3/2")
