"""A piecewise function as a sum of smooth ones, each switched on at a point. The points may be symbols."""

from functools import lru_cache

import sympy as sp

from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, farther, linear_parts
from tl_exact.symbolic.building import replaced
from tl_exact.symbolic.conversion import Undeclared
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import Arbitrary
from tl_exact.symbolic.nodes.base import Binder, Kernel, symbols_of
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.signs import known_sign, multiplied_out

# The point past which each term is on; None is on everywhere.
Windows = dict[sp.Expr | None, sp.Expr]

_MOST_PRODUCTS = 5000


class NoRuleError(Exception):
    """The exact rules do not cover this expression."""


@lru_cache(maxsize=4096)
def windows(f: sp.Expr, variable: sp.Symbol, side: sp.Integer) -> Windows:
    """Terms that add up to ``f`` except at the points themselves. A right operator meets them leftwards."""
    if variable not in symbols_of(f):
        return {None: f}
    if isinstance(f, Kernel):
        return windows(defined(f), variable, side)
    node = _first_branching(f, variable)
    if node is None:
        return {None: f}
    if f.is_Add:
        return _collected([item for term in f.args for item in windows(term, variable, side).items()])
    if f.is_Mul:
        product: Windows = {None: sp.S.One}
        for factor in f.args:
            product = multiplied(product, windows(factor, variable, side), side)
        return product
    if isinstance(node, Kernel):
        return windows(replaced(f, node, defined(node)), variable, side)
    return _split_at(node, f, variable, side)


def multiplied(first: Windows, second: Windows, side: sp.Integer) -> Windows:
    if len(first) * len(second) > _MOST_PRODUCTS:
        raise NoRuleError
    return _collected([(_both(p, q, side), f * g) for p, f in first.items() for q, g in second.items()])


def _split_at(node: sp.Basic, f: sp.Expr, variable: sp.Symbol, side: sp.Integer) -> Windows:
    branch = branch_of(node)
    line = linear_parts(branch.switch, variable)
    rising = line and known_sign(line[1] * side)
    if not line or not rising:
        raise NoRuleError
    point = multiplied_out(-line[0] / line[1])
    sides = [replaced(f, node, branch.outcome(sign)) for sign in (-rising, rising)]
    if any(formula.has(sp.nan, sp.zoo) for formula in sides):
        raise NoRuleError
    before, after = (windows(formula, variable, side) for formula in sides)
    switched_on = [(_both(point, p, side), g) for p, g in after.items()]
    switched_off = [(_both(point, p, side), -g) for p, g in before.items()]
    return _collected([*before.items(), *switched_on, *switched_off])


def _both(p: sp.Expr | None, q: sp.Expr | None, side: sp.Integer) -> sp.Expr | None:
    if p is None or q is None:
        return q if p is None else p
    return farther(p, q, side)


def _collected(terms: list[tuple[sp.Expr | None, sp.Expr]]) -> Windows:
    groups: dict[sp.Expr | None, list[sp.Expr]] = {}
    for point, term in terms:
        groups.setdefault(point, []).append(term)
    return {point: total for point, group in groups.items() if (total := sp.Add(*group)) != 0}


def _first_branching(expr: sp.Basic, variable: sp.Symbol) -> sp.Basic | None:
    """An innermost node that branches on ``variable``, or a kernel that hides one."""
    if variable not in symbols_of(expr):
        return None
    if isinstance(expr, Kernel):
        return expr
    if isinstance(expr, (*STAIRS, Binder, Undeclared, Arbitrary)) and not isinstance(expr, ROUGH):
        raise NoRuleError
    parts = expr.args
    if isinstance(expr, fn.Piecewise):
        parts = (*(pair.cond for pair in expr.args), *(pair.expr for pair in expr.args))
    for part in parts:
        if (found := _first_branching(part, variable)) is not None:
            return found
    return expr if isinstance(expr, BRANCHING) else None
