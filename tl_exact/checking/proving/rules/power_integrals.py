"""Integrals over (0, length) of a polynomial times powers of linear functions, ramps among them."""

import math
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.facts import NONPOSITIVE, SplitNeededError
from tl_exact.checking.proving.rules.functions import applied, wave
from tl_exact.checking.proving.structure import (
    RAMP,
    Hypergeometric,
    StuckError,
    form_of,
    natural,
    negated,
    shifted,
)
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled
from tl_exact.symbolic.signs import ANY_SIGN, NONNEGATIVE, POSITIVE


class Power(NamedTuple):
    """(facing · (x - knot))^exponent. If it has a ``switch`` it is a ramp; if not, its base is positive."""

    knot: Form
    facing: int
    exponent: Form
    switch: Form | None = None


def as_power(case: Case, atom: int, exponent: Form, x: int) -> tuple[Form, Power] | None:
    """A factor as a constant times a Power."""
    kind, payload = case.atoms[atom]
    if kind not in ("leaf", "sum", RAMP) or case.varies(exponent, x):
        return None
    base = payload[0] if kind is RAMP else case.atom(kind, payload)
    if not (line := case.line(base, x)) or (kind is RAMP and case.varies(payload[1], x)):
        return None
    facing = case.sign(line[1])
    exponent = case.times(exponent, payload[1]) if kind is RAMP else exponent
    power = Power(negated(case.quotient(*line)), facing, exponent, base if kind is RAMP else None)
    return case.power(scaled(line[1], facing), exponent), power


