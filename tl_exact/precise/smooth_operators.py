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
from tl_exact.symbolic.symbols import own_copy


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


def as_operator(node: fn.Integral, outer: set[sp.Symbol]) -> tuple[sp.Expr, RLIntegral] | None:
    """A factor and an operator, if the outer variables occur only in one end, and in a kernel about it."""
    moving = [end for end in node.ends if symbols_of(end) & outer]
    if len(moving) != 1:
        return None
    side = LEFT if moving[0] == node.ends[1] else RIGHT
    (limit, point), u = node.ends[::side], own_copy(node.variable, node, *outer)
    factor, f = split_constant(substituted(node.function, {node.variable: u}), u)
    kernels = [g for g in sp.Mul.make_args(f) if symbols_of(g) & outer]
    f = sp.Mul(*(g for g in sp.Mul.make_args(f) if g not in kernels))
    distance, exponent = side * (point - u), sp.S.Zero
    if kernels:
        distance, exponent = kernels[0].args if isinstance(kernels[0], POWERS) else (kernels[0], sp.S.One)
    if kernels[1:] or symbols_of(exponent) & {u, *outer}:
        return None
    if distance == fn.log((point / u) ** side) and limit != 0 and not limit.is_infinite:
        # Hadamard's kernel is the usual one in log u.
        f, limit, point = substituted(f * u, {u: fn.exp(u)}), fn.log(limit), fn.log(point)
    elif distance != side * (point - u):
        return None
    return factor * fn.gamma(exponent + 1), RLIntegral(u, point, f, exponent + 1, limit, side)


def separated(node: fn.Integral, x: sp.Symbol) -> sp.Expr:
    """A function of x times a constant integral, if the integrand is such a product; or the node itself."""
    u = own_copy(node.variable, node, x)
    factors = [
        part
        for f in sp.Mul.make_args(substituted(node.function, {node.variable: u}))
        for part in (map(fn.exp, sp.Add.make_args(f.args[0])) if isinstance(f, fn.exp) else [f])
    ]
    inner = fn.Integral(sp.Mul(*(f for f in factors if u in symbols_of(f))), (u, *node.ends))
    return node if x in symbols_of(inner) else sp.Mul(inner, *(f for f in factors if u not in symbols_of(f)))
