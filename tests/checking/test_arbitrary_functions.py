"""Claims about any function or sequence: true ones hold, near misses fail, and a counterexample is one."""

import json
import pickle
import runpy
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.checking.claim import classes_of
from tl_exact.errors import InputError

EXAMPLE = Path(__file__).parents[2] / "examples" / "arbitrary_functions.py"
CLAIMS = {c.id: c for name in ("results", "naive_rules") for c in runpy.run_path(str(EXAMPLE))[name]}
MEAN = "Integral(f(u), (u, 0, 1))"


def quickly(statement, where):
    return tl.verify(tl.Claim("c", statement, where, examples=20))[0]


@pytest.mark.parametrize("name", CLAIMS)
def test_the_classical_results(name, request):
    deep = request.config.getoption("--deep")
    (result,) = tl.verify(replace(CLAIMS[name], examples=None if deep else 12))
    assert result.as_expected, result.reason or result.counterexample


@pytest.mark.parametrize(
    ("name", "members"),
    [("naive.leibniz", ["t", "t"]), ("naive.chain", ["t**2", "t"]), ("naive.semigroup", ["t"])],
)
def test_a_naive_rule_gets_a_counterexample_that_fits_in_a_line(name, members):
    found = tl.verify(CLAIMS[name])[0].counterexample
    assert [value for key, value in found.at.items() if "(" in key] == members


NEAR_MISSES = {
    "a narrow spike": (f"f(t) <= 1000*{MEAN}", "f positive, 0 < t < 1"),
    "a smooth spike": (f"f(1/3) <= 1000*{MEAN}", "f smooth and positive"),
    "a steep step": (f"{MEAN} - f(1/2) <= 0.999*(f(1) - f(0))/2", "f increasing"),
    "a steep exponential": ("f(1) <= 50*f(1/2) + 50*f(0)", "f smooth increasing convex positive"),
    "concave on an interval only": (f"f(t) <= 1.999*{MEAN}", "f concave, f positive, 0 <= t <= 1"),
    "two steps alike": (
        f"Integral(f(u)*g(u), (u, 0, 1)) - {MEAN}*Integral(g(u), (u, 0, 1)) <= 0.999",
        "f, g bounded by 1",
    ),
    "worst signs in an integral": ("Integral(f(u)*sin(10*u), (u, 0, 1)) <= 0.605", "f bounded by 1"),
    "worst signs far out": (
        "Integral(f(u)*sin(n*u), (u, 0, pi)) <= 10/n",
        "f bounded by 1, n positive integer",
    ),
    "a wrong weight in an infinite series": (
        "rl_derivative(weighted_takagi(1/2, c(m, k), bound=1), 1/4)"
        " == Sum(2^(m/3)*Sum(c(m, k)*tau_left(3/4, m, k), (k, 0, 2^m - 1)), (m, 0, oo))",
        "c bounded by 1, 0 < t < 1",
    ),
    "beyond cubics": (f"{MEAN} == (f(0) + 4*f(1/2) + f(1))/6", "f smooth"),
    "an order just too high": (
        "caputo_derivative(f(t)^2, a) <= 2*f(t)*caputo_derivative(f(t), a)",
        "f smooth, 0 < a < 1.01, t > 0",
    ),
    "a constant is increasing": ("f(t) < f(2*t)", "f increasing, t > 0"),
    "a large function": ("f(t)^2 <= 1000*f(t) + 10^7", "f positive, t > 0"),
    "unequal ties": (
        "caputo_derivative(f(t), 1/2) >= 0",
        "f smooth, f(t) >= f(0), diff(f(t), t) >= 0, t > 0",
    ),
    "a long sum": ("Sum(c(k)/2^k, (k, 0, n)) <= (2 - 1e-9)*L", "c bounded by L, n in N0"),
    "worst signs in a sum": ("Abs(Sum(c(k)*sin(k), (k, 1, n))) <= 100 + n/2", "c bounded by 1, n in N0"),
    "a tied entry": ("Sum(c(k), (k, 0, n)) <= n", "c bounded by 1, c(0) == 1/2, n in N0"),
    "worst signs in a series": (
        "Abs(rl_derivative(weighted_takagi(1/2, c(m, k)), 1/5))"
        " <= Abs(rl_derivative(takagi(1/2), 1/5)) + 1/10",
        "c bounded by 1, 0 < t < 1",
    ),
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_refuted_and_replays(name):
    result = tl.check(*NEAR_MISSES[name])
    assert result.verdict == "refuted", result.reason
    assert tl.check(result.counterexample.instance).verdict == "refuted"


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("diff(f(t), t) >= 0", "f smooth, f increasing, t real"),  # it is read at one point only
        ("f(s + t) <= f(s) + f(t)", "f concave, f(0) >= 0, s > 0, t > 0"),
        ("f(u^2) <= f(1)", "f increasing, 0 <= u <= 1"),
        ("Integral(f(u*(1 - u)), (u, 0, 1)) >= f(0)", "f increasing"),  # its ends do not show its reach
        ("Sum(c(k), (k, 0, n)) <= n", "c bounded by 1, c(0) == 0, n in N0"),
        ("c(n, 2)*c(1, n) > 0", "c positive, c bounded by 1, n in N0"),
        ("at(rl_integral(f(t), 1/2), 1) == 0", "f continuous, at(rl_integral(3*f(t), 1/2), 1) == 0"),
        (f"{MEAN}^2 <= M", "f continuous, M == Integral(f(u)^2, (u, 0, 1))"),
    ],
)
def test_no_function_outside_the_conditions_is_tried(statement, where):
    result = quickly(statement, where)
    assert result, result.reason or result.counterexample


