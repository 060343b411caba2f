"""Conditions as people write them: ``0 < a`` and ``a < 1`` become ``0 < a < 1``."""

from collections.abc import Iterable, Iterator
from typing import Any

from tl_exact.checking.relations import Comparison

_REVERSED = {">": "<", ">=": "<="}


def chains_of(conditions: Iterable[Comparison]) -> Iterator[tuple[Any, ...]]:
    """Each condition once: alone as it was written, or as half of ``low < symbol < high``."""
    given = {_ascending(condition): condition for condition in conditions}
    waiting = {c: given[c] for c in given if not any(_implies(other, c) for other in given)}
    while waiting:
        first = next(iter(waiting))
        written = waiting.pop(first)
        pairs = [pair for other in waiting for pair in ((first, other), (other, first)) if _meet(*pair)]
        if not pairs:
            yield written.left, written.operator, written.right
            continue
        low, high = min(pairs, key=lambda pair: not (pair[0].left.is_number and pair[1].right.is_number))
        del waiting[high if low is first else low]
        yield low.left, low.operator, low.right, high.operator, high.right


def _ascending(condition: Comparison) -> Comparison:
    operator = _REVERSED.get(condition.operator)
    return Comparison(condition.right, operator, condition.left) if operator else condition


def _implies(strong: Comparison, weak: Comparison) -> bool:
    """Whether both bound the same thing by a fraction, on the same side, and ``strong`` is the tighter."""
    if not (strong.is_bound and weak.is_bound):
        return False
    if strong.right == weak.right and strong.left.is_Rational and weak.left.is_Rational:
        room = strong.left - weak.left
    elif strong.left == weak.left and strong.right.is_Rational and weak.right.is_Rational:
        room = weak.right - strong.right
    else:
        return False
    return bool(room > 0 or (room == 0 and (strong.operator, weak.operator) == ("<", "<=")))


def _meet(low: Comparison, high: Comparison) -> bool:
    return low.is_bound and high.is_bound and low.right.is_Symbol and str(low.right) == str(high.left)
