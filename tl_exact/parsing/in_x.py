"""Input that has x and no t. Where it could not be used as it stands, x is taken as the variable."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import sympy as sp

from tl_exact.errors import TLExactError
from tl_exact.parsing.entry import exact, parse_in_x
from tl_exact.parsing.variable_warnings import warnings_held_back
from tl_exact.symbolic.building import rebuilt, substituted
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.nodes.base import Functional, Scoped, names_in, symbols_of
from tl_exact.symbolic.symbols import key_of, t

NOTICE = "there is an x and no t, so x is taken as the variable"


class _HasTimeError(Exception):
    pass


def with_x_as_t(given: Any, functions: Collection[str] = ()) -> list[sp.Basic] | None:
    """An expression, or the links of a relation, with t for x; None if it has a t of its own."""
    with suppress(TLExactError, _HasTimeError), warnings_held_back() as messages:
        read = parse_in_x(given, functions) if isinstance(given, str) else [_moved(held(given), t)]
        messages.clear()
        return read
    return None


def _moved(node: sp.Basic, time: sp.Symbol) -> sp.Basic:
    """In an object, an operator shows the t at which it is taken, whether or not its author wrote one."""
    if isinstance(node, Functional):
        (variable, *unknowns), inside, (point, *others) = node.scoped()
        if unknowns or not (point.is_Symbol and key_of(point) == key_of(time)):
            raise _HasTimeError
        inside = tuple(_moved(part, variable) for part in inside)
        return node.assembled(Scoped((variable,), inside, (time, *(_moved(x, time) for x in others))))
    if node.has(Functional) and not hasattr(node, "scoped"):
        return rebuilt(node, tuple(_moved(part, time) for part in node.args))
    if names_in(node) & {"t", key_of(time)}:
        raise _HasTimeError
    return substituted(node, {"x": time})


def with_t_as_x(expr: sp.Basic, like: sp.Basic) -> sp.Basic:
    """Back in x, with the assumptions that x has in ``like``."""
    return substituted(expr, {t: next((s for s in symbols_of(like) if key_of(s) == "x"), sp.Symbol("x"))})


def expression_for(given: Any, names: Collection[str], what: str = "the expression") -> sp.Expr:
    """``given`` as an exact expression, of which the symbols ``names`` are about to get values."""
    with warnings_held_back() as messages:
        expr = exact(given, what)
        if (in_x := read_in_x(given, expr, names)) is not None:
            messages[:] = [NOTICE]
    return expr if in_x is None else in_x


def read_in_x(given: Any, expr: sp.Expr, names: Collection[str]) -> sp.Expr | None:
    """Only if one of t and x is to get a value, and ``expr``, the usual reading, needs the other."""
    (lacking, *both) = [name for name in "xt" if name not in names] or [""]
    if (
        both
        or lacking not in names_in(expr)
        or not (read := with_x_as_t(given if isinstance(given, str) else expr))
    ):
        return None
    if lacking == "t" and "x" not in names_in(expr):
        return None
    return released(read[0] if lacking == "x" else with_t_as_x(read[0], expr))
