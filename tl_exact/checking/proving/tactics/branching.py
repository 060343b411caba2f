"""Divide the case by the sign under a ramp, the innermost first."""

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import NONPOSITIVE, SplitNeededError
from tl_exact.checking.proving.lemmas import factors_of
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import BINDERS, RAMP
from tl_exact.symbolic.signs import POSITIVE


def attempt(case: Case, goal: Goal) -> Step | None:
    switches = [case.atoms[atom].payload[0] for atom in case.atoms_of_kind(goal.form, RAMP, deep=True)]
    switches = case.signs_of_binders(goal.form)[:1] or switches
    switches = [x for x in switches if (x, (POSITIVE, NONPOSITIVE)) not in case.splits]
    if not switches:
        return None
    switch = min(
        switches, key=lambda x: (bool(case.atoms_of_kind(x, RAMP, deep=True)), not case.is_linear(x))
    )
    if not case.is_linear(switch) and not case.atoms_of_kind(switch, *BINDERS):
        case.signs(switch)  # which may leave only one case
        if sum(count for _, count in factors_of(case, switch)) > 1:
            case.sign(switch)  # which divides it by a factor
    raise SplitNeededError(switch, POSITIVE, NONPOSITIVE)


TACTIC = Tactic(attempt, commits=True)
