"""Two positive products are in the order of their logarithms."""

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import negated, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, Monomial, minus
from tl_exact.symbolic.signs import POSITIVE


def attempt(case: Case, goal: Goal) -> Step | None:
    if goal.is_equation:
        return None

    def is_curved(atom: int, exponent: Form) -> bool:
        return forms.as_integer(exponent) is None or case.atoms[atom].kind not in ("leaf", "sum")

    def is_simplified(atom: int, exponent: Form) -> bool:
        return forms.as_integer(exponent) is None or case.atoms[atom].kind is fn.gamma

    groups: dict[Monomial, Form] = {}
    for term in goal.form:
        key = tuple(factor for factor in term[0] if is_curved(*factor))
        groups[key] = groups.get(key, forms.ZERO) | {term}
    if (
        len(groups) != 2
        or not any(is_simplified(*factor) for m in groups for factor in m)
        or "logarithms" in case.tactics
        or not all(case.is_positive_atom(a) for m in groups for a, _ in m)
    ):
        return None
    for large, small in (list(groups.values()), list(groups.values())[::-1]):
        if case.signs(large) == case.signs(negated(small)) == POSITIVE:
            gap = minus(case.logarithm(large), case.logarithm(negated(small)))
            roots = case.exponential(case.primitive(gap))
            if (
                len(roots) == 1
                and not case.atoms_of_kind(roots, fn.gamma)
                and all(
                    forms.as_integer(e) is not None or case.atoms[a].kind == "prime"
                    for m, _ in roots
                    for a, e in m
                )
            ):
                proof = case.prove(shifted(roots, -1), goal.signs, "logarithms")
                return Step("Take the same root of both sides, whose ratio is then {}.", (roots,), (proof,))
            return Step(
                "Take logarithms, which leaves {}.", (gap,), (case.prove(gap, goal.signs, "logarithms"),)
            )
    return None


TACTIC = Tactic(attempt, steps=200_000)
