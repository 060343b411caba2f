"""``tl-exact apply``: an operator on the path through a file's samples."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from tl_exact.cli import path_options as shared
from tl_exact.cli.console import note
from tl_exact.errors import InputError

if TYPE_CHECKING:
    from tl_exact.cli.path_output import Result
    from tl_exact.datafiles.reader import SampledPath

EXAMPLE = (
    "\b\nExample: tl-exact solve linear t --beta 0 --gamma 1 --x0 1"
    " | tl-exact apply rl_integral - --order 1/2"
)


class Operator(StrEnum):
    RL_INTEGRAL = "rl_integral"
    RL_DERIVATIVE = "rl_derivative"
    CAPUTO_DERIVATIVE = "caputo_derivative"
    STIELTJES = "stieltjes"


class Side(StrEnum):
    LEFT = "left"
    RIGHT = "right"


_TITLES = {
    Operator.RL_INTEGRAL: "Riemann-Liouville integral",
    Operator.RL_DERIVATIVE: "Riemann-Liouville derivative",
    Operator.CAPUTO_DERIVATIVE: "Caputo derivative",
}


def apply(
    operator: Annotated[Operator, typer.Argument(metavar="OPERATOR", help="What to compute.")],
    file: Annotated[str, typer.Argument(metavar="FILE", help="A data file, or - for standard input.")],
    order: Annotated[
        str | None, typer.Option(metavar="A", help="Above 0; for a derivative, at most 1.")
    ] = None,
    side: Annotated[Side, typer.Option(help="left starts at the first time; right at the last.")] = Side.LEFT,
    against: Annotated[
        str | None, typer.Option(metavar="NAME", help="For stieltjes: the column g in the integral of f dg.")
    ] = None,
    end: shared.End = None,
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
    """Integrate or differentiate a sampled path, and print CSV with the header t,x."""
    from tl_exact.cli.path_files import deliver, load_path

    if operator is not Operator.STIELTJES:
        if order is None:
            raise InputError(f"{operator} needs --order, such as --order 1/2")
        if against is not None:
            raise InputError(f"--against is for stieltjes, not for {operator}")
    elif against is None:
        raise InputError("stieltjes needs --against NAME, the column to integrate against")
    elif order is not None or side is Side.RIGHT:
        raise InputError("stieltjes takes neither --order nor --side right")
    options = shared.read_options(locals())
    deliver(lambda: _applied(operator, load_path(file, options, end), order, side), out, plot, file)


def _applied(operator: Operator, path: "SampledPath", order: str | None, side: Side) -> "Result":
    from tl_exact import sampled
    from tl_exact.cli.path_output import Result

    curves = [(f"f: {path.names[0] or 'the samples'}", path.times, path.values)]
    if path.against is not None:
        curves.append((f"g: {path.names[1] or 'the samples'}", path.times, path.against))
        values, label = sampled.stieltjes(path.values, path.against), "Stieltjes integral of f against g"
    else:
        values = getattr(sampled, operator)(path.values, order, times=path.elapsed, side=side.value)
        label = f"{side.title()} {_TITLES[operator]} of order {order}"
    start = 0 if side is Side.LEFT else -1
    if abs(values[start]) == float("inf"):
        note(
            f"note: the derivative is infinite at t = {path.times[start]:g}, because the path is "
            f"{path.values[start]:g} there and not 0; caputo_derivative subtracts that value first"
        )
    return Result(path.times, values, label, path.time_label, lambda: curves, own_times=path.own_times)