@pytest.mark.parametrize(
    ("statement", "where", "reason"),
    [
        ("f(1) <= 1", "f positive, f(0) == 0", "could be drawn"),
        ("f(0) <= 10", "f continuous, f(1)^2 == 1/pi", "could be drawn"),
        ("f(sin(1)*f(0)) == f(0)", "f concave, f positive", "too few"),
        (
            "rl_derivative(f(t), a) <= 1 + Abs(rl_derivative(f(t), a))",
            "f holder(H), 0 < H < a < 1, t > 0",
            "no value",
        ),
        ("weighted_takagi(1, c(m, k), bound=1) <= 5", "c bounded by 2, 0 < t < 1", "past bound"),
    ],
)
def test_what_cannot_be_searched_is_undecided(statement, where, reason):
    result = quickly(statement, where)
    assert result.verdict == "undecided"
    assert reason in result.reason
    assert "#" not in result.reason


@pytest.mark.parametrize(
    ("statement", "where", "member"),
    [
        ("f(x)*log(log(x)) <= 7", "f bounded by 1, x > 3", {"f(t)": "1"}),
        ("Sum(c(k)/(k*log(k)), (k, 2, n)) <= 5", "c bounded by 1, n integer, n >= 2", {"c(n)": "1"}),
    ],
)
def test_a_plain_member_is_followed_to_the_far_ends(statement, where, member):
    assert member.items() <= quickly(statement, where).counterexample.at.items()


def test_a_piece_that_no_member_reaches_is_named():
    levels = "Sum(c(n, k)*schauder(n, k), (k, 0, 2^n - 1), (n, 0, p))"
    statement = f"at(stieltjes({levels}, t), 1/2) == Integral(at({levels}, u), (u, 0, 1/2)) + floor(p/50)"
    result = quickly(statement, "c bounded by 1, p in N0")
    assert result.verdict == "undecided"
    assert "no point with floor(p/50) > 0 gave an answer" in result.reason


