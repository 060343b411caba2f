"""Statements that are false only far out, at a peak or on an edge, each beside a true one like it."""

from dataclasses import replace

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.budget import check_time
from tl_exact.checking.checker import Effort, check_claim
from tl_exact.checking.claim import goals_of
from tl_exact.checking.suites import selected
from tl_exact.symbolic.nodes import functions as fn

COUNT = "n positive integer"
CIRCLE = "x^2 + y^2 == 1"
COMPOSITION = "rl_derivative(rl_derivative(t^mu, a), b) == rl_derivative(t^mu, a + b)"
LEVEL = "m in N0, 0 < t < 1"
deep = pytest.mark.deep


def checked(statement, where, **effort):
    """With the effort that ``verify`` gives a claim, which is less than that of ``check``."""
    return check_claim(tl.Claim("trial", statement, where), Effort(**effort))


@pytest.mark.parametrize(
    ("false", "true", "where"),
    [
        ("Sum(1/k, (k, 1, n)) < 100", "Sum(1/k, (k, 1, n)) <= 1 + log(n)", COUNT),
        ("Sum(1/k^2, (k, 1, n)) < 1.6449", "Sum(1/k^2, (k, 1, n)) < pi^2/6", COUNT),
        ("Sum(1/factorial(k), (k, 0, n)) < 2.718281828", "Sum(1/factorial(k), (k, 0, n)) < E", "n in N0"),
        ("Sum(k^-a, (k, 1, n)) <= 10", "Sum(k^-a, (k, 1, n)) <= a/(a - 1)", COUNT + ", 1 < a < 2"),
        ("Product(1 + 1/(2*k), (k, 1, n)) < 100", "Product(1 + 1/k^2, (k, 1, n)) < 3.68", COUNT),
        ("factorial(n) < 100^n", "factorial(n) <= n^n", COUNT),
        ("sin(n) < 0.9999999", "sin(n) < 1", COUNT),
        ("cos(3*n + 1) > -1 + 1e-20", "Abs(n^9*sin(n)) > 1e-3", "n integer, n < 0"),
        ("sin(x) + sin(sqrt(2)*x) < 1.99999", "sin(x) + sin(2*x) < 1.77", "x > 0"),
        ("cos(n) + cos(sqrt(2)*n) + cos(E*n) > -2.9999", "cos(n) + cos(2*n) > -1.13", COUNT),
        ("frac(n*sqrt(2)) > 1e-9", "frac(n*sqrt(2)) > 1/(3*n)", COUNT),
        ("(x^2 - 2)^2 > 0", "Abs(besselj(0, x)) + Abs(besselj(1, x)) > 0", "x > 0"),
        ("x^2 != 3", "floor(x) != 5/2 + besselj(0, x)/4", "x > 0"),
        ("n^2 != 1522756", "n^2 != 1522757", COUNT),
        ("tanh(x) == 1", "digamma(x + 1/2) + digamma(x) == 2*digamma(2*x) - log(4)", "x > 100"),
        ("Sum(exp(-n^2/100), (n, -oo, oo)) == 10*sqrt(pi)", "Sum(1/n^4, (n, 1, oo)) == pi^4/90", ()),
        ("Integral(1/(1 + u), (u, 0, x)) < 100", "Integral(1/(1 + u^2), (u, 0, x)) < 2", "x > 0"),
        ("(1 + 1/n)^n < 2.718281", "(1 + 1/n)^n < E", COUNT),
        ("log(log(t)) < 3", "1/log(log(t)) > 0", "t > 3"),
        ("log(log(log(t))) < 5", "erf(t) < 1", "t > 20"),
        ("-log(x) < 500", "sin(x) < x", "0 < x < 1"),
        ("x*exp(-x^2) <= 0.428881", "x*exp(-x^2) <= 0.428882", "x > 0"),
        ("x*y*z*(1 - x - y - z) <= 0.003906", "x*y*z*(1 - x - y - z) <= 1/256", "x > 0, y > 0, z > 0"),
        ("a*b < 100", "a + b > c", "a^2 + b^2 == c^2, a, b, c positive integers"),
        ("x^a*log(1/x) <= 10^6", "x^a*log(1/x) <= 1/(2*a)", "0 < x < 1, a > 0"),
        ("x*y <= 0.49", "x*y <= 1/2", CIRCLE),
        ("gamma(H - a) < 10^9", "gamma(H - a) < 1/(H - a)", "0 < a < H < 1"),
        ("Sum(Abs(haar(m, k)), (k, 0, 2^m - 1)) <= 10^6", "Sum(schauder(m, k), (k, 0, 2^m - 1)) <= 1", LEVEL),
        pytest.param(
            "Sum(1/(k*log(k)), (k, 2, n)) < 4", "Sum(1/(k*log(k)^2), (k, 2, n)) < 2.2", COUNT, marks=deep
        ),
        pytest.param(
            "rl_derivative(takagi(H), a) <= 1000",
            "takagi(H) <= 1/(2 - 2^(1 - H))",
            "0 < a < H < 1, 0 < t < 1",
            marks=deep,
        ),
    ],
)
def test_the_false_one_is_refuted_and_the_true_one_holds(false, true, where):
    assert checked(false, where, shrink=False).verdict == "refuted"
    assert checked(true, where)


