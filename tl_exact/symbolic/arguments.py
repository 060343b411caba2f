"""Arguments made exact, and the ranges they must lie in."""

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational, Real

import mpmath
import sympy as sp
from sympy.printing.str import StrPrinter

from tl_exact.errors import InputError, LimitError
from tl_exact.limits import MAX_NUMBER_BITS
from tl_exact.symbolic.signs import signs_of


def exact_number(value: object, name: str) -> sp.Expr:
    """A number of any library as an exact SymPy one. A float is its binary value."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, mpmath.mp.constant):
        # It has no value of its own, only one at mpmath's present precision.
        known = {"pi": sp.pi, "e = exp(1)": sp.E, "Euler's constant": sp.EulerGamma}
        if value.name not in known:
            raise InputError(f"{name} must be a string or a SymPy expression, not mpmath's {value.name}")
        return known[value.name]
    if hasattr(value, "_mpf_") and getattr(value, "is_exact", lambda: True)():
        return _binary_value(value._mpf_, name)
    if hasattr(value, "as_integer_ratio") and not isinstance(value, bool):
        if isinstance(value, Real) and not math.isfinite(value):
            raise InputError(f"{name} must be finite; got {value}")
        return sp.Rational(*map(int, value.as_integer_ratio()))
    if hasattr(value, "p") and hasattr(value, "q"):
        return sp.Rational(int(value.p), int(value.q))
    raise InputError(f"{name} must be a real number, a string or a SymPy expression; got {brief(value)}")


def _binary_value(parts: tuple[int, int, int, int], name: str) -> sp.Rational:
    sign, mantissa, exponent, _ = map(int, parts)
    if not mantissa and exponent:
        raise InputError(f"{name} must be finite; got an infinity or a NaN")
    if abs(exponent) > MAX_NUMBER_BITS:
        raise LimitError(f"{name} is past the limit of {MAX_NUMBER_BITS} bits for an exact number")
    return (-1) ** sign * mantissa * sp.Integer(2) ** exponent


def is_list(value: object) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0


def is_program(value: object) -> bool:
    return callable(value) and not isinstance(value, sp.Expr)


def inexact_floats(value: object) -> set[float]:
    """The floats in ``value`` that differ from the decimals they print as."""
    found = {value} if isinstance(value, float) else set()
    if isinstance(value, sp.Expr):
        found = {float(x) for x in value.atoms(sp.Float) if x._prec <= 53}
        found |= {float(x) for x in value.atoms(sp.Rational) if _was_float(x)}
    return {float(x) for x in found if math.isfinite(x) and Fraction(repr(float(x))) != x}


def _was_float(number: sp.Rational) -> bool:
    """The vocabulary has made its floats exact. They are the long dyadics that round a short number."""
    if not 2**32 < abs(number.p) < 2**53 or number.q & (number.q - 1) or not 1 < number.q < 2**1000:
        return False
    x = number.p / number.q
    return float(f"{x:.12g}") == x or float(Fraction(x).limit_denominator(1000)) == x


def term_order(expr: sp.Basic) -> str | None:
    """For SymPy's printers. To sort terms they would compute each constant sum or integral, for minutes.

    To see whether a sum or an integral is constant they evaluate its body, which can raise.
    """
    try:
        constant = [x for x in expr.atoms(sp.Integral, sp.Sum, sp.Product) if not x.free_symbols]
    except (TypeError, ValueError):
        return "none"
    return "none" if constant else None


def as_text(expr: sp.Basic | str) -> str:
    return expr if isinstance(expr, str) else str(sp.sstr(expr, order=term_order(expr)))


class _MessagePrinter(StrPrinter):
    """A bound variable is shown by its name, with a number where another has that name."""

    def __init__(self, expr: sp.Basic) -> None:
        super().__init__({"order": term_order(expr)})
        self._names: dict[sp.Dummy, str] = {}
        self._taken = {symbol.name for symbol in expr.atoms(sp.Symbol) if not symbol.is_Dummy}

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        if symbol not in self._names:
            options = (f"{symbol.name}{n or ''}" for n in range(len(self._taken) + 1))
            self._names[symbol] = next(name for name in options if name not in self._taken)
            self._taken.add(self._names[symbol])
        return self._names[symbol]


def brief(value: object, length: int = 70) -> str:
    """``value`` as text short enough for a message."""
    try:
        text = _MessagePrinter(value).doprint(value) if isinstance(value, sp.Basic) else str(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a number too long to print"
    return text if len(text) <= length else text[: length - 3] + "..."


@dataclass(frozen=True)
class Range:
    """What one argument must satisfy for a node to have a meaning.

    ``limit`` is the largest value that is computed; it is no part of the mathematics.
    """

    name: str
    value: sp.Expr
    above: sp.Expr | int | None = None
    at_least: sp.Expr | int | None = None
    below: sp.Expr | int | None = None
    at_most: sp.Expr | int | None = None
    whole: bool = False
    limit: int | None = None
    wording: str = ""

    def margins(self) -> list[tuple[sp.Expr, bool]]:
        """Each quantity that must not be negative, and whether it must be positive."""
        ends = [(self.above, 1, True), (self.at_least, 1, False), (self.below, -1, True)]
        ends.append((self.at_most, -1, False))
        return [(side * (self.value - end), strict) for end, side, strict in ends if end is not None]

    def violated(self, given: object) -> InputError:
        ends = [(">", self.above), (">=", self.at_least), ("<", self.below), ("<=", self.at_most)]
        bounds = " and ".join(f"{sign} {brief(end)}" for sign, end in ends if end is not None)
        wanted = self.wording or ("a whole number " if self.whole else "") + bounds
        return InputError(f"{self.name} must be {wanted}; got {brief(given)}")

    def past_limit(self, given: object) -> LimitError:
        return LimitError(f"{self.name} is limited to {self.limit}; got {brief(given)}")

    def is_surely_met(self) -> bool:
        is_whole = not self.whole or (self.value.is_Atom and self.value.is_integer)
        return bool(is_whole) and all(min(signs_of(margin)) >= strict for margin, strict in self.margins())

    def check(self) -> None:
        """Raise if its shape already shows that the value is out of range."""
        if self.limit is not None and self.value.is_Rational and abs(self.value) > self.limit:
            raise self.past_limit(self.value)
        is_fractional = self.whole and self.value.is_integer is False
        is_outside = any(max(signs_of(margin)) < strict for margin, strict in self.margins())
        if self.value.has(sp.I) or is_fractional or is_outside:
            raise self.violated(self.value)
