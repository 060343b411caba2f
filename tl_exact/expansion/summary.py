"""How an expansion prints, and how a notebook shows it."""

from typing import Any

import numpy as np

from tl_exact.display import Line, Summary, numbers_line

_LEVELS_SHOWN = 3


def summary_of(expansion: Any) -> Summary:
    level, (first, last) = expansion.level, expansion.ends
    text, latex = "f(0) (1 - t) + f(1) t", r"f(0)\,(1-t) + f(1)\,t"
    if level >= 0:
        text += f" + sum of 2^(m (1/2 - H)) c[m][k] e_mk(t) to m = {level}"
        latex += (
            rf" + \sum_{{m=0}}^{{{level}}} 2^{{m(1/2-H)}} \sum_{{k=0}}^{{2^m-1}} c_{{m,k}}\, e_{{m,k}}(t)"
        )
    lines = [
        Line("sum", text, [latex]),
        numbers_line("ends", [("f(0)", "f(0)", first), ("f(1)", "f(1)", last)]),
    ]
    for m, row in enumerate(expansion.coefficients[:_LEVELS_SHOWN]):
        lines.append(numbers_line(f"level {m}", [("", "", number) for number in row]))
    title = repr(expansion).strip("<>")
    return Summary(title, lines, np.arange(len(expansion.values)), expansion.values[None])