@pytest.mark.parametrize(
    ("relation", "where", "at"),
    [
        ("Sum(k, (k, 1, n)) < 25", COUNT, {"n": "7"}),
        ("Sum(1/k, (k, 1, n)) < 10", COUNT, {"n": "12367"}),
        ("log(log(t)) < 50", "t > 2", {"t": "2**(2**128)"}),
    ],
)
def test_a_far_counterexample_is_exact_and_brought_near(relation, where, at):
    assert checked(relation, where).counterexample.at == at


@deep
def test_a_slack_that_runs_out_beyond_reach_is_named():
    result = checked("Sum(Abs(sin(k))/k, (k, 1, n)) <= 20", COUNT)
    assert result.verdict == "undecided"
    assert "as n -> oo, the slack is heading through zero" in result.reason


@pytest.mark.parametrize(
    ("relation", "reason"),
    [
        ("cos(x) != x", "seem to meet near x = ~0.739"),
        ("Abs(besselj(0, x)) > 0", "seem to meet near x = ~2.40"),
        ("1/(exp(x) - 3*x)^2 >= 0", "a side has no value"),
    ],
)
def test_a_zero_with_no_exact_name_is_no_pass(relation, reason):
    result = checked(relation, "x > 0")
    assert result.verdict == "undecided"
    assert reason in result.reason


def test_a_zero_that_the_conditions_leave_out_does_no_harm():
    assert checked("erf(Abs(besselj(0, x))) > besselj(0, x)^2/2", "0 < x < 3, besselj(0, x) != 0")


def test_closed_forms_carry_a_corner_on_where_the_definition_gives_out():
    assert tl.check("rl_integral(sin(t), a) < 100", "t > 0, 0 < a < 1.1").verdict == "refuted"


def test_wide_enclosures_far_out_do_not_hide_a_trend():
    assert checked("Integral(1/(1 + u), (u, 0, x)) <= 1000", "x > 0").verdict in ("refuted", "undecided")


def test_a_bound_that_fails_only_near_a_vertex_is_refuted():
    tents = " + ".join(f"{1.02 if k == 0 else 1}*c{k}*schauder(2, {k})" for k in range(4))
    bound = "Sum(schauder(2, k), (k, 0, 3)) + 1/1000"
    box = [f"-1 <= c{k} <= 1" for k in range(4)]
    assert checked(f"abs({tents}) <= {bound}", [*box, "0 <= t <= 1"]).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim_id", "growth", "share"),
    [
        ("stieltjes.holder", "log(2 + 1/(1 - H2))/log(1000002)", "469/100000"),
        pytest.param("levels.right-chain", "log(2 + 1/T)/log(1000002)", "507/1000", marks=deep),
        pytest.param("representation.tail", "log(2 + n)/log(52)", "499/1000", marks=deep),
    ],
)
def test_a_bound_is_followed_while_several_variables_make_it_tighter(claim_id, growth, share):
    (claim,) = selected([claim_id])
    goal = goals_of(claim)[0]
    names = {"log": fn.log} | {symbol.name: symbol for side in goal.parts for symbol in side.free_symbols}
    false = replace(goal, left=sp.sympify(growth, names) * goal.left, right=sp.Rational(share) * goal.right)
    assert check_claim(replace(claim, statement=false), Effort(seed=4, shrink=False)).verdict == "refuted"


