"""Formulas on which the two evaluators once differed, in their simplest form."""

import pytest

import tl_exact as tl

from .comparison import COMPARED, compare_value
from .formulas import shapes

# Each with the point t.
FOUND = """
    Derivative(0^(t + 7/3), t) @ 0; stieltjes(t + 1, Min(t, 1/4) + 0^(t + 1)) @ 1/2
    rl_derivative(Ei(truncated_power(-t, 1/2)), 1) @ 1; rl_derivative(t + log(3 - pi*erf(9)), 1) @ 1
    at(takagi(), Max(tanh(60), t)) @ 1
    Derivative(sqrt(t^4), t, 2) @ 0; Derivative(sqrt(t^2), t) @ 0; Derivative(1/gamma(t), t) @ -2
    caputo_derivative(Min(2/3, t, Piecewise((1, t > 3/2))), 3/2, end=3) @ 1/7
    rl_derivative(0*log(0/t), 1) @ 1/4; at(Derivative(Max(t, Heaviside(pi, 7/3)), t), 1/2) @ 0
    at(Derivative(Max(0, Min(1, t), Min(-t, Max(2, t))), t), 1/2)
        + at(Derivative(Max(0, Min(-t, Max(2, t))), t), 1/2)/3 @ 0
    Derivative(t + 1/gamma(Max(-t, 0)), t) @ 1
    Derivative(Piecewise((sin(t)/t, t != 0), (1, True)), t, 2) @ 0
    Derivative(sqrt(1 + 1e-12 - t)^2, t) @ 1; Derivative(asin(t), t) @ 1
    at(Derivative(Sum(Min(gamma(-1.9999999)*1e-7, k*t), (k, 1, 1)), t), 1/4) @ 0
    1/gamma(-3) + at(1/gamma(t), 0) @ 1; binomial(Piecewise((1, t > 5/2)), 0) + t @ -1
    Integral(binomial(log(u), 0), (u, -1, 1)) @ 0; stieltjes(log(-1 - t), 1) @ 1
    Integral(Piecewise((pi, -u < gamma(-1.9999999)*1e-7), (u, True)), (u, 0, 1)) @ 0
    Piecewise((1, erf(16) < 1 and tanh(60) < 1 and t > gamma(-1.9999999)*1e-7), (0, True)) @ 1
"""


@pytest.mark.parametrize("way", ["evaluate", "to_numpy"])
@pytest.mark.parametrize("case", shapes(FOUND))
def test_they_agree_now(case, way, patient):
    outcome = compare_value(*case.split(" @ "), way, digits=12)
    assert outcome.kind in COMPARED, outcome


def test_a_refuted_formula_is_printed_without_being_rounded():
    cases = "Piecewise((k, t < digamma(1.461632145)), (-1, True))"
    result = tl.check(f"at(Integral(Sum({cases}, (k, 1, 2)), (u, 0, 1)), -1/6) + pi > 9")
    assert result.verdict == "refuted" and "Piecewise" in result.counterexample.relation
    result = tl.check(f"at(Sum({cases}, (k, 1, n)), -1/6) + n > 9", "n in 1..3")
    assert result.verdict == "refuted" and "Piecewise" in str(result)


def test_lambdify_does_not_let_sympy_compare_constants(patient):
    text = "Integral(Min(gamma(-1.9999999)*1e-7, u), (u, 0, t))"
    assert compare_value(text, "1", "lambdify-mpmath", digits=12).kind == "same value"


@pytest.mark.parametrize("text", ["(-1)^floor(2*u - 1)", "(u - ceiling(u))^2"])
def test_a_staircase_with_no_limit_gets_no_estimate(text):
    with pytest.raises((tl.UndecidedError, tl.NoValueError)):
        tl.evaluate(f"Limit({text}, u, oo)")
