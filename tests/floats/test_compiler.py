"""to_numpy against evaluate."""

import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.floats import compiler

ORDERS = ["1/10**9", "1/20", "1/2", "1 - 1/10**9", "1", "1 + 1/10**9", "3/2", "2", "29/4"]


def points(count=12):
    return np.random.default_rng(0).random(count)


def assert_agrees(expr, x, found=None, **values):
    found = tl.to_numpy(expr)(x, **values) if found is None else found
    for point, value in zip(x, found, strict=True):
        expected = tl.evaluate(expr, digits=20, t=Fraction(point), **values)
        assert abs(value - expected) <= 1e-13 * abs(expected), (point, value, expected)


@pytest.fixture
def vectorised(monkeypatch):
    """Fails the test if any point is left to ball arithmetic."""
    monkeypatch.setattr(compiler.Compiled, "_alone", lambda _, values: pytest.fail(f"left alone: {values}"))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("m", [4, 25, 50])
def test_kernels_far_from_their_support(vectorised, order, m):
    x = points(4)
    assert_agrees(tl.tau_left(order, m, 1), 0.2 + 0.8 * x)
    assert_agrees(tl.tau_right(order, m, 2**m - 2, 1), 0.8 * x)
    assert_agrees(tl.tau_right(order, m, 2**m - 2, 1 - Fraction(5, 2 ** (m + 2))), 0.8 * x)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("m", "k"), [(2, 1), (50, 2**49 + 3)])
def test_kernels_at_and_around_their_knots(order, m, k):
    x = (k + np.array([-1, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1, 1.25, 1.5])) / 2**m
    for f in (tl.tau_left(order, m, k), tl.tau_right(order, m, k, "9/10"), tl.haar(m, k), tl.schauder(m, k)):
        assert_agrees(f, x)


@pytest.mark.parametrize("H", ["1/10**6", "1/4", "1/2 - 1/10**12", "1/2", "1/2 + 1/10**12", "0.99", "3"])
def test_covariance_at_large_lags(vectorised, H):
    assert_agrees(tl.fgn_covariance(H, tl.t), np.array([2.0, -2.5, 1e3, -1e8, 1e15, 1e40]))


@pytest.mark.parametrize(
    "text",
    [
        "exp(t) - 1 - t",
        "(t - 1/3)**3 * sqrt(t) / (1 + t) + 2**t + t**t",
        "sin(pi*t) * cos(40*t) + tan(t) * log(1 + t)",
        "sinh(t) - tanh(t) + cosh(t) * asin(t) * acos(t) - atan(t)",
        "erf(t) * erfc(9*t) * gamma(1/9 + 20*t) * factorial(t)",
        "Abs(t - 1/3) * sign(t - 1/10) + Heaviside(t - 1/2) + Max(t, 1/3) - Min(t**2, 1/10)",
        "floor(10*t) + ceiling(3*t) * frac(10*t)",
        "Piecewise((log(t - 1/2), t > 1/2), (1, (t > 1/10) & (t < 1/3)), (-t, True))",
        "besselj(1/3, t) + zeta(2 + t)",
        "Sum(t**j/j, (j, 1, 9))",
        "fgn_covariance(0.499, 3*t - 1) * level_sum_constant(1/3)",
        "delta_kernel(3/2, 9, 2, 7, 100)",
        "rl_integral(haar(40, 3), 1/20)",
        "rl_derivative(schauder(2, 1), 1/3, end=6/5)",
        "rl_integral(Abs(t - 1/3) + exp(t), 0.3)",
        "caputo_derivative(t**2 - 1, 1/2)",
        "stieltjes(t, sin(t))",
        "volterra_solution(t, 0.6, -9, 1)",
        "linear_solution(takagi(3/4), -2, 3, 1)",
        "weighted_takagi(0.7, [[1], [2, -3], [0, 1, 0, 5]]) + schauder(45, 0) - t",
        "weighted_takagi(0.7, (-1)**k/(m + 1), bound=1)",
        "at(takagi(1/2), 1 - t) + at(takagi(3/4), t/3)",
    ],
)
def test_the_vocabulary(text):
    assert_agrees(tl.parse(text), np.array([0, 1e-9, 0.1, 0.25, 1 / 3, 0.5, 1, *points(5)]))


