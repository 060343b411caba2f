"""Take each value of a whole number that has only a few: a symbol, a floor, or the gap between two floors."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic, divided
from tl_exact.checking.proving.facts import ZERO_SIGN
from tl_exact.checking.proving.linear import Extent
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import form_of, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.normal.forms import Form, added, constant, scaled

_MOST_VALUES = 33


def _extent(case: Case, quantity: Form) -> Extent:
    """A bound on 2^m is one on m."""
    ends = case.extent(quantity)
    for prime in (2, 3) if ends.high is None and case.is_plain(quantity) else ():
        if (top := case.extent(case.power(constant(prime), quantity)).high) is not None:
            return ends._replace(high=Fraction(int(top).bit_length()))
    return ends


def _by_values(
    case: Case, candidates: Iterator[tuple[Form, int]], work: Callable[[Case], Step]
) -> Step | None:
    """Each candidate is a whole quantity, with the atom to solve it for."""
    found = []
    for quantity, atom in candidates:
        ends = _extent(case, quantity)
        if atom in case.values or ("values", quantity) in case.splits:
            continue
        if ends.low is not None and ends.high is not None and ends.high - ends.low < _MOST_VALUES:
            found.append((range(int(ends.low), int(ends.high) + 1), quantity, atom))
    if not found:
        return None
    values, quantity, atom = min(found, key=lambda entry: len(entry[0]))
    return divided(
        case, [(shifted(quantity, -n), ZERO_SIGN) for n in values], work, ("values", quantity), atom
    )


def _integers(case: Case, leaves: frozenset[int]) -> Iterator[tuple[Form, int]]:
    """Those among the leaves, and those that stand in exponents of their bounds."""
    wanted = set(leaves & case.integers)
    for form, _ in case.facts:
        if not wanted.isdisjoint(case.leaves(form)):
            wanted.update(
                *(case.leaves(exponent) & case.integers for monomial, _ in form for _, exponent in monomial)
            )
    return ((form_of(atom), atom) for atom in sorted(wanted))


def of_symbols(case: Case, formulas: list[sp.Expr], work: Callable[[Case], Step]) -> Step | None:
    names = (case.names[name] for formula in formulas for name in names_in(formula) if name in case.names)
    return _by_values(
        case, _integers(case, frozenset().union(*(case.leaves(case.remade(x)) for x in names))), work
    )


def _floors(case: Case, form: Form) -> Iterator[tuple[Form, int]]:
    floors = sorted(case.atoms_of_kind(form, fn.floor, deep=True))
    yield from ((form_of(atom), atom) for atom in floors)
    for a, b in combinations(floors, 2):
        x, y = (case.atoms[atom].payload[0] for atom in (a, b))
        for (first, second), (u, v) in (((a, b), (x, y)), ((b, a), (y, x))):
            for n in (1, -1, 2, -2, 3, -3, 4, -4):
                if not case.leaves(added(v, scaled(u, -n))) - case.integers:
                    yield added(form_of(second), scaled(form_of(first), -n)), second


def attempt(case: Case, goal: Goal) -> Step | None:
    def work(each: Case) -> Step:
        return each.prove(goal.form, goal.signs)

    return _by_values(case, _integers(case, case.leaves(goal.form)), work) or _by_values(
        case, _floors(case, goal.form), work
    )


TACTIC = Tactic(attempt, commits=True)
