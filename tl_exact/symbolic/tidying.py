"""Formulas as SymPy would write them for a reader, as far as exact reasoning goes."""

from collections.abc import Iterator
from functools import cache

import sympy as sp

from tl_exact.symbolic.building import (
    Defined,
    bare,
    guarded,
    needs,
    product,
    rebuilt,
    with_exponentials_merged,
)
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Branching
from tl_exact.symbolic.nodes.conditions import RELATIONS, relation
from tl_exact.symbolic.signs import signs_of

Case = tuple[sp.Expr, sp.Basic]


def tidied(expr: sp.Basic) -> sp.Basic:
    """The same function, with the same domain."""
    parts = tuple(map(tidied, expr.args))
    expr = rebuilt(expr, parts)
    if expr.is_Mul and expr.has(fn.exp):
        return product(*with_exponentials_merged(expr.args))
    if isinstance(expr, sp.Rel):
        return _with_constant_on_the_right(expr)
    if isinstance(expr, fn.Piecewise):
        return fn.Piecewise(*_flat_cases(expr))
    if isinstance(expr, fn.Function):
        return guarded(_simpler_call(expr), expr.args)
    return expr


def unguarded(expr: sp.Basic) -> sp.Basic:
    """The same values wherever ``expr`` has one, without the terms that only ask for a value."""
    if not expr.has(Defined):
        return expr
    if isinstance(expr, Defined):
        return sp.S.Zero
    expr = rebuilt(expr, tuple(map(unguarded, expr.args)))
    return bare(expr) if isinstance(expr, sp.Expr) else expr


def _with_constant_on_the_right(comparison: sp.Rel) -> sp.Basic:
    if comparison.lhs == comparison.rhs and not needs(comparison):
        return relation(0, comparison.rel_op)
    if not any(side.is_Rational for side in comparison.args):
        return comparison
    constant, rest = (comparison.lhs - comparison.rhs).as_coeff_Add(rational=True)
    if rest.could_extract_minus_sign():
        flipped = comparison.rel_op.translate(str.maketrans("<>", "><"))
        return RELATIONS[flipped](-rest, constant, evaluate=False)
    return type(comparison)(rest, -constant, evaluate=False)


def _flat_cases(cases: fn.Piecewise) -> Iterator[Case]:
    for pair in cases.args:
        value, condition = pair.args
        inner = next((f for f in sp.Mul.make_args(value) if isinstance(f, fn.Piecewise)), None)
        if inner is None or not _can_merge(inner, is_last=pair is cases.args[-1]):
            yield value, condition
        else:
            others = [f for f in sp.Mul.make_args(value) if f is not inner]
            yield from ((product(*others, case.expr), condition & case.cond) for case in inner.args)


def _can_merge(inner: fn.Piecewise, is_last: bool) -> bool:
    """Its conditions must have values everywhere; and where none holds, no later case may step in."""
    conditions = [case.cond for case in inner.args]
    return not any(map(needs, conditions)) and (is_last or conditions[-1] is sp.true)


def _simpler_call(call: fn.Function) -> sp.Expr:
    x = call.args[0]
    if isinstance(call, fn.floor | fn.ceiling) and fn.is_whole(x) is sp.true:
        return x
    if isinstance(call, Branching) and not isinstance(call, fn.Extreme):
        branch = call.branch()
        if len(signs := signs_of(branch.switch)) == 1:
            return branch.outcome(min(signs))
    if len(call.args) == 1 and x.could_extract_minus_sign() and (parity := _parity(call.ordinary)):
        return parity * type(call)(-x)
    return call


@cache
def _parity(function: type) -> int:
    """1 if SymPy knows it to be even, -1 if odd, and else 0. No number is involved."""
    x = sp.Dummy()
    return {function(x): 1, -function(x): -1}.get(function(-x), 0)
