"""Fractional integrals at uneven times, with the past kept in O(log N) decaying exponentials.

For an order n + f with 0 < f <= 1 the kernel is x^n times a sum of exponentials e^(-rate x). So the whole
past is held by the integrals of the path against x^k e^(-rate x) / k! for k <= n, with x the time gone by.
Within a block of steps the weights are the exact ones. Every term is positive, so nothing cancels.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial import chebyshev

from tl_exact.floats.even_weights import exponentials
from tl_exact.floats.grid import Block, Floats
from tl_exact.floats.uneven import BLOCK_STEPS, linear_weights, node_weights

_HIGHEST_ORDER = 4
_MOST_UNEVEN = 1e14  # the longest step over the shortest; the series' powers of this must not overflow
_FASTEST = 36.0  # a faster mode is gone after the shortest step
_BLOCKS_AT_ONCE = 32
_LEAST = -80.0  # a lower exponent is negligible beside the slowest mode, and subnormal numbers are slow
_POWERS = np.arange(18)
_FACTORIALS = np.cumprod(np.maximum(_POWERS, 1), dtype=float)
_ROWS, _COLUMNS = np.tril_indices(BLOCK_STEPS)
_POINTS = chebyshev.chebpts1(12)  # they interpolate e^-z on [0, 1] to a rounding
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, len(_POINTS) - 1))


def is_suited(times: Floats, order: float) -> bool:
    widths = np.diff(times)
    return order <= _HIGHEST_ORDER and widths.max() < _MOST_UNEVEN * widths.min()


def blocks(times: Floats, values: Floats, order: float, stepwise: bool = False) -> Iterator[Block]:
    """As ``convolution.blocks``. With ``stepwise``, a node's value holds over the whole step before it."""
    steps, sums = len(times) - 1, math.ceil(order) - 1
    unit = np.diff(times)[::BLOCK_STEPS].min()  # the past is never nearer than a block's first step
    rates, masses = exponentials(order - sums, (times[-1] - times[0]) / unit, _FASTEST)
    masses = masses * (unit**order * math.factorial(sums) * math.gamma(order - sums) / math.gamma(order))
    state = np.zeros((len(values), sums + 1, len(rates)))
    for first in range(0, steps, _BLOCKS_AT_ONCE * BLOCK_STEPS):
        starts = np.arange(first, min(first + _BLOCKS_AT_ONCE * BLOCK_STEPS, steps), BLOCK_STEPS)
        # The last block is filled up with steps of no length.
        edges = times[np.minimum(np.add.outer(starts, np.arange(BLOCK_STEPS + 1)), steps)]
        within = _within(edges, order, stepwise)
        ahead = times[first : starts[-1] + BLOCK_STEPS + 2]  # with the next block's first step
        nearest, lengths = np.diff(ahead)[::BLOCK_STEPS].min() / unit, (edges[:, -1:] - edges[:, :1]) / unit
        few, spread = _stand_ins(rates, nearest, lengths.max())
        gather, drift = (spread * masses).T, np.expm1(-lengths * rates)
        outflow, inflow, shift = _flows(edges, unit, few, sums, stepwise)
        for i, start in enumerate(starts.tolist()):
            size = min(BLOCK_STEPS, steps - start)
            history = (state @ gather).reshape(len(values), -1) @ outflow[i, :size].T
            history += values[:, start, None] * within[i, :size, 0]
            yield Block(slice(start + 1, start + size + 1), history, within[i, :size, 1 : size + 1])
            if start + size < steps:
                state = shift[i] @ state if sums else state
                arrived = values[:, start : start + size + 1] @ inflow[i]
                state += drift[i] * state + arrived.reshape(*state.shape[:2], -1) @ spread


