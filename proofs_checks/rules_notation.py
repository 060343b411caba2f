"""How a rule of tl-exact becomes a claim: the operator, by its definition, equals its own closed form."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from proofs_checks.notation import Eq, alpha
from tl_exact import Claim, t
from tl_exact.symbolic.nodes.base import Functional
from tl_exact.symbolic.rules.closed_forms import closed_form

a, b, c, mu = sp.symbols("a b c mu", real=True)


def between(low: sp.Expr | int, symbol: sp.Expr, high: sp.Expr | int) -> list[sp.Basic]:
    return [symbol > low, symbol <= high]


from_zero = between(0, t, 2)
from_a = [*between(-2, a, 1), *between(a, t, 2)]
up_to_b = [*between(-1, b, 2), t >= -2, t < b]
orders = [alpha <= 3]


def ruled(expr: sp.Expr) -> sp.Expr:
    """The closed form. Were an operator left in it, a claim would compare the definition with itself."""
    formula = closed_form(expr)
    if formula == expr or formula.has(Functional):
        raise AssertionError(f"no rule applies to {expr}")
    return formula


def rule(
    name: str, family: str, *operators: sp.Expr, where: Sequence[Any], text: str, **options: Any
) -> Claim:
    statement = [Eq(operator, ruled(operator)) for operator in operators]
    options.setdefault("examples", 20)
    return Claim(f"rule.{name}", statement, where, source=f"Rule: {family}", text=text, **options)
