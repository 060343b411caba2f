"""Every form of a function, near a singular point or far out, must enclose what mpmath computes."""

import pytest
import sympy as sp
from flint import acb, arb, fmpq
from mpmath import mp, mpf

import tl_exact as tl
from tl_exact.precise.evaluator import Scope
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.scales import Probe, Sliver
from tl_exact.precise.points import Point
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.conversion import held

BESSEL = [f"bessel{kind}({order}, x)" for kind in "jyik" for order in ("0", "-3", "2", "1/3", "7/2")]
GAMMAS = [f"{name}({s}, x)" for name in ("uppergamma", "expint") for s in ("-2", "0", "1/3", "3")]
BOTH = [
    *BESSEL,
    *GAMMAS,
    "lowergamma(5/2, x)",
    "Ei(x)",
    "Ei(-x)",
    "Ci(x)",
    "gamma(x)",
    "loggamma(x)",
    "digamma(x)",
]
ODD = ("sinh", "cosh", "tanh", "atan", "asinh", "sinc", "erf", "erfc", "erfi", "Si", "fresnels", "fresnelc")
FAR = [
    *BOTH,
    *(f"{name}({x})" for name in (*ODD, "airyai", "airybi") for x in ("x", "-x")),
    *("acosh(x)", "besselj(3, -x)", "hyper([1/2, 1/3], [2], -x)", "sqrt(x^2 + 1) - x", "x^x"),
]
NEAR = [
    *BOTH,
    *("asin(1 - x)", "acos(x - 1)", "atanh(x - 1)", "acosh(1 + x)", "tan(pi/2 - x)", "gamma(x - 2)"),
    *("polygamma(2, x)", "hyper([1/2, 1/3], [2], 1 - x)", "x - sin(x)", "1/sin(x)^2 - 1/x^2", "x^x - 1"),
]


def assert_enclosed(text, far, reference):
    """At a point, and on a sliver that holds it."""
    x = sp.Symbol("x")
    with working_precision(100):
        germ = Anchor(x, Point(fmpq(0)), 1, Scope({}), far).germ(held(tl.parse(text)))
        for s in (fmpq(1, 9), fmpq(1, 25)):
            value = reference(mpf(int(s.q)) ** (1 if far else -1))
            expected, probe = acb(arb(mp.nstr(value, 45)) * arb(1, 1e-28)), Probe(log_s=acb(s).log())
            found = germ.value(probe)
            assert found.overlaps(expected)
            assert found.rel_accuracy_bits() > 20
            bound = germ.rest(Sliver(arb(2.125)))
            assert bound.is_finite()
            assert bound.overlaps(expected / germ.scale.at(probe))


@pytest.mark.parametrize(("text", "far"), [*((x, True) for x in FAR), *((x, False) for x in NEAR)])
def test_a_germ_encloses_its_function(text, far):
    function = sp.lambdify(sp.Symbol("x"), tl.parse(text), "mpmath")
    assert_enclosed(text, far, lambda x: mp.re(function(x)))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("tenths", [8, 10, 15, 20, 35])
def test_mittag_leffler_functions_far_out(tenths, sign):
    def series(x):
        with mp.workdps(90):
            return mp.fsum((sign * x) ** k * mp.rgamma(mpf(tenths * k + 13) / 10) for k in range(350))

    assert_enclosed(f"mittag_leffler({tenths}/10, 13/10, {sign}*x)", True, series)
