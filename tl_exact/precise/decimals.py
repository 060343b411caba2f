"""Decimal text for a value: rounded to nearest, with a bound on how far the text is from the truth."""

from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq, fmpz
from sympy.printing.str import StrPrinter

from tl_exact.errors import PrecisionError
from tl_exact.precise import values
from tl_exact.precise.precision import bits_for, exact_rational, working_precision
from tl_exact.precise.values import HALF, Value, is_exact


class Rounded(NamedTuple):
    text: str
    error: str
    is_nearest: bool  # every number in the ball rounds to this text


class _FullPrinter(StrPrinter):
    def _print_Rational(self, number: sp.Rational) -> str:
        return str(values.fraction(number))

    _print_Integer = _print_Rational


def in_full(expr: sp.Expr) -> str:
    """As ``str``, but also for integers of thousands of digits, which Python refuses to print."""
    return _FullPrinter().doprint(expr)


def rounded(value: Value, digits: int) -> Rounded:
    """A value that ends within ``digits`` is written in full and no longer."""
    if value == 0:
        return Rounded("0", "0", True)
    if abs(value) == arb.pos_inf():
        return Rounded("inf" if value > 0 else "-inf", "0", True)
    exponent_bits = 0 if is_exact(value) else value.mid().man_exp()[1].bit_length()
    with working_precision(bits_for(digits) + 128 + exponent_bits):
        size = abs(value)
        exponent = _leading_place(size)
        scaled = size * values.integer_power(fmpq(10), digits - 1 - exponent)
        whole = ((scaled if is_exact(scaled) else exact_rational(scaled)) + HALF).floor()
        miss = abs(scaled - whole)
        if not miss < 1:
            raise PrecisionError(f"the value is not known to {digits} digits")
        error = "0" if miss == 0 else _upper_bound(arb(miss).abs_upper(), exponent + 1 - digits)
        figures = str(whole)
        text = _placed(
            figures.rstrip("0") if miss == 0 else figures[:digits], exponent + len(figures) - digits, digits
        )
        return Rounded("-" * bool(value < 0) + text, error, bool(miss <= HALF))


def _leading_place(size: Value) -> int:
    """The power of ten of the first digit. A ball that straddles a power counts by its middle."""
    place = int(exact_rational((arb(size).log() / arb(10).log()).mid()).floor())
    scaled = size * values.integer_power(fmpq(10), -place)
    middle = scaled if is_exact(scaled) else scaled.mid()
    return place + int(middle >= 10) - int(middle < 1)


def _upper_bound(units: arb, unit_place: int) -> str:
    place = _leading_place(units) - 1
    figures = str(exact_rational((units / arb(10) ** place).upper()).ceil())
    return f"{figures[0]}.{figures[1:]}e{fmpz(unit_place + place + len(figures) - 1)}"


def _placed(figures: str, exponent: int, digits: int) -> str:
    if -5 <= exponent < 0:
        return "0." + "0" * (-exponent - 1) + figures
    if 0 <= exponent < digits:
        return f"{figures[: exponent + 1].ljust(exponent + 1, '0')}.{figures[exponent + 1 :]}".rstrip(".")
    return f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{'+' * (exponent > 0)}{fmpz(exponent)}"
