"""Statements of each kind that the prover takes on, with the conditions under which most are true.

The holes are those of formulas.py. The variables m and n are whole, and the others are real.
"""

ALGEBRA = """
    x^2 + y^2 >= 2*x*y where x > -9 & y < 9; x^2 + y^2 + z^2 >= x*y + y*z + z*x where x > 0 & y > 0 & z < 1
    x^3 + y^3 >= x*y*(x + y) where x >= 0 & y >= 0; x^4 - 4*x + 3 >= 0 where x > -5
    x/(1 + x) < 1 where x > -1; x/y + y/x >= 2 where x > 0 & y > 0; 1/x > 1/y where 0 < x < y
    sqrt(x*y) <= (x + y)/2 where x >= 0 & y >= 0; sqrt(x + y) <= sqrt(x) + sqrt(y) where x >= 0 & y >= 0
    (x - {R})^2*(x + {Q}) >= 0 where x >= -{Q}; x*(1 - x) <= 1/4 where 0 <= x <= 1; n^2 >= n where n >= -5
    n*(n - 1)*(n - 2) >= 0 where n >= 0; (2*n - 1)^2 >= 1 where n >= -3
    Abs(x - y) >= Abs(x) - Abs(y) where x > 0 & y < 2; x^(1/3) <= (x + 2)/3 where x >= 0
    Max(x, y)*Min(x, y) == x*y where x > -1 & y < 1; (x^2 - y^2)/(x - y) == x + y where x > y & y > 0
    floor(2*x) == floor(x) + floor(x + 1/2) where -2 < x < 2; floor(n/2) + ceiling(n/2) == n where n >= 0
    floor(x) + floor(y) <= floor(x + y) where x > 0 & y > 0; sqrt(x^2 + 2*x + 1) == x + 1 where x >= -1
    1/(sqrt(x + 1) + sqrt(x)) == sqrt(x + 1) - sqrt(x) where x >= 0
    x^a*y^a == (x*y)^a where x > 0 & y > 0 & a > 0
"""
BOUNDED_INTEGERS = """
    Sum(k^{N}, (k, 1, n)) <= n^({N} + 1) where 1 <= n <= 4; 2^n >= n^2 where 4 <= n <= 9
    factorial(n) <= 2^n where 0 <= n <= 3
    Sum(x^k, (k, 0, n))*(1 - x) == 1 - x^(n + 1) where 0 <= n <= 3 & x > 0
    binomial(n, m) == binomial(n, n - m) where 0 <= n <= 4 & 0 <= m <= n
    n^2 != 2*m^2 where 1 <= n <= 5 & 0 <= m < 4
    Sum(at(schauder(n, k), x), (k, 0, 2^n - 1)) <= 2^(-n/2 - 1) where 0 <= n <= 2 & 0 <= x <= 1
    1/(n - {N} - 1/2) != 0 where -2 < n < 6; Product(k, (k, 1, n)) == factorial(n) where 0 <= n < 5
    x^n <= 1 where 0 <= n <= 3 & -1 <= x <= 1; n*x < 3 where 0 <= n < 7/2 & 0 < x < 1
"""
MONOTONE = """
    exp(x) >= 1 + x where x > -3; exp(x) > 1 + x + x^2/2 where x > 0; log(1 + x) <= x where x > -1
    log(1 + x) >= x/(1 + x) where x > -1; sin(x) < x where x > 0; sin(x) >= x - x^3/6 where x >= 0
    tan(x) > x where 0 < x < 3/2; atan(x) <= x where x >= 0; cos(x) >= 1 - x^2/2 where x > -2
    sin(x) >= 2*x/pi where 0 <= x <= 3/2; x^a <= 1 + a*(x - 1) where x > 0 & 0 < a < 1
    (1 + x)^a >= 1 + a*x where x > -1 & a >= 1; (x + y)^a <= x^a + y^a where x > 0 & y > 0 & 0 < a <= 1
    x^a <= y^a where 0 <= x <= y & a > 0; x^a <= x^b where 0 < x <= 1 & a >= b & b > 0
    x*log(x) >= x - 1 where x > 0; (x + 1)^a - 2*x^a + (x - 1)^a < 0 where x >= 1 & 0 < a < 1
    tanh(x) <= x where x >= 0; x*exp(-x) <= 1/E where x > 0; cosh(x) <= exp(x^2/2) where -1 <= x <= 1
    erf(x) <= 2*x/sqrt(pi) where x >= 0; gamma(x) <= 1 where 1 <= x <= 2
    exp((x + y)/2) <= (exp(x) + exp(y))/2 where x > 0 & y < 1; log(x) < log(y) where 0 < x < y
    1/x <= 1/{Q} where x >= {Q}; x - floor(x) + x^2 >= 0 where x > 0; atan(1/x) > 0 where x > 0
    x - 1/(x - {Q}) >= 1/{Q} where 0 <= x < {Q}; atan(tan(x)) >= x - 1e-3 where 0 <= x <= 3/2
    Abs(x - {Q}) + x >= {Q} where x >= 0; asin(x) >= x where 0 <= x <= 1; (1 + 1/x)^x < E where x > 0
    sqrt(x) >= log(x) where x > 0; exp(-x) <= 1/(1 + x) where x > -1; gamma(x + 1) >= x*gamma(x) where x > 0
    fgn_covariance(a, x) < 0 where x >= 1 & 0 < a < 1/2; sin(x)*Heaviside(x - 1) <= x where x >= 0
    digamma(x) < log(x) - 1/(2*x) where x > 0; polygamma(1, x) > 1/x + 1/(2*x^2) where x > 0
    polygamma(1, x) < 1/x + 1/x^2 where x > 0; factorial(n) >= sqrt(2*pi*n)*(n/E)^n where n >= 1
    digamma(2*x) == (digamma(x) + digamma(x + 1/2))/2 + log(2) where x > 0
    x*exp(-a*x) <= 1/(E*a) where x > 0 & a > 0; x^a*log(1/x) <= 1/(E*a) where x > 0 & a > 0
"""
FINITE_SUMS = """
    Sum(k^2, (k, 1, n)) == n*(n + 1)*(2*n + 1)/6 where n >= 0
    Sum(2*k - 1, (k, m + 1, n)) == n^2 - m^2 where 0 <= m <= n
    Sum(1/((k + {Q})*(k + {Q} + 1)), (k, 0, n)) == 1/{Q} - 1/(n + {Q} + 1) where n >= 0
    Sum(1/((k - {N} - 1/2)*(k - {N} + 1/2)), (k, 0, n)) == 1/(-{N} - 1/2) - 1/(n - {N} + 1/2) where n >= 0
    Sum(x^k, (k, 0, n)) == (1 - x^(n + 1))/(1 - x) where n >= 0 & x < 1
    Sum(k*2^k, (k, 1, n)) == (n - 1)*2^(n + 1) + 2 where n >= 0
    Sum(k*factorial(k), (k, 1, n)) == factorial(n + 1) - 1 where n >= 0
    Sum(binomial(n, k), (k, 0, n)) == 2^n where n >= 0
    Sum((-1)^k*binomial(n, k), (k, 0, n)) == 0 where n >= 1
    Sum(k*binomial(n, k), (k, 0, n)) == n*2^(n - 1) where n >= 0
    Sum(binomial(n, k)^2, (k, 0, n)) == binomial(2*n, n) where n >= 0
    Sum((-1)^k*k*binomial(n, k), (k, 0, n)) == 0 where n >= 2
    Sum(binomial(n, k)*x^k*y^(n - k), (k, 0, n)) == (x + y)^n where n >= 0 & x > -2 & y < 2
    Sum((-1)^k*binomial(x, k), (k, 0, n)) == (-1)^n*binomial(x - 1, n) where n >= 0 & x > 0
    Sum(binomial(k, m), (k, 0, n)) == binomial(n + 1, m + 1) where n >= 0 & m >= 0
    Sum(binomial(n, k)/(k + 1), (k, 0, n)) == (2^(n + 1) - 1)/(n + 1) where n >= 0
    Sum(at({T}, k + 1) - at({T}, k), (k, 1, n)) == at({T}, n + 1) - at({T}, 1) where n >= 0
    Sum(at({T}, k), (k, 1, n)) == Sum(at({T}, k + 1), (k, 0, n - 1)) where n >= 0
    Sum(at({T}, k), (k, 0, n)) == Sum(at({T}, n - k), (k, 0, n)) where n >= 0
    Sum(at({T}, k), (k, 0, n)) == Sum(at({T}, k), (k, 0, m)) + Sum(at({T}, k), (k, m + 1, n))
        where 0 <= m <= n
    Sum(at({T}, k), (k, 1, 2*n)) == Sum(at({T}, 2*k) + at({T}, 2*k - 1), (k, 1, n)) where n >= 0
    Sum(log(1 + 1/k), (k, 1, n)) == log(n + 1) where n >= 0; Sum(1/k^2, (k, 1, n)) <= 2 - 1/n where n >= 1
    Sum(1/sqrt(k), (k, 1, n)) <= 2*sqrt(n) where n >= 0; Sum(1/k, (k, 1, n)) >= log(n + 1) where n >= 0
    2^n >= n + 1 where n >= 0; factorial(n) >= 2^(n - 1) where n >= 1
    (1 + x)^n >= 1 + n*x where n >= 0 & x >= -1; Sum(sin(k*x), (k, 1, n)) <= n where n >= 0 & x > 0
    Sum(Sum(1, (j, 1, k)), (k, 1, n)) == n*(n + 1)/2 where n >= 0
    Product(1 + 1/k, (k, 1, n)) == n + 1 where n >= 0
    Product(x + k, (k, 0, n - 1)) == rf(x, n) where n >= 0 & x > 0
    Sum(Heaviside(k - {N} - 1/2), (k, 1, n)) == n - {N} where n >= {N}
    Sum(Abs(k), (k, -n, n)) == n*(n + 1) where n >= 0
    Sum(at(schauder(n, k), x), (k, 0, 2^n - 1)) <= 2^(-n/2 - 1) where 0 <= n & n < 9 & 0 <= x <= 1
    Sum(truncated_power(x - k, 1) - truncated_power(x - k - 1, 1), (k, 0, n - 1)) == x
        where n >= 1 & 0 <= x <= n
    Sum((-1)^k, (k, 0, n)) == (1 + (-1)^n)/2 where n >= -1; Sum(1/rf(k, 3), (k, 1, n)) < 1/4 where n >= 0
"""
SERIES = """
    Sum(x^k, (k, {N}, oo)) == x^{N}/(1 - x) where -1 < x < 1
    Sum(k*x^k, (k, 1, oo)) == x/(1 - x)^2 where 0 < x < 1
    Sum(2^(-a*k), (k, n, oo)) == 2^(-a*n)/(1 - 2^(-a)) where a > 0 & n >= 0
    Sum(1/(k*(k + 1)), (k, n, oo)) == 1/n where n >= 1; Abs(Sum(sin(k*x)/2^k, (k, 1, oo))) <= 1 where x > 0
    Sum(x^k/factorial(k), (k, 0, oo)) == exp(x) where x > -2
    Sum((-1)^k*x^(2*k + 1)/factorial(2*k + 1), (k, 0, oo)) == sin(x) where 0 < x < 3
    Sum(x^k/k, (k, 1, oo)) == -log(1 - x) where -1 <= x < 1
    Sum(binomial(a, k)*x^k, (k, 0, oo)) == (1 + x)^a where -1 < x < 1 & a > 0
    Sum((-1)^k*x^(2*k + 1)/(2*k + 1), (k, 0, oo)) == atan(x) where -1 <= x <= 1
    Sum(1/k^a, (k, 1, oo)) == zeta(a) where a > 1
    Sum(1/(2*k + 1)^a, (k, 0, oo)) == (1 - 2^(-a))*zeta(a) where a > 1
    Sum(1/(k^2 - x^2), (k, 1, oo)) == 1/(2*x^2) - pi*cot(pi*x)/(2*x) where 0 < x < 1
    Sum(1/((k + x)*(k + y)), (k, 0, oo)) == (digamma(y) - digamma(x))/(y - x) where 0 < x < y
    Sum((-1)^k/(k + x), (k, 0, oo)) == (digamma((x + 1)/2) - digamma(x/2))/2 where x > 0
    Sum(k/(k + x)^3, (k, n, oo)) == polygamma(1, n + x) + x*polygamma(2, n + x)/2 where x > 0 & n >= 0
    Product(1 - x^2/k^2, (k, 1, oo)) == sin(pi*x)/(pi*x) where 0 < x < 1
    Sum(1/(k + x) - 1/(k + x + 1), (k, 0, oo)) == 1/x where x > 0
    Sum(k/(k + 1) - (k + 1)/(k + 2), (k, n, oo)) == -1/(n + 1) where n >= 0
    Sum(x^k/gamma(a*k + b), (k, 0, oo)) == mittag_leffler(a, b, x) where 1/2 <= a < 2 & b > 0 & -1 < x < 1
    at(takagi(a), x/2) == x/2 + 2^(-a)*at(takagi(a), x) where 1/2 <= a <= 1 & 0 <= x <= 1
    at(takagi(a), x) == at(takagi(a), 1 - x) where 1/2 <= a <= 1 & 0 <= x <= 1
    at(takagi(1), x) <= 2/3 where 0 <= x <= 1
    Integral({Q}*takagi(2) + x*t, (t, 0, 1)) == {Q}/3 + x/2 where x > 0
    at(takagi(a), x) <= 1/(2*(1 - 2^(-a))) where 1/2 <= a <= 1 & 0 <= x <= 1
    Limit(x^u, u, oo) == 0 where 0 < x < 1; Limit((1 + x/u)^u, u, oo) == exp(x) where x > 0
    Limit(sin(x*u)/u, u, 0) == x where x > 0; Limit(u^a*log(u), u, 0) == 0 where a > 0
"""
SPECIAL_FUNCTIONS = """
    sin(x + y) == sin(x)*cos(y) + cos(x)*sin(y) where x > 0 & y < 1
    cos(3*x) == 4*cos(x)^3 - 3*cos(x) where x > 0; 1 + tan(x)^2 == 1/cos(x)^2 where -1 < x < 1
    sin(x/2) == sqrt((1 - cos(x))/2) where 0 <= x <= 6; cos(asin(x)) == sqrt(1 - x^2) where -1 <= x <= 1
    asin(x) + acos(x) == pi/2 where -1 <= x <= 1; atan(x) + atan(1/x) == pi/2 where x > 0
    atan(x) + atan(y) == atan((x + y)/(1 - x*y)) where 0 < x < 1 & 0 < y < 1
    asinh(x) == log(x + sqrt(x^2 + 1)) where x > -2; acos(cos(x)) == x where 0 <= x <= 3
    sin(x + n*pi) == (-1)^n*sin(x) where x > 0 & n >= 0; 2*atan(x) == asin(2*x/(1 + x^2)) where -1 <= x <= 1
    tanh(x) == (exp(2*x) - 1)/(exp(2*x) + 1) where x > 0
    gamma(x)*gamma(1 - x) == pi/sin(pi*x) where 0 < x < 1
    digamma(1 - x) - digamma(x) == pi*cot(pi*x) where 0 < x < 1
    binomial(n, m) + binomial(n, m + 1) == binomial(n + 1, m + 1) where n >= 0 & m >= 0
    gamma(x)*gamma(x + 1/2) == 2^(1 - 2*x)*sqrt(pi)*gamma(2*x) where x > 0
    gamma(n + 1/2) == factorial(2*n)*sqrt(pi)/(4^n*factorial(n)) where n >= 0
    digamma(x + 1) == digamma(x) + 1/x where x > 0; rf(x, n) == gamma(x + n)/gamma(x) where x > 0 & n >= 0
    binomial(-x, n) == (-1)^n*binomial(x + n - 1, n) where x > 0 & n >= 0
    lowergamma(a, x) + uppergamma(a, x) == gamma(a) where a > 0 & x > 0
    beta(a + 1, b) == beta(a, b)*a/(a + b) where a > 0 & b > 0
    mittag_leffler(1, 2, x) == (exp(x) - 1)/x where x > 0
    mittag_leffler(2, 1, -x^2) == cos(x) where 0 < x < 3
    mittag_leffler(2, 1, x) == cosh(sqrt(x)) where 0 <= x < 3
    mittag_leffler(1/2, 1, x) == exp(x^2)*erfc(-x) where -2 < x < 2
    mittag_leffler(a, b, x) == 1/gamma(b) + x*mittag_leffler(a, a + b, x)
        where 1/2 <= a < 2 & b > 0 & -1 < x < 1
    besselj(1/2, x) == sqrt(2/(pi*x))*sin(x) where x > 0
    besselj(a - 1, x) + besselj(a + 1, x) == 2*a/x*besselj(a, x) where x > 0 & a > 0
    hyper([1, 1], [2], -x) == log(1 + x)/x where 0 < x < 1
    hyper([a], [b], x) == exp(x)*hyper([b - a], [b], -x) where a > 0 & b > 0 & x > 0
    hyper([a, b], [b], x) == (1 - x)^(-a) where a > 0 & b > 0 & -1 < x < 1
    erf(x) == 2*x/sqrt(pi)*hyper([1/2], [3/2], -x^2) where x > 0
    hyper([-n, b], [a], 1) == rf(a - b, n)/rf(a, n) where n >= 0 & a > 0 & b > 0
    prabhakar(1, b, a, x) == hyper([a], [b], x)/gamma(b) where a > 0 & b > 0 & 0 < x < 2
    besselj(1, x) == x/2*hyper([], [2], -x^2/4) where x > 0
    hyper([1, b], [a], 1) == (a - 1)/(a - b - 1) where b > 0 & a > b + 1
    x*hyper([1/2, 1/2], [3/2], x^2) == asin(x) where 0 < x < 1
    exp(x)*hyper([1], [2], -x) == hyper([1], [2], x) where x > 0
    besseli(1/2, x^2) == sqrt(2/pi)*sinh(x^2)/x where 0 < x < 3
"""
INTEGRALS = """
    Integral(u*exp(u), (u, 0, x)) == (x - 1)*exp(x) + 1 where x > 0
    Integral(1/(1 + u^2), (u, 0, x)) == atan(x) where x > 0; Integral(1/u, (u, 1, x)) == log(x) where x > 0
    Integral(1/u^2, (u, 1, x)) == 1 - 1/x where x > 0
    Integral(1/cos(u)^2, (u, 0, x)) == tan(x) where 0 < x < 3/2
    Integral(log(u), (u, 0, x)) == x*log(x) - x where x > 0
    Integral(1/(2 + cos(u)), (u, 0, x)) == 2/sqrt(3)*atan(tan(x/2)/sqrt(3)) where 0 < x < 3
    Integral(u^a, (u, 0, x)) == x^(a + 1)/(a + 1) where a > -1 & x > 0
    Integral(sqrt(1 - cos(u)^2), (u, 0, x)) == 1 - cos(x) where 0 <= x <= 3
    Integral(u^(a - 1)*(1 - u)^(b - 1), (u, 0, 1)) == beta(a, b) where a > 0 & b > 0
    Integral(sin(n*u)^2, (u, 0, pi)) == pi/2 where n >= 1; Integral(exp(-a*u), (u, 0, oo)) == 1/a where a > 0
    Integral(u^(a - 1)*exp(-u), (u, 0, oo)) == gamma(a) where a > 0
    Integral(u^(a - 1)*exp(-u)*log(u), (u, 0, oo)) == gamma(a)*digamma(a) where a > 0
    Integral(u^(a - 1)*exp(-x*u)*cos(y*u), (u, 0, oo)) == gamma(a)*cos(a*atan(y/x))/(x^2 + y^2)^(a/2)
        where a > 0 & x > 0 & y > 0
    Integral(exp(-x*u)*sin(y*u)/u, (u, 0, oo)) == atan(y/x) where x > 0 & y > -1
    Integral(u^(-a), (u, 1, oo)) == 1/(a - 1) where a > 1
    laplace_transform(u^a, u, x) == gamma(a + 1)/x^(a + 1) where a > -1 & x > 0
    Integral(exp(-u^2), (u, 0, x)) <= x where x >= 0; Integral(({U})^2, (u, 0, x)) >= 0 where x >= 0
    Integral({U}, (u, 0, x)) + Integral({U}, (u, x, 1)) == Integral({U}, (u, 0, 1)) where 0 < x < 1
    Integral({U}, (u, 0, x)) == x*Integral(Subs({U}, u, x*v), (v, 0, 1)) where x > 0
    Derivative(Integral({U}, (u, 0, x)), x) == Subs({U}, u, x) where x > 0
    Integral(Derivative({U}, u), (u, 1, x)) == Subs({U}, u, x) - Subs({U}, u, 1) where x > 1
    Integral(truncated_power(u - x, a)*truncated_power(y - u, b), (u, 0, 1))
        == beta(a + 1, b + 1)*truncated_power(y - x, a + b + 1)
        where 0 <= x <= 1 & 0 <= y <= 1 & a > 0 & b > 0
    rl_integral(truncated_power(t - x, b), a) == gamma(b + 1)/gamma(a + b + 1)*truncated_power(t - x, a + b)
        where x >= 0 & t > 0 & a > 0 & b > -1
    rl_derivative(truncated_power(t - x, 1), a) == truncated_power(t - x, 1 - a)/gamma(2 - a)
        where x >= 0 & t > 0 & 0 < a < 1
    rl_integral(exp(x*t), a) == t^a*mittag_leffler(1, 1 + a, x*t) where a > 0 & 0 < t < 2 & -1 < x < 1
    rl_integral(sin(t), a) == t^(a + 1)*mittag_leffler(2, a + 2, -t^2) where a > 0 & 0 < t < 3
    caputo_derivative(mittag_leffler(a, 1, t^a), a) == mittag_leffler(a, 1, t^a)
        where 1/2 <= a <= 1 & 0 < t < 2
    caputo_derivative(exp(t), a) == t^(1 - a)*mittag_leffler(1, 2 - a, t) where 0 < a <= 1 & 0 < t < 2
    rl_derivative(t^(a - 1), a) == 0 where 0 < a < 1 & t > 0
    caputo_derivative(t, a) == 0 where 1 < a < 2 & t > 0
    rl_integral(exp(x*t), a, start=-oo) == x^(-a)*exp(x*t) where x > 0 & a > 0 & 0 < t < 1
    rl_integral((x - t)^b, a, end=x) == gamma(b + 1)/gamma(a + b + 1)*(x - t)^(a + b)
        where a > 0 & b > -1 & 0 < t < x
    rl_integral(y^b, a, var=y) == gamma(b + 1)/gamma(a + b + 1)*y^(a + b) where a > 0 & b > -1 & y > 0
    hadamard_integral(log(t)^b, a) == gamma(b + 1)/gamma(a + b + 1)*log(t)^(a + b)
        where a > 0 & b >= 0 & t > 1
    stieltjes({T}, {T}) == (({T})^2 - at({T}, 0)^2)/2 where t > 0
    rl_integral(({T})^2, a) >= 0 where a > 0 & t > 0
"""
ANY_FUNCTION = """
    Abs(Sum(f(k)/2^k, (k, 1, n))) < 1 where f bounded by 1 & n >= 0
    Sum(f(k)*x^k, (k, 0, oo)) <= 1/(1 - x) where f bounded by 1 & 0 <= x < 1
    Sum(f(k)*g(k), (k, 1, n)) <= n where f bounded by 1 & g bounded by 1 & n >= 0
    f((x + y)/2) <= (f(x) + f(y))/2 where f convex & 0 <= x < y; f(x) <= f(y) where f increasing & 0 <= x <= y
    Integral(f(u), (u, 0, x)) >= x*f(x/2) where f convex & x > 0
    Integral(f(u), (u, 0, x)) <= x*f(x) where f increasing & x > 0
    rl_integral(f(t), a) > 0 where f positive & a > 0 & t > 0
    rl_integral(f(t), 1) == Integral(f(u), (u, 0, t)) where f continuous & t > 0
    rl_integral(f(t) + {R}*g(t), a) == rl_integral(f(t), a) + {R}*rl_integral(g(t), a)
        where f continuous & g continuous & a > 0 & t > 0
    rl_derivative(f(t), a) == caputo_derivative(f(t), a) + f(0)*t^(-a)/gamma(1 - a)
        where f smooth & 0 < a < 1 & t > 0
    caputo_derivative(f(t), a) >= 0 where f smooth & f increasing & 0 < a < 1 & t > 0
    f(x)^2 + g(x)^2 >= 2*f(x)*g(x) where f continuous & g continuous & x > 0
    Sum(f(k + 1) - f(k), (k, 0, n)) == f(n + 1) - f(0) where f continuous & n >= 0
    f(x + y) <= f(x) + f(y) where f concave & f(0) == 0 & x >= 0 & y >= 0
    Derivative(f(t)*g(t), t) == f(t)*Derivative(g(t), t) + g(t)*Derivative(f(t), t)
        where f smooth & g smooth & t > 0
    f(x)/f(x) == 1 where f positive & x > 0; Sum(f(k), (k, 1, n)) <= n*f(1) where f decreasing & n >= 0
    Integral(Derivative(f(u), u), (u, 0, x)) == f(x) - f(0) where f smooth & x > 0
    f({X}) == f({L}) where f continuous & x > 0
"""

