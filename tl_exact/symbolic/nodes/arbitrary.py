"""An arbitrary function or sequence, such as f(t) or c(m, k), and what a claim may assume of one."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.symbol import Str

from tl_exact.symbolic.nodes.base import Inert, declared

SIGN_PROPERTIES = {">": "positive", ">=": "nonnegative", "<": "negative", "<=": "nonpositive"}
SHAPE_PROPERTIES = ("continuous", "smooth", "convex", "concave", "increasing", "decreasing")


@declared
class Arbitrary(Inert):
    """Arguments: its name, as a ``Str``, then its own. It has a value wherever they have."""

    @property
    def name(self) -> str:
        return str(self.args[0].name)

    @property
    def arguments(self) -> tuple[sp.Expr, ...]:
        return self.args[1:]

    def shown(self, args: Sequence[sp.Basic]) -> sp.Basic:
        return sp.Function(self.name)(*args[1:], evaluate=False)


def arbitrary(name: str, *arguments: sp.Expr) -> Arbitrary:
    return Arbitrary(Str(name), *arguments)


def bound_symbol(name: str) -> sp.Symbol:
    """It stands for the bound that a claim's conditions give a sequence. No text can spell it."""
    return sp.Symbol(f"sup|{name}|")


@dataclass(frozen=True)
class Property:
    """``word`` is a sign, a shape, or one with a parameter: "holder" and its exponent, "bounded" and a bound.

    It holds on the least closed interval that has every point at which the claim reads the function.
    """

    name: str
    word: str
    parameter: sp.Expr | None = None

    @property
    def parts(self) -> tuple[sp.Expr, ...]:
        return () if self.parameter is None else (self.parameter,)

    def __str__(self) -> str:
        endings = {"holder": f"({self.parameter})", "bounded": f" by {self.parameter}"}
        return f"{self.name} {self.word}{endings.get(self.word, '')}"
