"""Sums, products, powers, kernels and everything that branches."""

from functools import reduce

import sympy as sp
from flint import arb, fmpq
from sympy.core.numbers import ComplexInfinity, ImaginaryUnit, Infinity, NaN, NegativeInfinity
from sympy.core.relational import Relational

from tl_exact.errors import NoValueError
from tl_exact.limits import MAX_NUMBER_BITS
from tl_exact.precise import values
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.values import ONE, ZERO, AmbiguousError, Value, is_exact
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import branch_of, defined
from tl_exact.symbolic.building import Defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Kernel, Word
from tl_exact.symbolic.nodes.powers import HeldPower, TruncatedPower
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS


def settled(value: Value) -> Value:
    """An exact zero as a fraction, and a fraction too long to be worth keeping as a ball."""
    if is_exact(value):
        return value if value.height_bits() <= MAX_NUMBER_BITS else arb(value)
    return ZERO if value.is_zero() else value


@evaluates(NaN, ComplexInfinity, Infinity, NegativeInfinity, ImaginaryUnit)
def _not_real(number: sp.Expr, scope: Scope) -> Value:
    raise NoValueError("the expression is infinite, undefined or not real")


@evaluates(sp.Add)
def _sum(expr: sp.Add, scope: Scope) -> Value:
    exact_part, balls = ZERO, []
    for term in expr.args:
        if is_exact(value := scope.value(term)):
            exact_part = exact_part + value
        else:
            balls.append(value)
    return settled(sum(balls, exact_part))


@evaluates(sp.Mul)
def _product(expr: sp.Mul, scope: Scope) -> Value:
    product = ONE
    for factor in expr.args:
        product = product * scope.value(factor)
    return settled(product)


@evaluates(sp.Pow, HeldPower)
def _power(expr: sp.Expr, scope: Scope) -> Value:
    base, exponent = expr.args
    if isinstance(base, fn.gamma) and exponent.is_Integer and exponent < 0:
        return values.integer_power(values.reciprocal_gamma(scope.value(base.args[0])), -int(exponent))
    x, p = scope.value(base), scope.value(exponent)
    is_fraction = is_exact(x) and x.q & (x.q - 1) != 0
    if is_fraction and values.is_whole(p) and scope.policy.is_too_long(x.height_bits() * abs(int(p))):
        x = arb(x)
    return values.power(x, p)


@evaluates(Defined)
def _defined(node: Defined, scope: Scope) -> Value:
    scope.value(node.args[0])
    return ZERO


@evaluates(TruncatedPower)
def _truncated_power(expr: TruncatedPower, scope: Scope) -> Value:
    return values.truncated_power(*map(scope.value, expr.args))


@evaluates(Kernel)
def _kernel(node: Kernel, scope: Scope) -> Value:
    if isinstance(node, Word):
        scope.check_ranges(node)
    for argument in node.scoped().outside if isinstance(node, Binder) else node.args:
        if not (isinstance(node, Binder) and argument.is_infinite):
            scope.value(argument)  # the definition may not show it
    return scope.value(defined(node))


@evaluates(fn.Abs)
def _absolute(expr: sp.Expr, scope: Scope) -> Value:
    value = scope.value(expr.args[0])
    return abs(value) if is_exact(value) or not value.contains(0) else values.up_to(value.abs_upper())


@evaluates(fn.sign, fn.Heaviside)
def _step(expr: sp.Expr, scope: Scope) -> Value:
    sign = values.sign_if_known(scope.value(expr.args[0]))
    if isinstance(expr, fn.sign):
        return arb(0, 1) if sign is None else fmpq(sign)
    if sign is None:
        return arb(0).union(1).union(scope.value(expr.args[1]))
    return scope.value(expr.args[1]) if sign == 0 else fmpq(int(sign > 0))


@evaluates(fn.Max, fn.Min)
def _extreme(expr: sp.Expr, scope: Scope) -> Value:
    side = 1 if isinstance(expr, fn.Max) else -1

    def larger(a: Value, b: Value) -> Value:
        return a if a >= b else b if b >= a else arb(a).max(arb(b))

    return side * reduce(larger, (side * scope.value(arg) for arg in expr.args))


@evaluates(fn.floor, fn.ceiling, fn.frac)
def _stair(expr: sp.Expr, scope: Scope) -> Value:
    offset, factor, argument = expr.floor_form()
    return scope.value(offset) + factor * _floor(scope.value(argument))


def _floor(x: Value) -> Value:
    try:
        return fmpq(values.floor(x))
    except AmbiguousError:
        return x.floor()


@evaluates(fn.Piecewise)
def _piecewise(expr: fn.Piecewise, scope: Scope) -> Value:
    possible: list[arb] = []
    for value, condition in expr.args:
        holds = truth(condition, scope)
        if holds is False:
            continue
        if holds and not possible:
            return scope.value(value)
        try:
            possible.append(arb(scope.value(value)))
        except NoValueError:
            raise AmbiguousError from None
        if holds:
            return reduce(arb.union, possible)
    if possible:
        raise AmbiguousError
    raise NoValueError(f"it is defined only where {brief(sp.Or(*(pair.cond for pair in expr.args)))}")


def truth(condition: sp.Basic, scope: Scope) -> bool | None:
    """Whether a condition holds; None if the balls cannot tell."""
    if isinstance(condition, Relational):
        holds = relation_truth(condition.rel_op, scope.value(condition.lhs) - scope.value(condition.rhs))
        if holds is None and scope.policy.tie_breaker:
            return relation_truth(condition.rel_op, scope.value(branch_of(condition).switch))
        return holds
    if condition in (sp.true, sp.false):
        return bool(condition)
    if isinstance(condition, (sp.And, sp.Or)):
        decisive, unknown = isinstance(condition, sp.Or), False
        for part in condition.args:
            holds = truth(part, scope)
            if holds is decisive:
                return decisive
            unknown |= holds is None
        return None if unknown else not decisive
    if not isinstance(condition, sp.logic.boolalg.BooleanFunction):
        return scope.value(condition)  # refuses, naming it
    parts = [truth(part, scope) for part in condition.args]
    return None if None in parts else bool(type(condition)(*parts))


def relation_truth(operator: str, difference: Value) -> bool | None:
    """Whether ``difference`` stands in the relation to zero, for every number in the ball or for none."""
    signs = {-1, 0, 1}
    if difference >= 0:
        signs -= {-1, 0} if difference > 0 else {-1}
    if difference <= 0:
        signs -= {0, 1} if difference < 0 else {1}
    outcomes = {sign in HOLDS_FOR_SIGNS[operator] for sign in signs}
    return outcomes.pop() if len(outcomes) == 1 else None
