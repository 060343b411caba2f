"""The Schauder transform: 2^n + 1 values on an even grid, to and from their second differences, in O(N).

The differences a_{m,k} = 2 f((k + 1/2)/2^m) - f(k/2^m) - f((k + 1)/2^m) lie in one flat array, a_{m,k} at
position 2^m + k - 1. Only sums and halves are taken, so an array of exact numbers or balls does as well as
one of floats.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def split_levels(flat: Array) -> list[Array]:
    """Views of levels 0, 1, ... of a flat array."""
    return [flat[2**m - 1 : 2 ** (m + 1) - 1] for m in range(len(flat).bit_length())]


def second_differences(values: Array) -> Array:
    """
    >>> second_differences(np.array([0.0, 1.0, 4.0, 9.0, 16.0]))
    array([-8., -2., -2.])
    """
    flat = np.empty(len(values) - 2, dtype=values.dtype)
    for level in reversed(split_levels(flat)):
        middles, values = values[1::2], values[::2]
        level[:] = (middles - values[:-1]) + (middles - values[1:])
    return flat


def nodal_values(ends: Array, differences: Array) -> Array:
    """The inverse of `second_differences`, given the first and the last value.

    >>> nodal_values(np.array([0.0, 16.0]), np.array([-8.0, -2.0, -2.0]))
    array([ 0.,  1.,  4.,  9., 16.])
    """
    values = ends.copy()
    for level in split_levels(differences):
        values = refined(values, 2 * len(values) - 1)
        values[1::2] += level / 2
    return values


def refined(values: Array, count: int) -> Array:
    """The same piecewise-linear function on the finer grid of ``count`` nodes."""
    while len(values) < count:
        finer = np.empty(2 * len(values) - 1, dtype=values.dtype)
        halves = values / 2
        finer[::2], finer[1::2] = values, halves[:-1] + halves[1:]
        values = finer
    return values


def differences_of_sums(increments: Array) -> Array:
    """The second differences of the running sum of 2^n increments, without that sum's rounding errors."""
    flat = np.empty(len(increments) - 1, dtype=increments.dtype)
    for level in reversed(split_levels(flat)):
        level[:] = increments[::2] - increments[1::2]
        increments = increments[::2] + increments[1::2]
    return flat


def stieltjes_increments(f: Array, g: Array, count: int) -> Array:
    """The integral of f against g over each cell of a grid of at least ``count`` nodes.

    Both are linear on a cell, where the trapezoidal rule is therefore exact.
    """
    count = max(count, len(f), len(g))
    repeats = (count - 1) // (len(g) - 1)
    heights = refined(f, 2 * count - 1)[1::2]
    return heights * np.repeat((g[1:] - g[:-1]) / repeats, repeats)
