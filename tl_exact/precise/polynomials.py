"""What Taylor's formula needs: the coefficients of a polynomial about a point, and repeated derivatives."""

from functools import lru_cache, reduce
from itertools import islice, zip_longest

import sympy as sp
from flint import fmpq

from tl_exact.errors import UndecidedError
from tl_exact.precise.points import Point
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ONE, ZERO, Value, is_whole
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes.base import symbols_of

_HIGHEST_DEGREE = 64
_MOST_PARTS = 2000


def coefficients(
    f: sp.Expr, variable: sp.Symbol, point: Point, side: int, scope: Scope
) -> list[Value] | None:
    """f(point + side · s) as a polynomial in s, if it is one."""
    if variable not in symbols_of(f):
        return [scope.value(f)]
    if f == variable:
        return [point.value, fmpq(side)]
    if f.is_Pow and variable not in symbols_of(f.exp):
        count = scope.value(f.exp)
        factors = [f.base] * int(count) if is_whole(count) and 0 <= count <= _HIGHEST_DEGREE else None
    else:
        factors = f.args if f.is_Add or f.is_Mul else None
    if factors is None:
        return None
    parts = []
    for factor in factors:
        if (part := coefficients(factor, variable, point, side, scope)) is None:
            return None
        parts.append(part)
    if f.is_Add:
        return [sum(column, ZERO) for column in zip_longest(*parts, fillvalue=ZERO)]
    return reduce(_convolved, parts, [ONE]) if sum(len(p) - 1 for p in parts) <= 2 * _HIGHEST_DEGREE else None


def _convolved(first: list[Value], second: list[Value]) -> list[Value]:
    product = [ZERO] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            product[i + j] += a * b
    return product


@lru_cache(maxsize=4096)
def derivative(f: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
    if order == 0:
        return f
    previous = derivative(f, variable, order - 1)
    if order > 2 and next(islice(sp.preorder_traversal(previous), _MOST_PARTS, None), None) is not None:
        raise UndecidedError(f"derivative {order} of {brief(f)} is too long a formula to work with")
    return differentiated(previous, variable)
