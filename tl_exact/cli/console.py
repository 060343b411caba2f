"""Standard error: notes, warnings and progress. Standard output carries results alone."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def note(text: str) -> None:
    print(text, file=sys.stderr)


def with_progress(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    """Pass ``items`` through, drawing a bar if a person is watching."""
    if total < 2 or not sys.stderr.isatty():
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
