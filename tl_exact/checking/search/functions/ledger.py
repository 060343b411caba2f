"""Every example tried, what the judge found there, and what it cost."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import sympy as sp

from tl_exact.budget import Steps
from tl_exact.checking.judge import Finding, Judgement, judge
from tl_exact.checking.points import height
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.functions.instances import (
    Outline,
    has_short_closed_forms,
    in_outline,
    outlined,
    with_numbers,
    written_out,
)
from tl_exact.checking.search.functions.space import Candidate, Example, Space
from tl_exact.checking.search.trials import RefutedError
from tl_exact.symbolic.nodes.base import Functional
from tl_exact.symbolic.rules.closed_forms import closed_form

_STEPS_TO_ASSEMBLE = 300  # for each function
_STEPS_TO_OUTLINE = 100  # for each node in the closed form of a new outline
_STEPS_TO_CUT = 150  # for each node of an operator with no closed form
_STEPS_TO_TIE = 1200
_STEPS_TO_CONFIRM = 3_000_000


@dataclass(frozen=True)
class Outcome:
    candidate: Candidate
    example: Example
    judgements: tuple[Judgement, ...]  # one for each relation, up to the first that fails

    def having(self, finding: Finding) -> Judgement | None:
        return next((judgement for judgement in self.judgements if judgement.finding is finding), None)

    def reason(self, finding: Finding) -> str:
        """With the members' numbers in place of the symbols of their outline."""
        judgement = self.having(finding)
        return with_numbers(judgement.reason, self.example.members) if judgement else ""

    @property
    def holds(self) -> bool:
        return all(judgement.finding is Finding.HOLDS for judgement in self.judgements)

    @property
    def says_something(self) -> bool:
        return any(j.sides and not j.sides[0] == j.sides[1] == 0 for j in self.judgements)


class Ledger:
    def __init__(self, goals: tuple[Comparison, ...], space: Space, progress: Callable[[], None]) -> None:
        self.goals, self.space, self.progress = goals, space, progress
        self.policy = replace(space.policy, by_definition=False, estimated=set())
        self.allowance = 0.0  # the steps that one example may take
        self.spent = 0
        self.outcomes: dict[tuple[object, ...], Outcome] = {}
        self.failure: Outcome | None = None
        self._integrands: dict[Outline, int] = {}

    def example(self, candidate: Candidate) -> Example | None:
        # A tie is never met by an estimate.
        policy = replace(self.policy, steps=Steps(self.allowance), may_estimate=False)
        example = self.space.example(candidate, policy)
        self.spent += _STEPS_TO_ASSEMBLE * len(self.space.classes) + policy.steps.spent
        self.spent += _STEPS_TO_TIE * len(self.space.ties)
        return example

    def tried(self, candidate: Candidate | None) -> Outcome | None:
        """By the operators' closed forms. None if the candidate is outside the conditions."""
        if candidate is None or (example := self.example(candidate)) is None:
            return None
        policy = replace(self.policy, steps=Steps(self.allowance))
        outline, numbers = outlined(example.members)
        key = (outline, *example.point.values(), *numbers.values())
        if key not in self.outcomes:
            self.progress()
            judgements = []
            for goal in self.goals:
                policy.by_definition = not has_short_closed_forms(goal, outline)
                judgements.append(judge(in_outline(goal, outline), example.point | numbers, policy))
                if judgements[-1].finding is Finding.FAILS:
                    break
            self.outcomes[key] = Outcome(candidate, example, tuple(judgements))
            self.spent += policy.steps.spent + height(example.point) // 16 + 10 * len(numbers)
            self.spent += self._uncounted_work(outline)
        return replace(self.outcomes[key], candidate=candidate)

    def _uncounted_work(self, outline: Outline) -> int:
        """That of finding closed forms, once; and each time, that of cutting what has none into pieces."""
        first = 0
        if outline not in self._integrands:
            forms = [
                closed_form(side) if has_short_closed_forms(goal, outline) else side
                for goal in self.goals
                for side in in_outline(goal, outline).parts
            ]
            first = _STEPS_TO_OUTLINE * _node_count(forms)
            self._integrands[outline] = _node_count(x for form in forms for x in form.atoms(Functional))
        return first + _STEPS_TO_CUT * self._integrands[outline]

    def tested(self, candidate: Candidate | None) -> Outcome | None:
        """The same, but a failure that is confirmed ends the search."""
        outcome = self.tried(candidate)
        if outcome and outcome.having(Finding.FAILS):
            outcome = self.confirmed(outcome)
            if outcome.having(Finding.FAILS):
                self.failure = outcome
                raise RefutedError
        return outcome

    def confirmed(self, outcome: Outcome) -> Outcome:
        """A failure, judged again as it is reported, and by the definitions if they give an answer."""
        *held, failed = outcome.judgements
        goal = written_out(self.goals[len(held)], outcome.example.members)
        policy = replace(self.space.policy, steps=Steps(_STEPS_TO_CONFIRM), estimated=set())
        again = judge(goal, outcome.example.point, policy)
        if again.finding is Finding.HOLDS and again.slack is not None:
            again = replace(again, finding=Finding.UNSURE, reason="closed forms and definitions disagree")
        elif again.finding not in (Finding.FAILS, Finding.UNDEFINED):
            again = replace(failed, goal=goal)
        outcome = replace(outcome, judgements=(*held, again))
        self.outcomes = {
            key: outcome if x.example == outcome.example else x for key, x in self.outcomes.items()
        }
        return outcome

    def found(self, finding: Finding) -> list[Outcome]:
        """Simplest first."""
        return sorted((x for x in self.outcomes.values() if x.having(finding)), key=lambda x: x.example.size)

    def passed(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes.values() if outcome.holds]


def _node_count(roots: Iterable[sp.Basic]) -> int:
    seen, pending = set(), list(roots)
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            pending += node.args
    return len(seen)
