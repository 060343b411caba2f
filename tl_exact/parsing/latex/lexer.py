"""LaTeX to symbols. What only sets the layout is dropped, and each symbol gets one spelling."""

import re
from bisect import bisect
from collections.abc import Iterator
from typing import Literal, NamedTuple

from tl_exact.errors import InputError
from tl_exact.parsing.names import function_named
from tl_exact.parsing.places import Span, mistake
from tl_exact.parsing.tokens import GREEK

Kind = Literal["number", "letter", "function", "word", "sign", "end"]


class Symbol(NamedTuple):
    kind: Kind
    text: str
    span: Span
    side: str = ""  # "left" or "right", for a bracket that says which it is
    after_gap: bool = False  # a spacing command comes before it


RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
HADAMARD = r"\mathcal{J}"
BREAK = "\\\\"

_SPELLINGS = {
    "-": "− –",
    "*": r"\times \ast × ∗",
    r"\cdot": "· ⋅",
    "/": r"\div ÷",
    "^": "**",
    "=": r"== := \coloneqq \equiv",
    "!=": r"\ne \neq \not= ≠",
    "<": r"\lt",
    ">": r"\gt",
    "<=": r"\le \leq \leqslant \leqq ≤",
    ">=": r"\ge \geq \geqslant \geqq ≥",
    "in": r"\in ∈",
    r"\notin": r"\not\in ∉",
    "and": r"\land",
    "or": r"\lor",
    "not": r"\neg \lnot",
    "|": r"\vert \lvert \rvert \mid",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    "'": "′",
    "..": r"\dots \ldots \cdots \dotsc \dotsb ...",
    r"\frac": r"\dfrac \tfrac \cfrac",
    r"\binom": r"\dbinom \tbinom",
    r"\to": r"\rightarrow \longrightarrow →",
    r"\downarrow": r"\searrow",
    r"\uparrow": r"\nearrow",
    r"\infty": "∞",
    r"\quad": r"\qquad",
    **{rf"\mathbb{{{letter}}}": f"\\{letter}" for letter in "RNZ"},
}
_SAME = {other: sign for sign, others in _SPELLINGS.items() for other in others.split()}
_VARIANTS = {f"var{name}": name for name in ("epsilon", "phi", "theta", "rho", "Gamma")}
_WORDS = ("is", "an", "by", "are", "non", "end", "var", "oo")
_SIGN_WORDS = ("in", "and", "or", "not")
_ACCENTS = {
    "hat": "hat",
    "widehat": "hat",
    "bar": "bar",
    "overline": "bar",
    "tilde": "tilde",
    "widetilde": "tilde",
}
_CONSTRUCTS = (r"\frac", r"\binom", r"\sqrt", r"\sum", r"\prod", r"\int", r"\lim")
_DISPLAYS = "equation|align|aligned|gather|gathered|multline|split|eqnarray|displaymath"
_END = "(?![A-Za-z])"
_SYMBOL = re.compile(
    rf"(?P<layout>\s+|\$|(?<!\\)\\[][()]|\\(?:label|tag)\*?\{{[^{{}}]*\}}|\\(?:begin|end)\{{(?:{_DISPLAYS})\*?\}}"
    rf"|\\(?:nonumber|notag|displaystyle|textstyle|limits|nolimits|middle|[bB]igg?m?|rm|boxed|forall){_END}|\\!)"
    rf"|(?P<gap>\\[,;:\s]|~|\\(?:thinspace|enspace){_END})"
    rf"|(?P<side>\\(?:left|right|[bB]igg?[lr]){_END})"
    r"|(?P<differential>\{\s*\\rm\s+d\s*\}|\\text\{d\})"
    r"|(?P<environment>\\(?:begin|end)\{[A-Za-z*]*\})"
    r"|(?P<text>\\(?:text|textrm|textit|mbox)\s*\{[^{}$\\]*\})"
    r"|(?P<upright>\\(?:operatorname\*?|mathrm|mathit|mathsf)\s*(?:\{\s*[A-Za-z](?:[A-Za-z0-9]|\\?_)*\s*\}|[A-Za-z]))"
    r"|(?P<font>\\(?:mathbbm?|mathds|mathbf|mathcal)\s*(?:\{\s*\w\s*\}|\w))"
    rf"|(?P<accent>\\(?:{'|'.join(_ACCENTS)}){_END}\s*(?:\{{\s*\\?[A-Za-z]+\s*\}}|\\[A-Za-z]+|[A-Za-z]))"
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
    r"|(?P<letters>[A-Za-z]+)"
    r"|(?P<sign>\\not\s*(?:=|\\in(?![A-Za-z]))|\\[A-Za-z]+|\\.|\*\*|[=:<>]=|\.\.\.?|.)",
    re.DOTALL,
)
_TYPED_CALL = re.compile(r"[A-Za-z][A-Za-z0-9_]+(?=\s*(?:\\left)?\()")


def is_latex(text: str) -> bool:
    return "\\" in text or "_{" in text or "^{" in text


def is_function(name: str) -> bool:
    try:
        function_named(name)
    except InputError:
        return False
    return True


