from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

import tl_exact as tl

METHODS = ["fast", "matrix"]


def assert_digits(got, true, digits):
    with mpmath.workdps(3 * digits):
        for value, wanted in zip(got, true, strict=True):
            assert abs(value - mpmath.mpmathify(wanted)) <= abs(value) * mpmath.mpf(10) ** -digits


def by_quadrature(g, alpha, theta, x0, times):
    """The truncated equation solved node by node, with every weight a numerical integral."""

    def integral(x, point):
        total = 0
        for start, end, left, right in zip(times, times[1:], x, x[1:], strict=False):
            if start < point:
                slope = (right - left) / (end - start)
                total += mpmath.quad(
                    lambda v, a=left + slope * (point - start), b=slope: a - b * v ** (1 / alpha),
                    [max(point - end, 0) ** alpha, (point - start) ** alpha],
                )
        return x0 + g(point) + theta * total / mpmath.gamma(1 + alpha)

    x = [x0 + g(times[0])]
    for time in times[1:]:
        at_zero, at_one = integral([*x, 0], time), integral([*x, 1], time)
        x.append(at_zero / (1 - at_one + at_zero))
    return x, lambda point: integral(x, point)


@pytest.mark.parametrize(
    ("keywords", "times"),
    [
        ({"level": 1, "interval": (1, 3)}, ["1", "3/2", "2", "5/2", "3"]),
        ({"level": 1, "interval": (1, 3), "method": "matrix"}, ["1", "3/2", "2", "5/2", "3"]),
        ({"times": [1, "1.1", Fraction(7, 3), 3]}, ["1", "11/10", "7/3", "3"]),
    ],
)
def test_digits_agree_with_the_defining_integrals(keywords, times):
    s = tl.solve_volterra("cos(t)", "3/5", "-0.3", "1/3", digits=40, **keywords)
    with mpmath.workdps(55):
        alpha, theta, x0, point, *nodes = map(mpmath.mpmathify, ["3/5", "-0.3", "1/3", "17/7", *times])
        x, between = by_quadrature(mpmath.cos, alpha, theta, x0, nodes)
        assert_digits([*s.t, *s.x, s("17/7")], [*nodes, *x, between(point)], 40)


@pytest.mark.parametrize("method", METHODS)
def test_the_linear_solution_is_a_product_of_fractions(method):
    g = [Fraction(1, 3), Fraction(1, 2), Fraction(1, 5), 0, Fraction(2, 7)]
    s = tl.solve_linear(g, -2, 3, 2, digits=50, method=method)
    rises = [Fraction(-2, 4) + 3 * step for step in np.diff(g)]
    x = np.cumprod([2, *((2 + z) / (2 - z) for z in rises)])
    middle = x[0] + rises[0] * (3 * x[0] + x[1]) / 8
    assert_digits([*s.x, s("1/8")], [*x, middle], 50)


def test_values_past_the_range_of_floats_keep_their_digits():
    for theta in (1000, -1000):
        s = tl.solve_volterra(0, 1, theta, 1, level=9, digits=25)
        assert_digits(s.x[-1:], [Fraction(2048 + theta, 2048 - theta) ** 1024], 25)
    assert tl.solve_volterra(0, 1, 1000, 1, level=9, digits=5).error_estimate == np.inf


@pytest.mark.parametrize("method", METHODS)
def test_exact_zeros_are_zero(method):
    s = tl.solve_volterra("Max(t, 1/2) - 5/6", "1/2", -1, "1/3", level=1, digits=20, method=method)
    assert s.x[:3].tolist() == [0, 0, 0] and s.x[3] > 0 and s("1/3") == 0
    assert s.expansion("1/2", level=2).coefficients[2][:2].tolist() == [0, 0]
    assert not tl.solve_linear("t", 1, 1, 0, level=1, digits=20, method=method).x.any()
    assert tl.solve_volterra("sin(pi*t)", 1, 0, 0, level=0, digits=20).x.tolist() == [0, 1, 0]


def test_a_zero_that_cannot_be_shown_is_not_given_digits():
    with pytest.raises(tl.PrecisionError, match="not shown to be 0"):
        tl.solve_volterra("1 - t + (t**(1/2) - 2*t**(3/2)/3)/gamma(3/2)", "1/2", -1, 0, level=0, digits=20)


