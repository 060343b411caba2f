"""Integrals: evaluated piece by piece, after a substitution if need be, or kept as atoms shown to exist."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import sympy as sp

from tl_exact.checking.proving.case import HOOKS, MAKERS, READERS, Body, Case, Values, registered
from tl_exact.checking.proving.facts import SplitNeededError
from tl_exact.checking.proving.rules.asymptotics import along, at_infinity, finite_limit, near_point, summable
from tl_exact.checking.proving.rules.derivatives import derivative, require_no_branch
from tl_exact.checking.proving.rules.functions import WAVES
from tl_exact.checking.proving.rules.integrands import Integrand
from tl_exact.checking.proving.rules.regularity import is_tame, wild_part
from tl_exact.checking.proving.rules.sums import binder, hinted_bounds, keeps_its_value, mirrored, root_of
from tl_exact.checking.proving.statement import Step, Use
from tl_exact.checking.proving.structure import RAMP, StuckError, form_of, natural, negated, over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled
from tl_exact.symbolic.signs import NONNEGATIVE, POSITIVE

_BOUND_STEPS = 150_000


@registered(READERS, fn.Integral)
def _integral(case: Case, node: fn.Integral) -> Form:
    name, body, (low, high) = node.variable.name, case.body(node.function, node.variable), node.ends
    if low is sp.oo or high is -sp.oo:
        if low == high:
            raise StuckError("an integral runs from infinity to itself")
        return negated(_integral(case, fn.Integral(node.function, (node.variable, high, low))))
    top = None if high is sp.oo else case.form(high)
    if low is not -sp.oo:
        return integral(case, name, body, case.form(low), top)
    lower = integral(case, name, mirrored(body), ZERO if top is None else negated(top), None)
    return lower if top is not None else added(lower, integral(case, name, body, ZERO, None))


@registered(MAKERS, fn.Integral)
def _integral_again(case: Case, atom: int, values: Values) -> Form:
    return integral(case, *case.opened(atom, values), exists=keeps_its_value(case, values))


def integral(
    case: Case, name: str, body: Body, low: Form, high: Form | None, side: int = 1, exists: bool = False
) -> Form:
    """``side`` is -1 to measure from the upper end, about which any series is then taken."""
    if high is not None and not case.decides(minus(high, low), POSITIVE):
        return negated(integral(case, name, body, high, low)) if case.sign(minus(high, low)) else ZERO
    if case.evaluates_integrals:
        with suppress(StuckError):
            return evaluated(case, name, body, low, high, side)
    inner, x = case.within(name, low, high)
    try:
        form = body(inner, form_of(x))
        if not inner.numerator(form):
            return ZERO
        for other_way in _other_ways(case, inner, x, form, low, high) if case.evaluates_integrals else ():
            with suppress(StuckError):
                return other_way()
        if not exists:
            _require_integrable(case, inner, name, x, form, low, high)
    except SplitNeededError as split:
        if not case.varies(split.quantity, x):
            raise
        middle = _inside(case, root_of(case, split.quantity, x), low, high)
        return added(
            *(integral(case, name, body, a, b, exists=exists) for a, b in ((low, middle), (middle, high)))
        )
    return binder(case, fn.Integral, name, x, form, low, high)


def against(case: Case, f: Body, g: Body, low: Form, high: Form) -> Form:
    """The integral of f g', cut where g has no formula for its slope."""
    inner, x = case.within("t", low, high)
    try:
        slope = derivative(inner, g(inner, form_of(x)), x, from_below=True)
    except SplitNeededError as split:
        if not case.varies(split.quantity, x):
            raise
        middle = _inside(case, root_of(case, split.quantity, x), low, high)
        return added(against(case, f, g, low, middle), against(case, f, g, middle, high))
    return integral(case, "t", lambda near, u: near.times(f(near, u), near.at(slope, x, u)), low, high)


def _inside(case: Case, point: Form, low: Form, high: Form | None) -> Form:
    if not all(
        case.decides(minus(a, b), POSITIVE) for a, b in ((point, low), (high, point)) if a is not None
    ):
        raise StuckError("a formula changes at a point that cannot be placed")
    return point


