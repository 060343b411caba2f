"""Series in a small quantity d, each with a bound on what is left after any number of terms."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from tl_exact.precise import values
from tl_exact.precise.germs.analytic import NAN, Analytic, Z, disc, in_z, is_wide, narrower
from tl_exact.precise.germs.sites import NotAnalyticError, Site
from tl_exact.precise.polynomials import derivative
from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import Exactly
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.nodes.special import MittagLeffler

Quotient = Callable[[acb, arb], acb]  # of d, and of its argument

_MOST_TERMS = 300
_RAYS = (fmpq(1), fmpq(7, 8), fmpq(3, 4), fmpq(5, 8))  # in units of pi


class Expansion:
    is_asymptotic = False  # it holds only in a sector about the positive axis

    def __init__(self, site: Site) -> None:
        self.site = site
        self._coefficients: dict[int, sp.Expr] = {}

    def coefficient(self, order: int) -> sp.Expr:
        if order not in self._coefficients:
            self._coefficients[order] = self._coefficient(order)
        return self._coefficients[order]

    def ends_before(self, order: int) -> bool:
        return False

    def quotient(self, order: int) -> Quotient:
        """The sum less its terms below this order, over d^order."""
        taken, near_zero = self._numbers(0, order), self._near_zero(order)

        def quotient(d: acb, angle: arb) -> acb:
            if not (d.is_finite() and angle.is_finite()):
                return NAN
            if d.contains(0) or (self.is_asymptotic and is_wide(d)):
                return near_zero(d, angle)
            plain = (self._sum(d, angle) - _polynomial(taken, d)) / d**order
            is_sharp = plain.rel_accuracy_bits() >= values.goal_bits()
            return plain if is_sharp else narrower(plain, near_zero(d, angle))

        return quotient

    def _numbers(self, first: int, end: int) -> list[acb]:
        if end > _MOST_TERMS:
            raise NotAnalyticError
        return [acb(self.site.value(self.coefficient(k))) for k in range(first, end)]

    def _near_zero(self, order: int) -> Quotient:
        end = self._cut_off(order + 1)
        kept = self._numbers(order, end)

        def enclosure(d: acb, angle: arb) -> acb:
            bound = self._bound(end, d, angle)
            last = acb(values.within(bound)) if angle == 0 and d.imag == 0 else disc(bound)
            return _polynomial([*kept, last], d)

        return enclosure

    def _coefficient(self, order: int) -> sp.Expr:
        raise NotImplementedError

    def _sum(self, d: acb, angle: arb) -> acb:
        return NAN

    def _cut_off(self, least: int) -> int:
        """An order at which the series can be cut."""
        raise NotImplementedError

    def _bound(self, order: int, d: acb, angle: arb) -> arb:
        """On the size of ``quotient(order)``; not finite outside the sector."""
        raise NotImplementedError


def _polynomial(coefficients: list[acb], d: acb) -> acb:
    found = acb(0)
    for coefficient in reversed(coefficients):
        found = found * d + coefficient
    return found


class Taylor(Expansion):
    """Of a function of Z, at centre + d."""

    def __init__(self, function: sp.Expr, centre: sp.Expr, site: Site) -> None:
        super().__init__(site)
        self.function, self.centre, self._centre = function, centre, acb(site.value(centre))

    def _derivative(self, order: int) -> sp.Expr:
        if (found := derivative(self.function, Z, order)).has(fn.Derivative):
            raise NotAnalyticError
        return found

    def _coefficient(self, order: int) -> sp.Expr:
        return substituted(self._derivative(order), {Z: self.centre}) / fn.gamma(order + 1)

    def ends_before(self, order: int) -> bool:
        return bool(self._derivative(order) == 0)

    @cached_property
    def _function(self) -> Analytic:
        return in_z(self.function, self.site.there)

    def _sum(self, d: acb, angle: arb) -> acb:
        return self._function(self._centre + d)

    def _near_zero(self, order: int) -> Quotient:
        """The remainder is a mean of the derivative between the centre and centre + d."""
        slope, scale = in_z(self._derivative(order), self.site.there), 1 / arb.fac_ui(order)
        return lambda d, angle: slope(self._centre + d.union(0)) * scale


class Confluent(Expansion):
    """The real or the imaginary part of 2F0(a, b; d · i^quarters), for 0, 1 or 2 quarter turns.

    It is the mean of (1 - xτ)^-b under the weight τ^(a-1) exp(-τ). Taking τ along a ray within pi/3 of the
    real axis keeps xτ at least pi/6 away from it, which costs a factor 2 for each power.
    """

    is_asymptotic = True

    def __init__(self, site: Site, a: sp.Expr, b: sp.Expr, quarters: sp.Expr, is_imaginary: sp.Expr) -> None:
        super().__init__(site)
        self.a, self.b, self.quarters, self.lag = a, b, int(quarters), int(is_imaginary)
        self._a, self._b = arb(site.value(a)), arb(site.value(b))

    def _size(self, order: int) -> sp.Expr:
        return sp.Mul(*(x + j for x in (self.a, self.b) for j in range(order))) / fn.gamma(order + 1)

    def _coefficient(self, order: int) -> sp.Expr:
        return (1, 0, -1, 0)[(order * self.quarters - self.lag) % 4] * self._size(order)

    def ends_before(self, order: int) -> bool:
        return self.site.sign_if_known(self._size(order)) == 0

    def _cut_off(self, least: int) -> int:
        return max(least, values.floor((-self._a.min(self._b)).upper()) + 1)

    def _bound(self, order: int, d: acb, angle: arb) -> arb:
        if not abs(angle) <= arb.pi() * fmpq(3 * self.quarters + 1, 6):
            return arb.nan()
        size = self._a.rising(order) * self._b.rising(order) / arb.fac_ui(order)
        return size * 2 ** (self._a + self._b + 2 * order)

    def _sum(self, d: acb, angle: arb) -> acb:
        """At the middle of the ball, with Cauchy's estimate for the rest of it."""
        a, b = (Exactly(self.site.value(x)) for x in (self.a, self.b))
        self.site.scope.policy.steps.spend(60)
        middle = (Exactly(d.real.mid()), Exactly(d.imag.mid()))

        def side(turn: int) -> acb:
            found = _two_f_zero(a, b, *middle, turn * self.quarters, ctx.prec)
            return found / acb(0, turn) ** self.lag

        size = self._whole(d * (1 + disc(1 / 32)), angle + arb(0, 1 / 16)).abs_upper()
        error = 64 * size * d.rad() / d.abs_lower()
        if angle == 0 and d.imag == 0:
            return acb(side(1).real + values.within(error))
        is_principal = abs(angle) < arb.pi() * self.quarters / 2
        return (side(1) + side(-1)) / 2 + disc(error) if is_principal else NAN

    @cached_property
    def _whole(self) -> Quotient:
        return self._near_zero(0)


