"""Integrals inside an integrand. At a point each is a quadrature; on a wide ball, a mean of its integrand."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import sympy as sp
from flint import acb, arb

from tl_exact.precise import values
from tl_exact.precise.germs.analytic import INTEGRALS, NAN, Analytic, Compiler, is_wide, raised
from tl_exact.precise.germs.anchors import OPERATORS, Anchor
from tl_exact.precise.germs.germ_algebra import Germ, product, to_power
from tl_exact.precise.germs.scales import Probe, Scale, Sliver
from tl_exact.precise.germs.singular_forms import Unknown
from tl_exact.precise.germs.sites import NotAnalyticError
from tl_exact.precise.points import Point
from tl_exact.precise.quadrature.ends import Integrand, Values, check_convergence
from tl_exact.precise.quadrature.panels import Panel, Run, Stretch
from tl_exact.precise.scope import Scope
from tl_exact.precise.smooth_operators import SmoothIntegral, as_operator
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.operators import RLIntegral
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.symbols import own_copy

_MOST_PARTS = 24
_FARTHEST = 12  # the logarithm of the distance by which a function must show how it grows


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
        if probe.s.imag == 0 and probe.s.real > 0 and not is_wide(probe.s):
            return self._integral(probe.s.real) / self.scale.at(probe)
        return self.site.value(self._mass) * self.spread(probe)

    def spread(self, probe: Probe) -> acb:
        """Of r, over the distances below those of the probe."""
        return self._bounded(probe) if isinstance(probe, Sliver) else _hull(partial(self._on, probe))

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
        panels: list[Panel] = [
            Stretch(backwards, arb(0), reach, exponent, lambda y: raised(y, exponent) * backwards(y))
        ]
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


class _Composed(Germ):
    """The rest of a regular germ, at a distance that is itself a germ."""

    def __init__(self, outer: Germ, distance: Germ) -> None:
        self.outer, self.distance, self.scale = outer, distance, Scale(distance.site)
        self.regular = distance.is_smooth

    def rest(self, probe: Probe) -> acb:
        return self.outer.rest(Probe(self.distance.value(probe)))


def _from_limit(node: RLIntegral, anchor: Anchor) -> Germ:
    f = substituted(node.function, {node.variable: anchor.site.variable})
    inner = anchor.germ(f)
    check_convergence(inner, inner.scale.shifted(1).is_integrable, anchor)
    return inner if inner.is_zero else _OperatorGerm(inner, anchor.plain(f), node.order)


def _at_limit(node: RLIntegral, varies: Callable[[sp.Expr], bool], scope: Scope) -> Anchor:
    if node.limit_point.is_infinite or any(map(varies, node.args[2:])) or not scope.value(node.order) > 0:
        raise NotAnalyticError
    return Anchor(node.variable, Point.of(node.limit_point, scope), int(node.side), scope)


def _operator_germ(node: RLIntegral, anchor: Anchor) -> Germ | None:
    """Where the point nears the limit, or goes to infinity. Elsewhere Taylor's formula serves."""
    site = anchor.site
    own = _at_limit(node, site.varies, site.scope)
    distance = anchor.part(length := node.side * (node.point - node.limit_point))
    if distance.scale.trend > 0 and distance.limit is not None and site.sign(distance.limit) > 0:
        anchor.assume(distance, 1)
        return anchor.part(Unknown(node) * _largest_operator(node, own, length))
    if distance.scale.trend >= 0:
        return None
    if node.point == site.variable:
        return _from_limit(node, anchor)
    if not (germ := _from_limit(node, own)).regular:
        raise NotAnalyticError
    return product([to_power(distance, _constant(germ.scale.power, own)), _Composed(germ, distance)])


def _constant(expr: sp.Expr, anchor: Anchor) -> sp.Expr:
    """One of an anchor's constants, in a form that means the same elsewhere."""
    return substituted(expr, {anchor.site.variable: anchor.site.point.exactly()})


