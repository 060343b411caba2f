"""The search for a proof: divide a case where a sign is needed, and try each tactic on what is left."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from tl_exact.checking.proving.cancelling import cancelled
from tl_exact.checking.proving.case import HOOKS, ROUTINE, Case, registered
from tl_exact.checking.proving.facts import (
    NEGATIVE,
    ZERO_SIGN,
    EmptyCaseError,
    SplitNeededError,
    flipped,
)
from tl_exact.checking.proving.learning import learn, learn_conditions
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import RAMP, StuckError, negated
from tl_exact.checking.proving.witnesses import looks_false
from tl_exact.symbolic.normal.forms import Form
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS, POSITIVE, Signs

OPERATORS = {frozenset(signs): operator for operator, signs in HOLDS_FOR_SIGNS.items()}
BY_ALGEBRA = Step("", is_routine=True)
IMPOSSIBLE = Step("The case is impossible.", is_routine=True)

_DEEPEST = 7
_LONGEST_EQUATION = 12  # a longer one is left to the tactics, rather than derived from linear facts


class Goal(NamedTuple):
    """``form`` is to be zero, positive or not negative."""

    form: Form
    signs: Signs

    @property
    def is_equation(self) -> bool:
        return self.signs == ZERO_SIGN

    @property
    def is_strict(self) -> bool:
        return self.signs == POSITIVE

    @property
    def weak(self) -> Signs:
        return self.signs | {0}


class Tactic(NamedTuple):
    """``attempt`` gives None if it does not apply, and raises StuckError if it fails.

    One that ``commits`` leaves goals that are no harder, so nothing else is tried after it.
    """

    attempt: Callable[[Case, Goal], Step | None]
    steps: float = float("inf")
    commits: bool = False
    first: Callable[[Case], bool] = lambda case: False  # whether a hint puts it before the others


TACTICS: list[Tactic] = []


def by_cases(case: Case, work: Callable[[Case], Step]) -> Step:
    """The parts of a division cover all signs, so a proof in each is a proof in the whole."""
    try:
        return work(case)
    except EmptyCaseError:
        return IMPOSSIBLE
    except SplitNeededError as error:
        split = error
    key = split.quantity, split.parts
    if not case.leaves(split.quantity) <= case.scope or key in case.splits:
        raise StuckError("a sign that is needed cannot be settled by cases")
    return divided(case, [(split.quantity, part) for part in split.parts], work, key)


def divided(
    case: Case,
    parts: list[tuple[Form, Signs]],
    work: Callable[[Case], Step],
    key: object = None,
    atom: int | None = None,
) -> Step:
    steps = []
    for quantity, signs in parts:
        try:
            if not case.possible_signs(quantity) & signs:
                continue
            child = case.assuming(quantity, signs, atom)
        except EmptyCaseError:
            continue
        child.splits += (key,)
        if (step := by_cases(child, work)) is not IMPOSSIBLE:
            steps.append(
                Step(f"If {{}} {OPERATORS[signs]} 0:", (quantity,), (step,), is_routine=step.is_routine)
            )
    if len(steps) < 2:
        return steps[0].within[0] if steps else IMPOSSIBLE
    return Step("", (), tuple(steps), is_routine=all(step.is_routine for step in steps))


@registered(HOOKS, "solve")
def solve(case: Case, make: Callable[[Case], Form], signs: Signs) -> Step:
    if {-1, 1} <= signs:
        with suppress(StuckError):
            return solve(case, make, POSITIVE)
        return _unequal(case, make)
    if -1 in signs:
        return solve(case, lambda each: negated(make(each)), flipped(signs))

    def read(each: Case) -> Step:
        learn_conditions(each)
        form = make(each)
        return by_cases(each, lambda part: _attack(part, form, signs))

    return by_cases(case, read)


def _unequal(case: Case, make: Callable[[Case], Form]) -> Step:
    with suppress(StuckError):
        return solve(case, make, NEGATIVE)

    def work(each: Case) -> Step:
        learn_conditions(each)
        if not each.sign(make(each)):
            raise StuckError("the two sides are not shown to differ")
        return BY_ALGEBRA

    return by_cases(case, work)


def _is_evident(case: Case, goal: Goal, signs_of: Callable[[Form], Signs]) -> bool:
    if 0 in goal.signs and not case.numerator(goal.form):
        return True
    return not (goal.is_equation and len(goal.form) > _LONGEST_EQUATION) and signs_of(goal.form) <= goal.signs


def _attack(case: Case, form: Form, signs: Signs) -> Step:
    goal = Goal(cancelled(case, case.remade(form)), signs)
    return by_cases(
        case, lambda part: _by_tactics(case, goal) if part is case else _attack(part, goal.form, signs)
    )


def _by_tactics(case: Case, goal: Goal) -> Step:
    signs = goal.signs
    if _is_evident(case, goal, case.possible_signs):
        return BY_ALGEBRA
    if looks_false(case, goal.form, signs):
        raise StuckError("a step looks false")
    if learn(case) and _is_evident(case, goal := Goal(case.remade(goal.form), signs), case.possible_signs):
        return BY_ALGEBRA
    # The lemmas say little of ramps, unless a hint has spoken of them.
    is_opaque = case.atoms_of_kind(goal.form, RAMP) and not case.statement.hints
    if not (goal.is_equation or is_opaque) and _is_evident(case, goal, case.signs):
        return BY_ALGEBRA
    may_go_on = len(case.tactics) < _DEEPEST and ROUTINE not in case.tactics
    for tactic in sorted(TACTICS, key=lambda t: not t.first(case)) if may_go_on else ():
        try:
            with case.attempt(float("inf") if tactic.first(case) else tactic.steps):
                if (step := tactic.attempt(case, goal)) is not None:
                    return step
        except StuckError:
            if tactic.commits:
                raise
        except SplitNeededError as split:
            if tactic.commits or case.leaves(split.quantity) <= case.scope:
                raise
    raise StuckError("no tactic shows what is left of the two sides")