@lru_cache(maxsize=2048)
def _two_f_zero(a: Exactly, b: Exactly, x: Exactly, y: Exactly, quarters: int, bits: int) -> acb:
    """Through Tricomi's U, whose series may cancel."""
    for more in (16, bits, 3 * bits):
        with working_precision(bits + more):
            z = -1 / (acb(x.value, y.value) * acb(0, 1) ** quarters)
            found = z**a.value * z.hypgeom_u(a.value, a.value - b.value + 1)
        if found.rel_accuracy_bits() >= bits - 8:
            break
    return found


class Stirling(Expansion):
    """What log Γ(x), or its derivative, has beyond its leading terms, in d = 1/x (DLMF 5.11.ii)."""

    is_asymptotic = True

    def __init__(self, site: Site, derivatives: sp.Expr) -> None:
        super().__init__(site)
        self.derivatives = int(derivatives)
        whole = fn.polygamma(0, 1 / Z) if derivatives else fn.loggamma(1 / Z)
        self._function = in_z(whole - self.leading(1 / Z, self.derivatives), site.there)

    @staticmethod
    def leading(x: sp.Expr, derivatives: int) -> sp.Expr:
        if derivatives:
            return fn.log(x) - HeldPower(x, -1) / 2
        return (x - sp.S.Half) * fn.log(x) - x + fn.log(2 * sp.pi) / 2

    def _coefficient(self, order: int) -> sp.Expr:
        n = order + 1 - self.derivatives
        if n < 2 or n % 2:
            return sp.S.Zero
        return values.rational(fmpq.bernoulli(n) / (-n if self.derivatives else n * (n - 1)))

    def _cut_off(self, least: int) -> int:
        return least if self.coefficient(least) else self._cut_off(least + 1)

    def _bound(self, order: int, d: acb, angle: arb) -> arb:
        size = self.site.value(self.coefficient(order)) * arb(2) ** fmpq(order + 1, 2)
        return size if abs(angle) <= arb.pi() / 2 else arb.nan()

    def _sum(self, d: acb, angle: arb) -> acb:
        return self._function(d)