def symbols_of(text: str) -> list[Symbol]:
    """Closed by an ``end`` symbol. The full stop or comma that ends a display is left out."""
    symbols = list(_symbols(text))
    while symbols and symbols[-1].text in (".", ",", ";", BREAK, r"\quad") and not symbols[-1].side:
        symbols.pop()
    for variant, name in _VARIANTS.items():
        if (found := re.search(rf"\\{variant}{_END}", text)) and re.search(rf"\\{name}{_END}", text):
            raise mistake(f"\\{variant} and \\{name} would be one variable; rename one", Span(*found.span()))
    if found := re.search(rf"[^_^{{\s]\s*(\\ast){_END}", text):
        raise mistake(r"write \cdot for a product, or \int for a convolution", Span(*found.span(1)))
    return [*symbols, Symbol("end", "", Span(len(text), len(text)))]


def _symbols(text: str) -> Iterator[Symbol]:
    place, side, gap = 0, None, False
    kind: Kind = "end"
    dollars = [found.end() for found in re.finditer(r"\$+", text)]
    while match := _SYMBOL.match(text, place):
        group = str(match.lastgroup)
        if (
            group == "letters"
            and (call := _TYPED_CALL.match(text, place))
            and "_" in call[0]
            and is_function(call[0])
        ):
            match = call
        span, place = Span(*match.span()), match.end()
        if group == "side":
            side = match
        elif group == "gap":
            gap = True
        elif group != "layout":
            is_prose = dollars and len(dollars) % 2 == bisect(dollars, span.start) % 2 == 0
            if group != "letters":
                found = _meanings(group, match[0], span)
            elif is_prose and len(match[0]) > 1:  # as "for all" in: $x^2 > x$ for all $x > 1$
                found = _meanings("text", rf"\text{{{match[0]}}}", span)
            else:
                found = _letters(match[0], span, kind == "word")
            for kind, spelling, where in found:
                mark = side[0] if side else match[0] if match[0] in (r"\lvert", r"\rvert") else ""
                which = mark and ("left" if mark.endswith(("left", "l", "lvert")) else "right")
                if gap and spelling in ("_", "^"):  # after a space, TeX hangs a script on an empty base
                    yield from (Symbol("sign", brace, where, "", gap) for brace in "{}")
                yield Symbol(kind, spelling, Span(side.start(), where.end) if side else where, which, gap)
                side, gap = None, False


def _meanings(group: str, source: str, span: Span) -> Iterator[tuple[Kind, str, Span]]:
    command, inside = re.findall(r"(?s)\\?([A-Za-z]*)\*?(.*)", source)[0]
    inside = re.sub(r"[{}\\]", "", inside).strip()
    if group == "number":
        yield "number", source, span
    elif group == "differential" or (command == "mathcal" and inside in ("I", "D")):
        yield "letter", "d" if group == "differential" else inside, span
    elif command == "mathcal" and inside == "J":
        yield "letter", HADAMARD, span
    elif source == r"\Re":
        yield "function", "Re", span
    elif group == "text":
        for word in re.findall(r"[^\s,]+|,", inside):
            yield _word(word) or ("sign" if word == "," else "word"), word, span
    elif group == "upright":
        if command == "mathit" or (len(inside) == 1 and inside not in "BE"):
            yield "letter", inside, span
        else:
            is_call = command == "operatorname" or inside in ("B", "E", "Re")
            yield _word(inside) or ("function" if is_call else "letter"), inside, span
    elif group == "font":
        is_kept = command == "mathcal" or (command == "mathbf" and inside != "1")
        yield "sign", rf"\{command if is_kept else 'mathbb'}{{{inside}}}", span
    elif group == "accent":
        yield "letter", inside + _ACCENTS[command], span
    elif source in GREEK:
        yield "letter", GREEK[source], span
    elif (
        source.startswith("\\")
        and group == "sign"
        and (name := _VARIANTS.get(command, command)) in (*GREEK.values(), "ell")
    ):
        yield "letter", name, span
    else:
        sign = _SAME.get(re.sub(r"\s", "", source), source)
        if sign == source and sign[1:].isalpha() and sign not in _CONSTRUCTS and is_function(command):
            yield "function", command, span
        else:
            yield "sign", sign, span


def _word(word: str) -> Kind | None:
    if word in _SIGN_WORDS:
        return "sign"
    if word in GREEK.values():
        return "letter"
    if len(word) > 1 and is_function(word):
        return "function"
    return "word" if word in _WORDS else None


def _letters(run: str, span: Span, after_word: bool) -> Iterator[tuple[Kind, str, Span]]:
    """A name that was typed without its backslash, a word of a condition, or a product of letters."""
    is_product = run in ("an", "by", "mu", "nu", "xi", "at") and not after_word
    kind = None if is_product else _word(run)
    if not kind and len(run) > 3 and run[-2] != "d":
        kind = "word"
    if run in ("Ai", "Bi"):
        yield "function", run, span
    elif kind:
        yield kind, run, span
    else:
        for i, letter in enumerate(run, span.start):
            yield "letter", letter, Span(i, i + 1)
