"""Statements and conditions as plain data, out of reach of SymPy's habit of deciding relations itself."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from tl_exact.errors import InputError
from tl_exact.parsing import parse_conditions, parse_relation
from tl_exact.parsing.entry import exact, parse_declarations
from tl_exact.parsing.in_x import with_t_as_x, with_x_as_t
from tl_exact.symbolic.arguments import as_text, brief
from tl_exact.symbolic.building import difference
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.nodes.arbitrary import Property
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.nodes.binders import INFINITIES

LATEX_SIGNS = {"==": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}


@dataclass(frozen=True)
class Comparison:
    left: sp.Expr
    operator: str
    right: sp.Expr

    @property
    def parts(self) -> tuple[sp.Expr, ...]:
        return self.left, self.right

    @property
    def difference(self) -> sp.Expr:
        return difference(self.left, self.right)

    @property
    def names(self) -> frozenset[str]:
        return frozenset().union(*map(names_in, self.parts))

    @property
    def is_infinite(self) -> bool:
        """Whether a side is oo or -oo. The sides then have no difference."""
        return any(side in INFINITIES for side in self.parts)

    @property
    def is_bound(self) -> bool:
        return self.operator not in ("==", "!=")

    def __str__(self) -> str:
        return f" {self.operator} ".join(as_text(released(side)) for side in self.parts)

    def latex(self) -> str:
        return f" {LATEX_SIGNS[self.operator]} ".join(sp.latex(released(side)) for side in self.parts)


@dataclass(frozen=True, repr=False)
class Stated:
    """A comparison as a claim shows it to users, with ordinary SymPy objects for its sides."""

    inert: Comparison

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "inert":  # as pickle asks, before there is a field
            raise AttributeError(name)
        value = getattr(self.inert, name)
        if isinstance(value, tuple):
            return tuple(map(released, value))
        return released(value) if isinstance(value, sp.Basic) else value

    def __repr__(self) -> str:
        return str(self.inert)


def _flattened(given: Any, read: Any) -> Iterator[sp.Basic]:
    if isinstance(given, str):
        yield from read(given)
    elif isinstance(given, sp.And):
        yield from sp.ordered(given.args)
    elif isinstance(given, Iterable) and not isinstance(given, sp.Basic):
        for part in given:
            yield from _flattened(part, read)
    else:
        yield given


def _comparison(relation: Any, role: str) -> Comparison:
    if isinstance(relation, Comparison):
        return relation
    if isinstance(relation, Stated):
        return relation.inert
    if isinstance(relation, Relational):
        allowed = INFINITIES if role == "the statement" else ()
        left, right = (side if side in allowed else held(exact(side, role)) for side in relation.args)
        return Comparison(left, relation.rel_op, right)
    if isinstance(relation, bool) or relation in (sp.true, sp.false):
        raise InputError(
            f"{role} was decided as {relation} before it could be checked; "
            "write it as a string, or as Eq(left, right, evaluate=False)"
        )
    raise InputError(f"{role} must be an equation or an inequality; got {brief(relation)}")


def unread_parts(given: Any) -> list[Any]:
    return list(_flattened(given, lambda text: [text]))


def read_declarations(where: Any) -> tuple[list[Any], set[str]]:
    """The conditions as a list, still unread, and the names that they allow to be called."""
    parts = unread_parts(where)
    names = {name for part in parts if isinstance(part, str) for name in parse_declarations(part)}
    return parts, names | {part.name for part in parts if isinstance(part, Property)}


def read_statement(statement: Any, functions: Collection[str] = ()) -> tuple[Comparison, ...]:
    parts = _flattened(statement, partial(parse_relation, functions=functions))
    comparisons = tuple(_comparison(part, "the statement") for part in parts)
    if not comparisons:
        raise InputError("the statement is empty")
    return comparisons


def statement_in_x(statement: list[Any], functions: Collection[str]) -> tuple[Comparison, ...] | None:
    """The statement with x as the operators' variable; None if it has a t."""
    goals = []
    for part in statement:
        if isinstance(part, str):
            links = with_x_as_t(part, functions)
            sides, read = sp.Tuple(), [(link.args, link.rel_op) for link in links or ()]
        else:
            goal = _comparison(part, "the statement")
            links = with_x_as_t(sides := sp.Tuple(*goal.parts))
            read = [(pair, goal.operator) for pair in links or ()]
        if links is None:
            return None
        goals += [Comparison(with_t_as_x(a, sides), sign, with_t_as_x(b, sides)) for (a, b), sign in read]
    return tuple(goals)


def read_conditions(
    where: Any, functions: Collection[str] = ()
) -> tuple[tuple[Comparison, ...], dict[str, bool], list[Property]]:
    """The comparisons; whether each symbol of a declared kind is an integer; the properties of functions."""
    comparisons, properties = [], []
    kinds: dict[str, bool] = {}
    for part in _flattened(where, partial(parse_conditions, functions=functions)):
        if isinstance(part, Property):
            properties.append(part)
        elif (
            isinstance(part, sp.Contains)
            and part.args[0].is_Symbol
            and part.args[1] in (sp.Integers, sp.Reals)
        ):
            kinds[part.args[0].name] = kinds.get(part.args[0].name) or part.args[1] == sp.Integers
        elif part is not sp.true:  # true by the symbol's own assumptions, which are read from it
            comparisons.append(_comparison(part, "a condition"))
    return tuple(comparisons), kinds, properties


def declared_conditions(symbol: sp.Symbol) -> Iterator[Comparison]:
    """What a symbol's SymPy assumptions say of its sign."""
    if symbol.is_even is not None or symbol.is_prime or (symbol.is_integer is False and symbol.is_real):
        raise InputError(f"of the assumptions on {symbol}, only integer, real and its sign can be used")
    for holds, operator in (
        (symbol.is_extended_positive, ">"),
        (symbol.is_extended_negative, "<"),
        (symbol.is_extended_nonnegative, ">="),
        (symbol.is_extended_nonpositive, "<="),
        (symbol.is_zero is False, "!="),
    ):
        if holds:
            yield Comparison(symbol, operator, sp.S.Zero)
            return
