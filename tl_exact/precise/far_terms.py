"""The one formula that the terms of a series have from some index on, where each is shown to have a value."""

import math
from typing import NoReturn

import sympy as sp
from flint import arb, fmpq

from tl_exact.errors import NoValueError
from tl_exact.precise import values
from tl_exact.precise.points import Point
from tl_exact.precise.polynomials import coefficients
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import Value
from tl_exact.precise.zeros import exact_sign
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Node, Word, symbols_of
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.pieces import Piece, Splitter
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.signs import known_sign

INDEX = sp.Dummy("k", dummy_index=1006, integer=True, positive=True)


def far_formula(term: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> tuple[int, sp.Expr]:
    """A start past ``first`` and 0, and a formula in INDEX with no branch for the term from there on."""
    splitter = _Far(max(first, 0) + 1, scope)
    (piece,) = splitter.pieces(substituted(term, {index: INDEX}), 0, 1)
    return splitter.start, piece.formula


class _Far(Splitter[int]):
    """It makes no cut: it moves ``start`` past each one, even past an isolated point."""

    is_discrete = True

    def __init__(self, start: int, scope: Scope) -> None:
        super().__init__(INDEX)
        self.start, self.scope = start, scope

    def pieces(self, f: sp.Basic, low: int, high: int) -> list[Piece[int]]:
        is_whole = isinstance(f, fn.binomial) and f.args[1] == INDEX and INDEX not in symbols_of(f.args[0])
        return [Piece(low, high, f)] if is_whole else super().pieces(f, low, high)

    def compare(self, a: int, b: int) -> int:
        return a - b

    def roots(self, switch: sp.Expr, low: int, high: int) -> list[int]:
        self.sign_between(switch, low, high)
        return []

    def sign_between(self, switch: sp.Expr, low: int, high: int) -> int:
        switch = self.pieces(switch, low, high)[0].formula
        if INDEX not in symbols_of(switch):
            return exact_sign(switch, self.scope)
        if sign := known_sign(switch):
            return sign
        if (polynomial := coefficients(switch, INDEX, Point(values.ZERO), 1, self.scope)) is not None:
            return self._leading_sign(polynomial)
        if switch.is_Mul:
            return math.prod(self.sign_between(factor, low, high) for factor in switch.args)
        if isinstance(switch, POWERS) and self.sign_between(switch.args[0], low, high) > 0:
            return 1
        if isinstance(switch, fn.gamma) and self.sign_between(switch.args[0], low, high) > 0:
            return 1
        if isinstance(switch, Node) and (simpler := switch.sign_like()) is not None:
            return self.sign_between(simpler, low, high)
        raise NoRuleError

    def _leading_sign(self, polynomial: list[Value]) -> int:
        while len(polynomial) > 1 and polynomial[-1] == 0:
            polynomial.pop()
        sign, degree = values.sign(polynomial[-1]), len(polynomial) - 1
        # Past this, the leading term outweighs those of the other sign.
        against = [(j, abs(c / polynomial[-1])) for j, c in enumerate(polynomial[:-1]) if not sign * c >= 0]
        for j, size in against:
            bound = values.power(arb(len(against) * size).abs_upper(), fmpq(1, degree - j))
            self.start = max(self.start, values.floor(arb(bound).upper()) + 1)
        return sign

    def check_ranges(self, node: Word, low: int, high: int) -> None:
        if any(INDEX in symbols_of(required.value) for required in node.ranges()):
            raise NoRuleError

    def floors(self, argument: sp.Expr, low: int, high: int) -> list[Piece[int]]:
        line = linear_parts(argument, INDEX)
        if line is None or not values.is_whole(self.scope.value(line[1])):
            raise NoRuleError
        return [Piece(low, high, line[1] * INDEX + fn.floor(line[0]))]

    def opened(self, node: sp.Expr, low: int, high: int) -> NoReturn:
        raise NoRuleError

    def undefined(self, node: sp.Expr) -> Exception:
        return NoValueError(f"{brief(node)} has no value for large {INDEX.name}")
