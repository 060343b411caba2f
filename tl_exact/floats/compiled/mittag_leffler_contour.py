"""E_{a,b}(z) for a <= 2 from Hankel's integral of e^s s^(a-b) / (s^a - z), with a bound on the error.

The contour is the parabola s = μ (1 + iu)², and the rule is the trapezoidal one at u = (k + 1/2) h. A pole
at u0 with residue R adds R / (1 + exp(-2πi u0 / h)), which is exact wherever it lies. What remains falls like
exp(-2π d / h), where d = 3/4 is the distance to a line s = μ (ρ + iu)² on either side. Of ρ = 0.2 and 0.25
one is 0.025 away from the pole, and so of 1.75 and 1.8. There |s^a - z| >= a |z| / (33 |ρ + iu|).
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb

from tl_exact.floats.compiled.batch import Batch
from tl_exact.floats.compiled.bounded import Bounded, rounding, tiny
from tl_exact.floats.compiled.numbers import BALL_BITS, ball_of
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import HeldPower

_LARGEST_B, _SMALLEST_A = 100, 1e-6
_LEAST_MU = 1.5  # rounding grows like e^μ, and the number of nodes like 1/√μ
_LEFT, _RIGHT, _DISTANCE, _GAP = 0.2, 1.8, 0.75, 0.026
_ROUNDINGS = 10  # of one term

_X = sp.Symbol("x")


@dataclass(frozen=True)
class _Rule:
    mu: float
    step: float
    powers: np.ndarray  # s^a at each node, as a real and an imaginary part
    weights: np.ndarray
    remainder: float  # times 1/|z|
    leak: float  # the part of a residue by which its term may be off


def by_contour(batch: Batch, a: sp.Expr, b: sp.Expr, z: Bounded) -> Bounded:
    rule = batch.kept(_rule, a, b)
    if rule is None:
        return batch.unknown()
    size, order = abs(z.value), float(batch(a).value)
    found = _trapezoidal(rule, z)
    found.error += 2 * rule.remainder / size
    usable = (z.error < 1e-4 * order * size) & (size < 1e150)
    reach = size ** (0.5 / order) / math.sqrt(rule.mu)
    turned = math.cos(math.pi / 2 / order) if order > 1 else 0
    for is_pair, rho in (
        (False, np.where(z.value > 0, reach, 0)),
        (True, np.where(z.value < 0, reach * turned, 0)),
    ):
        if is_pair:  # the nodes that are left out could lie beside these
            usable &= ~(abs(rho - 1) < _GAP)
        if len(chosen := np.flatnonzero(rho > _LEFT)):
            part = Batch(batch.setting, {_X.name: abs(z[chosen])}, trusted=True)
            residue, share = map(part, _pole_term(*batch.kept(_exact, a, b), rule.mu, rule.step, is_pair))
            total = found[chosen] + residue * share
            found.value[chosen], found.error[chosen] = total.value, total.error + rule.leak * residue.value
    return found.known_only(usable)


def _trapezoidal(rule: _Rule, z: Bounded) -> Bounded:
    """The smallest terms come first, so the kth largest goes through k additions."""
    unit = max(rounding(z.value), 2.0**-100)
    total, rounded, moved, nearest = np.zeros((4, len(z.value)), z.value.dtype)
    for k in reversed(range(len(rule.weights))):
        (real, imaginary), (weight, turned) = rule.powers[k], rule.weights[k]
        gap = real - z.value
        inverse = 1 / (gap * gap + imaginary * imaginary)
        total += (weight * gap + turned * imaginary) * inverse
        size = np.hypot(weight, turned)
        rounded += (k + _ROUNDINGS) * size * np.sqrt(inverse)
        shift = 1.5 * unit * np.hypot(real, imaginary) + z.error
        moved += size * shift * inverse
        np.maximum(nearest, shift * shift * inverse, out=nearest)
    return Bounded(total, np.where(nearest < 1e-4, unit * rounded + 1.1 * moved + tiny(total), np.nan))


def _exact(batch: Batch, *nodes: sp.Expr) -> list[sp.Expr]:
    """Without symbols, one of which might be called x."""
    return [
        substituted(node, {name: held(x) for name, x in batch.scalars_of(node).items()}) for node in nodes
    ]


@lru_cache(maxsize=64)
def _pole_term(a: sp.Expr, b: sp.Expr, mu: float, step: float, is_pair: bool) -> tuple[sp.Expr, sp.Expr]:
    """In x = |z|: the size of the residues, and the factor on it."""
    radius, angle, rate = HeldPower(_X, 1 / a), sp.pi / a * int(is_pair), 2 * sp.pi / sp.Rational(step)
    reach = HeldPower(radius / sp.Rational(mu), sp.S.Half)
    residue = fn.exp(radius * fn.cos(angle)) * HeldPower(_X, (1 - b) / a) / a
    damping = fn.exp(rate * (1 - reach * fn.cos(angle / 2)))
    if not is_pair:
        return residue, 1 / (1 + damping)
    phase, turn = radius * fn.sin(angle) + (1 - b) * angle, rate * reach * fn.sin(angle / 2)
    share = (fn.cos(phase) + damping * fn.cos(phase + turn)) / (1 + damping * (damping + 2 * fn.cos(turn)))
    return 2 * residue, share


def _rule(batch: Batch, first: sp.Expr, second: sp.Expr) -> _Rule | None:
    with working_precision(BALL_BITS):
        a, b = (ball_of(node, batch.scalars_of(node)) for node in (first, second))
        if not (_SMALLEST_A < a <= 2 and abs(b) < _LARGEST_B):
            return None
        # At the saddle point, unless the integrand has none.
        mu, p = arb(max(_LEAST_MU, float(b - a))), a - b + 1
        target = (mu.exp() * mu**p / 8).upper() * arb(float(np.finfo(batch.dtype).eps)) / 16

        def majorant(least: float, most: float) -> arb:
            """K with |integrand| <= K exp(-7μu²/8)/|z| on the lines with least <= ρ <= most."""
            rise = p.max(1) * 8 / arb.const_e()
            power = (mu * least**2) ** p if p <= 0 else (rise**p).max(1) if p >= 0 else arb(2)
            return 34 / (arb.pi() * a) * power * (9 * mu * most**2 / 8).exp()

        on_lines = 2 * majorant(_LEFT, _RIGHT) * (8 * arb.pi() / (7 * mu)).sqrt()
        step = arb(float(2 * arb.pi() * _DISTANCE / (on_lines / target).log()))
        leak = 1 / (2 * arb.pi() * _DISTANCE / step).expm1()
        count = math.ceil(float(((majorant(1, 1) / target).log() * 8 / (7 * mu)).sqrt() / step) + 0.5)
        last = (count - 0.5) * step
        left_out = majorant(1, 1) * (-7 * mu * last**2 / 8).exp() * 8 / (7 * mu * last)
        powers, weights = [], []
        for k in range(count):
            root = acb(1, (k + 0.5) * step)
            logarithm = (s := mu * root**2).log()
            powers.append((a * logarithm).exp())
            weights.append(2 * step * mu / arb.pi() * root * (s + (a - b) * logarithm).exp())
        if not all(x.rel_accuracy_bits() > 104 for x in powers + weights):
            return None
        tables = (_in_floats(balls, batch.dtype) for balls in (powers, weights))
        return _Rule(
            float(mu),
            float(step),
            next(tables),
            next(tables),
            float(on_lines * leak + left_out),
            2 * float(leak),
        )


def _in_floats(balls: list[acb], dtype: Any) -> np.ndarray:
    parts = [(high := float(x), float(x - high)) for ball in balls for x in (ball.real, ball.imag)]
    return np.array(parts, dtype).sum(axis=1).reshape(-1, 2)
