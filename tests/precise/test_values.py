"""Exact zeros, ties, cancellation and special functions."""

import math

import pytest
import sympy as sp
from mpmath import mp, mpf

import tl_exact as tl


@pytest.mark.parametrize(
    ("text", "t"),
    [
        ("rl_integral(haar(0, 0), 1)", "1"),
        ("rl_integral(haar(3, 5), 1/3)", "1/2"),
        ("rl_derivative(t^(-1/2), 1/2)", "1/pi"),
        ("rl_derivative(sin(t), 1)", "pi/2"),
        ("caputo_derivative(1 + t, 3/2)", "2"),
        ("rl_integral(t, 1/3) - t^(4/3)/gamma(7/3)", "5/7"),
        ("gamma(t + 1) - t*gamma(t)", "1/3"),
        ("fgn_covariance(1/2, t)", "sqrt(7)"),
        ("stieltjes(takagi(3/4), takagi(1/2))", "1"),
        ("sin(pi*t)", "3"),
        ("t^2 - 2", "sqrt(2)"),
    ],
)
def test_an_exact_zero_is_zero(text, t):
    assert tl.enclose(text, t=t).is_zero()
    assert tl.evaluate(text, t=t) == 0


@pytest.mark.parametrize(
    ("text", "t", "expected"),
    [
        ("floor(erf(t))", "10*pi", 0),
        ("floor(tanh(t))", "100*pi", 0),
        ("Piecewise((1, acos(1 - exp(-t)) > 0), (2, True))", "100*pi", 1),
        ("sign(sin(t) - t)", "1e-100", -1),
        ("Heaviside(log(cos(t)))", "pi/10^40", 0),
        ("floor(t^2)", "sqrt(2)", 2),
        ("floor(log(t)/log(2))", "8", 3),
        ("Piecewise((1, t^2 < 3), (2, True))", "sqrt(3)", 2),
        ("Heaviside(gamma(t + 1) - t*gamma(t))", "1/3", 0.5),
        ("Sum(k, (k, 3, t))", "1", 0),
    ],
)
def test_steps_are_never_decided_by_rounding(text, t, expected):
    assert tl.enclose(text, t=t) == expected


def test_a_point_that_is_dyadic_in_disguise():
    disguised = tl.enclose("rl_derivative(at(takagi(1/2), t/pi), 1/4)*pi^(1/4)", t="pi/2", digits=10)
    assert disguised.overlaps(tl.enclose("rl_derivative(takagi(1/2), 1/4)", t="1/2"))


@pytest.mark.parametrize(("text", "a"), [("(t^2 - 2)/a", "0"), ("(a^2 - 2)/(t^2 - 2)", "sqrt(2)")])
def test_zero_over_zero_is_not_zero(text, a):
    with pytest.raises(tl.NoValueError, match="division by zero"):
        tl.evaluate(text, t="sqrt(2)", a=a)


def test_a_zero_that_cannot_be_shown_is_refused():
    with pytest.raises(tl.PrecisionError, match="not shown to be 0"):
        tl.evaluate("erf(t) + erfc(t) - 1", t="1/3")


def test_far_from_its_support_a_kernel_keeps_its_digits(check):
    # The second difference is h^2 times the second derivative, to a relative 2^-2000.
    check("tau_left(1/2, 2000, 0)", "1", -(mpf(2) ** -4002) / 4 / mp.gamma(1.5))


@pytest.mark.parametrize("x", ["0.5", "5", "27", "1000", "1e30"])
def test_mittag_leffler_at_negative_arguments(check, x):
    mp.dps = 130
    check("mittag_leffler(1/2, 1, t)", f"-{x}", mp.exp(mpf(x) ** 2) * mp.erfc(mpf(x)), 40)
    check("mittag_leffler(2, 2, t)", f"-{x}", mp.sinc(mp.sqrt(mpf(x))), 40)
    check("mittag_leffler(1, 2, t)", f"-{x}", -mp.expm1(-mpf(x)) / mpf(x), 40)


