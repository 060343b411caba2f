"""One case of a proof: what is assumed in it, and the signs that follow."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

import sympy as sp

from tl_exact.budget import Steps
from tl_exact.checking.proving import lemmas
from tl_exact.checking.proving.linear import Fact, contradict
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.algebra import IrreducibleError
from tl_exact.symbolic.normal.forms import ONE, Form, Monomial, added, constant, minus, scaled, single
from tl_exact.symbolic.normal.reduction import Reduction
from tl_exact.symbolic.symbols import key_of

ANY_SIGN = frozenset({-1, 0, 1})
POSITIVE = frozenset({1})


class SplitNeededError(Exception):
    """The case must be divided by the sign of ``quantity``."""

    def __init__(self, quantity: Form, signs: frozenset[int]) -> None:
        self.quantity, self.signs = quantity, signs


class EmptyCaseError(Exception):
    """The assumptions contradict one another, so there is nothing to prove."""


@dataclass(frozen=True)
class Assumptions:
    integers: frozenset[str]
    signs: tuple[tuple[sp.Expr, frozenset[int]], ...]
    values: dict[str, sp.Expr] = field(default_factory=dict)
    # What the enclosing cases have shown already, and so holds here too.
    known_signs: dict[sp.Expr, int] = field(default_factory=dict)
    known_formulas: dict[sp.Expr, sp.Expr] = field(default_factory=dict)


class Case(Reduction):
    def __init__(
        self, assumptions: Assumptions, budget: Steps, unfold: Callable[[sp.Expr, "Case"], sp.Expr]
    ) -> None:
        super().__init__()
        self.assumptions, self.budget, self.unfold = assumptions, budget, unfold
        self.facts: list[Fact] = []
        self._nonzero: set[Form] = set()
        self._signs: dict[Form, frozenset[int]] = {}
        self._scaled_facts: dict[tuple[Monomial, ...], list[Fact]] = {}
        self._in_lemma = False
        self.assumed = 0  # how many of the assumptions have been read
        self.known_signs = dict(assumptions.known_signs)
        self.known_formulas = dict(assumptions.known_formulas)

    def times(self, first: Form, second: Form) -> Form:
        self.budget.spend(len(first) * len(second))
        return super().times(first, second)

    def sign_of(self, expr: sp.Expr, at_least: int = 2) -> int:
        if expr not in self.known_signs:
            sign = super().sign_of(expr, at_least)
            if at_least < 1:
                return sign  # perhaps only a lower bound
            self.known_signs[expr] = sign
        return self.known_signs[expr]

    def assume_all(self) -> None:
        for quantity, signs in self.assumptions.signs:
            with suppress(IrreducibleError):  # assuming less is safe
                self.assume(self.form(quantity), signs)
            self.assumed += 1

    def assume(self, form: Form, signs: frozenset[int]) -> None:
        form = self.primitive(form)
        number = forms.as_number(form)
        if number is not None and (number > 0) - (number < 0) not in signs:
            raise EmptyCaseError
        if 0 not in signs:
            self._nonzero |= {form, scaled(form, -1)}
        self.facts += [
            self._fact(scaled(form, side), 0 not in signs) for side in (1, -1) if -side not in signs
        ]
        self._signs.clear()
        self._scaled_facts.clear()

    def _fact(self, form: Form, strict: bool) -> Fact:
        return Fact(minus(form, ONE), False) if strict and self.is_whole(form) else Fact(form, strict)

    def primitive(self, form: Form) -> Form:
        """A simpler form with the same sign."""
        return self.factored(self.numerator(form))[2]

    def symbol(self, symbol: sp.Symbol) -> Form:
        name = key_of(symbol)
        if name in self.assumptions.values:
            return self.form(self.assumptions.values[name])
        return self.atom("leaf", symbol if symbol.is_Dummy else sp.Symbol(name))

    def floor(self, argument: Form) -> Form:
        whole = frozenset(term for term in argument if term[0] and self.is_whole(frozenset({term})))
        whole = added(whole, constant(math.floor(forms.constant_part(argument))))
        rest = minus(argument, whole)
        if forms.as_number(rest) is not None:
            return whole
        if -1 not in self.possible_signs(rest) and self.possible_signs(minus(ONE, rest)) == POSITIVE:
            return whole
        known = len(self.atoms)
        step = self.atom(fn.floor, (rest,))
        if len(self.atoms) > known:
            self.assume(minus(rest, step), frozenset({0, 1}))
            self.assume(minus(added(step, ONE), rest), POSITIVE)
            if -1 not in self.possible_signs(rest):
                self.assume(step, frozenset({0, 1}))
        return added(whole, step)

    def other(self, expr: sp.Expr) -> Form:
        if expr not in self.known_formulas:
            self.known_formulas[expr] = self.unfold(expr, self)
        return self.form(self.known_formulas[expr])

    def is_whole(self, form: Form) -> bool:
        return all(
            c.denominator == 1 and all(self._is_whole_power(*f) for f in monomial) for monomial, c in form
        )

    def _is_whole_power(self, atom: int, exponent: Form) -> bool:
        kind, payload = self.atoms[atom]
        if kind == "prime":
            return self.is_whole(exponent) and (payload < 0 or -1 not in self.possible_signs(exponent))
        whole = kind is fn.floor or (
            kind == "leaf" and payload.is_Symbol and key_of(payload) in self.assumptions.integers
        )
        return whole and (forms.as_integer(exponent) or 0) > 0

    def sign(self, form: Form) -> int:
        signs = self.possible_signs(form)
        if len(signs) > 1:
            simple = self.primitive(form)
            # A product is divided by its factors, whose zeros can be solved for.
            factors = [single(((atom, ONE),)) for atom in forms.atoms_of(simple)] if len(simple) == 1 else []
            simple = next((factor for factor in factors if len(self.possible_signs(factor)) > 1), simple)
            raise SplitNeededError(simple, self.possible_signs(simple))
        return min(signs)

    def is_positive_atom(self, number: int) -> bool:
        return self._atom_signs(number) == POSITIVE

    def possible_signs(self, form: Form) -> frozenset[int]:
        number = forms.as_number(form)
        if number is not None:
            return frozenset({(number > 0) - (number < 0)})
        if form not in self._signs:
            self._signs[form] = ANY_SIGN  # the answer to a question that leads back to itself
            self._signs[form] = self._derived_signs(form)
        if not self._signs[form]:
            raise EmptyCaseError
        return self._signs[form]

    def _atom_signs(self, number: int) -> frozenset[int]:
        kind, payload = self.atoms[number]
        if kind == "prime":
            return POSITIVE if payload > 0 else frozenset({-1, 1})
        if kind in ("sum", fn.gamma, fn.cosh, fn.erfc) or (kind == "leaf" and payload.is_NumberSymbol):
            return POSITIVE  # a sum or a gamma becomes an atom only at a positive argument
        if kind is fn.log:
            return self.possible_signs(minus(payload[0], ONE))
        return self.possible_signs(single(((number, ONE),)))

    def monomial_signs(self, monomial: Monomial) -> frozenset[int]:
        signs = POSITIVE
        for atom, exponent in monomial:
            count = forms.as_integer(exponent)
            base = self._atom_signs(atom)
            if count is not None:
                base = frozenset(s ** abs(count) for s in base if s or count > 0)
            elif self.atoms[atom].payload != -1:
                base = POSITIVE  # only a positive atom is given a fractional exponent
            signs = frozenset(a * b for a, b in product(signs, base))
        return signs

    def _derived_signs(self, form: Form) -> frozenset[int]:
        is_atom = len(form) == 1 and all(len(monomial) == 1 and monomial[0][1] == ONE for monomial, _ in form)
        simple = form if is_atom else self.primitive(form)
        if forms.as_number(simple) is not None:
            return self.possible_signs(simple)
        signs = ANY_SIGN - {0} if simple in self._nonzero else ANY_SIGN
        scalers = self._scalers(simple)
        signs = self.surviving(signs, simple, self._facts_scaled_by(scalers), scalers)
        if len(signs) > 1 and not self._in_lemma and not all(self._is_linear(m) for m, _ in simple):
            self._in_lemma = True
            try:
                signs = lemmas.narrowed(self, signs, form, simple)
            finally:
                self._in_lemma = False
        return signs

    def surviving(
        self, signs: frozenset[int], form: Form, facts: list[Fact], scalers: tuple[Monomial, ...] = ((),)
    ) -> frozenset[int]:
        """The signs of ``form`` that do not contradict ``facts``."""
        facts = [*facts, *self._monomial_facts([form, *(fact.form for fact in facts)])]

        def possible(sign: int) -> bool:
            self.budget.spend(len(facts))
            sides = [self._fact(scaled(form, side), sign != 0) for side in ((sign,) if sign else (1, -1))]
            return not contradict(
                [*facts, *(Fact(self.times(f, single(s)), x) for f, x in sides for s in scalers)]
            )

        found = frozenset(filter(possible, sorted(signs - {0})))
        # Linear facts that allow both signs allow the zero between them.
        return found | {0} if 0 in signs and (len(found) == 2 or possible(0)) else found

    def _monomial_facts(self, known: list[Form]) -> Iterator[Fact]:
        for monomial in dict.fromkeys(m for form in known for m, _ in form if m):
            atom = self.atoms[monomial[0][0]]
            if monomial == ((monomial[0][0], ONE),) and atom.kind == "leaf" and atom.payload.is_Symbol:
                continue  # all that is known of a symbol is among the facts already
            signs = self.monomial_signs(monomial)
            for side in (1, -1):
                if -side not in signs:
                    yield Fact(scaled(single(monomial), side), 0 not in signs)

    def _scale_of(self, monomial: Monomial) -> Monomial:
        """The part like 2^m, by which facts about points and facts about indices differ."""
        return tuple(
            (a, e)
            for a, e in monomial
            if self.atoms[a].kind == "prime" and self._is_whole_power(a, e) and self.atoms[a].payload > 0
        )

    def _is_linear(self, monomial: Monomial) -> bool:
        rest = [factor for factor in monomial if factor not in self._scale_of(monomial)]
        return not rest or (
            len(rest) == 1
            and rest[0][1] == ONE
            and self.atoms[rest[0][0]].kind in ("leaf", fn.floor)
            and self.atoms[rest[0][0]].payload not in lemmas.CONSTANTS
        )

    def _scalers(self, form: Form) -> tuple[Monomial, ...]:
        everything = [form, *(fact.form for fact in self.facts)]
        return tuple(dict.fromkeys([(), *(self._scale_of(m) for known in everything for m, _ in known)]))[:4]

    def _facts_scaled_by(self, scalers: tuple[Monomial, ...]) -> list[Fact]:
        if scalers not in self._scaled_facts:
            facts = [Fact(self.times(f, single(s)), strict) for s in scalers for f, strict in self.facts]
            self._scaled_facts[scalers] = facts + [Fact(minus(single(s), ONE), False) for s in scalers if s]
        return self._scaled_facts[scalers]
