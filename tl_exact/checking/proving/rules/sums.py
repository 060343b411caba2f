"""Sums: written out, cut into ranges, summed in closed form, or kept as atoms that are shown to converge."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import sympy as sp

from tl_exact.checking.proving.cancelling import cancelled
from tl_exact.checking.proving.case import MAKERS, READERS, ROUTINE, Body, Case, Values, registered
from tl_exact.checking.proving.facts import NEGATIVE, EmptyCaseError, SplitNeededError
from tl_exact.checking.proving.rules.antidifferences import antidifference
from tl_exact.checking.proving.rules.arbitrary import hints_may_stray
from tl_exact.checking.proving.rules.asymptotics import along, at_infinity, finite_limit, summable
from tl_exact.checking.proving.rules.regularity import falls_fast
from tl_exact.checking.proving.statement import Bound, Step
from tl_exact.checking.proving.structure import StuckError, form_of, negated, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.nodes.kernels import Schauder
from tl_exact.symbolic.nodes.series import LEVEL, POSITION, WeightedTakagi
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ZERO, Form, added, minus, scaled
from tl_exact.symbolic.signs import NONNEGATIVE
from tl_exact.symbolic.symbols import key_of

_MOST_WRITTEN_OUT = 256
_MOST_PEELED = 8
_BOUND_STEPS = 150_000


def mirrored(body: Body) -> Body:
    return lambda case, x: body(case, negated(x))


@registered(READERS, fn.Sum)
def _sum(case: Case, node: fn.Sum) -> Form:
    name, body, (low, high) = node.variable.name, case.body(node.function, node.variable), node.ends
    if low is sp.oo or high is -sp.oo:
        raise StuckError("the ends of a sum are out of order")
    top = None if high is sp.oo else case.form(high)
    if low is not -sp.oo:
        return summed(case, name, body, case.form(low), top)
    lower = summed(case, name, mirrored(body), forms.ONE if top is None else negated(top), None)
    return lower if top is not None else added(lower, summed(case, name, body, ZERO, None))


@registered(READERS, fn.Product)
def _product(case: Case, node: fn.Product) -> Form:
    if node.ends[0].is_infinite or node.ends[1] is -sp.oo:
        raise StuckError("there is no rule for a product with no first factor")
    body, low = case.body(node.function, node.variable), case.form(node.ends[0])
    high = None if node.ends[1] is sp.oo else case.form(node.ends[1])
    count = None if high is None else forms.as_integer(minus(high, low))
    if count is None or count > _MOST_WRITTEN_OUT or not case.is_whole(low):
        # Positive factors: the exponential of the sum of their logarithms.
        return case.exponential(
            summed(case, node.variable.name, lambda c, k: c.logarithm(body(c, k)), low, high)
        )
    return case.product(*(body(case, shifted(low, i)) for i in range(count + 1)))


@registered(READERS, WeightedTakagi)
def _weighted_series(case: Case, node: WeightedTakagi) -> Form:
    """Its definition. It converges, by its own bound on the coefficients, which is checked."""
    hurst, coefficient, bound, point = node.args
    case.require(hurst, point)
    if not (names_in(hurst) | names_in(point)).isdisjoint(map(key_of, (LEVEL, POSITION))):
        raise StuckError("a series depends on the indices of another")
    level = fn.Sum(
        2 ** (LEVEL * (sp.S.Half - hurst)) * coefficient * Schauder(LEVEL, POSITION, point),
        (POSITION, 0, 2**LEVEL - 1),
    )
    by_level, m = case.within("m", ZERO, None, whole=True)
    by_place, k = by_level.within(
        "k", ZERO, shifted(by_level.power(forms.constant(2), form_of(m)), -1), whole=True
    )
    env = {**case.env, **{key_of(LEVEL): form_of(m), key_of(POSITION): form_of(k)}}
    for side in (1, -1):
        room = added(case.form(bound), scaled(by_place.read(coefficient, env), side))
        if -1 in by_place.possible_signs(room):
            by_place.prove(room, NONNEGATIVE)
    return summed(case, "m", case.body(level, LEVEL), ZERO, None, exists=True)


def keeps_its_value(case: Case, values: Values) -> bool:
    """Whether a binder that has a value must keep one: only bound variables move, inside their ranges."""
    return all(case.atoms[atom].kind != "leaf" or case.is_bound(atom) for atom in values)


@registered(MAKERS, fn.Sum)
def _sum_again(case: Case, atom: int, values: Values) -> Form:
    return summed(case, *case.opened(atom, values), exists=keeps_its_value(case, values))


def summed(case: Case, name: str, body: Body, low: Form, high: Form | None, exists: bool = False) -> Form:
    if not case.is_whole(low) or (high is not None and not case.is_whole(high)):
        raise StuckError("the ends of a sum are not shown to be whole")
    if high is not None:
        count = forms.as_integer(minus(high, low))
        if count is not None and count <= _MOST_WRITTEN_OUT:
            return added(*(body(case, shifted(low, i)) for i in range(count + 1)))
        if case.decides(minus(high, low), NEGATIVE):
            return ZERO
    inner, k = case.within(name, low, high, whole=True)
    try:
        term = body(inner, form_of(k))
    except SplitNeededError as split:
        if not case.varies(split.quantity, k):
            raise
        return cut(case, name, body, low, high, root_of(case, split.quantity, k), exists)
    if not inner.numerator(term):
        return ZERO
    if (known := antidifference(inner, term, k)) is not None:
        with suppress(StuckError):
            return between(case, lambda c, value: c.at(known, k, value), low, high)
    if high is None and not exists and not falls_fast(inner, term, k):
        try:
            require_convergence(case, name, along(term, k), low)
        except StuckError:
            if not alternates(inner, term, k) or at_infinity(case, along(term, k), finite_limit, whole=True):
                raise
            case.rules.add("a series whose terms tend to 0 may be summed in pairs")
            return summed(case, name, in_pairs(along(term, k), low), ZERO, None)
    return binder(case, fn.Sum, name, k, term, low, high)


def alternates(case: Case, term: Form, k: int) -> bool:
    signs = (e for monomial, _ in term for a, e in monomial if case.atoms[a] == ("prime", -1))
    return any((line := case.line(exponent, k)) and line[1] == forms.ONE for exponent in signs)


def in_pairs(body: Body, low: Form) -> Body:
    """The terms of the same series, two at a time, from the index 0."""
    return lambda case, j: added(*(body(case, shifted(added(low, scaled(j, 2)), i)) for i in (0, 1)))


def between(case: Case, total: Body, low: Form, high: Form | None) -> Form:
    """The sum of total(k + 1) - total(k)."""
    top = (
        at_infinity(case, total, finite_limit, whole=True) if high is None else total(case, shifted(high, 1))
    )
    return minus(top, total(case, low))


def root_of(case: Case, quantity: Form, x: int) -> Form:
    if not (line := case.line(quantity, x)):
        raise StuckError("a formula changes at a point that cannot be found")
    return negated(case.quotient(*line))


def cut(
    case: Case, name: str, body: Body, low: Form, high: Form | None, root: Form, exists: bool = False
) -> Form:
    place = case.floor(root)
    if any(
        case.decides(gap, NEGATIVE)
        for gap in [minus(place, low)] + ([] if high is None else [minus(high, place)])
    ):
        raise StuckError("a formula changes at a point that cannot be placed")
    parts = (
        ZERO if _vanishes(case, name, body, a, b) else summed(case, name, body, a, b, exists and b is high)
        for a, b in ((low, shifted(place, -1)), (shifted(place, 1), high))
    )
    return added(body(case, place), *parts)


def _vanishes(case: Case, name: str, body: Body, low: Form, high: Form | None) -> bool:
    """Whether every term is 0. Then it does not matter if there are any."""
    with suppress(StuckError, SplitNeededError, EmptyCaseError):
        if high is not None and -1 in (signs := case.possible_signs(minus(high, low))) and len(signs) > 1:
            inner, k = case.assuming(minus(high, low), NONNEGATIVE).within(name, low, high, whole=True)
            return not inner.numerator(body(inner, form_of(k)))
    return False


def hinted_bounds(case: Case, name: str) -> Iterator[tuple[Bound, Body, Body]]:
    """Each hint for this variable, with its formula, and the bound that it puts on a term."""
    for hint in () if hints_may_stray(case) else case.hints_of(Bound):
        if hint.variable == name:

            def formula(inner: Case, x: Form, hint: Bound = hint) -> Form:
                return inner.read(hint.formula, {**case.names, name: x})

            def step(inner: Case, x: Form, formula: Body = formula) -> Form:
                return minus(formula(inner, shifted(x, 1)), formula(inner, x))

            yield hint, formula, step if hint.telescopes else formula


def require_convergence(case: Case, name: str, body: Body, low: Form) -> None:
    """Absolute convergence."""
    try:
        at_infinity(case, body, summable, whole=True)
    except StuckError:
        require_majorant(case, name, body, low)


def require_majorant(case: Case, name: str, body: Body, low: Form, uniform_in: int | None = None) -> None:
    """Weierstrass's test, with a bound from a hint."""
    # Every hint is tried against the lemmas alone before any is given to the tactics.
    for way, (hint, formula, bound) in product((ROUTINE, ""), hinted_bounds(case, name)):
        with suppress(StuckError), case.attempt(_BOUND_STEPS):
            start = low if hint.start is None else case.read(hint.start)
            if not case.is_whole(start) or -1 in case.signs(minus(start, low)):
                continue
            inner, k = case.within(name, start, None, whole=True)
            size = bound(inner, form_of(k))
            if uniform_in is not None and any(case.varies(part, uniform_in) for part in (size, start)):
                continue
            if hint.telescopes:
                at_infinity(case, formula, finite_limit, whole=True)
            else:
                at_infinity(case, bound, summable, whole=True)
            proof = inner.prove(minus(size, inner.size(body(inner, form_of(k)))), NONNEGATIVE, way)
            kind = "converges" if uniform_in is None else "converges uniformly"
            text = (
                f"The series in {name} {kind}, as its terms are at most {{}} in size, which has a finite sum."
            )
            case.remarks.append(Step(text, (size,), (proof,)))
            case.rules.add("the comparison test")
            return
    raise StuckError(
        f"the series in {name} is not shown to converge{' uniformly' * (uniform_in is not None)}"
    )


