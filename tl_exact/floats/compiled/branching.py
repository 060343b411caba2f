"""Rules for jumps, kinks and cases. Where rounding leaves the side in doubt, the value is not known."""

import operator
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

from tl_exact.floats.compiled.batch import Batch, Rule, per_node
from tl_exact.floats.compiled.bounded import Bounded, either
from tl_exact.symbolic.nodes import functions as fn

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def _truth(batch: Batch, condition: sp.Basic) -> tuple[Any, Any]:
    """Where a condition certainly holds, and where it certainly fails."""
    if condition in (sp.true, sp.false):
        return np.bool_(condition == sp.true), np.bool_(condition == sp.false)
    if isinstance(condition, sp.Rel) and all(isinstance(side, sp.Expr) for side in condition.args):
        gap = batch(_gap(condition))
        holds, known = _COMPARISONS[condition.rel_op](gap.value, 0), gap.has_known_sign()
        return known & holds, known & ~holds
    if isinstance(condition, sp.Not):
        return _truth(batch, condition.args[0])[::-1]
    if isinstance(condition, sp.And | sp.Or):
        holds, fails = zip(*(_truth(batch, part) for part in condition.args), strict=True)
        known = reduce(operator.and_, map(operator.or_, holds, fails))
        holds = reduce(operator.and_ if isinstance(condition, sp.And) else operator.or_, holds)
        return known & holds, known & ~holds
    return np.False_, np.False_


@per_node
def _gap(relation: sp.Rel) -> sp.Expr:
    return sp.Add(relation.lhs, -relation.rhs, evaluate=False)


def _piecewise(batch: Batch, node: fn.Piecewise) -> Bounded:
    def cases() -> Iterator[tuple[Any, sp.Expr]]:
        reached = np.True_
        for formula, condition in node.args:
            holds, fails = _truth(batch, condition)
            yield reached & holds, formula
            reached = reached & fails

    return batch.by_cases(cases())


def _sign(batch: Batch, node: sp.Expr) -> Bounded:
    x = batch(node.args[0])
    return Bounded.exactly(np.sign(x.value)).known_only(x.has_known_sign())


def _heaviside(batch: Batch, node: sp.Expr) -> Bounded:
    x = batch(node.args[0])
    step = Bounded.exactly((x.value > 0).astype(batch.dtype))
    return either(x.value == 0, batch(node.args[1]), step).known_only(x.has_known_sign())


def _floor(x: Bounded) -> Bounded:
    clear = abs(x.value - np.rint(x.value)) > 2 * x.error
    return Bounded.exactly(np.floor(x.value)).known_only(clear | (x.error == 0))


def _extreme(pick: Callable[[Any, Any], Any]) -> Rule:
    def of_two(a: Bounded, b: Bounded) -> Bounded:
        value, error = pick(a.value, b.value), np.maximum(a.error, b.error)
        if np.any(error):
            apart = abs(a.value - b.value) > 4 * error
            error = np.where(apart, np.where(value == a.value, a.error, b.error), error)
        return Bounded(value, error)

    return lambda batch, node: reduce(of_two, map(batch, node.args))


RULES: dict[type, Rule] = {
    fn.Piecewise: _piecewise,
    fn.Abs: lambda batch, node: abs(batch(node.args[0])),
    fn.sign: _sign,
    fn.Heaviside: _heaviside,
    fn.floor: lambda batch, node: _floor(batch(node.args[0])),
    fn.ceiling: lambda batch, node: -_floor(-batch(node.args[0])),
    fn.frac: lambda batch, node: batch(node.args[0]) - _floor(batch(node.args[0])),
    fn.Min: _extreme(np.minimum),
    fn.Max: _extreme(np.maximum),
}
