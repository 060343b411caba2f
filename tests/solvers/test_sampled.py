import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tl_exact as tl
from tl_exact import sampled
from tl_exact.floats import convolution, uneven
from tl_exact.floats.grid import Grid
from tl_exact.floats.lattice import lattice_of

OPERATORS = [sampled.rl_integral, sampled.rl_derivative, sampled.caputo_derivative]


def by_ramps(times, values, order, node):
    """The path is a constant plus ramps, on which the operator of any order is a power."""
    with mpmath.workdps(400):
        t, u = [list(map(mpmath.mpf, row[: node + 1])) for row in (times, values)]
        order = mpmath.mpf(order)
        total = u[0] * (t[-1] - t[0]) ** order * mpmath.rgamma(1 + order)
        ramps = [(t[-1] - time) ** (1 + order) * mpmath.rgamma(2 + order) for time in t]
        slopes = [(u[j + 1] - u[j]) / (t[j + 1] - t[j]) for j in range(node)]
        return float(total + sum(slope * (ramps[j] - ramps[j + 1]) for j, slope in enumerate(slopes)))


def grid(kind, count):
    if kind == "even":
        return np.arange(count) / 256
    if kind == "weekdays":
        return np.flatnonzero(np.arange(2 * count) % 7 < 5)[:count] / 365
    return np.cumsum(np.random.default_rng(1).lognormal(-6, 2, count))


@pytest.mark.parametrize("kind", ["even", "uneven", "weekdays"])
@pytest.mark.parametrize("order", [1e-9, 0.3, 1 - 1e-12, 1, 1.7, 3, 12.5, 70])
def test_every_value_of_an_integral_keeps_its_digits_over_a_huge_range(kind, order):
    times = grid(kind, 200)
    values = 10 ** np.random.default_rng(2).uniform(-30, 0, 200) * np.logspace(0, 200, 200)
    got = sampled.rl_integral(values, order, times=times)
    for node in (1, 2, 65, 199):
        assert got[node] == pytest.approx(by_ramps(times, values, order, node), rel=1e-12, abs=0)


@pytest.mark.parametrize("kind", ["even", "uneven", "weekdays"])
@pytest.mark.parametrize("order", [0.01, 0.5, 0.99])
def test_derivatives_match_the_sum_of_ramps(kind, order):
    times, values = grid(kind, 200), 1 + np.random.default_rng(3).standard_normal(200).cumsum()
    riemann = sampled.rl_derivative(values, order, times=times)
    caputo = sampled.caputo_derivative(values, order, times=times)
    for node in (1, 2, 130, 199):
        assert riemann[node] == pytest.approx(by_ramps(times, values, -order, node), rel=1e-12)
        assert caputo[node] == pytest.approx(by_ramps(times, values - values[0], -order, node), rel=1e-12)


@pytest.mark.parametrize("count", [2, 3, 64, 65, 66, 1000, 2**17 + 2, 300_001])
def test_a_line_is_exact_at_any_length(count):
    t = np.linspace(0, 1, count)
    for order in (0.4, 2.4):
        true = t**order / math.gamma(1 + order) + 2 * t ** (1 + order) / math.gamma(2 + order)
        assert_allclose(sampled.rl_integral(1 + 2 * t, order), true, rtol=2e-14)
    assert_allclose(sampled.rl_derivative(t, 0.4), t**0.6 / math.gamma(1.6), rtol=1e-11)


@pytest.mark.parametrize("order", [0.02, 0.5, 0.98, 1.5])
def test_a_far_weight_is_free_of_cancellation(order):
    steps = 2**18
    impulse = np.zeros(steps + 1)
    impulse[1] = 1
    with mpmath.workdps(50):
        ramps = [mpmath.mpf(lag) ** (1 + mpmath.mpf(order)) for lag in (steps, steps - 1, steps - 2)]
        weight = float((ramps[0] - 2 * ramps[1] + ramps[2]) / mpmath.gamma(2 + mpmath.mpf(order)))
    got = sampled.rl_integral(impulse, order, times=np.arange(steps + 1))[-1]
    assert got == pytest.approx(weight, rel=2e-14, abs=0)


