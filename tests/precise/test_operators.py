"""Both roads to an operator's value, against quadrature in mpmath that shares no code with them."""

from itertools import pairwise

import pytest
from mpmath import mp, mpf

import tl_exact as tl

roads = pytest.mark.parametrize("by_definition", [False, True], ids=["rules", "definition"])


def integral(f, order, t, cuts):
    """From cuts[0] to t, in w = |t - u|^order, which leaves no kernel."""
    side = mp.sign(t - cuts[0])
    ends = [abs(t - cut) ** order for cut in (*cuts, t)][::-1]
    parts = (mp.quad(lambda w: f(t - side * w ** (1 / order)), pair) for pair in pairwise(ends))
    return mp.fsum(parts).real / mp.gamma(1 + order)


def derivative(f, slope, order, t, cuts):
    """Of a continuous function, for an order below 1."""
    side = mp.sign(t - cuts[0])
    start = f(mpf(cuts[0])) * abs(t - cuts[0]) ** -order / mp.gamma(1 - order)
    return start + side * integral(slope, 1 - order, t, cuts)


FUNCTIONS = [
    ("exp(-2*t)", lambda u: mp.exp(-2 * u), lambda u: -2 * mp.exp(-2 * u), []),
    ("t*sin(3*t)", lambda u: u * mp.sin(3 * u), lambda u: mp.sin(3 * u) + 3 * u * mp.cos(3 * u), []),
    ("log(1 + t)", mp.log1p, lambda u: 1 / (1 + u), []),
    ("(2 + t)^(-3/2)", lambda u: (2 + u) ** -1.5, lambda u: -1.5 * (2 + u) ** -2.5, []),
    ("Abs(t - 1/2)", lambda u: abs(u - 0.5), lambda u: mp.sign(u - 0.5), [0.5]),
    ("schauder(0, 0)", lambda u: min(u, 1 - u), lambda u: mp.sign(0.5 - u), [0.5]),
    ("Max(t^2, 1/4)", lambda u: max(u * u, 0.25), lambda u: 2 * u * (u > 0.5), [0.5]),
    ("atan(t^2)", lambda u: mp.atan(u * u), lambda u: 2 * u / (1 + u**4), []),
]


@pytest.mark.parametrize(("text", "f", "slope", "kinks"), FUNCTIONS, ids=[row[0] for row in FUNCTIONS])
@pytest.mark.parametrize("right", [False, True], ids=["left", "right"])
def test_operators_match_independent_quadrature(check, text, f, slope, kinks, right):
    mp.dps = 35
    point, t = ("1/pi", 1 / mp.pi) if right else ("7/8", mpf(7) / 8)
    limit, cuts = ("end=1", [1, *kinks]) if right else ("start=1/8", [0.125, *kinks])
    order = mpf(3) / 4
    rl = derivative(f, slope, order, t, cuts)
    expected = {
        "rl_integral": integral(f, order, t, cuts),
        "rl_derivative": rl,
        "caputo_derivative": rl - f(mpf(cuts[0])) * abs(t - cuts[0]) ** -order / mp.gamma(1 - order),
    }
    for word, value in expected.items():
        for by_definition in (False, True):
            check(f"{word}({text}, 3/4, {limit})", point, value, 25, by_definition)


@pytest.mark.parametrize("order", ["0.01", "-0.01", "-0.99", "-1.000001", "-2.5"])
def test_the_definition_has_40_digits_near_whole_orders(check, order):
    a, t = mpf(order), mpf(7) / 10
    word = f"{'rl_integral' if a > 0 else 'rl_derivative'}({{}}, {order.lstrip('-')})"
    exponential = mp.fsum(t ** (n + a) * mp.rgamma(n + a + 1) for n in range(60))
    check(word.format("exp(t)"), "7/10", exponential, 40, by_definition=True)
    step = (t**a - 2 * (t - 0.5) ** a) * mp.rgamma(1 + a)
    check(word.format("haar(0, 0)"), "7/10", step, 40, by_definition=True)
    p = mpf("-0.99")
    root = mp.gamma(p + 1) * mp.rgamma(p + 1 + a) * t ** (p + a)
    if order != "-0.01":  # there the value is an exact zero, which no quadrature shows
        check(word.format("t^(-0.99)"), "7/10", root, 40, by_definition=True)


