"""``tl-exact audit``."""

from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from tl_exact.cli.console import print_json, print_lines, with_progress
from tl_exact.cli.options import Json

EXAMPLE = "\b\nExample: tl-exact audit tl_exact.sampled:rl_integral --as rl_integral"

_ORDERS = ("1/4", "3/4")  # not 1/2, which hides a mix-up of the order with 1 - order


class Operator(StrEnum):
    RL_INTEGRAL = "rl_integral"
    RL_DERIVATIVE = "rl_derivative"
    CAPUTO_DERIVATIVE = "caputo_derivative"
    VOLTERRA = "volterra"
    FRACTIONAL = "fractional"


class Takes(StrEnum):
    FUNCTION = "function"
    SAMPLES = "samples"
    GRID = "grid"


def audit(
    target: Annotated[
        str, typer.Argument(metavar="CODE", help="module:function, or path/to/file.py:function.")
    ],
    operator: Annotated[
        Operator, typer.Option("--as", help="What the code computes, from 0 and on the left.")
    ],
    takes: Annotated[Takes | None, typer.Option(help="How to call it. Default: found from the code.")] = None,
    order: Annotated[
        list[str] | None, typer.Option(metavar="A", help="An order to try; repeatable. Default: 1/4 and 3/4.")
    ] = None,
    digits: Annotated[int, typer.Option(metavar="N", help="The correct digits that count as accurate.")] = 6,
    steps: Annotated[int, typer.Option(metavar="N", help="The finest grid: a power of 2.")] = 1024,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For each call of the code.")] = 10,
    as_json: Json = False,
) -> None:
    """Run your own code on functions from smooth to rough, against exact values.

    The report has correct digits, the observed order and the smallest failing input. A case passes if it is
    accurate, or if its error keeps falling as the grid is refined. The exit status is 1 if one fails.

    \b
    The code is called in one of three ways, with theta and x0 after the order
    for volterra (X = x0 + theta I^order X + g), and with x0 after the order and
    f(t, x) for fractional (X = x0 + I^order f(t, X)):
      function  (f, order, t), optionally with steps -> the value at t
      samples   (values, order, times) -> one value for each time
      grid      (f, order, times) -> one value for each time
    """
    from tl_exact.testing.audit import report, run

    orders = list(dict.fromkeys(text.strip() for text in order or _ORDERS))
    settings = run.Settings(target, operator.value, takes and takes.value, orders, digits, steps, time_limit)
    result = run.audit(settings, partial(with_progress, label="cases"))
    if as_json:
        print_json(report.as_json(result))
    else:
        print_lines(report.text(result))
    compared = any(case.finding.digits is not None for case in result.cases)
    raise typer.Exit(1 if result.failures else 0 if compared else 3)
