"""Any text as LaTeX that prints it, and obeys none of it."""

import re
import unicodedata

_ASCII = {letter: f"\\{letter}" for letter in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    # Braces stop ligatures such as -- and ,, and keep a bracket from being read as an option.
    "-": "{-}",
    ",": "{,}",
    "[": "{[}",
    "]": "{]}",
}
_SYMBOLS = dict(
    re.findall(
        r"(\S)(\S+)",
        r"""≤\leq ≥\geq ≠\neq ≈\approx ≡\equiv ∼\sim −- ±\pm ×\times ·\cdot ⋅\cdot ∘\circ ∞\infty ∂\partial
        ∑\sum ∏\prod ∫\int √\surd ∈\in ∉\notin ⊂\subset ⊆\subseteq ∪\cup ∩\cap ∅\emptyset ∧\wedge ∨\vee
        ∀\forall ∃\exists →\to ←\leftarrow ↦\mapsto ↑\uparrow ↓\downarrow ⇒\Rightarrow ⇔\Leftrightarrow
        ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⟨\langle ⟩\rangle ‖\| ∣| ′{}' ½\frac12 ℓ\ell
        ℕ\mathbb{N} ℤ\mathbb{Z} ℚ\mathbb{Q} ℝ\mathbb{R} ℂ\mathbb{C}""",
    )
)
# What pdfLaTeX's T1 fonts print as it stands.
_NATIVE = re.compile(r"[ -~¡-¬®-ÿĀ-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”„…€]")
# The other Greek letters look like Latin ones, and have no command.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def greek_name(letter: str) -> str | None:
    if letter not in _GREEK:
        return None
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return name.lower() if letter.islower() else name.title()


def escaped(text: str) -> str:
    r"""A character that pdfLaTeX cannot print is shown by its code.

    >>> print(escaped(r"50% of \input, τ₁ ≤ 漢"))
    50\% of \textbackslash{}input{,} \ensuremath{\tau}\textsubscript{1} \ensuremath{\leq} {[U+6F22]}
    """
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def verbatim(text: str) -> str:
    """For a typewriter font, with straight quotes, so that a command can be copied."""
    return escaped(text).replace("'", r"\textquotesingle{}")


def _character(letter: str) -> str:
    if letter.isspace():
        return " "
    if letter in _ASCII:
        return _ASCII[letter]
    if name := greek_name(letter):
        return rf"\ensuremath{{\{name}}}"
    if letter in _SYMBOLS:
        return rf"\ensuremath{{{_SYMBOLS[letter]}}}"
    kind = unicodedata.decomposition(letter).partition(" ")[0]
    if kind in ("<sub>", "<super>"):
        return rf"\text{kind[1:-1]}script{{{escaped(unicodedata.normalize('NFKC', letter))}}}"
    return letter if _NATIVE.fullmatch(letter) else f"{{[U+{ord(letter):04X}]}}"
