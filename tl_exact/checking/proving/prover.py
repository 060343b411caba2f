"""The search over cases. A case is only ever divided into negative, zero and positive, so they cover."""

from dataclasses import replace

import sympy as sp

from tl_exact.budget import OutOfStepsError, Steps, check_time
from tl_exact.checking.proving.case import Assumptions, Case, EmptyCaseError, SplitNeededError
from tl_exact.checking.proving.definitions import by_definition
from tl_exact.checking.proving.equations import solved
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Proof
from tl_exact.errors import TLExactError
from tl_exact.symbolic.normal.algebra import IrreducibleError
from tl_exact.symbolic.normal.forms import forget, minus
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS

_STEPS = 160_000
_STEPS_PER_CASE = 200


def prove(
    goals: tuple[Comparison, ...],
    conditions: tuple[Comparison, ...],
    integers: frozenset[str],
) -> Proof | str:
    """A proof of every goal under the conditions, or the reason why none was found."""
    forget()
    ordered = sorted(
        conditions, key=lambda condition: sum(1 for _ in sp.preorder_traversal(condition.difference))
    )
    start = Assumptions(
        integers, tuple((c.difference, frozenset(HOLDS_FOR_SIGNS[c.operator])) for c in ordered)
    )
    budget, rules, count = Steps(_STEPS), set(), 0
    pending = [(goal, start) for goal in goals]
    while pending:
        check_time()
        goal, assumptions = pending.pop()
        case = Case(assumptions, budget, by_definition)
        try:
            parts = _parts_left(goal, case)
        except EmptyCaseError:
            continue
        except (IrreducibleError, OutOfStepsError, TLExactError) as reason:
            return str(reason)
        except RecursionError:
            return "the proof grew too deep"
        pending += [(goal, part) for part in parts]
        rules |= case.rules
        count += not parts
    return Proof(count, tuple(sorted(rules))) if count else "the conditions contradict one another"


def _parts_left(goal: Comparison, case: Case) -> list[Assumptions]:
    """Empty if the goal is shown throughout the case; otherwise the parts it must be divided into."""
    case.budget.spend(_STEPS_PER_CASE)
    try:
        case.assume_all()
        _establish(goal, case)
    except SplitNeededError as split:
        return [narrowed(case, split, sign) for sign in sorted(split.signs)]
    return []


def _establish(goal: Comparison, case: Case) -> None:
    difference = minus(case.form(goal.left), case.form(goal.right))
    allowed = set(HOLDS_FOR_SIGNS[goal.operator])
    if 0 in allowed and not case.numerator(difference):
        return
    if not case.possible_signs(difference) <= allowed:
        raise IrreducibleError("the two sides do not reduce to a truth in every case")


def narrowed(case: Case, split: SplitNeededError, sign: int) -> Assumptions:
    assumptions = replace(case.assumptions, known_signs=case.known_signs, known_formulas=case.known_formulas)
    if sign == 0 and (solution := solved(case, split.quantity)):
        return replace(assumptions, values={**assumptions.values, solution[0]: solution[1]})
    # It goes before the assumption that asked for it, if one did.
    earlier, later = assumptions.signs[: case.assumed], assumptions.signs[case.assumed :]
    return replace(
        assumptions, signs=(*earlier, (case.expression(split.quantity), frozenset({sign})), *later)
    )
