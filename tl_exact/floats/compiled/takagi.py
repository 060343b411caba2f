"""Rules for the infinite series. A float is a binary fraction, so at a float they end."""

from itertools import count

import numpy as np
import sympy as sp

from tl_exact.floats.compiled.batch import Batch, Rule, per_node
from tl_exact.floats.compiled.bounded import Bounded, rounding, tiny
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.nodes.series import LEVEL, POSITION, Takagi, WeightedTakagi

_LEVELS_AT_ONCE = 32
_DEEPEST_WEIGHTED = 200


@per_node
def _weight(hurst: sp.Expr, m: int) -> sp.Expr:
    return HeldPower(2, -m * hurst)


def _first_tent(point: Bounded) -> np.ndarray:
    x = np.clip(np.nan_to_num(point.value), 0, 1)
    return np.minimum(x, 1 - x)


def _next_tent(tent: np.ndarray) -> np.ndarray:
    """From the distance of 2^m t to the whole numbers, that of 2^(m + 1) t, exactly."""
    doubled = tent + tent
    return np.minimum(doubled, 1 - doubled)


def _takagi(batch: Batch, node: Takagi) -> Bounded:
    hurst, point = node.args[0], batch(node.args[1])
    tent = batch.everywhere(_first_tent(point))
    total = Bounded(np.zeros(batch.size, batch.dtype), (tent > 0) * tiny(tent))
    active, part = np.arange(batch.size), batch
    for start in count(0, _LEVELS_AT_ONCE):
        value, error = np.zeros((2, len(active)), batch.dtype)
        for m in range(start, start + _LEVELS_AT_ONCE):
            weight = part(_weight(hurst, m))
            value += weight.value * tent
            error += weight.error * tent
            tent = _next_tent(tent)
        total.value[active] += value
        total.error[active] += error + rounding(tent) * (_LEVELS_AT_ONCE * value + total.value[active])
        going = np.flatnonzero(tent)
        if not len(going):
            break
        active, part, tent = active[going], part.part(going), tent[going]
    return Bounded(total.value, total.error + _drift(point, batch(hurst).value))


def _drift(point: Bounded, hurst: np.ndarray) -> np.ndarray:
    """How far a series with |c| <= 1 can move over the point's error: by slope, then by height."""
    if not np.any(point.error):
        return point.error
    levels = np.maximum(np.ceil(-np.log2(point.error)), 1)
    drift = point.error * levels * np.maximum(1, 2 ** (levels * (1 - hurst)))
    drift = drift + 2 ** (-levels * hurst) / -np.expm1(-hurst * np.log(2))
    outside = (-point).is_nonnegative() | (point.value - 1 > 2 * point.error)
    return np.where((point.error == 0) | outside, 0, 2 * drift + tiny(drift))


def _weighted_takagi(batch: Batch, node: WeightedTakagi) -> Bounded:
    hurst, _, bound, point = node.args
    at, largest = batch(point), batch(bound)
    tent, total = _first_tent(at), batch(0)
    for m in range(_DEEPEST_WEIGHTED):
        if not tent.any():
            break
        coefficient = batch.by_cases([(tent == 0, sp.S.Zero), (True, _coefficient(node, m))])
        coefficient = coefficient.known_only(abs(coefficient.value) <= largest.value)
        total = total + batch(_weight(hurst, m)) * coefficient * Bounded.exactly(tent)
        tent = _next_tent(tent)
    return total.known_only((tent == 0) & (at.error == 0))


@per_node
def _coefficient(node: WeightedTakagi, m: int) -> sp.Expr:
    position = fn.floor(2**m * node.args[3])
    return substituted(node.args[1], {LEVEL: m, POSITION: position})


RULES: dict[type, Rule] = {Takagi: _takagi, WeightedTakagi: _weighted_takagi}
