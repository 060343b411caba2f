"""Input that is too large is refused, and input that would stall or mislead SymPy keeps its exact value."""

import sys

import mpmath
import pytest
import sympy as sp

from tl_exact import limits
from tl_exact.errors import LimitError
from tl_exact.parsing import entry, parse
from tl_exact.symbolic.nodes.powers import HeldPower

t = sp.Symbol("t")
PRIMES = list(sp.primerange(3, 2000))
NEARLY_ONE = sp.Rational(99999999, 10**8)


def nested(pattern, times, core="t"):
    for _ in range(times):
        core = pattern.replace("#", core)
    return core


@pytest.mark.parametrize(
    "text",
    [
        *("9**9**9**9", "9^-9^9", "1e999999999", "1e-999999999", "1e" + "9" * 5000, "2^350001"),
        *("factorial(10**9)", "gamma(10**9)", "gamma(10^9 + 1/2)", "gamma(1e400)", "binomial(10**9, 10**8)"),
        *("(2*t)**(10**12)", "(2t + 2)^1e12", "9^(t + 1e9)", "sqrt(2)^1e12", "pi^1e12", "sinh(1e9)"),
        *("exp(10**9*log(9))", "exp(t - 10**9*log(9))", "floor(exp(exp(100)))", "Max(exp(exp(exp(100))), 1)"),
        *("at(t^1000000, 1e9)", "at(gamma(t), 1e9)", "9^100000 * 9^100000", "exp(2e5)*exp(2e5)"),
        *("1/3^200000 + 1/5^140000", "exp(-1e100000)", "pi^-1e100000"),
        "mittag_leffler(1, 1, 1e9*log(9))",
    ],
    ids=lambda text: text[:30],
)
def test_numbers_past_the_limit(text):
    with pytest.raises(LimitError, match=f"limit of {limits.MAX_NUMBER_BITS} bits"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t" + " " * limits.MAX_EXPRESSION_LENGTH, "characters"),
        *(
            (nested(p, 51), "nested at most")
            for p in ("(#)", "-#", "t^#", "sin(#)", "|#|", "[#]", "√#", "not #")
        ),
        (nested("at(#, t*sin(t))", 30), "parts"),
        (nested("sqrt(2 + pi*#)", 20, "2"), "irrational"),
        ("*".join(["9^100000/9^100000"] * 100), "in all"),
        ("9^100000*(" + "+".join(f"a{i}" for i in range(1000)) + ")", "in all"),
        ("+".join(f"{20000 + i}!" for i in range(1000)), "in all"),
        ("Max(" + "t," * 101 + ")", "100 arguments"),
        ("(1e400)!", "past the limit"),
        ("zeta(10**9)", "limited to 1000"),
        ("lowergamma(10^6, t)", "limited to 1000"),
        ("diff(t, t, 10^9)", "limited to 1000"),
        ("weighted_takagi(1e12, [[1], [1, 1]])", "limited to 1000"),
        ("takagi(1e100000 + 7)", "inside a word"),
        ("at(diff(t^2, t), 1e5000)", "point of a Derivative"),
    ],
    ids=lambda text: text[:20],
)
def test_other_limits(text, message):
    with pytest.raises(LimitError, match=message):
        parse(text)


def test_input_at_the_limits_is_read():
    assert parse("2^350000") == 2**350000
    assert parse("1e100000") == 10**100000
    assert parse("9" * 10000) == 10**10000 - 1
    assert parse(nested("(#)", 50)) == t
    assert parse("+".join(["t"] * 5000)) == 5000 * t
    assert parse(nested("sqrt(2 + #)", 25, "0")).count(sp.Pow) == 25
    assert parse("t^1e12") == t ** (10**12)


