import mpmath as mp
import pytest
import sympy as sp

import tl_exact as tl


def f(p, q=1):
    return mp.mpf(p) / q


VALUES = {
    "Sum(1/(1 - 4*k^2)^2, (k, -oo, oo))": lambda: mp.pi**2 / 8,
    "Sum(2^k, (k, -oo, 3))": lambda: 16,
    "Sum(n/((n + 2)*(n + 4)*(n + 8)), (n, 1, oo))": lambda: f(4, 35),
    "Sum((-1)^k/(2*k + 1), (k, 0, oo))": lambda: mp.pi / 4,
    "Sum(k^-sqrt(2), (k, 1, oo))": lambda: mp.zeta(mp.sqrt(2)),
    "Sum((-1)^(k + 1)*k^(-1/pi), (k, 1, oo))": lambda: mp.altzeta(1 / mp.pi),
    "Sum(log(k)/k^2, (k, 1, oo))": lambda: -mp.zeta(2, 1, 1),
    "Sum((-1)^k*log(k)/k, (k, 1, oo))": lambda: mp.euler * mp.log(2) - mp.log(2) ** 2 / 2,
    "Sum(1/(k*log(k)^2), (k, 2, oo))": lambda: mp.mpf("2.109742801236891974479257197616551326385531984"),
    "Sum(sin(k)/k, (k, 1, oo))": lambda: (mp.pi - 1) / 2,
    "Sum(cos(k/1000)/k^2, (k, 1, oo))": lambda: mp.pi**2 / 6 - mp.pi / 2000 + f(1, 4000000),
    "Sum(0.999999999^k/k, (k, 1, oo))": lambda: 9 * mp.log(10),
    "Sum(1/k - log(1 + 1/k), (k, 1, oo))": lambda: mp.euler,
    "Sum(zeta(k)*(-1)^k/k, (k, 2, oo))": lambda: mp.euler,
    "Sum(atan(1/(k^2 + k + 1)), (k, 0, oo))": lambda: mp.pi / 2,
    "Sum(binomial(2*k, k)/4^k/(2*k + 1), (k, 0, oo))": lambda: mp.pi / 2,
    "Sum(binomial(1/2, k), (k, 0, oo))": lambda: mp.sqrt(2),
    "Sum(besselj(1, k)/k, (k, 1, oo))": lambda: f(3, 4),
    "Sum(Sum(1/j, (j, 1, k))/k^2, (k, 1, oo))": lambda: 2 * mp.zeta(3),
    "Sum(Sum(1/j^3, (j, k, oo)), (k, 1, oo))": lambda: mp.zeta(2),
    "Sum((-1)^floor(k/2)/k, (k, 1, oo))": lambda: mp.pi / 4 - mp.log(2) / 2,
    "Sum(exp(-k^2/10), (k, -oo, oo))": lambda: mp.jtheta(3, 0, mp.exp(-f(1, 10))),
    "Sum(2^(-2^k), (k, 0, oo))": lambda: mp.fsum(f(2) ** -(2**k) for k in range(12)),
    "Sum(Piecewise((1/k^2, k != 700), (0, True)), (k, 1, oo))": lambda: mp.zeta(2) - f(1, 490000),
    "Sum(besselj(k, -3)^2, (k, -oo, oo))": lambda: 1,
    "Sum(Sum((-1)^(j + 1)/j, (j, 1, k))/k^2, (k, 1, oo))": lambda: (mp.pi**2 * mp.log(2) - mp.zeta(3)) / 4,
    "Sum(Product(-2/j, (j, 1, k)), (k, 0, oo))": lambda: mp.exp(-2),
    "Sum(2^(-m/2)*Sum(at(schauder(m, k), 1/7), (k, 0, 2^m - 1)), (m, 0, oo))": lambda: f(22, 49),
    "Sum(Sum(Piecewise((1, k == 1 and m == 2), (0, True))*at(tau_left(1/2, m, k), 3/8), (k, 0, 2^m - 1)), "
    "(m, 0, oo))": lambda: 1 / mp.sqrt(2 * mp.pi),
    "Limit(besselj(-1, x)/x, x, 0)": lambda: -f(1, 2),
    "Limit(besseli(-2, x)/x^2, x, 0)": lambda: f(1, 8),
    "Sum(besselj(-2, 1/k), (k, 1, oo))": lambda: mp.nsum(lambda k: mp.besselj(2, 1 / k), [1, mp.inf]),
    "Limit(x*mittag_leffler(1/2, 1, -x), x, oo)": lambda: 1 / mp.sqrt(mp.pi),
    "hyper([2, 3, 5, 9, 1], [1, 4, 6, 10], 1)": lambda: f(108, 7),
    "hyper([1, 1, 1], [2, 2], -1)": lambda: mp.pi**2 / 12,
    "hyper([3, 3, 3], [2, 1/2], -1)": lambda: mp.hyper([3, 3, 3], [2, 0.5], -1),
    "Product(k, (k, 1, 10)) + Product(k, (k, 5, 2))": lambda: 3628801,
    "Product(4*k^2/(4*k^2 - 1), (k, 1, oo))": lambda: mp.pi / 2,
    "Product(1 - 102.5^2/k^2, (k, 1, oo))": lambda: mp.sincpi(102.5),
    "Product(1 - 9/k^2, (k, 1, oo)) + Product(1 - 1/k, (k, 2, oo))": lambda: 0,
    "Product(cos(5/2^k), (k, 1, oo))": lambda: mp.sinc(5),
    "Product(1 + (-1)^k/k, (k, 2, oo))": lambda: 1,
    "rf(1/3, 1/2) + rf(-3, 2) + rf(-2, 5)": lambda: mp.rf(f(1, 3), 0.5) + 6,
    "Limit((1 - cos(x))/x^2, x, 0, dir='+-')": lambda: 0.5,
    "Limit((tan(sin(x)) - sin(tan(x)))/x^7, x, 0)": lambda: f(1, 30),
    "Limit(floor(x), x, 2, dir='-')": lambda: 1,
    "Limit(x*sin(1/x), x, 0)": lambda: 0,
    "Limit((1 + 1/x)^x, x, -oo)": lambda: mp.e,
    "Limit((3^x + 5^x)^(1/x), x, oo)": lambda: 5,
    "Limit(n!/(n^n*exp(-n)*sqrt(n)), n, oo)": lambda: mp.sqrt(2 * mp.pi),
    "Limit(Sum(1/k, (k, 1, n)) - log(n), n, oo)": lambda: mp.euler,
    "Limit(Product(1 + 1/k, (k, 1, n))/n, n, oo)": lambda: 1,
    "Limit(zeta(s) - 1/(s - 1), s, 1)": lambda: mp.euler,
    "Limit(gamma(x) - 1/x, x, 0)": lambda: -mp.euler,
    "Limit(at(rl_derivative(t^2, a), 3), a, 1, dir='-')": lambda: 6,
    "Limit(takagi(1), t, 1/7)": lambda: f(22, 49),
}


