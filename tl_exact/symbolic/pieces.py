"""A function on an interval, cut where it changes formula. Subclasses find and order the points."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from tl_exact.errors import UndecidedError
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, comparisons_in, defined, domain_of
from tl_exact.symbolic.building import Defined, guarded, needs, rebuilt
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Kernel, Node, Word, symbols_of, unevaluated
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.signs import signs_of

Point = TypeVar("Point")


class Piece(NamedTuple, Generic[Point]):
    """``formula`` has no branch in the variable, and equals the function strictly between the two ends."""

    low: Point
    high: Point
    formula: sp.Basic


class Splitter(ABC, Generic[Point]):
    is_discrete = False  # the variable takes whole values only

    def __init__(self, variable: sp.Symbol) -> None:
        self.variable = variable
        self.all_smooth = True  # every function met so far was shown to be smooth on its pieces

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

    def constant(self, f: sp.Basic) -> None:
        """Meets each part that is constant on a piece. It must have a value, though its derivative is 0."""
        return

    def cuts(self, quantities: Iterable[sp.Expr], low: Point, high: Point) -> list[Point]:
        """The ends, and every point between them where one of the quantities vanishes or changes formula."""
        points = [low, high]
        for quantity in quantities:
            parts = (piece for a, b in pairwise(points) for piece in self.pieces(quantity, a, b))
            points = [low, *(point for a, b, g in parts for point in (*self.roots(g, a, b), b))]
        return points

    def smooth_parts(self, node: sp.Basic, low: Point, high: Point) -> list[tuple[Point, Point]]:
        """The intervals on which a function of smooth arguments is shown to have values, and to be smooth."""
        domain = domain_of(node)
        if isinstance(node, POWERS):
            base, exponent = node.args
            is_natural = exponent.is_Integer and exponent >= 0
            breaks = [] if is_natural or (domain is sp.true and 0 not in signs_of(base)) else [base]
            if self._varies(exponent) and not self.is_discrete:
                domain = relation(base, ">") | relation(base, "==") & relation(exponent, ">")
        elif isinstance(node, Node) and not node.smooth:
            raise UndecidedError(f"it is not known where {brief(node)} is smooth")
        else:
            breaks = [branch_of(comparison).switch for comparison in comparisons_in(domain)]
        parts = list(pairwise(self.cuts(dict.fromkeys(filter(self._varies, breaks)), low, high)))
        for a, b in parts:
            if not constant_truth(domain, partial(self.sign_between, low=a, high=b)):
                raise self.undefined(node)
        return parts

    def _varies(self, f: sp.Basic) -> bool:
        return self.variable in symbols_of(f)

    def pieces(self, f: sp.Basic, low: Point, high: Point) -> list[Piece[Point]]:
        if f == self.variable:
            return [Piece(low, high, f)]
        if not self._varies(f):
            self.constant(f)
            return [Piece(low, high, f)]
        if isinstance(f, Word):
            self.check_ranges(f, low, high)
        if isinstance(f, Kernel):
            return self.pieces(defined(f), low, high)
        if isinstance(f, ROUGH):
            return [Piece(low, high, f)]
        if isinstance(f, Binder):
            return self.opened(f, low, high)
        if isinstance(f, fn.Piecewise):
            return self._cases(f, f.args, low, high)
        if f.is_Pow and isinstance(f.base, fn.gamma) and f.exp.is_Integer and f.exp < 0:
            return self._joined(self._over_gamma(f, low, high))
        return self._joined(self._applied(f, self.together(f.args, low, high)))

    def _over_gamma(self, f: sp.Pow, low: Point, high: Point) -> Iterator[Piece[Point]]:
        """1/Γ has a value even on a piece where its argument stays at a pole."""
        for a, b, x in self.pieces(f.base.args[0], low, high):
            if self._varies(x):
                yield from self._applied(f, self.together(f.args, a, b))
            else:
                yield Piece(a, b, rebuilt(f, (fn.gamma(x), f.exp)))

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
                branch = branch_of(unevaluated(type(f), args))
                for a, b in pairwise([low, *self.roots(branch.switch, low, high), high]):
                    outcome = branch.outcome(self.sign_between(branch.switch, a, b))
                    unfinished = isinstance(f, (fn.Max, fn.Min)) and len(args) > 2
                    yield from self.pieces(outcome, a, b) if unfinished else [Piece(a, b, outcome)]
            elif isinstance(f, STAIRS):
                offset, factor, argument = unevaluated(type(f), args).floor_form()
                yield from (Piece(a, b, offset + factor * n) for a, b, n in self.floors(argument, low, high))
            elif isinstance(f, POWERS) and self._is_power_of_zero(args, low, high):
                for a, b in pairwise([low, *self.roots(args[1], low, high), high]):
                    if (sign := self.sign_between(args[1], a, b)) < 0:
                        raise self.undefined(f)
                    yield Piece(a, b, sp.S(1 - sign))
            else:
                formula = rebuilt(f, args)
                if formula.has(sp.nan):
                    raise self.undefined(f)
                is_plain = isinstance(f, (sp.Add, sp.Mul, sp.Tuple, Boolean, Defined))
                if not any(map(self._varies, args)):
                    self.constant(formula)
                    parts = [(low, high)]
                elif is_plain:
                    parts = [(low, high)]
                else:
                    parts = self.smooth_parts(f if args == f.args else unevaluated(type(f), args), low, high)
                yield from (Piece(a, b, self._unguarded(formula)) for a, b in parts)

    def _is_power_of_zero(self, args: tuple[sp.Basic, ...], low: Point, high: Point) -> bool:
        base, exponent = args
        may_be = self._varies(exponent) and not self._varies(base) and 0 in signs_of(base)
        return may_be and self.sign_between(base, low, high) == 0

    def _unguarded(self, formula: sp.Basic) -> sp.Basic:
        """Without the terms that only ask for values which have been shown to exist."""
        if not (self.all_smooth and (formula.is_Add or isinstance(formula, Defined))):
            return formula
        guards = [term for term in sp.Add.make_args(formula) if isinstance(term, Defined)]
        if not guards:
            return formula
        unshown = (
            x for guard in guards for x in needs(guard) if isinstance(x, Binder) or not self._varies(x)
        )
        return guarded(formula - sp.Add(*guards), unshown)

    def _cases(
        self, node: fn.Piecewise, cases: tuple[sp.Tuple, ...], low: Point, high: Point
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
        branch = branch_of(condition)
        return bool(branch.outcome(sign(branch.switch)))
    if isinstance(condition, (sp.And, sp.Or)):
        truths = (constant_truth(part, sign) for part in condition.args)
        return all(truths) if isinstance(condition, sp.And) else any(truths)
    return bool(type(condition)(*(sp.S(constant_truth(part, sign)) for part in condition.args)))
