"""The case in which a quantity is zero, turned into the value of one symbol or atom."""

from fractions import Fraction

from tl_exact.checking.proving.case import HOOKS, Case, registered
from tl_exact.checking.proving.structure import UNSOLVED, Unknown, negated, shifted
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, Form, single


@registered(HOOKS, "solved")
def solved(case: Case, form: Form, preferred: int | None) -> tuple[int, Form] | None:
    """An atom and the value that ``form`` = 0 gives it, where that loses nothing known about it."""
    if not form or preferred == UNSOLVED:
        return None
    atoms = forms.atoms_of(form := case.primitive(form) if preferred is None else form)
    if preferred is not None:  # it may have been made again, with another number
        alike = [atom for atom in atoms if case.atoms[atom].kind == case.atoms[preferred].kind != "leaf"]
        candidates = [preferred] if preferred in atoms else alike[::-1]
    else:
        candidates = sorted(case.scope.intersection(atoms), key=lambda atom: (atom in case.integers, -atom))
        candidates += [atom for atom in atoms if isinstance(case.atoms[atom].kind, Unknown)]
    for atom in candidates:
        terms = frozenset(term for term in form if (atom, ONE) in term[0])
        if len(terms) != 1 or atom in case.values:
            continue
        ((monomial, coefficient),) = terms
        factor = tuple(f for f in monomial if f[0] != atom)
        if all(case.is_positive_atom(other) for other, _ in factor):
            inverse = forms.scaled(single(forms.inverted(factor)), Fraction(1) / coefficient)
            value = negated(case.times(form - terms, inverse))
            is_free = not case.varies(value, atom) and atom not in case.deep_atoms(value, into_binders=True)
            if is_free and (atom not in case.integers or case.is_whole(value)):
                return atom, value
    return _by_exponent(case, form)


def _by_exponent(case: Case, form: Form) -> tuple[int, Form] | None:
    """From 2^m = 4, say."""
    offset = forms.constant_part(form)
    rest = shifted(form, -offset)
    if len(rest) != 1 or len(monomial := next(iter(rest))[0]) != 1:
        return None
    ((atom, exponent),), target = monomial, Fraction(-offset) / next(iter(rest))[1]
    kind, prime = case.atoms[atom]
    if kind != "prime" or prime < 0:
        return None
    count = next((n for n in range(-8, 9) if Fraction(prime) ** n == target), None)
    return None if count is None else solved(case, shifted(exponent, -count), None)
