"""The driver g in float64: samples, a callable or an expression."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from tl_exact.errors import InputError, TLExactError
from tl_exact.floats import inputs
from tl_exact.floats.grid import Floats, Grid


@dataclass(frozen=True, eq=False)
class SampledDriver:
    """The piecewise-linear paths through samples, one a row."""

    grid: Grid
    values: Floats

    def on(self, grid: Grid) -> Floats:
        return self.values if grid is self.grid else self.at(grid.times)

    def at(self, points: Floats) -> Floats:
        cell, part = self.grid.locate(points)
        return (1 - part) * self.values[:, cell] + part * self.values[:, cell + 1]


@dataclass(frozen=True, eq=False)
class FunctionDriver:
    """A number, an expression in t, or a callable that takes floats or arrays of them."""

    given: Any

    def on(self, grid: Grid) -> Floats:
        return self.at(grid.times)

    def at(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = _call(self._function(), points)
        if values.dtype.kind == "O":
            values = np.array([inputs.real(y, f"g({x})") for x, y in zip(points, values, strict=True)])
        if values.dtype.kind not in "biuf":
            raise InputError(f"g must give real numbers; got {values.dtype} values")
        if not np.isfinite(values).all():
            (index,) = inputs.first_where(~np.isfinite(values))
            raise InputError(f"g must be finite; g({points[index]}) is {values[index]} (position {index})")
        return values.astype(float)[None]

    def _function(self) -> Callable[[Any], Any]:
        if is_expression(self.given):
            from tl_exact.floats.compiler import to_numpy

            return to_numpy(expression_in_t(self.given))
        if callable(self.given):
            return self.given
        constant = inputs.real(self.given, "g")
        return lambda points: np.full(len(points), constant)


Driver = SampledDriver | FunctionDriver


def is_expression(g: Any) -> bool:
    return isinstance(g, str) or (inputs.is_symbolic(g) and not hasattr(g, "signature"))  # not a Lambda


def is_samples(g: Any) -> bool:
    return hasattr(g, "__len__") and not isinstance(g, str) and not callable(g) and getattr(g, "ndim", 1) > 0


def expression_in_t(g: Any) -> Any:
    from tl_exact.symbolic.arguments import exact

    expression = exact(g, "g")
    if others := sorted({symbol.name for symbol in expression.free_symbols} - {"t"}):
        raise InputError(f"g must be an expression in t alone; it also has {', '.join(others)}")
    return expression


def _call(function: Callable[[Any], Any], points: Floats) -> Any:
    # A function of one float fails on an array in many ways. A real fault shows again point by point.
    try:
        values = np.asarray(function(points.copy()))
        if values.shape == points.shape:
            return values
    except TLExactError:
        raise
    except Exception:
        pass
    results = [_call_at(function, point) for point in points.tolist()]
    with suppress(ValueError):
        values = np.array(results)
        if values.shape == points.shape:
            return values
    raise InputError("a callable g must give one number for each time; give a batch of paths as samples")


def _call_at(function: Callable[[Any], Any], point: float) -> Any:
    try:
        return function(point)
    except (ArithmeticError, ValueError) as error:
        raise InputError(f"g must be finite; g({point}) failed: {error}") from error
