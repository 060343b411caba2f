"""The paper's method: A_p and b_p assembled from their symbolic entries, in floats or in balls."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any, Protocol

import numpy as np
import sympy as sp

from tl_exact.floats.transform import Array, nodal_values, second_differences
from tl_exact.solvers import entries as symbols
from tl_exact.solvers.entries import Entries, Entry
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.derivatives import differentiated

Indices = Mapping[str, Array]

_ROW, _COLUMN, _INNER = ("m", "k"), ("n", "l"), ("nu", "lambda")
_DATA = (symbols.x0, symbols.g0, symbols.g1, symbols.c_i)


class Numbers(Protocol):
    """An arithmetic, holding H and the equation's parameters."""

    def values(self, expression: sp.Expr, indices: Indices) -> Array:
        """The expression at each place of the equally long index arrays; one value if there are none."""

    def solve(self, a: Array, b: Array) -> Array:
        """The columns C with C = a C + b."""


@dataclass(frozen=True)
class Data:
    """One path: x0, and the driver's end values and coefficients, c_i at position i - 1."""

    x0: Any
    g0: Any
    g1: Any
    coefficients: Array


class System:
    """C = A_p C + b_p for one equation and level. What does not depend on the path is computed once."""

    def __init__(self, entries: Entries, numbers: Numbers, level: int) -> None:
        self.entries, self.numbers, self.levels = entries, numbers, range(level + 1)
        self._known: dict[tuple[Any, ...], Array] = {}

    def data(self, x0: Any, g: Array) -> Data:
        """From the driver at the nodes of this level, or of a higher one for the tail."""
        return Data(x0, g[0], g[-1], second_differences(g) * self._weights(len(g) - 2))

    def matrix(self, data: Data) -> Array:
        """A_p."""
        corner = self._block(self.entries.a_00, data, None, None)
        top = self._block(self.entries.a_0j, data, None, self.levels)
        return np.vstack([np.hstack([corner, top]), self._rows(data, self.levels)])

    def right_side(self, data: Data) -> Array:
        """b_p."""
        first = self._block(self.entries.b_0, data, None, None)
        return np.vstack([first, self._block(self.entries.b_i, data, self.levels, None)])[:, 0]

    def solve(self, paths: list[Data]) -> list[Array]:
        """C_p for each path, from one factorisation if A_p is the same for all."""
        groups = [[data] for data in paths] if self.entries.a_ij.summand != 0 else [paths]
        solutions = []
        for group in groups:
            sides = np.column_stack([self.right_side(data) for data in group])
            solutions += list(self.numbers.solve(self.matrix(group[0]), sides).T)
        return solutions

    def tail(self, data: Data, solution: Array) -> Array:
        """X_p's coefficients from level p + 1 up to the top level of the data."""
        levels = range(len(self.levels), len(data.coefficients).bit_length())
        if not levels:
            return solution[:0]
        if self.entries.truncates_driver:
            kept = np.arange(len(data.coefficients)) < len(solution) - 1
            data = Data(data.x0, data.g0, data.g1, np.where(kept, data.coefficients, 0))
        return self._block(self.entries.b_i, data, levels, None)[:, 0] + self._rows(data, levels) @ solution

    def nodes(self, data: Data, solution: Array) -> Array:
        """X_p at the nodes at which the data was sampled."""
        start = self._block(Entry(self.entries.start), data, None, None)[0, 0]
        coefficients = np.concatenate([solution[1:], self.tail(data, solution)])
        ends = np.array([start, solution[0]], dtype=solution.dtype)
        return nodal_values(ends, coefficients / self._weights(len(coefficients)))

    def _weights(self, count: int) -> Array:
        levels = np.arange(count.bit_length())
        return np.repeat(self.numbers.values(2 ** (symbols.m * symbols.H), {"m": levels}), 2**levels)

    def _rows(self, data: Data, levels: range) -> Array:
        first = self._block(self.entries.a_i0, data, levels, None)
        return np.hstack([first, self._block(self.entries.a_ij, data, levels, self.levels)])

    def _block(self, entry: Entry, data: Data, rows: range | None, columns: range | None) -> Array:
        """An entry over the rows and columns of these levels; None stands for row or column 0."""
        own = data.coefficients[_span(rows), None] if rows else 0
        known = {symbols.x0: data.x0, symbols.g0: data.g0, symbols.g1: data.g1, symbols.c_i: own}
        block: Any = sum(
            _scaled(self._own(factor, rows, columns), [known[symbol] for symbol in monomial])
            for monomial, factor in _by_monomial(entry.own)
        )
        axes = {_ROW: rows, _COLUMN: columns, _INNER: self.levels}
        for monomial, factor in _by_monomial(entry.summand):
            indices = _nested(tuple((names, levels) for names, levels in axes.items() if levels))
            if (key := (factor, rows, columns, _INNER)) not in self._known:
                self._known[key] = self.numbers.values(factor, indices)
            terms = self._known[key] * data.coefficients[_places(indices, _INNER, self.levels)]
            places = np.broadcast_arrays(
                _places(indices, _ROW, rows), _places(indices, _COLUMN, columns), terms
            )
            np.add.at(block, tuple(places[:2]), _scaled(terms, [known[symbol] for symbol in monomial]))
        return np.asarray(block)

    def _own(self, factor: sp.Expr, rows: range | None, columns: range | None) -> Array:
        if (key := (factor, rows, columns)) not in self._known:
            if rows and columns:
                values = np.block([[self._level_pair(factor, m, n) for n in columns] for m in rows])
            elif rows:
                values = self.numbers.values(factor, _nested(((_ROW, rows),)))[:, None]
            else:
                values = self.numbers.values(factor, _nested(((_COLUMN, columns),)) if columns else {})[None]
            self._known[key] = values
        return self._known[key]

    def _level_pair(self, factor: sp.Expr, m: int, n: int) -> Array:
        """Between two levels, an entry depends only on how far one support is shifted from the other."""
        finer = max(m, n)
        shifts = np.subtract.outer(np.arange(2**m) << (finer - m), np.arange(2**n) << (finer - n))
        _, chosen, repeated = np.unique(shifts, return_index=True, return_inverse=True)
        k, l = np.unravel_index(chosen, shifts.shape)
        indices = {"m": np.full_like(k, m), "k": k, "n": np.full_like(l, n), "l": l}
        return self.numbers.values(factor, indices)[repeated.reshape(shifts.shape)]


