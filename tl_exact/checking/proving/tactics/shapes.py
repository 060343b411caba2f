"""The definitions of a monotone and of a convex function, at the points where the goal reads one."""

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.rules.arbitrary import shape_facts
from tl_exact.checking.proving.statement import Step
from tl_exact.symbolic.signs import NONNEGATIVE


def attempt(case: Case, goal: Goal) -> Step | None:
    if "shapes" in case.tactics or not (facts := list(shape_facts(case, goal.form))):
        return None
    child = case.fork()
    for fact in facts:
        child.assume(fact.form, NONNEGATIVE)
    proof = child.prove(goal.form, goal.signs, "shapes")
    return Step("Use the monotony or convexity that is assumed, between the points that occur.", (), (proof,))


TACTIC = Tactic(attempt, steps=40_000)
