"""``tl-exact check``."""

from typing import Annotated

import typer

from tl_exact.cli.commands.verify import exit_status
from tl_exact.cli.console import note_reading, print_json, print_lines, status_line
from tl_exact.cli.options import Deep, Json, Seed, TimeLimit

EXAMPLE = "\b\nExample: tl-exact check 'rl_integral(1, a) == t^a / gamma(1 + a)' --where 'a > 0, t > 0'"


def check(
    relation: Annotated[str, typer.Argument(help="An equation or an inequality.")],
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="CONDITION", help="Such as '0 < a < 1' or 'n integer'. Every symbol needs one."),
    ] = None,
    as_json: Json = False,
    deep: Deep = False,
    seed: Seed = 0,
    time_limit: TimeLimit = 120,
) -> None:
    """Judge one formula. The first word printed is the verdict.

    The exit status is 0 if it holds, 1 if it is refuted, and 3 if it is undecided.
    """
    from tl_exact.checking import check_and_verify
    from tl_exact.checking.checker import Effort
    from tl_exact.checking.results import report_json
    from tl_exact.reports.evidence import evidence
    from tl_exact.reports.terminal import labelled

    note_reading(relation, *where or [])
    with status_line() as show:

        def progress(stage: str, points: int) -> None:
            show(f"{stage}; {points} points tried" if points else stage)

        result = check_and_verify.check_formula(
            relation, where or [], Effort(seed, deep, time_limit=time_limit), progress
        )
    if as_json:
        print_json(report_json([result]))
    else:
        print_lines([result.verdict, *labelled(evidence(result))])
    raise typer.Exit(exit_status([result]))
