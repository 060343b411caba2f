import warnings

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.errors import InputError, TLExactError, TLExactWarning
from tl_exact.symbolic.arguments import brief

t, x, y = sp.symbols("t x y")
HALF_DERIVATIVE = "caputo_derivative(x^2, 1/2)"
AT_ONE = 1.5045055561273502  # 8 / (3 √π)


def taking_x():
    return pytest.warns(TLExactWarning, match="x is taken as the variable")


@pytest.mark.parametrize(
    "call",
    [
        "rl_integral(V^2, 1/2{})",
        "rl_derivative(V^2, 1/2, end=3{})",
        "caputo_derivative(V^2, 1/2{})",
        "hadamard_integral(V, 2{})",
        "stieltjes(V, V^2{})",
        "volterra_solution(V, 1/2, -1, 1{})",
        "linear_solution(V, 1, 2, 3{})",
        "rl_integral(V*rl_integral(V, 1/2{0}), 1/3{0})",
    ],
)
def test_every_operator_takes_a_variable_and_prints_it(call):
    in_y = tl.parse(call.replace("V", "y").format(", var=y"))
    assert tl.evaluate(in_y, y=2) == tl.evaluate(call.replace("V", "t").format(""), t=2)
    assert tl.parse(str(in_y)) == in_y


def test_t_is_then_a_parameter():
    integral = tl.rl_integral(t * x, 1, var=x)
    assert integral.doit() == t * x**2 / 2
    assert tl.evaluate("at(rl_integral(t*x, 1, var=x), x + 1)", x=2) == 6
    assert tl.evaluate("at(at(rl_integral(t*x, 1, var=x), 4, var=x), x + 1)", x=2) == 24
    moved = tl.at(integral, t + y, var=x)
    assert tl.parse(str(moved)) == moved


def test_x_is_the_variable_where_the_input_is_of_no_use_otherwise():
    for values in ({"t": 1}, {"x": 1}):
        with taking_x() as seen:
            assert float(tl.evaluate(HALF_DERIVATIVE, **values)) == pytest.approx(AT_ONE)
        assert [w.filename for w in seen] == [__file__]
    with taking_x():
        assert list(tl.to_numpy("x^2")([2.0, 3.0])) == [4, 9]
    with taking_x():
        assert tl.tabulate("at(x^2, 1 - x)", t=3, digits=2)["rows"][0]["value"].startswith("4")


def test_an_object_in_x_is_read_as_its_text_is():
    with pytest.warns(TLExactWarning, match="add var=x"):
        nested = tl.rl_integral(x * tl.rl_integral(x, 1), 1)
    with taking_x():
        assert tl.evaluate(nested, t=2) == 2
    with taking_x():
        assert tl.check(sp.Eq(nested, x**4 / 8, evaluate=False), x > 0)


@pytest.mark.parametrize(
    ("relation", "where", "holds"),
    [
        (f"{HALF_DERIVATIVE} == 8*x^(3/2)/(3*sqrt(pi))", "x > 0", True),
        (f"{HALF_DERIVATIVE} == 0", "x > 0", False),
        ("at(rl_integral(x, a), 1) == 1/gamma(2 + a)", "a > 0", True),
    ],
)
def test_a_claim_in_x(relation, where, holds):
    with taking_x():
        assert tl.check(relation, where).verdict == ("proved" if holds else "refuted")


def test_what_has_a_meaning_keeps_it_with_a_warning():
    with pytest.warns(TLExactWarning, match=r"x\*\*2 is a constant there.*add var=x"):
        assert tl.evaluate(HALF_DERIVATIVE, t=1, x=1) == 0
    with pytest.warns(TLExactWarning, match="add var=x"):
        assert tl.check(f"{HALF_DERIVATIVE} == 0", "x > 0, t > 0")
    with pytest.warns(TLExactWarning, match=r"write at\(takagi\(1\), x\)"):
        tl.parse("rl_integral(takagi(), 1, var=x)")


def test_input_with_t_is_not_read_in_x():
    with pytest.raises(InputError, match="x needs a value"):
        tl.evaluate("rl_integral(x*t, 1)", t=1)


def test_a_third_argument_that_is_in_the_operand():
    for call in (lambda: tl.parse("rl_integral(t - a, 1, a)"), lambda: tl.rl_integral(x**2, 1, x)):
        with pytest.warns(TLExactWarning, match="third argument of rl_integral is its lower limit"):
            call()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        tl.parse("rl_integral(t - a, 1, start=a) + rl_integral(t, 1, a) + rl_integral(c, 1)")


@pytest.mark.parametrize("text", ["rl_integral(t, 1, var=2)", "rl_integral(t, 1, 0, 1, x)"])
def test_var_is_a_name_and_is_given_by_name(text):
    with pytest.raises(InputError, match=r"name of a variable|too many"):
        tl.parse(text)


@pytest.mark.parametrize(
    ("name", "meant"),
    [("caputo", "caputo_derivative"), ("CaputoD", "caputo_derivative"), ("fracint", "rl_integral")],
)
def test_an_unknown_function_gets_a_hint(name, meant):
    with pytest.raises(InputError, match=f"did you mean {meant}"):
        tl.parse(f"{name}(t, 1/2)")


@pytest.mark.parametrize("f", ["1/t", "sin(1/t)/t^2", "log(t - 1/2)", "1/(t - 1/2)", "floor(1/t)"])
def test_no_message_shows_an_internal_name(f):
    with pytest.raises(TLExactError) as refusal:
        tl.enclose(f"rl_derivative({f}, 1/2)", t=1)
    assert not any(name in str(refusal.value) for name in ("_u", "_p", "_v"))


def test_a_message_tells_bound_variables_apart():
    u = sp.Symbol("u")
    assert brief(u**2 * sp.sin(sp.Dummy("u"))) == "u**2*sin(u1)"
