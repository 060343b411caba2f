"""The solutions of the two linear equations, by the Neumann series and by the chain rule."""

from tl_exact.checking.proving.case import READERS, Case, registered
from tl_exact.checking.proving.rules.integrals import against, integral
from tl_exact.checking.proving.rules.regularity import is_continuous, is_tame
from tl_exact.checking.proving.rules.sums import summed
from tl_exact.checking.proving.structure import StuckError, form_of, shifted
from tl_exact.symbolic.nodes.operators import LinearSolution, VolterraSolution
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, minus
from tl_exact.symbolic.signs import POSITIVE


@registered(READERS, VolterraSolution)
def _volterra(case: Case, node: VolterraSolution) -> Form:
    """The sum of θ^j I^(jα) (x0 + g), which converges absolutely if g is bounded."""
    g, end = case.body(node.args[2], node.variable), case.form(node.point)
    alpha, theta, x0 = map(case.form, node.args[3:])
    first = added(x0, g(case, end))
    if not case.decides(end, POSITIVE):
        return first
    closed, y = case.within("t", ZERO, end, closed=True)
    driver = g(closed, form_of(y))
    if not (is_tame(closed, driver, y) or is_continuous(closed, driver, y)):
        raise StuckError("a driver is not shown to be bounded")

    def term(outer: Case, j: Form) -> Form:
        order = outer.times(j, alpha)

        def weighted(near: Case, u: Form) -> Form:
            return near.times(near.power(minus(end, u), shifted(order, -1)), added(x0, g(near, u)))

        total = integral(outer, "t", weighted, ZERO, end, exists=True)
        return outer.product(outer.power(theta, j), outer.reciprocal_gamma(order), total)

    case.rules.add("the Neumann series of a Volterra equation")
    return added(first, summed(case, "j", term, ONE, None, exists=True))


@registered(READERS, LinearSolution)
def _linear(case: Case, node: LinearSolution) -> Form:
    g, end = case.body(node.args[2], node.variable), case.form(node.point)
    beta, gamma, x0 = map(case.form, node.args[3:])
    rise = minus(g(case, end), g(case, ZERO))
    if case.decides(end, POSITIVE):
        closed, y = case.within("t", ZERO, end, closed=True)
        if not is_continuous(closed, g(closed, form_of(y)), y):
            raise StuckError("a driver is not shown to be continuous")
        against(case, lambda near, u: ONE, g, ZERO, end)  # its slope is integrable, so the chain rule holds
    case.rules.add("dX = X dw has the solution X(0) exp(w - w(0)), for a continuous, piecewise smooth w")
    return case.times(x0, case.exponential(added(case.times(beta, end), case.times(gamma, rise))))
