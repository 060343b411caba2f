"""Points of the real line, with what is known to vanish at them."""

from dataclasses import dataclass, replace

import sympy as sp
from flint import arb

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
        if expr in (sp.oo, -sp.oo):
            return cls(arb.pos_inf() if expr is sp.oo else arb.neg_inf(), expr)
        return cls(scope.value(expr), expr)

    @property
    def is_infinite(self) -> bool:
        return self.expr is sp.oo or self.expr is sp.S.NegativeInfinity

    def exactly(self) -> sp.Expr | None:
        return values.rational(self.value) if values.is_exact(self.value) else self.expr

    def refreshed(self, scope: Scope) -> "Point":
        """The same point at the present precision."""
        return self if self.expr is None or self.is_infinite else replace(self, value=scope.value(self.expr))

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
    if a.is_infinite or b.is_infinite:
        return 0 if a.expr is b.expr else 1 if a.expr is sp.oo or b.expr is -sp.oo else -1
    sign = 0 if a is b else values.sign_if_known(a.value - b.value)
    if sign is not None:
        return sign
    first, second = a.exactly(), b.exactly()
    if first is None or second is None or not vanishes(first - second, scope):
        raise AmbiguousError
    return 0


def between(low: Point, high: Point, share: Value = values.HALF) -> Point:
    """A rational point strictly inside."""
    if low.is_infinite or high.is_infinite:
        return beyond(high, -2 * share) if low.is_infinite else beyond(low, 2 * share)
    middle = low.value + share * (high.value - low.value)
    if not values.is_exact(middle):
        middle = exact_rational(middle)
        if not low.value < middle < high.value:
            raise AmbiguousError
    return Point(middle)


def beyond(point: Point, distance: Value) -> Point:
    """A rational point at least that far on, to the left if the distance is negative."""
    place = point.value + distance
    if not values.is_exact(place):
        place = exact_rational(place.upper() if distance > 0 else place.lower())
    return Point(place)


def in_order(first: Point, last: Point, side: int) -> tuple[Point, Point]:
    """The lower and the higher of two points, of which the last is on the given side of the first."""
    return (first, last) if side > 0 else (last, first)