@pytest.mark.parametrize("solve", [tl.solve_volterra, tl.solve_linear])
def test_every_kind_of_driver_and_number_gives_the_same_digits(solve):
    true = solve(tl.t**2, sp.Rational(1, 2), -1, 1, level=1, digits=40)
    for g in (
        "t^2",
        sp.Lambda(tl.t, tl.t**2),
        lambda t: t * t,
        np.linspace(0, 1, 5) ** 2,
        ["0", "1/16", 0.25, "0.5625", sp.S.One],
    ):
        assert_digits(solve(g, Fraction(1, 2), "-1", 1.0, level=1, digits=40).x, true.x, 40)
    assert_allclose(solve(tl.t**2, "sqrt(1/4)", sp.S(-1), 1, level=1).x, true.x.astype(float), rtol=1e-14)
    assert true.error_estimate == pytest.approx(solve("t^2", 0.5, -1, 1, level=1).error_estimate)


@pytest.mark.parametrize("solve", [tl.solve_volterra, tl.solve_linear])
@pytest.mark.parametrize("method", METHODS)
def test_a_resampled_batch_on_an_irrational_interval(solve, method):
    arguments = ([[0, 0.25, 0.5, 0], [1, 0.5, 0.75, 1]], "1/2", "-1/2", [1, 2])
    keywords = {"interval": (0, "pi"), "level": 1, "method": method}
    precise, floats = solve(*arguments, **keywords, digits=20), solve(*arguments, **keywords)
    assert_allclose(precise.x.astype(float), floats.x, rtol=1e-13)
    assert_allclose(precise([1, "pi/3"]).astype(float), floats([1, "pi/3"]), rtol=1e-13)


def test_the_coefficients_keep_their_digits_though_they_cancel():
    low, high = (tl.solve_volterra("t", 2, "1e-30", 1, level=2, digits=digits) for digits in (15, 90))
    assert_digits(low.expansion(1).coefficients[2], high.expansion(1).coefficients[2], 15)


def test_the_callers_precision_is_neither_used_nor_changed():
    true = tl.solve_volterra(mpmath.sin, "1/3", -1, 1, level=3, digits=40).x
    before = flint.ctx.prec, flint.ctx.cap
    with mpmath.workdps(5):
        assert tl.solve_volterra(mpmath.sin, "1/3", -1, 1, level=3, digits=40).x.tolist() == true.tolist()
        assert mpmath.mp.dps == 5
    assert (flint.ctx.prec, flint.ctx.cap) == before


def test_a_sympy_function_is_a_callable():
    assert_allclose(*(tl.solve_linear(g, 1, 1, 1, level=1).x for g in (sp.sin, "sin(t)")), rtol=1e-15)


def test_a_float_that_is_not_its_decimal_warns():
    with pytest.warns(tl.TLExactWarning, match="'0.6'") as caught:
        s = tl.solve_volterra(0, 0.6, -1, 1, level=1, digits=20)
    with pytest.warns(tl.TLExactWarning, match="'0.1'") as caught_later:
        s(0.1)
    assert caught[0].filename == caught_later[0].filename == __file__


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"g": lambda t: float(t) / 3}, "must compute with mpmath"),
        ({"g": np.sin}, "must compute with mpmath"),
        ({"g": "1/t"}, "t = 0"),
        ({"g": "t + a"}, "t alone; it also has a"),
        ({"digits": 0}, "digits must be"),
        ({"level": 15}, "at most 32,768 steps"),
        ({"level": 12, "digits": 1000}, "values times digits"),
        ({"level": 8, "method": "matrix"}, "up to level 7; got level 8"),
        ({"level": None, "times": np.linspace(0, 1, 1001)}, "at most 512 steps; .* rounded times"),
        ({"theta": 9}, "Use level 5"),
    ],
)
def test_what_cannot_be_done_to_digits_is_refused(changes, message):
    with pytest.raises(tl.TLExactError, match=message):
        tl.solve_volterra(
            **{"g": 0, "alpha": "1/2", "theta": -1, "x0": 1, "level": 1, "digits": 20} | changes
        )
