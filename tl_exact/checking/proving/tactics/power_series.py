"""Two power series are equal if their coefficients are."""

import math
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import ZERO_SIGN
from tl_exact.checking.proving.rules.regularity import falls_fast
from tl_exact.checking.proving.rules.series_products import as_series
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import StuckError, form_of, natural, shifted
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ZERO, Form, added, minus, scaled

_MOST_PEELED = 12


class _Series(NamedTuple):
    """The sum of ``term`` over k >= 0, in which the base has the exponent offset + step·k."""

    term: Form
    offset: Form
    step: Form


def with_symbol(case: Case, name: str, value: Form, old: int) -> Case:
    """The same case, with ``old`` written through a new symbol that stands for ``value``."""
    child, new = case.within(name, None, None, whole=case.is_whole(value))
    return child.assuming(minus(form_of(new), value), ZERO_SIGN, old)


def _expanded(
    case: Case, inner: Case, k: int, form: Form, x: int | None, most: int
) -> tuple[Form, Form, list[Form]]:
    """The general term of all its series together, what is left, and the series that went into it."""
    found = {term: each for term in form if (each := as_series(case, inner, k, term[0], x, most))}
    general = added(*(scaled(each.term, term[1]) for term, each in found.items()))
    return general, form.difference(found), [part for each in found.values() for part in each.factors]


def attempt(case: Case, goal: Goal) -> Step | None:
    if not goal.is_equation or case.tactics.count("series") > 1:
        return None
    inner, k = case.within("j", ZERO, None, whole=True)
    plain, rest, _ = _expanded(case, inner, k, form := case.numerator(goal.form), None, 1)
    if rest == form:
        return None
    variables = {a for m, _ in plain for a, e in m if inner.varies(e, k) and a in case.scope}
    tried = []
    for most, x in product((1, 2), (None, *sorted(variables, reverse=True))):
        general, rest, factors = _expanded(case, inner, k, form, x, most)
        if not inner.numerator(general):
            return Step(
                "The series on the two sides have the same terms.",
                (),
                (case.prove(rest, ZERO_SIGN, "series"),),
            )
        if general in tried or not all(falls_fast(inner, each, k) for each in factors):
            continue
        tried.append(general)
        bases = [a for m, _ in general for a, e in m if inner.varies(e, k) and inner.leaves(a)]
        for base in (atom for atom in dict.fromkeys(bases) if case.atoms[atom].kind == "sum"):
            for old in sorted(case.leaves(base) - case.integers, reverse=True):
                line = case.line(value := case.atoms[base].payload, old)
                if line and forms.as_number(line[1]) and case.tactics.count("origin") < 3:
                    proof = with_symbol(case, "y" + "'" * case.tactics.count("origin"), value, old).prove(
                        form, goal.signs, "origin"
                    )
                    return Step("Take y = {} as a variable.", (value,), (proof,))
        for base in dict.fromkeys(bases if x is None else [x]):
            if all(inner.varies(dict(m).get(base, ZERO), k) for m, _ in general):
                try:
                    return _compared(case, inner, k, general, rest, base)
                except StuckError:
                    continue
    return None


def _compared(case: Case, inner: Case, k: int, general: Form, rest: Form, base: int) -> Step:
    """Each part converges absolutely, so it may be split by residues and shifted on its own."""
    groups: dict[Form, list[Form]] = {}
    for monomial, coefficient in general:
        groups.setdefault(dict(monomial)[base], []).append(frozenset({(monomial, coefficient)}))
    series = [
        _Series(added(*terms), *(inner.line(exponent, k) or (ZERO, ZERO)))
        for exponent, terms in groups.items()
    ]
    ratios = [forms.as_number(case.quotient(each.step, series[0].step)) for each in series]
    if not all(ratio and ratio > 0 for ratio in ratios):
        raise StuckError("the series go by different powers")
    multiple = Fraction(
        math.lcm(*(r.numerator for r in ratios if r)), math.gcd(*(r.denominator for r in ratios if r))
    )
    step, classes = scaled(series[0].step, multiple), dict[Form, list[tuple[Form, int, int, int]]]()
    for each, ratio in zip(series, ratios, strict=True):
        stride = int(multiple / (ratio or 1))
        for residue in range(stride):
            place = case.quotient(added(each.offset, scaled(each.step, residue)), step)
            whole = math.floor(forms.constant_part(place))
            classes.setdefault(shifted(place, -whole), []).append((each.term, stride, residue, whole))
    proofs = []
    for members in classes.values():
        last, total = max(whole for *_, whole in members), ZERO
        for term, stride, residue, whole in members:
            if (natural(forms.constant(last - whole)) or 0) > _MOST_PEELED:
                raise StuckError("the series start too far apart")
            rest = added(
                rest, *(case.at(term, k, forms.constant(stride * i + residue)) for i in range(last - whole))
            )
            index = shifted(scaled(form_of(k), stride), stride * (last - whole) + residue)
            total = added(total, inner.at(term, k, index))
        proofs.append(inner.prove(total, ZERO_SIGN, "series"))
    proofs.append(case.prove(rest, ZERO_SIGN, "series"))
    case.rules.add("power series compared by their coefficients")
    text = "Expand both sides in powers of {}. The general coefficients agree, and so do the first terms."
    return Step(text, (case.atom(*case.atoms[base]),), tuple(proofs))


TACTIC = Tactic(attempt, steps=200_000)
