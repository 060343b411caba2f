"""The times at which a path is sampled."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_ROUNDING = 2 * np.finfo(float).eps
_NEGLIGIBLE_PART_OF_A_STEP = 1e-8


class Block(NamedTuple):
    """A run of nodes, at which a fractional integral is ``history + values[:, nodes] @ weights.T``."""

    nodes: slice
    history: Floats
    weights: Floats  # lower triangular


@dataclass(frozen=True, eq=False)
class Grid:
    """``steps`` steps from ``start`` to ``end``: even ones, unless ``given`` times say otherwise."""

    start: float
    end: float
    steps: int
    given: Floats | None = None

    @classmethod
    def through(cls, times: Floats) -> "Grid":
        return cls(float(times[0]), float(times[-1]), len(times) - 1, times)

    @cached_property
    def times(self) -> Floats:
        return np.linspace(self.start, self.end, self.steps + 1) if self.given is None else self.given

    @property
    def length(self) -> float:
        return self.end - self.start

    @cached_property
    def is_even(self) -> bool:
        """Whether the times differ from even ones by no more than their own rounding."""
        if self.given is None:
            return True
        rounding = _ROUNDING * max(abs(self.start), abs(self.end))
        tolerance = min(rounding, _NEGLIGIBLE_PART_OF_A_STEP * self.length / self.steps)
        return bool(np.abs(self.given - np.linspace(self.start, self.end, self.steps + 1)).max() <= tolerance)

    @property
    def widths(self) -> Floats | float:
        return self.length / self.steps if self.is_even else np.diff(self.times)

    @property
    def widest_step(self) -> float:
        return float(np.max(self.widths))

    @property
    def level(self) -> int | None:
        """The paper's p, if these are its 2^(p+1) even steps."""
        dyadic = self.is_even and self.steps >= 2 and self.steps.bit_count() == 1
        return self.steps.bit_length() - 2 if dyadic else None

    def locate(self, points: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The cell that holds each point, and the part of that cell before the point."""
        cell = np.minimum(np.searchsorted(self.times, points, side="right"), self.steps) - 1
        return cell, (points - self.times[cell]) / (self.times[cell + 1] - self.times[cell])

    def at_level(self, level: int) -> "Grid":
        return Grid(self.start, self.end, 2 ** (level + 1))

    def halved(self) -> "Grid":
        """The grid with a new node in the middle of every step."""
        if self.is_even:
            return Grid(self.start, self.end, 2 * self.steps)
        times = np.repeat(self.times, 2)[:-1]
        times[1::2] += np.diff(self.times) / 2
        return Grid.through(times)

    def thinned(self, stride: int) -> "Grid":
        """The grid of every ``stride``-th node."""
        times = self.times[::stride]
        return Grid(self.start, float(times[-1]), len(times) - 1, None if self.is_even else times)

    def mirrored(self) -> "Grid":
        return Grid(-self.end, -self.start, self.steps, None if self.is_even else -self.times[::-1])
