"""A series of the form Σ w^k ψ(b^k x), with ψ of period 1, solves X(x) = ψ(x) + w X(frac(bx)).

Then E = cX + R has E(x) = δ(x) + w E(frac(bx)). If 0 < w < 1, E is bounded, and at each x one or two steps
of this add nothing negative, the infimum of E is not negative.
"""

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import Goal, Tactic
from tl_exact.checking.proving.facts import ZERO_SIGN
from tl_exact.checking.proving.rules.functions import expansion
from tl_exact.checking.proving.rules.regularity import is_continuous, is_tame
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import BINDERS, StuckError, atom_in, form_of, over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, minus, scaled, single
from tl_exact.symbolic.signs import NONNEGATIVE, POSITIVE


def attempt(case: Case, goal: Goal) -> Step | None:
    for atom in forms.atoms_of(goal.form) if not goal.is_strict else ():
        kind, payload = case.atoms[atom]
        if (
            kind in ("leaf", "prime", "sum", *BINDERS)
            or (x := atom_in(payload[-1])) not in case.scope - case.integers
        ):
            continue
        series = expansion(case, kind, payload)
        if series and not series.is_power_series and not any(case.varies(part, x) for part in payload[:-1]):
            return _contract(case, goal, atom, x)
    return None


def _contract(case: Case, goal: Goal, atom: int, old: int) -> Step:
    kind, payload = case.atoms[atom]
    own = frozenset(term for term in goal.form if (atom, ONE) in term[0])
    factor, rest = case.times(own, single(forms.inverted(((atom, ONE),)))), goal.form - own
    for end in (form_of(old), minus(ONE, form_of(old))):
        case.require_sign(end, NONNEGATIVE, "the point is in [0, 1]")
    inner, x = case.within("x", ZERO, ONE, closed=True)
    rest = inner.at(rest, old, form_of(x))
    if case.varies(factor, old) or not (is_tame(inner, rest, x) or is_continuous(inner, rest, x)):
        raise StuckError("the other side is not shown to be bounded")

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
    stretched = scaled(form_of(x), base)
    image = minus(stretched, added(*(inner.ramp(shifted(stretched, -i), ZERO) for i in range(1, base))))
    proofs = []
    for i in range(base):  # the identity holds on each closed piece
        piece, y = case.within("y", ZERO, ONE, closed=True)
        similar, j = piece.within("k", ZERO, None, whole=True)
        before = term(similar, shifted(form_of(j), 1), over(shifted(form_of(y), i), base))
        proofs.append(
            similar.prove(
                minus(before, similar.times(weight, term(similar, form_of(j), form_of(y)))),
                ZERO_SIGN,
                "contraction",
            )
        )
    one = added(inner.times(factor, first), minus(rest, inner.times(weight, inner.at(rest, x, image))))
    try:
        proofs.append(inner.prove(one, goal.signs, "contraction"))
    except StuckError:
        if goal.is_equation:
            raise
        two = added(one, inner.times(weight, inner.at(one, x, image)))
        proofs.append(inner.prove(inner.larger(one, two), goal.signs, "contraction"))
    case.rules.add("a contraction has one bounded fixed point, and keeps order")
    text = (
        f"The series solves X(x) = ψ(x) + w X(frac({base}x)) with w = {{}} < 1. At each x, "
        "one or two steps of this equation keep the relation, so it holds for the bounded solution."
    )
    return Step(text, (weight,), tuple(proofs[-1:]))


TACTIC = Tactic(attempt, steps=400_000)
