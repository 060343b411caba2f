"""Integrals inside an integrand. At a point each is a quadrature; on a wide ball, a mean of its integrand."""

from collections.abc import Callable
from functools import cached_property

import sympy as sp
from flint import acb, arb

from tl_exact.precise import values
from tl_exact.precise.germs.algebra import Germ
from tl_exact.precise.germs.analytic import INTEGRALS, NAN, Analytic, Compiler, is_wide, raised
from tl_exact.precise.germs.anchors import OPERATORS, Anchor
from tl_exact.precise.germs.scales import Probe, Scale, Sliver
from tl_exact.precise.germs.sites import NotAnalyticError
from tl_exact.precise.points import Point
from tl_exact.precise.quadrature.ends import Integrand, Values, check_convergence
from tl_exact.precise.quadrature.panels import Run, Stretch
from tl_exact.precise.smooth_operators import SmoothIntegral
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.symbols import bound_variable

_MOST_PARTS = 24


def _hull(enclosure: Callable[[arb, arb], acb]) -> acb:
    """Of a function on [0, 1], from its enclosures on parts. It holds every mean of the function."""
    parts, found = [(arb(0), arb(1))], None
    for _ in range(_MOST_PARTS):
        low, high = parts.pop()
        if (part := enclosure(low, high)).is_finite():
            found = part if found is None else found.union(part)
        else:
            middle = (low + high) / 2 if low > 0 else high / 4
            parts += [(low, middle), (middle, high)]
        if not parts:
            return found
    return NAN


class _OperatorGerm(Germ):
    """I^order of s^p · r(s) is s^(p + order) times a mean of r over the distances below s."""

    def __init__(self, inner: Germ, plain: Values | None, order: sp.Expr) -> None:
        site, scale = inner.site, inner.scale
        self.inner, self.plain, self.order, self._order = inner, plain, order, site.value(order)
        if not (scale.growth or site.sign(scale.power + 1) > 0):
            raise NotAnalyticError
        # A logarithm is covered by a slightly lower power.
        p = scale.power if scale.is_power else sp.S.Zero if scale.growth else (15 * scale.power - 1) / 16
        self._power, self._excess, self.scale = Scale(site, p), scale.shifted(-p), Scale(site, p + order)
        self._mass = fn.gamma(p + 1) / fn.gamma(p + 1 + order)
        self.regular = inner.regular and scale.is_power

    def rest(self, probe: Probe) -> acb:
        if probe.s.imag == 0 and not is_wide(probe.s):
            return self._integral(probe.s.real) / self.scale.at(probe)
        mean = (
            self._bounded(probe) if isinstance(probe, Sliver) else _hull(lambda *ends: self._on(probe, *ends))
        )
        return self.site.value(self._mass) * mean

    def _bounded(self, probe: Probe) -> acb:
        return self._excess.at(probe) * self.inner.rest(probe)

    def _on(self, probe: Probe, low: arb, high: arb) -> acb:
        """r, on the probe's distances times those between ``low`` and ``high``."""
        self.site.scope.policy.steps.spend(5)
        if self.regular:
            part = Probe(probe.s * low.union(high))
        elif low > 0:
            part = Probe(log_s=probe.log_s + low.log().union(high.log()))
        else:
            depth = -(probe.log_s.real + high.log()).upper()
            return self._bounded(Sliver(depth, probe.log_s.imag)) if depth > 1 else NAN
        found = self._bounded(part)
        return found if found.is_finite() or not self.plain else self.plain(part) / self._power.at(part)

    def _integral(self, end: arb) -> acb:
        exponent, whole = self._order - 1, Integrand(self.inner, self.plain)

        def backwards(y: acb) -> acb:
            probe = Probe(end - y)
            found = self.plain(probe) if self.plain and not self.site.lost_orders and y.real < end else NAN
            return found if found.is_finite() else whole.value(probe)

        reach = end if self.inner.is_smooth else end / 2
        panels = [Stretch(backwards, arb(0), reach, exponent, lambda y: raised(y, exponent) * backwards(y))]
        if not self.inner.is_smooth:
            weighted = Integrand(self.inner, self.plain, factor=lambda probe: raised(end - probe.s, exponent))
            panels += weighted.panels(reach)
        found = Run(values.goal_bits(), self.site.scope.policy).integral(panels)
        return acb(found.real) * values.reciprocal_gamma(self._order)

    @cached_property
    def limit(self) -> sp.Expr | None:
        return self.inner.limit * self._mass if self.inner.scale.is_power and self.inner.limit else None

    @cached_property
    def tail(self) -> Germ:
        return (
            self.inner.tail if self.inner.tail.is_zero else _OperatorGerm(self.inner.tail, None, self.order)
        )


def _from_limit(node: SmoothIntegral, anchor: Anchor) -> Germ:
    f = substituted(node.function, {node.variable: anchor.site.variable})
    inner = anchor.germ(f)
    check_convergence(inner, inner.scale.shifted(1).is_integrable, anchor)
    return inner if inner.is_zero else _OperatorGerm(inner, anchor.plain(f), node.order)


def _germ(node: SmoothIntegral, anchor: Anchor) -> Germ | None:
    site = anchor.site
    is_at_limit = not anchor.far and site.sign_if_known(site.variable - node.limit_point) == 0
    return _from_limit(node, anchor) if is_at_limit and node.point == site.variable else None


def _operator(node: SmoothIntegral, compiler: Compiler) -> Analytic:
    if any(map(compiler.varies, (node.function, node.order, node.limit_point))):
        raise NotAnalyticError
    scope = compiler.site.scope
    germ = _from_limit(node, Anchor(node.variable, Point.of(node.limit_point, scope), int(node.side), scope))
    distance = compiler.compiled(node.side * (node.point - node.limit_point))

    def function(y: acb) -> acb:
        s = distance(y)
        return germ.value(Probe(s)) if s.real > 0 or germ.is_smooth else NAN

    return function


def _integral(node: fn.Integral, compiler: Compiler) -> Analytic:
    """With an integrand that is analytic in both variables."""
    if any(end.is_infinite for end in node.ends):
        raise NotAnalyticError
    u, cell = bound_variable(node, compiler.site.variable, *compiler.others), [NAN]
    inner = Compiler(compiler.site, compiler.side, {**compiler.others, u: cell})
    f = inner.compiled(substituted(node.function, {node.variable: u}))
    first, last = map(compiler.compiled, node.ends)

    def function(y: acb) -> acb:
        start, width = first(y), last(y) - first(y)

        def along(share: acb) -> acb:
            cell[0] = start + width * share
            return f(y)

        if all(
            z.imag == 0 and not is_wide(z) for z in (y, *(other[0] for other in compiler.others.values()))
        ):
            run = Run(values.goal_bits(), compiler.site.scope.policy)
            return width * run.integral([Stretch(along, arb(0), arb(1))]).real
        return width * _hull(lambda low, high: along(acb(low.union(high))))

    return function


OPERATORS[SmoothIntegral] = _germ
INTEGRALS.update({SmoothIntegral: _operator, fn.Integral: _integral})
