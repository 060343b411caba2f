"""Tables 1 and 2 of Makogin and Mishura (arXiv:2003.13285): the printed figures, and what they measure.

The figures here are in float64; the paper's claims certify them in ball arithmetic.
H and alpha are exact: a ``Decimal``, a string, or any kind of fraction.

>>> TABLE_1[Decimal("0.5"), Decimal("0.8")][3], round(nodal_error("0.5", "0.8", 3), 6)
(Decimal('0.0204'), 0.020362)
"""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from tl_exact.floats.grid import Floats
from tl_exact.floats.transform import second_differences, split_levels
from tl_exact.solvers.solution import Solution
from tl_exact.solvers.solve import solve_linear, solve_volterra


class Table2Column(NamedTuple):
    values: Decimal  # captioned ‖X - X_p‖∞; see interpolant_error
    coefficients: Decimal  # see coefficient_error


TABLE_1_LEVELS = range(3, 11)
TABLE_2_LEVEL = 6
TABLE_2_STEPS = 1000  # its first row is a maximum over the points j/1000
BETA, GAMMA, X0 = -2, 3, 1

# (H, alpha) -> level -> the printed figure. Captioned ‖X - X_p‖∞; see nodal_error.
TABLE_1 = {
    (Decimal(H), Decimal(alpha)): dict(zip(TABLE_1_LEVELS, map(Decimal, column.split()), strict=True))
    for H, alpha, column in [
        ("0.01", "0.05", "2.33e-01 1.92e-01 1.62e-01 1.39e-01 1.21e-01 1.07e-01 9.48e-02 8.50e-02"),
        ("0.2", "0.3", "6.76e-02 4.32e-02 2.83e-02 1.89e-02 1.28e-02 8.75e-03 6.02e-03 4.17e-03"),
        ("0.2", "0.5", "5.83e-02 2.66e-02 1.53e-02 9.16e-03 5.53e-03 3.35e-03 2.04e-03 1.25e-03"),
        ("0.2", "0.8", "5.04e-02 2.25e-02 9.96e-03 4.37e-03 1.91e-03 8.35e-04 3.64e-04 1.71e-04"),
        ("0.5", "0.51", "2.38e-02 9.02e-03 3.34e-03 1.23e-03 5.97e-04 2.92e-04 1.43e-04 7.07e-05"),
        ("0.5", "0.8", "2.04e-02 7.56e-03 2.76e-03 9.97e-04 3.58e-04 1.28e-04 4.54e-05 1.61e-05"),
        ("0.8", "0.81", "5.60e-03 1.78e-03 5.50e-04 1.68e-04 5.06e-05 1.51e-05 4.50e-06 1.33e-06"),
        ("0.8", "0.9", "5.39e-03 1.71e-03 5.28e-04 1.61e-04 4.85e-05 1.45e-05 4.31e-06 1.27e-06"),
    ]
}
TABLE_2 = {
    Decimal(H): Table2Column(Decimal(values), Decimal(coefficients))
    for H, values, coefficients in [
        ("0.51", "0.18934", "0.03701"),
        ("0.6", "0.08398", "0.01305"),
        ("0.7", "0.03218", "0.00409"),
        ("0.8", "0.01142", "0.00124"),
        ("0.9", "0.00325", "0.00043"),
        ("0.99", "0.00047", "0.00028"),
    ]
}


def half_unit(printed: Decimal) -> Decimal:
    """How far a value can be from a figure that it rounds to.

    >>> half_unit(Decimal("8.50e-02"))
    Decimal('0.00005')
    """
    return Decimal(5).scaleb(int(printed.as_tuple().exponent) - 1)


@lru_cache(maxsize=1)  # one solve gives several figures
def volterra_example(H: Any, alpha: Any, level: int, method: str = "fast") -> Solution:
    """X_p for the equation of Table 1, whose true solution is t^H."""
    h, a = _rational(H), _rational(alpha)
    power, order = float(h), float(a)
    return solve_volterra(
        lambda s: s**power * (1 - s**order), order, float(_theta(h, a)), 0, level=int(level), method=method
    )


def volterra_truth(H: Any, points: Floats) -> Floats:
    """X for the equation of Table 1."""
    return points ** float(_rational(H))


def nodal_error(H: Any, alpha: Any, level: int, method: str = "fast") -> float:
    """A figure of Table 1: the largest |X - X_p| at the 2^(p+1) + 1 nodes."""
    solution = volterra_example(H, alpha, level, method)
    return float(np.abs(solution.x - volterra_truth(H, solution.t)).max())


@lru_cache(maxsize=1)
def linear_example(H: Any, method: str = "fast") -> Solution:
    """X_p for the equation of Table 2."""
    return solve_linear(_cusp(H), BETA, GAMMA, X0, level=TABLE_2_LEVEL, method=method)


def linear_truth(H: Any, points: Floats) -> Floats:
    """X for the equation of Table 2."""
    return np.asarray(X0 * np.exp(BETA * points + GAMMA * _cusp(H)(points)))


def interpolant_error(H: Any, method: str = "fast") -> float:
    """A figure of Table 2's first row: the largest |X - S_pX_p| at the points j/1000."""
    solution, points = linear_example(H, method), np.linspace(0, 1, TABLE_2_STEPS + 1)
    return float(np.abs(np.interp(points, solution.t, solution.x) - linear_truth(H, points)).max())


def coefficient_error(H: Any, method: str = "fast") -> float:
    """A figure of Table 2's second row: the largest error of the 127 coefficients of levels 0 to 6."""
    solution, h = linear_example(H, method), float(_rational(H))
    levels = split_levels(second_differences(solution.x - linear_truth(H, solution.t)))
    return float(max(2 ** (m * h) * np.abs(level).max() for m, level in enumerate(levels)))


def _rational(number: Any) -> sp.Rational:
    return sp.Rational(Fraction(str(number)))


def _theta(H: sp.Rational, alpha: sp.Rational) -> sp.Expr:
    return sp.gamma(alpha + H + 1) / sp.gamma(H + 1)


def _cusp(H: Any) -> Callable[[Floats], Floats]:
    h = float(_rational(H))
    return lambda s: 0.5**h - np.abs(s - 0.5) ** h
