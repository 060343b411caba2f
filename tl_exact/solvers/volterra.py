"""X = x0 + θ I^α X + g in float64.

At the nodes, the paper's truncated equation is the product-trapezoidal rule: a triangular system.
"""

import math
from dataclasses import dataclass

import numpy as np

from tl_exact.floats import convolution
from tl_exact.floats.grid import Floats, Grid
from tl_exact.floats.inputs import MAX_STEPS
from tl_exact.solvers.drivers import Driver
from tl_exact.solvers.estimate import volterra_error

_ROUNDING = 1e-13  # this close to the singular point, float64 cannot tell which side a step is on


@dataclass(frozen=True, eq=False)
class Volterra:
    alpha: float
    theta: float
    x0: Floats  # a column: one value, or one for each path

    def most_steps(self, grid: Grid) -> int:
        return convolution.most_steps(grid, self.alpha)

    def most_steps_searched(self, grid: Grid) -> int:
        return MAX_STEPS

    def singularity(self, grid: Grid, driver: Driver) -> str | None:
        """Why this grid is too coarse for the truncated equation, if it is."""
        bound = math.lgamma(2 + self.alpha)
        if self.theta <= 0 or self._log_strength(grid) < bound - _ROUNDING:
            return None
        singular = self.theta * math.exp(bound - self._log_strength(grid))
        return (
            f"the step h = {grid.widest_step:.6g} is at or past the singular point: theta must be below "
            f"Γ(2 + alpha)/h^alpha = {singular:.6g}; got {self.theta:.6g}"
        )

    def oscillates(self, grid: Grid) -> bool:
        """Whether one step flips the sign of a constant forcing, or turns an oscillation by 2 radians."""
        bound = math.lgamma(2 + self.alpha) - math.log(self.alpha)
        if self.alpha > 1:
            bound = min(bound, self.alpha * math.log(2))
        return self.theta < 0 and self._log_strength(grid) > bound

    def nodes(self, grid: Grid, g: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return convolution.solve(grid, self.x0 + g, self.alpha, self.theta)

    def between(self, grid: Grid, driver: Driver, x: Floats, points: Floats) -> Floats:
        cell, part = grid.locate(points)
        if self.alpha == 1:  # from the last node, so that an exponentially small value keeps its digits
            area = (points - grid.times[cell]) * ((1 - part / 2) * x[:, cell] + part / 2 * x[:, cell + 1])
            values = x[:, cell] + (driver.at(points) - driver.at(grid.times[cell])) + self.theta * area
        else:
            integral = convolution.integral_between(grid, x, self.alpha, points)
            values = self.x0 + driver.at(points) + self.theta * integral
        return np.where(part == 0, x[:, cell], np.where(part == 1, x[:, cell + 1], values))

    def error(self, grid: Grid, driver: Driver, x: Floats) -> Floats:
        return volterra_error(self, grid, driver, x)

    def order(self, holder: float | None) -> float:
        smooth = min(2 * self.alpha, 2.0)
        return smooth if holder is None else min(holder, smooth)

    def _log_strength(self, grid: Grid) -> float:
        return math.log(abs(self.theta)) + self.alpha * math.log(grid.widest_step)
