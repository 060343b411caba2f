"""One key for all equal expressions, found by identity, as SymPy hashes and compares in slow Python."""

from weakref import WeakValueDictionary

import sympy as sp

from tl_exact.symbolic.nodes.base import names_in

_MOST_REMEMBERED = 50_000


class Entry:
    """Equal expressions have the same entry for as long as any table holds it."""

    __slots__ = ("__weakref__", "names")

    def __init__(self, expr: sp.Basic) -> None:
        self.names = names_in(expr)


_BY_VALUE = WeakValueDictionary[sp.Basic, Entry]()
_BY_IDENTITY: dict[int, tuple[Entry, sp.Basic]] = {}  # holding the expression keeps its id from reuse


def entry_of(expr: sp.Basic) -> Entry:
    if (found := _BY_IDENTITY.get(id(expr))) is None:
        found = _BY_VALUE.get(expr) or _BY_VALUE.setdefault(expr, Entry(expr)), expr
        if len(_BY_IDENTITY) >= _MOST_REMEMBERED:
            _BY_IDENTITY.clear()
        _BY_IDENTITY[id(expr)] = found
    return found[0]
