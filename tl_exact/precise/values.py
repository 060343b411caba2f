"""Real values: exact fractions for as long as arithmetic allows, and balls after that."""

import math
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from tl_exact.errors import NoValueError
from tl_exact.limits import MAX_NUMBER_BITS

Value = Any  # fmpq or arb

ZERO, HALF, ONE = fmpq(0), fmpq(1, 2), fmpq(1)

# Series and quadrature aim this far short of the working precision, which leaves room for rounding.
_SLACK_BITS = 16


class AmbiguousError(Exception):
    """A ball is too wide to settle a sign. More precision may help."""


class Exactly:
    """A value as the key of a cache. A ball cannot be one, as it does not equal itself."""

    def __init__(self, value: Value) -> None:
        self.value = value
        self._key = (value.p, value.q) if is_exact(value) else (value.mid().man_exp(), value.rad().man_exp())

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Exactly) and self._key == other._key


def goal_bits() -> int:
    return max(int(ctx.prec) - _SLACK_BITS, 16)


def tolerance() -> arb:
    return arb((1, -goal_bits()))


def fraction(number: sp.Rational) -> fmpq:
    return fmpq(number.p, number.q)


def rational(value: fmpq) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))


def is_exact(value: Value) -> bool:
    return type(value) is fmpq


def is_whole(value: Value) -> bool:
    return type(value) is fmpq and value.q == 1


def sign_if_known(value: Value) -> int | None:
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def sign(value: Value) -> int:
    known = sign_if_known(value)
    if known is None:
        raise AmbiguousError
    return known


def floor(value: Value) -> int:
    whole = value.floor() if is_exact(value) else value.floor().unique_fmpz() if is_moderate(value) else None
    if whole is None:
        raise AmbiguousError
    return int(whole)


def is_moderate(ball: arb) -> bool:
    """Whether the ball's integer part is small enough to write out."""
    return bool(abs(ball) < arb((1, MAX_NUMBER_BITS)))


def within(radius: Value) -> arb:
    """The ball of all numbers no larger in size than ``radius``."""
    ball = arb(radius)
    return arb(0, ball.abs_upper()) if ball.is_finite() else arb.nan()


def log2_size(value: Value) -> float:
    """About the base-2 logarithm of an upper bound on the size; for choosing term counts, not for proofs."""
    bound = arb(value).abs_upper()
    if not bound.is_finite():
        raise AmbiguousError
    mantissa, exponent = map(int, bound.man_exp())
    return math.log2(mantissa) + max(min(exponent, 10**15), -(10**15)) if mantissa else -math.inf


def shown(value: Value) -> str:
    if is_exact(value) and value.height_bits() < 64:
        return str(value)
    return str(arb(value).mid().str(15, radius=False))


def integer_power(base: Any, count: int) -> Any:
    """A whole power of a fraction or a ball, real or complex. Arb's own is NaN on a ball around zero."""
    if is_exact(base):
        if base == 0 and count < 0:
            raise NoValueError("a division by zero")
        if (base.height_bits() - 1) * abs(count) <= MAX_NUMBER_BITS:
            return base**count if base.height_bits() > 1 else base ** (count % 2 + 2 * (count != 0))
        if base == 2:
            return arb((1, count))
        base = arb(base)
    if count < 0:
        return 1 / integer_power(base, -count)
    if not base.contains(0):
        return base**count
    if count < 2:
        return base if count else ONE
    if count > 64:
        return base * type(base)(*[within(base.abs_upper() ** (count - 1))] * (1 if type(base) is arb else 2))
    half = integer_power(base, count // 2)
    square = (half * half).nonnegative_part() if type(base) is arb else half * half
    return square * base if count % 2 else square


def power(base: Value, exponent: Value) -> Value:
    if is_whole(exponent):
        if not is_exact(base) and base == 0:
            base = ZERO
        return integer_power(base, int(exponent))
    if base > 0:
        if is_exact(base) and is_exact(exponent) and (root := _exact_root(base, int(exponent.q))) is not None:
            return integer_power(root, int(exponent.p))
        return arb(base) ** exponent
    if base == 0:
        if sign(exponent) < 0:
            raise NoValueError("a division by zero")
        return ZERO if sign(exponent) else ONE
    if base < 0 and (is_exact(exponent) or not exponent.contains_integer()):
        raise NoValueError(f"the power {shown(exponent)} of the negative number {shown(base)} is not real")
    if base >= 0 and exponent > 0:
        return up_to(arb(base).upper() ** exponent)
    raise AmbiguousError


def up_to(bound: arb) -> arb:
    """A ball that holds everything from zero to ``bound``, and nothing negative."""
    return arb(0).union(bound).nonnegative_part()


def truncated_power(base: Value, exponent: Value) -> Value:
    if base > 0:
        return power(base, exponent)
    if base <= 0:
        return ZERO
    if exponent >= 0 and base.is_finite():
        return up_to(base.upper() ** exponent)
    raise AmbiguousError


def _exact_root(base: fmpq, degree: int) -> fmpq | None:
    if base == 1:
        return base
    if degree > base.height_bits():
        return None
    top, bottom = base.p.root(degree), base.q.root(degree)
    return fmpq(top, bottom) if top**degree == base.p and bottom**degree == base.q else None


def reciprocal_gamma(x: Value) -> Value:
    if is_whole(x) and x <= 1000:
        return fmpq(1, math.factorial(int(x) - 1)) if x > 0 else ZERO
    return arb(x).rgamma()


def gamma(x: Value) -> Value:
    if is_whole(x) and x <= 0:
        raise NoValueError(f"gamma has a pole at {shown(x)}")
    return 1 / reciprocal_gamma(x) if is_whole(x) else arb(x).gamma()


def rising(x: Value, count: int) -> Value:
    return math.prod((x + step for step in range(count)), start=ONE)
