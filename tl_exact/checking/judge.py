"""A statement at one exact point: it holds, it fails, or the point shows nothing."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from enum import Enum, auto

from flint import arb, fmpq

from tl_exact.budget import OutOfStepsError, Steps, check_time
from tl_exact.checking.points import Sample, height, scope_at, written
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Counterexample
from tl_exact.errors import InputError, LimitError, NoValueError, PrecisionError, TLExactError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.arithmetic import relation_truth
from tl_exact.precise.evaluator import Policy, Scope, value_at
from tl_exact.precise.infinite.convergence import DivergenceError
from tl_exact.precise.infinite.extended import infinite_sign
from tl_exact.precise.precision import bits_for, working_precision
from tl_exact.precise.values import AmbiguousError, Value, is_exact
from tl_exact.precise.zeros import dyadic_if_shown, vanishes

DIGITS = 40
PRECISIONS = (176, 320, 1024)
_SHARPER = (512, 1024, 4096)
_SMALL_BITS = 64  # a bound needs only the sign of its slack, so it starts here
_SLACK_BITS = 30
_MOST_HEIGHT = 2200  # the precision follows the size of a point's numbers up to here
_ALGEBRA_HEIGHT = 128
_CHEAP_STEPS = 1000
_DOUBLE_COST = 16_000  # a step counts twice from about 640 bits on


class Finding(Enum):
    HOLDS = auto()
    FAILS = auto()
    UNSURE = auto()  # it seems to fail, by an estimate
    TIED = auto()  # the sides of a strict relation cannot be told apart
    UNDEFINED = auto()
    OUT_OF_REACH = auto()


@dataclass(frozen=True)
class Judgement:
    finding: Finding
    goal: Comparison
    sides: tuple[Value, Value] | None = None
    reason: str = ""
    slack: arb | None = None  # by how much a bound holds, if that is known to be above zero
    infinite_sides: tuple[str, str] | None = None  # in place of ``sides``, if one is infinite
    ran_out: bool = False  # more steps might give an answer


def judge(goal: Comparison, sample: Sample, policy: Policy) -> Judgement:
    check_time()
    trial = _Trial(goal, sample, replace(policy, estimated=set()))
    try:
        judgement = trial.judgement()
    except OutOfStepsError:
        reason = "it takes more work than the search gives one point"
        judgement = trial.so_far or Judgement(Finding.OUT_OF_REACH, goal, reason=reason, ran_out=True)
    except (LimitError, UndecidedError) as refusal:
        short = isinstance(refusal, PrecisionError)
        judgement = trial.so_far or Judgement(Finding.OUT_OF_REACH, goal, reason=str(refusal), ran_out=short)
    except (OverflowError, MemoryError):
        judgement = trial.so_far or Judgement(Finding.OUT_OF_REACH, goal, reason="a number is too large")
    except (InputError, NoValueError) as error:
        judgement = Judgement(Finding.UNDEFINED, goal, reason=str(error))
    if judgement.finding is Finding.HOLDS:
        policy.estimated |= trial.policy.estimated
    return judgement


def sharpened(judgement: Judgement, sample: Sample, policy: Policy) -> Judgement | None:
    """The failure that more digits show, where the sides only seemed to agree."""
    goal, sides = judgement.goal, judgement.sides
    if sides is None or relation_truth(goal.operator, sides[0] - sides[1]) is not None:
        return None
    meter, policy = policy.steps, replace(policy, estimated=set())
    with suppress(OutOfStepsError, TLExactError, OverflowError, MemoryError):
        for bits in _SHARPER:
            with _metered(policy, meter, bits):
                scope = scope_at(sample, policy)
                sides = value_at(goal.left, scope), value_at(goal.right, scope)
                truth = relation_truth(goal.operator, sides[0] - sides[1])
            if truth or policy.estimated or policy.out_of_terms:
                break
            if truth is not None:
                return Judgement(Finding.FAILS, goal, sides)
    return None


@contextmanager
def _metered(policy: Policy, meter: Steps, bits: int) -> Iterator[None]:
    """Work at this precision, with its steps weighed by what they cost there."""
    weight = 1 + bits * math.isqrt(bits) // _DOUBLE_COST
    policy.steps = Steps((meter.limit - meter.spent) / weight)
    try:
        with working_precision(bits):
            yield
    finally:
        meter.spent += policy.steps.spent * weight


class _Trial:
    """One relation at one point, at rising precision."""

    def __init__(self, goal: Comparison, sample: Sample, policy: Policy) -> None:
        self.goal, self.sample, self.policy = goal, sample, policy
        self.height = height(sample)
        self.allows_equality = goal.operator in ("==", "<=", ">=")
        self.gaps: list[arb] = []
        self.so_far: Judgement | None = None  # what stands if no higher precision is within reach

    def _precisions(self) -> list[int]:
        ladder = [_SMALL_BITS] * self.goal.is_bound + list(PRECISIONS)
        if self.height > _MOST_HEIGHT:
            return ladder[:2]
        finer = (PRECISIONS[0] + factor * self.height for factor in (1, 2, 4))
        return ladder + [bits for bits in finer if bits > PRECISIONS[-1]]

    def judgement(self) -> Judgement:
        meter = self.policy.steps
        for bits in self._precisions():
            try:
                with _metered(self.policy, meter, bits):
                    if self._is_settled_at(bits):
                        break
            except UndecidedError:
                if bits > _SMALL_BITS:
                    raise
            if self.policy.out_of_terms:
                break
        reason = f"the sides cannot be computed to {DIGITS} digits"
        return self.so_far or Judgement(Finding.OUT_OF_REACH, self.goal, reason=reason)

    def _is_settled_at(self, bits: int) -> bool:
        goal, policy = self.goal, self.policy
        scope = scope_at(self.sample, policy)
        try:
            if goal.is_infinite:
                return self._is_settled_by_infinity(scope)
            sides = value_at(goal.left, scope), value_at(goal.right, scope)
        except DivergenceError:
            return self._is_settled_by_infinity(scope)
        difference = sides[0] - sides[1]
        truth = relation_truth(goal.operator, difference)
        if truth is not None:
            self.so_far = self._decided(truth, sides, arb(difference))
            is_sharp = truth and (difference == 0 or arb(difference).rel_accuracy_bits() >= _SLACK_BITS)
            return is_sharp or bits > _SMALL_BITS
        if bits == _SMALL_BITS:
            return False
        if self.so_far and not self.gaps:
            return True  # a lower precision has decided it
        may_use_algebra = self.height <= _ALGEBRA_HEIGHT
        if difference.is_finite():
            self.gaps.append(difference.abs_upper())
            is_first_tie = not self.allows_equality and len(self.gaps) == 1 and may_use_algebra
            if is_first_tie and vanishes(goal.difference, scope):
                self.so_far = self._decided(False, sides, difference)
                return True
            if _agree(sides, self.gaps):
                return self._agreed(sides, policy.steps.spent)
        if self.so_far is None and may_use_algebra:
            policy.tie_breaker = dyadic_if_shown  # the point may sit on a jump
        return False

    def _is_settled_by_infinity(self, scope: Scope) -> bool:
        """Beside an infinite side, all that matters of the other is whether it is finite."""
        goal = self.goal
        try:
            signs = [infinite_sign(side, scope, may_guess=goal.is_infinite) for side in goal.parts]
        except AmbiguousError:
            return False
        truth = bool(relation_truth(goal.operator, fmpq(signs[0] - signs[1])))
        left, right = (("finite", "oo", "-oo")[sign] for sign in signs)
        found = self._decided(truth, (fmpq(signs[0]), fmpq(signs[1])), arb())
        self.so_far = replace(found, sides=None, infinite_sides=(left, right))
        return True

    def _decided(self, truth: bool, sides: tuple[Value, Value], difference: arb) -> Judgement:
        if truth:
            slack = abs(difference) if self.goal.is_bound and not difference.contains(0) else None
            return Judgement(Finding.HOLDS, self.goal, sides, slack=slack)
        if self.policy.estimated:
            reason = f"it seems to fail, but the error of {min(self.policy.estimated)} is only estimated"
            return Judgement(Finding.UNSURE, self.goal, sides, reason)
        return Judgement(Finding.FAILS, self.goal, sides)

    def _agreed(self, sides: tuple[Value, Value], steps: int) -> bool:
        if not self.allows_equality:
            reason = "the sides of a strict relation cannot be told apart"
            self.so_far = Judgement(Finding.TIED, self.goal, sides, reason)
            return False
        self.so_far = Judgement(Finding.HOLDS, self.goal, sides)
        # Sides can agree and hide a plain difference, if they are huge or a bound is nearly reached.
        # Where it costs little, those get all the precision there is.
        may_hide = self.goal.is_bound or not self.gaps[-1] < arb((1, -_SMALL_BITS))
        return not (may_hide and steps < _CHEAP_STEPS)


def _agree(sides: tuple[Value, Value], gaps: list[arb]) -> bool:
    """To DIGITS digits of the larger side. ``gaps`` bound the difference at each precision so far.

    Where both sides may be zero, the gap must be tiny and have shrunk as the precision rose: a tiny factor
    alone does not make sides agree.
    """
    size = max(arb(side).abs_lower() for side in sides)
    if size > 0:
        return bool(gaps[-1] <= size * arb((1, -bits_for(DIGITS))))
    return all(gaps[-1] <= x for x in (arb((1, -2 * bits_for(DIGITS))), gaps[0] * arb((1, -_SMALL_BITS))))


def counterexample(sample: Sample, judgement: Judgement) -> Counterexample:
    point = {name: written(x) for name, x in sample.items()}
    if judgement.sides is None:
        return Counterexample(point, str(judgement.goal), *judgement.infinite_sides or ("", ""))
    left, right = judgement.sides
    with working_precision(PRECISIONS[0] + 4 * _MOST_HEIGHT):
        gap = arb(left - right)
        shared = 0.0 if gap.contains(0) else max(map(values.log2_size, (left, right))) - values.log2_size(gap)
        digits = max(15, math.ceil(shared * math.log10(2)) + 4)
        texts = [_shown(side, digits) for side in (left, right)]
    return Counterexample(point, str(judgement.goal), *texts)


def _shown(value: Value, digits: int) -> str:
    if is_exact(value) and value.height_bits() < 40:
        return str(value)
    return str(arb(value).str(digits, radius=arb(value).contains(0)))
