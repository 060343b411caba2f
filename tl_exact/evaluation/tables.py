"""Reference values on a grid of points and parameters, as text that any language can read."""

import math
import os
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing, suppress
from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import sympy as sp

from tl_exact.errors import InputError, LimitError, TLExactError, UndecidedError
from tl_exact.evaluation.kept_rows import KeptRows
from tl_exact.evaluation.points import require_formula
from tl_exact.limits import MAX_TABLE_ROWS
from tl_exact.parallel import WORKER_LOST, completed
from tl_exact.parsing.entry import exact
from tl_exact.parsing.in_x import expression_for
from tl_exact.parsing.takagi_outside import warn_if_outside
from tl_exact.precise.decimals import in_full, rounded
from tl_exact.precise.digits import extended_value, warn_of_floats
from tl_exact.precise.precision import checked_digits
from tl_exact.precise.scope import Policy
from tl_exact.symbolic.arguments import brief, is_list

TABLE_FORMAT = 1

Inputs = dict[str, sp.Expr]

_MOST_BATCHES = 500


@dataclass(frozen=True)
class Row:
    """A value with its bound, or else the error that says why there is none."""

    inputs: dict[str, str]
    value: str | None = None
    error_bound: str | None = None
    estimated: tuple[str, ...] = ()
    error: TLExactError | None = None

    @property
    def reason(self) -> str:
        if self.error is None:
            return ""
        kind = "undecided" if isinstance(self.error, UndecidedError) else "no value"
        return f"{kind}: {' '.join(str(self.error).split())}"

    def placed_error(self) -> TLExactError:
        """The error, with the row's inputs in its message."""
        assert self.error is not None
        error = copy(self.error)
        place = ", ".join(f"{name} = {brief(value, 40)}" for name, value in self.inputs.items())
        error.args = (f"at {place}: {error}",) if place else error.args
        return error


def tabulate(
    expr: Any,
    /,
    t: Any = None,
    digits: int = 30,
    executor: Any = None,
    *,
    on_error: str = "raise",
    resume: str | os.PathLike[str] | None = None,
    **symbols: Any,
) -> dict[str, Any]:
    """The value at every combination of the lists given for ``t`` and the other symbols, ready for JSON.

    Inputs are exact, and ``error_bound`` is a proven bound on the distance from ``value`` to the truth.
    The work is done here, or on any ``concurrent.futures`` executor or Dask client.

    A row with no value raises its error; with ``on_error="mark"`` it gets a ``reason`` instead. ``resume``
    names a file that keeps each row as it finishes; rows that are already there are not computed again.

    >>> tabulate("rl_integral(t, a)", t=[1, "1/4"], a="1/2", digits=10)["rows"][1]
    {'inputs': {'a': '1/2', 't': '1/4'}, 'value': '0.09403159726', 'error_bound': '2.1e-12'}
    >>> tabulate("1/t", t=[0, 1], on_error="mark")["rows"][0]["reason"]
    'no value: a division by zero'
    """
    if not isinstance(on_error, str) or on_error not in ("raise", "mark"):
        raise InputError(f"on_error must be 'raise' or 'mark'; got {brief(on_error)}")
    if not isinstance(resume, str | os.PathLike | None):
        raise InputError(f"resume must be the name of a file to keep the rows in; got {brief(resume)}")
    require_formula(expr)
    given = {name: list(v) if is_list(v) else [v] for name, v in {**symbols, "t": t}.items() if v is not None}
    warn_of_floats(expr, *(value for column in given.values() for value in column))
    columns = {name: [exact(value, name) for value in column] for name, column in given.items()}
    table = Table(expression_for(expr, given), columns, checked_digits(digits))
    try:
        if resume is not None:
            table.keep_in(resume)
        with closing(table.computed(executor)) as rows:
            for row in rows:
                if row.error is not None and on_error == "raise":
                    raise row.placed_error()
    except BaseException as error:
        vars(error)["finished"] = [_row_json(row) for row in table.rows() if row.error is None]
        raise
    return table.json()


def grid_of(columns: Mapping[str, list[sp.Expr]]) -> list[Inputs]:
    count = math.prod(map(len, columns.values()))
    if count > MAX_TABLE_ROWS:
        raise LimitError(f"a table is limited to {MAX_TABLE_ROWS} rows; got {count}")
    if not count:
        raise InputError("each symbol of a table needs at least one value")
    return [dict(zip(columns, point, strict=True)) for point in product(*columns.values())]


