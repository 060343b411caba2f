"""Arrays of floats that carry a bound on their error. An error of NaN or infinity means "not known"."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

# NumPy's elementary functions are within 4 units in the last place, which is 8 roundings.
FUNCTION_ROUNDINGS = 8


def rounding(value: Any) -> Any:
    """The largest relative error of one operation in this value's type."""
    return np.finfo(value.dtype).eps / 2


def tiny(value: Any) -> Any:
    """Below this size a value, or its error, may have underflowed."""
    limits = np.finfo(value.dtype)
    return limits.smallest_normal / limits.eps**2


@dataclass(slots=True)
class Bounded:
    value: Any  # a NumPy scalar or a one-dimensional array
    error: Any
    scales_exactly: bool = False  # every value is a power of 2, up to its sign

    @staticmethod
    def exactly(value: Any) -> Bounded:
        return Bounded(value, value.dtype.type(0))

    def __getitem__(self, chosen: Any) -> Bounded:
        value, error = (x[chosen] if x.ndim else x for x in (self.value, self.error))
        return Bounded(value, error, self.scales_exactly)

    def __neg__(self) -> Bounded:
        return Bounded(-self.value, self.error, self.scales_exactly)

    def __abs__(self) -> Bounded:
        return Bounded(abs(self.value), self.error, self.scales_exactly)

    def __add__(self, other: Bounded) -> Bounded:
        total = self.value + other.value
        # Knuth's two-sum finds the rounding itself, so that an exact sum stays exact at a breakpoint.
        taken = total - self.value
        lost = (self.value - (total - taken)) + (other.value - taken)
        return Bounded(total, abs(lost) + (self.error + other.error))

    def __sub__(self, other: Bounded) -> Bounded:
        return self + -other

    def __mul__(self, other: Bounded) -> Bounded:
        if self.scales_exactly and not other.scales_exactly:
            return other * self
        product = self.value * other.value
        if other.scales_exactly:
            error = abs(other.value) * self.error + 0 * product  # NaN after an overflow
        else:
            error = abs(self.value) * other.error + (abs(other.value) + other.error) * self.error
            error = error + rounding(product) * abs(product)
        result = Bounded(product, error, self.scales_exactly)
        return result.with_underflow(self.is_zero, other.is_zero)

    def with_underflow(self, *truly_zero: Any) -> Bounded:
        """Allow for an underflow, except where one of these functions says that the value is 0."""
        small = abs(self.value) < tiny(self.value)
        if not small.any():
            return self
        for is_zero in truly_zero:
            small = small & ~is_zero()
        return Bounded(self.value, self.error + small * tiny(self.value))

    def known_only(self, where: Any) -> Bounded:
        return self if np.all(where) else Bounded(self.value, np.where(where, self.error, np.nan))

    def is_zero(self) -> Any:
        return (self.value == 0) & (self.error == 0)

    def is_whole(self) -> Any:
        return (self.value == np.floor(self.value)) & (self.error == 0)

    # The factor 2 covers the rounding of the error bounds themselves.
    def is_positive(self) -> Any:
        return self.value > 2 * self.error

    def is_nonnegative(self) -> Any:
        return self.value - 2 * self.error >= 0  # false if both are infinite

    def has_known_sign(self) -> Any:
        return (abs(self.value) > 2 * self.error) | self.is_zero()


def either(condition: Any, first: Bounded, second: Bounded) -> Bounded:
    return Bounded(
        np.where(condition, first.value, second.value), np.where(condition, first.error, second.error)
    )


def power(base: Bounded, exponent: Bounded) -> Bounded:
    x, p = base.value, exponent.value
    if not x.ndim and x == 2 and not np.any(base.error) and np.all(exponent.is_whole()):
        value = np.ldexp(x / 2, np.clip(p, -(2**20), 2**20).astype(np.int32))
        if np.all(np.isfinite(value)):
            return Bounded(value, 0 * x, scales_exactly=True).with_underflow()
    value, size = x**p, abs(x)
    change = abs(p) * base.error / (size - base.error)
    if np.any(exponent.error):
        change = change + exponent.error * (abs(np.log(size)) + 1)
    error = abs(value) * (change * (1 + change) + FUNCTION_ROUNDINGS * rounding(value))
    clear = (size > 2 * base.error) & (change < 1) & ((x > 0) | exponent.is_whole())
    if not np.all(clear):
        small = ~abs(base).is_positive() & (base.is_zero() | exponent.is_whole())
        error = np.where(clear, error, np.where(small, _power_near_zero(base, exponent), np.nan))
    return Bounded(value, error).with_underflow(base.is_zero)


def truncated_power(base: Bounded, exponent: Bounded) -> Bounded:
    positive, one = base.is_positive(), base.value.dtype.type(1)
    if np.all(positive):
        return power(base, exponent)
    inside = power(either(positive, base, Bounded.exactly(one)), exponent)
    vanishes = (-base).is_nonnegative()
    error = 0 * exponent.error
    if not np.all(positive | vanishes):
        error = np.where(vanishes, error, _power_near_zero(base, exponent) + tiny(one))
    return either(positive, inside, Bounded(0 * one, error))


def _power_near_zero(base: Bounded, exponent: Bounded) -> Any:
    reach, p = abs(base.value) + base.error, exponent.value
    size = np.maximum(reach ** (p - exponent.error), reach ** (p + exponent.error))
    return np.where(exponent.is_positive(), 2 * size, np.nan)