@given(st.floats(1e-300, 6), st.integers(1, 400), st.integers(1, 4), st.floats(-0.5, 0.5))
def test_the_recurrence_and_the_direct_sums_agree(order, steps, paths, gain):
    even, values = Grid(0.0, 1.0, steps), 1 + np.random.default_rng(steps).random((paths, steps + 1))
    direct = uneven.integral_at(even.times, values, order, even.times)
    assert_allclose(convolution.integral(even, values, order), direct, rtol=1e-12)
    x = convolution.solve(even, values.copy(), order, gain)
    assert_allclose(x - gain * uneven.integral_at(even.times, x, order, even.times), values, rtol=1e-12)


@given(st.floats(1e-300, 6), st.integers(2, 700), st.sampled_from([0.01, 1, 4, 9]), st.floats(-0.5, 0.5))
def test_on_uneven_times_the_exponentials_and_the_direct_sums_agree(order, steps, spread, gain):
    rng = np.random.default_rng(steps)
    times = np.unique(np.append(0, rng.lognormal(0, spread, steps).cumsum()))
    times, values = times / 2 ** np.ceil(np.log2(times[-1])), 1 + rng.random((2, len(times)))
    direct = uneven.integral_at(times, values, order, times)
    assert_allclose(convolution.integral(Grid.through(times), values, order), direct, rtol=1e-12)
    x = convolution.solve(Grid.through(times), values.copy(), order, gain)
    assert_allclose(x - gain * uneven.integral_at(times, x, order, times), values, rtol=1e-12)


def test_a_path_that_starts_late_has_an_exactly_zero_integral_until_then():
    values = np.r_[np.zeros(700), np.full(300, 1e250)]
    for times in (None, grid("uneven", 1000)):
        assert not sampled.rl_integral(values, 0.5, times=times)[:700].any()


def test_many_uneven_times_far_from_zero():
    times = 1.7e9 + np.cumsum(np.random.default_rng(4).choice([1.0, 1.0, 3.0, 0.25], 20_000))
    elapsed = times - times[0]
    assert_allclose(
        sampled.rl_integral(elapsed, 0.5, times=times), elapsed**1.5 / math.gamma(2.5), rtol=1e-13
    )


def test_times_a_little_off_even_are_not_taken_as_even():
    times = np.linspace(0, 1, 101)
    times[50] += 1e-12
    got = sampled.caputo_derivative(times, 0.9, times=times)
    assert_allclose(got, times**0.1 / math.gamma(1.1), rtol=1e-14)


@pytest.mark.parametrize("times", [np.linspace(1, 3, 50), np.geomspace(1, 3, 50)])
def test_the_right_side_ends_at_the_last_sample(times):
    left = 3 - times
    got = sampled.rl_integral(left, 0.5, times=times, side="right")
    assert_allclose(got, left**1.5 / math.gamma(2.5), rtol=1e-13)
    got = sampled.caputo_derivative(5 + left, 0.3, times=times, side="right")
    assert_allclose(got, left**0.7 / math.gamma(1.7), rtol=1e-13)
    got = sampled.rl_derivative(np.ones(50), 0.3, times=times, side="right")
    assert_allclose(got, [*(left[:-1] ** -0.3 / math.gamma(0.7)), np.inf], rtol=1e-13)


def test_the_derivative_at_the_first_sample_is_its_limit():
    paths = [[2, 3], [-2, 3], [0, 3]]
    assert sampled.rl_derivative(paths, 0.5)[:, 0].tolist() == [np.inf, -np.inf, 0]
    assert sampled.caputo_derivative(paths, 0.5)[:, 0].tolist() == [0, 0, 0]