class Hankel(Expansion):
    """E_{a,b}(sign / d) less its exponential terms: the integral along the rays in ``mittag_leffler.py``."""

    is_asymptotic = True

    def __init__(self, site: Site, a: sp.Expr, b: sp.Expr, sign: sp.Expr) -> None:
        super().__init__(site)
        self.a, self.b, self.sign = a, b, int(sign)
        self._a, self._b = site.value(a), site.value(b)
        self._ray = max(_RAYS, key=lambda ray: float(self._gap(ray)) + float(ray) / 4)
        self._function = in_z(MittagLeffler(a, b, sign / Z) - self.exponentials(1 / Z), site.there)

    def _gap(self, ray: fmpq) -> arb:
        """The angle between z and the a-th powers of the rays."""
        turns = arb(self._a * ray - int(self.sign < 0)) / 2
        return 2 * arb.pi() * abs(turns - (turns + 0.5).mid().floor())

    def exponentials(self, size: sp.Expr) -> sp.Expr:
        """The residues between the rays, at z = sign · size."""
        a, b, root = self.a, self.b, HeldPower(size, 1 / self.a)
        terms = []
        for turn in range(int(self.sign < 0), values.floor(arb(self._a * self._ray).mid()) + 1, 2):
            angle = turn * sp.pi / a
            wave = 2 * fn.cos((1 - b) * angle + root * fn.sin(angle)) if turn else 1
            terms.append(HeldPower(size, (1 - b) / a) * fn.exp(root * fn.cos(angle)) * wave / a)
        return sp.Add(*terms)

    def _coefficient(self, order: int) -> sp.Expr:
        return -(self.sign**order) / fn.gamma(self.b - self.a * order) if order else sp.S.Zero

    def _cut_off(self, least: int) -> int:
        return max(least, values.floor(arb((self._b - fmpq(1, 2)) / self._a).upper()) + 1)

    def _bound(self, order: int, d: acb, angle: arb) -> arb:
        gap = self._gap(self._ray) - angle.abs_upper()
        exponent = arb(self._a * order - self._b + 1)
        size = exponent.gamma() / (-arb.cos_pi_fmpq(self._ray)) ** exponent
        return size / gap.lower().min(arb(3) / 2).sin() if gap > 0 else arb.nan()

    def _sum(self, d: acb, angle: arb) -> acb:
        return self._function(d) if self._bound(self._cut_off(1), d, angle).is_finite() else NAN


class BesselLogarithmic(Expansion):
    """The sum of (ψ(k + 1) + ψ(n + k + 1)) d^k / (k! (n + k)!), which K_n and Y_n have at 0."""

    def __init__(self, site: Site, n: sp.Expr) -> None:
        super().__init__(site)
        self.n = int(n)

    def _weight(self, k: int) -> Any:
        return values.reciprocal_gamma(fmpq(k + 1)) * values.reciprocal_gamma(fmpq(self.n + k + 1))

    def _coefficient(self, order: int) -> sp.Expr:
        harmonic = values.rational(fmpq.harmonic(order) + fmpq.harmonic(self.n + order))
        return (harmonic - 2 * sp.EulerGamma) * values.rational(self._weight(order))

    def _cut_off(self, least: int) -> int:
        return next(k for k in range(least + 1, ctx.prec) if values.log2_size(self._weight(k)) < -ctx.prec)

    def _bound(self, order: int, d: acb, angle: arb) -> arb:
        return arb(2 * (2 * order + self.n + 2) * self._weight(order)) if d.abs_upper() <= 1 else arb.nan()
