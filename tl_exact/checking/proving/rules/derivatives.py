"""Derivatives of forms, by the rules of differentiation."""

from tl_exact.checking.proving.cancelling import cancelled
from tl_exact.checking.proving.case import READERS, Case, registered
from tl_exact.checking.proving.facts import NEGATIVE, NONPOSITIVE, SplitNeededError
from tl_exact.checking.proving.rules.asymptotics import beside
from tl_exact.checking.proving.rules.functions import slope
from tl_exact.checking.proving.rules.regularity import is_continuous, is_entire, value_at_edge
from tl_exact.checking.proving.rules.sums import moving_sum, require_majorant, summed
from tl_exact.checking.proving.structure import RAMP, StuckError, form_of, natural, negated, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled, single
from tl_exact.symbolic.signs import POSITIVE

_HIGHEST_ORDER = 8


def require_no_branch(case: Case, form: Form, x: int, keep: frozenset[int] = frozenset()) -> None:
    """Divide the case until no ramp or floor depends on x."""
    for atom in case.atoms_of_kind(form, RAMP, fn.floor, deep=True):
        if case.varies(atom, x) and atom not in keep:
            if case.atoms[atom].kind is RAMP:
                raise SplitNeededError(case.atoms[atom].payload[0], POSITIVE, NONPOSITIVE)
            raise _next_jump(case, case.atoms[atom].payload[0], x)


def _next_jump(case: Case, argument: Form, x: int) -> Exception:
    ends = case.extent(argument)
    if ends.low is None or ends.high is None or ends.high - ends.low > 16:
        return StuckError("a floor jumps at too many points")
    return SplitNeededError(shifted(argument, -(ends.low // 1 + 1)), frozenset({0, 1}), NEGATIVE)


def _rising_ramps(case: Case, form: Form, x: int) -> tuple[Form, frozenset[int]]:
    """The same form just below x, through ramps that are 0 there if they are 0 at x; and those."""
    turned, rising = {}, set()
    for atom in case.atoms_of_kind(form, RAMP):
        argument, exponent = case.atoms[atom].payload
        if case.varies(atom, x) and not case.varies(exponent, x) and (line := case.line(argument, x)):
            if case.sign(line[1]) > 0:
                rising.add(atom)
            elif (degree := natural(exponent)) is not None:
                rising.add(other := case.number_of(RAMP, (negated(argument), exponent)))
                turned[atom] = minus(case.power(argument, exponent), scaled(form_of(other), (-1) ** degree))
    if turned:
        powers = (
            (c, [case.power(turned[a], e) if a in turned else single(((a, e),)) for a, e in m])
            for m, c in form
        )
        form = added(*(scaled(case.product(*factors), c) for c, factors in powers))
    return form, frozenset(rising)


def derivative(case: Case, form: Form, x: int, from_below: bool = False) -> Form:
    """``case`` must leave x free on an open interval. ``from_below`` lets ramps stay, for a one-sided one."""
    form, rising = _rising_ramps(case, form, x) if from_below else (form, frozenset())
    found = []
    for monomial, coefficient in case.by_part(form, x).items():
        if inside := moving_sum(case, monomial, x):
            found.append(_of_sum(case, inside[0], case.times(coefficient, inside[1]), x, from_below))
            continue
        whole = single(monomial)
        require_no_branch(case, whole, x, rising)
        if any(
            inner in rising
            for a, e in monomial
            for p in (e, *case.parts_of(a))
            for inner in case.deep_atoms(p)
        ):
            require_no_branch(case, whole, x)
        for atom, exponent in monomial:
            base = case.atom(*case.atoms[atom])
            if case.varies(exponent, x):
                rate = case.times(derivative(case, exponent, x), case.logarithm(base))
                found.append(case.product(coefficient, whole, rate))
            if case.varies(atom, x):
                lowered = case.times(whole, single(((atom, constant(-1)),)))
                found.append(case.product(coefficient, exponent, lowered, _of_atom(case, atom, x)))
    return cancelled(case, added(*found))


def _of_atom(case: Case, atom: int, x: int) -> Form:
    kind, payload = case.atoms[atom]
    if kind in ("leaf", "sum"):
        return ONE if kind == "leaf" else derivative(case, payload, x)
    if kind is RAMP:
        lower = case.ramp(payload[0], shifted(payload[1], -1)) if payload[1] else ZERO
        return case.product(payload[1], lower, derivative(case, payload[0], x))
    if kind is fn.Integral:
        variable, body, *ends = payload
        (bound,) = case.leaves(variable)
        if case.varies(body, x) or not is_continuous(case, body, bound):
            raise StuckError("an integral cannot be differentiated")
        case.rules.add("the fundamental theorem of calculus")
        moving = ((side, end) for side, end in zip((-1, 1), ends, strict=False) if case.varies(end, x))
        # Through a new variable, since this is the end of the range, and nothing is known to exist there.
        free = case.variable("u")
        formula = case.renamed(body, bound, free)
        return added(
            *(scaled(case.times(case.at(formula, free, e), derivative(case, e, x)), s) for s, e in moving)
        )
    if kind is fn.Sum:
        raise StuckError("a sum cannot be differentiated")
    moving_parts = [(i, part) for i, part in enumerate(payload) if case.varies(part, x)]
    return added(
        *(case.times(slope(case, kind, payload, i), derivative(case, part, x)) for i, part in moving_parts)
    )


def _of_sum(case: Case, atom: int, factor: Form, x: int, from_below: bool) -> Form:
    name, body, low, high = case.opened(atom)

    def term(inner: Case, k: Form) -> Form:
        if inner.varies(k, x):
            raise StuckError("a sum is cut at a point that moves with the variable of a derivative")
        return derivative(inner, inner.times(factor, body(inner, k)), x, from_below)

    if high is not None:
        return summed(case, name, term, low, high)
    inner, k = case.within(name, low, None, whole=True)
    general = inner.times(factor, body(inner, form_of(k)))
    if is_entire(inner, general, k, x):
        case.rules.add("a power series is differentiated term by term")
    else:
        if not is_continuous(inner, general, x) or not is_continuous(inner, term(inner, form_of(k)), x):
            raise StuckError("the terms of a series are not shown to have continuous derivatives")
        require_majorant(case, name, term, low, uniform_in=x)
        case.rules.add("a series whose derivatives converge uniformly is differentiated term by term")
    return summed(case, name, term, low, None, exists=True)


@registered(READERS, fn.Derivative)
def _two_sided(case: Case, node: fn.Derivative) -> Form:
    """From the formulas on the two sides of the point, whose derivatives must agree there."""
    function, variable, order, place = node.args
    count, point, body = natural(case.form(order)), case.form(place), case.body(function, variable)
    if count is None or count > _HIGHEST_ORDER:
        raise StuckError("the order of a derivative is not a small number")

    def ladder(near: Case, x: int) -> tuple[list[Form], int]:
        found = [body(near, form_of(x))]
        require_no_branch(near, found[0], x)
        for _ in range(count):
            found.append(derivative(near, found[-1], x))
        return found, x

    sides = [beside(case, variable.name, point, side, ladder) for side in (-1, 1)]
    below, above = ([value_at_edge(case, form, x, point) for form in found] for found, x in sides)
    pairs = [(below[0], body(case, point)), *zip(below, above, strict=True)]
    if any(case.numerator(minus(a, b)) for a, b in pairs):
        raise StuckError("a derivative is not shown to exist")
    case.rules.add("the rules of differentiation")
    return below[-1]
