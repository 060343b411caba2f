"""X = x0 + β ∫X ds + γ ∫X dg in float64.

At the nodes, the paper's truncated equation is X_(r+1) = X_r (1 + z_r/2)/(1 - z_r/2), z_r = β Δt + γ Δg.
"""

import math
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, Context
from typing import Any

import numpy as np

from tl_exact.floats.grid import Floats, Grid
from tl_exact.floats.inputs import MAX_STEPS, first_where
from tl_exact.solvers.drivers import Driver

_SINGULAR = 2 * (1 - 1e-13)  # closer to 2 than this, float64 cannot tell which side a step is on
_SEARCHED_STEPS = 2**19  # each level tried costs a sampling of the driver
_LARGEST_EXPONENT = 700  # of e, in float64
_GAMMAS_TRIED = 4


def two_figures(number: float, rounding: str) -> float:
    return float(Context(prec=2, rounding=rounding).create_decimal_from_float(number))


def within_cell(left: Any, right: Any, z: Any, part: Any) -> Any:
    """X_p a given part of the way through a cell, where the integral is ∫ S_pX_p d(S_p g)."""
    return left + z * part * (left + part * (right - left) / 2)


@dataclass(frozen=True, eq=False)
class Linear:
    beta: float
    gamma: float
    x0: Floats  # a column: one value, or one for each path

    def most_steps(self, grid: Grid) -> int:
        return MAX_STEPS

    def most_steps_searched(self, grid: Grid) -> int:
        return max(_SEARCHED_STEPS, 4 * grid.steps)

    def singularity(self, grid: Grid, driver: Driver) -> str | None:
        """Why this grid is too coarse for the truncated equation, if it is."""
        z = self._rises(grid, driver.on(grid))
        past = ~(np.abs(z) < _SINGULAR)
        if not past.any():
            return None
        path, step = first_where(past)
        return (
            f"the step from t = {grid.times[step]:.6g}{f' of path {path}' if len(z) > 1 else ''} is at or "
            "past the singular point: z = beta Δt + gamma Δg must lie between -2 and 2; "
            f"got {z[path, step]:.6g}"
        )

    @np.errstate(all="ignore")
    def workable_gamma(self, grid: Grid, g: Floats, in_floats: bool) -> float | None:
        """A gamma nearer 0 that these steps can take, having tried it; None if beta alone is too much."""
        sign, drift = math.copysign(1, self.gamma), self.beta * grid.widths
        if np.max(np.abs(drift)) >= _SINGULAR:
            return None
        rises = sign * np.diff(g)
        size = float(np.min((_SINGULAR - np.sign(rises) * drift) / np.abs(rises)))
        if in_floats:
            room = _LARGEST_EXPONENT - np.log(np.abs(self.x0).max()) - self.beta * (grid.times - grid.start)
            growth = sign * (g - g[:, :1])
            size = min(size, float(np.min(room / np.where(growth > 0, growth, 0.0))))
        size = min(size, abs(self.gamma))
        for _ in range(_GAMMAS_TRIED):
            if not size > 0:
                break
            weaker = replace(self, gamma=sign * two_figures(size, ROUND_DOWN))
            regular = (np.abs(weaker._rises(grid, g)) < _SINGULAR).all()
            if regular and (not in_floats or np.isfinite(weaker.nodes(grid, g)).all()):
                return weaker.gamma
            size /= 2
        return None

    def oscillates(self, grid: Grid) -> bool:
        return False  # every factor is positive once |z| < 2

    @np.errstate(all="ignore")
    def nodes(self, grid: Grid, g: Floats) -> Floats:
        # The logarithm of the product is the true exponent plus small excesses, so rounding cannot pile up.
        exponent = self.beta * (grid.times - grid.start) + self.gamma * (g - g[:, :1]) + self._excess(grid, g)
        root = np.exp(exponent / 2)
        return np.where(self.x0 == 0, 0.0, self.x0 * root * root)

    def between(self, grid: Grid, driver: Driver, x: Floats, points: Floats) -> Floats:
        cell, part = grid.locate(points)
        z = self._rises(grid, driver.on(grid))[:, cell]
        return np.where(part == 1, x[:, cell + 1], within_cell(x[:, cell], x[:, cell + 1], z, part))

    @np.errstate(all="ignore")
    def error(self, grid: Grid, driver: Driver, x: Floats) -> Floats:
        """The true solution is x0 exp(β t + γ g), so the error at the nodes is known."""
        errors = np.abs(x * np.expm1(-self._excess(grid, driver.on(grid))))
        return np.maximum(errors, np.finfo(float).eps * np.abs(x)).max(axis=1)

    def order(self, holder: float | None) -> float:
        return 2.0 if holder is None else max(3 * holder - 1, 0.0)

    @np.errstate(all="ignore")
    def _rises(self, grid: Grid, g: Floats) -> Floats:
        return self.beta * grid.widths + self.gamma * np.diff(g)

    def _excess(self, grid: Grid, g: Floats) -> Floats:
        """log(X_p/X) at the nodes."""
        z = self._rises(grid, g)
        excess = np.zeros(g.shape)
        np.cumsum(2 * np.arctanh(z / 2) - z, axis=1, out=excess[:, 1:])
        return excess
