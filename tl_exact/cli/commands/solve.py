"""``tl-exact solve``: the three equations, driven by an expression or a file."""

from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Annotated, Any

import typer

from tl_exact.cli import path_options as shared
from tl_exact.cli.console import note, note_reading
from tl_exact.datafiles.options import ReadOptions
from tl_exact.errors import InputError

# A line holding only a backspace keeps the help from wrapping the example.
VOLTERRA_EXAMPLE = "\b\nExample: tl-exact solve volterra 't**2' --alpha 3/5 --theta -1.5 --x0 1"
LINEAR_EXAMPLE = "\b\nExample: tl-exact solve linear 'takagi(3/4)' --beta -2 --gamma 3 --x0 1"
FRACTIONAL_EXAMPLE = "\b\nExample: tl-exact solve fractional 'x2; -x1' --order 0.9 --x0 '1; 0'"


class Method(StrEnum):
    FAST = "fast"
    MATRIX = "matrix"


Driver = Annotated[
    str,
    typer.Argument(metavar="DRIVER", help="g: an expression in t, a data file, or - for standard input."),
]
Start = Annotated[str, typer.Option("--x0", metavar="X", help="The constant x0.")]
Level = Annotated[
    int | None,
    typer.Option(metavar="P", help="Use 2^(P+1) even steps. Default: 10, or a file's own samples."),
]
Solving = Annotated[
    Method, typer.Option(help="matrix is the paper's linear system: the same result, slower.")
]
Digits = Annotated[int | None, typer.Option(metavar="N", help="Solve to N digits instead of in float64.")]
Estimate = Annotated[bool, typer.Option("--estimate", help="Estimate the distance to the true solution.")]


@dataclass(frozen=True)
class _Settings:
    level: int | None
    end: str | None
    digits: int | None
    estimate: bool
    out: str | None
    plot: str | None
    components: int = 1


def volterra(
    driver: Driver,
    alpha: Annotated[str, typer.Option(metavar="A", help="The order of the integral, above 0.")],
    theta: Annotated[str, typer.Option(metavar="TH", help="The factor of the integral.")],
    x0: Start,
    level: Level = None,
    end: shared.End = None,
    method: Solving = Method.FAST,
    digits: Digits = None,
    estimate: Estimate = False,
    out: shared.Out = None,
    plot: shared.Plot = None,
    column: shared.Column = None,
    time: shared.Time = None,
    keep_units: shared.KeepUnits = False,
    keep_times: shared.KeepTimes = False,
    skip_missing: shared.SkipMissing = False,
    sheet: shared.Sheet = None,
    header: shared.Header = None,
    encoding: shared.Encoding = None,
    separator: shared.Separated = None,
    decimal: shared.Decimal = None,
    dates: shared.Dates = None,
) -> None:
    """Solve X = x0 + theta I^alpha X + g, and print CSV with the header t,x."""
    from tl_exact.solvers.solve import solve_volterra

    _run(
        partial(solve_volterra, alpha=alpha, theta=theta, x0=x0, method=method.value),
        f"Solution X of the Volterra equation, α = {alpha}, θ = {theta}, x₀ = {x0}",
        driver,
        shared.read_options(locals()),
        _Settings(level, end, digits, estimate, out, plot),
    )


def linear(
    driver: Driver,
    beta: Annotated[str, typer.Option(metavar="B", help="The factor of the integral of X ds.")],
    gamma: Annotated[str, typer.Option(metavar="G", help="The factor of the integral of X dg.")],
    x0: Start,
    level: Level = None,
    end: shared.End = None,
    method: Solving = Method.FAST,
    digits: Digits = None,
    estimate: Estimate = False,
    out: shared.Out = None,
    plot: shared.Plot = None,
    column: shared.Column = None,
    time: shared.Time = None,
    keep_units: shared.KeepUnits = False,
    keep_times: shared.KeepTimes = False,
    skip_missing: shared.SkipMissing = False,
    sheet: shared.Sheet = None,
    header: shared.Header = None,
    encoding: shared.Encoding = None,
    separator: shared.Separated = None,
    decimal: shared.Decimal = None,
    dates: shared.Dates = None,
) -> None:
    """Solve dX = beta X dt + gamma X dg from x0, and print CSV with the header t,x."""
    from tl_exact.solvers.solve import solve_linear

    _run(
        partial(solve_linear, beta=beta, gamma=gamma, x0=x0, method=method.value),
        f"Solution X of the linear equation, β = {beta}, γ = {gamma}, x₀ = {x0}",
        driver,
        shared.read_options(locals()),
        _Settings(level, end, digits, estimate, out, plot),
    )


