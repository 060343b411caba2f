"""A finite sum: stretch by stretch where its term allows, and otherwise term by term from a running total."""

import math
from bisect import bisect_right, insort
from functools import lru_cache

import sympy as sp
from flint import arb, ctx, fmpq

from tl_exact.budget import check_time
from tl_exact.errors import LimitError
from tl_exact.limits import MAX_SUM_TERMS
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.finite_sums.closed import closed_sum
from tl_exact.precise.finite_sums.stretches import INDEX, SHORTEST, ShortStretchError, Stretch
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, AmbiguousError, Value, is_exact
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.symbols import key_of

FRUGAL_TERMS = 300

_CHECKPOINT = 64  # a running total is kept after each so many terms
_MOST_TOTALS = 4096
_MOST_STRETCHES = 64


def finite_sum(term: sp.Expr, index: sp.Symbol, first: int, last: int, scope: Scope) -> Value:
    """Zero if the limits are out of order."""
    if last - first < 2 * SHORTEST:
        return _term_by_term(term, index, first, last, scope)
    indexed, found, chunk, count = _indexed(term, index), ZERO, 2, last - first + 1
    for _ in range(_MOST_STRETCHES):
        if last - first < SHORTEST or chunk > 16 * SHORTEST:
            break
        scope.policy.steps.spend(30)
        try:
            stretch = Stretch(indexed, first, last, scope)
        except ShortStretchError:
            end, chunk = min(first + chunk - 1, last), 2 * chunk
            part = _term_by_term(term, index, first, end, scope)
        except (NoRuleError, AmbiguousError) as error:
            if isinstance(error, AmbiguousError) and last - first > FRUGAL_TERMS:
                raise
            break
        else:
            end, chunk = stretch.last, 2
            part = _over_stretch(stretch, term, index, count)
        found, first = settled(found + part), end + 1
    return settled(found + _term_by_term(term, index, first, last, scope))


@lru_cache(maxsize=1024)
def _indexed(term: sp.Expr, index: sp.Symbol) -> sp.Expr:
    return substituted(term, {index: INDEX})


def _over_stretch(stretch: Stretch, term: sp.Expr, index: sp.Symbol, count: int) -> Value:
    first, last, scope = stretch.first, stretch.last, stretch.scope
    can_add = count * scope.repeats <= (FRUGAL_TERMS if scope.policy.frugal else MAX_SUM_TERMS)
    ends = (scope.bind(INDEX, fmpq(n)).value(stretch.formula) for n in (first, first + 1, last))
    try:
        return closed_sum(stretch.formula, first, last, scope, exactly=all(map(is_exact, ends)) and can_add)
    except (NoRuleError, AmbiguousError):
        return _term_by_term(term, index, first, last, scope)


def require_few_terms(count: int, scope: Scope) -> None:
    most = FRUGAL_TERMS if scope.policy.frugal else MAX_SUM_TERMS
    if count > most:
        raise LimitError(f"a sum with no closed form is limited to {most} terms; got {brief(count)}")
    if count * scope.repeats > MAX_SUM_TERMS:
        raise LimitError(
            f"nested sums are limited to {MAX_SUM_TERMS} for the product of their lengths; "
            f"got {count * scope.repeats}"
        )


def _term_by_term(term: sp.Expr, index: sp.Symbol, first: int, last: int, scope: Scope) -> Value:
    policy, count = scope.policy, last - first + 1
    steps = policy.steps
    if steps.limit == math.inf:
        require_few_terms(count, scope)
    totals = _running_totals(term, index, first, scope) if count > 2 else [(first, ZERO)]
    start, found = totals[bisect_right(totals, max(first, last + 1), key=lambda entry: entry[0]) - 1]
    before = steps.spent
    for done, value in enumerate(range(start, last + 1)):
        check_time()
        if done % _CHECKPOINT == 4:
            steps.foresee((steps.spent - before) * (last + 1 - value) // (2 * done if done == 4 else done))
        steps.spend(2)
        inner = scope.bind(index, fmpq(value))
        inner.repeats *= count
        found = settled(found + inner.value(term))
        if is_exact(found) and policy.is_too_long(found.height_bits()):
            found = arb(found)
        if (value == last or (done + 1) % _CHECKPOINT == 0) and not (policy.estimated or policy.out_of_terms):
            insort(totals, (value + 1, found), key=lambda entry: entry[0])
    return found


def _running_totals(term: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> list[tuple[int, Value]]:
    """Pairs of an index and the sum up to just before it, as far as earlier sums of this term got."""
    policy, empty = scope.policy, [(first, ZERO)]
    given = [scope.bindings.get(name) for name in sorted(names_in(term) - {key_of(index)})]
    if not all(is_exact(x) or (isinstance(x, sp.Expr) and not names_in(x)) for x in given):
        return empty
    if len(policy.totals) > _MOST_TOTALS:
        policy.totals.clear()
    manner = (ctx.prec, policy.by_definition, policy.frugal, policy.tie_breaker)
    return policy.totals.setdefault((term, index, first, *manner, *given), empty)
