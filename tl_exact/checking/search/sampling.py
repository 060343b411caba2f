"""Points of a claim's domain, built one variable at a time."""

from collections.abc import Callable
from contextlib import suppress
from itertools import chain

import sympy as sp

from tl_exact.checking.domain import Domain, Variable
from tl_exact.checking.points import Sample
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.choices import Choices
from tl_exact.checking.search.landmarks import Landmarks, switches_of
from tl_exact.precise.values import AmbiguousError
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in


class Sampler:
    def __init__(self, goals: tuple[Comparison, ...], domain: Domain, deep: bool) -> None:
        self.domain = domain
        active = {variable.name for variable in domain.variables if not variable.idle}
        borders = [fn.sign(c.difference) for c in domain.conditions]
        self._borders = switches_of(borders)
        sides = [side for goal in goals for side in goal.parts]
        self.switches = [s for s in switches_of([*sides, *borders]) if names_in(s) <= active]
        self._landmarks = Landmarks(domain.policy, deep)
        self._idle_landmarks = Landmarks(domain.policy, deep)
        self._edges: dict[tuple[sp.Expr, ...], list[sp.Expr]] = {}
        self._matters = {v.name: self._related(v) for v in domain.variables}

    def _switches(self, variable: Variable) -> list[sp.Basic]:
        return [
            s for s in (self._borders if variable.idle else self.switches) if variable.name in names_in(s)
        ]

    def _related(self, variable: Variable) -> frozenset[str]:
        parts = [*variable.lower, *variable.upper, *(c.difference for c in variable.conditions)]
        parts += [*self._switches(variable), *filter(None, [variable.equation])]
        return frozenset().union(*map(names_in, parts))

    def choices(self, variable: Variable, sample: Sample) -> Choices | None:
        interval = self.domain.interval(variable, sample)
        if interval is None:
            return None
        with suppress(AmbiguousError):
            landmarks = self._idle_landmarks if variable.idle else self._landmarks
            choices = Choices(variable, sample, interval, self._switches(variable), landmarks)
            return choices if choices.low <= choices.high else None
        return None

    def _admits(self, variable: Variable, sample: Sample, value: sp.Expr) -> bool:
        return bool(self.domain.admits({**sample, variable.name: value}, variable.conditions))

    def edges(self, variable: Variable, sample: Sample) -> list[sp.Expr]:
        key = (variable.symbol, *(x for name, x in sample.items() if name in self._matters[variable.name]))
        if key not in self._edges:
            choices = None if variable.equation is not None else self.choices(variable, sample)
            found = choices.edges() if choices else []
            found = found if variable.equation is None else self.domain.solutions(variable, sample)
            self._edges[key] = [value for value in found if self._admits(variable, sample, value)]
        return self._edges[key]

    def choices_within(self, variable: Variable, sample: Sample) -> Choices | None:
        """What else the variable could be at a whole point."""
        names = [v.name for v in self.domain.variables]
        return self.choices(variable, {name: sample[name] for name in names[: names.index(variable.name)]})

    def holes(self, variable: Variable, sample: Sample) -> list[sp.Expr]:
        """Where a condition cuts into the variable's range."""
        choices = self.choices_within(variable, sample)
        borders = [s for s in choices.switches if s in self._borders] if choices else []
        return [cut for switch in borders if choices for cut in choices.cuts(switch)]

    def completed(self, sample: Sample) -> Sample | None:
        """With a value for each idle variable that has none; None if there is no such point."""
        for variable in self.domain.variables:
            if variable.name not in sample:
                options = ({**sample, variable.name: value} for value in self.edges(variable, sample)[:4])
                return next(filter(None, map(self.completed, options)), None)
        return sample

    def drawn(self, pick: Callable[[int], int], kept: Sample | None = None) -> Sample | None:
        """A point of the domain, or None on a miss. Values in ``kept`` stay where they still fit."""
        sample: Sample = {}
        for variable in (v for v in self.domain.variables if not v.idle):
            if variable.equation is not None:
                solutions = self.edges(variable, sample)
                value = solutions[pick(len(solutions))] if solutions else None
            elif (choices := self.choices(variable, sample)) is None:
                return None
            else:
                first = [kept[variable.name]] if kept and variable.name in kept else []
                options = chain(first, (choices.drawn(pick) for _ in range(4)))
                value = next((x for x in options if self._admits(variable, sample, x)), None)
            if value is None:
                return None
            sample = {**sample, variable.name: value}
        return self.completed(sample)
