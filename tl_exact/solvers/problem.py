"""An equation with its driver and grid, and the refusal of a grid that is too coarse for it."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_UP

import numpy as np

from tl_exact.errors import InputError, NoValueError, TLExactWarning
from tl_exact.floats.grid import Floats, Grid
from tl_exact.floats.inputs import first_where
from tl_exact.limits import MAX_SOLVER_LEVEL
from tl_exact.solvers.drivers import Driver
from tl_exact.solvers.linear import Linear, two_figures
from tl_exact.solvers.nonlinear.equation import Fractional
from tl_exact.solvers.volterra import Volterra

_LEVELS_TRIED_FOR_OVERFLOW = 8
_MOST_VALUES_TRIED = 2**22


@dataclass(frozen=True, eq=False)
class Posed:
    equation: Volterra | Linear | Fractional
    driver: Driver
    grid: Grid
    batch: int | None  # the number of paths or components, if the answer has a row for each

    @property
    def is_system(self) -> bool:
        return isinstance(self.equation, Fractional) and self.equation.is_system


@dataclass(frozen=True, eq=False)
class Problem(Posed):
    """One of the two linear equations, whose steps can be judged before they are taken."""

    equation: Volterra | Linear

    def check_step(self, *, in_floats: bool) -> None:
        """Refuse a singular step, and warn of a stiff one."""
        if reason := self.equation.singularity(self.grid, self.driver):
            raise InputError(f"{reason}. {self._advice(in_floats)}")
        if self.equation.oscillates(self.grid):
            calm = next((grid for grid in self._finer_grids() if not self.equation.oscillates(grid)), None)
            advice = f"use level {calm.level} or more" if calm else "no level is fine enough"
            warnings.warn(
                f"the equation is stiff and the step {self.grid.widest_step:.6g} is too long for it, so the "
                f"computed solution oscillates from step to step; {advice}",
                TLExactWarning,
                stacklevel=4,
            )

    def nodes(self) -> Floats:
        """X_p at the nodes by the fast method, one path a row."""
        x = self.equation.nodes(self.grid, self.driver.on(self.grid))
        if not np.isfinite(x).all():
            node, path = first_where(~np.isfinite(x).T)
            which = "the solution" if self.batch is None else f"the solution of path {path}"
            advice = self._advice(in_floats=True)
            raise NoValueError(f"{which} overflows float64 by t = {self.grid.times[node]:.6g}. {advice}")
        return x

    def _finer_grids(self) -> Iterator[Grid]:
        for level in range(MAX_SOLVER_LEVEL + 1):
            grid = self.grid.at_level(level)
            if grid.steps > self.grid.steps:
                yield grid

    def _advice(self, in_floats: bool) -> str:
        """Name a level that works, having tried it."""
        most = min(
            self.equation.most_steps(self.grid.at_level(0)), self.equation.most_steps_searched(self.grid)
        )
        finer = [g for g in self._finer_grids() if g.steps <= most and not self.equation.oscillates(g)]
        regular = next((grid for grid in finer if not self.equation.singularity(grid, self.driver)), None)
        if regular is None and self.equation.singularity(self.grid, self.driver):
            top = most.bit_length() - 2
            return f"No finer level up to {top} is enough; {self._milder_problem(in_floats)}"
        candidates = finer[finer.index(regular) :] if regular else []
        for grid in candidates[:_LEVELS_TRIED_FOR_OVERFLOW]:
            if grid is not regular and grid.steps * (self.batch or 1) > _MOST_VALUES_TRIED:
                break
            if self.equation.singularity(grid, self.driver):
                continue
            if not in_floats or np.isfinite(self.equation.nodes(grid, self.driver.on(grid))).all():
                return f"Use level {grid.level} ({grid.steps:,} even steps)"
        past = regular and self.equation.singularity(self.grid, self.driver)
        escape = f"At level {regular.level} the step is short enough, but the" if regular and past else "The"
        return (
            f"{escape} solution is too large for float64 at the finer levels tried too: "
            f"ask for digits, which have no such limit, or {self._milder_problem(in_floats)}"
        )

    def _milder_problem(self, in_floats: bool) -> str:
        """What to change where no level helps: the driver's weight if that is the cause, or the interval."""
        if isinstance(self.equation, Linear):
            g = self.driver.on(self.grid)
            if gamma := self.equation.workable_gamma(self.grid, g, in_floats):
                return (
                    f"weaken gamma times the driver, whose increments reach {np.abs(np.diff(g)).max():.3g}: "
                    f"these steps can take a gamma of {gamma:g} or nearer 0, or this gamma with the driver "
                    f"divided by {two_figures(self.equation.gamma / gamma, ROUND_UP):g} or more"
                )
        return "solve on a shorter interval"
