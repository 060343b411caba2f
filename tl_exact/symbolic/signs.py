"""The signs that the shape of an expression shows. No number is rounded, so nothing else is known."""

from functools import lru_cache
from itertools import product

import sympy as sp

Signs = frozenset[int]

ANY_SIGN: Signs = frozenset({-1, 0, 1})
POSITIVE: Signs = frozenset({1})
NONNEGATIVE: Signs = frozenset({0, 1})

HOLDS_FOR_SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


@lru_cache(maxsize=100_000)
def signs_of(expr: sp.Expr) -> Signs:
    """Those it can have wherever it has a value, given the assumptions declared on its symbols."""
    if expr.is_Rational:
        return frozenset({(expr.p > 0) - (expr.p < 0)})
    if expr.is_NumberSymbol or expr is sp.oo or expr is -sp.oo:
        return frozenset({-1 if expr is -sp.oo else 1})
    if expr.is_Symbol:
        excluded = (expr.is_extended_negative, expr.is_zero, expr.is_extended_positive)
        return frozenset(sign for sign, truth in zip((-1, 0, 1), excluded, strict=True) if truth is not False)
    if expr.is_Mul:
        return product_signs(*map(signs_of, expr.args))
    if expr.is_Add:
        parts = list(map(signs_of, expr.args))
        found = frozenset().union(*parts)
        return ANY_SIGN if {-1, 1} <= found else found if all(0 in part for part in parts) else found - {0}
    if expr.is_Pow:
        return power_signs(*expr.args)
    return expr.signs() if hasattr(expr, "signs") else ANY_SIGN


def product_signs(*factors: Signs) -> Signs:
    signs = POSITIVE
    for factor in factors:
        signs = frozenset(a * b for a, b in product(signs, factor))
    return signs


def power_signs(base: sp.Expr, exponent: sp.Expr) -> Signs:
    signs = signs_of(base)
    if exponent.is_Integer:
        found = {s ** (2 - exponent.p % 2) if exponent else 1 for s in signs if s or exponent.p >= 0}
        if exponent.p < 0 and signs != POSITIVE and getattr(base, "ordinary", None) is sp.gamma:
            found.add(0)  # 1/Γ is 0 at the poles of Γ
        return frozenset(found) or ANY_SIGN
    if signs == POSITIVE:
        return POSITIVE
    return NONNEGATIVE if exponent.is_Rational or -1 not in signs else ANY_SIGN


def multiplied_out(expr: sp.Expr) -> sp.Expr:
    """With its products of sums expanded, and nothing inside a function touched."""
    if expr.is_Add:
        return sp.Add(*map(multiplied_out, expr.args))
    if not expr.is_Mul:
        return expr
    return sp.Add(
        *(sp.Mul(*term) for term in product(*(sp.Add.make_args(multiplied_out(f)) for f in expr.args)))
    )


@lru_cache(maxsize=20_000)
def known_sign(expr: sp.Expr) -> int | None:
    signs = signs_of(expr)
    if len(signs) > 1:
        signs = signs_of(multiplied_out(expr))
    return min(signs) if len(signs) == 1 else None