def _majorant(f: sp.Expr, anchor: Anchor, y: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """(c, p, g) such that |f| <= c y^p + g at every distance y from the anchor's point, with g increasing."""
    site = anchor.site
    far = Anchor(site.variable, site.point, anchor.side, site.scope, far=True).germ(f)
    if far.scale.growth and far.scale.trend > 0:
        rate, lead = far.scale.growth[0]
        if not lead.is_power:
            raise NotAnalyticError
        rate *= sp.Rational(65, 64)
        scale = Scale(far.site, growth=((rate, lead),))
        rising = fn.exp(_constant(rate, anchor) * HeldPower(y, -_constant(lead.power, anchor)))
    else:
        degree = 0 if far.scale.growth else max(values.floor(arb(-far.scale.exponent).upper()) + 1, 0)
        scale, rising = Scale(far.site, sp.S(-degree)), HeldPower(y, degree)
    near = _OperatorGerm(anchor.germ(f), anchor.plain(f), sp.S.One)
    for depth in range(2, _FARTHEST):
        sliver = Sliver(arb(depth))
        if not (beyond := (far.scale / scale).at(sliver) * far.rest(sliver)).is_finite():
            continue
        if (within := near.spread(Probe(acb(arb(depth).exp())))).is_finite():
            bits = (math.ceil(max(values.log2_size(x.abs_upper()), -64)) + 1 for x in (within, beyond))
            return (
                HeldPower(2, next(bits)),
                _constant(near.scale.power - 1, anchor),
                HeldPower(2, next(bits)) * rising,
            )
    raise NotAnalyticError


def _largest_operator(node: RLIntegral, anchor: Anchor, y: sp.Expr) -> sp.Expr:
    (c, p, g), order = _majorant(node.function, anchor, y), node.order
    return HeldPower(y, order) * (
        c * HeldPower(y, p) * fn.gamma(p + 1) / fn.gamma(p + 1 + order) + g / fn.gamma(order + 1)
    )


def _integral_germ(node: fn.Integral, anchor: Anchor) -> Germ | None:
    x, scope = anchor.site.variable, anchor.site.scope
    if (found := as_operator(node, {x})) and found[1].order != 1:
        return anchor.part(found[0] * found[1])
    if not (anchor.far and anchor.side > 0 and node.ends == (0, x)):
        return None
    # A convolution of bounded functions is at most its length times the largest value of each.
    u = own_copy(node.variable, node, x)
    factors = sp.Mul.make_args(substituted(node.function, {node.variable: u}))
    first = sp.Mul(*(f for f in factors if x not in symbols_of(f)))
    second = substituted(sp.Mul(*(f for f in factors if x in symbols_of(f))), {u: x - u})
    if x in symbols_of(second):
        return None
    bounds = [_majorant(f, Anchor(u, Point(values.ZERO), 1, scope), x) for f in (first, second)]
    if not all(scope.value(p) >= 0 for _, p, _ in bounds):
        return None
    return anchor.part(Unknown(node) * x * sp.Mul(*(c * HeldPower(x, p) + g for c, p, g in bounds)))


def _operator(node: RLIntegral, compiler: Compiler) -> Analytic:
    germ = _from_limit(node, _at_limit(node, compiler.varies, compiler.site.scope))
    distance = compiler.compiled(node.side * (node.point - node.limit_point))

    def function(y: acb) -> acb:
        s = distance(y)
        return (
            germ.value(Probe(s)) if s.real > 0 or (germ.is_smooth and type(node) is SmoothIntegral) else NAN
        )

    return function


def _integral(node: fn.Integral, compiler: Compiler) -> Analytic:
    """With an integrand that is analytic in both variables."""
    if (found := as_operator(node, {compiler.site.variable, *compiler.others})) and found[1].order != 1:
        return compiler.compiled(found[0] * found[1])
    if any(end.is_infinite for end in node.ends):
        raise NotAnalyticError
    u, cell = own_copy(node.variable, node, compiler.site.variable, *compiler.others), [NAN]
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


OPERATORS.update({SmoothIntegral: _operator_germ, RLIntegral: _operator_germ, fn.Integral: _integral_germ})
INTEGRALS.update({SmoothIntegral: _operator, RLIntegral: _operator, fn.Integral: _integral})
