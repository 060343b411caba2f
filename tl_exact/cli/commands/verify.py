"""``tl-exact verify``."""

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tl_exact.cli.console import note, print_json, print_lines, with_progress
from tl_exact.cli.options import Deep, Jobs, Json, Scheduler, Seed, TimeLimit
from tl_exact.cli.statuses import stopping_in_good_order
from tl_exact.output import whole_file

if TYPE_CHECKING:
    from tl_exact.checking.checker import Effort
    from tl_exact.checking.claim import Claim
    from tl_exact.checking.results import Result

EXAMPLE = '\b\nExample: tl-exact verify "Lemma 3.1"'


def verify(
    selectors: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SELECTOR]...", help="A claim's id, its prefix, a source, or a .py file of claims."
        ),
    ] = None,
    as_json: Json = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the report as one web page.")
    ] = None,
    latex: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the errata as LaTeX.")
    ] = None,
    deep: Deep = False,
    seed: Seed = 0,
    mutate: Annotated[bool, typer.Option("--mutate", help="Plant errors in each claim that holds.")] = False,
    list_only: Annotated[bool, typer.Option("--list", help="List the claims without checking them.")] = False,
    time_limit: TimeLimit = 120,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Check the claims of Makogin and Mishura (arXiv:2003.13285), or your own.

    The exit status is 0 if every verdict is the expected one, 1 if one is not, and 3 if one is undecided.
    """
    from dataclasses import asdict

    from tl_exact.checking.checker import Effort
    from tl_exact.checking.results import report_json
    from tl_exact.checking.suites import selected
    from tl_exact.parallel import workers
    from tl_exact.reports import terminal

    effort = Effort(seed, deep, time_limit=time_limit)
    claims = selected(selectors or [])
    if list_only:
        print_lines(terminal.listing(claims))
        return
    with ExitStack() as stack:
        page, errata = (path and stack.enter_context(whole_file(path)) for path in (html, latex))
        with stopping_in_good_order(), workers(len(claims), jobs, scheduler) as executor:
            results = _checked(claims, effort, executor, as_json)
            mutants = _mutated(results, effort, executor, as_json) if mutate else None
        files = [name for name in selectors or [] if name.lower().endswith(".py")]
        if page:
            from tl_exact.reports.html import html_report

            page.write(html_report(results, effort, files).encode())
        if errata:
            from tl_exact.reports.latex import latex_errata

            errata.write(latex_errata(results, effort, files).encode())

    if as_json:
        report = report_json(results)
        for entry, group in zip(report["claims"], mutants or [], strict=False):
            entry["mutants"] = [asdict(mutant) for mutant in group]
        print_json(report)
    elif mutants is not None:
        print_lines(line for result in results if not result.as_expected for line in terminal.in_full(result))
        print_lines(terminal.mutation_summary(results, mutants))
    elif {claim.id for claim in claims} == set(selectors or []) - set(files):
        print_lines(line for result in results for line in terminal.in_full(result))
    else:
        print_lines(terminal.summary(results))
    if mutants and (
        terminal.never_caught(results, mutants) or any(m.outcome == "escaped" for g in mutants for m in g)
    ):
        raise typer.Exit(1)
    raise typer.Exit(exit_status(results))


def _checked(claims: Sequence["Claim"], effort: "Effort", executor: Any, as_json: bool) -> list["Result"]:
    """The verdicts. If the run is cut short, those that were reached are printed."""
    from tl_exact.checking.check_and_verify import check_and_repair
    from tl_exact.checking.results import Result
    from tl_exact.parallel import WORKER_LOST, completed, in_order

    lost = partial(Result, verdict="undecided", reason=WORKER_LOST)
    finished = completed(partial(check_and_repair, effort=effort), claims, executor, lost)
    try:
        return in_order(with_progress(finished, len(claims), "claims"))
    except BaseException as error:
        results = getattr(error, "finished", [])
        _print_unfinished(results, as_json, f"stopped after {len(results)} of {len(claims)} claims")
        raise


def _mutated(results: list["Result"], effort: "Effort", executor: Any, as_json: bool) -> list[Any]:
    from tl_exact.checking.mutation import mutants_of
    from tl_exact.parallel import completed, in_order

    finished = completed(partial(mutants_of, effort=effort), results, executor)
    try:
        return in_order(with_progress(finished, len(results), "mutants"))
    except BaseException:
        _print_unfinished(results, as_json, "stopped while planting errors, with every claim checked")
        raise


def _print_unfinished(results: Sequence["Result"], as_json: bool, remark: str) -> None:
    from tl_exact.checking.results import report_json
    from tl_exact.reports import terminal

    if results and as_json:
        print_json(report_json(results) | {"unfinished": True})
    elif results:
        print_lines(terminal.summary(results))
    sys.stdout.flush()
    note(remark)


def exit_status(results: Sequence["Result"]) -> int:
    unexpected = {result.verdict for result in results if not result.as_expected}
    return 1 if unexpected - {"undecided"} else 3 if unexpected else 0
