"""One column of a text file, before it is understood."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from tl_exact.datafiles.source import lines_of
from tl_exact.datafiles.table import Places, quoted
from tl_exact.errors import InputError

SPREADSHEET_ERROR = r"#(?:N/A|NA\b|NV\b|DIV/0!|[^\W\d]+[!?])"
_MISSING = re.compile(
    rf"|[-+]?(?:nan|inf|infinity|∞)|na|n/a|n\.a\.|nat|null|none|nil|missing|error|-{{1,2}}|[–—.?*]"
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


@dataclass(frozen=True)
class Cells:
    """The cells as one string, a line each: compact, and searched in one pass."""

    label: str
    text: str
    places: Places

    def __iter__(self) -> Iterator[str]:
        return lines_of(self.text)

    def __getitem__(self, row: int) -> str:
        return next(islice(self, row, None))

    def fault(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.places[row]}: {quoted(self[row])} in {self.label} {problem}")

    def unreadable(self, row: int, expected: str) -> InputError:
        cell = self[row]
        if not is_missing(cell):
            return self.fault(row, f"is not {expected}; correct it, or start the line with # to leave it out")
        found = f" ({quoted(cell)})" if cell else ""
        return InputError(
            f"{self.places[row]}: {self.label} has a gap{found}; "
            "fill it in, or start the line with # to leave it out"
        )


def row_of(match: re.Match[str]) -> int:
    """The row of a match in a column's text."""
    return match.string.count("\n", 0, match.start())
