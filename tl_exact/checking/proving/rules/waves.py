"""Products of sines and cosines as sums of them."""

from fractions import Fraction

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.rules.functions import WAVES, wave
from tl_exact.checking.proving.structure import natural
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, added, constant, minus, scaled, single


def linearised(case: Case, form: Form, x: int | None = None) -> Form:
    """With at most one wave in each term; only those that depend on ``x`` count, if that is given."""
    done = []
    while form:
        pending = []
        for monomial, coefficient in form:
            waves = [
                atom
                for atom, exponent in monomial
                if case.atoms[atom].kind in WAVES and (x is None or case.varies(atom, x))
                for _ in range(min(natural(exponent) or 0, 2))
            ]
            if len(waves) < 2:
                done.append(frozenset({(monomial, coefficient)}))
                continue
            for atom in waves[:2]:
                monomial = forms.merged(monomial, ((atom, constant(-1)),))
            pending.append(scaled(case.times(single(monomial), _product(case, *waves[:2])), coefficient))
        form = added(*pending)
    return added(*done)


def _product(case: Case, first: int, second: int) -> Form:
    (kind, (a,)), (other, (b,)) = sorted(
        (case.atoms[first], case.atoms[second]), key=lambda w: w.kind is fn.cos
    )
    result = fn.cos if kind is other else fn.sin
    side = -1 if other is fn.sin else 1
    return scaled(
        added(wave(case, result, minus(a, b)), scaled(wave(case, result, added(a, b)), side)), Fraction(1, 2)
    )
