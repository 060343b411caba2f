"""Rules for powers and for the smooth functions that NumPy and SciPy have."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

from tl_exact.floats.compiled import bounded
from tl_exact.floats.compiled.batch import Batch, Rule
from tl_exact.floats.compiled.bounded import FUNCTION_ROUNDINGS, Bounded, rounding
from tl_exact.symbolic.building import Defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower, TruncatedPower

# Given x, its error e and f(x): a bound on |f'| within e of x, or NaN.
Slope = Callable[[Any, Any, Any], Any]


def _product(batch: Batch, node: sp.Mul) -> Bounded:
    return reduce(operator.mul, map(batch, node.args))


def _defined(batch: Batch, node: Defined) -> Bounded:
    part = batch(node.args[0])
    return Bounded.exactly(np.zeros_like(part.value)).known_only(np.isfinite(part.value + part.error))


def _power(batch: Batch, node: sp.Expr) -> Bounded:
    return bounded.power(*map(batch, node.args))


def _truncated_power(batch: Batch, node: TruncatedPower) -> Bounded:
    return bounded.truncated_power(*map(batch, node.args))


def _smooth(function: Callable[[Any], Any], slope: Slope, root: int | None = None) -> Rule:
    def rule(batch: Batch, node: sp.Expr) -> Bounded:
        x = batch(node.args[0])
        value = function(x.value)
        error = FUNCTION_ROUNDINGS * rounding(value) * abs(value) + slope(x.value, x.error, value) * x.error
        return Bounded(value, error).with_underflow(lambda: (x.value == root) & (x.error == 0))

    return rule


def _from_scipy(name: str, slope: Slope, roundings: Callable[[Any], Any]) -> Rule:
    """SciPy works in float64 alone; ``roundings`` bounds its error at x."""

    def rule(batch: Batch, node: sp.Expr) -> Bounded:
        from scipy import special

        given = batch(node.args[0])
        x = given.value.astype(np.float64)
        shift = given.error + abs(given.value - x)
        value = getattr(special, name)(x)
        error = roundings(x) * rounding(value) * abs(value) + bounded.tiny(value)
        return Bounded(value.astype(batch.dtype), error + slope(x, shift, value) * shift)

    return rule


def _if(condition: Any, slope: Any) -> Any:
    return np.where(condition, slope, np.nan)


def _gamma_slope(x: Any, e: Any, value: Any) -> Any:
    digamma = abs(np.log(x)) + 1 / x  # a bound for x > 0; NaN otherwise
    return _if(digamma * e < 0.1, 2 * digamma * value)


def _arcsine_slope(x: Any, e: Any, _: Any) -> Any:
    return _if(1 - abs(x) > 2 * e, 2 / np.sqrt(1 - abs(x)))


def _bell(x: Any, e: Any, _: Any) -> Any:
    return 1.2 * np.exp(-(np.maximum(abs(x) - e, 0) ** 2))


def _hyperbolic_slope(x: Any, e: Any, _: Any) -> Any:
    return np.cosh(abs(x) + e)


def _unit_slope(*_: Any) -> int:
    return 1


RULES: dict[type, Rule] = {
    sp.Mul: _product,
    sp.Pow: _power,
    HeldPower: _power,
    TruncatedPower: _truncated_power,
    fn.exp: _smooth(np.exp, lambda _, e, value: _if(e < 0.5, value * (1 + e))),
    fn.log: _smooth(np.log, lambda x, e, _: _if(x > 2 * e, 1 / (x - e)), root=1),
    fn.expm1: _smooth(np.expm1, lambda x, e, _: np.exp(x + e), root=0),
    fn.log1p: _smooth(np.log1p, lambda x, e, _: _if(1 + x > 2 * e, 2 / (1 + x)), root=0),
    fn.sin: _smooth(np.sin, _unit_slope, root=0),
    fn.cos: _smooth(np.cos, _unit_slope),
    fn.tan: _smooth(np.tan, lambda _, e, y: _if(e * (1 + abs(y)) < 0.1, 2 * (1 + y * y)), root=0),
    fn.sinh: _smooth(np.sinh, _hyperbolic_slope, root=0),
    fn.cosh: _smooth(np.cosh, _hyperbolic_slope),
    fn.tanh: _smooth(np.tanh, _unit_slope, root=0),
    fn.asin: _smooth(np.arcsin, _arcsine_slope, root=0),
    fn.acos: _smooth(np.arccos, _arcsine_slope),
    fn.atan: _smooth(np.arctan, _unit_slope, root=0),
    fn.erf: _from_scipy("erf", _bell, lambda _: 16),
    fn.erfc: _from_scipy("erfc", _bell, lambda x: 64 + 4 * np.maximum(x, 0) ** 2),
    fn.gamma: _from_scipy("gamma", _gamma_slope, lambda _: 32),
    Defined: _defined,
}
