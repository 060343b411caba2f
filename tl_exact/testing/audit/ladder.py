"""The functions of an audit, from smooth to rough: as callables, and with their true answers."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from numbers import Real
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from tl_exact import vocabulary
from tl_exact.floats.compiler import to_numpy
from tl_exact.symbolic.symbols import t
from tl_exact.testing.accuracy import true_value
from tl_exact.testing.equations import ManufacturedEquation, in_numpy, manufactured_equation

# Every grid has these nodes, and none has the kink or the jump at a node.
POINTS = (0.25, 0.5, 1.0)
THETA, X0 = -0.75, 2.0
NONLINEARITY = "-sin(x)"

_THIRD = sp.Rational(1, 3)
_GUARD_BITS = 16
_DRIFT = 1e-10  # of a time that was reached by adding up steps


@dataclass(frozen=True)
class Rung:
    name: str
    formula: sp.Expr
    H: sp.Rational | None = None  # if the formula is takagi(H)

    def truth(self, operator: str, order: float, digits: int) -> list[Fraction]:
        """The operator's values at the points."""
        exact_order = sp.Rational(order)
        if operator == "volterra":
            answer = vocabulary.volterra_solution(self.formula, exact_order, THETA, X0)
        elif operator == "fractional":
            answer = self.formula
        else:
            answer = getattr(vocabulary, operator)(self.formula, exact_order)
        return [true_value(answer, {"t": point}, digits) for point in POINTS]

    def function(self) -> Callable[[Any], Any]:
        """A quick callable that answers a float, an array or an mpmath number in kind."""
        in_floats, in_mpmath = _compiled(self)

        def f(x: Any) -> Any:
            if isinstance(x, mpmath.mpf):
                return mpmath.mpf(in_mpmath(x))
            points = np.asarray(x, dtype=float)
            values = in_floats(points) + np.zeros(points.shape)
            return float(values) if isinstance(x, Real) else values

        return f

    def needs_driver(self, order: float) -> bool:
        return bool(_equation(self, order).driver != 0)

    def equation(self, order: float, steps: int) -> dict[str, Any]:
        """The arguments for the nonlinear equation that this function solves."""
        equation = _equation(self, order)
        nonlinearity, forcing = in_numpy(equation.nonlinearity), _tabulated(equation.forcing, 2 * steps)
        return {
            "function": lambda time, x: nonlinearity(time, x) + forcing(time),
            "driver": _tabulated(equation.driver, 2 * steps),
            "x0": equation.x0,
        }


LADDER = (
    Rung("constant", sp.S.One),
    Rung("line", t),
    Rung("parabola", t**2),
    Rung("exponential", sp.exp(t)),
    Rung("root", sp.sqrt(t)),
    Rung("kink", sp.Abs(t - _THIRD)),
    Rung("jump", sp.Piecewise((0, t < _THIRD), (1, True))),
    Rung("takagi(1)", vocabulary.takagi(1), sp.S.One),
    Rung("takagi(1/2)", vocabulary.takagi(sp.S.Half), sp.S.Half),
)


@cache
def _equation(rung: Rung, order: float) -> ManufacturedEquation:
    # Without a driver, a jump would need an unbounded f.
    return manufactured_equation(rung.formula, sp.Rational(order), NONLINEARITY, rung.name == "jump")


def _tabulated(formula: sp.Expr, steps: int) -> Callable[[Any], Any]:
    """Quick at the nodes, where a solver that goes step by step would otherwise wait for each value."""
    function = to_numpy(formula)
    table = function(np.linspace(0, 1, steps + 1))

    def lookup(time: Any) -> Any:
        points = np.asarray(time, dtype=float)
        nodes = np.clip(np.rint(points * steps), 0, steps).astype(int)
        values = table[nodes] if (abs(points - nodes / steps) <= _DRIFT).all() else function(points)
        return values if points.ndim else float(values)

    return lookup


@cache
def _compiled(rung: Rung) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    if rung.H is None:
        return sp.lambdify(t, rung.formula, "numpy"), sp.lambdify(t, rung.formula, "mpmath")
    return to_numpy(rung.formula), lambda x: _takagi(rung.H, x)


def _takagi(H: sp.Rational, x: mpmath.mpf) -> mpmath.mpf:
    """The finite sum at a binary number, in integers: a quadrature calls this too often for ``evaluate``."""
    if not 0 < x < 1:
        return mpmath.mpf(0)
    mantissa, exponent = x.man_exp
    whole, bits = 1 << -exponent, mpmath.mp.prec + _GUARD_BITS
    with mpmath.workprec(bits):
        ratio = int(mpmath.mpf(2) ** (bits - mpmath.mpf(H.p) / H.q))
    total = 0
    for level in reversed(range(-exponent)):
        part = (mantissa << level) & (whole - 1)
        total = (total * ratio >> bits) + (min(part, whole - part) << bits)
    return mpmath.ldexp(total, exponent - bits)
