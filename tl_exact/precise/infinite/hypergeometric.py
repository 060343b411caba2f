"""pFq with p = q + 1 on and near its circle of convergence, where Arb's own series gives no digits."""

from functools import lru_cache

import sympy as sp
from flint import fmpq

from tl_exact.errors import UndecidedError
from tl_exact.precise.arithmetic import truth
from tl_exact.precise.infinite.series import Series
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.special_functions import function_value
from tl_exact.precise.values import Value, is_whole
from tl_exact.symbolic.branches import domain_of
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower

_INDEX = sp.Dummy("k", dummy_index=1034, integer=True)
_NEAR_THE_CIRCLE = fmpq(15, 16)


@evaluates(fn.hyper)
def _hyper(node: fn.hyper, scope: Scope) -> Value:
    upper, lower, z = node.args
    is_slow = len(upper) == len(lower) + 1 > 2 and _NEAR_THE_CIRCLE < abs(scope.value(z))
    if not is_slow or any(is_whole(a) and a <= 0 for a in map(scope.value, upper)):
        return function_value(node, scope)
    if not truth(domain_of(node), scope):
        return function_value(node, scope)  # which says why
    if scope.value(z) < -1:
        raise UndecidedError(f"hyper with {len(upper)} upper parameters is not continued beyond z = -1")
    if not abs(scope.value(z)) <= 1:
        return function_value(node, scope)
    # At -1 the terms may grow. Their sum by the formula is then the analytic continuation, as it should be.
    term, front = _term(node)
    return scope.value(front) * Series(term, _INDEX, 0, scope).by_formula()


@lru_cache(maxsize=256)
def _term(node: fn.hyper) -> tuple[sp.Expr, sp.Expr]:
    upper, lower, z = node.args

    def gammas(k: sp.Expr | int) -> sp.Expr:
        return sp.Mul(*(fn.gamma(a + k) for a in upper), *(1 / fn.gamma(b + k) for b in (*lower, sp.S.One)))

    return gammas(_INDEX) * HeldPower(z, _INDEX), 1 / gammas(0)
