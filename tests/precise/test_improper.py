"""Integrals with infinite or singular ends, against their values in tables, computed by mpmath."""

import random
from contextlib import suppress

import pytest
from mpmath import mp, mpf

import tl_exact as tl
from tl_exact.precise.evaluator import ball_at
from tl_exact.precise.precision import working_precision

TO_INFINITY = {
    "1/(2^(2*x/3) + 1)": lambda: 1.5,
    "1/(1 + x^1.001)": lambda: mp.pi / mpf("1.001") / mp.sin(mp.pi / mpf("1.001")),
    "x^(pi - 4)/(1 + x)": lambda: mp.pi / mp.sinpi(mp.pi - 3),
    "log(x)^2/(1 + x^2)": lambda: mp.pi**3 / 8,
    "1/(x*(1 + log(x)^2))": lambda: mp.pi,
    "exp(-log(x)^2)": lambda: mp.sqrt(mp.pi) * mp.exp(0.25),
    "exp(-(x - 1000)^2)": lambda: mp.sqrt(mp.pi),
    "exp(-cosh(x))": lambda: mp.besselk(0, 1),
    "x^2*exp(-1e-30*x)": lambda: 2 * mpf(10) ** 90,
    "Min(1, 1/x^2)": lambda: 2,
    # Leading terms cancel.
    "(1 - exp(-x))/x^1.99": lambda: -mp.gamma(mpf("-0.99")),
    "((1 + x)^(1/4) - x^(1/4))^2": lambda: mp.gamma(1.25) ** 2 / mp.gamma(2.5) * mp.sqrt(2) - mpf(2) / 3,
    "exp(-x)*(1/(1 - exp(-x)) - 1/x)": lambda: +mp.euler,
    "(pi/2 - atan(x))^2": lambda: mp.pi * mp.log(2),
    "(digamma(1 + x) + EulerGamma)/x^(3/2)": lambda: mp.pi * mp.zeta(1.5),
    "gamma(x + 1)/gamma(x + 3)": lambda: mp.log(2),
    # Waves.
    "sin(x)^2/x^2": lambda: mp.pi / 2,
    "sin(x)*log(x)/x": lambda: -mp.pi * mp.euler / 2,
    "cos(x^3/3 + x)": lambda: mp.pi * mp.airyai(1),
    "sin(x + 1/x)/x": lambda: mp.pi * mp.besselj(0, 2),
    "sin(x)*exp(-x/1000000)": lambda: 1 / (1 + mpf(10) ** -12),
    "besselj(1/2, x)*besselj(3/2, x)": lambda: 0.5,
    "besselj(1/2, x)": lambda: 1,
    "pi/2 - Si(x)": lambda: 1,
    # Special functions.
    "x^2*besselk(1, x)": lambda: 2,
    "bessely(0, x)*exp(-x)": lambda: -mp.sqrt(2) * mp.asinh(1) / mp.pi,
    "besseli(0, x)*exp(-2*x)": lambda: 1 / mp.sqrt(3),
    "Ei(-x)": lambda: -1,
    "erfc(x)": lambda: 1 / mp.sqrt(mp.pi),
    "mittag_leffler(1/2, 1, -sqrt(x))*exp(-4*x)": lambda: mpf(1) / 6,
    "mittag_leffler(3/2, 1, x^(3/2))*exp(-4*x)": lambda: mpf(2) / 7,
    "mittag_leffler(1/2, 1/2, -sqrt(x))/sqrt(x)": lambda: 1,
    "prabhakar(1, 1, 3/2, -x)*exp(-3*x)": lambda: mp.sqrt(3) / 8,
    # Breakpoints without end.
    "floor(x)*exp(-x)": lambda: 1 / mp.expm1(1),
    "Abs(sin(x))*exp(-3*x)": lambda: mp.coth(3 * mp.pi / 2) / 10,
}


@pytest.mark.parametrize("integrand", TO_INFINITY)
def test_integrals_to_infinity(check, integrand):
    check(f"Integral({integrand}, (x, 0, oo))", 0, TO_INFINITY[integrand](), 20)


SINGULAR = {
    "Integral(1/(1 + x^2), (x, oo, -oo))": lambda: -mp.pi,
    "Integral(sin(1/x), (x, 0, 1))": lambda: mp.sin(1) - mp.ci(1),
    "Integral(log(-log(x)), (x, 0, 1))": lambda: -mp.euler,
    "Integral(log(x)^3*x^(-0.999), (x, 0, 1))": lambda: -6e12,
    "Integral(sin(x)^(-0.9)*cos(x)^(-0.8), (x, 0, pi/2))": lambda: mp.beta(mpf("0.05"), mpf("0.1")) / 2,
    "Integral(log(1 - cos(x)), (x, 0, 4*pi))": lambda: -4 * mp.pi * mp.log(2),
    "Integral(Abs(1 - cos(sqrt(2)*x)), (x, 0, 7))": lambda: 7 - mp.sin(7 * mp.sqrt(2)) / mp.sqrt(2),
    "Integral(Abs(log(x)), (x, 0, 2))": lambda: 2 * mp.log(2),
    "Integral(Min(sqrt(x), x^2), (x, 0, 4))": lambda: 5,
    "Integral(Ei(-x), (x, 1, 2))": lambda: mp.quad(lambda x: -mp.e1(x), [1, 2]),
    "Integral(loggamma(x), (x, 0, 1))": lambda: mp.log(2 * mp.pi) / 2,
    "Integral(hyper([1/2, 1/3], [1/2], x), (x, 0, 1))": lambda: 1.5,
    "at(hadamard_integral(t^(1/3), 1/4, start=0), 8)": lambda: 2 * mp.root(3, 4),
    "at(hadamard_integral(t^(-2), 1/2, end=oo), 3)": lambda: 1 / (9 * mp.sqrt(2)),
}


