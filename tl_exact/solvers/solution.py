"""What the solvers return."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from tl_exact.errors import InputError
from tl_exact.floats import inputs
from tl_exact.floats.grid import Floats
from tl_exact.solvers.problem import Posed
from tl_exact.solvers.solver_arguments import checked_level
from tl_exact.solvers.summary import summary_of

if TYPE_CHECKING:
    from tl_exact.expansion.expansion import Expansion


class Paths(Protocol):
    """X_p in one arithmetic. Values come one path a row."""

    @property
    def digits(self) -> int | None: ...

    @property
    def times(self) -> NDArray[Any]: ...

    @property
    def values(self) -> NDArray[Any]: ...

    def at(self, points: Any) -> NDArray[Any]:
        """The values at points of any shape, which follows the axis of the paths."""

    def expansions(self, H: Any, level: int) -> list["Expansion"]: ...


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The solution X_p of a truncated equation, as the solvers return it.

    >>> import tl_exact as tl
    >>> s = tl.solve_volterra(0, alpha=1, theta=-1, x0=1, level=1)
    >>> s.t.tolist(), s.x.round(4).tolist()
    ([0.0, 0.25, 0.5, 0.75, 1.0], [1.0, 0.7778, 0.6049, 0.4705, 0.366])
    >>> round(s(0.1), 6), round(s.error_estimate, 5), s.order()
    (0.904444, 0.00193, 2.0)
    """

    _problem: Posed
    _paths: Paths

    def __post_init__(self) -> None:
        self._paths.times.flags.writeable = self._paths.values.flags.writeable = False

    @property
    def t(self) -> NDArray[Any]:
        """The nodes, read-only."""
        return self._paths.times

    @property
    def x(self) -> NDArray[Any]:
        """X_p at the nodes, read-only; a row for each path of a batch, or each component of a system."""
        return self._unbatched(self._paths.values)

    @property
    def level(self) -> int | None:
        """The paper's p if there are 2^(p+1) even steps, and otherwise None."""
        return self._problem.grid.level

    @property
    def digits(self) -> int | None:
        """The correct significant digits of X_p's values, or None in float64."""
        return self._paths.digits

    def __call__(self, points: Any) -> Any:
        """X_p itself, not its interpolant, at a point of the interval or an array of them."""
        return self._unbatched(self._paths.at(points))

    @cached_property
    def error_estimate(self) -> Any:
        """An estimate, not a bound, of the largest |X_p - X| at the nodes; for a batch, one for each path.

        For a system it is the largest over the components. It is computed in float64 on first use, and is
        infinite where that is not possible.
        """
        problem = self._problem
        errors = problem.equation.error(problem.grid, problem.driver, self._paths.values.astype(float))
        errors = np.where(np.isnan(errors), np.inf, errors)
        return float(errors.max()) if problem.is_system else self._unbatched(errors)

    def order(self, H: Any = None) -> float:
        """The order r for which the largest error at N even nodes is O(N^-r).

        It is for a smooth driver, or with ``H`` for the worst driver that is H-Hölder.
        """
        return self._problem.equation.order(None if H is None else inputs.positive_order(H, "H", 1))

    def expansion(self, H: Any, level: int | None = None) -> Any:
        """X_p's Takagi-Landsberg expansion, its interval mapped to [0, 1]; for a batch, a list of them.

        It ends at the solution's own level; a higher ``level`` adds the tail coefficients.
        """
        if level is None and self.level is None:
            raise InputError("these nodes are not 2^(p+1) even steps, so the expansion needs a level")
        return self._unbatched(
            self._paths.expansions(H, checked_level(self.level if level is None else level))
        )

    def __repr__(self) -> str:
        problem = self._problem
        rows = "components" if problem.is_system else "paths"
        paths = "" if problem.batch is None else f"{problem.batch} {rows}, "
        numbers = f"{self.digits} digits" if self.digits else "float"
        nodes = f"{problem.grid.steps + 1} nodes on [{problem.grid.start:g}, {problem.grid.end:g}]"
        return f"<Solution: {type(problem.equation).__name__} equation, {paths}{nodes}, {numbers}>"

    def __str__(self) -> str:
        return str(summary_of(self, self._problem.equation))

    def _repr_html_(self) -> str:
        return summary_of(self, self._problem.equation).html()

    def _unbatched(self, rows: Any) -> Any:
        if self._problem.batch is not None:
            return rows
        return rows[0].item() if isinstance(rows[0], np.generic) else rows[0]


@dataclass(frozen=True, eq=False)
class FloatPaths:
    problem: Posed
    values: Floats
    digits = None

    @property
    def times(self) -> Floats:
        return self.problem.grid.times

    def at(self, points: Any) -> Floats:
        grid, array = self.problem.grid, inputs.finite_array(points, "points")
        outside = (array < grid.start) | (array > grid.end)
        if outside.any():
            raise InputError(f"points must lie in [{grid.start}, {grid.end}]; got {array[outside][0]}")
        if not array.size:
            return np.empty((len(self.values), *array.shape))
        with np.errstate(all="ignore"):
            values = self.problem.equation.between(grid, self.problem.driver, self.values, array.ravel())
        return inputs.without_overflow(values, "the solution").reshape(len(values), *array.shape)

    def expansions(self, H: Any, level: int) -> list["Expansion"]:
        from tl_exact.expansion.expansion import Expansion

        return [Expansion.from_samples(row, H) for row in self.on_level(level)]

    def on_level(self, level: int) -> Floats:
        grid = self.problem.grid
        if grid.level is not None and level <= grid.level:
            return self.values[:, :: 2 ** (grid.level - level)]
        return self.at(grid.at_level(level).times)
