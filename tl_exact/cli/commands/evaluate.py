"""``tl-exact eval``."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from tl_exact import budget
from tl_exact.cli.console import note, note_reading
from tl_exact.cli.options import Jobs, Scheduler
from tl_exact.cli.out_files import OutFile, optional_figure, out_file, refuse_overwriting
from tl_exact.cli.path_options import Plot
from tl_exact.errors import InputError, TLExactError, UndecidedError

if TYPE_CHECKING:
    import sympy as sp

    from tl_exact.evaluation.tables import Row

EXAMPLE = "\b\nExample: tl-exact eval 'rl_derivative(takagi(1/2), 0.49)' --at 1/3 --digits 40"

_DIGITS = 30
_PLOT_DIGITS = 6
_PLOT_GRID = "0:1:257"
_NAMED_FORMATS = {"csv": "csv", "tsv": "csv", "json": "json", "tex": "latex"}


class Format(StrEnum):
    lines = "lines"
    csv = "csv"
    json = "json"
    exact = "exact"
    latex = "latex"


def evaluate(
    expression: Annotated[str, typer.Argument(metavar="EXPR", help="A function of t.")],
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="T", help="A point, a list 1/4,1/2, or a grid FIRST:LAST:COUNT."),
    ] = None,
    digits: Annotated[
        int | None, typer.Option(help=f"Significant digits, all of them right. [default: {_DIGITS}]")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUES", help="The values of another symbol, as for --at."),
    ] = None,
    form: Annotated[
        Format | None,
        typer.Option(
            "--format",
            help="csv and json add the inputs and error bounds; exact and latex give closed forms.",
        ),
    ] = None,
    out: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write here; .csv, .tsv, .json and .tex set the format."),
    ] = None,
    plot: Plot = None,
    resume: Annotated[
        bool | None,
        typer.Option(help="Go on from the rows that a stopped run kept in FILE.partial. It is the default."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up, with status 3, after this long in all.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Print values with guaranteed digits, one a line; without --at, the closed form.

    Decimals are exact: 0.1 is 1/10. A row with no value is marked with its reason, and sets the exit status.
    """
    from tl_exact.cli import table_runs
    from tl_exact.cli.grids import columns_of
    from tl_exact.evaluation.tables import Table
    from tl_exact.parsing.in_x import expression_for
    from tl_exact.precise.precision import checked_digits
    from tl_exact.symbolic.nodes.base import names_in

    count = checked_digits(_DIGITS if digits is None else digits)
    note_reading(expression)
    columns = columns_of(at or [], settings or [])
    file = out_file(out, list(_NAMED_FORMATS))
    refuse_overwriting({"--out": out, "--plot": plot})
    if resume and file is None:
        raise InputError("--resume needs --out FILE, beside which the finished rows are kept")
    form = _named_format(form, file) or (
        Format.lines if "t" in columns or digits is not None else Format.exact
    )
    symbolic = form in (Format.exact, Format.latex)
    grid = columns | columns_of([_PLOT_GRID], []) if symbolic and "t" not in columns else columns
    expr = expression_for(expression, grid if plot or not symbolic else ())
    if "t" not in names_in(expr) and any(len(values) > 1 for values in columns.values()):
        grid = columns  # the plot runs over a symbol that varies
    if (plot or not symbolic) and (missing := sorted(names_in(expr) - grid.keys())):
        flags = " ".join("--at 1/2" if name == "t" else f"--set {name}=1/2" for name in missing)
        raise InputError(f"no value is given for {', '.join(missing)}; add one, such as {flags}")
    if form is Format.csv and (taken := columns.keys() & {"value", "error_bound", "reason"}):
        raise InputError(f"{min(taken)} is the name of a column of the table; rename the symbol")
    if plot and not grid:
        raise InputError(f"--plot needs points to draw; add some, such as --at {_PLOT_GRID}")

    run = table_runs.Run(form.value, file, jobs, scheduler, reuse=resume is not False)
    with ExitStack() as files:
        stream = files.enter_context(file.opened()) if file else None
        figure = files.enter_context(optional_figure(plot))
        with _within(time_limit):
            if symbolic:
                text, failed = _closed_forms(expr, columns, form)
                table = run.for_a_plot(Table(expr, grid, _PLOT_DIGITS, may_estimate=True)) if figure else None
            else:
                # A table states error bounds, so it takes no estimate.
                table = Table(expr, columns, count, may_estimate=form is Format.lines)
                text = run.text_of(table)
        if stream:
            stream.write(text.encode())
        else:
            print(text, end="", flush=True)
        if figure and table:
            from tl_exact.reports.table_plots import draw_table

            draw_table(figure, table)
    if symbolic and failed:
        raise failed[0].placed_error()
    if table and not symbolic:
        run.conclude(table)


@contextmanager
def _within(seconds: float | None) -> Iterator[None]:
    with nullcontext() if seconds is None else budget.time_limit(budget.checked_seconds(seconds)):
        yield
        return
    raise UndecidedError(f"the time limit of {seconds:g} s was reached; ask for fewer digits or allow longer")


def _named_format(form: Format | None, file: OutFile | None) -> Format | None:
    """The format that was asked for, which the file's name must not contradict."""
    if file is None or file.format not in _NAMED_FORMATS:
        return form
    named = Format(_NAMED_FORMATS[file.format])
    if form not in (None, named) and (form, named) != (Format.lines, Format.csv):  # one column is CSV too
        raise InputError(f"--format {form} does not fit a .{file.format} file; choose another name, or .txt")
    return form or named


def _closed_forms(
    expr: "sp.Expr", columns: dict[str, list["sp.Expr"]], form: Format
) -> tuple[str, list["Row"]]:
    """A line for each row, and the rows that are marked as having no value."""
    import sympy as sp

    from tl_exact.evaluation.tables import Row, grid_of, texts_of
    from tl_exact.precise.exact_values import exact_value
    from tl_exact.symbolic.nodes.base import Functional
    from tl_exact.symbolic.nodes.series import ROUGH

    lines, failed, is_closed = [], [], True
    for inputs in grid_of(columns):
        try:
            formula = exact_value(expr, inputs)
        except TLExactError as error:
            failed.append(Row(texts_of(inputs), error=error))
            lines.append(f"{'% ' * (form is Format.latex)}{failed[-1].reason}")
        else:
            is_closed &= not formula.has(Functional, *ROUGH)
            lines.append(sp.latex(formula) if form is Format.latex else str(formula))
    if len(failed) == len(lines):
        raise failed[0].placed_error()
    if not is_closed:
        note("note: part of this has no finite closed form; --at T gives its value")
    return "".join(f"{line}\n" for line in lines), failed
