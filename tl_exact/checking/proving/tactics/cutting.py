"""Cut a sum at the whole number where its terms change formula, such as the floor of 2^m t."""

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import NEGATIVE
from tl_exact.checking.proving.rules.sums import cut, root_of
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import RAMP, form_of
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal.forms import minus


def attempt(case: Case, goal: Goal) -> Step | None:
    if case.signs_of_binders(goal.form):
        return None
    for atom in case.atoms_of_kind(goal.form, fn.Sum, deep=True):
        name, body, low, high = case.opened(atom)
        inner, k = case.within(name, low, high, whole=True)
        ramps = [
            inner.atoms[a].payload[0] for a in inner.atoms_of_kind(body(inner, form_of(k)), RAMP, deep=True)
        ]
        roots = [root_of(inner, x, k) for x in ramps if (line := inner.line(x, k)) and line[1]]
        floors = [case.atoms[a].payload[0] for a in case.atoms_of_kind(goal.form, fn.floor)]
        # Of knots that are a fixed distance apart, the last leaves the fewest pieces.
        for root in sorted(roots, key=lambda root: root not in floors):
            if all(case.possible_signs(minus(root, other)) != NEGATIVE for other in roots):
                value = cut(case, name, body, low, high, root, exists=True)
                child = case.fork()
                proof = child.prove(child.remade(goal.form, {atom: value}), goal.signs)
                return Step(f"Cut the sum in {name} at the floor of {{}}.", (root,), (proof,))
    return None


TACTIC = Tactic(attempt, steps=150_000)
