"""The fast way through a table whose every line is a full row, with no comment and only plain quotes."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from tl_exact.datafiles.cells import Cells
from tl_exact.datafiles.dialect import CHARACTER
from tl_exact.datafiles.layout import Layout
from tl_exact.datafiles.numbers import NUMBER_LETTERS, plain_numbers
from tl_exact.datafiles.source import blocks_of
from tl_exact.datafiles.table import Field, Floats, Places

_UNUSUAL_START = re.compile(r"\n(?![-+.0-9])")
_SPACES = [letter for letter in map(chr, range(128)) if letter.isspace() and letter != "\n"]


def regular_cells(text: str, layout: Layout, wanted: Sequence[Field]) -> list[Cells] | None:
    """The wanted columns, as reading row by row would give them; None if the table is not regular."""
    if layout.spans:
        return None
    body = _Body(text, layout)
    if (numbers := body.numbers(wanted)) is not None:
        places = body.places(len(numbers[0]))
        return [_ParsedCells(body, f, column, places) for f, column in zip(wanted, numbers, strict=True)]
    if (texts := body.texts(wanted)) is not None:
        places = body.places(texts[0].count("\n") + 1)
        return [Cells(field.label, column, places) for field, column in zip(wanted, texts, strict=True)]
    return None


class _Body:
    def __init__(self, text: str, layout: Layout) -> None:
        self._text, self._first_line, self._width = text, layout.first_line, layout.width
        self._sign = CHARACTER[layout.separator]
        self._start, self._stop = 0, len(text)
        for _ in range(layout.first_line - 1):
            self._start = text.index("\n", self._start) + 1
        while text.endswith("\n", self._start, self._stop):
            self._stop -= 1

    def places(self, count: int) -> Places:
        return Places("line", np.arange(self._first_line, self._first_line + count))

    def numbers(self, wanted: Sequence[Field]) -> list[Floats] | None:
        """The columns, if every cell of the table is a plain number."""
        pieces, positions = [], [field.position for field in wanted]
        for block in self._blocks():
            letters = block.encode(errors="replace")
            if not self._is_framed(letters.translate(None, NUMBER_LETTERS)):
                return None
            if (values := plain_numbers(letters.replace(self._sign.encode(), b","))) is None:
                return None
            pieces.append(values.reshape(-1, self._width)[:, positions])
        return [np.concatenate([piece[:, index] for piece in pieces]) for index in range(len(wanted))]

    def texts(self, wanted: Sequence[Field]) -> list[str] | None:
        sign, pieces = self._sign, [list[str]() for _ in wanted]
        others = bytes(set(range(128)) - set(f'{sign}\n"#'.encode()))
        for block in self._blocks():
            frame = block.encode(errors="replace").translate(None, others)
            if not self._is_framed(frame) or _UNUSUAL_START.search(f"\n{block}"):
                return None
            cells = block.replace("\n", sign).split(sign)
            padded = any(space in block for space in _SPACES if space != sign)
            if sign == " " and (padded or "" in cells):
                return None
            for field, piece in zip(wanted, pieces, strict=True):
                column = cells[field.position :: self._width]
                piece.append("\n".join(map(str.strip, column) if padded else column))
        return ["\n".join(piece) for piece in pieces]

    def outer_row(self, last: bool) -> list[str]:
        text, start, stop = self._text, self._start, self._stop
        if last:
            line = text[max(text.rfind("\n", start, stop) + 1, start) : stop]
            return self._unquoted(line).split(self._sign)
        return next(self._blocks()).partition("\n")[0].split(self._sign)

    def _blocks(self) -> Iterator[str]:
        return map(self._unquoted, blocks_of(self._text, self._start, self._stop))

    def _unquoted(self, block: str) -> str:
        """Without its quotes, if each pair only wraps a whole cell, as R's row names are wrapped."""
        if '"' not in block:
            return block
        letters = np.frombuffer(f"\n{block}\n".encode(errors="replace"), np.uint8)
        marks = np.flatnonzero((letters == ord('"')) | (letters == ord("\n")) | (letters == ord(self._sign)))
        quotes = np.flatnonzero(letters[marks] == ord('"'))
        opening, closing = quotes[::2], quotes[1::2]
        is_plain = (
            np.array_equal(opening + 1, closing)
            and (opening[1:] > closing[:-1] + 1).all()
            and (marks[opening - 1] + 1 == marks[opening]).all()
            and (marks[closing] + 1 == marks[closing + 1]).all()
        )
        return block.replace('"', "") if is_plain else block

    def _is_framed(self, frame: bytes) -> bool:
        """Whether these are the separators and line ends of full rows, and nothing else."""
        row = f"{self._sign * (self._width - 1)}\n".encode()
        return frame + b"\n" == row * ((len(frame) + 1) // len(row))


class _ParsedCells(Cells):
    """Cells whose numbers are known. Their text is cut out only if it is asked for."""

    def __init__(self, body: _Body, field: Field, numbers: Floats, places: Places) -> None:
        self._body, self._field = body, field
        self.label, self.numbers, self.places = field.label, numbers, places

    @cached_property
    def text(self) -> str:  # type: ignore[override]
        texts = self._body.texts([self._field])
        assert texts is not None  # a table of plain numbers is regular
        return texts[0]

    def __getitem__(self, row: int) -> str:
        if row in (0, len(self.places.numbers) - 1):
            return self._body.outer_row(last=row > 0)[self._field.position]
        return super().__getitem__(row)