def evaluated(case: Case, name: str, body: Body, low: Form, high: Form | None, side: int = 1) -> Form:
    """With no integral left. The ends must be known to be in order."""
    side = 1 if high is None else side  # there is no upper end to measure from
    origin, length = low if side > 0 or high is None else high, None if high is None else minus(high, low)

    def over_length(outer: Case, function: Body, start: Form = ZERO, end: Form | None = length) -> Form:
        inner, x = outer.within(name, ZERO, None if end is None else minus(end, start))
        place = added(start, form_of(x))
        inner.names = {**inner.names, name: added(origin, scaled(place, side))}
        width = None if end is None else minus(end, start)

        def again(near: Case, part: Body) -> Form:
            return over_length(near, lambda c, value: part(c, minus(value, start)), start, end)

        form = ZERO
        try:
            HOOKS["learn"](inner, equations_only=True)
            return Integrand(outer, inner, x, width, again).integral(form := function(inner, place))
        except SplitNeededError as split:
            if not outer.varies(split.quantity, x):
                raise
            middle = _inside(outer, added(start, root_of(outer, split.quantity, x)), start, end)
        try:
            return added(*(over_length(outer, function, a, b) for a, b in ((start, middle), (middle, end))))
        except StuckError:  # the terms with no ramp may have a rule only over the whole range
            plain = frozenset(
                term for term in form if not inner.atoms_of_kind(frozenset({term}), RAMP, deep=True)
            )
            if plain in (ZERO, form):
                raise
        return added(*(again(outer, along(part, x)) for part in (plain, form - plain)))

    return over_length(case, lambda inner, x: body(inner, added(origin, scaled(x, side))))


def _other_ways(
    case: Case, inner: Case, x: int, form: Form, low: Form, high: Form | None
) -> Iterator[Callable[[], Form]]:
    """Substitutions that the integrand suggests, and one integration by parts."""
    atoms, u = set(inner.deep_atoms(form)), form_of(x)

    def substituted(
        text: str, new: Callable[[Case, Form], tuple[Values, Form]], a: Form, b: Form | None, side: int = 1
    ) -> Form:
        def body(near: Case, y: Form) -> Form:
            values, rate = new(near, y)
            if near.varies(found := near.times(near.remade(form, values), rate), x):
                raise StuckError("a substitution leaves the old variable")
            return found

        value = evaluated(case, "y", body, a, b, side)
        case.rules.add(f"the substitution {text}")
        return value

    def exponential(side: int) -> Callable[[Case, Form], tuple[Values, Form]]:
        return lambda near, y: ({x: (value := near.exponential(scaled(y, side)))}, value)

    if inner.number_of(fn.log, (u,)) in atoms:
        if not low and high is not None:
            yield lambda: substituted("u = exp(-y)", exponential(-1), negated(case.logarithm(high)), None)
        for side in (1, -1) if low else ():
            top = None if high is None else case.logarithm(high)
            yield partial(substituted, "u = exp(y)", exponential(1), case.logarithm(low), top, side)
    sine, cosine = (inner.number_of(kind, (u,)) for kind in WAVES)
    quarter = over(case.atom("leaf", sp.pi), 2)
    if {sine, cosine} & atoms and not low and high == quarter:

        def by_sine(near: Case, y: Form) -> tuple[Values, Form]:
            s, c = (near.power(square, over(ONE, 2)) for square in (y, minus(ONE, y)))
            return {sine: s, cosine: c}, near.quotient(over(ONE, 2), near.times(s, c))

        yield lambda: substituted("y = sin(u)²", by_sine, ZERO, ONE)
    exponents = [e for m, _ in form for a, e in m if inner.varies(e, x) and not inner.varies(a, x)]
    degrees = [e for part in exponents for m in inner.by_part(part, x) for a, e in m if a == x]
    degrees += [
        e
        for a in atoms
        if inner.atoms[a].kind == "sum"
        for m, _ in inner.atoms[a].payload
        for b, e in m
        if b == x
    ]
    for degree in dict.fromkeys(
        d for d in degrees if d != ONE and not low and case.possible_signs(d) == POSITIVE
    ):

        def by_power(near: Case, y: Form, degree: Form = degree) -> tuple[Values, Form]:
            inverse = near.quotient(ONE, degree)
            return {x: near.power(y, inverse)}, near.times(inverse, near.power(y, shifted(inverse, -1)))

        top = None if high is None else case.power(high, degree)
        yield partial(substituted, "y = u^p", by_power, ZERO, top)
    powers = {dict(m).get(x, ZERO) for m, _ in form}
    is_fixed = len(powers) == 1 and natural(power := min(powers)) is None and not inner.varies(power, x)
    if not low and high is None and is_fixed:
        yield lambda: _by_parts(case, inner, x, form, shifted(power, 1))


