"""One claim's verdict: the strongest that the search, the prover and the certifier really reach."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from random import Random

from flint import arb

from tl_exact.budget import time_limit
from tl_exact.checking.certifier import certify
from tl_exact.checking.claim import (
    Claim,
    classes_of,
    conditions_of,
    expects_refutation,
    goals_of,
    integers_of,
)
from tl_exact.checking.computed import Computed
from tl_exact.checking.domain import Domain
from tl_exact.checking.judge import PRECISIONS, Finding, Sample, counterexample
from tl_exact.checking.proving.prover import prove
from tl_exact.checking.results import Certificate, Proof, Result
from tl_exact.checking.sampling import Sampler
from tl_exact.checking.search import Trials, hunt, shrunk
from tl_exact.errors import InputError
from tl_exact.precise.arithmetic import relation_truth
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Policy
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Functional
from tl_exact.symbolic.nodes.series import ROUGH

_DEEP_FACTOR = 10
_CHEAP_FACTOR = 3
_COSTLY = (Functional, Computed, fn.Sum, fn.Integral, *ROUGH)
_CERTIFIER_PARTS = 1500
_PILOTS = 3
_USUAL_WORK = 1500  # evaluations of an integrand, for one point
_FEWEST_EXAMPLES = 10
_BOX_PARTS = 20_000


@dataclass(frozen=True)
class Effort:
    seed: int = 0
    deep: bool = False
    examples: int = 80
    time_limit: float = 120.0
    shrink: bool = True

    def __post_init__(self) -> None:
        if not 0 < self.time_limit <= 10**6:
            raise InputError(
                f"the time limit must be above 0 and at most 1000000 seconds; got {self.time_limit}"
            )

    def scaled(self, amount: int) -> int:
        return amount * (_DEEP_FACTOR if self.deep else 1)


def example_count(claim: Claim, effort: Effort) -> int:
    """More for a formula that is cheap to evaluate."""
    sides = [side for goal in goals_of(claim) for side in (goal.left, goal.right)]
    cheap = not any(side.has(*_COSTLY) for side in sides)
    return effort.scaled(claim.examples or effort.examples * (_CHEAP_FACTOR if cheap else 1))


def check_claim(claim: Claim, effort: Effort) -> Result:
    if claim.cited is not None:
        return Result(claim, "cited", claim.cited)
    seconds = effort.time_limit * effort.scaled(1)
    result = Result(claim, "undecided", f"the time limit of {seconds:g} s was reached")
    try:
        with limited_policy(seconds) as policy:
            for result in _findings(claim, effort, policy):  # noqa: B007 (the last one stands)
                pass
    except RecursionError:
        return Result(claim, "undecided", "the formula is nested too deeply")
    return result


@contextmanager
def limited_policy(seconds: float) -> Iterator[Policy]:
    """How the checker evaluates. The clock starts once this thread has its turn at Arb's precision."""
    with working_precision(PRECISIONS[0]), time_limit(seconds):
        yield Policy(by_definition=True, may_estimate=True, frugal=True)


