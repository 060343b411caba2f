"""Comparisons and cases. Only exact arithmetic settles one as it is built."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from tl_exact.symbolic.nodes.base import Inert, declared, unevaluated
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS, signs_of

RELATIONS = {"<": sp.Lt, "<=": sp.Le, "==": sp.Eq, "!=": sp.Ne, ">=": sp.Ge, ">": sp.Gt}


def relation(left: sp.Expr | int, operator: str, right: sp.Expr | int = 0) -> sp.Basic:
    """True or false if the shape of the difference shows it, wherever both sides have values."""
    left, right = sp.S(left), sp.S(right)
    outcomes = {sign in HOLDS_FOR_SIGNS[operator] for sign in signs_of(left - right)}
    return sp.S(outcomes.pop()) if len(outcomes) == 1 else RELATIONS[operator](left, right, evaluate=False)


@declared
class Piecewise(Inert):
    """The value of the first case whose condition holds. With none, it has no value."""

    ordinary = sp.Piecewise

    def __new__(cls, *cases: Any) -> Any:
        kept: list[sp.Basic] = []
        for value, condition in (map(sp.S, case) for case in cases):
            if condition is sp.true and not kept:
                return value
            if condition is not sp.false:
                kept.append(unevaluated(ExprCondPair, (value, condition)))
            if condition is sp.true:
                break
        return sp.Expr.__new__(cls, *kept) if kept else sp.nan

    def is_total(self) -> bool:
        return False

    def shown(self, args: Sequence[sp.Basic]) -> sp.Basic:
        return sp.Basic.__new__(sp.Piecewise, *args)
