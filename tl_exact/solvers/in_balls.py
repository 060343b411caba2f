"""The fast methods in ball arithmetic, at Arb's current precision. Values come one path a row."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, arb_series, ctx

from tl_exact.solvers.linear import within_cell

Path = Sequence[arb]


@dataclass(frozen=True)
class Place:
    """A point ``into`` after the node ``cell``, and before the next."""

    cell: int
    into: arb


@dataclass(frozen=True)
class BallVolterra:
    alpha: arb
    theta: arb

    def nodes(self, times: Path, even: bool, x0: Path, g: Sequence[Path]) -> list[Path]:
        forcing = [[start + value for value in row] for start, row in zip(x0, g, strict=True)]
        return self._by_division(times, forcing) if even else self._by_substitution(times, forcing)

    def between(
        self, times: Path, place: Place, x0: Path, g: Sequence[Path], g_there: Path, x: Sequence[Path]
    ) -> Path:
        weights = self._weights(times, place)
        return [start + value + _dot(weights, row) for start, value, row in zip(x0, g_there, x, strict=True)]

    def _weights(self, times: Path, place: Place) -> list[arb]:
        """The factors of the values at the nodes in θ I^α at the place."""
        ahead = [times[place.cell] - time + place.into for time in times[: place.cell]] + [place.into]
        scale = self.theta * (self.alpha + 2).rgamma()
        ramps = [scale * distance ** (self.alpha + 1) for distance in ahead] + [arb(0)]
        slopes = [
            (a - b) / (end - start)
            for (a, b), (start, end) in zip(pairwise(ramps), pairwise(times), strict=False)
        ]
        return [a - b for a, b in pairwise([(self.alpha + 1) * ramps[0] / ahead[0], *slopes, arb(0)])]

    def _by_substitution(self, times: Path, forcing: list[list[arb]]) -> list[Path]:
        paths = [row[:1] for row in forcing]
        for cell, (start, end) in enumerate(pairwise(times)):
            *known, own = self._weights(times, Place(cell, end - start))
            for path, row in zip(paths, forcing, strict=True):
                path.append((row[cell + 1] + _dot(known, path)) / (1 - own))
        return list(paths)

    def _by_division(self, times: Path, forcing: list[list[arb]]) -> list[Path]:
        """A triangular Toeplitz solve is a division of power series."""
        steps = len(times) - 1
        scale = self.theta * ((times[-1] - times[0]) / steps) ** self.alpha * (self.alpha + 2).rgamma()
        powers = [arb(0), *(scale * arb(lag) ** self.alpha for lag in range(1, steps + 1))]
        boxes = [lag * powers[lag] - (lag - 1) * powers[lag - 1] for lag in range(1, steps + 1)]
        with _series_length(steps):
            hats = arb_series([b - a for a, b in pairwise([arb(0), *boxes])])
            half_hats = arb_series(
                [(self.alpha + 1) * p - box for p, box in zip(powers[1:], boxes, strict=True)]
            )
            resolvent = 1 / (1 - hats)
            quotients = [resolvent * (arb_series(row[1:]) + half_hats * row[0]) for row in forcing]
        return [
            [row[0], *(series[k] for k in range(steps))]
            for row, series in zip(forcing, quotients, strict=True)
        ]


@dataclass(frozen=True)
class BallLinear:
    beta: arb
    gamma: arb

    def nodes(self, times: Path, even: bool, x0: Path, g: Sequence[Path]) -> list[Path]:
        paths = [[start] for start in x0]
        for path, row in zip(paths, g, strict=True):
            for cell in range(len(times) - 1):
                z = self._rise(times, row, cell)
                path.append(path[-1] * (2 + z) / (2 - z))
        return list(paths)

    def between(
        self, times: Path, place: Place, x0: Path, g: Sequence[Path], g_there: Path, x: Sequence[Path]
    ) -> Path:
        cell = place.cell
        part = place.into / (times[cell + 1] - times[cell])
        return [
            within_cell(path[cell], path[cell + 1], self._rise(times, row, cell), part)
            for path, row in zip(x, g, strict=True)
        ]

    def _rise(self, times: Path, g: Path, cell: int) -> arb:
        return self.beta * (times[cell + 1] - times[cell]) + self.gamma * (g[cell + 1] - g[cell])


def _dot(weights: Path, values: Path) -> arb:
    return sum((weight * value for weight, value in zip(weights, values, strict=False)), arb(0))


@contextmanager
def _series_length(length: int) -> Iterator[None]:
    saved, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = saved
