import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tl_exact as tl
from tl_exact.precise.precision import working_precision
from tl_exact.solvers.exact_problem import linear_problem, volterra_problem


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
