"""A path as CSV, TSV, a NumPy array or a workbook."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tl_exact.cli.out_files import delimited, inert
from tl_exact.datafiles.options import RESULT_NAME
from tl_exact.datafiles.reader import OwnTimes
from tl_exact.errors import InputError, LimitError

if TYPE_CHECKING:
    from tl_exact.reports.path_plots import Curve

FORMATS = ("csv", "tsv", "npy", "xlsx")
FLOAT_FORMATS = ("npy", "xlsx")

_ROWS_AT_ONCE = 2**14
_FLOAT_DIGITS = 17
_SHEET_ROWS = 2**20
_FIRST_SHEET_DATE = datetime(1900, 3, 1)


@dataclass(frozen=True)
class Result:
    times: NDArray[Any]
    values: NDArray[Any]  # for a system, a row for each time and a column for each component
    label: str
    time_label: str
    inputs: Callable[[], Sequence["Curve"]]  # called only for a plot
    digits: int | None = None
    own_times: OwnTimes | None = None


def working_digits(digits: int | None) -> int | None:
    """Times keep a float's digits however few the values get, so that they stay distinct."""
    return _FLOAT_DIGITS if digits is not None and 0 < digits < _FLOAT_DIGITS else digits


def write_path(result: Result, stream: Any, form: str) -> None:
    if form == "npy":
        _write_array(result, stream)
    elif form == "xlsx":
        _write_workbook(result, stream)
    else:
        stream.writelines(block.encode() for block in text_blocks(result, "\t" if form == "tsv" else ","))


def text_blocks(result: Result, separator: str = ",") -> Iterator[str]:
    """Floats get the shortest digits that read back as the same float."""
    time_text, value_text = _format(working_digits(result.digits)), _format(result.digits)
    times, values = _in_file_order(result, result.own_times.texts if result.own_times else result.times)
    yield delimited([_names(result)], separator)
    for start in range(0, len(times), _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        texts = [map(value_text, column) for column in _columns(values[block])]
        if result.own_times:
            yield delimited(zip(times[block], *texts, strict=True), separator)
        else:
            rows = zip(map(time_text, times[block].tolist()), *texts, strict=True)
            yield "\n".join(map(separator.join, rows)) + "\n"


def _names(result: Result) -> list[str]:
    name = result.own_times.name if result.own_times else ""
    own = _value_names(result)
    return [inert(name) if name not in ("", *own) else "t", *own]


def _value_names(result: Result) -> list[str]:
    if result.values.ndim == 1:
        return [RESULT_NAME]
    return [f"{RESULT_NAME}{column + 1}" for column in range(result.values.shape[1])]


def _columns(values: NDArray[Any]) -> list[list[Any]]:
    return [values.tolist()] if values.ndim == 1 else values.T.tolist()


def _in_file_order(result: Result, times: Any) -> tuple[Any, NDArray[Any]]:
    step = -1 if result.own_times and result.own_times.newest_first else 1
    return times[::step], result.values[::step]


def _write_array(result: Result, stream: Any) -> None:
    times = result.own_times.numbers if result.own_times else result.times
    if times is None:
        raise InputError("a .npy file holds numbers; to keep the dates, give --out a CSV or .xlsx file")
    array = np.ascontiguousarray(np.column_stack(_in_file_order(result, times)))
    # Not np.save, which writes to the file behind the stream and says little if the disk is full.
    np.lib.format.write_array_header_1_0(stream, np.lib.format.header_data_from_array_1_0(array))
    stream.write(array.data.cast("B"))


def _write_workbook(result: Result, stream: Any) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(result.times) >= _SHEET_ROWS:
        raise LimitError(f"a sheet holds {_SHEET_ROWS - 1:,} rows; give --out a CSV or .npy file")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("tl-exact")

    def cell(value: Any) -> Any:
        if isinstance(value, datetime):
            return value
        made = WriteOnlyCell(sheet, str(value))  # openpyxl itself would keep 16 digits of a float's 17
        made.data_type = "n" if isinstance(value, float) and math.isfinite(value) else "s"
        return made

    own = result.own_times
    if own is not None and own.numbers is None:
        times = list(map(_sheet_date, own.texts))
    else:
        times = np.asarray(own.numbers if own else result.times).tolist()
    times, values = _in_file_order(result, times)
    for row in (_names(result), *zip(times, *_columns(values), strict=True)):
        sheet.append(list(map(cell, row)))
    packed = io.BytesIO()
    book.save(packed)
    stream.write(packed.getbuffer())


def _sheet_date(text: str) -> datetime | str:
    """An ISO date as a date, if a sheet can hold it: with no zone, to the second."""
    with suppress(ValueError):
        moment = datetime.fromisoformat(text)
        if "-" in text and "." not in text and moment.tzinfo is None and moment >= _FIRST_SHEET_DATE:
            return moment
    return text


def _format(digits: int | None) -> Callable[[Any], str]:
    if digits is None:
        return repr
    from mpmath import nstr

    return lambda number: nstr(number, digits)
