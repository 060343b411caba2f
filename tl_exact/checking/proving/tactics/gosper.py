"""Gosper's algorithm, for an antidifference of a hypergeometric term. Its answer is checked."""

from contextlib import suppress

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.certificates import antidifference_factor
from tl_exact.checking.proving.facts import NEGATIVE, SplitNeededError
from tl_exact.checking.proving.rules.sums import between
from tl_exact.checking.proving.structure import StuckError, form_of, shifted
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import Form, added, minus, single
from tl_exact.symbolic.symbols import key_of

_MOST_TERMS = 150
_MOST_VARIABLES = 4
_COST = 2000


def env_of(case: Case, form: Form) -> dict[str, Form]:
    """What the symbols of ``case.expression(form)`` mean."""
    return {key_of(case.atoms[atom].payload): form_of(atom) for atom in case.leaves(form)}


def _guess(case: Case, term: Form, k: int) -> tuple[Form, sp.Expr] | None:
    """A product of gamma functions and powers, and the rational function that it is to be multiplied by."""
    parts = set()
    for monomial in case.by_part(term, k):
        parts.add(tuple(f for f in monomial if case.atoms[f[0]].kind is fn.gamma or not case.varies(f[0], k)))
    if len(parts) != 1 or len(term) > _MOST_TERMS or len(case.leaves(term)) > _MOST_VARIABLES:
        return None
    common = [
        f for f in next(iter(term))[0] if case.atoms[f[0]].kind is fn.gamma or forms.as_integer(f[1]) is None
    ]
    core = single(tuple(common))
    ratio = case.times(term, single(forms.inverted(tuple(common))))
    for atom in case.deep_atoms(ratio):
        if case.atoms[atom].kind not in ("leaf", "sum"):
            return None
    if any(forms.as_integer(exponent) is None for monomial, _ in ratio for _, exponent in monomial):
        return None
    case.spend(_COST)
    rational, index = sp.together(released(case.expression(ratio))), case.atoms[k].payload
    moving = released(case.expression(single(parts.pop())))
    with suppress(sp.BasePolynomialError, NotImplementedError, TypeError, ValueError):
        if (factor := antidifference_factor(moving, rational, index)) is not None:
            return core, held(factor)
    return None


def total_by_gosper(case: Case, inner: Case, term: Form, k: int, low: Form, high: Form | None) -> Form | None:
    """``inner`` has k in the range. A term at an end is left out, if the antidifference has a pole there."""
    if not (guess := _guess(inner, term, k)):
        return None
    core, rational = guess

    def known(near: Case, index: Form) -> Form:
        return near.times(
            near.at(core, k, index),
            near.read(rational, {**env_of(case, term), key_of(case.atoms[k].payload): index}),
        )

    for first, last in ((0, 0), (0, 1), (1, 0), (1, 1)) if high is not None else ((0, 0), (1, 0)):
        start, end = shifted(low, first), None if high is None else shifted(high, -last)
        if end is not None and case.decides(minus(end, start), NEGATIVE):
            return None
        near, j = case.within("k", start, end, whole=True)
        try:
            # Each value is made afresh: the form at j may be written through a gamma with a pole at j + 1.
            rise = minus(known(near, shifted(form_of(j), 1)), known(near, form_of(j)))
            if near.numerator(minus(rise, near.at(term, k, form_of(j)))):
                return None
            ends = [low] * first + ([] if high is None else [high] * last)
            found = added(between(case, known, start, end), *(case.at(term, k, index) for index in ends))
        except (StuckError, SplitNeededError):
            continue
        case.rules.add("a telescoping sum, found by Gosper's algorithm")
        return found
    return None
