"""A suite's claims are worded for a terminal, as in ``2^(-m) <= c_1``. Reports set that as mathematics."""

import re
from collections.abc import Callable

_SIGNS = {" <= ": " ≤ ", " >= ": " ≥ ", " != ": " ≠ ", " - ": " − "}
_SCRIPT = re.compile(
    r"""(?: (?<=\S)\^ | (?<![A-Za-z]{2})(?<=\S)_ )  # rl_integral has no subscript
    (?: \{(?P<braced>(?:[^{}]|\{[^{}]*\})+)\} | \((?P<bracketed>(?:[^()]|\([^()]*\))+)\)
      | (?P<negated>-\([^()]+\))
      | (?P<single>-?(?:\d+(?:\.\d+)?|[A-Za-zα-ω∞][0-9₀-₉]*))(?![A-Za-z0-9α-ω₀-₉]) )""",
    re.VERBOSE,
)


def typeset_prose(text: str, escape: Callable[[str], str], raised: str, lowered: str) -> str:
    """``raised`` and ``lowered`` are patterns with one ``%s``. What could be read two ways is left alone.

    >>> typeset_prose("2^(-mH) <= c_{m,k}^2, 2^mH, rl_integral", str, "<sup>%s</sup>", "<sub>%s</sub>")
    '2<sup>−mH</sup> ≤ c<sub>m,k</sub><sup>2</sup>, 2^mH, rl_integral'
    >>> typeset_prose("k/2^m0 - N^-(H+α)", str, "<sup>%s</sup>", "<sub>%s</sub>")
    'k/2<sup>m₀</sup> − N<sup>−(H+α)</sup>'
    >>> typeset_prose("c^(2)", str, "<sup>%s</sup>", "<sub>%s</sub>")
    'c<sup>(2)</sup>'
    >>> typeset_prose("1_{J_{m,k}}", str, "<sup>%s</sup>", "<sub>%s</sub>")
    '1<sub>J<sub>m,k</sub></sub>'
    """
    for typed, sign in _SIGNS.items():
        text = text.replace(typed, sign)
    text = re.sub(r"(?<=[ (\[])-(?=[\w(∞])", "−", text)
    text = re.sub(r"(?<=\b[A-Za-z])[0-9]\b", lambda digit: chr(ord("₀") + int(digit[0])), text)
    parts, position = [], 0
    for script in _SCRIPT.finditer(text):
        inner = next(filter(None, script.groups())).replace("-", "−")
        if re.fullmatch(r"\^\(\d\)", script[0]):  # a label; without brackets it looks like a power
            inner = f"({inner})"
        pattern = raised if script[0].startswith("^") else lowered
        parts.append(escape(text[position : script.start()]))
        parts.append(pattern % typeset_prose(inner, escape, raised, lowered))
        position = script.end()
    return "".join([*parts, escape(text[position:])])
