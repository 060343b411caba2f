"""The road each operator takes: its closed form if it has one that applies here, else its definition."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy as sp

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.definitions import by_definition
from tl_exact.precise.integrals import linear_by_definition, stieltjes_by_definition
from tl_exact.precise.nonlinear_series import fractional_by_series
from tl_exact.precise.points import Point, compare
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.smooth_operators import SmoothIntegral
from tl_exact.precise.values import AmbiguousError, Value
from tl_exact.precise.volterra import volterra_by_series
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.base import Functional, Word, symbols_of
from tl_exact.symbolic.nodes.operators import (
    FRACTIONAL,
    FractionalSolution,
    LinearSolution,
    RLDerivative,
    RLIntegral,
    Stieltjes,
    VolterraSolution,
)
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.rules.closed_forms import closed_form

_DEFINITIONS: dict[type, Callable[[Any, Scope], Value]] = {
    **dict.fromkeys(FRACTIONAL, by_definition),
    Stieltjes: stieltjes_by_definition,
    VolterraSolution: volterra_by_series,
    FractionalSolution: fractional_by_series,
    LinearSolution: linear_by_definition,
}


@evaluates(*_DEFINITIONS)
def _functional(node: Functional, scope: Scope) -> Value:
    scope.check_ranges(node)
    is_operator = isinstance(node, FRACTIONAL)
    limit = Point.of(node.limit_point if is_operator else sp.S.Zero, scope)
    point = Point.of(node.point, scope)
    direction = compare(point, limit, scope)
    # A solution has no defining integral, so it takes its closed form on either road.
    may_use_rules = not (scope.policy.by_definition and isinstance(node, (*FRACTIONAL, Stieltjes)))
    if may_use_rules and direction != 0 and (formula := closed_form(node)) != node:
        splitter = Breakpoints(node.variable, scope)
        for word in _words_within(node):
            splitter.check_ranges(word, *(limit, point)[::direction])
        for integral in _undone_integrals(node):
            with suppress(UndecidedError):
                scope.value(integral)  # raises if it diverges, which the sum of the orders would hide
        # A rule's formula can be singular where the operator is not; then the definition decides.
        with suppress(NoValueError, AmbiguousError):
            return scope.value(formula)
    return settled(_DEFINITIONS[type(node)](node, scope))


evaluates(SmoothIntegral)(by_definition)


@lru_cache(maxsize=1024)
def _undone_integrals(node: Functional) -> list[sp.Expr]:
    """The integrals with no closed form of which ``node`` takes a derivative, at its point."""
    if not isinstance(node, RLDerivative):
        return []
    inner = (x for x in closed_form(node.function).atoms(RLIntegral) if x.point == node.variable)
    placed = (substituted(x, {node.variable: node.point}) for x in inner if not x.function.has(*ROUGH))
    return [x for x in placed if symbols_of(x) <= symbols_of(node)]


@lru_cache(maxsize=1024)
def _words_within(node: Functional) -> list[Word]:
    """The words inside ``node`` whose ranges its closed form might no longer show."""
    known = symbols_of(node) | {node.variable}
    words = {word for part in node.args[2:] for word in part.atoms(Word)}
    return [word for word in words if all(symbols_of(r.value) <= known for r in word.ranges())]
