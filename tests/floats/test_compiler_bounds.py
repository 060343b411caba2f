"""The running error bounds hold, also where they are too large for a value to be accepted."""

import numpy as np
import pytest

import tl_exact as tl
from tl_exact.floats import compiler
from tl_exact.floats.compiled.batch import Batch, Setting
from tl_exact.floats.compiled.bounded import Bounded
from tl_exact.parsing.entry import exact
from tl_exact.symbolic.conversion import held

SHAKY = "(t + 10**6/3 - exp(log(10**6/3) + t/10**30))"  # t, with an error far above its own rounding
FUNCTIONS = "exp log sin cos tan sinh cosh tanh asin acos atan erf erfc gamma sqrt Abs frac"
CASES = [
    *(f"{name}({argument})" for name in FUNCTIONS.split() for argument in ("t", SHAKY)),
    "erfc(26*t)",
    "gamma(128*t)",
    f"{SHAKY}**(70/3) * (t + 1/3)**(-9*Abs({SHAKY}))",
    f"truncated_power({SHAKY} - 1/2, 1/3) + Max({SHAKY}, 1/2)",
    f"at(weighted_takagi(1/3, [[1], [2, -3]]), {SHAKY})",
    f"mittag_leffler(0.7, 1.3, 9*{SHAKY} - 6)",
    *(f"mittag_leffler({a}, {b}, 90*{SHAKY} - 60)" for a, b in ((1, 2), (2, 1), (2, 2))),
    "mittag_leffler(0.6, 1, -16*t)",
    "mittag_leffler(0.3, 2.5, -4*t)",
    "mittag_leffler(0.99, 0.99, -64*t)",
    "mittag_leffler(0.05, 1, 3*t - 2)",
    "mittag_leffler(0.02, 2.5, 1 + (t - 1/2)/8)",
    "mittag_leffler(0.4, -3, 10*t - 7)",
    "mittag_leffler(1.5, 1.5, -300*t)",
    f"mittag_leffler(2, 12, 900*{SHAKY} - 600)",
    "mittag_leffler(3, 1, -500*t)",
    "tau_left(1 + 4*t, 3, 0) - tau_left(1/3, 1, 0)",
    "tau_left(t, 40, 0)",
    "tau_left(-7/2, 3, 0)",
    "tau_left(60.1, 3, 0)",
    "tau_right(0.3, 5, 30, 31/32 - 1/100) + tau_right(1.001, 3, 7, 1)",
    f"fgn_covariance(0.51, 9*{SHAKY})",
    "delta_kernel(1.3, 12, 1, 3, 2)",
    "takagi(0.01)",
    f"at(takagi(0.6), {SHAKY})",
    "rl_derivative(takagi(1/2), 1/4)",
    "rl_integral(takagi(1/2), 21/2)",
]


def assert_bounded(text, dtype, count, aim=np.inf):
    expr, x = held(tl.parse(text)), np.random.default_rng(count).random(count)
    with np.errstate(all="ignore"):
        found = Batch(Setting(compiler._RULES, {}, dtype, aim), {"t": Bounded.exactly(x.astype(dtype))})(expr)
    errors = np.broadcast_to(found.error, count)
    assert np.isfinite(errors).mean() > 0.8
    for point, value, error in zip(x, found.value, errors, strict=True):
        if np.isfinite(error):
            truth = tl.evaluate(expr, digits=40, t=exact(point, "t"))
            assert (
                abs(exact(value, "value") - exact(truth, "truth"))
                <= exact(error, "error") + abs(truth) / 1e39
            )


@pytest.mark.parametrize("dtype", compiler._FLOAT_TYPES)
@pytest.mark.parametrize("text", CASES)
def test_the_bound_holds(text, dtype):
    assert_bounded(text, dtype, 10)


@pytest.mark.parametrize("aim", [1e-14, 1e-17])
@pytest.mark.parametrize("text", [text for text in CASES if text.startswith(("mittag", "rl_"))])
def test_the_bound_of_a_sharper_rule_holds(text, aim, monkeypatch):
    monkeypatch.setattr("tl_exact.floats.compiled.mittag_leffler._WORTH_MOVING", 2)
    assert_bounded(text, np.float64, 10, aim)


@pytest.mark.deep
@pytest.mark.parametrize("dtype", compiler._FLOAT_TYPES)
@pytest.mark.parametrize("text", CASES)
def test_the_bound_holds_at_many_points(text, dtype):
    assert_bounded(text, dtype, 300)
