"""Ordinary derivatives, from the formulas on either side of the point; of integrals, by Leibniz's rule."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb

from tl_exact.errors import InputError, NoValueError, UndecidedError
from tl_exact.limits import MAX_DERIVATIVE_ORDER
from tl_exact.precise import values
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.definitions import limit_at
from tl_exact.precise.points import Point, compare
from tl_exact.precise.polynomials import derivative
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.series.weighted_operators import is_rough
from tl_exact.precise.values import ZERO, Value, shown
from tl_exact.precise.zeros import exact_sign, vanishes
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import defined
from tl_exact.symbolic.building import product, rebuilt, substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Kernel, Node, symbols_of
from tl_exact.symbolic.nodes.operators import RLIntegral
from tl_exact.symbolic.nodes.powers import POWERS, HeldPower
from tl_exact.symbolic.rules.closed_forms import closed_form
from tl_exact.symbolic.symbols import own_copy

_NEARBY = sp.Rational(1, 2**30)


@evaluates(fn.Derivative)
def _derivative(node: fn.Derivative, scope: Scope) -> Value:
    function, symbol, count, place = node.args
    times = scope.value(count)
    if not (values.is_whole(times) and 0 <= times <= MAX_DERIVATIVE_ORDER):
        raise InputError(
            f"an ordinary derivative's order must be a whole number from 0 to {MAX_DERIVATIVE_ORDER}; "
            f"got {shown(times)}"
        )
    variable = own_copy(symbol, node)
    f = closed_form(_with_whole_exponents(substituted(function, {symbol: variable}), variable, scope))
    unknown = UndecidedError(f"no formula is known for the derivative of {brief(function)}")
    if is_rough(f, variable):
        raise unknown
    f = _with_primitives(f, variable, place, int(times), scope)
    point = Point.of(place, scope)
    step = _NEARBY * (
        values.rational(abs(point.value)) if values.is_exact(point.value) and point.value != 0 else 1
    )
    splitter = Breakpoints(variable, scope)
    try:
        pieces = splitter.pieces(f, Point.of(place - step, scope), Point.of(place + step, scope))
    except NoValueError:  # the edge of its domain may be near, and yet not at the point
        step *= _NEARBY**5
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
    sides = ((formulas[0], -1), (formulas[-1], 1))
    there = scope.bind(x, point.value if values.is_exact(point.value) else point.expr)
    for order in range(times + 1):
        # An integral has no germ, but is continuous. Its integrand need only have a limit.
        left, right = (
            there.value(g)
            if not order and g.has(_Primitive)
            else limit_at(derivative(g, x, order), x, point, side, scope)
            for g, side in sides
        )
        signs = {values.sign_if_known(left - other) for other in ([right] if order else [right, value])}
        if signs - {0, None}:
            return None
        if None in signs:
            raise UndecidedError(f"the derivative at {shown(point.value)} is not known")
    return left


def _with_whole_exponents(f: sp.Expr, x: sp.Symbol, scope: Scope) -> sp.Expr:
    """The formula n x^(n - 1) has no value at x = n = 0, though the derivative has."""
    powers = (power.args for power in f.atoms(*POWERS))
    symbols = {s for base, exponent in powers if x in symbols_of(base) for s in symbols_of(exponent)}
    known = {s: scope.value(s) for s in symbols & symbols_of(f) - {x}}
    return substituted(
        f, {s: values.rational(n) for s, n in known.items() if values.is_whole(n) and 0 <= n <= 30}
    )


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
    if not values.sign_if_known(scope.value(variable - start)) and vanishes(variable - start, scope):
        return ZERO
    span = arb(scope.value(variable)).union(scope.value(start))
    return scope.bind(variable, span).value(f) * scope.value(variable - start)


def _with_primitives(f: sp.Basic, x: sp.Symbol, place: sp.Expr, times: int, scope: Scope) -> sp.Basic:
    """With each integral written as its value at the point, plus the integral of its derivative in x."""
    if not times or x not in symbols_of(f) or not f.has(Binder):
        return f
    if isinstance(f, Kernel):
        return _with_primitives(defined(f), x, place, times, scope)
    if type(f) is RLIntegral and (
        f.point != x or f.limit_point.is_infinite or x in symbols_of(sp.Tuple(*f.args[2:]))
    ):
        scope.value(substituted(f, {x: place}))  # which checks its ranges
        kernel = HeldPower(f.side * (f.point - f.variable), f.order - 1) / fn.gamma(f.order)
        f = fn.Integral(kernel * f.function, (f.variable, *(f.limit_point, f.point)[:: f.side]))
    if isinstance(f, fn.Integral):
        slope = _with_primitives(_slope(f, x, place, scope), x, place, times - 1, scope)
        return substituted(f, {x: place}) + _Primitive(slope, x, place)
    if isinstance(f, Binder):
        return f
    return rebuilt(f, tuple(_with_primitives(part, x, place, times, scope) for part in f.args))


def _slope(node: fn.Integral, x: sp.Symbol, place: sp.Expr, scope: Scope) -> sp.Expr:
    u = own_copy(node.variable, node, x, place)
    f, (low, high) = substituted(node.function, {node.variable: u}), node.ends
    if x not in symbols_of(f):
        moving = ((sign, end) for sign, end in ((-1, low), (1, high)) if x in symbols_of(end))
        return sp.Add(*(sign * substituted(f, {u: end}) * derivative(end, x, 1) for sign, end in moving))
    f, low, high = _with_fixed_ends(f, low, high, u, x)
    point = arb(scope.value(place))
    near = point + values.within(abs(point).max(arb(point == 0)) * values.tolerance().sqrt())
    around = Scope(scope.bindings, replace(scope.policy, may_estimate=False)).bind(x, near)
    try:
        slope = sp.S.Zero
        for sign, g, a, b in _parts(f, u, (low, high), around):
            g, a, b = _with_fixed_ends(g, a, b, u, x)
            slope += sign * fn.Integral(derivative(g, x, 1), (u, a, b))
        if not slope.has(fn.Derivative):
            around.value(slope)  # one proven bound for all x near the point
            return slope
    except (NoValueError, UndecidedError):
        pass
    raise UndecidedError(f"it is not shown that {brief(node)} may be differentiated under the integral")


def _parts(
    f: sp.Expr, u: sp.Symbol, ends: tuple[sp.Expr, sp.Expr], scope: Scope
) -> Iterator[tuple[Any, ...]]:
    """A sign, a smooth formula and its two ends, for each piece."""
    first, last = (Point.of(end, scope) for end in ends)
    sign = compare(last, first, scope)
    cuts = [first, Point(ZERO), last] if first.is_infinite and last.is_infinite else [first, last]
    for low, high in pairwise(cuts[::sign] if sign else ()):
        for a, b, formula in Breakpoints(u, scope).pieces(f, low, high):
            if a.exactly() is None or b.exactly() is None:
                raise UndecidedError("a breakpoint has no formula")
            yield sign, formula, a.exactly(), b.exactly()


def _with_fixed_ends(f: Any, low: Any, high: Any, u: sp.Symbol, x: sp.Symbol) -> tuple[Any, Any, Any]:
    """The same integral. With ends that do not move, a kernel that is singular at one stays integrable."""
    if x not in symbols_of(low) | symbols_of(high):
        return f, low, high
    if low.is_infinite:
        return substituted(f, {u: high + u}), low, sp.S.Zero
    if high.is_infinite:
        return substituted(f, {u: low + u}), sp.S.Zero, high
    return product(high - low, substituted(f, {u: low + (high - low) * u})), sp.S.Zero, sp.S.One
