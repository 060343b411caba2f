"""A formula that does not rise from x to x + 1 is at least its limit. The step removes its gammas."""

from contextlib import suppress

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.rules.asymptotics import along, at_infinity, finite_limit
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import StuckError, form_of, shifted
from tl_exact.checking.proving.tactics.monotony import bounds_of, movable_variables
from tl_exact.checking.proving.witnesses import looks_false
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal.forms import ZERO, Form, minus


def _has_gammas(case: Case, form: Form, x: int) -> bool:
    return any(case.varies(atom, x) for atom in case.atoms_of_kind(form, fn.gamma, fn.polygamma, deep=True))


def attempt(case: Case, goal: Goal) -> Step | None:
    for x in movable_variables(case, goal.form) if "side" not in case.tactics else ():
        if _has_gammas(case, goal.form, x):
            with suppress(StuckError, SplitNeededError), case.attempt(float("inf")):
                return _from_infinity(case, goal, x)
    return None


def _from_infinity(case: Case, goal: Goal, x: int) -> Step:
    name = case.atoms[x].payload.name
    # The step is shown for all real numbers from a bound of x on, which is simpler than from x itself.
    lows = (ZERO, *(point for point, side in bounds_of(case, x) if side > 0), form_of(x))
    signs, low = next(
        (s, low) for low in lows if -1 not in (s := case.possible_signs(minus(form_of(x), low)))
    )
    inner, y = case.within(name, low, None, closed=0 in signs)
    fall = minus(*(inner.at(goal.form, x, shifted(form_of(y), step)) for step in (0, 1)))
    if _has_gammas(inner, fall, y) or looks_false(inner, fall, goal.weak):
        raise StuckError
    limit = at_infinity(case, along(goal.form, x), finite_limit)
    far, step = case.prove(limit, goal.weak, "recurrence"), inner.prove(fall, goal.signs, "recurrence")
    case.rules.add("a monotone sequence is on one side of its limit")
    steps = (
        Step(f"From {name} to {name} + 1 it falls by {{}}:", (fall,), (step,)),
        Step("Its limit is {}:", (limit,), (far,)),
    )
    return Step(f"Follow {{}} along {name}, {name} + 1, {name} + 2, and so on.", (goal.form,), steps)


TACTIC = Tactic(attempt, steps=120_000)
