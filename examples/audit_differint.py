"""differint's trapezoidal and Grünwald-Letnikov rules at a point. It is in the ``bench`` extra.

tl-exact audit examples/audit_differint.py:integral --as rl_integral
tl-exact audit examples/audit_differint.py:derivative --as rl_derivative
tl-exact audit examples/audit_differint.py:grunwald --as rl_derivative
"""

from collections.abc import Callable

from differint.differint import GLpoint, RLpoint


def integral(f: Callable, order: float, t: float, steps: int) -> float:
    return RLpoint(-order, f, 0.0, t, steps + 1)


def derivative(f: Callable, order: float, t: float, steps: int) -> float:
    return RLpoint(order, f, 0.0, t, steps + 1)


def grunwald(f: Callable, order: float, t: float, steps: int) -> float:
    return GLpoint(order, f, 0.0, t, steps + 1)
