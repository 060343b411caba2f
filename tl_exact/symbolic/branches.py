"""Where an expression changes formula: each branching node turns on the sign of one quantity."""

from functools import lru_cache

import sympy as sp

from tl_exact.symbolic.building import guarded
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Branch, Branching, Kernel, Node, symbols_of
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS, known_sign

BRANCHING = (Branching, sp.Rel)
STAIRS = (fn.Stair,)


@lru_cache(maxsize=20_000)
def branch_of(node: sp.Basic) -> Branch:
    if isinstance(node, Branching):
        return node.branch()
    below, at, above = (sp.S(sign in HOLDS_FOR_SIGNS[node.rel_op]) for sign in (-1, 0, 1))
    return Branch(node.lhs - node.rhs, (below, at, above))


@lru_cache(maxsize=20_000)
def defined(kernel: Kernel) -> sp.Expr:
    """With the arguments that the definition does not show, since they must have values too."""
    formula = kernel.definition()
    arguments = kernel.scoped().outside if isinstance(kernel, Binder) else kernel.args
    return guarded(formula, (x for x in arguments if not formula.has(x)))


@lru_cache(maxsize=20_000)
def domain_of(node: sp.Basic) -> sp.Basic:
    """When it has a value, if its arguments do. It is smooth wherever no comparison here is an equality."""
    if not isinstance(node, POWERS):
        return node.domain() if isinstance(node, Node) else sp.true
    base, exponent = node.args
    if exponent.is_Integer:
        return sp.true if exponent >= 0 else relation(base, "!=")
    at_zero = relation(base, "==") & relation(exponent, ">=")
    return relation(base, ">") | at_zero | (relation(base, "<") & fn.is_whole(exponent))


def sign_factors(f: sp.Expr) -> tuple[sp.Expr, ...]:
    """Simpler quantities, one of which vanishes wherever ``f`` does; none if its shape shows none."""
    if f.is_Mul or isinstance(f, POWERS):
        return f.args if f.is_Mul else f.args[:1]
    if isinstance(f, Node) and 0 not in f.signs():
        return (sp.S.One,)
    simpler = f.sign_like() if isinstance(f, Node) else None
    return () if simpler is None else (simpler,)


def comparisons_in(condition: sp.Basic) -> list[sp.Rel]:
    if isinstance(condition, sp.Rel):
        return [condition]
    return [comparison for part in condition.args for comparison in comparisons_in(part)]


@lru_cache(maxsize=20_000)
def linear_parts(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) such that ``expr`` is a + b · variable, if its shape shows that."""
    if variable not in symbols_of(expr):
        return expr, sp.S.Zero
    if expr == variable:
        return sp.S.Zero, sp.S.One
    if expr.is_Add:
        parts = [linear_parts(term, variable) for term in expr.args]
        known = [part for part in parts if part is not None]
        if len(known) == len(parts):
            return sp.Add(*(a for a, _ in known)), sp.Add(*(b for _, b in known))
    elif expr.is_Mul:
        factor, rest = split_constant(expr, variable)
        if not rest.is_Mul and (part := linear_parts(rest, variable)):
            return factor * part[0], factor * part[1]
    return None


def is_polynomial(expr: sp.Expr, variable: sp.Symbol) -> bool:
    if expr == variable or variable not in symbols_of(expr):
        return True
    is_natural_power = expr.is_Pow and expr.exp.is_Integer and expr.exp > 0
    return bool(expr.is_Add or expr.is_Mul or is_natural_power) and all(
        is_polynomial(x, variable) for x in expr.args
    )


def split_constant(term: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """A product's factors that are free of ``variable``, and the others."""
    factors = sp.Mul.make_args(term)
    varying = [f for f in factors if variable in symbols_of(f)]
    return sp.Mul(*(f for f in factors if f not in varying)), sp.Mul(*varying)


def linear_terms(expr: sp.Expr, variable: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """``expr`` as a list of (constant, function of ``variable``), with constants multiplied through sums."""
    terms = []
    for term in sp.Add.make_args(expr):
        constant, rest = split_constant(term, variable)
        if rest.is_Add:
            terms += [(constant * inner, f) for inner, f in linear_terms(rest, variable)]
        else:
            terms.append((constant, rest))
    return terms


def farther(a: sp.Expr, b: sp.Expr, side: sp.Integer) -> sp.Expr:
    """Whichever point an operator on ``side`` reaches last."""
    order = known_sign(side * (a - b))
    if order is not None:
        return a if order >= 0 else b
    return fn.Max(a, b) if side == 1 else fn.Min(a, b)
