"""A formula near a point, as s^exponent times a bounded function of the distance s.

That form is what lets quadrature take a singular end: the power is integrated away, and the rest
is enclosed on the last sliver.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import islice, zip_longest
from typing import Any

import sympy as sp
from flint import acb, acb_poly, arb, ctx, fmpq

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.points import Point
from tl_exact.precise.probes import LOG_DAMPING, NAN, Probe, Sliver
from tl_exact.precise.scope import Scope
from tl_exact.precise.special_functions import special_of
from tl_exact.precise.values import ONE, ZERO, AmbiguousError, Value, is_whole
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import defined
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Kernel, Word, symbols_of
from tl_exact.symbolic.nodes.powers import POWERS, HeldPower

_HIGHEST_DEGREE = 64
_HIGHEST_ZERO = 8
_FLAT_ORDER = fmpq(16)
_MOST_PARTS = 2000


class NotAnalyticError(UndecidedError):
    """The formula has a part that cannot be evaluated on complex balls."""


@dataclass(frozen=True)
class Germ:
    """``regular`` means that ``rest`` uses s alone, and so is analytic at s = 0 if it is finite there."""

    exponent: Value
    rest: Callable[[Probe], Any]
    regular: bool = True

    def value(self, probe: Probe) -> Any:
        return self.rest(probe) if self.exponent == 0 else probe.power(self.exponent) * self.rest(probe)

    @property
    def is_smooth(self) -> bool:
        return self.regular and is_whole(self.exponent) and self.exponent >= 0


def coefficients(
    f: sp.Expr, variable: sp.Symbol, point: Point, side: int, scope: Scope
) -> list[Value] | None:
    """f(point + side · s) as a polynomial in s, if it is one."""
    if variable not in symbols_of(f):
        return [scope.value(f)]
    if f == variable:
        return [point.value, fmpq(side)]
    if f.is_Pow and variable not in symbols_of(f.exp):
        count = scope.value(f.exp)
        factors = [f.base] * int(count) if is_whole(count) and 0 <= count <= _HIGHEST_DEGREE else None
    else:
        factors = f.args if f.is_Add or f.is_Mul else None
    if factors is None:
        return None
    parts = []
    for factor in factors:
        if (part := coefficients(factor, variable, point, side, scope)) is None:
            return None
        parts.append(part)
    if f.is_Add:
        return [sum(column, ZERO) for column in zip_longest(*parts, fillvalue=ZERO)]
    return reduce(_convolved, parts, [ONE]) if sum(len(p) - 1 for p in parts) <= 2 * _HIGHEST_DEGREE else None


def _convolved(first: list[Value], second: list[Value]) -> list[Value]:
    product = [ZERO] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            product[i + j] += a * b
    return product


@dataclass
class Anchor:
    """Builds germs at ``point``, with the variable at point + side · s.

    A zero that is not a polynomial's, like that of sin(s), is divided out only where it matters, since
    that costs precision: ``lost_orders`` says how many times the working precision.
    """

    variable: sp.Symbol
    point: Point
    side: int
    scope: Scope
    every_zero: bool = False
    lost_orders: int = 0
    has_singular_factor: bool = False  # even if the factors' exponents add up to a smooth whole

    def germ(self, f: sp.Expr, needs_zero: bool = False) -> Germ:
        needs_zero |= self.every_zero
        polynomial = coefficients(f, self.variable, self.point, self.side, self.scope)
        if polynomial is not None:
            return self._polynomial(f, polynomial)
        if f.is_Mul:
            germ = _product([self.germ(factor, needs_zero) for factor in f.args])
            # A factor such as 1/Γ(0) leaves nothing of a singular power.
            is_zero = any(self.variable not in symbols_of(x) and self.scope.value(x) == 0 for x in f.args)
            return Germ(ZERO, germ.rest, germ.regular) if is_zero else germ
        if isinstance(f, POWERS):
            return self._power(*f.args)
        if f.is_Add:
            germ = _sum([self.germ(term) for term in f.args])
        elif isinstance(f, fn.log):
            germ = _logarithm(self.germ(f.args[0], needs_zero=True))
        else:
            germ = self._function(f)
        return self._without_zero(f, germ) if needs_zero and germ.is_smooth else germ

    def _polynomial(self, f: sp.Expr, polynomial: list[Value]) -> Germ:
        order = 0
        while order < len(polynomial) - 1 and (
            polynomial[order] == 0
            or (values.sign_if_known(polynomial[order]) is None and self._vanishes(f, order))
        ):
            order += 1
        if order == len(polynomial) - 1:
            constant = acb(polynomial[order])
            return Germ(fmpq(order), lambda probe: constant)
        rest = acb_poly(polynomial[order:])
        return Germ(fmpq(order), lambda probe: rest(probe.s))

    def _vanishes(self, f: sp.Expr, order: int) -> bool:
        return self.point.is_zero_of(derivative(f, self.variable, order), self.variable, self.scope)

    def _reaches(self, f: sp.Expr, value: int) -> bool:
        with suppress(NoValueError, AmbiguousError):
            return self._vanishes(f - value, 0)
        return False

    def _without_zero(self, f: sp.Expr, germ: Germ) -> Germ:
        try:
            order = next((n for n in range(_HIGHEST_ZERO) if not self._vanishes(f, n)), _HIGHEST_ZERO)
        except (NoValueError, AmbiguousError):
            return germ
        if order <= germ.exponent:
            return germ
        plain = Anchor(self.variable, self.point, self.side, self.scope)
        leading = plain.germ(derivative(f, self.variable, order))
        self.lost_orders = max(self.lost_orders, order, plain.lost_orders)
        scale = fmpq(self.side**order) * values.reciprocal_gamma(fmpq(order + 1))
        near = arb((1, -ctx.prec // (order + 1)))

        def rest(probe: Probe) -> Any:
            if abs(probe.s) < near or isinstance(probe, Sliver):
                # Taylor's remainder is a mean of the derivative between 0 and s.
                return scale * leading.value(Probe(probe.s.union(0), probe.analytic))
            return germ.value(probe) / values.integer_power(probe.s, order)

        return Germ(fmpq(order), rest, regular=False) if leading.is_smooth else germ

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Germ:
        if self.variable in symbols_of(exponent):
            return _exponential(_product([self.germ(exponent), _logarithm(self.germ(base, needs_zero=True))]))
        p = self.scope.value(exponent)
        natural = is_whole(p) and p >= 0
        inner = self.germ(base, needs_zero=not natural)
        self.has_singular_factor |= not (natural or inner.exponent == 0)
        if is_whole(p):
            count = int(p)
            return Germ(
                inner.exponent * p,
                lambda probe: values.integer_power(inner.rest(probe), count),
                inner.regular,
            )
        p_ball = acb(p)
        line = coefficients(base, self.variable, self.point, self.side, self.scope)
        if line and len(line) == 2 and inner.exponent == 1:
            constant = acb(values.power(line[1], p))
            return Germ(p, lambda probe: constant)
        return Germ(
            _times(inner.exponent, p), lambda probe: _root(inner.rest(probe), p_ball, probe), inner.regular
        )

    def _function(self, f: sp.Expr) -> Germ:
        if isinstance(f, fn.exp):
            return _exponential(self.germ(f.args[0]))
        if isinstance(f, fn.tan) and self._reaches(fn.cos(*f.args), 0):
            return self.germ(fn.sin(*f.args) / fn.cos(*f.args))
        if isinstance(f, Kernel) and not isinstance(f, Word):
            return self.germ(defined(f))
        if isinstance(f, (fn.asin, fn.acos)):
            for end in (1, -1):
                if self._reaches(f.args[0], end):
                    # The square root in the branch point is brought into the open.
                    angle = 2 * fn.asin(HeldPower((1 - end * f.args[0]) / 2, sp.S.Half))
                    arcsine = end * (sp.pi / 2 - angle)
                    return self.germ(arcsine if isinstance(f, fn.asin) else sp.pi / 2 - arcsine)
        special = special_of(f, self.scope.policy)
        if special is None or any(self.variable in symbols_of(arg) for arg in special.arguments[:-1]):
            raise NotAnalyticError(brief(f))
        parameters = [self.scope.value(arg) for arg in special.arguments[:-1]]
        inner = self.germ(special.arguments[-1])
        if isinstance(f, (fn.besselj, fn.besseli)) and inner.exponent > 0 and not is_whole(parameters[0]):
            order, z = f.args
            series = fn.hyper([], [order + 1], (-1 if isinstance(f, fn.besselj) else 1) * z**2 / 4)
            return self.germ(HeldPower(z / 2, order) * series / fn.gamma(order + 1))

        steps = self.scope.policy.steps
        limit = getattr(f, "at_infinity", None) if inner.exponent < 0 else None

        def rest(probe: Probe) -> Any:
            if limit is not None and isinstance(probe, Sliver):
                return _towards(self.scope.value(limit), special.apply, inner, probe)
            z = acb(inner.value(probe))
            if not z.is_finite() or (probe.analytic and not special.is_analytic(*parameters, z)):
                return NAN
            steps.spent += special.cost(*parameters, z)
            return special.apply(*parameters, z)

        return Germ(ZERO, rest, inner.is_smooth)


@lru_cache(maxsize=4096)
def derivative(f: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
    if order == 0:
        return f
    previous = derivative(f, variable, order - 1)
    if order > 2 and next(islice(sp.preorder_traversal(previous), _MOST_PARTS, None), None) is not None:
        raise UndecidedError(f"derivative {order} of {brief(f)} is too long a formula to work with")
    return differentiated(previous, variable)


def _towards(limit: Value, function: Callable[[arb], arb], inner: Germ, sliver: Sliver) -> acb:
    """An odd increasing function, on the last stretch before its argument becomes infinite."""
    rest = acb(inner.rest(sliver))
    sign = values.sign_if_known(rest.real)
    if not sign:
        return NAN
    if sliver.s == 0:
        return acb(sign * limit)
    return acb(
        sign * arb(limit).union(function(rest.real.abs_lower() * (inner.exponent * sliver.log_width).exp()))
    )


def _times(a: Value, b: Value) -> Value:
    return ZERO if a == 0 else a * b


def _root(base: Any, exponent: acb, probe: Probe) -> acb:
    base = acb(base)
    if not probe.analytic and base.contains(0) and exponent.real > 0:
        size = values.within(base.abs_upper() ** exponent.real)
        return acb(size, size)
    return base.pow(exponent, analytic=probe.analytic)


def _product(factors: list[Germ]) -> Germ:
    first, *others = (factor.rest for factor in factors)

    def rest(probe: Probe) -> Any:
        product = first(probe)
        for factor in others:
            product = product * factor(probe)
        return product

    return Germ(sum((f.exponent for f in factors), ZERO), rest, all(f.regular for f in factors))


def _sum(terms: list[Germ]) -> Germ:
    lowest = min((term.exponent for term in terms), key=float)
    if not all(term.exponent is lowest or term.exponent >= lowest for term in terms):
        lowest = lowest - LOG_DAMPING
    shifted = [Germ(ZERO if t.exponent is lowest else t.exponent - lowest, t.rest, t.regular) for t in terms]
    return Germ(
        lowest, lambda probe: sum(term.value(probe) for term in shifted), all(t.is_smooth for t in shifted)
    )


def _logarithm(inner: Germ) -> Germ:
    def logarithm(probe: Probe) -> acb:
        return acb(inner.rest(probe)).log(analytic=probe.analytic)

    if inner.exponent == 0:
        return Germ(ZERO, logarithm, inner.regular)
    return Germ(
        -LOG_DAMPING,
        lambda probe: inner.exponent * probe.damped_log() + probe.power(LOG_DAMPING) * logarithm(probe),
        regular=False,
    )


def _exponential(inner: Germ) -> Germ:
    if not inner.exponent < 0:
        return Germ(ZERO, lambda probe: acb(inner.value(probe)).exp(), inner.is_smooth)
    # Like exp(-1/s), which vanishes faster than any power, and so can absorb one.
    order = _FLAT_ORDER if acb(inner.rest(Sliver())).real < 0 else ZERO

    def rest(probe: Probe) -> acb:
        if not isinstance(probe, Sliver):
            return acb(inner.value(probe) - order * probe.log_s).exp()
        rate = acb(inner.rest(probe))
        if not (rate.real < 0 and rate.imag == 0):
            return NAN
        if probe.s == 0:
            return acb(0)
        argument = rate.real.upper() * (inner.exponent * probe.log_width).exp()
        rises = argument * inner.exponent > order  # so the sliver's far end has the largest value
        return acb(values.up_to((argument - order * probe.log_width).exp())) if rises else NAN

    return Germ(order, rest, regular=False)
