"""The prover alone, with no search before it to catch a false statement."""

from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import tl_exact as tl
from tl_exact.checking.proving.linear import Fact, extent
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ZERO

pytestmark = pytest.mark.filterwarnings("ignore:.*variable:tl_exact.errors.TLExactWarning")

INDICES = "m, k integers, m >= 0, 0 <= k < 2^m"


@pytest.mark.parametrize(
    ("relation", "true_for", "false_for"),
    [
        ("sqrt(x^2) == x", "x >= 0", "x > -1"),
        ("(x*y)^a == x^a*y^a", "x > 0, y > 0, a real", "x < 0, y < 0, a real"),
        ("(x^2)^a == x^(2*a)", "x > 0, a real", "x != 0, a real"),
        ("log(x*y) == log(x) + log(y)", "x > 0, y > 0", "x < 0, y < 0"),
        ("(x^2 - 1)/(x - 1) == x + 1", "x > 1", "x >= 1"),
        ("gamma(x + 1) == x*gamma(x)", "x > 0", "x >= 0"),
        ("x^a > 0", "x > 0, a > 0", "x >= 0, a > 0"),
        ("x^a <= x", "0 < x < 1, a >= 1", "0 < x < 1, a > 0"),
        ("(x + y)^a <= x^a + y^a", "x > 0, y > 0, 0 < a <= 1", "x > 0, y > 0, a > 0"),
        ("k + 1 <= 2^m", INDICES, "m integer, m >= 0, 0 <= k < 2^m"),
        ("2^m >= 1", "m integer, m >= 0", "m integer"),
        ("floor(x + n) == floor(x) + n", "x real, n integer", "x real, n real"),
        ("fgn_covariance(H, x) < 0", "0 < H < 1/2, x >= 1", "0 < H <= 1/2, x >= 1"),
        ("haar(0, 0) == 1", "0 < t <= 1/2", "0 <= t <= 1/2"),
        ("rl_integral(t^p, 1) == t^(p + 1)/(p + 1)", "p > -1, t > 0", "p < -1, t > 0"),
        ("rl_derivative(1, a) == t^-a/gamma(1 - a)", "0 < a < 1, t > 0", "0 < a < 1, t >= 0"),
        ("caputo_derivative(t^p, 1/2) == rl_derivative(t^p, 1/2)", "p > 0, t > 0", "p >= 0, t > 0"),
        ("diff(abs(x), x) == 1", "x > 0", "x >= 0"),
        (
            "rl_integral(haar(m, k), 1) == schauder(m, k)",
            INDICES + ", t > 0",
            "m, k integers, m, k >= 0, t > 0",
        ),
    ],
)
def test_a_law_is_proved_only_where_it_holds(proof_of, refuses, relation, true_for, false_for):
    assert proof_of(relation, true_for)
    refuses(relation, false_for)


@pytest.mark.parametrize(
    "wrong",
    [
        "2^(m/2)*tau_left(a, m, k)*(1 + 1e-60)",
        "2^(m/2)*tau_left(a, m, k) + Piecewise((1, t == (k + 1/2)/2^m), (0, True))",
        "2^(m/2)*tau_left(a, m, k) + Piecewise((1, m == 1000), (0, True))",
        "2^(m/2)*tau_left(a, m, k) + max(0, a - 1e9)",
    ],
)
def test_an_error_anywhere_blocks_the_proof(proof_of, refuses, wrong):
    where = INDICES + ", a > 0, 0 < t < 1"
    assert proof_of("rl_integral(haar(m, k), a) == 2^(m/2)*tau_left(a, m, k)", where)
    refuses(f"rl_integral(haar(m, k), a) == {wrong}", where)


def test_the_rules_of_the_operators_take_no_part(monkeypatch):
    def forbidden(*_):
        raise AssertionError("a closed form was used")

    monkeypatch.setattr("tl_exact.symbolic.rules.closed_forms._RULES", {object: forbidden})
    relation = "rl_derivative(schauder(m, k), b) == 2^(m/2)*tau_left(1 - b, m, k)"
    assert tl.check(relation, INDICES + ", 0 < b < 1, 0 < t < 1").verdict == "proved"


def test_a_name_with_braces_is_told_as_it_is(proof_of):
    x = sp.Symbol("x_{1}")
    assert "as a function of x_{1}." in proof_of(sp.sin(x) <= x, [x > 0])


def test_the_derivative_of_a_whole_power_has_the_proved_value_at_zero(proof_of):
    assert proof_of("Derivative(x^n, x, 2) == 0", "n integer, 0 <= n <= 1, x == 0")
    assert [tl.evaluate("Derivative(x^n, x, 2)", x=0, n=n) for n in range(3)] == [0, 0, 2]


small = st.integers(-3, 3)


@given(
    st.tuples(small, small, small), st.lists(st.tuples(small, small, small, st.integers(0, 2)), max_size=8)
)
def test_inequalities_that_a_point_meets_never_contradict(point, rows):
    facts = []
    for *coefficients, room in rows:
        terms = [(((atom, forms.ONE),), Fraction(c)) for atom, c in enumerate(coefficients)]
        offset = room - sum(c * x for c, x in zip(coefficients, point, strict=True))
        facts.append(Fact(forms.collected([*terms, ((), Fraction(offset))]), room > 0))
    assert extent(ZERO, facts, lambda _: None).signs()
    # And the negation of a sum of them always does.
    total = forms.added(*(fact.form for fact in facts))
    assert not extent(ZERO, [*facts, Fact(forms.scaled(total, -1), True)], lambda _: None).signs()
