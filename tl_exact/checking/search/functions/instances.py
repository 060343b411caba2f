"""A relation with members in place of its arbitrary functions."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import Any

import sympy as sp

from tl_exact.checking.points import Sample
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.functions.members import Member, as_expr
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import is_polynomial
from tl_exact.symbolic.building import difference, product, raised, rebuilt, replaced, substituted, total
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import Arbitrary
from tl_exact.symbolic.nodes.base import Functional
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.kernels import Schauder
from tl_exact.symbolic.nodes.operators import LEFT, RLIntegral
from tl_exact.symbolic.nodes.series import LEVEL, POSITION, Takagi, WeightedTakagi
from tl_exact.symbolic.symbols import bound_variable

Members = Mapping[str, Member]
Outline = tuple[tuple[tuple[str, Member], ...], bool]

_MOST_TERMS = 100
_DEGREES = (0, 1, 2, 4, 8)


def written_out(goal: Comparison, members: Members) -> Comparison:
    """With the members' own numbers."""
    return _Instance(members, _are_tents(members), is_for_reading=True).of_relation(goal)


def outlined(members: Members) -> tuple[Outline, Sample]:
    """The members with symbols for their numbers, and the values of those.

    All that share an outline share one formula, so that its operators are given their closed forms once.
    """
    numbers: Sample = {}
    places = count()

    def named(value: Any, is_positive: bool) -> sp.Symbol:
        symbol = _symbol(next(places), is_positive)
        numbers[symbol.name] = as_expr(value)
        return symbol

    outlines = tuple((name, x.in_order(_DEGREES).with_numbers(named)) for name, x in members.items())
    return (outlines, _are_tents(members)), numbers


def with_numbers(message: str, members: Members) -> str:
    numbers = outlined(members)[1]
    shown = {name: str(x) if x.is_Integer and x >= 0 else f"({brief(x)})" for name, x in numbers.items()}
    return re.sub(r"#\d+", lambda symbol: shown.get(symbol[0], "..."), message)


@lru_cache(maxsize=2048)
def in_outline(goal: Comparison, outline: Outline) -> Comparison:
    return _Instance(dict(outline[0]), outline[1], is_for_reading=False).of_relation(goal)


@lru_cache(maxsize=2048)
def has_short_closed_forms(goal: Comparison, outline: Outline) -> bool:
    """Products and compositions multiply out to so many terms that the defining integrals are quicker."""
    counts = {name: len(member.terms) for name, member in outline[0]}
    insides = (
        x for side in goal.parts for node in side.atoms(Functional, fn.Integral) for x in node.scoped().inside
    )
    return all(_term_count(x, counts) <= _MOST_TERMS for x in insides)


def _term_count(expr: sp.Basic, counts: Mapping[str, int]) -> int:
    inner = [_term_count(part, counts) for part in expr.args if part.has(Arbitrary)]
    if isinstance(expr, Arbitrary):
        return int(counts[expr.name] * min(max(inner, default=1), _MOST_TERMS) ** counts[expr.name])
    if expr.is_Pow and expr.exp.is_Integer and inner:
        return int(min(inner[0], _MOST_TERMS) ** min(abs(int(expr.exp)), 8))
    return math.prod(inner) if expr.is_Mul else max(inner, default=1)


@lru_cache(maxsize=1024)
def _symbol(place: int, is_positive: bool) -> sp.Symbol:
    return sp.Symbol(f"#{place}", positive=True) if is_positive else sp.Symbol(f"#{place}", real=True)


def _are_tents(members: Members) -> bool:
    """Whether each entry is at the index of a Schauder function."""
    indices = [index for member in members.values() for index, _ in member.entries]
    return all(len(x) == 2 and 0 <= x[0] and 0 <= x[1] and x[1].bit_length() <= x[0] for x in indices)


class _Instance:
    def __init__(self, members: Members, are_tents: bool, is_for_reading: bool) -> None:
        self.members, self.are_tents, self.is_for_reading = members, are_tents, is_for_reading

    def of_relation(self, goal: Comparison) -> Comparison:
        return replace(goal, left=self.of(goal.left), right=self.of(goal.right))

    def of(self, expr: sp.Basic) -> sp.Basic:
        if not expr.has(Arbitrary):
            return expr
        if isinstance(expr, WeightedTakagi):
            return self._series(expr)
        if isinstance(expr, Arbitrary):
            member, arguments = self.members[expr.name], [self.of(x) for x in expr.arguments]
            return member.readable(arguments) if self.is_for_reading else member.formula(arguments)
        node = rebuilt(expr, tuple(map(self.of, expr.args)))
        if isinstance(node, fn.Derivative) and not self.is_for_reading:
            return _differentiated(node)
        return _as_operator(node) if isinstance(node, fn.Integral) and not self.is_for_reading else node

    def _series(self, node: WeightedTakagi) -> sp.Expr:
        """Single entries are taken out as tents, since a series that depends on k has few sure digits."""
        hurst, coefficient, bound, point = node.args
        hurst, bound, point = map(self.of, (hurst, bound, point))
        calls = [call for call in coefficient.atoms(Arbitrary) if self.members[call.name].entries]
        if not (self.are_tents and len(calls) == 1 and calls[0].arguments == (LEVEL, POSITION)):
            return _weighted(hurst, self.of(coefficient), bound, point)
        member = self.members[calls[0].name]
        usual = self.of(
            replaced(coefficient, calls[0], replace(member, entries=()).formula((LEVEL, POSITION)))
        )
        terms = [_weighted(hurst, usual, bound, point)]
        for index, value in member.entries:
            m, k = map(as_expr, index)
            excess = difference(self.of(replaced(coefficient, calls[0], as_expr(value))), usual)
            weight = raised(sp.S(2), m * (sp.S.Half - hurst))
            terms.append(product(weight, substituted(excess, {LEVEL: m, POSITION: k}), Schauder(m, k, point)))
        return total(*terms)


def _differentiated(node: fn.Derivative) -> sp.Expr:
    """A polynomial's derivative is written out, so that an operator around it has a closed form."""
    function, variable, order, point = node.args
    function = substituted(function, {variable: variable})
    if not (order.is_Integer and is_polynomial(function, variable)):
        return node
    return substituted(differentiated(function, variable, int(order)), {variable: point})


def _as_operator(node: fn.Integral) -> sp.Expr:
    """The integral of order 1 has closed forms, which a plain integral lacks."""
    low, high = node.ends
    if low.is_infinite or high.is_infinite or node.function.has(fn.Derivative):
        return node
    u = bound_variable(node)
    operator = RLIntegral(u, high, substituted(node.function, {node.variable: u}), 1, low, LEFT)
    return fn.Piecewise((operator, relation(low, "<", high)), (node, True))


def _weighted(hurst: sp.Expr, coefficient: sp.Expr, bound: sp.Expr, point: sp.Expr) -> sp.Expr:
    series = WeightedTakagi(hurst, coefficient, bound, point)
    if coefficient.has(LEVEL, POSITION):
        return series
    # Past the bound, the series itself says what is wrong.
    is_within = relation(coefficient, "<=", bound) & relation(-coefficient, "<=", bound)
    return fn.Piecewise((coefficient * Takagi(hurst, point), is_within), (series, True))
