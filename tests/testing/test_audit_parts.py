from fractions import Fraction

import mpmath
import numpy as np
import pytest

from tl_exact.testing import assert_digits
from tl_exact.testing.audit.conventions import CONVENTIONS, bound, parameters_of
from tl_exact.testing.audit.findings import judged
from tl_exact.testing.audit.ladder import LADDER
from tl_exact.testing.audit.target import Answer

GRIDS = [16, 64, 256, 1024]


@pytest.mark.parametrize("rung", LADDER, ids=lambda rung: rung.name)
def test_a_rungs_callable_is_its_formula_in_every_arithmetic(rung):
    f, points = rung.function(), [0.0, 1e-30, 0.3, 0.375, 0.9, 1.0]
    assert {type(f(point)) for point in points} == {float}
    assert_digits([*map(f, points)], rung.formula, 13, t=points)
    assert_digits(f(np.array(points)), rung.formula, 13, t=points)
    with mpmath.workdps(50):
        precise = [mpmath.mpf(x) * 6 / 7 for x in points]
        assert_digits([*map(f, precise)], rung.formula, 48, t=precise)


USUAL = {
    "function": "(function, order, t)",
    "samples": "(values, order, times)",
    "grid": "(function, order, times)",
}


@pytest.mark.parametrize(
    ("function", "fits"),
    [
        (lambda alpha, func, point, steps=9: 0, {"function": "(order, function, t, steps)"}),
        (lambda values, a, dt: 0, {"samples": "(values, order, h)"}),
        (lambda samples, order: 0, {"samples": "(values, order)"}),
        (lambda func, alpha, N: 0, {"grid": "(function, order, steps)"}),
        (lambda values, order, side="left", *, times: 0, {"samples": "(values, order, times=times)"}),
        (lambda f, alpha, t: 0, USUAL),
        (lambda u, v, w: 0, USUAL),
        (lambda *arguments: 0, USUAL),
        (lambda f, start, t, alpha: 0, {}),
        (lambda f, x, n=1, x0=0: 0, {}),
        (lambda f: 0, {}),
    ],
)
def test_signatures_are_matched_by_name_and_then_by_position(function, fits):
    bindings = (bound(parameters_of(function), convention, "rl_integral") for convention in CONVENTIONS)
    assert {binding.convention.name: str(binding) for binding in bindings if binding} == fits


@pytest.mark.parametrize(
    ("error", "status", "order"),
    [
        (lambda n: 0, "accurate", None),
        (lambda n: n**-3, "accurate", 3),
        (lambda n: 1 / n, "converges", 1),
        (lambda n: n**-0.15, "converges", 0.15),
        (lambda n: 1 / n + 0.01, "stalls", 0.31),
        (lambda n: 1 / n - 0.01, "stalls", -0.17),
        (lambda n: 1e-5, "stalls", 0),
        (lambda n: n, "stalls", -1),
    ],
)
def test_only_an_error_that_keeps_falling_converges(error, status, order):
    answers = [Answer((1 + Fraction(error(n)),) * 3, in_floats=True) for n in GRIDS]
    finding = judged(answers, GRIDS, [Fraction(1)] * 3, wanted=6, most=26)
    assert (finding.status, finding.observed_order) == (status, order)
    assert bool(finding.failure) == (status == "stalls")
