"""Whether linear inequalities contradict one another: Fourier-Motzkin elimination in exact integers.

Each monomial counts as an independent unknown. That forgets how they are related, so a contradiction
found here is real, while finding none shows nothing.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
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
        row = {unknowns.setdefault(monomial, len(unknowns)): c for monomial, c in _in_integers(form)}
        if _is_false(rows, row, strict):
            return True
    while rows and len(rows) <= _MOST_ROWS:
        uses = _uses(rows)
        # A row whose unknown is bounded on one side only can always be met.
        if idle := {row for sides in uses.values() if not all(sides) for side in sides for row in side}:
            rows = {row: strict for row, strict in rows.items() if row not in idle}
            continue
        unknown = min(uses, key=lambda x: (len(uses[x][0]) - 1) * (len(uses[x][1]) - 1))
        uppers, lowers = ([(dict(row), rows.pop(row)) for row in side] for side in uses[unknown])
        for lower, lower_strict in lowers:
            for upper, upper_strict in uppers:
                a, b = -upper[unknown], lower[unknown]
                row = {x: a * lower.get(x, 0) + b * upper.get(x, 0) for x in lower.keys() | upper.keys()}
                if _is_false(rows, row, lower_strict or upper_strict):
                    return True
    return False


@lru_cache(maxsize=4096)
def _in_integers(form: Form) -> list[tuple[Monomial, int]]:
    scale = forms.content(form) if form else 1
    return [(monomial, int(coefficient / scale)) for monomial, coefficient in form]


def _is_false(rows: dict[Row, bool], row: dict[int, int], strict: bool) -> bool:
    """Judge a row with no unknown left; store any other."""
    if not any(c for x, c in row.items() if x):
        return row.get(0, 0) < strict
    divisor = math.gcd(*row.values())
    key = tuple(sorted((x, c // divisor) for x, c in row.items() if c))
    rows[key] = strict or rows.get(key, False)
    return False


def _uses(rows: dict[Row, bool]) -> dict[int, tuple[list[Row], list[Row]]]:
    """For each unknown, the rows in which it is negative and those in which it is positive."""
    uses: dict[int, tuple[list[Row], list[Row]]] = {}
    for row in rows:
        for unknown, coefficient in row:
            if unknown:
                uses.setdefault(unknown, ([], []))[coefficient > 0].append(row)
    return uses
