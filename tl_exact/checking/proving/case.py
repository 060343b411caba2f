"""One case of a proof. It reads expressions into forms, and makes forms again as it learns more.

A form is only ever made where it is shown to have a value. Rules register here, one for each kind of node.
"""

import copy
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import sympy as sp

from tl_exact.budget import OutOfStepsError, Steps
from tl_exact.checking.proving import broken_lines, lemmas
from tl_exact.checking.proving.facts import NONPOSITIVE, ZERO_SIGN, Facts, SplitNeededError
from tl_exact.checking.proving.linear import Fact
from tl_exact.checking.proving.statement import Hint, Statement, Step
from tl_exact.checking.proving.structure import (
    BINDERS,
    RAMP,
    StuckError,
    form_of,
    natural,
    negated,
)
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Word, names_in
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, minus, scaled, single
from tl_exact.symbolic.signs import ANY_SIGN, NONNEGATIVE, POSITIVE, Signs
from tl_exact.symbolic.symbols import key_of

Values = Mapping[int, Form]
Names = Mapping[str, Form]
Body = Callable[["Case", Form], Form]  # a function, which is made anew in the case of each argument
Rule = TypeVar("Rule", bound=Callable[..., Any])
Kind = TypeVar("Kind", bound=Hint)

# How to read a node, (case, node) -> form; and to make an atom again, (case, atom, values) -> form.
READERS: dict[Any, Callable[..., Form]] = {}
MAKERS: dict[Any, Callable[..., Form]] = {}
# The services of the rules and of the search, which are written in terms of a case.
HOOKS: dict[str, Callable[..., Any]] = {}

ROUTINE = "routine"  # in place of a tactic: a proof that may use none

_SIDE_PROOF_STEPS = 12_000
_STEPS_PER_CASE = 30


def registered(table: dict[Any, Any], *keys: Any) -> Callable[[Rule], Rule]:
    def register(rule: Rule) -> Rule:
        table.update(dict.fromkeys(keys, rule))
        return rule

    return register


