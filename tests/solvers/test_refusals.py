import math
import re

import numpy as np
import pytest

import tl_exact as tl


def named_level(message):
    return int(re.search(r"[Uu]se level (\d+)", str(message)).group(1))


@pytest.mark.parametrize(
    ("solve", "g", "first", "second", "keywords"),
    [
        (tl.solve_volterra, 0, 0.5, 2 * math.gamma(2.5), {"level": 1}),
        (tl.solve_volterra, 0, 0.6, 40, {"level": 2}),
        (tl.solve_volterra, [0, 1, 0], 0.5, 5, {"times": [0, 0.01, 1]}),
        (tl.solve_linear, lambda t: 1 - abs(2 * t - 1), 2, 3, {"level": 1}),
        (tl.solve_linear, 0, -8, 1, {"level": 1}),
        (tl.solve_linear, [[0, 0, 0], [0, 50, 0]], 1, 1, {}),
    ],
)
def test_a_singular_step_names_a_level_that_works(solve, g, first, second, keywords):
    with pytest.raises(tl.InputError, match="singular point") as refusal:
        solve(g, first, second, 1, **keywords)
    level = named_level(refusal.value)
    assert (solve(g, first, second, 1, **keywords | {"level": level}).x > 0).all()
    with pytest.raises(tl.TLExactError):
        solve(g, first, second, 1, **keywords | {"level": level - 1})


@pytest.mark.parametrize(
    ("solve", "first", "second"), [(tl.solve_volterra, 0.5, 21.2), (tl.solve_linear, 511, 0)]
)
def test_an_overflow_near_the_singular_point_names_a_level_that_works(solve, first, second):
    with pytest.raises(tl.NoValueError, match="overflows float64 by t = 0") as refusal:
        solve(0, first, second, 1, level=7)
    assert np.isfinite(solve(0, first, second, 1, level=named_level(refusal.value)).x).all()


@pytest.mark.parametrize(
    ("solve", "first", "second"), [(tl.solve_volterra, 0.5, 30), (tl.solve_linear, 900, 0)]
)
@pytest.mark.parametrize("level", [2, 12])
def test_a_true_overflow_says_that_no_level_helps(solve, first, second, level):
    with pytest.raises(tl.TLExactError, match=r"too large for float64 .* ask for digits"):
        solve(0, first, second, 1, level=level)


def test_an_unstable_step_that_overflows_names_a_level_that_works():
    with pytest.warns(tl.TLExactWarning), pytest.raises(tl.NoValueError) as refusal:
        tl.solve_volterra(0, 1.9, -1e11, 1, level=9)
    assert np.abs(tl.solve_volterra(0, 1.9, -1e11, 1, level=named_level(refusal.value)).x).max() == 1


def test_a_singular_step_that_no_level_mends_says_so():
    with pytest.raises(tl.InputError, match="No finer level up to 23"):
        tl.solve_volterra(0, 0.01, 5, 1)


@pytest.mark.parametrize("gamma", [3, -3])
@pytest.mark.parametrize("g", [[0, 1e7, 0, -3e6, 0], np.linspace(0, 1, 2001) ** 2 * [[400], [-400]]])
def test_a_driver_that_is_too_strong_gets_a_gamma_and_a_scale_that_work(g, gamma):
    with pytest.raises(tl.TLExactError) as refusal:
        tl.solve_linear(g, -2, gamma, 1)
    advice = re.search(r"a gamma of (\S+) or nearer 0, .* divided by (\S+) or more", str(refusal.value))
    weaker, scale = map(float, advice.groups())
    assert "shorter interval" not in str(refusal.value)
    assert np.isfinite(tl.solve_linear(g, -2, weaker, 1).x).all()
    assert np.isfinite(tl.solve_linear(np.divide(g, scale), -2, gamma, 1).x).all()
    with pytest.raises(tl.TLExactError):
        tl.solve_linear(g, -2, 1.2 * weaker, 1)


@pytest.mark.parametrize("beta", [900, -1e9])
def test_where_beta_is_the_cause_the_advice_is_a_shorter_interval(beta):
    with pytest.raises(tl.TLExactError, match="solve on a shorter interval"):
        tl.solve_linear(np.sin, beta, 1, 1)


@pytest.mark.parametrize(("alpha", "theta"), [(0.6, -100), (1, -100), (0.2, -30)])
def test_a_stiff_solve_warns_and_names_a_level_that_keeps_the_sign(alpha, theta):
    with pytest.warns(tl.TLExactWarning, match="stiff") as caught:
        assert tl.solve_volterra(0, alpha, theta, 1, level=3).x.min() < 0
    assert caught[0].filename == __file__
    assert tl.solve_volterra(0, alpha, theta, 1, level=named_level(caught[0].message)).x.min() >= 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"g": [0, np.nan, 1]}, r"g\[1\] is nan"),
        ({"g": [[0, 1], [1, np.inf]]}, r"g\[1, 1\] is inf"),
        ({"g": np.log}, r"g\(0.0\) is -inf"),
        ({"g": lambda t: 1 / (float(t) - 0.5)}, r"g\(0.5\) failed"),
        ({"g": lambda t: 1j * t}, "real numbers"),
        ({"g": lambda t: [t, t]}, "one number for each time"),
        ({"g": None}, "g must be a finite real number"),
        ({"g": np.zeros((2, 2, 2))}, r"shape \(2, 2, 2\)"),
        ({"alpha": 0}, "alpha must be above 0 and at most 1000; got 0"),
        ({"alpha": [[1], [1, 2]]}, "alpha must be a finite real number"),
        ({"times": 17 * 10**17 + np.array([0, 1000, 3000])}, "would round these whole-number times"),
        ({"alpha": True}, "alpha must be a finite real number"),
        ({"theta": math.nan}, "theta must be a finite real number .* got nan"),
        ({"theta": 10**400}, "range of float64"),
        ({"x0": 1j}, "x0 must be a finite real number"),
        ({"g": np.zeros((2, 5)), "x0": [1, 2, 3]}, "each of the 2 paths; got 3"),
        ({"level": 24}, "from 0 to 23; got 24"),
        ({"level": -1}, "from 0 to 23; got -1"),
        ({"level": 2.0}, "whole number"),
        ({"level": 23, "x0": np.ones(9)}, "paths times steps"),
        ({"level": 2, "times": [0, 1]}, "level or times"),
        ({"times": [0, 1], "interval": (0, 1)}, "times or interval"),
        ({"times": [0, 2, 1]}, "times must increase"),
        ({"interval": (1, 1)}, "start < end"),
        ({"interval": 2}, "a pair"),
        ({"interval": (1e15, 1e15 + 1)}, "cannot tell apart"),
        ({"method": "slow"}, "'fast' or 'matrix'; got 'slow'"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(changes, message):
    with pytest.raises(tl.InputError, match=message):
        tl.solve_volterra(**{"g": 0, "alpha": 0.5, "theta": -1, "x0": 1} | changes)


@pytest.mark.parametrize("point", [-0.1, 1.5, math.nan])
def test_points_outside_the_interval_are_refused(point):
    with pytest.raises(tl.InputError, match=str(point)):
        tl.solve_linear(0, 1, 1, 1, level=1)([0.5, point])
