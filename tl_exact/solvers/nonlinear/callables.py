"""A right side f(t, x) that is a Python function, which may or may not take many points at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tl_exact.errors import InputError
from tl_exact.floats.grid import Floats
from tl_exact.validation import shown

_SAME = 1e-9


class CallableSide:
    """Calls f with a row of times and a column of x for each, for as long as that gives the right values.

    Not raising is no proof of it: ``-x * norm(x)`` runs on many points, and is wrong.
    """

    def __init__(self, f: Callable[..., Any], is_system: bool, times: Floats, start: Floats) -> None:
        self._f, self._is_system, self._times = f, is_system, times
        self._takes_arrays, self._takes_numbers = True, True
        try:
            self._one(times[0], start)
        except InputError:
            raise
        except Exception as error:
            self._takes_numbers = False
            try:
                self._many(times[:1], start[:, None])
            except Exception:
                place = f"t = {times[0]:g}, x = {start.tolist() if is_system else start[0]}"
                raise InputError(f"f(t, x) failed at {place}: {type(error).__name__}: {error}") from error

    def __call__(self, nodes: Any, x: Floats) -> Floats:
        times = self._times[nodes]
        if self._takes_arrays and len(times) > 1:
            try:
                return self._many(times, x)
            except Exception:  # a real fault shows again point by point
                self._takes_arrays = False
        values = np.empty(x.shape)
        for column, time in enumerate(times):
            values[:, column] = self._one_or_nan(time, x[:, column])
        return values

    def confirms(self, nodes: slice, x: Floats, values: Floats) -> bool:
        """Whether f gives these values point by point too. If not, it is so called from now on."""
        times = self._times[nodes]
        if not self._takes_arrays or len(times) == 1:
            return True
        chosen = [0, len(times) // 2, -1]
        alone = np.array([self._one_or_nan(times[column], x[:, column]) for column in chosen]).T
        size = np.abs(values).max(axis=1, keepdims=True)
        self._takes_arrays = bool((np.abs(alone - values[:, chosen]) <= _SAME * size).all())
        return self._takes_arrays

    def _one_or_nan(self, time: float, x: Floats) -> Floats:
        try:
            if self._takes_numbers:
                return self._one(time, x)
            return self._many(np.array([time]), x[:, None])[:, 0]
        except InputError:
            raise
        except (ArithmeticError, ValueError):  # a trial value may lie outside f's domain
            return np.full(len(x), np.nan)

    def _one(self, time: float, x: Floats) -> Floats:
        result = self._f(time, x.copy() if self._is_system else x[0])
        values = _real(result).ravel()
        if len(values) != len(x):
            wanted = f"{len(x)} numbers, one for each component of x0" if self._is_system else "one number"
            raise InputError(f"f(t, x) must give {wanted}; got {shown(result)}")
        return values

    def _many(self, times: Floats, x: Floats) -> Floats:
        result = self._f(times.copy(), (x if self._is_system else x[0]).copy())
        values = np.empty(x.shape)
        if self._is_system and isinstance(result, list | tuple):
            for row, component in zip(values, result, strict=True):
                row[:] = _real(component)
        else:
            values[:] = _real(result)
        return values


def _real(result: Any) -> Floats:
    """NaN in place of a complex value, such as Python gives for a root of a negative number."""
    values = np.asarray(result)
    if values.dtype.kind == "c":
        return np.where(values.imag == 0, values.real, np.nan)
    if result is None or values.dtype.kind not in "biufO":
        raise InputError(f"f(t, x) must give real numbers; got {shown(result)}")
    return values.astype(float, copy=False)
