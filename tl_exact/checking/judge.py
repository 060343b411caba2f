"""A statement at one exact point: it holds, it fails, or the point shows nothing."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto

import sympy as sp
from flint import arb

from tl_exact.budget import check_time
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Counterexample
from tl_exact.errors import InputError, LimitError, NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.arithmetic import relation_truth
from tl_exact.precise.balls import Policy, Scope, value_at
from tl_exact.precise.precision import bits_for, working_precision
from tl_exact.precise.values import Value, is_exact
from tl_exact.precise.zeros import dyadic_if_shown, vanishes

DIGITS = 40
PRECISIONS = (176, 320, 1024)
_SMALL_BITS = 64

Sample = dict[str, sp.Expr]


class Finding(Enum):
    HOLDS = auto()
    FAILS = auto()
    UNSURE = auto()  # the statement may well fail here, but that is not proven
    UNDEFINED = auto()
    OUT_OF_REACH = auto()


@dataclass(frozen=True)
class Judgement:
    finding: Finding
    goal: Comparison
    sides: tuple[Value, Value] | None = None
    reason: str = ""


def scope_at(sample: Sample, policy: Policy) -> Scope:
    return Scope({name: values.fraction(x) if x.is_Rational else x for name, x in sample.items()}, policy)


def judge(goal: Comparison, sample: Sample, policy: Policy) -> Judgement:
    check_time()
    try:
        return _compared(goal, sample, replace(policy, estimated=set()), policy)
    except (LimitError, UndecidedError) as refusal:
        return Judgement(Finding.OUT_OF_REACH, goal, reason=str(refusal))
    except (InputError, NoValueError) as error:
        return Judgement(Finding.UNDEFINED, goal, reason=str(error))


def _compared(goal: Comparison, sample: Sample, policy: Policy, outer: Policy) -> Judgement:
    left, right = goal.left, goal.right
    allows_equality = goal.operator in ("==", "<=", ">=")
    gaps: list[arb] = []
    agreed = None
    for rung, bits in enumerate(PRECISIONS):
        with working_precision(bits):
            scope = scope_at(sample, policy)
            sides = value_at(left, scope), value_at(right, scope)
            difference = sides[0] - sides[1]
            truth = relation_truth(goal.operator, difference)
            if truth is None and difference.is_finite():
                gaps.append(difference.abs_upper())
                agreed = sides if _agree(sides, gaps) else agreed
                # Huge sides can agree and hide a plain difference, so those get all the precision there is.
                if allows_equality and agreed is sides and gaps[-1] < arb((1, -_SMALL_BITS)):
                    truth = True
                elif not allows_equality and rung == 0 and vanishes(goal.difference, scope):
                    truth = False
        outer.estimated |= policy.estimated
        if truth is False and policy.estimated:
            reason = f"it seems to fail, but the error of {min(policy.estimated)} is only estimated"
            return Judgement(Finding.UNSURE, goal, sides, reason)
        if truth is not None:
            return Judgement(Finding.HOLDS if truth else Finding.FAILS, goal, sides)
        if policy.out_of_terms:
            break
        if not agreed:
            policy.tie_breaker = dyadic_if_shown  # the point may sit on a jump
    if agreed and allows_equality:
        return Judgement(Finding.HOLDS, goal, agreed)
    if agreed:
        return Judgement(Finding.UNSURE, goal, agreed, "the sides of a strict relation cannot be told apart")
    return Judgement(Finding.OUT_OF_REACH, goal, reason=f"the sides cannot be computed to {DIGITS} digits")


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
    assert judgement.sides is not None
    left, right = judgement.sides
    with working_precision(PRECISIONS[-1]):
        gap = arb(left - right)
        shared = 0.0 if gap.contains(0) else max(map(values.log2_size, (left, right))) - values.log2_size(gap)
        digits = max(15, math.ceil(shared * math.log10(2)) + 4)
        texts = [_shown(side, digits) for side in (left, right)]
    return Counterexample({name: str(value) for name, value in sample.items()}, str(judgement.goal), *texts)


def _shown(value: Value, digits: int) -> str:
    if is_exact(value) and value.height_bits() < 40:
        return str(value)
    return str(arb(value).str(digits, radius=arb(value).contains(0)))
