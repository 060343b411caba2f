"""Classical results on arbitrary functions, and three rules that look right and are false.

    tl-exact verify examples/arbitrary_functions.py

A condition such as "f convex" makes f stand for every convex function.
"""

from tl_exact import Claim

INTEGRAL = "a > 0, t > 0"
DERIVATIVE = "0 < a < 1, t > 0"

results = [
    Claim(
        "semigroup",
        "rl_integral(rl_integral(f(t), a), b) == rl_integral(f(t), a + b)",
        where=["f continuous", "b > 0", INTEGRAL],
        text="The orders of integrals add.",
    ),
    Claim(
        "left-inverse",
        "rl_derivative(rl_integral(f(t), a), a) == f(t)",
        where=["f continuous", DERIVATIVE],
        text="The derivative undoes the integral of the same order.",
    ),
    Claim(
        "fundamental-theorem",
        "rl_integral(caputo_derivative(f(t), a), a) == f(t) - f(0)",
        where=["f smooth", DERIVATIVE],
        text="The integral undoes Caputo's derivative, up to the starting value.",
    ),
    Claim(
        "caputo-and-riemann-liouville",
        "rl_derivative(f(t), a) == caputo_derivative(f(t), a)",
        where=["f smooth", "f(0) == 0", DERIVATIVE],
        text="The two derivatives agree on a function that starts at zero.",
    ),
    Claim(
        "leibniz",
        "rl_integral(t*f(t), a) == t*rl_integral(f(t), a) - a*rl_integral(f(t), a + 1)",
        where=["f continuous", INTEGRAL],
        text="Leibniz's rule when one factor is t: the series has two terms.",
    ),
    Claim(
        "hermite-hadamard",
        "f((a + b)/2) <= gamma(p + 1)/(2*(b - a)^p)"
        " * (at(rl_integral(f(t), p, start=a), b) + at(rl_integral(f(t), p, end=b), a)) <= (f(a) + f(b))/2",
        where=["f convex", "0 <= a < b", "p > 0"],
        text="The fractional Hermite-Hadamard inequality.",
    ),
    Claim(
        "chebyshev",
        "rl_integral(f(t), a)*rl_integral(g(t), a) <= t^a/gamma(a + 1) * rl_integral(f(t)*g(t), a)",
        where=["f, g increasing", INTEGRAL],
        text="The fractional Chebyshev inequality.",
    ),
    Claim(
        "alikhanov",
        "caputo_derivative(f(t)^2, a) <= 2*f(t)*caputo_derivative(f(t), a)",
        where=["f smooth", DERIVATIVE],
        text="Alikhanov's inequality, which takes the place of the chain rule in energy estimates.",
    ),
    Claim(
        "cauchy-schwarz",
        "rl_integral(f(t), a)^2 <= t^a/gamma(a + 1) * rl_integral(f(t)^2, a)",
        where=["f continuous", INTEGRAL],
        text="The Cauchy-Schwarz inequality for the fractional integral.",
    ),
    Claim(
        "monotone",
        "caputo_derivative(f(t), a) >= (f(t) - f(0))/(t^a*gamma(1 - a))",
        where=["f smooth and increasing", DERIVATIVE],
        text="A lower bound on Caputo's derivative of an increasing function.",
    ),
    Claim(
        "favard",
        "Integral(f(u)^2, (u, 0, 1)) <= 4/3 * Integral(f(u), (u, 0, 1))^2",
        where="f concave and positive",
        text="Favard's reverse of the Cauchy-Schwarz inequality.",
    ),
    Claim(
        "takagi-majorant",
        "Abs(weighted_takagi(H, c(m, k))) <= L*takagi(H)",
        where=["c bounded by L", "0 < H < 1", "0 <= t <= 1"],
        text="A series with bounded coefficients lies below a multiple of the Takagi-Landsberg function.",
    ),
]

naive_rules = [
    Claim(
        "naive.leibniz",
        "caputo_derivative(f(t)*g(t), a)"
        " == f(t)*caputo_derivative(g(t), a) + g(t)*caputo_derivative(f(t), a)",
        where=["f, g smooth", DERIVATIVE],
        text="The product rule of ordinary calculus.",
        expect="refuted",
    ),
    Claim(
        "naive.chain",
        "caputo_derivative(f(g(t)), a) == at(diff(f(t), t), g(t)) * caputo_derivative(g(t), a)",
        where=["f, g smooth", DERIVATIVE],
        text="The chain rule of ordinary calculus.",
        expect="refuted",
    ),
    Claim(
        "naive.semigroup",
        "caputo_derivative(caputo_derivative(f(t), a), a) == caputo_derivative(f(t), 2*a)",
        where=["f smooth", DERIVATIVE],
        text="The orders of derivatives do not add.",
        expect="refuted",
    ),
]
