"""Users get SymPy's own objects back, written as SymPy writes them."""

import pickle
from dataclasses import replace

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact import t

x, a = sp.symbols("x a")
positive = sp.Symbol("p", positive=True)


def test_a_claim_shows_ordinary_sides_and_points():
    claim = tl.Claim(
        "c", "sin(t) < t", "0 < t < exp(2)", box={"t": (1, "exp(1/2)")}, try_first=[{"t": "log(2)"}]
    )
    for same in (claim, pickle.loads(pickle.dumps(claim)), replace(claim, id="d")):
        (goal,) = same.statement
        assert (goal.left, goal.operator, goal.difference) == (sp.sin(t), "<", sp.sin(t) - t)
        assert same.where[1].parts == (t, sp.exp(2))
        assert same.box["t"][1] == sp.exp(sp.S.Half)
        assert same.try_first[0]["t"] == sp.log(2)
    assert all(tl.verify(claim, tl.Claim("e", "log(t) == 2", cases=[{"t": "exp(2)"}])))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("caputo_derivative(log(c) + t, 1/2)", "2*sqrt(t)/sqrt(pi)"),
        ("stieltjes(t^b, t^2)", "2*Piecewise((t**(b + 2)*gamma(b + 2)/gamma(b + 3), b > -2))"),
        ("rl_derivative(t^(2001/2), 2)", "3999999*t**(1997/2)/4"),
        ("mittag_leffler(1, 1, Sum(k, (k, 1, 3)))", "exp(6)"),
    ],
)
def test_a_closed_form_is_tidy(text, expected):
    assert tl.parse(text).doit() == sp.sympify(expected)


@pytest.mark.parametrize("text", ["caputo_derivative(t^b, a)", "rl_integral(rl_integral(t^b, a), c)"])
def test_the_cases_of_a_closed_form_are_not_nested(text):
    formula = tl.parse(text).doit()
    assert str(formula).count("Piecewise") == 1
    point = {"t": "1/3", "a": "1/2", "b": "3/2"} | ({"c": "1/4"} if "c)" in text else {})
    assert float(tl.evaluate(formula, **point)) == pytest.approx(float(tl.evaluate(text, **point)))


@pytest.mark.parametrize(
    ("f", "point"),
    [(sp.sin(t), -x), (sp.cos(t), -x), (sp.Abs(t), positive), (sp.Piecewise((1, t < 1), (2, True)), x + 1)],
)
def test_at_agrees_with_subs(f, point):
    assert tl.at(f, point) == f.subs(t, point)


def test_sympy_can_expand_and_differentiate_the_vocabulary():
    assert sp.series(tl.mittag_leffler("1/2", 1, t), t, 0, 2).removeO() == 1 + 2 * t / sp.sqrt(sp.pi)
    assert tl.truncated_power(t, 2).fdiff(1) == 2 * tl.truncated_power(t, 1)
    assert tl.parse("t/t").diff(t) == 0


def test_an_indexed_constant_passes_through_an_operator():
    c = sp.IndexedBase("c")
    assert tl.rl_integral(c[0] * t, 1).doit() == c[0] * t**2 / 2


def test_a_bound_variable_is_not_typeset_like_a_free_one():
    assert "[u v\\right]" in sp.latex(tl.parse("rl_integral(u*t, 1)"))


@pytest.mark.parametrize(
    ("f", "value"),
    [
        ("Abs(t - 1/pi)", "1/pi - 1/4"),
        ("exp(-t)*exp(2*t^2)", "exp(-1/8)"),
        ("Max(t, 1/pi, sin(-t)) + Piecewise((1, t < log(2)), (2, True))", "1/pi + 1"),
    ],
)
def test_an_exact_expansion_holds_plain_numbers(f, value):
    assert tl.Expansion.from_function(f, "1/3", level=1, arithmetic="exact").values[1] == sp.sympify(value)