def test_a_counterexample_is_printed_without_sympy_summing_it(monkeypatch):
    summed = []
    monkeypatch.setitem(sp.core.evalf.evalf_table, sp.Sum, lambda *_: summed.append(True) or 1 / 0)
    result = quickly("Sum(c(k), (k, 1, 2^p)) + 1 == 0", "c bounded by 1, p == 50")
    assert f"(k, 1, {2**50})" in result.counterexample.instance
    assert not summed


def test_a_counterexample_on_an_interval_says_so():
    result = tl.check("f(0) == f(1)", "f concave and nonnegative")
    assert result.counterexample.at == {"f(t)": "t"}
    assert "on [0, 1]" in result.reason


def test_every_report_shows_the_function(cli, tmp_path):
    file = tmp_path / "claims.py"
    file.write_text(
        "from tl_exact import Claim\n"
        "wrong = Claim('w', 'f(t) <= f(0)', 'f convex, t > 0', title='No', corrected_by='r')\n"
        "right = Claim('r', 'f(t) <= f(0)', 'f decreasing, t > 0', examples=10)\n"
    )
    page, paper = tmp_path / "report.html", tmp_path / "errata.tex"
    run = cli("verify", file, "--html", page, "--latex", paper, "--jobs", 1)
    assert run.status == 0
    for text in (run.out, page.read_text(), paper.read_text().replace("\\ ", " ")):
        assert "f(t) = t" in text
    assert "<mi>f</mi><mtext> convex</mtext>" in page.read_text().replace("\xa0", " ")
    wrong = json.loads(cli("verify", file, "--json", "--jobs", 1).out)["claims"][0]
    assert wrong["where"] == ["f convex", "t > 0"]
    assert wrong["counterexample"]["at"] == {"f(t)": "t", "t": "1"}


def test_sympy_functions_and_text_make_one_claim():
    f, t = sp.Function("f"), sp.Symbol("t")
    built = tl.Claim(
        "c", tl.rl_integral(f(t), 1) <= t * f(t), [sp.Eq(f(0), 0), "f holder(H), f positive", t > 0]
    )
    typed = tl.Claim(
        "c", "rl_integral(f(t), 1) <= t*f(t)", ["f(0) == 0", "f is holder(H) and positive", "t > 0"]
    )
    for claim in (built, typed, pickle.loads(pickle.dumps(replace(typed)))):
        assert claim.formula == typed.formula
        assert classes_of(claim) == classes_of(typed)
    assert classes_of(typed)["f"].parameters("holder") == (sp.Symbol("H"),)


@pytest.mark.parametrize(
    ("statement", "is_sequence"),
    [("Sum(c(2*k + n), (k, 0, 3)) < 9", True), ("c(n/2) < 2", False), ("c(t) < 2", False)],
)
def test_a_bounded_name_is_a_sequence_if_it_is_read_at_whole_numbers(statement, is_sequence):
    claim = tl.Claim("c", statement, "c bounded by 1, n integer, t real")
    assert classes_of(claim)["c"].is_sequence is is_sequence


@pytest.mark.parametrize(
    ("statement", "where", "message"),
    [
        ("f(t) > 0", "t > 0", "f is not a known function"),
        (sp.Function("f")(sp.Symbol("t")) > 0, "t > 0", "add a condition such as 'f continuous'"),
        ("a(t + 1) > a", "a positive, t > 0", "both as a function and as a number"),
        ("f(t, 1) > 0", "f convex, t > 0", "an arbitrary function takes one"),
        ("c(1) > c(1, 2)", "c bounded by 1", "with 1 and with 2 arguments"),
        ("c(1) > 0", "c bounded", "a bound is needed"),
        ("c(1) > 0", "c bounded by -1", "must be >= 0"),
        ("f(1) > 0", "f holder", "an exponent is needed"),
        ("f(1) > 0", "f holder(2)", "must be > 0 and <= 1"),
        ("gamma(1) > 0", "gamma convex", "has a meaning already"),
    ],
)
def test_mistakes(statement, where, message):
    with pytest.raises(InputError, match=message):
        tl.Claim("c", statement, where)
