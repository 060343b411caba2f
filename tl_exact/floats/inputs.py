"""Users' numbers, samples and times as checked float64. Only symbolic input loads SymPy."""

import math
import sys
from contextlib import suppress
from typing import Any

import numpy as np

from tl_exact.errors import InputError, LimitError, NoValueError
from tl_exact.floats.grid import Floats, Grid
from tl_exact.limits import MAX_ORDER, MAX_SOLVER_LEVEL
from tl_exact.validation import shown

MAX_STEPS = 2 ** (MAX_SOLVER_LEVEL + 1)


def real(value: Any, name: str) -> float:
    """A finite float from a number of any kind, or from text such as "3/5" or "sqrt(2)"."""
    number = None
    if isinstance(value, str):
        number = _read_number(value, name)
    elif is_symbolic(value):
        number = _evaluated(value)
    elif not isinstance(value, bool | np.bool_ | bytes):
        with suppress(TypeError, ValueError, OverflowError):
            number = float(value) if np.isrealobj(value) and np.ndim(value) == 0 else None
    if number is None or not math.isfinite(number):
        raise InputError(
            f"{name} must be a finite real number within the range of float64; got {shown(value)}"
        )
    return number


def is_symbolic(value: Any) -> bool:
    """Whether this is a SymPy expression. If SymPy is not loaded, nothing is."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr)


def positive_order(value: Any, name: str, highest: int = MAX_ORDER) -> float:
    order = real(value, name)
    if not 0 < order <= highest:
        error = LimitError if order > MAX_ORDER else InputError
        raise error(f"{name} must be above 0 and at most {highest}; got {shown(value)}")
    return order


def finite_array(values: Any, name: str) -> Floats:
    """An array of any shape; what is not a finite real number is refused with its position."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be an array of numbers, with rows of one length") from None
    if array.dtype.kind in "OU":
        numbers = [real(array.item(index), _element(name, index)) for index in np.ndindex(array.shape)]
        array = np.reshape(numbers, array.shape)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers; got {array.dtype} values")
    array = array.astype(float, copy=False)
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise InputError(
            f"{_element(name, first_where(np.ma.getmaskarray(values)))} is masked; it needs a value"
        )
    if not _all_finite(array):
        index = first_where(~np.isfinite(array))
        raise InputError(f"{name} must be finite; {_element(name, index)} is {array[index]}")
    return array


def sampled_paths(values: Any, name: str) -> Floats:
    """One path, or one path a row."""
    array = finite_array(values, name)
    if array.ndim not in (1, 2) or array.shape[-1] < 2 or not array.size:
        raise InputError(
            f"{name} must be a path of at least 2 samples, or one such path a row; got shape {array.shape}"
        )
    if array.shape[-1] > MAX_STEPS + 1:
        raise LimitError(f"a path can have at most {MAX_STEPS + 1:,} samples; got {array.shape[-1]:,}")
    return array


def interval_ends(interval: Any) -> tuple[float, float]:
    is_sized = (
        hasattr(interval, "__len__") and not isinstance(interval, str) and getattr(interval, "ndim", 1) > 0
    )
    if not is_sized or len(interval) != 2:
        raise InputError(f"interval must be a pair (start, end); got {shown(interval)}")
    start, end = (real(point, "each end of the interval") for point in interval)
    if not 0 < end - start < math.inf:
        raise InputError(f"interval must have start < end and a finite length; got ({start}, {end})")
    return start, end


def grid_through(times: Any, count: int | None = None) -> Grid:
    """The grid of increasing times, of which there must be ``count``."""
    array = sampled_paths(times, "times").copy()
    if array.ndim != 1 or count not in (None, len(array)):
        wanted = "a single row" if count is None else f"{count} numbers, one for each sample"
        raise InputError(f"times must be {wanted}; got shape {array.shape}")
    if not (array[1:] > array[:-1]).all():
        (index,) = first_where(array[1:] <= array[:-1])
        raise InputError(
            f"times must increase; times[{index + 1}] is {array[index + 1]} after {array[index]}"
        )
    given = np.asarray(times)
    if given.dtype.kind in "iu" and np.abs(array).max() > 2**53 and given.tolist() != array.tolist():
        raise InputError("float64 would round these whole-number times; subtract the first one from all")
    grid = Grid.through(array)
    if not math.isfinite(grid.length):
        raise InputError(f"times must span less than float64 holds; got {grid.start} to {grid.end}")
    return grid


def without_overflow(result: Floats, what: str) -> Floats:
    if not _all_finite(result):
        raise NoValueError(f"{what} overflows float64; scale the values or the times down")
    return result


def first_where(mask: Any) -> tuple[int, ...]:
    return tuple(int(index) for index in np.unravel_index(np.argmax(mask), mask.shape))


def _all_finite(array: Floats) -> bool:
    with np.errstate(all="ignore"):  # a sum needs no second array, and is finite only if every term is
        return bool(np.isfinite(array.sum()) or np.isfinite(array).all())


def _element(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def _read_number(text: str, name: str) -> float | None:
    top, slash, bottom = text.partition("/")
    with suppress(ValueError, ZeroDivisionError, OverflowError):
        return int(top) / int(bottom) if slash else float(text)
    from tl_exact.parsing.entry import exact

    return _evaluated(exact(text, name))


def _evaluated(expression: Any) -> float | None:
    if expression.free_symbols or expression.is_extended_real is False:
        return None
    if expression.is_Number:
        return float(expression)
    from tl_exact.evaluation.points import evaluate  # slow to load, and seldom needed

    return float(evaluate(expression, digits=20))
