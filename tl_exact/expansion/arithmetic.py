"""What an expansion asks of its kind of number, and the choice among the three kinds."""

from collections.abc import Iterable
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, Protocol

import numpy as np

from tl_exact.floats.transform import Array

NAMES = ("float", "mpmath", "exact")  # from the least precise
DEFAULT_DIGITS = 30


class Table(NamedTuple):
    """An expansion's numbers. Where they are rounded, neither array can be recovered from the other."""

    values: Array
    coefficients: Array  # c_{m,k} at position 2^m + k - 1


class Arithmetic(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def digits(self) -> int | None: ...

    @property
    def max_level(self) -> int: ...

    def from_samples(self, samples: Array, H: Fraction) -> Table: ...

    def from_coefficients(self, ends: Array, coefficients: Array, H: Fraction) -> Table: ...

    def from_function(self, f: Any, points: Array, H: Fraction) -> Table:
        """The table of the samples f(points), each point taken as exact."""

    def rescaled(self, coefficients: Array, change: Fraction) -> Array:
        """Level m times 2^(m change)."""

    def interpolate(self, values: Array, points: Any) -> Any: ...

    def stieltjes(self, f: Array, g: Array, level: int, H: Fraction) -> Table:
        """The integral of f against g to ``level`` or beyond, from their values."""

    def level_sizes(self, values: Array) -> list[Fraction]:
        """Upper bounds on |f(1) - f(0)| and then on each level's largest second difference."""


def natural_arithmetic(*arrays: Array) -> str:
    """The least precise arithmetic that any of these numbers is written in."""
    if any(array.dtype != object for array in arrays):
        return "float"
    kinds = {type(item) for array in arrays for item in array}
    if any(issubclass(kind, float | np.floating) for kind in kinds):
        return "float"
    rounded = any(hasattr(kind, "_mpf_") and not issubclass(kind, Rational) for kind in kinds)
    return "mpmath" if rounded else "exact"


def less_precise(first: Arithmetic, second: Arithmetic) -> Arithmetic:
    return min(first, second, key=lambda kind: (NAMES.index(kind.name), kind.digits or 0))


def objects(items: Iterable[Any]) -> Array:
    return np.fromiter(items, dtype=object)
