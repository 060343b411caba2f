"""Points of a claim's domain: a sweep over its edges, and a Hypothesis strategy that leans on them."""

from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from random import Random

import sympy as sp
from hypothesis import strategies as st

from tl_exact.checking.choices import Choices
from tl_exact.checking.claim import Claim, goals_of
from tl_exact.checking.domain import Domain, Variable
from tl_exact.checking.judge import Sample
from tl_exact.checking.landmarks import switches_of
from tl_exact.checking.simplicity import approximately, complexity
from tl_exact.precise.values import AmbiguousError, rational
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in

_COSTLY_SPAN = 5
_BISECTIONS = 4
_MOST_PARTIAL_SAMPLES = 40


class Sampler:
    def __init__(self, claim: Claim, domain: Domain, deep: bool) -> None:
        self.domain, self.costly_span = domain, _COSTLY_SPAN + int(deep)
        sides = [side for goal in goals_of(claim) for side in goal.parts]
        self.switches = switches_of([*sides, *(fn.sign(c.difference) for c in domain.conditions)])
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
