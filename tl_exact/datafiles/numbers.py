"""Numbers as people write them: either decimal mark, grouped thousands, a currency sign."""

import re
from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np
import orjson

from tl_exact.datafiles.cells import Cells, plain, row_of
from tl_exact.datafiles.options import DecimalMark
from tl_exact.datafiles.source import blocks_of, lines_of
from tl_exact.datafiles.table import Column, Floats

NUMBER_LETTERS = b"0123456789.+-eE"

_CURRENCIES = "$€£¥₹"
_MARK = {DecimalMark.POINT: ".", DecimalMark.COMMA: ","}
_OTHER = {".": ",", ",": "."}


def _grammar(mark: str) -> str:
    whole = rf"(?:[0-9]++|[1-9][0-9]{{0,2}}(?:[{_OTHER[mark]} '][0-9]{{3}})++)"
    return rf"[-+]?(?:{whole}(?:[{mark}][0-9]*+)?|[{mark}][0-9]++)(?:[eEdD][-+]?[0-9]{{1,4}})?"


_NUMBER = {mark: re.compile(_grammar(mark)) for mark in _OTHER}
_FIRST_MISFIT = {mark: re.compile(rf"^(?!{_grammar(mark)}$)", re.MULTILINE) for mark in _OTHER}
_LONG_EXPONENTS = {sign: re.compile(sign + rb"[-+]?[0-9]{5}") for sign in (b"e", b"E")}
_CURRENCY = re.compile(rf"^([-+]?)[{_CURRENCIES}] ?| ?[{_CURRENCIES}]$", re.MULTILINE)


def _bare(text: str) -> str:
    if text.isascii() and "$" not in text:
        return text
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
        self._cells, self.mark = cells, _MARK[decimal] if decimal else "."
        values = cells.numbers if cells.numbers is not None else _plain_column(cells.text)
        if decimal is None and (values is None or usual_marks != {"."}):
            self.mark = _decimal_mark(cells, _bare(cells.text), usual_marks)
        if values is None or self.mark != ".":
            if misfit := _FIRST_MISFIT[self.mark].search(_bare(cells.text)):
                raise _not_a_number(cells, row_of(misfit), self.mark)
            values = _plain_column(self._text)
        self.values = np.fromiter(map(float, lines_of(self._text)), float) if values is None else values
        if not (finite := np.isfinite(self.values)).all():
            raise cells.fault(int(finite.argmin()), "is past the largest float, about 1.8e308")

    @cached_property
    def _text(self) -> str:
        return _with_point(_bare(self._cells.text), self.mark)

    def shown(self, row: int) -> str:
        return self._cells[row]

    def written(self) -> list[str]:
        return list(self._cells)

    def exact(self) -> list[Fraction]:
        return [Fraction(Decimal(cell)) for cell in lines_of(self._text)]

    def elapsed(self) -> Floats:
        rounded = super().elapsed()
        origin = abs(self.values[0])
        if origin / 16 <= abs(rounded[-1]) or (
            origin < 2**52 and "." not in self._text and "e" not in self._text
        ):
            return rounded
        # Far from zero, as Unix times are, floats have lost the digits that differ.
        scale = 10.0 ** min(max(0, -self._last_places().min()), 23)
        if scale <= 1e22 and np.abs(self.values).max() * scale < 2**50:
            whole_units = np.rint(self.values * scale)
            return (whole_units - whole_units[0]) / scale
        context, first = Context(prec=40, traps=[]), Decimal(next(lines_of(self._text)))
        return np.fromiter(
            (float(context.subtract(Decimal(cell), first)) for cell in lines_of(self._text)), float
        )

    def roundings(self) -> Iterator[Floats]:
        # Trailing zeros are often left off, so the longest entry shows the format: either so many
        # decimals or so many significant digits.
        last = self._last_places()
        yield np.broadcast_to(10.0 ** last.min(), last.shape)
        nonzero = self.values != 0
        first = np.floor(np.log10(np.abs(self.values), where=nonzero, out=np.full(len(last), -np.inf)))
        yield 10.0 ** np.maximum(last.min(), first - (first - last).max())

    def _last_places(self) -> Floats:
        return np.concatenate([_last_places(block) for block in blocks_of(self._text)])


def _last_places(block: str) -> Floats:
    """The power of ten of each number's last digit."""
    letters = np.frombuffer(f"{block}\n".encode(), np.uint8)
    ends, points, exponents = (np.flatnonzero(letters == ord(sign)) for sign in "\n.e")
    places, scaled = np.zeros(len(ends)), np.searchsorted(ends, exponents)
    pointed = slice(None) if len(points) == len(ends) else np.searchsorted(ends, points)
    if len(exponents):
        places[scaled], ends[scaled] = list(map(int, re.findall("e(.*)", block))), exponents
    places[pointed] -= ends[pointed] - points - 1
    return places


def plain_numbers(letters: bytes) -> Floats | None:
    """The numbers between commas and line ends, if each is as plain as -1.5e3.

    JSON's numbers are just those, and its parser rounds correctly at ten times the speed of ``float``.
    """
    if not letters or any(sign in letters and long.search(letters) for sign, long in _LONG_EXPONENTS.items()):
        return None
    try:
        numbers = orjson.loads(b"[%b]" % letters.replace(b"\n", b","))
    except orjson.JSONDecodeError:
        return None
    return np.fromiter(numbers, float, len(numbers))


def _plain_column(text: str) -> Floats | None:
    blocks = []
    for block in blocks_of(text):
        letters = block.encode(errors="replace")
        if letters.translate(None, NUMBER_LETTERS + b"\n") or (values := plain_numbers(letters)) is None:
            return None
        blocks.append(values)
    return np.concatenate(blocks)


def _not_a_number(cells: Cells, row: int, mark: str) -> Exception:
    if marks_fitting(cells[row]) == [_OTHER[mark]]:
        return cells.fault(row, f"does not fit the column's decimal mark {mark!r}; see --decimal")
    return cells.unreadable(row, "a number")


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
