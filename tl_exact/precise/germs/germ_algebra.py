"""A germ is a function of the distance s, written as a scale times a bounded rest.

The limit of the rest is known exactly. Where leading terms cancel they are taken off, as many as need be,
so that (1 - cos s)/s² is evaluated without cancellation, and is seen to be bounded.
"""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

import sympy as sp
from flint import acb, arb

from tl_exact.errors import NoValueError
from tl_exact.precise import values
from tl_exact.precise.germs.analytic import NAN, Z, in_z, raised
from tl_exact.precise.germs.bounded_series import Expansion, Taylor
from tl_exact.precise.germs.scales import LIMIT, Probe, Scale, Sliver, Terms
from tl_exact.precise.germs.sites import NotAnalyticError, Site
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower, power

# A sum that is 0 throughout would cancel without end, in ever more terms.
_MOST_CANCELLATIONS, _MOST_TERMS = 24, 1500
_MOST_ZERO_COEFFICIENTS = 16
_MOST_LARGE_TERMS = 12


class Germ:
    scale: Scale
    regular = False  # the rest is a function of s alone, and so analytic at s = 0 if it is finite there
    is_zero = False

    @property
    def site(self) -> Site:
        return self.scale.site

    def rest(self, probe: Probe) -> acb:
        raise NotImplementedError

    @cached_property
    def limit(self) -> sp.Expr | None:
        """That of the rest, if it is shown to exist and not to be 0."""
        return None

    @cached_property
    def tail(self) -> "Germ":
        """The germ less limit · scale."""
        raise NotAnalyticError

    def value(self, probe: Probe) -> acb:
        return self.scale.at(probe) * self.rest(probe)

    @property
    def is_determined(self) -> bool:
        """Whether it is shown to behave as limit · scale. A lesser term with poles without end would not."""
        return self.limit is not None and self.rest(LIMIT).is_finite()

    @property
    def is_smooth(self) -> bool:
        return self.regular and self.scale.is_monomial

    def over(self, scale: Scale) -> "Germ":
        return product([Term(sp.S.One, scale**-1), self])


class Term(Germ):
    """A constant times a scale."""

    regular = True

    def __init__(self, constant: sp.Expr, scale: Scale) -> None:
        sign = scale.site.sign_if_known(constant)
        self.constant, self.is_zero, self.limit = constant, sign == 0, constant if sign else None
        self.scale = Scale(scale.site) if self.is_zero else scale
        self._value = acb(0 if self.is_zero else scale.site.value(constant))

    def rest(self, probe: Probe) -> acb:
        return self._value

    @cached_property
    def tail(self) -> Germ:
        return constant(0, self.site)


def constant(value: sp.Expr | int, site: Site) -> Germ:
    return Term(sp.S(value), Scale(site))


def total(terms: Iterable[Germ]) -> Germ:
    terms = [inner for term in terms for inner in (term.terms if isinstance(term, _Sum) else [term])]
    kept = [term for term in terms if not term.is_zero]
    if len(kept) < 2:
        return (kept or terms)[0]
    whole = _Sum(kept)
    site = whole.site
    site.scope.policy.steps.spend(10 * len(kept))
    site.terms += len(kept)
    if site.terms < _MOST_TERMS and site.cancellations < _MOST_CANCELLATIONS and whole.cancels:
        site.cancellations, lost = site.cancellations + 1, site.lost_orders
        with suppress(NotAnalyticError):
            tail = whole.tail
            if site.terms < _MOST_TERMS or tail.is_zero or tail.limit is not None:
                return tail
        site.lost_orders = lost
    return whole


class _Sum(Germ):
    def __init__(self, terms: list[Germ]) -> None:
        self.terms, self.scale = terms, terms[0].scale
        for term in terms[1:]:
            self.scale = term.scale if (term.scale / self.scale).trend > 0 else self.scale
        ratios = [(term, term.scale / self.scale) for term in terms]
        self._leading = [term for term, ratio in ratios if ratio.trend == 0]
        self._lesser = [(term, ratio) for term, ratio in ratios if ratio.trend != 0]
        self.regular = all(term.regular and ratio.is_monomial for term, ratio in ratios)

    def rest(self, probe: Probe) -> acb:
        found = sum((term.rest(probe) for term in self._leading), acb(0))
        for term, ratio in self._lesser:
            found += ratio.at(probe) * term.rest(probe)
        return found

    @cached_property
    def _lead(self) -> sp.Expr | None:
        limits = [term.limit for term in self._leading]
        return None if None in limits else sp.Add(*limits)

    @property
    def cancels(self) -> bool:
        return len(self._leading) > 1 and self._lead is not None and self.site.sign_if_known(self._lead) == 0

    @cached_property
    def limit(self) -> sp.Expr | None:
        return self._lead if self._lead is not None and self.site.sign_if_known(self._lead) else None

    @cached_property
    def tail(self) -> Germ:
        return total([*(term.tail for term in self._leading), *(term for term, _ in self._lesser)])


