"""Fractional Brownian motion on an even grid, by circulant embedding."""

from typing import Any

import numpy as np
import scipy.fft

from tl_exact.errors import InputError, LimitError
from tl_exact.floats import inputs
from tl_exact.floats.compiler import to_numpy
from tl_exact.floats.grid import Floats
from tl_exact.limits import MAX_RANDOM_VALUES
from tl_exact.parsing.entry import exact
from tl_exact.symbolic.symbols import t
from tl_exact.validation import whole_number
from tl_exact.vocabulary import fgn_covariance


def fractional_brownian_path(
    H: Any, steps: int, *, seed: Any = None, paths: int | None = None, interval: Any = None
) -> Floats:
    """Fractional Brownian motion B at ``steps`` even steps of ``interval``, by default (0, 1); 0 < H < 1.

    The law is exact up to rounding: B is 0 at the start of the interval, and E (B(t) - B(s))² = |t - s|^(2H).
    ``seed`` is a whole number or a NumPy ``Generator``; without one, every call gives a new path.
    With ``paths``, the result has that many independent rows.

    >>> import tl_exact as tl
    >>> g = tl.fractional_brownian_path("3/4", 1024, seed=1)
    >>> g.shape, float(g[0])
    ((1025,), 0.0)
    >>> tl.solve_linear(g, beta=-2, gamma=3, x0=1)
    <Solution: Linear equation, 1025 nodes on [0, 1], float>
    """
    hurst = inputs.real(H, "H")
    if not 0 < hurst < 1:
        raise InputError(f"H must be above 0 and below 1; got {inputs.shown(H)}")
    steps, rows = whole_number(steps, "steps", 1), 1 if paths is None else whole_number(paths, "paths", 1)
    if rows * steps > MAX_RANDOM_VALUES:
        raise LimitError(
            f"paths times steps must be at most {MAX_RANDOM_VALUES:,}; got {inputs.shown(rows * steps)}"
        )
    start, end = inputs.interval_ends((0, 1) if interval is None else interval)
    noise = generator(seed).standard_normal((rows, 2 * scipy.fft.next_fast_len(steps, real=True)))
    values = path_from_noise(hurst, steps, noise)
    values *= (end - start) ** hurst
    return values[0] if paths is None else values


def path_from_noise(H: float, steps: int, noise: Floats) -> Floats:
    """The linear map from white noise, an even number of at least 2 ``steps`` values a row, to paths.

    The covariance of the increments is a corner of a circulant matrix, whose square root is applied by FFT.
    """
    size = noise.shape[1]
    covariance = to_numpy(fgn_covariance(exact(H, "H"), t))(np.arange(size // 2 + 1.0))
    # The eigenvalues are nonnegative for every H in (0, 1), so only rounding is clipped.
    eigenvalues = np.maximum(scipy.fft.dct(covariance, type=1), 0)
    increments = scipy.fft.irfft(scipy.fft.rfft(noise) * np.sqrt(eigenvalues), size)[:, :steps]
    values = np.zeros((len(noise), steps + 1))
    np.cumsum(increments * steps**-H, axis=1, out=values[:, 1:])
    return values


def generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"the seed must be a whole number, 0 or more; got {inputs.shown(seed)}") from None