@pytest.mark.parametrize("H", ["1/100", "1/2", "1", "2", "7/2"])
def test_takagi(vectorised, H):
    assert_agrees(tl.takagi(H), np.array([-1, 0, 1e-25, 0.375, 1 - 2**-53, 1, 2, *points(5)]))


@pytest.mark.parametrize(
    "text",
    [
        "rl_derivative(takagi(1/2), 0.499)",
        "caputo_derivative(3*takagi(2.5) - takagi(1), 0.9)",
        "rl_integral(takagi(1/10), 1/100)",
        "rl_integral(takagi(1), 1)",
        "rl_integral(takagi(3/4), 5/2, end=1)",
    ],
)
def test_operators_on_takagi(vectorised, text):
    assert_agrees(tl.parse(text), np.array([2.0**-30, 0.375, 0.5, *points(4)]))


@pytest.mark.parametrize(
    ("a", "b"), [("1/2", 1), ("0.6", "1.6"), ("0.9", "0.9"), ("3/2", "-1/2"), (1, 2), (2, 1), (2, 2)]
)
def test_mittag_leffler(a, b):
    assert_agrees(tl.mittag_leffler(a, b, tl.t), np.array([-900, -27, -9, -5, -2, -0.3, 0, 1e-9, 0.7, 3, 12]))


@pytest.mark.parametrize(
    ("a", "b"), [("0.6", 1), ("0.9", "1.9"), ("1", "3/2"), ("1/sqrt(2)", 1), ("0.999", 1), ("0.3", "0.3")]
)
def test_mittag_leffler_is_vectorised_along_the_whole_line(vectorised, a, b):
    f, x = tl.mittag_leffler(a, b, tl.t), np.linspace(-60, 3, 8000)
    assert_agrees(f, x[::-197], tl.to_numpy(f)(x)[::-197])


def test_without_a_long_double(monkeypatch):
    monkeypatch.setattr(compiler, "_FLOAT_TYPES", (np.float64,))
    assert_agrees(tl.parse("exp(t/100) - 1 + tau_left(0.001, 0, 0)*sin(pi*t)"), points())


@pytest.mark.parametrize("order", ["1/50", "1/20", "3/2", "2"])
def test_mittag_leffler_is_vectorised_at_low_and_high_orders(vectorised, order):
    f, x = tl.mittag_leffler(order, "5/4", tl.t), np.linspace(-9, 1.05, 500)
    assert_agrees(f, x[::-53], tl.to_numpy(f)(x)[::-53])


def test_operators_on_takagi_are_vectorised_without_a_long_double(vectorised, monkeypatch):
    monkeypatch.setattr(compiler, "_FLOAT_TYPES", (np.float64,))
    f, x = tl.parse("rl_derivative(takagi(0.9), 0.7)"), points(1000)
    found = tl.to_numpy(f)(x)
    smallest = np.argsort(abs(found))[:6]
    assert_agrees(f, x[smallest], found[smallest])


def test_a_function_that_is_called_again_follows_its_new_scalars():
    f, times = tl.to_numpy("mittag_leffler(x, 1, -30*t)"), points(3)
    for order in ("3/2", "1/2", "3/2"):
        assert_agrees(tl.mittag_leffler(order, 1, -30 * tl.t), times, f(times, x=order))


def test_integer_arrays_broadcast_into_a_matrix():
    m = np.array([0, 1, 1, 2, 2, 5])
    k = np.array([0, 0, 1, 0, 3, 17])
    for expr, extra in [
        ("delta_kernel(a, m, k, n, l)", {"t": 1, "a": "1.6"}),
        ("moment_kernel(n, l, m, k)", {}),
    ]:
        indices = {"m": m[:, None], "k": k[:, None], "n": m, "l": k}
        matrix = tl.to_numpy(expr)(**indices, **extra)
        quick = compiler.Compiled(tl.parse(expr), relative=False)(**indices, **extra)
        assert quick == pytest.approx(matrix, abs=1e-15, rel=0)
        for i, j in np.ndindex(6, 6):
            expected = tl.evaluate(expr, m=int(m[i]), k=int(k[i]), n=int(m[j]), l=int(k[j]), **extra)
            assert abs(matrix[i, j] - expected) <= 1e-13 * abs(expected)


