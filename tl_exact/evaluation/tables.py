"""Reference values on a grid of points and parameters, as text that any language can read."""

import math
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import sympy as sp

from tl_exact.errors import InputError, LimitError, TLExactError, UndecidedError
from tl_exact.limits import MAX_TABLE_ROWS
from tl_exact.parallel import completed, in_order
from tl_exact.parsing.entry import exact
from tl_exact.precise.balls import Policy
from tl_exact.precise.decimals import in_full, rounded
from tl_exact.precise.digits import accurate_value, warn_of_floats
from tl_exact.precise.precision import checked_digits
from tl_exact.symbolic.arguments import brief, is_list

TABLE_FORMAT = 1

Inputs = dict[str, sp.Expr]

_MOST_BATCHES = 500


@dataclass(frozen=True)
class Row:
    inputs: dict[str, str]
    value: str
    error_bound: str
    estimated: frozenset[str]


def tabulate(
    expr: Any, /, t: Any = None, digits: int = 30, executor: Executor | None = None, **symbols: Any
) -> dict[str, Any]:
    """The value at every combination of the lists given for ``t`` and the other symbols, ready for JSON.

    Inputs are exact, and ``error_bound`` is a proven bound on the distance from ``value`` to the truth.
    The work is done here, or on any ``concurrent.futures`` executor.

    >>> tabulate("rl_integral(t, a)", t=[1, "1/4"], a="1/2", digits=10)["rows"][1]
    {'inputs': {'a': '1/2', 't': '1/4'}, 'value': '0.09403159726', 'error_bound': '2.1e-12'}
    """
    given = {name: list(v) if is_list(v) else [v] for name, v in {**symbols, "t": t}.items() if v is not None}
    warn_of_floats(expr, *(value for column in given.values() for value in column))
    expression = exact(expr, "the expression")
    batches = batches_of({name: [exact(value, name) for value in column] for name, column in given.items()})
    done = in_order(computed_batches(expression, batches, checked_digits(digits), False, executor))
    return table_json(expression, digits, [row for batch in done for row in batch])


def batches_of(columns: Mapping[str, list[sp.Expr]]) -> list[list[Inputs]]:
    count = math.prod(map(len, columns.values()))
    if count > MAX_TABLE_ROWS:
        raise LimitError(f"a table is limited to {MAX_TABLE_ROWS} rows; got {count}")
    if not count:
        raise InputError("each symbol of a table needs at least one value")
    grid = [dict(zip(columns, point, strict=True)) for point in product(*columns.values())]
    size = 1 + count // _MOST_BATCHES
    return [grid[start : start + size] for start in range(0, count, size)]


def computed_batches(
    expr: sp.Expr, batches: list[list[Inputs]], digits: int, may_estimate: bool, executor: Executor | None
) -> Iterator[tuple[int, list[Row]]]:
    return completed(partial(_rows, expr, digits, may_estimate), batches, executor)


def _rows(expr: sp.Expr, digits: int, may_estimate: bool, batch: list[Inputs]) -> list[Row]:
    return [_row(expr, digits, Policy(may_estimate=may_estimate), inputs) for inputs in batch]


def _row(expr: sp.Expr, digits: int, policy: Policy, inputs: Inputs) -> Row:
    try:
        number = rounded(accurate_value(expr, inputs, digits, policy), digits)
    except TLExactError as error:
        place = ", ".join(f"{name} = {brief(value, 40)}" for name, value in inputs.items())
        error.args = (f"at {place}: {error}",) if place else error.args
        raise
    if not number.is_nearest and not policy.out_of_terms:
        # Close to halfway between two texts; more digits tell which is nearer.
        with suppress(UndecidedError):
            number = rounded(accurate_value(expr, inputs, digits + 20, policy), digits)
    shown = {name: in_full(value) for name, value in inputs.items()}
    return Row(shown, number.text, number.error, frozenset(policy.estimated))


def table_json(expr: sp.Expr, digits: int, rows: list[Row]) -> dict[str, Any]:
    entries = [{"inputs": row.inputs, "value": row.value, "error_bound": row.error_bound} for row in rows]
    return {"format": TABLE_FORMAT, "expression": in_full(expr), "digits": digits, "rows": entries}
