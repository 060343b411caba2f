"""The operators, and the solutions of the equations, as unevaluated nodes."""

from collections.abc import Iterator
from typing import Any, ClassVar

import sympy as sp

from tl_exact.limits import MAX_ORDER
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.building import product, substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Functional, Kernel, Scoped, applied, declared, renamed
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import power
from tl_exact.symbolic.symbols import key_of

LEFT, RIGHT = sp.S.One, sp.S.NegativeOne


class FractionalOperator(Functional):
    """Arguments: variable, point, function, order, limit and side (LEFT or RIGHT).

    The limit of a left one may be -oo (Liouville's operators), and that of a right one oo (Weyl's).
    """

    symbol: ClassVar[str]
    order_sign: ClassVar[int]
    usual_start: ClassVar[int] = 0

    @property
    def function(self) -> sp.Expr:
        return self.args[2]

    @property
    def order(self) -> sp.Expr:
        return self.args[3]

    @property
    def limit_point(self) -> sp.Expr:
        """The lower limit of a left operator, the upper limit of a right one."""
        return self.args[4]

    @property
    def side(self) -> sp.Integer:
        return self.args[5]

    @property
    def signed_order(self) -> sp.Expr:
        """Positive for an integral, negative for a derivative."""
        return self.order_sign * self.order

    def of(self, function: sp.Expr) -> "FractionalOperator":
        return type(self)(self.variable, self.point, function, *self.args[3:])

    def ranges(self) -> Iterator[Range]:
        yield Range(f"the order of {self.word}", self.order, above=0, limit=MAX_ORDER)
        if not self.limit_point.is_infinite:
            yield self._point_range()

    def _point_range(self) -> Range:
        if self.side == LEFT:
            return Range(f"t, in a left {self.word},", self.point, at_least=self.limit_point)
        return Range(f"t, in a right {self.word},", self.point, at_most=self.limit_point)

    def _sympystr(self, printer: Any) -> str:
        arguments = [self.order]
        if self.side == RIGHT or self.limit_point != self.usual_start:
            arguments.append(("start=" if self.side == LEFT else "end=") + printer._print(self.limit_point))
        return self._text(printer, arguments)

    def latex(self, printer: Any) -> str:
        level = 0 if self.limit_point.is_infinite else sp.printing.precedence.PRECEDENCE["Mul"]
        limit = printer.parenthesize(self.limit_point, level, strict=True)
        name = (
            f"{self.symbol}^{{{printer._print(self.order)}}}_{{{limit}{'+' if self.side == LEFT else '-'}}}"
        )
        return applied(printer, rf"{name}\left[{printer._print(self.function)}\right]", self.point)


@declared
class RLIntegral(FractionalOperator):
    word = "rl_integral"
    symbol = "I"
    order_sign = 1


@declared
class RLDerivative(FractionalOperator):
    word = "rl_derivative"
    symbol = "D"
    order_sign = -1


@declared
class CaputoDerivative(FractionalOperator):
    """The Riemann-Liouville derivative of the function less its Taylor polynomial at the limit."""

    word = "caputo_derivative"
    symbol = "{}^{C}D"
    order_sign = -1


# What is known of these three holds for no other operator, whatever it inherits from.
FRACTIONAL = (RLIntegral, RLDerivative, CaputoDerivative)


@declared
class HadamardIntegral(FractionalOperator, Kernel):
    word = "hadamard_integral"
    symbol = r"\mathcal{J}"
    usual_start = 1

    def ranges(self) -> Iterator[Range]:
        yield from super().ranges()
        yield Range(f"t, in {self.word},", self.point, above=0)
        if self.limit_point is not sp.oo:
            yield Range(f"the limit of {self.word}", self.limit_point, at_least=0)

    def definition(self) -> sp.Expr:
        u, point = self.variable, self.point
        kernel = power(fn.log(point / u if self.side == LEFT else u / point), self.order - 1)
        ends = (self.limit_point, point)[:: self.side]
        return fn.Integral(product(kernel, self.function / u), (u, *ends)) / fn.gamma(self.order)


