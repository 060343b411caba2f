"""The terms of an expansion: exp(a·M + ...) x^p (log x)^q (log log x)^r, perhaps times a wave.

Each M is itself such a term that outgrows log x. A wave is cos(2πνx) or sin(2πνx).
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cmp_to_key
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, fmpq

from tl_exact.precise import values
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import HALF, Value, is_exact
from tl_exact.precise.zeros import dyadic_if_shown, exact_sign, vanishes

LEAST_START = 16  # from here on, log x > e and log log log x > 0
LOG, LOG_LOG, LOG_LOG_LOG = 1, 2, 3

Basis = Any  # one of the three logarithms, or a Monomial
Rates = tuple[tuple[Basis, sp.Expr], ...]

_NO_BOUND = arb.pos_inf()
_EVENTUALLY = arb((1, -(10**12)))  # whatever tends to zero is below this in the end


class Wave(NamedTuple):
    turns: sp.Expr
    is_sine: bool = False


@dataclass(eq=False)
class Monomial:
    """x^power · exp(the sum of rate · basis) · wave. The rational part of the power of x is not a rate."""

    rates: Rates
    power: Fraction
    wave: Wave | None
    serial: int
    envelope: "Monomial" = field(init=False)  # the same without its wave

    @property
    def is_exponential(self) -> bool:
        return any(isinstance(basis, Monomial) for basis, _ in self.rates)

    def rate(self, basis: Basis) -> sp.Expr:
        return dict(self.rates).get(basis, sp.S.Zero) + (sp.S(self.power) if basis == LOG else 0)


class Scale:
    """The monomials of one computation, each made once. If ``is_discrete``, x takes whole values only."""

    def __init__(self, scope: Scope, is_discrete: bool) -> None:
        self.scope, self.is_discrete = scope, is_discrete
        self._made: dict[tuple[Any, ...], Monomial] = {}
        self.memory: dict[Any, Any] = {}  # what holds for every region
        self._exponents: list[sp.Expr] = []
        for name in ("exponent", "_added", "times", "products", "raised", "trend", "_parts", "sup", "log2"):
            setattr(self, name, cache(getattr(self, name)))
        self.one, self.x = self.monomial(), self.monomial(power=1)
        self.logs = {basis: self.monomial(((basis + 1, sp.S.One),)) for basis in (LOG, LOG_LOG)}
        self.descending: Any = cmp_to_key(lambda a, b: self.compare(b, a))

    def monomial(self, rates: Rates = (), power: Fraction | int = 0, wave: Wave | None = None) -> Monomial:
        key = (rates, power, wave)
        if (made := self._made.get(key)) is None:
            made = self._made[key] = Monomial(rates, Fraction(power), wave, len(self._made))
            made.envelope = self.monomial(rates, power) if wave else made
        return made

    def as_monomial(self, basis: Basis) -> Monomial:
        return basis if isinstance(basis, Monomial) else self.logs[basis]

    def exponent(self, formula: sp.Expr) -> sp.Expr:
        """The one formula that stands for this number here."""
        value = self.scope.value(formula)
        self.scope.policy.steps.spend(10 if is_exact(value) else 300)
        value = value if is_exact(value) else dyadic_if_shown(formula, value, self.scope)
        if is_exact(value):
            return values.rational(value)
        for known in self._exponents:
            if value.overlaps(self.scope.value(known)) and vanishes(known - formula, self.scope):
                return known
        self._exponents.append(formula)
        return formula

    def exponential(self, rates: list[tuple[Basis, sp.Expr]]) -> Monomial:
        """exp of the sum of rate · basis."""
        totals: dict[Basis, sp.Expr] = {}
        for basis, rate in rates:
            totals[basis] = self.exponent(totals.get(basis, 0) + rate)
        rational, rest = totals.get(LOG, sp.S.Zero).as_coeff_Add()
        kept = (pair for pair in (totals | {LOG: rest}).items() if pair[1] != 0)
        ordered = sorted(kept, key=lambda pair: pair[0].serial if isinstance(pair[0], Monomial) else -pair[0])
        return self.monomial(tuple(ordered), Fraction(rational.p, rational.q))

    def _added(self, first: Rates, second: Rates) -> Monomial:
        return self.exponential([*first, *second])

    def times(self, a: Monomial, b: Monomial) -> Monomial:
        """The product of their envelopes."""
        if not (a.rates and b.rates):
            return self.monomial(a.rates or b.rates, a.power + b.power)
        both = self._added(a.rates, b.rates)
        return self.monomial(both.rates, both.power + a.power + b.power)

    def raised(self, a: Monomial, exponent: sp.Expr | int) -> Monomial:
        if not a.rates and isinstance(exponent, int):
            return self.monomial(power=a.power * exponent)
        return self.exponential(
            [(basis, rate * exponent) for basis, rate in (*a.rates, (LOG, sp.S(a.power)))]
        )

    def over(self, a: Monomial, b: Monomial) -> Monomial:
        return self.times(a, self.raised(b, -1))

    def waved(self, envelope: Monomial, turns: sp.Expr, is_sine: bool) -> list[tuple[Monomial, int]]:
        """The envelope times a wave, as a monomial and its sign; or nothing, if the wave is zero."""
        turns = self.exponent(turns)
        if self.is_discrete:
            turns = self.exponent(turns - values.floor(self.scope.value(turns) + HALF))
        sign = exact_sign(turns, self.scope)
        if is_sine and (sign == 0 or (self.is_discrete and turns == -sp.S.Half)):
            return []
        wave = Wave(self.exponent(sign * turns), is_sine) if sign else None
        return [(self.monomial(envelope.rates, envelope.power, wave), sign if is_sine else 1)]

    def products(self, a: Monomial, b: Monomial) -> list[tuple[Monomial, Constant | None]]:
        """a · b as a sum of monomials, each with its factor unless that is 1."""
        envelope = self.times(a, b)
        if a.wave is None or b.wave is None:
            return [(self.monomial(envelope.rates, envelope.power, a.wave or b.wave), None)]
        (first, first_sine), (second, second_sine) = a.wave, b.wave
        halves = [
            (first + second, -1 if first_sine and second_sine else 1),
            (first - second, -1 if second_sine and not first_sine else 1),
        ]
        return [
            (monomial, Constant(fmpq(outer * inner, 2)))
            for turns, outer in halves
            for monomial, inner in self.waved(envelope, turns, first_sine != second_sine)
        ]

    def _parts(self, a: Monomial) -> list[tuple[Basis, sp.Expr]]:
        """The terms of its logarithm, the fastest first."""
        exponentials = sorted((b for b, _ in a.rates if isinstance(b, Monomial)), key=self.descending)
        bases = (*exponentials, LOG, LOG_LOG, LOG_LOG_LOG)
        return [(basis, rate) for basis in bases if (rate := a.rate(basis)) != 0]

    def trend(self, a: Monomial) -> int:
        """1 if its envelope tends to infinity, -1 if to zero, and 0 if it is 1."""
        if not a.rates:
            return (a.power > 0) - (a.power < 0)
        if sign := exact_sign(self._parts(a)[0][1], self.scope):
            return sign
        raise NoExpansionError("two terms are of the same order")

    def compare(self, a: Monomial, b: Monomial) -> int:
        if a.rates == b.rates:
            return (a.power > b.power) - (a.power < b.power)
        return self.trend(self.over(a, b))

    def is_summable(self, a: Monomial) -> bool:
        """Whether the sum of its envelope converges."""
        threshold = self.monomial(((LOG_LOG_LOG, -sp.S.One), (LOG_LOG, -sp.S.One)), -1)
        return self.compare(a, threshold) < 0

    def sup(self, a: Monomial, start: int | None) -> arb:
        """A bound on the envelope for all x >= start, or for all large x; not finite if none is known."""
        if start is None:
            return {-1: _EVENTUALLY, 0: arb(1), 1: _NO_BOUND}[self.trend(a)]
        if not a.rates:
            return _NO_BOUND if a.power > 0 else (arb(start) ** _fraction(a.power)).upper()
        # Each rising term of the logarithm is charged to a faster falling one.
        falling: dict[Basis, arb] = {}
        for basis, formula in self._parts(a):
            rate = arb(self.scope.value(formula)).upper()
            if rate < 0:
                falling[basis] = rate
                continue
            for faster in reversed(falling):
                if (left := falling[faster] + rate * self._ratio(basis, faster, start)) <= 0:
                    falling[faster] = left.upper()
                    break
            else:
                return _NO_BOUND
        logarithm = sum((rate * self._least(basis, start) for basis, rate in falling.items()), arb(0))
        return logarithm.upper().max(arb(-(10**15))).exp().upper()

    def _least(self, basis: Basis, start: int) -> arb:
        if isinstance(basis, Monomial):
            bound = self.sup(self.raised(basis, -1), start)
            return 1 / bound if bound.is_finite() else arb(0)
        return (arb(start) if basis == LOG else self._least(basis - 1, start)).log()

    def _ratio(self, slower: Basis, faster: Basis, start: int) -> arb:
        """A bound on slower / faster from ``start`` on."""
        if slower == faster:
            return arb(1)
        if slower == LOG_LOG_LOG:
            return self._ratio(LOG_LOG, faster, start) / arb.const_e()
        if slower == LOG_LOG:
            return self._ratio(LOG, faster, start) * self._least(LOG_LOG, start) / self._least(LOG, start)
        return self.sup(self.over(self.as_monomial(slower), faster), start)

    def log2(self, a: Monomial, start: int) -> float:
        """About the logarithm of its size at ``start``; for choosing terms, not for proofs."""

        def at(basis: Basis) -> float:
            if isinstance(basis, Monomial):
                return 2.0 ** min(self.log2(basis, start), 300)
            return math.log(start if basis == LOG else at(basis - 1))

        rates = sum(float(self.scope.value(rate)) * at(basis) for basis, rate in a.rates)
        return (rates + float(a.power) * at(LOG)) / math.log(2)


def _fraction(number: Fraction) -> Value:
    return fmpq(number.numerator, number.denominator)
