"""The integral of one smooth piece, whose ends may be singular or infinite."""

from contextlib import suppress

import sympy as sp
from flint import arb, ctx, fmpq

from tl_exact.errors import PrecisionError, UndecidedError
from tl_exact.limits import MAX_QUADRATURE_DIGITS
from tl_exact.precise import values
from tl_exact.precise.germs.analytic import analytic, disc
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.sites import NotAnalyticError
from tl_exact.precise.points import Point, between
from tl_exact.precise.polynomials import coefficients
from tl_exact.precise.precision import bits_for, working_precision
from tl_exact.precise.quadrature.ends import WIDEST, end_panels
from tl_exact.precise.quadrature.panels import Panel, Run, Stretch, UnprovenError
from tl_exact.precise.quadrature.tanh_sinh import estimated_integral
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, AmbiguousError, Value
from tl_exact.symbolic.arguments import brief

_MOST_GUARD_BITS = 700
_MOST_LOST_ORDERS = 8
_LONG = 16


def integrate(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope) -> Value:
    """The integral of ``f``, which has no breakpoint strictly between the ends. One of them is finite."""
    is_finite = not (low.is_infinite or high.is_infinite)
    if is_finite and (polynomial := coefficients(f, variable, low, 1, scope)) is not None:
        length = high.value - low.value
        return sum(
            (c * values.integer_power(length, n + 1) / (n + 1) for n, c in enumerate(polynomial)), ZERO
        )
    if ctx.prec > bits_for(MAX_QUADRATURE_DIGITS) + _MOST_GUARD_BITS:
        raise PrecisionError(
            f"quadrature is limited to {MAX_QUADRATURE_DIGITS} digits", MAX_QUADRATURE_DIGITS
        )
    try:
        return _enclosed(f, variable, low, high, scope, values.goal_bits())
    except (NotAnalyticError, UnprovenError):
        with suppress(AmbiguousError):  # this raises if f is not real there
            scope.bind(variable, between(low, high, fmpq(4, 9)).value).value(f)
    if not is_finite:  # an estimate could not tell a slow divergence from convergence
        raise UndecidedError(
            f"the integral of {brief(f)} to infinity is out of reach: no bound on its tail can be proven"
        )
    scope.policy.estimate(f"the integral of {brief(f)}")
    try:
        return estimated_integral(f, variable, low, high, scope)
    except UnprovenError:
        raise UndecidedError(f"an integral inside {brief(f)} is out of reach") from None


def _enclosed(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope, goal: int) -> arb:
    ends = [(end, side) for end, side in ((low, 1), (high, -1)) if not end.is_infinite]
    anchors = [Anchor(variable, end, side, scope) for end, side in ends]
    length = arb(high.value - low.value) if anchors[1:] else 1 / WIDEST
    plain = [analytic(f, anchor.site, anchor.side) for anchor in anchors]
    is_smooth = [function(disc(length.min(arb(1)) * 2**-60)).is_finite() for function in plain]
    # An end is approached from its own side if it is singular, or far from the other.
    used = [i for i, smooth in enumerate(is_smooth) if not smooth or length > _LONG] or [0]
    panels: list[Panel] = []
    singular = [anchors[i] for i in used if not is_smooth[i]]
    for i in used:
        share = length / len(used)
        panels += [Stretch(plain[i], arb(0), share)] if is_smooth[i] else end_panels(f, anchors[i], share)
    if len(ends) == 1:
        singular.append(Anchor(variable, *ends[0], scope, far=True))
        panels += end_panels(f, singular[-1], WIDEST)
    bits = max((_bits_needed(f, anchor, goal) for anchor in singular), default=0)
    if bits > ctx.prec:
        with working_precision(bits + 16):
            finer = scope.fresh()
            return _enclosed(f, variable, low.refreshed(finer), high.refreshed(finer), finer, goal)
    return Run(goal, scope.policy).integral(panels).real


def _bits_needed(f: sp.Expr, anchor: Anchor, goal: int) -> int:
    """Dividing out a zero loses digits at small s, as far as the weight of those s lets that matter."""
    germ = anchor.part(f)
    if germ.regular or germ.scale.growth:
        return 0
    weight = min(max(float(germ.scale.exponent) + (-1 if anchor.far else 1), 0), 100)
    return int(goal * (1 + min(anchor.site.lost_orders, _MOST_LOST_ORDERS)) / (1 + weight))
