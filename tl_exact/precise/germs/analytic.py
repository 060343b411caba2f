"""A formula as a function on complex balls. A finite value shows that it is analytic on the whole ball."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from tl_exact.precise import values
from tl_exact.precise.germs.sites import NotAnalyticError, Site
from tl_exact.precise.points import Point
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.special_functions import ELEMENTARY, special_of
from tl_exact.precise.values import Value, is_whole
from tl_exact.symbolic.branches import defined, linear_parts
from tl_exact.symbolic.building import Defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Kernel, Word, symbols_of, unevaluated
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.nodes.special import MittagLeffler

Analytic = Callable[[acb], acb]

NAN = acb(arb.nan(), arb.nan())
Z = sp.Dummy("z", dummy_index=1020, real=True)
_WIDE_BITS = 30
_INVERSES = (fn.asin, fn.acos, fn.asinh, fn.acosh, fn.atanh)  # Arb's formulas for them cancel

# Nodes that are themselves integrals. Quadrature, which rests on this module, enters them.
INTEGRALS: dict[type, Callable[[Any, "Compiler"], Analytic]] = {}


def analytic(f: sp.Expr, site: Site, side: int = 1) -> Analytic:
    """``f`` at the site's point + side · y, as a function of y."""
    return Compiler(site, side, {}).compiled(f)


def in_z(f: sp.Expr, scope: Scope) -> Analytic:
    return analytic(f, Site(Z, Point(values.ZERO), scope))


def disc(radius: Value) -> acb:
    return acb(values.within(radius), values.within(radius))


def is_wide(z: acb) -> bool:
    """Whether only a bound can be had from it, and so is wanted."""
    return bool(z.rel_accuracy_bits() < 10)


def narrower(first: acb, second: acb) -> acb:
    return second if not first.is_finite() or (second.is_finite() and second.rad() < first.rad()) else first


def raised(base: acb, exponent: Value) -> acb:
    if is_whole(exponent):
        return acb(values.integer_power(base, int(exponent)))
    if base.imag == 0 and base.real >= 0 and base.contains(0) and exponent > 0:
        return acb(values.up_to(base.real.upper() ** exponent))  # a real ball asks only for the range
    return base.pow(exponent, analytic=True)


class Compiler:
    """``others`` are further variables, whose present values are kept there by whoever binds them."""

    def __init__(
        self, site: Site, side: int, others: dict[sp.Symbol, list[acb]], sharpens: bool = True
    ) -> None:
        self.site, self.side, self.others, self.sharpens = site, side, others, sharpens

    def varies(self, f: sp.Basic) -> bool:
        return self.site.varies(f) or not symbols_of(f).isdisjoint(self.others)

    def compiled(self, f: sp.Expr) -> Analytic:
        if not self.varies(f):
            constant = acb(self.site.value(f))
            return lambda y: constant
        if f in self.others:
            cell = self.others[f]
            return lambda y: cell[0]
        if symbols_of(f).isdisjoint(self.others) and (line := linear_parts(f, self.site.variable)):
            # Measured from the point, t - u loses no digits near u = t.
            start = acb(0 if self.site.sign_if_known(f) == 0 else self.site.value(f))
            slope = acb(self.side * self.site.value(line[1]))
            return (lambda y: y) if start == 0 and slope == 1 else lambda y: start + slope * y
        if f.is_Add or f.is_Mul:
            return _folded(f.is_Add, *map(self.compiled, f.args))
        if isinstance(f, POWERS):
            return self._power(*f.args)
        if type(f) in INTEGRALS:
            return INTEGRALS[type(f)](f, self)
        if isinstance(f, Defined):
            needed = self.compiled(f.args[0])
            return lambda y: acb(0) if needed(y).is_finite() else NAN
        if isinstance(f, Kernel) and not isinstance(f, Word):
            return self.compiled(defined(f))
        return self._special(f)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Analytic:
        if isinstance(base, fn.gamma) and exponent.is_Integer and exponent < 0:
            argument, count = self.compiled(base.args[0]), -int(exponent)
            return lambda y: acb(values.integer_power(argument(y).rgamma(), count))
        inner = self.compiled(base)
        if self.varies(exponent):
            varying = self.compiled(exponent)
            return lambda y: (varying(y) * inner(y).log(analytic=True)).exp()
        fixed = self.site.value(exponent)
        if fixed == -1:
            return lambda y: 1 / inner(y)
        if fixed == 2:
            return lambda y: (z := inner(y)) * z
        return lambda y: raised(inner(y), fixed)

    def _special(self, f: sp.Expr) -> Analytic:
        special = special_of(f, self.site.scope.policy, uses=20)
        if special is None or any(map(self.varies, special.arguments[:-1])):
            raise NotAnalyticError
        inner = self.compiled(special.arguments[-1])
        if isinstance(f, fn.exp):
            return lambda y: inner(y).exp()
        parameters = [self.site.value(argument) for argument in special.arguments[:-1]]
        steps = self.site.scope.policy.steps
        apply: Analytic = partial(special.apply, *parameters)
        if self.sharpens and not (type(f) in ELEMENTARY or isinstance(f, MittagLeffler)):
            apply = self._sharpened(apply, unevaluated(type(f), (*f.args[:-1], Z)))

        def function(y: acb) -> acb:
            z = inner(y)
            if not (z.is_finite() and special.is_analytic(*parameters, z)):
                return NAN
            steps.spent += special.cost(*parameters, z)
            return acb(apply(z))

        return function

    def _sharpened(self, apply: Analytic, f: sp.Expr) -> Analytic:
        """A power series magnifies the radius of a ball by as much as it cancels."""
        formula = f.slope(len(f.args) - 1)

        @cache
        def slope() -> Analytic:
            return Compiler(Site(Z, Point(values.ZERO), self.site.there), 1, {}, False).compiled(formula)

        def function(z: acb) -> acb:
            if is_wide(z) and isinstance(f, _INVERSES):
                return narrower(apply(z), apply(z.mid()) + slope()(z) * (z - z.mid()))
            if is_wide(z):
                with working_precision(_WIDE_BITS):  # Arb then turns to an asymptotic series early
                    if (rough := acb(apply(z))).is_finite():
                        return rough
                return apply(z)
            found, size = acb(apply(z)), values.log2_size(z.abs_upper())
            lost = min(z.rel_accuracy_bits(), ctx.prec) - max(found.rel_accuracy_bits(), -ctx.prec)
            if size < 0 or lost < 10 + 2 * size or formula is None:
                return found
            with working_precision(ctx.prec + lost):
                middle = acb(apply(z.mid()))
            return narrower(found, middle + slope()(z) * (z - z.mid()))

        return function


def _folded(is_sum: bool, first: Analytic, *others: Analytic) -> Analytic:
    def function(y: acb) -> acb:
        found = first(y)
        for other in others:
            found = found + other(y) if is_sum else found * other(y)
        return found

    return function
