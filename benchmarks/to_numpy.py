"""``to_numpy`` against pymittagleffler, and against itself on a platform whose long double is a plain double.

Install the ``bench`` extra, then run ``python benchmarks/to_numpy.py``. Every call compiles afresh.
"""

import sys
from collections.abc import Iterator
from functools import partial
from unittest.mock import patch

import numpy as np
from pymittagleffler import mittag_leffler
from timing import Row, best_times, duration, report

import tl_exact as tl
from tl_exact.floats import compiler

POINTS = 20_000
ORDERS = (0.02, 0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1, 1.01, 1.2, 1.5, 1.9, 1.99, 2)
OPERATORS = (
    "rl_derivative(takagi(1/2), 0.3)",
    "rl_derivative(takagi(0.9), 0.7)",
    "rl_integral(takagi(1/2), 0.6)",
)


def compiled(text: str, points: np.ndarray) -> np.ndarray:
    return tl.to_numpy(text)(points)


def without_long_double(text: str, points: np.ndarray) -> np.ndarray:
    with patch.object(compiler, "_FLOAT_TYPES", (np.float64,)):
        return compiled(text, points)


def against_pymittagleffler(order: float) -> Row:
    """The worst over b = 1 and b = order, and over three ranges of z."""
    worst = (0.0, "")
    for b in (1, order):
        for low, high in ((-5, 0), (-100, 0), (0, 30**order)):
            z = np.linspace(low, high, POINTS + 2)[1:-1]  # pymittagleffler has no E_{2,2}(0)
            ours = partial(compiled, f"mittag_leffler({order}, {b}, t)", z)
            theirs = partial(mittag_leffler, z, order, b)
            np.testing.assert_allclose(ours(), theirs().real, rtol=1e-8, atol=1e-11)
            first, second = best_times(ours, theirs, rounds=3)
            measured = f"{duration(first)} against {duration(second)}: {first / second:.2f} times the time"
            worst = max(worst, (first / second, f"{measured}, for b = {b} on [{low}, {high:.3g}]"))
    return Row(f"Mittag-Leffler of order {order}, {POINTS:,} points", worst[1], "at most 2", worst[0] <= 2)


def rows() -> Iterator[Row]:
    yield from map(against_pymittagleffler, ORDERS)
    points = np.random.default_rng(0).random(POINTS)
    for text in OPERATORS:
        plain, long = (partial(work, text, points) for work in (without_long_double, compiled))
        np.testing.assert_allclose(plain(), long(), rtol=2e-13)
        first, second = best_times(plain, long, rounds=3)
        measured = f"{duration(first)} against {duration(second)}: {first / second:.2f} times the time"
        yield Row(f"`{text}` without a long double", measured, "at most 2", first <= 2 * second)


if __name__ == "__main__":
    sys.exit(report(rows()))
