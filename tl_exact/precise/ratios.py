"""The ratio test, as a bound on the tail of a series of powers, gamma functions and binomials."""

import sympy as sp
from flint import arb, fmpq

from tl_exact.precise import values
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import Value
from tl_exact.symbolic.branches import linear_parts, linear_terms
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.rules.switched_terms import NoRuleError


def tail_bound(term: sp.Expr, index: sp.Symbol, start: int, scope: Scope) -> arb:
    """A bound on the size of the sum from ``start`` > 0 on; not finite if the terms may not yet shrink."""
    total = arb(0)
    for constant, product in linear_terms(term, index):
        # A sine or a cosine is at most 1, and has no ratio.
        factors = [f for f in sp.Mul.make_args(product) if not isinstance(f, (fn.sin, fn.cos))]
        ratio, degree = arb(1), values.ZERO
        for factor in factors:
            bound, growth = _ratio(factor, index, start, scope)
            ratio, degree = ratio * bound, degree + growth
        if not degree <= 0:
            raise NoRuleError
        ratio *= arb(start) ** degree
        if not ratio < 1:
            return arb.nan()
        first = scope.bind(index, fmpq(start)).value(constant * sp.Mul(*factors))
        total += abs(first) / (1 - ratio.upper())
    return total


def _ratio(factor: sp.Expr, index: sp.Symbol, start: int, scope: Scope) -> tuple[arb, Value]:
    """(c, d) such that |factor(k + 1) / factor(k)| <= c k^d for every k >= start."""
    if index not in symbols_of(factor):
        return arb(1), values.ZERO
    base, exponent = factor.args if isinstance(factor, POWERS) else (factor, sp.S.One)
    if isinstance(factor, fn.exp):
        base, exponent = sp.E, factor.args[0]
    inverse = values.up_to(arb(1) / start)  # 1/k

    def line(expr: sp.Expr) -> tuple[Value, Value]:
        parts = linear_parts(expr, index)
        if parts is None:
            raise NoRuleError
        return scope.value(parts[0]), scope.value(parts[1])

    if index not in symbols_of(base):
        return arb(values.power(abs(scope.value(base)), line(exponent)[1])), values.ZERO
    if index in symbols_of(exponent):
        raise NoRuleError
    count = scope.value(exponent)
    if isinstance(base, fn.gamma):
        offset, slope = line(base.args[0])
        if not slope > 0:
            raise NoRuleError
        # log(x - 1) < ψ(x) < log x, so Γ(x + a)/Γ(x) lies between (x - 1)^a and (x + a)^a.
        nearest = slope + (offset + slope if count > 0 else offset - 1) * inverse
        return _raised(nearest, slope * count, slope * start + offset > 1), slope * count
    if isinstance(base, fn.binomial) and base.args[1] == index and index not in symbols_of(base.args[0]):
        step = (1 - scope.value(base.args[0]) * inverse) / (1 + inverse)
        return _raised(step, count, count > 0), values.ZERO
    offset, slope = line(base)
    if slope == 0:
        return arb(1), values.ZERO
    distance = start + offset / slope
    return _raised(1 + values.up_to(1 / arb(distance)), count, distance > 0), values.ZERO


def _raised(ball: arb, exponent: Value, applies: bool) -> arb:
    return (ball**exponent).upper() if applies and ball > 0 else arb.nan()