def test_order_one_gives_slopes():
    assert sampled.rl_derivative([1, 2, 8], 1, times=[0, 1, 3]).tolist() == [1, 1, 3]
    assert sampled.rl_derivative([1, 2, 8], 1, times=[0, 1, 3], side="right").tolist() == [-1, -3, -3]


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize(("paths", "count", "irregular"), [(3, 300, False), (3, 300, True), (2000, 5, False)])
def test_a_batch_equals_its_paths_one_by_one(operator, paths, count, irregular):
    values, times = (
        np.random.default_rng(5).random((paths, count)),
        grid("uneven", count) if irregular else None,
    )
    untouched = values.copy()
    batch = operator(values, "2/5", times=times)
    assert_array_equal(values, untouched)
    for row in (0, 1, -1):
        assert_allclose(batch[row], operator(values[row], Fraction(2, 5), times=times), rtol=1e-11)


def test_stieltjes_integrates_by_parts():
    f, g = np.random.default_rng(6).standard_normal((2, 500))
    assert_allclose(sampled.stieltjes(f, g) + sampled.stieltjes(g, f), f * g - f[0] * g[0], atol=1e-13)
    assert_allclose(sampled.stieltjes([np.ones(500), g], g), [g - g[0], (g**2 - g[0] ** 2) / 2], atol=1e-13)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sampled.rl_integral([0, 1, np.nan], 0.5), r"values\[2\] is nan"),
        (lambda: sampled.rl_integral([[0, 1], [-np.inf, 1]], 0.5), r"values\[1, 0\] is -inf"),
        (lambda: sampled.rl_integral([0, None], 0.5), r"values\[1\] must be a finite real"),
        (lambda: sampled.rl_integral(np.ma.masked_equal([0, 9, 1], 9), 0.5), r"values\[1\] is masked"),
        (lambda: sampled.rl_integral([0, 1j], 0.5), "real numbers"),
        (lambda: sampled.rl_integral([[0, 1], [0]], 0.5), "rows of one length"),
        (lambda: sampled.rl_integral([1], 0.5), "at least 2 samples"),
        (lambda: sampled.rl_integral([0, 1], 0), "above 0 .* got 0"),
        (lambda: sampled.rl_integral([0, 1], 1001), "at most 1000; got 1001"),
        (lambda: sampled.rl_derivative([0, 1], 1.5), "at most 1 .*corner.* got 1.5"),
        (lambda: sampled.rl_integral([0, 1], 1, side="up"), "'left' or 'right'; got 'up'"),
        (lambda: sampled.rl_integral([0, 1, 2], 1, times=[0, 1, 1]), r"times\[2\] is 1.0 after 1.0"),
        (lambda: sampled.rl_integral([0, 1, 2], 1, times=[0, 1]), "3 numbers"),
        (lambda: sampled.rl_integral([1e308, 1e308], 2, times=[0, 9]), "overflows"),
        (lambda: sampled.stieltjes([0, 1], [0, 1, 2]), "matching shapes"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(tl.TLExactError, match=message):
        call()


def test_too_many_uneven_times_are_refused():
    times = np.arange(convolution.MAX_UNEVEN_STEPS + 2.0) ** 2
    with pytest.raises(tl.LimitError, match="at most 1,048,576 steps"):
        sampled.rl_integral(times, 0.5, times=times)


def test_only_times_on_an_even_grid_are_filled_in():
    days = grid("weekdays", 10)
    assert lattice_of(Grid.through(days)).nodes.tolist() == [0, 1, 2, 3, 4, 7, 8, 9, 10, 11]
    assert lattice_of(Grid.through(days).mirrored()).grid.steps == 11
    days[5] *= 1 + 1e-13
    assert lattice_of(Grid.through(days)) is None
    assert lattice_of(Grid.through(np.array([0, 1, 1e9]))) is None
