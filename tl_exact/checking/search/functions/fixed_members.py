"""With a member in place of each function, a claim is an ordinary one, whose far ends can be searched."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

from tl_exact.checking.judge import Finding, Judgement
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.functions.climbing import tightness
from tl_exact.checking.search.functions.instances import written_out
from tl_exact.checking.search.functions.ledger import Ledger, Outcome
from tl_exact.checking.search.functions.space import Example
from tl_exact.checking.search.plan import Hunt

_MOST_FOR_BOUNDS = 2


def worth_following(ledger: Ledger) -> Iterator[Outcome]:
    """Plain members that are in their classes on the whole line: the tightest at a point, or the simplest."""
    space, by_point = ledger.space, dict[tuple[object, ...], list[Outcome]]()
    simplest = {name: drawer.simplest() for name, drawer in space.drawers.items()}
    for outcome in ledger.passed():
        settings = space.settings(outcome.candidate.point) or {}
        if all(
            outcome.candidate.recipes[name] in simplest[name]
            and replace(settings[name].demands, low=None, high=None).admits(member)
            for name, member in outcome.example.members.items()
        ):
            by_point.setdefault(tuple(outcome.candidate.point.values()), []).append(outcome)
    fullest = max(by_point.values(), key=lambda group: sum(x.says_something for x in group), default=[])
    plain = sorted(fullest, key=lambda x: x.example.size)
    telling = [outcome for outcome in plain if outcome.says_something] or plain[-1:]
    bounds = [index for index, goal in enumerate(ledger.goals) if goal.is_bound]
    ranked = (sorted(telling, key=lambda x: tightness(x, index)) for index in bounds)
    turns = {id(x): x for turn in zip_longest(*ranked) for x in turn if x}
    return islice(turns.values() or telling, _MOST_FOR_BOUNDS if bounds else 1)


class FixedMembers:
    """The variables of the classes and ties keep their values, so the members stay within the conditions."""

    def __init__(self, ledger: Ledger, start: Outcome, examples: int, seed: int, deep: bool) -> None:
        self.start, space = start, ledger.space
        self.goals = tuple(written_out(goal, start.example.members) for goal in ledger.goals)
        pins = [
            Comparison(variable.symbol, "==", start.example.point[variable.name])
            for variable in space.domain.variables
            if variable.name in space.tied_names
        ]
        claim = replace(space.variables_alone, where=[*space.variables_alone.where, *pins])
        self.hunt = Hunt(claim, self.goals, space.policy, examples, seed, deep, ledger.progress)
        self.hunt.is_one_of_many = True

    def search(self) -> None:
        self.hunt.first_look(None)
        self.hunt.long_search()

    def failure(self, simplest: bool) -> Outcome:
        found = self.hunt.simplest_failure() if simplest else self.hunt.trials.found(Finding.FAILS)[0]
        sample, failed = found
        held = (Judgement(Finding.HOLDS, goal) for goal in self.goals[: self.goals.index(failed.goal)])
        example = Example(sample, self.start.example.members)
        return Outcome(replace(self.start.candidate, point=sample), example, (*held, failed))
