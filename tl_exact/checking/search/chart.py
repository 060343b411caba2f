"""Logarithmic coordinates on a claim's domain, so that its far and open ends are a few steps away.

A variable's position is a real number. At depth d, which is position d or -d, the variable is 2^d out along
a range with no end, or within 2^-d of an end. The ends may depend on earlier variables, as H does on α in
α < H, so a tie between two variables is an end like any other.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from typing import TypeAlias

import sympy as sp
from flint import arb, fmpq

from tl_exact.checking.domain import Variable
from tl_exact.checking.points import Sample, approximately, is_tower, scope_at
from tl_exact.checking.search.sampling import Sampler
from tl_exact.errors import TLExactError
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.values import AmbiguousError, fraction, is_exact, rational
from tl_exact.symbolic.branches import STAIRS, linear_parts
from tl_exact.symbolic.nodes.base import names_in

MODERATE = 4  # the depth up to which a point is ordinary, rather than far

_SHARES = [fmpq(1, 3), fmpq(3, 5), fmpq(3, 7), fmpq(2, 3), fmpq(1, 5), fmpq(5, 7)]
_WIDE = 16
_MOST_KINKS = 12

Move: TypeAlias = float | sp.Expr  # a position, or an exact value


def two_to(exponent: float) -> fmpq:
    """To 52 bits. It is Arb's, as a C library's last bit differs between machines."""
    whole = math.floor(exponent)
    return fmpq(int(exact_rational(arb(2) ** (exponent - whole) * 2**52).floor()), 2**52) * fmpq(2) ** whole


def _log2(x: fmpq) -> float:
    return float(arb(x).log_base(2)) if x > 0 else -math.inf


@dataclass(frozen=True)
class Axis:
    """One variable's range, given the earlier ones."""

    low: fmpq | None
    high: fmpq | None
    whole: bool

    def value(self, position: float) -> fmpq:
        low, high, side = self.low, self.high, 1 if position > 0 else -1
        if low is not None and high is not None:
            end, distance = high if side > 0 else low, (high - low) * two_to(-abs(position) - 1)
            return end - side * self._rounded(distance)
        if low is not None:
            return low + self._rounded(two_to(position))
        if high is not None:
            return high - self._rounded(two_to(-position))
        return side * self._rounded(two_to(abs(position)) - 1)

    def _rounded(self, distance: fmpq) -> fmpq:
        return fmpq(distance.floor()) if self.whole else distance

    def position(self, x: fmpq) -> float:
        """Infinite at an end itself."""
        low, high = self.low, self.high
        if low is not None and high is not None:
            if not low < x < high:
                return -math.inf if x <= low else math.inf
            share = (x - low) / (high - low)
            return _log2(2 * share) if 2 * share <= 1 else -_log2(2 - 2 * share)
        if low is not None or high is not None:
            return _log2(x - low) if low is not None else -_log2(high - x)
        return _log2(1 + x) if x >= 0 else -_log2(1 - x)

    def end(self, side: int) -> fmpq | None:
        return self.high if side > 0 else self.low

    def typical(self, share: fmpq) -> fmpq:
        """A plain value, of about the size of 1 if the range allows."""
        low, high = self.low, self.high
        if low is not None and high is not None and high - low <= _WIDE:
            return low + self._rounded(share * (high - low + self.whole))
        offset = self._rounded(1 + 3 * share) if self.whole else 2 * share
        if high is not None and high <= 2:
            return high - offset
        return offset + (low if low is not None and low > -_WIDE // 2 else 0)


class Chart:
    def __init__(self, sampler: Sampler) -> None:
        self.sampler, self.domain = sampler, sampler.domain
        self.free = self.domain.free
        self._axes: dict[tuple[sp.Expr, ...], Axis | None] = {}
        self._needs = {
            v.name: sorted(frozenset().union(*map(names_in, (*v.lower, *v.upper))))
            for v in self.domain.variables
        }
        self._kinks = {v.name: self._kinks_of(v, place) for place, v in enumerate(self.domain.variables)}

    def _kinks_of(self, variable: Variable, place: int) -> list[sp.Expr]:
        """Its breakpoints that have a formula in the earlier variables."""
        earlier = {v.name for v in self.domain.variables[:place]}
        quantities = (switch.args[0] for switch in self.sampler.switches if not isinstance(switch, STAIRS))
        lines = (
            linear_parts(x, variable.symbol) for x in quantities if names_in(x) - earlier == {variable.name}
        )
        return list(dict.fromkeys(-line[0] / line[1] for line in lines if line and line[1] != 0))[
            :_MOST_KINKS
        ]

    def axis(self, variable: Variable, sample: Sample) -> Axis | None:
        key = (variable.symbol, *(sample[name] for name in self._needs[variable.name]))
        if key not in self._axes:
            self._axes[key] = None
            with suppress(AmbiguousError, TLExactError):
                if interval := self.domain.interval(variable, sample):
                    low, high = (
                        None if x is None else approximately(x) for x in (interval.low, interval.high)
                    )
                    if low is None or high is None or low <= high:
                        self._axes[key] = Axis(low, high, variable.whole)
        return self._axes[key]

    def position(self, variable: Variable, sample: Sample) -> float:
        axis = self.axis(variable, sample)
        return axis.position(approximately(sample[variable.name])) if axis else 0.0

    def depth(self, sample: Sample) -> float:
        """How far out a point is. An end that is allowed is not far; an integer counts twice."""
        depths = ((abs(self.position(v, sample)), v.whole) for v in self.free)
        return max((depth * (1 + whole) for depth, whole in depths if depth < math.inf), default=0.0)

    def is_moderate(self, sample: Sample) -> bool:
        return self.depth(sample) <= MODERATE

    def is_far(self, sample: Sample) -> bool:
        return any(map(is_tower, sample.values())) or self.depth(sample) > 2 * MODERATE

    def kinks(self, variable: Variable, sample: Sample) -> list[fmpq | None]:
        """Its ends and breakpoints, in an order that does not depend on the point."""
        axis, scope = self.axis(variable, sample), scope_at(sample, self.domain.policy)
        found = [axis.low, axis.high] if axis else [None, None]
        for kink in self._kinks[variable.name]:
            value = None
            with suppress(AmbiguousError, TLExactError):
                value = scope.value(kink)
            found.append(value if is_exact(value) else None)
        return found

    def typical(self, turn: int) -> Sample | None:
        """A plain point. Its fractions are not dyadic, as rough functions are tame at those."""
        sample: Sample = {}
        for place, variable in enumerate(self.domain.variables):
            axis = self.axis(variable, sample) if variable in self.free else None
            first = [rational(axis.typical(_SHARES[(turn + place) % len(_SHARES)]))] if axis else []
            value = self._admitted(variable, sample, first)
            if (
                value is None
                and (value := self._admitted(variable, sample, self.sampler.edges(variable, sample))) is None
            ):
                return None
            sample[variable.name] = value
        return sample

    def _admitted(self, variable: Variable, sample: Sample, options: list[sp.Expr]) -> sp.Expr | None:
        admits = self.domain.admits
        return next((x for x in options if admits({**sample, variable.name: x}, variable.conditions)), None)

    def moved(self, base: Sample, moves: Mapping[str, Move]) -> Sample | None:
        """The point with some variables moved, or None if it is outside the domain.

        The others keep their places between their ends and breakpoints, which may have moved.
        """
        sample: Sample = {}
        for variable in self.domain.variables:
            try:
                options = self._options(variable, base, sample, moves.get(variable.name))
            except (AmbiguousError, TLExactError):
                return None
            if (value := self._admitted(variable, sample, options)) is None:
                return None
            sample[variable.name] = value
        return sample

    def _options(self, variable: Variable, base: Sample, sample: Sample, move: Move | None) -> list[sp.Expr]:
        old = base[variable.name]
        if variable.equation is not None:
            solutions = self.domain.solutions(variable, sample)
            before = self.domain.solutions(variable, base)
            return solutions[before.index(old) if old in before and len(before) == len(solutions) else 0 :]
        if isinstance(move, sp.Expr):
            return [move]
        if variable.idle:
            return [old, *self.sampler.edges(variable, sample)]
        if (axis := self.axis(variable, sample)) is None:
            return []
        if move is not None:
            return [rational(axis.value(move))]
        related = {*self._needs[variable.name], *(n for x in self._kinks[variable.name] for n in names_in(x))}
        if not old.is_Rational or all(base[name] == sample[name] for name in related):
            return [old]
        before, after = self.kinks(variable, base), self.kinks(variable, sample)
        carried = (_carried(fraction(old), before[:count], after[:count]) for count in (len(before), 2))
        return [*(rational(fmpq(x.floor()) if variable.whole else x) for x in carried), old]

    def scattered(self, base: Sample, random: Random) -> Sample | None:
        """A random point, at any depth: the logarithm of the depth is even between 0 and a random top."""
        top = random.choice((2, 3, 4, 6, 10))
        chosen = [v for v in self.free if random.random() < 0.7] or [random.choice(self.free)]
        depths = {v.name: float(two_to(top * random.random()) - 1) for v in chosen}
        moves: dict[str, Move] = {}
        for variable in chosen:
            axis = self.axis(variable, base)
            sides = [side for side in (-1, 1) if axis and axis.end(side) is None and variable.whole]
            moves[variable.name] = random.choice(sides or (-1, 1)) * round(depths[variable.name] * 256) / 256
        return self.moved(base, moves)


def _carried(x: fmpq, before: list[fmpq | None], after: list[fmpq | None]) -> fmpq:
    """Where x goes when the marks on either side of it move."""
    pairs = [
        (old, new) for old, new in zip(before, after, strict=True) if old is not None and new is not None
    ]
    below = max((pair for pair in pairs if pair[0] <= x), default=None)
    above = min((pair for pair in pairs if pair[0] > x), default=None)
    if below and above:
        return below[1] + (x - below[0]) * (above[1] - below[1]) / (above[0] - below[0])
    nearest = below or above
    return x + nearest[1] - nearest[0] if nearest else x
