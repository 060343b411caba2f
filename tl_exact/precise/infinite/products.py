"""Products: the first factors one by one, and the others through the sum of their logarithms."""

import math
from contextlib import suppress

import sympy as sp
from flint import arb, fmpq

from tl_exact.budget import check_time
from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.limits import MAX_SUM_TERMS
from tl_exact.precise import values
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.asymptotics.constants import NoExpansionError
from tl_exact.precise.finite_sums.totals import FRUGAL_TERMS, finite_sum, require_few_terms
from tl_exact.precise.infinite.convergence import Behaviour, DivergenceError, eventually, infinity
from tl_exact.precise.infinite.series import Series
from tl_exact.precise.infinite.sums import Halves
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ONE, ZERO, Value
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.nodes import functions as fn


def finite_product(factor: sp.Expr, index: sp.Symbol, first: int, last: int, scope: Scope) -> Value:
    count, found = last - first + 1, ONE
    if count > (FRUGAL_TERMS if scope.policy.frugal else MAX_SUM_TERMS):
        with suppress(NoValueError):  # a factor that is not positive has no logarithm
            return arb(finite_sum(fn.log(factor), index, first, last, scope)).exp()
    require_few_terms(count, scope)
    for value in range(first, last + 1):
        check_time()
        scope.policy.steps.spend(2)
        inner = scope.bind(index, fmpq(value))
        inner.repeats *= count
        found = settled(found * inner.value(factor))
    return found


def infinite_product(node: fn.Product, halves: Halves, scope: Scope) -> Value:
    try:
        parts = [_one_sided(factor, node.variable, first, scope) for factor, first in halves]
    except NoExpansionError as error:
        raise UndecidedError(
            f"no bound is known on the tail of the infinite product of {brief(node.function)}: {error}"
        ) from None
    if not any(isinstance(part, Behaviour) for part in parts):
        return settled(math.prod(parts, start=ONE))
    sign = math.prod(part.sign if isinstance(part, Behaviour) else values.sign(part) for part in parts)
    where = f" to {infinity(sign)}" if sign else ""
    raise DivergenceError(f"the infinite product of {brief(node.function)} diverges{where}", node, sign)


def _one_sided(factor: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> Value | Behaviour:
    factors = Series(factor, index, first, scope)
    sign, depth = eventually(factors.scale, lambda region: (factors.expansion(region).sign(), region.depth))
    start = factors.first_expansion(0, 12 * depth, lambda expansion: expansion.sign() == sign).start
    head = finite_product(factor, index, first, start - 1, scope)
    if sign == 0 or head == 0:
        return ZERO
    logarithms = Series(fn.log(sign * factor), index, start, scope).regular()
    behaviour = logarithms.behaviour
    if behaviour.sign < 0:
        return ZERO
    if sign > 0 and behaviour.converges:
        rest = logarithms.value()
        return head if rest == 0 else head * arb(rest).exp()
    if sign > 0 and not behaviour.sign:
        raise NoExpansionError("its factors do not tend to 1")  # yet the product may tend to 0
    if not (behaviour.converges or behaviour.sign):
        raise NoExpansionError("its factors are negative")
    return Behaviour(False, values.sign(head) * (sign > 0))
