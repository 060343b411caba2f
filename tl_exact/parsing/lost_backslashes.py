r"""LaTeX that was written in a Python string without the r, which makes "\tau" a tab and "au"."""

import re

from tl_exact.parsing.places import Span, mistake
from tl_exact.parsing.variable_warnings import warn

_LETTERS = dict(zip("\a\b\f\n\r\t\v", "abfnrtv", strict=True))
_COMMAND = re.compile(
    r"(\a[a-z]+|\x08[a-z]+|\f(rac|orall)|\n(u|eq)|\r(ho|ight|floor|ceil|vert|m)"
    r"|\t(au|heta|anh?|ext[a-z]*|imes|o|frac)|\v(ar[a-z]+|ee|ert))(?![a-zA-Z])"
)


def check_backslashes(text: str) -> None:
    for found in _COMMAND.finditer(text):
        command = f"\\{_LETTERS[found[0][0]]}{found[0][1:]}"
        advice = 'in Python, write LaTeX as a raw string, r"..."'
        if command != r"\nu":
            raise mistake(f"the backslash of {command} is lost; {advice}", Span(*found.span()))
        # A line may well begin with u.
        warn(f"a line break and u are read as the variable u; if {command} is meant: {advice}")