def _stand_ins(rates: Floats, nearest: float, longest: float) -> tuple[Floats, Floats]:
    """Fewer rates that serve for some blocks, and the matrix that takes a function of these to all rates.

    A mode that decays little over the longest block is interpolated. One that is gone after the shortest
    first step of a block is left out.
    """
    slow, alive = np.searchsorted(rates, [1 / longest, _FASTEST / nearest], side="right")
    if slow <= len(_POINTS):
        return rates[:alive], np.eye(alive, len(rates))
    spread = np.eye(len(_POINTS) + alive - slow, len(rates), k=slow - len(_POINTS))
    places = 2 * longest * rates[:slow] - 1
    spread[: len(_POINTS), :slow] = (chebyshev.chebvander(places, len(_POINTS) - 1) @ _TO_COEFFICIENTS).T
    return np.append((_POINTS + 1) / (2 * longest), rates[slow:alive]), spread


def _within(edges: Floats, order: float, stepwise: bool) -> Floats:
    """For each block, the weights at each of its new nodes (row) of each of its nodes (column)."""
    gaps, widths = edges[:, _ROWS + 1] - edges[:, _COLUMNS + 1], np.diff(edges)[:, _COLUMNS]
    sides = np.zeros((2, len(edges), BLOCK_STEPS, BLOCK_STEPS))
    sides[0][:, _ROWS, _COLUMNS], sides[1][:, _ROWS, _COLUMNS] = linear_weights(gaps, widths, order)
    return node_weights(sides[0], sides[1], stepwise, axis=2)


def _flows(
    edges: Floats, unit: float, rates: Floats, sums: int, stepwise: bool
) -> tuple[Floats, Floats, Floats]:
    """For each block: from the state to its integrals, from its values to the state, and the ageing."""
    widths = np.diff(edges)[..., None] / unit
    since, until = (x[..., None] / unit for x in (edges[:, 1:] - edges[:, :1], edges[:, -1:] - edges[:, 1:]))
    moments = _moments(widths, rates, sums + 2)
    fading, remaining = _decay(since, rates), _decay(until, rates)
    for moment in moments:
        moment *= remaining
    outflow, inflow = [], []
    for k in range(sums + 1):
        outflow.append(fading * _taylor(since, sums - k) if k < sums else fading)
        factors = [widths * _taylor(widths, p) * _taylor(until, k - p) for p in range(k + 1)]
        whole, left = (_combined(factors, moments[j:]) for j in (0, 1))
        inflow.append(node_weights(left, whole - left, stepwise, axis=1))
    lengths = since[:, -1]
    shift = sum(_taylor(lengths[..., None], k) * np.eye(sums + 1, k=-k) for k in range(sums + 1))
    if not sums:
        return fading, inflow[0], np.asarray(shift)
    return np.concatenate(outflow, 2), np.concatenate(inflow, 2), np.asarray(shift)


def _decay(spans: Floats, rates: Floats) -> Floats:
    exponents = spans * -rates
    return np.exp(np.maximum(exponents, _LEAST, out=exponents), out=exponents)


def _moments(widths: Floats, rates: Floats, count: int) -> list[Floats]:
    """The integrals of y^p e^(-zy) over [0, 1] for p < count, where z is a width times a rate."""
    longest = widths.max()
    # One small product for each block: a single large one wakes the threads of BLAS, which triples the time.
    left = np.vander(widths.ravel() / longest, len(_POWERS), increasing=True).reshape(*widths.shape[:2], -1)
    right = (np.vander(-longest * rates, len(_POWERS), increasing=True) / _FACTORIALS).T
    moments = [left @ np.divide(right, _POWERS[:, None] + p + 1, order="C") for p in range(count)]
    # That series serves for z < 1, which is all of most modes.
    fast = slice(int(np.argmax(np.append(longest * rates, 1) >= 1)), None)
    z = widths * rates[fast]
    decay, is_large = _decay(widths, rates[fast]), z >= 1
    for p, moment in enumerate(moments):
        closed = ((p * moments[p - 1][..., fast] if p else 1) - decay) / z
        np.copyto(moment[..., fast], closed, where=is_large)
    return moments


def _taylor(x: Floats, k: int) -> Floats:
    return x**k / math.factorial(k)


def _combined(factors: list[Floats], arrays: list[Floats]) -> Floats:
    first, *others = (factor * array for factor, array in zip(factors, arrays, strict=False))
    return sum(others, first)
