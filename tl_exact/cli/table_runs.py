"""A table for ``eval``. Neither a row with no value nor a stopped run costs the other rows."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tl_exact.cli.console import note, with_progress
from tl_exact.cli.out_files import OutFile, delimited
from tl_exact.cli.statuses import stopping_in_good_order
from tl_exact.evaluation.tables import Row, Table
from tl_exact.output import as_text
from tl_exact.parallel import WORKER_LOST, workers
from tl_exact.precise.digits import warn_if_estimated
from tl_exact.precise.scope import Policy

_ROWS_PER_WORKER = 8


@dataclass(frozen=True)
class Run:
    form: str
    file: OutFile | None
    jobs: int | None
    scheduler: str | None
    reuse: bool

    def text_of(self, table: Table) -> str:
        """The whole table. If the run is stopped, the finished rows are printed, or stay beside the file."""
        if self._kept is not None:
            table.keep_in(self._kept, reuse=self.reuse)
            if table.finished:
                note(f"resuming: {_count(len(table.finished), table)} are taken from {as_text(self._kept)}")
        try:
            self._compute(table)
        except BaseException:
            self._hand_over(table)
            raise
        warn_if_estimated(Policy(estimated={what for row in table.rows() for what in row.estimated}))
        return self._written(table)

    def for_a_plot(self, table: Table) -> Table:
        self._compute(table)
        if failed := _failed(table):
            note(f"note: the plot leaves out {_count(len(failed), table)}; {failed[0].placed_error()}")
        return table

    def conclude(self, table: Table) -> None:
        """Once the table is written: drop the kept rows, and raise the error of the first marked row."""
        failed = _failed(table)
        if self._kept is not None and any(WORKER_LOST in row.reason for row in failed):
            note("run the same command again to retry only the marked rows")
        elif self._kept is not None:
            with suppress(OSError):
                self._kept.unlink()
        if failed:
            note(f"note: no value is given in {_count(len(failed), table)}; each is marked with its reason")
            raise failed[0].placed_error()

    @property
    def _kept(self) -> Path | None:
        if self.file is None:
            return None
        path = Path(self.file.name)
        is_stream = path.is_relative_to("/dev") and path.is_symlink()  # /dev/stdout may lead to a file
        return None if is_stream or (path.exists() and not path.is_file()) else Path(f"{path}.partial")

    def _compute(self, table: Table) -> None:
        left = len(table.grid) - len(table.finished)
        with (
            stopping_in_good_order(),
            workers(left // _ROWS_PER_WORKER, self.jobs, self.scheduler) as executor,
        ):
            for _ in with_progress(table.computed(executor), left, "values"):
                pass
        if len(failed := _failed(table)) == len(table.grid):
            raise failed[0].placed_error()

    def _hand_over(self, table: Table) -> None:
        if len(table.finished) == len(_failed(table)):
            return
        done = f"stopped after {_count(len(table.finished), table)}"
        if self._kept is not None and self._kept.exists():
            note(f"{done}. They are kept in {as_text(self._kept)}; run the same command again to resume")
        else:
            print(self._written(table), end="", flush=True)
            note(f"{done}. With --out FILE, a table can be resumed")

    def _written(self, table: Table) -> str:
        if self.form == "json":
            return json.dumps(table.json(), indent=1) + "\n"
        rows = table.rows()
        if self.form == "lines":
            return "".join(f"{row.value or as_text(row.reason)}\n" for row in rows)
        marked = any(row.error for row in rows)
        head = [*table.columns, "value", "error_bound", *["reason"] * marked]
        body = ([*row.inputs.values(), row.value, row.error_bound, *[row.reason] * marked] for row in rows)
        return delimited([head, *body], "\t" if self.file and self.file.format == "tsv" else ",")


def _failed(table: Table) -> list[Row]:
    return [row for _, row in sorted(table.finished.items()) if row.error is not None]


def _count(count: int, table: Table) -> str:
    return f"{count:,} of {len(table.grid):,} rows"
