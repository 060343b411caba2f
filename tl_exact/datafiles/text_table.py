"""The rows of a CSV, TSV or whitespace table, each with its line."""

import csv
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from tl_exact.datafiles import dialect
from tl_exact.datafiles.cells import Cells
from tl_exact.datafiles.dates import DateColumn, are_packed_dates
from tl_exact.datafiles.layout import find_layout
from tl_exact.datafiles.numbers import NumberColumn
from tl_exact.datafiles.options import RESULT_NAME, ReadOptions, Separator
from tl_exact.datafiles.regular import regular_cells
from tl_exact.datafiles.source import decode, lines_of
from tl_exact.datafiles.table import Column, Field, Kind, Places, Rows, Table, left_out, quoted
from tl_exact.errors import InputError

_BATCH = 256  # larger batches keep the garbage collector busy
_TOTAL = re.compile(r"(?:grand |sub)?totals?:?|sum:?|mean:?|average:?", re.IGNORECASE)
_HUNDREDS = re.compile(r"^-?[0-9]{3}$", re.MULTILINE)
_ORDINARY_STARTS = frozenset("0123456789-+.")


class TextTable(Table):
    def __init__(self, data: bytes, options: ReadOptions, *, as_written: bool = True) -> None:
        self._options = options
        self._text, self._guessed = decode(data, options.encoding)
        self._layout = find_layout(self._text, options, as_written=as_written)
        self.fields = self._layout.fields
        self.remarks: list[str] = []
        if self._guessed:
            number = next((n for n, line in enumerate(lines_of(self._text), 1) if not line.isascii()), 1)
            self.naming_hint = (
                f"; line {number} is not UTF-8 and was read as Windows-1252: "
                "if the names look wrong, give --encoding (such as cp1250, cp1251 or shift_jis)"
            )

    def load(self, time: Field | None, values: Sequence[Field]) -> Rows:
        wanted = [*values, time] if time else values
        blanks = array("q")
        cells = regular_cells(self._text, self._layout, wanted) or self._cells(wanted, blanks)
        places, notes, slots, infinite = cells[0].places, list(self._layout.doubts), None, None
        inside = np.array([number for number in blanks if number < places.numbers[-1]], np.int64)
        if time and [field.name for field in values] == [RESULT_NAME]:
            cells[0], infinite = _without_infinite_end(cells[0])
        if self._options.skip_missing:
            gaps = np.any([column.gaps() for column in cells], axis=0)
            notes += left_out(places, gaps)
            infinite = None if infinite is None or gaps[infinite] else infinite
            slots = (np.arange(len(gaps)) + np.searchsorted(inside, places.numbers))[~gaps]
            cells, places = [column.only(~gaps) for column in cells], places.only(~gaps)
        # With times, a blank row loses nothing. Without, it may be a sample, and the rest then shift.
        if time is None and len(inside):
            outcome = (
                "skipped; if a sample is missing there, fill it in, or give --skip-missing to keep its place"
            )
            notes.append(f"{_lines(inside)}: blank, and {outcome if slots is None else 'taken as missing'}")
        time_column = self._times(time, cells[-1]) if time else None
        columns = [self._numbers(column) for column in cells[: len(values)]]

        remarks = list(self.remarks)
        if self._guessed and not all(field.name.isascii() for field in wanted):
            remarks.append("names read as Windows-1252 (see --encoding)")
        if any(isinstance(column, NumberColumn) and column.mark == "," for column in (time_column, *columns)):
            remarks.append("decimal commas")
        if isinstance(time_column, DateColumn) and time_column.order_name:
            remarks.append(f"dates {time_column.order_name}")
        if self._layout.skipped:
            remarks.append(f"skipped {_lines(self._layout.skipped)} above the data")
        return Rows(places, time_column, list(columns), remarks, notes, slots, infinite)

    def _times(self, field: Field, cells: Cells) -> Column:
        named_as_dates = re.search("date|month", field.name, re.IGNORECASE) is not None
        if field.kind is Kind.DATE or are_packed_dates(cells, named_as_dates):
            return DateColumn(cells, self._options.dates)
        if field.kind is Kind.UNCLEAR and not dialect.is_value(cells[0]):
            raise cells.unreadable(0, "a number or a date such as 2024-01-31")
        return self._numbers(cells)

    def _numbers(self, cells: Cells) -> NumberColumn:
        # 1.234 may be a thousand and more where semicolons are the custom, or next to a bare 950.
        marks = self._layout.decimal_marks
        if (
            not marks
            and self._layout.separator is not Separator.SEMICOLON
            and not _HUNDREDS.search(cells.text)
        ):
            marks = {"."}
        return NumberColumn(cells, self._options.decimal, marks)

    def _cells(self, wanted: Sequence[Field], blanks: "array[int]") -> list[Cells]:
        numbers = array("q")
        pieces: list[list[str]] = [[] for _ in wanted]
        rows = self._rows(numbers, blanks)
        last_rows: list[list[str]] = []
        while batch := list(islice(rows, _BATCH)):
            last_rows = (last_rows + batch[-5:])[-5:]
            for field, piece in zip(wanted, pieces, strict=True):
                at, span = field.position, self._layout.spans.get(field.position)
                column = (
                    (" ".join(row[at : at + span]) for row in batch) if span else (row[at] for row in batch)
                )
                piece.append("\n".join(map(str.strip, column)))
        if not last_rows:
            raise InputError("there are no rows of numbers in it")
        self._refuse_totals(last_rows, numbers)
        places = Places("line", np.array(numbers, np.int64))
        return [Cells(f.label, "\n".join(piece), places) for f, piece in zip(wanted, pieces, strict=True)]

    def _refuse_totals(self, last_rows: list[list[str]], numbers: "array[int]") -> None:
        first_row = next(self._rows(array("q"), array("q")))
        for number, row in zip(numbers[-len(last_rows) :], last_rows, strict=True):
            if _TOTAL.fullmatch(row[0].strip()) and not _TOTAL.fullmatch(first_row[0].strip()):
                raise InputError(
                    f"line {number}: {quoted(row[0])} starts a summary, not a sample; "
                    "delete the line, or start it with #"
                )

    def _rows(self, numbers: "array[int]", blanks: "array[int]") -> Iterator[list[str]]:
        """Rows of the layout's width. The line of each goes to ``numbers``; blank lines go to ``blanks``."""
        layout = self._layout
        pending: list[dialect.Line] = []  # the lines of the current row: several, if a quoted cell has breaks

        def content() -> Iterator[str]:
            for number, line in islice(enumerate(lines_of(self._text), 1), layout.first_line - 1, None):
                if line[:1] not in _ORDINARY_STARTS and not pending:
                    if dialect.is_blank(line):
                        blanks.append(number)
                        continue
                    if dialect.is_comment(line):
                        continue
                if pending:
                    self._check_continuation(pending[0][0], line)
                    line = "¶" + line  # keeps the break, so that "2" and "3" do not join as 23
                pending.append((number, line))
                yield dialect.without_trailing_comment(line) if "#" in line else line

        width = layout.width
        try:
            for row in dialect.records(content(), layout.separator):
                number = pending[0][0]
                if len(pending) > 1 and sum(line.count('"') for _, line in pending) % 2:
                    raise _open_quote(number)
                pending.clear()
                if width > 1 and not (row and row[0]) and not any(row):
                    blanks.append(number)
                    continue
                numbers.append(number)
                yield row if len(row) == width else self._fitted(row, number)
        except csv.Error as error:
            raise InputError(f"line {pending[0][0]}: {error}") from None

    def _check_continuation(self, start: int, line: str) -> None:
        """Stop a stray quote from swallowing the rows below it."""
        cells = dialect.split(line.replace('"', ""), self._layout.separator)
        positions = [field.position for field in self.fields if field.kind in (Kind.NUMBER, Kind.DATE)]
        if all(position < len(cells) and dialect.is_value(cells[position]) for position in positions):
            raise _open_quote(start)

    def _fitted(self, row: list[str], number: int) -> list[str]:
        layout = self._layout
        if len(row) < layout.least_width:
            raise InputError(
                f"line {number}: {quoted(' '.join(row))} has {len(row)} of the table's {layout.width} cells; "
                "fill the gap, or start the line with # to leave it out"
            )
        if any(cell.strip() for cell in row[layout.width :]):
            hint = (
                "; if a number holds a comma, put it in quotes" if layout.separator is Separator.COMMA else ""
            )
            raise InputError(f"line {number} has {len(row)} cells, but the table has {layout.width}{hint}")
        return row + [""] * (layout.width - len(row))


def _open_quote(number: int) -> InputError:
    return InputError(f"line {number}: a quote opens here and is not closed")


def _without_infinite_end(cells: Cells) -> tuple[Cells, int | None]:
    """A derivative that ``apply`` wrote is infinite where it starts, unless the path is 0 there."""
    first, last = cells[0], cells[len(cells.places.numbers) - 1]
    if first in ("inf", "-inf"):
        return Cells(cells.label, "0" + cells.text[len(first) :], cells.places), 0
    if last in ("inf", "-inf"):
        return Cells(cells.label, cells.text[: -len(last)] + "0", cells.places), -1
    return cells, None


def _lines(numbers: ArrayLike) -> str:
    return str(Places("line", np.asarray(numbers)))
