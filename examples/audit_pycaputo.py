"""pycaputo's trapezoidal integral, L1 derivative and two solvers. It is in the ``bench`` extra.

tl-exact audit examples/audit_pycaputo.py:integral --as rl_integral
tl-exact audit examples/audit_pycaputo.py:derivative --as rl_derivative
tl-exact audit examples/audit_pycaputo.py:volterra --as volterra
tl-exact audit examples/audit_pycaputo.py:pece --as fractional
tl-exact audit examples/audit_pycaputo.py:trapezoidal --as fractional
"""

import math
from collections.abc import Callable

import numpy as np
from pycaputo.controller import make_fixed_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.differentiation import diff
from pycaputo.differentiation.riemann_liouville import L1
from pycaputo.events import StepCompleted
from pycaputo.fode import caputo
from pycaputo.grid import make_uniform_points
from pycaputo.quadrature import quad
from pycaputo.quadrature.riemann_liouville import Trapezoidal
from pycaputo.stepping import evolve


def integral(values: np.ndarray, order: float) -> np.ndarray:
    return quad(Trapezoidal(-order), values, make_uniform_points(len(values), 0.0, 1.0))


def derivative(values: np.ndarray, order: float) -> np.ndarray:
    return diff(L1(order), values, make_uniform_points(len(values), 0.0, 1.0))


def pece(f: Callable, alpha: float, x0: float, times: np.ndarray, g: Callable) -> np.ndarray:
    return _solve(caputo.PECE, f, alpha, x0, times, g, corrector_iterations=1)


def trapezoidal(f: Callable, alpha: float, x0: float, times: np.ndarray, g: Callable) -> np.ndarray:
    def slope(t: float, y: np.ndarray) -> np.ndarray:
        return (f(t, y + g(t) + 1e-6) - f(t, y + g(t) - 1e-6)) / 2e-6

    return _solve(caputo.Trapezoidal, f, alpha, x0, times, g, source_jac=slope)


def volterra(g: Callable, alpha: float, theta: float, x0: float, times: np.ndarray) -> np.ndarray:
    return trapezoidal(lambda _, x: theta * x, alpha, x0, times, g)


def _solve(
    kind: type, f: Callable, alpha: float, x0: float, times: np.ndarray, g: Callable, **options: object
) -> np.ndarray:
    """Y = X - g solves the Caputo equation D^alpha Y = f(t, Y + g) with Y(0) = x0."""
    method = kind(
        ds=(CaputoDerivative(alpha),),
        control=make_fixed_controller(times[1], tstart=0.0, nsteps=len(times) - 1),
        source=lambda t, y: f(t, y + g(t)),
        y0=(np.array([x0]), *[np.zeros(1)] * (math.ceil(alpha) - 1)),
        **options,
    )
    events = evolve(method, dtinit=times[1])
    return np.array([event.y[0] for event in events if isinstance(event, StepCompleted)]) + g(times)
