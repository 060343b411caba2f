"""Which lines of a text file count, and what separates their cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise

from tl_exact.datafiles.cells import SPREADSHEET_ERROR
from tl_exact.datafiles.dates import is_date
from tl_exact.datafiles.numbers import marks_fitting
from tl_exact.datafiles.options import DecimalMark, ReadOptions, Separator
from tl_exact.datafiles.table import quoted
from tl_exact.errors import InputError

Line = tuple[int, str]  # its number and its text

# In order of preference. No text holds a NUL, so that one never splits.
CHARACTER = dict(zip(Separator, "\t;|, \0", strict=True))
COMMENT_STARTS = "#%/`"
# A cell that a spreadsheet could not compute (#N/A) or fit (####) is a gap, not a comment.
_COMMENT = re.compile(rf"(?!{SPREADSHEET_ERROR}(?:[,;\t|]|\s*$|\s+[-+\d])|#+[,;\t|][-+\d])#|%|//|```")
_TRAILING_COMMENT = re.compile(r"\s+#\s[^\"]*$")
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line.lstrip()) is not None


def is_blank(line: str) -> bool:
    return not line.strip().strip(",;|\t #")


def without_trailing_comment(line: str) -> str:
    return _TRAILING_COMMENT.sub("", line) if "#" in line and len(line) < 10_000 else line


def declared_separator(line: str) -> Separator | None:
    """The separator in a line such as ``sep=;``, which is written for Excel."""
    match = _DECLARATION.fullmatch(line)
    return next((name for name, sign in CHARACTER.items() if match and match[1] == sign), None)


def records(lines: Iterable[str], separator: Separator) -> Iterator[list[str]]:
    if separator is Separator.SPACE:
        lines = (" ".join(line.split()) for line in lines)
    return csv.reader(lines, delimiter=CHARACTER[separator], skipinitialspace=True)


def split(line: str, separator: Separator) -> list[str]:
    """The cells of one line, without the empty ones at its end."""
    try:
        cells = [cell.strip() for cell in next(records([line], separator), [])]
    except csv.Error:
        return [line]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    return bool(marks_fitting(cell)) or is_date(cell)


def choose_separator(sample: list[Line], options: ReadOptions) -> Separator:
    """The separator that a header bears out, or else that leaves the most digits in numbers and dates."""
    lines = [line[:2000] for _, line in sample[-60:]]
    head = [line[:2000] for _, line in sample[:60]]
    separator = max(Separator, key=lambda each: (_fits_a_header(head, each), _merit(lines, each)))
    if not _merit(lines, separator)[1]:
        return Separator.NONE
    if separator in (Separator.COMMA, Separator.SPACE) and _is_one_column(sample, separator, options):
        return Separator.NONE
    return separator


def _fits_a_header(lines: list[str], separator: Separator) -> bool:
    if separator is Separator.SPACE:  # any title has spaces
        return False
    rows = [split(line, separator) for line in lines]
    start = next((index for index, row in enumerate(rows) if any(map(is_value, row))), 0)
    return start > 0 and {len(row) for row in rows[start - 1 :]} == {max(len(rows[start]), 2)}


def _merit(lines: list[str], separator: Separator) -> tuple[int, bool, int]:
    """How much is understood, whether most rows are split at all, and how many have one width."""
    rows = [[cell.strip() for cell in next(records([line], separator), [])] for line in lines]
    shares = [_share_understood(row) for row in rows]
    widths = Counter(len(row) for row, share in zip(rows, shares, strict=True) if share or not any(shares))
    splits = 2 * widths[1] <= widths.total()
    return round(20 * sum(shares) / len(lines)), splits, max(widths.values()) if splits else 0


def _share_understood(row: list[str]) -> float:
    """Of the cells with digits, the share that are numbers or dates, times their share of the digits."""
    digits = [(count, is_value(cell)) for cell in row if (count := sum(map(str.isdigit, cell)))]
    good = [count for count, understood in digits if understood]
    return sum(good) * len(good) / (sum(count for count, _ in digits) * len(digits)) if good else 0.0


def _is_one_column(sample: list[Line], separator: Separator, options: ReadOptions) -> bool:
    """Whether lines such as ``25,56`` or ``1 250`` are one number each, rather than two."""
    numeric = [index for index, (_, line) in enumerate(sample) if any(map(is_value, split(line, separator)))]
    data = [sample[index] for index in numeric]
    whole = [(number, line.strip()) for number, line in data if marks_fitting(line.strip())]
    divided = [(number, line) for number, line in whole if len(split(line, separator)) > 1]
    if not divided or len(whole) < 0.9 * len(data):
        return False
    if separator is Separator.COMMA and options.decimal is DecimalMark.COMMA:
        return True
    above = [line for _, line in sample[: numeric[0]]]
    if above and len(split(above[-1], separator)) > 1:
        return False
    rows = [split(line, separator) for _, line in whole]
    starts = [float(re.sub(r"[^0-9]", "", row[0])[:30] or 0) * (-1 if "-" in row[0] else 1) for row in rows]
    could_be_two = (
        len(divided) == len(whole)
        and {(a < b) - (a > b) for a, b in pairwise(starts)} in ({1}, {-1}, set())
        and not any(re.match("0[0-9]", row[1]) for row in rows)
    )
    if could_be_two != bool(above):
        return not could_be_two
    number, line = divided[0]
    raise InputError(
        f"line {number}: {quoted(line)} is ambiguous: give --separator none if it is one number, "
        f"or --separator {separator} if it is a time and a value"
    )
