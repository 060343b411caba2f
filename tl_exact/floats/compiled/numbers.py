"""Exact numbers on their way into floats: an expression's constants, and the values of its symbols."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, fmpq

from tl_exact.errors import InputError
from tl_exact.floats.compiled.bounded import Bounded, rounding
from tl_exact.floats.inputs import finite_array
from tl_exact.parsing.entry import exact
from tl_exact.precise.digits import accurate_value, warn_if_estimated
from tl_exact.precise.evaluator import Policy
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.symbols import key_of

BALL_BITS = 160


def ball_of(expr: sp.Expr, values: Mapping[str, sp.Expr], bits: int = BALL_BITS) -> arb:
    """What ``evaluate`` finds, to most of ``bits``, as a ball."""
    policy = Policy(may_estimate=True)
    value = fmpq(expr.p, expr.q) if expr.is_Rational else accurate_value(expr, values, bits // 4, policy)
    warn_if_estimated(policy)
    with working_precision(bits):
        return arb(value)


def rounded(ball: arb, dtype: Any) -> Bounded:
    if not ball.is_finite():
        return Bounded(dtype(np.nan), dtype(np.nan))
    mantissa, exponent = map(int, ball.mid().man_exp())
    value, cut = _float(mantissa, exponent, dtype)
    radius_mantissa, radius_exponent = map(int, ball.rad().man_exp())
    radius, _ = _float(radius_mantissa, radius_exponent, dtype)
    error = 2 * radius + cut * rounding(value) * abs(value) + 0 * value
    result = Bounded(value, error, scales_exactly=abs(mantissa) == 1 and error == 0)
    return result if ball.is_zero() else result.with_underflow()


def _float(mantissa: int, exponent: int, dtype: Any) -> tuple[Any, bool]:
    """The nearest float, and whether it differs."""
    extra = max(0, mantissa.bit_length() - np.finfo(dtype).nmant - 1)
    kept = (mantissa + (1 << extra >> 1)) >> extra
    return np.ldexp(dtype(kept), max(-(2**20), min(exponent + extra, 2**20))), extra > 0


def given_array(given: Any, name: str) -> np.ndarray:
    """Floats and whole numbers as they are; anything a float64 may not hold, as exact SymPy numbers."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} must be an array of numbers, with rows of one length") from None
    if array.dtype.kind in "iu" and not np.ma.is_masked(given):
        return array
    if array.dtype.kind not in "OU" and not (array.dtype.kind == "f" and array.dtype.itemsize > 8):
        return finite_array(given, name)
    items = np.asarray(given, dtype=object)
    numbers = np.fromiter((exact(item, name) for item in items.flat), dtype=object)
    for number in numbers:
        if number.free_symbols:
            raise InputError(f"{name} must be a number or an array of numbers; got {brief(number)}")
    return numbers.reshape(items.shape)


def check_declared(symbol: sp.Symbol, given: np.ndarray) -> None:
    """Refuse values that break a symbol's assumptions, under which SymPy has simplified the expression."""
    if not symbol.assumptions0.keys() - {"commutative"}:
        return
    numbers = given.ravel()
    if given.dtype != object:
        # One number of each sign and parity, whole or not, stands for the rest.
        kinds = 9 * np.sign(numbers).astype(int) + (numbers % 1 == 0) + (numbers % 2 == 0).astype(int)
        numbers = numbers[np.unique(kinds, return_index=True)[1]]
    for number in numbers.tolist():
        ball_of(symbol, {key_of(symbol): exact(number, symbol.name)})


def as_bounded(given: np.ndarray, dtype: Any) -> Bounded:
    """One row of a `given_array`."""
    if given.dtype == object:
        entries = [rounded(ball_of(number, {}), dtype) for number in given]
        return Bounded(np.array([x.value for x in entries]), np.array([x.error for x in entries]))
    value = given.astype(dtype, copy=False)
    if given.dtype.kind == "f" or abs(value).max() * rounding(value) < 1:
        return Bounded.exactly(value)
    error = abs(value) * rounding(value)
    return Bounded(value, np.where(error < 1, 0, error))
