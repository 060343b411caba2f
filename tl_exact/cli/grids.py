"""Lists and grids of exact numbers, as typed after ``--at`` and ``--set``."""

import sympy as sp

from tl_exact.errors import InputError, LimitError
from tl_exact.limits import MAX_TABLE_ROWS
from tl_exact.parsing import parse
from tl_exact.symbolic.arguments import brief


def columns_of(points: list[str], settings: list[str]) -> dict[str, list[sp.Expr]]:
    """The values of each symbol, with t last so that it runs fastest."""
    pairs = [*map(_setting, settings), *(("t", text) for text in points)]
    columns: dict[str, list[sp.Expr]] = {}
    for name, text in pairs:
        columns.setdefault(name, []).extend(value for item in _items(text) for value in _values(item))
    return columns


def _setting(text: str) -> tuple[str, str]:
    name, equals, values = text.partition("=")
    symbol = parse(name) if equals and name.strip() else None
    if not isinstance(symbol, sp.Symbol):
        raise InputError(f"--set takes NAME=VALUES, such as alpha=1/4,1/2; got {brief(text)}")
    return symbol.name, values


def _items(text: str) -> list[str]:
    """Split at the commas outside brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and depth == 0:
            items.append("")
        else:
            items[-1] += character
    return items


def _values(item: str) -> list[sp.Expr]:
    parts = item.split(":")
    if len(parts) == 1:
        return [parse(item)]
    if len(parts) != 3:
        raise InputError(f"a grid is FIRST:LAST:COUNT, such as 0:1:11; got {brief(item)}")
    first, last, count = map(parse, parts)
    if not count.is_Integer or count < 2:
        raise InputError(
            f"in the grid FIRST:LAST:COUNT, the count must be a whole number from 2 up; got {brief(item)}"
        )
    if count > MAX_TABLE_ROWS:
        raise LimitError(f"a table is limited to {MAX_TABLE_ROWS} rows; got {brief(count)}")
    step = (last - first) / (count - 1)
    return [first + j * step for j in range(count)]
