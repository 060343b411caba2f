"""A hint can help a true statement, and never a false one."""

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.checking.claim import statement_of
from tl_exact.checking.proving.prover import prove
from tl_exact.hints import bound, differentiate, have, induct, split, substitute, telescope, termwise, use
from tl_exact.reports.terminal import in_full

pytestmark = pytest.mark.filterwarnings("ignore:.*variable:tl_exact.errors.TLExactWarning")

SINE = tl.Claim("sine", "sin(x) <= x", "x >= 0")
PARITY = tl.Claim("parity", "floor(n/2) + ceiling(n/2) == n", "n integer")
FALSE = tl.Claim("false", "sin(x) < x/2", "x > 0")
f = sp.Function("f")


@pytest.mark.parametrize(
    ("row", "hint", "phrase"),
    [
        (
            "Sum(sin(1/k^2), (k, 1, n)) [[<=|<]] Sum(1/k^2, (k, 1, n)) where n in N0",
            use(SINE, x="1/k^2"),
            "Use sine",
        ),
        ("sin(y) <= y where y >= [[0|-1]]", use(SINE, x="y"), "Use sine"),
        ("floor(y/2) + ceiling(y/2) == y where y [[integer|real]]", use(PARITY, n="y"), "Use parity"),
        ("sin(x) < x + y where y > 0, x > [[0|-2]]", have("sin(x) <= x"), "First,"),
        ("exp(x) [[>=|>]] 1 + x where x real", split("x"), ""),
        ("exp(x - a) [[>=|>]] 1 + x - a where x real, a real", substitute("y", "x - a", "x"), "Let y"),
        ("floor(x) == x where x [[integer|real]]", substitute("y", "2*x", "x"), "Let y"),
        ("2^n > 2*n + 1 where n integer, n >= [[3|2]]", induct("n"), "Induct on n"),
        ("log(1 + x) [[<=|<]] x - x^2/2 + x^3/3 where x >= 0", differentiate("x"), "function of x"),
        ("Sum(sin(k)/2^k, (k, 1, oo)) <= [[1|1/2]]", bound("k", "2^-k"), "against the bound"),
        (
            "Sum(1/k^2, (k, 2, n)) < [[1|0.6]] where n integer, n >= 2",
            telescope("k", "-1/(k - 1)"),
            "telescope",
        ),
        (
            "Sum((2 + sin(k))/k^p, (k, 1, oo)) == oo where p == [[1|2]]",
            bound("k", "1/k", start=3),
            "lie beyond",
        ),
        (
            "Integral(u^p, (u, 0, 1)) >= Integral(u^2, (u, 0, 1)) where 0 < p < [[2|3]]",
            termwise(),
            "integrands",
        ),
    ],
)
def test_a_hint_helps_only_a_true_statement(separates, row, hint, phrase):
    separates(row, hint, by=phrase)