@roads
@pytest.mark.parametrize(
    ("text", "t", "expected"),
    [
        ("rl_derivative(Abs(t - 1/2), 1)", "1/2", -1),
        ("rl_derivative(Abs(t - 1/2), 1, end=1)", "1/2", -1),
        ("rl_derivative(Abs(t^2 - 2), 1)/t", "sqrt(2)", -2),
        ("rl_derivative(Heaviside(t - 1/2), 1/2)", "1/2", 0),
        ("rl_derivative(sqrt(t), 1/2)/sqrt(pi)", "0", 0.5),
        ("rl_integral(1/sqrt(t), 1/2)/sqrt(pi)", "0", 1),
        ("rl_derivative(takagi(1/2), 1/4)", "0", 0),
        ("caputo_derivative(exp(t), 2)", "0", 1),
        ("stieltjes(t, Heaviside(t - 1/4))", "1", 0.25),
        ("rl_integral(acos(t), 1, start=-1)/pi", "1", 1),
        ("Integral(exp(-u^2), (u, 0, t))/sqrt(pi)", "100000", 0.5),
    ],
)
def test_values_at_breakpoints_and_ends(check, text, t, expected, by_definition):
    check(text, t, expected, 20, by_definition)


@pytest.mark.parametrize(
    ("text", "t"),
    [
        ("rl_integral(1/t, 1/2)", "1"),
        ("rl_integral(1/(t - 1/2), 1/2)", "1"),
        ("rl_integral(sqrt(1/2 - t), 1/2)", "1"),
        ("rl_integral((1 - t)^(-1/2), 1/2)", "1"),
        ("rl_derivative(1, 1/2)", "0"),
        ("caputo_derivative(sqrt(t), 3/2)", "1"),
        ("stieltjes(haar(0, 0), haar(0, 0))", "1"),
        ("linear_solution(Heaviside(t - 1/2), 1, 1, 1)", "1"),
        ("rl_derivative(rl_integral(1/t, 1/2), 1/2)", "1/2"),
        ("Derivative(Abs(t), t)", "0"),
        ("Derivative(Piecewise((1, t == 1/2), (0, True)), t)", "1/2"),
    ],
)
def test_no_number_is_given_where_there_is_no_value(text, t):
    with pytest.raises(tl.NoValueError):
        tl.evaluate(text, t=t)


def test_a_derivative_of_an_integral_does_not_take_the_wrong_side_of_a_jump(check):
    text = "rl_derivative(rl_integral(Piecewise((exp(t^2), t < 1/2), (0, True)), 1/2), 1/2)"
    check(text, "1/2", mp.exp(0.25), 8)


def test_an_integral_undoes_a_derivative(check):
    check("rl_integral(rl_derivative(takagi(1), 1/4), 1/4)", "1/7", mpf(22) / 49)
    check("rl_integral(caputo_derivative(exp(t^2), 1/2), 1/2)", "1/2", mp.expm1(0.25))
    # The inner derivative is 0 here, so the orders must not be added.
    check("rl_integral(rl_derivative(t^(-1/2), 1/2), 1/2)", "1/2", 0)


def test_a_parameter_under_abs_keeps_its_proof(check):
    check("rl_integral(Abs(exp(a*t)), 1)", "1", mp.e - 1, a=1)


def test_a_piece_that_is_a_huge_constant_is_not_multiplied_out(check):
    check("rl_integral(factorial(1e9*Heaviside(t)), 1)", "1", mp.factorial(10**9))
    check("rl_integral(9^(1e9*Heaviside(t)), 1)", "1", mpf(9) ** 10**9)


def test_volterra_solutions_satisfy_their_series(check):
    t, theta = mpf(3) / 4, -2
    # x0 = 1, and sin is the sum of (-1)^j t^(2j+1) / (2j+1)!.
    powers = [(1, 0), *(((-1) ** j, 2 * j + 1) for j in range(14))]
    terms = (
        c * theta**n * t ** (p + n / 2) * mp.rgamma(p + n / 2 + 1) for c, p in powers for n in range(110)
    )
    check("volterra_solution(sin(t), 1/2, -2, 1)", "3/4", mp.fsum(terms), 25)


def test_an_unproven_integral_is_a_warning_in_evaluate_and_a_refusal_in_enclose():
    text = "rl_integral(besselj(t, 1), 1)"
    with pytest.raises(tl.UndecidedError, match="no enclosure can be proven"):
        tl.enclose(text, t=1, digits=5)
    with pytest.warns(tl.TLExactWarning, match="estimated, not proven"):
        value = tl.evaluate(text, t=1, digits=5)
    assert abs(value - mp.quad(lambda u: mp.besselj(u, 1), [0, 1])) < 1e-6