@cache
def _by_monomial(
    expression: sp.Expr, data: tuple[sp.Symbol, ...] = _DATA
) -> list[tuple[tuple[sp.Symbol, ...], sp.Expr]]:
    """An entry, which is linear in each data symbol, as products of them with factors free of them."""
    if expression == 0 or not data:
        return [] if expression == 0 else [((), expression)]
    symbol, others = data[0], data[1:]
    without = substituted(expression, {symbol: 0})
    slope = differentiated(expression, symbol)
    times_symbol = [((symbol, *monomial), factor) for monomial, factor in _by_monomial(slope, others)]
    return _by_monomial(sp.S(without), others) + times_symbol


def _scaled(values: Array, factors: list[Any]) -> Array:
    for factor in factors:
        values = values * factor
    return values


def _nested(axes: tuple[tuple[tuple[str, str], range], ...]) -> Indices:
    """Every choice of one index on each axis whose supports lie within one another."""
    parts: dict[str, list[Array]] = {name: [] for names, _ in axes for name in names}
    for levels in product(*(levels for _, levels in axes)):
        finest = np.arange(2 ** max(levels))
        for ((level_name, position_name), _), level in zip(axes, levels, strict=True):
            parts[level_name].append(np.full_like(finest, level))
            parts[position_name].append(finest >> (max(levels) - level))
    return {name: np.concatenate(arrays) for name, arrays in parts.items()}


def _span(levels: range) -> slice:
    return slice(2**levels.start - 1, 2**levels.stop - 1)


def _places(indices: Indices, names: tuple[str, str], levels: range | None) -> Any:
    return 2 ** indices[names[0]] + indices[names[1]] - 2**levels.start if levels else 0
