"""Sums with a classical closed form: through Γ and ψ, through ζ, or by the binomial theorem."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from tl_exact.checking.proving.cancelling import cancelled
from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.rules.antidifferences import antidifference, difference
from tl_exact.checking.proving.rules.asymptotics import along
from tl_exact.checking.proving.rules.functions import applied
from tl_exact.checking.proving.rules.sums import alternates, between, in_pairs
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import StuckError, form_of, negated, over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, constant, minus, scaled
from tl_exact.symbolic.signs import POSITIVE

_HIGHEST_DEGREE = 8
_MOST_PEELED = 20

Powers = dict[Form, int]  # the product of (k + a)^n, as a -> n


def _shifted_powers(case: Case, monomial: Monomial, k: int) -> tuple[Form, dict[Form, Form]]:
    """A constant, and the exponent of each k + a."""
    scale, powers = ONE, dict[Form, Form]()
    for atom, exponent in monomial:
        is_base = case.atoms[atom].kind in ("leaf", "sum") and not case.varies(exponent, k)
        if not (is_base and (line := case.line(case.atom(*case.atoms[atom]), k))):
            raise StuckError("a term is not a product of powers")
        offset = case.quotient(*line)
        scale = case.times(scale, case.power(line[1], exponent))
        powers[offset] = added(powers.get(offset, ZERO), exponent)
    return scale, powers


def _partial_fractions(case: Case, weight: Form, powers: Powers) -> Iterator[tuple[Form, Powers]]:
    """Each part is a polynomial, or has one pole."""
    case.spend(len(weight))
    powers = {a: n for a, n in powers.items() if n}
    pole = next((a for a, n in powers.items() if n < 0), None)
    other = next((a for a in powers if a != pole), None)
    if pole is None or other is None:
        yield weight, powers
        return
    gap, m, n = minus(other, pole), powers[pole], powers[other]
    if n > 0:
        parts = (weight, m + 1, n - 1), (case.times(weight, gap), m, n - 1)
    else:
        weight = case.quotient(weight, gap)
        parts = (weight, m, n + 1), (negated(weight), m + 1, n)
    for each, m, n in parts:
        yield from _partial_fractions(case, each, {**powers, pole: m, other: n})


def _guess(case: Case, monomial: Monomial, k: int) -> Form:
    """At an antidifference: log Γ for a logarithm, and ψ and its derivatives for the poles of a fraction."""
    index = form_of(k)
    if len(monomial) == 1 and monomial[0][1] == ONE and case.atoms[monomial[0][0]].kind is fn.log:
        if not (line := case.line(case.atoms[monomial[0][0]].payload[0], k)):
            raise StuckError("the argument of a logarithm is not linear")
        rest = case.logarithm(case.gamma(added(index, case.quotient(*line))))
        return added(case.times(index, case.logarithm(line[1])), rest)
    scale, exponents = _shifted_powers(case, monomial, k)
    powers = {a: n for a, exponent in exponents.items() if (n := forms.as_integer(exponent)) is not None}
    if len(powers) < len(exponents) or sum(map(abs, powers.values())) > _HIGHEST_DEGREE:
        raise StuckError("a term is not a small fraction")
    found = []
    for weight, part in _partial_fractions(case, scale, powers):
        a, n = min(part.items(), key=lambda power: power[1], default=(ZERO, 0))
        if n < 0:
            value = applied(case, fn.polygamma, constant(-n - 1), added(index, a))
            value = scaled(value, Fraction((-1) ** (-n - 1), math.factorial(-n - 1)))
        else:
            polynomial = case.product(*(case.power(added(index, a), constant(n)) for a, n in part.items()))
            value = antidifference(case, polynomial, k) or ZERO
        found.append(case.times(weight, value))
    return added(*found)


def _by_gamma(case: Case, inner: Case, term: Form, k: int, last: Form | None) -> Form:
    total = added(*(inner.times(c, _guess(inner, m, k)) for m, c in inner.by_part(term, k).items()))
    if inner.numerator(minus(difference(inner, total, k), term)):
        raise StuckError("a guess at an antidifference is wrong")
    case.rules.add("a telescoping sum of gamma or polygamma functions")
    return between(case, along(total, k), ZERO, last)


def _by_zeta(case: Case, inner: Case, term: Form, k: int, last: Form | None) -> Form:
    """For powers of k + a, where 2a is a positive whole number."""
    found = ZERO
    for monomial, coefficient in inner.by_part(term, k).items():
        scale, powers = _shifted_powers(inner, monomial, k)
        twice = forms.as_integer(scaled(min(powers), 2)) if len(powers) == 1 else None
        if last is not None or twice is None or not 0 < twice <= _MOST_PEELED:
            raise StuckError("a series is not one of ζ")
        (exponent,) = powers.values()
        case.require_sign(shifted(negated(exponent), -1), POSITIVE, "a series converges")
        value = applied(case, fn.zeta, negated(exponent))
        if twice % 2:
            value = case.times(value, shifted(case.power(constant(2), negated(exponent)), -1))
        missing = (case.power(over(constant(n), 2), exponent) for n in range(twice - 2, 0, -2))
        found = added(found, case.product(coefficient, scale, minus(value, added(*missing))))
    case.rules.add("the series of zeta")
    return found


def _by_binomial_theorem(case: Case, inner: Case, term: Form, k: int, last: Form | None) -> Form:
    if last is None:
        raise StuckError("the sum is not finite")
    factorials = (inner.gamma(shifted(x, 1)) for x in (form_of(k), minus(last, form_of(k))))
    found = ZERO
    for monomial, first in inner.by_part(cancelled(inner, inner.product(term, *factorials)), k).items():
        if any(inner.varies(atom, k) or not inner.line(exponent, k) for atom, exponent in monomial):
            raise StuckError("the terms are not those of a binomial")
        ratio = case.at(forms.single(monomial), k, ONE)
        power = case.power(shifted(ratio, 1), last)
        found = added(found, case.product(first, power, case.reciprocal_gamma(shifted(last, 1))))
    case.rules.add("the binomial theorem")
    return found


def closed_form(case: Case, atom: int) -> Form | None:
    """The range of a sum that is an atom is not empty, and a series converges absolutely."""
    name, body, low, high = case.opened(atom)
    last = None if high is None else minus(high, low)
    inner, k = case.within(name, ZERO, last, whole=True)
    with suppress(StuckError):
        term = body(inner, added(low, form_of(k)))
        if last is None and alternates(inner, term, k):
            term = in_pairs(body, low)(inner, form_of(k))
        for way in (_by_binomial_theorem, _by_gamma, _by_zeta):
            with suppress(StuckError), case.attempt(float("inf")):
                return way(case, inner, term, k, last)
    return None


def attempt(case: Case, goal: Goal) -> Step | None:
    if "closed" in case.tactics:
        return None
    values = {}
    for atom in case.atoms_of_kind(goal.form, fn.Sum, deep=True):
        try:
            if (value := closed_form(case, atom)) is not None:
                values[atom] = value
        except SplitNeededError as split:
            if case.leaves(split.quantity) <= case.scope:
                raise
    if not values:
        return None
    proof = case.prove(case.remade(goal.form, values), goal.signs, "closed")
    sums = tuple(Step("{} is {}.", (form_of(atom), value)) for atom, value in values.items())
    return Step("Put in the closed form of each sum.", (), (*sums, proof))


TACTIC = Tactic(attempt, steps=80_000)
