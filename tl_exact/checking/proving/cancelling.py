"""Cancel a denominator against the numerator that it divides, as in (2 - a)/(2 - a)."""

from fractions import Fraction

from tl_exact.checking.proving.structure import Structure, natural
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ZERO, Form, Monomial, added, constant, minus, scaled, single


def _degrees(monomial: Monomial, atoms: list[int]) -> tuple[int, ...]:
    exponents = dict(monomial)
    return tuple(natural(exponents.get(atom, ZERO)) or 0 for atom in atoms)


def _divided(case: Structure, top: Form, bottom: Form, atoms: list[int]) -> Form | None:
    """Long division, if it leaves nothing."""
    lead, size = max(bottom, key=lambda term: _degrees(term[0], atoms))
    found = ZERO
    while top:
        monomial, coefficient = max(top, key=lambda term: _degrees(term[0], atoms))
        if any(a < b for a, b in zip(_degrees(monomial, atoms), _degrees(lead, atoms), strict=True)):
            return None
        part = scaled(single(forms.merged(monomial, forms.inverted(lead))), Fraction(coefficient) / size)
        found, top = added(found, part), minus(top, case.times(part, bottom))
    return found


def cancelled(case: Structure, form: Form) -> Form:
    for atom in case.atoms_of_kind(form, "sum"):
        bottom = case.atoms[atom].payload
        atoms = forms.atoms_of(bottom)
        if not all(natural(exponent) for monomial, _ in bottom for _, exponent in monomial):
            continue
        groups: dict[Monomial, list[Form]] = {}
        for term in form:
            own = (f for f in term[0] if not (f[0] in atoms and natural(f[1])))
            key = tuple(f for f in own if f[0] != atom or forms.as_integer(f[1]) is None)
            groups.setdefault(key, []).append(frozenset({term}))
        form = added(*(_over(case, added(*terms), atom, atoms) for terms in groups.values()))
    return form


def _over(case: Structure, group: Form, atom: int, atoms: list[int]) -> Form:
    count = -min(forms.as_integer(dict(monomial).get(atom, ZERO)) or 0 for monomial, _ in group)
    if count <= 0 or len(group) < 2:
        return group
    top, left = case.times(group, single(((atom, constant(count)),))), count
    while left and (quotient := _divided(case, top, case.atoms[atom].payload, atoms)) is not None:
        top, left = quotient, left - 1
    if left == count:
        return group
    return case.times(top, single(((atom, constant(-left)),))) if left else top