@pytest.mark.parametrize(
    ("a", "b", "z"),
    [
        ("0.75", "1", "-50"),
        ("0.999", "1", "-200"),
        ("1.001", "0.5", "-200"),
        ("1.5", "-2.5", "-3000"),
        ("0.75", "2", "50"),
        ("3.5", "1", "-1e8"),
        ("4", "3", "1e9"),
    ],
)
def test_mittag_leffler_matches_its_series_summed_with_spare_digits(check, a, b, z):
    mp.dps = 160
    series = mp.fsum(mpf(z) ** k * mp.rgamma(mpf(a) * k + mpf(b)) for k in range(int(750 / float(a))))
    check(f"mittag_leffler({a}, {b}, t)", z, series, 20)


def test_mittag_leffler_of_a_vanishing_order_is_geometric(check):
    check("mittag_leffler(1e-400, 1, t)", "1/2", 2)


def test_infinite_sums_of_powers(check):
    check("Sum(1/(k + t)^2, (k, 0, oo))", "1", mp.pi**2 / 6)
    check("Sum(fgn_covariance(1/4, k), (k, 1, oo))", "0", -0.5)
    check("Sum(t^k/k!, (k, 0, oo))", "-40", mp.exp(-40))
    check("Sum(k^2*t^k, (k, 0, oo))", "1/2", 6)
    check("Sum(binomial(1/2, k)*t^k, (k, 0, oo))", "-3/4", 0.5)
    check("Sum(cos(k)*t^k/k, (k, 1, oo))", "1/2", -mp.log(mp.mpf(5) / 4 - mp.cos(1)) / 2)
    check("Sum(t^k/gamma(k/2 + 1), (k, 0, oo))", "-3", mp.exp(9) * mp.erfc(3))
    check("Sum(t^k/gamma(k - 50), (k, 0, oo))", "2", 2**51 * mp.exp(2))  # 51 terms are zero


def test_a_flat_exponential_absorbs_a_singular_power():
    value = tl.enclose("rl_integral(exp(-1/t)*t^(-3/2), 1/2)", t=2)
    with mp.workdps(50):
        assert mp.almosteq(mpf(value.mid()), mp.exp(-0.5) / mp.sqrt(2), 1e-30)


def test_abs_of_symbols_that_sympy_does_not_know_to_be_real():
    a = sp.Symbol("a")
    value = tl.enclose(abs(a * tl.rl_integral(tl.t, a) - sp.exp(a * tl.t) * tl.t), t=1, a=1)
    assert abs(float(value) - (math.e - 0.5)) < 1e-14


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("rl_derivative(schauder(0, 0), 1)", {"t": 0}, 1),
        ("rl_derivative((x - y - t)^(1 - a), x)", {"t": 1, "x": 1, "y": "-1/2", "a": -2}, -0.75),
    ],
)
def test_a_closed_form_that_fails_at_the_point_shows_no_zero(text, values, expected):
    zero = "(sqrt(2) + t + 1)^2 - (t + 1)^2 - 2*sqrt(2)*(t + 1) - 2"
    value = tl.evaluate(f"1e-300*{text} + {zero}", **values)
    assert float(value) == pytest.approx(expected * 1e-300, rel=1e-14, abs=0)


def test_a_constant_of_mpmath_is_not_rounded_to_its_precision():
    with mp.workdps(5):
        value = tl.evaluate(tl.t * sp.Symbol("x"), t=mp.pi, x=mp.e, digits=40)
    with mp.workdps(50):
        assert mp.almosteq(value, mp.pi * mp.e, 1e-40)
    with pytest.raises(tl.InputError, match="not mpmath's"):
        tl.evaluate(tl.t, t=mp.catalan)


@pytest.mark.parametrize("module", ["math", "mpmath", "scipy"])
@pytest.mark.filterwarnings("error")
def test_sympy_can_lambdify_kernels_and_closed_forms(module):
    for f in (
        tl.rl_derivative(tl.haar(1, 0), "0.3").doit(),
        tl.tau_right("1/3", 1, 1, "0.9"),
        tl.schauder(1, 0),
    ):
        for point in (0.125, 0.625):
            assert float(sp.lambdify(tl.t, f, module)(point)) == pytest.approx(float(tl.evaluate(f, t=point)))


def test_a_rough_integrand_is_refused_and_not_estimated():
    with pytest.raises(tl.UndecidedError, match="rough series"):
        tl.evaluate("rl_integral(sin(t)*rl_derivative(takagi(3/4), 1/4), 1/2)", t="1/3")
