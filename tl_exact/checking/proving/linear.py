"""The bounds that linear inequalities put on a form: Fourier-Motzkin elimination in exact integers.

Each monomial counts as an independent unknown. That forgets how they are related, so a bound found here
is real, while finding none shows nothing.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, Monomial
from tl_exact.symbolic.signs import Signs

_MOST_ROWS = 150

# The coefficients, none of them zero, of the unknowns; the constant term; and whether the sum is strictly
# positive. Unknown 0 is the form to be bounded.
Row = tuple[dict[int, int], int, bool]


class Fact(NamedTuple):
    """form > 0 if strict, else form >= 0."""

    form: Form
    strict: bool


class Extent(NamedTuple):
    """An end is None if there is no bound. An open end is not reached."""

    low: Fraction | None
    high: Fraction | None
    low_open: bool = False
    high_open: bool = False

    def in_whole_numbers(self) -> "Extent":
        low, high = self.low, self.high
        return Extent(
            None if low is None else Fraction(math.floor(low) + 1 if self.low_open else math.ceil(low)),
            None if high is None else Fraction(math.ceil(high) - 1 if self.high_open else math.floor(high)),
        )

    def signs(self) -> Signs:
        low, high = (
            (-math.inf if self.low is None else self.low),
            (math.inf if self.high is None else self.high),
        )
        if low > high or (low == high and (self.low_open or self.high_open)):
            return frozenset()
        has_zero = (low < 0 or (low == 0 and not self.low_open)) and (
            high > 0 or (high == 0 and not self.high_open)
        )
        return frozenset(sign for sign, can in ((-1, low < 0), (0, has_zero), (1, high > 0)) if can)


_EMPTY = Extent(Fraction(1), Fraction(0))


def extent(target: Form, facts: Iterable[Fact], spend: Callable[[int], None]) -> Extent:
    unknowns: dict[Monomial, int] = {}

    def row(form: Form, strict: bool) -> Row:
        terms, offset = _in_integers(form)
        return {unknowns.setdefault(m, len(unknowns) + 1): c for m, c in terms}, offset, strict

    terms, offset, _ = row(target, False)
    rows = [({0: -s} | {x: s * c for x, c in terms.items()}, s * offset, False) for s in (1, -1)]
    rows += [row(*fact) for fact in facts]
    while True:
        spend(len(rows))
        if any(not terms and offset < strict for terms, offset, strict in rows):
            return _EMPTY
        below, above = [0] * (len(unknowns) + 1), [0] * (len(unknowns) + 1)
        for terms, _, _ in rows:
            for unknown, coefficient in terms.items():
                (below if coefficient > 0 else above)[unknown] += 1
        # A row whose unknown is bounded on one side only can always be met.
        if idle := {x for x, count in enumerate(below) if x and bool(count) != bool(above[x])}:
            rows = [row for row in rows if idle.isdisjoint(row[0])]
            continue
        choices = [((count - 1) * (above[x] - 1), x) for x, count in enumerate(below) if x and count]
        if not choices:
            return _extent_of(_strongest(rows), forms.content(target) if target else Fraction(1))
        unknown = min(choices)[1]
        lowers = [row for row in rows if row[0].get(unknown, 0) > 0]
        uppers = [row for row in rows if row[0].get(unknown, 0) < 0]
        sums = [_eliminated(unknown, lower, upper) for lower in lowers for upper in uppers]
        rows = [row for row in rows if unknown not in row[0]] + _strongest(sums)
        if len(rows) > _MOST_ROWS:  # fewer facts give bounds that are wider, and still true
            rows = sorted(rows, key=lambda row: (0 not in row[0], len(row[0])))[:_MOST_ROWS]


def _extent_of(rows: list[Row], scale: Fraction) -> Extent:
    ends = {
        terms[0] > 0: (Fraction(-offset, terms[0]) * scale, strict) for terms, offset, strict in rows if terms
    }
    (low, low_open), (high, high_open) = (ends.get(side, (None, False)) for side in (True, False))
    return Extent(low, high, low_open, high_open)


@lru_cache(maxsize=16384)
def _in_integers(form: Form) -> tuple[list[tuple[Monomial, int]], int]:
    scale = forms.content(form) if form else Fraction(1)
    terms = [(monomial, int(coefficient / scale)) for monomial, coefficient in form if monomial]
    return terms, int(forms.constant_part(form) / scale)


def forget() -> None:
    _in_integers.cache_clear()


def _eliminated(unknown: int, lower: Row, upper: Row) -> Row:
    a, b = -upper[0][unknown], lower[0][unknown]
    terms = {x: a * c for x, c in lower[0].items()}
    for x, c in upper[0].items():
        if total := terms.pop(x, 0) + b * c:
            terms[x] = total
    return terms, a * lower[1] + b * upper[1], lower[2] or upper[2]


def _strongest(rows: list[Row]) -> list[Row]:
    """In lowest terms, and of those that bound the same sum of unknowns, only the tightest."""
    best: dict[frozenset[tuple[int, int]], tuple[int, int, bool]] = {}
    for terms, offset, strict in rows:
        if not terms and offset < strict:
            return [(terms, offset, strict)]
        if size := math.gcd(*terms.values()):
            direction = frozenset([(x, c // size) for x, c in terms.items()])
            rival = best.get(direction)
            if rival is None or (offset * rival[0], not strict) < (rival[1] * size, not rival[2]):
                common = math.gcd(size, offset)
                best[direction] = size // common, offset // common, strict
    return [({x: c * size for x, c in d}, offset, strict) for d, (size, offset, strict) in best.items()]
