"""Dates and clock times. Nothing here depends on the machine's locale or time zone."""

import re
from datetime import date
from fractions import Fraction
from functools import lru_cache

import numpy as np

from tl_exact.datafiles.cells import Cells, plain
from tl_exact.datafiles.options import DateOrder
from tl_exact.datafiles.source import lines_of
from tl_exact.datafiles.table import Column, Floats

_SECOND = 10**9  # instants are whole nanoseconds
_DAY = 86_400 * _SECOND
_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_DECORATION = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +|(?<=[0-9])(?:st|nd|rd|th)\b(?: of)?")
_DAY_SHAPES = [
    re.compile(shape, re.ASCII)
    for shape in (
        r"(?P<y>\d{4})(?P<gap>[-/.]) ?(?P<m>\d\d?)(?P=gap) ?(?P<d>\d\d?)\.?",
        r"(?P<a>\d\d?)(?P<gap>[-/.]) ?(?P<b>\d\d?)(?P=gap) ?(?P<c>\d{4}|\d\d)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)?",
        r"(?P<y>\d{4})[-/m](?P<m>\d\d?)",
        r"(?P<m>\d\d?)[-/](?P<y>\d{4})",
        r"(?P<y>\d{4})[- ]?q(?P<q>[1-4])",
        r"q(?P<q>[1-4])[- ](?P<y>\d{4})",
        r"(?P<y>\d{4})年(?P<m>\d\d?)月(?:(?P<d>\d\d?)日)?",
        r"(?P<y>\d{4})[-/ ](?P<name>[a-z]+)(?:[-/ ](?P<d>\d\d?))?",
        r"(?P<d>\d\d?)\.?[-/ ]?(?P<name>[a-z]+)[-/ .,]{0,3}(?P<y>\d{4}|\d\d)",
        r"(?P<name>[a-z]+)\.?[-/ ](?P<d>\d\d?)[-/ ,]{1,2}(?P<y>\d{4}|\d\d)",
        r"(?P<name>[a-z]+)[-/ .,]{1,2}(?P<y>\d{4})",
    )
]
_CLOCK = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d{1,9}))? ?(?:([ap])\.?m\.?)?"
    r" ?((?:z|utc|gmt)?(?:([-+])(\d\d)(?::?([0-5]\d))?)?)",
    re.ASCII,
)
# 20240131, and the same with a time of day: numbers to look at, but not to subtract.
_PACKED = re.compile(r"((?:1[89]|2[01])\d\d(?:0[1-9]|1[0-2]))(?:([0-3]\d)(?:([0-2]\d)([0-5]\d)([0-5]\d)?)?)?")
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d(?:[ T](?P<hour>\d\d):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.(?P<fraction>\d{1,9}))?)?"
    r"(?P<zone>Z|[-+]\d\d:[0-5]\d)?)?",
    re.ASCII,
)
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_ORDER_NAMES = {DateOrder.DMY: "day first", DateOrder.MDY: "month first", DateOrder.YMD: "year first"}


def _split(cell: str) -> tuple[str, str]:
    """The day and the clock time in a lower-case cell; either may be empty."""
    colon = cell.find(":")
    if colon < 0:
        if len(cell) > 8 and cell.isdigit() and (packed := _PACKED.fullmatch(cell)):
            return cell[:8], f"{packed[3]}:{packed[4]}:{packed[5] or '00'}"
        return cell, ""
    start = colon - 2 if colon > 1 and cell[colon - 2].isdigit() else max(colon - 1, 0)
    if start and cell[start - 1] not in "t ,_":
        return cell, ""
    return cell[:start].rstrip("t ,_"), cell[start:]


