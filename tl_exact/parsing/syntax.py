"""The syntax tree: what was typed and where, with no meaning given to it yet."""

from dataclasses import dataclass

from tl_exact.parsing.places import Span


@dataclass(frozen=True)
class Node:
    span: Span


@dataclass(frozen=True)
class Number(Node):
    text: str


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Direction(Node):
    """The side of a Limit, in quotes: +, - or +-."""

    text: str


@dataclass(frozen=True)
class Terms(Node):
    """Each term with its sign, + or -."""

    terms: list[tuple[str, Node]]


@dataclass(frozen=True)
class Factors(Node):
    """Each factor with its sign, * or /."""

    factors: list[tuple[str, Node]]


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Call(Node):
    function: Name
    arguments: list[Node]
    keywords: list[tuple[Name, Node]]


@dataclass(frozen=True)
class Items(Node):
    """A list or a tuple."""

    items: list[Node]


@dataclass(frozen=True)
class Chain(Node):
    """Comparisons such as ``0 < a <= 1``; there is one more side than there are signs."""

    sides: list[Node]
    signs: list[str]


@dataclass(frozen=True)
class Logic(Node):
    """Conditions under ``and``, ``or`` or ``not``."""

    word: str
    conditions: list[Node]
