"""An operator inside another formula, as integrals of smooth functions, which can be differentiated."""

import sympy as sp

from tl_exact.precise.polynomials import derivative
from tl_exact.symbolic.branches import split_constant
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.operators import LEFT, RIGHT, FractionalOperator, RLIntegral
from tl_exact.symbolic.nodes.powers import POWERS, power
from tl_exact.symbolic.symbols import bound_variable


class SmoothIntegral(RLIntegral):
    """Of a function that is shown to be smooth from just past the limit up to the point."""

    def slope(self, position: int) -> sp.Expr | None:
        if position != 1:
            return None
        if self.order == 1:
            return self.side * substituted(self.function, {self.variable: self.point})
        # With u = limit + (point - limit) y the derivative falls on f, and a singular limit stays integrable.
        inner = (self.variable - self.limit_point) * differentiated(self.function, self.variable)
        return (self.order * self + self.of(inner)) * power(self.point - self.limit_point, -1)


def from_smooth(
    node: FractionalOperator, f: sp.Expr, start: sp.Expr, count: int, order: sp.Expr, inside: bool
) -> sp.Expr:
    """The integral of this order from ``start``, with ``count`` derivatives taken inside it or outside."""
    u, x, side = node.variable, node.point, node.side
    if order == 0:
        return side**count * substituted(derivative(f, u, count), {u: x})
    integral = SmoothIntegral(u, x, derivative(f, u, count) if inside else f, order, start, side)
    return side**count * (integral if inside else derivative(integral, x, count))


def as_operator(node: fn.Integral, x: sp.Symbol) -> tuple[sp.Expr, RLIntegral] | None:
    """A factor and an operator, if the integral ends at x and its integrand has x only in the kernel."""
    low, high = node.ends
    if x not in node.ends or x in symbols_of(limit := low if high == x else high):
        return None
    u, side = bound_variable(node, x), LEFT if high == x else RIGHT
    factor, f = split_constant(substituted(node.function, {node.variable: u}), u)
    kernels = (g for g in sp.Mul.make_args(f) if isinstance(g, POWERS) and g.args[0] == side * (x - u))
    kernel = next(kernels, None)
    order = sp.S.One if kernel is None else kernel.args[1] + 1
    f = sp.Mul(*(g for g in sp.Mul.make_args(f) if g != kernel))
    if x in symbols_of(f) or symbols_of(order) & {x, u}:
        return None
    return factor * fn.gamma(order), RLIntegral(u, x, f, order, limit, side)
