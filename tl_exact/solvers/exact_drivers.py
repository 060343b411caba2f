"""The driver g and the nodes as exact numbers, and their balls at Arb's current precision."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import arb, ctx

from tl_exact.errors import InputError, PrecisionError, TLExactError
from tl_exact.expansion.rounding import called
from tl_exact.floats.given_functions import formula_in_t, is_formula
from tl_exact.floats.transform import Array
from tl_exact.precise.digits import accurate_value
from tl_exact.precise.evaluator import Policy, ball_at
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.values import fraction
from tl_exact.symbolic.arguments import brief
from tl_exact.vocabulary import at

Numbers = Sequence[sp.Expr] | Array


def ball(number: sp.Expr) -> arb:
    return arb(fraction(number)) if number.is_Rational else ball_at(number, {})


def even_times(start: sp.Expr, end: sp.Expr, steps: int) -> list[sp.Expr]:
    step = (end - start) / steps
    return [start + index * step for index in range(steps)] + [end]


def cell_of(times: Numbers, point: sp.Expr) -> int:
    """The last node at or before a point of the interval."""
    try:
        if times[0] <= point <= times[-1]:
            return bisect_right(times, point) - 1
    except TypeError:
        raise InputError(f"cannot tell between which nodes the point {brief(point)} lies") from None
    raise InputError(f"points must lie in [{brief(times[0])}, {brief(times[-1])}]; got {brief(point)}")


@dataclass(frozen=True)
class ExactSamples:
    times: Numbers
    values: Numbers

    def balls(self, points: Numbers, shift: sp.Expr) -> list[arb]:
        """shift + g at the points."""
        values = self.values if points is self.times else map(self._interpolated, points)
        return [ball(shift + value) for value in values]

    def _interpolated(self, point: sp.Expr) -> sp.Expr:
        cell = cell_of(self.times[:-1], point) if point < self.times[-2] else len(self.times) - 2
        part = (point - self.times[cell]) / (self.times[cell + 1] - self.times[cell])
        return (1 - part) * self.values[cell] + part * self.values[cell + 1]


@dataclass(frozen=True)
class ExactExpression:
    expression: sp.Expr

    def balls(self, points: Numbers, shift: sp.Expr) -> list[arb]:
        shifted = shift + self.expression
        return [_value(shifted, point) for point in points]


@dataclass(frozen=True)
class MpmathFunction:
    """A callable, whose error can only be estimated: by how its value changes with mpmath's precision."""

    function: Callable[[Any], Any]

    def balls(self, points: Numbers, shift: sp.Expr) -> list[arb]:
        nodes = (fraction(point) if point.is_Rational else exact_rational(ball(point)) for point in points)
        try:
            values = [arb(called(self.function, node)) for node in nodes]
        except TypeError as error:
            raise InputError(
                f"with digits, a callable g must compute with mpmath's functions: {error}"
            ) from error
        return [ball(shift) + (arb(0) if value.mid() == 0 else value) for value in values]


ExactDriver = ExactSamples | ExactExpression | MpmathFunction


def exact_function(g: Any) -> ExactDriver:
    return ExactExpression(formula_in_t(g, "g")) if is_formula(g) else MpmathFunction(g)


def _value(expression: sp.Expr, point: sp.Expr) -> arb:
    try:
        value = (
            ball_at(expression, {"t": fraction(point)}) if point.is_Rational else ball(at(expression, point))
        )
        if value.is_exact() or not value.contains(0):
            return value
        try:  # only algebra can show a zero, or settle a tie at a jump
            return arb(accurate_value(expression, {"t": point}, ctx.dps, Policy()))
        except PrecisionError:
            return value
    except TLExactError as error:
        error.args = (f"g at t = {brief(point)}: {error}",)
        raise
