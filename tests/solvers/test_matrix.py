import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tl_exact as tl
from tl_exact.precise.precision import working_precision
from tl_exact.solvers.exact_problem import linear_problem, volterra_problem

TABLE_1 = {
    (0.01, 0.05): "2.33e-01 1.92e-01 1.62e-01 1.39e-01 1.21e-01 1.07e-01 9.48e-02 8.50e-02",
    (0.2, 0.3): "6.76e-02 4.32e-02 2.83e-02 1.89e-02 1.28e-02 8.75e-03 6.02e-03 4.17e-03",
    (0.2, 0.5): "5.83e-02 2.66e-02 1.53e-02 9.16e-03 5.53e-03 3.35e-03 2.04e-03 1.25e-03",
    (0.2, 0.8): "5.04e-02 2.25e-02 9.96e-03 4.37e-03 1.91e-03 8.35e-04 3.64e-04 1.71e-04",
    (0.5, 0.51): "2.38e-02 9.02e-03 3.34e-03 1.23e-03 5.97e-04 2.92e-04 1.43e-04 7.07e-05",
    (0.5, 0.8): "2.04e-02 7.56e-03 2.76e-03 9.97e-04 3.58e-04 1.28e-04 4.54e-05 1.61e-05",
    (0.8, 0.81): "5.60e-03 1.78e-03 5.50e-04 1.68e-04 5.06e-05 1.51e-05 4.50e-06 1.33e-06",
    (0.8, 0.9): "5.39e-03 1.71e-03 5.28e-04 1.61e-04 4.85e-05 1.45e-05 4.31e-06 1.27e-06",
}
TABLE_2 = {
    0.51: "0.18934 0.03701",
    0.6: "0.08398 0.01305",
    0.7: "0.03218 0.00409",
    0.8: "0.01142 0.00124",
    0.9: "0.00325 0.00043",
    0.99: "0.00047 0.00028",
}


@pytest.mark.parametrize(("H", "alpha"), TABLE_1)
@pytest.mark.parametrize(
    ("method", "levels"),
    [("fast", range(3, 11)), ("matrix", [3]), pytest.param("matrix", range(4, 11), marks=pytest.mark.deep)],
)
def test_table_1(H, alpha, method, levels):
    theta = math.gamma(alpha + H + 1) / math.gamma(H + 1)
    for level in levels:
        s = tl.solve_volterra(lambda t: t**H * (1 - t**alpha), alpha, theta, 0, level=level, method=method)
        assert f"{np.abs(s.x - s.t**H).max():.2e}" == TABLE_1[H, alpha].split()[level - 3]


@pytest.mark.parametrize("H", TABLE_2)
@pytest.mark.parametrize("method", ["fast", pytest.param("matrix", marks=pytest.mark.deep)])
def test_table_2(H, method):
    def g(t):
        return 0.5**H - np.abs(t - 0.5) ** H

    def true(t):
        return np.exp(-2 * t + 3 * g(t))

    s, points = tl.solve_linear(g, -2, 3, 1, level=6, method=method), np.linspace(0, 1, 1001)
    values = np.abs(s.expansion(H)(points) - true(points)).max()
    coefficients = np.abs(np.concatenate(tl.Expansion.from_samples(s.x - true(s.t), H).coefficients)).max()
    assert f"{values:.5f} {coefficients:.5f}" == TABLE_2[H]


@pytest.mark.parametrize(
    ("solve", "first", "second", "level"),
    [
        (tl.solve_volterra, 0.6, -1.5, 0),
        (tl.solve_volterra, 0.3, 1, 6),
        (tl.solve_volterra, 2.5, -3, 3),
        (tl.solve_linear, -1, 2, 0),
        (tl.solve_linear, -2, 3, 4),
    ],
)
def test_both_methods_give_one_solution_and_one_tail(solve, first, second, level):
    g = np.random.default_rng(0).random((2, 2 ** (level + 3) + 1)) / 4
    fast, matrix = (
        solve(g, first, second, [2, -1], level=level, interval=(1, 2.5), method=method)
        for method in ("fast", "matrix")
    )
    assert_allclose(matrix.x, fast.x, rtol=1e-11)
    for ours, theirs in zip(matrix.expansion(0.7, level + 2), fast.expansion(0.7, level + 2), strict=True):
        assert_allclose(ours.coefficients[-1], theirs.coefficients[-1], rtol=1e-8)


@pytest.mark.parametrize(
    ("problem", "first", "second"), [(volterra_problem, "2/5", "-1/2"), (linear_problem, -2, "1/2")]
)
@pytest.mark.parametrize("H", ["0.51", 3])
def test_in_balls_the_solution_and_its_tail_do_not_depend_on_H(problem, first, second, H):
    exact = problem("cos(t) + takagi(7/10)", first, second, 2, level=1)
    with working_precision(200):
        (by_rows,), (by_formula,) = exact.by_matrix(2, H), exact.at(exact.level_times(2))
        assert all(abs(a - b) < 1e-50 for a, b in zip(by_rows, by_formula, strict=True))


def test_the_determinant_is_that_of_the_triangular_system():
    system = volterra_problem(0, "1/2", 1, 1, level=1).system("0.3")
    with working_precision(80):
        matrix = system.matrix(system.data(1, np.zeros(5, dtype=object))).astype(float)
    assert np.linalg.det(np.eye(4) - matrix) == pytest.approx((1 - 0.5 / math.gamma(2.5)) ** 4, rel=1e-13)


def test_fast_growth_is_refused_in_floats_and_right_with_digits():
    with pytest.raises(tl.PrecisionError, match="grows too fast"):
        tl.solve_volterra(0, 0.5, 6, 1, level=4, method="matrix")
    precise = tl.solve_volterra(0, 0.5, 6, 1, level=4, method="matrix", digits=15)
    assert_allclose(precise.x.astype(float), tl.solve_volterra(0, 0.5, 6, 1, level=4).x, rtol=1e-13)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"level": 12}, "up to level 11; got level 12"),
        ({"times": [0, 0.1, 1]}, "got 2 uneven steps"),
        ({"times": [0, 1, 2, 3]}, "got 3 even steps"),
    ],
)
def test_a_grid_that_the_matrix_method_cannot_take_is_refused(keywords, message):
    with pytest.raises(tl.InputError, match=message):
        tl.solve_linear(0, 1, 1, 1, method="matrix", **keywords)