def differintegral(
    variable: sp.Dummy, point: sp.Expr, function: sp.Expr, order: sp.Expr, limit: sp.Expr, side: sp.Integer
) -> sp.Expr:
    """The integral of any real order: a derivative if that is negative."""
    return fn.Piecewise(
        (RLIntegral(variable, point, function, order, limit, side), relation(order, ">")),
        (RLDerivative(variable, point, function, -order, limit, side), relation(order, "<")),
        (substituted(function, {variable: point}), True),
    )


class _FromZero(Functional):
    def ranges(self) -> Iterator[Range]:
        yield Range(f"t, in {self.word},", self.point, at_least=0)

    def _sympystr(self, printer: Any) -> str:
        return self._text(printer, list(self.scoped().outside[1:]))


@declared
class Stieltjes(_FromZero):
    """Arguments: variable, point, integrand and integrator."""

    word = "stieltjes"
    functions = 2

    def latex(self, printer: Any) -> str:
        point, f, g = map(printer._print, self.args[1:])
        f = rf"\left({f}\right)" if self.args[2].is_Add else f
        return rf"\int_{{0}}^{{{point}}} {f} \, d\left[{g}\right]"


class _Solution(_FromZero):
    """Arguments: variable, point, driver, the equation's two parameters and x0."""

    equation: ClassVar[str]

    def latex(self, printer: Any) -> str:
        driver, *parameters = map(printer._print, self.args[2:])
        name = rf"X^{{\mathrm{{{self.equation}}}}}_{{{', '.join(parameters)}}}\left[{driver}\right]"
        return applied(printer, name, self.point)


@declared
class VolterraSolution(_Solution):
    word = "volterra_solution"
    equation = "Volterra"

    def ranges(self) -> Iterator[Range]:
        yield Range("alpha", self.args[3], above=0, limit=MAX_ORDER)
        yield from super().ranges()


@declared
class LinearSolution(_Solution):
    word = "linear_solution"
    equation = "linear"


@declared
class FractionalSolution(_FromZero):
    """Arguments: variable, point, a polynomial in that variable and the unknown, order, x0, the unknown."""

    word = "fractional_solution"

    @property
    def right_side(self) -> sp.Expr:
        return self.args[2]

    @property
    def order(self) -> sp.Expr:
        return self.args[3]

    @property
    def start_value(self) -> sp.Expr:
        return self.args[4]

    @property
    def unknown(self) -> sp.Dummy:
        return self.args[5]

    def scoped(self) -> Scoped:
        outside = (self.point, self.order, self.start_value)
        return Scoped((self.variable, self.unknown), (self.right_side,), outside)

    def assembled(self, parts: Scoped) -> sp.Expr:
        (variable, unknown), (point, *parameters) = parts.variables, parts.outside
        return type(self)(variable, point, *parts.inside, *parameters, unknown)

    def ranges(self) -> Iterator[Range]:
        yield Range(f"the order of {self.word}", self.order, above=0, limit=MAX_ORDER)
        yield from super().ranges()

    def _typed_right_side(self) -> sp.Expr:
        names = {"x": sp.Dummy("x"), key_of(self.unknown): sp.Symbol("x")}
        return renamed(self.right_side, names | {"t": sp.Dummy("t"), key_of(self.variable): sp.Symbol("t")})

    def _sympystr(self, printer: Any) -> str:
        return self._call_text(printer, [self._typed_right_side(), self.order, self.start_value], self.point)

    def latex(self, printer: Any) -> str:
        f, order, x0 = map(printer._print, (self._typed_right_side(), self.order, self.start_value))
        return applied(printer, rf"X^{{\mathrm{{Caputo}}}}_{{{order}, {x0}}}\left[{f}\right]", self.point)
