"""Formulas on which SymPy's own evaluation takes a wrong sign, floor or branch."""

import mpmath
import numpy as np
import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.symbolic.nodes.operators import FractionalOperator

VALUES = [
    ("rl_derivative(atan(tan(t)), 1/2)", "2", "-1.10970398538516587857866329494844070487367323"),
    ("stieltjes(1, atan(tan(t)))", "2", "-1.1415926535897932384626433832795028841971694"),
    ("Integral(Heaviside(atan(tan(u))), (u, 1, 4))", "0", "1.4292036732051033807686783083602485579014153"),
    (
        "Integral(Abs(sinc(3.141592)*u), (u, 0, 1))",
        "0",
        "0.000000104022067989480510201557755102593521148275116",
    ),
    ("Integral(1 + Sum(u*floor(erf(k)), (k, 1, 20)), (u, 0, 1))", "0", "1.0"),
    ("rl_integral(hyper([-2], [-2], t), 1)", "1", "1.66666666666666666666666666666666666666666667"),
    ("rl_integral(Min(frac(t), 1), 1/2)", "2", "0.999312995045461708450220083195158126849811441"),
    ("rl_integral(Max(0, Min(1, t), Min(-t, Max(2, t))), 1)", "1/2", "0.125"),
    (
        "Sum(Piecewise((0, k == 5), (1/k^2, True)), (k, 1, oo))",
        "0",
        "1.6049340668482264364724151666460251892189499",
    ),
    ("lowergamma(2, t)", "-1", "1.0"),
    (
        "Sum(binomial(-50, k)*t^k, (k, 0, oo))",
        "1/2",
        "0.00000000156832854548395862233368265569889863779504831",
    ),
    ("prabhakar(3/4, 1, 6/5, t)", "-10", "0.00889771816949717755478362870154498897814297134"),
    ("hadamard_integral(1, 1/2)", "2", "0.939437278699651333772340328410182586841399207"),
]
STATEMENTS = [
    ("Integral(Max(0, Min(1,u), Min(-u, Max(2,u))), (u,0,1)) == 0", "", False),
    ("Integral(Abs(u*besselj(0,2.404825558)), (u,0,1)) < 0", "", False),
    ("Integral(Abs(u*acos(0.9999999)), (u,0,1)) == 0", "", False),
    ("Integral(Sum(u*floor(log2(2^k-1)),(k,31,31)), (u,0,1)) == 15", "", True),
    ("Integral(floor(floor(u) + log2(2^31-1)), (u,0,1)) == 31", "", False),
    ("Integral(Max(frac(u),1),(u,0,1)) == 1", "", True),
    ("Integral(Max(u,log(2)/log(4)-1/2),(u,0,1)) > 0", "", True),
    ("Sum(Piecewise((1/k^2,k!=n),(0,True)),(k,1,oo)) == pi^2/6 - 1/n^2", "n positive integer", True),
    ("Sum(Piecewise((0,k==5),(1/k^2,True)),(k,1,oo)) > 1.64", "", False),
    ("x >= 0", "sqrt(x)^2 < 4", True),
]


@pytest.mark.parametrize(("text", "point", "value"), VALUES)
def test_the_value(text, point, value):
    with mpmath.workdps(50):
        assert mpmath.almosteq(tl.evaluate(text, t=point, digits=40), mpmath.mpf(value), 1e-39, 0)
    assert tl.to_numpy(text + " + 7*t")(float(sp.Rational(point))) == pytest.approx(
        float(value) + 7 * float(sp.Rational(point)), rel=1e-12
    )


@pytest.mark.parametrize(("relation", "where", "is_true"), STATEMENTS)
def test_the_verdict(relation, where, is_true):
    result = tl.check(relation, where=where or ())
    assert result if is_true else result.verdict == "refuted"


def test_a_term_with_no_value_leaves_the_sum_with_none():
    with pytest.raises(tl.NoValueError):
        tl.evaluate("Sum(sin(1/(k-400))/2^k, (k, 0, oo))")


def test_a_subclass_does_not_inherit_a_meaning():
    class Other(FractionalOperator):
        word, symbol, order_sign = "other", "J", 1

    with pytest.raises(tl.UndecidedError, match="not declared"):
        tl.evaluate(Other(*tl.rl_integral(tl.t, "1/2").args), t=1)


WORDS = ["takagi(1/2)", "rl_derivative(takagi(1/2), 1/4)", "prabhakar(1/2, 1, 2, -t)", "haar(1, 0) + sin(t)"]


@pytest.mark.parametrize("text", WORDS)
def test_lambdify_gives_the_callers_precision_and_arrays(text):
    expr = tl.parse(text)
    with mpmath.workdps(45):
        value = sp.lambdify(tl.t, expr, "mpmath")(mpmath.mpf(3) / 8)
        assert mpmath.almosteq(value, tl.evaluate(expr, t="3/8", digits=50), 1e-44)
    assert sp.lambdify(tl.t, expr, "numpy")(np.array([0.375, 0.5]))[0] == pytest.approx(float(value))


def test_sympy_can_plot_a_rough_function():
    _, y = sp.plot(tl.takagi(1), (tl.t, 0, 1), show=False, adaptive=False, n=9)[0].get_points()
    assert list(y[:5]) == pytest.approx([0, 3 / 8, 1 / 2, 5 / 8, 1 / 2])
