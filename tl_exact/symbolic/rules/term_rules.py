"""The operators on one smooth term, measured from the point where the term starts.

``order`` is signed: positive for an integral, negative for a derivative. A formula that holds only
under a condition is a Piecewise with no other case, so that it has no value outside that condition.
"""

from dataclasses import dataclass

import sympy as sp

from tl_exact.symbolic.branches import domain_of, linear_parts
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import POWERS, HeldPower, TruncatedPower, power
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.rules.terms import DISTANCE, Term, terms_of
from tl_exact.symbolic.signs import known_sign, multiplied_out

_EXPONENTIALS = (fn.exp, fn.sin, fn.cos, fn.sinh, fn.cosh)
_HIGHEST_DEGREE = 200


@dataclass(frozen=True)
class Reach:
    """How far t is past the start of a term. A gated term is zero until t gets there."""

    distance: sp.Expr
    gated: bool
    among_windows: bool = False

    def __pow__(self, exponent: sp.Expr) -> sp.Expr:
        return (TruncatedPower if self.gated else power)(self.distance, exponent)

    def gate(self, value: sp.Expr) -> sp.Expr:
        return fn.Piecewise((value, relation(self.distance, ">")), (0, True)) if self.gated else value


def provided(value: sp.Expr, *conditions: sp.Basic) -> sp.Expr:
    condition = sp.And(*conditions)
    if condition is sp.false:
        raise NoRuleError
    return fn.Piecewise((value, condition))


def riemann_liouville(term: Term, order: sp.Expr, reach: Reach) -> sp.Expr:
    exponent, rest = term.exponent, term.rest
    if rest == 1:
        return term.constant * _power_rule(exponent, order, reach)
    if isinstance(rest, fn.log) and _line(rest.args[0])[0] == 0:
        return term.constant * _logarithm_rule(exponent, _line(rest.args[0])[1], order, reach)
    degree = exponent - (rest.args[1] - 1 if isinstance(rest, MittagLeffler) else 0)
    if not (degree.is_Integer and 0 <= degree <= _HIGHEST_DEGREE):
        raise NoRuleError
    # Leibniz's rule, which ends because the other factor is a polynomial.
    return term.constant * sp.Add(
        *(
            (-1) ** j * fn.binomial(degree, j) * _rising(order, j) * reach.distance ** (degree - j)
            * _function_rule(rest, order + j, reach)
            for j in range(degree + 1)
        )
    )  # fmt: skip


def caputo(term: Term, order: sp.Expr, reach: Reach) -> sp.Expr:
    """The Caputo derivative of a term that starts at the operator's limit. Here ``order`` is positive."""
    exponent, rest = term.exponent, term.rest
    whole = fn.ceiling(order)
    flat = relation(exponent, ">", whole - 1)
    if rest == 1:
        in_taylor_polynomial = relation(exponent, ">=") & relation(exponent, "==", fn.floor(exponent))
        if flat is sp.false:
            return provided(sp.S.Zero, in_taylor_polynomial)
        value = term.constant * _power_value(exponent, -order, reach)  # a flat power is integrable
        return fn.Piecewise((value, flat), (0, in_taylor_polynomial))
    if flat is sp.true:
        return riemann_liouville(term, -order, reach)
    if isinstance(rest, MittagLeffler) and exponent == 0:
        constant = term.constant * _power_rule(sp.S.Zero, -order, reach)
        return provided(
            riemann_liouville(term, -order, reach) - constant, relation(rest.args[0], ">", whole - 1)
        )
    if isinstance(rest, _EXPONENTIALS[:3]) and exponent == 0:
        return term.constant * _exponential_rule(rest, whole - order, reach, derivatives=whole)
    if not whole.is_Integer or whole > 20:
        raise NoRuleError
    derivative = differentiated(term.constant * power(DISTANCE, exponent) * rest, DISTANCE, int(whole))
    return sp.Add(*(riemann_liouville(part, whole - order, reach) for part in terms_of(derivative)))


def resolvent(term: Term, alpha: sp.Expr, theta: sp.Expr, skipped: int, reach: Reach) -> sp.Expr:
    """The sum of theta^n I^(n alpha) of a power, over n >= ``skipped``."""
    if term.rest != 1:
        raise NoRuleError
    lead = term.exponent + skipped * alpha
    series = reach**lead * MittagLeffler(alpha, lead + 1, theta * reach**alpha)
    return provided(
        term.constant * theta**skipped * fn.gamma(term.exponent + 1) * series,
        relation(term.exponent, ">", -1),
    )


