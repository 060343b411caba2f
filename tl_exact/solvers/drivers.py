"""The driver g in float64: samples, a callable or an expression."""

from dataclasses import dataclass
from typing import Any

from tl_exact.floats.given_functions import function_values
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
        return function_values(self.given, points, "g")[None]


Driver = SampledDriver | FunctionDriver


def is_samples(g: Any) -> bool:
    return hasattr(g, "__len__") and not isinstance(g, str) and not callable(g) and getattr(g, "ndim", 1) > 0
