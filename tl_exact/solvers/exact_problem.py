"""A truncated equation with exact inputs, and balls that hold its solution, at Arb's current precision.

>>> from tl_exact.precise.precision import working_precision
>>> with working_precision(100):
...     print(volterra_problem("t", "1/2", -1, 1, level=1).nodes("matrix")[-1].str(20))
[0.97952912938275640251 +/- 2.50e-21]
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, arb_mat, fmpq

from tl_exact.expansion.arithmetic import objects
from tl_exact.floats.transform import Array
from tl_exact.parsing.entry import exact
from tl_exact.precise.evaluator import ball_at
from tl_exact.precise.values import fraction
from tl_exact.solvers.entries import LINEAR, VOLTERRA
from tl_exact.solvers.exact_drivers import ExactDriver, Numbers, ball, cell_of, even_times, exact_function
from tl_exact.solvers.in_balls import BallLinear, BallVolterra, Path, Place
from tl_exact.solvers.matrix import Indices, System

Equation = type[BallVolterra] | type[BallLinear]


@dataclass(frozen=True)
class BallNumbers:
    parameters: dict[str, sp.Expr]

    def values(self, expression: sp.Expr, indices: Indices) -> Array:
        known = {name: fraction(x) if x.is_Rational else ball(x) for name, x in self.parameters.items()}
        places = (
            zip(*(map(fmpq, array.tolist()) for array in indices.values()), strict=True) if indices else [()]
        )
        return objects(
            ball_at(expression, known | dict(zip(indices, place, strict=True))) for place in places
        )

    def solve(self, a: Array, b: Array) -> Array:
        system = arb_mat((np.eye(len(a), dtype=int).astype(object) - a).tolist())
        return objects(system.solve(arb_mat(b.tolist()), nonstop=True).entries()).reshape(b.shape)


@dataclass(frozen=True)
class ExactProblem:
    equation: Equation
    parameters: tuple[sp.Expr, sp.Expr]  # alpha and theta, or beta and gamma
    times: Numbers
    paths: Sequence[tuple[sp.Expr, ExactDriver]]  # each x0 with its driver

    @cached_property
    def is_even(self) -> bool:
        step = self.times[1] - self.times[0]
        return all(later - earlier == step for earlier, later in pairwise(self.times))

    def nodes(self, method: str = "fast") -> Path:
        """X_p at the nodes, for the first path."""
        return self.all_nodes(method)[0]

    def all_nodes(self, method: str) -> list[Path]:
        if method == "matrix":
            return self.by_matrix(self._level)
        x0, g = self._sampled(self.times)
        return self._in_balls().nodes([*map(ball, self.times)], self.is_even, x0, g)

    def at(self, points: Numbers) -> list[Path]:
        """X_p at any points of the interval, one path a row."""
        cells = [cell_of(self.times, point) for point in points]
        equation, times, x = self._in_balls(), [*map(ball, self.times)], self.all_nodes("fast")
        (x0, g), (_, there) = self._sampled(self.times), self._sampled(points)
        columns = [
            [row[cell] for row in x]
            if point == self.times[cell]
            else equation.between(times, Place(cell, ball(point - self.times[cell])), x0, g, g_there, x)
            for point, cell, g_there in zip(points, cells, zip(*there, strict=True), strict=True)
        ]
        return [[column[path] for column in columns] for path in range(len(x))]

    def system(self, H: Any = sp.S.Half) -> System:
        """The paper's system for this equation moved to [0, 1]; the nodes must be those of a level."""
        (first, second), length = self.parameters, self.times[-1] - self.times[0]
        if self.equation is BallVolterra:
            entries, parameters = VOLTERRA, {"alpha": first, "theta": second * length**first}
        else:
            entries, parameters = LINEAR, {"beta": first * length, "gamma": second}
        return System(entries, BallNumbers({"H": exact(H, "H"), **parameters}), self._level)

    def by_matrix(self, level: int, H: Any = sp.S.Half) -> list[Path]:
        """X_p at the nodes of a level, which above the problem's own come from the tail coefficients."""
        system = self.system(H)
        x0, g = self._sampled(self.level_times(level))
        data = [system.data(start, objects(row)) for start, row in zip(x0, g, strict=True)]
        paths = [list(x) for x in map(system.nodes, data, system.solve(data))]
        if self.equation is BallVolterra:
            for path, forcing in zip(paths, g, strict=True):
                # The solution is 0 until the forcing starts, which a dense solve cannot show.
                quiet = len(list(takewhile(arb.is_zero, forcing)))
                quiet -= (quiet - 1) % 2 ** (level - self._level) if quiet else 0
                path[:quiet] = forcing[:quiet]
        return list(paths)

    def level_times(self, level: int) -> Numbers:
        if self.is_even and len(self.times) == 2 ** (level + 1) + 1:
            return self.times
        return even_times(self.times[0], self.times[-1], 2 ** (level + 1))

    @property
    def _level(self) -> int:
        return (len(self.times) - 1).bit_length() - 2

    def _in_balls(self) -> BallVolterra | BallLinear:
        return self.equation(*map(ball, self.parameters))

    def _sampled(self, points: Numbers) -> tuple[Path, list[Path]]:
        """Each x0 and g. The Volterra equation needs only their sum, whose zeros algebra can find."""
        if self.equation is BallVolterra:
            return [arb(0)] * len(self.paths), [g.balls(points, x0) for x0, g in self.paths]
        return [ball(x0) for x0, _ in self.paths], [g.balls(points, sp.S.Zero) for _, g in self.paths]


def volterra_problem(g: Any, alpha: Any, theta: Any, x0: Any, level: int) -> ExactProblem:
    """The paper's setting: one path on [0, 1]. Nothing is refused; a singular system gives infinite balls."""
    return _on_unit_interval(BallVolterra, g, (exact(alpha, "alpha"), exact(theta, "theta")), x0, level)


def linear_problem(g: Any, beta: Any, gamma: Any, x0: Any, level: int) -> ExactProblem:
    """As ``volterra_problem``."""
    return _on_unit_interval(BallLinear, g, (exact(beta, "beta"), exact(gamma, "gamma")), x0, level)


def _on_unit_interval(
    equation: Equation, g: Any, parameters: tuple[sp.Expr, sp.Expr], x0: Any, level: int
) -> ExactProblem:
    times = even_times(sp.S.Zero, sp.S.One, 2 ** (level + 1))
    return ExactProblem(equation, parameters, times, [(exact(x0, "x0"), exact_function(g))])