def product(factors: Iterable[Germ]) -> Germ:
    factors = [inner for factor in factors for inner in getattr(factor, "factors", [factor])]
    if zeros := [factor for factor in factors if factor.is_zero]:
        return zeros[0]
    terms = [factor for factor in factors if isinstance(factor, Term)]
    others = [factor for factor in factors if not isinstance(factor, Term)]
    if len(terms) > 1:
        terms = [Term(sp.Mul(*(term.constant for term in terms)), _scale_of(terms))]
    return _Product([*terms, *others]) if len(terms) + len(others) > 1 else (terms or others)[0]


def _scale_of(factors: list) -> Scale:
    scale: Scale = factors[0].scale
    for factor in factors[1:]:
        scale *= factor.scale
    return scale


class _Product(Germ):
    def __init__(self, factors: list[Germ]) -> None:
        self.factors, self.scale = factors, _scale_of(factors)
        self.regular = all(factor.regular for factor in factors)

    def rest(self, probe: Probe) -> acb:
        found = self.factors[0].rest(probe)
        for factor in self.factors[1:]:
            found *= factor.rest(probe)
        return found

    @cached_property
    def limit(self) -> sp.Expr | None:
        limits = [factor.limit for factor in self.factors]
        return None if None in limits else sp.Mul(*limits)

    @cached_property
    def tail(self) -> Germ:
        first, others = self.factors[0], product(self.factors[1:])
        return total([product([Term(first.limit, first.scale), others.tail]), product([first.tail, others])])


def to_power(base: Germ, exponent: sp.Expr) -> Germ:
    site = base.site
    if site.sign_if_known(exponent) == 0:
        return constant(1, site)
    if base.is_zero:
        if site.sign(exponent) < 0:
            raise NoValueError("a division by zero")
        return base
    if isinstance(base, Term):
        return Term(power(base.constant, exponent), base.scale**exponent)
    return base if exponent == 1 else _Power(base, exponent)


class _Power(Germ):
    def __init__(self, base: Germ, exponent: sp.Expr) -> None:
        self.base, self.exponent, self._exponent = base, exponent, base.site.value(exponent)
        self.scale, self.regular = base.scale**exponent, base.regular

    def rest(self, probe: Probe) -> acb:
        return raised(self.base.rest(probe), self._exponent)

    @cached_property
    def limit(self) -> sp.Expr | None:
        return None if self.base.limit is None else power(self.base.limit, self.exponent)

    @cached_property
    def tail(self) -> Germ:
        binomial = Taylor(HeldPower(Z, self.exponent), self.base.limit, self.site)
        return product(
            [Term(sp.S.One, self.scale), remainder(binomial, self.base.tail.over(self.base.scale), 1)]
        )


def applied(function: sp.Expr, argument: Germ) -> Germ:
    """A function of Z that is smooth at the limit of a bounded argument; or else a sine or a cosine."""
    site = argument.site
    if isinstance(argument, Term) and argument.scale.trend == 0:
        return constant(substituted(function, {Z: argument.constant}), site)
    germ = _Applied(function, argument)
    if germ.taylor is not None and site.sign_if_known(germ.taylor.coefficient(0)) == 0:
        with suppress(NotAnalyticError):
            return germ.tail
    return germ


def centre_of(argument: Germ) -> sp.Expr | None:
    """The value that it tends to, if that is known and finite."""
    trend = argument.scale.trend
    return sp.S.Zero if trend < 0 or argument.is_zero else argument.limit if trend == 0 else None


class _Applied(Germ):
    def __init__(self, function: sp.Expr, argument: Germ) -> None:
        site = argument.site
        self.argument, self.scale, self.regular = argument, Scale(site), argument.is_smooth
        self._function, centre = in_z(function, site.there), centre_of(argument)
        is_smooth = centre is not None and self._function(acb(site.value(centre))).is_finite()
        self.taylor = Taylor(function, centre, site) if is_smooth else None
        site.oscillates |= argument.scale.trend > 0

    def rest(self, probe: Probe) -> acb:
        if isinstance(probe, Sliver) and self.argument.scale.trend > 0:
            return acb(arb(0, 1)) if probe.is_real and self.argument.rest(probe).is_finite() else NAN
        return self._function(self.argument.value(probe))

    @cached_property
    def limit(self) -> sp.Expr | None:
        value = self.taylor and self.taylor.coefficient(0)
        return value if value is not None and self.site.sign_if_known(value) else None

    @cached_property
    def tail(self) -> Germ:
        assert self.taylor is not None
        return remainder(self.taylor, self.argument if self.argument.scale.trend else self.argument.tail, 1)


