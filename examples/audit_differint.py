"""differint's trapezoidal and Grünwald-Letnikov rules. It is in the ``bench`` extra.

tl-exact audit examples/audit_differint.py:integral --as rl_integral
tl-exact audit examples/audit_differint.py:derivative --as rl_derivative
tl-exact audit examples/audit_differint.py:grunwald --as rl_derivative
tl-exact audit examples/audit_differint.py:grunwald_by_fft --as rl_derivative
"""

from collections.abc import Callable

from differint.differint import GL, GLpoint, RLpoint


def integral(f: Callable, order: float, t: float, steps: int) -> float:
    return RLpoint(-order, f, 0.0, t, steps + 1)


def derivative(f: Callable, order: float, t: float, steps: int) -> float:
    return RLpoint(order, f, 0.0, t, steps + 1)


def grunwald(f: Callable, order: float, t: float, steps: int) -> float:
    return GLpoint(order, f, 0.0, t, steps + 1)


def grunwald_by_fft(f: Callable, order: float, t: float, steps: int) -> float:
    """GL answers for a whole grid. It needs an even number of nodes, and t is put halfway along them."""
    return GL(order, f, 0.0, t * (2 - 1 / steps), 2 * steps)[steps]