def binder(case: Case, kind: Any, name: str, x: int, body: Form, low: Form, high: Form | None) -> Form:
    """An atom; or a multiple of one that has been met, with the few terms by which two sums differ."""
    body = cancelled(case, body)
    bound = case.bound_variable(body)
    shape, ends = case.renamed(body, x, bound), (low,) if high is None else (low, high)
    for atom in case.binders:
        variable, other, *other_ends = case.atoms[atom].payload
        if case.atoms[atom].kind is not kind or variable != form_of(bound) or len(ends) != len(other_ends):
            continue
        gaps = [forms.as_integer(minus(new, old)) for new, old in zip(ends, other_ends, strict=True)]
        if any(gap is None or abs(gap) > _MOST_PEELED * (kind is fn.Sum) for gap in gaps):
            continue
        if (ratio := _ratio(case, shape, other, bound)) is None:
            continue
        with suppress(StuckError, SplitNeededError):
            found = case.times(ratio, case.values.get(atom, form_of(atom)))
            for gap, old, side in zip(gaps, other_ends, (-1, 1), strict=False):
                for i in range(min(gap or 0, 0), max(gap or 0, 0)):
                    term = case.at(body, x, shifted(old, i + (side > 0)))
                    found = added(found, scaled(term, side if i >= 0 else -side))
            return found
    atom = case.number_of(kind, (form_of(bound), shape, *ends))
    case.index_names.setdefault(atom, name)
    case.binders.append(atom)
    return case.values.get(atom, form_of(atom))


def _ratio(case: Case, body: Form, other: Form, x: int) -> Form | None:
    if body == other:
        return forms.ONE
    new, old = case.by_part(body, x), case.by_part(other, x)
    for part in old if new.keys() == old.keys() else ():
        if len(old[part]) == 1 and all(case.is_positive_atom(atom) for atom in forms.atoms_of(old[part])):
            ratio = cancelled(case, case.quotient(new[part], old[part]))
            return (
                ratio
                if all(not case.numerator(minus(new[m], case.times(ratio, old[m]))) for m in new)
                else None
            )
    return None


def moving_sum(case: Case, monomial: forms.Monomial, x: int) -> tuple[int, Form] | None:
    """A sum over a fixed range whose terms depend on x, and the other factors."""
    for atom, exponent in monomial:
        if case.atoms[atom].kind is fn.Sum and case.varies(atom, x):
            if exponent != forms.ONE or any(case.varies(end, x) for end in case.atoms[atom].payload[2:]):
                raise StuckError("a sum cannot be taken out term by term")
            return atom, forms.single(tuple(f for f in monomial if f[0] != atom))
    return None
