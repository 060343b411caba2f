"""The Mittag-Leffler function, and Prabhakar's with three parameters."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from tl_exact.limits import MAX_ORDER
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import WordFunction, applied, declared
from tl_exact.symbolic.nodes.powers import power


class _Entire(WordFunction):
    smooth = True

    def ranges(self) -> Iterator[Range]:
        yield Range(f"a in {self.word}(a, b, ...)", self.args[0], above=0, limit=MAX_ORDER)
        yield Range(f"b in {self.word}(a, b, ...)", self.args[1], limit=10 * MAX_ORDER)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        return self.sympy_calls.simplest_after(self, old, new)

    def simplest(self) -> sp.Expr:
        return 1 / fn.gamma(self.args[1]) if self.args[-1] == 0 and self.is_total() else self


@declared
class MittagLeffler(_Entire):
    """E_{a,b}(z), the sum of z^k / Γ(ak + b) over k >= 0."""

    word = "mittag_leffler"
    nargs = 3

    def simplest(self) -> sp.Expr:
        a, b, z = self.args
        if a == 1 and b.is_Integer and -MAX_ORDER <= b <= 1:
            return power(z, 1 - b) * fn.exp(z)
        return super().simplest()

    def slope(self, position: int) -> sp.Expr | None:
        a, b, z = self.args
        if position < 2:
            return None
        return (MittagLeffler(a, a + b - 1, z) - (b - 1) * MittagLeffler(a, a + b, z)) / a

    def latex(self, printer: Any) -> str:
        a, b = map(printer._print, self.args[:2])
        return applied(printer, f"E_{{{a},{b}}}", self.args[2])


@declared
class Prabhakar(_Entire):
    """The sum of (g)_k z^k / (k! Γ(ak + b)) over k >= 0."""

    word = "prabhakar"
    nargs = 4

    def ranges(self) -> Iterator[Range]:
        yield from super().ranges()
        yield Range("g in prabhakar(a, b, g, z)", self.args[2], limit=MAX_ORDER)

    def slope(self, position: int) -> sp.Expr | None:
        a, b, g, z = self.args
        return g * Prabhakar(a, a + b, g + 1, z) if position == 3 else None

    def latex(self, printer: Any) -> str:
        a, b, g = map(printer._print, self.args[:3])
        return applied(printer, f"E_{{{a},{b}}}^{{{g}}}", self.args[3])
