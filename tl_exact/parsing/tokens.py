"""Text to tokens. Typographic signs, Greek letters and superscripts get their ASCII spelling here."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from tl_exact.parsing.places import Span, mistake


class Token(NamedTuple):
    kind: Literal["number", "name", "quoted", "sign", "end"]
    text: str
    span: Span


_LETTER_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LETTER_NAMES.split(), strict=True))
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items()}

_SAME_SIGN = {
    "-": "− – ‐ ‑ ‒",
    "*": "× · ⋅ ∙ ∗",
    "/": "÷ ∕ ⁄",
    "^": "** ˆ",
    "<=": "≤ ⩽ ≦",
    ">=": "≥ ⩾ ≧",
    "!=": "≠ <>",
    "=": "==",
    "|": "∣",
    "and": "& && ∧",
    "or": "∨",
    "not": "~ ¬",
    "in": "∈",
    "..": "...",
}
_SIGNS = {other: sign for sign, others in _SAME_SIGN.items() for other in others.split()}
_SIGNS |= {sign: sign for sign in (*"+-*/^()[],;<>=|!√", "<=", ">=", "!=", "..")}
_WORD_SIGNS = ("and", "or", "not", "in")

_INSTEAD = {
    "{": "use round brackets",
    "}": "use round brackets",
    "%": "for a remainder, type b*frac(a/b)",
    "//": "for a whole quotient, type floor(a/b)",
    "=<": "type <=",
    "=>": "type >=",
    "!!": "for the factorial of a factorial, type (n!)!",
    "'": "for a derivative, type diff(f, t); a quoted number needs both quotes",
    "′": "for a derivative, type diff(f, t)",
    '"': "a quoted number needs both quotes",
    "∫": "type Integral(f, (u, a, b))",
    "∑": "type Sum(f, (k, a, b))",
    "⌊": "type floor(x)",
    "⌈": "type ceiling(x)",
    "_": "a name starts with a letter",
}

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_TOKEN = re.compile(
    rf"(?P<space>[\s\u200b\ufeff]+)"
    rf"|(?P<number>(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+−–]?[0-9]+)?)"
    # A Greek letter is a whole name, so that αt is not taken for one variable.
    rf"|(?P<name>(?:[A-Za-z][A-Za-z0-9]*|[{''.join(GREEK)}][0-9]*)(?:_[A-Za-z0-9{''.join(GREEK)}]*)*|∞)"
    r"""|(?P<quoted>"[^"]*"|'[^']*'|“[^”]*”|‘[^’]*’)"""
    rf"|(?P<sign>{'|'.join(map(re.escape, sorted([*_SIGNS, *_INSTEAD], key=len, reverse=True)))})"
)


def tokenize(text: str, span: Span) -> list[Token]:
    """The tokens of a part of ``text``, closed by an ``end`` token."""
    return [*_tokens(text, _plain(text), span), Token("end", "", Span(span.end, span.end))]


def _style(character: str) -> str:
    return unicodedata.decomposition(character).partition(" ")[0]


def _unstyled(character: str) -> str:
    plain = unicodedata.normalize("NFKC", character)
    return plain if len(plain) == 1 else character


def _plain(text: str) -> str:
    """Italic and wide characters, as pasted from a PDF, made ordinary; every place stays where it is."""
    return "".join(_unstyled(c) if _style(c) in ("<font>", "<wide>", "<compat>") else c for c in text)


def _tokens(text: str, plain: str, span: Span) -> Iterator[Token]:
    place = span.start
    while place < span.end:
        if _style(text[place]) == "<super>":
            end = _end_of_run(text, "<super>", Span(place, span.end))
            yield from _exponent(text, Span(place, end))
        elif _style(text[place]) == "<fraction>":
            end = place + 1
            yield from _vulgar_fraction(text[place], Span(place, end))
        elif match := _TOKEN.match(plain, place, span.end):
            end = match.end()
            if match.lastgroup == "name":
                end = _end_of_run(text, "<sub>", Span(end, span.end))
                yield _name(match[0] + "".join(map(_unstyled, text[match.end() : end])), Span(place, end))
            elif match.lastgroup != "space":
                yield _token(str(match.lastgroup), match[0], Span(place, end))
        else:
            raise _stray(text[place], Span(place, place + 1))
        place = end


def _end_of_run(text: str, style: str, span: Span) -> int:
    return next((i for i in range(*span) if _style(text[i]) != style), span.end)


def _exponent(text: str, span: Span) -> Iterator[Token]:
    lowered = " " * span.start + "".join(map(_unstyled, text[span.start : span.end]))
    if any(_style(c) == "<super>" for c in lowered[span.start :]):
        raise mistake("this superscript is not read; type the power with ^", span)
    yield Token("sign", "superscript", span)
    yield Token("sign", "(", span)
    yield from _tokens(lowered, lowered, span)
    yield Token("sign", ")", span)


def _vulgar_fraction(character: str, span: Span) -> Iterator[Token]:
    numerator, _, denominator = unicodedata.normalize("NFKC", character).partition("⁄")
    if not denominator:
        raise _stray(character, span)
    yield Token("number", f"{numerator}/{denominator}", span)


def _name(spelling: str, span: Span) -> Token:
    if spelling in _WORD_SIGNS:
        return Token("sign", spelling, span)
    name = "oo" if spelling == "∞" else "".join(GREEK.get(c, c) for c in spelling)
    if not (name.isascii() and name.isidentifier()):
        raise mistake("a subscript may hold only letters and digits", span)
    return Token("name", name, span)


def _token(kind: str, spelling: str, span: Span) -> Token:
    if kind == "number":
        return Token("number", re.sub("[−–]", "-", spelling.replace("_", "")), span)
    if kind == "quoted":
        return Token("quoted", spelling, span)
    if spelling in _INSTEAD:
        raise mistake(f"{spelling} is not read here: {_INSTEAD[spelling]}", span)
    return Token("sign", _SIGNS[spelling], span)


def _stray(character: str, span: Span) -> Exception:
    name = unicodedata.name(character, f"U+{ord(character):04X}").lower()
    shown = f"{character} ({name})" if character.isprintable() else name
    return mistake(f"the character {shown} has no meaning in an expression", span)
