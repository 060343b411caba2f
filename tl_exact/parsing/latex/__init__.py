"""LaTeX, translated into the tokens of the typed syntax. One grammar and its limits then serve both."""

from itertools import pairwise
from typing import Any

from tl_exact.parsing.latex.fragments import Fragment, lone_name, outermost, spelt, split
from tl_exact.parsing.latex.lexer import RELATIONS, is_latex
from tl_exact.parsing.latex.reader import latex_tokens
from tl_exact.parsing.places import pointing_into

__all__ = ["is_latex", "latex_tokens", "typed_form", "with_its_conditions"]


def typed_form(latex: str) -> str:
    r"""How LaTeX is read, as the text that one would type.

    >>> typed_form(r"\int_0^t \frac{\sin 2u}{\Gamma(1+\alpha)} \, du")
    'Integral(sin(2*u)/gamma(1 + alpha), (u, 0, t))'
    """
    with pointing_into(latex):
        return spelt(latex_tokens(latex))


def with_its_conditions(display: Any) -> list[Any]:
    r"""The formula of a display, then the ranges that are printed after it.

    >>> with_its_conditions(r"\sin x < x, \quad x \in (0, 1)")
    ['\\sin x < x', 'x in (0, 1)']
    """
    if not (isinstance(display, str) and is_latex(display)):
        return [display]
    with pointing_into(display):
        tokens = latex_tokens(display)[:-1]
    formula, *rest = split(tokens, ",")
    if not (formula and rest and all(map(_is_range, rest))):
        return [display]
    text = display[: tokens[len(formula)].span.start]
    return [text if is_latex(text) else spelt(formula), spelt(tokens[len(formula) + 1 :])]


def _is_range(tokens: Fragment) -> bool:
    """Anything else may be a second claim, which must not be taken for granted."""
    signs = {tokens[i].text for i in outermost(tokens)}
    has_call = any(a.kind == "name" and b.text == "(" for a, b in pairwise(tokens))
    sides = split(tokens, *RELATIONS, "in")
    is_described = bool(tokens) and all(token.kind == "name" for token in tokens)
    return is_described or ("=" not in signs and not has_call and any(map(lone_name, sides)))