@pytest.mark.parametrize("text", VALUES)
def test_forty_proven_digits(check, text):
    check(text, 0, VALUES[text](), digits=40)


@pytest.mark.parametrize("t", ["12/19", "1/pi", "3/8", "1"])
def test_takagis_own_definition(check, t):
    definition = "Sum(Abs(2^n*t - floor(2^n*t + 1/2))/2^(n/4), (n, 0, oo))"
    check(definition, t, tl.evaluate("takagi(1/4)", t=t, digits=50), digits=40)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sum(1/k, (k, 1, oo))", r"diverges to \+infinity"),
        ("Sum(-1/(k*log(k)), (k, 2, oo))", "diverges to -infinity"),
        ("Sum((-1)^k/(sqrt(k) + (-1)^k), (k, 2, oo))", "diverges to -infinity"),
        ("Sum(sin(k)^2/k, (k, 1, oo))", r"diverges to \+infinity"),
        ("Sum(1/k^2 + 1e-100/k, (k, 1, oo))", r"diverges to \+infinity"),
        ("Sum(k!/10^(6*k), (k, 0, oo))", r"diverges to \+infinity"),
        ("Sum((-1)^k, (k, 1, oo))", "diverges$"),
        ("Sum((-1)^floor(k/2), (k, 1, oo))", "diverges$"),
        ("Sum(1/(k + 1/2), (k, -oo, oo))", "diverges$"),
        ("Sum(1/(k - 500), (k, 1, oo))", "division by zero"),
        ("hyper([1, 1, 1], [2, 1], 1)", "infinite"),
        ("Product(1 + 1/k, (k, 2, oo))", r"diverges to \+infinity"),
        ("Product(-1 - 1/k^2, (k, 2, oo))", "diverges$"),
        ("Limit(sin(1/x), x, 0)", "does not exist"),
        ("Limit(Abs(x)/x, x, 0, dir='+-')", "does not exist"),
        ("Limit((-1)^n*n/(n + 1), n, oo)", "does not exist"),
        ("Limit(x, x, oo) - 2*Limit(x^2, x, oo)", "infinity less infinity"),
        ("exp(Limit(x, x, oo))", r"is \+infinity"),
    ],
)
def test_what_has_no_value_is_refused_with_the_reason(text, message):
    with pytest.raises(tl.NoValueError, match=message):
        tl.evaluate(text)


