"""Times that are an even grid with some nodes left out, as trading days are.

The piecewise-linear path through them is also one on the whole grid, where the operators are far quicker.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tl_exact.floats.grid import Floats, Grid
from tl_exact.limits import MAX_SOLVER_LEVEL

_MOST_GROWTH = 8  # memory grows as much; a market that is open for 32 hours a week needs 5.3
_ROUNDING = 4 * np.finfo(float).eps
_NEGLIGIBLE_PART_OF_A_STEP = 1e-8


class Lattice(NamedTuple):
    grid: Grid
    nodes: NDArray[np.int64]  # where the given times are in it

    def filled(self, values: Floats) -> Floats:
        """The same paths, at every node of the even grid."""
        counts = np.diff(self.nodes)
        result = np.repeat(values, np.append(counts, 1), axis=1)
        left_out = np.ones(self.grid.steps + 1, bool)
        left_out[self.nodes] = False
        new, cell = np.flatnonzero(left_out), np.repeat(np.arange(len(counts)), counts - 1)
        before, after = (new - self.nodes[cell]) / counts[cell], (self.nodes[cell + 1] - new) / counts[cell]
        result[:, new] = values[:, cell] * after + values[:, cell + 1] * before
        return result

    def spread(self, increments: Floats) -> Floats:
        """The same paths' increments, over every step of the even grid."""
        counts = np.diff(self.nodes)
        return np.repeat(increments / counts, counts, axis=1)


def lattice_of(grid: Grid) -> Lattice | None:
    """The even grid of the shortest step, if it holds all the times up to their own rounding."""
    widths = np.diff(grid.times)
    if not grid.length / widths.min() <= min(_MOST_GROWTH * grid.steps, 2 ** (MAX_SOLVER_LEVEL + 1)):
        return None
    nodes = np.append(0, np.cumsum(np.rint(widths / widths.min()).astype(np.int64)))
    step = grid.length / nodes[-1]
    tolerance = min(_ROUNDING * max(abs(grid.start), abs(grid.end)), _NEGLIGIBLE_PART_OF_A_STEP * step)
    if np.abs(grid.times - grid.start - nodes * step).max() > tolerance:
        return None
    return Lattice(Grid(grid.start, grid.end, int(nodes[-1])), nodes)
