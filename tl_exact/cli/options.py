"""Options that several commands share."""

from typing import Annotated

import typer

Seed = Annotated[int, typer.Option(help="The same seed gives the same report.")]
Deep = Annotated[bool, typer.Option("--deep", help="Search ten times as long.")]
Json = Annotated[bool, typer.Option("--json", help="Print versioned JSON instead of text.")]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", help="For each claim; ten times that with --deep.")
]
Jobs = Annotated[int | None, typer.Option(help="Worker processes. The default is one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")]
