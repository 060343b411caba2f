"""Correct digits and the order of convergence."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from tl_exact.errors import InputError
from tl_exact.floats import inputs
from tl_exact.parsing.entry import exact
from tl_exact.parsing.in_x import expression_for
from tl_exact.precise.digits import accurate_value, warn_if_estimated
from tl_exact.precise.evaluator import Policy
from tl_exact.precise.precision import checked_digits, exact_rational
from tl_exact.symbolic.arguments import brief

GUARD_DIGITS = 10


def assert_digits(
    actual: Any, expected: Any, digits: int, *, t: Any = None, absolute: Any = 0, **symbols: Any
) -> None:
    """Fail unless |actual - expected| <= max(10^-digits |expected|, absolute).

    ``expected`` is a number, or an expression that is evaluated at ``t`` and the other symbols to ten digits
    more than are asked for. ``actual`` may be an array; ``expected`` and the symbols are then single
    or arrays that broadcast to it. The comparison is exact, and a float is its binary value.

    >>> assert_digits(0.7522527780636751, "rl_integral(t, 1/2)", 15, t=1)
    >>> assert_digits([0.5, 0.6251], "takagi(1)", 6, t=[0.25, 0.375])
    Traceback (most recent call last):
    AssertionError: 3.7 correct digits, not 6, at position 1, t = 0.375: got 0.6251, expected 0.625
    """
    __tracebackhide__ = True
    digits, allowed = checked_digits(digits), true_value(exact(absolute, "absolute"), {}, GUARD_DIGITS)
    found = np.asarray(actual, dtype=object)
    if not found.size:
        raise AssertionError("there are no values to compare")
    given = symbols if t is None else {"t": t, **symbols}
    formulas = _shaped(expected, "expected", found.shape)
    arguments = {name: _shaped(value, name, found.shape) for name, value in given.items()}
    for index in np.ndindex(found.shape):
        at = {name: array[index] for name, array in arguments.items()}
        truth = true_value(expression_for(formulas[index], at, "expected"), at, digits + GUARD_DIGITS)
        value = as_fraction(found[index], digits + GUARD_DIGITS)
        if value is not None and abs(value - truth) <= max(abs(truth) / 10**digits, allowed):
            continue
        place = [f"position {', '.join(map(str, index))}"] if index else []
        place += [f"{name} = {brief(number)}" for name, number in at.items()]
        right = 0.0 if value is None or not truth else correct_digits(abs(value / truth - 1), digits)
        shown = brief(found[index]) if value is None else decimal(value, digits + 2)
        raise AssertionError(
            f"{right:g} correct digits, not {digits}{', at ' * bool(place)}{', '.join(place)}: got {shown}, "
            f"expected {decimal(truth, digits + 2)}" + "; near a zero, allow an absolute= error" * (not truth)
        )


def convergence_order(steps: Any, errors: Any) -> float:
    """The r for which errors ≈ C steps^-r, by least squares on their logarithms.

    >>> round(convergence_order([10, 20, 40], [1.2e-2, 3e-3, 7.5e-4]), 6)
    2.0
    """
    counts, sizes = inputs.finite_array(steps, "steps"), np.abs(inputs.finite_array(errors, "errors"))
    if counts.ndim != 1 or counts.shape != sizes.shape or len(set(counts.tolist())) < 2:
        raise InputError(
            "give at least 2 different numbers of steps, and one error for each; "
            f"got {inputs.shown(steps)} and {sizes.size} errors"
        )
    if counts.min() < 1:
        raise InputError(f"steps are numbers of steps, 1 or more, not their lengths; got {counts.min():g}")
    if not sizes.all():
        raise InputError(f"an error of 0 has no order; got one at {counts[sizes.argmin()]:g} steps")
    return float(-np.polyfit(np.log(counts), np.log(sizes), 1)[0])


def true_value(expression: sp.Expr, at: dict[str, Any], digits: int) -> Fraction:
    """A fraction with that many correct digits. Floats draw no warning: they are what the code was given."""
    policy = Policy(may_estimate=True)
    value = accurate_value(expression, {name: exact(x, name) for name, x in at.items()}, digits, policy)
    warn_if_estimated(policy)
    rational = exact_rational(value) if isinstance(value, arb) else value
    return Fraction(int(rational.p), int(rational.q))


def as_fraction(number: Any, digits: int) -> Fraction | None:
    """A computed value of any type, or None if it is not a finite real number. A ball is its midpoint."""
    if isinstance(number, arb):
        number = number.mid()
    elif not isinstance(number, sp.Basic) and getattr(number, "imag", None) == 0:
        number = number if isinstance(number, bool) else number.real
    try:
        return true_value(exact(number, "the value"), {}, digits)
    except (ValueError, TypeError, OverflowError):
        return None


def correct_digits(relative_error: Fraction, most: int) -> float:
    """-log10 of the error, from 0 to ``most``, rounded down to a tenth."""
    if not relative_error:
        return float(most)
    digits = math.log10(relative_error.denominator) - math.log10(relative_error.numerator)
    return min(max(math.floor(10 * digits) / 10, 0.0), float(most))


def decimal(number: Fraction, digits: int) -> str:
    return sp.sstr(sp.Rational(number).evalf(digits), full_prec=False) if number else "0"


def _shaped(given: Any, name: str, shape: tuple[int, ...]) -> Any:
    array = np.asarray(given, dtype=object)
    try:
        return np.broadcast_to(array, shape)
    except ValueError:
        raise AssertionError(f"the values have shape {shape}, but {name} has shape {array.shape}") from None