@pytest.mark.parametrize("text", SINGULAR)
def test_singular_ends_and_multiple_roots(check, text):
    check(text, 0, SINGULAR[text](), 20)


@pytest.mark.parametrize("by_definition", [False, True], ids=["rules", "definition"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("rl_derivative(exp(2*t), 1/2, start=-oo)", lambda: mp.sqrt(2) * mp.exp(2)),
        ("caputo_derivative(exp(-2*t) + 3, 3/2, end=oo)", lambda: mp.sqrt(8) * mp.exp(-2)),
        ("rl_integral(sin(t), 1/2, start=-oo)", lambda: mp.sin(1 - mp.pi / 4)),
        ("rl_derivative(cos(3*t), 3/2, end=oo)", lambda: mp.sqrt(27) * mp.cos(3 - 3 * mp.pi / 4)),
        ("rl_integral((1 + t)^(-2), 1/2, end=oo)", lambda: mp.gamma(1.5) / mp.sqrt(8)),
        ("rl_integral(Heaviside(t), 1/2, start=-oo)", lambda: 1 / mp.gamma(1.5)),
    ],
)
def test_operators_from_an_infinite_limit(check, text, expected, by_definition):
    check(text, 1, expected(), 20, by_definition)


@pytest.mark.parametrize(
    "text",
    [
        *(f"Integral({f}, (x, 2, oo))" for f in ("1", "1/x", "1/(x*log(x))", "sin(x)", "sin(x)^2/x")),
        *(f"Integral({f}, (x, 2, oo))" for f in ("x^2*sin(x^3)", "exp(-x)/(x - 1000)", "exp(-x)*tan(x)")),
        "Integral(x/(1 + x^2), (x, -oo, oo))",
        "laplace_transform(exp(t), t, 1)",
        "laplace_transform(mittag_leffler(1/2, 1, sqrt(t)), t, 1/2)",
        "rl_derivative(1, 1/2, start=-oo)",
        "rl_integral(sin(t), 1, start=-oo)",
        "rl_integral(exp(-t), 1/2, start=-oo)",
        "hadamard_integral(1, 1/2, start=0)",
    ],
)
def test_a_divergent_integral_is_refused_as_divergent(text):
    with pytest.raises(tl.NoValueError, match="diverges"):
        tl.evaluate(text, t=1, digits=10)


@pytest.mark.parametrize(
    "integrand",
    [
        "Abs(sin(x))/x^2",
        "frac(x)/x^2",
        "sin(x)/(x + cos(x))",
        "sin(exp(x))",
        "1/x - 1/(x^2*(1 + sin(x) + x^(-2)))",
    ],
)
def test_what_is_out_of_reach_is_neither_estimated_nor_called_divergent(integrand):
    with pytest.raises(tl.UndecidedError, match=r"integral of [^_]*x[^_]* to infinity is out of reach"):
        tl.evaluate(f"Integral({integrand}, (x, 1, oo))", digits=10)


def test_mittag_leffler_functions_far_from_0(check):
    expected = mp.quad(lambda u: mp.exp(u * u) * mp.erfc(u), [0, 1, 7, 50])
    check("rl_integral(mittag_leffler(1/2, 1, -t), 1)", 50, expected, 25, by_definition=True)


FACTORS = [
    *(
        "exp(-X)",
        "log(1 + X)",
        "(2 + X)^(-1/3)",
        "atan(X)",
        "tanh(X)",
        "erfc(X)",
        "(1 - exp(-X))",
        "asinh(X)",
    ),
    *("(sqrt(1 + X) - 1)", "(X - log(1 + X))", "Min(1, X)", "log(X)", "sin(X)", "(1 - cos(X))"),
]
ARGUMENTS = ["x", "(3*x/2)", "sqrt(x)", "(x^2 + x)", "(pi + x)"]
WEIGHTS = ["exp(-x)", "1/(1 + x^2)", "x^(-1/3)/(1 + x)^2", "x^(-3/2)"]


@pytest.mark.parametrize("count", [8, pytest.param(400, marks=pytest.mark.deep)])
def test_a_rough_enclosure_holds_a_fine_one_that_is_cut_elsewhere(count):
    """At 34 bits the bounds on the error are most of the radius, so one that is too small would show."""
    draw, compared = random.Random(0), 0
    for _ in range(count):
        f = "*".join(
            [*(x.replace("X", draw.choice(ARGUMENTS)) for x in draw.sample(FACTORS, 2)), draw.choice(WEIGHTS)]
        )
        whole = tl.parse(f"Integral({f}, (x, 0, oo))")
        cut = tl.parse(f"Integral({f}, (x, 0, 7/5)) + Integral({f}, (x, 7/5, oo))")
        with suppress(tl.NoValueError):
            with working_precision(34):
                rough = ball_at(whole, {})
            with working_precision(80):
                assert rough.is_finite() and rough.overlaps(ball_at(cut, {})), f
            compared += 1
    assert compared > count / 2


def test_a_branch_that_is_never_reached_does_not_make_an_integral_valueless():
    with pytest.raises(tl.UndecidedError, match="out of reach"):
        tl.evaluate("Integral(floor(u)*truncated_power(1 - u, 1/3), (u, 0, oo))")
    with pytest.raises(tl.NoValueError, match="no value on part"):
        tl.evaluate("Integral(floor(u)*(1 - u)^(1/3), (u, 0, oo))")