@lru_cache(maxsize=4096)
def _day_number(text: str, order: DateOrder) -> int | None:
    text = _DECORATION.sub("", text)
    match = next(filter(None, (shape.fullmatch(text) for shape in _DAY_SHAPES)), None)
    if match is None:
        return None
    parts = match.groupdict()
    if "a" in parts:
        if order is DateOrder.YMD and len(parts["c"]) == 4:
            return None
        parts = dict(zip(order.value, match.group("a", "b", "c"), strict=True))
    if "name" in parts:
        month = _MONTHS.get(parts["name"], 0)
    else:
        month = 3 * int(parts["q"]) - 2 if "q" in parts else int(parts["m"])
    year = int(parts["y"])
    if len(parts["y"]) <= 2:
        year += 1900 if year >= 69 else 2000  # as in POSIX
    try:
        return date(year, month, int(parts.get("d") or 1)).toordinal()
    except ValueError:
        return None


def _clock_time(text: str, dated: bool = False) -> tuple[int, bool] | None:
    """Nanoseconds since midnight, in UTC if there is a zone, and whether there is one."""
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    hour, minute, second, fraction, half, zone, sign, zone_hours, zone_minutes = match.groups()
    if dated and (int(hour) > 24 or (fraction and second is None)):
        return None
    if fraction and second is None:  # a stopwatch's 12:34.5
        hour, minute, second = "0", hour, minute
    hours = int(hour)
    if half:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (half == "p")
    seconds = 3600 * hours + 60 * int(minute) + int(second or 0)
    if sign:
        seconds -= int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
    return seconds * _SECOND + (int(fraction.ljust(9, "0")) if fraction else 0), bool(zone)


def is_clock(cell: str) -> bool:
    return _clock_time(plain(cell).lower()) is not None


def is_date(cell: str) -> bool:
    """Whether ``cell`` is a date, a clock time or both, in some order of day and month."""
    if len(cell) > 60:
        return False
    day, clock = _split(plain(cell).lower())
    if clock and _clock_time(clock) is None:
        return False
    return any(_day_number(day, order) for order in DateOrder) if day else bool(clock)


def are_packed_dates(cells: Cells, named_as_dates: bool) -> bool:
    """Whether a column of whole numbers is really dates such as 20240131 or 202401."""
    first = cells[0]
    if not _PACKED.fullmatch(first) or not all(
        len(cell) == len(first) and _PACKED.fullmatch(cell) for cell in cells
    ):
        return False
    # 200001, 200002, ... may be a counter, until it jumps from 200012 to 200101.
    return len(first) > 6 or named_as_dates or any(cell[:4] != first[:4] for cell in cells)


