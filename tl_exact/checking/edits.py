"""Small changes to an expression at one place, for planting errors and for mending them."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from tl_exact.errors import TLExactError
from tl_exact.symbolic.building import rebuilt

Path = tuple[int, ...]


def places(expr: sp.Basic, path: Path = ()) -> Iterator[tuple[Path, sp.Basic]]:
    """Every subexpression with the way to it, except the names that sums and integrals bind."""
    yield path, expr
    for position, arg in enumerate(expr.args):
        if not (position == 0 and type(expr) is sp.Tuple and arg.is_Symbol):
            yield from places(arg, (*path, position))


def replaced(expr: sp.Basic, path: Path, new: sp.Basic) -> sp.Basic | None:
    """None if the result has no meaning."""

    def changed(node: sp.Basic, rest: Path) -> sp.Basic:
        if not rest:
            return new
        position = rest[0]
        return rebuilt(
            node, (*node.args[:position], changed(node.args[position], rest[1:]), *node.args[position + 1 :])
        )

    with suppress(TLExactError, TypeError):
        result = changed(expr, path)
        return None if result == expr or result.has(sp.nan, sp.zoo) else result
    return None


def sign_flips(expr: sp.Expr) -> Iterator[tuple[Path, sp.Basic]]:
    """Each term of each sum, negated."""
    for path, node in places(expr):
        if node.is_Add:
            yield from (((*path, position), -term) for position, term in enumerate(node.args))
