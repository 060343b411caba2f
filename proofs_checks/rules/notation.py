"""How a rule of tl-exact becomes a claim: the operator, by its definition, equals its own closed form."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import sympy as sp

from tl_exact import Claim, t

a, b, c, mu = sp.symbols("a b c mu", real=True)
alpha, half = sp.Symbol("alpha", positive=True), sp.S.Half
Eq = partial(sp.Eq, evaluate=False)


def between(low: sp.Expr | int, symbol: sp.Expr, high: sp.Expr | int) -> list[sp.Basic]:
    return [symbol > low, symbol <= high]


from_zero = between(0, t, 2)
from_a = [*between(-2, a, 1), *between(a, t, 2)]
up_to_b = [*between(-1, b, 2), t >= -2, t < b]
orders = [alpha <= 3]


def operators_in(expr: sp.Expr) -> list[str]:
    return re.findall(r"\b(?:rl_integral|\w+_derivative|stieltjes|\w+_solution)\(", str(expr))


def ruled(expr: sp.Expr) -> sp.Expr:
    """The closed form. Were an operator left in it, a claim would compare the definition with itself."""
    formula = expr.doit(deep=False)
    if operators_in(formula):
        raise AssertionError(f"no rule applies to {expr}")
    return formula


def rule(
    name: str, family: str, *operators: sp.Expr, where: Sequence[Any], text: str, **options: Any
) -> Claim:
    statement = [Eq(operator, ruled(operator)) for operator in operators]
    options.setdefault("examples", 20)
    options.setdefault("expect", "proved")
    return Claim(f"rule.{name}", statement, where, source=f"Rule: {family}", text=text, **options)
