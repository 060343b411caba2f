"""The infinite series, against published values and sums written out in mpmath."""

import numpy as np
import pytest
from flint import fmpq
from mpmath import mp, mpf

import tl_exact as tl
from tl_exact.precise.series.takagi import holder_bound

# https://oeis.org/A296062, terms 0 to 72.
A296062 = """0 0 1 0 2 2 2 0 3 4 5 4 5 4 3 0 4 6 8 8 10 10 10 8 10 10 10 8 8 6 4 0 5 8 11 12 15 16 17 16 19 20
21 20 21 20 19 16 19 20 21 20 21 20 19 16 17 16 15 12 11 8 5 0 6 10 14 16 20 22 24 24 28"""


def test_takagis_function_matches_oeis_a296062():
    for n, term in enumerate(map(int, A296062.split())):
        size = 2 ** ((n + 1).bit_length() - 1)
        assert size * tl.evaluate(tl.takagi(), t=f"{n + 1 - size}/{size}") == term


def tent(x):
    return min(mp.frac(x), 1 - mp.frac(x))


@pytest.mark.parametrize("point", ["1/pi", "1000/1000003", "1e-40", "1 - exp(-30)"])
def test_values_match_the_sum_of_tents(check, point):
    mp.dps = 200
    t = mpf(str(tl.parse(point).evalf(200)))
    terms = [2 ** (-mpf(m) / 2) * tent(2**m * t) for m in range(400)]
    check("takagi(1/2)", point, mp.fsum(terms))
    signed = (x * mp.cos(m + int(2**m * t) % 3) for m, x in enumerate(terms))
    check("weighted_takagi(1/2, cos(m + k - 3*floor(k/3)), bound=1)", point, mp.fsum(signed))


def brute_force(hurst, c, order, t, limit, levels):
    """Each tent is three ramps. Cut at the limit, a ramp that has started is a constant and a ramp."""
    side, total = np.sign(t - limit), 0.0
    for m in range(levels):
        k = np.arange(2**m)
        for offset, weight in ((0, 1), (0.5, -2), (1, 1)):
            start = (k + offset) / 2**m
            head = np.maximum(side * (limit - start), 0)
            reach = np.maximum(side * (t - start) - head, 0)
            ramp = reach ** (1 + order) / (1 + order) + head * abs(t - limit) ** order
            total += weight * 2 ** (m * (1 - hurst)) * np.sum(c(m, k) * ramp)
    return total * mp.rgamma(1 + order)


@pytest.mark.parametrize(
    ("series", "c"),
    [
        ("takagi(4)", lambda m, k: 1),
        ("weighted_takagi(4, (-1)^m, bound=1)", lambda m, k: (-1) ** m),
        ("weighted_takagi(4, cos(k), bound=1)", lambda m, k: np.cos(k)),
    ],
    ids=["takagi", "by level", "by position"],
)
@pytest.mark.parametrize("order", [1.5, -0.5])
@pytest.mark.parametrize(
    ("t", "limit"), [("5/7", "0"), ("1/sqrt(2)", "1/5"), ("1/3", "1/sqrt(2)"), ("3/2", "0"), ("-1/4", "2/3")]
)
def test_operators_match_a_brute_force_sum(check, series, c, order, t, limit):
    ends = float(tl.parse(t)), float(tl.parse(limit))
    word, keyword = "rl_integral" if order > 0 else "rl_derivative", "start" if ends[0] > ends[1] else "end"
    expected = brute_force(4, c, order, *ends, levels=12)  # the levels left out are below 2**(-12 * 3.5)
    check(f"{word}({series}, {abs(order)}, {keyword}={limit})", t, expected, 7)


def smooth_part(a, x):
    """A level of the series is this plus a periodic part: its alternating sums are Hurwitz zeta functions."""
    return 2 * (mp.zeta(-a, x + 0.5) - mp.zeta(-a, x + 1)) - x**a


def periodic_part(a, x):
    return 2 * (mp.zeta(-a, mp.frac(x)) - mp.zeta(-a, mp.frac(x + 0.5)))