def test_parameters_may_be_arrays():
    orders = np.array([0.01, 0.5, 1.0, 2.5])
    for text in ("tau_left(a, 30, 5)", "takagi(a)", "mittag_leffler(a, 1, -t)"):
        expected = [float(tl.evaluate(text, t=Fraction(0.7), a=Fraction(a))) for a in orders]
        assert tl.to_numpy(text)(0.7, a=orders) == pytest.approx(expected, rel=1e-13, abs=0)


def test_exact_inputs_are_not_rounded_first():
    takagi = tl.to_numpy("takagi(1/10)")
    expected = float(tl.evaluate("takagi(1/10)", t="1/3"))
    assert takagi(["1/3", Fraction(1, 3)]) == pytest.approx([expected] * 2, rel=1e-13)
    assert abs(takagi(1 / 3) - expected) > 0.01
    assert tl.to_numpy("k - 2**62")(k=np.array([2**62 + 1, 2**62])).tolist() == [1, 0]


def test_shapes():
    f = tl.to_numpy(sp.Symbol("t", real=True) ** 2)
    assert isinstance(f(3), float)
    assert f([]).shape == (0,)
    assert f([[2.0]]).tolist() == [[4]]
    assert (
        f(np.arange(40_000).reshape(2, -1).T).tolist() == (np.arange(40_000).reshape(2, -1).T ** 2).tolist()
    )
    assert tl.to_numpy("pi")(np.zeros((2, 3))).tolist() == [[np.pi] * 3] * 2
    assert pickle.loads(pickle.dumps(f))(t=[1, 2]).tolist() == [1, 4]


def test_intermediate_overflow_and_underflow_do_no_harm():
    assert_agrees(tl.parse("gamma(3000*t + 2)/gamma(3000*t + 1) + log(1 + exp(20000*t))"), points(3))
    assert_agrees(tl.parse("log(sinh(exp(-20000*t)))"), points(3))
    assert tl.to_numpy("exp(-t)")([800.0, 1e6]).tolist() == [0, 0]


def test_the_global_precision_plays_no_part():
    f, x = tl.to_numpy("exp(t/10**30) - 1 + pi*besselj(1, t)"), points(3)
    usual = f(x)
    with mpmath.workdps(2):
        assert f(x).tolist() == usual.tolist()


@pytest.mark.parametrize(
    ("text", "x", "values", "error", "message"),
    [
        ("1/(t - 1/2)", [0.25, 0.5], {}, tl.NoValueError, "at t = 0.5"),
        ("sqrt(t)", [1, -0.1], {}, tl.NoValueError, "at t = -0.1"),
        ("t**(1/3)", [1, -8], {}, tl.NoValueError, "at t = -8"),
        ("atan(1/t)", [1, 0], {}, tl.NoValueError, "at t = 0"),
        ("rl_derivative(1, 1/2)", [1, 0], {}, tl.NoValueError, "at t = 0"),
        ("rl_derivative(takagi(1/2), 1/2)", [0.5, 0.25], {}, tl.NoValueError, "at t = 0.5"),
        ("rl_integral(t, 1)", [1, -1], {}, tl.TLExactError, "at t = -1"),
        ("rl_integral(t, a)", [1, 2], {"a": [1, -0.5]}, tl.InputError, "a = -0.5.*order"),
        ("haar(m, k)", 0.3, {"m": 2, "k": [3, 4]}, tl.InputError, "k = 4.*index"),
        ("tau_left(1, m, 0)", 0.3, {"m": [1, 1.5]}, tl.InputError, "m = 1.5.*whole"),
        ("takagi(H)", [0.3, 0.5], {"H": -1}, tl.InputError, "H must be"),
        ("exp(t)", [1, 800], {}, tl.LimitError, "at t = 800.*range of a float"),
        ("t", [0, np.nan], {}, tl.InputError, r"t\[1\] is nan"),
        (sp.Abs(sp.Symbol("t", positive=True)), [1, -2], {}, tl.InputError, "declared.*got -2"),
        ("t", [1j], {}, tl.InputError, "real"),
        ("a*t", [1], {}, tl.InputError, "no value was given for a"),
        ("t", [1], {"b": 1}, tl.InputError, "no symbol b"),
        ("a*t", [1, 2], {"a": [1, 2, 3]}, tl.InputError, "broadcast"),
    ],
)
def test_errors_name_the_point(text, x, values, error, message):
    with pytest.raises(error, match=message):
        tl.to_numpy(text)(x, **values)
