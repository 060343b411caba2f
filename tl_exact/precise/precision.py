"""Working precision, and exact passage between SymPy, mpmath and Arb numbers."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import mpmath
from flint import arb, ctx, fmpq

from tl_exact.errors import LimitError
from tl_exact.limits import MAX_DIGITS, MAX_NUMBER_BITS
from tl_exact.validation import whole_number

# python-flint keeps one precision for the whole process, so threads take turns.
_TURN = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Set Arb's precision inside the block, and give the caller's back after it."""
    with _TURN:
        saved = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = saved


def checked_digits(digits: object) -> int:
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def midpoint_mpf(ball: arb) -> mpmath.mpf:
    """The ball's midpoint, unrounded whatever ``mpmath.mp.prec`` is."""
    if not ball.mid().is_finite():
        return mpmath.mpf(float(ball))
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))


def exact_rational(point: arb) -> fmpq:
    """The midpoint of a finite ball as a fraction."""
    mantissa, exponent = point.mid().man_exp()
    if abs(exponent + mantissa.bit_length()) > 4 * MAX_NUMBER_BITS:
        raise LimitError(f"a point is past the limit of {MAX_NUMBER_BITS} bits for the size of a number")
    return fmpq(mantissa) * fmpq(2) ** int(exponent)
