"""The ways to read text: as an expression, as a relation, or as conditions on variables."""

import sympy as sp

from tl_exact.parsing.builder import Builder
from tl_exact.parsing.cancellations import cancelled_parts
from tl_exact.parsing.conditions import read_conditions
from tl_exact.parsing.grammar import Parser
from tl_exact.parsing.places import pointing_into
from tl_exact.parsing.stopwatch import time_limit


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
    with pointing_into(text), time_limit():
        return Builder().expression(Parser(text).whole())


def parse_relation(text: str) -> list[sp.Rel]:
    """One unevaluated relation for each link of a chain.

    >>> parse_relation("0 < a <= 1")
    [0 < a, a <= 1]
    >>> parse_relation("t = t")
    [Eq(t, t)]
    """
    with pointing_into(text), time_limit():
        return Builder().links(Parser(text).whole())


def parse_statement(text: str) -> tuple[list[sp.Rel], list[sp.Expr]]:
    """The links of a relation, and the parts of it that cancelled but must still have a value.

    >>> parse_statement("x/x = 1")
    ([Eq(1, 1)], [1/x])
    """
    links = parse_relation(text)
    with pointing_into(text), time_limit():
        return links, cancelled_parts(Parser(text).whole(), [side for link in links for side in link.args])


def parse_conditions(text: str) -> list[sp.Basic]:
    """The unevaluated relations and memberships of the integers that ``text`` lists.

    >>> parse_conditions("a in (0, 1], n in N0")
    [0 < a, a <= 1, Contains(n, Integers), n >= 0]
    """
    with pointing_into(text), time_limit():
        return read_conditions(text)
