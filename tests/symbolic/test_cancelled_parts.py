"""A term 0*(...) stands where a part that cancelled may have no value, and nowhere else."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import tl_exact as tl
from tl_exact.symbolic.building import Defined

SHAPES = ["#+#", "#-#", "(#)*(#)", "(#)/(#)", "(#)^x", "x^(#)", "gamma(#)", "log(#)", "sin(#)", "(#)!"]


@st.composite
def texts(draw, depth=4, in_denominator=False):
    """With no quotient in a denominator, since 1/(1/x) does lose a value."""
    shapes = [shape for shape in SHAPES if not (in_denominator and "/" in shape)]
    if depth == 0 or draw(st.integers(0, 4)) == 0:
        return draw(st.sampled_from(["x", "2*x", "sqrt(x)", "x^2"]))
    first, *rest = draw(st.sampled_from(shapes)).split("#")
    before = [first, *rest]
    return first + "".join(
        draw(texts(depth - 1, in_denominator or "/" in before[i])) + piece for i, piece in enumerate(rest)
    )


@given(texts())
def test_a_formula_in_which_no_symbol_repeats_has_none(text):
    first, *rest = text.split("x")
    text = first + "".join(f"x{i}{piece}" for i, piece in enumerate(rest))
    expr = tl.parse(text)
    assert not expr.has(Defined)
    assert tl.parse(str(expr)) == expr


@pytest.mark.parametrize(
    "text",
    [
        "gamma(p + 1)/(2*(b - a)**p)",
        "exp(c*t)*lowergamma(a, c*t)/(c**a*gamma(a))",
        "Sum(z**k/(factorial(k)*gamma(a*k + b)), (k, 0, oo))",
        "t**(b - 1)/(1 - t)**(a + b)",
        "1/(4*(x*y)**p*gamma(1 - p))",
        "1/sqrt(x*y)",
        "0**p",
    ],
)
def test_an_ordinary_quotient_is_sympys_own(text):
    assert tl.parse(text) == sp.sympify(text)


@pytest.mark.parametrize(
    "text", ["x/x", "2*y*x/x", "y/(1/x)", "sqrt(x - 1)^2", "gamma(x)/gamma(x)", "1/(x/x + y)", "(x/x)^y"]
)
def test_a_part_that_cancels_still_needs_a_value(text):
    expr = tl.parse(text)
    assert tl.parse(str(expr)) == expr
    with pytest.raises(tl.NoValueError):
        tl.evaluate(expr + sp.Symbol("y"), x=0, y=1)
    assert not expr.doit().has(Defined)


def test_the_reciprocal_of_gamma_is_zero_at_its_poles():
    assert tl.evaluate("1/(2*y*gamma(x))", x=0, y=1) == 0
    assert tl.evaluate("truncated_power(1/gamma(x)^2, 0)", x=0) == 0
    with pytest.raises(tl.NoValueError):
        tl.evaluate("(1/gamma(x))^(-1/2)", x=0)
