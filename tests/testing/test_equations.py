import numpy as np
import pytest

import tl_exact as tl
from tl_exact.testing import convergence_order, manufactured_equation


@pytest.mark.parametrize(
    ("solution", "order", "driven", "has_driver", "rate"),
    [
        ("1 + t^3", "1/2", False, False, 2),
        ("t^4", "3/2", False, False, 2),
        ("2 + t + t^2/3 + t^5", "5/2", False, True, 2),
        ("cos(t)", 2, False, False, 2),
        ("1 + t^3", "1/2", True, True, 2),
        ("takagi(3/4)", "1/4", False, False, 0.5),
        ("takagi(1/2)", "3/4", False, True, 0.5),
        ("sqrt(t)", "3/4", False, True, 1.25),
        ("Piecewise((0, t < 1/3), (1, True))", 1, False, True, 1),
    ],
)
def test_the_solver_converges_to_the_chosen_solution(solution, order, driven, has_driver, rate):
    e = manufactured_equation(solution, order, "t*cos(x)", driven)
    assert (e.driver != 0) == has_driver
    solutions = [tl.solve_fractional(e.f, e.order, e.x0, e.g, level=level) for level in (5, 7, 9)]
    errors = [np.abs(s.x - tl.to_numpy(solution)(s.t)).max() for s in solutions]
    assert convergence_order([64, 256, 1024], errors) == pytest.approx(rate, abs=0.1)


def test_the_functions_answer_floats_and_arrays_alike():
    e, times = manufactured_equation("takagi(1/2)", "1/4"), np.array([0, 0.3, 1])
    for function in (e.g, e.solution, lambda t: e.f(t, t)):
        assert [function(time) for time in times] == pytest.approx(function(times), rel=1e-13)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("y", 1), "in t alone"), (("t", 0), "order"), (("t", 1, "y"), "also has y"), (("1/t", 1), "zero")],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(tl.TLExactError, match=message):
        manufactured_equation(*arguments)
