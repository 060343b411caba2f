"""The values that one variable of a claim can take, with a lean towards its edges."""

from collections.abc import Callable
from itertools import pairwise

import sympy as sp
from flint import fmpq

from tl_exact.checking.domain import Interval, Variable
from tl_exact.checking.points import Sample, approximately, simplest_between
from tl_exact.checking.search.landmarks import Landmarks, is_polynomial_in
from tl_exact.precise.values import rational
from tl_exact.symbolic.branches import STAIRS
from tl_exact.symbolic.nodes.base import names_in

_SIMPLE = [
    sp.Rational(x) for x in ["1/2", "1", "0", "1/4", "3/4", "2", "3/2", "1/3", "3", "-1", "-1/2", "-2"]
]
_NEARBY = 4  # how far an unbounded range is explored densely
_FARTHEST_INTEGER = 60


class Choices:
    """The values one variable can take, given the variables before it."""

    def __init__(
        self,
        variable: Variable,
        sample: Sample,
        interval: Interval,
        switches: list[sp.Basic],
        landmarks: Landmarks,
    ) -> None:
        self.variable, self.sample, self.landmarks = variable, sample, landmarks
        ends = [interval.low, interval.high]
        self.ends = [end for end in ends if end is not None]
        low, high = (None if end is None else approximately(end) for end in ends)
        self.open_sides = [side for side, end in ((-1, low), (1, high)) if end is None]
        self.low = low if low is not None else (high if high is not None else fmpq(0)) - _NEARBY
        self.high = high if high is not None else (low if low is not None else fmpq(0)) + _NEARBY
        self.switches = [s for s in switches if names_in(s) <= {variable.name, *sample}]

    def number(self, value: fmpq) -> sp.Expr:
        return sp.Integer(int(value.floor())) if self.variable.whole else rational(value)

    def at_share(self, share: fmpq) -> sp.Expr:
        length = self.high - self.low + int(self.variable.whole)
        return self.number(self.low + share * length)

    def far(self, step: int, side: int) -> sp.Expr:
        return self.number((self.high if side > 0 else self.low) + side * step)

    def _reach(self, switch: sp.Basic) -> int:
        """How far along an open side to look. Staircases and waves have too many cuts to follow far."""
        if switch.has(*STAIRS, sp.sin, sp.cos):
            return _FARTHEST_INTEGER if self.variable.whole else 0
        return 10**12 if is_polynomial_in(switch, self.variable.symbol) else _FARTHEST_INTEGER

    def cuts(self, switch: sp.Basic) -> list[sp.Expr]:
        reach = self._reach(switch)
        ends = self.low - reach * (-1 in self.open_sides), self.high + reach * (1 in self.open_sides)
        return self.landmarks.cuts(switch, self.variable.symbol, ends, self.sample, self.variable.whole)

    def beside(self, mark: sp.Expr, side: int, closeness: int) -> sp.Expr:
        if self.variable.whole:
            return sp.Integer(int(approximately(mark).floor()) + side)
        if side == 0:
            return mark
        return rational(approximately(mark) + side * min(self.high - self.low, fmpq(1)) / 2**closeness)

    def marks(self) -> list[sp.Expr]:
        return [*self.ends, *(cut for switch in self.switches for cut in self.cuts(switch))]

    def _gaps(self, marks: list[sp.Expr]) -> list[tuple[fmpq, fmpq]]:
        return list(pairwise(sorted({self.low, self.high, *map(approximately, marks)})))

    def edges(self) -> list[sp.Expr]:
        """Simple numbers, the ends, every cut, a number in every gap between those, and some beyond."""
        marks = self.marks()
        found = [*_SIMPLE[: 6 if self.variable.whole else None], *(self.beside(mark, 0, 0) for mark in marks)]
        found += [self.number(simplest_between(a, b)) for a, b in self._gaps(marks)]
        found += [
            self.beside(mark, side, 30)
            for mark in (marks if self.variable.whole else self.ends)
            for side in (1, -1)
        ]
        found += [self.far(step, side) for side in self.open_sides for step in (0, 10)]
        return list(dict.fromkeys(found))

    def drawn(self, pick: Callable[[int], int]) -> sp.Expr:
        """``pick(n)`` chooses below n. Smaller picks give simpler numbers, so Hypothesis can shrink."""
        kind = pick(10)
        if kind < 2:
            denominator = 2 + pick(15)
            return self.at_share(fmpq(1 + pick(denominator - 1), denominator))
        if kind < 4:
            bits = 1 + pick(12 if kind == 2 else 4)
            return self.at_share(fmpq((64 * pick(64) + pick(64)) % (2**bits + 1), 2**bits))
        if kind == 5 and self.variable.whole and self.open_sides:
            return self.far(pick(1 + pick(_FARTHEST_INTEGER)), self.open_sides[pick(len(self.open_sides))])
        if kind in (5, 6) and not self.variable.whole and (gaps := self._gaps(self.marks())):
            # Every piece of the formula is as likely as another, however short it is.
            low, high = gaps[pick(min(len(gaps), 99))]
            return rational(low + (high - low) * fmpq(1 + pick(96), 97))
        if kind < 6:
            return self.at_share(fmpq(1 + (97 * 97 * pick(97) + 97 * pick(97) + pick(97)), 97**3 + 1))
        if kind == 9 and self.open_sides:
            return self.far(
                1 + pick(10 if self.variable.whole else 100), self.open_sides[pick(len(self.open_sides))]
            )
        marks = (
            self.cuts(self.switches[pick(min(len(self.switches), 99))]) if kind < 9 and self.switches else []
        )
        marks = marks or self.ends or [sp.S.Zero]
        return self.beside(marks[pick(len(marks))], (0, 1, -1)[pick(3)], 1 + pick(50))
