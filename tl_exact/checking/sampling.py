"""Points of a claim's domain: a sweep over its edges, and a Hypothesis strategy that leans on them."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import chain, pairwise
from random import Random

import sympy as sp
from flint import fmpq
from hypothesis import strategies as st

from tl_exact.checking.claim import Claim, goals_of
from tl_exact.checking.domain import Domain, Variable, rational_near
from tl_exact.checking.judge import Sample
from tl_exact.checking.landmarks import cuts, is_polynomial_in, switches_of
from tl_exact.precise.scope import Scope, names_in
from tl_exact.precise.values import AmbiguousError, fraction, rational
from tl_exact.symbolic.branches import STAIRS

_SIMPLE = [
    sp.Rational(x) for x in ["1/2", "1", "0", "1/4", "3/4", "2", "3/2", "1/3", "3", "-1", "-1/2", "-2"]
]
_NEARBY = 4  # how far an unbounded range is explored densely
_FAR = (10, 100, 10**4, 10**6)
_FARTHEST_INTEGER = 60
_COSTLY_SPAN = 5
_BISECTIONS = 4
_MOST_PARTIAL_SAMPLES = 40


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


def complexity(sample: Sample) -> float:
    return sum(math.log2(abs(x.p) + x.q) + 0.1 * (x.p < 0) if x.is_Rational else 20 for x in sample.values())


def approximately(number: sp.Expr) -> fmpq:
    return fraction(number) if number.is_Rational else rational_near(Scope({}).value(number))


class Choices:
    """The values one variable can take, given the variables before it."""

    def __init__(
        self, sampler: "Sampler", variable: Variable, sample: Sample, ends: list[sp.Expr | None]
    ) -> None:
        self.sampler, self.variable, self.sample = sampler, variable, sample
        self.ends = [end for end in ends if end is not None]
        low, high = (None if end is None else approximately(end) for end in ends)
        span = sampler.costly_span if variable.whole and variable.costly else _NEARBY
        self.open_sides = [side for side, end in ((-1, low), (1, high)) if end is None]
        self.low = low if low is not None else (high if high is not None else fmpq(0)) - span
        self.high = high if high is not None else (low if low is not None else fmpq(0)) + span
        self.switches = [
            s for s in sampler.switches if variable.name in names_in(s) <= {variable.name, *sample}
        ]

    def admitted(self, value: sp.Expr) -> bool:
        sample = {**self.sample, self.variable.name: value}
        return bool(self.sampler.domain.admits(sample, self.variable.conditions))

    def number(self, value: fmpq) -> sp.Expr:
        return sp.Integer(int(value.floor())) if self.variable.whole else rational(value)

    def at_share(self, share: fmpq) -> sp.Expr:
        length = self.high - self.low + int(self.variable.whole)
        return self.number(self.low + share * length)

    def far(self, step: int, side: int) -> sp.Expr:
        if self.variable.whole:
            step = 0 if self.variable.costly else min(step, _FARTHEST_INTEGER)
        return self.number((self.high if side > 0 else self.low) + side * step)

    def _reach(self, switch: sp.Basic) -> int:
        """How far along an open side to look. Staircases and waves have too many cuts to follow far."""
        if self.variable.whole and self.variable.costly:
            return 0
        if switch.has(*STAIRS, sp.sin, sp.cos):
            return _FARTHEST_INTEGER if self.variable.whole else 0
        return 10**12 if is_polynomial_in(switch, self.variable.symbol) else _FARTHEST_INTEGER

    def cuts(self, switch: sp.Basic) -> list[sp.Expr]:
        reach = self._reach(switch)
        ends = self.low - reach * (-1 in self.open_sides), self.high + reach * (1 in self.open_sides)
        key = (
            switch,
            self.variable.symbol,
            ends,
            *(self.sample.get(name) for name in sorted(names_in(switch))),
        )
        known, policy = self.sampler.known_cuts, self.sampler.domain.policy
        if key not in known:
            if not is_polynomial_in(switch, self.variable.symbol):
                self.sampler.bisections_left -= 1
                if self.sampler.bisections_left < 0:
                    return []
            known[key] = (
                cuts(switch, self.variable.symbol, ends, self.sample, policy) if ends[0] < ends[1] else []
            )
        return known[key]

    def beside(self, mark: sp.Expr, side: int, closeness: int) -> sp.Expr:
        if self.variable.whole:
            return sp.Integer(int(approximately(mark).floor()) + side)
        if side == 0:
            return mark
        return rational(approximately(mark) + side * min(self.high - self.low, fmpq(1)) / 2**closeness)

    def edges(self) -> list[sp.Expr]:
        """Simple numbers, the ends, every cut, a number in every gap between those, and a few far ones."""
        marks = [*self.ends, *(cut for switch in self.switches for cut in self.cuts(switch))]
        places = sorted({self.low, self.high, *map(approximately, marks)})
        found = [*_SIMPLE[: 6 if self.variable.whole else None], *(self.beside(mark, 0, 0) for mark in marks)]
        found += [self.number(simplest_between(a, b)) for a, b in pairwise(places)]
        found += [
            self.beside(mark, side, 30)
            for mark in (marks if self.variable.whole else self.ends)
            for side in (1, -1)
        ]
        found += [self.far(step, side) for side in self.open_sides for step in (0, *_FAR[::2])]
        return [value for value in dict.fromkeys(found) if self.admitted(value)]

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
            return self.far(pick(_FARTHEST_INTEGER), self.open_sides[pick(len(self.open_sides))])
        if kind < 6:
            return self.at_share(fmpq(1 + (97 * 97 * pick(97) + 97 * pick(97) + pick(97)), 97**3 + 1))
        if kind == 9 and self.open_sides:
            return self.far(
                1 + (1 + pick(99)) * _FAR[pick(len(_FAR))] // 100, self.open_sides[pick(len(self.open_sides))]
            )
        marks = (
            self.cuts(self.switches[pick(min(len(self.switches), 99))]) if kind < 9 and self.switches else []
        )
        marks = marks or self.ends or [sp.S.Zero]
        return self.beside(marks[pick(len(marks))], (0, 1, -1)[pick(3)], 1 + pick(50))


class Sampler:
    def __init__(self, claim: Claim, domain: Domain, deep: bool) -> None:
        self.domain, self.costly_span = domain, _COSTLY_SPAN + int(deep)
        sides = [side for goal in goals_of(claim) for side in goal.parts]
        self.switches = switches_of(
            [*sides, *(sp.sign(c.difference, evaluate=False) for c in domain.conditions)]
        )
        self.bisections_left = _BISECTIONS * (_BISECTIONS if deep else 1)
        self.known_cuts: dict[tuple[object, ...], list[sp.Expr]] = {}
        self._edges: dict[tuple[sp.Expr, ...], list[sp.Expr]] = {}

    def choices(self, variable: Variable, sample: Sample) -> Choices | None:
        interval = self.domain.interval(variable, sample)
        if interval is None:
            return None
        with suppress(AmbiguousError):
            choices = Choices(self, variable, sample, [interval.low, interval.high])
            return choices if choices.low <= choices.high else None
        return None

    def edges(self, variable: Variable, sample: Sample) -> list[sp.Expr]:
        related = [*variable.lower, *variable.upper, *(c.difference for c in variable.conditions)]
        related += [switch for switch in self.switches if variable.name in names_in(switch)]
        matters = {name for expr in related for name in names_in(expr)}
        key = (variable.symbol, *(value for name, value in sample.items() if name in matters))
        if key not in self._edges:
            choices = self.choices(variable, sample)
            self._edges[key] = choices.edges() if choices else []
        return self._edges[key]

    def sweep(self, most: int, random: Random) -> list[Sample]:
        """Combinations of the variables' edges, simplest first. Of too many, each edge gets a turn."""
        samples: list[Sample] = [{}]
        for position, variable in enumerate(self.domain.variables, start=1):
            longer = [{**s, variable.name: value} for s in samples for value in self.edges(variable, s)]
            room = (
                most
                if position == len(self.domain.variables)
                else min(max(most // 3, 12), _MOST_PARTIAL_SAMPLES)
            )
            samples = _thinned(longer, variable.name, room, random)
        return sorted(filter(self.domain.admits, samples), key=complexity)

    def drawn(self, pick: Callable[[int], int], kept: Sample | None = None) -> Sample | None:
        """A point of the domain, or None on a miss. Values in ``kept`` stay where they still fit."""
        sample: Sample = {}
        for variable in self.domain.variables:
            choices = self.choices(variable, sample)
            if choices is None:
                return None
            first = [kept[variable.name]] if kept and variable.name in kept else []
            value = next(
                filter(choices.admitted, chain(first, (choices.drawn(pick) for _ in range(4)))), None
            )
            if value is None:
                return None
            sample = {**sample, variable.name: value}
        return sample if self.domain.admits(sample) else None

    def moved(self, sample: Sample, random: Random) -> Sample | None:
        """The sample with one variable changed, by a lot or a little."""
        variable = random.choice(self.domain.variables)
        other = self.drawn(random.randrange, {name: x for name, x in sample.items() if name != variable.name})
        if other is None or variable.whole or random.random() < 0.5:
            return other
        here, there = (approximately(s[variable.name]) for s in (sample, other))
        nearer = rational(here + (there - here) / 2 ** random.randint(1, 4))
        return self.drawn(random.randrange, {**sample, variable.name: nearer})

    def strategy(self) -> st.SearchStrategy[Sample | None]:
        @st.composite
        def samples(draw: st.DrawFn) -> Sample | None:
            return self.drawn(lambda n: draw(st.integers(0, n - 1)))

        return samples()


def _thinned(samples: list[Sample], name: str, room: int, random: Random) -> list[Sample]:
    if len(samples) <= room:
        return samples
    samples = sorted(samples, key=complexity)
    simplest, rest = samples[: room // 4], samples[room // 4 :]
    random.shuffle(rest)
    turns: dict[sp.Expr, int] = {}

    def turn(sample: Sample) -> int:
        turns[sample[name]] = turns.get(sample[name], 0) + 1
        return turns[sample[name]]

    return simplest + sorted(rest, key=turn)[: room - len(simplest)]
