"""One claim's verdict: the strongest that the search, the prover and the certifier really reach."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from flint import arb

from tl_exact.budget import checked_seconds, time_limit
from tl_exact.checking.certifier import certify
from tl_exact.checking.claim import (
    Claim,
    box_of,
    classes_of,
    conditions_of,
    expects_refutation,
    goals_of,
    statement_of,
)
from tl_exact.checking.domain import linked
from tl_exact.checking.judge import DIGITS, PRECISIONS, Finding, Judgement, counterexample
from tl_exact.checking.points import Sample, approximately, place_of, range_end
from tl_exact.checking.proving.prover import prove
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Certificate, Proof, Result, Search
from tl_exact.checking.search.functions import verdicts
from tl_exact.checking.search.functions.hunt import FunctionHunt
from tl_exact.checking.search.plan import Hunt
from tl_exact.checking.search.trials import RefutedError
from tl_exact.checking.stack_room import with_stack_room
from tl_exact.parsing.takagi_outside import OUTSIDE, is_outside
from tl_exact.precise.arithmetic import relation_truth
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Policy

Progress = Callable[[str, int], None]  # the stage, and the number of points tried

_DEEP_FACTOR = 10
_CERTIFIER_PARTS = 1500
_BOX_PARTS = 20_000


@dataclass(frozen=True)
class Effort:
    seed: int = 0
    deep: bool = False
    examples: int = 32  # the whole search is in proportion to this
    time_limit: float = 120.0
    shrink: bool = True

    def __post_init__(self) -> None:
        checked_seconds(self.time_limit)

    def scaled(self, amount: int) -> int:
        return amount * (_DEEP_FACTOR if self.deep else 1)


def check_claim(claim: Claim, effort: Effort, progress: Progress | None = None) -> Result:
    if claim.cited is not None:
        return Result(claim, "cited", claim.cited)
    seconds = effort.time_limit * effort.scaled(1)
    check = _Check(claim, effort, progress)
    try:
        with limited_policy(seconds) as policy:
            with_stack_room(lambda: check.run(policy))
    except RecursionError:
        return Result(claim, "undecided", "the formula is nested too deeply")
    with working_precision(PRECISIONS[0]):
        if check.result is None:
            return check.cut_short(f"the time limit of {seconds:g} s was reached")
        if check.failed_hints and check.result.verdict in ("tested", "certified"):
            note = f"the hints gave no proof: {check.failed_hints}"
            return replace(check.result, reason="; ".join(filter(None, (check.result.reason, note))))
        return check.result


@contextmanager
def limited_policy(seconds: float) -> Iterator[Policy]:
    """How the checker evaluates. The clock starts once this thread has its turn at Arb's precision."""
    with working_precision(PRECISIONS[0]), time_limit(seconds):
        yield Policy(by_definition=True, may_estimate=True, frugal=True)


def _independent_parts(claim: Claim) -> list[tuple[Comparison, ...]]:
    """The relations of a statement, grouped so that no symbol or condition joins two groups."""
    goals, parts = goals_of(claim), dict[frozenset[str], list[Comparison]]()
    for goal in goals:
        names = frozenset() if claim.cases else linked(goal.names, (*goals, *conditions_of(claim)))
        parts.setdefault(names, []).append(goal)
    return [tuple(part) for part in parts.values()]


