"""The options that ``solve`` and ``apply`` share."""

from dataclasses import fields
from typing import Annotated, Any

import typer

from tl_exact.datafiles.options import DateOrder, DecimalMark, ReadOptions, Separator


def _option(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, case_sensitive=False, show_default=False)


Out = Annotated[
    str | None, _option("--out", "FILE", "Write to this .csv, .csv.gz, .tsv, .xlsx or .npy file.")
]
Plot = Annotated[str | None, _option("--plot", "FILE", "Draw the result in this .png, .svg or .pdf file.")]
End = Annotated[str | None, _option("--end", "T", "Work on [0, T], not [0, 1], if there are no times.")]

Column = Annotated[str | None, _option("--column", "NAME", "The file's values: a name, or a number from 1.")]
Time = Annotated[str | None, _option("--time", "NAME", "The file's times, or 'none' for even steps.")]
KeepUnits = Annotated[
    bool, _option("--keep-units", None, "Do not scale the file's times to [0, 1]. Dates count in days.")
]
Encoding = Annotated[str | None, _option("--encoding", "NAME", "The file's code page, such as cp1251.")]
Separated = Annotated[Separator | None, _option("--separator", None, "What separates the file's cells.")]
Decimal = Annotated[DecimalMark | None, _option("--decimal", None, "The file's decimal mark.")]
Dates = Annotated[DateOrder | None, _option("--dates", None, "The order in dates such as 01/02/2024.")]
Sheet = Annotated[str | None, _option("--sheet", "NAME", "The workbook's sheet: a name, or a number from 1.")]
Header = Annotated[
    bool | None,
    _option("--header/--no-header", None, "Whether a first row of numbers, such as 0,1, is names."),
]
SkipMissing = Annotated[bool, _option("--skip-missing", None, "Leave out the rows with a missing value.")]
KeepTimes = Annotated[
    bool, _option("--keep-times", None, "Write the file's own times or dates, in its order, in place of t.")
]


def read_options(arguments: dict[str, Any]) -> ReadOptions:
    """Those of a command's arguments that describe its file."""
    return ReadOptions(**{each.name: arguments.get(each.name, each.default) for each in fields(ReadOptions)})