def test_an_order_just_below_h_at_a_rational_point(check):
    a, ratio, t = 1 - mpf("0.899"), 2 ** mpf("-0.001"), mpf(1) / 3
    periodic = (periodic_part(a, t) + ratio * periodic_part(a, 2 * t)) / (1 - ratio**2)
    smooth = mp.fsum(ratio**m * smooth_part(a, 2**m * t) for m in range(80))
    check("rl_derivative(takagi(0.9), 0.899)", "1/3", (periodic + smooth) / mp.gamma(1 + a), 20)


def test_an_order_just_below_h_at_an_irrational_point(check):
    a, levels, far = 0.101, 30_000, 64
    with mp.workprec(levels + 100):
        digits = format(int(mp.ldexp(1 / mp.pi, levels + 52)), f"0{levels + 52}b")
    x = far + np.array([int(digits[m : m + 52], 2) / 2**52 for m in range(levels)])
    whole = x**a + sum(2 * (-1) ** j * np.maximum(x - j / 2, 0) ** a for j in range(1, 2 * far + 3))
    periodic = whole - a / 4 * x ** (a - 1) + a * (a - 1) * (a - 2) / 192 * x ** (a - 3)
    total = np.sum(2 ** (-0.001 * np.arange(levels)) * periodic)
    total += mp.fsum(2 ** (-0.001 * m) * smooth_part(mpf(a), 2**m / mp.pi) for m in range(40))
    check("rl_derivative(takagi(0.9), 0.899)", "1/pi", total / mp.gamma(1 + a), 6)


@pytest.mark.parametrize(
    "text",
    [
        "rl_derivative(takagi(1/2), 0.4)",
        "rl_derivative(takagi(1), 0.6, end=1)",
        "rl_integral(takagi(1/4), 0.01)",
        "rl_integral(takagi(1/2), 2)",
        "rl_derivative(exp(t)*at(takagi(3/4), 1 - t/2), 1/4)",
    ],
)
def test_the_sum_over_levels_matches_the_integral_over_cells(check, text):
    check(text, "5/11", tl.evaluate(text, t="5/11", digits=25), 20, by_definition=True)


@pytest.mark.parametrize(
    ("text", "t", "error", "message"),
    [
        ("rl_derivative(takagi(1/2), 1/2)", "3/8", tl.NoValueError, "diverges to -infinity"),
        ("rl_derivative(takagi(1/2), 1/2)", "1/3", tl.NoValueError, "below min"),
        ("rl_derivative(takagi(1/2), 3/4, end=1)", "1/pi", tl.NoValueError, "below min"),
        ("caputo_derivative(takagi(1/2), 1/2)", "0", tl.NoValueError, "below min"),
        ("rl_derivative(takagi(1), 1)", "1/3", tl.NoValueError, "below min"),
        ("rl_derivative(weighted_takagi(1/2, (-1)^k, bound=1), 1/2)", "1/3", tl.NoValueError, "below min"),
        ("rl_derivative(takagi(3/2), 5/4)", "1/3", tl.InputError, "unsupported"),
        ("stieltjes(takagi(1/2), takagi(1/2))", "1/3", tl.NoValueError, "more than 1"),
        ("linear_solution(takagi(1/2), 1, 1, 1)", "1/3", tl.NoValueError, "above 1/2"),
        ("weighted_takagi(1/2, m, bound=3)", "1/3", tl.InputError, "past bound"),
        # H is not the Hölder exponent of these, and the first two are unbounded near 0.
        ("rl_derivative(at(takagi(1/2), sqrt(t)), 0.4)", "0", tl.UndecidedError, "linear in t"),
        ("rl_derivative(gamma(t)*takagi(1/2), 1/4)", "0", tl.UndecidedError, "singular"),
        ("linear_solution(at(takagi(3/4), floor(2*t)/3), 1, 1, 1)", "3/4", tl.UndecidedError, "linear in t"),
    ],
)
def test_refusals(text, t, error, message):
    with pytest.raises(error, match=message):
        tl.evaluate(text, t=t)


def test_extreme_sizes_within_the_limits(check):
    # This near 0, a level is c_{m,0} t 2^(m(1 - H)) for as long as it counts.
    check("weighted_takagi(1000, (-1)^k, bound=1)", "1e-3000", mpf("1e-3000"))
    assert tl.enclose(tl.takagi("1/2"), t="1/pi", digits=1500).rel_accuracy_bits() > 4980


