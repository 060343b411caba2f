"""Sums, products, integrals, derivatives and limits. Each has one variable; several are written as a nest."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from tl_exact.symbolic.nodes.base import Binder, Inert, Scoped, declared, names_in, unevaluated
from tl_exact.symbolic.symbols import key_of

DIRECTIONS = {"+": 1, "-": -1, "+-": 0}
INFINITIES = (sp.oo, -sp.oo)


class Ranged(Binder, Inert):
    """Arguments: the function, and (variable, low, high)."""

    @property
    def function(self) -> sp.Expr:
        return self.args[0]

    @property
    def variable(self) -> sp.Symbol:
        return self.args[1][0]

    @property
    def ends(self) -> tuple[sp.Expr, sp.Expr]:
        return self.args[1][1], self.args[1][2]

    def of(self, function: sp.Expr) -> sp.Expr:
        return type(self)(function, self.args[1])

    def scoped(self) -> Scoped:
        return Scoped((self.variable,), self.args[:1], self.ends)

    def assembled(self, parts: Scoped) -> sp.Expr:
        return type(self)(*parts.inside, (*parts.variables, *parts.outside))

    def shown(self, args: Sequence[sp.Basic]) -> sp.Basic:
        inner = args[0].args if isinstance(args[0], self.ordinary) else args[:1]
        return unevaluated(self.ordinary, (*inner, args[1]))


@declared
class Sum(Ranged):
    """Over the whole numbers from low to high; empty if they are out of order.

    From -oo to oo, each half must converge by itself.
    """

    ordinary = sp.Sum


@declared
class Product(Ranged):
    """As a Sum. An infinite one is the limit of its partial products, which may be 0."""

    ordinary = sp.Product


@declared
class Integral(Ranged):
    ordinary = sp.Integral


@declared
class Derivative(Binder, Inert):
    """Arguments: the function, its variable, the order, and the point. It is two-sided."""

    ordinary = sp.Derivative

    def scoped(self) -> Scoped:
        return Scoped(self.args[1:2], self.args[:1], self.args[2:])

    def assembled(self, parts: Scoped) -> sp.Expr:
        return Derivative(*parts.inside, *parts.variables, *parts.outside)

    def shown(self, args: Sequence[Any]) -> sp.Basic:
        function, variable, order, point = args
        inner: tuple[Any, ...] = function.args if isinstance(function, sp.Derivative) else (function,)
        if inner[1:] and inner[-1][0] == variable:
            inner, order = inner[:-1], order + inner[-1][1]
        derivative = unevaluated(sp.Derivative, (*inner, sp.Tuple(variable, order)))
        if point.is_Symbol and names_in(point) == {key_of(variable)}:
            return derivative
        at_point = unevaluated(sp.Subs, (derivative, sp.Tuple(variable), sp.Tuple(point)))
        try:
            hash(at_point)
        except (ValueError, ArithmeticError):  # SymPy evaluates a Subs to hash it, and can meet a false pole
            return Derivative(*args)
        return at_point


@declared
class Limit(Binder, Inert):
    """Arguments: the function, its variable, the point, and the side from which it is approached.

    The side is 1 for above, -1 for below and 0 for both. The point and the value may be infinite.
    """

    ordinary = sp.Limit

    def __new__(cls, function: Any, variable: sp.Symbol, point: Any, side: Any = 1) -> Any:
        return super().__new__(cls, function, variable, point, {sp.oo: -1, -sp.oo: 1}.get(point, side))

    @property
    def function(self) -> sp.Expr:
        return self.args[0]

    @property
    def variable(self) -> sp.Symbol:
        return self.args[1]

    @property
    def point(self) -> sp.Expr:
        return self.args[2]

    @property
    def side(self) -> int:
        return int(self.args[3])

    def scoped(self) -> Scoped:
        return Scoped((self.variable,), self.args[:1], self.args[2:])

    def assembled(self, parts: Scoped) -> sp.Expr:
        return Limit(*parts.inside, *parts.variables, *parts.outside)

    def shown(self, args: Sequence[sp.Basic]) -> sp.Basic:
        direction = next(text for text, side in DIRECTIONS.items() if side == self.side)
        return unevaluated(sp.Limit, (*args[:3], sp.Symbol(direction)))
