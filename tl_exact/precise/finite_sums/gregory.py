"""A long sum of an analytic term, as its integral with corrections at the ends.

Integrating Newton's forward formula of order N over each unit step gives Gregory's formula: the integral
over [a, b] is the sum of f over a <= k < b, plus G_j (Δ^(j-1) f(b) - Δ^(j-1) f(a)) for 0 < j < N. Each step's
error is at most the N-th derivative over the next N steps, which Cauchy's estimate bounds.
"""

from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx, fmpq

from tl_exact.precise import values
from tl_exact.precise.finite_sums.stretches import INDEX
from tl_exact.precise.germs.analytic import Analytic, analytic
from tl_exact.precise.germs.sites import NotAnalyticError, Site
from tl_exact.precise.points import Point
from tl_exact.precise.precision import working_precision
from tl_exact.precise.quadrature.panels import Run, Stretch, UnprovenError
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, Value
from tl_exact.symbolic.rules.switched_terms import NoRuleError

_RADIUS = 4  # times the order, so that each order gains over three bits
_MOST_BITS = 1100


def by_gregory(f: sp.Expr, first: int, last: int, scope: Scope) -> Value:
    with suppress(NoRuleError):
        return _between(f, first, last, 2, scope)
    return _between(f, first, last, 12, scope)


def _between(f: sp.Expr, first: int, last: int, margin: int, scope: Scope) -> Value:
    """The terms within ``margin`` radii of an end, where the term may be singular, are added one by one."""
    goal = values.goal_bits()
    order = goal // 3 + 4
    radius = _RADIUS * order
    start, end = first + margin * radius, last - margin * radius - order
    if end - start < 8 * radius or goal > _MOST_BITS:
        raise NoRuleError
    with working_precision(ctx.prec + order):
        scope = scope.fresh()
        try:
            term = analytic(f, Site(INDEX, Point(fmpq(start)), scope))
        except NotAnalyticError:
            raise NoRuleError from None
        error = _size(term, end + order - start, radius, scope) * order * arb.fac_ui(order) / radius**order

        def terms(low: int, count: int) -> list[arb]:
            return [arb(scope.bind(INDEX, fmpq(n)).value(f)) for n in range(low, low + count)]

        total = sum(terms(first, start - first) + terms(end, last - end + 1), ZERO)
        differences = [b - a for a, b in zip(terms(start, order), terms(end, order), strict=True)]
        for weight in _gregory_numbers(order)[1:]:
            total -= weight * differences[0]
            differences = [b - a for a, b in pairwise(differences)]

        def stretched(y: acb) -> acb:
            """On a logarithmic scale, where a power is tame however long the sum."""
            grown = radius * y.exp()
            return grown * term(grown - radius)

        length = arb(fmpq(end - start, radius) + 1).log()
        try:
            integral = Run(goal, scope.policy).integral([Stretch(stretched, arb(0), length)])
        except UnprovenError:
            raise NoRuleError from None
        return total + integral.real + values.within(error)


def _size(term: Analytic, length: int, radius: int, scope: Scope) -> arb:
    """A bound on the sum, over the unit steps, of the term's size within ``radius`` of each."""
    total, low, width = arb(0), 0, radius
    while low < length:
        scope.policy.steps.spend(8)
        high = min(low + width, length)
        box = acb(arb(low - radius).union(high + radius), arb(0, radius))
        size = term(box).abs_upper()
        # A term that grows quickly off the real line, as a wave does, would leave no digits.
        if size.is_finite() and size <= 2**12 * _on_the_line(term, low, high):
            total, low, width = total + (high - low) * size, high, width + width // 2
        elif (width := width // 2) < radius // 4:
            raise NoRuleError
    return total


def _on_the_line(term: Analytic, low: int, high: int) -> arb:
    first, last = (term(acb(n)).abs_upper() for n in (low, high))
    return first + last


@lru_cache(maxsize=16)
def _gregory_numbers(count: int) -> list[fmpq]:
    """The coefficients of z / log(1 + z)."""
    numbers = [fmpq(1)]
    for n in range(1, count):
        numbers.append(-sum((numbers[n - j] * fmpq((-1) ** j, j + 1) for j in range(1, n + 1)), ZERO))
    return numbers
