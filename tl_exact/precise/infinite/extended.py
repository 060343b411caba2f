"""Infinite values. Only a limit, a sum or a product has one, and a finite multiple or shift of that."""

import math

import sympy as sp

from tl_exact.errors import NoValueError
from tl_exact.precise import values
from tl_exact.precise.infinite.convergence import DivergenceError
from tl_exact.precise.infinite.extrapolation import estimated_divergence
from tl_exact.precise.infinite.sums import UnknownTailError
from tl_exact.precise.scope import Scope
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.binders import INFINITIES
from tl_exact.symbolic.rules.closed_forms import explicit


def infinite_sign(expr: sp.Expr, scope: Scope, may_guess: bool = False) -> int:
    """1 or -1 if it is infinity of that sign, and 0 if it is finite. It raises if it is neither."""
    if expr in INFINITIES:
        return 1 if expr is sp.oo else -1
    if expr.is_Add or expr.is_Mul:
        signs = [infinite_sign(part, scope, may_guess) for part in expr.args]
        if not any(signs):
            return 0
        if expr.is_Add:
            sign = max(signs) + min(signs)
        else:
            sign = math.prod(s or values.sign(scope.value(x)) for s, x in zip(signs, expr.args, strict=True))
        if not sign:
            raise NoValueError(f"{brief(expr)} is infinity {'less infinity' if expr.is_Add else 'times 0'}")
        return 1 if sign > 0 else -1
    try:
        scope.value(expr)
    except DivergenceError as error:
        if error.node != expr or not error.sign:
            raise
        return error.sign
    except UnknownTailError:
        if not may_guess or (guess := _guessed(expr, scope)) is None:
            raise
        return guess
    return 0


def _guessed(node: sp.Expr, scope: Scope) -> int | None:
    if not isinstance(node, fn.Sum) or node.ends[1] is not sp.oo or node.ends[0].is_infinite:
        return None
    scope.policy.estimate(f"the infinite sum of {brief(node.function)}")
    first, term = int(scope.value(node.ends[0])), explicit(node.function)  # closed forms reach further
    return estimated_divergence(lambda k, inner: inner.bind(node.variable, k).value(term), first, scope)
