"""Warnings that a call may not be about the variable that its author had in mind."""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import sympy as sp

from tl_exact.errors import TLExactWarning
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.words import FUNCTION_PARAMETERS

HAS_ITS_OWN_X = "fractional_solution"  # the unknown of its equation

_USUAL_VARIABLES = frozenset({"x", "y", "z", "s", "u", "tau", "t"})
_HELD_BACK: ContextVar[list[str] | None] = ContextVar("held back", default=None)


def warn(message: str) -> None:
    """The warning names the first line outside tl-exact."""
    if (held_back := _HELD_BACK.get()) is not None:
        held_back.append(message)
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in (
        "tl_exact",
        "contextlib",
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, TLExactWarning, stacklevel=level)


@contextmanager
def warnings_held_back() -> Iterator[list[str]]:
    """Those that are still in the list at the end are then given, each once."""
    token = _HELD_BACK.set(messages := list[str]())
    try:
        yield messages
    finally:
        _HELD_BACK.reset(token)
    for message in dict.fromkeys(messages):
        warn(message)


def warn_of_variable(word: str, arguments: Mapping[str, Any], positional: int) -> None:
    if word == HAS_ITS_OWN_X:
        return
    functions = sp.Tuple(*(arguments[name] for name in FUNCTION_PARAMETERS[word]))
    names, own = names_in(functions), str(arguments.get("var", "t"))
    third = arguments.get("start") if positional >= 3 else None
    if third is not None and third.is_Symbol and third.name in names:
        warn(
            f"the third argument of {word} is its lower limit, not its variable; "
            f"type var={third} for the variable, or start={third} if the limit is meant"
        )
    elif own not in names and (others := sorted(names & _USUAL_VARIABLES)):
        shown = ", ".join(map(brief, functions))
        other_way = f"write at({shown}, {own})" if "t" in others else f"add var={others[0]}"
        warn(
            f"the variable of {word} is {own}, so {shown} is a constant there; "
            f"for a function of {'t' if 't' in others else others[0]}, "
            + (other_way if word != "at" or own == "t" else "leave out var")
        )