def _by_parts(case: Case, inner: Case, x: int, form: Form, exponent: Form) -> Form:
    """Of x^(exponent - 1) h(x) over (0, ∞)."""
    raised = inner.quotient(inner.power(form_of(x), exponent), exponent)
    rest = inner.times(form, inner.power(form_of(x), minus(ONE, exponent)))
    require_no_branch(inner, rest, x)
    slope, both = inner.times(raised, derivative(inner, rest, x)), inner.times(raised, rest)

    def ends(near: Case, value: Form) -> Form:
        return near.at(both, x, value)

    top, bottom = (at_infinity(case, f, finite_limit) for f in (ends, near_point(ZERO, 1, ends)))
    case.rules.add("integration by parts")
    return minus(minus(top, bottom), evaluated(case, "y", lambda near, y: near.at(slope, x, y), ZERO, None))


def _with_rate(function: Body) -> Body:
    """The integrand after the substitution that ``near_point`` makes."""
    return lambda case, y: case.times(function(case, y), case.power(y, constant(-2)))


def _require_integrable(
    case: Case, inner: Case, name: str, x: int, form: Form, low: Form, high: Form | None
) -> None:
    def at_ends(part: Form) -> None:
        def function(near: Case, value: Form) -> Form:
            return near.at(part, x, value)

        for end, side in ((low, 1), (high, -1)):
            if end is None:
                at_infinity(case, function, summable)
            else:
                at_infinity(case, _with_rate(near_point(end, side, function)), summable)

    # At an end, ramps divide the case at every knot; a bound spares that.
    has_ramps = any(inner.varies(atom, x) for atom in inner.atoms_of_kind(form, RAMP))
    if has_ramps and _has_majorant(case, inner, name, form, x, low, high):
        return None
    if is_tame(inner, form, x, locally=True):
        with suppress(StuckError):
            if high is None:
                raise StuckError
            for part in dict.fromkeys(wild_part(inner, m, x) for m in inner.by_part(form, x)):
                if not is_tame(inner, part, x):
                    at_ends(part)
            return None
        with suppress(StuckError):
            return at_ends(form)
    if not has_ramps and _has_majorant(case, inner, name, form, x, low, high):
        return None
    require_no_branch(inner, form, x)
    raise StuckError("an integral is not shown to exist")


def _without_integrals(case: Case) -> Case:
    """Less the lemmas that speak of integrals, since to read one may need the existence being shown."""

    def has_integral(hint: Use) -> bool:
        parts = (part for goal in hint.lemma.goals for part in goal.parts)
        return any(part.has(fn.Integral) for part in (*parts, *dict(hint.values).values()))

    child = case.fork()
    child.hints = tuple(hint for hint in case.hints if not (isinstance(hint, Use) and has_integral(hint)))
    return child


def _has_majorant(
    case: Case, inner: Case, name: str, form: Form, x: int, low: Form, high: Form | None
) -> bool:
    for _, _, bound in hinted_bounds(case, name):
        with suppress(StuckError), case.attempt(_BOUND_STEPS):
            evaluated(case, name, bound, low, high)
            size = bound(inner, form_of(x))
            proof = _without_integrals(inner).prove(minus(size, inner.size(form)), NONNEGATIVE)
            case.remarks.append(
                Step(
                    f"The integral in {name} exists, as its integrand is at most {{}} in size.",
                    (size,),
                    (proof,),
                )
            )
            return True
    return False
