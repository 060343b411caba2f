"""Samples in Python that bring their own times: a pandas Series, or dates. They are read as a file is.

pandas is never imported; its objects are known by their attributes.
"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from tl_exact.datafiles.array_table import ArrayColumn
from tl_exact.datafiles.cells import Cells
from tl_exact.datafiles.choice import names_a_time
from tl_exact.datafiles.dates import DateColumn, is_date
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
        label = f"the index of {name}"
        column = _index_column(values.index, label) if _is_series(values) else None
    if column is None:
        return Timed(values, times)
    count = len(column.values)
    is_sampled = hasattr(values, "__len__") and not isinstance(values, str) and not callable(values)
    if is_sampled and np.shape(values)[-1:] not in ((), (count,)):
        raise InputError(f"times must be {np.shape(values)[-1]} dates, one for each sample; got {count}")
    timeline = build_timeline(column, label, _places(count), "give times=, or the values alone")
    if is_sampled and timeline.newest_first and np.ndim(values):
        values = np.asanyarray(values)[..., ::-1]
    if timeline.even and is_sampled:
        return Timed(values, None, timeline.newest_first)
    scaled = exact_times(column, timeline.newest_first, timeline.even) if exact else timeline.scaled()
    return Timed(values, scaled, timeline.newest_first)


def runs_backwards_together(**paths: Any) -> bool:
    """Whether paths that must share their times, of which only the order matters, come newest first."""
    timed_ones = {}
    for name, values in paths.items():
        _check_not_a_table(values, name)
        if _is_series(values) and _kind(values.index) not in "iu" and _index_column(values.index, name):
            timed_ones[name] = values
    if any(not one.index.equals(other.index) for one, other in pairwise(timed_ones.values())):
        raise InputError(f"{' and '.join(paths)} must have the same index; align them, or give their values")
    return any(timed(values, None, name).newest_first for name, values in timed_ones.items())


def _is_series(values: Any) -> bool:
    return hasattr(values, "iloc") and values.ndim == 1


def _check_not_a_table(values: Any, name: str) -> None:
    """A batch has one path a row. A table has one time a row, and would pass for many short paths."""
    if hasattr(values, "columns"):
        names, index = list(values.columns), getattr(values, "index", None)
        dated_rows = index is not None and _kind(index) in "Mm"
        if len(names) <= 2 or dated_rows or any(map(_is_time_name, names)):
            times = [each for each in names if _is_time_name(each)] or names[:1] * (
                len(names) == 2 and not dated_rows
            )
            column = next((each for each in names if each not in times), "value")
            example = f"{name}[{column!r}]" + (f" with times={name}[{times[0]!r}]" if times else "")
            raise InputError(
                f"{name} is a table with one time a row, not a batch of paths; give one column, such as "
                f"{example}. For a batch, give an array with one path a row"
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


def _is_time_name(name: Any) -> bool:
    return isinstance(name, str) and names_a_time(name)


def _kind(entries: Any) -> str:
    """NumPy's letter for the type; pandas' periods count as dates."""
    dtype = getattr(entries, "dtype", None)
    return "M" if str(dtype).startswith("period") else getattr(dtype, "kind", "O")


def _places(count: int) -> Places:
    return Places("position", np.arange(count))


def _index_column(index: Any, label: str) -> Column | None:
    if len(index) < 2:
        return None
    if _kind(index) == "f":
        return _DecimalColumn(np.asarray(index), label, _places(len(index)))
    if _kind(index) not in "iu":
        return _dates(index, label)
    steps = np.diff(np.asarray(index, dtype=float))
    if steps[0] <= 0 or np.ptp(steps):
        warnings.warn(
            f"{label} is taken as row names, and the samples as evenly spaced in the order given; "
            "if it holds the times, give it as times=",
            TLExactWarning,
            stacklevel=1,
        )
    return None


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
    places, first = _places(len(entries)), entries[0]
    if entries.dtype.kind == "O" and all(isinstance(entry, timedelta) for entry in entries):
        entries = entries.astype("timedelta64[us]")
    if entries.dtype.kind in "Mm":
        return ArrayColumn(entries, label, places)
    if not (isinstance(first, date) or (isinstance(first, str) and is_date(first) and not _is_number(first))):
        return None
    cells = Cells(label, "\n".join(" ".join(str(entry).split()) for entry in entries), places)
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
