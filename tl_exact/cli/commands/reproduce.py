"""``tl-exact reproduce``."""

from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tl_exact.cli.commands.solve import Method, Solving
from tl_exact.cli.console import note, print_lines, with_progress
from tl_exact.errors import InputError
from tl_exact.output import whole_file

EXAMPLE = "\b\nExample: tl-exact reproduce --out results"


class Format(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


def reproduce(
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the tables as CSV, and the figures, in this folder."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="For the figures' random drivers.")] = 0,
    method: Solving = Method.FAST,
    kind: Annotated[Format, typer.Option("--format", help="The kind of file for the figures.")] = Format.PNG,
) -> None:
    """Recompute the tables and figures of Makogin and Mishura (arXiv:2003.13285).

    Tables 1 and 2 are printed, computed beside printed, with the true supremum norms. Without --out that is
    all: no figure is drawn and no file is written. The exit status is 1 if a printed number is not matched.
    """
    from tl_exact.experiments import comparison, tables

    with ExitStack() as files:
        streams = []
        if out is not None:
            _make_folder(out)
            streams = [files.enter_context(whole_file(out / f"table{number}.csv")) for number in (1, 2)]
        count = len(tables.TABLE_1) * len(tables.TABLE_1_LEVELS)
        first = list(with_progress(comparison.table_1(method.value), count, "Table 1"))
        second = list(with_progress(comparison.table_2(method.value), 2 * len(tables.TABLE_2), "Table 2"))
        for stream, cells in zip(streams, (first, second), strict=False):
            stream.write(comparison.csv_text(cells).encode())
    captions = [] if out is None else _draw(out, seed, kind)
    print_lines([*comparison.text(first, second), *captions])
    note("add --out DIR for the figures" if out is None else f"wrote the tables and the figures in {out}")
    raise typer.Exit(0 if all(cell.matches for cell in (*first, *second)) else 1)


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"--out must be a folder; {folder} is a file") from None
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None


def _draw(folder: Path, seed: int, kind: Format) -> list[str]:
    """Write the figures, and return the lines of their captions."""
    from tl_exact.experiments.pictures import PICTURES, SIZE
    from tl_exact.reports.figures import figure_file
    from tl_exact.reports.terminal import wrapped

    lines = []
    for name, draw in with_progress(PICTURES.items(), len(PICTURES), "figures"):
        with figure_file(folder / f"{name}.{kind}", SIZE) as figure:
            lines += ["", f"{name}.{kind}", *wrapped(draw(figure, seed), "  ")]
    return lines
