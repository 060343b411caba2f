"""The sum of a formula with no branches, without adding its terms."""

from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from tl_exact.precise import values
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.finite_sums.gregory import by_gregory
from tl_exact.precise.finite_sums.stretches import INDEX, Power, over
from tl_exact.precise.points import Point
from tl_exact.precise.polynomials import coefficients
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, Value
from tl_exact.symbolic.branches import linear_parts, linear_terms
from tl_exact.symbolic.building import Defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.rules.switched_terms import NoRuleError

_HIGHEST_POWER = 64

_terms = lru_cache(maxsize=4096)(linear_terms)


def closed_sum(f: sp.Expr, first: int, last: int, scope: Scope, exactly: bool) -> Value:
    """With ``exactly``, by no formula that would turn a sum of fractions into a ball."""
    found, others = ZERO, []
    for constant, g in _terms(f, INDEX):
        if isinstance(g, Defined):
            _require_values(g, first, last, scope)
            scope.value(constant)
        elif (polynomial := coefficients(g, INDEX, Point(fmpq(first)), 1, scope)) is not None:
            sums = (c * _power_sum(n)(last - first + 1) for n, c in enumerate(polynomial))
            found += scope.value(constant) * sum(sums, ZERO)
        else:
            others.append((constant, g))
    if not others:
        return settled(found)
    if exactly:
        raise NoRuleError
    # Differences of powers cancel, and the more so the more terms there are.
    with working_precision(ctx.prec + 16 + 2 * (last - first).bit_length() * (len(others) > 1)):
        finer, rest = scope.fresh(), sp.S.Zero
        for constant, g in others:
            total = _of_power(g, first, last, finer)
            total = _geometric(g, first, last, finer) if total is None else total
            if total is None:
                rest += constant * g
            else:
                found += finer.value(constant) * total
    return found if rest == 0 else found + by_gregory(rest, first, last, scope)


@lru_cache(maxsize=256)
def _power_sum(exponent: int) -> fmpq_poly:
    """The polynomial in n that is the sum of s^exponent over 0 <= s < n."""
    bernoulli = fmpq_poly.bernoulli_poly(exponent + 1)
    return (bernoulli - bernoulli(0)) / (exponent + 1)


def _require_values(f: sp.Expr, first: int, last: int, scope: Scope) -> None:
    """A factor of a zero must still have a value at each index."""
    blocks, part = [(first, last)], f.args[0]
    if isinstance(part, POWERS) and part.args[0] == -1 and linear_parts(part.args[1], INDEX):
        blocks = [(first, first), (first + 1, first + 1)]  # an exponent that is whole at these is so at all
    for _ in range(64 + 8 * (last - first).bit_length()):
        low, high = blocks.pop()
        if low == high:
            scope.bind(INDEX, fmpq(low)).value(f)
        elif over(f, low, high, scope) is None:
            blocks += [((low + high) // 2 + 1, high), (low, (low + high) // 2)]
        if not blocks:
            return
    raise NoRuleError


def _of_power(f: sp.Expr, first: int, last: int, scope: Scope) -> Value | None:
    """As a difference of two values of Hurwitz's zeta function."""
    if (power := Power.of(f, scope)) is None or not abs(power.exponent) <= _HIGHEST_POWER:
        return None
    offset, slope, p = power
    step, least = abs(slope), offset + slope * (first if slope > 0 else last)
    if not (step > 0 and least > 0):
        return None
    scope.policy.steps.foresee(cost := 40 + ctx.prec**2 // 400)
    scope.policy.steps.spend(cost)
    start, end = (arb(least / step + count) for count in (0, last - first + 1))
    if p == -1:
        return (end.digamma() - start.digamma()) / step
    return arb(step) ** p * (arb(-p).zeta(start) - arb(-p).zeta(end))


def _geometric(f: sp.Expr, first: int, last: int, scope: Scope) -> Value | None:
    def exponent(factor: sp.Expr) -> sp.Expr | None:
        if isinstance(factor, POWERS) and INDEX not in symbols_of(factor.args[0]):
            return factor.args[1]
        return factor.args[0] if isinstance(factor, fn.exp) else None

    if not all(
        (x := exponent(factor)) is not None and linear_parts(x, INDEX) for factor in sp.Mul.make_args(f)
    ):
        return None
    start, second, beyond = (scope.bind(INDEX, fmpq(n)).value(f) for n in (first, first + 1, last + 1))
    if not values.sign_if_known(start):
        return None
    ratio = second / start
    if ratio == 1:
        return start * (last - first + 1)
    return (start - beyond) / (1 - ratio) if values.sign_if_known(1 - ratio) else None