class _Check:
    """Cheap things first. ``result`` is the best verdict so far, which stands if time runs out."""

    def __init__(self, claim: Claim, effort: Effort, progress: Progress | None) -> None:
        self.claim, self.effort, self.progress = claim, effort, progress
        self.hunts: list[Hunt] = []
        self.over_functions: FunctionHunt | None = None
        self.result: Result | None = None
        self.stage = ""
        self.failed_hints = ""

    def _show(self, stage: str = "") -> None:
        self.stage = stage or self.stage
        if self.progress:
            others = len(self.over_functions.ledger.outcomes) if self.over_functions else 0
            self.progress(self.stage, others + sum(len(hunt.trials) for hunt in self.hunts))

    def run(self, policy: Policy) -> None:
        claim, effort = self.claim, self.effort
        if classes_of(claim):
            self._run_over_functions(policy)
            return
        examples = effort.scaled(effort.examples)
        for goals in _independent_parts(claim):
            self.hunts.append(Hunt(claim, goals, policy, examples, effort.seed, effort.deep, self._show))
        with suppress(RefutedError):
            self._unless_refuted()
            return
        hunt = next(hunt for hunt in self.hunts if hunt.trials.found(Finding.FAILS))
        self.result = self._refuted(*hunt.trials.found(Finding.FAILS)[0])
        if effort.shrink:
            self._show("simplifying the counterexample")
            self.result = self._refuted(*hunt.simplest_failure())

    def _refuted(self, sample: Sample, judgement: Judgement) -> Result:
        note = OUTSIDE if any(is_outside(side, [sample]) for side in judgement.goal.parts) else None
        return Result(self.claim, "refuted", note, counterexample=counterexample(sample, judgement))

    def _run_over_functions(self, policy: Policy) -> None:
        claim, effort = self.claim, self.effort
        examples = effort.scaled(claim.examples or effort.examples)
        hunt = self.over_functions = FunctionHunt(
            claim, policy, examples, effort.seed, effort.deep, self._show
        )
        try:
            self._show("trying plain functions")
            hunt.first_look()
            proof = None if expects_refutation(claim) or verdicts.contradiction(hunt) else self._proof()
            if proof:
                self.result = replace(
                    verdicts.passing(hunt, effort.seed), verdict="proved", proof=proof, reason=None
                )
                self._show("confirming")
                hunt.second_opinion()
            else:
                self._show("searching the class")
                hunt.long_search()
                if expects_refutation(claim):
                    hunt.long_search()
            doubt = verdicts.contradiction(hunt) if proof else verdicts.doubt(hunt)
            found = verdicts.passing(hunt, effort.seed)
            if doubt:
                found = replace(found, verdict="undecided", reason=doubt)
            elif proof:
                found = replace(found, verdict="proved", proof=proof, reason=None)
            self.result = found
        except RefutedError:
            assert hunt.ledger.failure is not None
            self.result = verdicts.refutation(hunt, hunt.ledger.failure)
            if effort.shrink:
                self._show("simplifying the counterexample")
                self.result = verdicts.refutation(hunt, hunt.simplest_failure())

    def _proof(self) -> Proof | None:
        claim = self.claim
        if claim.expect == "tested" and not self.effort.deep:
            return None
        self._show("looking for a proof")
        proof = prove(statement_of(claim), self.effort.scaled(1))
        if isinstance(proof, Proof):
            return proof
        self.failed_hints = proof if claim.proof else ""
        return None

    def _unless_refuted(self) -> None:
        claim, effort = self.claim, self.effort
        self._show("trying the edges")
        for hunt in self.hunts:
            hunt.first_look(claim.examples and effort.scaled(claim.examples))
        established = None if expects_refutation(claim) else self._established()
        if established and (established.proof or not claim.box):
            self.result = self._with_search(established)
            self._show("confirming")
            for hunt in self.hunts:
                hunt.second_opinion()
            self.result = self._with_search(established)
            return
        self._show("searching to the far ends")
        for hunt in self.hunts:
            hunt.long_search()
            if expects_refutation(claim):  # it gets a longer hunt before it is let through
                hunt.lengthen(_DEEP_FACTOR)
                hunt.long_search()
        self.result = self._after_search(_doubt)
        if self.result and (established := self._established() if expects_refutation(claim) else established):
            self.result = self._with_search(established)

    def _with_search(self, established: Result) -> Result:
        """A proof or a certificate stands unless a point contradicts it."""
        found = self._after_search(_contradiction)
        evidence: dict[str, Any] = {"proof": established.proof, "certificate": established.certificate}
        return replace(found, verdict=established.verdict, reason=None, **evidence) if found else found

    def _established(self) -> Result | None:
        """By a proof or a certificate."""
        claim = self.claim
        if any(map(_contradiction, self.hunts)):
            return None
        if proof := self._proof():
            return Result(claim, "proved", proof=proof)
        self._show("looking for a certificate")
        certificates = list(takewhile(bool, map(self._certificate, self.hunts)))
        if len(certificates) < len(self.hunts):
            return None
        box = {name: ends for part in certificates if part for name, ends in part.box.items()}
        return Result(
            claim, "certified", certificate=Certificate(box, sum(c.parts for c in certificates if c))
        )

    def _certificate(self, hunt: Hunt) -> Certificate | None:
        trials = hunt.trials
        if hunt.listed is None:
            parts = self.effort.scaled(_BOX_PARTS if self.claim.box else _CERTIFIER_PARTS)
            return certify(trials.goals, hunt.domain, box_of(self.claim), parts, hunt.try_point)
        # Every relation must hold by its enclosures, and none merely to so many digits.
        judgements = [judgement for trial in trials.passed() for judgement in trial.judgements]
        is_certain = all(
            j.infinite_sides or (j.sides and relation_truth(j.goal.operator, j.sides[0] - j.sides[1]))
            for j in judgements
        )
        is_whole = hunt.covers_its_list() and not trials.policy.estimated
        return Certificate({}, len(trials)) if is_certain and is_whole else None

    def _summary(self) -> Search:
        passed = [(hunt, [trial.sample for trial in hunt.trials.passed()]) for hunt in self.hunts]
        columns = {
            v.name: sorted((sample[v.name] for sample in samples), key=approximately)
            for hunt, samples in passed
            for v in hunt.domain.variables
            if samples and v.name in hunt.trials.names
        }
        examples = sum(len(samples) for _, samples in passed)
        ranges = {name: (range_end(column[0]), range_end(column[-1])) for name, column in columns.items()}
        return Search(
            examples, sum(len(h.trials) for h in self.hunts) - examples, DIGITS, self.effort.seed, ranges
        )

    def cut_short(self, reason: str) -> Result:
        search = (
            verdicts.summary(self.over_functions, self.effort.seed)
            if self.over_functions
            else self._summary()
        )
        found = f" while {self.stage}; no counterexample was found until then" if search.examples else ""
        return Result(self.claim, "undecided", reason + found, search=search)

    def _after_search(self, objection: Callable[[Hunt], str | None]) -> Result:
        if doubt := next(filter(None, map(objection, self.hunts)), None):
            return Result(self.claim, "undecided", doubt, search=self._summary())
        passed = [trial for hunt in self.hunts for trial in hunt.trials.passed()]
        estimated = {what for hunt in self.hunts for what in hunt.trials.policy.estimated}
        notes = [f"the error of {min(estimated)} is estimated, not proven"] if estimated else []
        if by_rules := sum(trial.by_rules for trial in passed):
            notes.append(f"at {by_rules} of the points only the operators' closed forms gave an answer")
        ordinary = [
            x for hunt in self.hunts for x in hunt.trials.passed() if not hunt.trials.is_far(x.sample)
        ]
        sides = tuple(
            tuple(
                (float(arb(j.sides[0])), float(arb(j.sides[1])))
                for trial in (ordinary if goal.is_bound else ())
                for j in trial.judgements
                if j.goal is goal and j.sides
            )
            for goal in goals_of(self.claim)
        )
        tight = tuple(sample for hunt in self.hunts for sample in hunt.tightest_points())
        note = "; ".join(notes) or None
        return Result(self.claim, "tested", note, search=self._summary(), _sides=sides, _tightest=tight)


