"""Expressions as vectorised float64 functions.

Every array operation carries a bound on its error. Points whose bound is too large are computed again in
the platform's long double, or by sharper rules if it has none. What remains goes to ball arithmetic.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import sympy as sp

from tl_exact.errors import InputError, LimitError, TLExactError
from tl_exact.floats.compiled import (
    branching,
    compiled_operators,
    elementary,
    kernels,
    mittag_leffler,
    sums,
    takagi,
)
from tl_exact.floats.compiled.batch import Batch, Setting
from tl_exact.floats.compiled.numbers import as_bounded, ball_of, check_declared, given_array, rounded
from tl_exact.parsing.entry import exact
from tl_exact.parsing.in_x import NOTICE, read_in_x
from tl_exact.parsing.takagi_outside import warn_if_outside
from tl_exact.parsing.variable_warnings import warn
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes.base import names_in, symbols_of
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.symbols import key_of

_TOLERANCE = 0.9e-13  # leaves room for the rounding of the bound, and of a long double
_FAIR_AIM, _UTMOST_AIM = 0.8e-13, 1e-15  # for a function alone, and for one that cancels against others
_BATCH_SIZE = 2**14  # the intermediate arrays stay in the cache
_RULES = {
    kind: rule
    for module in (branching, elementary, kernels, mittag_leffler, compiled_operators, sums, takagi)
    for kind, rule in module.RULES.items()
}
# Elsewhere a long double is a float64, or a pair of them that does not round as the bounds assume.
_FLOAT_TYPES = (np.float64, np.longdouble) if np.finfo(np.longdouble).nmant in (63, 112) else (np.float64,)


def to_numpy(expr: Any) -> Callable[..., Any]:
    """A vectorised float64 function ``f(points, **other_symbols)``, within 1e-13 relative of `evaluate`.

    A float stands for its binary value. The other symbols are numbers or arrays, broadcast with the points.
    Where the value does not exist, the error names the point.

    >>> to_numpy("takagi(1)")([0.25, 0.375])
    array([0.5  , 0.625])
    >>> f = to_numpy("tau_left(a, m, 0)")
    >>> [f"{value:.10e}" for value in f(0.9, a="1/2", m=[0, 50])]
    ['-3.5682482323e-01', '-6.5158600245e-32']
    """
    return Compiled(exact(expr, "the expression"), source=expr if isinstance(expr, str) else None)


@dataclass(frozen=True, repr=False)
class Compiled:
    """What `to_numpy` returns.

    With ``relative=False`` any finite error bound will do: values are then right to the rounding of the terms
    that cancel in them. That is enough for a matrix, and spares its many tiny entries the ball arithmetic.
    """

    expr: sp.Expr
    relative: bool = True
    source: str | None = field(default=None, compare=False)  # the text that it was read from
    _last_settings: dict[Any, list[Setting]] = field(default_factory=dict, init=False, compare=False)

    def __call__(self, points: Any = None, /, **values: Any) -> Any:
        names = {*values, *(() if points is None else "t")}
        if (in_x := read_in_x(self.source or self.expr, self.expr, names)) is not None:
            warn(NOTICE)
            return replace(self, expr=in_x, source=None)(points, **values)
        given = self._arguments(points, values)
        try:
            shape = np.broadcast_shapes(*(array.shape for array in given.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in given.items())
            raise InputError(f"the arguments must broadcast together; got the shapes {shapes}") from None
        given = {name: array for name, array in given.items() if name in names_in(self.expr)}
        scalars = {name: exact(array.item(), name) for name, array in given.items() if array.size == 1}
        arrays = {name: np.broadcast_to(array, shape) for name, array in given.items() if array.size != 1}
        if self.expr.has(Takagi) and "t" in given and given["t"].size:
            ends = (np.asarray(end(given["t"])).item() for end in (np.min, np.max))
            warn_if_outside(self.expr, [{**scalars, "t": exact(x, "t")} for x in ends if not 0 <= x <= 1])
        result = np.empty(math.prod(shape))
        with np.errstate(all="ignore"):
            if arrays:
                self._fill(result, scalars, arrays)
            elif result.size:
                result[:] = self._alone(scalars)
        return result.reshape(shape)[()]

    def __repr__(self) -> str:
        return f"to_numpy({brief(self.expr)})"

    def _arguments(self, points: Any, values: dict[str, Any]) -> dict[str, np.ndarray]:
        if points is not None:
            if "t" in values:
                raise InputError("give the points or t=, not both")
            values = {"t": points} | values
        names = names_in(self.expr)
        if missing := sorted(names - values.keys()):
            raise InputError(f"no value was given for {', '.join(missing)} in {brief(self.expr)}")
        if unused := sorted(values.keys() - names - {"t"}):
            raise InputError(f"there is no symbol {', '.join(unused)} in {brief(self.expr)}")
        given = {name: given_array(value, name) for name, value in values.items()}
        for symbol in symbols_of(self.expr):
            check_declared(symbol, given[key_of(symbol)])
        return given

    def _fill(self, result: np.ndarray, scalars: dict[str, sp.Expr], arrays: dict[str, np.ndarray]) -> None:
        pending = np.arange(len(result))
        for setting in self._settings(scalars):
            dtype, doubtful = setting.dtype, [pending[:0]]
            for start in range(0, len(pending), _BATCH_SIZE):
                chosen = pending[start : start + _BATCH_SIZE]
                inputs = {name: as_bounded(array.flat[chosen], dtype) for name, array in arrays.items()}
                batch = Batch(setting, inputs)
                found = batch(held(self.expr))
                result[chosen] = found.value + 0  # never -0.0
                allowed = _TOLERANCE * abs(found.value) if self.relative else np.finfo(float).max
                doubtful.append(chosen[~((found.error <= allowed) & np.isfinite(result[chosen]))])
            pending = np.concatenate(doubtful)
        for index in pending:
            point = {name: exact(array.item(index), name) for name, array in arrays.items()}
            result[index] = self._alone(point | scalars)

    def _settings(self, scalars: dict[str, sp.Expr]) -> list[Setting]:
        """One for each pass. Their tables serve the next call too, if it has the same scalars."""
        key = (frozenset(scalars.items()), _FLOAT_TYPES)
        if (settings := self._last_settings.get(key)) is None:
            plain = Setting(_RULES, scalars, np.float64)
            if len(_FLOAT_TYPES) > 1:
                settings = [plain, Setting(_RULES, scalars, _FLOAT_TYPES[1], _FAIR_AIM)]
            else:
                first = replace(plain, aim=_FAIR_AIM) if self.relative else plain
                settings = [first, replace(plain, aim=_UTMOST_AIM)]
            self._last_settings.clear()
            self._last_settings[key] = settings
        return settings

    def __reduce__(self) -> tuple[Any, ...]:
        return Compiled, (self.expr, self.relative, self.source)

    def _alone(self, values: dict[str, sp.Expr]) -> float:
        try:
            value = rounded(ball_of(self.expr, values, bits=64), np.float64).value
            if not np.isfinite(value):
                raise LimitError("the value is beyond ±1.8e308, the range of a float; use evaluate")
        except TLExactError as error:
            if values:
                point = ", ".join(f"{name} = {_as_typed(value)}" for name, value in values.items())
                error.args = (f"at {point}: {error}",)
            raise
        return value


def _as_typed(number: sp.Expr) -> str:
    is_float = number.is_Rational and not number.is_Integer and abs(number) < 2**53
    return repr(float(number)) if is_float and exact(float(number), "t") == number else brief(number)
