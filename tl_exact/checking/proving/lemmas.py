"""The non-linear facts that the prover may use. Each is a textbook inequality, named in the report."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations, product

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from tl_exact.checking.proving.facts import Facts, SplitNeededError
from tl_exact.checking.proving.linear import Fact
from tl_exact.checking.proving.structure import StuckError, form_of, natural, over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled, single
from tl_exact.symbolic.signs import POSITIVE, Signs, product_signs

POWERS = "monotony, convexity and subadditivity of powers"
FUNCTIONS = "monotony of functions, and the tangents of exp and log"

_INCREASING = (fn.log, fn.atan, fn.asin, fn.asinh, fn.erf, fn.erfi, fn.floor)
_MOST_BASES = 7
_MOST_FACTS = 60
_LONGEST = 24


def narrowed(case: Facts, signs: Signs, form: Form) -> Signs:
    """Those of ``signs`` that ``form`` can still have."""
    simple = case.primitive(form)
    if len(factors := factors_of(case, simple)) > 1 or any(count > 1 for _, count in factors):
        each = (frozenset(s**count for s in case.possible_signs(factor)) for factor, count in factors)
        signs &= product_signs(*each)
    for target in dict.fromkeys((form, simple)) if len(form) <= _LONGEST else ():
        for rule, lemmas in (
            ("products of assumptions", _products),
            (POWERS, power_facts),
            (FUNCTIONS, function_facts),
        ):
            if len(signs) > 1 and (found := list(lemmas(case, target))):
                fewer = signs & case.extent(target, _matched(case, target, found)).signs()
                case.rules.update([rule] * (fewer != signs))
                signs = fewer
    return signs


def factors_of(case: Facts, form: Form) -> list[tuple[Form, int]]:
    """As a polynomial in its powers of atoms, with their multiplicities. A sign goes with an odd one."""
    if not 1 <= len(form) <= 400:
        return [(form, 1)]
    units: dict[tuple[int, Form], int] = {}
    rows = []
    for monomial, coefficient in form:
        degrees = {}
        for atom, exponent in monomial:
            count = natural(exponent)
            degrees[units.setdefault((atom, ONE if count else exponent), len(units))] = count or 1
        rows.append((degrees, coefficient))
    if not 0 < len(units) <= 16 or max(n for degrees, _ in rows for n in (0, *degrees.values())) > 12:
        return [(form, 1)]
    case.spend(len(form) * len(units))
    ring = fmpq_mpoly_ctx.get(("x", len(units)), "lex")
    terms = {tuple(d.get(i, 0) for i in range(len(units))): fmpq(c.numerator, c.denominator) for d, c in rows}
    lead, factors = ring.from_dict(terms).factor()

    def back(degrees: tuple[int, ...], c: fmpq) -> Form:
        powers = (
            case.atom(*case.atoms[a], scaled(e, int(n))) for (a, e), n in zip(units, degrees, strict=True)
        )
        return scaled(case.product(*powers), Fraction(int(c.p), int(c.q)))

    found = [(added(*(back(*term) for term in factor.terms())), int(count)) for factor, count in factors]
    odd = next((i for i, (_, count) in enumerate(found) if count == 1), None)
    if lead < 0 and odd is not None:
        found[odd] = scaled(found[odd][0], -1), 1
    return [*found, (constant(-1), 1)] if lead < 0 and odd is None else found


def _matched(case: Facts, target: Form, lemmas: list[Fact]) -> list[Fact]:
    """Each lemma times every monomial of a known sign that makes it speak of two of the target's."""
    wanted = {monomial for monomial, _ in target}
    matched: dict[Fact, int] = {}
    for (form, strict), monomial in product(lemmas, wanted):
        for own, _ in form:
            ratio = forms.merged(monomial, forms.inverted(own))
            if not ratio or len(form) > len(wanted) + 2:
                continue
            if all(
                case.is_positive_atom(a) or (natural(e) and -1 not in case.atom_signs(a)) for a, e in ratio
            ):
                moved = case.times(form, single(ratio))
                if (hits := sum(m in wanted for m, _ in moved)) >= 2:
                    matched[Fact(moved, strict and 0 not in case.monomial_signs(ratio))] = len(moved) - hits
    case.spend(len(lemmas) * len(wanted))
    return [*lemmas, *sorted(matched, key=matched.__getitem__)[:_MOST_FACTS]]


def _products(case: Facts, target: Form) -> Iterator[Fact]:
    facts = [f for f in case.system(target) if case.leaves(f.form) <= case.leaves(target) and len(f.form) > 1]
    known = {monomial for form in (target, *(fact.form for fact in facts)) for monomial, _ in form}
    yield from facts
    for first, second in combinations_with_replacement(facts[:12], 2):
        both = case.times(first.form, second.form)
        if all(not monomial or monomial in known for monomial, _ in both):
            yield Fact(both, first.strict and second.strict)


def _signed(form: Form, *factors: Signs) -> Iterator[Fact]:
    """The facts that follow if ``form`` has the sign of a product."""
    signs = product_signs(*factors)
    yield from (Fact(scaled(form, side), 0 not in signs) for side in (1, -1) if form and -side not in signs)


