"""The point at which a formula is studied, and the constants that arise there."""

import sympy as sp

from tl_exact.errors import UndecidedError
from tl_exact.precise import values
from tl_exact.precise.points import Point
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import AmbiguousError, Value
from tl_exact.precise.zeros import vanishes
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.base import symbols_of


class NotAnalyticError(UndecidedError):
    """The formula has a part of which no bound or expansion is known."""

    def __init__(self) -> None:
        super().__init__("a part of the formula cannot be bounded near a point where that is needed")


class Site:
    """Constants are formulas, so that a zero can be shown in algebra. In them the variable is the point."""

    def __init__(self, variable: sp.Symbol, point: Point, scope: Scope) -> None:
        self.variable, self.point, self.scope = variable, point, scope
        self.there = scope.bind(variable, point.value)
        self.cancellations = self.terms = 0  # of sums, so far
        self.lost_orders = 0  # the highest order of a zero that was divided out, which costs precision
        self.oscillates = False
        self._signs: dict[sp.Expr, int | None] = {}

    def varies(self, f: sp.Basic) -> bool:
        return self.variable in symbols_of(f)

    def value(self, constant: sp.Expr) -> Value:
        return values.fraction(constant) if constant.is_Rational else self.there.value(constant)

    def sign_if_known(self, constant: sp.Expr) -> int | None:
        if constant.is_Rational:
            return int((constant.p > 0) - (constant.p < 0))
        if constant not in self._signs:
            sign = values.sign_if_known(self.value(constant))
            self._signs[constant] = 0 if sign is None and self._vanishes(constant) else sign
        return self._signs[constant]

    def sign(self, constant: sp.Expr) -> int:
        if (sign := self.sign_if_known(constant)) is None:
            raise AmbiguousError
        return sign

    def _vanishes(self, constant: sp.Expr) -> bool:
        if not self.varies(constant):
            return vanishes(constant, self.scope)
        if self.point.is_zero_of(constant, self.variable, self.scope):
            return True
        # Special values, such as ψ(1), show only once the point is put in.
        point = self.point.exactly()
        return point is not None and vanishes(substituted(constant, {self.variable: point}), self.scope)
