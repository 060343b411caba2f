"""A product has the sign of its factors, and is zero if one of them is."""

from contextlib import suppress

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import flipped
from tl_exact.checking.proving.lemmas import factors_of
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import StuckError
from tl_exact.symbolic.signs import product_signs


def attempt(case: Case, goal: Goal) -> Step | None:
    factors = factors_of(case, case.primitive(goal.form))
    for factor, count in sorted(factors, key=lambda f: -len(f[0])) if len(factors) > 1 else ():
        others = product_signs(
            *(frozenset(s**n for s in case.signs(x)) for x, n in factors if x is not factor)
        )
        if goal.is_equation:
            wanted = goal.signs
        elif count % 2 and not {-1, 1} <= others and not (goal.is_strict and 0 in others):
            wanted = flipped(goal.signs) if -1 in others else goal.signs
        else:
            continue
        with suppress(StuckError):
            proof = case.prove(factor, wanted, "factoring")
            return Step("Factor what is left. The factor that matters is {}:", (factor,), (proof,))
    return None


TACTIC = Tactic(attempt, steps=150_000)