def test_a_rule_that_fails_only_on_an_edge_is_refuted_there():
    at = checked(COMPOSITION, "0 < a < 1, 0 < b < 1, mu >= a - 1, t > 0", shrink=False).counterexample.at
    assert sp.Rational(at["mu"]) == sp.Rational(at["a"]) - 1


def test_a_strict_bound_that_is_reached_on_an_edge_is_refuted():
    assert checked("rl_derivative(t^mu, 1/2) > 0", "mu >= -1/2, t == 1").counterexample.at["mu"] == "-1/2"


def test_a_region_with_no_answer_is_named():
    wave = "Sum(2 + sin(k^2), (k, 1, 10^9))"
    result = checked(f"Piecewise(({wave}, t > 0.9), (0, True)) < 1", "0 < t < 1")
    assert result.verdict == "undecided"
    assert "no point with t - 9/10 > 0 gave an answer" in result.reason


def test_a_condition_on_an_unused_symbol_changes_nothing():
    alone, beside = (checked("sin(2*a) == 2*sin(a)*cos(a)", "a > 0" + more) for more in ("", ", 0 < t <= 1"))
    assert (alone.verdict, alone.search) == (beside.verdict, beside.search)
    assert checked("gamma(1 + a) >= 0.88560320", "0 < a < 1, 0 < t <= 1").verdict == "refuted"


def test_a_level_sum_is_tried_far_past_the_first_levels():
    level = "Sum(Abs(tau_left(1/2, m, k)), (k, 0, 2^m - 1))"
    assert checked(f"{level} <= 2^(-m/2)*(4 - m/13)", LEVEL + ", m <= 50", shrink=False).verdict == "refuted"


def test_a_computed_function_is_not_asked_for_a_vast_integer():
    @tl.computed("H")
    def harmonic(n):
        assert n < 100
        return sum(1 / (n - i) for i in range(int(n)))

    result = checked(harmonic(sp.Symbol("n", integer=True, positive=True)) < 5, ())
    assert result.verdict == "undecided"
    assert "heading through zero" in result.reason


def test_at_the_time_limit_the_points_so_far_are_reported():
    def progress(stage, points):
        while points > 20:
            check_time()

    claim = tl.Claim("trial", "gamma(x + 1) > x^2/10", "x > 0")
    result = check_claim(claim, Effort(time_limit=2), progress)
    assert (result.verdict, result.search.examples) == ("undecided", 21)
    assert "time limit of 2 s was reached while " in result.reason


@pytest.mark.parametrize("function", ["hyper([c - a, c - 1], [c], 1/3)", "besselk(a, c)", "expint(a, c)"])
def test_a_large_order_does_not_stall_the_search(function):
    claim = tl.Claim("trial", f"({function})^2 > -1", "a, c > 0", expect="tested")
    assert check_claim(claim, Effort()).verdict == "tested"


def test_each_piece_is_followed_to_an_open_end():
    tent = "truncated_power(1/16 - Abs(t - 1/16), 1)"
    others = " + ".join(f"c{k}*(schauder(2, {k}) - at(schauder(2, {k}), s))" for k in range(4))
    box = [f"-1 <= c{k} <= 1" for k in range(4)]
    bound = f"abs({others} + {tent}/1000) <= 10*sqrt(t - s)"
    assert checked(bound, [*box, "0 <= s < t <= 1"], shrink=False).verdict == "refuted"


def test_a_formula_that_changes_beyond_reach_is_no_pass():
    level = "Sum(Abs(sin(k*t)), (k, 1, 2^m))"
    assert not checked(f"{level} + {level}*floor(m/50) <= 2^m", LEVEL)


def test_small_indices_are_tried_together():
    spike = "x*truncated_power(1 - (i - 3)^2 - (j - 2)^2 - (k - 3)^2 - (l - 3)^2, 1)"
    where = "i, j, k, l in N0, 0 < x < 1"
    assert checked(f"{spike} == 0", where, shrink=False).verdict == "refuted"
    assert tl.check(f"Limit({spike}*sin(u)/u, u, 0) == 0", where).verdict == "refuted"
