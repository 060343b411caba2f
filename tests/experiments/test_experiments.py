from functools import partial

import numpy as np
import pytest
import sympy as sp
from flint import arb
from numpy.testing import assert_allclose

import tl_exact as tl
from tl_exact.experiments import tables
from tl_exact.experiments.pictures import level_terms, limit_of_terms
from tl_exact.experiments.random_driver import RandomDriver
from tl_exact.experiments.supremum import supremum_error
from tl_exact.precise.precision import working_precision
from tl_exact.solvers.exact_problem import volterra_problem

EXAMPLES = [
    *(
        (partial(tables.volterra_example, H, a, 4), partial(tables.volterra_truth, H))
        for H, a in tables.TABLE_1
    ),
    *((partial(tables.linear_example, H), partial(tables.linear_truth, H)) for H in tables.TABLE_2),
]


@pytest.mark.parametrize(("solve", "truth"), EXAMPLES)
def test_the_supremum_is_that_of_a_dense_grid(solve, truth):
    solution, points = solve(), np.union1d(np.linspace(0, 1, 40_001), np.geomspace(1e-12, 0.1, 5000))
    dense = np.abs(solution(points) - truth(points)).max()
    assert dense * (1 - 1e-9) <= supremum_error(solution, truth).value <= dense * 1.001


def test_the_supremum_is_attained_in_ball_arithmetic():
    found = supremum_error(tables.volterra_example("0.01", "0.05", 3), partial(tables.volterra_truth, "0.01"))
    exact = volterra_problem("t**0.01 * (1 - t**0.05)", "0.05", "gamma(1.06)/gamma(1.01)", 0, level=3)
    with working_precision(100):
        ((value,),) = exact.at([sp.Rational(found.at)])
        assert abs(abs(value - arb(found.at) ** arb("0.01")) - found.value) < 1e-12


def test_a_wrong_H_matters_only_if_the_coefficients_are_reused():
    driver, nodes = RandomDriver.drawn(1), np.linspace(0, 1, 257)
    assert_allclose(driver.by_matrix(3, 0.8), driver.solution(3)(nodes), rtol=1e-11)
    assert driver.error(driver.solution(7, H=0.8)) > 20 * driver.error(driver.solution(7))


def test_the_drawn_terms_are_the_levels_derivatives_and_near_their_limit():
    H, point = sp.Rational(1, 2), sp.Rational(3, 8)
    terms = level_terms(H, point, 13)
    level_2 = tl.rl_derivative(sum(tl.schauder(2, k) for k in range(4)), H)
    assert terms[2] == pytest.approx(float(tl.evaluate(level_2, t=point)), rel=1e-12)
    assert limit_of_terms(0.5) == pytest.approx(-0.606559522936266, rel=1e-12)
    assert 0 < terms[-1] - limit_of_terms(0.5) < 0.004
