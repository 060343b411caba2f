"""A sampled path from a file: the one entry point of this package."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tl_exact import limits
from tl_exact.datafiles.array_table import MAGIC, ArrayTable
from tl_exact.datafiles.choice import choose_columns
from tl_exact.datafiles.options import ReadOptions
from tl_exact.datafiles.source import STANDARD_INPUT, read_bytes
from tl_exact.datafiles.table import Column, Floats, Table
from tl_exact.datafiles.text_table import TextTable
from tl_exact.datafiles.timeline import build_timeline
from tl_exact.errors import InputError, LimitError
from tl_exact.output import as_text


@dataclass(frozen=True)
class ExactPath:
    """A path's samples as they were written, for work beyond float64."""

    values: list[Fraction]
    times: list[Fraction]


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
    return ArrayTable(data) if data.startswith(MAGIC) else TextTable(data, options)


def _assemble(table: Table, source: str, options: ReadOptions, exact: bool, end: float) -> SampledPath:
    time, fields = choose_columns(table, options)
    rows = table.load(time, fields)
    count = len(rows.places.numbers)
    if count < 2:
        raise InputError(f"a path needs at least 2 samples, one a row; there is only {rows.places[0]}")

    elapsed = times = np.arange(count) / (count - 1)
    order, even, notes, time_label = slice(None), True, rows.notes, "t"
    if time and rows.time:
        timeline = build_timeline(rows.time, time.label, rows.places)
        order = slice(None, None, -1 if timeline.newest_first else 1)
        even, notes, span = timeline.even, notes + timeline.notes, timeline.elapsed[-1]
        earliest, latest = [rows.time.shown(row)[:40] for row in (0, count - 1)][order]
        if options.keep_units:
            elapsed = np.linspace(0, span, count) if even else timeline.elapsed
            unit = rows.time.unit
            times = timeline.elapsed if unit else rows.time.values[order]
            time_label = f"{unit} since {earliest}" if unit else time.name or "t"
            scaling = f"counted in {unit} from the first" if unit else "kept in their own units"
        else:
            elapsed = times = elapsed if even else timeline.elapsed / span
            time_label = f"t ({time.name or 'time'} from {earliest} to {latest})"
            scaling = "scaled to [0, 1]"
        direction = " (newest first in the file)" if timeline.newest_first else ""
        timing = f"times {time.label} from {earliest} to {latest}{direction}, {timeline.spacing}, {scaling}"
    elif options.keep_units:
        raise InputError("--keep-units needs a column of times, and none was read")
    else:
        elapsed = times = times * end
        timing = f"no times, so evenly spaced on [0, {end:g}]"

    exact_path = None
    if exact:
        if count - 1 > limits.MAX_PRECISE_STEPS:
            raise LimitError(
                f"with --digits, a file may have at most {limits.MAX_PRECISE_STEPS + 1:,} rows; got {count:,}"
            )
        exact_times = _exact_times(rows.time, order, count, even, options.keep_units)
        exact_path = ExactPath(rows.values[0].exact()[order], exact_times)
    what = f"values {' against '.join(field.label for field in fields)}"
    return SampledPath(
        values=rows.values[0].values[order],
        against=rows.values[1].values[order] if len(fields) > 1 else None,
        times=times,
        elapsed=elapsed,
        even=even,
        timed=time is not None,
        names=[field.name for field in fields],
        time_label=time_label,
        summary=f"read {count:,} rows of {source}: {'; '.join([what, timing, *rows.remarks])}",
        notes=notes,
        exact=exact_path,
    )


def _exact_times(
    column: Column | None, order: slice, count: int, even: bool, keep_units: bool
) -> list[Fraction]:
    written = column.exact()[order] if column else [Fraction(0), Fraction(1)]
    first, span = written[0], written[-1] - written[0]
    if even:
        shares = [Fraction(row, count - 1) for row in range(count)]
    else:
        shares = [(time - first) / span for time in written]
    if not keep_units:
        return shares
    origin = 0 if column and column.unit else first
    return [origin + share * span for share in shares]
