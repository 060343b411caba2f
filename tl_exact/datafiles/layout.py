"""Where a text table starts, and what its columns are, judged from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass

from tl_exact import limits
from tl_exact.datafiles import dialect
from tl_exact.datafiles.cells import is_missing
from tl_exact.datafiles.choice import names_a_time
from tl_exact.datafiles.dates import is_clock, is_date
from tl_exact.datafiles.dialect import Line, is_value
from tl_exact.datafiles.numbered_header import doubts_of_numbered_header
from tl_exact.datafiles.numbers import marks_shown, rough_value
from tl_exact.datafiles.options import ReadOptions, Separator
from tl_exact.datafiles.source import lines_of
from tl_exact.datafiles.table import Field, Kind, nearly_ordered, quoted
from tl_exact.errors import InputError, LimitError

Row = tuple[int, list[str]]  # its line number and its cells

_SAMPLE_LINES = 500
_SAMPLE_CHARACTERS = 200_000
_DAMAGED_NUMBER = re.compile(r"^[-+.]?\d+(?![^\W\d]{2}|\d)|(?<!\w)\d+[.,]\d")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[^\w]*|[mµμnk]?[smg]|sec|seconds|min|h|days?|cm|px|deg|°[CF]|m?[VA]|Hz|USD|EUR|\S+/\S+"
)


@dataclass(frozen=True)
class Layout:
    separator: Separator
    first_line: int  # just below the heading: a blank there may be a missing sample
    width: int  # a row may have no more cells than this
    least_width: int  # and no fewer than this
    fields: list[Field]
    spans: dict[int, int]  # for a field that is a date and a time side by side, its number of cells
    decimal_marks: set[str]
    skipped: list[int]  # titles and units above the data
    doubts: list[str]


def find_layout(text: str, options: ReadOptions, *, as_written: bool = True) -> Layout:
    sample, comments = _sample(text)
    declared = dialect.declared_separator(sample[0][1]) if sample else None
    declared_at = sample.pop(0)[0] if declared else 0
    if not sample:
        raise InputError("there is no data in it")
    separator = options.separator or declared or dialect.choose_separator(sample, options)
    rows = [(number, cells) for number, line in sample if (cells := dialect.split(line, separator))]
    if any(len(cells) > limits.MAX_FILE_COLUMNS for _, cells in rows):
        raise LimitError(
            f"a file may have at most {limits.MAX_FILE_COLUMNS:,} columns; write one sample per line"
        )
    first = _first_data_row(rows)
    for start in range(
        first, min(first + 1 + bool(options.header), len(rows))
    ):  # --header moves it down a row
        above, body = rows[:start], [cells for _, cells in rows[start:]]
        first_line = rows[start][0]
        width = Counter(map(len, body)).most_common(1)[0][0]
        spans = _date_and_clock_spans(body, width)
        header = (
            _header(above, width, separator, spans)
            or _header_over_row_names(above, body, dict(sample), first_line, separator)
            or _commented_header(comments, first_line, width, separator)
        )
        if header:
            break
    settled = header or options.header is not None
    doubts = [] if settled else doubts_of_numbered_header(first_line, body, as_written=as_written)
    if header:
        width = len(header[1])
    elif separator is not Separator.SPACE:
        if above and len(above[-1][1]) > 1:
            raise InputError(
                f"line {above[-1][0]} has {len(above[-1][1])} names but the rows below have {width} cells; "
                "if numbers hold commas, put them in quotes; if the line is a title, start it with #"
            )
        # Without a header, only text may stick out: an extra number may be half of a split one.
        width = max([width, *(len(cells) for cells in body if not any(map(is_value, cells[width:])))])
    names = header[1] if header else [""] * width
    inside_span = {position + offset for position, span in spans.items() for offset in range(1, span)}
    fields = [
        _describe(position, names[position], _column(body, position))
        for position in range(width)
        if position not in inside_span
    ]
    numeric = [field.position for field in fields if field.kind is Kind.NUMBER]
    return Layout(
        separator=separator,
        first_line=1 + max(n for n in (0, declared_at, *dict(above), *dict(comments)) if n < first_line),
        width=width,
        least_width=width if separator is Separator.SPACE else max(numeric, default=0) + 1,
        fields=fields,
        spans=spans,
        decimal_marks=marks_shown(cell for position in numeric for cell in _column(body, position)),
        skipped=[number for number, _ in above if not header or number != header[0]],
        doubts=doubts,
    )


def _sample(text: str) -> tuple[list[Line], list[Line]]:
    """The first lines that hold something, and the last comment above each."""
    sample: list[Line] = []
    comments: dict[int, Line] = {}
    size = 0
    for number, line in enumerate(lines_of(text), 1):
        if dialect.is_blank(line):
            continue
        if dialect.is_comment(line):
            if any(map(str.isalpha, line)) and not line.startswith("`"):
                comments[len(sample)] = (number, line)
        else:
            sample.append((number, dialect.without_trailing_comment(line)))
            size += len(line)
            if len(sample) == _SAMPLE_LINES or (size > _SAMPLE_CHARACTERS and len(sample) > 4):
                break
    return sample, list(comments.values())


def _column(body: list[list[str]], position: int) -> list[str]:
    return [cells[position] if position < len(cells) else "" for cells in body]


def _first_data_row(rows: list[Row]) -> int:
    """The row after the last line of words above the first row that is plainly data.

    A damaged first row thus counts as data, and is reported, rather than passing for a title.
    """
    patterns = [frozenset(i for i, cell in enumerate(cells) if is_value(cell)) for _, cells in rows]
    # From the end, so that a long preamble does not set the pattern.
    recent = [pattern for pattern in patterns if pattern][::-1]
    if not recent:
        shown = f"; line {rows[-1][0]} starts {quoted(rows[-1][1][0])}" if rows else ""
        raise InputError(f"there are no rows of numbers in it{shown}")
    usual = Counter(recent[: len(recent) // 2 + 1]).most_common(1)[0][0]
    start = next(index for index, pattern in enumerate(patterns) if usual <= pattern)
    while start and not _is_heading(rows[start - 1][1], usual):
        start -= 1
    # In a lone column, "about 25" right under a name is a sample, not a second name.
    if start > 1 and usual == {0} and rows[start - 2][0] + 1 == rows[start - 1][0]:
        start -= any(map(is_value, rows[start - 1][1][0].split()))
    return start


def _is_heading(cells: list[str], value_positions: frozenset[int]) -> bool:
    if names_a_time(cells[0]) and len(cells) > max(value_positions):
        return True
    if len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]:  # pandas, with no names
        return True
    if len(cells) == 1 and max(value_positions) > 0:
        return not is_value(cells[0]) and not is_missing(cells[0])
    telling = [cell for position, cell in enumerate(cells) if position in value_positions]
    if any(is_value(cell) or _DAMAGED_NUMBER.search(cell[:100]) for cell in telling):
        return False
    return not any(map(is_value, cells)) and not all(map(is_missing, telling))


def _date_and_clock_spans(body: list[list[str]], width: int) -> dict[int, int]:
    spans = {}
    for position in range(width - 1):
        days, clocks, halves = (_column(body[:20], position + offset) for offset in range(3))
        if _mostly([is_clock(cell) for cell in clocks]) and _mostly(
            [":" not in d and is_date(d) for d in days]
        ):
            spans[position] = 2 + _mostly([cell.lower() in ("am", "pm") for cell in halves])
    return spans


def _mostly(truths: list[bool]) -> bool:
    return 2 * sum(truths) > len(truths)


def _header(above: list[Row], width: int, separator: Separator, spans: dict[int, int]) -> Row | None:
    """Of the lines just above the data (groups, names, units), the one that names the columns best."""
    candidates = []
    for number, names in above[-3:]:
        if separator is Separator.SPACE:
            names = re.split(r"\0(?![(\[])", "\0".join(names))  # "time (s)" is one name
            names = [name.replace("\0", " ") for name in names]
            for position, span in spans.items():
                if len(names) < width:
                    names[position + 1 : position + 1] = [""] * (span - 1)
        if len(names) == width or (len(names) > width and separator is not Separator.SPACE):
            candidates.append((number, names))

    def merit(row: Row) -> tuple[bool, bool, int, bool, int]:
        number, names = row
        words = {name for name in names[:width] if any(map(str.isalnum, name))}
        units = all(_UNIT.fullmatch(name[:100]) for name in names)
        return not any(map(is_value, names)), not units, len(words), any(map(names_a_time, names)), number

    return max(candidates, key=merit, default=None)


def _header_over_row_names(
    above: list[Row], body: list[list[str]], lines: dict[int, str], first_line: int, separator: Separator
) -> Row | None:
    """R's write.table gives the row names no heading, so its header is one name short."""
    if not above or {len(cells) for cells in body} != {len(above[-1][1]) + 1}:
        return None
    number, names = above[-1]
    in_quotes = all(lines[each].lstrip().startswith('"') for each in (number, first_line))
    # With commas the extra cell may be half of a number, and any title has spaces.
    telling = any(map(names_a_time, names)) if separator is Separator.SPACE else len(names) > 1
    counted = telling and separator is not Separator.COMMA and _counts(_column(body, 0))
    return (number, ["", *names]) if in_quotes or counted else None


