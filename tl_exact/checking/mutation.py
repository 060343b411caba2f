"""Errors planted in claims that hold, to show that the checker would have caught them."""

from dataclasses import dataclass, replace

from tl_exact.checking.checker import Effort, check_claim
from tl_exact.checking.claim import Claim, conditions_of
from tl_exact.checking.planted_errors import Planted, planted_errors
from tl_exact.checking.results import Result, tightest_points

_AUDIT_FACTOR = 4


@dataclass(frozen=True)
class Mutant:
    """``outcome`` is one of:

    - caught: it was refuted;
    - undecided: it did not pass, but no counterexample was found;
    - equivalent, or weaker for a bound: it was proved, or certified on its whole domain;
    - unsettled: it passed the search, which cannot clear it;
    - escaped: it passed, and is known to be false.
    """

    kind: str
    statement: str
    verdict: str
    outcome: str


def mutants_of(result: Result, effort: Effort) -> list[Mutant]:
    effort = replace(effort, shrink=False)
    errors = planted_errors(result, effort.seed, 3 if effort.deep else 1) if result else ()
    return [_judged(error, result, effort) for error in errors]


def _judged(error: Planted, original: Result, effort: Effort) -> Mutant:
    mutant = replace(original.claim, statement=error.goal, expect=None)
    result = check_claim(mutant, effort)
    if not result:
        outcome = "caught" if result.verdict == "refuted" else "undecided"
    elif error.is_false or _audit(mutant, original, effort).verdict == "refuted":
        outcome = "escaped"
    elif result.verdict == "proved" or (result.verdict == "certified" and not mutant.box):
        outcome = "weaker" if error.goal.is_bound else "equivalent"
    else:
        outcome = "unsettled"
    return Mutant(error.kind, str(error.goal), result.verdict, outcome)


def _audit(mutant: Claim, original: Result, effort: Effort) -> Result:
    """A longer search with another seed, which starts where the original was tightest."""
    names = {name for part in (*mutant.statement, *conditions_of(mutant)) for name in part.names}
    starts = [{name: point[name] for name in names} for point in tightest_points(original)]
    examples = mutant.examples and _AUDIT_FACTOR * mutant.examples
    longer = replace(mutant, try_first=[*starts, *mutant.try_first], examples=examples)
    return check_claim(
        longer, replace(effort, seed=effort.seed + 1, deep=False, examples=_AUDIT_FACTOR * effort.examples)
    )
