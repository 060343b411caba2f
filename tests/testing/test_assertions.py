import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb, fmpq

import tl_exact as tl
from tl_exact.testing import assert_digits, convergence_order


@pytest.mark.parametrize(
    "third",
    [
        *(1 / 3, np.float32(1 / 3), np.longdouble(1) / 3, np.array(1 / 3), complex(1 / 3), "0.3333333"),
        *(Fraction(1, 3), Decimal(1) / 3, mpmath.mpf(1) / 3, mpmath.mpc(1) / 3, arb(1) / 3, fmpq(1, 3)),
        sp.Rational(1, 3),
    ],
    ids=repr,
)
def test_any_kind_of_number_is_compared(third):
    assert_digits(third, "1/3", 6)
    with pytest.raises(AssertionError, match="correct digits, not 6"):
        assert_digits(third, "0.333335", 6)


def test_the_threshold_is_exact_far_beyond_float64():
    assert_digits(1 + Fraction(1, 10**60), 1, 60)
    with pytest.raises(AssertionError, match=r"59\.9 correct digits"):
        assert_digits(1 + Fraction(101, 10**62), 1, 60)
    with pytest.raises(AssertionError, match=r"16\.4 correct digits"):
        assert_digits(math.pi, "pi", 17)


@pytest.mark.parametrize("value", [math.nan, math.inf, None, 1 + 1j, mpmath.nan, arb("nan"), "one", True, []])
def test_what_is_not_a_number_never_passes(value):
    with pytest.raises(AssertionError):
        assert_digits(value, 1, 1)


def test_a_zero_needs_an_absolute_tolerance():
    assert_digits(0.0, "takagi(1)", 30, t=1)
    assert_digits(1e-17, 0, 10, absolute=1e-16)
    with pytest.raises(AssertionError, match="absolute="):
        assert_digits(1e-17, 0, 10)


def test_arrays_and_symbols():
    points = np.array([0.1, 0.7])
    values = np.array([points**2 / 2, points**3 / 6])
    assert_digits(values, "rl_integral(t, a)", 14, t=points, a=[[1], [2]])
    values[1, 0] *= 1.001
    with pytest.raises(AssertionError, match=r"at position 1, 0, t = 0\.1, a = 2"):
        assert_digits(values, "rl_integral(t, a)", 14, t=points, a=[[1], [2]])
    with pytest.raises(AssertionError, match=r"shape \(\), but t has shape \(2,\)"):
        assert_digits(1.0, 1, 3, t=points)


def test_the_order_of_a_rule_is_fitted():
    steps, truth = [64, 128, 256, 512], 2 / math.gamma(2.25)
    errors = [tl.sampled.rl_derivative(np.linspace(0, 1, n + 1) ** 2, 0.75)[-1] - truth for n in steps]
    assert convergence_order(steps, errors) == pytest.approx(2 - 0.75, abs=0.01)


@pytest.mark.parametrize(
    ("steps", "errors", "message"),
    [
        ([4, 4], [1, 2], "2 different"),
        ([4, 8], [1], "one error for each"),
        ([0.1, 0.05], [1, 2], "not their lengths"),
        ([4, 8], [1, 0], "at 8 steps"),
        ([4, 8], [1, math.nan], r"errors\[1\] is nan"),
    ],
)
def test_what_has_no_order_is_refused(steps, errors, message):
    with pytest.raises(tl.InputError, match=message):
        convergence_order(steps, errors)