def _counts(cells: list[str]) -> bool:
    return any(cells == [str(start + row) for row in range(len(cells))] for start in (0, 1))


def _commented_header(comments: list[Line], first_line: int, width: int, separator: Separator) -> Row | None:
    """Names in the comment above the data, as NumPy and gnuplot write them."""
    for number, line in [comment for comment in comments if comment[0] < first_line][-1:]:
        for form in (line.strip().lstrip(dialect.COMMENT_STARTS), line):
            for candidate in (separator, Separator.COMMA, Separator.SPACE)[: 3 if width > 1 else 1]:
                names = dialect.split(form, candidate)
                if len(names) == width and not any(map(is_value, names)):
                    return (number, names) if width > 1 or " " not in names[0] else None
    return None


def _describe(position: int, name: str, cells: list[str]) -> Field:
    filled = [cell for cell in cells if not is_missing(cell)]
    numbers = [value for value in map(rough_value, filled) if value is not None]
    dates = sum(is_date(cell) for cell in filled if rough_value(cell) is None)
    if not filled:
        kind = Kind.EMPTY
    elif 2 * (len(numbers) + dates) >= len(filled):
        kind = Kind.DATE if dates >= len(numbers) else Kind.NUMBER
    elif _mostly([any(map(str.isdigit, cell)) for cell in filled]):
        kind = Kind.UNCLEAR
    else:
        kind = Kind.WORDS
    return Field(
        position, name, kind, ordered=kind is Kind.DATE or nearly_ordered(numbers), counts=_counts(cells)
    )
