"""Whether linear inequalities contradict one another: Fourier-Motzkin elimination in exact integers.

Each monomial counts as an independent unknown. That forgets how they are related, so a contradiction
found here is real, while finding none shows nothing.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, Monomial

_MOST_ROWS = 400

# The coefficients, none of them zero, of the unknowns; the constant term; and whether the sum is strictly
# positive.
Row = tuple[dict[int, int], int, bool]


class Fact(NamedTuple):
    """form > 0 if strict, else form >= 0."""

    form: Form
    strict: bool


def contradict(facts: Iterable[Fact]) -> bool:
    unknowns: dict[Monomial, int] = {}
    rows: list[Row] = []
    for form, strict in dict.fromkeys(facts):
        terms, offset = _in_integers(form)
        if terms:
            rows.append(({unknowns.setdefault(m, len(unknowns)): c for m, c in terms}, offset, strict))
        elif offset < strict:
            return True
    while rows and len(rows) <= _MOST_ROWS:
        below, above = [0] * len(unknowns), [0] * len(unknowns)
        for terms_of_row, _, _ in rows:
            for unknown, coefficient in terms_of_row.items():
                (below if coefficient > 0 else above)[unknown] += 1
        # A row whose unknown is bounded on one side only can always be met.
        if idle := {x for x, count in enumerate(below) if bool(count) != bool(above[x])}:
            rows = [row for row in rows if idle.isdisjoint(row[0])]
            continue
        _, unknown = min(((count - 1) * (above[x] - 1), x) for x, count in enumerate(below) if count)
        lowers = [row for row in rows if row[0].get(unknown, 0) > 0]
        uppers = [row for row in rows if row[0].get(unknown, 0) < 0]
        sums = [_eliminated(unknown, lower, upper) for lower in lowers for upper in uppers]
        if any(not terms_of_row and offset < strict for terms_of_row, offset, strict in sums):
            return True
        rows = [row for row in rows if unknown not in row[0]] + _strongest(sums)
    return False


@lru_cache(maxsize=4096)
def _in_integers(form: Form) -> tuple[list[tuple[Monomial, int]], int]:
    scale = forms.content(form) if form else 1
    terms = [(monomial, int(coefficient / scale)) for monomial, coefficient in form if monomial]
    return terms, int(forms.constant_part(form) / scale)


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
        if size := math.gcd(*terms.values()):
            direction = frozenset([(x, c // size) for x, c in terms.items()])
            rival = best.get(direction)
            if rival is None or (offset * rival[0], not strict) < (rival[1] * size, not rival[2]):
                common = math.gcd(size, offset)
                best[direction] = size // common, offset // common, strict
    return [({x: c * size for x, c in d}, offset, strict) for d, (size, offset, strict) in best.items()]