def _line(argument: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    line = linear_parts(argument, DISTANCE)
    if line is None:
        raise NoRuleError
    return multiplied_out(line[0]), line[1]


def _rising(x: sp.Expr, count: int) -> sp.Expr:
    return sp.Mul(*(x + step for step in range(count)))


def _power_rule(exponent: sp.Expr, order: sp.Expr, reach: Reach) -> sp.Expr:
    return provided(_power_value(exponent, order, reach), relation(exponent, ">", -1))


def _power_value(exponent: sp.Expr, order: sp.Expr, reach: Reach) -> sp.Expr:
    if exponent.is_Rational and order.is_Integer and 0 < -order <= min(exponent, _HIGHEST_DEGREE):
        ratio = _rising(exponent + 1 + order, -order)
    else:
        ratio = fn.gamma(exponent + 1) / fn.gamma(exponent + 1 + order)
    return ratio if ratio == 0 else ratio * reach ** (exponent + order)


def _logarithm_rule(exponent: sp.Expr, slope: sp.Expr, order: sp.Expr, reach: Reach) -> sp.Expr:
    last = exponent + order + 1
    if last.is_Integer and last <= 0:
        # ψ/Γ is finite at the poles of Γ.
        value = (-1) ** last * fn.factorial(-last) * fn.gamma(exponent + 1) * reach ** (last - 1)
        return provided(value, relation(exponent, ">", -1), relation(slope, ">"))
    digammas = fn.polygamma(0, exponent + 1) - fn.polygamma(0, last)
    return reach.gate(_power_rule(exponent, order, reach) * (fn.log(slope * reach.distance) + digammas))


def _function_rule(f: sp.Expr, order: sp.Expr, reach: Reach) -> sp.Expr:
    if f.is_Mul and all(isinstance(factor, fn.exp) for factor in f.args):
        f = fn.exp(sp.Add(*(factor.args[0] for factor in f.args)))
    if isinstance(f, _EXPONENTIALS):
        return _exponential_rule(f, order, reach)
    if isinstance(f, MittagLeffler):
        return _mittag_leffler_rule(f, order, reach)
    if isinstance(f, fn.log):
        offset, slope = _line(f.args[0])
        constant = fn.log(offset) * _power_rule(sp.S.Zero, order, reach)
        return constant + slope * _binomial_rule(offset, slope, sp.S.NegativeOne, order + 1, reach)
    if isinstance(f, POWERS) and DISTANCE not in symbols_of(f.args[1]):
        return _binomial_rule(*_line(f.args[0]), f.args[1], order, reach)
    raise NoRuleError


def _exponential_rule(f: sp.Expr, order: sp.Expr, reach: Reach, derivatives: sp.Expr | int = 0) -> sp.Expr:
    """The operator on the given derivative of exp, sin, cos, sinh or cosh of a line."""
    kind, (phase, rate) = type(f), _line(f.args[0])

    def derivative(n: sp.Expr | int, x: sp.Expr) -> sp.Expr:
        n, angle = n + derivatives, phase + rate * x
        if kind in (fn.sin, fn.cos) and sp.S(n).is_Integer:
            turns = n + (kind is fn.cos)
            return rate**n * (-1) ** (turns % 4 // 2) * (fn.cos if turns % 2 else fn.sin)(angle)
        if kind in (fn.sin, fn.cos):
            return power(rate, n) * kind(angle + n * sp.pi / 2)
        swapped = {fn.exp: fn.exp, fn.sinh: fn.cosh, fn.cosh: fn.sinh}[kind]
        return power(rate, n) * (kind if kind is fn.exp or n % 2 == 0 else swapped)(angle)

    x = reach.distance
    if order.is_Integer and (order <= 0 or (order <= 20 and known_sign(rate))):
        taylor = sp.Add(*(derivative(j - order, 0) * x**j / fn.factorial(j) for j in range(max(order, 0))))
        return reach.gate(derivative(-order, x) - taylor)
    if kind is fn.exp:
        return derivative(0, 0) * reach**order * MittagLeffler(1, 1 + order, rate * x)
    z = (-1 if kind in (fn.sin, fn.cos) else 1) * (rate * x) ** 2
    return sp.Add(
        *(derivative(j, 0) * reach ** (order + j) * MittagLeffler(2, 1 + j + order, z) for j in (0, 1))
    )


def _mittag_leffler_rule(f: MittagLeffler, order: sp.Expr, reach: Reach) -> sp.Expr:
    """The operator on s^(b - 1) E_{a,b}(rate · s^a)."""
    a, b, z = f.args
    parts = terms_of(z)
    if DISTANCE in symbols_of(a) | symbols_of(b) or len(parts) != 1 or parts[0] != Term(parts[0].constant, a):
        raise NoRuleError
    return provided(
        reach ** (b - 1 + order) * MittagLeffler(a, b + order, parts[0].constant * reach**a), relation(b, ">")
    )


def _binomial_rule(
    offset: sp.Expr, slope: sp.Expr, exponent: sp.Expr, order: sp.Expr, reach: Reach
) -> sp.Expr:
    """The operator on (offset + slope · s)^exponent, as long as the base keeps its sign."""
    if reach.among_windows and known_sign(offset * slope) != 1:
        raise NoRuleError  # a window's formula is continued past its end, where this one would meet its root
    if offset == 0:
        raise NoRuleError
    z = -slope * reach.distance / offset
    if order.is_Integer and order <= 0:
        value = (
            _rising(exponent + order + 1, -order)
            * slope**-order
            * power(offset + slope * reach.distance, exponent + order)
        )
    else:
        series = fn.hyper([-exponent, 1], [1 + order], z) / fn.gamma(1 + order)
        value = power(offset, exponent) * reach**order * series
    if domain_of(HeldPower(offset, exponent)) is sp.false:
        raise NoRuleError
    return reach.gate(provided(value, relation(z, "<", 1)))
