"""Ordinary and Riemann-Stieltjes integrals, and the solution of the linear equation."""

from functools import lru_cache

import sympy as sp
from flint import arb

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.definitions import limit_at
from tl_exact.precise.improper import interval_integral, piece_integral
from tl_exact.precise.points import Point, compare, in_order
from tl_exact.precise.polynomials import derivative
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.series.binary import Place
from tl_exact.precise.series.takagi import takagi_stieltjes
from tl_exact.precise.series.weighted_operators import rough_terms
from tl_exact.precise.values import ZERO, AmbiguousError, Value, shown
from tl_exact.precise.zeros import exact_sign
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Functional, symbols_of
from tl_exact.symbolic.nodes.operators import Stieltjes
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.symbols import own_copy


@lru_cache(maxsize=1024)
def _renamed(f: sp.Expr, symbol: sp.Symbol, around: sp.Expr) -> tuple[sp.Expr, sp.Dummy]:
    """``f`` in a variable of its own, so that the same name may be free outside it."""
    variable = own_copy(symbol, around)
    return substituted(f, {symbol: variable}), variable


@evaluates(fn.Integral)
def _integral(node: fn.Integral, scope: Scope) -> Value:
    f, variable = _renamed(node.function, node.variable, node)
    low, high = (Point.of(end, scope) for end in node.ends)
    direction = compare(high, low, scope)
    if direction == 0:
        return ZERO
    return direction * interval_integral(f, variable, *in_order(low, high, direction), scope)


class Variation:
    """A function on [0, t]: its pieces and its jumps."""

    def __init__(self, f: sp.Expr, variable: sp.Symbol, scope: Scope) -> None:
        self.f, self.variable, self.scope = f, variable, scope

    def value(self, point: Point) -> Value:
        exactly = point.exactly()
        if exactly is None or values.is_exact(point.value):
            return self.scope.bind(self.variable, point.value).value(self.f)
        return self.scope.value(substituted(self.f, {self.variable: exactly}))

    def jump(self, point: Point, before: sp.Expr | None, after: sp.Expr | None) -> Value:
        """From the formula before the point to the one after; at an end, f's own value stands in."""
        formulas = [self.f if g is None else g for g in (before, after)]
        try:
            if point.is_zero_of(formulas[1] - formulas[0], self.variable, self.scope):
                self.value(point)
                return ZERO
        except (NoValueError, AmbiguousError):
            pass  # a formula may be undefined at its own end, and still have a limit there
        sides = [
            self.value(point) if g is None else limit_at(g, self.variable, point, side, self.scope)
            for g, side in ((before, -1), (after, 1))
        ]
        return sides[1] - sides[0]


def stieltjes_by_definition(node: Stieltjes, scope: Scope) -> Value:
    variable, (f, g) = node.variable, node.args[2:]
    start, end = Point(ZERO), Point.of(node.point, scope)
    if compare(start, end, scope) == 0:
        return ZERO
    total = ZERO
    for integrator, weight in rough_terms(g, variable).items():
        if integrator == 1:
            total += _against_ordinary(f, weight, variable, end, scope)
            continue
        if variable in symbols_of(weight):
            raise UndecidedError(f"a rough integrator may have only a constant factor; got {brief(weight)}")
        for integrand, factor in rough_terms(f, variable).items():
            if integrand == 1:
                product = Variation(factor * integrator, variable, scope)
                by_parts = product.value(end) - product.value(start)
                part = by_parts - _against_ordinary(integrator, factor, variable, end, scope)
            else:
                part = _both_rough(factor, integrand, integrator, node, scope)
            total += scope.value(weight) * part
    return total


def _against_ordinary(f: sp.Expr, g: sp.Expr, variable: sp.Symbol, end: Point, scope: Scope) -> Value:
    """The integral of f g' on each piece, and f times each jump of g."""
    integrand, integrator = Variation(f, variable, scope), Variation(g, variable, scope)
    pieces = list(Breakpoints(variable, scope).together((f, g), Point(ZERO), end))
    total = sum(
        (piece_integral(p * derivative(q, variable, 1), variable, a, b, scope) for a, b, (p, q) in pieces),
        ZERO,
    )
    formulas = [(None, None), *(pair for _, _, pair in pieces), (None, None)]
    for point, before, after in zip([*(a for a, _, _ in pieces), end], formulas, formulas[1:], strict=False):
        jump = integrator.jump(point, before[1], after[1])
        if jump == 0:
            continue
        sides = [integrand.jump(point, *pair) for pair in ((before[0], None), (None, after[0]))]
        if any(side != 0 for side in sides) and jump != 0:
            raise NoValueError(f"the integral does not exist: both functions jump at {shown(point.value)}")
        if not all(side == 0 for side in sides):
            raise AmbiguousError
        total += integrand.value(point) * jump
    return total


def _both_rough(factor: sp.Expr, f: sp.Expr, g: sp.Expr, node: Stieltjes, scope: Scope) -> Value:
    variable = node.variable
    scope.check_ranges(f)
    scope.check_ranges(g)
    first, second = scope.value(f.args[0]), scope.value(g.args[0])
    if exact_sign(f.args[0] + g.args[0] - 1, scope) <= 0:
        raise NoValueError(
            "the Hölder exponents must add up to more than 1, or the Riemann-Stieltjes sums need not "
            f"converge; got {shown(first)} + {shown(second)}"
        )
    if variable not in symbols_of(factor):
        if all(isinstance(x, Takagi) and x.args[1] == variable for x in (f, g)):
            return scope.value(factor) * takagi_stieltjes(first, second, Place(node.point, scope))
        if f == g:
            ends = (scope.value(substituted(g, {variable: point})) for point in (node.point, sp.S.Zero))
            return (
                scope.value(factor)
                * (values.integer_power(next(ends), 2) - values.integer_power(next(ends), 2))
                / 2
            )
    raise UndecidedError(
        "of two infinite series, only takagi against takagi is supported; truncate the others"
    )


def linear_by_definition(node: Functional, scope: Scope) -> Value:
    """x0 exp(beta t + gamma (g(t) - g(0))), once g is shown to be a driver for which the chain rule holds."""
    variable, (g, beta, gamma, x0) = node.variable, node.args[2:]
    end = Point.of(node.point, scope)
    if compare(Point(ZERO), end, scope) == 0:
        return scope.value(x0)
    driver = Variation(g, variable, scope)
    pieces = Breakpoints(variable, scope).pieces(g, Point(ZERO), end)
    formulas = [None, *(piece.formula for piece in pieces), None]
    for point, before, after in zip(
        [*(piece.low for piece in pieces), end], formulas, formulas[1:], strict=False
    ):
        if values.sign(driver.jump(point, before, after)):
            raise NoValueError(
                f"the driver jumps at {shown(point.value)}, where the integral of X dg does not exist"
            )
    for low, high, formula in pieces:
        for series, weight in rough_terms(formula, variable).items():
            if series != 1 and exact_sign(2 * series.args[0] - 1, scope) <= 0:
                hurst = shown(scope.value(series.args[0]))
                raise NoValueError(f"the driver must be Hölder of an order above 1/2; got H = {hurst}")
            piece_integral(derivative(weight, variable, 1), variable, low, high, scope)  # fails at a pole
    rise = driver.value(end) - driver.value(Point(ZERO))
    return scope.value(x0) * arb(scope.value(beta) * end.value + scope.value(gamma) * rise).exp()
