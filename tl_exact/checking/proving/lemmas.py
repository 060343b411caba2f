"""The non-linear facts that the prover may use. Each is a textbook inequality, named in the report."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations, product
from typing import Any

import sympy as sp

from tl_exact.checking.proving.linear import Fact
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled, single

CONSTANTS = {sp.pi: (Fraction(314, 100), Fraction(315, 100)), sp.E: (Fraction(271, 100), Fraction(272, 100))}
_MOST_BASES = 8
_MOST_FACTS = 150


def narrowed(case: Any, signs: frozenset[int], form: Form, simple: Form) -> frozenset[int]:
    """Those of ``signs`` that ``form`` can still have; ``simple`` is its primitive part."""
    if (by_factors := _signs_of_factors(case, simple)) is not None:
        signs &= by_factors
    attempts = [
        ("products of assumptions", simple, _products(case, simple)),
        ("monotony, convexity and subadditivity of powers", form, _power_facts(case, form)),
        ("monotony, convexity and subadditivity of powers", simple, _power_facts(case, simple)),
    ]
    for rule, target, lemmas in attempts:
        if len(signs) > 1:
            fewer = case.surviving(signs, target, [*case.facts, *_matched(case, target, list(lemmas))])
            if fewer != signs:
                case.rules.add(rule)
            signs = fewer
    return signs


def _signs_of_factors(case: Any, form: Form) -> frozenset[int] | None:
    """For a polynomial in the atoms that SymPy can factor."""
    atoms = forms.atoms_of(form)
    degrees = {tuple(forms.as_integer(dict(m).get(atom, ZERO)) for atom in atoms): c for m, c in form}
    if len(form) > 30 or any(n is None or not 0 <= n <= 12 for powers in degrees for n in powers):
        return None
    polynomial = sp.Poly.from_dict(
        {n: sp.Rational(c) for n, c in degrees.items()}, sp.symbols(f"x:{len(atoms)}")
    )
    lead, factors = polynomial.factor_list()
    if sum(count for _, count in factors) < 2:
        return None
    signs = {1 if lead > 0 else -1}
    for factor, count in factors:
        terms = (
            (
                tuple((atom, constant(n)) for atom, n in zip(atoms, powers, strict=True) if n),
                Fraction(c.p, c.q),
            )
            for powers, c in factor.terms()
        )
        signs = {a * b**count for a, b in product(signs, case.possible_signs(forms.collected(terms)))}
    return frozenset(signs)


def _matched(case: Any, target: Form, lemmas: list[Fact]) -> list[Fact]:
    """Each lemma times every positive monomial that makes it speak of two of the target's monomials."""
    wanted = {monomial for monomial, _ in target}
    matched = dict.fromkeys(lemmas)
    for (form, strict), monomial in product(lemmas, wanted):
        for own, _ in form:
            ratio = forms.merged(monomial, forms.inverted(own))
            if ratio and all(case.is_positive_atom(atom) for atom, _ in ratio):
                moved = case.times(form, single(ratio))
                if sum(m in wanted for m, _ in moved) >= 2:
                    matched[Fact(moved, strict)] = None
    case.budget.spend(len(lemmas) * len(wanted))
    return list(matched)[: _MOST_FACTS + len(lemmas)]


def _products(case: Any, target: Form) -> Iterator[Fact]:
    known = {monomial for form in (target, *(fact.form for fact in case.facts)) for monomial, _ in form}
    yield from case.facts
    for first, second in combinations_with_replacement(case.facts, 2):
        both = case.times(first.form, second.form)
        if all(not monomial or monomial in known for monomial, _ in both):
            yield Fact(both, first.strict and second.strict)


def _signed(form: Form, *factors: frozenset[int]) -> Iterator[Fact]:
    """The facts that follow if ``form`` has the sign of a product."""
    signs = {1}
    for factor in factors:
        signs = {a * b for a, b in product(signs, factor)}
    yield from (Fact(scaled(form, side), 0 not in signs) for side in (1, -1) if form and -side not in signs)


def _power_facts(case: Any, target: Form) -> Iterator[Fact]:
    sign = case.possible_signs
    for atom, exponent in dict.fromkeys(factor for monomial, _ in target for factor in monomial):
        kind, payload = case.atoms[atom]
        if kind == "leaf" and payload in CONSTANTS:
            low, high = CONSTANTS[payload]
            yield from (
                Fact(minus(case.atom(kind, payload), constant(low)), True),
                Fact(minus(constant(high), case.atom(kind, payload)), True),
            )
        if kind in (fn.sin, fn.cos):
            yield from (Fact(added(ONE, scaled(case.atom(kind, payload), side)), False) for side in (1, -1))
        if case.is_positive_atom(atom) and exponent != ONE:
            base_over_one = (
                frozenset({1})
                if kind == "leaf" and payload in CONSTANTS
                else sign(minus(case.atom(kind, payload), ONE))
            )
            for n in (-1, 0, 1):
                gap = minus(case.atom(kind, payload, exponent), case.atom(kind, payload, constant(n)))
                yield from _signed(gap, base_over_one, sign(minus(exponent, constant(n))))
    for exponent in list(case.powers):
        yield from _same_exponent(case, exponent, target)


def _constant_bases(case: Any, exponent: Form, target: Form) -> Iterator[Form]:
    """Bases like 2^(m+1), whose power SymPy has merged into the single power 2^(mH + H)."""
    if len(exponent) != 1:
        return
    inverse = case.power(exponent, constant(-1)) if case.possible_signs(exponent) == {1} else ZERO
    for monomial, _ in target:
        primes = [
            (case.atoms[a], e)
            for a, e in monomial
            if case.atoms[a].kind == "prime" and case.atoms[a].payload > 0
        ]
        if len(primes) == 1 and case.is_whole(quotient := case.times(primes[0][1], inverse)):
            yield case.atom("prime", primes[0][0].payload, quotient)


def _same_exponent(case: Any, exponent: Form, target: Form) -> Iterator[Fact]:
    sign = case.possible_signs
    if len(case.powers[exponent]) > _MOST_BASES:
        return
    powers = dict(case.powers[exponent])
    powers |= {base: case.power(base, exponent) for base in _constant_bases(case, exponent, target)}
    for a, b in permutations(list(powers), 2):
        gap = minus(a, b)
        if len(gap) == 1 and sign(gap) == {1}:
            powers[gap] = case.power(gap, exponent)
    rising, curving = sign(exponent), sign(minus(exponent, ONE))
    if rising == {1}:
        powers[ZERO] = ZERO
    for (a, pa), (b, pb) in combinations(powers.items(), 2):
        yield from _signed(minus(pa, pb), rising, sign(minus(a, b)))
        if (middle := powers.get(scaled(added(a, b), Fraction(1, 2)))) is not None:
            spread = frozenset(abs(s) for s in sign(minus(a, b)))
            yield from _signed(minus(added(pa, pb), scaled(middle, 2)), rising, curving, spread)
    for (a, pa), (b, pb) in combinations_with_replacement(powers.items(), 2):
        if a and b and (whole := powers.get(added(a, b))) is not None:
            yield from _signed(minus(whole, added(pa, pb)), curving)
