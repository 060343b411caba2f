"""Rough floating-point bounds on constants.

They serve only to refuse a constant that is too large or not real. No value is ever taken from them.
"""

import math
import sys
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from tl_exact.symbolic.nodes.powers import HeldPower

_SLACK = 1e-12  # far more than the C library's rounding errors
_LARGEST = sys.float_info.max
_SMALLEST = sys.float_info.min


class Bounds(NamedTuple):
    low: float
    high: float

    @property
    def least_size(self) -> float:
        return max(self.low, -self.high, 0.0)

    @property
    def holds_no_integer(self) -> bool:
        return math.isfinite(self.high - self.low) and math.ceil(self.low) > self.high


UNKNOWN = Bounds(-math.inf, math.inf)


def _around(*values: float) -> Bounds:
    if any(map(math.isnan, values)):
        return UNKNOWN
    low, high = min(*values, _LARGEST), max(*values, -_LARGEST)
    return Bounds(low - abs(low) * _SLACK - _SMALLEST, high + abs(high) * _SLACK + _SMALLEST)


def _saturating(function: Callable[[float], float], x: float) -> float:
    try:
        return function(x)
    except OverflowError:
        return math.copysign(math.inf, x)


def _monotone(function: Callable[[float], float]) -> Callable[[Bounds], Bounds]:
    return lambda x: _around(_saturating(function, x.low), _saturating(function, x.high))


def _wave(function: Callable[[float], float]) -> Callable[[Bounds], Bounds]:
    def bounds(x: Bounds) -> Bounds:
        width = x.high - x.low
        return _around(function(x.low) - width, function(x.low) + width) if width < 1 else Bounds(-1, 1)

    return bounds


def _sum(x: Bounds, y: Bounds) -> Bounds:
    return _around(x.low + y.low, x.high + y.high)


def _product(x: Bounds, y: Bounds) -> Bounds:
    return _around(*(a * b for a in x for b in y))


def _reciprocal(x: Bounds) -> Bounds:
    return _around(1 / x.low, 1 / x.high) if x.least_size else UNKNOWN


def _size(x: Bounds) -> Bounds:
    return Bounds(x.least_size, max(-x.low, x.high))


def _log(x: Bounds) -> Bounds:
    return _around(math.log(x.low) if x.low > 0 else -math.inf, math.log(x.high))


def _gamma(x: Bounds) -> Bounds:
    if x.low > 2 or (x.low > 0 and x.high < 1):
        return _monotone(math.gamma)(x)
    return _product(_gamma(_sum(x, Bounds(1, 1))), _reciprocal(x)) if x.low > -100 else UNKNOWN


_exp = _monotone(math.exp)
_RULES: dict[type, Callable[..., Bounds]] = {
    sp.Add: lambda *terms: reduce(_sum, terms),
    sp.Mul: lambda *factors: reduce(_product, factors),
    sp.exp: _exp,
    sp.log: _log,
    sp.sin: _wave(math.sin),
    sp.cos: _wave(math.cos),
    sp.tan: lambda x: _product(_wave(math.sin)(x), _reciprocal(_wave(math.cos)(x))),
    sp.sinh: _monotone(math.sinh),
    sp.cosh: lambda x: _monotone(math.cosh)(_size(x)),
    sp.Abs: _size,
    sp.gamma: _gamma,
    sp.factorial: lambda x: _gamma(_sum(x, Bounds(1, 1))),
    sp.floor: _monotone(math.floor),
    sp.ceiling: _monotone(math.ceil),
    sp.sign: _monotone(lambda x: (x > 0) - (x < 0)),
    sp.Min: lambda *xs: Bounds(*map(min, zip(*xs, strict=True))),
    sp.Max: lambda *xs: Bounds(*map(max, zip(*xs, strict=True))),
    **{getattr(sp, f): _monotone(getattr(math, f)) for f in ("tanh", "asin", "acos", "atan", "erf", "erfc")},
}
_BY_SYMPY = (sp.zeta, sp.dirichlet_eta, sp.polygamma, sp.beta, sp.besselj, sp.besseli, sp.binomial)


class Estimates:
    def __init__(self) -> None:
        self._known: dict[sp.Expr, Bounds] = {}

    def of(self, value: sp.Expr) -> Bounds:
        if value not in self._known:
            try:
                self._known[value] = self._computed(value)
            except ValueError:  # the bounds on an argument reach outside the function's domain
                self._known[value] = UNKNOWN
        return self._known[value]

    def is_negative(self, value: sp.Expr) -> bool:
        # The coefficient is taken apart because it may be too small for a float.
        coefficient, rest = value.as_coeff_Mul()
        return (coefficient.p < 0 < self.of(rest).low) or (self.of(rest).high < 0 < coefficient.p)

    def is_fractional(self, value: sp.Expr) -> bool:
        return value.q > 1 if value.is_Rational else self.of(value).holds_no_integer

    def least_bits(self, value: sp.Expr) -> float:
        """A number that log2 |value| is not below, found without forming the value."""
        if value.is_Rational:
            return math.log2(abs(value.p)) - math.log2(value.q) if value else -math.inf
        if value.is_Mul:
            return sum(map(self.least_bits, value.args))
        return self._least_log(value) / math.log(2)

    def _least_log(self, value: sp.Expr) -> float:
        if isinstance(value, sp.Pow | HeldPower):
            base, exponent = value.args
            size = _log(_size(self.of(base)))
            beyond_floats = self.least_bits(base) * math.log(2) if size.high == math.inf else -math.inf
            return _product(Bounds(max(size.low, beyond_floats), size.high), self.of(exponent)).low
        if isinstance(value, sp.exp):
            return self.of(value.args[0]).low
        if isinstance(value, sp.sinh | sp.cosh | sp.besseli) and self.of(value.args[-1]).least_size > 1e4:
            return self.of(value.args[-1]).least_size - 100
        if isinstance(value, sp.gamma | sp.factorial) and self.of(value.args[0]).low > 2:
            return _saturating(math.lgamma, self.of(value.args[0]).low)
        if isinstance(value, sp.binomial):
            n, k = map(self.of, value.args)
            if (fewer := min(k.low, n.low - k.high)) > 1:
                return fewer * math.log(n.low / fewer)
        least = self.of(value).least_size
        return math.log(least) if least else -math.inf

    def _computed(self, value: sp.Expr) -> Bounds:
        if value.is_Rational:
            return _around(
                _saturating(lambda sign: sign * (abs(value.p) / value.q), -1 if value.p < 0 else 1)
            )
        if value.is_NumberSymbol:
            return _around(float(value))
        if isinstance(value, sp.Pow | HeldPower):
            return self._power(*value.args)
        if type(value) in _RULES:
            return _RULES[type(value)](*map(self.of, value.args))
        if isinstance(value, _BY_SYMPY) and all(x.is_Rational and abs(x.p) + x.q < 1000 for x in value.args):
            rounded = value._eval_evalf(80)
            if rounded is not None and rounded.is_Float:
                return _sum(_around(float(rounded)), Bounds(-_SLACK, _SLACK))
        return UNKNOWN

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Bounds:
        x = self.of(base)
        size = _exp(_product(_log(_size(x)), self.of(exponent)))
        if x.low > 0 or (exponent.is_Integer and exponent.p % 2 == 0):
            return size
        return Bounds(-size.high, -size.low) if x.high < 0 and exponent.is_Integer else UNKNOWN
