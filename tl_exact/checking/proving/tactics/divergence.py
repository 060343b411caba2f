"""A limit or a series that is infinite, by its leading term or by comparison."""

from contextlib import suppress
from functools import partial

import sympy as sp

from tl_exact.checking.proving.case import Body, Case
from tl_exact.checking.proving.core import solve
from tl_exact.checking.proving.facts import ZERO_SIGN
from tl_exact.checking.proving.learning import learn_conditions
from tl_exact.checking.proving.rules.asymptotics import (
    at_infinity,
    sign_of_divergence,
    sign_of_infinite_limit,
)
from tl_exact.checking.proving.rules.operators import approaches
from tl_exact.checking.proving.rules.sums import hinted_bounds
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import StuckError, form_of
from tl_exact.checking.relations import Comparison
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal.forms import ZERO, Form, minus, scaled
from tl_exact.symbolic.signs import NONNEGATIVE


def shown(case: Case, goal: Comparison) -> Step:
    learn_conditions(case)
    node, infinity = goal.parts[:: 1 if goal.right.is_infinite else -1]
    side = 1 if infinity is sp.oo else -1
    if goal.operator == "==" and isinstance(node, fn.Limit):
        if all(at_infinity(case, f, sign_of_infinite_limit) == side for f in approaches(case, node)):
            case.rules.add("Taylor's and Stirling's formulas")
            return Step("Its leading term grows without bound, and has that sign.")
    elif (
        goal.operator == "=="
        and isinstance(node, fn.Sum)
        and node.ends[1] is sp.oo
        and not node.ends[0].is_infinite
    ):
        return _series(
            case, node.variable.name, case.body(node.function, node.variable), case.form(node.ends[0]), side
        )
    raise StuckError("a side is not shown to be infinite")


def _series(case: Case, name: str, term: Body, low: Form, side: int) -> Step:
    if not case.is_whole(low):
        raise StuckError("the ends of a sum are not shown to be whole")
    inner, k = case.within(name, low, None, whole=True)
    solve(inner, lambda each: each.times(term(each, form_of(k)), ZERO), ZERO_SIGN)  # every term has a value
    case.rules.add("the comparison test")

    def excess(bound: Body, index: Form, each: Case) -> Form:
        return scaled(minus(term(each, index), bound(each, index)), side)

    for hint, _, bound in hinted_bounds(case, name):
        with suppress(StuckError):
            start = low if hint.start is None else case.read(hint.start)
            if case.is_whole(start) and at_infinity(case, bound, sign_of_divergence, whole=True) == side:
                far, j = case.within(name, start, None, whole=True)
                far.assume(minus(form_of(j), low), NONNEGATIVE)
                proof = solve(far, partial(excess, bound, form_of(j)), NONNEGATIVE)
                text = f"From {name} = {{}} on, the terms lie beyond {{}}, whose sum is infinite:"
                return Step(text, (start, hint.formula), (proof,))
    if at_infinity(case, term, sign_of_divergence, whole=True) != side:
        raise StuckError("the series diverges with the other sign")
    return Step("The leading part of its terms has that sign, and an infinite sum.")