KINDS = {
    "algebra": ALGEBRA,
    "bounded-integers": BOUNDED_INTEGERS,
    "monotone": MONOTONE,
    "finite-sums": FINITE_SUMS,
    "series": SERIES,
    "special-functions": SPECIAL_FUNCTIONS,
    "integrals": INTEGRALS,
    "any-function": ANY_FUNCTION,
}

# What a function of each class satisfies, at any x < y.
CLASSES = {
    "convex": "F(x) + F(y) >= 2*F((x + y)/2)",
    "concave": "F(x) + F(y) <= 2*F((x + y)/2)",
    "increasing": "F(x) <= F(y)",
    "decreasing": "F(x) >= F(y)",
    "positive": "Min(F(x), F(y)) > 0",
    "bounded by 1": "Max(Abs(F(x)), Abs(F(y))) <= 1",
}
# Functions of t, each with the classes that it belongs to on the whole line.
MEMBERS = {
    "1": "smooth, convex, concave, positive, increasing, decreasing, bounded by 1",
    "t": "smooth, convex, concave, increasing",
    "-2*t - 1": "smooth, convex, concave, decreasing",
    "t^2 - t": "smooth, convex",
    "t - t^2": "smooth, concave",
    "t^3 + t - 2": "smooth, increasing",
    "exp(-t)": "smooth, convex, decreasing, positive",
    "1 - exp(-t)": "smooth, concave, increasing",
    "sin(3*t)": "smooth, bounded by 1",
    "-tanh(t)": "smooth, decreasing, bounded by 1",
    "Abs(t - 1/2) + 1/9": "convex, positive",
    "Min(t, t/4 + 1/4)": "concave, increasing",
}
