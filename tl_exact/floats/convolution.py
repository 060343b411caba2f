"""Fractional integrals, derivatives and Volterra solves of piecewise-linear paths, one path a row.

A value that overflows comes back infinite or NaN, without a warning; the caller refuses it.
"""

from collections.abc import Iterator

import numpy as np

from tl_exact.errors import LimitError
from tl_exact.floats import uneven, uneven_exponentials
from tl_exact.floats.even_weights import derivative_recurrence, integral_recurrence
from tl_exact.floats.grid import Block, Floats, Grid
from tl_exact.floats.lattice import lattice_of
from tl_exact.floats.state_space import Recurrence, marching, run
from tl_exact.limits import MAX_RECURRENCE_ORDER, MAX_SOLVER_LEVEL, MAX_UNEVEN_STEPS

_EVEN_BLOCK_STEPS = 256


def most_steps(grid: Grid, order: float) -> int:
    """The size limit for grids of this kind."""
    if _has_recurrence(grid, order):
        return 2 ** (MAX_SOLVER_LEVEL + 1)
    return int(MAX_UNEVEN_STEPS / max(1.0, order / 4))


@np.errstate(all="ignore")
def integral(grid: Grid, values: Floats, order: float) -> Floats:
    """The left Riemann-Liouville integral at the nodes."""
    if not _has_recurrence(grid, order):
        if order <= MAX_RECURRENCE_ORDER and (lattice := lattice_of(grid)):
            return integral(lattice.grid, lattice.filled(values), order)[:, lattice.nodes]
        return _uneven_integral(grid, values, order)
    out = np.empty(values.shape)
    out[:, 0] = 0
    run(integral_recurrence(order, grid.widest_step, grid.steps), values[:, 0], values[:, 1:], out[:, 1:])
    return out


@np.errstate(all="ignore")
def integral_between(grid: Grid, values: Floats, order: float, points: Floats) -> Floats:
    """The left Riemann-Liouville integral at any points of the grid's interval."""
    increasing, places = np.unique(points, return_inverse=True)
    return uneven.integral_at(grid.times, values, order, increasing)[:, places]


@np.errstate(all="ignore")
def derivative(grid: Grid, values: Floats, first: Floats, order: float) -> Floats:
    """The derivative, for an order up to 1, of the paths shifted to start at ``first``; 0 at node 0."""
    out = np.empty(values.shape)
    out[:, 0] = 0
    increments = np.subtract(values[:, 1:], values[:, :-1], out=out[:, 1:])
    if order == 1:
        increments /= grid.widths
    elif grid.is_even:
        run(derivative_recurrence(order, grid.widest_step, grid.steps), first, increments, increments)
    elif lattice := lattice_of(grid):
        fine = lattice.spread(increments)
        run(derivative_recurrence(order, lattice.grid.widest_step, lattice.grid.steps), first, fine, fine)
        out[:, 1:] = fine[:, lattice.nodes[1:] - 1]
    else:
        increments /= grid.widths
        out = _uneven_integral(grid, out, 1 - order, stepwise=True)
        elapsed = grid.times[1:] - grid.start
        out[:, 1:] += np.outer(first, (1 - order) * uneven.power_over_factorial(elapsed, 1 - order) / elapsed)
    return out


@np.errstate(all="ignore")
def solve(grid: Grid, forcing: Floats, order: float, gain: float) -> Floats:
    """The piecewise-linear u with u = forcing + gain I^order u at the nodes. Overwrites ``forcing``."""
    if order == 1 and not grid.is_even:
        return _uneven_first_order_solve(_direct_times(grid, order), forcing, gain)
    if not _has_recurrence(grid, order):
        return _uneven_solve(grid, forcing, order, gain)
    if order == 1:
        run(_first_order_recurrence(gain * grid.widest_step), forcing[:, 0], np.diff(forcing), forcing[:, 1:])
    else:
        step = grid.widest_step
        if order > 1:  # time in the equation's own unit keeps the running sums of like size
            step, gain = step * abs(gain) ** (1 / order), float(np.sign(gain))
        recurrence = integral_recurrence(order, step, grid.steps).with_feedback(gain)
        run(recurrence, forcing[:, 0], forcing[:, 1:], forcing[:, 1:])
    return forcing


def blocks(grid: Grid, rows: Floats, orders: list[float]) -> Iterator[list[Block]]:
    """The integral of each row to its own order, for values that become known a block of nodes at a time.

    The first node's values must be there at the start, and a block's before the next is asked for.
    """
    even = all(_has_recurrence(grid, order) for order in orders)

    def of_order(order: float, values: Floats) -> Iterator[Block]:
        if not even:
            return _uneven_blocks(grid, values, order)
        recurrence = integral_recurrence(order, 1 / grid.steps, grid.steps)
        return marching(recurrence, values, _EVEN_BLOCK_STEPS, np.power(grid.length, order))

    if len(set(orders)) > 1:
        return map(list, zip(*map(of_order, orders, rows[:, None]), strict=True))
    together = of_order(orders[0], rows)
    return ([Block(nodes, row[None], weights) for row in history] for nodes, history, weights in together)


def _uneven_blocks(grid: Grid, values: Floats, order: float, stepwise: bool = False) -> Iterator[Block]:
    times = _direct_times(grid, order)
    method = uneven_exponentials.blocks if uneven_exponentials.is_suited(times, order) else uneven.blocks
    return method(times, values, order, stepwise)


def _uneven_integral(grid: Grid, values: Floats, order: float, stepwise: bool = False) -> Floats:
    out = np.zeros(values.shape)
    for nodes, history, weights in _uneven_blocks(grid, values, order, stepwise):
        out[:, nodes] = history + values[:, nodes] @ weights.T
    return out


def _uneven_solve(grid: Grid, paths: Floats, order: float, gain: float) -> Floats:
    from scipy.linalg.blas import dtrsm

    identity = np.eye(uneven.BLOCK_STEPS)
    for nodes, history, weights in _uneven_blocks(grid, paths, order):
        system = identity[: len(weights), : len(weights)] - gain * weights
        paths[:, nodes] = dtrsm(1.0, system, (paths[:, nodes] + gain * history).T, lower=True).T
    return paths


def _has_recurrence(grid: Grid, order: float) -> bool:
    return grid.is_even and order <= MAX_RECURRENCE_ORDER


def _direct_times(grid: Grid, order: float) -> Floats:
    if grid.steps > (most := most_steps(grid, order)):
        kind = "an even grid" if grid.is_even else "uneven times"
        raise LimitError(f"at order {order:g}, {kind} can have at most {most:,} steps; got {grid.steps:,}")
    return grid.times


# At order 1 alone a solution can decay exponentially. It would be lost in forcing + gain I u, where the
# two terms cancel, so these two take one step at a time from the forcing's increments.


def _first_order_recurrence(z: float) -> Recurrence:
    direct = 1 / (1 - z / 2)
    ratio, one = np.array([(1 + z / 2) * direct]), np.ones(1)
    return Recurrence(ratio[None], z * direct * one, direct * one, one, ratio, direct)


def _uneven_first_order_solve(times: Floats, forcing: Floats, gain: float) -> Floats:
    from scipy.linalg.lapack import dtbtrs

    halves = gain * np.diff(times) / 2
    bands = np.array([np.append(1.0, 1 - halves), np.append(-1 - halves, 0.0)])
    return dtbtrs(bands, np.diff(forcing, prepend=0.0).T, uplo="L")[0].T