class DateColumn(Column):
    """Days since the first row, or seconds if the cells are clock times alone."""

    def __init__(self, cells: Cells, order: DateOrder | None) -> None:
        self._cells = cells
        self.unit, self._ticks, self.order_name = "days", _DAY, ""
        if iso := _iso_days_and_clocks(cells):
            self._days, self._clocks = iso
        else:
            days, self._clocks, day_of_row = _days_and_clocks(cells)
            if "" in days:
                self.unit, self._ticks, self._days = "seconds", _SECOND, np.zeros_like(self._clocks)
            else:
                numbers, self.order_name = _day_numbers(cells, days, order)
                self._days = np.array(numbers)[day_of_row]
        # Whole seconds apart from their fractions: centuries of nanoseconds overflow 64 bits.
        seconds, fraction = np.divmod(self._clocks - self._clocks[0], _SECOND)
        seconds += 86_400 * (self._days - self._days[0])
        self.values = (seconds + fraction / _SECOND) / (self._ticks // _SECOND)

    def shown(self, row: int) -> str:
        return self._cells[row]

    def written(self) -> list[str]:
        return list(self._cells)

    def exact(self) -> list[Fraction]:
        days, clocks = (self._days - self._days[0]).tolist(), (self._clocks - self._clocks[0]).tolist()
        return [Fraction(day * _DAY + clock, self._ticks) for day, clock in zip(days, clocks, strict=True)]

    def roundings(self) -> list[Floats]:
        # Only fractions of a second are taken to be rounded: months of 30 and 31 days do differ.
        tick = next(10**power for power in range(9, -1, -1) if not (self._clocks % 10**power).any())
        return [np.full(len(self.values), tick / self._ticks)] if tick < _SECOND else []


def _iso_days_and_clocks(cells: Cells) -> tuple[np.ndarray, np.ndarray] | None:
    """All rows at once, if they are valid ISO dates of one length and time zone."""
    first, count = _ISO.fullmatch(cells[0]), len(cells.places.numbers)
    if first is None or not cells.text.isascii():
        return None
    text, length = f"{cells.text}\n".encode(), first.end() + 1
    if text.translate(_DIGITS_AS_ZEROS) != text[:length].translate(_DIGITS_AS_ZEROS) * count:
        return None
    letters = np.frombuffer(text, np.uint8).reshape(count, length)
    if first["zone"] and text.count(f"{first['zone']}\n".encode()) != count:
        return None

    def number(part: str) -> np.ndarray:
        total = np.zeros(count, np.int64)
        for position in range(*first.span(part)):
            total = 10 * total + (letters[:, position] - ord("0"))
        return total

    try:
        days = np.ascontiguousarray(letters[:, :10]).view("S10")[:, 0].astype("datetime64[D]")
    except ValueError:
        return None
    hours, minutes, seconds = map(number, ("hour", "minute", "second"))
    if days.min() < np.datetime64("0001-01-01") or hours.max() > 23 or max(minutes.max(), seconds.max()) > 59:
        return None
    fraction = number("fraction") * 10 ** (9 - len(first["fraction"] or ""))
    return days.astype(np.int64), (3600 * hours + 60 * minutes + seconds) * _SECOND + fraction


def _days_and_clocks(cells: Cells) -> tuple[dict[str, int], np.ndarray, np.ndarray]:
    """Each distinct day with its first row; each row's clock time; each row's index among the days."""
    first_rows: dict[str, int] = {}
    indices: dict[str, int] = {}
    clocks, day_of_row = np.zeros((2, len(cells.places.numbers)), np.int64)
    clock_time = lru_cache(maxsize=86_400)(_clock_time)
    first_form = None
    for row, cell in enumerate(lines_of(plain(cells.text).lower())):
        day, clock = _split(cell)
        reading = clock_time(clock, bool(day)) if clock else (0, False)
        if reading is None or not cell:
            raise cells.unreadable(row, "a date or time")
        form = (not day, reading[1])
        if form != (first_form := first_form or form):
            if not is_date(cell):
                raise cells.unreadable(row, "a date or time")
            part = "date" if form[0] != first_form[0] else "time zone"
            raise cells.fault(row, f"and {cells.places[0]} cannot be compared: only one has a {part}")
        if day not in indices:
            indices[day], first_rows[day] = len(indices), row
        clocks[row], day_of_row[row] = reading[0], indices[day]
    return first_rows, clocks, day_of_row


def _day_numbers(cells: Cells, days: dict[str, int], given: DateOrder | None) -> tuple[list[int], str]:
    """The days under the one order of day, month and year that fits them all, and its name if it mattered."""
    readings: dict[DateOrder, list[int]] = {order: [] for order in ([given] if given else DateOrder)}
    mattered = False
    for day, row in days.items():
        if _DAY_SHAPES[1].fullmatch(_DECORATION.sub("", day)):
            mattered = True
            numbers = {order: _day_number(day, order) for order in readings}
        else:
            numbers = dict.fromkeys(readings, _day_number(day, DateOrder.YMD))
        if not any(numbers.values()):
            if not is_date(cells[row]):
                raise cells.unreadable(row, "a date or time")
            expected = " or ".join(_ORDER_NAMES[order] for order in readings)
            raise cells.fault(
                row, f"is not {expected}, as {'--dates says' if given else 'the dates above are'}"
            )
        for order, number in numbers.items():
            if number is None:
                del readings[order]
            else:
                readings[order].append(number)
    (order, chosen), *others = readings.items()
    for index, row in enumerate(days.values()):
        if any(other[index] != chosen[index] for _, other in others):
            choices = (f"--dates {key} for {date.fromordinal(each[index])}" for key, each in readings.items())
            raise cells.fault(row, f"is ambiguous: give {' or '.join(choices)}")
    return chosen, _ORDER_NAMES[order] if mattered else ""
