"""A few labelled lines about an object: as text for ``print``, and typeset for Jupyter."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any, NamedTuple

from tl_exact.output import as_text

_WIDTH = 80
_LONGEST_TEXT = 400
_LONGEST_NUMBER = 40
_MOST_CURVES = 8
_CURVE_WIDTH, _CURVE_HEIGHT = 480, 110
_CELL = "text-align:left;vertical-align:baseline;padding:0.15em 0.8em 0.15em 0;background:none;border:none"


class Words(str):
    """Plain text among the formulas of a line."""


class Line(NamedTuple):
    label: str
    text: str
    latex: Sequence[str] = ()  # formulas to typeset in place of the text


@dataclass(frozen=True)
class Summary:
    title: str
    lines: Sequence[Line]
    times: Any = None  # with ``paths``, one a row, they are sketched below the lines
    paths: Any = None

    def __str__(self) -> str:
        width = max((len(line.label) for line in self.lines), default=0) + 2
        wrapped = (
            textwrap.fill(
                shortened(line.text).replace(" = ", "\xa0=\xa0"),
                _WIDTH,
                initial_indent=f"  {line.label:<{width}}",
                subsequent_indent=" " * (width + 2),
                break_on_hyphens=False,
            ).replace("\xa0", " ")
            for line in self.lines
        )
        return "\n".join([shortened(self.title), *wrapped])

    def html(self) -> str:
        rows = "".join(
            f'<tr style="background:none"><td style="{_CELL};opacity:0.65">{escape(line.label)}</td>'
            f'<td style="{_CELL}">{_typeset(line)}</td></tr>'
            for line in self.lines
        )
        sketch = "" if self.paths is None else _sketch(self.times, self.paths[:_MOST_CURVES])
        # The classes keep a notebook's MathJax from reading a user's dollar signs.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><strong>{escape(shortened(self.title))}</strong>'
            f'<table style="margin:0.3em 0;font-size:inherit;table-layout:auto">{rows}</table>{sketch}</div>'
        )


def shortened(text: str, length: int = _LONGEST_TEXT) -> str:
    return as_text(text if len(text) <= length else f"{text[: length - 3]}...")


def numbers_line(label: str, numbers: Sequence[tuple[str, str, Any]], more: bool = False) -> Line:
    """Numbers, each after its name in text and in LaTeX, if it has one."""
    texts, formulas = [], []
    for name, latex_name, number in numbers:
        text, latex = _number(number)
        texts.append(f"{name} = {text}" if name else text)
        formulas.append(f"{latex_name} = {latex}" if name else latex)
    return Line(label, ", ".join(texts + ["..."] * more), formulas + [r"\ldots"] * more)


def _number(number: Any) -> tuple[str, str]:
    """A short exact number as it is, and any other to six digits."""
    if hasattr(number, "free_symbols"):
        import sympy

        with suppress(ValueError):  # Python prints no integer of thousands of digits
            if len(text := str(number)) <= _LONGEST_NUMBER:
                return text, sympy.latex(number)
        if not number.is_Rational:
            return "(a long formula)", r"\text{(a long formula)}"
        number = Fraction(number.p, number.q)
    import mpmath

    text = mpmath.nstr(mpmath.mpmathify(number), 6).removesuffix(".0")
    digits, _, exponent = text.partition("e")
    return text, rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else text


def _typeset(line: Line) -> str:
    from math_core import LatexError, LatexToMathML

    converter = LatexToMathML(fancy_error=False)
    try:
        parts = [
            escape(shortened(x))
            if isinstance(x, Words)
            else converter.convert_with_local_state(rf"\displaystyle {x}", displaystyle=False)
            for x in line.latex
        ]
    except LatexError:
        parts = []
    return ",&emsp;".join(parts).replace("<math>", '<math style="font-size:1.15em">') or escape(
        shortened(line.text)
    )


def _sketch(times: Any, paths: Any) -> str:
    import numpy as np

    nodes = np.unique(np.linspace(0, len(times) - 1, 2 * _CURVE_WIDTH + 1).round().astype(int))
    with np.errstate(all="ignore"):
        x, y = times[nodes].astype(float), paths[:, nodes].astype(float)
        x = (x - x[0]) / (x[-1] - x[0]) * _CURVE_WIDTH
        y = (y.max() - y) / np.ptp(y) * _CURVE_HEIGHT if np.ptp(y) else 0 * y + _CURVE_HEIGHT / 2
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        return ""
    curves = (" ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, row, strict=True)) for row in y)
    return (
        f'<svg role="img" aria-label="its graph" viewBox="-2 -2 {_CURVE_WIDTH + 4} {_CURVE_HEIGHT + 4}" '
        f'width="{_CURVE_WIDTH}" style="max-width:100%" fill="none" stroke="#2B8CC4" stroke-linejoin="round">'
        + "".join(f'<polyline points="{points}"/>' for points in curves)
        + "</svg>"
    )
