"""Each mistake gets the right class of error, its cause, and a caret under its place."""

import pytest

from tl_exact.errors import InputError, LimitError, NoValueError, TLExactError, TLExactWarning
from tl_exact.parsing import parse, parse_relation


def refusal(text, read=parse):
    """The error's class, its message, and the text that stands above the carets."""
    with pytest.raises(TLExactError) as caught:
        read(text)
    message, excerpt, carets = str(caught.value).split("\n")
    return caught.type, message, excerpt[carets.index("^") : len(carets)]


@pytest.mark.parametrize(
    ("text", "advice", "place"),
    [
        ("", "empty", ""),
        ("t +", "missing here", ""),
        ("t + * 2", "missing here", "*"),
        ("sin(t + (1", "not closed", "("),
        ("(t]", "not closed", "("),
        ("|t - 1", "not closed", "|"),
        ("t)", "closes nothing", ")"),
        ("0,5", "decimals take a point", ","),
        ("(0,5)*t", "0.5", "(0,5)"),
        ("1 000", "type *", "000"),
        ("1½", "type *", "½"),
        ("a b", "type *", "b"),
        ("αt", "type *", "t"),
        ("sin t", "sin(t)", "t"),
        ("sin^2(t)", "add brackets", "2("),
        ("Sin[t]", "round brackets", "["),
        ("t(1 - t)", "type t*(...)", "t"),
        ("takagi(1/2)(1/3)", "at(f, point)", "("),
        ("1/2t", "a/(2*t) or a/2*t", "2t"),
        ("1/-2t", "a/(2*t) or a/2*t", "2t"),
        ("e^2t", "a^(2*t) or a^2*t", "2t"),
        ("e^-2t", "a^(2*t) or a^2*t", "2t"),
        ("√2t", "two ways", "2t"),
        ("t²^3", "needs brackets", "^"),
        ("1e", "lacks its exponent", "1e"),
        ("0x10", "decimal", "0x10"),
        ("5!!", "(n!)!", "!!"),
        ("7//2", "floor(a/b)", "//"),
        ("t*{2}", "round brackets", "{"),
        ("t $ 2", "dollar sign", "$"),
        ("t\x1b[2J", "u+001b", "?"),
        ("1 + takagy(1/2)", "did you mean takagi?", "takagy"),
        ("rl_integrate(t, 1)", "did you mean rl_integral?", "rl_integrate"),
        ("gama(t)", "did you mean gamma?", "gama"),
        ("I(t, 1/2)", "rl_integral(f, order)", "I"),
        ("2*takagi", "takagi()", "takagi"),
        ("beta(1 - t)", "beta*(...)", "beta(1 - t)"),
        ("gamma(a, t)", "uppergamma", "t"),
        ("rl_integral(t)", "missing order", "rl_integral(t)"),
        ("rl_integral(t, 1, strat=0)", "did you mean start?", "strat"),
        ("takagi(h=1)", "did you mean H?", "h"),
        ("takagi(1, H=1)", "given twice", "H"),
        ("rl_integral(order=1, t)", "cannot follow", "t"),
        ('takagi("1/2 +* 1")', "missing here", "*"),
        ("1 + takagi(-1)", "H must be > 0; got -1", "takagi(-1)"),
        ("weighted_takagi(1, [[1], [2]])", "level 1", "weighted_takagi(1, [[1], [2]])"),
        ("t < 1", "not a condition", "t < 1"),
        ("t + oo", "end of a range", "oo"),
        ("nan", "not a number", "nan"),
        ("Sum(k, (k, oo, 0))", "runs upwards", "(k, oo, 0)"),
        ("Sum(k, (k, 1/2, 3))", "whole numbers", "(k, 1/2, 3)"),
        ("Sum(e, (e, 1, 3))", "name of a variable", "e"),
        ("integrate(t, t)", "Integral(f, (u, a, b))", "t"),
        ("diff(t, t, 1/2)", "rl_derivative", "1/2"),
        ("Piecewise((1, t), (0, True))", "relation is needed", "t"),
        ("Piecewise((t, True), (sine(t), True))", "did you mean sin?", "sine"),
        ("at(Sum(k*t, (k, 1, 3)), k)", "another name", "k"),
    ],
)
def test_malformed_text(text, advice, place):
    kind, message, marked = refusal(text)
    assert (kind, marked) == (InputError, place)
    assert advice in message


