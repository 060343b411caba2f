"""X = x0 + I^α f(t, X) + g in float64, with f(t, X) made piecewise linear under the integral."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tl_exact.errors import NoValueError
from tl_exact.floats import convolution
from tl_exact.floats.grid import Floats, Grid
from tl_exact.solvers.drivers import Driver
from tl_exact.solvers.estimate import volterra_error
from tl_exact.solvers.nonlinear.stepping import RightSide, StepFailure, Stepper

_MOST_STEPS_FOR_AN_ESTIMATE = 2**19


@dataclass(frozen=True, eq=False)
class Fractional:
    """A row is a component of a system, or else a path of its own."""

    right_side: Callable[[Floats, Floats], RightSide]  # from the times and the first value
    orders: tuple[float, ...]  # one for each row
    x0: Floats  # a column, with every row
    is_system: bool

    def most_steps(self, grid: Grid) -> int:
        return min(_MOST_STEPS_FOR_AN_ESTIMATE, convolution.most_steps(grid, max(self.orders)))

    def singularity(self, grid: Grid, driver: Driver) -> str | None:
        """Here only the solve itself can tell."""
        return None

    @np.errstate(all="ignore")
    def solve(self, grid: Grid, g: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """The solution, and the nodes at which the step was stiff. Raises ``StepFailure``."""
        x = self.x0 + g
        f, groups, values = self._right_side(grid, x), self._groups(), np.zeros(x.shape)
        for rows in groups:
            values[rows, :1] = f(slice(1), x[rows, :1])
            if not np.isfinite(values[rows, 0]).all():
                start = x[rows, 0].tolist() if self.is_system else x[rows.start, 0]
                raise NoValueError(
                    f"f(t, x) has no finite value at the start, t = {grid.start:g}, x = {start}"
                )
        steppers = [Stepper(f, x[rows], values[rows]) for rows in groups]
        for blocks in convolution.blocks(grid, values, list(self.orders)):
            for path, (rows, stepper) in enumerate(zip(groups, steppers, strict=True)):
                try:
                    stepper.advance(blocks[rows])
                except StepFailure as failure:
                    failure.path = path
                    raise
        return x, np.array([stepper.stiff_nodes for stepper in steppers])

    def nodes(self, grid: Grid, g: Floats) -> Floats:
        """NaN if a step fails."""
        try:
            return self.solve(grid, g)[0]
        except StepFailure:
            return np.full((len(self.x0), grid.steps + 1), np.nan)

    def between(self, grid: Grid, driver: Driver, x: Floats, points: Floats) -> Floats:
        f, values = self._right_side(grid, x), np.empty(x.shape)
        for rows in self._groups():
            values[rows] = f(slice(None), x[rows])
            if not f.confirms(slice(None), x[rows], values[rows]):
                values[rows] = f(slice(None), x[rows])
        integrals, orders = np.empty((len(x), len(points))), np.array(self.orders)
        for order in set(self.orders):
            integrals[orders == order] = convolution.integral_between(
                grid, values[orders == order], order, points
            )
        cell, part = grid.locate(points)
        inside = self.x0 + driver.at(points) + integrals
        return np.where(part == 0, x[:, cell], np.where(part == 1, x[:, cell + 1], inside))

    def error(self, grid: Grid, driver: Driver, x: Floats) -> Floats:
        return volterra_error(self, grid, driver, x)

    def order(self, holder: float | None) -> float:
        smooth = min(2 * min(self.orders), 2.0)
        return smooth if holder is None else min(holder, smooth)

    def _right_side(self, grid: Grid, x: Floats) -> RightSide:
        return self.right_side(grid.times, x[self._groups()[0], 0])

    def _groups(self) -> list[Any]:
        """The rows that are solved together."""
        return [slice(None)] if self.is_system else [slice(row, row + 1) for row in range(len(self.x0))]
