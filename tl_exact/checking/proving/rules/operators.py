"""Fractional operators, Stieltjes integrals and limits, from their definitions and never from their rules."""

import math
from contextlib import suppress

import sympy as sp

from tl_exact.checking.proving.case import HOOKS, READERS, Body, Case, registered
from tl_exact.checking.proving.facts import NONPOSITIVE, SplitNeededError
from tl_exact.checking.proving.rules.asymptotics import at_infinity, beside, finite_limit, near_point
from tl_exact.checking.proving.rules.derivatives import derivative, require_no_branch
from tl_exact.checking.proving.rules.integrals import against, evaluated, integral
from tl_exact.checking.proving.rules.regularity import (
    is_continuous,
    is_tame,
    require_no_collapse,
    value_at_edge,
)
from tl_exact.checking.proving.rules.sums import mirrored
from tl_exact.checking.proving.structure import RAMP, StuckError, form_of, over, shifted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.operators import (
    FRACTIONAL,
    CaputoDerivative,
    FractionalOperator,
    RLIntegral,
    Stieltjes,
)
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled
from tl_exact.symbolic.signs import POSITIVE

_HIGHEST_ORDER = 6


class _Operator:
    """Its function and its point are measured by their distance from the limit."""

    def __init__(self, case: Case, node: FractionalOperator) -> None:
        self.node, self.side, self.order = node, int(node.side), case.form(node.order)
        self.function = case.body(node.function, node.variable)
        self.is_endless = bool(node.limit_point.is_infinite)
        point = case.form(node.point)
        # With no limit, any point before the one in question will do to measure from.
        self.origin = shifted(point, -self.side) if self.is_endless else case.form(node.limit_point)
        self.distance = scaled(minus(point, self.origin), self.side)

    def place(self, distance: Form) -> Form:
        return added(self.origin, scaled(distance, self.side))

    def integral(self, case: Case, function: Body, order: Form, distance: Form, closed: bool = False) -> Form:
        point, method = self.place(distance), evaluated if closed else integral

        def weighted(near: Case, gap: Form, u: Form) -> Form:
            return near.product(
                near.power(gap, shifted(order, -1)), near.reciprocal_gamma(order), function(near, u)
            )

        if self.is_endless:
            return method(
                case, "u", lambda near, x: weighted(near, x, minus(point, scaled(x, self.side))), ZERO, None
            )
        low, high = (self.origin, point)[:: self.side]
        return method(
            case,
            "t",
            lambda near, u: weighted(near, scaled(minus(point, u), self.side), u),
            low,
            high,
            self.side,
        )

    def value(self, case: Case, distance: Form) -> Form:
        if isinstance(self.node, RLIntegral):
            return self.integral(case, self.function, self.order, distance)
        if (case.extent(self.order).high or math.inf) > _HIGHEST_ORDER:
            raise StuckError("the order of a derivative has no small bound")
        count = next(
            n for n in range(1, _HIGHEST_ORDER + 1) if case.decides(shifted(self.order, -n), NONPOSITIVE)
        )
        gap = minus(constant(count), self.order)
        gap = gap if case.decides(gap, POSITIVE) else ZERO
        if gap and not self.is_endless and self._is_transcendental(case, distance):
            with suppress(StuckError):
                return self._of_smooth_function(case, count, gap, distance)
        return self._derivative(case, count, gap, distance)

    def _is_transcendental(self, case: Case, distance: Form) -> bool:
        inner, x = case.within("t", ZERO, distance)
        with suppress(SplitNeededError):
            form = self.function(inner, self.place(form_of(x)))
            kinds = {inner.atoms[atom].kind for atom in inner.deep_atoms(form) if inner.varies(atom, x)}
            grows = any(inner.varies(exponent, x) for monomial, _ in form for _, exponent in monomial)
            return kinds.isdisjoint((RAMP, fn.floor, fn.Sum)) and (grows or not kinds <= {"leaf", "sum"})
        return False

    def _derivative(self, case: Case, count: int, gap: Form, distance: Form) -> Form:
        """It is taken from the side of the limit, which matters only where the function changes formula."""
        function = self.function
        if not gap:  # it is then local, but the function must still have values all the way from the limit
            self.integral(case, lambda near, u: near.times(self.function(near, u), ZERO), ONE, distance, True)
        if isinstance(self.node, CaputoDerivative):
            if self.is_endless:
                raise StuckError("there is no rule for a Caputo derivative with no limit")
            taylor = self._at_limit(case, count)

            def function(near: Case, u: Form) -> Form:
                x = scaled(minus(u, self.origin), self.side)
                terms = (
                    over(near.times(c, near.power(x, constant(n))), math.factorial(n))
                    for n, c in enumerate(taylor)
                )
                return minus(self.function(near, u), added(*terms))

        def differentiated(near: Case, d: int) -> tuple[Form, int]:
            near.evaluates_integrals, near.names = True, {**near.names, "t": self.place(form_of(d))}
            HOOKS["learn"](near, equations_only=True)
            found = (
                self.integral(near, function, gap, form_of(d), True)
                if gap
                else function(near, near.names["t"])
            )
            for _ in range(count):
                found = derivative(near, found, d, from_below=True)
            return found, d

        found, d = beside(case, "d", distance, -1, differentiated, far_end=ZERO)
        require_no_collapse(case, found, d, distance)
        return case.at(found, d, distance)

    def _at_limit(self, case: Case, count: int) -> list[Form]:
        """The limits of the function and its first derivatives in the distance."""

        def ladder(near: Case, x: int) -> tuple[list[Form], int]:
            found = [self.function(near, self.place(form_of(x)))]
            require_no_branch(near, found[0], x)
            for _ in range(count - 1):
                found.append(derivative(near, found[-1], x))
            return found, x

        found, x = beside(case, "t", ZERO, 1, ladder)
        return [limit_from(case, form, x, ZERO, 1) for form in found]

    def _of_smooth_function(self, case: Case, count: int, gap: Form, distance: Form) -> Form:
        """The integral of its derivative, with the powers that its Taylor polynomial gives."""
        inner, x = case.within("t", ZERO, distance)
        closed, y = case.within("t", ZERO, distance, closed=True)
        try:
            slope = self.function(inner, self.place(form_of(x)))
            for _ in range(count):
                slope = derivative(inner, slope, x)
            value_at_edge(closed, slope, x, form_of(y))
        except SplitNeededError as split:
            if case.leaves(split.quantity) <= case.scope:
                raise
            raise StuckError("a function is not shown to be smooth") from None
        case.rules.add("the derivative of a smooth function is the integral of its ordinary one")
        found = self.integral(
            case, lambda near, u: near.at(slope, x, scaled(minus(u, self.origin), self.side)), gap, distance
        )
        for n, value in enumerate(
            () if isinstance(self.node, CaputoDerivative) else self._at_limit(case, count)
        ):
            exponent = minus(constant(n), self.order)
            found = added(
                found,
                case.product(
                    value, case.power(distance, exponent), case.reciprocal_gamma(shifted(exponent, 1))
                ),
            )
        return found


