"""What ``check`` says of true, false and meaningless formulas."""

import flint
import mpmath
import pytest
import sympy as sp

import tl_exact as tl

UNIT = "0 < t < 1"
POWER_RULE = "rl_integral(t**mu, a) == gamma(mu+1)/gamma(mu+a+1)*t**(mu+a)"
POWER_RANGES = "0 < a < 1, 0 < mu < 3, 0 < t <= 1"
INDICES = "m, k integers, m >= 0, 0 <= k < 2^m"


@pytest.mark.parametrize(
    ("relation", "where", "verdict"),
    [
        (POWER_RULE, POWER_RANGES, "proved"),
        ("x^2 + y^2 >= 2*x*y", "-1 < x < 1, y > 0", "proved"),
        ("0 < t^2 < t", UNIT, "proved"),
        ("sqrt(x)^2/x == 1", "x > 0", "proved"),
        ("a + b == 1", "0 < a < 1, b == 1 - a", "proved"),
        ("(-1)^n * (-1)^n == (-1)^(2*n)", "n integer", "proved"),
        ("exp(t) > 1 + t - 1/100", "-1 < t < 1", "proved"),
        ("Sum(k, (k, 1, n)) == n*(n + 1)/2", "n integer, n >= 0", "proved"),
        ("sin(t)^2 + cos(t)^2 == 1", "t > 0", "proved"),
        ("besselj(0, t) > -0.41", "1 <= t <= 20", "certified"),
        ("Sum(sin(k^2), (k, 1, n)) < 9", "n integer, 0 <= n <= 100", "certified"),
        ("besselj(0, t)^2 + besselj(1, t)^2 <= 1", "t > 0", "tested"),
    ],
)
def test_true_formulas(relation, where, verdict):
    result = tl.check(relation, where)
    assert (result.verdict, bool(result)) == (verdict, True)
    assert result.search.examples > 0


@pytest.mark.parametrize(
    ("relation", "where", "at"),
    [
        (POWER_RULE + " + 1e-20", POWER_RANGES, {"a": "1/2", "mu": "1", "t": "1"}),
        ("t + max(0, 1e-9 - abs(t - 0.37)) == t", UNIT, {"t": "37/100"}),
        ("Piecewise((1, t == 5/13), (0, True)) == 0", UNIT, {"t": "5/13"}),
        ("Piecewise((1, t == sqrt(2)/2), (0, True)) == 0", UNIT, {"t": "sqrt(2)/2"}),
        (
            "Piecewise((1, (t == 2/7) & (a == 5/9)), (0, True)) == 0",
            UNIT + ", 0 < a < 1",
            {"a": "5/9", "t": "2/7"},
        ),
        ("Piecewise((1, n == 37), (0, True)) == 0", "n integer, n >= 0", {"n": "37"}),
        ("haar(0, 0) == Piecewise((1, t < 1/2), (-1, True))", UNIT, {"t": "1/2"}),
        ("t^2 < t", "0 < t <= 1", {"t": "1"}),
        ("sqrt(2)*sqrt(t) < sqrt(2*t) + abs(t - 1/3)", UNIT, {"t": "1/3"}),
        ("sqrt(t^2) == t", "t real", {"t": "-1"}),
        ("2 + 2 == 5", (), {}),
        ("sin(t)^2 + cos(t)^2 < 1", "1 < t < 2", {"t": "pi/2"}),
    ],
)
def test_the_smallest_counterexample_is_found(relation, where, at):
    result = tl.check(relation, where)
    assert (result.verdict, bool(result)) == ("refuted", False)
    assert result.counterexample.at == at


@pytest.mark.parametrize(
    ("relation", "where"),
    [
        ("t + exp(-1e12*(t - 0.3712)^2) == t", UNIT),
        ("t + schauder(30, 123456) == t", UNIT),
        ("rl_integral(Piecewise((2, abs(t - 0.123) < 1e-12), (1, True)), 1) == t", UNIT),
        ("exp(t) < 1e30", "t > 0"),
        ("t^a > 1e-7", "0 < t < 1, 0 < a < 1"),
        ("cos(t) + cos(sqrt(2)*t) > -1.9995", "0 <= t <= 100"),
        ("abs(tau_right(a, m, k, T)) <= 2^(-m*a)/gamma(1 + a)", INDICES + ", 1 < a < 2, 0 <= t <= T <= 1"),
    ],
)
def test_errors_in_narrow_ranges_are_found(relation, where):
    assert tl.check(relation, where).verdict == "refuted"


def test_a_counterexample_shows_enough_digits_to_differ():
    example = tl.check("sqrt(t) == sqrt(t)*(1 + 1e-30)", UNIT).counterexample
    with mpmath.workdps(60):
        left, right = mpmath.mpf(example.left), mpmath.mpf(example.right)
        assert mpmath.almosteq(right / left - 1, mpmath.mpf("1e-30"), 1e-2, 0)