def _worded(entries: list[tuple[Sample, Judgement]], wording: str = "") -> str | None:
    for sample, judgement in entries:
        return f"{f'at {place_of(sample)}, ' if sample else ''}{wording}{judgement.reason}"
    return None


def _contradiction(hunt: Hunt) -> str | None:
    """Why not even a proof would make the claim a pass."""
    trials = hunt.trials
    return (
        _worded(trials.found(Finding.UNDEFINED), "which the conditions allow, a side has no value: ")
        or _worded(trials.found(Finding.UNSURE))
        or (None if trials.passed() else _nothing_passed(hunt))
    )


def _nothing_passed(hunt: Hunt) -> str:
    found, others = hunt.trials.found, "and at all other points tried, " * (len(hunt.trials) > 1)
    return (
        _worded(found(Finding.TIED))
        or _worded(found(Finding.OUT_OF_REACH), others)
        or "no point was found that meets the conditions"
    )


def _doubt(hunt: Hunt) -> str | None:
    """Why a search that found no counterexample is no pass."""
    unanswered, tie = hunt.trials.found(Finding.OUT_OF_REACH), hunt.real_tie()
    return (
        _contradiction(hunt)
        or _worded([entry for entry in hunt.trials.found(Finding.TIED) if entry[0] is tie])
        or _worded(unanswered if hunt.listed is not None else [])
        or _worded(unanswered if hunt.is_mostly_unanswered() else [], "and at most other points tried, ")
        or hunt.doubt
    )
