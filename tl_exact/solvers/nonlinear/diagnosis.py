"""Why a solve failed, or is not to be trusted. Finer grids tell a blow-up from a step that is too long."""

import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tl_exact.errors import InputError, NoValueError, TLExactError, TLExactWarning
from tl_exact.floats.grid import Floats, Grid
from tl_exact.solvers.drivers import Driver
from tl_exact.solvers.nonlinear.equation import Fractional
from tl_exact.solvers.nonlinear.stepping import StepFailure

_VALUES_TRIED = (2**16, 2**19)  # for a coarse grid, and at most
_OVERFLOW = 1e290
_VISIBLE = 1e-3  # of a component's largest value


def checked_nodes(equation: Fractional, driver: Driver, grid: Grid) -> Floats:
    g = driver.on(grid)
    try:
        x, stiff = equation.solve(grid, g)
    except StepFailure as failure:
        raise _refusal(equation, driver, grid, failure) from None
    if stiff.any() and (node := _first_zigzag(x, g, stiff)) is not None:
        warnings.warn(
            f"the equation is stiff and the step {grid.widest_step:.6g} is too long for it, so the computed "
            f"solution oscillates from step to step after t = {grid.times[node]:.6g}; use shorter steps",
            TLExactWarning,
            stacklevel=3,
        )
    return x


def _first_zigzag(x: Floats, g: Floats, stiff: NDArray[np.bool_]) -> int | None:
    """Where three stiff steps go back and forth, by much more than the driver does."""
    moves = np.diff(x)
    large = np.abs(moves) > _VISIBLE * np.abs(x).max(axis=1, keepdims=True) + 4 * np.abs(np.diff(g)).max()
    signs = np.sign(moves) * (large & stiff[:, 1:])
    turns = signs[:, 1:] * signs[:, :-1] < 0
    nodes = np.flatnonzero((turns[:, 1:] & turns[:, :-1]).any(axis=0))
    return int(nodes[0]) if len(nodes) else None


def _refusal(equation: Fractional, driver: Driver, grid: Grid, failure: StepFailure) -> TLExactError:
    which, rows = "the solution", slice(None)
    if not equation.is_system and len(equation.x0) > 1:
        which, rows = f"the solution of path {failure.path}", slice(failure.path, failure.path + 1)
    alone = replace(equation, orders=equation.orders[rows], x0=equation.x0[rows])
    time = f"t = {grid.times[failure.node]:.6g}"
    step = f"the step to {time} " + (
        "is at or past the singular point" if failure.is_singular else "does not converge"
    )
    finest, last = grid, failure
    affordable = np.clip(4 * grid.steps * len(alone.x0), *_VALUES_TRIED)
    level = (2 * grid.steps - 1).bit_length() - 1
    while 2 ** (level + 1) * len(alone.x0) <= affordable:
        finest = grid.at_level(level)
        g = driver.on(finest)
        try:
            alone.solve(finest, g[rows] if len(g) > 1 else g)
        except StepFailure as error:
            last, level = error, level + 2
        else:
            return InputError(f"{step}: it is too long. Use level {level} ({finest.steps:,} even steps)")
    later = f"t = {finest.times[last.node]:.6g}"
    if last.size >= _OVERFLOW:
        return NoValueError(f"{which} overflows float64 by {later}; solve on a shorter interval")
    tried = f"; with {finest.steps:,} steps it fails at {later}" if finest is not grid else ""
    if last.node > 1 and last.size > 2 * failure.size:
        return NoValueError(f"{which}, or f along it, blows up: {step}{tried}. Solve on a shorter interval")
    return NoValueError(
        f"{step}{tried}. There {which} may blow up, grow too fast for such steps, "
        "or reach a point where f jumps or has no value"
    )
