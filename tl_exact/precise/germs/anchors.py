"""From a formula to its germ."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb

from tl_exact.precise.germs import germ_algebra, singular_forms
from tl_exact.precise.germs.analytic import NAN, Z, analytic
from tl_exact.precise.germs.germ_algebra import Germ, Term
from tl_exact.precise.germs.scales import Probe, Scale
from tl_exact.precise.germs.sites import NotAnalyticError, Site
from tl_exact.precise.points import Point
from tl_exact.precise.scope import Scope
from tl_exact.symbolic.branches import defined, linear_parts
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Kernel, unevaluated
from tl_exact.symbolic.nodes.powers import POWERS

# Operators, whose germs at their own limit come from quadrature. It enters them here.
OPERATORS: dict[type, Callable[[Any, "Anchor"], Germ | None]] = {}


class Anchor:
    """Builds germs with the variable at point + side · s; or, if ``far``, at point + side / s."""

    def __init__(self, variable: sp.Symbol, point: Point, side: int, scope: Scope, far: bool = False) -> None:
        self.site, self.side, self.far = Site(variable, point, scope), side, far
        self.asymptotic: list[Germ] = []  # the arguments of series that are slow until they are very small
        self._known: dict[sp.Expr, Germ] = {}
        self._signs: list[tuple[Germ, int]] = []  # which the far forms have assumed

    def germ(self, f: sp.Expr) -> Germ:
        return self.guarded(self.part(f))

    def assume(self, germ: Germ, sign: int) -> None:
        """Germs will have no value where this one is not shown to have that sign."""
        self._signs.append((germ, sign))

    def guarded(self, germ: Germ) -> Germ:
        return _Guarded(germ, self._signs) if self._signs and not germ.is_zero else germ

    def plain(self, f: sp.Expr) -> Callable[[Probe], acb]:
        """The values of ``f`` as it is written."""
        function = analytic(f, self.site, self.side)
        return (lambda probe: function(1 / probe.s)) if self.far else lambda probe: function(probe.s)

    def part(self, f: sp.Expr) -> Germ:
        """A germ to build others from. It may be wrong at some distances until it is ``guarded``."""
        if f not in self._known:
            self.site.scope.policy.steps.spend(20)
            self._known[f] = self._built(f)
        return self._known[f]

    def _built(self, f: sp.Expr) -> Germ:
        site = self.site
        if not site.varies(f):
            return germ_algebra.constant(f, site)
        if line := linear_parts(f, site.variable):
            distance = Scale(site, sp.S(-1 if self.far else 1))
            return germ_algebra.total([germ_algebra.constant(f, site), Term(self.side * line[1], distance)])
        if f.is_Add or f.is_Mul:
            return (germ_algebra.total if f.is_Add else germ_algebra.product)(map(self.part, f.args))
        if isinstance(f, POWERS):
            base, exponent = self.part(f.args[0]), f.args[1]
            if not site.varies(exponent):
                return germ_algebra.to_power(base, exponent)
            return germ_algebra.exponential(
                germ_algebra.product([self.part(exponent), germ_algebra.logarithm(base)])
            )
        if isinstance(f, fn.exp | fn.log):
            return (germ_algebra.exponential if isinstance(f, fn.exp) else germ_algebra.logarithm)(
                self.part(f.args[0])
            )
        if isinstance(f, singular_forms.Series):
            self.asymptotic += [self.part(f.args[-1])] * f.is_confluent
            return germ_algebra.remainder(f.expansion(site), self.part(f.args[-1]))
        if isinstance(f, singular_forms.Unknown | fn.Abs):
            return germ_algebra.Bounded(site, self.part(f.args[0]) if isinstance(f, fn.Abs) else None)
        if (form := self.form(f)) is not None:
            return self.part(form)
        if type(f) in OPERATORS and (germ := OPERATORS[type(f)](f, self)):
            return germ
        if isinstance(f, Binder):
            function, argument = substituted(f, {site.variable: Z}), self.part(site.variable)
        elif self._is_function(f):
            function, argument = unevaluated(type(f), (*f.args[:-1], Z)), self.part(f.args[-1])
        else:
            raise NotAnalyticError
        if argument.scale.trend > 0 and not isinstance(f, fn.sin | fn.cos):
            raise NotAnalyticError
        return germ_algebra.applied(function, argument)

    def _is_function(self, f: sp.Expr) -> bool:
        return getattr(f, "smooth", False) and not any(map(self.site.varies, f.args[:-1]))

    def form(self, f: sp.Expr) -> sp.Expr | None:
        """What stands for ``f`` near s = 0, if Taylor's formula will not do."""
        if isinstance(f, Kernel):
            return defined(f)
        if not self._is_function(f):
            return None if isinstance(f, fn.Abs) else singular_forms.envelope(f)
        argument = self.part(f.args[-1])
        if (centre := germ_algebra.centre_of(argument)) is not None:
            sign = 0 if argument.limit is None else self.site.sign(argument.limit)
            return singular_forms.near_form(f, centre, sign, self.site)
        if argument.scale.trend == 0 or argument.limit is None:
            return None
        sign = self.site.sign(argument.limit)
        if (form := singular_forms.far_form(f, sign, self.site)) is not None:
            self.assume(argument, sign)
        return form


class _Guarded(Germ):
    def __init__(self, germ: Germ, signs: list[tuple[Germ, int]]) -> None:
        self._germ, self._signs = germ, signs
        self.scale, self.limit = germ.scale, germ.limit
        self.regular = germ.regular and all(argument.regular for argument, _ in signs)

    def rest(self, probe: Probe) -> acb:
        holds = all(sign * argument.rest(probe).real > 0 for argument, sign in self._signs)
        return self._germ.rest(probe) if holds else NAN
