"""A normal form for real expressions, in which equal forms mean equal values.

SymPy's ``simplify`` applies laws of powers without the signs they need. Here every law asks for its
sign, and every quotient, root, logarithm and gamma function must be shown to exist.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp

from tl_exact.limits import MAX_NUMBER_BITS
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import unevaluated
from tl_exact.symbolic.nodes.powers import HeldPower, power
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, constant, minus, scaled, single

_MOST_TERMS = 20_000
_HIGHEST_MULTIPLIED_POWER = 200


class IrreducibleError(Exception):
    """The expression is outside the normal form, or was not shown to exist."""


class Atom(NamedTuple):
    """``kind`` is "prime", "sum" (a Form), "leaf" (a symbol or constant), "1/gamma" or a function (Forms)."""

    kind: Any
    payload: Any


class Algebra(ABC):
    """Arithmetic on forms. A subclass supplies the signs."""

    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self._numbers: dict[Atom, int] = {}

    @abstractmethod
    def possible_signs(self, form: Form) -> frozenset[int]:
        """The signs that cannot be ruled out."""

    @abstractmethod
    def sign(self, form: Form) -> int:
        """The sign, or an exception."""

    @abstractmethod
    def is_whole(self, form: Form) -> bool: ...

    def number_of(self, kind: Any, payload: Any) -> int:
        atom = Atom(kind, payload)
        if atom not in self._numbers:
            self._numbers[atom] = len(self.atoms)
            self.atoms.append(atom)
        return self._numbers[atom]

    def atom(self, kind: Any, payload: Any, exponent: Form = ONE) -> Form:
        return self._reduced(((self.number_of(kind, payload), exponent),) if exponent else (), 1)

    def is_positive_atom(self, number: int) -> bool:
        kind, payload = self.atoms[number]
        if kind == "prime":
            return bool(payload > 0)
        return self.possible_signs(payload if kind == "sum" else single(((number, ONE),))) == {1}

    def times(self, first: Form, second: Form) -> Form:
        if len(first) * len(second) > _MOST_TERMS:
            raise IrreducibleError("the expression is too large")
        for number, other in ((first, second), (second, first)):
            if (factor := forms.as_number(number)) is not None:
                return scaled(other, factor)
        products = (self._reduced(forms.merged(p, q), a * b) for p, a in first for q, b in second)
        return forms.collected(term for product in products for term in product)

    def _reduced(self, monomial: Monomial, coefficient: forms.Number) -> Form:
        """One term, with the whole powers of its primes and the natural powers of its sums multiplied out."""
        kept, sums = [], []
        for number, exponent in monomial:
            kind, payload = self.atoms[number]
            if kind == "prime":
                if payload < 0:  # each term of its exponent is a whole number
                    exponent = forms.collected((part, c % 2) for part, c in exponent)
                if whole := math.floor(forms.constant_part(exponent)):
                    coefficient = forms.plain(coefficient * _rational_power(payload, whole))
                    exponent = minus(exponent, constant(whole))
            elif kind == "sum" and (count := forms.as_integer(exponent) or 0) > 0:
                sums.append(self._multiplied_out(payload, count))
                continue
            if exponent:
                kept.append((number, exponent))
        term: Form = frozenset({(tuple(kept), coefficient)})
        for factor in sums:
            term = self.times(term, factor)
        return term

    def _multiplied_out(self, base: Form, count: int) -> Form:
        if count > _HIGHEST_MULTIPLIED_POWER:
            raise IrreducibleError("the power is too large")
        product = ONE
        for _ in range(count):
            product = self.times(product, base)
        return product

    def _term_power(self, base: Form, count: int) -> Form:
        ((monomial, coefficient),) = base
        raised = tuple((atom, scaled(exponent, count)) for atom, exponent in monomial)
        return self._reduced(raised, forms.plain(_rational_power(coefficient, count)))

    def factored(self, form: Form) -> tuple[Fraction, Monomial, Form]:
        """``form`` as a positive number, times a monomial of positive atoms, times what is left."""
        lowest = ((atom, forms.lowest_exponent(form, atom)) for atom in forms.atoms_of(form))
        common = tuple((atom, power) for atom, power in lowest if power and self.is_positive_atom(atom))
        if common:
            form = self.times(form, single(forms.inverted(common)))
        number = forms.content(form) if form else Fraction(1)
        return number, common, scaled(form, 1 / number)

    def power(self, base: Form, exponent: Form) -> Form:
        count = forms.as_integer(exponent)
        if count is not None and count >= 0:
            return (
                self._term_power(base, count)
                if len(base) == 1 and count
                else self._multiplied_out(base, count)
            )
        sign = self.sign(base)
        if sign == 0:
            if self.sign(exponent) < 0:
                raise IrreducibleError("a division by zero is not ruled out")
            return ZERO if self.sign(exponent) else ONE
        if count is not None and len(base) == 1:
            return self._term_power(base, count)
        if sign < 0:
            if not self.is_whole(exponent):
                raise IrreducibleError("a fractional power of a negative number is not ruled out")
            return self.times(self.atom("prime", -1, exponent), self.power(scaled(base, -1), exponent))
        result = ONE
        for kind, payload, inner in self.positive_factors(base):
            result = self.times(result, self.atom(kind, payload, self.times(inner, exponent)))
        return result

    def positive_factors(self, base: Form) -> list[tuple[Any, Any, Form]]:
        """A positive form as a product of powers of positive atoms."""
        number, common, rest = self.factored(base)
        factors = [("prime", p, constant(n)) for p, n in _prime_factors(number)]
        factors += [(*self.atoms[atom], exponent) for atom, exponent in common]
        if rest == ONE:
            return factors
        if len(rest) == 1:
            powers = [(single(((atom, ONE),)), exponent) for atom, exponent in next(iter(rest))[0]]
            if all(self.possible_signs(x) == {-1} for x, _ in powers):
                return factors + [("sum", scaled(x, -1), exponent) for x, exponent in powers]
        return [*factors, ("sum", rest, ONE)]

    def numerator(self, form: Form) -> Form:
        """``form`` with its denominators cleared. Sums under a power are positive, so its sign is kept."""
        atom = len(self.atoms)
        while sums := [a for a in forms.atoms_of(form) if a < atom and self.atoms[a].kind == "sum"]:
            atom = sums[-1]
            lowest = min(forms.as_integer(dict(monomial).get(atom, ZERO)) or 0 for monomial, _ in form)
            form = self._aligned(
                self.times(form, single(((atom, constant(-lowest)),))) if lowest else form, atom
            )
        return form

    def _aligned(self, form: Form, atom: int) -> Form:
        """With powers of a sum that differ by a whole number written through the lowest of them."""
        terms, lowest = [], dict[Form, int]()
        for monomial, coefficient in form:
            exponent = dict(monomial).get(atom, ZERO)
            whole = math.floor(forms.constant_part(exponent))
            family = minus(exponent, constant(whole))
            lowest[family] = min(whole, lowest.get(family, whole))
            terms.append((frozenset({(monomial, coefficient)}), family, whole))
        return added(
            *(
                self.times(
                    self.times(term, single(((atom, constant(-excess)),))),
                    self._multiplied_out(self.atoms[atom].payload, excess),
                )
                if (excess := whole - lowest[family])
                else term
                for term, family, whole in terms
            )
        )

    def shown(self, atom: Atom) -> sp.Expr:
        if atom.kind in ("prime", "leaf"):
            return sp.S(atom.payload)
        if atom.kind == "sum":
            return self.expression(atom.payload)
        arguments = [self.expression(argument) for argument in atom.payload]
        return 1 / fn.gamma(*arguments) if atom.kind == "1/gamma" else unevaluated(atom.kind, arguments)

    def expression(self, form: Form) -> sp.Expr:
        def factor(number: int, exponent: Form) -> sp.Expr:
            count = forms.as_integer(exponent)
            value = self.shown(self.atoms[number])
            return HeldPower(value, self.expression(exponent)) if count is None else power(value, count)

        return sp.Add(
            *(sp.Mul(sp.Rational(c), *(factor(*part) for part in monomial)) for monomial, c in form)
        )

    def rising(self, start: Form, count: int) -> Form:
        """start · (start + 1) ··· (start + count - 1)."""
        if count > _HIGHEST_MULTIPLIED_POWER:
            raise IrreducibleError("the product is too long")
        product = ONE
        for step in range(count):
            product = self.times(product, added(start, constant(step)))
        return product


def _rational_power(base: forms.Number, count: int) -> Fraction:
    if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(count) > MAX_NUMBER_BITS:
        raise IrreducibleError("the number is too large")
    return Fraction(base) ** count


@lru_cache(maxsize=4096)
def _prime_factors(number: Fraction) -> list[tuple[int, int]]:
    """Factors found by trial division. One that is left composite only makes fewer things cancel."""
    factors = []
    for part, side in ((number.numerator, 1), (number.denominator, -1)):
        for prime in sp.primerange(2, 1000):
            if count := sp.multiplicity(prime, part) if part % prime == 0 else 0:
                part //= prime**count
                factors.append((int(prime), side * int(count)))
            if part == 1:
                break
        if part > 1:
            root, count = (part.bit_length() < 2000 and sp.perfect_power(part)) or (part, 1)
            factors.append((int(root), side * int(count)))
    return factors
