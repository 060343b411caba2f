"""The largest error of a Volterra solve at its nodes, from solves on other grids."""

from typing import TYPE_CHECKING

import numpy as np

from tl_exact.floats.grid import Floats, Grid
from tl_exact.solvers.drivers import Driver, SampledDriver

if TYPE_CHECKING:
    from tl_exact.solvers.volterra import Volterra

_MOST_REFINED_STEPS = 2**22
_FASTEST_RATIO = 0.25  # the rule is of second order at best
_SLOWEST_RATIO = 0.95
_SLOWEST_SAMPLING_RATIO = 0.8
_ROUNDING = 16 * np.finfo(float).eps


@np.errstate(all="ignore")
def volterra_error(equation: "Volterra", grid: Grid, driver: Driver, x: Floats) -> Floats:
    """One estimate for each path; infinite where the other solves fail."""
    if 4 * grid.steps <= min(_MOST_REFINED_STEPS, equation.most_steps(grid)):
        error = _by_refining(equation, grid, driver, x)
        if isinstance(driver, SampledDriver) and driver.grid is grid and grid.steps >= 4:
            error += _from_sampling(equation, grid, driver.values, x)
    else:
        error = _by_thinning(equation, grid, driver, x)
    return np.where(np.isnan(error), np.inf, error + _ROUNDING * _size(x))


def _by_refining(equation: "Volterra", grid: Grid, driver: Driver, x: Floats) -> Floats:
    finer = grid.halved()
    finest = finer.halved()
    g = driver.on(finest)
    twice, four_times = equation.nodes(finer, g[:, ::2])[:, ::2], equation.nodes(finest, g)[:, ::4]
    return _size(x - four_times) + _still_to_come(_size(x - twice), _size(twice - four_times), _SLOWEST_RATIO)


def _by_thinning(equation: "Volterra", grid: Grid, driver: Driver, x: Floats) -> Floats:
    if equation.singularity(grid.thinned(4), driver):
        return np.full(len(x), np.inf)
    g = driver.on(grid)
    half, quarter = (equation.nodes(grid.thinned(stride), g[:, ::stride]) for stride in (2, 4))
    return _still_to_come(_size(quarter - half[:, ::2]), _size(half - x[:, ::2]), _SLOWEST_RATIO)


def _from_sampling(equation: "Volterra", grid: Grid, g: Floats, x: Floats) -> Floats:
    """What the samples may miss of their function, judged by what leaving some of them out does."""

    def from_every(stride: int) -> Floats:
        kept = np.append(np.arange(0, grid.steps, stride), grid.steps)
        thinned = SampledDriver(Grid.through(grid.times[kept]), g[:, kept])
        return equation.nodes(grid, thinned.on(grid))

    half, quarter = from_every(2), from_every(4)
    earlier, later = _size((quarter - half)[:, ::4]), _size((half - x)[:, ::2])
    return _still_to_come(earlier, later, _SLOWEST_SAMPLING_RATIO)


def _still_to_come(earlier: Floats, later: Floats, slowest: float) -> Floats:
    """The sum of the changes after these two, if they go on shrinking geometrically."""
    ratio = np.clip(np.nan_to_num(later / earlier), _FASTEST_RATIO, slowest)
    return later * ratio / (1 - ratio)


def _size(values: Floats) -> Floats:
    return np.abs(values).max(axis=1)