def _findings(claim: Claim, effort: Effort, policy: Policy) -> Iterator[Result]:
    """Ever better results, so that running out of time keeps what was reached."""
    if classes_of(claim):
        proof = prove(goals_of(claim), conditions_of(claim), integers_of(claim))
        is_proved = isinstance(proof, Proof)
        yield Result(claim, "proved", proof=proof) if is_proved else Result(claim, "undecided", proof)
        return
    domain, trials = Domain(claim, policy), Trials(goals_of(claim), policy)
    count, sampler = example_count(claim, effort), Sampler(claim, domain, effort.deep)
    listed = [dict(case) for case in claim.cases] or domain.every_point(4 * count)
    if listed is not None:
        policy.frugal = False  # there is no other point to try
        any(map(trials.fails, filter(domain.admits, listed)))
    elif not any(map(trials.fails, _starting_points(claim, domain))):
        count = count if claim.examples else _affordable(count, trials, sampler, effort.seed)
        # A claim that is expected to be false gets a longer hunt before it is let through.
        counts = [count, _DEEP_FACTOR * count] if expects_refutation(claim) else [count]
        climb = claim.expect != "proved"  # a proof says more of a bound than a climb can
        any(hunt(trials, sampler, each, effort.seed, effort.shrink, climb) for each in counts)
    if not trials.found(Finding.FAILS):
        tested = _after_search(claim, trials, effort, exhaustive=listed is not None)
        yield tested
        if tested and (claim.expect != "tested" or effort.deep):
            proof = prove(trials.goals, conditions_of(claim), integers_of(claim))
            if isinstance(proof, Proof):
                yield replace(tested, verdict="proved", proof=proof, reason=None)
                return
        if listed is not None:
            is_whole = None not in map(domain.admits, listed) and _all_certain(trials)
            certificate = Certificate({}, len(trials.outcomes)) if is_whole else None
        else:
            parts = effort.scaled(_BOX_PARTS if claim.box else _CERTIFIER_PARTS)
            certificate = certify(claim, domain, parts, trials.fails)
        # The certifier has tried points of its own.
        if trials.found(Finding.UNDEFINED) or trials.found(Finding.UNSURE):
            yield _after_search(claim, trials, effort, exhaustive=listed is not None)
        elif certificate and tested:
            yield replace(tested, verdict="certified", certificate=certificate, reason=None)
    if failures := trials.found(Finding.FAILS):
        yield Result(claim, "refuted", counterexample=counterexample(*failures[0]))
        if effort.shrink and listed is None:
            yield Result(
                claim, "refuted", counterexample=counterexample(*shrunk(trials, sampler, effort.seed))
            )


def _affordable(count: int, trials: Trials, sampler: Sampler, seed: int) -> int:
    """Fewer points, if a few trial points show that each takes a great deal of quadrature."""
    random = Random(seed)
    pilots = list(filter(None, (sampler.drawn(random.randrange) for _ in range(_PILOTS))))
    for sample in pilots:
        trials.fails(sample)
    cost = trials.policy.work[0] / (len(pilots) or 1)
    return max(int(count * min(1, _USUAL_WORK / (cost or 1))), min(count, _FEWEST_EXAMPLES))


def _starting_points(claim: Claim, domain: Domain) -> Iterator[Sample]:
    names = [variable.name for variable in domain.variables]
    for point in claim.try_first:
        if set(point) != set(names):
            raise InputError(
                f"{claim.id}: each point of try_first must give {', '.join(names)}; got {dict(point)}"
            )
        if domain.admits(sample := {name: point[name] for name in names}):
            yield sample


def _after_search(claim: Claim, trials: Trials, effort: Effort, exhaustive: bool) -> Result:
    search = trials.summary(effort.seed)

    def undecided(finding: Finding, wording: str) -> Result:
        sample, judgement = trials.found(finding)[0]
        place = ", ".join(f"{name} = {value}" for name, value in sample.items())
        return Result(
            claim,
            "undecided",
            f"{f'at {place}, ' if place else ''}{wording}{judgement.reason}",
            search=search,
        )

    if trials.found(Finding.UNDEFINED):
        return undecided(Finding.UNDEFINED, "which the conditions allow, a side has no value: ")
    if trials.found(Finding.UNSURE):
        return undecided(Finding.UNSURE, "")
    if search.out_of_reach > (0 if exhaustive else search.examples):
        return undecided(Finding.OUT_OF_REACH, "and at most other points tried, " * (not exhaustive))
    if not search.examples:
        return Result(claim, "undecided", "no point was found that meets the conditions", search=search)
    estimated = trials.policy.estimated
    reason = f"the error of {min(estimated)} is estimated, not proven" if estimated else None
    passed = [judgements for _, judgements in trials.passed()]
    sides = tuple(
        tuple(
            (float(arb(x)), float(arb(y)))
            for js in passed
            for x, y in [js[index].sides or (0, 0)]
            if goal.is_bound
        )
        for index, goal in enumerate(trials.goals)
    )
    return Result(claim, "tested", reason, search=search, _sides=sides)


def _all_certain(trials: Trials) -> bool:
    """Whether every relation held by its enclosures, and none merely to so many digits."""
    return not trials.policy.estimated and all(
        j.sides is not None and relation_truth(j.goal.operator, j.sides[0] - j.sides[1])
        for _, judgements in trials.passed()
        for j in judgements
    )
