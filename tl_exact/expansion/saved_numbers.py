"""Each arithmetic's numbers as text and back, without loss."""

import math
import re
from collections.abc import Callable
from typing import Any

from tl_exact.budget import time_limit
from tl_exact.errors import InputError, LimitError
from tl_exact.limits import MAX_NUMBER_BITS, MAX_SAVED_FORMULA_TEXT

_BINARY = re.compile(r"(-?0x[0-9a-f]+)p(-?[0-9]{1,9})")
_FRACTION = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")

# A short formula can be slow to build or can hold huge numbers, so a file's formulas share an allowance.
_SECONDS, _SECONDS_PER_CHARACTER = 3, 0.001
_FORMULA_BITS = 2**30


def writer(arithmetic: str) -> Callable[[Any], str]:
    if arithmetic == "float":
        return repr
    return _binary_text if arithmetic == "mpmath" else _ExactNumbers().text


def reader(arithmetic: str) -> Callable[[str], Any]:
    if arithmetic == "float":
        return _read_float
    return _read_binary if arithmetic == "mpmath" else _ExactNumbers().read


def _read_float(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{text[:40]!r} is not a finite float")
    return number


def _binary_text(number: Any) -> str:
    sign, mantissa, exponent, _ = number._mpf_
    _check_bits(abs(exponent), int(mantissa).bit_length())
    return f"{'-' * sign}{int(mantissa):#x}p{exponent}"


def _read_binary(text: str) -> Any:
    import mpmath

    parts = _BINARY.fullmatch(text)
    if not parts:
        raise InputError(f"{text[:40]!r} is not a binary number such as '0x3p-1'")
    mantissa, exponent = int(parts[1], 16), int(parts[2])
    _check_bits(abs(exponent), mantissa.bit_length())
    if mantissa % 2 == 0 and mantissa:
        raise InputError(f"{text[:40]!r} must have an odd mantissa")
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(mantissa, exponent))


def _check_bits(*sizes: int) -> None:
    if max(sizes) > MAX_NUMBER_BITS:
        raise LimitError(f"a saved number is limited to {MAX_NUMBER_BITS} bits; got {max(sizes)}")


class _ExactNumbers:
    """Fractions go through FLINT, as Python refuses long decimals; all else through the expression reader."""

    def __init__(self) -> None:
        self._formulas: dict[str, Any] = {}
        self._characters = self._bits = 0
        self._seconds_left: float = _SECONDS

    def text(self, number: Any) -> str:
        from flint import fmpq

        if number.is_Rational:
            _check_bits(number.p.bit_length(), number.q.bit_length())
            return str(fmpq(number.p, number.q))
        try:
            text = str(number)
        except ValueError:
            raise LimitError("an irrational number has a formula too long to save") from None
        again = self.read(text)
        if again != number and (again - number).expand() != 0:
            raise InputError(f"{text[:70]} would not be read back as the same number")
        return text

    def read(self, text: str) -> Any:
        import sympy
        from flint import fmpq, fmpz

        parts = _FRACTION.fullmatch(text)
        if not parts:
            if text not in self._formulas:
                self._formulas[text] = self._read_formula(text)
            return self._formulas[text]
        _check_bits(len(text))
        p, q = fmpz(parts[1]), fmpz(parts[2] or 1)
        _check_bits(p.bit_length(), q.bit_length())
        reduced = fmpq(p, q)
        return sympy.Rational.from_coprime_ints(int(reduced.p), int(reduced.q))

    def _read_formula(self, text: str) -> Any:
        import sympy

        from tl_exact.expansion.in_exact import exact_number

        self._characters += len(text)
        if self._characters > MAX_SAVED_FORMULA_TEXT:
            raise LimitError(f"irrational numbers are limited to {MAX_SAVED_FORMULA_TEXT} characters in all")
        with time_limit(self._seconds_left + _SECONDS_PER_CHARACTER * len(text), cpu=True) as limit:
            number = exact_number(text, "each entry")
            self._bits += sum(x.p.bit_length() + x.q.bit_length() for x in number.atoms(sympy.Rational))
        self._seconds_left = limit.remaining
        if limit.passed or self._bits > _FORMULA_BITS:
            raise LimitError("the formulas of the exact numbers take too much time or memory to build")
        return number