class PowerIntegral:
    """``case`` is the one outside the integral. ``length`` is None for infinity."""

    def __init__(self, case: Case, x: int, length: Form | None) -> None:
        self.case, self.x, self.length = case, x, length

    def _distance(self, power: Power, at: Form) -> Form:
        return scaled(minus(at, power.knot), power.facing)

    def _about(self, polynomial: Form, power: Power) -> dict[int, Form]:
        """Its coefficients in the base of ``power``."""
        case, x = self.case, self.x
        moved, base = ZERO, added(power.knot, scaled(form_of(x), power.facing))
        for degree, coefficient in (case.polynomial(polynomial, x) or {}).items():
            moved = added(moved, case.times(coefficient, case.power(base, constant(degree))))
        return {n: c for n, c in (case.polynomial(moved, x) or {}).items() if case.numerator(c)}

    def of(self, polynomial: Form, powers: list[Power], logs: int = 0) -> Form:
        """With a factor log(x)^logs."""
        singular = [power for power in powers if natural(power.exponent) is None]
        plain = [power for power in powers if power not in singular]
        if self.length is not None and not logs:
            is_pair = len(singular) == 1 and len(plain) == 1 and singular[0].facing < 0 < plain[0].facing
            if is_pair and self.case.possible_signs(minus(self.length, singular[0].knot)) <= NONNEGATIVE:
                return self._against_ramp(polynomial, plain[0], singular[0])
            if len(singular) == 1 and len(plain) == 1 and self._is_worth_turning(plain[0], singular[0]):
                # A step and its mirror image add up to 1, except at one point.
                mirror = Power(plain[0].knot, 1, ZERO, negated(plain[0].switch or ZERO))
                return minus(self.of(polynomial, singular), self.of(polynomial, [*singular, mirror]))
            if not singular and len(plain) == 1 and plain[0].switch is not None:
                return self._by_parts(polynomial, plain[0])
            if len(singular) <= 1:
                return self._by_antiderivative(polynomial, singular, plain)
            if len(powers) == 2 and powers[0].facing != powers[1].facing:
                left, right = sorted(powers, key=lambda power: -power.facing)
                gaps = (left.knot, minus(self.length, right.knot))
                if all(self.case.decides(gap, NONNEGATIVE) for gap in gaps):
                    return self._beta(polynomial, left, right)
        for power in plain + singular:
            if power.switch is not None:
                raise SplitNeededError(power.switch, POSITIVE, NONPOSITIVE)
        return self._euler(polynomial, powers, logs)

    def _is_worth_turning(self, step: Power, power: Power) -> bool:
        """Whether both fall, and the power can be integrated without the step."""
        is_step = step.switch is not None and not step.exponent
        is_integrable = self.case.possible_signs(shifted(power.exponent, 1)) == POSITIVE
        return is_step and step.facing < 0 and power.facing < 0 and is_integrable

    def _by_parts(self, polynomial: Form, ramp: Power) -> Form:
        """Until the polynomial is used up. So a repeated integral of a ramp comes out as one ramp."""
        case, found, degree = self.case, ZERO, natural(ramp.exponent) or 0
        case.rules.add("the power rule of integration")
        for n, coefficient in self._about(polynomial, ramp).items():
            for (end, side), j in product(((self.length or ZERO, 1), (ZERO, -1)), range(n + 1)):
                base = self._distance(ramp, end)
                if raised := case.ramp(base, constant(degree + j + 1)):
                    weight = Fraction((-1) ** j * math.perm(n, j), math.perm(degree + j + 1, j + 1))
                    term = case.product(coefficient, case.power(base, constant(n - j)), raised)
                    found = added(found, scaled(term, weight * side * ramp.facing))
        return found

    def _by_antiderivative(self, polynomial: Form, singular: list[Power], plain: list[Power]) -> Form:
        """One factor is integrated, between ends that the others may move in."""
        case, length = self.case, self.length or ZERO
        plain = sorted(plain, key=lambda power: natural(power.exponent) or 0)
        is_worth_keeping = plain and plain[-1].exponent
        main = singular[0] if singular else plain.pop() if is_worth_keeping else Power(ZERO, 1, ZERO)
        low, high = ZERO, length
        for power in plain:
            polynomial = case.times(
                polynomial, case.power(self._distance(power, form_of(self.x)), power.exponent)
            )
            if power.facing > 0:
                low = case.larger(low, power.knot)
            else:
                high = case.smaller(high, case.larger(ZERO, power.knot))
        low, found = case.smaller(high, low), ZERO
        case.rules.add("the power rule of integration")
        for degree, coefficient in self._about(polynomial, main).items():
            exponent = shifted(main.exponent, degree + 1)
            bases = [self._distance(main, end) for end in (high, low)]
            is_ramp = main.switch is not None
            if case.possible_signs(exponent) == POSITIVE or (is_ramp and case.sign(exponent) > 0):
                top, bottom = (case.quotient(case.ramp(base, exponent), exponent) for base in bases)
            elif main.switch is not None:
                raise SplitNeededError(main.switch, POSITIVE, NONPOSITIVE)
            elif case.decides(exponent, ANY_SIGN - {0}):
                top, bottom = (case.quotient(case.power(base, exponent), exponent) for base in bases)
            else:
                top, bottom = map(case.logarithm, bases)
            found = added(found, scaled(case.times(coefficient, minus(top, bottom)), main.facing))
        return found

    def _against_ramp(self, polynomial: Form, ramp: Power, right: Power) -> Form:
        """A knot below 0 is moved to 0, which changes the ramp by a polynomial."""
        case, degree = self.case, natural(ramp.exponent) or 0
        if case.possible_signs(shifted(right.exponent, 1)) == POSITIVE:
            found = self._beta(polynomial, ramp._replace(knot=case.larger(ZERO, ramp.knot)), right)
            for n in range(degree):
                if factor := scaled(
                    case.ramp(negated(ramp.knot), constant(degree - n)), math.comb(degree, n)
                ):
                    found = added(
                        found, self._beta(case.times(polynomial, factor), Power(ZERO, 1, constant(n)), right)
                    )
            return found
        return self._by_antiderivative(polynomial, [right], [ramp])

    def _beta_function(self, a: Form, b: Form) -> Form:
        case = self.case
        for x in (a, b):
            case.require_sign(x, POSITIVE, "an integral converges")
        case.rules.add("Euler's beta integral")
        return case.product(case.gamma(a), case.gamma(b), case.reciprocal_gamma(added(a, b)))

    def _beta(self, polynomial: Form, left: Power, right: Power) -> Form:
        case, width, found = self.case, minus(right.knot, left.knot), ZERO
        if case.possible_signs(shifted(right.exponent, 1)) != POSITIVE:
            left, right = right, left
        for degree, coefficient in self._about(polynomial, left).items():
            a, b = shifted(left.exponent, degree + 1), shifted(right.exponent, 1)
            size = case.ramp(width, shifted(added(a, b), -1))
            found = added(found, case.product(coefficient, self._beta_function(a, b), size))
        return found

    def _euler(self, polynomial: Form, powers: list[Power], logs: int) -> Form:
        """x^p (length - x)^q times one more power, or times log x."""
        case, length = self.case, self.length
        p, q, outside = ZERO, ZERO, []
        for power in powers:
            if not case.sign(power.knot):
                p = added(p, power.exponent)
            elif length is not None and not case.sign(minus(power.knot, length)):
                q = added(q, power.exponent)
            else:
                outside.append(power)
        if len(outside) + logs > 1 or (length is None and not outside):
            raise StuckError("there is no rule for this integral")
        found = ZERO
        for degree, coefficient in (case.polynomial(polynomial, self.x) or {}).items():
            a, b = shifted(p, degree + 1), shifted(q, 1)
            if length is None:
                start, exponent = negated(outside[0].knot), outside[0].exponent
                value = case.times(
                    self._beta_function(a, negated(added(a, exponent))), case.power(start, added(a, exponent))
                )
            else:
                value = case.times(self._beta_function(a, b), case.power(length, shifted(added(a, b), -1)))
                if logs:
                    digammas = (applied(case, fn.polygamma, ZERO, y) for y in (a, added(a, b)))
                    value = case.times(value, added(case.logarithm(length), minus(*digammas)))
                for knot, facing, exponent, _ in outside:
                    case.rules.add("Euler's integral for the hypergeometric function")
                    z = case.quotient(length, knot)
                    series = applied(case, Hypergeometric(2), negated(exponent), a, added(a, b), z)
                    value = case.product(value, case.power(scaled(knot, -facing), exponent), series)
            found = added(found, case.times(coefficient, value))
        return found


