"""What a user may say about a file. Each field is the command-line option of the same name."""

from dataclasses import dataclass
from enum import StrEnum

NO_TIME = "none"  # as ``time``: the rows are evenly spaced, whatever the other columns hold
RESULT_NAME = "x"  # of the column that ``solve`` and ``apply`` write


class Separator(StrEnum):
    TAB = "tab"
    SEMICOLON = "semicolon"
    BAR = "bar"
    COMMA = "comma"
    SPACE = "space"
    NONE = "none"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


@dataclass(frozen=True)
class ReadOptions:
    column: str | None = None
    time: str | None = None
    keep_units: bool = False
    encoding: str | None = None
    separator: Separator | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    against: str | None = None
    sheet: str | None = None
    header: bool | None = None
    skip_missing: bool = False
    keep_times: bool = False
