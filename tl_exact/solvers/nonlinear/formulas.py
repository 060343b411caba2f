"""A right side f(t, x) that is an expression, or one for each component of a system.

The parts without x are computed once, as ``to_numpy`` computes them. What is left is plain float64.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

from tl_exact.errors import InputError, TLExactError
from tl_exact.floats import inputs
from tl_exact.floats.compiler import Compiled
from tl_exact.floats.given_functions import function_values
from tl_exact.floats.grid import Floats
from tl_exact.parsing.entry import exact

Part = Callable[[Any, Floats], Any]  # from nodes and x there to values

_NAMED_ALIKE = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign", "floor")
_OF_ONE = {sp.asin: np.arcsin, sp.acos: np.arccos, sp.atan: np.arctan, sp.Abs: np.abs, sp.erf: special.erf}
_OF_ONE |= {getattr(sp, name): getattr(np, name) for name in _NAMED_ALIKE}
_OF_SEVERAL = {sp.Add: np.add, sp.Mul: np.multiply, sp.Pow: np.power, sp.Max: np.maximum, sp.Min: np.minimum}


def read_formulas(texts: Sequence[Any], unknowns: Sequence[str]) -> list[sp.Expr]:
    formulas = [exact(text, "f") for text in texts]
    if others := sorted(set().union(*map(_names, formulas)) - {"t", *unknowns}):
        allowed = ", ".join(unknowns) if len(unknowns) < 4 else f"x1 to {unknowns[-1]}"
        raise InputError(f"f must be an expression in t and {allowed}; it also has {', '.join(others)}")
    return formulas


class FormulaSide:
    def __init__(
        self, formulas: Sequence[sp.Expr], unknowns: Sequence[str], times: Floats, _: Floats
    ) -> None:
        self._rows, self._times = {name: row for row, name in enumerate(unknowns)}, times
        self._parts = [self._compiled(formula) for formula in formulas]

    def __call__(self, nodes: Any, x: Floats) -> Floats:
        values = np.empty(x.shape)
        for row, part in zip(values, self._parts, strict=True):
            row[:] = part(nodes, x)
        return values

    def confirms(self, nodes: slice, x: Floats, values: Floats) -> bool:
        return True

    def _compiled(self, node: sp.Expr) -> Part:
        names = _names(node)
        if not names:
            number = inputs.real(node, "a constant in f")
            return lambda nodes, x: number
        if names == {"t"}:
            known = self._times if node.is_Symbol else function_values(node, self._times, "f")
            return lambda nodes, x: known[nodes]
        if node.is_Symbol:
            row = self._rows[node.name]
            return lambda nodes, x: x[row]
        if type(node) in _OF_SEVERAL:
            combine, parts = _OF_SEVERAL[type(node)], [self._compiled(part) for part in node.args]
            return lambda nodes, x: reduce(combine, [part(nodes, x) for part in parts])
        if type(node) in _OF_ONE and len(node.args) == 1:
            function, inner = _OF_ONE[type(node)], self._compiled(node.args[0])
            return lambda nodes, x: function(inner(nodes, x))
        return self._with_bounds(Compiled(node, relative=False), names - {"t"})

    def _with_bounds(self, function: Compiled, unknowns: set[str]) -> Part:
        def part(nodes: Any, x: Floats) -> Any:
            try:
                return function(self._times[nodes], **{name: x[self._rows[name]] for name in unknowns})
            except TLExactError:  # a trial value may lie outside its domain
                return np.nan

        return part


def _names(formula: sp.Expr) -> set[str]:
    return {symbol.name for symbol in formula.free_symbols}
