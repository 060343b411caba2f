"""The weights of the fractional operators on an even grid, as sums of decaying exponentials.

For 0 < f < 1, x^(f-1)/Γ(f) = sin(πf)/π ∫ s^-f e^(-sx) ds over s > 0. A quadrature rule turns this into
O(log N) exponentials, right to rounding for 1 <= x <= N. The weights are differences of powers; on an
exponential a difference is a positive factor, so nothing cancels.
"""

import math
from itertools import pairwise

import numpy as np
from flint import arb

from tl_exact.floats.grid import Floats
from tl_exact.floats.state_space import Recurrence
from tl_exact.precise.precision import working_precision

_SPACING = 0.26  # the trapezoidal rule in log s errs by about exp(-π²/spacing)
_FASTEST = 32.0  # a faster mode is gone after one step
_GONE = 100.0
_SLOW, _GAUSS_NODES = 4.0, 9  # modes with rate × steps up to 4 merge, to rounding, into 9
_NO_DECAY = 1e-30
_RAMP_SERIES = np.array([(-1) ** j / (math.factorial(j) * (j + 2)) for j in range(18)])


def integral_recurrence(order: float, step: float, steps: int) -> Recurrence:
    """From a piecewise-linear path's values to its fractional integral at the nodes.

    An order n + f with 0 < f <= 1 is n running sums of the n-th differences of the weights.
    """
    sums = math.ceil(order) - 1
    fraction = order - sums
    rates, masses = exponentials(fraction, steps, _FASTEST)
    box = -np.expm1(-rates) / rates
    masses = masses * box**sums
    hat, half_hat = _first_weights(order, sums)
    feed = _with_first(hat[1:], masses * box**2)
    start = _with_first(half_hat[1:], masses * _ramp(rates))
    recurrence = _delayed(rates, feed, start, hat[0], step**fraction)
    for _ in range(sums):
        recurrence = recurrence.summed(step)
    return recurrence


def derivative_recurrence(order: float, step: float, steps: int) -> Recurrence:
    """From a path's first value and its increments to its derivative of an order below 1."""
    fraction = 1 - order
    rates, masses = exponentials(fraction, steps, _FASTEST / 2 + 1)  # these modes are a step older
    masses = masses * np.exp(-rates)
    direct = 1 / math.gamma(1 + fraction)
    feed = _with_first([direct * math.expm1(fraction * math.log(2))], masses * -np.expm1(-rates) / rates)
    start = _with_first([direct * fraction], masses)
    return _delayed(rates, feed, start, direct, np.power(step, -order))


def exponentials(fraction: float, steps: float, fastest: float) -> tuple[Floats, Floats]:
    """Rates and masses with Σ mass e^(-rate x) = x^(fraction-1)/Γ(fraction) for 1 <= x <= steps."""
    if fraction == 1:
        return np.array([_NO_DECAY / steps]), np.ones(1)
    unit = _SLOW / steps
    fast = np.exp(_SPACING * np.arange(1, math.log(fastest / unit) / _SPACING + 1))
    slow, slow_masses = _gauss_rule(fraction)
    factor = _SPACING * math.sin(math.pi * min(fraction, 1 - fraction)) / math.pi * unit ** (1 - fraction)
    rates = unit * np.maximum(np.concatenate([slow, fast]), _NO_DECAY)
    return rates, factor * np.concatenate([slow_masses, fast ** (1 - fraction)])


def _gauss_rule(fraction: float) -> tuple[Floats, Floats]:
    """For the trapezoidal rule's endless slow end: the masses q^(k (1 - fraction)) at q^k, k = 0, 1, ...

    Its orthogonal polynomials are the little q-Jacobi ones, here by their three-term recurrence.
    """

    def gap(power: Floats) -> Floats:  # 1 - q^power
        return -np.expm1(-_SPACING * power)

    n = np.arange(float(_GAUSS_NODES))
    odd, even = gap(2 * n + 1 - fraction), gap(2 * n + 2 - fraction)
    up = np.exp(-_SPACING * n) * gap(n + 1 - fraction) ** 2 / (odd * even)
    down = np.exp(-_SPACING * (n[1:] - fraction)) * gap(n[1:]) ** 2 / (even[:-1] * odd[1:])
    nodes, vectors = np.linalg.eigh(np.diag(up + np.append(0.0, down)) + np.diag(np.sqrt(up[:-1] * down), -1))
    return nodes, vectors[0] ** 2 / odd[0]


def _ramp(rates: Floats) -> Floats:
    """∫ x e^(-rate x) dx over [0, 1]."""
    series = np.vander(np.minimum(rates, 1), len(_RAMP_SERIES), increasing=True) @ _RAMP_SERIES
    return np.where(rates < 1, series, (1 - (1 + rates) * np.exp(-rates)) / rates**2)


def _first_weights(order: float, sums: int) -> tuple[list[float], list[float]]:
    """Up to lag sums + 1, the differenced weights of an inner node and of the first node."""
    with working_precision(96 + 8 * sums - math.frexp(order - sums)[1]):
        alpha = arb(order)
        scale = (alpha + 2).rgamma()
        powers = [arb(0), *(scale * arb(lag) ** alpha for lag in range(1, sums + 3))]
        boxes = _differences([lag * power for lag, power in enumerate(powers)])
        hat = _differences(boxes)[1:]
        half_hat = [(alpha + 1) * power - box for power, box in zip(powers[:-1], boxes, strict=False)]
        for _ in range(sums):
            hat, half_hat = _differences(hat), _differences(half_hat)
        return [float(weight) for weight in hat], [float(weight) for weight in half_hat]


def _differences(values: list[arb]) -> list[arb]:
    return [values[0], *(after - before for before, after in pairwise(values))]


def _with_first(first: list[float], amplitudes: Floats) -> Floats:
    """The state after an impulse: weights waiting their turn, the modes, and a mode that lasts one step."""
    return np.concatenate([first[:-1], amplitudes, [first[-1] - amplitudes.sum()]])


def _delayed(rates: Floats, feed: Floats, start: Floats, direct: float, scale: float) -> Recurrence:
    """The recurrence in which the modes' sum queues behind the waiting weights."""
    logarithms = -np.append(rates, _GONE)
    waiting = len(feed) - len(logarithms)
    drift = np.concatenate([-np.ones(waiting), np.expm1(logarithms)])
    if not waiting:
        return Recurrence(logarithms, drift, feed, start, np.full(len(feed), scale), scale * direct)
    transition = np.diag(np.concatenate([np.zeros(waiting), np.exp(logarithms)]))
    transition[:waiting, :waiting] = np.eye(waiting, k=-1)
    transition[waiting:, waiting - 1] = 1
    return Recurrence(transition, drift, feed, start, scale * np.eye(len(feed))[0], scale * direct)
