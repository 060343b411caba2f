"""The operators by their defining integrals. No closed form of the operator at hand is used here."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from flint import arb, fmpq

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.limits import MAX_DERIVATIVE_ORDER
from tl_exact.precise import values
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.scales import LIMIT
from tl_exact.precise.improper import interval_integral, with_supports
from tl_exact.precise.points import Point, between, beyond, compare, in_order
from tl_exact.precise.polynomials import coefficients, derivative
from tl_exact.precise.quadrature.smooth_pieces import integrate
from tl_exact.precise.scope import Scope
from tl_exact.precise.series.weighted_operators import is_rough, rough_terms, weighted_integral
from tl_exact.precise.values import ZERO, Value, is_whole, reciprocal_gamma, shown
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.operators import CaputoDerivative, FractionalOperator
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.pieces import Piece

_FIRST_STEP = sp.Rational(1, 2**20)


def by_definition(operator: FractionalOperator, scope: Scope) -> Value:
    limit, point = Point.of(operator.limit_point, scope), Point.of(operator.point, scope)
    return _Operation(operator, scope, limit, point).value()


def limit_at(
    f: sp.Expr, variable: sp.Symbol, point: Point, side: int, scope: Scope, order: sp.Expr = sp.S.Zero
) -> Value:
    """The limit of f(point + side · s) · s^order as s falls to 0."""
    if is_rough(f, variable):
        terms = rough_terms(f, variable).items()
        there = scope.bind(variable, point.value)
        return sum(limit_at(w, variable, point, side, scope, order) * there.value(x) for x, w in terms)
    if all(c == 0 for c in coefficients(f, variable, point, side, scope) or [1]):
        return ZERO
    germ = Anchor(variable, point, side, scope).germ(f)
    trend, rest = -1 if germ.is_zero else germ.scale.shifted(order).trend, germ.rest(LIMIT)
    if rest.is_finite() and trend < 0:
        return ZERO
    if germ.is_determined and trend > 0:
        raise NoValueError(f"the value is infinite or not real at {shown(point.value)}")
    if germ.is_determined and trend == 0:
        return germ.site.value(germ.limit)
    if rest.is_finite() and trend == 0 and not germ.site.oscillates:
        return rest.real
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
        if count > MAX_DERIVATIVE_ORDER:
            raise UndecidedError(f"with no closed form, derivatives stop at order {MAX_DERIVATIVE_ORDER}")
        return count

    def _derivative(self, f: sp.Expr, count: int) -> sp.Expr:
        """Along the direction in which the operator runs."""
        if count and is_rough(f, self.variable):
            raise NoValueError("the order must be below min(H, 1): a rough series has no ordinary derivative")
        return self.side**count * derivative(f, self.variable, count)

    def value(self) -> Value:
        if self.limit.is_infinite:
            return self._from_infinity()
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
                    total += self._integral(weight, 0, far, near)
        if isinstance(self.operator, CaputoDerivative):
            total -= self._taylor_terms(pieces[0].formula, self.limit)
        return total

    def _from_infinity(self) -> Value:
        """The operator from a finite point, and what the stretch beyond that point adds."""
        count, is_caputo = max(self._whole_order(), 0), isinstance(self.operator, CaputoDerivative)
        f, edge = with_supports(self.operator.function, self.variable), self.point
        if is_caputo:
            # Its derivative is integrated, so the point must lie past every jump and kink.
            first = _Operation(self.operator.of(f), self.scope, self.limit, self.point)._pieces(edge)[0]
            f, edge = self._derivative(first.formula, count), first.high
        start = beyond(edge, -self.side * fmpq(1))
        near = type(self.operator)(*self.operator.args[:4], start.exactly(), self.side)

        def far(raised_by: int) -> Value:
            if (scale := reciprocal_gamma(self.order + raised_by)) == 0:
                return ZERO
            ends = in_order(self.limit, start, self.side)
            return scale * interval_integral(
                self._with_kernel(f, raised_by), self.variable, *ends, self.scope
            )

        if count and not is_caputo:
            far(count)  # this is the integral that is differentiated, so it must converge
        return by_definition(near, self.scope) + far(count if is_caputo else 0)

    def _with_kernel(self, f: sp.Expr, raised_by: int) -> sp.Expr:
        if self.order + raised_by == 1:
            return f
        return _with_kernel(f, self._distance, self.operator.signed_order + (raised_by - 1))

    def _integral(self, f: sp.Expr, raised_by: int, far: Point, near: Point) -> Value:
        """With the kernel of an order that is higher by a whole number."""
        scale = reciprocal_gamma(self.order + raised_by)
        if f == 0 or scale == 0:
            return ZERO
        ends = in_order(far, near, self.side)
        return scale * integrate(self._with_kernel(f, raised_by), self.variable, *ends, self.scope)

    def _derivative_up_to_point(self, f: sp.Expr, far: Point) -> Value:
        """Near t, by parts, so that the derivatives fall on f and the kernel is integrable."""
        count = self._whole_order()
        last = self._derivative(f, count)
        if is_whole(self.order):
            return limit_at(last, self.variable, self.point, -self.side, self.scope)
        middle = between(*in_order(far, self.point, self.side))
        near = self._integral(last, count, middle, self.point)
        return near + self._taylor_terms(f, middle) + self._integral(f, 0, far, middle)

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
        if is_rough(f, self.variable):
            return self._rough_at_limit(f)
        count = 0
        if self.order < 0 and (is_whole(self.order) or isinstance(self.operator, CaputoDerivative)):
            count = self._whole_order()
        f, order = self._derivative(f, count), self.order + count
        germ = Anchor(self.variable, self.limit, self.side, self.scope).germ(f)
        if order != 0 and not germ.scale.shifted(1).is_integrable:
            if germ.is_determined:
                raise NoValueError(f"the value is infinite or not real at {shown(self.limit.value)}")
            raise UndecidedError(f"{brief(f)} may not be integrable at {shown(self.limit.value)}")
        is_lost = not germ.scale.growth and reciprocal_gamma(1 + germ.scale.exponent + order) == 0
        if order < 0 and not germ.is_zero and (is_lost or germ.site.oscillates):
            raise UndecidedError("the limit of this derivative at its own starting point is not known")
        leading = limit_at(
            f, self.variable, self.limit, self.side, self.scope, self.operator.signed_order + count
        )
        return leading if order == 0 or leading == 0 else leading * arb(1 - order).gamma()

    def _rough_at_limit(self, f: sp.Expr) -> Value:
        """A Hölder function less its value at the limit has operators that vanish there."""
        terms = rough_terms(f, self.variable)
        ordinary = terms.pop(sp.S.One, sp.S.Zero)
        for series, weight in terms.items():
            if not (-self.order < self.scope.value(series.args[0]) and -self.order < 1):
                raise NoValueError(f"the order must be below min(H, 1); got {shown(-self.order)}")
            germ = Anchor(self.variable, self.limit, self.side, self.scope).germ(weight)
            if not (germ.is_smooth and germ.rest(LIMIT).is_finite()):
                raise UndecidedError(f"the factor {brief(weight)} of a rough series is singular at the limit")
            at_limit = substituted(series, {self.variable: self.operator.limit_point})
            ordinary += 0 if self.scope.value(at_limit) == 0 else weight * at_limit
        return self._at_limit(ordinary)


@lru_cache(maxsize=4096)
def _with_kernel(f: sp.Expr, distance: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    return f * HeldPower(distance, exponent)
