"""Where a claim reads each function. Its properties are asked for on that interval, and no further."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from flint import fmpq

from tl_exact.checking.search.functions.membership import End, above, below
from tl_exact.precise.scope import Scope
from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.building import bare, substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import Arbitrary
from tl_exact.symbolic.nodes.base import Binder, Functional, names_in
from tl_exact.symbolic.nodes.binders import Ranged
from tl_exact.symbolic.nodes.operators import FractionalOperator
from tl_exact.symbolic.nodes.series import WeightedTakagi
from tl_exact.symbolic.signs import known_sign
from tl_exact.symbolic.symbols import key_of

_WHOLE_LINE = (-sp.oo, sp.oo, sp.S.Zero, sp.S.One)
_OPEN_LENGTH = 4


def marks_in(expr: sp.Basic, name: str, position: int = 0) -> list[sp.Expr]:
    """Points, perhaps infinite, that have between them every value of one argument of the function."""
    if not expr.has(Arbitrary):
        return []
    if isinstance(expr, Binder):
        variables, inside, outside = expr.scoped()
        marks = [mark for part in inside for mark in marks_in(part, name, position)]
        for variable in variables:
            marks = [end for mark in marks for end in _at_ends(mark, variable, _ends(expr))]
        parts = outside
    else:
        is_call = isinstance(expr, Arbitrary) and expr.name == name
        marks, parts = [expr.arguments[position]] if is_call else [], expr.args
    marks += [mark for part in parts for mark in marks_in(part, name, position)]
    return list(dict.fromkeys(x for mark in marks for x in (_WHOLE_LINE if mark.has(Arbitrary) else [mark])))


def _ends(node: Binder) -> tuple[sp.Expr, ...]:
    if isinstance(node, Ranged):
        return node.ends
    if isinstance(node, Functional):
        return node.limit_point if isinstance(node, FractionalOperator) else sp.S.Zero, node.point
    if isinstance(node, fn.Derivative):
        return node.args[-1:]  # where it exists, one side gives it
    if isinstance(node, fn.Limit):
        if node.point.is_infinite:
            return node.point, sp.S.Zero
        return node.point, *(node.point + side for side in (1, -1) if node.side in (0, side))
    return (sp.S.Zero, sp.oo) if isinstance(node, WeightedTakagi) else _WHOLE_LINE


def _at_ends(mark: sp.Expr, variable: sp.Symbol, ends: tuple[sp.Expr, ...]) -> Iterator[sp.Expr]:
    if key_of(variable) not in names_in(mark):
        yield mark
        return
    mark = bare(substituted(mark, {variable: variable}))
    line = linear_parts(mark, variable)
    for end in ends:
        if not end.is_infinite:
            yield substituted(mark, {variable: end})
        elif line and (slope := known_sign(line[1])):
            yield slope * end
        else:
            line = None
    if not line:
        yield from _WHOLE_LINE[:2]


@dataclass(frozen=True)
class Window:
    """The interval, and the stretch of it in which a member's features are put."""

    low: End
    high: End
    start: fmpq
    length: fmpq
    marks: tuple[fmpq, ...]  # the start, the end, and each point that the claim names


def window_at(marks: list[sp.Expr], scope: Scope) -> Window:
    values = [scope.value(mark) for mark in marks if not mark.is_infinite] or [fmpq(0)]
    low, high = min(map(below, values)), max(map(above, values))
    is_open_below, is_open_above = -sp.oo in marks, sp.oo in marks
    if is_open_below != is_open_above:
        more = max(high - low, fmpq(_OPEN_LENGTH))
        low, high = low - more * is_open_below, high + more * is_open_above
    high += low == high
    named = map(below, values)
    return Window(
        None if is_open_below else low, None if is_open_above else high, low, high - low, (low, high, *named)
    )
