"""The driver g in float64: samples, a callable or an expression."""

from dataclasses import dataclass
from typing import Any

import numpy as np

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


@dataclass(frozen=True, eq=False)
class StackedDriver:
    """A driver of its own for each component of a system."""

    parts: list[SampledDriver | FunctionDriver]

    def on(self, grid: Grid) -> Floats:
        return np.concatenate([part.on(grid) for part in self.parts])

    def at(self, points: Floats) -> Floats:
        return np.concatenate([part.at(points) for part in self.parts])


Driver = SampledDriver | FunctionDriver | StackedDriver


def is_sampled_on(driver: Driver, grid: Grid) -> bool:
    parts = driver.parts if isinstance(driver, StackedDriver) else [driver]
    return any(isinstance(part, SampledDriver) and part.grid is grid for part in parts)


def is_samples(g: Any) -> bool:
    return hasattr(g, "__len__") and not isinstance(g, str) and not callable(g) and getattr(g, "ndim", 1) > 0
