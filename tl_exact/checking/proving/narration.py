"""A tree of steps as plain sentences."""

import re
from collections.abc import Iterator

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.statement import Step
from tl_exact.symbolic.conversion import released
from tl_exact.symbolic.normal.forms import Form

_LONGEST_FORMULA = 400
_MOST_TERMS = 14
_MOST_CASES_TOLD = 6


def told(case: Case, part: Form | sp.Basic | str) -> str:
    if isinstance(part, frozenset):
        if len(part) > _MOST_TERMS:
            return f"a sum of {len(part)} terms"
        part = case.expression(part)
    text = str(released(part)) if isinstance(part, sp.Basic) else str(part)
    text = re.sub(r"(?<![\w)])_(?=\w)", "", text).replace("**", "^")
    return text if len(text) <= _LONGEST_FORMULA else text[: _LONGEST_FORMULA - 1] + "…"


def _quantities(step: Step) -> Iterator[Form]:
    yield from step.parts if step.text.startswith("If") else ()
    for inner in step.within:
        yield from _quantities(inner)


def sentences(case: Case, step: Step, depth: int = 0) -> Iterator[str]:
    indent = "  " * depth
    if step.is_routine:
        if step.cases > 1:
            *shown, more = [told(case, x) for x in list(dict.fromkeys(_quantities(step)))[:4]] + [""]
            listed = "; ".join(shown[:3]) + " and others" * (len(shown) > 3) + more
            how = "Algebra and known signs settle each."
            yield f"{indent}Take {step.cases} cases, by the signs of {listed}. {how}"
        else:
            yield f"{indent}{step.text or 'Algebra and known signs settle it.'}"
        return
    if step.text:
        first, *others = step.text.split("{}", len(step.parts))  # a name in it may have braces
        yield (
            indent
            + first
            + "".join(told(case, x) + text for x, text in zip(step.parts, others, strict=False))
        )
    for inner in step.within[:_MOST_CASES_TOLD] if not step.text else step.within:
        if inner.is_routine and inner.text.startswith("If"):
            inner = Step(inner.text, inner.parts, inner.within)
        if inner.cases > 1 or not inner.is_routine or not step.text or step.text.endswith(":"):
            yield from sentences(case, inner, depth + bool(step.text))
    if not step.text and (left := len(step.within) - _MOST_CASES_TOLD) > 0:
        yield f"{indent}The other {left} cases are shown in the same ways."
