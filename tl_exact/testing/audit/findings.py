"""What the answers for one function and one order amount to."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from tl_exact.testing.accuracy import convergence_order, correct_digits, decimal
from tl_exact.testing.audit.ladder import POINTS
from tl_exact.testing.audit.target import Answer

FLOAT_DIGITS = 16
SLOWEST_ORDER = 0.1  # an error that falls more slowly is taken to have stalled

_GRIDS_FITTED = 3
_PART_OF_OWN_ORDER = 1 / 3
_ROUNDING_DIGITS = 11  # beyond these, a grid's error in float64 is mostly rounding, and has no order
_SMALLEST_FITTED, _LARGEST_FITTED = Fraction(1, 10**300), Fraction(10**300)


@dataclass(frozen=True)
class Failure:
    """The input at which a case fails."""

    t: str | None
    steps: int | None
    detail: str


@dataclass(frozen=True)
class Finding:
    status: str
    digits: float | None = None
    observed_order: float | None = None
    failure: Failure | None = None


def judged(
    answers: Sequence[Answer], grids: Sequence[int], truth: Sequence[Fraction], wanted: int, most: int
) -> Finding:
    """From one answer for each grid, or a single one if there are no grids.

    An error is relative to the largest true value, so that a value near a zero does not count for more.
    """
    scale = max(map(abs, truth)) or 1
    misses = [[abs(x - y) / scale for x, y in zip(a.values, truth, strict=True)] for a in answers]
    errors, in_floats = [max(row) for row in misses], answers[-1].in_floats
    digits = correct_digits(errors[-1], FLOAT_DIGITS if in_floats else most)
    rounding = max(Fraction(1, 10 ** (_ROUNDING_DIGITS if in_floats else most)), _SMALLEST_FITTED)
    order = None
    if grids and min(errors[-_GRIDS_FITTED:]) > rounding:
        order = round(_order(grids[-_GRIDS_FITTED:], errors[-_GRIDS_FITTED:]), 2) + 0.0
    if errors[-1] <= Fraction(1, 10**wanted):
        return Finding("accurate", digits, order)
    if order is not None and min(order, _order(grids[-2:], errors[-2:])) >= _least_order(answers, grids):
        return Finding("converges", digits, order)
    # Without grids every miss is a failure, so the first point is the smallest; with them, the worst stalled.
    bad = [index for index, miss in enumerate(misses[-1]) if miss > Fraction(1, 10**wanted)]
    index = misses[-1].index(errors[-1]) if grids else bad[0]
    got, true = (decimal(x[index], wanted + 3) for x in (answers[-1].values, truth))
    failure = Failure(str(Fraction(POINTS[index])), grids[-1] if grids else None, f"got {got}, not {true}")
    return Finding("stalls" if grids else "inaccurate", digits, order, failure)


def _least_order(answers: Sequence[Answer], grids: Sequence[int]) -> float:
    """Values that settle much faster than their error falls are settling on something else."""
    changes = [
        max(abs(x - y) for x, y in zip(coarse.values, fine.values, strict=True))
        for coarse, fine in pairwise(answers[-_GRIDS_FITTED:])
    ]
    return max(SLOWEST_ORDER, _PART_OF_OWN_ORDER * _order(grids[-2:], changes))


def _order(grids: Sequence[int], sizes: Sequence[Fraction]) -> float:
    return convergence_order(grids, [float(min(max(x, _SMALLEST_FITTED), _LARGEST_FITTED)) for x in sizes])
