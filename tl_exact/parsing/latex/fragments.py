"""Runs of tokens of the typed syntax. Each token keeps the place of the LaTeX that it came from."""

import re
from functools import lru_cache
from itertools import chain, pairwise

from tl_exact.parsing.places import Span
from tl_exact.parsing.tokens import Token, tokenize

Fragment = list[Token]

# The argument of a function that is not yet applied to a point: the one left out in H_{m,k}, and a typed dot.
OPEN = "(open)"
DOT = "(dot)"
OWN = "(own)"  # the t that an operator binds, as against a t from outside

_TIGHTNESS = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3, "(": 4, ")": 4}


@lru_cache(maxsize=256)
def _template(text: str) -> list[Token]:
    return tokenize(text, Span(0, len(text)))[:-1]


def written(span: Span, template: str, *parts: Fragment) -> Fragment:
    """``template`` in the typed syntax, with a part at each ``{}`` and the open argument at ``@``."""
    fragment, rest = [], iter(parts)
    for text in re.split(r"(\{\}|@)", template):
        if text == "{}":
            fragment += next(rest)
        elif text == "@":
            fragment += name(OPEN, span)
        else:
            fragment += [token._replace(span=span) for token in _template(text)]
    return fragment


def name(text: str, span: Span) -> Fragment:
    return [Token("name", text, span)]


def call(function: str, span: Span, *arguments: Fragment) -> Fragment:
    return name(function, span) + written(span, f"({', '.join(['{}'] * len(arguments))})", *arguments)


def span_of(fragment: Fragment) -> Span:
    return Span(min(token.span.start for token in fragment), max(token.span.end for token in fragment))


def outermost(fragment: Fragment) -> list[int]:
    """The positions of the tokens that no bracket encloses."""
    positions, depth = [], 0
    for i, token in enumerate(fragment):
        depth -= token.text in (")", "]")
        positions += [i] * (depth == 0)
        depth += token.text in ("(", "[")
    return positions


def has_outside_brackets(fragment: Fragment, *signs: str) -> bool:
    return any(fragment[i].text in signs for i in outermost(fragment))


def split(fragment: Fragment, *signs: str) -> list[Fragment]:
    cuts = [i for i in outermost(fragment) if fragment[i].text in signs]
    return [fragment[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(fragment)], strict=True)]


def grouped(fragment: Fragment) -> Fragment:
    """In brackets, unless it is one number, name, call or bracket."""
    if all(fragment[i].kind != "sign" or fragment[i].text in "()" for i in outermost(fragment)):
        return fragment
    span = span_of(fragment)
    return [Token("sign", "(", span), *fragment, Token("sign", ")", span)]


def text_of(fragment: Fragment | None) -> str:
    return "".join(token.text for token in fragment or [])


def lone_name(fragment: Fragment | None) -> str | None:
    return fragment[0].text if fragment and len(fragment) == 1 and fragment[0].kind == "name" else None


def names_in(*fragments: Fragment) -> set[str]:
    return {token.text for fragment in fragments for token in fragment if token.kind == "name"}


def free_names(fragment: Fragment) -> Fragment:
    """The names that are not called, and that no sum, product, integral or limit in the fragment binds."""
    tokens: Fragment = []
    openings: list[int] = []
    for token in fragment:
        if token.text in ("(", "["):
            openings.append(len(tokens))
        elif token.text in (")", "]") and openings and (start := openings.pop()):
            function = tokens[start - 1].text
            if function in ("Sum", "Product", "Integral", "Limit", "Subs"):
                body, *rest = split(tokens[start + 1 :], ",")
                is_point = function in ("Limit", "Subs")
                ranges = [list(chain(*rest[:2]))] if is_point else [each[1:-1] for each in rest]
                for variable, *ends in filter(None, ranges):
                    body = [each for each in body if each.text != variable.text] + ends
                tokens[start + 1 :] = body
        tokens.append(token)
    return [a for a, b in pairwise([*tokens, None]) if a and a.kind == "name" and not (b and b.text == "(")]


def replaced(fragment: Fragment, old: str, new: Fragment) -> Fragment:
    return [each for token in fragment for each in (new if token[:2] == ("name", old) else [token])]


def finished(fragment: Fragment) -> Fragment:
    """With t for every open argument, and f for at(f, t) and for Subs(f, x, x)."""
    tokens: Fragment = []
    openings: list[int] = []
    for token in fragment:
        tokens.append(token._replace(text="t") if token.text in (OPEN, DOT, OWN) else token)
        if token.text in ("(", "["):
            openings.append(len(tokens) - 1)
        elif token.text in (")", "]") and openings:
            start = openings.pop()
            function = tokens[start - 1].text if start else ""
            body, *rest = split(tokens[start + 1 : -1], ",") if function in ("at", "Subs") else [[]]
            points = [text_of(part) for part in rest]
            if body and (points == ["t"] or (len(points) == 2 and points[0] == points[1])):
                tokens[start - 1 :] = grouped(body)
    return tokens


def _without_idle_brackets(tokens: Fragment) -> Fragment:
    kept: Fragment = []
    openings: list[int] = []
    for token, after in pairwise([*tokens, tokens[-1]._replace(text="")]):
        kept.append(token)
        if token.text in ("(", "["):
            openings.append(len(kept) - 1)
        elif token.text in (")", "]") and openings:
            start = openings.pop()
            before = kept[start - 1] if start else token._replace(text=",")
            inside = kept[start + 1 : -1]
            signs = [inside[i].text for i in outermost(inside) if inside[i].kind == "sign"]
            tightness = min((_TIGHTNESS.get(sign, -1) for sign in signs), default=4)
            around = max(_TIGHTNESS.get(sign, 0) % 4 for sign in (before.text, after.text))
            if before.kind == "sign" and kept[start].text + token.text == "()" and tightness > around:
                kept[start:] = inside
    return kept


def spelt(tokens: Fragment) -> str:
    """The text that would be typed for these tokens."""
    text, tokens = "", _without_idle_brackets(tokens)
    for before, token in zip([None, *tokens], tokens, strict=False):
        follows_operand = before is not None and (before.kind != "sign" or before.text in (")", "]"))
        is_keyword = (
            token.text == "=" and before is not None and before.text in ("start", "end", "var", "dir")
        )
        if token.kind != "sign":
            text += " " * (follows_operand and token.kind != "end") + token.text
        elif token.text in (",", ";", "not"):
            text += token.text + " "
        elif follows_operand and token.text not in (*"()[]*/^", "..") and not is_keyword:
            text += f" {token.text} "
        else:
            text += token.text
    return text
