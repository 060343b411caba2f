"""Sums of rational multiples of monomials, whose exponents are such sums too.

A monomial is a sorted tuple of (atom, exponent). Atoms are numbers, given out by an ``Algebra``.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

Monomial = tuple[tuple[int, "Form"], ...]
Number = Fraction | int
Form = frozenset[tuple[Monomial, Number]]

ZERO: Form = frozenset()

# Fractions are slow to hash and to compare. Whole numbers, and forms that are the same object, are not.
_remembered = lru_cache(maxsize=16384)


def plain(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


@_remembered
def constant(value: Fraction | int) -> Form:
    return frozenset({((), plain(value))}) if value else ZERO


ONE = constant(1)


@_remembered
def single(monomial: Monomial) -> Form:
    return frozenset({(monomial, 1)})


def collected(terms: Iterable[tuple[Monomial, Number]]) -> Form:
    totals: dict[Monomial, Number] = {}
    for monomial, coefficient in terms:
        totals[monomial] = totals[monomial] + coefficient if monomial in totals else coefficient
    return frozenset([(monomial, plain(c)) for monomial, c in totals.items() if c])


def added(*forms: Form) -> Form:
    return collected(term for form in forms for term in form)


@_remembered
def scaled(form: Form, factor: Fraction | int) -> Form:
    return frozenset([(monomial, plain(c * factor)) for monomial, c in form]) if factor else ZERO


@_remembered
def minus(a: Form, b: Form) -> Form:
    return added(a, scaled(b, -1))


@_remembered
def constant_part(form: Form) -> Number:
    return next((coefficient for monomial, coefficient in form if not monomial), 0)


@_remembered
def as_number(form: Form) -> Number | None:
    return constant_part(form) if all(not monomial for monomial, _ in form) else None


def as_integer(form: Form) -> int | None:
    number = as_number(form)
    return int(number) if number is not None and number.denominator == 1 else None


@_remembered
def merged(first: Monomial, second: Monomial) -> Monomial:
    """The product of two monomials, with no atom rewritten."""
    if not first or not second:
        return first or second
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = added(exponents[atom], exponent) if atom in exponents else exponent
    return tuple((atom, exponents[atom]) for atom in sorted(exponents) if exponents[atom])


@_remembered
def inverted(monomial: Monomial) -> Monomial:
    return tuple((atom, scaled(exponent, -1)) for atom, exponent in monomial)


def forget() -> None:
    """Equal forms may list their terms in different orders, so a search must start with none remembered."""
    for function in (constant, single, scaled, minus, merged, inverted):
        function.cache_clear()


def atoms_of(form: Form) -> list[int]:
    return sorted({atom for monomial, _ in form for atom, _ in monomial})


def lowest_exponent(form: Form, atom: int) -> Form:
    """Coefficient by coefficient, the least of the atom's exponents over the terms."""
    exponents = [dict(e) for e in {dict(monomial).get(atom, ZERO) for monomial, _ in form}]
    parts = {part for exponent in exponents for part in exponent}
    return collected((part, min(exponent.get(part, 0) for exponent in exponents)) for part in parts)


def content(form: Form) -> Fraction:
    """The positive rational that leaves coprime integer coefficients."""
    coefficients = [coefficient for _, coefficient in form]
    return Fraction(
        math.gcd(*(c.numerator for c in coefficients)), math.lcm(*(c.denominator for c in coefficients))
    )
