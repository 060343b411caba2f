"""Orders of size as the distance s falls to 0, and the places at which they are evaluated.

With L = log(1/s), a scale is s^power L^logs exp(sum of c · m), where each m is a scale that outgrows L.
Of any two, one outgrows the other or they are equal.
"""

from functools import cached_property

import sympy as sp
from flint import acb, arb

from tl_exact.precise import values
from tl_exact.precise.germs.analytic import NAN, disc
from tl_exact.precise.germs.sites import Site
from tl_exact.precise.values import Value, is_whole

Terms = tuple[tuple[sp.Expr, "Scale"], ...]  # a sum of constants times scales, the largest first

_I = acb(0, 1)


class Probe:
    """A complex ball of distances. Given as a logarithm, it may wind around 0."""

    def __init__(self, s: acb | None = None, log_s: acb | None = None) -> None:
        self.winds = log_s is not None
        self.s: acb = s if log_s is None else log_s.exp()
        if log_s is not None:
            self.log_s = log_s

    @cached_property
    def log_s(self) -> acb:
        return self.s.log(analytic=True)


class Sliver(Probe):
    """Every s with 0 < |s| <= exp(-depth), and with its argument in ``angle``. The depth is at least 1."""

    def __init__(self, depth: arb, angle: arb | None = None) -> None:
        self.depth, self.angle = depth, arb(0) if angle is None else angle
        self.is_real, self.is_limit = self.angle == 0, not depth.is_finite()
        super().__init__(acb(0) if self.is_limit else values.up_to((-depth).exp()) * acb(0, self.angle).exp())


LIMIT = Sliver(arb.pos_inf())


class Scale:
    def __init__(
        self, site: Site, power: sp.Expr = sp.S.Zero, logs: sp.Expr = sp.S.Zero, growth: Terms = ()
    ) -> None:
        self.site, self.power, self.logs, self.growth = site, power, logs, growth

    def __mul__(self, other: "Scale") -> "Scale":
        growth = added(self.growth, other.growth)
        return Scale(self.site, self.power + other.power, self.logs + other.logs, growth)

    def __pow__(self, exponent: sp.Expr | int) -> "Scale":
        growth = times(exponent, self.growth) if self.growth and self.site.sign(sp.S(exponent)) else ()
        return Scale(self.site, self.power * exponent, self.logs * exponent, growth)

    def __truediv__(self, other: "Scale") -> "Scale":
        return self * other**-1

    def shifted(self, power: sp.Expr | int) -> "Scale":
        """Times a power of s."""
        return Scale(self.site, self.power + power, self.logs, self.growth)

    @cached_property
    def trend(self) -> int:
        """1 if it grows without bound, -1 if it falls to 0, and 0 if it is the constant 1."""
        if self.growth:
            return self.site.sign(self.growth[0][0])
        return -self.site.sign(self.power) or self.site.sign(self.logs)

    @cached_property
    def exponent(self) -> Value:
        return values.ZERO if self.site.sign_if_known(self.power) == 0 else self.site.value(self.power)

    @cached_property
    def log_exponent(self) -> Value:
        return values.ZERO if self.site.sign_if_known(self.logs) == 0 else self.site.value(self.logs)

    @cached_property
    def is_power(self) -> bool:
        return not self.growth and self.log_exponent == 0

    @cached_property
    def is_monomial(self) -> bool:
        return self.is_power and is_whole(self.exponent) and self.exponent >= 0

    def at(self, probe: Probe, phase: Terms = ()) -> acb:
        """Its values, times exp(i · phase). On a sliver they are finite only if it is bounded there."""
        if self.is_monomial and not phase and (self.exponent <= 1 or not probe.winds):
            return acb(values.integer_power(probe.s, int(self.exponent)))
        if not isinstance(probe, Sliver):
            return self._logarithm(probe, phase).exp()
        if not phase and (self.trend > 0 or probe.is_limit):
            return NAN if self.trend > 0 else acb(0)
        size = self._growth_bound(probe, phase) if self.growth or phase else self._power_bound(probe)
        return values.up_to(size) * (_I * self.angle(probe)).exp() if not phase else disc(size)

    def angle(self, probe: Probe) -> arb:
        """Its argument, continued from 0 on the real axis."""
        if not isinstance(probe, Sliver):
            return self._logarithm(probe).imag
        if probe.is_real:
            return probe.angle
        if self.growth:
            return arb(0, 2**30)
        return probe.angle * (self.exponent - self.log_exponent * values.up_to(1 / probe.depth))

    def _logarithm(self, probe: Probe, phase: Terms = ()) -> acb:
        found = self.exponent * probe.log_s
        if self.log_exponent != 0:
            found += self.log_exponent * (-probe.log_s).log(analytic=True)
        for constant, scale in self._weighted(phase):
            found += constant * scale.at(probe)
        return found

    def _weighted(self, phase: Terms) -> list[tuple[acb, "Scale"]]:
        parts = ((1, self.growth), (_I, phase))
        return [(unit * acb(self.site.value(c)), m) for unit, terms in parts for c, m in terms]

    def _power_bound(self, sliver: Sliver) -> arb:
        p, q, depth = arb(self.exponent), arb(self.log_exponent), sliver.depth
        if q <= 0:
            return (-p * depth).exp() * depth**q
        # It is largest at L = q/p. Off the real axis, |L| is a little more than log(1/|s|).
        q = q.upper()
        peak = depth.max(q / p)
        return (-p * peak).exp() * (peak * (1 + sliver.angle.abs_upper() / depth)) ** q

    def _growth_bound(self, sliver: Sliver, phase: Terms) -> arb:
        """The logarithm is its leading scale times a rate, which must be negative throughout."""
        terms = self._weighted(phase)
        lead = terms[0][1]
        if phase and (phase[0][1] / lead).trend > 0:
            lead = phase[0][1]
        share = (Scale(self.site, logs=sp.S.One) / lead).at(sliver)
        log_log = share * (disc(1) if not sliver.is_real else values.up_to(arb(1)))
        rate = sum((c * (m / lead).at(sliver) for c, m in terms), -self.exponent * share)
        rate = ((rate + self.log_exponent * log_log) * (_I * lead.angle(sliver)).exp()).real
        return (rate.upper() / (lead**-1).at(sliver).abs_upper()).exp() if rate < 0 else arb.nan()

    @property
    def is_integrable(self) -> bool:
        """Against ds/s, at 0."""
        if self.growth or self.site.sign(self.power):
            return self.trend < 0
        return self.site.sign(self.logs + 1) < 0

    def integral(self, sliver: Sliver, phase: Terms = ()) -> acb:
        """Against ds/s. Times a ball of another function's values, it holds the integral of the product."""
        if self.growth or phase:
            return self.shifted(-1).at(sliver, phase) * (-sliver.depth).exp()
        p, q = arb(self.exponent), arb(self.log_exponent + 1)
        if p == 0:
            return acb(sliver.depth**q / -q)
        return acb((-p * sliver.depth).exp() / p if q == 1 else (p * sliver.depth).gamma_upper(q) / p**q)


def times(factor: sp.Expr | int, terms: Terms) -> Terms:
    return tuple((factor * constant, scale) for constant, scale in terms)


def added(first: Terms, second: Terms) -> Terms:
    if not (first and second):
        return first or second
    (a, m), (b, n) = first[0], second[0]
    if (trend := (m / n).trend) != 0:
        return (first[0], *added(first[1:], second)) if trend > 0 else (second[0], *added(first, second[1:]))
    others = added(first[1:], second[1:])
    return ((a + b, m), *others) if m.site.sign(a + b) else others
