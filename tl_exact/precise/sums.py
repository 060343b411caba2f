"""Sums and products over whole numbers, finite or not."""

from functools import lru_cache

import sympy as sp

from tl_exact.errors import InputError, LimitError, UndecidedError
from tl_exact.limits import MAX_WRITTEN_TERMS
from tl_exact.precise import values
from tl_exact.precise.finite_sums.totals import finite_sum, require_few_terms
from tl_exact.precise.infinite.products import finite_product, infinite_product
from tl_exact.precise.infinite.sums import infinite_sum
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.values import Value
from tl_exact.symbolic.building import substituted, total
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.binders import Ranged


def _whole(end: sp.Expr, scope: Scope) -> int:
    value = scope.value(end)
    if not values.is_whole(value):
        if not values.is_exact(value) and value.contains_integer():
            raise values.AmbiguousError
        raise InputError(f"the limits of a sum or a product must be whole numbers; got {values.shown(value)}")
    return int(value)


def written_out(node: fn.Sum, scope: Scope, repeats: int = 1) -> tuple[sp.Expr, int]:
    """The terms, and their count times ``repeats``, which is that of the sums around this one."""
    term, index, (first, last) = node.function, node.variable, node.ends
    if first.is_infinite or last.is_infinite:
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


@evaluates(fn.Sum, fn.Product)
def _over_range(node: Ranged, scope: Scope) -> Value:
    term, index, (low, high) = node.function, node.variable, node.ends
    finite, infinite = (
        (finite_sum, infinite_sum) if isinstance(node, fn.Sum) else (finite_product, infinite_product)
    )
    if low is not -sp.oo and high is not sp.oo:
        return finite(term, index, _whole(low, scope), _whole(high, scope), scope)
    if low is not -sp.oo:
        return infinite(node, [(term, _whole(low, scope))], scope)
    mirrored = substituted(term, {index: -index})
    return infinite(
        node, [(term, 0), (mirrored, 1)] if high is sp.oo else [(mirrored, -_whole(high, scope))], scope
    )