@pytest.mark.parametrize(
    "part",
    [
        *("0^-1", "0^(-pi)", "log(0)", "log(t, 1)", "tan(pi/2)", "cot(0)", "zeta(1)", "gamma(0)", "(-1)!"),
        *("gamma(-1000000)", "digamma(-2)", "beta(0, t)", "lowergamma(0, t)", "uppergamma(0, 0)"),
        *("besselj(-1/2, 0)", "hyper([1], [-1], t)", "hyper([1, 1], [2], 3)", "Piecewise((t, 1 < 0))"),
        *("sqrt(-1)", "(-8)**(1/3)", "(-2)^pi", "sqrt(3 - pi)", "sqrt(-1e-400*pi)", "sqrt(cos(2))"),
        *("log(-2)", "log(log(1/2))", "log(gamma(-1/3))", "sqrt(zeta(1/2))", "asin(1 + 1e-30)", "acos(pi)"),
        *("besselj(1/2, -1)", "uppergamma(0, -1)", "lowergamma(1/2, -1)", "binomial(-1, 1/2)"),
    ],
)
def test_what_has_no_real_value_is_named(part):
    kind, _, marked = refusal(f"t + 0*{part}")
    assert (kind, marked) == (NoValueError, part)


@pytest.mark.parametrize(
    ("text", "place"),
    [("t + 1/(2 - 2)", "(2 - 2)"), ("1/(sin(t) - sin(t))", "(sin(t) - sin(t))"), ("at(1/t, 0)", "t")],
)
def test_a_zero_divisor_is_named(text, place):
    assert refusal(text) == (NoValueError, "this divides by zero", place)


def test_an_error_of_the_vocabulary_keeps_its_class():
    kind, _, marked = refusal("1 + haar(10**9, 0)")
    assert (kind, marked) == (LimitError, "haar(10**9, 0)")


def test_long_text_is_cut_around_the_place():
    text = "t + " * 500 + "sine(t)" + " + t" * 500
    assert refusal(text)[2] == "sine"
    with pytest.raises(InputError) as caught:
        parse(text)
    assert max(map(len, str(caught.value).split("\n"))) <= 80


@pytest.mark.parametrize(
    ("text", "advice"),
    [("t + 1", "relation is needed"), ("a < 1 and b < 1", "one relation"), ("a =< 1", "<=")],
)
def test_malformed_relations(text, advice):
    assert advice in refusal(text, parse_relation)[1]


def test_only_strings_are_read():
    with pytest.raises(InputError, match="string; got float"):
        parse(0.5)


@pytest.mark.parametrize(
    "template",
    [
        "open('{}', 'w')",
        "__import__('os').mkdir('{}')",
        "takagi(\"open('{}', 'w')\")",
        "eval(\"open('{}', 'w')\")",
    ],
)
def test_python_code_is_not_run(template, tmp_path):
    with pytest.raises(InputError):
        parse(template.format(tmp_path / "made"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("\tau + \\pi", "tau"),
        ("\frac{1}{2}", "frac"),
        ("t^\alpha", "alpha"),
        ("2\beta", "beta"),
        ("\rho", "rho"),
    ],
)
def test_latex_in_a_string_that_is_not_raw_is_refused(text, command):
    kind, message, _ = refusal(text)
    assert kind is InputError and f"backslash of \\{command} is lost" in message and "raw string" in message


def test_a_line_that_begins_with_u_may_be_a_lost_nu():
    with pytest.warns(TLExactWarning, match="raw string"):
        assert parse("2\nu") == parse("2*u")
    assert parse("1 +\n\tt +\r\n\tauc") == parse("1 + t + auc")
