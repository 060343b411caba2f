"""Sums: finite ones, and infinite ones by the ratio test or through Hurwitz's zeta function."""

from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import arb

from tl_exact.errors import InputError, LimitError, UndecidedError
from tl_exact.limits import MAX_SUM_TERMS, MAX_WRITTEN_TERMS
from tl_exact.precise import values
from tl_exact.precise.far_terms import INDEX, far_formula
from tl_exact.precise.finite_sums.totals import FRUGAL_TERMS, finite_sum, require_few_terms
from tl_exact.precise.ratios import tail_bound
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.values import ZERO, Value
from tl_exact.precise.zeros import vanishes
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.building import substituted, total
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.powers import POWERS, HeldPower
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.rules.terms import DISTANCE, Term, terms_of


def _whole(end: sp.Expr, scope: Scope) -> int:
    value = scope.value(end)
    if not values.is_whole(value):
        if not values.is_exact(value) and value.contains_integer():
            raise values.AmbiguousError
        raise InputError(f"the limits of a sum must be whole numbers; got {values.shown(value)}")
    return int(value)


def written_out(node: fn.Sum, scope: Scope, repeats: int = 1) -> tuple[sp.Expr, int]:
    """The terms, and their count times ``repeats``, which is that of the sums around this one."""
    term, index, (first, last) = node.function, node.variable, node.ends
    if last.is_infinite:
        raise UndecidedError("an infinite sum inside an operator is not supported")
    indices = range(_whole(first, scope), _whole(last, scope) + 1)
    require_few_terms(indices.stop - indices.start, scope)
    scope.policy.steps.spend(100 * len(indices))
    repeats *= len(indices)
    if repeats > MAX_WRITTEN_TERMS:
        raise LimitError(
            f"a sum that must be written out to be integrated is limited to {MAX_WRITTEN_TERMS} terms, "
            f"the lengths of nested sums being multiplied; got {repeats}"
        )
    return _written_out(term, index, indices), repeats


@lru_cache(maxsize=256)
def _written_out(term: sp.Expr, index: sp.Symbol, indices: range) -> sp.Expr:
    return total(*(substituted(term, {index: value}) for value in indices))


@evaluates(fn.Sum)
def _sum(node: fn.Sum, scope: Scope) -> Value:
    term, index, (first, last) = node.function, node.variable, node.ends
    if last is sp.oo:
        return _infinite(term, index, _whole(first, scope), scope)
    return finite_sum(term, index, _whole(first, scope), _whole(last, scope), scope)


def _infinite(term: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> Value:
    with suppress(NoRuleError):
        start, formula = far_formula(term, index, first, scope)
        for road in (_of_powers, _by_ratio_test):
            with suppress(NoRuleError):
                return road(formula, INDEX, start, scope) + finite_sum(term, index, first, start - 1, scope)
    raise UndecidedError(f"no bound is known on the tail of the infinite sum of {brief(term)}")


def _by_ratio_test(term: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> Value:
    last = first + (FRUGAL_TERMS if scope.policy.frugal else MAX_SUM_TERMS)
    if last <= 0 or not tail_bound(term, index, last, scope).is_finite():
        raise NoRuleError
    found, largest, summed = ZERO, arb(0), first
    while summed < last:
        end = min(last, max(summed, 0) + max(8, (summed - first) // 4))
        found += finite_sum(term, index, summed, end - 1, scope)
        largest, summed = largest.max(arb(found).abs_upper()), end
        tail = tail_bound(term, index, summed, scope)
        if tail.is_finite() and tail <= largest * values.tolerance():
            break
    else:
        scope.policy.out_of_terms = True
    return found + values.within(tail)


def _of_powers(term: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> Value:
    formula = substituted(term, {index: first + DISTANCE})
    powers = [_shifted_power(part) for part in terms_of(formula)]
    if not all(scope.value(shift) > 0 for _, shift, _ in powers) or not _converges(powers, scope):
        raise NoRuleError
    found = ZERO
    for constant, shift, exponent in powers:
        s, a = -scope.value(exponent), arb(scope.value(shift))
        found += scope.value(constant) * (-a.digamma() if s == 1 else arb(s).zeta(a))
    return found


def _shifted_power(term: Term) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """(c, a, p) such that the term is c · (s + a)^p."""
    if term.exponent == 0 and (isinstance(term.rest, POWERS)):
        base, exponent = term.rest.args
        line = linear_parts(base, DISTANCE)
        if line and DISTANCE not in symbols_of(exponent):
            return term.constant * HeldPower(line[1], exponent), line[0] / line[1], exponent
    raise NoRuleError


def _converges(powers: list[tuple[sp.Expr, sp.Expr, sp.Expr]], scope: Scope) -> bool:
    """Whether, for each exponent, the powers of s from the highest down to 1/s cancel exactly."""
    for exponent in {exponent for _, _, exponent in powers}:
        moments = values.floor(arb(scope.value(exponent)).upper()) + 2
        alike = [(constant, shift) for constant, shift, other in powers if other == exponent]
        if moments > 20 or not all(
            vanishes(sp.Add(*(c * a**n for c, a in alike)), scope) for n in range(moments)
        ):
            return False
    return True
