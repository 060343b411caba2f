"""Guesses at F such that F(k + 1) - F(k) is a given term. A guess is checked before it is returned."""

from contextlib import suppress
from fractions import Fraction

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.structure import StuckError, form_of, natural, over, shifted
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, constant, minus, single

_MOST_SHIFTS = 6
_HIGHEST_DEGREE = 12


def difference(case: Case, form: Form, k: int) -> Form:
    return minus(case.at(form, k, shifted(form_of(k), 1)), form)


def antidifference(case: Case, term: Form, k: int) -> Form | None:
    try:
        with suppress(StuckError):
            found, rest = _telescoped(case, term, k)
            found = added(found, _geometric(case, rest, k))
            if not case.numerator(minus(difference(case, found, k), term)):
                return found
    except SplitNeededError as split:
        if not case.varies(split.quantity, k):
            raise
    return None


def _offset(case: Case, monomial: Monomial, k: int) -> Fraction | None:
    """How far it is shifted in k; None for a polynomial times a geometric term."""
    for atom, exponent in monomial:
        if case.varies(atom, k) and (atom != k or natural(exponent) is None):
            for part in (*case.parts_of(atom), form_of(atom)):
                if (line := case.line(part, k)) and line[1]:
                    if not (rate := forms.as_number(line[1])):
                        raise StuckError
                    return Fraction(forms.constant_part(line[0])) / rate
            raise StuckError
    return None


def _telescoped(case: Case, term: Form, k: int) -> tuple[Form, Form]:
    """Shift the parts that are furthest on back by one, until they cancel."""
    found = ZERO
    for _ in range(_MOST_SHIFTS):
        offsets = {part: at for part in term if (at := _offset(case, part[0], k)) is not None}
        if not offsets:
            return found, term
        if max(offsets.values()) < min(offsets.values()) + 1:
            break
        ahead = frozenset(part for part, at in offsets.items() if at == max(offsets.values()))
        behind = case.at(ahead, k, shifted(form_of(k), -1))
        found, term = added(found, behind), added(term - ahead, behind)
    raise StuckError


def _geometric(case: Case, term: Form, k: int) -> Form:
    """For polynomials times geometric terms."""
    groups: dict[Monomial, Form] = {}
    for monomial, coefficient in case.by_part(term, k).items():
        powers = tuple(f for f in monomial if f[0] != k)
        polynomial = case.times(coefficient, single(tuple(f for f in monomial if f[0] == k)))
        groups[powers] = added(groups.get(powers, ZERO), polynomial)
    if not all(case.line(exponent, k) for powers in groups for _, exponent in powers):
        raise StuckError
    found = ZERO
    for powers, rest in groups.items():
        ratio = case.at(single(powers), k, ONE)
        is_flat = not case.sign(shifted(ratio, -1))
        while coefficients := case.polynomial(rest, k):
            degree = max(coefficients)
            if degree > _HIGHEST_DEGREE:
                raise StuckError
            lead = over(ONE, degree + 1) if is_flat else case.quotient(ONE, shifted(ratio, -1))
            part = case.product(
                coefficients[degree], lead, case.power(form_of(k), constant(degree + is_flat))
            )
            rest = minus(rest, minus(case.times(ratio, case.at(part, k, shifted(form_of(k), 1))), part))
            rest = frozenset(t for t in rest if (natural(dict(t[0]).get(k, ZERO)) or 0) < degree)
            found = added(found, case.times(part, single(powers)))
    return found
