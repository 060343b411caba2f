"""Numbers, sums, products and powers. Each is weighed before SymPy is allowed to form it."""

import math
from decimal import Decimal

import sympy as sp

from tl_exact.budget import check_time
from tl_exact.errors import NoValueError
from tl_exact.limits import MAX_NUMBER_BITS
from tl_exact.parsing.sizes import Sizes, bits_of, scaled, too_large
from tl_exact.parsing.typed_constants import estimate, is_fractional, least_bits
from tl_exact.symbolic import building
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import POWERS, HeldPower

_LARGEST_EXPONENT_BITS = 997


class Arithmetic:
    def __init__(self) -> None:
        self.sizes = Sizes()

    def checked(self, value: sp.Expr) -> sp.Expr:
        check_time()
        if value.is_Integer:
            # Asked anything else first, SymPy may run a primality test, which takes hours on a large number.
            _ = value.is_positive, value.is_odd
        self.sizes.check(value)
        if self.sizes.of(value).constant and not value.is_Rational:
            # mpmath squares once for each bit of an exponent, however small the result.
            exponent = value.args[-1] if isinstance(value, (*POWERS, fn.exp)) else sp.S.One
            if least_bits(exponent) > _LARGEST_EXPONENT_BITS or least_bits(value) > MAX_NUMBER_BITS:
                raise too_large()
        return value

    def number(self, text: str) -> sp.Rational:
        if "/" in text:
            return sp.Rational(*map(int, text.split("/")))
        digits, _, exponent = text.lower().partition("e")
        # Decimal reads any number of digits, and int() does not.
        mantissa = sp.Rational(*Decimal(digits).as_integer_ratio())
        if not exponent or not mantissa:
            return mantissa
        shift = int(Decimal(exponent))
        if abs(shift) > MAX_NUMBER_BITS * math.log10(2):
            raise too_large()
        return self.multiply([mantissa, self.power(sp.Integer(10), sp.Integer(shift))])

    def add(self, terms: list[sp.Expr]) -> sp.Expr:
        alike: dict[sp.Expr, list[sp.Rational]] = {}
        for term in terms:
            for part in sp.Add.make_args(term):
                coefficient, rest = part.as_coeff_Mul()
                alike.setdefault(rest, []).append(coefficient)
        for coefficients in (group for group in alike.values() if group[1:]):
            running = sp.S.Zero
            for coefficient in coefficients:
                self.sizes.spend(
                    bits_of(running) + bits_of(coefficient) if running.q * coefficient.q > 1 else 0
                )
                running = self.checked(running + coefficient)
        return self.checked(building.total(*terms))

    def negate(self, value: sp.Expr) -> sp.Expr:
        return self.multiply([sp.S.NegativeOne, value])

    def divide(self, numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
        return self.multiply([numerator, self.power(denominator, sp.S.NegativeOne)])

    def multiply(self, factors: list[sp.Expr]) -> sp.Expr:
        number, others = sp.S.One, []
        for factor in (inner for outer in factors for inner in sp.Mul.make_args(outer)):
            if factor.is_Rational:
                self.sizes.spend(bits_of(number) + bits_of(factor))
                number = self.checked(number * factor)
            else:
                others.append(factor)
        product = building.product(*building.with_exponentials_merged(others))
        for term in sp.Add.make_args(product):
            self.sizes.spend(bits_of(number) + bits_of(term.as_coeff_Mul()[0]))
        return self.checked(building.product(number, product))

    def power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base is sp.E:
            return self.exp(exponent)
        if base == 0 and estimate(exponent) < 0:
            raise NoValueError("this divides by zero")
        if estimate(base) < 0 and is_fractional(exponent):
            raise NoValueError("a root or a fractional power of a negative number is not real")
        bits = scaled(self.sizes.of(base).bits, exponent)
        if bits > MAX_NUMBER_BITS:
            # (1 + 1e-6)^1e6 is a modest number, though its fraction is not.
            unformed = HeldPower(base, exponent)
            if base.is_Rational and exponent.is_Rational and abs(least_bits(unformed)) < MAX_NUMBER_BITS:
                return self.checked(unformed)
            raise too_large()
        self.sizes.spend(bits)
        if base.is_Rational and exponent.is_Integer:
            top, bottom = (base.p, base.q) if exponent.p >= 0 else (base.q, base.p)
            return self.checked(sp.Rational(top ** abs(exponent.p), bottom ** abs(exponent.p)))
        return self.checked(building.raised(base, exponent))

    def exp(self, exponent: sp.Expr) -> sp.Expr:
        # A user's SymPy turns exp(c*log(b)) into b^c whenever it can, so that power is weighed now.
        powers, others = [], []
        for term in sp.Add.make_args(exponent):
            coefficient, rest = term.as_coeff_Mul()
            if isinstance(rest, fn.log) and estimate(rest.args[0]) > 0:
                powers.append(self.power(rest.args[0], coefficient))
            else:
                others.append(term)
        return self.multiply([*powers, self.checked(fn.exp(sp.Add(*others)))])
