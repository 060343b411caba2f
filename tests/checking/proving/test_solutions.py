"""The solutions of the linear equations, and the rules of integration that checking them needs."""

import pytest

import tl_exact as tl
from tl_exact.checking.claim import statement_of
from tl_exact.checking.proving.prover import prove
from tl_exact.checking.results import Proof
from tl_exact.hints import termwise

JUMP = "truncated_power(t - 1/2, 0)"


def is_proved(relation, where, *hints):
    return isinstance(prove(statement_of(tl.Claim("trial", relation, where, proof=hints))), Proof)


@pytest.mark.parametrize(
    ("template", "right", "wrong", "where"),
    [
        ("volterra_solution(0, a, 2, 1) == mittag_leffler(a, 1, {}*t^a)", "2", "-2", "a > 0, t > 0"),
        ("volterra_solution(t, a, -1, 0) == t*mittag_leffler(a, {}, -t^a)", "2", "1", "a > 0, t > 0"),
        ("at(volterra_solution(1 + t, a, 2, x), 0) == {}", "x + 1", "x", "a > 0, x real"),
        ("volterra_solution(t^({}), 1/2, 1, 0) >= 0", "1/2", "-2", "t > 0"),
        ("linear_solution(1 + t^2, 2, 3, 1) == exp(2*t + 3*({}))", "t^2", "1 + t^2", "t >= 0"),
        ("linear_solution({}, 1, 1, 1) > 0", "Abs(t - 1/2)", JUMP, "t > 0"),
        ("Integral((1 + {}*u)*exp(u + u^2), (u, 0, x)) == exp(x + x^2) - 1", "2", "3", "x > 0"),
        ("Integral(exp({0}/u)/u^2, (u, 0, 1)) == -exp({0})/({0})", "-1", "1", "t > 0"),
        ("stieltjes(1, sqrt(Abs(t - 1))) == sqrt(t - 1) + {}", "-1", "1", "t > 1"),
        ("Integral(Min(1, x - u)/(x - u)^({0}), (u, 0, x)) <= 4", "3/2", "5/2", "x > 0"),
        (
            "rl_integral(mittag_leffler(2, 1, t^2) + truncated_power(t - 1, 2)*mittag_leffler(2, 3, "
            "truncated_power(t - 1, 2)), 1) == t*mittag_leffler(2, 2, t^2) + (t - 1)^3*mittag_leffler(2, {}, "
            "(t - 1)^2)",
            "4",
            "3",
            "t > 1",
        ),
    ],
)
def test_a_formula_is_proved_and_its_near_miss_is_not(template, right, wrong, where):
    assert is_proved(template.format(right), where)
    assert not is_proved(template.format(wrong), where)


def test_a_linear_substitution_brings_its_factor():
    template = "Integral(f(u), (u, 1, 1 + c*x)) == {}*Integral(f(1 + c*v), (v, 0, x))"
    where = "f continuous, c > 0, x > 0"
    assert is_proved(template.format("c"), where, termwise())
    assert not is_proved(template.format("1"), where, termwise())
