"""Formulas as MathML Core, which browsers set without a script."""

import re
from xml.etree import ElementTree

from markupsafe import Markup
from math_core import LatexError, LatexToMathML

from tl_exact.reports.contents import visible
from tl_exact.reports.formulas import Formula

_CONVERTER = LatexToMathML(fancy_error=False)


def inline(formula: Formula) -> Markup:
    try:
        return typeset(formula.latex) if formula.sides else _as_text(formula)
    except LatexError:
        return _as_text(formula)


def displayed(formula: Formula) -> Markup:
    """Each term is an element of its own, since browsers break no line inside ``<math>``."""
    try:
        sides = [
            Markup("<span>{}</span>").format(Markup().join(typeset(term, display=True) for term in side))
            for side in formula.sides
        ]
    except LatexError:
        sides = []
    return Markup().join(sides) or _as_text(formula)


def typeset(latex: str, display: bool = False) -> Markup:
    mathml = _CONVERTER.convert_with_local_state(latex, displaystyle=False)
    if not display:
        return Markup(mathml)
    width = _width(ElementTree.fromstring(re.sub(r"&\w+;", " ", mathml)))
    return Markup(mathml.replace("<math>", f'<math displaystyle="true" style="--ems:{width + 1:.0f}">', 1))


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
