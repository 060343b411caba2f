"""Formulas as MathML Core, which browsers set without a script."""

import re
from collections.abc import Container, Iterable
from functools import lru_cache
from xml.etree import ElementTree

from markupsafe import Markup
from math_core import LatexError, LatexToMathML

from tl_exact.reports.evidence import visible
from tl_exact.reports.formulas import Formula

_CONVERTER = LatexToMathML(fancy_error=False)


def inline(formula: Formula, marked: Container[str] = ()) -> Markup:
    try:
        return _set(formula.latex, marked) if formula.sides else _as_text(formula)
    except LatexError:
        return _as_text(formula)


def displayed(formula: Formula, marked: Container[str] = ()) -> Markup:
    """Each term is an element of its own, since browsers break no line inside ``<math>``."""
    try:
        sides = [Markup().join(_set(term, marked, display=True) for term in side) for side in formula.sides]
    except LatexError:
        sides = []
    return Markup().join(map(Markup("<span>{}</span>").format, sides)) or _as_text(formula)


def typeset(latex: str) -> Markup:
    return _set(latex, ())


def widest(formulas: Iterable[Formula]) -> int:
    """About how many ems the widest term takes."""
    try:
        return max((_converted(term)[1] for f in formulas for side in f.sides for term in side), default=0)
    except LatexError:
        return 0


def _set(latex: str, marked: Container[str], display: bool = False) -> Markup:
    mathml, width = _converted(latex)
    attributes = (
        ' class="changed"' * (latex in marked) + f' displaystyle="true" style="--ems:{width}"' * display
    )
    return Markup(mathml.replace("<math>", f"<math{attributes}>", 1))


@lru_cache(maxsize=4096)
def _converted(latex: str) -> tuple[str, int]:
    mathml = _CONVERTER.convert_with_local_state(latex, displaystyle=False)
    return mathml, round(_width(ElementTree.fromstring(re.sub(r"&\w+;", " ", mathml)))) + 1


def _width(node: ElementTree.Element) -> float:
    """In ems, and on the generous side: a printed page shrinks a term that would not fit."""
    parts = [_width(child) for child in node]
    if node.tag in ("mfrac", "mtable", "munder", "mover", "munderover"):
        return max(parts, default=0) + 0.4
    if node.tag in ("msub", "msup", "msubsup"):
        return parts[0] + 0.7 * max(parts[1:])
    text = node.text or ""
    wide = node.tag == "mo" and text not in "()[]|,"
    return sum(parts) + (1.2 if wide else 0.58) * len(text)


def _as_text(formula: Formula) -> Markup:
    return Markup("<code>{}</code>").format(visible(formula.text))