def test_a_series_whose_argument_stands_still_is_a_constant(check):
    check("rl_derivative(at(takagi(1), a*t + 1/7), 1/2)", "1", mpf(22) / 49 / mp.sqrt(mp.pi), a=0)


def test_the_holder_constant_allows_for_coefficients_of_either_sign():
    # Past level 20 the two points are in different tents, each 1/3 high, and the signs can be opposite.
    exponent, constant = holder_bound(fmpq(1, 100))
    gap = 2.0**-20
    difference = sum(2 ** (-m / 100) * 2 / 3 for m in range(20, 5000))
    assert difference <= float(constant) * gap ** float(exponent)


@pytest.mark.deep
def test_the_digits_said_to_be_within_reach_are():
    text = "rl_derivative(weighted_takagi(1/2, (-1)^m, bound=1), 0.497)"
    with pytest.raises(tl.PrecisionError, match="within reach") as refusal:
        tl.evaluate(text, t="1/2", digits=100)
    assert 0 < refusal.value.digits < 100
    assert tl.enclose(text, t="1/2", digits=refusal.value.digits).is_finite()


def test_the_derivative_with_alternating_coefficients(check):
    expected = mpf("-0.0858658388571812795121891571084699181246878503")
    check("rl_derivative(weighted_takagi(1/2, (-1)^k, bound=1), 1/4)", "1/3", expected, digits=40)


@pytest.mark.parametrize(
    ("operator", "point"),
    [
        ("rl_derivative({}, 1/pi, end=1)", "1/E"),
        ("rl_integral({}, 2)", "3/8"),
        ("rl_integral({}, 1/3, 1/5)", "3/2"),
    ],
)
def test_the_residues_of_a_period_add_up_to_the_whole_series(check, operator, point):
    parts = ("k - 3*floor(k/3)", "cos(pi*k)/(m + 1)", "1 - k + 3*floor(k/3) - (-1)^k/(m + 1)")
    total = " + ".join(operator.format(f"weighted_takagi(3/2, {c}, bound=3)") for c in parts)
    check(total, point, tl.evaluate(operator.format("takagi(3/2)"), t=point, digits=40))


@pytest.mark.parametrize(
    "c", ["(-1)^(k*(k + 1)/2)", "(-1)^floor(k/3 + m)", "Piecewise((1, frac(k/5) = 0), (0, True))"]
)
def test_periodic_coefficients_agree_with_their_terms_one_by_one(check, c):
    operator = "rl_integral({}, 1/2, end=1)"
    levels = f"Sum(2^(m*(1/2 - 6))*{c}*{operator.format('schauder(m, k)')}, (k, 0, 2^m - 1), (m, 0, 7))"
    expected = tl.evaluate(levels, t="2/7")
    check(operator.format(f"weighted_takagi(6, {c}, bound=1)"), "2/7", expected, digits=12)


def test_the_definition_at_an_irrational_point_does_not_use_the_papers_series(check, monkeypatch):
    expected = tl.evaluate("rl_derivative(takagi(0.9), 0.6)", t="1/pi", digits=50)
    monkeypatch.setattr("tl_exact.precise.series.weighted_operators.kernel_series", None)
    check("rl_derivative(takagi(0.9), 0.6)", "1/pi", expected, digits=40, by_definition=True)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: tl.evaluate("takagi(1/2)", t="4/3"),
        lambda: tl.enclose("at(takagi(), t - a)", t=1, a="pi"),
        lambda: tl.parse("at(takagi(), 4/3)"),
        lambda: tl.at(tl.takagi(), "-1/3"),
        lambda: int(tl.tabulate("takagi()", t=["1/3", "4/3"])["rows"][1]["value"]),
        lambda: tl.to_numpy("takagi()")([0.5, 1.5])[1],
    ],
)
def test_outside_its_interval_takagi_is_zero_and_says_that_the_classical_function_is_not(ask):
    with pytest.warns(tl.TLExactWarning, match="classical function is periodic"):
        assert ask() == 0


def test_the_periodic_function_and_a_refutation_outside_the_interval():
    assert tl.evaluate("at(takagi(), frac(t))", t="3/2") == 0.5
    result = tl.check("at(takagi(), t + 1) == takagi()", where="0 < t < 1")
    assert result.verdict == "refuted"
    assert "periodic" in result.reason