@pytest.mark.parametrize(
    ("relation", "where", "reason"),
    [
        ("t > 0", "t > 1, t < 0", "no point was found"),
        ("1/t > 0", "0 <= t < 1", "at t = 0"),
        ("x/x == 1", "x real", "at x = 0"),
        ("sqrt(x)^2 == x", "x real", "not real"),
        ("0*log(x) == 0", "x >= 0", "at x = 0"),
        (POWER_RULE, "0 < a < 1, -2 < mu < -1, 0 < t <= 1", "diverges"),
        ("Sum(sin(k^2)/k, (k, 1, oo)) < 1", (), "no bound is known"),
        ("atan(t) + atan(1/t) < pi/2", "1 < t < 2", "cannot be told apart"),
    ],
)
def test_what_cannot_be_known_is_undecided(relation, where, reason):
    result = tl.check(relation, where)
    assert (result.verdict, bool(result)) == ("undecided", False)
    assert reason in result.reason


def test_a_point_that_may_be_in_the_domain_blocks_a_certificate():
    where = "n in 0..5, Piecewise((1, n < 3), (sin(n)^2 + cos(n)^2, True)) >= 1"
    assert tl.check("n < 3", where).verdict not in ("proved", "certified")


@pytest.mark.parametrize(
    ("relation", "where", "verdict"),
    [
        ("t^a + sign(x)^a - x^a == Sum(t^k, (k, -1, 1))", "x > 0, a real, 1/4 <= t <= 1/2", "refuted"),
        ("sin(a)^2 + cos(a)^2 == 1", "2*a > t^x, x real, 0 < t < 1", "proved"),
    ],
)
def test_huge_numbers_end_in_a_verdict(relation, where, verdict):
    assert tl.check(relation, where).verdict == verdict


def test_a_time_out_is_not_a_pass():
    result = tl.check(POWER_RULE, POWER_RANGES, time_limit=1e-4)
    assert result.verdict == "undecided"
    assert "time limit" in result.reason


@pytest.mark.parametrize(
    ("relation", "where", "repair"),
    [
        ("rl_integral(1, a) == -t^a/gamma(1 + a)", "0 < a < 1, " + UNIT, "t**a/gamma(a + 1)"),
        ("rl_integral(t, 1) == t^2/3", UNIT, "t**2/2"),
        ("rl_integral(1 + t, 1) == t - t^2/2", UNIT, "t**2/2 + t"),
        ("schauder(m, k) == tau_left(1, m, k)", INDICES + ", " + UNIT, "2**(m/2)*tau_left(1, m, k)"),
        ("rl_integral(t, 1) == sin(t)", UNIT, None),
        ("t == Piecewise((2*t, t < 1/2), (3*t, True))", UNIT, None),
        ("t + sin(t) == t - sin(t)", UNIT, None),
        ("truncated_power(t - 1/2, 2) == 0", UNIT, None),
        ("Sum(k^2, (k, 1, n + 1)) == 0", "n positive integer", None),
        ("rl_integral(truncated_power(t - 1/2, 1), 1/2) == 0", UNIT, None),
    ],
)
def test_repairs_are_checked_before_they_are_offered(relation, where, repair):
    result = tl.check(relation, where)
    assert result.verdict == "refuted"
    assert (result.repair and result.repair.partition(" == ")[2]) == repair


def test_a_symbol_with_no_range_is_named():
    with pytest.raises(ValueError, match="--where '0 < a < 1'"):
        tl.check("t^a < 1", UNIT)


def test_sympy_relations_and_assumptions_are_read():
    n, x = sp.Symbol("n", integer=True, positive=True), sp.Symbol("x", positive=True)
    assert tl.check(sp.Eq(sp.floor(n + x / (1 + x)), n, evaluate=False)).verdict in ("proved", "tested")
    assert tl.check(n * x >= x, [x < 1]).verdict == "proved"
    with pytest.raises(ValueError, match="decided as True"):
        tl.check(x > 0)


def test_the_same_seed_gives_the_same_result_and_no_state_changes():
    with mpmath.workdps(7), flint.ctx.workprec(31):
        first = tl.check("sin(2*t) == 2*sin(t)*cos(t)", UNIT, seed=5)
        assert (mpmath.mp.dps, flint.ctx.prec) == (7, 31)
    assert tl.check("sin(2*t) == 2*sin(t)*cos(t)", UNIT, seed=5).search == first.search
    assert tl.check("sin(2*t) == 2*sin(t)*cos(t)", UNIT, seed=6).search != first.search


def test_a_doubtful_point_that_the_certifier_finds_is_not_ignored(monkeypatch):
    def finds_the_tie(goals, domain, box, parts, doubt):
        doubt({"t": sp.Rational(37, 101)})

    monkeypatch.setattr("tl_exact.checking.checker.certify", finds_the_tie)
    result = tl.check("sin(t)^2 + cos(t)^2 < 1 + (exp(t) - exp(37/101))^2", UNIT)
    assert result.verdict == "undecided"
    assert "t = 37/101" in result.reason
