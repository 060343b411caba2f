"""Numbers as people write them: either decimal mark, grouped thousands, a currency sign."""

import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from tl_exact.datafiles.cells import Cells, plain, row_of
from tl_exact.datafiles.options import DecimalMark
from tl_exact.datafiles.source import lines_of
from tl_exact.datafiles.table import Column, Floats

_CURRENCIES = "$€£¥₹"
_MARK = {DecimalMark.POINT: ".", DecimalMark.COMMA: ","}
_OTHER = {".": ",", ",": "."}


def _grammar(mark: str) -> str:
    whole = rf"(?:[0-9]++|[1-9][0-9]{{0,2}}(?:[{_OTHER[mark]} '][0-9]{{3}})++)"
    return rf"[-+]?(?:{whole}(?:[{mark}][0-9]*+)?|[{mark}][0-9]++)(?:[eEdD][-+]?[0-9]{{1,4}})?"


_NUMBER = {mark: re.compile(_grammar(mark)) for mark in _OTHER}
_FIRST_MISFIT = {mark: re.compile(rf"^(?!{_grammar(mark)}$)", re.MULTILINE) for mark in _OTHER}
_CURRENCY = re.compile(rf"^([-+]?)[{_CURRENCIES}] ?| ?[{_CURRENCIES}]$", re.MULTILINE)


def _bare(text: str) -> str:
    text = plain(text)
    # Two currencies in a column stay, and so are refused.
    return _CURRENCY.sub(r"\1", text) if sum(sign in text for sign in _CURRENCIES) == 1 else text


def _with_point(text: str, mark: str) -> str:
    for grouping in (_OTHER[mark], " ", "'"):
        text = text.replace(grouping, "")
    return text.replace(mark, ".").lower().replace("d", "e")


def marks_fitting(cell: str) -> list[str]:
    """The decimal marks under which ``cell`` is a number."""
    bare = _bare(cell)
    return [mark for mark, number in _NUMBER.items() if number.fullmatch(bare)]


def rough_value(cell: str) -> float | None:
    """The number in ``cell`` under some decimal mark, if there is one."""
    marks = marks_fitting(cell)
    return float(_with_point(_bare(cell), marks[0])) if marks else None


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    return {marks[0] for marks in map(marks_fitting, cells) if len(marks) == 1}


class NumberColumn(Column):
    """``usual_marks`` are those that the rest of the file suggests, for a column such as 1.234, 5.678."""

    def __init__(self, cells: Cells, decimal: DecimalMark | None, usual_marks: set[str]) -> None:
        text = _bare(cells.text)
        self.mark = _MARK[decimal] if decimal else _decimal_mark(cells, text, usual_marks)
        if misfit := _FIRST_MISFIT[self.mark].search(text):
            row = row_of(misfit)
            if marks_fitting(cells[row]) == [_OTHER[self.mark]]:
                raise cells.fault(row, f"does not fit the column's decimal mark {self.mark!r}; see --decimal")
            raise cells.unreadable(row, "a number")
        self._cells = cells
        self._text = _with_point(text, self.mark)
        self.values = np.fromiter(map(float, lines_of(self._text)), float)
        if not (finite := np.isfinite(self.values)).all():
            raise cells.fault(int(finite.argmin()), "is past the largest float, about 1.8e308")

    def shown(self, row: int) -> str:
        return self._cells[row]

    def exact(self) -> list[Fraction]:
        return [Fraction(Decimal(cell)) for cell in lines_of(self._text)]

    def elapsed(self) -> Floats:
        rounded = super().elapsed()
        origin = abs(self.values[0])
        whole = origin < 2**52 and "." not in self._text and "e" not in self._text
        if whole or origin / 16 <= np.abs(rounded).max():
            return rounded
        # Far from zero, as Unix times are, floats have lost the digits that differ.
        context, first = Context(prec=40, traps=[]), Decimal(next(lines_of(self._text)))
        return np.fromiter(
            (float(context.subtract(Decimal(cell), first)) for cell in lines_of(self._text)), float
        )

    def roundings(self) -> list[Floats]:
        # Trailing zeros are often left off, so the longest entry shows the format: either so many
        # decimals or so many significant digits.
        last = np.fromiter(map(_last_place, lines_of(self._text)), float)
        nonzero = self.values != 0
        first = np.floor(np.log10(np.abs(self.values), where=nonzero, out=np.full(len(last), -np.inf)))
        decimals = np.full(len(last), last.min())
        return [10.0**decimals, 10.0 ** np.maximum(decimals, first - (first - last).max())]


def _last_place(number: str) -> int:
    digits, _, exponent = number.partition("e")
    return int(exponent or 0) - len(digits.partition(".")[2])


def _decimal_mark(cells: Cells, text: str, usual_marks: set[str]) -> str:
    present = [mark for mark in _OTHER if mark in text]
    if not present:
        return "."
    if len(present) == 2:
        if both := re.search(r"([.,])[0-9]++(?!\1)([.,])", text):
            return both[2]
        first, second = sorted(text.index(mark) for mark in present)
        row = text.count("\n", 0, second)
        if len(marks_fitting(cells[row])) == 2 or not _FIRST_MISFIT[text[second]].search(text):
            raise _ambiguous(
                cells, text, text[second] if len(marks_fitting(cells[row])) == 2 else text[first]
            )
        return text[first]
    mark = present[0]
    if _FIRST_MISFIT[_OTHER[mark]].search(text):
        return mark
    if _FIRST_MISFIT[mark].search(text):  # 1,234,567
        return _OTHER[mark]
    if usual_marks == {mark}:
        return mark
    raise _ambiguous(cells, text, mark)


def _ambiguous(cells: Cells, text: str, mark: str) -> Exception:
    row = text.count("\n", 0, text.index(mark))
    cell = _bare(cells[row])
    return cells.fault(
        row,
        f"is ambiguous: give --decimal point if it is {_with_point(cell, '.')[:40]}, "
        f"or --decimal comma if it is {_with_point(cell, ',')[:40]}",
    )