def remainder(expansion: Expansion, small: Germ, order: int = 0) -> Germ:
    """A series in a germ that falls to 0, without its terms below the given order."""
    site = small.site
    if small.is_zero:
        return small if order else constant(expansion.coefficient(0), site)
    last = order + _MOST_ZERO_COEFFICIENTS
    while order < last and site.sign_if_known(expansion.coefficient(order)) == 0:
        if expansion.ends_before(order):
            return constant(0, site)
        order += 1
    return _Remainder(expansion, small, order)


class _Remainder(Germ):
    def __init__(self, expansion: Expansion, small: Germ, order: int) -> None:
        self.expansion, self.small, self.order = expansion, small, order
        self.scale, self.regular = small.scale**order, small.is_smooth and isinstance(expansion, Taylor)
        self._quotient = expansion.quotient(order)
        if not (expansion.is_asymptotic and order == 1 and expansion.coefficient(0) == 0):
            small.site.lost_orders = max(small.site.lost_orders, order)

    def rest(self, probe: Probe) -> acb:
        rest, scale = self.small.rest(probe), self.small.scale
        angle = arb(0)
        if self.expansion.is_asymptotic:
            angle = scale.angle(probe) + rest.arg() if rest.real > 0 else arb.nan()
        return values.integer_power(rest, self.order) * self._quotient(scale.at(probe) * rest, angle)

    @cached_property
    def limit(self) -> sp.Expr | None:
        leading, inner = self.expansion.coefficient(self.order), self.small.limit if self.order else sp.S.One
        return (
            leading * power(inner, self.order)
            if inner is not None and self.site.sign_if_known(leading)
            else None
        )

    @cached_property
    def tail(self) -> Germ:
        leading = constant(self.expansion.coefficient(self.order), self.site)
        own = product([leading, to_power(self.small, sp.S(self.order)).tail])
        return total([own, remainder(self.expansion, self.small, self.order + 1)])


def large_terms(germ: Germ) -> tuple[Terms, Germ]:
    """Those that grow without bound, and the bounded germ that is left."""
    terms: list[tuple[sp.Expr, Scale]] = []
    while germ.scale.trend > 0:
        if germ.limit is None or len(terms) == _MOST_LARGE_TERMS:
            raise NotAnalyticError
        terms.append((germ.limit, germ.scale))
        germ = germ.tail
    return tuple(terms), germ


def exponential(argument: Germ) -> Germ:
    site = argument.site
    terms, bounded = large_terms(argument)
    if not terms:
        return applied(fn.exp(Z), argument)
    trend = (terms[-1][1] / Scale(site, logs=sp.S.One)).trend
    if trend < 0:
        raise NotAnalyticError
    scale = Scale(site, growth=terms) if trend else Scale(site, -terms[-1][0], growth=terms[:-1])
    return product([Term(sp.S.One, scale), applied(fn.exp(Z), bounded)])


def logarithm(argument: Germ) -> Germ:
    site, scale = argument.site, argument.scale
    terms: list[Germ] = [Term(c, m) for c, m in ((-scale.power, Scale(site, logs=sp.S.One)), *scale.growth)]
    terms.append(product([constant(scale.logs, site), _LogLog(site)]))
    return total([*terms, applied(fn.log(Z), argument.over(scale) if scale.trend else argument)])


class _LogLog(Germ):
    """log L, which is no scale here, as a bounded multiple of a small power of L."""

    def __init__(self, site: Site) -> None:
        self.scale = Scale(site, logs=sp.Rational(1, 64))

    def rest(self, probe: Probe) -> acb:
        if isinstance(probe, Sliver):
            return acb(values.up_to(arb(24))) if probe.is_real else NAN
        return (-probe.log_s).log(analytic=True) / self.scale.at(probe)


class Bounded(Germ):
    """Anything between -1 and 1; or the absolute value of ``like``. It is known on real slivers only."""

    def __init__(self, site: Site, like: Germ | None = None) -> None:
        self.like, self.scale = like, Scale(site) if like is None else like.scale
        site.oscillates = True

    def rest(self, probe: Probe) -> acb:
        if not (isinstance(probe, Sliver) and probe.is_real):
            return NAN
        if self.like is None:
            return acb(arb(0, 1))
        rest = self.like.rest(probe)
        return acb(rest.abs_lower().union(rest.abs_upper()).nonnegative_part())
