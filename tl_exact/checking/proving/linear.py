"""Whether linear inequalities contradict one another: Fourier-Motzkin elimination in exact integers.

Each monomial counts as an independent unknown. That forgets how they are related, so a contradiction
found here is real, while finding none shows nothing.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from tl_exact.symbolic import forms
from tl_exact.symbolic.forms import Form, Monomial

_MOST_ROWS = 400

# Sorted (unknown, coefficient) pairs. Unknown 0 is the constant term.
Row = tuple[tuple[int, int], ...]


class Fact(NamedTuple):
    """form > 0 if strict, else form >= 0."""

    form: Form
    strict: bool


def contradict(facts: Iterable[Fact]) -> bool:
    unknowns: dict[Monomial, int] = {(): 0}
    rows: dict[Row, bool] = {}
    for form, strict in facts:
        scale = forms.content(form) if form else 1
        row = {unknowns.setdefault(monomial, len(unknowns)): int(c / scale) for monomial, c in form}
        if _is_false(rows, row, strict):
            return True
    while rows and len(rows) <= _MOST_ROWS:
        unknown = _cheapest_unknown(rows)
        involved = [(dict(row), rows.pop(row)) for row in list(rows) if any(x == unknown for x, _ in row)]
        for lower, lower_strict in (entry for entry in involved if entry[0][unknown] > 0):
            for upper, upper_strict in (entry for entry in involved if entry[0][unknown] < 0):
                a, b = -upper[unknown], lower[unknown]
                row = {x: a * lower.get(x, 0) + b * upper.get(x, 0) for x in lower.keys() | upper.keys()}
                if _is_false(rows, row, lower_strict or upper_strict):
                    return True
    return False


def _is_false(rows: dict[Row, bool], row: dict[int, int], strict: bool) -> bool:
    """Judge a row with no unknown left; store any other."""
    if not any(c for x, c in row.items() if x):
        return row.get(0, 0) < strict
    divisor = math.gcd(*row.values())
    key = tuple(sorted((x, c // divisor) for x, c in row.items() if c))
    rows[key] = strict or rows.get(key, False)
    return False


def _cheapest_unknown(rows: dict[Row, bool]) -> int:
    counts: dict[int, list[int]] = {}
    for row in rows:
        for unknown, coefficient in row:
            if unknown:
                counts.setdefault(unknown, [0, 0])[coefficient > 0] += 1
    return min(counts, key=lambda x: counts[x][0] * counts[x][1] - sum(counts[x]))
