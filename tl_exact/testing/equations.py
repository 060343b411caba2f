"""Nonlinear equations built around a chosen solution."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp

from tl_exact import vocabulary
from tl_exact.errors import TLExactError
from tl_exact.floats import inputs
from tl_exact.floats.compiler import to_numpy
from tl_exact.floats.given_functions import formula_in_t
from tl_exact.parsing.entry import exact
from tl_exact.solvers.nonlinear.formulas import read_formulas
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Branching, Kernel
from tl_exact.symbolic.nodes.powers import TruncatedPower
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.symbols import t

_MAY_HAVE_CORNERS = (Binder, Branching, Kernel, TruncatedPower, fn.Piecewise, fn.Stair, *ROUGH)
_PROBES = ("0", "1/3", "1/2", "1")


@dataclass(frozen=True)
class ManufacturedEquation:
    """X = x0 + I^order f(t, X) + g, with f = nonlinearity + forcing. Its methods take floats or arrays."""

    order: float
    x0: float
    nonlinearity: sp.Expr
    forcing: sp.Expr
    driver: sp.Expr
    _solution: sp.Expr = field(repr=False)

    def f(self, t: Any, x: Any) -> Any:
        return self._nonlinearity(t, x) + self._functions[0](t)

    def g(self, t: Any) -> Any:
        return self._functions[1](t)

    def solution(self, t: Any) -> Any:
        return self._functions[2](t)

    @cached_property
    def _functions(self) -> list[Callable[[Any], Any]]:
        return [_remembering(to_numpy(formula)) for formula in (self.forcing, self.driver, self._solution)]

    @cached_property
    def _nonlinearity(self) -> Callable[[Any, Any], Any]:
        return in_numpy(self.nonlinearity)


def manufactured_equation(
    solution: Any, order: Any, nonlinearity: Any = "-sin(x)", driven: bool = False
) -> ManufacturedEquation:
    """An equation X = x0 + I^order f(t, X) + g whose solution is the expression ``solution``.

    f is ``nonlinearity``, an expression in t and x, plus a forcing term in t. Where the solution has a
    Caputo derivative of this order, the forcing holds it, and g only the initial slopes of an order above 1.
    Otherwise, or with ``driven``, the roughness goes into g.

    >>> import tl_exact as tl
    >>> e = manufactured_equation("takagi(3/4)", "1/4")
    >>> e.forcing, e.driver
    (sin(takagi(3/4)) + caputo_derivative(takagi(3/4), 1/4), 0)
    >>> s = tl.solve_fractional(e.f, e.order, e.x0, e.g)
    >>> bool(abs(s.x - e.solution(s.t)).max() < 0.05)
    True
    """
    chosen, alpha = formula_in_t(solution, "solution"), exact(order, "order")
    in_floats = inputs.positive_order(alpha, "order")
    (given,) = read_formulas([nonlinearity], ["x"])
    start = _at_zero(held(chosen))
    x0 = inputs.real(start, "the solution at 0")
    parts = None if driven else _in_caputo_form(chosen, alpha, math.ceil(in_floats))
    integrand, driver = parts or (-chosen, chosen - start + vocabulary.rl_integral(chosen, alpha))
    along = released(substituted(held(given), {"x": held(chosen)}))
    return ManufacturedEquation(in_floats, x0, given, integrand - along, driver, chosen)


def in_numpy(nonlinearity: sp.Expr) -> Callable[[Any, Any], Any]:
    named = released(substituted(held(nonlinearity), {"t": t, "x": sp.Symbol("x")}))
    return sp.lambdify((t, sp.Symbol("x")), named, ["scipy", "numpy"])


def _in_caputo_form(chosen: sp.Expr, order: sp.Expr, whole: int) -> tuple[sp.Expr, sp.Expr] | None:
    """The derivative and the initial slopes, if integrating the one and adding the others gives it back."""
    if order >= 1 and held(chosen).has(*_MAY_HAVE_CORNERS):  # a whole derivative loses a jump
        return None
    derivative = vocabulary.caputo_derivative(chosen, order)
    try:
        to_numpy(derivative)(_PROBES)
        slopes = [_at_zero(differentiated(held(chosen), t, k)) / math.factorial(k) for k in range(1, whole)]
        for slope in slopes:
            inputs.real(slope, "a slope")
    except TLExactError:
        return None
    return derivative, sp.Add(*(slope * t**k for k, slope in enumerate(slopes, 1)))


def _at_zero(formula: sp.Expr) -> sp.Expr:
    return released(substituted(formula, {t: 0}))


def _remembering(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """An implicit solver asks for one time again and again, and a single value is slow."""
    single = lru_cache(maxsize=64)(lambda time: float(function(time)))
    return lambda time: single(float(time)) if isinstance(time, Real) else function(np.asarray(time))
