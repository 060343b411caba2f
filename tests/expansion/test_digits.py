"""mpmath arithmetic gives its stated digits, however much the second differences cancel."""

import flint
import mpmath
import pytest

import tl_exact as tl
from tl_exact import Expansion


def assert_coefficients(expansion, second_difference):
    with mpmath.workdps(400):
        H = mpmath.mpf(expansion.H.numerator) / expansion.H.denominator
        for m, level in enumerate(expansion.coefficients):
            for k, c in enumerate(level):
                h = mpmath.ldexp(1, -m - 1)
                expected = 2 ** (m * H) * second_difference((2 * k + 1) * h, h)
                assert abs(c - expected) <= abs(expected) / mpmath.mpf(10) ** expansion.digits


@pytest.mark.parametrize("f", ["10**60 + exp(t)", lambda x: 10**60 + mpmath.exp(x)])
def test_sixty_digits_of_cancellation(f):
    e = Expansion.from_function(f, "1/3", 4, digits=25)
    assert_coefficients(e, lambda x, h: 2 * mpmath.exp(x) * (1 - mpmath.cosh(h)))


def test_more_cancellation_than_the_array_passes_reach():
    e = Expansion.from_function("pi + t**2/10**700", 1, 1, digits=20)
    assert_coefficients(e, lambda x, h: -2 * h**2 / mpmath.mpf(10) ** 700)


@pytest.mark.parametrize("f", ["pi*t + 1/3", lambda x: mpmath.pi * x + mpmath.mpf(1) / 3])
def test_a_line_has_coefficients_that_are_exactly_zero(f):
    assert_coefficients(Expansion.from_function(f, "1/2", 2, digits=30), lambda x, h: 0)


def test_samples_are_not_rounded_before_they_are_subtracted():
    e = Expansion.from_samples(["1/3", "1/3 + 1/10**90", "1/3"], 1, digits=10)
    assert_coefficients(e, lambda x, h: 2 / mpmath.mpf(10) ** 90)


def test_values_from_coefficients_that_cancel():
    e = Expansion.from_coefficients([[-2], ["sqrt(2)", 0]], "1/2", digits=30)
    assert e.values.tolist() == [0, 0, -1, -0.5, 0]


def test_a_callable_that_never_settles_is_refused():
    with pytest.raises(tl.PrecisionError, match="do not settle"):
        Expansion.from_function(lambda x: mpmath.sin(x * mpmath.mp.prec), 1, 1, digits=20)


def test_it_neither_reads_nor_changes_the_global_precision():
    def work():
        e = Expansion.from_function(mpmath.exp, "1/3", 2, digits=50).compose("sqrt(t)").with_exponent("2/7")
        return e.stieltjes(e), e("1/3"), e.holder_bound()

    usual, arb_bits = work(), flint.ctx.prec
    with mpmath.workdps(3):
        assert work() == usual
        assert (mpmath.mp.dps, flint.ctx.prec) == (3, arb_bits)
