"""The rule for operators and solutions: their closed forms, and the series for the operators on x^H."""

import operator
from functools import reduce

import sympy as sp

from tl_exact.floats.compiled.batch import Batch, Rule, per_node
from tl_exact.floats.compiled.bounded import Bounded
from tl_exact.floats.compiled.takagi_integral import takagi_integral
from tl_exact.symbolic.branches import linear_terms
from tl_exact.symbolic.nodes.base import Functional, names_in
from tl_exact.symbolic.nodes.operators import (
    FRACTIONAL,
    LEFT,
    FractionalOperator,
    FractionalSolution,
    LinearSolution,
    Stieltjes,
    VolterraSolution,
)
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.rules.closed_forms import closed_form


def _functional(batch: Batch, node: Functional) -> Bounded:
    formula = closed_form(node)
    return batch.unknown() if formula == node else batch(formula)


def _fractional(batch: Batch, node: FractionalOperator) -> Bounded:
    if node.limit_point.is_infinite:
        return _functional(batch, node)
    found = _on_takagi(batch, node) if closed_form(node) == node else _functional(batch, node)
    # At the limit itself a formula may hold only as a limit.
    return found.known_only(abs(batch(node.point) - batch(node.limit_point)).is_positive())


def _on_takagi(batch: Batch, node: FractionalOperator) -> Bounded:
    """From 0, or from 1 by the symmetry of x^H. It vanishes at both, so Caputo's derivative is the same."""
    terms, limit = _takagi_terms(node), batch(node.limit_point - int(node.side != LEFT))
    parameters = [node.limit_point, node.order, *(hurst for _, hurst in terms)]
    if not terms or not all(map(batch.is_constant, parameters)) or not limit.is_zero():
        return batch.unknown()
    point = batch(node.point) if node.side == LEFT else batch(1) - batch(node.point)
    values = (batch(c) * takagi_integral(batch, hurst, node.signed_order, point) for c, hurst in terms)
    return reduce(operator.add, values)


@per_node
def _takagi_terms(node: FractionalOperator) -> list[tuple[sp.Expr, sp.Expr]]:
    """The factor and H of each term, if the function is a combination of x^H alone."""
    terms = list(linear_terms(node.function, node.variable))
    for _, f in terms:
        if not (
            isinstance(f, Takagi) and f.args[1] == node.variable and names_in(f.args[0]) <= names_in(node)
        ):
            return []
    return [(factor, f.args[0]) for factor, f in terms]


RULES: dict[type, Rule] = dict.fromkeys(
    (Stieltjes, VolterraSolution, LinearSolution, FractionalSolution), _functional
)
RULES |= dict.fromkeys(FRACTIONAL, _fractional)
