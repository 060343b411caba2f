"""Conditions on a function's values, such as f(0) == 0, met by adding to a member that was drawn freely."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice, product
from typing import Any

import sympy as sp
from flint import arb

from tl_exact.checking.points import Sample, scope_at
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.functions.instances import (
    Members,
    has_short_closed_forms,
    in_outline,
    outlined,
    written_out,
)
from tl_exact.checking.search.functions.members import Member, Weight, as_expr
from tl_exact.checking.search.functions.membership import above, below
from tl_exact.precise import values
from tl_exact.precise.evaluator import value_at
from tl_exact.precise.scope import Policy
from tl_exact.precise.values import Value, is_exact
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import Arbitrary
from tl_exact.symbolic.nodes.operators import FRACTIONAL
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS

Correction = tuple[str, Member]

_MOST_CHOICES = 24


def is_affine(expr: sp.Basic) -> bool:
    """In the arbitrary functions, by its shape."""
    moving = [part for part in expr.args if part.has(Arbitrary)]
    if not moving:
        return True
    if isinstance(expr, (fn.Sum, fn.Integral, fn.Derivative, *FRACTIONAL)):
        return moving == list(expr.scoped().inside) and is_affine(moving[0])
    return bool(expr.is_Add or (expr.is_Mul and len(moving) == 1)) and all(map(is_affine, moving))


class Ties:
    """The ties of a claim at one of its points."""

    def __init__(self, point: Sample, policy: Policy) -> None:
        self.point, self.policy = point, policy

    def gap(self, tie: Comparison, members: Members) -> Value:
        outline, numbers = outlined(members)
        policy = replace(self.policy, by_definition=not has_short_closed_forms(tie, outline))
        goal, scope = in_outline(tie, outline), scope_at(self.point | numbers, policy)
        return value_at(goal.left, scope) - value_at(goal.right, scope)

    def holds(self, tie: Comparison, members: Members) -> bool:
        return values.sign_if_known(self.gap(tie, members)) in HOLDS_FOR_SIGNS[tie.operator]

    def exact_gap(self, tie: Comparison, members: Members) -> Weight:
        if (gap := self.gap(tie, members)) == 0 or is_exact(gap):
            return gap if is_exact(gap) else values.ZERO
        return substituted(written_out(tie, members).difference, self.point)

    def met(
        self,
        equations: Sequence[Comparison],
        members: Members,
        corrections: list[Correction],
        admits: Callable[[Members], bool],
    ) -> Members | None:
        """With as many corrections added as there are equations, and still in their classes."""
        gaps = [self.exact_gap(tie, members) for tie in equations]
        if all(gap == 0 for gap in gaps):
            return members if admits(members) else None
        if not all(is_affine(tie.difference) for tie in equations):
            # It may still be affine in one function, as f(0)*g(0) == 1 is; only exact values can show that.
            corrections = corrections[: 2 * len(equations)] if all(map(is_exact, gaps)) else []
        effects: dict[int, list[Weight]] = {}
        for choice in islice(_choices(len(corrections), len(equations)), _MOST_CHOICES):
            for j in set(choice) - effects.keys():
                moved = _added(members, [corrections[j]], [values.ONE])
                effects[j] = [
                    _minus(self.exact_gap(tie, moved), x) for tie, x in zip(equations, gaps, strict=True)
                ]
            amounts = self._solved([[*(effects[j][i] for j in choice), gap] for i, gap in enumerate(gaps)])
            if not amounts:
                continue
            chosen = [corrections[j] for j in choice]
            # A class is convex, so it holds an irrational amount if it holds the fractions around it.
            brackets = ({below(x), above(x)} for x in map(self._value, amounts))
            if all(admits(_added(members, chosen, corner)) for corner in product(*brackets)):
                result = _added(members, chosen, amounts)
                if all(is_affine(tie.difference) or self.gap(tie, result) == 0 for tie in equations):
                    return result
        return None

    def _value(self, x: Weight) -> Value:
        return x if is_exact(x) else scope_at({}, self.policy).value(x)

    def _solved(self, rows: list[list[Any]]) -> list[Weight] | None:
        """The amounts that bring each row's last entry to zero, by elimination."""
        if not all(is_exact(x) for row in rows for x in row):
            rows = [list(map(as_expr, row)) for row in rows]
        pivots: dict[int, int] = {}
        for i in range(len(rows)):
            usable = (j for j, x in enumerate(rows[i][:-1]) if not arb(self._value(x)).contains(0))
            if (j := next((j for j in usable if j not in pivots), None)) is None:
                if any(x != 0 for x in rows[i]):
                    return None
                continue
            pivots[j], row = i, [x / rows[i][j] for x in rows[i]]
            rows = [
                row if k == i else [x - r[j] * y for x, y in zip(r, row, strict=True)]
                for k, r in enumerate(rows)
            ]
        amounts = [-rows[pivots[j]][-1] if j in pivots else values.ZERO for j in range(len(rows[0]) - 1)]
        return [x if is_exact(x) or not x.is_Rational else values.fraction(x) for x in amounts]


def _choices(count: int, size: int) -> Iterator[tuple[int, ...]]:
    """Sets of corrections, those with early ones first."""
    return iter(sorted(combinations(range(min(count, 14)), min(size, count)), key=sum))


def _minus(a: Weight, b: Weight) -> Weight:
    return a - b if is_exact(a) and is_exact(b) else as_expr(a) - as_expr(b)


def _added(members: Members, corrections: Sequence[Correction], amounts: Sequence[Weight]) -> Members:
    result = dict(members)
    for (name, correction), amount in zip(corrections, amounts, strict=True):
        result[name] += correction * amount
    return result