def test_a_tail_that_can_only_be_bounded_gives_a_few_digits():
    text = "Sum(Abs(sin(k))/k^4, (k, 1, oo))"
    assert abs(tl.evaluate(text, digits=8) - mp.fsum(abs(mp.sin(k)) / k**4 for k in range(1, 2000))) < 1e-8
    with pytest.raises(tl.PrecisionError):
        tl.evaluate(text, digits=40)


def test_a_limit_may_be_infinite():
    assert tl.evaluate("1 - 2*Limit(t/x, x, 0)", t=3) == -mp.inf
    assert tl.tabulate("Limit(x^t, x, oo)", t=[1, 0])["rows"][0]["value"] == "inf"


def test_an_integer_symbol_makes_a_sequence():
    n = sp.Symbol("n", integer=True)
    assert tl.evaluate(sp.Limit(sp.sin(sp.pi * sp.sqrt(4 * n**2 + 1)), n, sp.oo)) == 0


@pytest.mark.parametrize("text", ["Limit(x*sin(x)^2, x, oo)", "Limit(x*tan(1/x), x, 0)"])
def test_what_oscillates_is_not_extrapolated(text):
    with pytest.raises(tl.UndecidedError, match="oscillates"):
        tl.evaluate(text)


def test_rounding_errors_that_grow_are_no_divergence():
    with pytest.warns(tl.TLExactWarning, match="estimated, not proven"):
        assert abs(tl.evaluate("Limit(Integral(1/x, (x, y, 1)) + log(y) + 1, y, 0)") - 1) < 1e-25


def test_an_extrapolated_limit_is_only_an_estimate():
    limit = "Limit(mittag_leffler(a, 1, -1), a, 1)"
    with pytest.warns(tl.TLExactWarning, match="estimated, not proven"):
        assert abs(tl.evaluate(limit) - 1 / mp.e) < 1e-30
    with pytest.raises(tl.UndecidedError):
        tl.enclose(limit)
    assert (tl.check(f"{limit} < 1").verdict, tl.check(f"{limit} > 1").verdict) == ("tested", "undecided")


@pytest.mark.parametrize(
    ("statement", "where", "failure"),
    [
        ("Limit(1/x, x, 0) == oo", (), None),
        ("Sum(-1/log(k), (k, 2, oo)) == -oo", (), None),
        ("Limit(1/x, x, 0, dir='-') == oo", (), ("-oo", "oo")),
        ("Sum(1/k^2, (k, 1, oo)) == oo", (), ("finite", "oo")),
        ("Sum(k^-s, (k, 1, oo)) < oo", "s >= 1", ("oo", "oo")),
        ("Sum(k^-s, (k, 1, oo)) == zeta(s)", "0 < s < 1", ("oo", "finite")),
    ],
)
def test_claims_with_an_infinite_side(statement, where, failure):
    result = tl.check(statement, where=where)
    assert result.verdict in (("refuted",) if failure else ("proved", "certified"))
    assert (result.counterexample and (result.counterexample.left, result.counterexample.right)) == failure


def test_proposition_3_3_can_be_stated_as_printed():
    level = "2^(m*(1/2 - H))*Sum(at(rl_derivative(schauder(m, k), H), k0/2^m0), (k, 0, 2^m - 1))"

    def verdict(k0):
        return tl.check(f"Sum({level}, (m, 0, oo)) == -oo", where=f"H = 1/3, m0 = 2, k0 = {k0}").verdict

    assert verdict(3) in ("tested", "proved")
    assert verdict(0) in ("undecided", "refuted")


@pytest.mark.parametrize(
    ("z", "reason"),
    [(-3, "not continued beyond z = -1"), (3, r"hyper\(\[1, 1, 1\], \[2, 2\], 3\) is infinite")],
)
def test_hyper_outside_its_circle_is_refused_with_the_reason(z, reason):
    with pytest.raises(tl.TLExactError, match=reason):
        tl.evaluate("hyper([1, 1, 1], [2, 2], t)", z)
