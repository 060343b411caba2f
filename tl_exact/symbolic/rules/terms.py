"""A smooth function of the distance s > 0, as a sum of constant · s^exponent · other factors."""

from dataclasses import dataclass

import sympy as sp

from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.powers import POWERS, power
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.signs import known_sign, multiplied_out

DISTANCE = sp.Dummy("s", dummy_index=1003, positive=True)

_HIGHEST_EXPANDED_POWER = 100
_MOST_TERMS = 2000


@dataclass(frozen=True)
class Term:
    constant: sp.Expr
    exponent: sp.Expr = sp.S.Zero
    rest: sp.Expr = sp.S.One


def terms_of(g: sp.Expr) -> list[Term]:
    if DISTANCE not in symbols_of(g):
        return [Term(g)]
    if g == DISTANCE:
        return [Term(sp.S.One, sp.S.One)]
    if g.is_Add:
        return _collected([term for part in g.args for term in terms_of(part)])
    if g.is_Mul:
        return _product([terms_of(factor) for factor in g.args])
    if isinstance(g, POWERS):
        return _power_terms(g, *g.args)
    return [Term(sp.S.One, rest=g)]


def _power_terms(g: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> list[Term]:
    if DISTANCE in symbols_of(exponent):
        return [Term(sp.S.One, rest=fn.exp(exponent * fn.log(base)) if known_sign(base) == 1 else g)]
    if exponent.is_Integer and 0 < exponent <= _HIGHEST_EXPANDED_POWER:
        return _product([terms_of(base)] * int(exponent))
    line = linear_parts(base, DISTANCE)
    if line and multiplied_out(line[0]) == 0:
        return [Term(power(line[1], exponent), exponent)]
    return [Term(sp.S.One, rest=g)]


def _product(factors: list[list[Term]]) -> list[Term]:
    product = [Term(sp.S.One)]
    for factor in factors:
        if len(product) * len(factor) > _MOST_TERMS:
            raise NoRuleError
        product = _collected(
            [
                Term(a.constant * b.constant, a.exponent + b.exponent, a.rest * b.rest)
                for a in product
                for b in factor
            ]
        )
    return product


def _collected(terms: list[Term]) -> list[Term]:
    groups: dict[tuple[sp.Expr, sp.Expr], list[sp.Expr]] = {}
    for term in terms:
        groups.setdefault((term.exponent, term.rest), []).append(term.constant)
    return [Term(total, *shape) for shape, group in groups.items() if (total := sp.Add(*group)) != 0]
