"""Solves with ``digits``: the precision rises until the ball of every value is narrow enough."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tl_exact.errors import InputError, LimitError
from tl_exact.expansion.arithmetic import objects
from tl_exact.expansion.expansion import Expansion
from tl_exact.expansion.in_exact import exact_numbers
from tl_exact.floats.transform import Array, second_differences
from tl_exact.limits import (
    MAX_PRECISE_MATRIX_LEVEL,
    MAX_PRECISE_STEPS,
    MAX_PRECISE_TOTAL_DIGITS,
    MAX_PRECISE_UNEVEN_STEPS,
)
from tl_exact.precise.digits import warn_of_floats
from tl_exact.precise.precision import bits_for, checked_digits, midpoint_mpf, working_precision
from tl_exact.precise.refinement import SPARE_BITS, Attempt, refined, shortfall
from tl_exact.solvers.drivers import SampledDriver, is_samples
from tl_exact.solvers.exact_drivers import (
    ExactDriver,
    ExactSamples,
    Numbers,
    ball,
    even_times,
    exact_function,
)
from tl_exact.solvers.exact_problem import Equation, ExactProblem
from tl_exact.solvers.in_balls import BallLinear, BallVolterra, Path
from tl_exact.solvers.problem import Problem
from tl_exact.solvers.solver_arguments import Request, matrix_level
from tl_exact.solvers.volterra import Volterra

_GUARD_BITS = 96
_MOST_EXTRA_BITS = 2**13
_MOST_BITS_IN_ALL = 2**26


@dataclass(frozen=True, eq=False)
class PrecisePaths:
    problem: ExactProblem
    method: str
    digits: int
    times: Array
    values: Array

    def at(self, points: Any) -> Array:
        _warn_of_floats([points], stacklevel=4)
        numbers = exact_numbers(points, "points")
        _check_size(len(numbers) * len(self.values), self.digits)
        rows = _narrowed(lambda: self.problem.at(numbers), self.digits)
        return _rounded(rows, self.digits).reshape(len(rows), *np.shape(points))

    def expansions(self, H: Any, level: int) -> list[Expansion]:
        count = 2 ** (level + 1) + 1
        _check_size(count * len(self.values), self.digits)

        def values_then_differences() -> list[Path]:
            if self.method == "matrix" and len(self.times) < count and level <= MAX_PRECISE_MATRIX_LEVEL:
                rows = self.problem.by_matrix(level)
            else:
                rows = self.problem.at(self.problem.level_times(level))
            return [[*row, *second_differences(objects(row))] for row in rows]

        # The unrounded midpoints carry the extra digits that the differences cancel.
        rows = _narrowed(values_then_differences, self.digits)
        samples = ([*map(midpoint_mpf, row[:count])] for row in rows)
        return [Expansion.from_samples(row, H, digits=self.digits) for row in samples]


def check_request(problem: Problem, request: Request) -> None:
    """Refuse at once what is too large."""
    grid = problem.grid
    _check_size((grid.steps + 1) * (problem.batch or 1), checked_digits(request.digits))
    if request.method == "matrix":
        matrix_level(grid, MAX_PRECISE_MATRIX_LEVEL)
    if grid.steps > MAX_PRECISE_STEPS:
        raise LimitError(f"with digits, there can be at most {MAX_PRECISE_STEPS:,} steps; got {grid.steps:,}")


def solve_to_digits(problem: Problem, request: Request) -> PrecisePaths:
    digits, exactly = checked_digits(request.digits), _exact_problem(problem, request)
    formula = None if is_samples(request.g) else request.g
    _warn_of_floats([*request.parameters, request.x0, request.interval, formula], stacklevel=5)
    if not exactly.is_even:
        rounded = " (as exact numbers, rounded times such as 0.1, 0.2, 0.3 are uneven)"
        hint = rounded if problem.grid.is_even else ""
        if request.method == "matrix":
            raise InputError(f"the matrix method needs even steps{hint}")
        if exactly.equation is BallVolterra and problem.grid.steps > MAX_PRECISE_UNEVEN_STEPS:
            raise LimitError(
                f"with digits, uneven times can have at most {MAX_PRECISE_UNEVEN_STEPS} steps; "
                f"got {problem.grid.steps:,}{hint}"
            )
    values = _rounded(_narrowed(lambda: exactly.all_nodes(request.method), digits), digits)
    times = _rounded(_narrowed(lambda: [[*map(ball, exactly.times)]], digits), digits)[0]
    return PrecisePaths(exactly, request.method, digits, times, values)


def _exact_problem(problem: Problem, request: Request) -> ExactProblem:
    sampled = problem.driver if isinstance(problem.driver, SampledDriver) else None
    own_grid = sampled.grid if sampled else problem.grid
    own_times: Numbers
    if request.times is not None:
        own_times = exact_numbers(request.times, "times")
    else:
        start, end = exact_numbers((0, 1) if request.interval is None else request.interval, "interval")
        own_times = even_times(start, end, own_grid.steps)
    resampled = own_grid is not problem.grid
    times = even_times(own_times[0], own_times[-1], problem.grid.steps) if resampled else own_times
    drivers: Sequence[ExactDriver]
    if sampled:
        rows = np.asarray(request.g, dtype=object).reshape(sampled.values.shape)
        drivers = [ExactSamples(own_times, exact_numbers(row, "g")) for row in rows]
    else:
        drivers = [exact_function(request.g)]
    starts, count = exact_numbers(request.x0, "x0"), problem.batch or 1
    paths = [(starts[path % len(starts)], drivers[path % len(drivers)]) for path in range(count)]
    equation: Equation = BallVolterra if isinstance(problem.equation, Volterra) else BallLinear
    first, second = exact_numbers(request.parameters, "a parameter")
    return ExactProblem(equation, (first, second), times, paths)


def _narrowed(compute: Callable[[], list[Path]], digits: int) -> list[Path]:
    rows: list[Path] = []

    def flattened() -> Path:
        rows[:] = compute()
        return [x for row in rows for x in row]

    def give_up(attempt: Attempt) -> bool:
        extra = attempt.bits - bits_for(digits)
        return extra > _MOST_EXTRA_BITS or extra * len(attempt.values) > _MOST_BITS_IN_ALL

    if (last := refined(flattened, digits, _GUARD_BITS, give_up)).wide:
        raise shortfall(last, digits)
    return rows


def _rounded(rows: list[Path], digits: int) -> Array:
    with working_precision(bits_for(digits) + 4 * SPARE_BITS):
        return objects(midpoint_mpf(+x) for row in rows for x in row).reshape(len(rows), -1)


def _check_size(values: int, digits: int) -> None:
    if values * digits > MAX_PRECISE_TOTAL_DIGITS:
        raise LimitError(
            f"values times digits must be at most {MAX_PRECISE_TOTAL_DIGITS:,}; "
            f"got {values:,} times {digits:,}"
        )


def _warn_of_floats(given: list[Any], stacklevel: int) -> None:
    warn_of_floats(
        *(item for part in given for item in np.asarray(part, dtype=object).flat), stacklevel=stacklevel + 1
    )
