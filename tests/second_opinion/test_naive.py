"""The naive evaluator against values known in closed form, so that it is fit to judge."""

import ast
from pathlib import Path

import pytest

from . import naive
from .rough import NoValue, Unsure, error_of, size_of

KNOWN = [
    ("Integral(Max(0, Min(1, u), Min(-u, Max(2, u))), (u, 0, 1))", "1/2"),
    ("Integral(Heaviside(atan(tan(u))), (u, 1, 4))", "3 - pi/2"),
    ("Integral(log(u)/sqrt(u), (u, 0, 1))", "-4"),
    ("Integral(exp(-u^2), (u, -oo, oo))", "sqrt(pi)"),
    ("rl_integral(Abs(log(t)), 1)", "2*log(2)"),
    ("rl_derivative(t^3, 3/2)", "6*t^(3/2)/gamma(5/2)"),
    ("rl_derivative(Heaviside(t - 1), 1/2)", "1/sqrt(pi)"),
    ("rl_derivative((3 - t)^2, 1/3, end=3)", "2/gamma(8/3)"),
    ("caputo_derivative(t^2 + 5*t + 7, 3/2)", "2*sqrt(t)/gamma(3/2)"),
    ("rl_derivative(exp(3*t), 1/2, start=-oo)", "sqrt(3)*exp(6)"),
    ("hadamard_integral(1, 1/2)", "sqrt(log(2))/gamma(3/2)"),
    ("stieltjes(t, floor(t) + t^2)", "3 + 16/3"),
    ("volterra_solution(0, 1/2, -1, 1)", "exp(2)*erfc(sqrt(2))"),
    ("at(fractional_solution(x^2, 1, 1), 1/100)", "100/99"),
    ("Derivative(t^t, t, 2)", "4*(1 + log(2))^2 + 2"),
    ("Limit(sin(u)/u, u, 0)", "1"),
    ("Sum(Piecewise((0, k == 5), (1/k^2, True)), (k, 1, oo))", "pi^2/6 - 1/25"),
    ("Sum((-1)^k/(2*k + 1), (k, 0, oo))", "pi/4"),
    ("at(takagi(), 1/7)", "22/49"),
    ("floor(erf(16)) + hyper([-2], [-2], t)", "5"),
]


@pytest.mark.parametrize(("formula", "known"), KNOWN)
def test_a_value_lies_within_its_small_error(formula, known):
    difference = naive.value(f"{formula} - ({known})", t=2)
    assert size_of(difference) <= error_of(difference) < 1e-6


@pytest.mark.parametrize(
    "formula",
    [
        "0*log(t - 2)",
        "(t - 2)/(t - 2)",
        "sqrt(1 - t)^2",
        "Integral(1/(u - 1), (u, 0, t))",
        "Integral(sqrt(u - 1)^2, (u, 0, t))",
        "Derivative(Abs(t - 2), t)",
        "Sum(sin(1/(k - 400))/2^k, (k, 0, oo))",
    ],
)
def test_it_knows_when_there_is_no_value(formula):
    with pytest.raises(NoValue):
        naive.value(formula, t=2)


@pytest.mark.parametrize(
    "formula",
    [
        "floor(sin(1)^2 + cos(1)^2)",
        "tan(pi/2)",
        "Limit((-1)^floor(u), u, oo)",
        "Integral(sin(1/u), (u, 0, 1))",
        "Sum(1/k, (k, 1, oo))",
    ],
)
def test_it_says_when_it_cannot_vouch(formula):
    with pytest.raises(Unsure):
        naive.value(formula)


@pytest.mark.parametrize("module", ["naive", "calculus", "functions", "rough"])
def test_it_shares_no_code_with_the_product(module):
    tree = ast.parse((Path(__file__).parent / f"{module}.py").read_text())
    imports = [ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert not [line for line in imports if any(name in line for name in ("tl_exact", "sympy", "flint"))]
