"""One column of a text file, before it is understood."""

import re
from collections.abc import Iterator
from itertools import compress, islice

import numpy as np
from numpy.typing import NDArray

from tl_exact.datafiles.source import lines_of
from tl_exact.datafiles.table import Floats, Places, quoted
from tl_exact.errors import InputError

SPREADSHEET_ERROR = r"#(?:N/A|NA\b|NV\b|DIV/0!|[^\W\d]+[!?])"
_MISSING = re.compile(
    rf"|[-+]?(?:nan|inf|infinity|∞)|na|n/a|n\.a\.|nat|null|none|nil|missing|error|-{{1,2}}|<na>|\.{{2,3}}|[–—.?*]"
    rf"|#+|{SPREADSHEET_ERROR}",
    re.IGNORECASE,
)
_TYPOGRAPHY = str.maketrans(
    {chr(0xFF01 + offset): chr(0x21 + offset) for offset in range(94)}  # full-width ASCII
    | dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f", "")
    | {"’": "'"}
)


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def plain(text: str) -> str:
    """Typographic forms in ASCII. Not NFKC, which would turn 10² into 102."""
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


class Cells:
    """The cells as one string, a line each: compact, and searched in one pass."""

    numbers: Floats | None = None  # if they are already known, with a decimal point

    def __init__(self, label: str, text: str, places: Places) -> None:
        self.label, self.text, self.places = label, text, places

    def __iter__(self) -> Iterator[str]:
        return lines_of(self.text)

    def __getitem__(self, row: int) -> str:
        if row == len(self.places.numbers) - 1:
            return self.text[self.text.rfind("\n") + 1 :]
        return next(islice(self, row, None))

    def gaps(self) -> NDArray[np.bool_]:
        if self.numbers is not None:
            return np.zeros(len(self.numbers), bool)
        return np.fromiter(map(is_missing, self), bool)

    def only(self, kept: NDArray[np.bool_]) -> "Cells":
        if kept.all():
            return self
        return Cells(self.label, "\n".join(compress(self, kept.tolist())), self.places.only(kept))

    def fault(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.places[row]}: {quoted(self[row])} in {self.label} {problem}")

    def unreadable(self, row: int, expected: str) -> InputError:
        cell = self[row]
        if not is_missing(cell):
            return self.fault(row, f"is not {expected}; correct it, or start the line with # to leave it out")
        found = f" ({quoted(cell)})" if cell else ""
        return InputError(
            f"{self.places[row]}: {self.label} has a gap{found}; "
            "fill it in, or give --skip-missing to leave out such rows"
        )


def row_of(match: re.Match[str]) -> int:
    """The row of a match in a column's text."""
    return match.string.count("\n", 0, match.start())
