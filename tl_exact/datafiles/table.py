"""What text files and arrays have in common: described fields, and columns loaded on demand."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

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
    def exact(self) -> list[Fraction]:
        """The entries before rounding to floats."""

    @abstractmethod
    def roundings(self) -> list[Floats]:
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


@dataclass(frozen=True)
class Rows:
    places: Places
    time: Column | None
    values: list[Column]
    remarks: list[str]  # how the file was understood, for the summary
    notes: list[str]  # what was left out


class Table(ABC):
    fields: list[Field]
    naming_hint = ""  # why a name may fail to match

    @abstractmethod
    def load(self, time: Field | None, values: Sequence[Field]) -> Rows: ...


def nearly_ordered(sample: Sequence[float] | Floats) -> bool:
    """Whether ``sample`` runs one way, bar a slip or so that deserves its own message."""
    values = np.asarray(sample, dtype=float)
    rises, falls = int(np.sum(values[1:] > values[:-1])), int(np.sum(values[1:] < values[:-1]))
    return max(rises, falls) > 4 * min(rises, falls)
