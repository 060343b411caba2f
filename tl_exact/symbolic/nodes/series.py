"""The infinite series x^H and y_{c,H}. Like their terms, they vanish outside [0, 1]."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sympy as sp

from tl_exact.limits import MAX_ORDER
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.nodes.base import Binder, Scoped, Word, WordFunction, applied, declared, renamed
from tl_exact.symbolic.nodes.powers import power
from tl_exact.symbolic.symbols import key_of

LEVEL = sp.Dummy("m", dummy_index=1001, integer=True, nonnegative=True)
POSITION = sp.Dummy("k", dummy_index=1002, integer=True, nonnegative=True)

_LONGEST_PRINTED_ORBIT = 2000


def doubling_orbit(point: Fraction, longest: int) -> tuple[list[int], int] | None:
    """The numerators of the fractional parts of 2^m · point until they repeat, and where the cycle starts."""
    seen: dict[int, int] = {}
    numerator = point.numerator % point.denominator
    while numerator not in seen:
        if len(seen) >= longest:
            return None
        seen[numerator] = len(seen)
        numerator = 2 * numerator % point.denominator
    return list(seen), seen[numerator]


@declared
class Takagi(WordFunction):
    word = "takagi"
    of_time = True
    nargs = 2

    @classmethod
    def eval(cls, hurst: sp.Expr, point: sp.Expr) -> sp.Expr | None:
        if hurst.is_Integer and 0 < hurst <= 10:
            return _periodic_sum(hurst, point)
        return None

    def ranges(self) -> Iterator[Range]:
        yield Range("H", self.args[0], above=0, limit=MAX_ORDER)

    def summed(self) -> sp.Expr:
        """Its closed form at a rational point; elsewhere itself."""
        value = _periodic_sum(*self.args)
        return self if value is None else value

    def latex(self, printer: Any) -> str:
        return applied(printer, f"x^{{{printer._print(self.args[0])}}}", self.args[1])


def _periodic_sum(hurst: sp.Expr, point: sp.Expr) -> sp.Expr | None:
    """x^H at a rational point, whose binary digits repeat, so that the series is geometric."""
    if not point.is_Rational:
        return None
    if not 0 < point < 1:
        return sp.S.Zero
    orbit = doubling_orbit(Fraction(point.p, point.q), _LONGEST_PRINTED_ORBIT)
    if orbit is None:
        return None
    numerators, start = orbit
    terms = [power(sp.S(2), -m * hurst) * min(n, point.q - n) / point.q for m, n in enumerate(numerators)]
    return sp.Add(*terms[:start]) + sp.Add(*terms[start:]) / (
        1 - power(sp.S(2), (start - len(terms)) * hurst)
    )


@declared
class WeightedTakagi(Binder, Word):
    """Arguments: H, the coefficient as a function of LEVEL and POSITION, its bound, and the point."""

    word = "weighted_takagi"

    def scoped(self) -> Scoped:
        return Scoped((LEVEL, POSITION), self.args[1:2], (self.args[0], *self.args[2:]))

    def assembled(self, parts: Scoped) -> sp.Expr:
        return WeightedTakagi(parts.outside[0], *parts.inside, *parts.outside[1:])

    def ranges(self) -> Iterator[Range]:
        yield Range("H", self.args[0], above=0, limit=MAX_ORDER)
        yield Range("the bound", self.args[2], at_least=0)

    def _sympystr(self, printer: Any) -> str:
        hurst, coefficient, bound, point = self.args
        named = renamed(coefficient, {key_of(index): sp.Symbol(index.name) for index in (LEVEL, POSITION)})
        return self._call_text(printer, [hurst, named, f"bound={printer._print(bound)}"], point)

    def latex(self, printer: Any) -> str:
        hurst, coefficient = map(printer._print, self.args[:2])
        return applied(printer, rf"y_{{{coefficient},\,{hurst}}}", self.args[3])


ROUGH = (Takagi, WeightedTakagi)