class Table:
    """A grid of inputs, and those of its rows that have finished."""

    def __init__(
        self, expr: sp.Expr, columns: Mapping[str, list[sp.Expr]], digits: int, may_estimate: bool = False
    ) -> None:
        self.expr, self.columns, self.digits, self.grid = expr, columns, digits, grid_of(columns)
        warn_if_outside(expr, self.grid)
        self.finished: dict[int, Row] = {}
        self._may_estimate = may_estimate
        self._kept: KeptRows | None = None

    def keep_in(self, path: str | os.PathLike[str], *, reuse: bool = True) -> None:
        """Add each value to this file from now on, and take the values that it already has."""
        subject = {"expression": in_full(self.expr), "digits": self.digits, "estimates": self._may_estimate}
        self._kept = KeptRows(path, subject)
        known = {frozenset(entry["inputs"].items()): entry for entry in self._kept.read() if reuse}
        for position, inputs in enumerate(map(texts_of, self.grid) if known else ()):
            if entry := known.get(frozenset(inputs.items())):
                self.finished[position] = Row(
                    inputs, entry["value"], entry["error_bound"], (*entry["estimated"],)
                )

    def computed(self, executor: Any) -> Generator[Row, None, None]:
        """The remaining rows, as they finish."""
        left = [position for position in range(len(self.grid)) if position not in self.finished]
        yield from self._in_batches(left, 1 if executor is None else 1 + len(left) // _MOST_BATCHES, executor)
        # What is still left was in a batch that killed its worker. Only the row that does so is given up.
        yield from self._in_batches(
            [position for position in left if position not in self.finished], 1, executor
        )

    def rows(self) -> list[Row]:
        """The rows up to the last that has finished, with any gap marked."""
        gap = UndecidedError("the run was stopped before this row")
        return [
            self.finished.get(position) or Row(texts_of(self.grid[position]), error=gap)
            for position in range(max(self.finished, default=-1) + 1)
        ]

    def json(self) -> dict[str, Any]:
        head = {"format": TABLE_FORMAT, "expression": in_full(self.expr), "digits": self.digits}
        unfinished = {"unfinished": True} if len(self.finished) < len(self.grid) else {}
        return {**head, **unfinished, "rows": list(map(_row_json, self.rows()))}

    def _in_batches(self, positions: list[int], size: int, executor: Any) -> Iterator[Row]:
        batches = [positions[start : start + size] for start in range(0, len(positions), size)]
        task = partial(_rows, self.expr, self.digits, self._may_estimate)
        items = [[self.grid[position] for position in batch] for batch in batches]
        for index, rows in completed(task, items, executor, _lost) if items else ():
            self.finished.update(zip(batches[index], rows, strict=False))
            if self._kept and (values := [row for row in rows if row.error is None]):
                self._kept.add({**_row_json(row), "estimated": row.estimated} for row in values)
            yield from rows


def _lost(batch: list[Inputs]) -> list[Row]:
    return [Row(texts_of(batch[0]), error=UndecidedError(WORKER_LOST))] if len(batch) == 1 else []


def _rows(expr: sp.Expr, digits: int, may_estimate: bool, batch: list[Inputs]) -> list[Row]:
    return [_row(expr, digits, Policy(may_estimate=may_estimate), inputs) for inputs in batch]


def _row(expr: sp.Expr, digits: int, policy: Policy, inputs: Inputs) -> Row:
    try:
        number = rounded(extended_value(expr, inputs, digits, policy), digits)
    except TLExactError as error:
        return Row(texts_of(inputs), error=copy(error))  # a copy does not hold on to the frames
    if not number.is_nearest and not policy.out_of_terms:
        # Close to halfway between two texts; more digits tell which is nearer.
        with suppress(UndecidedError):
            number = rounded(extended_value(expr, inputs, digits + 20, policy), digits)
    return Row(texts_of(inputs), number.text, number.error, tuple(sorted(policy.estimated)))


def texts_of(inputs: Inputs) -> dict[str, str]:
    return {name: in_full(value) for name, value in inputs.items()}


def _row_json(row: Row) -> dict[str, Any]:
    entry = {"inputs": row.inputs, "value": row.value, "error_bound": row.error_bound}
    return {**entry, "reason": row.reason} if row.error else entry
