"""A function on an interval, cut where it changes formula. Subclasses find and order the points."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, floor_form, symbols_of
from tl_exact.symbolic.nodes.base import Functional, Kernel, Word
from tl_exact.symbolic.nodes.powers import HeldPower, rebuilt
from tl_exact.symbolic.nodes.series import ROUGH

Point = TypeVar("Point")


class Piece(NamedTuple, Generic[Point]):
    """``formula`` has no branch in the variable, and equals the function strictly between the two ends."""

    low: Point
    high: Point
    formula: sp.Basic


class Splitter(ABC, Generic[Point]):
    def __init__(self, variable: sp.Symbol) -> None:
        self.variable = variable

    @abstractmethod
    def compare(self, a: Point, b: Point) -> int:
        """The sign of a - b."""

    @abstractmethod
    def roots(self, switch: sp.Expr, low: Point, high: Point) -> list[Point]:
        """Every isolated zero strictly between the ends, in increasing order."""

    @abstractmethod
    def sign_between(self, switch: sp.Expr, low: Point, high: Point) -> int:
        """The sign of ``switch`` on an interval where it has no isolated zero."""

    @abstractmethod
    def check_ranges(self, node: Word, low: Point, high: Point) -> None: ...

    @abstractmethod
    def floors(self, argument: sp.Expr, low: Point, high: Point) -> list[Piece[Point]]:
        """The pieces of floor(argument)."""

    @abstractmethod
    def opened(self, node: sp.Expr, low: Point, high: Point) -> list[Piece[Point]]:
        """The pieces of a node that binds a variable of its own."""

    @abstractmethod
    def undefined(self, node: sp.Expr) -> Exception: ...

    def singular_points(self, base: sp.Expr, low: Point, high: Point) -> list[Point]:
        """Where a root, a quotient or a logarithm of ``base`` is singular."""
        return self.roots(base, low, high)

    def pieces(self, f: sp.Basic, low: Point, high: Point) -> list[Piece[Point]]:
        if f == self.variable or self.variable not in symbols_of(f):
            return [Piece(low, high, f)]
        if isinstance(f, Word):
            self.check_ranges(f, low, high)
        if isinstance(f, Kernel):
            return self.pieces(defined(f), low, high)
        if isinstance(f, ROUGH):
            return [Piece(low, high, f)]
        if isinstance(f, (Functional, sp.Sum, sp.Integral, sp.Derivative, sp.Subs)):
            return self.opened(f, low, high)
        if isinstance(f, sp.Piecewise):
            return self._cases(f, f.args, low, high)
        return self._joined(self._applied(f, self.together(f.args, low, high)))

    def together(
        self, functions: tuple[sp.Basic, ...], low: Point, high: Point
    ) -> Iterator[tuple[Point, Point, tuple[sp.Basic, ...]]]:
        """The intervals on which none of the functions changes formula, with their formulas."""
        remaining = [self.pieces(f, low, high)[::-1] for f in functions]
        while remaining[0]:
            end = high
            ending: list[list[Piece[Point]]] = []
            for stack in remaining:
                if len(stack) > 1:
                    order = self.compare(stack[-1].high, end) if ending else -1
                    if order < 0:
                        end, ending = stack[-1].high, [stack]
                    elif order == 0:
                        ending.append(stack)
            yield low, end, tuple(stack[-1].formula for stack in remaining)
            for stack in ending or remaining:
                stack.pop()
            low = end

    def _applied(
        self, f: sp.Basic, arguments: Iterator[tuple[Point, Point, tuple[sp.Basic, ...]]]
    ) -> Iterator[Piece[Point]]:
        for low, high, args in arguments:
            if isinstance(f, BRANCHING):
                branch = branch_of(f.func, args)
                for a, b in pairwise([low, *self.roots(branch.switch, low, high), high]):
                    outcome = branch.outcome(self.sign_between(branch.switch, a, b))
                    unfinished = isinstance(f, (sp.Max, sp.Min)) and len(args) > 2
                    yield from self.pieces(outcome, a, b) if unfinished else [Piece(a, b, outcome)]
            elif isinstance(f, STAIRS):
                offset, factor, argument = floor_form(f.func, args[0])
                yield from (Piece(a, b, offset + factor * n) for a, b, n in self.floors(argument, low, high))
            else:
                formula = f if args == f.args else _rebuilt(f, args)
                if not isinstance(formula, Boolean) and _is_undefined(formula):
                    raise self.undefined(f)
                cuts = self.singular_points(args[0], low, high) if _may_be_singular(f) else []
                yield from (Piece(a, b, formula) for a, b in pairwise([low, *cuts, high]))

    def _cases(
        self, node: sp.Piecewise, cases: tuple[sp.Tuple, ...], low: Point, high: Point
    ) -> list[Piece[Point]]:
        if not cases:
            raise self.undefined(node)
        value, condition = cases[0]
        pieces = []
        for a, b, holds in self._truth(condition, low, high):
            pieces += self.pieces(value, a, b) if holds else self._cases(node, cases[1:], a, b)
        return pieces

    def _truth(self, condition: sp.Basic, low: Point, high: Point) -> Iterator[tuple[Point, Point, bool]]:
        for a, b, rest in self.pieces(condition, low, high):
            yield a, b, constant_truth(rest, lambda switch: self.sign_between(switch, low, high))

    @staticmethod
    def _joined(pieces: Iterator[Piece[Point]]) -> list[Piece[Point]]:
        """Neighbours with the same constant are one piece; other formulas may be singular where they meet."""
        joined: list[Piece[Point]] = []
        for piece in pieces:
            if joined and piece.formula == joined[-1].formula and not symbols_of(piece.formula):
                joined[-1] = joined[-1]._replace(high=piece.high)
            else:
                joined.append(piece)
        return joined


def constant_truth(condition: sp.Basic, sign: Callable[[sp.Expr], int]) -> bool:
    """Whether a condition holds, given a way to find signs."""
    if condition in (sp.true, sp.false):
        return bool(condition)
    if isinstance(condition, BRANCHING):
        branch = branch_of(condition.func, condition.args)
        return bool(branch.outcome(sign(branch.switch)))
    if isinstance(condition, (sp.And, sp.Or)):
        truths = (constant_truth(part, sign) for part in condition.args)
        return all(truths) if isinstance(condition, sp.And) else any(truths)
    return bool(condition.func(*(sp.S(constant_truth(part, sign)) for part in condition.args)))


_rebuilt = lru_cache(maxsize=50_000)(rebuilt)


@lru_cache(maxsize=50_000)
def _is_undefined(formula: sp.Basic) -> bool:
    return formula.has(sp.nan, sp.zoo)


def _may_be_singular(f: sp.Basic) -> bool:
    if f.is_Pow or isinstance(f, HeldPower):
        return not (f.args[1].is_Integer and f.args[1] >= 0)
    return isinstance(f, sp.log)
