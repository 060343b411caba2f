"""Ordinary derivatives, from the formulas on either side of the point; of integrals, by Leibniz's rule."""

from dataclasses import replace
from itertools import pairwise

import sympy as sp
from flint import arb

from tl_exact.errors import InputError, NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.definitions import limit_at
from tl_exact.precise.points import Point, compare
from tl_exact.precise.polynomials import derivative
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.series.weighted_operators import is_rough
from tl_exact.precise.values import ZERO, Value, shown
from tl_exact.precise.zeros import exact_sign
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import defined
from tl_exact.symbolic.building import rebuilt, substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Kernel, Node, symbols_of
from tl_exact.symbolic.rules.closed_forms import closed_form
from tl_exact.symbolic.symbols import bound_variable

_NEARBY = sp.Rational(1, 2**30)


@evaluates(fn.Derivative)
def _derivative(node: fn.Derivative, scope: Scope) -> Value:
    function, symbol, count, place = node.args
    times = scope.value(count)
    if not (values.is_whole(times) and 0 <= times <= 30):
        raise InputError(
            f"an ordinary derivative's order must be a whole number from 0 to 30; got {shown(times)}"
        )
    variable = bound_variable(node)
    f = closed_form(substituted(function, {symbol: variable}))
    unknown = UndecidedError(f"no formula is known for the derivative of {brief(function)}")
    if is_rough(f, variable):
        raise unknown
    f = _with_primitives(f, variable, place, int(times), scope)
    point = Point.of(place, scope)
    step = _NEARBY * (
        values.rational(abs(point.value)) if values.is_exact(point.value) and point.value != 0 else 1
    )
    splitter = Breakpoints(variable, scope)
    pieces = splitter.pieces(f, Point.of(place - step, scope), Point.of(place + step, scope))
    formulas = [g for a, b, g in pieces if compare(a, point, scope) <= 0 <= compare(b, point, scope)]
    result = derivative(formulas[0] if times else f, variable, int(times))
    if result.has(fn.Derivative):
        raise unknown
    there = scope.bind(variable, point.value if values.is_exact(point.value) else place)
    value = there.value(f)
    if not times:
        return value
    try:
        is_broken = values.sign_if_known(there.value(formulas[0]) - value)
        for order in range(int(times) + 1 if len(formulas) > 1 else 0):
            left, right = (derivative(g, variable, order) for g in formulas)
            is_broken = is_broken or exact_sign(left - right, there)
        found = None if is_broken else there.value(result)
    except NoValueError:  # a formula can be singular where the function is not, as that of (sqrt(t^4))' is
        found = _by_limits(formulas, variable, point, int(times), value, scope)
    if found is None:
        raise NoValueError(f"{brief(function)} has no derivative of order {times} at {shown(point.value)}")
    return found


def _by_limits(
    formulas: list[sp.Expr], x: sp.Symbol, point: Point, times: int, value: Value, scope: Scope
) -> Value | None:
    """By the mean value theorem, a continuous function's derivative is the limit of those beside it."""
    for order in range(times + 1):
        sides = ((formulas[0], -1), (formulas[-1], 1))
        left, right = (limit_at(derivative(g, x, order), x, point, side, scope) for g, side in sides)
        signs = {values.sign_if_known(left - other) for other in ([right] if order else [right, value])}
        if signs - {0, None}:
            return None
        if None in signs:
            raise UndecidedError(
                f"the derivative of {brief(formulas[0])} at {shown(point.value)} is not known"
            )
    return left


class _Primitive(Node):
    """Arguments: a function of a variable, that variable, and the point from which it is integrated."""

    smooth = True

    def slope(self, position: int) -> sp.Expr:
        return self.args[0] if position == 1 else sp.S.Zero

    def _sympystr(self, printer: sp.printing.StrPrinter) -> str:
        return f"(the integral of {printer._print(self.args[0])})"


@evaluates(_Primitive)
def _primitive(node: _Primitive, scope: Scope) -> Value:
    """Only a bound, which is all that is asked for away from the point itself."""
    f, variable, start = node.args
    if _sign_if_known(variable - start, scope) == 0:
        return ZERO
    span = arb(scope.value(variable)).union(scope.value(start))
    return scope.bind(variable, span).value(f) * scope.value(variable - start)


def _sign_if_known(expr: sp.Expr, scope: Scope) -> int | None:
    try:
        return exact_sign(expr, scope)
    except values.AmbiguousError:
        return None


def _with_primitives(f: sp.Basic, x: sp.Symbol, place: sp.Expr, times: int, scope: Scope) -> sp.Basic:
    """With each integral written as its value at the point, plus the integral of its derivative in x."""
    if not times or x not in symbols_of(f) or not f.has(Binder):
        return f
    if isinstance(f, Kernel):
        return _with_primitives(defined(f), x, place, times, scope)
    if isinstance(f, fn.Integral):
        slope = _with_primitives(_slope(f, x, place, scope), x, place, times - 1, scope)
        return substituted(f, {x: place}) + _Primitive(slope, x, place)
    if isinstance(f, Binder):
        return f
    return rebuilt(f, tuple(_with_primitives(part, x, place, times, scope) for part in f.args))


def _slope(node: fn.Integral, x: sp.Symbol, place: sp.Expr, scope: Scope) -> sp.Expr:
    u = bound_variable(node, x, place)
    f, (low, high) = substituted(node.function, {node.variable: u}), node.ends
    if x not in symbols_of(f):
        moving = ((sign, end) for sign, end in ((-1, low), (1, high)) if x in symbols_of(end))
        return sp.Add(*(sign * substituted(f, {u: end}) * derivative(end, x, 1) for sign, end in moving))
    # Ends that move are fixed first, so that a kernel which is singular at one stays integrable.
    if x in symbols_of(low) | symbols_of(high):
        if low.is_infinite or high.is_infinite:
            shift, low, high = (high, low, 0) if low.is_infinite else (low, 0, high)
            f = substituted(f, {u: shift + u})
        else:
            f, low, high = (high - low) * substituted(f, {u: low + (high - low) * u}), 0, 1
    slope = fn.Integral(derivative(f, x, 1), (u, low, high))
    if slope.has(fn.Derivative) or not _is_uniform(f, slope, x, place, scope):
        raise UndecidedError(f"it is not shown that {brief(node)} may be differentiated under the integral")
    return slope


def _is_uniform(f: sp.Expr, slope: fn.Integral, x: sp.Symbol, place: sp.Expr, scope: Scope) -> bool:
    """Whether, for all x near the point, f breaks at the same places and the slope has one proven bound."""
    point = arb(scope.value(place))
    near = point + values.within(abs(point).max(arb(point == 0)) * values.tolerance().sqrt())
    around = Scope(scope.bindings, replace(scope.policy, may_estimate=False)).bind(x, near)
    try:
        ends = sorted((Point.of(end, around) for end in slope.ends), key=lambda end: float(end.value))
        cuts = [ends[0], Point(ZERO), ends[1]] if all(end.is_infinite for end in ends) else ends
        for low, high in pairwise(cuts):
            pieces = Breakpoints(slope.variable, around).pieces(f, low, high)
            if not all(values.is_exact(piece.low.value) for piece in pieces[1:]):
                return False
        around.value(slope)
    except (NoValueError, UndecidedError):
        return False
    return True
