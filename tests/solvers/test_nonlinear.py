import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import tl_exact as tl
from tl_exact import solve_fractional

RICCATI, RICCATI_AT_1 = "-1/2 - 0.3*x + 0.045*x^2", -0.44112707823749613
UNEVEN = np.linspace(0, 1, 300) ** 2


def fitted_order(errors):
    return -np.polyfit(range(len(errors)), np.log2(errors), 1)[0]


@pytest.mark.parametrize(
    ("alpha", "theta"), [(0.3, -2), (0.6, 10), (1, 3), (0.8, -100), (2.5, 50), (70, 1e100)]
)
@pytest.mark.parametrize("times", [None, UNEVEN, np.linspace(2, 3, 700)])
def test_a_linear_right_side_gives_the_volterra_solution(alpha, theta, times):
    g = np.random.default_rng(0).standard_normal(513 if times is None else len(times)).cumsum() / 30
    ours = solve_fractional(lambda t, x: theta * x, alpha, 1, g, times=times)
    theirs = tl.solve_volterra(g, alpha, theta, 1, times=times)
    assert_allclose(ours.x, theirs.x, rtol=1e-11, atol=1e-12)
    points = ours.t[0] + np.array([0.001, 0.3337, 1])
    assert_allclose(ours(points), theirs(points), rtol=1e-11, atol=1e-12)


def test_the_riccati_equation_converges_at_order_one_plus_alpha_at_a_fixed_time():
    errors = [abs(solve_fractional(RICCATI, 0.6, 0, level=level)(1) - RICCATI_AT_1) for level in range(9, 13)]
    assert fitted_order(errors) == pytest.approx(1.6, abs=0.03)
    assert errors[-1] < 1e-8


@pytest.mark.parametrize("alpha", [0.4, 0.6, 1, 1.5])
def test_the_largest_error_has_the_stated_order_and_is_estimated(alpha):
    solutions = [solve_fractional(RICCATI, alpha, 0, level=level) for level in (9, 10, 11)]
    true = solve_fractional(RICCATI, alpha, 0, level=16).x
    errors = [np.abs(s.x - true[:: 2 ** (16 - s.level)]).max() for s in solutions]
    assert fitted_order(errors) == pytest.approx(solutions[0].order(), abs=0.05)
    assert 0.9 < solutions[0].error_estimate / errors[0] < 1.5


def test_the_fractional_oscillator():
    s = solve_fractional(lambda t, x: [x[1], -x[0]], 0.9, [1, 0], level=13)
    assert s.x.shape == (2, 2**14 + 1)
    assert s(1)[0] == pytest.approx(0.474224470704456, abs=2e-9)
    assert isinstance(s.error_estimate, float)
    assert "2 components" in str(s)


@pytest.mark.parametrize(
    ("f", "order"),
    [
        (["x2", "Piecewise((8, t <= 1), (0, True)) - x2 - x1"], ["3/2", "1/2"]),
        (["x2", "x3", "x4", "8*Heaviside(1 - t) - x4 - x1"], 0.5),
    ],
)
def test_bagley_torvik(f, order):
    ends = [solve_fractional(f, order, [0] * len(f), interval=(0, 5), level=p).x[0, -1] for p in (9, 13)]
    coarse, fine = np.abs(np.array(ends) + 0.455641340538409)
    assert fine < coarse / 10 < 1e-4  # of first order, since the force jumps


@pytest.mark.parametrize("times", [np.linspace(0, 1, 300), UNEVEN])
@pytest.mark.parametrize("stiffness", [1, 1e4])
def test_a_system_of_mixed_orders_satisfies_its_equation(times, stiffness):
    def f(t, x):
        return np.array([stiffness * (np.sin(x[1]) - x[0]), t - x[0] * x[2], np.cos(x[0])])

    orders, g = [0.7, 1.3, 0.4], [0, np.sin, 0.1 * np.sqrt(times)]
    x = solve_fractional(f, orders, [0, 0, 1], g, times=times).x
    integrals = [tl.sampled.rl_integral(*pair, times=times) for pair in zip(f(times, x), orders, strict=True)]
    assert_allclose(x - integrals, [0 * times, np.sin(times), 1 + g[2]], atol=1e-13 * stiffness)


def test_every_way_to_write_a_right_side_gives_one_solution():
    def only_arrays(t, x):
        return np.sin(t[:]) - x * abs(x)

    def spoils_its_argument(t, x):
        x *= -abs(x)
        return x + np.sin(t)

    first, *others = (
        solve_fractional(f, 0.5, 1, level=7).x
        for f in (
            "sin(t) - x*abs(x)",
            "sin(t) - Piecewise((x^2, x > 0), (-x^2, True))",
            lambda t, x: np.sin(t) - x * abs(x),
            lambda t, x: math.sin(t) - (x * x if x > 0 else -x * x),
            lambda t, x: np.sin(t) - x * np.linalg.norm(x),  # runs on arrays, and is wrong there
            only_arrays,
            spoils_its_argument,
        )
    )
    for x in others:
        assert_allclose(x, first, rtol=1e-13)


@pytest.mark.parametrize("steps", [2, 3, 100])
def test_a_system_that_mixes_the_times_of_an_array_is_called_point_by_point(steps):
    shift, times = np.array([1.0, -1.0]), np.linspace(0, 0.1, steps + 1)
    ours = solve_fractional(lambda t, x: shift - x.sum() * x, 0.8, [1, 2], times=times)
    true = solve_fractional(["1 - (x1 + x2)*x1", "-1 - (x1 + x2)*x2"], 0.8, [1, 2], times=times)
    assert_allclose(ours.x, true.x, rtol=1e-13)
    assert_allclose(ours([0.01, 0.07]), true([0.01, 0.07]), rtol=1e-13)


