"""Exact points of a claim: their size, their simplicity, and how they are written."""

import math
from fractions import Fraction

import sympy as sp
from flint import arb, fmpq

from tl_exact.precise import values
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Policy, Scope
from tl_exact.precise.values import AmbiguousError
from tl_exact.symbolic.nodes.powers import HeldPower

Sample = dict[str, sp.Expr]

_LONGEST_IN_FULL = 64  # bits


def scope_at(sample: Sample, policy: Policy) -> Scope:
    return Scope({name: values.fraction(x) if x.is_Rational else x for name, x in sample.items()}, policy)


def height(sample: Sample) -> int:
    """The bits of its longest numerator or denominator."""
    return max((max(abs(x.p), x.q).bit_length() for x in sample.values() if x.is_Rational), default=0)


def complexity(sample: Sample) -> float:
    sizes = (math.log2(abs(x.p) + x.q) + 0.1 * (x.p < 0) if x.is_Rational else 20 for x in sample.values())
    return round(math.fsum(sizes), 9)  # so that no order of points rests on a logarithm's last bit


def rational_near(value: values.Value) -> fmpq:
    if values.is_exact(value):
        return value
    if not values.is_moderate(value) or (value != 0 and not values.is_moderate(1 / arb(value))):
        raise AmbiguousError
    return exact_rational(value)


def approximately(number: sp.Expr) -> fmpq:
    return values.fraction(number) if number.is_Rational else rational_near(Scope({}).value(number))


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The fraction of least denominator strictly between two others."""
    if low < 0 < high:
        return fmpq(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    convergents = [(0, 1), (1, 0)]
    top: fmpq | None = high
    while True:
        whole = int(low.floor())
        done = top is None or whole + 1 < top
        (p0, q0), (p1, q1) = convergents
        convergents = [(p1, q1), ((whole + done) * p1 + p0, (whole + done) * q1 + q0)]
        if done or top is None:
            return fmpq(*convergents[1])
        low, top = 1 / (top - whole), None if low == whole else 1 / (low - whole)


def far_parts(x: fmpq) -> tuple[fmpq, fmpq, int]:
    """(a, b, e) such that x is a + b · 2^e, with a and b short if x lies on the way to an end."""
    if abs(x) > 2**_LONGEST_IN_FULL:
        near = x - _leading_bits(int(x.floor()))
    else:
        simple = Fraction(int(x.p), int(x.q)).limit_denominator(2**16)
        near = fmpq(simple.numerator, simple.denominator)
    rest = x - near
    exponent = _twos(int(rest.p)) - _twos(int(rest.q)) if rest else 0
    return near, rest / fmpq(2) ** exponent, exponent


def _leading_bits(number: int) -> int:
    dropped = number.bit_length() - _LONGEST_IN_FULL + 8
    return ((number >> (dropped - 1)) + 1) >> 1 << dropped


def _twos(number: int) -> int:
    return (number & -number).bit_length() - 1


def is_tower(number: sp.Expr) -> bool:
    """Whether it is ± a power of 2 whose digits are too many to write out."""
    power = number.as_coeff_Mul()[1]
    return isinstance(power, HeldPower) and power.args[0] == 2 and power.args[1].is_Integer


def written(number: sp.Expr) -> str:
    """Exactly, and with a power of 2 where that saves many digits."""
    if is_tower(number):
        sign, power = number.as_coeff_Mul()
        exponent = int(power.args[1])
        return f"{'-' * bool(sign < 0)}2**({'-' * (exponent < 0)}2**{_twos(exponent)})"
    if not number.is_Rational:
        return str(number)
    x = values.fraction(number)
    if x.height_bits() <= _LONGEST_IN_FULL:
        return str(x)
    near, factor, exponent = far_parts(x)
    power = f"2**{exponent}" if abs(factor) == 1 else f"{abs(factor)}*2**{exponent}"
    short = f"{near} {'+' if factor > 0 else '-'} {power}" if near else "-" * (factor < 0) + power
    return min(str(x), short, key=len)


def briefly(number: sp.Expr) -> str:
    """Exact if that is short, and otherwise marked as rounded."""
    text = written(number)
    return text if len(text) <= (16 if "2**" in text else 8) else _rounded(number)


def range_end(number: sp.Expr) -> str:
    """Briefly, and as a fraction or a decimal if it can be, since programs read a report's ranges."""
    text = briefly(number)
    return _rounded(number) if "2**" in text and not is_tower(number) else text


def _rounded(number: sp.Expr) -> str:
    return "~" + arb(approximately(number)).str(3, radius=False)


def place_of(sample: Sample) -> str:
    texts = ((name, written(x), x) for name, x in sample.items())
    return ", ".join(f"{name} = {text if len(text) <= 60 else briefly(x)}" for name, text, x in texts)
