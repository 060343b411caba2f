"""A first row of 0, 1, 2, ... is the header that pandas writes over unnamed columns, or else a sample."""

import re

import numpy as np

from tl_exact.datafiles.cells import is_missing
from tl_exact.datafiles.dates import is_date
from tl_exact.datafiles.numbers import rough_value
from tl_exact.errors import InputError

_WHOLE = re.compile(r"[-+]?[0-9]+")
_TRAILING_ZERO = re.compile(r"[.,][0-9]*0(?:[eE]|$)")
_JUMP = 10  # times the longest other step


def doubts_of_numbered_header(line: int, body: list[list[str]], *, as_written: bool = True) -> list[str]:
    """A note if the rows below cast some doubt on the first; an error if they contradict it.

    A workbook does not keep its numbers ``as_written``: 2.0 is 2 there, so a bare 0 or 1 is always in doubt.
    """
    first, *rest = body
    if not rest or first != [str(position) for position in range(len(first))]:
        return []
    columns = [
        [cells[position] for cells in rest if position < len(cells) and not is_missing(cells[position])]
        for position in range(len(first))
    ]
    wholes = [sum(_WHOLE.fullmatch(cell) is not None for cell in column) for column in columns]
    unlike = [column for column, count in zip(columns, wholes, strict=True) if column and not count]
    mixed = any(0 < count < len(column) for column, count in zip(columns, wholes, strict=True))
    numbers = [[value for value in map(rough_value, column) if value is not None] for column in columns]

    question = (
        f"line {line}: {', '.join(first[:4])}{', ...' * (len(first) > 4)} may be the header "
        "that pandas writes over unnamed columns; give --header if it is, or --no-header if it is a sample"
    )
    # Whatever wrote 2.0 or a date below would not have written a bare 0 or 1 as a sample.
    if any(
        _TRAILING_ZERO.search(cell) or rough_value(cell) is None for column in unlike for cell in column
    ) and (not mixed or any(is_date(column[0]) and rough_value(column[0]) is None for column in unlike)):
        raise InputError(question)
    if len(first) > 1 and _breaks_the_times(numbers[0]):
        raise InputError(question)
    jumps = any(_jumps(start, column) for start, column in enumerate(numbers))
    if not as_written or (unlike and not mixed) or jumps:
        return [f"{question}, as it was taken to be"]
    return []


def _breaks_the_times(times: list[float]) -> bool:
    """Whether the times run in order, but not on from a time 0."""
    directions = set(np.sign(np.diff(times)))
    return directions in ({1}, {-1}) and (np.sign(times[0]) not in directions or _jumps(0, times))


def _jumps(start: float, column: list[float]) -> bool:
    return len(column) > 2 and abs(column[0] - start) > _JUMP * np.abs(np.diff(column)).max()
