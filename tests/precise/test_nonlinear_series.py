import re

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb

import tl_exact as tl
from tl_exact.precise import nonlinear_series, values
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.symbolic.conversion import held

RICCATI = "fractional_solution(-1/2 - 0.3*x + 0.045*x^2, 0.6, 0)"

# Each series with the elementary solution of its equation, and a point.
KNOWN = [
    (RICCATI, "-0.44112707823749613384241519903025983751520299", 1),
    ("fractional_solution(x^2, 1, 1)", "1/(1 - t)", "3/4"),
    ("fractional_solution(1 + x^2, 1, 0)", "tan(t)", 1),
    ("fractional_solution(-x^3, 1, sqrt(2))", "1/sqrt(1/2 + 2*t)", "1/8"),
    ("fractional_solution(-t*x, 1, 1)", "exp(-t^2/2)", 6),
    ("fractional_solution(2*t^9*x^2, 1, 1)", "1/(1 - t^10/5)", "1/2"),
    ("fractional_solution(6*x^2, 2, 0)", "0", 3),
    ("fractional_solution(x*(1 - x), 1/2, 1)", "1", 9),
    ("fractional_solution(t - x, 2/3, 0)", "t^(5/3)*mittag_leffler(2/3, 8/3, -t^(2/3))", 4),
    ("fractional_solution(t - x, 1/pi, 0)", "t^(1 + 1/pi)*mittag_leffler(1/pi, 2 + 1/pi, -t^(1/pi))", 2),
    ("fractional_solution(3 - 30*x, 1/2, 1)", "1/10 + 9/10*exp(900*t)*erfc(30*sqrt(t))", 10),
]


@pytest.mark.parametrize(("series", "known", "point"), KNOWN)
def test_forty_digits_are_right(series, known, point):
    true = tl.evaluate(known, t=point, digits=50)
    with mpmath.workdps(60):
        assert abs(tl.evaluate(series, t=point, digits=40) - true) <= abs(true) / 10**40


@pytest.mark.parametrize(("series", "known", "point"), KNOWN[:-1])
def test_the_tail_bound_holds_when_the_tail_is_large(series, known, point, monkeypatch):
    true = tl.enclose(known, t=point, digits=30)
    monkeypatch.setattr(values, "tolerance", lambda: arb(2) ** -4)
    node = held(tl.parse(series))
    with working_precision(200):
        scope = Scope({"t": values.fraction(sp.Rational(point))})
        assert arb(nonlinear_series.fractional_by_series(node, scope)).overlaps(true)


def test_a_simple_order_and_one_next_to_it_agree_though_their_series_differ():
    near, at = (
        tl.evaluate(f"fractional_solution(t - x^2 + t*x^3, {order}, 1/4)", t="1/5", digits=25)
        for order in ("3/4 + 10^-30", "3/4")
    )
    with mpmath.workdps(40):
        assert abs(near - at) < 1e-25


@pytest.mark.parametrize("order", ["2/5", "9/10", "3/2"])
def test_the_float_solver_is_as_far_from_it_as_it_estimates(order):
    f = "t - x^2/4 - 1/2"
    s = tl.solve_fractional(f, order, 0, level=5, interval=(0, 0.5))
    error = np.abs(s.x - tl.to_numpy(tl.fractional_solution(f, order, 0))(s.t)).max()
    assert 0.9 < s.error_estimate / error < 1.5


def test_beyond_its_reach_it_names_a_point_that_it_does_reach(monkeypatch):
    monkeypatch.setattr(nonlinear_series, "_MOST_WORK", 10**5)
    with pytest.raises(tl.PrecisionError, match="reaches t = ") as refusal:
        tl.evaluate("fractional_solution(-x^2, 1, 1)", t=3, digits=20)
    reach = re.search(r"reaches t = ([\d.]+)", str(refusal.value))[1]
    assert 0.7 < float(reach) < 1
    value = tl.evaluate("fractional_solution(-x^2, 1, 1)", t=reach, digits=20)
    assert float(value) == pytest.approx(1 / (1 + float(reach)), rel=1e-15)


def test_x_is_bound_in_f_and_free_elsewhere():
    solution = tl.parse("at(fractional_solution(a*x^2, 1, x), 2*t)")
    assert {symbol.name for symbol in solution.free_symbols} == {"a", "x", "t"}
    assert tl.parse(str(solution)) == solution
    assert float(tl.evaluate(solution.subs("a", sp.Symbol("x")), x="1/2", t=1)) == 1


def test_a_false_formula_for_it_is_refuted():
    claim = "fractional_solution(x^2, 1, 1) == 1/(1 - t) + t^9/10^6"
    assert tl.check(claim, where="0 < t < 1").verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fractional_solution(sin(x), 1/2, 1)", "polynomial in t and x"),
        ("fractional_solution(x*sqrt(t), 1/2, 1)", "polynomial in t and x"),
        ("fractional_solution((x^4 + t)^9, 1/2, 1)", "limited to 32"),
        ("fractional_solution(x^2, 0, 1)", "order of fractional_solution"),
        ("at(fractional_solution(x^2, 1, 1), -t)", "t, in fractional_solution"),
    ],
)
def test_what_it_does_not_cover_is_refused(text, message):
    with pytest.raises(tl.TLExactError, match=message):
        tl.evaluate(text, t="1/4")
