"""Fractional calculus on sampled paths, exact to rounding for the piecewise-linear path through them.

``values`` is one path, or one path a row. The samples are evenly spaced on [0, 1] unless ``times`` gives
their increasing times. ``side="left"`` starts at the first sample and ``side="right"`` ends at the last.

A pandas Series with an index of dates or floats brings its own times. These, and dates in ``times``, are read
as a file's are: scaled to [0, 1], and reversed if the newest comes first. The result has one value for each
sample, in the order given.
"""

import numpy as np
from numpy.typing import ArrayLike

from tl_exact.datafiles.indexed import runs_backwards_together, timed
from tl_exact.errors import InputError
from tl_exact.floats import convolution, inputs
from tl_exact.floats.grid import Floats, Grid

__all__ = ["caputo_derivative", "rl_derivative", "rl_integral", "stieltjes"]


def rl_integral(
    values: ArrayLike, order: object, *, times: ArrayLike | None = None, side: str = "left"
) -> Floats:
    """The Riemann-Liouville integral of any positive order, at every sample.

    >>> import tl_exact as tl
    >>> tl.sampled.rl_integral([0, 0.5, 1], 1)
    array([0.   , 0.125, 0.5  ])
    >>> tl.sampled.rl_integral([1, 1, 1], "1/2", times=[0, 1, 4], side="right")
    array([2.25675833, 1.95441005, 0.        ])
    """
    alpha = inputs.positive_order(order, "order")
    grid, paths, backwards = _read_from(side, values, times)
    result = convolution.integral(grid, np.atleast_2d(paths), alpha)
    return _turned(backwards, inputs.without_overflow(result, "the integral").reshape(paths.shape))


def rl_derivative(
    values: ArrayLike, order: object, *, times: ArrayLike | None = None, side: str = "left"
) -> Floats:
    """The Riemann-Liouville derivative of an order in (0, 1], at every sample.

    At the sample where it starts, it is its limit: 0 if the path is 0 there, and otherwise infinite with
    the path's sign. Order 1 gives the slope of the step before each sample (the first step at the first
    sample), and on the right minus that of the step after it.

    >>> import tl_exact as tl
    >>> tl.sampled.rl_derivative([0, 0.5, 1], 0.5)
    array([0.        , 0.79788456, 1.12837917])
    >>> tl.sampled.rl_derivative([1, 1, 1], 0.5)
    array([       inf, 0.79788456, 0.56418958])
    """
    return _derivative(values, order, times, side, less_first_value=False)


def caputo_derivative(
    values: ArrayLike, order: object, *, times: ArrayLike | None = None, side: str = "left"
) -> Floats:
    """The Caputo derivative of an order in (0, 1]: ``rl_derivative`` of the path less its starting value.

    >>> import tl_exact as tl
    >>> tl.sampled.caputo_derivative([1, 1.5, 2], 0.5)
    array([0.        , 0.79788456, 1.12837917])
    """
    return _derivative(values, order, times, side, less_first_value=True)


def stieltjes(f_values: ArrayLike, g_values: ArrayLike) -> Floats:
    """The integral of f against g from the first sample to each, for paths sampled at the same times.

    It does not depend on what the times are. One path may be paired with a batch.

    >>> import tl_exact as tl
    >>> tl.sampled.stieltjes([0, 1, 3], [0, 1, 3])
    array([0. , 0.5, 4.5])
    """
    backwards = runs_backwards_together(f_values=f_values, g_values=g_values)
    f, g = inputs.sampled_paths(f_values, "f_values"), inputs.sampled_paths(g_values, "g_values")
    if f.shape[-1] != g.shape[-1] or (f.ndim == g.ndim and f.shape != g.shape):
        raise InputError(f"f_values and g_values must have matching shapes; got {f.shape} and {g.shape}")
    f, g = _turned(backwards, f), _turned(backwards, g)
    with np.errstate(all="ignore"):
        pieces = (f[..., 1:] / 2 + f[..., :-1] / 2) * np.diff(g)
        total = np.cumsum(np.insert(pieces, 0, 0.0, axis=-1), axis=-1)
    return _turned(backwards, inputs.without_overflow(total, "the integral"))


def _derivative(
    values: ArrayLike, order: object, times: ArrayLike | None, side: str, *, less_first_value: bool
) -> Floats:
    alpha = inputs.real(order, "order")
    if not 0 < alpha <= 1:
        reason = " (a higher derivative is infinite just after every corner of the path)" if alpha > 1 else ""
        raise InputError(f"order must be above 0 and at most 1{reason}; got {inputs.shown(order)}")
    grid, paths, backwards = _read_from(side, values, times)
    rows = np.atleast_2d(paths)
    first = np.zeros(len(rows)) if less_first_value else rows[:, 0]
    result = inputs.without_overflow(convolution.derivative(grid, rows, first, alpha), "the derivative")
    result[:, 0] = result[:, 1] if alpha == 1 else np.where(first == 0, 0.0, np.copysign(np.inf, first))
    return _turned(backwards, result.reshape(paths.shape))


def _read_from(side: str, values: ArrayLike, times: ArrayLike | None) -> tuple[Grid, Floats, bool]:
    """The grid and the paths, mirrored for a right-sided operator so that it becomes the left one.

    The last item says whether they now run against the order in which they were given.
    """
    if not isinstance(side, str) or side not in ("left", "right"):
        raise InputError(f"side must be 'left' or 'right'; got {inputs.shown(side)}")
    given, right = timed(values, times, "values"), side == "right"
    paths = inputs.sampled_paths(given.values, "values")
    count = paths.shape[-1]
    grid = Grid(0.0, 1.0, count - 1) if given.times is None else inputs.grid_through(given.times, count)
    return grid.mirrored() if right else grid, _turned(right, paths), right != given.newest_first


def _turned(backwards: bool, paths: Floats) -> Floats:
    return np.ascontiguousarray(paths[..., ::-1]) if backwards else paths
