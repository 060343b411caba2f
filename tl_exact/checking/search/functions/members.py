"""One function or sequence, exactly: a weighted sum of a few terms, each a formula with numbers in it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq, fmpq_poly

from tl_exact.precise.values import is_exact, rational
from tl_exact.symbolic.building import raised, substituted
from tl_exact.symbolic.conversion import released
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower, TruncatedPower
from tl_exact.symbolic.symbols import t

Weight = Any  # a fraction; an expression where a tie makes it irrational
Index = tuple[Any, ...]  # of whole numbers


def argument(position: int) -> sp.Dummy:
    return sp.Dummy("x", dummy_index=2000 + position, real=True)


def number(position: int) -> sp.Dummy:
    return sp.Dummy("a", dummy_index=3000 + position, real=True)


class Kind(NamedTuple):
    """A formula in ``argument(i)`` and ``number(j)``."""

    name: str
    formula: sp.Expr
    positive: tuple[int, ...] = ()  # the numbers that are above zero


X = argument(0)
_Y = (X - number(0)) * number(1)
_ROOT = raised(1 + _Y**2, sp.S.Half)

CONSTANT = Kind("power", sp.S.One)
KINK = Kind("kink", TruncatedPower(X - number(0), 1))
# These are functions of y = (x - centre) · rate. The numbers are the centre, the rate, and any exponent.
CUSP = Kind("cusp", TruncatedPower(_Y, number(2)), (1, 2))
MIRRORED_CUSP = Kind("cusp", TruncatedPower((number(0) - X) * number(1), number(2)), (1, 2))
EXPONENTIAL = Kind("exponential", fn.exp(_Y))
WAVE = Kind("wave", fn.sin(_Y))
BUMP = Kind("bump", 1 / (1 + _Y**2))
SMOOTH_STEP = Kind("smooth step", fn.atan(_Y))
SMOOTH_KINK = Kind("smooth kink", _Y + _ROOT)


class Term(NamedTuple):
    kind: Kind
    numbers: tuple[Any, ...] = ()


ONE = Term(CONSTANT)


@lru_cache(maxsize=64)
def monomial(degree: int) -> Term:
    return Term(Kind("power", X**degree))


def degree_of(term: Term) -> int:
    return int(term.kind.formula.as_base_exp()[1]) if term != ONE else 0


@dataclass(frozen=True)
class Member:
    """A sequence has the values ``entries`` at a few indices, and its terms give all others."""

    terms: tuple[tuple[Term, Weight], ...] = ()
    entries: tuple[tuple[Index, Weight], ...] = ()

    def __add__(self, other: "Member") -> "Member":
        terms = tuple(pair for pair in _merged((*self.terms, *other.terms)) if pair[1] != 0)
        return Member(terms, _merged((*self.entries, *other.entries)))

    def __mul__(self, factor: Weight) -> "Member":
        def times(weight: Weight) -> Weight:
            return weight * factor if is_exact(factor) else as_expr(weight) * factor

        terms = tuple((term, times(weight)) for term, weight in self.terms if factor != 0)
        return Member(terms, tuple((index, times(value)) for index, value in self.entries))

    def of_kind(self, name: str) -> list[tuple[Term, Weight]]:
        return [(term, weight) for term, weight in self.terms if term.kind.name == name]

    @property
    def is_rational(self) -> bool:
        return all(is_exact(weight) for _, weight in (*self.terms, *self.entries))

    @cached_property
    def size(self) -> float:
        """How much there is to read in it."""
        numbers = [x for term, w in self.terms for x in (w, *term.numbers)] + [w for _, w in self.entries]
        bits = sum((abs(x.p) + x.q).bit_length() + 0.3 * (x < 0) if is_exact(x) else 30 for x in numbers)
        shapes = (degree_of(x) if x.kind.name == "power" else 3 + 4 * (x.kind != KINK) for x, _ in self.terms)
        return float(bits + sum(shapes) + sum(2 + sum(map(abs, index)) / 4 for index, _ in self.entries))

    def formula(self, arguments: Sequence[sp.Expr]) -> sp.Expr:
        terms = []
        for (kind, numbers), weight in self.terms:
            given = {number(j): as_expr(x) for j, x in enumerate(numbers)}
            given |= {argument(i): x for i, x in enumerate(arguments)}
            terms.append(as_expr(weight) * substituted(kind.formula, given))
        cases = [
            (as_expr(value), sp.And(*map(_equal, arguments, map(sp.S, index))))
            for index, value in self.entries
        ]
        return fn.Piecewise(*cases, (sp.Add(*terms), True))

    def with_numbers(self, new: Callable[[Weight, bool], Any]) -> "Member":
        """With each number exchanged. ``new`` is also told whether that one is sure to be positive."""
        terms = tuple(
            (Term(kind, tuple(new(x, j in kind.positive) for j, x in enumerate(numbers))), new(weight, False))
            for (kind, numbers), weight in self.terms
        )
        entries = tuple((tuple(new(i, False) for i in index), new(x, False)) for index, x in self.entries)
        return Member(terms, entries)

    def in_order(self, degrees: Sequence[int] = ()) -> "Member":
        """With zero terms up to the next of ``degrees``, so that there are fewer outlines."""
        weights = dict(self.terms)
        top = max((degree_of(term) for term, _ in self.of_kind("power")), default=0)
        top = max(top, bool(self.of_kind("kink")))
        for degree in range(1 + next((d for d in degrees if d >= top), -1)):
            weights.setdefault(monomial(degree), fmpq(0))
        terms = sorted(weights.items(), key=lambda pair: (pair[0].kind.name, _rank(pair[0].kind)))
        return replace(self, terms=tuple(terms))

    def within(self, low: fmpq | None, high: fmpq | None) -> "Member":
        """The same on an interval, without the kinks outside it."""
        kept, line = [], fmpq_poly()
        for term, weight in self.terms:
            if term.kind == KINK and low is not None and term.numbers[0] <= low:
                line += weight * fmpq_poly([-term.numbers[0], 1])
            elif not (term.kind == KINK and high is not None and term.numbers[0] >= high):
                kept.append((term, weight))
        return self if len(kept) == len(self.terms) else polynomial(line) + Member(tuple(kept))

    def readable(self, arguments: Sequence[sp.Expr]) -> sp.Expr:
        """The same function, with its kinks written by Max."""
        kinks = self.of_kind("kink")
        others = replace(self, terms=tuple(pair for pair in self.terms if pair not in kinks))
        ramps = (as_expr(w) * fn.Max(arguments[0] - rational(term.numbers[0]), 0) for term, w in kinks)
        return sp.Add(others.formula(arguments), *ramps)

    def text(self, variables: Sequence[sp.Symbol] = (t,)) -> str:
        return str(released(self.readable(variables)))


def single(kind: Kind, *numbers: fmpq) -> Member:
    return Member(((Term(kind, numbers), fmpq(1)),))


def polynomial(coefficients: fmpq_poly) -> Member:
    return Member(tuple((monomial(n), c) for n, c in enumerate(coefficients.coeffs()) if c))


def constant(value: fmpq) -> Member:
    return polynomial(fmpq_poly([value]))


def broken_line(corners: Sequence[tuple[fmpq, fmpq]], slopes: tuple[Any, Any] = (0, 0)) -> Member:
    """Through the corners, in order, with the given slopes before the first and after the last."""
    chords = [(b - a) / (y - x) for (x, a), (y, b) in pairwise(corners)]
    rises = [fmpq(slopes[0]), *chords, fmpq(slopes[1])]
    (start, value), bends = corners[0], zip(corners, rises, rises[1:], strict=False)
    kinks = tuple((Term(KINK, (x,)), after - before) for (x, _), before, after in bends)
    return polynomial(fmpq_poly([value - rises[0] * start, rises[0]])) + Member(kinks)


def alternating(exponent: sp.Expr) -> sp.Expr:
    return HeldPower(-1, exponent)


@lru_cache(maxsize=1024)
def _rank(kind: Kind) -> Any:
    return kind.formula.sort_key()


def _equal(left: sp.Expr, right: sp.Expr) -> sp.Basic:
    return (
        sp.S(left == right) if left.is_Rational and right.is_Rational else sp.Eq(left, right, evaluate=False)
    )


def as_expr(weight: Weight) -> sp.Expr:
    return rational(weight) if is_exact(weight) else sp.S(weight)


def _merged(pairs: Iterable[tuple[Any, Weight]]) -> tuple[tuple[Any, Weight], ...]:
    sums: dict[Any, Weight] = {}
    for key, weight in pairs:
        if (before := sums.get(key)) is None:
            sums[key] = weight
        else:
            are_exact = is_exact(before) and is_exact(weight)
            sums[key] = before + weight if are_exact else as_expr(before) + as_expr(weight)
    return tuple(sums.items())
