"""What text files and arrays have in common: described fields, and columns loaded on demand."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from tl_exact.errors import InputError

Floats = NDArray[np.float64]


def quoted(text: str) -> str:
    """A user's text, short and free of control characters, for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


class Kind(Enum):
    NUMBER = "numbers"
    DATE = "dates"
    UNCLEAR = "digits that are neither numbers nor dates"
    WORDS = "text"
    EMPTY = "empty"


@dataclass(frozen=True)
class Field:
    """A column as its first rows show it."""

    position: int  # from 0
    name: str
    kind: Kind
    ordered: bool  # it rises or falls nearly throughout, as a time would
    counts: bool = False  # it reads 0, 1, 2, ... or 1, 2, 3, ...

    @property
    def label(self) -> str:
        return quoted(self.name) if self.name else f"column {self.position + 1}"


class Column(ABC):
    """All of one column, finite throughout."""

    values: Floats
    unit = ""

    @abstractmethod
    def shown(self, row: int) -> str:
        """The entry as the user knows it."""

    @abstractmethod
    def written(self) -> list[str]:
        """Every entry as the user knows it."""

    @abstractmethod
    def exact(self) -> list[Fraction]:
        """The entries before rounding to floats."""

    @abstractmethod
    def roundings(self) -> Iterable[Floats]:
        """The unit of each entry's last digit, for each format that the column may have been written in."""

    def elapsed(self) -> Floats:
        """Each entry less the first."""
        return self.values - self.values[0]


@dataclass(frozen=True)
class Places:
    """Where each row stands in the file."""

    word: str
    numbers: NDArray[np.int64]

    def __getitem__(self, row: int) -> str:
        return f"{self.word} {self.numbers[row]}"

    def only(self, kept: NDArray[np.bool_]) -> "Places":
        return Places(self.word, self.numbers[kept])

    def __str__(self) -> str:
        count = len(self.numbers)
        word = self.word if count == 1 else {"index": "indices"}.get(self.word, f"{self.word}s")
        more = f" and {count - 5:,} more" if count > 5 else ""
        return f"{word} {', '.join(map(str, self.numbers[:5]))}{more}"


@dataclass(frozen=True)
class Rows:
    places: Places
    time: Column | None
    values: list[Column]
    remarks: list[str]  # how the file was understood, for the summary
    notes: list[str]  # what was left out
    slots: NDArray[np.int64] | None = None  # each row's place in the count, if rows were left out
    infinite: int | None = None  # the first or last row, if its value is infinite and 0 stands in for it


class Table(ABC):
    fields: list[Field]
    naming_hint = ""  # why a name may fail to match

    @abstractmethod
    def load(self, time: Field | None, values: Sequence[Field]) -> Rows: ...


def left_out(places: Places, gaps: NDArray[np.bool_]) -> list[str]:
    """The note for --skip-missing."""
    if gaps.all():
        raise InputError("every row has a missing value")
    count, where = int(gaps.sum()), places.only(gaps)
    return [f"left out {count:,} row{'s' * (count > 1)} with a missing value: {where}"] if count else []


def nearly_ordered(sample: Sequence[float] | Floats) -> bool:
    """Whether ``sample`` runs one way, bar a slip or so that deserves its own message."""
    values = np.asarray(sample, dtype=float)
    rises, falls = int(np.sum(values[1:] > values[:-1])), int(np.sum(values[1:] < values[:-1]))
    return max(rises, falls) > 4 * min(rises, falls)
