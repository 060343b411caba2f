"""Stand-in symbols for the parts of an expression that SymPy must not look into.

SymPy simplifies as it builds. To do so it asks for the signs of constants, which it takes from rounded
values, and that can be slow or wrong. So such parts are symbols while the expression is built, and are
put back at the end with nothing evaluated.
"""

from functools import cmp_to_key

import sympy as sp

_IN_SYMPY_ORDER = cmp_to_key(sp.Basic.compare)


class Masks:
    def __init__(self) -> None:
        self._mask_of: dict[sp.Expr, sp.Dummy] = {}
        self._revealed: dict[sp.Expr, sp.Expr] = {}

    def hide(self, part: sp.Expr) -> sp.Expr:
        """A symbol for ``part``; equal parts get the same one, so they still cancel."""
        part = self.reveal(part)
        if part.is_Rational or part.is_Symbol:
            return part
        if part not in self._mask_of:
            self._mask_of[part] = mask = sp.Dummy()
            self._revealed[mask] = part
        return self._mask_of[part]

    def reveal(self, value: sp.Expr) -> sp.Expr:
        if value not in self._revealed:
            self._revealed[value] = self._rebuilt(value)
        return self._revealed[value]

    def _rebuilt(self, value: sp.Expr) -> sp.Expr:
        # Masks stand only under these four; every other node is made from revealed arguments.
        if not isinstance(value, sp.Add | sp.Mul | sp.Pow | sp.exp):
            return value
        parts = tuple(map(self.reveal, value.args))
        if parts == value.args:
            return value
        if not (value.is_Add or value.is_Mul):
            return value.func(*parts, evaluate=False)
        flat = [inner for part in parts for inner in value.func.make_args(part)]
        number = value.func(*(part for part in flat if part.is_Rational))
        others = sorted((part for part in flat if not part.is_Rational), key=_IN_SYMPY_ORDER)
        return value.func._from_args([number] * (number != value.func.identity) + others, True)