def limit_from(case: Case, form: Form, x: int, point: Form, side: int) -> Form:
    with suppress(StuckError):
        return value_at_edge(case, form, x, point)
    return at_infinity(
        case, near_point(point, side, lambda near, value: near.at(form, x, value)), finite_limit
    )


@registered(READERS, *FRACTIONAL)
def _operator(case: Case, node: FractionalOperator) -> Form:
    operator = _Operator(case, node)
    case.rules.add(f"definition of {node.word}")
    if case.decides(operator.distance, POSITIVE):
        return operator.value(case, operator.distance)
    # At the limit itself, the value is the limit of the values beside it.
    if isinstance(node, RLIntegral):
        near_limit = beside(
            case, "t", ZERO, 1, lambda near, x: (operator.function(near, operator.place(form_of(x))), x)
        )
        if is_tame(case, *near_limit):
            return ZERO
    found, d = beside(case, "d", ZERO, 1, lambda near, d: (operator.value(near, form_of(d)), d))
    return limit_from(case, found, d, ZERO, 1)


@registered(READERS, Stieltjes)
def _stieltjes(case: Case, node: Stieltjes) -> Form:
    f, g = (case.body(function, node.variable) for function in node.args[2:])
    end = case.form(node.point)
    if not case.decides(end, POSITIVE):
        f(case, ZERO), g(case, ZERO)
        return ZERO
    closed, y = case.within("t", ZERO, end, closed=True)
    if not is_continuous(closed, g(closed, form_of(y)), y):
        raise StuckError("an integrator is not shown to be continuous")
    case.rules.add("∫ f dg = ∫ f g' for a continuous, piecewise smooth g")
    return against(case, f, g, ZERO, end)


def approaches(case: Case, node: fn.Limit) -> list[Body]:
    """For each side, the function of a variable that tends to infinity."""
    body = case.body(node.function, node.variable)
    if node.point.is_infinite:
        return [body if node.point is sp.oo else mirrored(body)]
    return [
        near_point(case.form(node.point), side, body) for side in ((node.side,) if node.side else (1, -1))
    ]


@registered(READERS, fn.Limit)
def _limit(case: Case, node: fn.Limit) -> Form:
    first, *others = (at_infinity(case, function, finite_limit) for function in approaches(case, node))
    if any(case.numerator(minus(first, other)) for other in others):
        raise StuckError("the limits from the two sides are not shown to agree")
    case.rules.add("Taylor's and Stirling's formulas")
    return first
