"""The variable ``t`` and the bound variables of operators. Free symbols are matched by name."""

import sympy as sp

t = sp.Symbol("t")

_BOUND_NAMES = "uvw"
# Far below the indices SymPy hands out, and fixed, so that equal operators compare equal.
_BOUND_INDICES = range(1, 1000)


def key_of(symbol: sp.Symbol) -> str:
    """The name under which a symbol's value is looked up."""
    return f"{symbol.name}#{symbol.dummy_index}" if symbol.is_Dummy else symbol.name


def bound_variable(*around: sp.Basic) -> sp.Dummy:
    """A real variable that occurs nowhere in ``around``."""
    taken = {d.dummy_index for e in around for d in e.atoms(sp.Dummy) if d.dummy_index in _BOUND_INDICES}
    depth = max(taken, default=0)
    name = _BOUND_NAMES[depth] if depth < len(_BOUND_NAMES) else f"u{depth}"
    return sp.Dummy(name, dummy_index=depth + 1, real=True)


def own_copy(symbol: sp.Symbol, *around: sp.Basic) -> sp.Dummy:
    """A variable that occurs nowhere in ``around``, and reads as ``symbol`` does in a message."""
    return sp.Dummy(symbol.name, dummy_index=bound_variable(*around).dummy_index, real=True)


def times_in(*expressions: sp.Basic) -> list[sp.Symbol]:
    """The free symbols named ``t``, whatever their assumptions."""
    found = {s for e in expressions for s in e.free_symbols if key_of(s) == "t"}
    return sorted(found, key=sp.srepr)
