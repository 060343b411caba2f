"""The ways to read text: as an expression, as a relation, or as conditions on variables."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import sympy as sp

import tl_exact.precise.sympy_calls  # noqa: F401 (what is read must answer SymPy's own calls)
from tl_exact.budget import time_limit
from tl_exact.errors import InputError, LimitError
from tl_exact.limits import MAX_READING_SECONDS
from tl_exact.parsing.builder import Builder
from tl_exact.parsing.conditions import declared_functions, read_conditions
from tl_exact.parsing.grammar import Parser
from tl_exact.parsing.logic import is_relation
from tl_exact.parsing.lost_backslashes import check_backslashes
from tl_exact.parsing.places import pointing_into
from tl_exact.symbolic.arguments import brief, exact_number
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.nodes.arbitrary import Property


@contextmanager
def _reading(text: str) -> Iterator[None]:
    with pointing_into(text), time_limit(MAX_READING_SECONDS, cpu=True) as limit:
        check_backslashes(text)
        yield
    if limit.interrupted:
        raise LimitError(f"reading an expression is limited to {MAX_READING_SECONDS} seconds of work")


def parse(text: str) -> sp.Expr:
    """The expression that ``text`` spells. Decimals are exact, and symbols carry no assumptions.

    >>> parse("2t^2 - 0.1")
    2*t**2 - 1/10
    >>> parse("Γ(α) |t − 1/2|")
    Traceback (most recent call last):
        ...
    tl_exact.errors.InputError: an operator is missing here; to multiply, type *
      Γ(α) |t − 1/2|
           ^
    >>> parse("Γ(α) * |t − 1/2|")
    Abs(t - 1/2)*gamma(alpha)
    """
    with _reading(text):
        return released(Builder().expression(Parser(text).whole()))


def parse_relation(text: str, functions: Collection[str] = ()) -> list[sp.Rel]:
    """One unevaluated relation for each link of a chain. A part that cancels must still have a value.

    >>> parse_relation("0 < a <= 1")
    [0 < a, a <= 1]
    >>> parse_relation("x/x = 1")
    [Eq(0*(1/x) + 1, 1)]
    """
    with _reading(text):
        return [
            released(link) for link in Builder(functions).links(Parser(text).whole(), may_be_infinite=True)
        ]


def parse_in_x(text: str, functions: Collection[str] = ()) -> list[sp.Basic]:
    """An expression or the links of a relation, inert, with x read as t. A t in the text is an error."""
    with _reading(text):
        builder, tree = Builder(functions, letter="x"), Parser(text).whole()
        return builder.links(tree, may_be_infinite=True) if is_relation(tree) else [builder.expression(tree)]


def parse_conditions(text: str, functions: Collection[str] = ()) -> list[sp.Basic | Property]:
    """The unevaluated relations, memberships of the integers and properties of functions that ``text`` lists.

    >>> parse_conditions("a in (0, 1], n in N0")
    [0 < a, a <= 1, Contains(n, Integers), n >= 0]
    """
    with _reading(text):
        return [c if isinstance(c, Property) else released(c) for c in read_conditions(text, functions)]


def parse_declarations(text: str) -> set[str]:
    """The names that these conditions allow to stand for arbitrary functions."""
    with _reading(text):
        return declared_functions(text)


def exact(value: object, name: str) -> sp.Expr:
    """``value`` as an exact SymPy expression. A float is its binary value; a string is read as typed."""
    if isinstance(value, str):
        return parse(value)
    if not isinstance(value, sp.Expr):
        return exact_number(value, name)
    if value.has(sp.nan, sp.zoo) or value in (sp.oo, -sp.oo):
        raise InputError(f"{name} must be finite; got {brief(value)}")
    return released(held(value)) if value.has(sp.Float, sp.re, sp.im, sp.conjugate) else value
