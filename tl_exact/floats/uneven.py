"""Fractional integrals of any order at arbitrary times and points, in O(N) memory.

Nearby cells are summed directly. What distant cells add to a run of times is smooth there, so it is
computed at a few Chebyshev points and interpolated, which is exact to rounding.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.polynomial import chebyshev

from tl_exact.floats.grid import Block, Floats

# The sum over a slice of cells at the times origin + offsets, one row for each path.
CellSum = Callable[[slice, float, Floats], Floats]

BLOCK_STEPS = 32
_CELLS_AT_ONCE = 512
_POINTS = chebyshev.chebpts1(22)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, len(_POINTS) - 1))
_SERIES_RADIUS = 1 / 16
_SERIES_TERMS = 13


def power_over_factorial(x: Floats, order: float) -> Floats:
    """x^order / Γ(1 + order), for orders at which either part would overflow."""
    if order < 1:
        return x**order / math.gamma(1 + order)
    return (x * math.exp(-math.lgamma(1 + order) / order)) ** order


def integral_at(times: Floats, values: Floats, order: float, points: Floats) -> Floats:
    """The integral of the piecewise-linear paths at increasing points within their times."""
    total, cell_sum = np.zeros((len(values), len(points))), partial(_cell_sum, times, values, order, False)
    for run, near in _runs(times, points, order, total, cell_sum):
        cells = slice(near, int(np.searchsorted(times, points[run.stop - 1], side="right")) - 1)
        total[:, run] += _in_pieces(cell_sum, cells, 0.0, points[run])
    cell = np.minimum(np.searchsorted(times, points, side="right"), len(times)) - 1
    after = np.minimum(cell + 1, len(times) - 1)
    into = points - times[cell]
    share = np.divide(into, times[after] - times[cell], out=np.zeros_like(into), where=into > 0) / (1 + order)
    return total + power_over_factorial(into, order) * (
        (1 - share) * values[:, cell] + share * values[:, after]
    )


def blocks(times: Floats, values: Floats, order: float, stepwise: bool = False) -> Iterator[Block]:
    """As ``convolution.blocks``. With ``stepwise``, a node's value holds over the whole step before it."""
    history = np.zeros_like(values)
    cell_sum = partial(_cell_sum, times, values, order, stepwise)
    for run, near in _runs(times, times[1:], order, history[:, 1:], cell_sum):
        new = slice(run.start + 1, run.stop + 1)
        weights = _weights(times, order, stepwise, run, 0.0, times[new])
        known = _in_pieces(cell_sum, slice(near, run.start), 0.0, times[new])
        yield Block(new, history[:, new] + known + values[:, run.start, None] * weights[:, 0], weights[:, 1:])


def _runs(
    times: Floats, points: Floats, order: float, total: Floats, cell_sum: CellSum
) -> Iterator[tuple[slice, int]]:
    """Yield short runs of points in order, each with the first cell not yet added to its ``total``."""
    separation = max(1.0, order / 2)  # keeps the kernel within a factor e² over a run
    pending = [(0, len(points), 0)] if len(points) else []
    while pending:
        low, high, near = pending.pop()
        origin, width = points[low], points[high - 1] - points[low]
        far = int(np.searchsorted(times, origin - separation * width)) - 1
        if far > near and width > 0 and high - low > len(_POINTS):
            samples = _in_pieces(cell_sum, slice(near, far), origin, width * (_POINTS + 1) / 2)
            places = 2 * (points[low:high] - origin) / width - 1
            total[:, low:high] += chebyshev.chebval(places, _TO_COEFFICIENTS @ samples.T)
            near = far
        if high - low <= BLOCK_STEPS:
            yield slice(low, high), near
        else:
            middle = low + BLOCK_STEPS * math.ceil((high - low) / (2 * BLOCK_STEPS))
            pending += [(middle, high, near), (low, middle, near)]


def _in_pieces(cell_sum: CellSum, cells: slice, origin: float, offsets: Floats) -> Floats:
    total = np.zeros((1, len(offsets)))
    for first in range(cells.start, cells.stop, _CELLS_AT_ONCE):
        total = total + cell_sum(slice(first, min(first + _CELLS_AT_ONCE, cells.stop)), origin, offsets)
    return total


def _cell_sum(
    times: Floats, values: Floats, order: float, stepwise: bool, cells: slice, origin: float, offsets: Floats
) -> Floats:
    return (
        values[:, cells.start : cells.stop + 1] @ _weights(times, order, stepwise, cells, origin, offsets).T
    )


def _weights(
    times: Floats, order: float, stepwise: bool, cells: slice, origin: float, offsets: Floats
) -> Floats:
    """For each time (row), the weight of each node (column) through those of the cells that have ended."""
    edges = times[cells.start : cells.stop + 1]
    gaps = np.add.outer(offsets, origin - edges[1:])
    left, right = np.where(gaps >= 0, linear_weights(np.abs(gaps), np.diff(edges), order), 0.0)
    return node_weights(left, right, stepwise, axis=1)


def node_weights(left: Floats, right: Floats, stepwise: bool, axis: int) -> Floats:
    """From the weights of each cell's two ends, with the cells along ``axis``."""
    before = (slice(None),) * axis
    weights = np.concatenate([np.zeros_like(right[*before, :1]), right], axis)
    weights[*before, slice(1, None) if stepwise else slice(-1)] += left
    return weights


@np.errstate(all="ignore")
def linear_weights(gaps: Floats, widths: Floats, order: float) -> tuple[Floats, Floats]:
    """The weights of a cell's left and right value, at a time that is ``gaps`` after its end."""
    distances = gaps + widths
    power, ratio = power_over_factorial(distances, order), widths / distances
    share = -np.expm1(-order * np.log1p(widths / gaps))  # 1 - (1 - ratio)^order
    # right = order r ∫ (1 - r y)^(order-1) y dy over [0, 1]; the closed forms cancel for small r.
    reach = ratio * max(1.0, order)
    binomials = np.cumprod([1.0, *((j - order) / (j * max(1.0, order)) for j in range(1, _SERIES_TERMS))])
    series = np.zeros_like(ratio)
    for j in reversed(range(_SERIES_TERMS)):
        series *= reach
        series += binomials[j] / (j + 2)
    closed = (order - share * (1 - ratio) / ratio) / (1 + order)
    left = np.where(reach < _SERIES_RADIUS, share - order * ratio * series, closed)
    return power * left, power * (share - left)
