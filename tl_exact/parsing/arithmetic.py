"""Numbers, sums, products and powers. Each is weighed before SymPy is allowed to form it.

Values here are masked (see ``masks``): SymPy sees rationals, symbols, pi, E and their powers, and no more.
"""

import math
from decimal import Decimal

import sympy as sp

from tl_exact.errors import NoValueError
from tl_exact.limits import MAX_NUMBER_BITS
from tl_exact.parsing.estimates import Estimates
from tl_exact.parsing.masks import Masks, is_monomial
from tl_exact.parsing.sizes import Sizes, bits_of, scaled, too_large
from tl_exact.symbolic.nodes.powers import HeldPower

# For b^(p/q), SymPy factors integers of up to q times the bits of b.
_FACTORED_BITS = 1024
_LARGEST_EXPONENT = 1e300


def _is_root(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.base.is_Rational and factor.exp.is_Rational)


def _roots_in(*products: sp.Expr) -> list[tuple[sp.Rational, sp.Rational]]:
    return [f.args for product in products for f in sp.Mul.make_args(product) if _is_root(f)]


def _are_quick(roots: list[tuple[sp.Rational, sp.Rational]]) -> bool:
    """Whether SymPy can multiply these powers of rationals together without a long factoring."""
    integers = {n for base, _ in roots for n in (abs(base.p), base.q)} - {1}
    if all(n.bit_count() == 1 and n.bit_length() <= _FACTORED_BITS for n in integers):
        return True
    degree = math.lcm(*(exponent.q for _, exponent in roots))
    return degree == 1 or degree * sum(n.bit_length() for n in integers) <= _FACTORED_BITS


class Arithmetic:
    def __init__(self) -> None:
        self.masks = Masks()
        self.sizes = Sizes()
        self.estimates = Estimates()

    def checked(self, value: sp.Expr) -> sp.Expr:
        if value.is_Integer:
            # Asked anything else first, SymPy may run a primality test, which takes hours on a large number.
            _ = value.is_positive, value.is_odd
        revealed = self.masks.reveal(value)
        self.sizes.check(revealed)
        if self.sizes.of(revealed).constant:
            # mpmath squares once for each bit of an exponent, however small the result.
            exponent = revealed.args[-1] if isinstance(revealed, sp.Pow | HeldPower | sp.exp) else sp.S.One
            is_endless = self.estimates.of(exponent).least_size > _LARGEST_EXPONENT
            if is_endless or self.estimates.least_bits(revealed) > MAX_NUMBER_BITS:
                raise too_large()
        return value

    def hold(self, node: sp.Expr) -> sp.Expr:
        """A mask for a node that was made from revealed arguments."""
        return self.checked(self.masks.hide(node))

    def adopt(self, result: sp.Expr) -> sp.Expr:
        """The masked form of an expression that SymPy or the vocabulary made."""
        if result.is_Rational:
            self.sizes.spend(bits_of(result))
        if result.is_Add:
            return self.add([self.adopt(term) for term in result.args])
        if result.is_Mul:
            return self.multiply([self.adopt(factor) for factor in result.args])
        return self.checked(result) if is_monomial(result) else self.hold(result)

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
            total = sp.S.Zero
            for coefficient in coefficients:
                self.sizes.spend(bits_of(total) + bits_of(coefficient) if total.q * coefficient.q > 1 else 0)
                total = self.checked(total + coefficient)
        return self.checked(sp.Add(*terms))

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
        if others[1:]:
            others = [self._as_base(factor) if factor.is_Add else factor for factor in others]
        if not _are_quick(_roots_in(*others)):
            others = [self.hold(HeldPower(*f.args)) if _is_root(f) and f.base != 2 else f for f in others]
        product = sp.Mul(*others)
        for term in sp.Add.make_args(product):
            self.sizes.spend(bits_of(number) + bits_of(term.as_coeff_Mul()[0]))
        return self.checked(number * product)

    def power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base is sp.E or (isinstance(base, sp.exp) and exponent.is_Integer):
            return self.exp(self.multiply([base.as_base_exp()[1], exponent]))
        x, p = self.masks.reveal(base), self.masks.reveal(exponent)
        if x == 0 and self.estimates.is_negative(p):
            raise NoValueError("this divides by zero")
        if self.estimates.is_negative(x) and self.estimates.is_fractional(p):
            raise NoValueError("a root or a fractional power of a negative number is not real")
        if x == 0 and not p.is_Rational:
            return self.hold(HeldPower(x, p))  # SymPy turns 0^-t into an infinity
        bits = scaled(self.sizes.of(x).bits, p)
        if bits > MAX_NUMBER_BITS:
            held = HeldPower(x, p)
            # (1 + 1e-6)^1e6 is a modest number, though its fraction is not.
            if x.is_Rational and p.is_Rational and abs(self.estimates.least_bits(held)) < MAX_NUMBER_BITS:
                return self.hold(held)
            raise too_large()
        self.sizes.spend(bits)
        if base.is_Rational and exponent.is_Integer:
            top, bottom = (base.p, base.q) if exponent.p >= 0 else (base.q, base.p)
            return self.checked(sp.Rational(top ** abs(exponent.p), bottom ** abs(exponent.p)))
        if exponent.is_Integer:
            return self.checked(sp.Pow(self._as_base(base) if base.is_Add else base, exponent))
        return self._fractional_power(base, exponent)

    def _fractional_power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        constant = exponent.as_coeff_Add()[0]
        roots = [(base.as_coeff_Mul()[0], constant), *((b, p * constant) for b, p in _roots_in(base))]
        if _are_quick(roots):
            splits = exponent.is_Rational and (base.is_Mul or is_monomial(base))
            result = sp.Pow(base if splits else self._as_base(base), self._as_exponent(exponent))
            if _are_quick(_roots_in(result)):
                return self.checked(result)
        return self.hold(HeldPower(self.masks.reveal(base), self.masks.reveal(exponent)))

    def exp(self, exponent: sp.Expr) -> sp.Expr:
        # SymPy turns exp(c*log(b)) into b^c whenever it can, so that power is weighed now.
        powers, others = [], []
        for term in sp.Add.make_args(exponent):
            coefficient, rest = self.masks.reveal(term).as_coeff_Mul()
            if isinstance(rest, sp.log) and self.estimates.of(rest.args[0]).low > 0:
                powers.append(self.power(self.adopt(rest.args[0]), coefficient))
            else:
                others.append(term)
        return self.multiply([*powers, self.checked(sp.exp(self._as_exponent(sp.Add(*others))))])

    def _as_base(self, value: sp.Expr) -> sp.Expr:
        """A sum with a variable stays in view, so that its powers combine."""
        if value.is_Atom or (value.is_Add and not self.sizes.of(self.masks.reveal(value)).constant):
            return value
        return self.masks.hide(value)

    def _as_exponent(self, value: sp.Expr) -> sp.Expr:
        """A linear form in symbols: SymPy factors an exponent every time it touches the power."""
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(value))
        return sp.Add(*(coefficient * self.masks.hide(rest) for coefficient, rest in terms))
