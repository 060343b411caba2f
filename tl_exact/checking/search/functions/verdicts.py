"""What a search over functions has shown, as a result."""

from dataclasses import replace

import sympy as sp
from flint import arb

from tl_exact.checking.judge import DIGITS, Finding, counterexample
from tl_exact.checking.points import approximately, place_of, range_end
from tl_exact.checking.results import Result, Search
from tl_exact.checking.search.functions.hunt import FunctionHunt
from tl_exact.checking.search.functions.ledger import Outcome
from tl_exact.checking.search.functions.space import Example, Space
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted

_FEWEST_TELLING = 8
_LONGEST_MEMBER = 200


def index_symbols(count: int) -> list[sp.Symbol]:
    return [sp.Symbol(x) for x in ({1: "n", 2: "mk"}.get(count) or (f"i{j + 1}" for j in range(count)))]


def _definitions(space: Space, example: Example) -> dict[str, str]:
    found = {}
    for name, member in example.members.items():
        kind = space.classes[name]
        variables = index_symbols(kind.arity) if kind.is_sequence else [sp.Symbol("t")]
        found[f"{name}({', '.join(map(str, variables))})"] = member.text(variables)
    return found


def _members(space: Space, example: Example) -> str:
    definitions = _definitions(space, example).items()
    return ", ".join(f"{call} = {brief(text, _LONGEST_MEMBER)}" for call, text in definitions)


def _place(space: Space, example: Example) -> str:
    return "at " + ", ".join(filter(None, (_members(space, example), place_of(example.point))))


def refutation(hunt: FunctionHunt, outcome: Outcome) -> Result:
    space, example, failed = hunt.space, outcome.example, outcome.judgements[-1]
    found = counterexample(
        example.point, replace(failed, goal=hunt.ledger.goals[len(outcome.judgements) - 1])
    )
    left, right = (substituted(side, example.point) for side in failed.goal.parts)
    instance = str(replace(failed.goal, left=left, right=right))
    found = replace(found, at=_definitions(space, example) | found.at, instance=instance)
    notes = []
    for name, setting in (space.settings(outcome.candidate.point) or {}).items():
        demands, member = setting.demands, example.members[name]
        if not (member.is_rational and replace(demands, low=None, high=None).admits(member)):
            low = "(-oo" if demands.low is None else f"[{demands.low}"
            high = "oo)" if demands.high is None else f"{demands.high}]"
            if not demands.is_sequence and not demands.asks_nothing():
                notes.append(f"{name} has its properties on {low}, {high}, where the statement reads it")
    return Result(hunt.claim, "refuted", "; ".join(notes) or None, counterexample=found)


def summary(hunt: FunctionHunt, seed: int) -> Search:
    points = [outcome.example.point for outcome in hunt.ledger.passed()]
    columns = {
        name: sorted({point[name] for point in points}, key=approximately) for name in (points or [{}])[0]
    }
    ranges = {name: (range_end(column[0]), range_end(column[-1])) for name, column in columns.items()}
    return Search(len(points), len(hunt.ledger.outcomes) - len(points), DIGITS, seed, ranges)


def contradiction(hunt: FunctionHunt) -> str | None:
    """Why not even a proof would make the claim a pass."""
    ledger = hunt.ledger
    # Worst-case signs are a formula that has a value only where their own sum reads it.
    undefined = (
        x
        for x in ledger.found(Finding.UNDEFINED)
        if not any(m.of_kind("worst signs") for m in x.example.members.values())
    )
    return (
        _worded(
            hunt,
            next(undefined, None),
            Finding.UNDEFINED,
            "which the conditions allow, a side has no value: ",
        )
        or _worded(hunt, next(iter(ledger.found(Finding.UNSURE)), None), Finding.UNSURE)
        or (None if ledger.outcomes else _nothing_drawn(hunt))
    )


def _nothing_drawn(hunt: FunctionHunt) -> str:
    if not hunt.points:
        return "no point was found that meets the conditions"
    return f"nothing that meets all the conditions could be drawn as {' and '.join(hunt.space.classes)}"


def doubt(hunt: FunctionHunt) -> str | None:
    """Why a search that found no counterexample is no pass."""
    space, ledger = hunt.space, hunt.ledger
    tied = (x for x in ledger.found(Finding.TIED) if space.chart.is_moderate(x.candidate.point))
    if found := contradiction(hunt) or _worded(hunt, next(tied, None), Finding.TIED):
        return found
    ordinary = [x for x in next(iter(hunt.by_style.values())) if space.chart.is_moderate(x.candidate.point)]
    unanswered = sorted((x for x in ordinary if not x.holds), key=lambda x: x.example.size)
    if 2 * len(unanswered) > len(ordinary) or not ledger.passed():
        first = next(
            iter(
                [x for x in unanswered if x.having(Finding.OUT_OF_REACH)]
                or ledger.found(Finding.OUT_OF_REACH)
            ),
            None,
        )
        return (
            _worded(hunt, first, Finding.OUT_OF_REACH, "and at most other examples tried, ")
            or "no example gave an answer"
        )
    for name, drawer in space.drawers.items():
        members = {x.example.members[name] for x in ledger.passed()}
        if sum(map(drawer.is_telling, members)) < _FEWEST_TELLING:
            return (
                f"no counterexample was found, but too few {drawer.styles[0]} meet the conditions on {name}"
            )
    for fixed in (fixed for fixed in hunt.followed if fixed.hunt.doubt):
        return f"for {_members(space, fixed.start.example)}, {fixed.hunt.doubt}"
    return None


def _worded(hunt: FunctionHunt, outcome: Outcome | None, finding: Finding, wording: str = "") -> str | None:
    if outcome is None:
        return None
    return f"{_place(hunt.space, outcome.example)}, {wording}{outcome.reason(finding)}"


def passing(hunt: FunctionHunt, seed: int) -> Result:
    ledger, notes = hunt.ledger, []
    passed = ledger.passed()
    tried: dict[str, list[str]] = {}
    for place, name in enumerate(hunt.space.classes):
        styles = dict.fromkeys(
            key[place] for key, found in hunt.by_style.items() if any(x.holds for x in found)
        )
        tried.setdefault(", ".join(styles), []).append(name)
    notes += [f"{' and '.join(names)} ran over {styles}" for styles, names in tried.items()]
    if ledger.policy.estimated:
        notes.append("for some of them the error of a value is estimated, not proven")
    sides = tuple(
        tuple(
            (float(arb(a)), float(arb(b)))
            for x in passed
            for a, b in [x.judgements[i].sides or (0, 0)]
            if goal.is_bound
        )
        for i, goal in enumerate(ledger.goals)
    )
    return Result(hunt.claim, "tested", "; ".join(notes), search=summary(hunt, seed), _sides=sides)
