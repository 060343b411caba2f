"""An expansion's balls as mpmath numbers with stated digits."""

from collections.abc import Callable
from typing import Any

import mpmath
import sympy
from flint import arb, ctx, fmpq

from tl_exact.errors import InputError, LimitError, PrecisionError, TLExactError
from tl_exact.expansion.arithmetic import objects
from tl_exact.expansion.in_exact import exact_number, to_digits, unrounded
from tl_exact.floats.transform import Array
from tl_exact.limits import MAX_NUMBER_BITS
from tl_exact.parsing.entry import exact
from tl_exact.precise.evaluator import ball_at
from tl_exact.precise.precision import bits_for, midpoint_mpf, working_precision
from tl_exact.precise.refinement import Attempt, refined

GUARD_BITS = 32
_EXTRA_DIGITS = 7  # later operations on the expansion cancel some


def with_digits(balls: Callable[[], Array], exactly: Callable[[int], Any] | None, digits: int) -> Array:
    """``balls()`` as mpmath numbers that are right to ``digits``.

    No ball shows that a number is 0, so those that stay wide are evaluated one by one from ``exactly``.
    Without it, a ball that keeps shrinking around 0 is taken for 0.
    """
    needed = bits_for(digits) + GUARD_BITS

    def give_up(attempt: Attempt) -> bool:
        stalled = exactly is not None and len(attempt.wide) == len(attempt.earlier)
        return stalled or attempt.bits > 6 * (needed + 2 * GUARD_BITS)

    last = refined(lambda: balls().tolist(), digits + _EXTRA_DIGITS, 2 * GUARD_BITS, give_up)

    def number(i: int, x: arb | fmpq) -> mpmath.mpf:
        if i not in last.wide:
            return as_mpf(x)
        if exactly is not None:
            return to_digits(exact(exactly(i), "values"), digits + 5)
        if x.contains(0) and i in last.earlier and x.rad() * 2**needed < last.earlier[i].rad():
            return mpmath.mpf(0)
        raise PrecisionError(f"the function's values do not settle to {digits} digits as the precision rises")

    with working_precision(last.bits):
        return objects(number(i, x) for i, x in enumerate(last.values))


def as_mpf(number: arb | fmpq) -> mpmath.mpf:
    """Exact for a binary fraction, and otherwise to the working precision."""
    if isinstance(number, fmpq):
        p, q = int(number.p), int(number.q)
        if q & (q - 1) == 0:
            return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(p, 1 - q.bit_length()))
        number = arb(number)
    result = midpoint_mpf(number)
    if abs(result.exp) > MAX_NUMBER_BITS:
        raise LimitError(f"an expansion's numbers must lie between 2^-{MAX_NUMBER_BITS} and its inverse")
    return result


def ball_of(number: sympy.Expr | fmpq, **values: fmpq) -> arb | fmpq:
    if isinstance(number, fmpq):
        return number
    try:
        return ball_at(number, values)
    except TLExactError:
        return arb.nan()  # taken alone, the number gets a second try, and any error names its point


def called(f: Callable[[mpmath.mpf], Any], node: fmpq) -> arb | fmpq:
    """f(node), with the change from a lower precision as the estimate of its error."""
    point, results = as_mpf(node), []
    for bits in (ctx.prec - GUARD_BITS, ctx.prec):
        with mpmath.workprec(bits):
            result = unrounded(f(point), node, "mpmath")
            if isinstance(result, mpmath.mp.constant):
                result = +result
        try:
            number = exact_number(result, "the function's value")
        except InputError as error:
            raise type(error)(f"at t = {node}: {error}") from None
        results.append(ball_of(fmpq(number.p, number.q) if number.is_Rational else number))
    if not hasattr(result, "_mpf_") or isinstance(result, sympy.Basic):
        return results[1]
    rough, fine = map(arb, results)
    rounding = (abs(fine) if results[1] else 1) * arb(2) ** (GUARD_BITS - ctx.prec)
    return arb(fine.mid(), (abs(fine - rough) + rounding).abs_upper())