def fractional(
    f: Annotated[
        str,
        typer.Argument(metavar="F", help="An expression in t and x; for a system, several in t, x1, x2, ..."),
    ],
    order: Annotated[str, typer.Option(metavar="A", help="The order, above 0; or one for each component.")],
    x0: Annotated[str, typer.Option("--x0", metavar="X", help="The constant x0; one for each component.")],
    driver: Annotated[
        str, typer.Option(metavar="G", help="g: an expression in t, a data file, or - for standard input.")
    ] = "0",
    level: Level = None,
    end: shared.End = None,
    estimate: Estimate = False,
    out: shared.Out = None,
    plot: shared.Plot = None,
    column: shared.Column = None,
    time: shared.Time = None,
    keep_units: shared.KeepUnits = False,
    keep_times: shared.KeepTimes = False,
    skip_missing: shared.SkipMissing = False,
    sheet: shared.Sheet = None,
    header: shared.Header = None,
    encoding: shared.Encoding = None,
    separator: shared.Separated = None,
    decimal: shared.Decimal = None,
    dates: shared.Dates = None,
) -> None:
    """Solve X = x0 + I^order f(t, X) + g, and print CSV with the header t,x.

    With g = 0 and an order up to 1, this is Caputo's problem D^order X = f(t, X). For a system, put
    semicolons or commas between the components; the header is then t,x1,x2,...
    """
    from tl_exact.cli.drivers import listed
    from tl_exact.solvers.solve import solve_fractional

    sides, starts = listed(f), listed(x0)
    if len(sides) != len(starts):
        raise InputError(f"--x0 needs as many numbers as F has expressions: {len(sides)}; got {len(starts)}")
    for side in sides:
        note_reading(side)
    system = len(sides) > 1
    _run(
        partial(solve_fractional, sides if system else f, listed(order), starts if system else x0),
        f"Solution X for f = {f}, order {order}, x₀ = {x0}",
        driver,
        shared.read_options(locals()),
        _Settings(level, end, None, estimate, out, plot, len(sides)),
    )


def group(context_settings: dict[str, Any]) -> typer.Typer:
    """``solve``, with a command for each equation."""
    solve = typer.Typer(
        help="Solve an equation driven by an expression or a data file.",
        epilog=VOLTERRA_EXAMPLE,
        no_args_is_help=True,
    )
    solve.command(epilog=VOLTERRA_EXAMPLE, context_settings=context_settings)(volterra)
    solve.command(epilog=LINEAR_EXAMPLE, context_settings=context_settings)(linear)
    solve.command(epilog=FRACTIONAL_EXAMPLE, context_settings=context_settings)(fractional)
    return solve


def _run(solver: Any, label: str, driver: str, options: ReadOptions, how: _Settings) -> None:
    from tl_exact.cli import drivers
    from tl_exact.cli.path_files import deliver
    from tl_exact.cli.path_output import Result, working_digits

    exact, from_file = how.digits is not None, drivers.is_file(driver)
    digits = {"digits": working_digits(how.digits)} if exact else {}

    def solve(g: Any, **grid: Any) -> Any:
        solution = solver(g, level=how.level, **digits, **grid)
        if how.estimate:
            note(f"estimated largest error at the nodes: {solution.error_estimate:.2g}")
        return solution

    def compute() -> Result:
        if not from_file:
            return drivers.solve_expression(solve, driver, options, how.end, label, how.components)
        resampled = how.level is not None
        return drivers.solve_file(solve, driver, options, how.end, label, exact=exact, resampled=resampled)

    deliver(compute, how.out, how.plot, driver if from_file else None, how.digits)
