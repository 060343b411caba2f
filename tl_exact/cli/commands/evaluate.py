"""``tl-exact eval``."""

import csv
import io
import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tl_exact import budget
from tl_exact.cli.console import note, note_reading, with_progress
from tl_exact.cli.options import Jobs, Scheduler
from tl_exact.errors import InputError, UndecidedError
from tl_exact.output import whole_file

if TYPE_CHECKING:
    import sympy as sp

EXAMPLE = "\b\nExample: tl-exact eval 'rl_derivative(takagi(1/2), 0.49)' --at 1/3 --digits 40"

_DIGITS = 30
_ROWS_PER_WORKER = 8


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
        Path | None, typer.Option(metavar="FILE", help="Write here; .csv and .json set the format.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up, with status 3, after this long in all.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Print values with guaranteed digits, one a line; without --at, the closed form.

    Decimals are exact: 0.1 is 1/10.
    """
    from tl_exact.cli.grids import columns_of
    from tl_exact.parsing import parse
    from tl_exact.precise.precision import checked_digits
    from tl_exact.symbolic.nodes.base import names_in

    count = checked_digits(_DIGITS if digits is None else digits)
    note_reading(expression)
    expr, columns = parse(expression), columns_of(at or [], settings or [])
    form = form or {".csv": Format.csv, ".json": Format.json}.get(out.suffix.lower() if out else "")
    form = form or (Format.lines if "t" in columns or digits is not None else Format.exact)
    symbolic = form in (Format.exact, Format.latex)
    if not symbolic and (missing := sorted(names_in(expr) - columns.keys())):
        flags = " ".join("--at 1/2" if name == "t" else f"--set {name}=1/2" for name in missing)
        raise InputError(f"no value is given for {', '.join(missing)}; add one, such as {flags}")
    with whole_file(out) if out else nullcontext() as stream:
        with _within(time_limit):
            text = (
                _closed_forms(expr, columns, form)
                if symbolic
                else _numbers(expr, columns, count, form, jobs, scheduler)
            )
        if stream:
            stream.write(text.encode())
        else:
            print(text, end="")


@contextmanager
def _within(seconds: float | None) -> Iterator[None]:
    with nullcontext() if seconds is None else budget.time_limit(budget.checked_seconds(seconds)):
        yield
        return
    raise UndecidedError(f"the time limit of {seconds:g} s was reached; ask for fewer digits or allow longer")


def _closed_forms(expr: "sp.Expr", columns: dict[str, list["sp.Expr"]], form: Format) -> str:
    import sympy as sp

    from tl_exact.evaluation.tables import batches_of
    from tl_exact.precise.exact_values import exact_value
    from tl_exact.symbolic.nodes.base import Functional
    from tl_exact.symbolic.nodes.series import ROUGH

    formulas = [exact_value(expr, inputs) for batch in batches_of(columns) for inputs in batch]
    if any(formula.has(Functional, *ROUGH) for formula in formulas):
        note("note: part of this has no finite closed form; --at T gives its value")
    return "".join(f"{sp.latex(formula) if form is Format.latex else formula}\n" for formula in formulas)


def _numbers(
    expr: "sp.Expr",
    columns: dict[str, list["sp.Expr"]],
    digits: int,
    form: Format,
    jobs: int | None,
    scheduler: str | None,
) -> str:
    from tl_exact.evaluation.tables import batches_of, computed_batches, table_json
    from tl_exact.parallel import in_order, workers
    from tl_exact.precise.balls import Policy
    from tl_exact.precise.digits import warn_if_estimated

    if form is Format.csv and (taken := columns.keys() & {"value", "error_bound"}):
        raise InputError(f"{min(taken)} is the name of a column of the table; rename the symbol")
    batches = batches_of(columns)
    with workers(len(batches) // _ROWS_PER_WORKER, jobs, scheduler) as executor:
        # A table states error bounds, so it takes no estimate.
        finished = computed_batches(expr, batches, digits, form is Format.lines, executor)
        rows = [row for batch in in_order(with_progress(finished, len(batches), "values")) for row in batch]
    warn_if_estimated(Policy(estimated={what for row in rows for what in row.estimated}))
    if form is Format.json:
        return json.dumps(table_json(expr, digits, rows), indent=1) + "\n"
    if form is Format.lines:
        return "".join(f"{row.value}\n" for row in rows)
    text = io.StringIO()
    entries = ([*row.inputs.values(), row.value, row.error_bound] for row in rows)
    csv.writer(text, lineterminator="\n").writerows([[*columns, "value", "error_bound"], *entries])
    return text.getvalue()
