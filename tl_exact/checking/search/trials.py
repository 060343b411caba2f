"""The ledger of a search: every point tried, what the judge found there, and what it cost."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import sympy as sp

from tl_exact.budget import Steps
from tl_exact.checking.computed import Computed
from tl_exact.checking.judge import Finding, Judgement, judge, sharpened
from tl_exact.checking.points import Sample, complexity, height
from tl_exact.checking.relations import Comparison
from tl_exact.precise.scope import Policy
from tl_exact.symbolic.nodes.base import Binder, Functional, names_in

_STEPS_TO_CHOOSE = 40  # for each symbol of a point
_LONGEST_FOR_A_PROGRAM = 200  # bits


class RefutedError(Exception):
    """A failing point is in the ledger, so the search is over."""


@dataclass(frozen=True)
class Trial:
    sample: Sample
    judgements: tuple[Judgement, ...]
    steps: int
    allowance: float
    by_rules: bool

    def has(self, finding: Finding) -> bool:
        return any(judgement.finding is finding for judgement in self.judgements)

    @property
    def holds(self) -> bool:
        return all(judgement.finding is Finding.HOLDS for judgement in self.judgements)

    @property
    def is_unanswered(self) -> bool:
        return self.has(Finding.OUT_OF_REACH)

    @property
    def ran_out(self) -> bool:
        return any(judgement.ran_out for judgement in self.judgements)


class Trials:
    def __init__(self, goals: tuple[Comparison, ...], policy: Policy, progress: Callable[[], None]) -> None:
        self.goals, self.policy, self.progress = goals, policy, progress
        self.names = sorted({name for goal in goals for name in goal.names})
        self.has_rules = any(side.has(Functional) for goal in goals for side in (goal.left, goal.right))
        nodes = (node for goal in goals for side in goal.parts for node in side.atoms(Computed, Binder))
        programs = (node for node in nodes if node.has(Computed))
        self.program_inputs = frozenset(self.names) & frozenset().union(*map(names_in, programs))
        self.allowance = float("inf")  # the steps that one point may take, unless it is given its own
        self.ranges: dict[str, range] = {}  # of whole numbers that must not be tried further out
        self.is_far: Callable[[Sample], bool] = lambda sample: False
        self.spent = 0
        self.telling = 0  # the points at which the statement is more than 0 = 0
        self._trials: dict[tuple[sp.Expr, ...], Trial] = {}

    def __len__(self) -> int:
        return len(self._trials)

    def __contains__(self, sample: Sample) -> bool:
        return self._key(sample) in self._trials

    def _key(self, sample: Sample) -> tuple[sp.Expr, ...]:
        return tuple(sample[name] for name in self.names)

    def tried(self, sample: Sample, allowance: float | None = None, by_rules: bool = False) -> Trial:
        """A point is judged once, and again only if it gave no answer and there is more to try.

        With ``by_rules``, operators take their closed forms in place of their definitions.
        """
        allowance, by_rules = allowance or self.allowance, by_rules and self.has_rules
        earlier = self._trials.get(key := self._key(sample))
        self.spent += _STEPS_TO_CHOOSE * len(key)
        if earlier and not earlier.is_unanswered:
            return earlier
        if (
            earlier
            and by_rules <= earlier.by_rules
            and not (earlier.ran_out and allowance > earlier.allowance)
        ):
            return earlier
        self.progress()
        point = {name: sample[name] for name in self.names}
        policy = replace(self.policy, steps=Steps(allowance), by_definition=not by_rules)
        judgements = []
        for goal in self.goals:
            refusal = self._refusal(goal, point)
            judgements.append(refusal or self._trusted(judge(goal, point, policy), sample))
            if judgements[-1].finding is Finding.FAILS:
                break
        steps = int(min(policy.steps.spent, allowance)) + height(point) // 16
        self.spent += steps
        self.telling += any(not (j.sides and j.sides[0] == j.sides[1] == 0) for j in judgements)
        self._trials[key] = Trial(sample, tuple(judgements), steps, allowance, by_rules)
        return self._trials[key]

    def _trusted(self, judgement: Judgement, sample: Sample) -> Judgement:
        """Far out, an estimate is often off by enough to break an identity, so it counts as no answer."""
        if judgement.finding is Finding.UNSURE and not judgement.goal.is_bound and self.is_far(sample):
            return replace(judgement, finding=Finding.OUT_OF_REACH)
        return judgement

    def _refusal(self, goal: Comparison, point: Sample) -> Judgement | None:
        for name in sorted(goal.names & self.program_inputs):
            is_large = name in self.ranges and int(point[name]) not in self.ranges[name]
            if is_large or height({name: point[name]}) > _LONGEST_FOR_A_PROGRAM:
                reason = f"{name} is too far out for a computed function, whose work cannot be counted"
                return Judgement(Finding.OUT_OF_REACH, goal, reason=reason)
        return None

    def tested(self, sample: Sample, allowance: float | None = None, by_rules: bool = False) -> Trial:
        """The same, but a failure ends the search."""
        trial = self.tried(sample, allowance, by_rules)
        if trial.has(Finding.FAILS):
            raise RefutedError
        return trial

    def glance(self, sample: Sample) -> None:
        """At a point that no strategy could go on from, so that it is kept only if it fails."""
        self.tested(sample)
        del self._trials[self._key(sample)]

    def sharpen(self, sample: Sample, allowance: float) -> None:
        """Sides that could not be told apart at a point are compared to as many digits as the steps allow."""
        trial, point = self.tested(sample), {name: sample[name] for name in self.names}
        policy = replace(self.policy, steps=Steps(allowance), by_definition=not trial.by_rules)
        for judgement in trial.judgements if trial.holds and not self.program_inputs else ():
            if failure := sharpened(judgement, point, policy):
                self._refute(sample, failure)

    def confirm(self, sample: Sample, goal: Comparison, allowance: float) -> None:
        """A failure by an estimate is sought again, with the patience that a proven enclosure may need."""
        policy = replace(self.policy, steps=Steps(allowance), frugal=False, may_estimate=False)
        judgement = judge(goal, {name: sample[name] for name in self.names}, policy)
        if judgement.finding is Finding.FAILS:
            self._refute(sample, judgement)

    def _refute(self, sample: Sample, failure: Judgement) -> None:
        key = self._key(sample)
        self._trials[key] = replace(self._trials[key], judgements=(failure,))
        raise RefutedError

    def break_tie(self, sample: Sample) -> None:
        """A closed form may be exactly zero where a defining integral is only a ball around it."""
        tie = self._trials.pop(key := self._key(sample))
        self.tested(sample, by_rules=True)
        self._trials[key] = tie

    def insisted(self, sample: Sample, allowance: float | None = None) -> Trial:
        """By the definitions, and failing that by the closed forms."""
        self.tested(sample, allowance)
        return self.tested(sample, allowance, by_rules=True)

    def fails(self, sample: Sample) -> bool:
        return self.tried(sample).has(Finding.FAILS)

    def test_all(self, samples: Iterable[Sample | None], budget: float, least: int = 0) -> None:
        """Until the budget of steps is spent, and ``least`` points are tried."""
        end = self.spent + budget
        for count, sample in enumerate(samples):
            if self.spent > end and count >= least:
                return
            if sample is not None:
                self.tested(sample)

    def found(self, finding: Finding) -> list[tuple[Sample, Judgement]]:
        """The points at which some relation had this finding, simplest first."""
        pairs = [(t.sample, j) for t in self._trials.values() for j in t.judgements if j.finding is finding]
        return sorted(pairs, key=lambda pair: complexity({name: pair[0][name] for name in self.names}))

    def passed(self) -> list[Trial]:
        return [trial for trial in self._trials.values() if trial.holds]
