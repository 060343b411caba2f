"""What ``evaluate`` and ``enclose`` promise about their arguments and their surroundings."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.precise.precision import midpoint_mpf

CASES = [
    ("rl_derivative(takagi(1/2), 0.49)", "1/3", 40),
    ("rl_integral(exp(t^2), 1/3)", "1/2", 15),
    ("takagi(1/2)", "1/pi", 70),
    ("mittag_leffler(3/4, 1, t)", "-40", 25),
    ("rl_integral(haar(40, 3), 1/20)", "9/10", 5),
    ("t/3", "1", 100),
]


def everything(case):
    """The digits asked for. The bits after them depend on what Arb has cached."""
    text, t, digits = case
    ball, value = tl.enclose(text, t=t, digits=digits), tl.evaluate(text, t=t, digits=digits)
    row = tl.tabulate(text, t=t, digits=digits)["rows"][0]
    return mpmath.nstr(value, digits), mpmath.nstr(midpoint_mpf(ball), digits), row["value"]


@pytest.mark.parametrize("bits", [8, 900])
def test_the_callers_precision_is_neither_used_nor_changed(bits):
    expected = list(map(everything, CASES))
    with mpmath.workprec(bits), flint.ctx.workprec(bits):
        assert list(map(everything, CASES)) == expected
        with pytest.raises(tl.NoValueError):
            tl.evaluate("rl_integral(1/t, 1/2)", t=1)
        assert (mpmath.mp.prec, flint.ctx.prec) == (bits, bits)


def test_threads_at_different_precisions_do_not_disturb_each_other():
    expected, before = list(map(everything, CASES)), (mpmath.mp.prec, flint.ctx.prec)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(everything, CASES * 3)) == expected * 3
    assert (mpmath.mp.prec, flint.ctx.prec) == before


@pytest.mark.parametrize("function", [tl.evaluate, tl.enclose, tl.tabulate])
def test_a_float_that_is_not_its_decimal_warns_at_the_callers_line(function):
    with pytest.warns(tl.TLExactWarning, match="'0.1'") as caught:
        function(tl.takagi("1/2"), t=0.1)
    assert caught[0].filename == __file__
    with pytest.warns(tl.TLExactWarning, match="'0.3'"):
        function(tl.rl_integral(tl.t, 0.3), t=1)
    function(tl.rl_integral(tl.t, 0.25), t=0.5)


def test_a_float_is_its_binary_value():
    with pytest.warns(tl.TLExactWarning):
        value = tl.evaluate(tl.takagi("1/10"), t=0.1)
    assert value == tl.evaluate(tl.takagi("1/10"), t=Fraction(0.1))
    assert abs(value - tl.evaluate(tl.takagi("1/10"), t="0.1")) > 0.01


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("t", {"t": 1, "digits": 0}, "from 1 to 10000; got 0"),
        ("t", {"t": float("nan")}, "finite"),
        ("a*t", {"t": 1}, "a needs a value"),
        ("t", {"t": 1, "b": 2}, "no symbol b"),
        ("t", {"t": "x"}, "must be a number"),
        ("rl_integral(t, a)", {"t": 1, "a": "-sqrt(2)"}, "> 0; got -1.41"),
        ("rl_integral(t^2, 1)", {"t": -1}, ">= 0; got -1"),
        ("rl_integral(rl_integral(t, 1, start=1/2), 1)", {"t": 1}, ">= 1/2"),
        ("rl_integral(haar(m, k), 1/2)", {"t": 1, "m": 1, "k": 2}, "the index k"),
        (sp.Symbol("a", positive=True), {"a": -1}, "declared"),
    ],
)
def test_bad_arguments_are_named(text, arguments, message):
    with pytest.raises(tl.InputError, match=message):
        tl.evaluate(text, **arguments)
