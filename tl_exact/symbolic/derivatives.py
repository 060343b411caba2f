"""Derivatives from the declared slopes. They hold where the formula is smooth, which the caller must show."""

from functools import lru_cache

import sympy as sp

from tl_exact.symbolic.branches import defined
from tl_exact.symbolic.building import Defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Kernel, Node, symbols_of
from tl_exact.symbolic.nodes.powers import POWERS, power


@lru_cache(maxsize=20_000)
def differentiated(f: sp.Expr, variable: sp.Symbol, count: int = 1) -> sp.Expr:
    """A part with no declared slope stays inside a ``Derivative``."""
    if count != 1:
        return differentiated(differentiated(f, variable, count - 1), variable) if count else f
    if f == variable:
        return sp.S.One
    if variable not in symbols_of(f):
        return sp.S.Zero
    if isinstance(f, Defined):
        return f
    if isinstance(f, Kernel):
        return differentiated(defined(f), variable)
    if f.is_Pow and isinstance(f.base, fn.gamma) and f.exp.is_Integer:
        x = f.base.args[0]
        return f.exp * f * fn.polygamma(0, x) * differentiated(x, variable)
    terms = []
    for position, part in enumerate(f.args):
        if variable in symbols_of(part):
            if (slope := _slope(f, position)) is None:
                return fn.Derivative(f, variable, 1, variable)
            terms.append(slope * differentiated(part, variable))
    return sp.Add(*terms)


def _slope(f: sp.Expr, position: int) -> sp.Expr | None:
    if f.is_Add:
        return sp.S.One
    if f.is_Mul:
        return sp.Mul(*f.args[:position], *f.args[position + 1 :])
    if isinstance(f, POWERS):
        base, exponent = f.args
        return f * fn.log(base) if position else exponent * power(base, exponent - 1)
    return f.slope(position) if isinstance(f, Node) else None
