"""The operators by their defining integrals. No closed form of the operator at hand is used here."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from flint import acb, arb, fmpq

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.germs import Anchor, coefficients, derivative
from tl_exact.precise.points import Point, between, compare
from tl_exact.precise.probes import Sliver
from tl_exact.precise.quadrature import integrate
from tl_exact.precise.scope import Scope
from tl_exact.precise.series.weighted_operators import is_rough, rough_terms, weighted_integral
from tl_exact.precise.values import ZERO, Value, is_whole, reciprocal_gamma, shown
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.operators import CaputoDerivative, FractionalOperator
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.pieces import Piece

_HIGHEST_DERIVATIVE = 30
_FIRST_STEP = sp.Rational(1, 2**20)
_EXPONENT = sp.Dummy("(order - 1)", dummy_index=1004, real=True)


def by_definition(operator: FractionalOperator, scope: Scope) -> Value:
    limit, point = Point.of(operator.limit_point, scope), Point.of(operator.point, scope)
    return _Operation(operator, scope, limit, point).value()


def piece_integral(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope) -> Value:
    """The plain integral of one piece, which may hold rough series."""
    total = ZERO
    for series, weight in rough_terms(f, variable).items():
        if series == 1:
            total += integrate(weight, variable, low, high, scope)
        else:
            total += weighted_integral(weight, series, variable, values.ONE, (low, high, high), scope)
    return total


def limit_at(
    f: sp.Expr, variable: sp.Symbol, point: Point, side: int, scope: Scope, order: Value = ZERO
) -> Value:
    """The limit of f(point + side · s) · s^order as s falls to 0."""
    if is_rough(f, variable):
        terms = rough_terms(f, variable).items()
        there = scope.bind(variable, point.value)
        return sum(limit_at(w, variable, point, side, scope, order) * there.value(x) for x, w in terms)
    if all(c == 0 for c in coefficients(f, variable, point, side, scope) or [1]):
        return ZERO
    germ = Anchor(variable, point, side, scope, every_zero=True).germ(f)
    excess, rest = values.sign(germ.exponent + order), acb(germ.rest(Sliver()))
    if rest.is_finite() and excess > 0:
        return ZERO
    if rest.is_finite() and excess == 0 and rest.imag.contains(0):
        return ZERO if rest == 0 else rest.real
    if not rest.contains(0) and rest.is_finite():
        raise NoValueError(f"the value is infinite or not real at {shown(point.value)}")
    raise UndecidedError(f"the limit of {brief(f)} at {shown(point.value)} is not known")


@dataclass
class _Operation:
    operator: FractionalOperator
    scope: Scope
    limit: Point
    point: Point

    def __post_init__(self) -> None:
        self.variable, self.side = self.operator.variable, int(self.operator.side)
        self.order = self.scope.value(self.operator.signed_order)
        self.point.zeros |= {self._distance}

    @property
    def _distance(self) -> sp.Expr:
        return self.side * (self.operator.point - self.variable)

    def _pieces(self, end: Point) -> list[Piece[Point]]:
        """From the limit towards ``end``; ``low`` is then the end that is met first."""
        splitter = Breakpoints(self.variable, self.scope, to_integrate=bool(self.order > 0))
        if self.side > 0:
            return splitter.pieces(self.operator.function, self.limit, end)
        return [
            Piece(b, a, f) for a, b, f in reversed(splitter.pieces(self.operator.function, end, self.limit))
        ]

    def _whole_order(self) -> int:
        count = -values.floor(self.order)
        if count > _HIGHEST_DERIVATIVE:
            raise UndecidedError(f"with no closed form, derivatives stop at order {_HIGHEST_DERIVATIVE}")
        return count

    def _derivative(self, f: sp.Expr, count: int) -> sp.Expr:
        """Along the direction in which the operator runs."""
        if count and is_rough(f, self.variable):
            raise NoValueError("the order must be below min(H, 1): a rough series has no ordinary derivative")
        return self.side**count * derivative(f, self.variable, count)

    def value(self) -> Value:
        if compare(self.limit, self.point, self.scope) == 0:
            step = Point.of(self.operator.limit_point + self.side * _FIRST_STEP, self.scope)
            return self._at_limit(self._pieces(step)[0].formula)
        pieces = self._pieces(self.point)
        total = ZERO
        for far, near, formula in pieces:
            for series, weight in rough_terms(formula, self.variable).items():
                if series != 1:
                    span = far, near, self.point
                    total += weighted_integral(weight, series, self.variable, self.order, span, self.scope)
                elif near is self.point and self.order < 0:
                    total += self._derivative_up_to_point(weight, far)
                else:
                    total += self._integral(weight, self.order, far, near)
        if isinstance(self.operator, CaputoDerivative):
            total -= self._taylor_terms(pieces[0].formula, self.limit)
        return total

    def _integral(self, f: sp.Expr, order: Value, far: Point, near: Point) -> Value:
        scale = reciprocal_gamma(order)
        if f == 0 or scale == 0:
            return ZERO
        integrand = f if order == 1 else _with_kernel(f, self._distance)
        low, high = (far, near) if self.side > 0 else (near, far)
        return scale * integrate(integrand, self.variable, low, high, self.scope.bind(_EXPONENT, order - 1))

    def _derivative_up_to_point(self, f: sp.Expr, far: Point) -> Value:
        """Near t, by parts, so that the derivatives fall on f and the kernel is integrable."""
        count = self._whole_order()
        last = self._derivative(f, count)
        if is_whole(self.order):
            return limit_at(last, self.variable, self.point, -self.side, self.scope)
        middle = between(*((far, self.point) if self.side > 0 else (self.point, far)))
        near = self._integral(last, self.order + count, middle, self.point)
        return near + self._taylor_terms(f, middle) + self._integral(f, self.order, far, middle)

    def _taylor_terms(self, f: sp.Expr, start: Point) -> Value:
        """The derivative, from ``start``, of f's Taylor polynomial there."""
        distance = self.side * (self.point.value - start.value)
        total = ZERO
        for j in range(self._whole_order()):
            term = self._derivative(f, j)
            if start is self.limit:
                coefficient = limit_at(term, self.variable, start, self.side, self.scope)
            else:
                coefficient = self.scope.bind(self.variable, start.value).value(term)
            total += (
                coefficient * values.power(distance, j + self.order) * reciprocal_gamma(1 + j + self.order)
            )
        return total

    def _at_limit(self, f: sp.Expr) -> Value:
        """The value at the limit itself is the limit of the values beside it."""
        order = self.order
        if is_rough(f, self.variable):
            return self._rough_at_limit(f)
        if order < 0 and (is_whole(order) or isinstance(self.operator, CaputoDerivative)):
            count = self._whole_order()
            f, order = self._derivative(f, count), order + count
        exponent = Anchor(self.variable, self.limit, self.side, self.scope, every_zero=True).germ(f).exponent
        if order != 0 and not exponent > -1:
            limit_at(f, self.variable, self.limit, self.side, self.scope, 1 - fmpq(1, 2**30))
            raise UndecidedError(f"{brief(f)} may not be integrable at {shown(self.limit.value)}")
        if order != 0 and reciprocal_gamma(1 + exponent + order) == 0:
            raise UndecidedError("the limit of this derivative at its own starting point is not known")
        leading = limit_at(f, self.variable, self.limit, self.side, self.scope, order)
        return leading if order == 0 or leading == 0 else leading * arb(1 - order).gamma()

    def _rough_at_limit(self, f: sp.Expr) -> Value:
        """A Hölder function less its value at the limit has operators that vanish there."""
        terms = rough_terms(f, self.variable)
        ordinary = terms.pop(sp.S.One, sp.S.Zero)
        for series, weight in terms.items():
            if not (-self.order < self.scope.value(series.args[0]) and -self.order < 1):
                raise NoValueError(f"the order must be below min(H, 1); got {shown(-self.order)}")
            germ = Anchor(self.variable, self.limit, self.side, self.scope).germ(weight)
            if not (germ.is_smooth and acb(germ.rest(Sliver())).is_finite()):
                raise UndecidedError(f"the factor {brief(weight)} of a rough series is singular at the limit")
            at_limit = substituted(series, {self.variable: self.operator.limit_point})
            ordinary += 0 if self.scope.value(at_limit) == 0 else weight * at_limit
        return self._at_limit(ordinary)


@lru_cache(maxsize=4096)
def _with_kernel(f: sp.Expr, distance: sp.Expr) -> sp.Expr:
    return f * HeldPower(distance, _EXPONENT)
