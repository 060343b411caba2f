"""Fractional integrals and Volterra solves at arbitrary times, in O(N) memory.

Nearby cells are summed directly. What distant cells add to a run of times is smooth there, so it is
computed at a few Chebyshev points and interpolated, which is exact to rounding.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import chebyshev

from tl_exact.floats.grid import Floats

# The sum over a slice of cells at the times origin + offsets, one row for each path.
CellSum = Callable[[slice, float, Floats], Floats]

_LEAF = 48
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

    def cell_sum(cells: slice, origin: float, offsets: Floats) -> Floats:
        return _linear_sum(times, values, order, cells, origin, offsets)

    total = _sum_at(times, points, order, len(values), cell_sum)
    cell = np.minimum(np.searchsorted(times, points, side="right"), len(times)) - 1
    after = np.minimum(cell + 1, len(times) - 1)
    into = points - times[cell]
    share = np.divide(into, times[after] - times[cell], out=np.zeros_like(into), where=into > 0) / (1 + order)
    return total + power_over_factorial(into, order) * (
        (1 - share) * values[:, cell] + share * values[:, after]
    )


def step_integral(times: Floats, heights: Floats, order: float) -> Floats:
    """The integral, at the times, of the paths that are constant on each cell."""

    def cell_sum(cells: slice, origin: float, offsets: Floats) -> Floats:
        power, _, share = _cell_geometry(times, order, cells, origin, offsets)
        return heights[:, cells] @ (power * share).T

    return _sum_at(times, times, order, len(heights), cell_sum)


def solve(times: Floats, forcing: Floats, order: float, gain: float) -> Floats:
    """The piecewise-linear paths u with u = forcing + gain I^order u at the times."""
    from scipy.linalg import solve_triangular

    paths, history = forcing.copy(), np.zeros_like(forcing)

    def cell_sum(cells: slice, origin: float, offsets: Floats) -> Floats:
        return _linear_sum(times, paths, order, cells, origin, offsets)

    for run, near in _runs(times, times[1:], order, history[:, 1:], cell_sum):
        known, new = run.start, slice(run.start + 1, run.stop + 1)
        origin, offsets = times[new.start], times[new] - times[new.start]
        history[:, new] += _in_pieces(cell_sum, slice(near, known), origin, offsets)
        left, right = _linear_weights(times, order, run, origin, offsets)
        right[:, :-1] += left[:, 1:]
        known_part = forcing[:, new] + gain * (history[:, new] + np.outer(paths[:, known], left[:, 0]))
        system = np.eye(len(offsets)) - gain * right
        paths[:, new] = solve_triangular(system, known_part.T, lower=True, check_finite=False).T
    return paths


def _sum_at(times: Floats, points: Floats, order: float, paths: int, cell_sum: CellSum) -> Floats:
    """At each point, the sum over the cells that have ended by then."""
    total = np.zeros((paths, len(points)))
    for run, near in _runs(times, points, order, total, cell_sum):
        cells = slice(near, int(np.searchsorted(times, points[run.stop - 1], side="right")) - 1)
        total[:, run] += _in_pieces(cell_sum, cells, points[run.start], points[run] - points[run.start])
    return total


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
        if high - low <= _LEAF:
            yield slice(low, high), near
        else:
            middle = (low + high) // 2
            pending += [(middle, high, near), (low, middle, near)]


def _in_pieces(cell_sum: CellSum, cells: slice, origin: float, offsets: Floats) -> Floats:
    total = np.zeros((1, len(offsets)))
    for first in range(cells.start, cells.stop, _CELLS_AT_ONCE):
        total = total + cell_sum(slice(first, min(first + _CELLS_AT_ONCE, cells.stop)), origin, offsets)
    return total


def _linear_sum(
    times: Floats, values: Floats, order: float, cells: slice, origin: float, offsets: Floats
) -> Floats:
    left, right = _linear_weights(times, order, cells, origin, offsets)
    return values[:, cells] @ left.T + values[:, cells.start + 1 : cells.stop + 1] @ right.T


def _cell_geometry(
    times: Floats, order: float, cells: slice, origin: float, offsets: Floats
) -> tuple[Floats, Floats, Floats]:
    """For each time (row) and cell (column) at distance d from the cell's left end to the time:

    d^order/Γ(1 + order), or 0 if the cell has not ended; r = width/d; and 1 - (1 - r)^order.
    """
    edges = times[cells.start : cells.stop + 1]
    widths = np.diff(edges)
    gaps = np.add.outer(offsets, origin - edges[1:])
    ended = gaps >= 0
    gaps = np.abs(gaps)
    distances = gaps + widths
    with np.errstate(divide="ignore"):
        share = -np.expm1(-order * np.log1p(widths / gaps))
    return np.where(ended, power_over_factorial(distances, order), 0.0), widths / distances, share


def _linear_weights(
    times: Floats, order: float, cells: slice, origin: float, offsets: Floats
) -> tuple[Floats, Floats]:
    """The weights of each cell's left and right value."""
    power, ratio, share = _cell_geometry(times, order, cells, origin, offsets)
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
