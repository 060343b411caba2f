"""A sampled path from a file: the one entry point of this package."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tl_exact import limits
from tl_exact.datafiles.array_table import MAGIC, ArrayColumn, ArrayTable
from tl_exact.datafiles.choice import choose_columns, is_index, names_a_time
from tl_exact.datafiles.options import NO_TIME, ReadOptions
from tl_exact.datafiles.packing import is_workbook, unpacked
from tl_exact.datafiles.source import STANDARD_INPUT, read_bytes
from tl_exact.datafiles.table import Column, Field, Floats, Places, Rows, Table
from tl_exact.datafiles.text_table import TextTable
from tl_exact.datafiles.timeline import build_timeline, exact_times
from tl_exact.datafiles.workbook import sheet_table
from tl_exact.errors import InputError, LimitError
from tl_exact.output import as_text


@dataclass(frozen=True)
class ExactPath:
    """A path's samples as they were written, for work beyond float64."""

    values: list[Fraction]
    times: list[Fraction]


@dataclass(frozen=True)
class OwnTimes:
    """The times as they were written, oldest first."""

    name: str
    texts: list[str]
    numbers: Floats | None  # unless they are dates
    newest_first: bool


@dataclass(frozen=True)
class SampledPath:
    """Samples in order of time."""

    values: Floats
    against: Floats | None
    times: Floats  # to show: on [0, 1], or in the file's own units
    elapsed: Floats  # to compute with: the same from 0, with no digits lost to a distant origin
    even: bool
    timed: bool  # the file has a column of times
    names: list[str]  # of the values, then of ``against``
    time_label: str
    summary: str  # one line: what was read, and how time was scaled
    notes: list[str]
    exact: ExactPath | None
    own_times: OwnTimes | None  # with --keep-times


def read_path(
    name: str, options: ReadOptions, *, exact: bool = False, untimed_end: float = 1.0
) -> SampledPath:
    """Read the file ``name``, or standard input for ``-``. Errors start with the file's name.

    Samples without times are spread over [0, ``untimed_end``].
    """
    source = "standard input" if name == STANDARD_INPUT else as_text(name)
    try:
        return _assemble(_open_table(read_bytes(name), options), source, options, exact, untimed_end)
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None


def _open_table(data: bytes, options: ReadOptions) -> Table:
    data = unpacked(data)
    if is_workbook(data):
        return sheet_table(data, options)
    if options.sheet is not None:
        raise InputError("--sheet is for an .xlsx workbook, and this is none")
    return ArrayTable(data, options) if data.startswith(MAGIC) else TextTable(data, options)


def _assemble(table: Table, source: str, options: ReadOptions, exact: bool, end: float) -> SampledPath:
    time, fields = choose_columns(table, options)
    rows = table.load(time, fields)
    count = len(rows.places.numbers)
    if count - (rows.infinite is not None) < 2:
        raise InputError(f"a path needs at least 2 samples, one a row; there is only {rows.places}")
    if exact and count - 1 > limits.MAX_PRECISE_STEPS:
        raise LimitError(
            f"with --digits, a file may have at most {limits.MAX_PRECISE_STEPS + 1:,} rows; got {count:,}"
        )
    wants_times = options.keep_units or options.keep_times
    if (
        time
        and rows.time
        and not wants_times
        and options.time is None
        and _are_row_names(table, time, rows.time)
    ):
        time = None
    if time and rows.time:
        axis = _own_axis(time, rows.time, rows.places, options.keep_units)
    elif wants_times:
        flag = "--keep-units" if options.keep_units else "--keep-times"
        raise InputError(f"{flag} needs a column of times, and none was read")
    else:
        axis = _counted_axis(rows, end)

    order = slice(None, None, -1 if axis.newest_first else 1)
    used, notes = slice(None), rows.notes + axis.notes
    if time is None and options.column is None and names_a_time(fields[0].name) and fields[0].ordered:
        notes.append(
            f"{fields[0].label} is read as the values, though it looks like times; is a column missing?"
        )
    if rows.infinite is not None:
        used = slice(1, None) if (rows.infinite == 0) != axis.newest_first else slice(-1)
        notes.append(
            f"{rows.places[rows.infinite]} is infinite, and is left out with the step beside it. If the path "
            "is a derivative, much of its integral may lie in that step; caputo_derivative has no such point"
        )
    elapsed = axis.elapsed[used]
    if elapsed[0]:
        elapsed = (
            np.linspace(0, elapsed[-1] - elapsed[0], len(elapsed)) if axis.even else elapsed - elapsed[0]
        )
    exact_path = own_times = None
    if exact:
        times = exact_times(axis.column, axis.newest_first, axis.even, bool(time and options.keep_units))
        exact_path = ExactPath(rows.values[0].exact()[order][used], times[used])
    if time and options.keep_times:
        numbers = None if axis.column.unit else axis.column.values[order][used]
        own_times = OwnTimes(time.name, axis.column.written()[order][used], numbers, axis.newest_first)
    what = f"values {' against '.join(field.label for field in fields)}"
    return SampledPath(
        values=rows.values[0].values[order][used],
        against=rows.values[1].values[order][used] if len(fields) > 1 else None,
        times=axis.times[used],
        elapsed=elapsed,
        even=axis.even,
        timed=time is not None,
        names=[field.name for field in fields],
        time_label=axis.label,
        summary=f"read {len(elapsed):,} rows of {source}: {'; '.join([what, axis.summary, *rows.remarks])}",
        notes=notes,
        exact=exact_path,
        own_times=own_times,
    )


def _are_row_names(table: Table, field: Field, column: Column) -> bool:
    return is_index(table, field) and field.counts and bool((np.diff(column.values) == 1).all())


@dataclass(frozen=True)
class _Axis:
    column: Column
    times: Floats
    elapsed: Floats
    even: bool
    newest_first: bool
    label: str
    summary: str
    notes: list[str]


def _counted_axis(rows: Rows, end: float) -> _Axis:
    """Evenly spaced rows. One that was left out keeps its place."""
    slots = np.arange(len(rows.places.numbers)) if rows.slots is None else rows.slots - rows.slots[0]
    times, even = slots / slots[-1] * end, bool(np.ptp(np.diff(slots)) == 0)
    summary = f"no times, so evenly spaced on [0, {end:g}]{'' if even else ', the missing rows included'}"
    return _Axis(ArrayColumn(slots, "", rows.places), times, times, even, False, "t", summary, [])


def _own_axis(field: Field, column: Column, places: Places, keep_units: bool) -> _Axis:
    timeline = build_timeline(column, field.label, places, f"give --column and --time (a name, or {NO_TIME})")
    order, count = slice(None, None, -1 if timeline.newest_first else 1), len(timeline.elapsed)
    earliest, latest = [column.shown(row)[:40] for row in (0, count - 1)][order]
    if keep_units:
        elapsed = np.linspace(0, timeline.elapsed[-1], count) if timeline.even else timeline.elapsed
        times = timeline.elapsed if column.unit else column.values[order]
        label = f"{column.unit} since {earliest}" if column.unit else field.name or "t"
        scaling = f"counted in {column.unit} from the first" if column.unit else "kept in their own units"
    else:
        elapsed = times = timeline.scaled()
        label = f"t ({field.name or 'time'} from {earliest} to {latest})"
        scaling = "scaled to [0, 1]"
    direction = " (newest first in the file)" if timeline.newest_first else ""
    summary = f"times {field.label} from {earliest} to {latest}{direction}, {timeline.spacing}, {scaling}"
    return _Axis(column, times, elapsed, timeline.even, timeline.newest_first, label, summary, timeline.notes)
