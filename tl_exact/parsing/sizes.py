"""How large an expression is, in each of the ways that cost time or memory, and the limits on them."""

import math
from typing import NamedTuple

import sympy as sp

from tl_exact.errors import LimitError
from tl_exact.limits import (
    MAX_CONSTANT_COST,
    MAX_EXPRESSION_BITS,
    MAX_EXPRESSION_DEPTH,
    MAX_EXPRESSION_PARTS,
    MAX_NUMBER_BITS,
)
from tl_exact.symbolic.nodes.powers import POWERS, is_cheap

_ORDINARY_BITS = 2048  # arithmetic on numbers up to this size is not worth counting


def too_large() -> LimitError:
    digits = int(MAX_NUMBER_BITS * math.log10(2))
    return LimitError(f"this needs a number past the limit of {MAX_NUMBER_BITS} bits ({digits} digits)")


def bits_of(number: sp.Rational) -> float:
    return math.log2(max(abs(number.p), number.q))


def scaled(bits: float, exponent: sp.Expr) -> float:
    """The bits of the number that SymPy could take out of a power: 9^(t + 5) holds 9^5."""
    constant = exponent.as_coeff_Add()[0]
    return bits * (min(abs(constant.p), constant.q << 900) / constant.q)


class Size(NamedTuple):
    parts: int
    depth: int
    bits: float  # of the largest number that multiplying out could bring to the front
    constant: bool
    cost: int  # how many evaluations SymPy needs for one rounded value


class Sizes:
    def __init__(self) -> None:
        self._known: dict[sp.Basic, Size] = {}
        self._spent = 0.0

    def of(self, value: sp.Basic) -> Size:
        if value not in self._known:
            self._known[value] = self._measured(value)
        return self._known[value]

    def _measured(self, value: sp.Basic) -> Size:
        if value.is_Rational:
            if bits_of(value) > MAX_NUMBER_BITS:
                raise too_large()
            return Size(1, 0, bits_of(value), True, 0)
        if not value.args:
            return Size(1, 0, 0, not value.is_Symbol, int(not value.is_Symbol))
        inner = [self.of(part) for part in value.args]
        if isinstance(value, POWERS) and is_cheap(*value.args):
            bits = scaled(inner[0].bits, value.args[1])
        else:
            bits = sum(s.bits for s in inner) if value.is_Mul else value.is_Add * max(s.bits for s in inner)
        constant = all(s.constant for s in inner)
        # SymPy evaluates most arguments twice, so its work doubles with each level.
        once = value.is_Add or (isinstance(value, POWERS) and (2 * value.args[1]).is_Integer)
        cost = 1 + (1 if once else 2) * sum(s.cost for s in inner) if constant else 0
        return Size(1 + sum(s.parts for s in inner), 1 + max(s.depth for s in inner), bits, constant, cost)

    def check(self, value: sp.Basic) -> None:
        size = self.of(value)
        if size.parts > MAX_EXPRESSION_PARTS:
            raise LimitError(f"written out, this has more than the limit of {MAX_EXPRESSION_PARTS} parts")
        if size.depth > 2 * MAX_EXPRESSION_DEPTH:
            raise LimitError(f"written out, this is more than {2 * MAX_EXPRESSION_DEPTH} operations deep")
        if size.cost > MAX_CONSTANT_COST:
            raise LimitError("this constant nests more irrational numbers than the limit allows")

    def spend(self, bits: float, times: int = 1) -> None:
        """Count arithmetic that is about to be done on numbers of this size."""
        if bits > _ORDINARY_BITS:
            self._spent += bits * times
        if self._spent > MAX_EXPRESSION_BITS:
            raise LimitError(
                f"the numbers in one expression are limited to {MAX_EXPRESSION_BITS} bits in all"
            )
