"""Twenty textbook identities of fractional calculus, as a file of claims.

    tl-exact verify examples/textbook_identities.py

Each statement and condition is typed as it would be for ``tl-exact check STATEMENT --where CONDITION``.
"""

from tl_exact import Claim

ORDER = "0 < a < 1"
TIME = "0 < t <= 1"

identities = [
    Claim(
        "euler",
        "rl_integral(t^mu, a) == Gamma(mu + 1)/Gamma(mu + a + 1) * t^(mu + a)",
        where=["0 < a < 3", "0 <= mu < 3", TIME],
        text="Euler's formula for the integral of a power.",
    ),
    Claim(
        "constant",
        "rl_derivative(1, a) == t^(-a)/Gamma(1 - a)",
        where=[ORDER, TIME],
        text="The Riemann-Liouville derivative of a constant is not zero.",
    ),
    Claim(
        "lacroix",
        "rl_derivative(t, 1/2) == 2*sqrt(t/pi)",
        where=TIME,
        text="Lacroix's half-derivative of t.",
    ),
    Claim(
        "right-sided",
        "rl_derivative((2 - t)^3, a, end=2) == 6*(2 - t)^(3 - a)/Gamma(4 - a)",
        where=[ORDER, TIME],
        text="The right derivative of a power of the distance to the end.",
    ),
    Claim(
        "caputo-polynomial",
        "caputo_derivative(t^2 + 3*t + 1, a) == 2*t^(2 - a)/Gamma(3 - a)",
        where=["1 < a < 2", TIME],
        text="The Caputo derivative annihilates the powers below its order.",
    ),
    Claim(
        "step",
        "rl_integral(Heaviside(t - c), a) == Max(t - c, 0)^a/Gamma(a + 1)",
        where=[ORDER, "0 < c < 1", TIME],
        text="The response to a delayed step.",
    ),
    Claim(
        "exp",
        "rl_integral(exp(lambda*t), a) == t^a * mittag_leffler(1, 1 + a, lambda*t)",
        where=[ORDER, "-2 <= lambda <= 2", TIME],
        text="The integral of an exponential is the Miller-Ross function.",
    ),
    Claim(
        "exp-half-derivative",
        "rl_derivative(exp(t), 1/2) == 1/sqrt(pi*t) + exp(t)*erf(sqrt(t))",
        where=TIME,
        text="The half-derivative of the exponential.",
    ),
    Claim(
        "incomplete-gamma",
        "rl_integral(exp(t), a) == exp(t)*lowergamma(a, t)/Gamma(a)",
        where=[ORDER, TIME],
        text="The incomplete gamma function as a fractional integral.",
    ),
    Claim(
        "log",
        "rl_integral(ln(t), 1/2) == 2*sqrt(t/pi)*(ln(4*t) - 2)",
        where=TIME,
        text="The half-integral of the logarithm.",
    ),
    Claim(
        "bessel",
        "rl_integral(cos(sqrt(t))/sqrt(t), 1/2) == sqrt(pi)*besselj(0, sqrt(t))",
        where=TIME,
        text="Poisson's integral for the Bessel function.",
    ),
    Claim(
        "arcsine",
        "rl_integral(1/(1 - t), 1/2) == 2*asin(sqrt(t))/sqrt(pi*(1 - t))",
        where="0 < t <= 3/4",
        text="The half-integral of the geometric series.",
    ),
    Claim(
        "cauchy",
        "rl_integral(exp(t), n) == exp(t) - Sum(t^k/factorial(k), (k, 0, n - 1))",
        where=["n integer", "1 <= n <= 5", TIME],
        text="Cauchy's formula for repeated integration gives the remainder of Taylor's series.",
    ),
    Claim(
        "semigroup",
        "rl_integral(rl_integral(t, a), b) == rl_integral(t, a + b)",
        where=[ORDER, "0 < b < 1", TIME],
        text="Orders of integration add.",
    ),
    Claim(
        "fundamental-theorem",
        "rl_integral(caputo_derivative(t^2 + 5, a), a) == t^2",
        where=[ORDER, TIME],
        text="Integrating the Caputo derivative gives f(t) − f(0).",
    ),
    Claim(
        "caputo-and-riemann-liouville",
        "rl_derivative(1 + t, a) == caputo_derivative(1 + t, a) + t^(-a)/Gamma(1 - a)",
        where=[ORDER, TIME],
        text="The two derivatives differ by that of the constant f(0).",
    ),
    Claim(
        "leibniz",
        "rl_integral(t*sin(t), a) == t*rl_integral(sin(t), a) - a*rl_integral(sin(t), a + 1)",
        where=[ORDER, TIME],
        text="Leibniz's rule for a product with t has two terms.",
    ),
    Claim(
        "marchaud",
        "rl_derivative(t^2, a) == t^(2 - a)/Gamma(1 - a)"
        " + a/Gamma(1 - a) * Integral((t^2 - s^2)/(t - s)^(1 + a), (s, 0, t))",
        where=[ORDER, TIME],
        text="Marchaud's form of the derivative.",
    ),
    Claim(
        "by-parts",
        "Integral(t*rl_integral(t^2, a), (t, 0, 1)) == Integral(t^2*rl_integral(t, a, end=1), (t, 0, 1))",
        where=ORDER,
        text="Fractional integration by parts: the left and right integrals are adjoint.",
    ),
    Claim(
        "relaxation",
        "volterra_solution(0, 1/2, -1, 1) == exp(t)*erfc(sqrt(t))",
        where="t > 0",
        text="Fractional relaxation of order 1/2: the solution of X = 1 − I^(1/2) X.",
    ),
]
