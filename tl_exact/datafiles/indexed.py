"""Samples in Python that bring their own times: a pandas Series, or dates. They are read as a file is.

pandas is never imported; its objects are known by their attributes.
"""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from tl_exact.datafiles.array_table import ArrayColumn
from tl_exact.datafiles.cells import Cells, is_missing
from tl_exact.datafiles.choice import names_a_time
from tl_exact.datafiles.dates import DateColumn, are_packed_dates, is_date
from tl_exact.datafiles.numbers import NumberColumn, marks_fitting
from tl_exact.datafiles.options import DecimalMark
from tl_exact.datafiles.table import Column, Floats, Places
from tl_exact.datafiles.timeline import build_timeline, exact_times
from tl_exact.errors import InputError, TLExactWarning

_FEWEST_ROWS_OF_A_TABLE = 8


@dataclass(frozen=True)
class Timed:
    values: Any  # oldest first
    times: Any  # None for even steps
    newest_first: bool = False


def timed(values: Any, times: Any, name: str, *, exact: bool = False) -> Timed:
    """Dates, and a Series' index of floats, are scaled to [0, 1]. Numbers in ``times`` are left alone."""
    _check_not_a_table(values, name)
    if times is not None:
        column, label = _dates(times, "times"), "times"
    else:
        index, label = _sample_labels(values, name)
        column = _index_column(index, label)
        if column is None and _may_hold_times(index):
            warnings.warn(
                f"{label} is taken as row names, and the samples as evenly spaced in the order given; "
                "if it holds the times, give it as times=",
                TLExactWarning,
                stacklevel=1,
            )
    if column is None:
        return Timed(values, times)
    count = len(column.values)
    is_sampled = hasattr(values, "__len__") and not isinstance(values, str) and not callable(values)
    try:
        shape: tuple[int, ...] = np.shape(values) if is_sampled else ()
    except ValueError:
        raise InputError(f"the paths of {name} must each have {count} samples, one for each time") from None
    if shape[-1:] not in ((), (count,)):
        raise InputError(f"times must be {shape[-1]} dates, one for each sample; got {count}")
    timeline = build_timeline(column, label, _places(count), "give times=, or the values alone")
    if is_sampled and timeline.newest_first and np.ndim(values):
        values = np.asanyarray(values)[..., ::-1]
    if timeline.even and is_sampled:
        return Timed(values, None, timeline.newest_first)
    scaled = exact_times(column, timeline.newest_first, timeline.even) if exact else timeline.scaled()
    return Timed(values, scaled, timeline.newest_first)


def runs_backwards_together(**paths: Any) -> bool:
    """Whether paths that must share their times, of which only the order matters, come newest first."""
    indexes = {}
    for name, values in paths.items():
        _check_not_a_table(values, name)
        index, label = _sample_labels(values, name)
        if _index_column(index, label):
            indexes[name] = index
    if any(not one.equals(other) for one, other in pairwise(indexes.values())):
        raise InputError(f"{' and '.join(paths)} must have the same index; align them, or give their values")
    return any(timed(paths[name], None, name).newest_first for name in indexes)


def _sample_labels(values: Any, name: str) -> tuple[Any, str]:
    """The pandas index that runs along a path or a batch, if there is one, and what to call it."""
    label = f"the index of {name}"
    if _is_series(values):
        return _varying_levels(values.index), label
    if hasattr(values, "iloc"):
        return _varying_levels(values.columns), f"the header of {name}"
    if not (isinstance(values, list | tuple) and values and hasattr(values[0], "__len__")):
        return (), label
    indexes = [_varying_levels(path.index) for path in values if _is_series(path)]
    if any(not one.equals(other) for one, other in pairwise(indexes)):
        if any(_index_column(index, label) for index in indexes):
            raise InputError(
                f"the paths of {name} must have the same index; align them, or give their values"
            )
        return next(filter(_may_hold_times, indexes), ()), label
    return indexes[0] if indexes else (), label


def _varying_levels(index: Any) -> Any:
    """Without the levels of a MultiIndex that are the same throughout, such as one ticker's name."""
    if index.nlevels == 1:
        return index
    constant = [level for level in range(index.nlevels) if len(index.unique(level)) == 1]
    return index.droplevel(constant[: index.nlevels - 1])


def _is_series(values: Any) -> bool:
    return hasattr(values, "iloc") and values.ndim == 1


def _check_not_a_table(values: Any, name: str) -> None:
    """A batch has one path a row. A table has one time a row, and would pass for many short paths."""
    if hasattr(values, "columns"):
        names, index = list(values.columns), getattr(values, "index", None)
        timed_rows = index is not None and _labels_times(index)
        if len(names) <= 2 or timed_rows or any(map(_is_time_name, names)):
            times = [each for each in names if _is_time_name(each)] or names[:1] * (
                len(names) == 2 and not timed_rows
            )
            column = next((each for each in names if each not in times), "value")
            example = f"{name}[{column!r}]" + (f" with times={name}[{times[0]!r}]" if times else "")
            raise InputError(
                f"{name} is a table with one time a row, not a batch of paths; give one column, such as "
                f"{example}. For a batch, give an array with one path a row"
            )
        named = all(isinstance(each, str) and not _is_number(each) and not is_date(each) for each in names)
        if named and len(values) >= max(_FEWEST_ROWS_OF_A_TABLE, len(names)):
            warnings.warn(
                f"{name} is taken as {len(values):,} paths of {len(names)} samples, one path a row; "
                f"if its columns are the paths, give one, such as {name}[{names[0]!r}], or {name}.T",
                TLExactWarning,
                stacklevel=1,
            )
    elif isinstance(values, np.ndarray) and values.ndim == 2 and values.dtype.kind in "iuf":
        first = values[:, 0] if values.shape[1] == 2 else np.empty(0)
        if len(first) >= _FEWEST_ROWS_OF_A_TABLE and (first[1:] > first[:-1]).all():
            warnings.warn(
                f"{name} is taken as {len(first):,} paths of two samples; if its columns are time and "
                f"value, give {name}[:, 1] with times={name}[:, 0]",
                TLExactWarning,
                stacklevel=1,
            )


