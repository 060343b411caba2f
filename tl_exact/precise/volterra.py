"""The solution of X = x0 + theta I^alpha X + g for a driver with no closed form."""

import math
from dataclasses import replace

import sympy as sp
from flint import arb, ctx

from tl_exact.budget import check_time
from tl_exact.errors import UndecidedError
from tl_exact.limits import MAX_ORDER
from tl_exact.precise import values
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.points import Point, compare
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, AmbiguousError, Value, within
from tl_exact.symbolic.branches import linear_terms
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.operators import LEFT, RLIntegral, VolterraSolution
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.rules.closed_forms import closed_form

_ORDER = sp.Dummy("order", dummy_index=1005, positive=True)
_MOST_TERMS = 20_000
_BOUNDING_PARTS = 16


def volterra_by_series(node: VolterraSolution, scope: Scope) -> Value:
    variable, (g, alpha, theta, x0) = node.variable, node.args[2:]
    at_point = scope.value(substituted(g, {variable: node.point}))
    if compare(Point(ZERO), Point.of(node.point, scope), scope) == 0:
        return scope.value(x0) + at_point
    total = at_point + scope.value(x0 * MittagLeffler(alpha, 1, theta * HeldPower(node.point, alpha)))
    for constant, f in linear_terms(g, variable):
        total += scope.value(constant) * _response(f, node, scope)
    return total


def _response(f: sp.Expr, node: VolterraSolution, scope: Scope) -> Value:
    """The sum of theta^n I^(n alpha) f over n >= 1."""
    variable, point, _, alpha, theta, _ = node.args
    alone = VolterraSolution(variable, point, f, alpha, theta, 0)
    if alone != node and closed_form(alone) != alone:
        return scope.value(alone) - scope.value(substituted(f, {variable: point}))
    integral = RLIntegral(variable, point, f, _ORDER, 0, LEFT)
    if f.has(*ROUGH) or closed_form(integral) != integral:
        bound = _bound(f, node, scope)
        if bound.is_finite():
            return _neumann_series(integral, bound, node, scope)
    resolvent = MittagLeffler(alpha, alpha, theta * HeldPower(point - variable, alpha))
    return scope.value(theta * fn.gamma(alpha) * RLIntegral(variable, point, resolvent * f, alpha, 0, LEFT))


def _bound(f: sp.Expr, node: VolterraSolution, scope: Scope) -> arb:
    """An upper bound on |f| over [0, t]; not finite if none is found."""
    bound = arb(0)
    for low, high, formula in Breakpoints(node.variable, scope).pieces(
        f, Point(ZERO), Point.of(node.point, scope)
    ):
        step = (high.value - low.value) / _BOUNDING_PARTS
        for j in range(_BOUNDING_PARTS):
            part = arb(low.value + j * step).union(low.value + (j + 1) * step).nonnegative_part()
            try:
                bound = bound.max(arb(scope.bind(node.variable, part).value(formula)).abs_upper())
            except AmbiguousError:
                return arb.nan()
    return bound


def _neumann_series(integral: RLIntegral, bound: arb, node: VolterraSolution, scope: Scope) -> arb:
    point, alpha, theta = (scope.value(x) for x in (node.point, *node.args[3:5]))
    size = abs(arb(theta)) * arb(point) ** alpha
    growth = 2 ** min(values.log2_size(size) / float(alpha), 60)
    if math.e * growth > min(_MOST_TERMS * float(alpha), MAX_ORDER / 2):
        raise UndecidedError("|theta|**(1/alpha) * t is too large: the solution's series is out of reach")
    target = values.tolerance() * bound.upper()
    # The terms grow to about exp(growth) before they fall, and cancel if theta < 0.
    with working_precision(ctx.prec + int(1.5 * growth)):
        finer = Scope(scope.bindings, replace(scope.policy, by_definition=False))
        alpha, theta = (finer.value(x) for x in node.args[3:5])
        total = arb(0)
        for n in range(1, 2 * _MOST_TERMS):
            check_time()
            order = arb(n * alpha + 1)
            term, ratio = (
                bound * size**n * order.rgamma(),
                size * (order.lgamma() - (order + alpha).lgamma()).exp(),
            )
            if ratio < 1 and term / (1 - ratio) <= target:
                return total + within(term / (1 - ratio))
            total += values.integer_power(theta, n) * finer.bind(_ORDER, n * alpha).value(integral)
    raise UndecidedError("alpha is too small: the solution's series is out of reach")
