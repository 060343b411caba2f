"""The shape of forms: their variables, how they depend on one, and how they are printed."""

import zlib
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import sympy as sp

from tl_exact.budget import Steps, check_time
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import arbitrary
from tl_exact.symbolic.nodes.powers import TruncatedPower
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.algebra import Atom, IrreducibleError
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, single
from tl_exact.symbolic.normal.reduction import Reduction

# The payload of a ramp is (x, p). That of a binder is (variable, body, low, high), with no high for infinity.
RAMP = TruncatedPower
BINDERS = (fn.Sum, fn.Integral)
UNSOLVED = -1  # in place of an atom, for an equation that is only to be a fact

StuckError = IrreducibleError


class Hypergeometric(NamedTuple):
    """The kind of an atom whose payload is the upper parameters, the lower ones, and the argument."""

    upper: int


class Unknown(NamedTuple):
    """The kind of an atom that is an arbitrary function, or a derivative of one."""

    name: str
    order: int = 0


def form_of(atom: int) -> Form:
    return single(((atom, ONE),))


def atom_in(form: Form) -> int | None:
    """The atom that ``form`` is, if it is one."""
    atoms = forms.atoms_of(form) if len(form) == 1 else []
    return atoms[0] if len(atoms) == 1 and form == form_of(atoms[0]) else None


def natural(form: Form) -> int | None:
    count = forms.as_integer(form)
    return count if count is not None and count >= 0 else None


def over(form: Form, number: forms.Number) -> Form:
    return forms.scaled(form, Fraction(1) / number)


def shifted(form: Form, number: forms.Number) -> Form:
    return forms.added(form, forms.constant(number))


def negated(form: Form) -> Form:
    return forms.scaled(form, -1)


