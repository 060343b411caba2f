"""What is known in one case, and the signs that follow from it by linear reasoning."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

from flint import arb

from tl_exact.budget import Steps
from tl_exact.checking.proving.linear import Extent, Fact, extent
from tl_exact.checking.proving.structure import (
    BINDERS,
    RAMP,
    Structure,
    Unknown,
    atom_in,
    form_of,
    natural,
    negated,
    shifted,
)
from tl_exact.errors import TLExactError
from tl_exact.precise.evaluator import Policy, Scope, value_at
from tl_exact.precise.precision import exact_rational, working_precision
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, Form, Monomial, constant, minus, scaled, single
from tl_exact.symbolic.signs import ANY_SIGN, NONNEGATIVE, POSITIVE, Signs, product_signs

ZERO_SIGN, NEGATIVE, NONPOSITIVE = frozenset({0}), frozenset({-1}), frozenset({-1, 0})

_MOST_MONOMIALS = 48
_BALL_BITS = 192
_COARSE = 2**24


class SplitNeededError(Exception):
    """The case must be divided by the sign of ``quantity``, into ``parts`` that cover all signs."""

    def __init__(self, quantity: Form, *parts: Signs) -> None:
        self.quantity, self.parts = quantity, parts or (POSITIVE, NEGATIVE, ZERO_SIGN)


class EmptyCaseError(Exception):
    """The assumptions contradict one another, so there is nothing to prove."""


def flipped(signs: Signs) -> Signs:
    return frozenset(-sign for sign in signs)


class Facts(Structure):
    def __init__(self, budget: Steps) -> None:
        super().__init__(budget)
        self.facts: list[Fact] = []
        self._stated: dict[Form, Signs] = {}
        self._settled: dict[Form, Signs] = {}  # a single sign stays known in every narrower case
        self._constants: dict[Form, Extent] = {}
        self._opaque: dict[Form, frozenset[int]] = {}
        self._cores: dict[Monomial, tuple[Monomial, Monomial]] = {}
        self._rescaled: dict[tuple[Fact, Monomial, Monomial], Fact] = {}
        self.forget()

    def forget(self) -> None:
        self._signs: dict[Form, Signs] = {}
        self._own_signs: dict[int, Signs] = {}
        self._own_facts: dict[int, list[Fact]] = {}
        self._primitives: dict[Form, Form] = {}
        self._of_monomials: dict[Monomial, Signs] = {}
        self._monomial_rows: dict[Monomial, list[Fact]] = {}
        self._exponents: dict[Form, Extent] = {}

    def detach(self) -> None:
        """After a shallow copy, so that what is learnt here does not reach the wider case."""
        self.facts, self._settled = list(self.facts), dict(self._settled)
        self.forget()

    def declared_signs(self, atom: int) -> Signs:
        """What the kind of a function shows of its sign."""
        return ANY_SIGN

    def declared_facts(self, atom: int) -> Iterator[Fact]:
        return iter(())

    def record(self, form: Form, signs: Signs) -> None:
        form = self.primitive(form)
        if (number := forms.as_number(form)) is not None:
            if (number > 0) - (number < 0) not in signs:
                raise EmptyCaseError
            return
        stated = signs & self._stated.get(form, ANY_SIGN)
        self._stated = self._stated | {form: stated, negated(form): flipped(stated)}
        for side in (1, -1):
            if (
                -side not in signs
                and (fact := self._tightened(scaled(form, side), 0 not in signs)) not in self.facts
            ):
                self.facts.append(fact)
        self.forget()

    def _tightened(self, form: Form, strict: bool) -> Fact:
        offset = forms.constant_part(form)
        moving = minus(form, constant(offset))
        size = forms.content(moving)
        if not self.is_whole(unit := scaled(moving, 1 / size)):
            return Fact(form, strict)
        return Fact(
            shifted(unit, math.ceil(offset / size) - 1 if strict else math.floor(offset / size)), False
        )

    def primitive(self, form: Form) -> Form:
        """A simpler form with the same sign."""
        if form not in self._primitives:
            self._primitives[form] = self.factored(self.numerator(form))[2]
        return self._primitives[form]

    def is_whole(self, form: Form) -> bool:
        return all(c.denominator == 1 and all(self._is_whole_power(*f) for f in m) for m, c in form)

    def _is_whole_power(self, atom: int, exponent: Form) -> bool:
        kind, payload = self.atoms[atom]
        if kind == "prime":
            return self.is_whole(exponent) and (payload < 0 or -1 not in self.possible_signs(exponent))
        if natural(exponent) is None:
            return False
        if kind is RAMP:
            return natural(payload[1]) is not None and (not payload[1] or self.is_whole(payload[0]))
        return kind is fn.floor or atom in self.integers

    def is_positive_atom(self, number: int) -> bool:
        return self.atom_signs(number) == POSITIVE

    def atom_signs(self, atom: int) -> Signs:
        own = self._signs_by_kind(atom)
        return (
            own if len(own) == 1 or self.atoms[atom].kind == "prime" else self.possible_signs(form_of(atom))
        )

    def _signs_by_kind(self, atom: int) -> Signs:
        kind, payload = self.atoms[atom]
        if kind == "prime":
            return POSITIVE if payload > 0 else frozenset({-1, 1})
        if kind == "leaf":
            return POSITIVE if payload.is_NumberSymbol else ANY_SIGN
        if kind in ("sum", fn.gamma):  # each becomes an atom only where it is positive
            return POSITIVE
        if atom not in self._own_signs:
            self._own_signs[atom] = ANY_SIGN
            self._own_signs[atom] = NONNEGATIVE if kind is RAMP else self.declared_signs(atom)
        return self._own_signs[atom]

    def monomial_signs(self, monomial: Monomial) -> Signs:
        if monomial not in self._of_monomials:
            self._of_monomials[monomial] = self._product_signs(monomial)
        return self._of_monomials[monomial]

    def _product_signs(self, monomial: Monomial) -> Signs:
        each = []
        for atom, exponent in monomial:
            if (count := forms.as_integer(exponent)) is not None:
                each.append(frozenset(s ** abs(count) for s in self.atom_signs(atom) if s or count > 0))
            elif self.atoms[atom].payload == -1:  # only this and positive atoms get other exponents
                each.append(frozenset({-1, 1}))
        return product_signs(*each)

    def possible_signs(self, form: Form) -> Signs:
        if (number := forms.as_number(form)) is not None:
            return frozenset({(number > 0) - (number < 0)})
        if form in self._settled:
            return self._settled[form]
        if form not in self._signs:
            self._signs[form] = ANY_SIGN  # the answer to a question that leads back to itself
            self.note(form, self._derived_signs(form))
        return self._signs[form]

    def note(self, form: Form, signs: Signs) -> None:
        """Keep signs that have been shown."""
        if not signs:
            raise EmptyCaseError
        self._signs[form] = signs
        if len(signs) == 1:
            self._settled[form] = signs

    def _derived_signs(self, form: Form) -> Signs:
        signs = ANY_SIGN
        if (atom := atom_in(form)) is not None:
            signs = self._signs_by_kind(atom)
        else:
            each = [product_signs(self.monomial_signs(m), POSITIVE if c > 0 else NEGATIVE) for m, c in form]
            if not {-1, 1} <= (found := frozenset().union(*each)) or len(each) == 1:
                signs = found if all(0 in part for part in each) else found - {0}
        if len(signs) == 1:
            return signs
        signs &= self._stated.get(form, ANY_SIGN)
        if form in self._stated and len(self.opaque_atoms(form)) > 2:  # a lemma has said just this
            return signs
        if atom is None and (simple := self.primitive(form)) != form:
            return signs & self.possible_signs(simple)
        if (
            atom is not None
            and self.atoms[atom].kind is RAMP
            and all({atom} != self.opaque_atoms(f.form) for f in self.facts)
        ):
            return signs
        return signs & self.extent(form).signs()

    def extent(self, form: Form, lemmas: Iterable[Fact] = ()) -> Extent:
        if not self.leaves(form) and (known := self._enclosure(form)).signs() in (POSITIVE, NEGATIVE):
            return known
        found = extent(form, self.system(form, lemmas), self.spend)
        offset = forms.constant_part(form)
        return found.in_whole_numbers() if offset.denominator == 1 and self.is_whole(form) else found

    def opaque_atoms(self, form: Form) -> frozenset[int]:
        if form not in self._opaque:
            atoms = forms.atoms_of(form)
            self._opaque[form] = frozenset(
                a for a in atoms if self.atoms[a].kind not in ("leaf", "prime", fn.floor)
            )
        return self._opaque[form]

    def related_facts(self, form: Form) -> list[Fact]:
        """Those that a chain of shared variables (of atoms, for an intricate one) ties to ``form``."""
        leaves, atoms, count = set(self.leaves(form)), set(self.opaque_atoms(form)), -1
        while count != len(leaves) + len(atoms):
            count, related = len(leaves) + len(atoms), []
            for fact in self.facts:
                own, variables = self.opaque_atoms(fact.form), self.leaves(fact.form)
                if not atoms.isdisjoint(own) or (
                    len(own) < 2 and not (variables and leaves.isdisjoint(variables))
                ):
                    related.append(fact)
                    leaves |= variables
                    atoms |= own if len(own) > 1 else set()
        return related

    def system(self, form: Form, lemmas: Iterable[Fact] = ()) -> list[Fact]:
        """The facts that bear on ``form``, each at the scales, such as 2^-m, at which it is needed."""
        known = dict.fromkeys([*self.related_facts(form), *lemmas])
        pending = [form, *(fact.form for fact in known)]
        seen: set[int] = set()
        while pending:
            for atom in set(forms.atoms_of(pending.pop())) - seen:
                seen.add(atom)
                known.update(dict.fromkeys(own := self._facts_of_atom(atom)))
                pending += [fact.form for fact in own]
        by_core: dict[Monomial, list[tuple[Fact, Monomial]]] = {}
        for fact in known:
            for monomial, _ in fact.form:
                core, scale = self._core(monomial)
                by_core.setdefault(core, []).append((fact, scale))
        wanted = [monomial for monomial, _ in form]
        for monomial in wanted:
            core, scale = self._core(monomial)
            for fact, own_scale in by_core.get(core, ()) if core and len(wanted) < _MOST_MONOMIALS else ():
                if scale != own_scale:
                    if (key := (fact, scale, own_scale)) not in self._rescaled:
                        ratio = single(forms.merged(scale, forms.inverted(own_scale)))
                        self._rescaled[key] = Fact(self.times(fact.form, ratio), fact.strict)
                    known[fact := self._rescaled[key]] = None
                wanted += [m for m, _ in fact.form if m not in wanted]
        everything = dict.fromkeys([*wanted, *(m for fact in known for m, _ in fact.form)])
        return [*known, *(f for m in everything for f in self._rows_of(m)), *self._scale_facts([(), *wanted])]

    def _core(self, monomial: Monomial) -> tuple[Monomial, Monomial]:
        """What is left without the powers of primes, and those."""
        if monomial not in self._cores:
            scale = tuple(
                f for f in monomial if self.atoms[f[0]].kind == "prime" and self.atoms[f[0]].payload > 0
            )
            self._cores[monomial] = tuple(f for f in monomial if f not in scale), scale
        return self._cores[monomial]

    def _rows_of(self, monomial: Monomial) -> list[Fact]:
        if monomial not in self._monomial_rows:
            self._monomial_rows[monomial] = list(self._monomial_facts([monomial]))
        return self._monomial_rows[monomial]

    def _facts_of_atom(self, atom: int) -> list[Fact]:
        kind, payload = self.atoms[atom]
        if kind in ("prime", "leaf", "sum", *BINDERS):
            return []
        if atom not in self._own_facts:
            self._own_facts[atom] = found = []
            value = form_of(atom)
            if kind is fn.floor:
                found += [
                    Fact(minus(payload[0], value), False),
                    Fact(minus(shifted(value, 1), payload[0]), True),
                ]
            elif kind is RAMP and natural(payload[1]) in (0, 1):
                found.append(Fact(minus(value, payload[0]) if payload[1] else minus(ONE, value), False))
            else:
                found += self.declared_facts(atom)
        return self._own_facts[atom]

    def _monomial_facts(self, monomials: Iterable[Monomial]) -> Iterator[Fact]:
        for monomial in filter(None, monomials):
            form = single(monomial)
            atom = atom_in(form)
            signs = self.monomial_signs(monomial) if atom is None else self._signs_by_kind(atom)
            yield from (Fact(scaled(form, side), 0 not in signs) for side in (1, -1) if -side not in signs)
            if (
                not self.leaves(form)
                and (ends := self._enclosure(form)).low is not None
                and ends.high is not None
            ):
                yield Fact(shifted(form, -Fraction(math.floor(ends.low * _COARSE), _COARSE)), False)
                yield Fact(shifted(negated(form), Fraction(math.ceil(ends.high * _COARSE), _COARSE)), False)

    def _scale_facts(self, monomials: list[Monomial]) -> Iterator[Fact]:
        """Between monomials that differ by a power of one prime."""
        alike: dict[Monomial, list[Monomial]] = {}
        for monomial in dict.fromkeys(monomials):
            alike.setdefault(self._core(monomial)[0], []).append(monomial)
        for core, group in alike.items():
            signs = self.monomial_signs(core) - {0} if group[1:] else ANY_SIGN
            for a, b in combinations(group[:8] if len(signs) == 1 else (), 2):
                ratio = forms.merged(a, forms.inverted(b))
                if len(ratio) != 1 or not self.leaves(ratio[0][1]):
                    continue
                prime, ends = self.atoms[ratio[0][0]].payload, self._extent_of_exponent(ratio[0][1])
                for end, is_open, side in ((ends.low, ends.low_open, 1), (ends.high, ends.high_open, -1)):
                    if end is not None and abs(end) <= 16:
                        whole = side * math.floor(side * end)
                        gap = minus(single(a), scaled(single(b), Fraction(prime) ** whole))
                        strict = (is_open or whole != end) and 0 not in self.monomial_signs(core)
                        yield Fact(scaled(gap, side * min(signs)), strict)

    def _extent_of_exponent(self, exponent: Form) -> Extent:
        if exponent not in self._exponents:
            self._exponents[exponent] = Extent(None, None)
            self._exponents[exponent] = self.extent(exponent)
        return self._exponents[exponent]

    def _enclosure(self, form: Form) -> Extent:
        """Of a constant, from a ball."""
        if form not in self._constants:
            self._constants[form] = Extent(None, None)
            kinds = [self.atoms[atom].kind for atom in self.deep_atoms(form)]
            if not any(kind in BINDERS or isinstance(kind, Unknown) for kind in kinds):
                with working_precision(_BALL_BITS), suppress(TLExactError):
                    ball = arb(value_at(self.expression(form), Scope({}, Policy(frugal=True))))
                    if ball.is_finite() and arb(2) ** -4000 < ball.abs_upper() < arb(2) ** 4000:
                        low, high = (exact_rational(end) for end in (ball.lower(), ball.upper()))
                        self._constants[form] = Extent(
                            Fraction(int(low.p), int(low.q)), Fraction(int(high.p), int(high.q))
                        )
        return self._constants[form]
