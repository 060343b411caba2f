"""NumPy's .npy files. Pickled objects are never loaded."""

import io
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from tl_exact import limits
from tl_exact.datafiles.options import ReadOptions
from tl_exact.datafiles.table import (
    Column,
    Field,
    Floats,
    Kind,
    Places,
    Rows,
    Table,
    left_out,
    nearly_ordered,
)
from tl_exact.errors import InputError, LimitError

MAGIC = b"\x93NUMPY"
_KINDS = {"i": Kind.NUMBER, "u": Kind.NUMBER, "f": Kind.NUMBER, "M": Kind.DATE}
_PER_DAY = {"D": 1, "h": 24, "m": 1440, "s": 86_400, "ms": 864 * 10**5, "us": 864 * 10**8, "ns": 864 * 10**11}


class ArrayTable(Table):
    def __init__(self, data: bytes, options: ReadOptions) -> None:
        array = _load(data)
        self._skip_missing = options.skip_missing
        self._remarks = []
        if array.ndim == 2 and 0 < array.shape[0] <= 2 < array.shape[1]:  # np.save(name, [t, x])
            array = array.T
            self._remarks.append("the array's rows taken as columns")
        if array.ndim not in (1, 2) or array.size == 0 or (array.dtype.names and array.ndim != 1):
            raise InputError(f"the array must have the shape (rows,) or (rows, columns); got {array.shape}")
        if len(array) > limits.MAX_FILE_LINES or array.size > len(array) * limits.MAX_FILE_COLUMNS:
            raise LimitError(
                f"an array may have at most {limits.MAX_FILE_LINES:,} rows and "
                f"{limits.MAX_FILE_COLUMNS:,} columns; got the shape {array.shape}"
            )
        names = array.dtype.names
        self._columns = [array[name] for name in names] if names else list(array.reshape(len(array), -1).T)
        self.fields = [_describe(i, names[i] if names else "", each) for i, each in enumerate(self._columns)]
        if all(field.kind is Kind.WORDS for field in self.fields):
            raise InputError(f"the array must hold real numbers; got {array.dtype}")

    def load(self, time: Field | None, values: Sequence[Field]) -> Rows:
        wanted = [*values, time] if time else values
        for field in wanted:
            if field.kind is Kind.WORDS:
                raise InputError(f"{field.label} must hold one real number a row")
        entries = [self._columns[field.position] for field in wanted]
        places = Places("index", np.arange(len(entries[0]), dtype=np.int64))
        infinite, slots, notes = None, None, []
        if time and len(self._columns) == 2 and entries[0].dtype.kind == "f":
            infinite = next((row for row in (0, -1) if np.isinf(entries[0][row])), None)
        if infinite is not None:
            entries[0] = entries[0].copy()
            entries[0][infinite] = 0
        if self._skip_missing:
            gaps = ~np.all([_finite(column) for column in entries], axis=0)
            notes, slots = left_out(places, gaps), np.flatnonzero(~gaps)
            infinite = None if infinite is None or gaps[infinite] else infinite
            entries, places = [column[~gaps] for column in entries], places.only(~gaps)
        advice = "; give --skip-missing to leave out such rows"
        columns: list[Column] = [
            ArrayColumn(column, field.label, places, advice)
            for field, column in zip(wanted, entries, strict=True)
        ]
        return Rows(places, columns.pop() if time else None, columns, self._remarks, notes, slots, infinite)


def _load(data: bytes) -> np.ndarray:
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # a damaged header raises errors of many kinds
        if "allow_pickle" in str(error):
            raise InputError("the array holds pickled objects, which are never loaded; save floats") from None
        raise InputError(f"the .npy file is damaged or cut short ({str(error)[:100]!r})") from None


def _describe(position: int, name: str, column: np.ndarray) -> Field:
    kind = _KINDS.get(column.dtype.kind, Kind.WORDS) if column.ndim == 1 else Kind.WORDS
    with np.errstate(all="ignore"):
        ordered = kind is not Kind.WORDS and nearly_ordered(column[:500].astype(float))
    return Field(position, name, kind, ordered)


@np.errstate(all="ignore")
def _finite(entries: np.ndarray) -> np.ndarray:
    return np.isfinite(entries if entries.dtype.kind in "Mm" else entries.astype(float))


class ArrayColumn(Column):
    def __init__(self, entries: np.ndarray, label: str, places: Places, advice: str = "") -> None:
        self._entries = entries
        if not (finite := _finite(entries)).all():
            row = int(finite.argmin())
            raise InputError(f"{places[row]}: {label} has a gap ({entries[row]}){advice}")
        self._numbers, self._scale = entries, Fraction(1)
        if entries.dtype.kind in "Mm":
            self.unit = "days"
            self._numbers, self._scale = _ticks(entries)
        self.values = self._numbers.astype(float) * self._scale.numerator / self._scale.denominator

    def shown(self, row: int) -> str:
        return str(self._entries[row])

    def written(self) -> list[str]:
        return self._entries.astype(str).tolist()

    def exact(self) -> list[Fraction]:
        return [Fraction(*number.as_integer_ratio()) * self._scale for number in self._numbers.tolist()]

    def elapsed(self) -> Floats:
        if self._entries.dtype.kind in "iu" and np.abs(self.values).max() > 2**52:
            whole = self._numbers.astype(object)
            return (whole - whole[0]).astype(float)
        return super().elapsed()

    def roundings(self) -> Iterable[Floats]:
        if self._entries.dtype.kind == "f":
            return [2 * np.spacing(np.abs(self._entries)).astype(float)]
        if self.unit and (per_second := int(1 / (86_400 * self._scale))) > 1:
            # As in a text file, only fractions of a second are taken to be rounded.
            ticks = self._entries.astype(np.int64)
            last = next(10**power for power in range(9, -1, -1) if not (ticks % 10**power).any())
            return [np.full(len(ticks), float(last * self._scale))] if last < per_second else []
        return []


def _ticks(dates: np.ndarray) -> tuple[np.ndarray, Fraction]:
    """Whole ticks since the first date, and the days in a tick."""
    unit, count = np.datetime_data(dates.dtype)
    if unit in ("Y", "M", "W"):
        dates, unit, count = dates.astype(f"{dates.dtype.kind}8[D]"), "D", 1
    if unit not in _PER_DAY:
        raise InputError(f"dates must be in nanoseconds or a longer unit; got {dates.dtype}")
    whole = dates.astype(np.int64)
    if int(whole.max()) - int(whole.min()) >= 2**63:
        whole = whole.astype(object)
    return whole - whole[0], Fraction(count, _PER_DAY[unit])
