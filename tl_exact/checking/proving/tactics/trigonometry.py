"""The product formulas: a polynomial in sines and cosines is a sum of single waves."""

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.rules.functions import WAVES
from tl_exact.checking.proving.rules.waves import linearised
from tl_exact.checking.proving.statement import Step
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ZERO, constant, single


def attempt(case: Case, goal: Goal) -> Step | None:
    form = case.numerator(goal.form) if case.atoms_of_kind(goal.form, *WAVES, deep=True) else ZERO
    for atom in case.atoms_of_kind(form, *WAVES):
        lowest = min(forms.as_integer(dict(monomial).get(atom, ZERO)) or 0 for monomial, _ in form)
        if lowest < 0:  # it is not zero, and an even power keeps the sign
            form = case.times(form, single(((atom, constant(lowest % 2 - lowest)),)))
    if (simpler := linearised(case, form)) == form:
        return None
    proof = case.prove(simpler, goal.signs, "trigonometry")
    case.rules.add("the product formulas for sin and cos")
    return Step("Write products of sines and cosines as sums, which leaves {}.", (simpler,), (proof,))


TACTIC = Tactic(attempt, steps=40_000)
