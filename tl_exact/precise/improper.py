"""The integral over an interval that may be infinite. Each end must converge by itself."""

import sympy as sp
from flint import acb, arb

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.scales import Sliver
from tl_exact.precise.germs.sites import NotAnalyticError
from tl_exact.precise.points import Point, beyond, in_order
from tl_exact.precise.quadrature import nested  # noqa: F401 (it registers)
from tl_exact.precise.quadrature.smooth_pieces import integrate
from tl_exact.precise.scope import Scope
from tl_exact.precise.series.weighted_operators import rough_terms, weighted_integral
from tl_exact.precise.values import ZERO, Value
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import replaced
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.series import ROUGH

_EARLY, _LONGEST_WITH_BREAKPOINTS = 2**5, 2**12


def piece_integral(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope) -> Value:
    """The plain integral of one piece, which may hold rough series."""
    total = ZERO
    for series, weight in rough_terms(f, variable).items():
        if series == 1:
            total += integrate(weight, variable, low, high, scope)
        elif low.is_infinite or high.is_infinite:
            raise UndecidedError(f"the integral of {brief(series)} to infinity is not supported")
        else:
            total += weighted_integral(weight, series, variable, values.ONE, (low, high, high), scope)
    return total


def interval_integral(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope) -> Value:
    is_endless = low.is_infinite or high.is_infinite
    if is_endless and low.value < 0 < high.value:
        parts = ((low, Point(ZERO)), (Point(ZERO), high))
        return sum((interval_integral(f, variable, *part, scope) for part in parts), ZERO)
    f = with_supports(f, variable) if is_endless else f
    splitter = Breakpoints(variable, scope, to_integrate=True)
    start, side = (high, -1) if low.is_infinite else (low, 1)
    try:
        pieces = splitter.pieces(f, low, high)
    except UndecidedError:
        if not is_endless:
            raise
        return _with_endless_breakpoints(f, variable, start, side, scope)
    try:
        return sum((piece_integral(formula, variable, a, b, scope) for a, b, formula in pieces), ZERO)
    except UndecidedError:
        if is_endless and not splitter.all_smooth:  # of poles without end, this may name the first
            interval_integral(f, variable, *in_order(start, beyond(start, side * _EARLY), side), scope)
        raise


def with_supports(f: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """With each rough series written as the 0 that it is outside [0, 1]."""
    for series in f.atoms(*ROUGH):
        if variable in symbols_of(x := series.args[-1]):
            f = replaced(f, series, fn.Piecewise((series, relation(x, ">") & relation(x, "<", 1)), (0, True)))
    return f


def _with_endless_breakpoints(
    f: sp.Expr, variable: sp.Symbol, start: Point, side: int, scope: Scope
) -> Value:
    """Piece by piece, until a bound on all the rest is small enough. That takes exponential decay."""
    refusal = UndecidedError(
        f"the integral of {brief(f)} to infinity is out of reach: its breakpoints may not end, and it is not "
        "shown to fall quickly enough"
    )
    try:
        germ = Anchor(variable, start, side, scope, far=True).germ(f)
    except NotAnalyticError:
        raise refusal from None
    except NoValueError:  # the bound takes in every branch, and this may be one that is never reached
        interval_integral(f, variable, *in_order(start, beyond(start, side * _EARLY), side), scope)
        raise refusal from None

    def rest(reach: int) -> arb:
        sliver = Sliver(arb(reach).log())
        return acb(germ.scale.shifted(-1).integral(sliver) * germ.rest(sliver)).abs_upper()

    if not (germ.scale.shifted(-1).is_integrable and rest(_LONGEST_WITH_BREAKPOINTS) < values.tolerance()):
        raise refusal
    total, last, reach = ZERO, start, 4
    while True:
        end = beyond(start, side * reach)
        total, last = total + interval_integral(f, variable, *in_order(last, end, side), scope), end
        if rest(reach) <= abs(arb(total)) * values.tolerance() or reach >= _LONGEST_WITH_BREAKPOINTS:
            return total + values.within(rest(reach))
        reach += reach // 4
