"""One pass of evaluation at the current working precision."""

from collections.abc import Mapping

import sympy as sp
from flint import arb

from tl_exact.precise import arithmetic, functionals, integrals, ordinary_derivatives, special_functions, sums  # noqa: F401 (they register)
from tl_exact.precise.infinite import hypergeometric, limits, partial_sums  # noqa: F401 (they register)
from tl_exact.precise.scope import Policy, Scope
from tl_exact.precise.values import AmbiguousError, Value
from tl_exact.symbolic.conversion import held

__all__ = ["Policy", "Scope", "ball_at", "value_at"]


def value_at(expr: sp.Expr, scope: Scope) -> Value:
    """A fraction or a ball that holds the value. A ball that is not finite asks for more precision."""
    try:
        return scope.value(expr)
    except AmbiguousError:
        return arb.nan()


def ball_at(expr: sp.Expr, bindings: Mapping[str, Value]) -> arb:
    return arb(value_at(held(expr), Scope(bindings)))