@pytest.mark.parametrize(
    ("relation", "where", "hints"),
    [
        # A bound that is false, or whose sum is infinite, shows nothing.
        ("Sum(1/k, (k, 1, oo)) > 0", (), [bound("k", "1/k^2")]),
        ("Sum(1/k, (k, 1, oo)) > 0", (), [bound("k", "1/k")]),
        ("Sum(1/k, (k, 1, oo)) > 0", (), [telescope("k", "log(k)*2")]),
        ("Sum(1/k^2, (k, 1, oo)) == oo", (), [bound("k", "1/k")]),
        ("Integral(1/sin(u), (u, 0, 1)) > 0", (), [bound("u", "2/u")]),
        ("Integral(1/sin(u), (u, 0, 1)) > 0", (), [bound("u", "-u")]),
        # What holds from some index on says nothing of the sum's size.
        ("Sum(9/3^k, (k, 1, oo))/4 + Sum(1/(k^2 + 1)^9, (k, 0, oo)) <= 2", (), [bound("k", "0", start=9)]),
        # The hint's k is the sum's, and the claim's own k is another.
        ("Sum(1/j^2, (j, 1, n)) <= n/k^2", "n, k integers, n > 0, k > 0", [bound("j", "1/k^2")]),
        ("Sum(1/k^2, (k, 1, n)) <= n/k^2", "n, k integers, n > 0, k > 0", [bound("k", "1/k^2")]),
        # A new name may not be one that is taken, and what it stands for must exist.
        ("x == y", "x > 0, y > 0", [substitute("y", "x", "x")]),
        ("x != 0", "x real", [substitute("y", "1/x", "x")]),
        ("x != 0", "x real", [split("1/x")]),
        ("x > 0", "x real", [have("log(x) == log(x)")]),
        # Nothing is assumed before it is proved, or outside the hints that proved it.
        ("x > 1", "x > 0", [have("x > 1")]),
        ("x > 1", "x > 0", [have("x > 1", have("x > 1"))]),
        ("x == y", "x > 0, y > 0", [have("z == x", substitute("z", "x", "x")), substitute("z", "y", "y")]),
        # f need not be concave and positive as far as 2.
        ("f(1) >= f(0)/2", "f concave and positive", [have(f(0) + f(2) <= 2 * f(1))]),
        (
            "f(1) >= f(0)/2",
            "f concave and positive",
            [use(tl.Claim("far", "f(1) >= f(0)/2 + f(2)/2", "f concave and positive"))],
        ),
        # Neither t, which is smooth and not negative on [0, 1], nor the convex -√t goes on like that below 0.
        (
            "Sum(f(1/k), (k, 1, oo)) >= 0",
            "f smooth, f nonnegative, f(0) == 0",
            [bound("k", f(1 / sp.Symbol("k")) + f(-1 / sp.Symbol("k")))],
        ),
        (
            "Integral((f(0) - f(u))/u^(3/2), (u, 0, 1)) >= 0",
            "f convex, f decreasing",
            [bound("u", (f(-1) - f(0)) / sp.sqrt(sp.Symbol("u")))],
        ),
        ("f(0) <= 1", "f bounded by 2", [use(tl.Claim("size", "f(0) <= M", "f bounded by M"), M=1)]),
    ],
)
def test_a_misleading_hint_proves_nothing(refuses, relation, where, hints):
    refuses(relation, where, *hints)


def test_a_shape_serves_hints_where_the_function_can_be_extended(proof_of):
    assert proof_of("f(0) + f(2) >= 2*f(1)", "f convex and positive", have(f(1) + f(3) >= 2 * f(2)))


@pytest.mark.parametrize("hint", [use(FALSE, x="y"), have("y > 0", use(FALSE, x="y"))])
def test_a_lemma_that_is_not_proved_leaves_its_user_unproved(hint):
    assert not isinstance(prove(statement_of(tl.Claim("user", "y + 1 > 0", "y > 0"))), str)
    reason = prove(statement_of(tl.Claim("user", "y + 1 > 0", "y > 0", proof=[hint])))
    assert reason.startswith("its lemma false is not proved")


def test_a_lemma_with_impossible_conditions_is_not_proved(refuses):
    refuses("y > 0", "y > 0", use(tl.Claim("empty", "x < 0", "x > 2, x^2 < 1"), x="y"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: use("sin(x) < x"), "use needs a Claim"),
        (lambda: use(tl.Claim("some", "x > 0", cases=[{"x": 1}])), "no list of cases"),
        (lambda: use(SINE, y=1), "sine has no symbol y"),
        (lambda: have("x"), "a relation is needed"),
        (lambda: have("x > 0", "y > 0"), "and then hints"),
        (lambda: split("x > 0"), "not a condition"),
        (lambda: substitute("y", "2*x", "pi"), "name of a variable"),
        (lambda: induct("n + 1"), "name of a variable"),
        (lambda: differentiate(2), "name of a variable"),
        (lambda: bound("k", None), "a hint's formula must be"),
        (lambda: telescope("k", "1/"), "is missing"),
        (lambda: tl.Claim("c", "x > 0", "x > 1", proof=split("x")), "a list of hints"),
        (lambda: tl.Claim("c", "x > 0", "x > 1", proof=[termwise]), "a list of hints"),
        (lambda: tl.Claim("c", "x > 0", "x > 1", proof=None), "a list of hints"),
    ],
)
def test_a_bad_hint_gets_a_clear_error(make, message):
    with pytest.raises(tl.InputError, match=message):
        make()


def test_a_report_says_why_the_hints_gave_no_proof():
    claim = tl.Claim("c", "sin(y) <= y", "y > 0", proof=[use(FALSE, x="y")], expect="proved")
    [result] = tl.verify(claim)
    assert result.verdict == "tested"
    assert result.reason.startswith("the hints gave no proof: its lemma false is not proved")
    assert "  expected   proved" in in_full(result)


def test_a_single_hint_is_told_to_stand_in_a_list():
    with pytest.raises(tl.InputError, match=r"put it in brackets$"):
        tl.Claim("c", "sin(x) <= x", "x > 0", proof=use(SINE))
