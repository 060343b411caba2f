"""A real number as a supply of binary digits. A rough function needs far more of them than it returns."""

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from flint import arb, ctx, fmpq

from tl_exact.errors import LimitError, PrecisionError
from tl_exact.limits import MAX_BASIS_LEVEL
from tl_exact.precise import values
from tl_exact.precise.precision import exact_rational, working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import Value, is_exact

_MOST_LEVEL_BITS = 4 * 10**8
_MOST_LEVELS = 10**6
_FRUGAL_LEVELS = 12_000


@dataclass(frozen=True)
class Place:
    expr: sp.Expr
    scope: Scope

    @property
    def value(self) -> Value:
        return self.scope.value(self.expr)

    def below(self, bits: int) -> tuple[fmpq, Value]:
        """A fraction not above the number, and a bound on how far below; exact if the number is."""
        if is_exact(self.value):
            return self.value, values.ZERO
        with working_precision(bits + 32):
            ball = self.scope.refined(self.expr, bits + 32)
            if is_exact(ball):  # a tie that only the higher precision settles
                return ball, values.ZERO
            if not ball.is_finite():
                raise values.AmbiguousError
            return exact_rational(ball.lower()), (ball.upper() - ball.lower()).upper()

    def fractional_parts(self, first: int, count: int) -> Iterator[Value]:
        """{2^m x} for ``count`` levels m from ``first`` on, for 0 <= x <= 1."""
        self.scope.policy.steps.spend(3 * count)
        if is_exact(self.value):
            denominator = int(self.value.q)
            numerator = int(self.value.p) * pow(2, first, denominator) % denominator
            for _ in range(count):
                yield fmpq(numerator, denominator)
                numerator = 2 * numerator % denominator
            return
        width = ctx.prec + 32
        length = first + count + width
        with working_precision(length + 64):
            digits = format(
                values.floor(self.scope.refined(self.expr, length + 64) * 2**length), f"0{length}b"
            )
        for m in range(first, first + count):
            yield arb((2 * int(digits[m : m + width], 2) + 1, -width - 1), (1, -width - 1))


def depth_of(distance: Value) -> int:
    """How many levels it takes for a cell to be as small as ``distance``."""
    depth = -values.log2_size(distance)
    if depth > MAX_BASIS_LEVEL + 1:
        raise LimitError(
            f"a series is limited to points no nearer than 2**-{MAX_BASIS_LEVEL} to an end of its interval"
        )
    return max(0, int(depth))


def levels_for(bits_per_level: Value, scope: Scope, cost: int = 1, polynomial: bool = False) -> int:
    """How many levels bring a geometric tail down to the tolerance."""
    rate = max(float(arb(bits_per_level).lower()), 1e-300)
    extra = 2 + max(0.0, -values.log2_size(rate))

    def too_many(bits: int) -> bool:
        return cost * (bits + extra) / rate > most_levels(bits, scope, polynomial)

    if too_many(values.goal_bits()):
        digits = max(0, int((bisect(range(1, values.goal_bits()), False, key=too_many) - 32) * 0.301))
        raise PrecisionError(
            f"the series gains only {rate:.3g} bits a level here, so about {digits} digits are within reach; "
            "more are, from 0 to a rational t with a short binary period",
            digits,
        )
    count = int((values.goal_bits() + extra) / rate) + 2
    scope.policy.steps.foresee(count * min(cost, 8))
    return count


def most_levels(bits: int, scope: Scope, polynomial: bool) -> float:
    """If a level is a polynomial of about ``bits`` terms, its cost grows faster than the precision."""
    most = min(_MOST_LEVELS, _MOST_LEVEL_BITS / bits / (max(1, bits / 1000) ** 2 if polynomial else 1))
    allowed = scope.policy.steps.limit if scope.policy.steps.limit < math.inf else 0
    return min(most, max(_FRUGAL_LEVELS, allowed)) if scope.policy.frugal else most
