"""Closed forms of the operators and solutions, put together from the rules for single terms."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from tl_exact.symbolic.branches import STAIRS, defined, farther, is_polynomial, linear_parts, linear_terms
from tl_exact.symbolic.building import built, guarded, needs, rebuilt, substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Branching, Functional, names_in, symbols_of
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.kernels import Haar, KernelWord, Schauder, TauLeft, TauRight
from tl_exact.symbolic.nodes.operators import (
    FRACTIONAL,
    LEFT,
    CaputoDerivative,
    FractionalOperator,
    FractionalSolution,
    LinearSolution,
    RLIntegral,
    Stieltjes,
    VolterraSolution,
    differintegral,
)
from tl_exact.symbolic.nodes.powers import TruncatedPower, power
from tl_exact.symbolic.nodes.series import ROUGH, Takagi
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.rules.continuity import continuity_conditions, derivative_windows
from tl_exact.symbolic.rules.infinite_limit import from_infinity
from tl_exact.symbolic.rules.switched_terms import NoRuleError, Windows, multiplied, windows
from tl_exact.symbolic.rules.term_rules import Reach, caputo, provided, resolvent, riemann_liouville
from tl_exact.symbolic.rules.terms import DISTANCE, Term, terms_of
from tl_exact.symbolic.signs import known_sign
from tl_exact.symbolic.symbols import key_of

TermRule = Callable[[Term, Reach], sp.Expr]

_MAY_JUMP = (fn.Piecewise, fn.sign, fn.Heaviside, TruncatedPower, Haar, TauLeft, TauRight, *STAIRS)


@lru_cache(maxsize=4096)
def closed_form(expr: sp.Expr) -> sp.Expr:
    """``expr`` with each operator replaced by its exact rule, where it has one. Kernels stay folded."""
    if not expr.has(Functional, Takagi):
        return expr
    parts = tuple(closed_form(part) for part in expr.args)
    expr = rebuilt(expr, parts)
    if isinstance(expr, Takagi) and expr.args[0] == 2:
        point = expr.args[1]
        return fn.Piecewise(
            (0, relation(point, "<=")), (2 * point * (1 - point), relation(point, "<=", 1)), (0, True)
        )
    if type(expr) not in _RULES:
        return expr
    try:
        value = _RULES[type(expr)](expr)
    except NoRuleError:
        return expr
    if value.has(sp.nan, sp.zoo, sp.I):
        return expr
    # A rule may drop a constant that has no value.
    wanted = (need for part in expr.args[1:] for need in needs(part))
    return guarded(value, (need for need in wanted if expr.variable not in symbols_of(need)))


def explicit(expr: sp.Expr) -> sp.Expr:
    """The closed form, with every kernel outside an operator written out."""
    return _unfolded(closed_form(expr))


def _unfolded(expr: sp.Basic) -> sp.Basic:
    if isinstance(expr, KernelWord):
        return _unfolded(defined(expr))
    if isinstance(expr, Takagi):
        return expr.summed()
    if isinstance(expr, Functional) or not expr.has(KernelWord, Takagi, MittagLeffler):
        return expr
    return built(type(expr), tuple(map(_unfolded, expr.args)))


def _fractional(operator: FractionalOperator) -> sp.Expr:
    if operator.limit_point.is_infinite:
        return from_infinity(operator)
    done: list[sp.Expr] = []
    ordinary: list[sp.Expr] = []
    unruled: list[sp.Expr] = []
    for constant, f in linear_terms(operator.function, operator.variable):
        whole = _whole_function_rule(operator, f)
        if whole is not None:
            done.append(constant * whole)
        else:
            (unruled if f.has(*ROUGH) and operator.variable in symbols_of(f) else ordinary).append(
                constant * f
            )

    def rule(term: Term, reach: Reach) -> sp.Expr:
        return riemann_liouville(term, operator.signed_order, reach)

    def caputo_rule(term: Term, reach: Reach) -> sp.Expr:
        return caputo(term, operator.order, reach)

    try:
        pieces = windows(sp.Add(*ordinary), operator.variable, operator.side)
        at_limit = caputo_rule if isinstance(operator, CaputoDerivative) else rule
        done.append(_over_windows(pieces, operator, operator.limit_point, operator.side, at_limit, rule))
    except NoRuleError:
        if not done and not unruled:
            raise
        done.append(operator.of(sp.Add(*ordinary)))
    return sp.Add(*done, operator.of(sp.Add(*unruled)) if unruled else 0)


def _whole_function_rule(operator: FractionalOperator, f: sp.Expr) -> sp.Expr | None:
    """The operator on a function that has a rule of its own."""
    variable, point, order = operator.variable, operator.point, operator.signed_order
    limit, side = operator.limit_point, operator.side
    if isinstance(f, fn.Piecewise) and not any(variable in symbols_of(pair.cond) for pair in f.args):
        return fn.Piecewise(*((closed_form(operator.of(pair.expr)), pair.cond) for pair in f.args))
    if isinstance(f, fn.Sum) and not _blocks_linearity(operator, f):
        return f.of(closed_form(operator.of(f.function)))
    only_last_varies = f.args[-1:] == (variable,) and not any(variable in symbols_of(a) for a in f.args[:-1])
    if isinstance(operator, CaputoDerivative):
        return None
    if isinstance(f, (Haar, Schauder)) and only_last_varies and (side != LEFT or limit == 0):
        m, k = f.args[:2]
        if side == LEFT:
            return 2 ** (m / 2) * TauLeft(order + int(isinstance(f, Schauder)), m, k, point)
        if isinstance(f, Haar):
            return 2 ** (m / 2) * TauRight(order, m, k, limit, point)
        from_end = Schauder(m, k, limit) * power(limit - point, order) / fn.gamma(1 + order)
        return from_end - 2 ** (m / 2) * TauRight(order + 1, m, k, limit, point)
    if isinstance(f, FRACTIONAL) and (f.point, f.limit_point, f.side) == (variable, limit, side):
        with suppress(NoRuleError):
            return _composed(operator, f)
    return None


def _composed(outer: FractionalOperator, inner: FractionalOperator) -> sp.Expr:
    """The orders add over an integral, and over a derivative of order < 1 of a continuous function."""
    if any(outer.variable in symbols_of(part) for part in (inner.function, inner.order)):
        raise NoRuleError
    f, variable, limit = inner.function, inner.variable, inner.limit_point
    order, conditions = outer.signed_order + inner.signed_order, []
    if isinstance(inner, RLIntegral):
        # At a jump, a derivative gives back the limit from one side, which need not be the value.
        conditions = [relation(order, "!=")] if f.has(*_MAY_JUMP) else []
    elif inner.side == LEFT and known_sign(limit) in (0, 1):
        conditions = [relation(inner.order, "<", 1), *continuity_conditions(f, variable, above=inner.order)]
        f -= substituted(f, {variable: limit}) if isinstance(inner, CaputoDerivative) else 0
    else:
        raise NoRuleError
    return provided(differintegral(variable, outer.point, f, order, limit, inner.side), *conditions)


def _blocks_linearity(operator: FractionalOperator, terms: fn.Sum) -> bool:
    is_captured = any(key_of(terms.variable) in names_in(part) for part in operator.scoped().outside)
    return is_captured or any(end.has(operator.variable, sp.oo, -sp.oo) for end in terms.ends)


def _over_windows(
    pieces: Windows, node: Functional, limit: sp.Expr, side: sp.Integer, at_limit: TermRule, inside: TermRule
) -> sp.Expr:
    """The sum of a rule over every term of every window."""

    def from_point(rule: TermRule, origin: sp.Expr, g: sp.Expr, gated: bool) -> sp.Expr:
        reach = Reach(side * (node.point - origin), gated, among_windows=len(pieces) > 1)
        local = substituted(g, {node.variable: origin + side * DISTANCE})
        # A branch can turn a part into a constant with no value, which a derivative would drop.
        constants = (need for need in needs(local) if DISTANCE not in symbols_of(need))
        return guarded(sp.Add(*(rule(term, reach) for term in terms_of(local))), constants)

    from_start, values = [], []
    for start, g in pieces.items():
        gap = -1 if start is None else known_sign(side * (start - limit))
        if gap == 1:
            values.append(from_point(inside, start, g, True))
        elif gap is not None:
            from_start.append(g)
        elif at_limit is inside and is_polynomial(g, node.variable):
            values.append(from_point(inside, farther(start, limit, side), g, True))
        else:
            ahead = side * (start - limit)
            cases = [
                (inside, start, relation(ahead, ">")),
                (at_limit, start, relation(ahead, "==")),
                (at_limit, limit, True),
            ]
            if at_limit is inside:
                cases[:2] = [(inside, start, relation(ahead, ">="))]
            values.append(fn.Piecewise(*((from_point(r, p, g, r is inside), c) for r, p, c in cases)))
    return sp.Add(from_point(at_limit, limit, sp.Add(*from_start), False), *values)


def _stieltjes(node: Stieltjes) -> sp.Expr:
    f, g = node.args[2:]
    if node.has(*ROUGH) or (needs(f) and node.variable not in symbols_of(g)):
        raise NoRuleError

    def rule(term: Term, reach: Reach) -> sp.Expr:
        return riemann_liouville(term, sp.S.One, reach)

    conditions = continuity_conditions(g, node.variable)
    integrand = multiplied(windows(f, node.variable, LEFT), derivative_windows(g, node.variable), LEFT)
    return provided(_over_windows(integrand, node, sp.S.Zero, LEFT, rule, rule), *conditions)


def _volterra(node: VolterraSolution) -> sp.Expr:
    g, alpha, theta, x0 = node.args[2:]
    # A driver that branches is added as it is, so that the solution has its values at the breakpoints.
    skipped = int(g.has(KernelWord, Branching, fn.Piecewise))

    def rule(term: Term, reach: Reach) -> sp.Expr:
        return resolvent(term, alpha, theta, skipped, reach)

    series = _over_windows(windows(x0 + g, node.variable, LEFT), node, sp.S.Zero, LEFT, rule, rule)
    return series + (x0 + substituted(g, {node.variable: node.point}) if skipped else 0)


def _linear(node: LinearSolution) -> sp.Expr:
    g, beta, gamma, x0 = node.args[2:]
    conditions = continuity_conditions(g, node.variable)
    rise = substituted(g, {node.variable: node.point}) - substituted(g, {node.variable: sp.S.Zero})
    return provided(x0 * fn.exp(beta * node.point + gamma * rise), *conditions)


def _relaxation(node: FractionalSolution) -> sp.Expr:
    """For f = force + rate · x, with constants that are kept as they are."""
    parts = linear_parts(node.right_side, node.unknown)
    if parts is None or node.variable in symbols_of(node.right_side):
        raise NoRuleError
    (force, rate), order = parts, node.order
    elapsed = power(node.point, order)
    free, forced = (built(MittagLeffler, (order, b, rate * elapsed)) for b in (sp.S.One, 1 + order))
    return node.start_value * free + force * elapsed * forced


_RULES: dict[type, Callable[..., sp.Expr]] = {
    Stieltjes: _stieltjes,
    VolterraSolution: _volterra,
    FractionalSolution: _relaxation,
    LinearSolution: _linear,
}
_RULES |= dict.fromkeys(FRACTIONAL, _fractional)
