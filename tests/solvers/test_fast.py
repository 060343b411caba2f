import math
import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from flint import arb
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.special import erfcx

import tl_exact as tl
from tl_exact.precise.precision import working_precision
from tl_exact.solvers.in_balls import BallVolterra


def in_balls(times, g, alpha, theta, x0, even):
    with working_precision(700):
        equation = BallVolterra(arb(alpha), arb(theta))
        (x,) = equation.nodes([*map(arb, times.tolist())], even, [arb(x0)], [[*map(arb, g.tolist())]])
        assert all(value.rel_accuracy_bits() > 60 for value in x)
        return np.array([float(value) for value in x])


@pytest.mark.parametrize(
    ("alpha", "theta"),
    [(0.6, 10), (0.6, 20), (0.05, 1.1), (0.6, -100), (1, -200), (1, 300), (2.5, 1e5), (10.5, 1e20)],
)
def test_growing_and_decaying_solutions_keep_their_digits_at_every_node(alpha, theta):
    s = tl.solve_volterra(0, alpha, theta, 1, level=10)
    assert_allclose(s.x, in_balls(s.t, 0 * s.t, alpha, theta, 1, even=True), rtol=1e-12)


@pytest.mark.parametrize(("alpha", "theta"), [(0.6, 10), (0.3, -2), (1, -60), (2.5, 1e3), (80, 1e130)])
def test_uneven_times_are_honoured(alpha, theta):
    rng = np.random.default_rng(0)
    times = 5 + np.cumsum(rng.uniform(0.001, 1, 150)) / 75
    g = 0 * times if alpha == 1 else rng.random(150)
    s = tl.solve_volterra(g, alpha, theta, 3, times=times)
    assert_array_equal(s.t, times)
    assert_allclose(s.x, in_balls(times, g, alpha, theta, 3, even=False), rtol=1e-12)


def test_a_driver_of_huge_range_leaves_early_values_alone():
    t = np.linspace(0, 1, 513)
    g = np.exp(600 * t - 300)
    assert_allclose(tl.solve_volterra(g, 0.4, -1, 0).x, in_balls(t, g, 0.4, -1, 0, even=True), rtol=1e-13)


def test_growth_that_would_overflow_from_the_start_is_fine_for_a_late_driver():
    g = np.r_[np.zeros(2**14 - 1023), np.ones(1024)]
    s = tl.solve_volterra(g, 0.5, 60, 0)
    assert not s.x[:-1024].any()
    assert_allclose(s.x[-1025:], tl.solve_volterra(g[-1025:], 0.5, 60, 0, interval=(0, 1 / 16)).x, rtol=1e-12)


def test_a_high_order_on_a_fine_grid_does_not_underflow():
    true = 1 + 1e100 / math.factorial(64) + 1e200 / math.factorial(128)
    assert tl.solve_volterra(0, 64, 1e100, 1, level=17).x[-1] == pytest.approx(true, rel=1e-13)


def test_a_million_steps_reach_the_true_solution():
    s = tl.solve_volterra(0, 0.5, -1, 1, level=19)
    assert np.abs(s.x - erfcx(np.sqrt(s.t))).max() < 2e-7
    assert s.x[-1] == pytest.approx(erfcx(1), rel=2e-10)


@pytest.mark.parametrize("steps", [1, 2, 7, 100, 1001])
@pytest.mark.parametrize("alpha", [0.3, 1, 1.6])
def test_a_linear_solution_is_exact_for_any_count_and_interval(steps, alpha):
    def g(t):
        return (
            1 + 3 * (t + 1) + (2 + 3 * (t + 1) / (1 + alpha)) * (t + 1) ** alpha / math.gamma(1 + alpha) / 9
        )

    s = tl.solve_volterra(g(np.linspace(-1, 2, steps + 1)), alpha, "-1/9", 1, interval=(-1, 2))
    assert_allclose(s.x, 2 + 3 * (s.t + 1), rtol=1e-13)


@pytest.mark.parametrize("alpha", [0.4, 1, 2.2])
def test_between_nodes_the_volterra_solution_satisfies_its_equation(alpha):
    s = tl.solve_volterra(np.cos, alpha, -1.5, 2, level=1)
    for point in (0.1, 0.25, 0.6, 0.99, 1):
        edges = [*s.t[s.t < point], point]
        with mpmath.workdps(20):  # v = (point - u)^alpha removes the singularity
            integral = mpmath.quad(
                lambda v, point=point: np.interp(float(point - v ** (1 / alpha)), s.t, s.x),
                [(point - edge) ** alpha for edge in reversed(edges)],
            )
        assert s(point) == pytest.approx(
            2 + math.cos(point) - 1.5 * integral / math.gamma(1 + alpha), rel=1e-12
        )
    assert_array_equal(s(s.t), s.x)


