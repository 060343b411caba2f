"""Results go to standard output; notes, warnings and progress to standard error."""

import json
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from tl_exact.budget import Stopwatch
from tl_exact.cli.streams import discard
from tl_exact.output import as_text

Item = TypeVar("Item")

_REFRESH_SECONDS = 0.2
_COLOURS = {"proved": 32, "certified": 32, "tested": 36, "refuted": 31, "undecided": 33, "cited": 35}
_VERDICT = re.compile(rf"^(?:  )?({'|'.join(_COLOURS)})(?=$|[:!]|  )")


def note(text: str) -> None:
    """A message that cannot be shown must not cost the result."""
    if sys.stderr is None:
        return
    try:
        print(*map(as_text, text.split("\n")), sep="\n", file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def note_reading(formula: str, *conditions: str) -> None:
    """Say how each formula in LaTeX was read, since the notation leaves some things to convention."""
    from tl_exact.parsing.latex import is_latex, typed_form, with_its_conditions

    relation, *ranges = with_its_conditions(formula)
    if is_latex(formula):
        note(f"read as: {typed_form(relation) if is_latex(relation) else relation}")
    for condition in [*ranges, *map(typed_form, filter(is_latex, conditions))]:
        note(f"where: {condition}")


def with_progress(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    """Pass ``items`` through, drawing a bar if a person is watching."""
    if total < 2 or sys.stderr is None or not sys.stderr.isatty():
        yield from items
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    # No refresh thread: workers are forked while the bar is up.
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        task = progress.add_task(label, total=total)
        progress.refresh()
        for item in items:
            progress.update(task, advance=1, refresh=True)
            yield item


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A way to say what is being done, on one line that is wiped at the end, if a person is watching."""
    watch, shown = Stopwatch(), 0.0

    def show(text: str) -> None:
        nonlocal shown
        if (elapsed := watch.elapsed) > shown + _REFRESH_SECONDS:
            shown = elapsed
            line = f"{elapsed:.0f} s: {text}"[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line}\033[K", end="", file=sys.stderr, flush=True)

    try:
        yield show if sys.stderr is not None and sys.stderr.isatty() else lambda text: None
    finally:
        if shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


def print_lines(lines: Iterable[str]) -> None:
    """Print results. At a terminal, a verdict that starts a line is coloured."""
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    for line in lines:
        print(
            _VERDICT.sub(lambda word: f"\033[{_COLOURS[word[1]]}m{word[0]}\033[0m", line)
            if coloured
            else line
        )


def print_json(document: object) -> None:
    print(json.dumps(document, indent=1))
