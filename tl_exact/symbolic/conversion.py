"""The door between SymPy's objects, which users have, and the inert nodes that the product works on."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import BooleanFunction

from tl_exact.errors import InputError, UndecidedError
from tl_exact.symbolic.arguments import brief, exact_number
from tl_exact.symbolic.building import built, guarded, product, substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import arbitrary
from tl_exact.symbolic.nodes.base import DECLARED, NODE_OF, Inert, Kernel, Node, names_in, unevaluated
from tl_exact.symbolic.nodes.binders import DIRECTIONS, Ranged
from tl_exact.symbolic.nodes.powers import HeldPower, is_cheap
from tl_exact.symbolic.symbols import key_of

_STRUCTURE = (sp.Add, sp.Mul, sp.Pow, sp.Rel, sp.Tuple, BooleanFunction)


class _Head(sp.Atom):
    def __new__(cls, kind: type) -> "_Head":
        head = super().__new__(cls)
        head.kind = kind
        return head

    def __getnewargs__(self) -> tuple[type]:
        return (self.kind,)

    def _hashable_content(self) -> tuple[str, str]:
        return str(self.kind.__module__), self.kind.__name__


class Undeclared(Inert):
    """A function of which nothing is known. Arguments: its class, then its own."""

    def is_total(self) -> bool:
        return False

    def shown(self, args: Sequence[sp.Basic]) -> sp.Basic:
        return unevaluated(args[0].kind, args[1:])


@lru_cache(maxsize=100_000)
def held(expr: sp.Basic) -> sp.Basic:
    """``expr`` made of inert nodes. One that is so already comes back equal."""
    kind = type(expr)
    if expr.is_Float:
        return exact_number(expr, "a float")
    if not expr.args and not isinstance(expr, sp.Function):
        return expr
    if isinstance(expr, sp.ITE):
        return held(expr.to_nnf(simplify=False))
    parts = [held(part) for part in expr.args]
    if kind in (sp.UnevaluatedExpr, sp.re, sp.conjugate, sp.im) and not expr.has(sp.I):
        # SymPy writes these into Abs of a symbol that it does not know to be real. Here all are.
        return guarded(sp.S.Zero, parts) if kind is sp.im else parts[0]
    if kind is sp.LaplaceTransform:
        return laplace_integral(*parts)
    if kind is sp.Subs:
        return substituted(parts[0], dict(zip(*parts[1:], strict=True)))
    node: Any = NODE_OF.get(kind)
    if node is fn.Limit:
        return _limit(*parts)
    if node is fn.Derivative and all(pair[0].is_Symbol for pair in parts[1:]):
        for variable, order in parts[1:]:
            parts[0] = fn.Derivative(substituted(parts[0], {variable: variable}), variable, order, variable)
        return parts[0]
    if node is not None and issubclass(node, Ranged):
        return _nested(node, expr, *parts)
    if node is fn.log and len(parts) == 2:
        return built(sp.Mul, (fn.log(parts[0]), built(sp.Pow, (fn.log(parts[1]), sp.S.NegativeOne))))
    if node is not None and node is not fn.Derivative:
        return node(*parts)
    if isinstance(expr, _STRUCTURE) or _is_declared(kind):
        return built(sp.Tuple if isinstance(expr, sp.Tuple) else kind, parts)
    if isinstance(expr, AppliedUndef) and kind in (sp.Function(expr.name), sp.Function(expr.name, real=True)):
        return arbitrary(expr.name, *parts)
    if isinstance(expr, sp.Function | sp.Indexed | sp.IndexedBase) and not isinstance(expr, Node):
        return Undeclared(_Head(kind), *parts)
    raise UndecidedError(f"{kind.__name__} is not declared, so tl-exact cannot evaluate {brief(expr)}")


def laplace_integral(function: sp.Expr, variable: sp.Symbol, rate: sp.Expr) -> sp.Expr:
    """The Laplace transform is no node of its own: it is its integral."""
    if not variable.is_Symbol or key_of(variable) in names_in(rate):
        raise InputError(
            "in laplace_transform(f, t, s), t must be a variable and s must not depend on it; "
            f"got t = {brief(variable)} and s = {brief(rate)}"
        )
    integrand = product(function, fn.exp(product(-rate, variable)))
    return _nested(fn.Integral, integrand, integrand, sp.Tuple(variable, 0, sp.oo))


def _is_declared(kind: type) -> bool:
    return kind in DECLARED or kind is Undeclared or (issubclass(kind, Kernel) and "definition" in vars(kind))


def _nested(node: Any, expr: sp.Basic, function: sp.Expr, *ranges: sp.Tuple) -> sp.Expr:
    for limits in ranges:
        if len(limits) != 3:
            raise UndecidedError(f"{node.__name__} needs two limits; got {brief(expr)}")
        # The limits say where the variable lies, whatever sign it was declared to have.
        variable = limits[0] if limits[0].is_Dummy else sp.Symbol(limits[0].name)
        function = node(substituted(function, {variable: variable}), (variable, *limits[1:]))
    return function


def _limit(function: sp.Expr, given: sp.Expr, point: sp.Expr, direction: sp.Symbol) -> sp.Expr:
    if not given.is_Symbol:
        raise UndecidedError(f"the variable of a Limit must be a symbol; got {brief(given)}")
    # An integer makes it the limit of a sequence. Any other assumption is dropped, as for a Sum.
    kept = {"integer": True} if given.is_integer and point.is_infinite else {}
    variable = given if given.is_Dummy else sp.Symbol(given.name, **kept)
    return fn.Limit(substituted(function, {variable: variable}), variable, point, DIRECTIONS[direction.name])


@lru_cache(maxsize=100_000)
def released(expr: sp.Basic) -> sp.Basic:
    """``expr`` in SymPy's own classes, with nothing evaluated."""
    parts = tuple(map(released, expr.args))
    if isinstance(expr, Inert):
        return expr.shown(parts)
    if type(expr) is HeldPower and (is_cheap(*parts) or _is_plain_power_of_zero(*parts)):
        return unevaluated(sp.exp, parts[1:]) if parts[0] is sp.E else unevaluated(sp.Pow, parts)
    return expr if parts == expr.args else unevaluated(type(expr), parts)


def _is_plain_power_of_zero(base: sp.Expr, exponent: sp.Expr) -> bool:
    """SymPy would turn 0^(-x) into zoo^x."""
    return bool(base == 0 and exponent.free_symbols and exponent.as_coeff_Mul()[0] > 0)