def test_many_points_at_once_equal_one_at_a_time():
    s = tl.solve_volterra(np.sin, 0.6, 10, 1, level=8)
    points = np.random.default_rng(1).random((30, 40))
    assert_allclose(s(points)[:, 0], [s(point) for point in points[:, 0]], rtol=1e-13)
    assert s([]).shape == (0,)
    assert_array_equal(s(np.full(100, 0.3)), s(0.3))


def test_the_linear_solution_satisfies_its_equation_everywhere():
    times, g = np.array([1, 1.2, 1.3, 1.9, 2]), np.array([0.5, 0.7, 0.2, 0.4, 0.9])
    s = tl.solve_linear(g, -2, 3, 1.5, times=times)
    slopes = np.diff(g) / np.diff(times)

    def integrand(u):
        return np.interp(u, times, s.x) * (-2 + 3 * slopes[np.searchsorted(times, u) - 1])

    for point in (1.1, 1.2, 1.5, 1.95, 2):
        assert s(point) == pytest.approx(1.5 + quad(integrand, 1, point, points=times[1:-1])[0], rel=1e-12)


def test_the_linear_product_does_not_pile_up_rounding():
    steps = 2**20
    with mpmath.workdps(30):
        true = float(((2 * steps - mpmath.mpf(600)) / (2 * steps + 600)) ** steps)
    assert tl.solve_linear(0, -600, 1, 1, level=19).x[-1] == pytest.approx(true, rel=2e-13, abs=0)


@pytest.mark.parametrize("solve", [tl.solve_volterra, tl.solve_linear])
@pytest.mark.parametrize("times", [None, np.geomspace(1, 2, 129)])
def test_a_batch_equals_its_paths_one_by_one(solve, times):
    g, starts = np.random.default_rng(2).random((3, 129)) / 4, [1, -2, 0.5]
    batch = solve(g, 0.6, -1.5, starts, times=times)
    points = batch.t[0] + np.array([0.123, 0.9])
    for row in range(3):
        single = solve(g[row], 0.6, -1.5, starts[row], times=times)
        assert_allclose(batch.x[row], single.x, rtol=1e-12)
        assert_allclose(batch(points)[row], single(points), rtol=1e-12)
        assert batch.error_estimate[row] == pytest.approx(single.error_estimate, rel=1e-6)
    assert_allclose(solve(g[1], 0.6, -1.5, starts, times=times).x[1], batch.x[1], rtol=1e-12)


def test_every_kind_of_callable_gives_the_samples_solution():
    def in_place(t):
        t -= 0.5
        return abs(t)

    expected = tl.solve_volterra(abs(np.linspace(0, 1, 17) - 0.5), 0.6, -1.5, 1)
    for g in (in_place, lambda t: t - 0.5 if t > 0.5 else 0.5 - t, lambda t: mpmath.fabs(t - 0.5)):
        s = tl.solve_volterra(g, "3/5", "-1.5", 1, level=3)
        assert_array_equal([s.t, s.x], [expected.t, expected.x])


def test_a_level_resamples_samples():
    s = tl.solve_volterra([0, 1, 0], 0.6, -1.5, 1, times=[0, 0.3, 2], level=5)
    same = tl.solve_volterra(
        lambda t: np.interp(t, [0, 0.3, 2], [0, 1, 0]), 0.6, -1.5, 1, interval=(0, 2), level=5
    )
    assert_allclose(s.x, same.x, rtol=1e-14)


def test_a_solution_is_frozen_and_owns_its_samples():
    g = np.linspace(0, 1, 9)
    s = tl.solve_volterra(g, 0.6, -1.5, 1)
    before = s(0.3)
    g[:] = 7
    assert s(0.3) == before == pickle.loads(pickle.dumps(s))(0.3)
    with pytest.raises(ValueError, match="read-only"):
        s.x[0] = 0
    with pytest.raises(AttributeError):
        s.x = g
    assert repr(s) == "<Solution: Volterra equation, 9 nodes on [0, 1], float>"


def test_the_expansion_interpolates_the_solution_to_any_level():
    s = tl.solve_volterra(np.sqrt, 0.6, -1.5, 1, level=2)
    assert_array_equal(s.expansion(0.5).values, s.x)
    assert_array_equal(s.expansion(0.5, level=0).values, s.x[::4])
    assert s.expansion(0.5, level=4)(3 / 32) == s(3 / 32)
    with pytest.raises(tl.InputError, match="needs a level"):
        tl.solve_volterra([0, 1, 2, 3], 0.6, -1.5, 1).expansion(0.5)


def test_float_solves_do_not_load_sympy():
    code = (
        "import sys, math, tl_exact as tl;"
        "s = tl.solve_volterra(math.sin, '3/5', '-1.5', 1, level=3);"
        "s(0.3), s.error_estimate, s.expansion(0.5);"
        "tl.solve_linear([0, 0.1, 0], 1, 1, 1); tl.sampled.rl_integral([0, 1], '1/2');"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
