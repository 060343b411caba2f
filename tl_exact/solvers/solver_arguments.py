"""From a solver's arguments to its driver and grid."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tl_exact.datafiles.indexed import timed
from tl_exact.errors import InputError, LimitError
from tl_exact.floats import inputs
from tl_exact.floats.grid import Floats, Grid
from tl_exact.limits import MAX_SOLVER_LEVEL, MAX_SOLVER_VALUES
from tl_exact.solvers.drivers import Driver, FunctionDriver, SampledDriver, is_samples
from tl_exact.validation import whole_number

DEFAULT_LEVEL = 10
DEFAULT_PRECISE_MATRIX_LEVEL = 5
_ROUNDINGS_IN_A_STEP = 16


@dataclass(frozen=True, eq=False)
class Request:
    """A solver's arguments as they were given, but for dates and a Series' index, which become times."""

    g: Any
    parameters: tuple[Any, Any]
    x0: Any
    level: Any
    times: Any
    interval: Any
    method: str
    digits: Any

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in ("fast", "matrix"):
            raise InputError(f"method must be 'fast' or 'matrix'; got {inputs.shown(self.method)}")
        if self.times is not None and self.interval is not None:
            raise InputError("give times or interval, not both: the times already set the interval")
        given = timed(self.g, self.times, "g", exact=self.digits is not None)
        if given.times is not None and self.interval is not None:
            raise InputError("g has uneven times of its own, so interval does not apply; give times instead")
        vars(self).update(g=given.values, times=given.times)

    @property
    def default_level(self) -> int:
        costly = self.method == "matrix" and self.digits is not None
        return DEFAULT_PRECISE_MATRIX_LEVEL if costly else DEFAULT_LEVEL


def checked_level(level: Any) -> int:
    return whole_number(level, "level", 0, MAX_SOLVER_LEVEL)


def matrix_level(grid: Grid, highest: int) -> int:
    """The level of a grid on which the matrix method can work."""
    if grid.level is None:
        given = f"{grid.steps:,} {'even' if grid.is_even else 'uneven'} steps"
        raise InputError(f"the matrix method needs 2^(p+1) even steps; got {given}. Use the fast method")
    if grid.level > highest:
        raise LimitError(
            f"in this arithmetic the matrix method goes up to level {highest}; got level {grid.level}, "
            f"a matrix of {grid.steps:,} by {grid.steps:,}. The fast method gives the same solution"
        )
    return grid.level


def starting_values(x0: Any) -> Floats:
    """x0 as one number, or one for each path."""
    values = inputs.finite_array(x0, "x0") if is_samples(x0) else np.array(inputs.real(x0, "x0"))
    if values.ndim > 1 or not values.size:
        raise InputError(f"x0 must be a number, or one number for each path; got shape {values.shape}")
    return values.copy()


def driver_on_grid(request: Request, x0: Floats, rows: str = "paths") -> tuple[Driver, Grid, int | None]:
    """The driver, the grid to solve on, and the number of paths if they are a batch."""
    g, level, times, interval = request.g, request.level, request.times, request.interval
    driver: Driver
    batch = len(x0) if x0.ndim else None
    if is_samples(g):
        samples = inputs.sampled_paths(g, "g")
        count = samples.shape[-1]
        grid = _even_grid(interval, count - 1) if times is None else inputs.grid_through(times, count)
        driver = SampledDriver(grid, np.array(samples, ndmin=2, order="C"))
        if samples.ndim == 2:
            if batch not in (None, len(samples)):
                raise InputError(
                    f"x0 must be a number, or one for each of the {len(samples)} {rows}; got {batch}"
                )
            batch = len(samples)
        if level is not None and checked_level(level) != grid.level:
            grid = _even_grid((grid.start, grid.end), 2 ** (checked_level(level) + 1))
    elif times is None:
        driver = FunctionDriver(g)
        grid = _even_grid(
            interval, 2 ** (checked_level(request.default_level if level is None else level) + 1)
        )
    elif level is None:
        driver, grid = FunctionDriver(g), inputs.grid_through(times)
    else:
        raise InputError("give level or times, not both: either one sets the nodes at which g is evaluated")
    if (batch or 1) * grid.steps > MAX_SOLVER_VALUES:
        raise LimitError(
            f"{rows} times steps must be at most {MAX_SOLVER_VALUES:,}; got {batch:,} times {grid.steps:,}"
        )
    return driver, grid, batch


def _even_grid(interval: Any, steps: int) -> Grid:
    if interval is None:
        return Grid(0.0, 1.0, steps)
    start, end = inputs.interval_ends(interval)
    if (end - start) / steps < _ROUNDINGS_IN_A_STEP * math.ulp(max(abs(start), abs(end))):
        raise InputError(f"float64 cannot tell apart {steps:,} steps in the interval ({start}, {end})")
    return Grid(start, end, steps)
