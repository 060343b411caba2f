"""The Takagi-Landsberg representation of a function on [0, 1], cut at a finite level."""

from __future__ import annotations

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from tl_exact.datafiles.indexed import timed
from tl_exact.errors import InputError
from tl_exact.expansion import storage
from tl_exact.expansion.arithmetic import (
    Arithmetic,
    Table,
    less_precise,
    natural_arithmetic,
)
from tl_exact.expansion.choice import choose_arithmetic
from tl_exact.expansion.expansion_arguments import (
    checked_exponent,
    checked_level,
    joined_levels,
    level_of,
    row,
)
from tl_exact.expansion.holder import holder_bound
from tl_exact.expansion.summary import summary_of
from tl_exact.floats.transform import Array, split_levels

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, eq=False, repr=False)
class Expansion:
    """f(0) (1 - t) + f(1) t + Σ_m 2^(m (1/2 - H)) Σ_k c_{m,k} e_{m,k}(t), over the levels m = 0 to `level`.

    This is the piecewise-linear function through `values` at the 2^(level + 1) + 1 even nodes of [0, 1].
    Make one with `from_samples`, `from_function`, `from_coefficients` or `load`. Their ``arithmetic`` is
    "exact" (SymPy numbers), "mpmath" (implied by ``digits``) or "float".

    >>> square = Expansion.from_function("t**2", H=1, level=1, arithmetic="exact")
    >>> square.ends, square.coefficients[1].tolist(), square("1/3")
    ((0, 1), [-1/4, -1/4], 1/8)
    """

    H: Fraction
    _arithmetic: Arithmetic
    _table: Table

    def __post_init__(self) -> None:
        if not isinstance(self._table, Table):
            raise InputError("make an Expansion with from_samples, from_function, from_coefficients or load")
        for array in self._table:
            array.flags.writeable = False

    @classmethod
    def from_samples(
        cls, values: Any, H: Any, *, arithmetic: str | None = None, digits: int | None = None
    ) -> Expansion:
        """From 2^n + 1 values at even nodes. The arithmetic defaults to the one they are written in.

        >>> Expansion.from_samples([0.0, 0.5, 0.5, 0.5, 0.0], H=1).coefficients
        (array([1.]), array([1., 1.]))
        """
        given = timed(values, None, "values")
        if given.times is not None:
            raise InputError("an expansion needs even steps, and the index of values has uneven ones")
        H, samples = checked_exponent(H), row(given.values, "values")
        numbers = choose_arithmetic(arithmetic, digits, natural_arithmetic(samples))
        checked_level(level_of(len(samples)), numbers)
        return cls(H, numbers, numbers.from_samples(samples, H))

    @classmethod
    def from_function(
        cls, f: Any, H: Any, level: int, *, arithmetic: str | None = None, digits: int | None = None
    ) -> Expansion:
        """S_level f, for an expression in t or a callable. The arithmetic defaults to floats.

        >>> Expansion.from_function(np.exp, H="1/2", level=9)
        <Expansion: H = 1/2, level 9, float>
        """
        H, numbers = checked_exponent(H), choose_arithmetic(arithmetic, digits)
        nodes = np.linspace(0, 1, 2 ** (checked_level(level, numbers) + 1) + 1)
        return cls(H, numbers, numbers.from_function(f, nodes, H))

    @classmethod
    def from_coefficients(
        cls,
        coefficients: Any,
        H: Any,
        *,
        ends: Any = (0, 0),
        arithmetic: str | None = None,
        digits: int | None = None,
    ) -> Expansion:
        """From a list of levels, of 1, 2, 4, ... numbers, and the values at 0 and 1.

        >>> Expansion.from_coefficients([[1], [1, 1]], H=1).values.tolist()
        [0, 1/2, 1/2, 1/2, 0]
        """
        H, flat, pair = checked_exponent(H), joined_levels(coefficients), row(ends, "ends")
        if len(pair) != 2:
            raise InputError(f"ends must be the two values at 0 and 1; got {len(pair)} values")
        numbers = choose_arithmetic(arithmetic, digits, natural_arithmetic(flat, pair))
        checked_level(level_of(len(flat) + 2), numbers)
        return cls(H, numbers, numbers.from_coefficients(pair, flat, H))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Expansion:
        """Read a file written by `save`. Nothing in the file is executed."""
        return cls(*storage.load(path))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write versioned JSON from which `load` gives back every bit."""
        storage.save(path, self.H, self._arithmetic, self._table)

    @property
    def arithmetic(self) -> str:
        """One of "exact", "mpmath" and "float"."""
        return self._arithmetic.name

    @property
    def digits(self) -> int | None:
        """The correct significant digits of each number in mpmath arithmetic; otherwise None."""
        return self._arithmetic.digits

    @property
    def level(self) -> int:
        """The top level, the paper's p; -1 for a chord."""
        return level_of(len(self.values))

    @property
    def values(self) -> Array:
        """The values at the nodes j / 2^(level + 1), read-only."""
        return self._table.values

    @property
    def ends(self) -> tuple[Any, Any]:
        """The values at 0 and at 1."""
        return self.values.item(0), self.values.item(-1)

    @property
    def coefficients(self) -> tuple[Array, ...]:
        """One read-only array for each level: ``coefficients[m][k]`` is c_{m,k}."""
        return tuple(split_levels(self._table.coefficients))

    def __call__(self, points: Any) -> Any:
        """The value at a point of [0, 1], or at an array of them."""
        return self._arithmetic.interpolate(self.values, points)

    def partial_sum(self, level: int) -> Expansion:
        """S_level: the levels 0 to ``level``. Level -1 is the chord; past the top level nothing changes.

        >>> Expansion.from_samples([1, 5, 2, 7, 3], H=1).partial_sum(-1)("1/2")
        2
        """
        cells = 2 ** (min(checked_level(level, self._arithmetic), self.level) + 1)
        values, coefficients = self._table
        table = Table(values[:: (len(values) - 1) // cells].copy(), coefficients[: cells - 1].copy())
        return Expansion(self.H, self._arithmetic, table)

    def with_exponent(self, H: Any) -> Expansion:
        """The same function with the weights of another H.

        >>> Expansion.from_coefficients([[1], [1, 1]], H=1).with_exponent("1/2").coefficients[1].tolist()
        [sqrt(2)/2, sqrt(2)/2]
        """
        H = checked_exponent(H)
        coefficients = self._arithmetic.rescaled(self._table.coefficients, H - self.H)
        return Expansion(H, self._arithmetic, Table(self.values, coefficients))

    def compose(self, f: Any, H: Any = None) -> Expansion:
        """The expansion of f(X(t)) to the same level, for a callable f or an expression in t (Remark 6.1).

        >>> Expansion.from_samples([1, 3, 2], H=1).compose("t**2").values.tolist()
        [1, 9, 4]
        """
        H = self.H if H is None else checked_exponent(H)
        return Expansion(H, self._arithmetic, self._arithmetic.from_function(f, self.values, H))

    def stieltjes(self, g: Expansion, level: int | None = None) -> Expansion:
        """The expansion of the integral of this function against g over [0, t], with g's H (Corollary 5.1.1).

        The integral is piecewise quadratic, so its series is infinite: the result is its partial sum to
        ``level``, by default the higher level of the two, and equals it at the nodes.

        >>> x = Expansion.from_samples([0, 1], H=1)
        >>> x.stieltjes(x, level=1).values.tolist()
        [0, 1/32, 1/8, 9/32, 1/2]
        """
        if not isinstance(g, Expansion):
            raise InputError(f"g must be an Expansion; got {type(g).__name__}")
        numbers = less_precise(self._arithmetic, g._arithmetic)
        level = checked_level(max(self.level, g.level) if level is None else level, numbers)
        return Expansion(g.H, numbers, numbers.stieltjes(self.values, g.values, level, g.H)).partial_sum(
            level
        )

    def holder_bound(self, exponent: Any = None) -> float:
        """A number K with |f(t) - f(s)| <= K |t - s|^exponent on [0, 1]. The exponent defaults to H.

        >>> round(Expansion.from_samples([0, 3, 0], H=1).holder_bound(), 9)
        6.0
        """
        power = self.H if exponent is None else checked_exponent(exponent, "exponent")
        if power > 1:
            raise InputError(f"the exponent must lie in (0, 1], as only constants do better; got {power}")
        return holder_bound(self._arithmetic.level_sizes(self.values), power)

    def as_expression(self) -> sympy.Expr:
        """The chord plus the Schauder terms, as an exact SymPy expression in t."""
        from tl_exact.expansion.series import schauder_series

        return schauder_series(self.values)

    def rl_integral(self, order: Any, *, end: Any = None) -> sympy.Expr:
        """The left Riemann-Liouville integral, or with ``end`` the right one, term by term in closed form."""
        return self._term_by_term("rl_integral", order, end)

    def rl_derivative(self, order: Any, *, end: Any = None) -> sympy.Expr:
        """The left Riemann-Liouville derivative, or with ``end`` the right one (Theorem 4.1)."""
        return self._term_by_term("rl_derivative", order, end)

    def caputo_derivative(self, order: Any, *, end: Any = None) -> sympy.Expr:
        """The left Caputo derivative, or with ``end`` the right one, term by term in closed form."""
        return self._term_by_term("caputo_derivative", order, end)

    def _term_by_term(self, operator: str, order: Any, end: Any) -> sympy.Expr:
        from tl_exact.expansion.series import operator_series

        return operator_series(self.values, operator, order, end)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Expansion):
            return NotImplemented
        alike = (self.H, self._arithmetic) == (other.H, other._arithmetic)
        return alike and all(map(np.array_equal, self._table, other._table))

    def __hash__(self) -> int:
        return hash((self.H, self._arithmetic, self.level, self.ends))

    def __reduce__(self) -> tuple[Any, ...]:
        return Expansion, (self.H, self._arithmetic, self._table)

    def __repr__(self) -> str:
        H = repr(float(self.H)) if self.H.denominator > 10**9 else str(self.H)
        numbers = f"{self.digits} digits" if self.digits else self.arithmetic
        return f"<Expansion: H = {H}, level {self.level}, {numbers}>"

    def __str__(self) -> str:
        return str(summary_of(self))

    def _repr_html_(self) -> str:
        return summary_of(self).html()