def gamma_integral(case: Case, polynomial: Form, x: int, exponent: Form, rate: Form, logs: int) -> Form:
    """Of polynomial · x^exponent · exp(rate · x) over (0, ∞), perhaps with one factor log x."""
    case.require_sign(negated(rate), POSITIVE, "an integral converges")
    case.rules.add("Euler's gamma integral")
    found = ZERO
    for degree, coefficient in (case.polynomial(polynomial, x) or {}).items():
        case.require_sign(a := shifted(exponent, degree + 1), POSITIVE, "an integral converges")
        value = case.product(coefficient, case.gamma(a), case.power(negated(rate), negated(a)))
        if logs:
            value = case.times(
                value, minus(applied(case, fn.polygamma, ZERO, a), case.logarithm(negated(rate)))
            )
        found = added(found, value)
    return found


def wave_integral(
    case: Case, polynomial: Form, x: int, exponent: Form, rate: Form, kind: Any, angle: tuple[Form, Form]
) -> Form:
    """The same with a factor sin or cos of a line in x. If nothing damps it, it converges only as a limit."""
    (phase, frequency), found = angle, ZERO
    if not (side := case.sign(frequency)) or (growth := case.sign(rate)) > 0:
        raise StuckError("there is no rule for this integral")
    if growth:
        turn = applied(case, fn.atan, case.quotient(frequency, negated(rate)))
    else:
        turn = scaled(case.atom("leaf", sp.pi), Fraction(side, 2))
    square = added(case.times(rate, rate), case.times(frequency, frequency))
    case.rules.add("Euler's gamma integral with a complex rate")
    for degree, coefficient in (case.polynomial(polynomial, x) or {}).items():
        a = shifted(exponent, degree + 1)
        case.require_sign(shifted(a, kind is fn.sin and not phase), POSITIVE, "an integral converges")
        case.require_sign(ONE if growth else minus(ONE, a), POSITIVE, "an integral converges")
        value = turn
        if case.sign(a):
            size = case.times(case.gamma(a), case.power(square, scaled(a, Fraction(-1, 2))))
            value = case.times(size, wave(case, kind, added(phase, case.times(a, turn))))
        found = added(found, case.times(coefficient, value))
    return found
