"""How a check's result prints, and how a notebook shows it. The reports say more."""

import re
from collections.abc import Iterator
from typing import Any

import sympy as sp

from tl_exact.checking.chains import chains_of
from tl_exact.checking.claim import Claim, classes_of, conditions_of, goals_of, integers_of
from tl_exact.checking.relations import LATEX_SIGNS
from tl_exact.display import Line, Summary, Words, shortened
from tl_exact.symbolic.arguments import as_text, term_order
from tl_exact.symbolic.conversion import released

Form = tuple[str, str]  # as text, and as LaTeX if it is mathematics

_MEANINGS = {
    "proved": "true wherever the conditions hold",
    "certified": "ball arithmetic shows it on the set below",
    "tested": "no counterexample was found, which is no proof",
    "refuted": "it fails, as shown below",
    "undecided": "neither a pass nor a counterexample",
    "cited": "not checked by computation",
}
_FRACTION = re.compile(r"-?\d{1,30}(/[1-9]\d{0,29})?")


def one_line(result: Any) -> str:
    claim = result.claim
    return f"<Result: {result.verdict}, {shortened(claim.id if _is_named(claim) else claim.formula, 56)}>"


def summary_of(result: Any) -> Summary:
    claim = result.claim
    name = f"{claim.id}{f' ({claim.source})' if claim.source else ''}" if _is_named(claim) else ""
    goals = [_chain(goal.left, goal.operator, goal.right) for goal in goals_of(claim)]
    lines = [
        Line("claim", name),
        _line("statement", goals, "; ") if goals else Line("statement", claim.formula),
        _line("where", list(_conditions(claim))),
        *_evidence(result),
    ]
    return Summary(f"{result.verdict}: {_MEANINGS[result.verdict]}", [line for line in lines if line.text])


def _is_named(claim: Claim) -> bool:
    return claim.id != "formula"  # the id that ``check`` gives


def _conditions(claim: Claim) -> Iterator[Form]:
    if claim.cited is not None:
        return
    yield from ((str(given), "") for each in classes_of(claim).values() for given in each.properties)
    if integers := sorted(integers_of(claim)):
        yield f"{', '.join(integers)} integer", rf"{', '.join(map(_name, integers))} \in \mathbb{{Z}}"
    yield from (_chain(*parts) for parts in chains_of(conditions_of(claim)))
    if claim.cases:
        yield f"{len(claim.cases)} listed case{'s' * (len(claim.cases) > 1)}", ""


def _evidence(result: Any) -> Iterator[Line]:
    if example := result.counterexample:
        yield _line("at", [_assignment(name, value) for name, value in example.at.items()])
        if len(goals_of(result.claim)) > 1:
            yield Line("fails", example.relation)
        yield from (Line("left", example.left), Line("right", example.right))
        yield Line("by itself", example.instance or "")
    if result.repair:
        yield Line("repair", result.repair)
    if proof := result.proof:
        more = "; print(result.proof) shows it" if proof.steps or proof.rules else ""
        cases = f", in {proof.cases} cases" * (proof.cases > 1)
        yield Line("proof", f"with every parameter symbolic{cases}{more}")
    elif certificate := result.certificate:
        box = [f"{low} <= {name} <= {high}" for name, (low, high) in certificate.box.items()]
        yield Line("covers", ", ".join(box) or "every point that the conditions allow")
    elif (search := result.search) and search.examples:
        skipped = f"; {search.out_of_reach} more gave no answer" if search.out_of_reach else ""
        count = f"{search.examples} point{'s' * (search.examples > 1)}"
        yield Line("tested", f"{count} at {search.digits} digits{skipped}")
    yield Line("note" if result or example else "reason", result.reason or "")
    yield Line("corrected", result.claim.corrected_by or "")


def _line(label: str, forms: list[Form], separator: str = ", ") -> Line:
    typeset = [latex or Words(text) for text, latex in forms]
    return Line(label, separator.join(text for text, _ in forms), typeset)


def _chain(*parts: sp.Expr | str) -> Form:
    """Expressions with a relation's sign between each two."""
    shown = [part if isinstance(part, str) else released(part) for part in parts]
    latex = (
        LATEX_SIGNS[part] if isinstance(part, str) else sp.latex(part, order=term_order(part))
        for part in shown
    )
    return " ".join(map(as_text, shown)), " ".join(latex)


def _assignment(name: str, value: str) -> Form:
    latex = f"{_name(name)} = {sp.latex(sp.Rational(value))}" if _FRACTION.fullmatch(value) else ""
    return f"{name} = {value}", latex


def _name(name: str) -> str:
    return sp.latex(sp.Symbol(name))
