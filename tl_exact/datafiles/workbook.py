"""A sheet of an .xlsx workbook, written out as CSV so that it is then read like any other table."""

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from tl_exact import limits
from tl_exact.datafiles.numbers import marks_fitting
from tl_exact.datafiles.options import DecimalMark, ReadOptions, Separator
from tl_exact.datafiles.table import Table, quoted
from tl_exact.datafiles.text_table import TextTable
from tl_exact.errors import InputError, LimitError

_ROWS_LOOKED_AT = 500


def sheet_table(data: bytes, options: ReadOptions) -> Table:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it does not know
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _chosen(book.worksheets, options.sheet)
            writer = _Writer("," if options.decimal is DecimalMark.COMMA else ".")
            text = writer.text_of(sheet)
    except InputError:
        raise
    except Exception as error:  # a damaged part raises errors of many kinds
        raise InputError(f"the workbook is damaged ({str(error)[:100]!r}); save the sheet as CSV") from None
    # A cell that holds a number leaves no doubt about its decimal mark; one that holds text does.
    decimal = options.decimal or (None if writer.has_numbers_as_text else DecimalMark.POINT)
    as_csv = replace(options, separator=Separator.COMMA, encoding=None, decimal=decimal)
    table = TextTable(text.encode(), as_csv, as_written=False)
    table.remarks.append(f"sheet {quoted(sheet.title)}")
    return table


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    return sheet.iter_rows(values_only=True)


def _chosen(sheets: list[Any], wanted: str | None) -> Any:
    """The sheet that was named, or else the only one with a table in it."""
    listing = f"the sheets are {', '.join(quoted(sheet.title) for sheet in sheets[:30])}"
    if wanted is not None:
        named = [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]
        numbered = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
        if not named + numbered:
            raise InputError(f"--sheet {quoted(wanted)} names no sheet: {listing}")
        return (named + numbered)[0]
    tables = sheets if len(sheets) == 1 else list(filter(_has_a_table, sheets))
    if len(tables) != 1:
        raise InputError(f"name the sheet with --sheet: {listing}")
    return tables[0]


def _has_a_table(sheet: Any) -> bool:
    def is_number(cell: Any) -> bool:
        return isinstance(cell, int | float) or (isinstance(cell, str) and bool(marks_fitting(cell.strip())))

    return sum(any(map(is_number, row)) for row in islice(_rows(sheet), _ROWS_LOOKED_AT)) > 1


@dataclass
class _Writer:
    mark: str
    has_numbers_as_text: bool = False

    def text_of(self, sheet: Any) -> str:
        """One line for each row, so that the lines in messages are the sheet's rows."""
        lines, size, width = [], 0, 0
        for row in _rows(sheet):
            width = max(width, len(row))  # empty cells at the end of a row are not stored
            lines.append(",".join(map(self._cell, row)) + "," * (width - len(row)) if row else "")
            size += len(lines[-1]) + 1
            if size > limits.MAX_FILE_BYTES or len(lines) > limits.MAX_FILE_LINES:
                raise LimitError(
                    f"a sheet may have at most {limits.MAX_FILE_LINES:,} rows, "
                    f"and {limits.MAX_FILE_BYTES / 2**20:g} MiB of text"
                )
        return "\n".join(lines)

    def _cell(self, value: Any) -> str:
        match value:
            case None:
                return ""
            case bool():
                return str(value).upper()
            case int() | float():
                return repr(value) if self.mark == "." else f'"{value!r}"'.replace(".", ",")
            case datetime():
                return str(value.date() if value.time() == time() else value)
            case timedelta():
                return self._cell(value.total_seconds())
        text = " ".join(str(value).split())
        if ("," in text or "." in text) and marks_fitting(text):
            self.has_numbers_as_text = True
        if text.startswith("#") and not set(text) & set(',"'):  # an error such as #N/A, or a comment
            return text
        return '"' + text.replace('"', '""') + '"'
