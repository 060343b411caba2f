"""Expansions whose values and coefficients are mpmath numbers, each right to stated digits.

The work is done in fractions where the data are rational and in Arb's balls otherwise, so the precision
rises to meet whatever the second differences cancel.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from flint import arb, fmpq

from tl_exact.expansion.arithmetic import Table, objects
from tl_exact.expansion.in_exact import (
    ExactArithmetic,
    each_point,
    exact_interpolant,
    exact_numbers,
    exact_value,
    to_digits,
)
from tl_exact.expansion.rounding import GUARD_BITS, as_mpf, ball_of, called, with_digits
from tl_exact.floats import transform
from tl_exact.floats.given_functions import formula_in_t, is_formula
from tl_exact.floats.transform import Array
from tl_exact.limits import MAX_EXPANSION_DIGITS
from tl_exact.parsing.entry import exact
from tl_exact.precise.precision import bits_for, working_precision
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.rules.closed_forms import closed_form


@dataclass(frozen=True)
class MpmathArithmetic:
    digits: int
    name = "mpmath"

    @property
    def max_level(self) -> int:
        return (MAX_EXPANSION_DIGITS // max(self.digits, 100)).bit_length() - 2

    def from_samples(self, samples: Array, H: Fraction) -> Table:
        numbers = _numbers(samples, "values")
        return self._table(len(numbers), lambda: objects(map(ball_of, numbers)), numbers.__getitem__, H)

    def from_coefficients(self, ends: Array, coefficients: Array, H: Fraction) -> Table:
        pair, flat = _numbers(ends, "ends"), _numbers(coefficients, "coefficients")
        exactly = cache(lambda: ExactArithmetic().from_coefficients(ends, coefficients, H).values)

        def balls() -> Array:
            given = objects(map(ball_of, flat))
            return np.append(transform.nodal_values(objects(map(ball_of, pair)), _weighted(given, -H)), given)

        count = len(flat) + 2
        found = with_digits(balls, lambda i: exactly()[i] if i < count else flat[i - count], self.digits)
        return Table(found[:count], found[count:])

    def from_function(self, f: Any, points: Array, H: Fraction) -> Table:
        nodes = _numbers(points, "t")
        if not is_formula(f):
            return self._table(len(nodes), lambda: objects(called(f, node) for node in nodes), None, H)
        formula = closed_form(held(formula_in_t(f, "f")))
        return self._table(
            len(nodes),
            lambda: objects(ball_of(formula, t=node) for node in nodes),
            cache(lambda index: exact_value(formula, exact(nodes[index], "t"))),
            H,
        )

    def rescaled(self, coefficients: Array, change: Fraction) -> Array:
        if change == 0:
            return coefficients
        with working_precision(bits_for(self.digits) + 2 * GUARD_BITS):
            return objects(map(as_mpf, _weighted(_numbers(coefficients, "coefficients"), change)))

    def interpolate(self, values: Array, points: Any) -> Any:
        return each_point(lambda point: to_digits(exact_interpolant(values, point), self.digits), points)

    def stieltjes(self, f: Array, g: Array, level: int, H: Fraction) -> Table:
        first, second = (self._fractions(values) for values in (f, g))
        steps = transform.stieltjes_increments(first, second, 2 ** (level + 1) + 1)
        values = np.cumsum(objects([fmpq(0), *steps]))
        return self._table(len(values), lambda: values, values.__getitem__, H)

    def level_sizes(self, values: Array) -> list[Fraction]:
        numbers = _numbers(values, "values")
        levels = [numbers[-1:] - numbers[:1], *transform.split_levels(transform.second_differences(numbers))]
        return [Fraction(int(size.p), int(size.q)) for size in (max(map(abs, level)) for level in levels)]

    def _fractions(self, values: Array) -> Array:
        """Values as fractions; irrational ones, from an exact expansion, are rounded first."""
        numbers = _numbers(values, "values")
        if all(isinstance(number, fmpq) for number in numbers):
            return numbers
        return _numbers(self.from_samples(values, Fraction(1)).values, "values")

    def _table(
        self, count: int, balls: Callable[[], Array], value: Callable[[int], Any] | None, H: Fraction
    ) -> Table:
        """From all the values at the working precision, and from each as an exact number if that is known."""

        def values_then_differences() -> Array:
            values = balls()
            return np.append(values, transform.second_differences(values))

        exactly = None if value is None else lambda index: _exact_entry(value, count, index)
        found = with_digits(values_then_differences, exactly, self.digits)
        return Table(found[:count], self.rescaled(found[count:], H))


def _exact_entry(value: Callable[[int], Any], count: int, index: int) -> Any:
    """Entry ``index`` of the values followed by their second differences."""
    if index < count:
        return value(index)
    position = index - count + 1
    m = position.bit_length() - 1
    k, half_cell = position - 2**m, (count - 1) >> (m + 1)
    left, middle, right = (exact(value((2 * k + j) * half_cell), "values") for j in range(3))
    return 2 * middle - left - right


def _numbers(given: Array, name: str) -> Array:
    """Arb's fractions where rational, for speed, and SymPy numbers otherwise."""
    return objects(fmpq(x.p, x.q) if x.is_Rational else x for x in exact_numbers(given, name))


def _weighted(flat: Array, exponent: Fraction) -> Array:
    """Level m times 2^(m exponent), exactly where that is a whole power."""
    weighted = flat.copy()
    for m, level in enumerate(transform.split_levels(weighted)):
        power = fmpq(m * exponent.numerator, exponent.denominator)
        weight = fmpq(2) ** int(power.p) if power.q == 1 else arb(2) ** arb(power)
        level[:] = objects(item * weight for item in level)
    return weighted
