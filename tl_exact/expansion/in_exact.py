"""Expansions whose numbers are exact SymPy numbers."""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import sympy
from flint import arb

from tl_exact.errors import InputError, NoValueError, UndecidedError
from tl_exact.expansion.arithmetic import Table, objects
from tl_exact.floats import transform
from tl_exact.floats.given_functions import formula_in_t, is_formula
from tl_exact.floats.transform import Array
from tl_exact.limits import MAX_EXACT_EXPANSION_LEVEL
from tl_exact.parsing.entry import exact
from tl_exact.precise.digits import accurate_value, warn_if_estimated
from tl_exact.precise.evaluator import Policy, ball_at
from tl_exact.precise.precision import bits_for, exact_rational, midpoint_mpf, working_precision
from tl_exact.precise.written_out import written_out
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.rules.closed_forms import closed_form


@dataclass(frozen=True)
class ExactArithmetic:
    name = "exact"
    digits = None
    max_level = MAX_EXACT_EXPANSION_LEVEL

    def from_samples(self, samples: Array, H: Fraction) -> Table:
        values = exact_numbers(samples, "values")
        return Table(values, self.rescaled(transform.second_differences(values), H))

    def from_coefficients(self, ends: Array, coefficients: Array, H: Fraction) -> Table:
        differences = self.rescaled(exact_numbers(coefficients, "coefficients"), -H)
        values = transform.nodal_values(exact_numbers(ends, "ends"), differences)
        return Table(values, self.rescaled(differences, H))

    def from_function(self, f: Any, points: Array, H: Fraction) -> Table:
        nodes = exact_numbers(points, "t")
        if is_formula(f):
            formula = closed_form(held(formula_in_t(f, "f")))
            return self.from_samples(objects(exact_value(formula, node) for node in nodes), H)
        return self.from_samples(objects(unrounded(f(node), node, "exact") for node in nodes), H)

    def rescaled(self, coefficients: Array, change: Fraction) -> Array:
        scaled = np.array(coefficients)
        for m, level in enumerate(transform.split_levels(scaled)):
            weight = 2 ** sympy.Rational(m * change)
            level[:] = objects(_product(weight, item) for item in level)
        return scaled

    def interpolate(self, values: Array, points: Any) -> Any:
        return each_point(lambda point: exact_interpolant(values, point), points)

    def stieltjes(self, f: Array, g: Array, level: int, H: Fraction) -> Table:
        steps = transform.stieltjes_increments(f, g, 2 ** (level + 1) + 1)
        steps = objects([sympy.S.Zero, *(sympy.expand_mul(step, deep=False) for step in steps)])
        values = np.cumsum(steps)
        return Table(values, self.rescaled(transform.second_differences(values), H))

    def level_sizes(self, values: Array) -> list[Fraction]:
        levels = transform.split_levels(transform.second_differences(values))
        return [max(map(_size_above, level)) for level in [values[-1:] - values[:1], *levels]]


def exact_number(given: Any, name: str) -> sympy.Expr:
    number = exact(given, name)
    if number.free_symbols:
        raise InputError(f"{name} must be a number; got {number}")
    if not number.is_Rational:
        with suppress(UndecidedError):  # a number may be right without SymPy or Arb seeing that it is 0
            accurate_value(number, {}, 1, Policy(may_estimate=True))  # refuses the undefined and the complex
    return number


def to_digits(number: sympy.Expr, digits: int) -> mpmath.mpf:
    """``evaluate`` without its warning about floats, which are an expansion's ordinary data."""
    policy = Policy(may_estimate=True)
    value = accurate_value(number, {}, digits, policy)
    warn_if_estimated(policy)
    with working_precision(bits_for(digits) + 32):
        return midpoint_mpf(arb(value))


def exact_numbers(given: Any, name: str) -> Array:
    """Each number as it is written, in one row: NumPy would round a fraction that stands beside a float."""
    items = np.asarray(given, dtype=object)
    return objects(exact_number(x, f"{name}[{i}]" if items.ndim else name) for i, x in enumerate(items.flat))


def exact_value(formula: sympy.Expr, point: sympy.Expr) -> sympy.Expr:
    try:
        value = closed_form(substituted(held(formula), {"t": held(point)}))
        exact_number(released(value), "the value")
        return written_out(value)
    except (InputError, NoValueError) as error:
        raise type(error)(f"at t = {point}: {error}") from None


def unrounded(result: Any, point: Any, arithmetic: str) -> Any:
    """A callable's result, unless it shows that the callable computes in too coarse an arithmetic."""
    if isinstance(result, float | np.floating):
        # A literal such as 0.0 or 0.5 is what its author meant.
        size = abs(float(result))
        rounded = math.isfinite(size) and (size > 2**20 or size * 2**20 % 1 != 0)
    else:
        rounded = arithmetic == "exact" and (
            result.has(sympy.Float) if isinstance(result, sympy.Basic) else hasattr(result, "_mpf_")
        )
    if rounded:
        library = "SymPy" if arithmetic == "exact" else "mpmath"
        raise InputError(
            f"at t = {point} the function returned the rounded number {result}; "
            f"in {arithmetic} arithmetic it must compute with {library}'s functions"
        )
    return result


def exact_interpolant(values: Array, point: Any) -> sympy.Expr:
    x = exact_number(point, "t")
    if to_digits(x * (1 - x), 1) < 0:
        raise InputError(f"t must lie in [0, 1]; got {point}")
    cells = len(values) - 1
    cell = min(int(accurate_value(fn.floor(held(x) * cells), {}, 30, Policy())), cells - 1)
    left, right = (exact(value, "values") for value in values[cell : cell + 2])
    return left + (x * cells - cell) * (right - left)


def each_point(value_at: Any, points: Any) -> Any:
    """A number for one point, and an array of the same shape for many."""
    grid = np.asarray(points, dtype=object)
    return objects(map(value_at, grid.flat)).reshape(grid.shape)[()]


def _product(weight: sympy.Expr, number: sympy.Expr) -> sympy.Expr:
    """Multiplied out, so that powers of 2 combine and equal numbers look alike."""
    return sympy.Add(*(weight * term for term in sympy.Add.make_args(number)))


def _size_above(number: sympy.Expr) -> Fraction:
    if number.is_Rational:
        return abs(Fraction(number.p, number.q))
    with working_precision(512):
        ball = ball_at(number, {})
        if not ball.is_finite():
            raise UndecidedError(f"no bound was found for {brief(number)}")
        size = exact_rational(ball.abs_upper())
    return Fraction(int(size.p), int(size.q))
