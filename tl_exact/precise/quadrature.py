"""The integral of one smooth piece, whose ends may be singular. Arb's quadrature proves its own error."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from tl_exact.budget import check_time
from tl_exact.errors import NoValueError, PrecisionError
from tl_exact.limits import MAX_QUADRATURE_DIGITS
from tl_exact.precise import values
from tl_exact.precise.estimates import estimated_integral
from tl_exact.precise.germs import Anchor, Germ, NotAnalyticError, coefficients
from tl_exact.precise.points import Point, between
from tl_exact.precise.precision import bits_for, working_precision
from tl_exact.precise.probes import LOG_DAMPING, Probe, Sliver
from tl_exact.precise.scope import Policy, Scope
from tl_exact.precise.values import ZERO, AmbiguousError, Value
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted

_SAMPLES = (fmpq(1, 7), fmpq(4, 9), fmpq(10, 11))
_MOST_DOUBLINGS = 45
_MOST_GUARD_BITS = 700


class _UnprovenError(Exception):
    """No bound on the integrand was found."""


def integrate(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope) -> Value:
    """The integral of ``f``, which has no breakpoint strictly between ``low`` and ``high``."""
    polynomial = coefficients(f, variable, low, 1, scope)
    if polynomial is not None:
        length = high.value - low.value
        return sum(
            (c * values.integer_power(length, n + 1) / (n + 1) for n, c in enumerate(polynomial)), ZERO
        )
    if ctx.prec > bits_for(MAX_QUADRATURE_DIGITS) + _MOST_GUARD_BITS:
        raise PrecisionError(
            f"quadrature is limited to {MAX_QUADRATURE_DIGITS} digits", MAX_QUADRATURE_DIGITS
        )
    with suppress(AmbiguousError):
        scope.bind(variable, between(low, high, _SAMPLES[1]).value).value(f)  # raises if f is not real here
    try:
        return _enclosed(f, variable, low, high, scope, values.goal_bits())
    except (NotAnalyticError, _UnprovenError):
        scope.policy.estimate(f"the integral of {brief(substituted(f, {variable: sp.Symbol('u')}))}")
        return estimated_integral(f, variable, low, high, scope)


def _enclosed(f: sp.Expr, variable: sp.Symbol, low: Point, high: Point, scope: Scope, goal: int) -> arb:
    anchors = [Anchor(variable, low, 1, scope), Anchor(variable, high, -1, scope)]
    germs = [_integrable_germ(f, anchor) for anchor in anchors]
    bits = (1 + max(anchor.lost_orders for anchor in anchors)) * (goal + 8)
    if bits > ctx.prec:
        with working_precision(bits):
            finer = scope.fresh()
            return _enclosed(f, variable, low.refreshed(finer), high.refreshed(finer), finer, goal)
    # An end where anything is singular is approached from its own side.
    ends = [
        g for g, anchor in zip(germs, anchors, strict=True) if anchor.has_singular_factor or not g.is_smooth
    ]
    length = arb(high.value - low.value) / max(len(ends), 1)
    total: acb = sum(
        (smooth_integral if g.is_smooth else _singular)(g, length, goal, scope.policy)
        for g in ends or germs[:1]
    )
    if not total.is_finite():
        raise _UnprovenError
    if not total.imag.contains(0):
        raise NoValueError(f"{brief(f)} is not real on the whole interval")
    return total.real


def _integrable_germ(f: sp.Expr, anchor: Anchor) -> Germ:
    germ = anchor.germ(f)
    if not germ.exponent > -1:
        anchor.every_zero = True
        germ = anchor.germ(f)
    if germ.exponent > -1:
        return germ
    if germ.exponent <= -1 and not acb(germ.rest(Sliver())).contains(0):
        place, exponent = values.shown(anchor.point.value), values.shown(germ.exponent)
        raise NoValueError(f"the integral diverges at {place}, where the integrand is a power {exponent}")
    if germ.exponent + 1 < -4 * LOG_DAMPING or germ.exponent <= -1:
        raise _UnprovenError
    raise AmbiguousError


def smooth_integral(germ: Germ, length: arb, goal: int, policy: Policy) -> acb:
    def integrand(x: acb, analytic: bool) -> Any:
        return germ.value(Probe(length * x, analytic))

    return length * _arb_integral(integrand, 1, _allowed_error(integrand, arb(1), goal), goal, policy)


def _allowed_error(integrand: Callable[[acb, bool], Any], length: arb, goal: int) -> arb:
    """Relative to the integrand's size; but no less than its rounding, which is more if it cancels."""
    share = arb((1, -goal))
    samples = [acb(integrand(acb(length * x), False)) for x in _SAMPLES]
    error = max((share * sample.abs_upper() + sample.rad()).upper() for sample in samples)
    return error if error.is_finite() and error > 0 else share


def _singular(germ: Germ, length: arb, goal: int, policy: Policy) -> acb:
    """With s = length · exp(-v), the power becomes exp(-p v) and the singular end moves to infinity."""
    p, log_length = arb(germ.exponent + 1), length.log()

    def integrand(v: acb, analytic: bool) -> Any:
        log_s = log_length - v
        return (-p * v).exp() * germ.rest(Probe(log_s.exp(), analytic, log_s))

    allowed = _allowed_error(integrand, 1 / (1 + p), goal) / p.upper()
    reach = max(1, int(0.7 * goal / (float(p) + 1)))
    for _ in range(_MOST_DOUBLINGS):
        # The sliver is enclosed, not dropped, so a power barely above -1 costs no more than another.
        sliver = (-p * reach).exp() / p * acb(germ.rest(Sliver(log_length - reach)))
        if sliver.is_finite() and (sliver.rad() <= allowed or reach * p > 4 * goal):
            return (p * log_length).exp() * (_arb_integral(integrand, reach, allowed, goal, policy) + sliver)
        reach += reach // 2 + 1
    raise _UnprovenError


def _arb_integral(
    integrand: Callable[[acb, bool], Any], end: int, allowed: arb, goal: int, policy: Policy
) -> acb:
    failures: list[BaseException] = []

    def guarded(x: acb, analytic: bool) -> acb:
        # An exception cannot cross Arb's C code, so it waits here.
        try:
            if not failures:
                policy.steps.spend(5)
                if analytic:
                    check_time()
                return acb(integrand(x, analytic))
        except BaseException as failure:
            failures.append(failure)
        return acb(0)  # lets Arb finish at once; the result is thrown away

    share = arb((1, -goal))
    limit = 50 * goal + goal**2 // 8 if policy.frugal else 1000 * goal + goal**2
    try:
        # With the heap, the worst part comes first, so a narrow peak is found before the tails are refined.
        result = acb.integral(
            guarded,
            0,
            end,
            rel_tol=share,
            abs_tol=allowed.upper(),
            eval_limit=limit,
            depth_limit=limit,
            use_heap=True,
        )
    except SystemError as error:  # a signal's exception, raised before the guard was entered
        raise error.__cause__ or error from None
    if failures:
        raise failures[0]
    return result