def test_every_way_to_drive_a_system_gives_one_solution():
    t = np.linspace(0, 1, 65)
    first, *others = (
        solve_fractional(["x2", "-x1^3"], 0.7, [1, 0], g, level=5).x
        for g in ([0, "t^2"], [0, np.square], [0, t**2], np.array([0 * t, t**2]), lambda t: (0, t * t))
    )
    for x in others:
        assert_allclose(x, first, rtol=1e-13)
    constants = solve_fractional(["0", "0"], 0.7, [0, 0], [1, 2])
    assert_array_equal(constants.x, np.repeat([[1], [2]], 2049, axis=1))


@pytest.mark.parametrize(("f", "x0"), [(lambda t, x: -(x**3), 1), ("-x^3", [1, 2, -1])])
def test_a_batch_equals_its_paths_one_by_one(f, x0):
    paths = np.random.default_rng(1).standard_normal((3, 400)).cumsum(axis=1) / 40
    batch = solve_fractional(f, 0.6, x0, paths)
    alone = [solve_fractional(f, 0.6, *pair) for pair in zip(np.broadcast_to(x0, 3), paths, strict=True)]
    assert_allclose(batch.x, [s.x for s in alone], rtol=1e-12, atol=1e-14)
    assert_allclose(batch.error_estimate, [s.error_estimate for s in alone], rtol=1e-6)


def test_a_stiff_equation_needs_no_short_steps_for_a_slow_solution():
    def f(t, x):
        return -1e9 * (x**3 - (1 + t) ** 3) + t**0.5 / math.gamma(1.5)

    s = solve_fractional(f, 0.5, 1, level=3)
    assert_allclose(s.x, 1 + s.t, rtol=1e-9)


def test_robertson_s_reactions():
    def f(t, y):
        slow, fast = 0.04 * y[0] - 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
        return [-slow, slow - fast, fast]

    true = solve_ivp(f, (0, 40), [1, 0, 0], "Radau", rtol=1e-9, atol=1e-14).y[:, -1]
    assert_allclose(solve_fractional(f, 1, [1, 0, 0], times=40 * UNEVEN**2).x[:, -1], true, rtol=1e-4)
    with pytest.warns(tl.TLExactWarning):  # even steps jump over the first transient
        coarse = solve_fractional(f, 0.8, [1, 0, 0], interval=(0, 40))
    assert_allclose(coarse(40), solve_fractional(f, 0.8, [1, 0, 0], times=40 * UNEVEN**2)(40), rtol=1e-4)


def test_a_trial_value_outside_the_domain_is_no_fault():
    s = solve_fractional(lambda t, x: -2 * math.sqrt(x), 1, 1, interval=(0, 0.99), level=4)
    assert_allclose(s.x, (1 - s.t) ** 2, rtol=1e-9)


def test_a_transient_that_the_steps_cannot_follow_draws_a_warning():
    with pytest.warns(tl.TLExactWarning, match="stiff.*after t = 0;"):
        solve_fractional("-1e6*(x - cos(t))", 0.7, 0)


@pytest.mark.parametrize(("f", "time"), [("x^2", 1), ("x^3", 0.5), (lambda t, x: math.exp(x), 1 / math.e)])
def test_a_blow_up_is_refused_with_its_time(f, time):
    with pytest.raises(tl.NoValueError, match="blows up") as refusal:
        solve_fractional(f, 1, 1, interval=(0, 2), level=8)
    coarse, fine = map(float, re.findall(r"t = (\d+\.?\d*)", str(refusal.value)))
    assert (coarse, fine) == (pytest.approx(time, abs=0.01), pytest.approx(time, abs=0.001))


def test_a_step_that_is_too_long_is_refused_with_a_level_that_works():
    with pytest.raises(tl.InputError, match=r"t = 0.125 is at or past the singular point.*level 9"):
        solve_fractional("40*x", 0.6, 1, level=2)
    assert solve_fractional("40*x", 0.6, 1, level=9)(1) > 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-sign(x) - 0.1", 1, 1), r"step to t = 0.909\d* does not converge.*jumps"),
        (("1000*x", 1, 1), "overflows float64 by t = 0.69"),
        (("x^2", 1, [0, 2]), "solution of path 1"),
        (("log(x)", 0.5, 0), "no finite value at the start"),
        (("x*y", 0.5, 0), "in t and x; it also has y"),
        ((["x2", "x"], 0.5, [0, 1]), "in t and x1, x2; it also has x"),
        ((["x2", "x1"], 0.5, 1), "x0 needs 2 numbers"),
        ((["x2", "x1"], [1, 1, 1], [0, 1]), "one for each value of x0"),
        ((["x2", "x1"], 1, [0, 1], np.zeros((3, 9))), "3 components"),
        ((["x2", "x1"], 1, [0, 1], [np.sin] * 3), "one for each of the 2 components"),
        (("x", 0, 1), "order must be above 0"),
        ((lambda x: x, 1, 1), "failed at t = 0, x = 1.0: TypeError"),
        ((lambda t, x: None, 1, 1), "must give real numbers"),
        ((lambda t, x: [x, x], 1, 1), "must give one number"),
        ((lambda t, x: x[0], 1, [1, 2]), "must give 2 numbers"),
        ((lambda t, x: x, 1, np.ones(1001)), "at most 1,000 components"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_its_cause(arguments, message):
    with pytest.raises(tl.TLExactError, match=message):
        solve_fractional(*arguments)
