"""Expansions in float64."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from tl_exact.errors import InputError, LimitError
from tl_exact.expansion.arithmetic import Table
from tl_exact.floats import transform
from tl_exact.floats.given_functions import function_values
from tl_exact.floats.inputs import finite_array
from tl_exact.floats.transform import Array
from tl_exact.limits import MAX_SOLVER_LEVEL

# An overflow is reported by _in_range, as an error.
_quietly = np.errstate(over="ignore", invalid="ignore", under="ignore")


@dataclass(frozen=True)
class FloatArithmetic:
    name = "float"
    digits = None
    max_level = MAX_SOLVER_LEVEL

    @_quietly
    def from_samples(self, samples: Array, H: Fraction) -> Table:
        values = finite_array(samples, "values").copy()
        return Table(values, self.rescaled(transform.second_differences(values), H))

    @_quietly
    def from_coefficients(self, ends: Array, coefficients: Array, H: Fraction) -> Table:
        flat = finite_array(coefficients, "coefficients")
        values = transform.nodal_values(finite_array(ends, "ends"), self.rescaled(flat, -H))
        return Table(_in_range(values), flat)

    def from_function(self, f: Any, points: Array, H: Fraction) -> Table:
        return self.from_samples(function_values(f, points, "f"), H)

    @_quietly
    def rescaled(self, coefficients: Array, change: Fraction) -> Array:
        scaled = np.array(coefficients)
        for m, level in enumerate(transform.split_levels(scaled)):
            whole = math.floor(m * change)
            np.ldexp(level * 2.0 ** float(m * change - whole), whole, out=level)
        return _in_range(scaled)

    def interpolate(self, values: Array, points: Any) -> Any:
        x = finite_array(points, "t")
        outside = (x < 0) | (x > 1)
        if outside.any():
            raise InputError(f"t must lie in [0, 1]; got {x[outside][0]}")
        cells = len(values) - 1
        cell = np.minimum((x * cells).astype(np.intp), cells - 1)
        share = x * cells - cell
        result = (1 - share) * values[cell] + share * values[cell + 1]
        return result if x.ndim else float(result)

    @_quietly
    def stieltjes(self, f: Array, g: Array, level: int, H: Fraction) -> Table:
        steps = transform.stieltjes_increments(
            finite_array(f, "values"), finite_array(g, "values"), 2 ** (level + 1) + 1
        )
        values = np.concatenate([[0.0], np.cumsum(steps)])
        return Table(_in_range(values), self.rescaled(transform.differences_of_sums(steps), H))

    @_quietly
    def level_sizes(self, values: Array) -> list[Fraction]:
        sizes = [abs(Fraction(values[-1]) - Fraction(values[0]))]
        for level in transform.split_levels(_in_range(transform.second_differences(values))):
            step = (len(values) - 1) // (2 * len(level))
            largest_rise = Fraction(np.abs(np.diff(values[::step])).max())
            # A second difference is the rounded sum of two rounded rises.
            sizes.append(Fraction(np.abs(level).max()) + largest_rise / 2**50)
        return sizes


def _in_range(numbers: Array) -> Array:
    if not np.isfinite(numbers).all():
        raise LimitError("the expansion overflows ±1.8e308, the range of a float; use digits= or a smaller H")
    return numbers