class Case(Facts):
    def __init__(self, statement: Statement, budget: Steps) -> None:
        super().__init__(budget)
        self.statement, self.hints = statement, statement.hints
        variables = {name: self.variable(name, name in statement.integers) for name in statement.names}
        self.scope, self.first_new = frozenset(variables.values()), len(self.atoms)
        self.names: Names = {name: form_of(atom) for name, atom in variables.items()}  # what hints mean
        self.symbols = self.names  # those of the statement itself
        self.env: Names = self.names  # what the symbols of the expression being read mean
        self.known: list[tuple[Form, Signs, int | None]] = []  # each with the atom to solve it for
        self.values: dict[int, Form] = {}
        self.binders: list[int] = []  # the sums and integrals met here
        self.learnt: frozenset[Any] = frozenset()
        self.remarks: list[Step] = []  # side proofs, shared by all cases
        self.tactics: tuple[str, ...] = ()  # those that led here
        self.splits: tuple[Any, ...] = ()  # and the divisions
        self.derivatives_left = -1  # how many more may be taken; not yet chosen
        self.evaluates_integrals = True
        self.points: Any = None
        self._in_lemma = False
        self._factored: dict[Form, list[tuple[Form, int]]] = {}

    def forget(self) -> None:
        super().forget()
        self._read: dict[Any, Form] = {}
        self._made: dict[Any, Form] = {}
        self._sharpened: set[Form] = set()

    def fork(self) -> "Case":
        self.spend(_STEPS_PER_CASE)
        child = copy.copy(self)
        child.detach()
        child.known, child.values, child.binders = list(self.known), dict(self.values), list(self.binders)
        return child

    def hints_of(self, kind: type[Kind]) -> list[Kind]:
        return [hint for hint in self.hints if isinstance(hint, kind)]

    # Assumptions.

    def assuming(self, form: Form, signs: Signs, solve_for: int | None = None) -> "Case":
        child = self.fork()
        is_zero = signs != ZERO_SIGN and signs & self.possible_signs(form) == ZERO_SIGN
        child.assume(form, ZERO_SIGN if is_zero else signs, solve_for)
        child.settle()
        return child

    def within(
        self, name: str, low: Form | None, high: Form | None, whole: bool = False, closed: bool = False
    ) -> tuple["Case", int]:
        """With a new variable in a range, which must be known not to be empty. A whole one reaches its ends.

        So whatever is shown there without that variable holds here too.
        """
        child = self.fork()
        x = self.variable(name, whole)
        child.scope, child.names = self.scope | {x}, {**self.names, name: form_of(x)}
        for end, side in ((low, 1), (high, -1)):
            if end is not None:
                child.assume(
                    scaled(minus(form_of(x), end), side), NONNEGATIVE if whole or closed else POSITIVE
                )
        return child, x

    def assume(self, form: Form, signs: Signs, solve_for: int | None = None) -> None:
        self.known.append((form, signs, solve_for))
        self.record(form, signs)
        if signs == ZERO_SIGN and (solution := HOOKS["solved"](self, form, solve_for)):
            self.values[solution[0]] = solution[1]
            self.forget()

    def settle(self) -> None:
        """Make the assumptions again, where what is now known simplifies them."""
        for _ in range(4):
            solved = {atom: value for atom, value in self.values.items() if self.atoms[atom].kind == "leaf"}
            stale = [
                k for k in self.known if not self.is_plain(k[0]) or not self.leaves(k[0]).isdisjoint(solved)
            ]
            if not stale:
                return
            self.values = dict(solved)
            self.forget()
            fresh = [(self._refreshed_if_possible(form), signs, atom) for form, signs, atom in stale]
            self.known = [entry for entry in self.known if entry not in stale]
            self.facts = [fact for fact in self.facts if len(self.opaque_atoms(fact.form)) < 2]
            for form, signs, atom in fresh:
                self.assume(form, signs, atom)
            if self.values.keys() & self.scope == solved.keys() & self.scope:
                break
        self.facts = [fact for fact in self.facts if self.leaves(fact.form).isdisjoint(solved)]
        self.forget()

    def _refreshed_if_possible(self, form: Form) -> Form:
        with suppress(StuckError, SplitNeededError):
            return self.remade(form)
        return form

    def is_plain(self, form: Form) -> bool:
        return all(self.atoms[atom].kind in ("leaf", "prime") for atom in self.deep_atoms(form))

    # Signs.

    def declared_signs(self, atom: int) -> Signs:
        return HOOKS["signs"](self, atom)

    def declared_facts(self, atom: int) -> Iterator[Fact]:
        return HOOKS["facts"](self, atom)

    def is_linear(self, form: Form) -> bool:
        """In the variables and their floors, up to powers of primes with whole exponents."""
        for monomial, _ in form:
            rest = [(a, e) for a, e in monomial if self.atoms[a].kind != "prime" or not self._is_scale(e)]
            if rest[1:] or any(
                e != ONE or not (a in self.scope or self.atoms[a].kind is fn.floor) for a, e in rest
            ):
                return False
        return True

    def _is_scale(self, exponent: Form) -> bool:
        return self.leaves(exponent) <= self.integers

    def signs(self, form: Form) -> Signs:
        """As ``possible_signs``, with the help of the lemmas."""
        signs = self.possible_signs(form)
        if len(signs) == 1 or self._in_lemma or form in self._sharpened or self.is_linear(form):
            return signs
        self._in_lemma = True
        try:
            self.note(form, signs := lemmas.narrowed(self, signs, form))
        finally:
            self._in_lemma = False
        self._sharpened.add(form)
        return signs

    def sign(self, form: Form) -> int:
        if len(signs := self.signs(form)) == 1:
            return min(signs)
        simple = self.primitive(form)
        for atom in self.atoms_of_kind(simple, RAMP, deep=True):
            raise SplitNeededError(self.atoms[atom].payload[0], POSITIVE, NONPOSITIVE)
        if not self.is_linear(simple):
            # A product is divided by its factors, whose zeros can be solved for.
            factors = [f for f, _ in lemmas.factors_of(self, simple) if len(self.signs(f)) > 1]
            if factors and factors != [simple]:
                self.sign(factors[0])
            elif 1 in signs and not self._in_lemma and self.shows(simple, POSITIVE):
                self.note(form, POSITIVE)
                return 1
        raise SplitNeededError(simple)

    def sign_of(self, expr: sp.Expr, at_least: int = 2) -> int:
        form = self.form(expr)
        if at_least < 2 and (min(self.possible_signs(form)) >= at_least or min(self.signs(form)) >= at_least):
            return at_least
        return self.sign(form)

    def decides(self, form: Form, signs: Signs) -> bool:
        """Whether the sign is one of these. The case is divided in two if it may be either way."""
        for found in (self.possible_signs, self.signs):
            if found(form) <= signs or not found(form) & signs:
                return found(form) <= signs
        if not self.is_linear(self.primitive(form)) and not self._in_lemma:
            if self.shows(form, signs):
                return True
            return self.sign(form) in signs
        raise SplitNeededError(self.primitive(form), signs, ANY_SIGN - signs)

    def require_sign(self, form: Form, signs: Signs, what: str) -> None:
        if not self.decides(form, signs):
            raise StuckError(f"it is not shown that {what}")

    # Side proofs.

    def prove(self, form: Form, signs: Signs, tactic: str = "") -> Step:
        """A proof that ``form`` has one of these signs throughout the case, or StuckError."""
        child = self.fork()
        child.tactics += (tactic,) * bool(tactic)
        return HOOKS["solve"](child, lambda case: case.remade(form), signs)

    def shows(self, form: Form, signs: Signs) -> bool:
        if "side" in self.tactics or self.atoms_of_kind(form, RAMP):
            return False
        with suppress(StuckError), self.attempt(_SIDE_PROOF_STEPS):
            self.prove(form, signs, "side")
            return True
        return False

    @contextmanager
    def attempt(self, steps: float) -> Iterator[None]:
        """Limit the work in a block, and forget its rules and remarks if it fails."""
        budget, rules, remarks = Steps(steps, self.budgets[-1]), set(self.rules), len(self.remarks)
        self.budgets.append(budget)
        try:
            yield
        except (StuckError, SplitNeededError, OutOfStepsError) as error:
            self.rules &= rules
            del self.remarks[remarks:]
            if isinstance(error, OutOfStepsError) and error.steps is budget:
                raise StuckError("the work allowed for a proof is used up") from None
            raise
        finally:
            self.budgets.pop()

    # Reading expressions.

    @contextmanager
    def meaning(self, env: Names) -> Iterator[None]:
        outer, self.env = self.env, env
        try:
            yield
        finally:
            self.env = outer

    def read(self, expr: sp.Expr, env: Names | None = None) -> Form:
        with self.meaning(self.names if env is None else env):
            return self.form(expr)

    def body(self, expr: sp.Expr, variable: sp.Symbol) -> Body:
        env = self.env
        return lambda case, value: case.read(expr, {**env, key_of(variable): value})

    def symbol(self, symbol: sp.Symbol) -> Form:
        if key_of(symbol) not in self.env:
            raise StuckError(f"{symbol} has no meaning here")
        return self.remade(self.env[key_of(symbol)])

    def form(self, expr: sp.Expr) -> Form:
        if expr.is_Atom:
            return self._form(expr)
        key = expr, *map(self.env.get, names_in(expr))
        if (found := self._read.get(key)) is None:
            self.spend(2)
            reader = READERS.get(type(expr))
            if reader and isinstance(expr, Word):
                self.check_ranges(expr)
            self._read[key] = found = reader(self, expr) if reader else self._form(expr)
        return found

    def holds(self, condition: sp.Basic) -> bool:
        return bool(HOOKS["holds"](self, condition))

    def other(self, expr: sp.Expr) -> Form:
        raise StuckError(f"the prover has no rule for {brief(expr)}")

    # Making forms.

    def floor(self, argument: Form) -> Form:
        return HOOKS["floor"](self, argument)

    def gamma(self, x: Form) -> Form:
        return self.power(self.reciprocal_gamma(x), forms.constant(-1))

    def power(self, base: Form, exponent: Form) -> Form:
        if natural(exponent) is None:
            if base == ONE:
                return ONE
            if self.signs(base) == NONNEGATIVE and self.possible_signs(exponent) == POSITIVE:
                return self.ramp(base, exponent)
        return super().power(base, exponent)

    def _factors(self, form: Form) -> list[tuple[Form, int]]:
        if form not in self._factored:
            self._factored[form] = lemmas.factors_of(self, form)
        return self._factored[form]

    def positive_factors(self, base: Form) -> list[tuple[Any, Any, Form]]:
        """A polynomial is factored, if each of its factors keeps one sign."""
        found = super().positive_factors(base)
        if not found or found[-1][0] != "sum" or len(rest := found[-1][1]) < 2 or self.is_linear(rest):
            return found
        signed = [(x, count, self.possible_signs(x)) for x, count in self._factors(rest)]
        if sum(count for _, count, _ in signed) < 2 or any(
            len(signs) > 1 or 0 in signs for *_, signs in signed
        ):
            return found
        *others, (_, _, exponent) = found
        sizes = [(scaled(x, min(signs)), count) for x, count, signs in signed]
        # Both are positive, and differ by a number.
        number = forms.content(rest) / forms.content(
            self.product(*(self.power(x, forms.constant(n)) for x, n in sizes))
        )
        for x, count in [*sizes, (forms.constant(number), 1)]:
            others += [
                (kind, y, scaled(self.times(e, exponent), count))
                for kind, y, e in super().positive_factors(x)
            ]
        return others

    def ramp(self, x: Form, p: Form = ONE) -> Form:
        """x^p where x > 0, and 0 elsewhere. It stays an atom until the sign of x is known."""
        if p == ONE and (broken := broken_lines.positive_part(self, x)):
            return added(broken[0], *(scaled(self.ramp(y), c) for c, y in broken[1]))
        signs, degree = self.possible_signs(x), natural(p)
        if 1 not in signs:
            return ZERO
        if signs == POSITIVE or (degree and -1 not in signs):
            return super().power(x, p)
        number, common, rest = self.factored(x)
        size = scaled(single(common), number)
        if not self.is_linear(rest) and not self.atoms_of_kind(rest, RAMP, *BINDERS):
            for factor, count in self._factors(rest):
                if (
                    len(signs := self.possible_signs(factor)) == 1
                    and 0 not in signs
                    and len(factor) > 1
                    and count == 1
                ):
                    others = self.product(
                        *(self.power(y, forms.constant(n)) for y, n in self._factors(rest) if y != factor)
                    )
                    ratio = forms.content(rest) / forms.content(self.times(others, factor))
                    size = self.times(size, scaled(factor, ratio * min(signs)))
                    return self.times(super().power(size, p), self.ramp(scaled(others, min(signs)), p))
        scale = super().power(size, p)
        (monomial, coefficient), *further = rest
        if not further and coefficient > 0 and len(monomial) == 1 and self.atoms[monomial[0][0]].kind is RAMP:
            inner, q = self.atoms[monomial[0][0]].payload
            return self.times(scale, self.ramp(inner, self.product(p, q, monomial[0][1])))
        if degree and self.leading(rest)[1] < 0:  # of x and -x, only one gets an atom
            mirrored = scaled(self.valued(RAMP, (negated(rest), p)), (-1) ** degree)
            return self.times(scale, minus(super().power(rest, p), mirrored))
        return self.times(scale, self.valued(RAMP, (rest, p)))

    def larger(self, a: Form, b: Form) -> Form:
        return added(b, self.ramp(minus(a, b)))

    def smaller(self, a: Form, b: Form) -> Form:
        return minus(a, self.ramp(minus(a, b)))

    def size(self, x: Form) -> Form:
        return added(self.ramp(x), self.ramp(negated(x)))

    def valued(self, kind: Any, payload: Any) -> Form:
        """An atom, or what an equation says it is."""
        atom = self.number_of(kind, payload)
        return self.values.get(atom, form_of(atom))

    def remade(self, form: Form, values: Values | None = None) -> Form:
        """``form`` with values in place of atoms, simplified by all that is known here."""
        leaves = self.leaves(form)
        values = {a: v for a, v in (values or {}).items() if a in leaves or self.atoms[a].kind != "leaf"}
        key = form, *values.items()
        if (found := self._made.get(key)) is None:
            if not values and leaves.isdisjoint(self.values) and self._is_polynomial(form):
                found = form
            else:
                terms = (scaled(self.product(*(self._factor(*f, values) for f in m)), c) for m, c in form)
                found = added(*terms)
            self._made[key] = found
        return found

    def _is_polynomial(self, form: Form) -> bool:
        return all(
            self.atoms[a].kind in ("leaf", "prime") and self._is_polynomial(e) for m, _ in form for a, e in m
        )

    def _factor(self, atom: int, exponent: Form, values: Values) -> Form:
        kind, payload = self.atoms[atom]
        own = {a: v for a, v in values.items() if self.varies(atom, a) or self.atoms[a].kind != "leaf"}
        exponent = self.remade(exponent, values)
        if atom in values:
            return self.power(values[atom], exponent)
        if kind == "prime" and payload < 0:
            return self.power(forms.constant(-1), exponent)
        if kind == "prime" or (kind == "leaf" and atom not in self.values):
            return self.exponential(exponent) if payload is sp.E else self._kept(atom, exponent)
        if kind is fn.gamma and (count := forms.as_integer(exponent)) is not None and count < 0:
            return self.power(self.reciprocal_gamma(self.remade(payload[0], own)), negated(exponent))
        key = atom, *own.items()
        if (base := self._made.get(key)) is None:
            if kind in ("leaf", "sum"):
                base = self.remade(self.values[atom] if kind == "leaf" else payload, own)
            else:
                maker = MAKERS.get(type(kind) if isinstance(kind, tuple) else kind)
                base = (maker or MAKERS[None])(self, atom, own)
            self._made[key] = base
        return self.power(base, exponent)

    def _kept(self, atom: int, exponent: Form) -> Form:
        if natural(exponent) is None and not self.is_positive_atom(atom):
            return self.power(form_of(atom), exponent)
        return self.atom(*self.atoms[atom], exponent)

    def at(self, form: Form, x: int, value: Form) -> Form:
        return self.remade(form, {x: value})

    def arguments(self, atom: int, values: Values) -> tuple[Form, ...]:
        return tuple(self.remade(part, values) for part in self.parts_of(atom))

    def opened(self, atom: int, values: Values | None = None) -> tuple[str, Body, Form, Form | None]:
        """A binder's name for its variable, its body, and its ends."""
        variable, body, *ends = self.atoms[atom].payload
        (bound,), given = self.leaves(variable), dict(values or {})
        low, *high = (self.remade(end, given) for end in ends)
        return (
            self.index_names[atom],
            lambda case, x: case.remade(body, {**given, bound: x}),
            low,
            (*high, None)[0],
        )
