"""Sums by stretches and closed forms, held against the terms added one by one."""

import mpmath
import pytest
from flint import arb, fmpq

import tl_exact as tl
from tl_exact.budget import Steps
from tl_exact.precise.evaluator import Policy, Scope
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.conversion import held

GIVEN = {"t": fmpq(1, 3), "a": fmpq(3, 10)}


def summed(term, m, policy=None):
    node = held(tl.parse(f"Sum({term}, (k, 1, 2^m - 1))"))
    return arb(Scope({**GIVEN, "m": fmpq(m)}, policy or Policy(frugal=True, steps=Steps(10**6))).value(node))


@pytest.mark.parametrize(
    "term",
    [
        "k^3 - a*k",
        "1/k",
        "(3000 - 2*k)^-a*Heaviside(1000 - k)",
        "a^k + exp(-k/50)",
        "1/(k*log(k + 1))",
        "sqrt(1 - (k/2^m)^2)",
        "Abs(1/k - 1/100)",
        "floor(k/300) + frac(k/500 + t)",
        "Piecewise((k, k == 77), (1/k, (k > 500) & (k <= 700)), (0, True))",
        "sign(k - 600) + Max(k, 300, 900 - k)",
        "haar(m, k) + schauder(m, k)*sin(k)/(k + 1)",
        "tau_left(1 - a, m, k)",
        "Abs(tau_left(1 - a, m, k))",
        "Abs(tau_right(1 + a, m, k, 7/8))",
        "Abs(delta_kernel(1 + a, m, k, 3, 2))",
    ],
)
def test_the_sum_is_that_of_its_terms(term):
    formula = held(tl.parse(term))
    with working_precision(80):
        terms = (Scope({**GIVEN, "m": fmpq(10), "k": fmpq(k)}).value(formula) for k in range(1, 1024))
        expected, found = sum(terms, arb(0)), summed(term, 10)
        assert found.overlaps(expected)
        assert found.rel_accuracy_bits() > 30


@pytest.mark.parametrize("term", ["schauder(m, k)", "Abs(tau_left(1 - a, m, k))", "k^-a"])
def test_level_forty_costs_little(term):
    policy = Policy(frugal=True, steps=Steps(2000))
    with working_precision(176):
        assert summed(term, 40, policy).rel_accuracy_bits() > 130


def test_a_long_sum_with_no_closed_form_has_all_its_digits():
    with mpmath.workdps(50):
        expected = mpmath.loggamma(10**12 + 1)
        assert mpmath.almosteq(tl.evaluate("Sum(log(k), (k, 1, 10^12))", digits=40), expected, 1e-39)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sum(schauder(20, k)/(k - 77777), (k, 0, 2^20 - 1))", "division by zero"),
        ("Sum(schauder(20, k), (k, 0, 2^20))", "the index k"),
        ("Sum(1/(k - 500), (k, 1, 1000))", "division by zero"),
        ("Sum(sin(k^2), (k, 1, 10^9))", "limited to"),
    ],
)
def test_a_term_with_no_value_or_too_many_terms_are_refused(text, message):
    with pytest.raises(tl.TLExactError, match=message):
        tl.evaluate(text, t="1/3")


def test_a_longer_sum_goes_on_from_a_shorter_one():
    policy = Policy(steps=Steps(10**6))
    node = held(tl.parse("Sum(sin(k^2), (k, 1, n))"))
    Scope({"n": fmpq(500)}, policy).value(node)
    before = policy.steps.spent
    assert Scope({"n": fmpq(510)}, policy).value(node).overlaps(Scope({"n": fmpq(510)}).value(node))
    assert policy.steps.spent - before < before / 10
