"""The sum of an expansion over the whole numbers from a start on."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp
from flint import acb, acb_series, arb, arb_series, ctx, fmpq

from tl_exact.budget import check_time
from tl_exact.precise import values
from tl_exact.precise.asymptotics.constants import Constant
from tl_exact.precise.asymptotics.expansions import Bounds, Expansion
from tl_exact.precise.asymptotics.monomials import LOG, LOG_LOG, Monomial, Scale
from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import within


def tail_bound(bounds: Bounds, start: int, scale: Scale) -> arb:
    """Not finite if none is known from this start."""
    return sum((size * _envelope_sum(monomial, start, scale) for monomial, size in bounds.items()), arb(0))


def _envelope_sum(monomial: Monomial, start: int, scale: Scale) -> arb:
    """By comparison with x^-s, or with 1/(x log^s x), for an s > 1."""
    if not scale.is_summable(monomial):
        return arb.pos_inf()
    basis = LOG if monomial.is_exponential or monomial.rate(LOG) != -1 else LOG_LOG
    s = sp.S(2) if monomial.is_exponential else -monomial.rate(basis)
    if not monomial.is_exponential and any(
        b > basis and not scale.scope.value(r) < 0 for b, r in monomial.rates
    ):
        s = (1 + s) / 2  # room for a logarithm
    majorant = scale.exponential([(LOG, -s)] if basis == LOG else [(LOG, -sp.S.One), (LOG_LOG, -s)])
    end, excess = arb(start - 1) if basis == LOG else arb(start - 1).log(), scale.scope.value(s) - 1
    return scale.sup(scale.over(monomial, majorant), start) * end**-excess / excess


def has_formula(monomial: Monomial, scale: Scale) -> bool:
    """Whether it is exp(λx) x^p log^q x, for a complex λ."""
    return all(basis in (scale.x, LOG, LOG_LOG) for basis, _ in monomial.rates)


def tail(expansion: Expansion, start: int) -> arb:
    """If a term does not shrink, this is the value by analytic continuation."""
    scale = expansion.scale
    groups: dict[tuple[sp.Expr, sp.Expr], dict[Monomial, Constant]] = {}
    bounded = []
    expansion.front()
    sizes = {m: values.log2_size(c.value) + scale.log2(m.envelope, start) for m, c in expansion.terms.items()}
    negligible = max(sizes.values(), default=0) - expansion.region.depth - math.log2(start)
    for monomial, c in expansion.terms.items():
        if has_formula(monomial, scale) and not (monomial.is_exponential and sizes[monomial] < negligible):
            turns = monomial.wave.turns if monomial.wave else sp.S.Zero
            groups.setdefault((monomial.rate(scale.x), turns), {})[monomial] = c
        else:
            bounded.append((monomial.envelope, c.size))
    total = within(tail_bound(expansion.region.merged([*expansion.errors.items(), *bounded]), start, scale))
    for (rate, turns), terms in groups.items():
        if not total.is_finite():
            break
        total += _Group(rate, turns, start, scale).total(terms)
    return total


@contextmanager
def _series_of(length: int) -> Iterator[None]:
    saved, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = saved


class _Group:
    """Sums exp(λk) g(k) over k >= N, where g is made of powers of x and log x, and |Im λ| <= π.

    By Poisson's formula, the sum is half the first term plus the integrals of exp((λ + 2πin)x) g(x). Each is
    integrated by parts M times; but for a small λ, that of n = 0 is taken in closed form. For λ = 0 this is
    the formula of Euler and Maclaurin.
    """

    def __init__(self, rate: sp.Expr, turns: sp.Expr, start: int, scale: Scale) -> None:
        self.rate, self.turns, self.start, self.scale = rate, turns, start, scale
        self.is_flat = rate == 0 and turns == 0
        self.by_parts = bool(abs(self._exponent()) * start > 2 * values.goal_bits())

    def _exponent(self, extra_bits: int = 0) -> acb:
        scope = self.scale.scope.fresh() if extra_bits else self.scale.scope
        return acb(scope.value(self.rate), 2 * arb.pi() * scope.value(self.turns))

    def total(self, terms: dict[Monomial, Constant]) -> arb:
        scope, found = self.scale.scope, acb(0)
        if self.is_flat:
            for monomial in [m for m in terms if m.rate(LOG_LOG) == 0]:
                check_time()
                s = -scope.value(monomial.rate(LOG))
                found += terms.pop(monomial).value * (
                    -arb(self.start).digamma() if s == 1 else arb(s).zeta(self.start)
                )
                scope.policy.steps.spend(60)
        if not terms:
            return found.real
        exponent, length = self._exponent(), self._length(terms)
        with _series_of(length):
            logarithm = arb_series([self.start, 1]).log()
            twice, g = logarithm.log(), acb_series([0])
            for monomial, c in terms.items():
                check_time()
                scope.policy.steps.spend(4 * length)
                factor = c.value * acb(0, -1) if monomial.wave and monomial.wave.is_sine else acb(c.value)
                p, q = (arb(scope.value(monomial.rate(basis))) for basis in (LOG, LOG_LOG))
                g += acb_series((logarithm * p + twice * q).exp()) * factor
                found += within(c.size * self._remainder(monomial, p, q, length))
                found += 0 if self.by_parts else factor * self._integral(monomial)
            weights = self._weights(exponent, length)
        boundary = sum((weights[j] * g[j] * arb.fac_ui(j) for j in range(length)), acb(0))
        return (found + (exponent * self.start).exp() * boundary).real

    def _nearest(self) -> arb:
        """No λ + 2πin that is integrated by parts is smaller."""
        return abs(self._exponent()).min(arb.pi()) if self.by_parts else arb.pi()

    def _length(self, terms: dict[Monomial, Constant]) -> int:
        reach = float(self._nearest().min(arb(2) ** 900 / self.start) * self.start) / 2
        highest = max(0.0, *(float(self.scale.scope.value(m.rate(LOG))) for m in terms))
        length, bits = 2, 2 * math.log2(self.start) + highest * (math.log2(self.start) + 1) + ctx.prec
        while length < highest + 4 or (bits > 0 and length < reach):
            length += 1
            bits += math.log2(length / reach)
        return length

    def _remainder(self, monomial: Monomial, p: arb, q: arb, length: int) -> arb:
        """The derivative of x^p log^q x is bounded by Cauchy's estimate, on a disc of radius x/2."""
        scale, start = self.scale, self.start
        spread = arb(2) ** abs(p) * (1 - arb(2).log() / arb(start).log()) ** -abs(q)
        integral = scale.sup(scale.times(monomial, scale.monomial(power=2 - length)), start) / start
        return 4 * (2 / self._nearest()) ** length * arb.fac_ui(length) * spread * integral

    def _weights(self, exponent: acb, length: int) -> list[acb]:
        """The Taylor coefficients at λ of 1/(1 - e^w), with 1/w added if n = 0 is left out."""
        if self.by_parts:
            series = 1 / (1 - acb_series([exponent, 1]).exp())
            return [series[j] for j in range(length)]
        turn = acb(0, 2 * arb.pi())
        above, below = 1 + exponent / turn, 1 - exponent / turn
        weights = [fmpq(1, 2) + (above.digamma() - below.digamma()) / turn]
        for m in range(2, length + 1):
            check_time()
            weights.append((acb(m).zeta(above) * (-1) ** m + acb(m).zeta(below)) / turn**m)
        self.scale.scope.policy.steps.spend(60 * length)
        return weights

    def _integral(self, monomial: Monomial) -> acb:
        """Of exp(λx) x^p log^q x from N on. Arb's series for it cancel, so they get more precision."""
        scope, end = self.scale.scope, arb(self.start)
        if self.is_flat:
            p, q = (scope.value(monomial.rate(basis)) for basis in (LOG, LOG_LOG))
            if p == -1:
                return acb(-(end.log() ** (q + 1)) / (q + 1))
            size = (-1 - p) * end.log()
        elif monomial.rate(LOG_LOG) != 0:
            return acb("nan")
        else:
            size = abs(self._exponent()) * end
        extra = 32 + 3 * int(float(size))
        with working_precision(ctx.prec + extra):
            p, q = (scope.fresh().value(monomial.rate(basis)) for basis in (LOG, LOG_LOG))
            if self.is_flat:
                return acb(((-1 - p) * end.log()).gamma_upper(q + 1) / arb(-1 - p) ** (q + 1))
            return (-self._exponent(extra) * end).expint(-p) * end ** (p + 1)
