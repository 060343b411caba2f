"""The signs that make every term of a sum or a series, or all of an integral, pull the same way."""

from collections.abc import Iterator

import sympy as sp

from tl_exact.checking.search.functions.members import Kind, argument, number
from tl_exact.symbolic.building import product, substituted, total
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import Arbitrary
from tl_exact.symbolic.nodes.base import names_in, symbols_of
from tl_exact.symbolic.nodes.kernels import Schauder
from tl_exact.symbolic.nodes.operators import FRACTIONAL
from tl_exact.symbolic.nodes.series import LEVEL, POSITION, WeightedTakagi
from tl_exact.symbolic.signs import known_sign
from tl_exact.symbolic.symbols import key_of

# What one entry is multiplied by, and the indices in that which no sum has bound yet.
Response = tuple[sp.Expr, tuple[tuple[sp.Expr, int], ...]]


def worst_signs(sides: list[sp.Expr], name: str) -> list[tuple[Kind, list[str]]]:
    """Formulas for the signs, each with the variables of the claim whose values are its numbers."""
    found: list[Response] = []
    for side in sides:
        found += _responses(side, name, found)
    return list(_as_kinds(dict.fromkeys(factor for factor, unbound in found if not unbound)))


def _as_kinds(factors: dict[sp.Expr, None]) -> Iterator[tuple[Kind, list[str]]]:
    for factor in factors:
        own = {x for x in symbols_of(factor) if x.is_Dummy}
        if own and own <= set(map(argument, range(len(own) + 2))) and known_sign(factor) is None:
            names = sorted(names_in(factor) - set(map(key_of, own)))
            formula = fn.sign(substituted(factor, {x: number(j) for j, x in enumerate(names)}))
            yield Kind("worst signs", formula), names


def _responses(node: sp.Basic, name: str, ended: list[Response]) -> list[Response]:
    """Those of a part that is linear in the sequence. Those under Abs or the like go to ``ended``."""
    if not node.has(Arbitrary):
        return []
    if isinstance(node, Arbitrary):
        return [(sp.S.One, tuple((x, i) for i, x in enumerate(node.arguments)))] * (node.name == name)
    inner = [_responses(part, name, ended) for part in node.args]
    responses = [response for part in inner for response in part]
    if node.is_Add:
        groups = dict.fromkeys(unbound for _, unbound in responses)
        return [(total(*(x for x, other in responses if other == unbound)), unbound) for unbound in groups]
    if node.is_Mul:
        others = [factor for factor in node.args if not factor.has(Arbitrary)]
        return [(product(x, *others), unbound) for x, unbound in responses]
    if isinstance(node, fn.Sum):
        return [
            _bound(response, node.variable) or (node.of(response[0]), response[1]) for response in inner[0]
        ]
    if isinstance(node, (*FRACTIONAL, fn.Integral)):
        return [_bound(x, node.variable) or (node.of(x[0]), x[1]) for x in responses]
    if isinstance(node, WeightedTakagi):
        tents = ((x * Schauder(LEVEL, POSITION, node.args[3]), unbound) for x, unbound in inner[1])
        by_level = filter(None, (_bound(tent, LEVEL) for tent in tents))
        return list(filter(None, (_bound(response, POSITION) for response in by_level)))
    ended += responses
    return []


def _bound(response: Response, variable: sp.Symbol) -> Response | None:
    """Of the one term of a sum that has the entry, if an argument is the sum's index plus something."""
    factor, unbound = response
    for index, position in unbound:
        rest = substituted(index, {variable: variable}) - variable
        if key_of(variable) not in names_in(rest):
            there = {variable: argument(position) - rest}
            others = tuple((substituted(x, there), i) for x, i in unbound if i != position)
            return substituted(factor, there), others
    return None
