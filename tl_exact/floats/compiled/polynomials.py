"""Polynomials whose coefficients are known as balls, evaluated with an error bound."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb

from tl_exact.floats.compiled.bounded import Bounded, rounding
from tl_exact.floats.compiled.numbers import rounded


@dataclass(frozen=True)
class Polynomial:
    coefficients: np.ndarray
    errors: np.ndarray  # of each coefficient, with its share of the roundings in Horner's rule

    @classmethod
    def of(cls, balls: Sequence[arb], dtype: Any) -> "Polynomial":
        entries = [rounded(ball, dtype) for ball in balls]
        values, errors = np.array([x.value for x in entries]), np.array([x.error for x in entries])
        return cls(values, errors + (2 * np.arange(len(values)) + 1) * rounding(values) * abs(values))

    def __call__(self, x: Bounded) -> Bounded:
        reach = abs(x.value) + x.error
        error = _horner(self.errors, reach)
        if np.any(x.error):
            slopes = abs(self.coefficients) * np.arange(len(self.coefficients))
            error = error + _horner(slopes[1:], reach) * x.error
        return Bounded(_horner(self.coefficients, x.value), error)

    def near_zero(self, x: np.ndarray) -> Bounded:
        """For exact |x| <= 1/2, with one error bound for all."""
        return Bounded(_horner(self.coefficients, x), self.errors @ 0.5 ** np.arange(len(self.errors)))


def _horner(coefficients: np.ndarray, x: Any) -> Any:
    total = np.zeros_like(x)
    for coefficient in coefficients[::-1]:
        total *= x
        total += coefficient
    return total
