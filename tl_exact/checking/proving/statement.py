"""What is to be proved, with its hints, and the steps of a proof. All are plain values."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from tl_exact.checking.relations import Comparison
from tl_exact.symbolic.nodes.arbitrary import Property
from tl_exact.symbolic.nodes.base import names_in


class Hint:
    """A suggestion to the prover. Whatever it suggests is checked, so a wrong one only loses the proof."""


class Statement(NamedTuple):
    goals: tuple[Comparison, ...]
    conditions: tuple[Comparison, ...] = ()
    integers: frozenset[str] = frozenset()
    properties: tuple[Property, ...] = ()  # of its arbitrary functions
    sequences: frozenset[str] = frozenset()
    hints: tuple[Hint, ...] = ()
    name: str = ""

    @property
    def names(self) -> list[str]:
        parts = [part for each in (*self.goals, *self.conditions) for part in each.parts]
        parts += (part for each in self.properties for part in each.parts)
        return sorted(frozenset().union(*map(names_in, parts)))


@dataclass(frozen=True)
class Use(Hint):
    lemma: Statement
    values: tuple[tuple[str, sp.Expr], ...]


@dataclass(frozen=True)
class Have(Hint):
    goals: tuple[Comparison, ...]
    hints: tuple[Hint, ...]


@dataclass(frozen=True)
class Split(Hint):
    quantity: sp.Expr


@dataclass(frozen=True)
class Substitute(Hint):
    """``old`` is written through the symbol ``new``, which stands for ``value``."""

    new: str
    value: sp.Expr
    old: str


@dataclass(frozen=True)
class Induct(Hint):
    index: str


@dataclass(frozen=True)
class Differentiate(Hint):
    variable: str


@dataclass(frozen=True)
class Bound(Hint):
    """If it ``telescopes``, the bound on the term at k is formula(k + 1) - formula(k)."""

    variable: str
    formula: sp.Expr
    telescopes: bool = False
    start: sp.Expr | None = None


@dataclass(frozen=True)
class Termwise(Hint):
    """Compare integrands, and leave integrals unevaluated."""


def formulas_in(value: Any) -> Iterator[sp.Basic]:
    """All those of a hint, and of the hints and lemmas inside it."""
    if isinstance(value, sp.Basic):
        yield value
    elif isinstance(value, Hint | Comparison | tuple):
        for part in value if isinstance(value, tuple) else vars(value).values():
            yield from formulas_in(part)


@dataclass(frozen=True)
class Step:
    """``text`` has a place for each of ``parts``, which are only printed if the proof is kept."""

    text: str
    parts: tuple[Any, ...] = ()
    within: tuple["Step", ...] = ()
    is_routine: bool = field(default=False, kw_only=True)  # nothing but cases and algebra

    @property
    def cases(self) -> int:
        return sum(step.cases for step in self.within) or 1