def _labels_times(index: Any) -> bool:
    """Whether a frame's rows are plainly times. Bare numbers may be a parameter of each path."""
    levels = map(index.get_level_values, range(index.nlevels)) if len(index) else ()
    return any(
        (_kind(level) in "Mm" or _is_time_name(level.name) or _is_moment(_first_given(level)))
        and (index.nlevels == 1 or len(level.unique()) > 1)
        for level in levels
    )


def _is_time_name(name: Any) -> bool:
    return isinstance(name, str) and names_a_time(name)


def _kind(entries: Any) -> str:
    """NumPy's letter for the type; pandas' periods count as dates."""
    dtype = getattr(entries, "dtype", None)
    return "M" if str(dtype).startswith("period") else getattr(dtype, "kind", "O")


def _places(count: int) -> Places:
    return Places("position", np.arange(count))


def _index_column(index: Any, label: str) -> Column | None:
    """The times, if the index holds dates, durations or floats, in whatever type they are stored."""
    if len(index) < 2:
        return None
    if index.nlevels > 1:
        if _labels_times(index):
            raise InputError(
                f"{label} has several levels that vary, so it may hold several paths; "
                "select one, as with .xs(), or give times="
            )
        return None
    numbers, places = _numbers_in(index), _places(len(index))
    if numbers is None:
        return _dates(index, label)
    if numbers.dtype.kind == "f":
        return _DecimalColumn(numbers, label, places)
    if isinstance(index[0], str) and are_packed_dates(cells := Cells(label, _lines(index), places), False):
        return DateColumn(cells, None)
    return None


def _numbers_in(index: Any) -> np.ndarray | None:
    """The labels as integers or floats, though they be held as objects or as text."""
    if _kind(index) in "Mmb":
        return None
    entries = np.asarray(index)
    if entries.dtype.kind in "iuf":
        return entries
    if _is_number(str(_first_given(entries))):
        for kind in (np.int64, np.float64):
            with suppress(ValueError, OverflowError):
                return entries.astype(str).astype(kind)
    return None


def _may_hold_times(index: Any) -> bool:
    """Whether an index that was not read as times is more than a count of the rows, or their names."""
    if len(index) < 2:
        return False
    if index.nlevels > 1 or (numbers := _numbers_in(index)) is None:
        return _is_time_name(index.name) or not isinstance(index[0], str)
    steps = np.diff(numbers.astype(float))
    return bool(steps[0] <= 0 or np.ptp(steps))


def _first_given(entries: Iterable[Any]) -> Any:
    return next((entry for entry in entries if not is_missing(str(entry))), None)


def _is_moment(entry: Any) -> bool:
    if isinstance(entry, str):
        return is_date(entry) and not _is_number(entry)
    return isinstance(entry, date | time)


def _lines(entries: Iterable[Any]) -> str:
    return "\n".join(" ".join(str(entry).split()) for entry in entries)


def _dates(given: Any, label: str) -> Column | None:
    """The column, if these are two or more dates or durations, as objects or as text."""
    if _kind(given) not in "MmOUT" or isinstance(given, str) or not hasattr(given, "__len__"):
        return None
    dtype = getattr(given, "dtype", None)
    if str(dtype).startswith("period"):
        given = getattr(given, "dt", given).to_timestamp()
    elif getattr(dtype, "tz", None) is not None:
        given = getattr(given, "dt", given).tz_convert(None)  # to UTC
    try:
        entries = np.asarray(given)
    except ValueError:
        return None
    if entries.ndim != 1 or len(entries) < 2:
        return None
    places = _places(len(entries))
    if entries.dtype.kind == "O" and all(isinstance(entry, timedelta) for entry in entries):
        entries = entries.astype("timedelta64[us]")
    if entries.dtype.kind in "Mm":
        return ArrayColumn(entries, label, places)
    if not _is_moment(_first_given(entries)):
        return None
    cells = Cells(label, _lines(entries), places)
    try:
        return DateColumn(cells, None)
    except InputError as error:
        problem = str(error).partition(": give --")[0].partition("; ")[0]
        raise InputError(
            f"{problem}; give the dates as datetime objects, as pandas.to_datetime does"
        ) from None


def _is_number(text: str) -> bool:
    return all(marks_fitting(part) for part in text.split("/", 1))  # 1/2024 is a fraction


class _DecimalColumn(ArrayColumn):
    """Floats that stand for their shortest decimals, as they would be written to a file."""

    def __init__(self, entries: np.ndarray, label: str, places: Places) -> None:
        super().__init__(entries, label, places)
        self._label, self._places = label, places

    def exact(self) -> list[Any]:
        return self._as_written().exact()

    def roundings(self) -> Iterable[Floats]:
        return self._as_written().roundings()

    def _as_written(self) -> NumberColumn:
        cells = Cells(self._label, "\n".join(self.written()), self._places)
        return NumberColumn(cells, DecimalMark.POINT, set())
