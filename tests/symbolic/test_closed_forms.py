"""What ``doit`` gives, with the parameters still symbols."""

import mpmath
import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.precise.digits import accurate_value
from tl_exact.precise.evaluator import Policy
from tl_exact.precise.precision import midpoint_mpf
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.nodes.base import Functional

NUMBERS = {"t": "7/10", "a": "2/5", "c": "1/3", "m": "1", "k": "1", "p": "3/2"}


@pytest.mark.parametrize(
    "text",
    [
        "rl_integral(haar(m, k), a)",
        "rl_derivative(schauder(m, k), a, end=9/10)",
        "rl_derivative(t^p, 1 + a)",
        "rl_integral(truncated_power(t - c, p), a)",
        "rl_derivative(Abs(t - c), a, start=-1)",
        "caputo_derivative(t^3 + t + 1, 1 + a)",
        "caputo_derivative(cos(p*t), a, end=1)",
        "rl_integral(t*exp(c*t), a)",
        "rl_derivative(log(t), a)",
        "rl_integral((1 + t)^p, a)",
        "rl_derivative(mittag_leffler(p, 1, -t^p), a)",
        "stieltjes(haar(m, k), t^2)",
    ],
)
def test_the_closed_form_has_no_operator_and_the_value_of_the_definition(text):
    expr = tl.parse(text)
    numbers = {s.name: tl.parse(NUMBERS[s.name]) for s in expr.free_symbols}
    formula = expr.doit()
    assert not formula.has(Functional, sp.Integral)
    defined = midpoint_mpf(accurate_value(expr, numbers, 20, Policy(by_definition=True)))
    with mpmath.workdps(30):
        by_sympy = mpmath.mpf(
            released(substituted(held(formula), {n: held(x) for n, x in numbers.items()})).evalf(25)
        )
        assert mpmath.almosteq(by_sympy, defined, 1e-19)


@pytest.mark.parametrize(
    ("text", "p"),
    [("rl_integral(t^p, 1/2)", "-3/2"), ("caputo_derivative(t^p, 3/2)", "1/2"), ("stieltjes(1, t^p)", "-1")],
)
def test_a_formula_has_no_value_outside_its_conditions(text, p):
    with pytest.raises(tl.NoValueError):
        tl.evaluate(tl.parse(text).doit(), t=1, p=p)


@pytest.mark.parametrize(
    "text",
    [
        "rl_integral(1/t, 1/2)",
        "rl_integral(exp(t^2), 1/2)",
        "linear_solution(takagi(1/2), 1, 1, 1)",
    ],
)
def test_an_operator_with_no_rule_stays_as_it_is(text):
    assert tl.parse(text).doit() == tl.parse(text)


def test_a_closed_form_does_not_build_a_huge_power():
    assert tl.parse("rl_integral(2^(1e9*t), 1/2, start=1)").doit().has(sp.exp)


def test_orders_add_over_a_derivative_only_where_that_exists():
    assert tl.parse("rl_integral(rl_derivative(takagi(1/2), 1/4), 1/4)").doit() == tl.takagi("1/2")
    divergent = tl.parse("rl_integral(rl_derivative(takagi(1/2), 1/2), 1/2)")
    assert divergent.doit() == divergent