class Structure(Reduction):
    """One proof has one table of atoms, which all its cases share."""

    def __init__(self, budget: Steps) -> None:
        super().__init__()
        self.budgets = [budget]
        self.integers: set[int] = set()
        self.index_names: dict[int, str] = {}  # what each binder's variable was called
        self.first_new = 0  # atoms from here on are not the statement's own symbols
        self._shapes: dict[Form | int, int] = {}
        self._leaves: dict[Form | int, frozenset[int]] = {}

    def spend(self, count: int) -> None:
        self.budgets[-1].spend(count)

    def times(self, first: Form, second: Form) -> Form:
        self.spend(len(first) * len(second))
        return super().times(first, second)

    def product(self, *factors: Form) -> Form:
        found = ONE
        for factor in factors:
            found = self.times(found, factor)
        return found

    def quotient(self, top: Form, bottom: Form) -> Form:
        return self.times(top, self.power(bottom, forms.constant(-1)))

    def variable(self, name: str, whole: bool = False) -> int:
        check_time()
        atom = self.number_of("leaf", sp.Dummy(name, dummy_index=10**6 + len(self.atoms)))
        self.integers.update([atom] * whole)
        return atom

    def parts_of(self, atom: int) -> tuple[Form, ...]:
        kind, payload = self.atoms[atom]
        return () if kind in ("prime", "leaf") else (payload,) if kind == "sum" else payload

    def leaves(self, of: Form | int) -> frozenset[int]:
        """The free variables of a form or an atom."""
        if of not in self._leaves:
            self._leaves[of] = self._found_leaves(of)
        return self._leaves[of]

    def _found_leaves(self, of: Form | int) -> frozenset[int]:
        if not isinstance(of, int):
            return frozenset().union(
                *(self.leaves(x) for monomial, _ in of for factor in monomial for x in factor)
            )
        kind, payload = self.atoms[of]
        if kind == "leaf":
            return frozenset([of] * payload.is_Symbol)
        found = frozenset().union(*map(self.leaves, self.parts_of(of)))
        return found - self.leaves(payload[0]) if kind in BINDERS else found

    def varies(self, of: Form | int, x: int) -> bool:
        return x in self.leaves(of)

    def deep_atoms(self, form: Form, into_binders: bool = False) -> Iterator[int]:
        """Inner ones first."""
        for atom, exponent in sorted(
            {factor for monomial, _ in form for factor in monomial}, key=_factor_key
        ):
            parts = self.parts_of(atom)
            is_closed = self.atoms[atom].kind in BINDERS and not into_binders
            for part in (exponent, *parts[2 * is_closed :]):
                yield from self.deep_atoms(part, into_binders)
            yield atom

    def atoms_of_kind(self, form: Form, *kinds: Any, deep: bool = False) -> list[int]:
        atoms = dict.fromkeys(self.deep_atoms(form)) if deep else forms.atoms_of(form)
        return [atom for atom in atoms if self.atoms[atom].kind in kinds]

    def signs_of_binders(self, form: Form) -> list[Form]:
        """The arguments of its ramps that have a sum or an integral in them."""
        switches = (self.atoms[atom].payload[0] for atom in self.atoms_of_kind(form, RAMP, deep=True))
        return [x for x in switches if self.atoms_of_kind(x, *BINDERS, deep=True)]

    def by_part(self, form: Form, *variables: int) -> dict[Monomial, Form]:
        """Each monomial in the variables, with its coefficient, which is free of them."""
        found: dict[Monomial, list[tuple[Monomial, forms.Number]]] = {}
        for monomial, coefficient in form:
            moving, fixed = [], []
            for atom, exponent in monomial:
                if self.leaves(atom).isdisjoint(variables):
                    part = frozenset(
                        x for x in exponent if not self.leaves(single(x[0])).isdisjoint(variables)
                    )
                    moving += [(atom, part)] * bool(part)
                    fixed += [(atom, exponent - part)] * (part != exponent)
                else:
                    moving.append((atom, exponent))
            found.setdefault(tuple(moving), []).append((tuple(fixed), coefficient))
        # A sum whose exponent has become a natural number must be multiplied out.
        return {m: forms.added(*(self._reduced(*term) for term in terms)) for m, terms in found.items()}

    def line(self, form: Form, x: int) -> tuple[Form, Form] | None:
        """(a, b) such that ``form`` is a + b·x."""
        parts = self.by_part(form, x)
        offset, slope = parts.pop((), ZERO), parts.pop(((x, ONE),), ZERO)
        return None if parts else (offset, slope)

    def polynomial(self, form: Form, x: int) -> dict[int, Form] | None:
        found = {}
        for monomial, coefficient in self.by_part(form, x).items():
            degree = natural(dict(monomial).get(x, ZERO))
            if degree is None or len(monomial) != bool(degree):
                return None
            found[degree] = coefficient
        return found

    def leading(self, form: Form) -> tuple[Monomial, forms.Number]:
        """A term chosen so that a form and its negative give the same monomial."""
        return max(
            form,
            key=lambda term: (max(self.leaves(single(term[0])), default=-1), self._shape(single(term[0]))),
        )

    def _shape(self, of: Form | int) -> int:
        """A number that is the same whichever new variable stands for a bound one."""
        if of not in self._shapes:
            if isinstance(of, int):
                kind, payload = self.atoms[of]
                label = (
                    kind
                    if kind not in ("leaf", "prime")
                    else ""
                    if self.leaves(of) and of >= self.first_new
                    else payload
                )
                found = hash((zlib.crc32(str(label).encode()), *map(self._shape, self.parts_of(of))))
            else:
                found = hash(
                    frozenset((frozenset((self._shape(a), self._shape(e)) for a, e in m), c) for m, c in of)
                )
            self._shapes[of] = found
        return self._shapes[of]

    def renamed(self, form: Form, old: int, new: int) -> Form:
        """With another variable, and nothing evaluated."""

        def atom_for(atom: int) -> int:
            kind = self.atoms[atom].kind
            if atom == old or not self.varies(atom, old):
                return new if atom == old else atom
            parts = tuple(self.renamed(part, old, new) for part in self.parts_of(atom))
            number = self.number_of(kind, parts[0] if kind == "sum" else parts)
            if kind in BINDERS:
                self.index_names.setdefault(number, self.index_names[atom])
            return number

        if not self.varies(form, old):
            return form
        return frozenset(
            (tuple(sorted(((atom_for(a), self.renamed(e, old, new)) for a, e in m), key=_factor_key)), c)
            for m, c in form
        )

    def bound_variable(self, body: Form) -> int:
        """The same for bodies of the same shape, and unlike that of any binder inside."""
        inner = (a for a in self.deep_atoms(body, into_binders=True) if self.atoms[a].kind in BINDERS)
        heights = (self.atoms[forms.atoms_of(self.atoms[a].payload[0])[0]].payload.dummy_index for a in inner)
        return self.number_of("leaf", sp.Dummy("i", dummy_index=max(heights, default=10**5) + 1))

    def is_bound(self, atom: int) -> bool:
        return bool(self.atoms[atom].payload.dummy_index < 10**6)

    def shown(self, atom: Atom) -> sp.Expr:
        kind, payload = atom
        if kind in BINDERS:
            variable, body, *ends = map(self.expression, payload)
            return kind(body, (variable, *ends, sp.oo)[:3])
        if isinstance(kind, Hypergeometric):
            *parameters, z = map(self.expression, payload)
            return fn.hyper(parameters[: kind.upper], parameters[kind.upper :], z)
        if isinstance(kind, Unknown):
            return arbitrary(kind.name + "'" * kind.order, *map(self.expression, payload))
        return super().shown(atom)


def _factor_key(factor: tuple[int, Form]) -> tuple[int, int]:
    return factor[0], hash(factor[1])
