"""The paper's method in float64."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from tl_exact.errors import PrecisionError
from tl_exact.floats.compiler import Compiled
from tl_exact.floats.grid import Floats
from tl_exact.limits import MAX_MATRIX_LEVEL, MAX_PRECISE_MATRIX_LEVEL
from tl_exact.solvers.entries import LINEAR, VOLTERRA
from tl_exact.solvers.matrix import Data, Indices, System
from tl_exact.solvers.problem import Problem
from tl_exact.solvers.solution import FloatPaths
from tl_exact.solvers.solver_arguments import matrix_level
from tl_exact.solvers.volterra import Volterra

_TOLERANCE = 1e-8


@dataclass(frozen=True)
class FloatNumbers:
    parameters: dict[str, float]

    def values(self, expression: sp.Expr, indices: Indices) -> Floats:
        names = {symbol.name for symbol in expression.free_symbols}
        given = {name: value for name, value in {**self.parameters, **indices}.items() if name in names}
        count = max(map(len, indices.values()), default=1)
        return Compiled(expression, relative=False)(np.zeros(count), **given)

    def solve(self, a: Floats, b: Floats) -> Floats:
        try:
            return np.asarray(np.linalg.solve(np.eye(len(a)) - a, b), dtype=float)
        except np.linalg.LinAlgError:
            return np.full_like(b, np.nan)


@dataclass(frozen=True, eq=False)
class MatrixPaths(FloatPaths):
    problem: Problem
    solutions: list[Floats]

    def on_level(self, level: int) -> Floats:
        """Above the solution's level, through the tail rows of the system."""
        grid = self.problem.grid.at_level(level)
        if grid.steps <= self.problem.grid.steps or level > MAX_MATRIX_LEVEL:
            return super().on_level(level)
        system = _system(self.problem)
        paths = _data(system, self.problem, self.problem.driver.on(grid))
        return np.array(list(map(system.nodes, paths, self.solutions)))


def solve_by_matrix(problem: Problem) -> MatrixPaths:
    system, g = _system(problem), problem.driver.on(problem.grid)
    recursion = problem.nodes()
    with np.errstate(all="ignore"):
        paths = _data(system, problem, g)
        solutions = system.solve(paths)
        x = np.array(list(map(system.nodes, paths, solutions)))
        # A dense solve errs in proportion to the largest value, or worse, so it can lose the early ones.
        scale = np.maximum.accumulate(np.abs(recursion), axis=1) + np.abs(g).max(axis=1, keepdims=True)
        if not (np.abs(x - recursion) <= _TOLERANCE * scale).all():
            raise PrecisionError(
                "the solution grows too fast for the matrix method in float64, which would get fewer than 8 "
                "digits right; use the fast method, or ask for digits at a level up to "
                f"{MAX_PRECISE_MATRIX_LEVEL}"
            )
    return MatrixPaths(problem, x, solutions)


def _system(problem: Problem) -> System:
    """The system of the same equation moved to [0, 1]. X_p does not depend on H."""
    equation, length = problem.equation, np.float64(problem.grid.length)
    level = matrix_level(problem.grid, MAX_MATRIX_LEVEL)
    if isinstance(equation, Volterra):
        parameters = {"alpha": equation.alpha, "theta": float(equation.theta * length**equation.alpha)}
        return System(VOLTERRA, FloatNumbers({"H": 0.5, **parameters}), level)
    parameters = {"beta": float(equation.beta * length), "gamma": equation.gamma}
    return System(LINEAR, FloatNumbers({"H": 0.5, **parameters}), level)


def _data(system: System, problem: Problem, g: Floats) -> list[Data]:
    starts, rows = np.broadcast_arrays(problem.equation.x0, g)
    return list(map(system.data, starts[:, 0], rows))
