"""Improper integrals, operators from an infinite limit, and Laplace transforms, as text and in Python."""

import math

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.parsing import parse
from tl_exact.symbolic.conversion import held

t, s = sp.symbols("t s")


@pytest.mark.parametrize("start", ["-oo", "-inf", -sp.oo, -math.inf])
def test_an_infinite_limit_is_spelt_in_several_ways(start):
    assert tl.rl_integral(sp.exp(t), "1/2", start=start) == parse("rl_integral(exp(t), 1/2, start=-oo)")


@pytest.mark.parametrize("text", ["rl_derivative(exp(-t), 1/2, end=oo)", "rl_integral(exp(t), a, start=-oo)"])
def test_an_operator_prints_as_it_is_typed(text):
    assert str(parse(text)) == text
    assert r"\infty" in sp.latex(parse(text))


def test_a_laplace_transform_is_its_integral():
    integral = held(parse("Integral(sin(t)*exp(-s*t), (t, 0, oo))"))
    assert held(parse("laplace_transform(sin(t), t, s)")) == integral
    assert held(sp.LaplaceTransform(sp.sin(t), t, s)) == integral


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rl_integral(t, 1, start=oo)", "start=-oo or end=oo"),
        ("rl_integral(t, 1, end=-oo)", "start=-oo or end=oo"),
        ("hadamard_integral(t, 1, start=-oo)", ">= 0"),
        ("tau_right(1, 0, 0, oo)", "finite"),
        ("laplace_transform(t, t, t)", "must not depend"),
        ("laplace_transform(t, s)", r"laplace_transform\(f, t, s\)"),
    ],
)
def test_mistakes_are_named(text, cause):
    with pytest.raises(tl.InputError, match=cause):
        parse(text)
