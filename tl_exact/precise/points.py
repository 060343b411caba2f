"""Points of the real line, with what is known to vanish at them."""

from dataclasses import dataclass, replace

import sympy as sp

from tl_exact.precise import values
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import AmbiguousError, Value
from tl_exact.precise.zeros import vanishes
from tl_exact.symbolic.branches import sign_factors
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.powers import POWERS


@dataclass(eq=False)
class Point:
    """A ball cannot show that something vanishes at an irrational point; ``expr`` and ``zeros`` can."""

    value: Value
    expr: sp.Expr | None = None
    zeros: frozenset[sp.Expr] = frozenset()

    @classmethod
    def of(cls, expr: sp.Expr, scope: Scope) -> "Point":
        return cls(scope.value(expr), expr)

    def exactly(self) -> sp.Expr | None:
        return values.rational(self.value) if values.is_exact(self.value) else self.expr

    def refreshed(self, scope: Scope) -> "Point":
        """The same point at the present precision."""
        return self if self.expr is None else replace(self, value=scope.value(self.expr))

    def is_zero_of(self, f: sp.Expr, variable: sp.Symbol, scope: Scope) -> bool:
        """True only if ``f`` is shown to vanish here."""
        there = scope.bind(variable, self.value)
        sign = values.sign_if_known(there.value(f))
        if sign is not None:
            return sign == 0
        if f in self.zeros or -f in self.zeros:
            return True
        if not isinstance(f, POWERS) and any(self.is_zero_of(x, variable, scope) for x in sign_factors(f)):
            return True
        if values.is_exact(self.value):
            return vanishes(f, there)
        return self.expr is not None and vanishes(substituted(f, {variable: self.expr}), scope)


def compare(a: Point, b: Point, scope: Scope) -> int:
    sign = 0 if a is b else values.sign_if_known(a.value - b.value)
    if sign is not None:
        return sign
    first, second = a.exactly(), b.exactly()
    if first is None or second is None or not vanishes(first - second, scope):
        raise AmbiguousError
    return 0


def between(low: Point, high: Point, share: Value = values.HALF) -> Point:
    """A rational point strictly inside."""
    middle = low.value + share * (high.value - low.value)
    if not values.is_exact(middle):
        middle = exact_rational(middle)
        if not low.value < middle < high.value:
            raise AmbiguousError
    return Point(middle)