@pytest.mark.parametrize(
    ("text", "base", "exponent"),
    [
        ("12**0.99999999", 12, NEARLY_ONE),
        ("(12t)^0.99999999", 12 * t, NEARLY_ONE),
        ("sqrt(12)^0.99999999", sp.sqrt(12), NEARLY_ONE),
        ("12^(t + 0.99999999)", 12, t + NEARLY_ONE),
        ("exp(0.99999999*log(12))", 12, NEARLY_ONE),
        ("at(t^0.99999999, 12)", 12, NEARLY_ONE),
        ("sqrt(10^5000 + 1)", 10**5000 + 1, sp.S.Half),
        ("(1 + 1e-6)^1e6", sp.Rational(10**6 + 1, 10**6), 10**6),
        ("0^-t", 0, -t),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_powers_that_sympy_cannot_form_are_held(text, base, exponent):
    assert parse(text) == HeldPower(base, exponent)


def test_roots_are_not_merged_into_one_that_stalls():
    product = parse("*".join(f"12^(1/{p})" for p in PRIMES))
    logs = [sp.log(f.args[0]).n(30) * f.args[1] if f.args else sp.log(f).n(30) for f in product.args]
    assert abs(sum(logs) - sp.log(12).n(30) * sum(sp.Rational(1, p) for p in PRIMES)) < 1e-25


def test_a_word_that_would_become_a_huge_power_is_held():
    assert parse("mittag_leffler(1, -1000, 1e3000)").args == (1, -1000, 10**3000)


def test_sympy_never_tests_a_large_integer_for_primality(monkeypatch):
    # SymPy asks its questions in a random order, hence the repeats.
    monkeypatch.setitem(sp.Integer._prop_handler, "prime", lambda n: n.p > 10**99 and pytest.fail("tested"))
    for n in range(1, 40, 2):
        large = f"(1e5000 + {n})"
        parse(f"(-{large})^2 + |{large}| + t/{large} + {large}^t + t^{large} + sign({large}) + (-1)^{large}")


# Positive, though at the precision that SymPy tries each rounds to 0, or to noise.
TINY = ["acos(1 - 1e-30)", "log(1 + 1e-200)", "sinh(1 - erf(30))", "(gamma(1/3 + 1e-200) - gamma(1/3))^2"]


@pytest.mark.parametrize("tiny", TINY)
@pytest.mark.parametrize(
    ("pattern", "kind"),
    [
        ("sign(#)", sp.sign),
        ("ceiling(#)", sp.ceiling),
        ("floor(1 - #)", sp.floor),
        ("frac(-#)", sp.frac),
        ("Heaviside(#)", sp.Heaviside),
        ("|#|", sp.Abs),
        ("Max(#, 0)", sp.Max),
        ("exp(pi*#)", sp.exp),
        ("sin(#)", sp.sin),
        ("Piecewise((1, # > 0), (0, True))", sp.Piecewise),
        ("at(sign(t), #)", sp.sign),
    ],
)
def test_nothing_is_decided_from_a_rounded_value(pattern, kind, tiny):
    assert isinstance(parse(pattern.replace("#", tiny)), kind)


@pytest.mark.parametrize("text", [*TINY, "exp(1e-200) - 1 - 1e-300", "pi - 3.14159265358979323846"])
def test_a_near_tie_is_not_refused_as_negative(text):
    assert parse(f"log({text})").args == (parse(text),)


@pytest.mark.parametrize("tiny", TINY)
def test_the_vocabulary_decides_nothing_from_a_rounded_value(tiny):
    integral = parse(f"rl_integral(Max(t, {tiny}, 0), {tiny})")
    assert set(integral.function.args) == {integral.variable, parse(tiny), 0}
    assert integral.order == parse(tiny)


def test_the_parameters_of_hyper_stay_as_typed():
    assert parse("hyper([binomial(-3, k)], [1], t)").args[0][0] == parse("binomial(-3, k)")


def test_near_ties_between_rationals_are_decided():
    assert parse("Max(1, 1 + 1e-500) + floor(1 - 1e-500) + sign(-1e-500)") == sp.Rational(1, 10**500)


def test_work_that_no_other_limit_foresees_is_stopped(monkeypatch):
    monkeypatch.setattr(entry, "MAX_READING_SECONDS", 0)
    precision = mpmath.mp.prec, mpmath.mp.dps
    with pytest.raises(LimitError, match="seconds of work"):
        parse("Max(Sum(sin(k), (k, 1, 1e9)) + 1, Sum(cos(k), (k, 1, 1e9)) + 1)")
    assert sys.getprofile() is None
    assert (mpmath.mp.prec, mpmath.mp.dps) == precision


def test_a_profiler_keeps_its_hook():
    def profiler(*event):
        pass

    sys.setprofile(profiler)
    try:
        parse("t + 1")
        assert sys.getprofile() is profiler
    finally:
        sys.setprofile(None)
