"""A series of the form Σ w^k ψ(b^k x), with ψ of period 1, solves X(x) = ψ(x) + w X(frac(bx)).

Then E = cX + R has E(x) = δ(x) + w E(frac(bx)). If 0 < w < 1, E is bounded, and at each x one or two steps
of this add nothing negative, the infimum of E is not negative. And over [0, 1], ∫X = ∫ψ + w ∫X.
"""

from collections.abc import Iterator
from typing import NamedTuple

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import ZERO_SIGN
from tl_exact.checking.proving.rules.asymptotics import along
from tl_exact.checking.proving.rules.functions import expansion
from tl_exact.checking.proving.rules.integrals import integral
from tl_exact.checking.proving.rules.regularity import is_continuous, is_tame
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import BINDERS, StuckError, atom_in, form_of, over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, minus, scaled, single
from tl_exact.symbolic.signs import NONNEGATIVE, POSITIVE

_SOLVES = "The series solves X(x) = ψ(x) + w X(frac({}x)) with w = {{}} < 1. "


class _Equation(NamedTuple):
    """``inner`` has x in [0, 1], and ``first`` is ψ(x)."""

    inner: Case
    x: int
    first: Form
    weight: Form
    base: int


def attempt(case: Case, goal: Goal) -> Step | None:
    for atom, x in _series_in(case, goal.form) if not goal.is_strict else ():
        return _contract(case, goal, atom, x)
    for whole in case.atoms_of_kind(goal.form, fn.Integral, deep=True):
        name, body, *ends = case.opened(whole)
        if ends == [ZERO, ONE]:
            inner, x = case.within(name, ZERO, ONE)
            integrand = body(inner, form_of(x))
            for atom, variable in _series_in(inner, integrand):
                if variable == x:
                    return _integrate(case, goal, whole, integrand, atom, x)
    return None


def _series_in(case: Case, form: Form) -> Iterator[tuple[int, int]]:
    """Each series that is no power series and is read at a plain variable, with that variable."""
    for atom in forms.atoms_of(form):
        kind, payload = case.atoms[atom]
        if kind in ("leaf", "prime", "sum", *BINDERS):
            continue
        if (x := atom_in(payload[-1])) is None or x not in case.scope - case.integers:
            continue
        series = expansion(case, kind, payload)
        if series and not series.is_power_series and not any(case.varies(part, x) for part in payload[:-1]):
            yield atom, x


def _parts(case: Case, form: Form, atom: int, x: int) -> tuple[Form, Form]:
    """c and R in cX + R."""
    own = frozenset(term for term in form if (atom, ONE) in term[0])
    factor = case.times(own, single(forms.inverted(((atom, ONE),))))
    if not factor or case.varies(factor, x):
        raise StuckError("a series does not enter with a constant factor")
    return factor, form - own


def _equation(case: Case, atom: int) -> _Equation:
    kind, payload = case.atoms[atom]
    inner, x = case.within("x", ZERO, ONE, closed=True)

    def term(near: Case, k: Form, at: Form) -> Form:
        if not (series := expansion(near, kind, (*payload[:-1], at))) or series.constant:
            raise StuckError("a series is not shown to hold")
        return series.term(near, k)

    levels, k = inner.within("k", ZERO, None, whole=True)
    general = term(levels, form_of(k), form_of(x))
    floor, first = next(iter(levels.atoms_of_kind(general, fn.floor)), None), term(inner, ZERO, form_of(x))
    if floor is None or not is_tame(inner, first, x):
        raise StuckError("the series is not periodic")
    base = forms.as_integer(case.remade(levels.atoms[floor].payload[0], {k: ONE, x: ONE})) or 0
    growth = next(m for m in levels.by_part(general, k, x) if (floor, ONE) in m)
    weight = case.at(single(tuple(f for f in growth if not case.varies(f[0], x))), k, ONE)
    if not 2 <= base <= 4:
        raise StuckError("the series is not periodic")
    for gap in (weight, minus(ONE, weight)):
        case.require_sign(gap, POSITIVE, "the series contracts")
    for i in range(base):  # the identity holds on each closed piece
        piece, y = case.within("y", ZERO, ONE, closed=True)
        similar, j = piece.within("k", ZERO, None, whole=True)
        before = term(similar, shifted(form_of(j), 1), over(shifted(form_of(y), i), base))
        after = similar.times(weight, term(similar, form_of(j), form_of(y)))
        similar.prove(minus(before, after), ZERO_SIGN, "contraction")
    case.rules.add("a contraction has one bounded fixed point, and keeps order")
    return _Equation(inner, x, first, weight, base)


def _contract(case: Case, goal: Goal, atom: int, old: int) -> Step:
    factor, rest = _parts(case, goal.form, atom, old)
    for end in (form_of(old), minus(ONE, form_of(old))):
        case.require_sign(end, NONNEGATIVE, "the point is in [0, 1]")
    inner, x, first, weight, base = _equation(case, atom)
    rest = inner.at(rest, old, form_of(x))
    if not (is_tame(inner, rest, x) or is_continuous(inner, rest, x)):
        raise StuckError("the other side is not shown to be bounded")
    stretched = scaled(form_of(x), base)
    image = minus(stretched, added(*(inner.ramp(shifted(stretched, -i), ZERO) for i in range(1, base))))
    one = added(inner.times(factor, first), minus(rest, inner.times(weight, inner.at(rest, x, image))))
    try:
        proof = inner.prove(one, goal.signs, "contraction")
    except StuckError:
        if goal.is_equation:
            raise
        two = added(one, inner.times(weight, inner.at(one, x, image)))
        proof = inner.prove(inner.larger(one, two), goal.signs, "contraction")
    text = (
        "At each x, one or two steps of this equation keep the relation, "
        "so it holds for the bounded solution."
    )
    return Step(_SOLVES.format(base) + text, (weight,), (proof,))


def _integrate(case: Case, goal: Goal, whole: int, integrand: Form, atom: int, old: int) -> Step:
    factor, rest = _parts(case, integrand, atom, old)
    _, x, first, weight, base = _equation(case, atom)
    mean = case.quotient(integral(case, "x", along(first, x), ZERO, ONE), minus(ONE, weight))
    value = added(case.times(factor, mean), integral(case, "x", along(rest, old), ZERO, ONE))
    proof = case.prove(case.remade(goal.form, {whole: value}), goal.signs, "contraction")
    text = "So its integral over [0, 1] is that of ψ divided by 1 - w, which is {}."
    return Step(_SOLVES.format(base) + text, (weight, mean), (proof,))


TACTIC = Tactic(attempt, steps=400_000)
