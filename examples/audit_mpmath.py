"""mpmath's differint, a quadrature for smooth functions, here at 15 digits.

tl-exact audit examples/audit_mpmath.py:integral --as rl_integral
tl-exact audit examples/audit_mpmath.py:derivative --as rl_derivative
"""

from collections.abc import Callable

import mpmath


def integral(f: Callable, order: float, t: float) -> mpmath.mpf:
    return mpmath.differint(f, t, -order)


def derivative(f: Callable, order: float, t: float) -> mpmath.mpf:
    return mpmath.differint(f, t, order)
