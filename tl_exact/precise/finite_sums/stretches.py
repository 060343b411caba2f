"""The formula, free of branches, that a sum's term follows from one index on, and how far it does.

This is what makes a level of tents cheap: all but one of its 2^m terms lie in two stretches that are zero.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from tl_exact.errors import TLExactError
from tl_exact.precise import values
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Scope, ranges_of
from tl_exact.precise.values import AmbiguousError, Value, is_exact
from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, linear_parts, linear_terms
from tl_exact.symbolic.building import guarded, rebuilt
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Kernel, Word, symbols_of
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.rules.switched_terms import NoRuleError

INDEX = sp.Dummy("index", dummy_index=1020)
SHORTEST = 12  # fewer terms than this are simply added

_MOST_MOMENTS = 8


class ShortStretchError(Exception):
    """The term may change its formula within a few indices."""


class Power(NamedTuple):
    """(offset + slope · index)^exponent."""

    offset: Value
    slope: Value
    exponent: Value

    @classmethod
    def of(cls, f: sp.Expr, scope: Scope) -> "Power | None":
        if isinstance(f, POWERS) and INDEX not in symbols_of(f.args[1]):
            line = linear_parts(f.args[0], INDEX)
            return line and cls(*map(scope.value, (*line, f.args[1])))
        return None


def over(f: sp.Expr, first: int, last: int, scope: Scope) -> Value | None:
    """A ball that holds ``f`` at every index from first to last, if one is found."""
    with suppress(AmbiguousError, TLExactError):
        return scope.bind(INDEX, arb(first).union(last)).value(f)
    return None


class Stretch:
    """``formula`` is the term at every index from ``first`` to ``last``, which is lowered as need be."""

    def __init__(self, term: sp.Expr, first: int, last: int, scope: Scope) -> None:
        self.first, self.last, self.scope = first, last, scope
        self._resolved: dict[sp.Basic, sp.Basic] = {}
        self._words: list[Word] = []
        self.formula = self._formula(term)
        # The ranges are linear, so they hold between the ends if they hold there.
        for index in (first, first + 1, self.last) if self._words else ():
            there = scope.bind(INDEX, fmpq(index))
            for word in self._words:
                there.check_ranges(word)

    def _formula(self, expr: sp.Basic) -> sp.Basic:
        if expr == INDEX or INDEX not in symbols_of(expr):
            return expr
        if expr not in self._resolved:
            self.scope.policy.steps.spend(2)
            self._resolved[expr] = self._without_branches(expr)
        return self._resolved[expr]

    def _without_branches(self, expr: sp.Basic) -> sp.Basic:
        if isinstance(expr, Binder):
            raise NoRuleError
        if isinstance(expr, fn.Piecewise):
            for value, condition in expr.args:
                if self._holds(condition):
                    return self._formula(value)
            raise ShortStretchError
        if isinstance(expr, Word) and (ranges := ranges_of(expr)):
            quantities = (x for r, margins in ranges for x in (r.value, *(margin for margin, _ in margins)))
            if not isinstance(expr, Kernel) or not all(linear_parts(x, INDEX) for x in quantities):
                raise NoRuleError
            self._words.append(expr)
        parts = tuple(map(self._formula, expr.args))
        if isinstance(expr, Kernel):
            return guarded(self._formula(defined(expr)), parts)
        if isinstance(expr, BRANCHING):
            branch = branch_of(expr)
            return guarded(self._formula(branch.outcome(self._sign(self._formula(branch.switch)))), parts)
        if isinstance(expr, STAIRS):
            offset, factor, argument = expr.floor_form()
            return guarded(self._formula(offset) + factor * self._floor(self._formula(argument)), parts)
        return rebuilt(expr, parts)

    def _holds(self, condition: sp.Basic) -> bool:
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self._holds, condition.args))
        if isinstance(condition, sp.Rel):
            if not all(linear_parts(self._formula(side), INDEX) for side in condition.args):
                for side in condition.args:
                    self._sign(fn.exp(self._formula(side)), by_balls=True)  # it must have a value
            branch = branch_of(condition)
            return bool(branch.outcome(self._sign(self._formula(branch.switch))))
        if condition not in (sp.true, sp.false):
            raise NoRuleError
        return bool(condition)

    def _end_at(self, last: int) -> None:
        self.last = min(self.last, last)
        if self.last - self.first < SHORTEST:
            raise ShortStretchError

    def _floor(self, f: sp.Expr) -> sp.Expr:
        whole = values.floor(self.scope.bind(INDEX, fmpq(self.first)).value(f))
        if self._sign(f - whole) and self._sign(f - whole - 1):
            return sp.Integer(whole)
        raise ShortStretchError

    def _sign(self, f: sp.Expr, by_balls: bool = False) -> int:
        if not by_balls:
            if line := linear_parts(f, INDEX):
                return self._sign_of_line(*map(self.scope.value, line))
            if (sign := self._sign_of_powers(f)) is not None:
                return sign
        while True:
            ball = over(f, self.first, self.last, self.scope)
            if ball is not None and (sign := values.sign_if_known(ball)) is not None:
                return sign
            length = self.last - self.first
            self._end_at(self.first + (length >> max(1, length.bit_length() // 8)))

    def _sign_of_line(self, offset: Value, slope: Value) -> int:
        start = offset + slope * self.first
        if slope == 0:
            return values.sign(start)
        sign = values.sign_if_known(start)
        if not sign:
            raise ShortStretchError
        if values.sign_if_known(offset + slope * self.last) != sign:
            root = -offset / slope
            if not is_exact(root) and not root.rad() < 1:
                raise AmbiguousError
            self._end_at(int((root if is_exact(root) else exact_rational(root.lower())).ceil()) - 1)
        return sign

    def _sign_of_powers(self, f: sp.Expr) -> int | None:
        """Of the sum of c (x + a)^p over several (c, a), whose terms cancel too nearly for balls.

        If the first moment of the c that is not zero is the r-th, Taylor's theorem makes the sum
        binomial(p, r) x^(p - r) times the sum of c a^r (1 + θ a/x)^(p - r), with each θ between 0 and 1.
        """
        terms = linear_terms(f, INDEX)
        weights, factors = zip(*(constant.as_coeff_Mul() for constant, _ in terms), strict=True)
        powers = [power for _, g in terms if (power := Power.of(g, self.scope))]
        if len(powers) < len(terms) or len(set(factors)) > 1 or len({g.args[1] for _, g in terms}) > 1:
            return None
        least, slope, p = min(power.offset for power in powers), powers[0].slope, powers[0].exponent
        if not all(is_exact(x.offset) and is_exact(x.slope) and x.slope == slope for x in powers):
            return None
        pairs = [(values.fraction(c), x.offset - least) for c, x in zip(weights, powers, strict=True)]
        r = next((n for n in range(_MOST_MOMENTS) if sum(c * a**n for c, a in pairs) != 0), None)
        if r is None:
            return None
        for ratio in (8, 64, 1024):
            width = max(a for _, a in pairs)
            spread = arb(1).union(1 + fmpq(1, ratio)) ** (p - r)
            if sign := values.sign_if_known(sum(c * a**r * spread for c, a in pairs)):
                if self._sign_of_line(least - ratio * width, slope) <= 0:
                    raise ShortStretchError
                signs = (values.sign(x) for x in (self.scope.value(factors[0]), *(p - n for n in range(r))))
                return sign * math.prod(signs)
        return None
