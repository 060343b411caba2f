"""The largest error of a solution over its whole interval, found by a search in float64."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tl_exact.floats.grid import Floats
from tl_exact.solvers.solution import Solution

POINTS_IN_A_STEP = 8
_PEAKS = 8
_ZOOMS = 10
_ZOOM_POINTS = 9


class Supremum(NamedTuple):
    value: float
    at: float


def supremum_error(solution: Solution, truth: Callable[[Floats], Floats]) -> Supremum:
    """sup |X - X_p|: every step is sampled, and the search closes in on the highest peaks.

    The value is attained, so it is a lower bound; that no peak was missed is not proven.
    """

    def error(points: Floats) -> Floats:
        return np.asarray(np.abs(solution(points) - truth(points)))

    points = np.linspace(solution.t[0], solution.t[-1], POINTS_IN_A_STEP * (len(solution.t) - 1) + 1)
    errors = error(points)
    padded = np.pad(errors, 1)
    peaks = np.flatnonzero((errors >= padded[:-2]) & (errors >= padded[2:]))
    centres, reach = points[peaks[np.argsort(errors[peaks])[-_PEAKS:]]], points[1] - points[0]
    for _ in range(_ZOOMS):
        near = np.clip(centres[:, None] + reach * np.linspace(-1, 1, _ZOOM_POINTS), points[0], points[-1])
        centres = near[np.arange(len(near)), error(near).argmax(axis=1)]
        reach *= 2 / (_ZOOM_POINTS - 1)
    heights = error(centres)
    return Supremum(float(heights.max()), float(centres[heights.argmax()]))
