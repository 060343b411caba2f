"""The case in which a quantity is zero, turned into the value of one symbol."""

from fractions import Fraction

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, Form, constant, minus, scaled, single
from tl_exact.symbolic.symbols import key_of


def solved(case: Case, form: Form) -> tuple[str, sp.Expr] | None:
    """A symbol and the value that ``form`` = 0 gives it, where that loses nothing known about it."""
    for atom in reversed(forms.atoms_of(form)):
        kind, symbol = case.atoms[atom]
        terms = [term for term in form if atom in dict(term[0])]
        if kind != "leaf" or not symbol.is_Symbol or len(terms) != 1:
            continue
        ((monomial, coefficient),) = terms
        factor = forms.merged(monomial, forms.inverted(((atom, ONE),)))
        if not all(case.atoms[other].kind == "prime" for other, _ in factor):
            continue
        inverse = scaled(single(forms.inverted(factor)), Fraction(-1) / coefficient)
        value = case.times(form - frozenset(terms), inverse)
        stays_whole = key_of(symbol) not in case.assumptions.integers or case.is_whole(value)
        if stays_whole and not case.expression(value).has(symbol):
            return key_of(symbol), case.expression(value)
    return _by_exponent(case, form)


def _by_exponent(case: Case, form: Form) -> tuple[str, sp.Expr] | None:
    """From 2^m = 4, say."""
    offset = forms.constant_part(form)
    rest = minus(form, constant(offset))
    if len(rest) != 1 or len(monomial := next(iter(rest))[0]) != 1:
        return None
    ((atom, exponent),), target = monomial, -offset / next(iter(rest))[1]
    kind, prime = case.atoms[atom]
    if kind != "prime" or prime < 0:
        return None
    count = next((n for n in range(-8, 9) if Fraction(prime) ** n == target), None)
    return None if count is None else solved(case, minus(exponent, constant(count)))
