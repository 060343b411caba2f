"""Each tactic proves a true statement, and none of its false near misses."""

import pytest

pytestmark = pytest.mark.filterwarnings("ignore:.*variable:tl_exact.errors.TLExactWarning")

# By the tactic's file and a phrase that its proofs have.
ROWS = {
    ("antiderivative", "An antiderivative"): """
        Integral(1/(1 + u^2), (u, 1, x)) == atan(x) - [[pi/4|5*pi/4]] where x > 1
        Integral(1/(u^2 + a), (u, -1, 1)) == pi/2 where a == [[1|0]]
    """,
    ("branching", "signs of"): """
        abs(x + y) [[<=|<]] abs(x) + abs(y) where x real, y real
        max(x, y)*min(x, y) == [[x*y|abs(x*y)]] where x real, y real
    """,
    ("closed_sums", "closed form of each sum"): """
        Sum(1/k^2, (k, [[1|2]], oo)) == pi^2/6 where x > 0
        Sum(1/(k^2 - x^2), (k, 1, oo)) == 1/(2*x^2) - pi*cot(pi*x)/(2*x) where 0 < x [[<|<=]] 1
        Sum((-1)^k*([[1|k]] + 1)/(4*k + 2), (k, 0, oo)) == pi/4 where x > 0
        Sum((2*k + [[1|3]])^-s, (k, 0, oo)) == (1 - 2^-s)*zeta(s) where s > [[1|1/2]]
        Product(1 - x^2/k^2, (k, [[1|2]], oo)) == sin(pi*x)/(pi*x) where 0 < x < 1
        Sum(binomial(n, k)*x^k, (k, [[0|1]], n)) == (1 + x)^n where n in N0, x real
        Sum(1/k^2, (k, 1, n)) <= [[2|19/10]] - 1/n where n integer, n >= 1
        Sum(1/k, (k, 1, n)) <= [[1|9/10]] + log(n) where n integer, n >= 1
    """,
    ("contraction", "contraction"): """
        takagi(2) == [[2|1]]*t*(1 - t) where 0 <= t <= [[1|2]]
        takagi(1) <= [[2/3|0.66]] where 0 <= t <= 1
        Integral(takagi(H), (t, 0, [[1|1/2]])) == [[1|2]]/(4*(1 - 2^-H)) where H > [[0|-1]]
        Integral([[3|3*t]]*takagi(1) + [[t|takagi(1)^2]], (t, [[0|1/4]], 1)) == 2 where x > 0
        Integral(at(takagi(1), [[u|u^2]]), (u, 0, 1)) [[>=|>]] 1/2 where x > 0
    """,
    ("cutting", "Cut the sum"): """
        Sum(max(0, 1 - abs(x - k)), (k, 0, n)) == 1 where n in N0, [[0|-1]] <= x <= n + [[0|1]]
        Sum(max(0, x - k), (k, 0, oo)) == (floor(x) + 1)*(x - floor(x)/2) where x > [[0|-3]]
    """,
    ("divergence", "leading"): """
        Sum(k^-s, (k, 1, oo)) == [[oo|-oo]] where s <= [[1|2]]
        Sum(1/(k - a), (k, 1, oo)) == oo where a [[<|<=]] 1
        Limit(x^-p, x, 0) == oo where p [[>|>=]] 0
        Limit(1/x, x, 0, dir=[['+'|'+-']]) == oo
        Limit(x*(1 + sin(x)/x^[[1|0]]), x, oo) == oo
    """,
    ("enumeration", ""): """
        2^n >= n^2 where n integer, [[4|3]] <= n <= 9
        n^2 != 2*m^2 where m, n integers, [[1|0]] <= n <= 4, 0 <= m <= 3
        floor(2*x) == floor(x) + floor(x + [[1/2|1/3]]) where x real
    """,
    ("factoring", "Factor what"): """
        y*(exp(x) - 1 - x - x^2/2) [[>=|>]] 0 where x > 0, y >= [[0|-1]]
    """,
    ("gamma_identities", "formula"): """
        gamma(x)*gamma(1 - x) == pi/sin([[pi|2*pi]]*x) where 0 < x [[<|<=]] 1
        gamma(x)*gamma(x + 1/2) == 2^([[1|2]] - 2*x)*sqrt(pi)*gamma(2*x) where x [[>|>=]] 0
        digamma(1 - x) - digamma(x) == pi*[[cot|tan]](pi*x) where 0 < x [[<|<=]] 1
    """,
    ("gamma_identities", "Apply"): """
        binomial(n, k) + binomial(n, k + 1) == binomial(n + 1, k + [[1|2]]) where n in N0, k in N0
    """,
    ("power_integrals", ""): """
        rl_integral(sin(t), a, start=-oo) == sin(t [[-|+]] a*pi/2) where 0 < a [[<|<=]] 1, t real
        Integral(sin(a*u)/u, (u, 0, oo)) == pi/2 where a [[>|>=]] 0
        Integral([[sin|cos]](u)*exp(-a*u)/u, (u, 0, oo)) == atan(1/a) where a [[>|!=]] 0
        Integral(sin(u)*u^(a - 1), (u, 0, oo)) == gamma(a)*sin(pi*a/2) where [[-1|-2]] < a < 0
    """,
    ("gosper", "Gosper"): """
        Sum(k*factorial(k), (k, [[1|2]], n)) == factorial(n + 1) - 1 where n integer, n >= 2
        Sum(binomial(2*k, k)*binomial(2*n - 2*k, n - k), (k, [[0|1]], n)) == 4^n where n in N0
    """,
    ("induction", "Induct"): """
        Sum(1/sqrt(k), (k, 1, n)) <= [[2|19/10]]*sqrt(n) - 1 where n integer, n >= 1
        Sum(1/k, (k, 1, n)) <= (n + 1)/2 where n integer, n >= [[0|-2]]
    """,
    ("logarithms", "Take"): """
        x^a [[<|>]] y^a*2^a where 0 < x < [[2|3]]*y, a [[>|>=]] 0
        (1 + 1/x)^x < [[E|2.7]] where x > 0
    """,
    ("monotony", "function of"): """
        sin(x) [[<=|<]] x where x >= [[0|-1]]
        exp(x) >= 1 + x + x^2/2 where x >= [[0|-1]]
        log(1 + x) >= x*log(2) where 0 <= x <= [[1|2]]
        atan(x) + atan(1/x) == pi/2 where x [[>|!=]] 0
        x*exp(-a*x) [[<=|<]] 1/(E*a) where x > 0, a > 0
        erfc(x) <= exp(-x^2) where x >= [[0|-1]]
    """,
    ("polynomial", "z3"): """
        x^4 - 4*x + 3 [[>=|>]] 0 where x real
        x^2 + y^2 + z^2 >= [[1|1.01]]*(x*y + y*z + z*x) where x real, y real, z real
        x^(1/3) <= (x + [[2|1.99]])/3 where x > 0
        sin(x)*[[3|4]] + 4*cos(x) <= 5 where x real
    """,
    ("power_series", "Expand both"): """
        mittag_leffler(a, b, x) == x*mittag_leffler(a, a + b, x) + [[1|0]]/gamma(b) where a, b, x > 0
        mittag_leffler(2, 1, [[x^2|-x^2]]) == cosh(x) where x > 0
    """,
    ("series_products", "series"): """
        Sum(x^k/k, (k, 1, oo)) == -log(1 - x) where [[-1|-2]] < x < [[1|2]]
        hyper([1, 1], [2], -x) == log(1 + x)/x + [[0|x^9]] where 0 < x < 1
        Sum((-1)^k*x^(2*k + 1)/(2*k + 1), (k, 0, oo)) == atan(x) where 0 < x < [[1|2]]
        Sum(binomial(a, k)*x^k, (k, 0, oo)) == (1 + x)^a where 0 < x < [[1|2]], -1 < a < 0
        exp(x)*hyper([1], [2], -x) == hyper([1], [2], [[x|-x]]) where x > 0
    """,
    ("recurrence", "Follow"): """
        digamma(x) < log(x) - [[1/2|3/5]]/x where x > 0
        polygamma(1, x) > 1/x + [[1/2|3/5]]/x^2 + [[0|1e-9]] where x > 0
    """,
    ("shapes", "monotony or convexity"): """
        f((x + y)/2) [[<=|<]] (f(x) + f(y))/2 where f [[convex|concave]], x < y
        f(x) <= f(y) where f increasing, x [[<=|!=]] y
        f(x) <= (1 - x)*f(0) + x*f(1) where f convex, 0 <= x <= [[1|2]]
    """,
    ("termwise", "Compare the"): """
        Sum(1/(k^2 + 1), (k, 1, n)) < Sum(1/k^2, (k, 1, n)) where n integer, n >= [[1|0]]
        Sum(1/k, (k, 1, n)) == Sum(1/(n + [[1|2]] - k), (k, 1, n)) where n in N0
        Integral(f(u), (u, a, b)) >= 0 where f positive, a [[<=|!=]] b
        Integral(f(u), (u, 0, x)) > 0 where f [[positive|nonnegative]], x [[>|>=]] 0
        Integral(f(u), (u, 0, 2)) == [[2|1]]*Integral(f(2*v), (v, 0, 1)) where f continuous
        zeta(s) >= zeta(s + 1) where s > [[1|1/2]]
    """,
    ("trigonometry", "product formulas"): """
        sin(x + y) == sin(x)*cos(y) [[+|-]] cos(x)*sin(y) where x real, y real
        1 + tan(x)^2 == 1/cos(x)^2 where 0 < x [[<|<=]] pi/2
    """,
}


@pytest.mark.parametrize(
    ("row", "phrase"),
    [
        pytest.param(row.strip(), phrase, id=f"{name}-{i}")
        for (name, phrase), rows in ROWS.items()
        for i, row in enumerate(rows.strip().splitlines())
    ],
)
def test_a_tactic_proves_only_what_is_true(separates, row, phrase):
    separates(row, by=phrase)
