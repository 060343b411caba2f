"""The naive evaluator's numbers: a fraction, or an mpmath number with an estimate of its error."""

import math
from contextlib import contextmanager
from fractions import Fraction

import mpmath

mp = mpmath.mp.clone()  # a precision of its own

_SMALLEST_ERROR = 1e-300
_LARGEST = 1e250
_MARGIN = 16  # a sign is trusted only this many errors away from 0
_trails = []


class NoValue(Exception):
    """The formula is infinite, undefined or not real."""


class Unsure(Exception):
    """The naive evaluator cannot vouch for any answer."""


class Rough:
    __slots__ = ("error", "size", "value")

    def __init__(self, value, error=0.0):
        self.value = value
        self.size = abs(float(value))
        self.error = error + math.ldexp(self.size, 3 - mp.prec) + _SMALLEST_ERROR
        if not self.size + self.error < _LARGEST:
            raise Unsure("too large")

    def __add__(self, other):
        other = rough(other)
        return Rough(self.value + other.value, self.error + other.error)

    def __mul__(self, other):
        if exact(other) and other == 0:
            return Fraction(0)
        other = rough(other)
        error = self.error * (other.size + other.error) + other.error * self.size
        return Rough(self.value * other.value, error)

    def __neg__(self):
        return Rough(-self.value, self.error)

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __float__(self):
        return float(self.value)

    def __repr__(self):
        return f"{mp.nstr(self.value, 25)} +- {self.error:.1e}"

    __radd__ = __add__
    __rmul__ = __mul__


def exact(x):
    return type(x) is not Rough


def whole(x):
    return exact(x) and x.denominator == 1


def rough(x):
    return Rough(mp.mpf(x.numerator) / x.denominator) if exact(x) else x


def error_of(x):
    return 0.0 if exact(x) else x.error


def middle(x):
    if exact(x):
        return Fraction(x)
    if x.size == 0:
        return Fraction(0)
    return Fraction(*mpmath.libmp.to_rational(x.value._mpf_))


def blurred(x, error):
    x = rough(x)
    return Rough(x.value, x.error + error)


def size_of(x):
    return rough(x).size


@contextmanager
def trail():
    """Collects the branches taken. Where they change, an integrand may jump, kink or have a pole."""
    _trails.append([])
    try:
        yield _trails[-1]
    finally:
        _trails.pop()


def in_quadrature():
    return bool(_trails)


def _taken(branch):
    if _trails:
        _trails[-1].append(branch)
    return branch


def is_clear(x):
    return exact(x) or x.size > _MARGIN * x.error


def sign(x):
    if not is_clear(x):
        raise Unsure("a tie")
    x = x if exact(x) else x.value
    return _taken((x > 0) - (x < 0))


def absolute(x):
    return sign(x) * x if is_clear(x) or _trails else Rough(abs(x.value), x.error)


def floor(x):
    below = math.floor(middle(x))
    if not (is_clear(x - below) and is_clear(x - (below + 1))):
        raise Unsure("a tie")
    return Fraction(_taken(below))


def divide(x, y):
    if sign(y) == 0:
        raise NoValue("a division by 0")
    if exact(y):
        return x * Fraction(y.denominator, y.numerator)
    return x * Rough(1 / y.value, 2 * y.error / y.size / y.size)


def smooth(function, *arguments):
    """An mpmath function, away from its jumps. Moving each argument by its error shows the result's."""

    def real(*values):
        try:
            value = function(*values)
        except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence) as failure:
            raise Unsure("mpmath gives up") from failure
        if mp.im(value) != 0 or not mp.isfinite(value):
            raise Unsure("mpmath gives no real number")
        return mp.mpf(mp.re(value))

    values = [mp.mpf(x.numerator) if whole(x) else rough(x).value for x in arguments]
    value, error = real(*values), 0.0
    for i, x in enumerate(arguments):
        if exact(x) and x.denominator.bit_count() == 1 and x.numerator.bit_length() <= mp.prec:
            continue
        x = rough(x)
        if x.error > 1e-3:
            raise Unsure("an argument is too rough")
        moved = real(*values[:i], x.value + 2 * x.error, *values[i + 1 :])
        error += 2 * abs(float(moved - value))
    return Rough(value, error + math.ldexp(min(abs(float(value)), _LARGEST), 8 - mp.prec))


def power(x, p):
    if whole(p):
        if p < 0:
            return power(divide(1, x), -p)
        if exact(x) and (x in (0, 1, -1) or p * (x.numerator * x.denominator).bit_length() < 20_000):
            return Fraction(x) ** int(p)
        return smooth(lambda y: y ** int(p), x) if p else Fraction(1)
    side = sign(x)
    if side < 0:
        floor(p)  # unsure if p may be whole
        raise NoValue("a fractional power of a negative number")
    if side == 0:
        if sign(p) < 0:
            raise NoValue("a negative power of 0")
        return Fraction(0)
    if exact(x) and x == 1:
        return x
    if exact(x) and exact(p) and p.denominator < 10 and (x.numerator * x.denominator).bit_length() < 50:
        root = Fraction(*(round(n ** (1 / p.denominator)) for n in (x.numerator, x.denominator)))
        if root**p.denominator == x:
            return power(root, p.numerator)
    return smooth(mp.power, x, p)
