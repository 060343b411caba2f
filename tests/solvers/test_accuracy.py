"""The stated orders and the error estimates, against true solutions."""

import math

import numpy as np
import pytest
from scipy.special import erfcx, rgamma

import tl_exact as tl
from tl_exact.solvers import estimate


def mittag_leffler(alpha, beta, z):
    return np.polynomial.polynomial.polyval(z, rgamma(alpha * np.arange(200) + beta))


def relaxation(alpha, theta):
    return {"g": 0, "alpha": alpha, "theta": theta, "x0": 1}, lambda t: mittag_leffler(
        alpha, 1, theta * t**alpha
    )


def power(H, alpha):
    theta = math.gamma(alpha + H + 1) / math.gamma(H + 1)
    return {"g": lambda t: t**H * (1 - t**alpha), "alpha": alpha, "theta": theta, "x0": 0}, lambda t: t**H


def parabola(alpha, theta):
    def true(t):
        return 2 * t**2 * mittag_leffler(alpha, 3, theta * t**alpha)

    return {"g": np.square, "alpha": alpha, "theta": theta, "x0": 0}, true


def weierstrass(H, wave, t):
    return sum(2 ** (-m * H) * wave(2 * np.pi * (2**m * t % 1)) for m in range(int(50 / H)))


def rough(H):
    """X' = -X + g' with a Weierstrass function g: each wave has an elementary response."""

    def true(t):
        rates = 2 * np.pi * 2.0 ** np.arange(int(50 / H))[:, None]
        phases = 2 * np.pi * (rates / (2 * np.pi) * t % 1)
        waves = rates * (rates * np.cos(phases) - np.sin(phases)) + np.exp(-t)
        return ((rates / (2 * np.pi)) ** -H * waves / (1 + rates**2)).sum(axis=0)

    return {"g": lambda t: weierstrass(H, np.cos, t), "alpha": 1, "theta": -1, "x0": 0}, true


def node_error(s, true):
    return np.abs(s.x - true(s.t)).max()


def fitted_order(solve, true, levels):
    return -np.polyfit(levels, [math.log2(node_error(solve(level), true)) for level in levels], 1)[0]


@pytest.mark.parametrize(
    ("case", "H", "levels"),
    [
        (relaxation(0.35, -1), None, range(13, 16)),
        (relaxation(0.6, -1.5), None, range(9, 13)),
        (relaxation(1, 2), None, range(5, 9)),
        (relaxation(2.5, -3), None, range(5, 9)),
        (rough(0.4), 0.4, range(5, 9)),
        (rough(0.8), 0.8, range(5, 9)),
    ],
)
def test_the_volterra_solver_has_its_stated_order(case, H, levels):
    arguments, true = case
    stated = tl.solve_volterra(**arguments, level=5).order(H)
    fitted = fitted_order(lambda level: tl.solve_volterra(**arguments, level=level), true, levels)
    assert fitted == pytest.approx(stated, abs=0.03)


@pytest.mark.parametrize("H", [None, 0.6, 0.8])
def test_the_linear_solver_has_its_stated_order(H):
    def g(t):
        return np.sin(t) if H is None else weierstrass(H, np.sin, t) / 10

    def solve(level):
        return tl.solve_linear(g, 0, 1, 1, level=level)

    fitted = fitted_order(solve, lambda t: np.exp(g(t)), range(12, 15))
    assert fitted == pytest.approx(solve(5).order(H), abs=0.03)


CASES = [
    relaxation(0.3, -1),
    relaxation(0.6, -1.5),
    relaxation(0.6, 3),
    relaxation(1.5, -10),
    power(0.01, 0.05),
    power(0.2, 0.3),
    power(0.8, 0.9),
    parabola(0.5, -2),
    parabola(2, 5),
    rough(0.4),
    rough(0.8),
]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("level", [4, 8])
def test_the_estimate_is_close_to_the_true_error(case, level):
    arguments, true = case
    s = tl.solve_volterra(**arguments, level=level)
    assert 0.9 < s.error_estimate / node_error(s, true) < 1.5


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(
    "times", [np.linspace(0, 1, 257), np.linspace(0, 1, 100), np.linspace(0, 1, 129) ** 1.5]
)
def test_from_samples_the_estimate_allows_for_what_they_miss(case, times):
    arguments, true = case
    g = arguments["g"](times) if callable(arguments["g"]) else 0 * times
    s = tl.solve_volterra(**arguments | {"g": g}, times=times)
    assert 0.9 < s.error_estimate / node_error(s, true) < 7


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("level", [8, 10, 13])
def test_a_grid_too_large_to_refine_is_judged_by_coarser_ones(case, level, monkeypatch):
    monkeypatch.setattr(estimate, "_MOST_REFINED_STEPS", 0)
    arguments, true = case
    s = tl.solve_volterra(**arguments, level=level)
    assert 0.3 < s.error_estimate / node_error(s, true) < 8


def test_the_estimate_shows_that_a_stiff_solve_is_poor():
    with pytest.warns(tl.TLExactWarning):
        s = tl.solve_volterra(0, 0.5, -1000, 1, level=3)
    assert 0.5 < s.error_estimate / node_error(s, lambda t: erfcx(1000 * np.sqrt(t))) < 2


def test_the_linear_estimate_is_the_true_error():
    s = tl.solve_linear(np.cos, -2, 3, 1.5, level=5, interval=(1, 3))
    error = node_error(s, lambda t: 1.5 * np.exp(-2 * (t - 1) + 3 * (np.cos(t) - np.cos(1))))
    assert s.error_estimate == pytest.approx(error, rel=1e-9)


@pytest.mark.parametrize(
    ("solve", "solution", "arguments"),
    [
        (tl.solve_volterra, "volterra_solution", ("takagi(7/10)", "3/4", -2, 1)),
        (tl.solve_volterra, "volterra_solution", ("sin(3*t) + 1", "1/2", 1, 0)),
        (tl.solve_linear, "linear_solution", ("takagi(7/10)", -2, 1, 1)),
    ],
)
def test_the_estimate_agrees_with_the_guaranteed_solutions(solve, solution, arguments):
    s, true = solve(*arguments, level=2), getattr(tl, solution)(*arguments)
    error = node_error(s, lambda nodes: [float(tl.evaluate(true, t=node, digits=10)) for node in nodes])
    assert 0.9 < s.error_estimate / error < 1.1
