"""The last resort for an integral with no proven enclosure. Whoever gets such a value is warned."""

from contextlib import suppress
from typing import Any

import mpmath
import sympy as sp
from flint import arb, ctx

from tl_exact.budget import check_time
from tl_exact.errors import UndecidedError
from tl_exact.precise import values
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.sites import NotAnalyticError
from tl_exact.precise.points import Point
from tl_exact.precise.precision import exact_rational, midpoint_mpf, working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import AmbiguousError, Value
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.nodes.base import Functional, symbols_of
from tl_exact.symbolic.nodes.series import ROUGH


def estimated_integral(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope) -> arb:
    """Tanh-sinh quadrature on each half. The ball's radius is an estimate, not a bound."""
    if any(variable in symbols_of(node) for node in f.atoms(Functional) if node.has(*ROUGH)):
        raise UndecidedError("quadrature cannot estimate the integral of an operator on a rough series")
    half = (high.value - low.value) / 2
    return _half(f, Anchor(variable, low, 1, scope), half) + _half(f, Anchor(variable, high, -1, scope), half)


def _half(f: sp.Expr, anchor: Anchor, length: Value) -> arb:
    exponent = values.ZERO
    for factor in sp.Mul.make_args(f):
        with suppress(NotAnalyticError):
            exponent += anchor.germ(factor).scale.exponent
    p = arb(exponent + 1).min(1).mid()
    unsure = UndecidedError(
        f"the integral of {brief(f)} does not settle near {values.shown(anchor.site.point.value)}"
    )
    if not p > 0:
        raise unsure
    context = mpmath.MPContext()
    context.prec = goal = values.goal_bits()

    def integrand(share: arb) -> arb:
        """In w = share^p, which takes the known power out."""
        check_time()
        anchor.site.scope.policy.steps.spend(20)  # through the whole evaluator, not a germ
        with working_precision(ctx.prec + max(0, int(-values.log2_size(share)))):
            finer = anchor.site.scope.fresh()
            place = anchor.site.point.refreshed(finer).value + anchor.side * exact_rational(length * share)
            value = finer.bind(anchor.site.variable, place).value(f) * share ** (1 - p)
        if not value.is_finite():
            raise AmbiguousError
        return value

    closest = arb((1, -2 * goal))
    at_closest = integrand(closest)

    def sampled(w: mpmath.mpf) -> Any:
        share = (arb(w) ** (1 / p)).mid()
        value = integrand(share) if share > closest else at_closest
        return context.make_mpf(midpoint_mpf(value / scale)._mpf_)

    # mpmath's error estimate is absolute, and assumes values of about 1.
    scale = max(integrand(arb(x)).abs_upper() for x in (0.15, 0.45, 0.9))
    if not scale > 0:
        raise unsure
    coarse, fine = (
        arb(context.quad(sampled, cuts, maxdegree=goal.bit_length() - 2)) for cuts in ([0, 1], [0, 0.375, 1])
    )
    cut_off = (at_closest - integrand(closest.sqrt().mid())) * closest**p
    error = 100 * (abs(coarse - fine) * scale + abs(cut_off)) + scale * values.tolerance()
    return length / p * (fine * scale + values.within(error))
