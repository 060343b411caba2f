"""Random text ends in a value or in the product's own error, and values agree with Arb."""

from typing import NamedTuple

import pytest
import sympy as sp
from flint import arb, fmpq
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from tl_exact.errors import LimitError, NoValueError, TLExactError
from tl_exact.parsing import parse, parse_conditions, parse_relation
from tl_exact.parsing.calls import parameters_of
from tl_exact.parsing.names import FORMS, PARAMETERS
from tl_exact.parsing.typed_constants import estimate
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.building import Defined
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.words import WORDS

many = settings(max_examples=3 * settings().max_examples)

ATOMS = [
    "0",
    "1",
    "2",
    "-1",
    "(-3)",
    "1/2",
    "(-1/2)",
    "12",
    "0.99999999",
    "1e9",
    "1e-30",
    "1e400",
    "1e5000",
    "t",
    "a",
    "k",
    "m",
    "pi",
    "e",
    "sqrt(2)",
    "log(9)",
    "(1-t)",
]
PIECES = [
    *ATOMS,
    *"+-*/^()[],|!<>='\"² √.;&α½₀",
    *("**", "<=", "..", " in ", " and ", " or ", "not ", " integer", " is ", "oo", "True", "N0", "H="),
    *(f"{name}(" for name in (*PARAMETERS, *FORMS, *WORDS, "Eq", "And")),
]
SHAPES = [
    *("#+#", "#-#", "#*#", "(#)/(#)", "(#)^(#)", "-(#)", "|#|", "(#)!", "Max(#,#)", "Min(#,#,#)", "at(#,#)"),
    *("Piecewise((#,#<#),(#,True))", "Piecewise((#,#<=t<# or not #=#))", "hyper([#,#],[#],#)"),
    *("Sum(#,(k,#,#))", "Sum(#,(k,0,oo))", "Integral(#,(t,#,#))", "diff(#,t)", "diff(#,a,#)"),
    *("weighted_takagi(#,[[#],[#,#]])", "weighted_takagi(#,#,bound=#)", "rl_integral(#,#,end=#)"),
    *(f"{name}({','.join('#' * sum(parameters_of(name).values()))})" for name in (*PARAMETERS, *WORDS)),
]


@st.composite
def shaped_text(draw, depth=3):
    if depth == 0 or draw(st.integers(0, 3)) < 4 - depth:
        return draw(st.sampled_from(ATOMS))
    first, *rest = draw(st.sampled_from(SHAPES)).split("#")
    return first + "".join(draw(shaped_text(depth - 1)) + piece for piece in rest)


def assert_value_or_own_error(read, text):
    try:
        result = read(text)
    except TLExactError as error:
        assert str(error).endswith("^") or isinstance(error, LimitError)
        return
    for value in result if isinstance(result, list) else [result]:
        assert isinstance(value, sp.Expr if read is parse else sp.Rel | sp.Contains)
        assert not value.has(sp.nan, sp.zoo, sp.I, sp.Float, -sp.oo)
        assert "oo" in text or not value.has(sp.oo)
        assert not any(symbol.is_Dummy for symbol in value.free_symbols)


@pytest.mark.parametrize("read", [parse, parse_relation, parse_conditions])
@many
@given(text=st.text() | st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_text(read, text):
    assert_value_or_own_error(read, text)


@many
@given(shaped_text(4))
def test_text_shaped_by_the_grammar(text):
    assert_value_or_own_error(parse, text)


class Formula(NamedTuple):
    """Text with no more brackets than precedence needs, and its value, worked out apart from any reading."""

    text: str
    binding: int
    value: arb

    def within(self, binding):
        return self.text if self.binding >= binding else f"({self.text})"


SUM, PRODUCT, SIGNED, POWER, ATOM = range(5)
POINT = {"t": (3, 7), "alpha": (-5, 3)}
LEAVES = {"t": POINT["t"], "α": POINT["alpha"], "0.1": (1, 10), "25e-2": (1, 4), "0.999": (999, 1000)}
LEAVES |= {str(n): (n, 1) for n in (0, 1, 2, 3, 12)}
UNARY = {
    name: getattr(arb, name) for name in ("exp", "log", "sin", "cos", "atan", "asin", "gamma", "erf", "floor")
}
UNARY |= {"sqrt": arb.sqrt, "Abs": abs, "sinh": arb.sinh, "tan": arb.tan, "cosh": arb.cosh, "sign": arb.sgn}


@st.composite
def formulas(draw, depth=4):
    kind = draw(st.sampled_from("+-*/^^nff" + "l" * (4 - depth) * 2 if depth else "lllp"))
    if kind == "l":
        text = draw(st.sampled_from(list(LEAVES)))
        return Formula(text, ATOM, arb(fmpq(*LEAVES[text])))
    if kind == "p":
        return Formula("pi", ATOM, arb.pi())
    x = draw(formulas(depth - 1))
    if kind == "n":
        return Formula(draw(st.sampled_from("-−")) + x.within(SIGNED), SIGNED, -x.value)
    if kind == "f":
        name = draw(st.sampled_from(list(UNARY)))
        text = f"|{x.text}|" if name == "Abs" else f"{name}({x.text})"
        return Formula(text, ATOM, UNARY[name](x.value) if x.value.is_finite() else x.value)
    y = draw(formulas(depth - 1))
    if not (x.value.is_finite() and y.value.is_finite()):
        return y if x.value.is_finite() else x
    if kind == "^":
        sign = draw(st.sampled_from(["^", "**"]))
        return Formula(x.within(ATOM) + sign + y.within(SIGNED), POWER, x.value**y.value)
    binding = SUM if kind in "+-" else PRODUCT
    value = {"+": arb.__add__, "-": arb.__sub__, "*": arb.__mul__, "/": arb.__truediv__}[kind](
        x.value, y.value
    )
    return Formula(f"{x.within(binding)} {kind} {y.within(binding + 1)}", binding, value)


def ball(expression):
    if expression.is_Rational:
        return arb(fmpq(expression.p, expression.q))
    if expression.is_Atom:
        named = {"pi": arb.pi(), "E": arb.const_e()} | {name: arb(fmpq(*x)) for name, x in POINT.items()}
        return named[str(expression)]
    first, *rest = map(ball, expression.args)
    if isinstance(expression, Defined):
        return 0 * first
    if isinstance(expression, sp.Pow | HeldPower):
        return first ** rest[0]
    if expression.is_Function:
        return UNARY[type(expression).__name__](first)
    for other in rest:
        first = first + other if expression.is_Add else first * other
    return first


@many
@given(st.data())
def test_values_agree_with_arb(data):
    with working_precision(300):
        text, _, expected = data.draw(formulas())
        try:
            expression = parse(text)
        except NoValueError:
            assert not expected.is_finite()
        except LimitError:
            reject()
        else:
            assert not expected.is_finite() or ball(expression).overlaps(expected)
            if expected.is_finite() and not expression.free_symbols:
                assert arb(estimate(held(expression))).overlaps(expected)
