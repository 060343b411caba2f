"""The largest error of a Volterra solve at its nodes, from solves on other grids."""

from itertools import pairwise
from typing import Protocol

import numpy as np

from tl_exact.floats.grid import Floats, Grid
from tl_exact.solvers.drivers import Driver, SampledDriver, is_sampled_on

_STRIDES = (8, 4, 2, 1)
_MOST_REFINED_STEPS = 2**23
_MOST_REFINED_UNEVEN_STEPS = 2**18
_FASTEST_RATIO = 0.25  # the rule is of second order at best
_SLOWEST_RATIO = 0.95
_SLOWEST_SAMPLING_RATIO = 0.8
_ROUNDING = 16 * np.finfo(float).eps


class Equation(Protocol):
    def most_steps(self, grid: Grid) -> int: ...

    def singularity(self, grid: Grid, driver: Driver) -> str | None: ...

    def nodes(self, grid: Grid, g: Floats) -> Floats: ...


@np.errstate(all="ignore")
def volterra_error(equation: Equation, grid: Grid, driver: Driver, x: Floats) -> Floats:
    """One estimate for each path; infinite where the other solves fail."""
    affordable = _MOST_REFINED_STEPS // len(x) if grid.is_even else _MOST_REFINED_UNEVEN_STEPS
    if grid.steps < 4 * _STRIDES[0] or grid.steps * _STRIDES[0] <= min(affordable, equation.most_steps(grid)):
        error = _by_refining(equation, grid, driver, x)
        if is_sampled_on(driver, grid):
            error += _from_sampling(equation, grid, driver.on(grid), x)
    else:
        error = _by_thinning(equation, grid, driver, x)
    return np.where(np.isnan(error), np.inf, error + _ROUNDING * _size(x))


def _by_refining(equation: Equation, grid: Grid, driver: Driver, x: Floats) -> Floats:
    finest = grid.halved().halved().halved()
    g, ladder = driver.on(finest), [x]
    for stride in _STRIDES[1:]:
        ladder.append(equation.nodes(finest.thinned(stride), g[:, ::stride])[:, :: _STRIDES[0] // stride])
    changes = [_size(coarse - fine) for coarse, fine in pairwise(ladder)]
    return _size(x - ladder[-1]) + _still_to_come(*changes, slowest=_SLOWEST_RATIO)


def _by_thinning(equation: Equation, grid: Grid, driver: Driver, x: Floats) -> Floats:
    if equation.singularity(grid.thinned(_STRIDES[0]), driver):
        return np.full(len(x), np.inf)
    g = driver.on(grid)
    ladder = [equation.nodes(grid.thinned(stride), g[:, ::stride]) for stride in _STRIDES[:-1]]
    changes = [_size(coarse - fine[:, ::2]) for coarse, fine in pairwise([*ladder, x])]
    return _still_to_come(*changes, slowest=_SLOWEST_RATIO)


def _from_sampling(equation: Equation, grid: Grid, g: Floats, x: Floats) -> Floats:
    """What the samples may miss of their function, judged by what leaving some of them out does."""

    def from_every(stride: int) -> Floats:
        kept = np.append(np.arange(0, grid.steps, stride), grid.steps)
        thinned = SampledDriver(Grid.through(grid.times[kept]), g[:, kept])
        return equation.nodes(grid, thinned.on(grid))

    pairs = pairwise([*map(from_every, _STRIDES[:-1]), x])
    changes = [_size((few - more)[:, ::stride]) for (few, more), stride in zip(pairs, _STRIDES, strict=False)]
    return _still_to_come(*changes, slowest=_SLOWEST_SAMPLING_RATIO)


def _still_to_come(first: Floats, second: Floats, third: Floats, *, slowest: float) -> Floats:
    """The sum of the changes after these three, if they go on shrinking geometrically.

    Any one of them may be small by chance, where two terms of the error cancel.
    """
    ratio = np.clip(np.nan_to_num(np.fmin(third / second, np.sqrt(third / first))), _FASTEST_RATIO, slowest)
    return np.maximum(third, _FASTEST_RATIO * second) * ratio / (1 - ratio)


def _size(values: Floats) -> Floats:
    return np.abs(values).max(axis=1)
