"""Liouville's operators, from -oo, and Weyl's, up to oo: on exponentials, waves and powers of a line."""

import sympy as sp

from tl_exact.symbolic.branches import linear_parts, linear_terms
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.operators import FractionalOperator, RLDerivative
from tl_exact.symbolic.nodes.powers import POWERS, power
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.rules.term_rules import provided


def from_infinity(operator: FractionalOperator) -> sp.Expr:
    terms = linear_terms(operator.function, operator.variable)
    values = (constant * _rule(f, operator) for constant, f in terms)
    return substituted(sp.Add(*values), {operator.variable: operator.point})


def _rule(f: sp.Expr, operator: FractionalOperator) -> sp.Expr:
    order, variable = operator.signed_order, operator.variable
    if not isinstance(f, (fn.exp, fn.sin, fn.cos, *POWERS)) or any(
        variable in symbols_of(x) for x in f.args[1:]
    ):
        raise NoRuleError
    if (line := linear_parts(f.args[0], variable)) is None:
        raise NoRuleError
    x, rate = f.args[0], operator.side * line[1]
    if isinstance(f, fn.exp):
        return provided(power(rate, -order) * f, relation(rate, ">"))
    if isinstance(f, fn.sin | fn.cos):
        turned = type(f)(x - fn.sign(rate) * order * sp.pi / 2)
        return provided(power(fn.Abs(rate), -order) * turned, relation(rate, "!="), relation(order, "<", 1))
    p = f.args[1]
    # The Riemann-Liouville derivative is that of an integral, which must converge.
    integrated = fn.frac(order) if isinstance(operator, RLDerivative) else order
    value = power(-rate, -order) * fn.gamma(-p - order) / fn.gamma(-p) * power(x, p + order)
    return provided(value, relation(rate, "<"), relation(x, ">"), relation(p + integrated, "<"))