def _factors(target: Form) -> list[tuple[int, Form]]:
    return list(dict.fromkeys(factor for monomial, _ in target for factor in monomial))


def function_facts(case: Facts, target: Form) -> Iterator[Fact]:
    sign = case.possible_signs
    for a, b in combinations(case.atoms_of_kind(target, *_INCREASING), 2):
        (kind, x), (other, y) = case.atoms[a], case.atoms[b]
        if kind is other:
            order = sign(minus(x[0], y[0]))
            yield from _signed(minus(form_of(a), form_of(b)), order | {0} if kind is fn.floor else order)
    for atom in case.atoms_of_kind(target, fn.log):
        x = case.atoms[atom].payload[0]
        strict = 0 not in sign(shifted(x, -1))
        yield Fact(minus(shifted(x, -1), form_of(atom)), strict)
        with suppress(StuckError, SplitNeededError):
            yield Fact(added(shifted(form_of(atom), -1), case.quotient(ONE, x)), strict)
    for atom, exponent in _factors(target):
        if case.atoms[atom].payload is sp.E:
            yield Fact(minus(single(((atom, exponent),)), shifted(exponent, 1)), 0 not in sign(exponent))
    for atom in case.atoms_of_kind(target, fn.polygamma):
        order, x = case.atoms[atom].payload
        if not order and sign(x) == POSITIVE:  # log x - 1/x < ψ(x) < log x
            gap = minus(case.logarithm(x), form_of(atom))
            yield from (Fact(gap, True), Fact(minus(case.quotient(ONE, x), gap), True))
            if case.atoms_of_kind(target, fn.log):
                yield from function_facts(
                    case, added(case.logarithm(x), *map(form_of, case.atoms_of_kind(target, fn.log)))
                )


def power_facts(case: Facts, target: Form) -> Iterator[Fact]:
    sign = case.possible_signs
    powers = [(a, e) for a, e in _factors(target) if natural(e) is None and case.is_positive_atom(a)]
    for atom in dict.fromkeys(a for a, _ in powers):
        over_one = sign(shifted(case.atom(*case.atoms[atom]), -1))
        own = [e for a, e in powers if a == atom]
        others = (
            [constant(n) for n in (0, 1, -1)] if any(forms.as_integer(e) is None for e in own) else [ZERO]
        )
        for e, f in combinations(dict.fromkeys([*own[:5], *others]), 2):
            if e in own:
                gap = minus(case.atom(*case.atoms[atom], e), case.atom(*case.atoms[atom], f))
                yield from _signed(gap, over_one, sign(minus(e, f)))
    varying = [(a, e) for a, e in powers if forms.as_integer(e) is None]
    for exponent in dict.fromkeys(e for a, e in varying if case.atoms[a].kind != "prime"):
        bases = [
            case.atom(*case.atoms[a]) for a, e in varying if e == exponent and case.atoms[a].kind != "prime"
        ]
        with suppress(StuckError, SplitNeededError):
            yield from list(_same_exponent(case, exponent, bases))


def _same_exponent(case: Facts, exponent: Form, bases: list[Form]) -> Iterator[Fact]:
    sign = case.possible_signs
    # Bases are primitive. Their differences say most when a shared variable has the same coefficient in each.
    lead = max(
        (case.leading(base) for base in bases), key=lambda term: max(case.leaves(single(term[0])), default=0)
    )
    core = [f for f in lead[0] if case.atoms[f[0]].kind != "prime"]

    def monic(base: Form) -> Form:
        for monomial, coefficient in base:
            if core and [f for f in monomial if case.atoms[f[0]].kind != "prime"] == core:
                scale = tuple(f for f in monomial if f not in core)
                if all(case.is_positive_atom(a) for a, _ in scale):
                    return over(case.times(base, single(forms.inverted(scale))), abs(Fraction(coefficient)))
        return base

    points = list(dict.fromkeys(map(monic, bases)))
    gaps = [gap for a, b in permutations(points, 2) if len(gap := minus(a, b)) == 1 and sign(gap) == POSITIVE]
    sums = [total for a, b in combinations(points, 2) if len(total := added(a, b)) == 1]
    points = list(dict.fromkeys([*points, *gaps, *sums, ONE]))[:_MOST_BASES]
    values = {base: case.power(base, exponent) for base in points}
    rising, curving = sign(exponent), sign(shifted(exponent, -1))
    for (a, pa), (b, pb) in combinations_with_replacement(values.items(), 2):
        if (whole := values.get(added(a, b))) is not None:
            yield from _signed(minus(whole, added(pa, pb)), curving)
    if rising == POSITIVE:
        values[ZERO] = ZERO
    for (a, pa), (b, pb) in combinations(values.items(), 2):
        order = sign(minus(a, b))
        yield from _signed(minus(pa, pb), rising, order)
        if (middle := values.get(over(added(a, b), 2))) is not None:
            yield from _signed(
                minus(added(pa, pb), scaled(middle, 2)), rising, curving, frozenset(map(abs, order))
            )
