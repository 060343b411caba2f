"""Induction on an integer, from its least value."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import BY_ALGEBRA, Goal, Tactic, by_cases
from tl_exact.checking.proving.facts import ZERO_SIGN, EmptyCaseError, SplitNeededError
from tl_exact.checking.proving.statement import Induct, Step
from tl_exact.checking.proving.structure import BINDERS, UNSOLVED, StuckError, form_of, shifted
from tl_exact.checking.proving.tactics.monotony import bounds_of
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, minus
from tl_exact.symbolic.signs import POSITIVE


def _scalings(case: Case, form: Form) -> Iterator[Form]:
    """The goal itself; and divided by its closed side, as Wilf and Zeilberger do."""
    yield form
    closed = frozenset(term for term in form if not case.atoms_of_kind(frozenset({term}), *BINDERS))
    if (
        closed != form
        and case.leaves(closed)
        and len(signs := case.possible_signs(closed)) == 1
        and 0 not in signs
    ):
        yield case.quotient(form, forms.scaled(closed, min(signs)))


def _base(goal: Goal, form: Form, n: int, start: Form, case: Case) -> Step:
    return case.prove(case.at(form, n, start), goal.signs, "induction")


def _step(goal: Goal, form: Form, n: int, start: Form, by_difference: bool, case: Case) -> Step:
    """For every j from the start up to n - 1. The formula is made again at j, where it must have a value."""
    if not case.decides(case.remade(minus(form_of(n), start)), POSITIVE):
        return BY_ALGEBRA
    inner, j = case.within(case.atoms[n].payload.name, start, shifted(form_of(n), -1), whole=True)
    inner.tactics += ("induction",)

    def work(each: Case) -> Step:
        now, then = (each.at(form, n, shifted(form_of(j), i)) for i in (0, 1))
        if by_difference:
            return each.prove(minus(then, now), goal.weak)
        sums = each.atoms_of_kind(now, *BINDERS)
        return each.assuming(
            now, goal.signs, sums[-1] if sums and goal.signs == ZERO_SIGN else UNSOLVED
        ).prove(then, goal.signs)

    return by_cases(inner, work)


def attempt(case: Case, goal: Goal) -> Step | None:
    if not {"induction", "side", "monotony"}.isdisjoint(case.tactics):
        return None
    hinted = [case.names.get(hint.index) for hint in case.hints_of(Induct)]
    for n in sorted(case.leaves(goal.form) & case.integers, key=lambda n: (form_of(n) not in hinted, n)):
        starts = [point for point, side in bounds_of(case, n) if side > 0 and case.is_whole(point)]
        for start in sorted(
            dict.fromkeys(starts), key=lambda point: (-len(point), -forms.constant_part(point))
        )[:2]:
            with suppress(StuckError), case.attempt(float("inf")):
                return _induct(case, goal, n, start)
    return None


def _induct(case: Case, goal: Goal, n: int, start: Form) -> Step:
    name = case.atoms[n].payload.name
    scalings = list(_scalings(case, goal.form))[:: -1 if goal.is_equation else 1]
    if goal.is_equation and not scalings[1:] and 0 in case.possible_signs(gap := minus(form_of(n), start)):
        with suppress(EmptyCaseError):  # the closed side may be 0 only at the start
            if list(_scalings(case.assuming(gap, POSITIVE), goal.form))[1:]:
                raise SplitNeededError(gap)
    for form, by_difference in [*((form, True) for form in scalings), (goal.form, False)]:
        base = by_cases(case.fork(), partial(_base, goal, form, n, start))
        with suppress(StuckError), case.attempt(float("inf")):
            step = by_cases(case.fork(), partial(_step, goal, form, n, start, by_difference))
            case.rules.add("induction")
            steps = (
                Step(f"It holds at {name} = {{}}:", (start,), (base,)),
                Step(f"It passes from {name} to {name} + 1:", (), (step,)),
            )
            return Step(f"Induct on {name}.", (), steps)
    raise StuckError("the step of the induction is not shown")


TACTIC = Tactic(attempt, steps=200_000, first=lambda case: bool(case.hints_of(Induct)))
