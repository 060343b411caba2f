"""The Mittag-Leffler function."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import ArgumentIndexError

from tl_exact.limits import MAX_ORDER
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.nodes.base import WordFunction, applied
from tl_exact.symbolic.nodes.powers import power


class MittagLeffler(WordFunction):
    """E_{a,b}(z), the sum of z^k / Γ(ak + b) over k >= 0."""

    word = "mittag_leffler"
    nargs = 3

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if a == 1 and b.is_Integer and -MAX_ORDER <= b <= 1:
            return power(z, 1 - b) * sp.exp(z)
        if z == 0 and a.is_positive and not (b.is_Rational and abs(b) > MAX_ORDER):
            return 1 / sp.gamma(b)
        return None

    def ranges(self) -> Iterator[Range]:
        yield Range("a in mittag_leffler(a, b, z)", self.args[0], above=0, limit=MAX_ORDER)
        yield Range("b in mittag_leffler(a, b, z)", self.args[1], limit=10 * MAX_ORDER)

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        if argindex != 3:
            raise ArgumentIndexError(self, argindex)
        a, b, z = self.args
        return (MittagLeffler(a, a + b - 1, z) - (b - 1) * MittagLeffler(a, a + b, z)) / a

    def latex(self, printer: Any) -> str:
        a, b = map(printer._print, self.args[:2])
        return applied(printer, f"E_{{{a},{b}}}", self.args[2])
