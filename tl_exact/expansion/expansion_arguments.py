"""Checks on what users hand to an expansion."""

import re
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import islice
from numbers import Rational
from typing import Any

import numpy as np

from tl_exact.errors import InputError, LimitError
from tl_exact.expansion.arithmetic import Arithmetic, objects
from tl_exact.floats.transform import Array
from tl_exact.limits import MAX_ORDER, MAX_SOLVER_LEVEL
from tl_exact.validation import whole_number

_PLAIN_NUMBER = re.compile(r"[0-9]{1,400}(\.[0-9]{1,400}|/[1-9][0-9]{0,400})?")
_EXPONENT_BITS = 1200  # room for every float


def checked_exponent(given: Any, name: str = "H") -> Fraction:
    value = _fraction(given, name)
    if value is None or value <= 0:
        raise InputError(f"{name} must be a rational number above 0; got {given!r}")
    if value > MAX_ORDER or value.denominator.bit_length() > _EXPONENT_BITS:
        raise LimitError(f"{name} must be at most {MAX_ORDER}, with a denominator below 2^{_EXPONENT_BITS}")
    return value


def _fraction(given: Any, name: str) -> Fraction | None:
    if isinstance(given, bool):
        return None
    if isinstance(given, float | np.floating):
        return Fraction(float(given)) if np.isfinite(given) else None
    if isinstance(given, str) and _PLAIN_NUMBER.fullmatch(given):
        return Fraction(given)
    if not isinstance(given, Rational):
        from tl_exact.parsing.entry import exact

        given = exact(given, name)
    return Fraction(int(given.numerator), int(given.denominator)) if isinstance(given, Rational) else None


def checked_level(level: Any, arithmetic: Arithmetic) -> int:
    where = f" at {arithmetic.digits} digits" if arithmetic.digits else f" in {arithmetic.name} arithmetic"
    return whole_number(level, "level", -1, arithmetic.max_level, where)


def level_of(count: int) -> int:
    """The top level of an expansion with ``count`` nodes."""
    cells = count - 1
    if cells < 1 or cells & (cells - 1):
        below = 2 ** (max(cells, 1).bit_length() - 1)
        raise InputError(
            f"an expansion needs 2^n + 1 values, such as {below + 1} or {2 * below + 1}; got {count}"
        )
    return cells.bit_length() - 2


def row(given: Any, name: str) -> Array:
    """A one-dimensional array that leaves each number of a Python sequence as it is."""
    if hasattr(given, "__array__"):
        array = np.asanyarray(given)
        if array.ndim != 1:
            raise InputError(f"{name} must be one row of numbers; got an array of shape {array.shape}")
        return array
    if not isinstance(given, Iterable) or isinstance(given, str | bytes | Mapping | Set):
        raise InputError(f"{name} must be a sequence of numbers; got {type(given).__name__}")
    most = 2 ** (MAX_SOLVER_LEVEL + 1) + 1
    array = objects(islice(given, most + 1))
    if len(array) > most:
        raise LimitError(f"{name} must be at most {most} numbers")
    kinds = set(map(type, array))
    if kinds & {list, tuple, np.ndarray}:
        raise InputError(f"{name} must be one row of numbers; got rows within it")
    return array.astype(float) if kinds and kinds <= {float, np.float64} else array


def joined_levels(levels: Any) -> Array:
    """Rows of 1, 2, 4, ... coefficients as one flat array."""
    if not isinstance(levels, Iterable) or isinstance(levels, str | bytes | Mapping | Set):
        raise InputError(f"coefficients must be a list of levels; got {type(levels).__name__}")
    rows = []
    for m, level in enumerate(levels):
        rows.append(row(level, f"level {m} of the coefficients"))
        if len(rows[m]) != 2**m:
            raise InputError(f"level {m} must have {2**m} coefficients; got {len(rows[m])}")
    return np.concatenate(rows) if rows else objects([])
