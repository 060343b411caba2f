"""Two power series are equal if their coefficients are."""

import math
from fractions import Fraction
from typing import NamedTuple

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import ZERO_SIGN
from tl_exact.checking.proving.rules.functions import WAVES, expansion, wave
from tl_exact.checking.proving.rules.regularity import is_entire
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import StuckError, form_of, natural, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, minus, scaled, single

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


def _expanded(case: Case, inner: Case, k: int, form: Form, x: int | None) -> tuple[Form, Form]:
    """The general term of all its series together, and what is left. exp, sin and cos are expanded in x."""
    general: list[Form] = []
    rest: list[Form] = []
    for term in form:
        found = _special(case, inner, k, term[0])
        if found is None and x is not None:
            found = _elementary(case, inner, k, term[0], x)
        (rest if found is None else general).append(
            frozenset({term}) if found is None else scaled(found, term[1])
        )
    return added(*general), added(*rest)


def _special(case: Case, inner: Case, k: int, monomial: Monomial) -> Form | None:
    for atom, exponent in monomial:
        kind, payload = case.atoms[atom]
        if exponent != ONE or kind in ("leaf", "prime", "sum", *WAVES):
            continue
        others = single(tuple(f for f in monomial if f[0] != atom))
        if kind is fn.Sum and len(payload) == 3:
            _, body, low, _ = case.opened(atom)
            return inner.times(others, body(inner, added(low, form_of(k))))
        if (series := expansion(case, kind, payload)) and series.is_power_series:
            return inner.times(others, series.term(inner, form_of(k)))
    return None


def _elementary(case: Case, inner: Case, k: int, monomial: Monomial, x: int) -> Form | None:
    def term(kind: object, argument: Form) -> Form:
        series = expansion(case, kind, (argument,))
        assert series is not None
        return series.term(inner, form_of(k))

    ((moving, fixed),) = case.by_part(single(monomial), x).items()
    growth = tuple(f for f in moving if not case.varies(f[0], x))
    waves = tuple(f for f in moving if case.atoms[f[0]].kind in WAVES)
    others = case.times(fixed, single(tuple(f for f in moving if f not in growth + waves)))
    if growth and not waves:
        return inner.times(others, term(fn.exp, case.logarithm(single(growth))))
    if growth or len(waves) != 1 or waves[0][1] != ONE:
        return None
    kind, (angle,) = case.atoms[waves[0][0]]
    phase = case.by_part(angle, x).get((), ZERO)
    other, side = (fn.cos, 1) if kind is fn.sin else (fn.sin, -1)
    first = inner.times(wave(case, fn.cos, phase), term(kind, minus(angle, phase)))
    second = inner.times(wave(case, fn.sin, phase), term(other, minus(angle, phase)))
    return inner.times(others, added(first, scaled(second, side)))


def attempt(case: Case, goal: Goal) -> Step | None:
    if not goal.is_equation or case.tactics.count("series") > 1:
        return None
    form, tried = case.numerator(goal.form), []
    inner, k = case.within("j", ZERO, None, whole=True)
    plain, rest = _expanded(case, inner, k, form, None)
    if rest == form:
        return None
    variables = {a for m, _ in plain for a, e in m if inner.varies(e, k) and a in case.scope}
    for x in (None, *sorted(variables, reverse=True)):
        general, rest = _expanded(case, inner, k, form, x)
        if not inner.numerator(general):
            return Step(
                "The series on the two sides have the same terms.",
                (),
                (case.prove(rest, ZERO_SIGN, "series"),),
            )
        if general in tried or not is_entire(inner, general, k):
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
