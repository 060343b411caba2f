"""The left integral of x^H of any order above -min(H, 1), at floats in (0, 1).

With a = 1 + order, y = 2^(m + 1) t = n + f for a whole n, and A(q) = Σ (-1)^i (q + i)^a in Abel's sense,

    Γ(1 + a) 2^((m + 1) a) Σ_k τ^a_{1,2^m+k}(t) = 2 (-1)^n A(f) + R(y),    R(y) = 2 A(y + 1) - y^a,

which is y^a while y < 1. From there on y = μ 2^j with μ in [1, 2), and level j has the weight r^j for
r = 2^(1 - H - a). The first part is constant once the float's digits end. The second is smooth, and is summed
over all levels as a series in μ.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb, arb_poly

from tl_exact.floats.compiled.batch import Batch
from tl_exact.floats.compiled.bounded import Bounded, power
from tl_exact.floats.compiled.numbers import BALL_BITS, ball_of, rounded
from tl_exact.floats.compiled.polynomials import Polynomial
from tl_exact.precise.precision import working_precision

_HIGHEST_POWER = 12  # of a; the remainders below need more terms than that
_NEAR_LEVELS = 5  # from y = 32 on, R's asymptotic series is good to 1e-24
_FAR_TERMS = 12
_SHARP_BITS, _SHARP_SERIES_BITS = 100, 64


@dataclass(frozen=True)
class _Series:
    a: arb
    hurst: arb
    periodic: Polynomial  # A(1 + f), in f - 1/2
    near: Polynomial  # R over the first levels, in μ - 3/2
    far: Polynomial  # R over the others, divided by μ^(a - 1), in 1 / μ²
    weights: list[Bounded]  # 2 r^j
    tails: list[Bounded]  # the periodic part from level j on, where f = 0


class _BallSeries(NamedTuple):
    ratio: arb
    periodic: arb_poly
    near: arb_poly
    far: arb_poly


def takagi_integral(batch: Batch, hurst: sp.Expr, order: sp.Expr, point: Bounded) -> Bounded:
    """``hurst`` and ``order`` are constants; a negative order is a derivative."""
    series = batch.kept(_series, hurst, order)
    if series is None:
        return batch.unknown()
    usable = batch.everywhere((point.value > 0) & (point.value < 1) & (point.error == 0))
    half_mu, exponents = np.frexp(np.where(usable, point.value, batch.dtype(0.5)))
    mu, a = Bounded.exactly(2 * half_mu), batch(1 + order)
    smooth = series.near.near_zero(mu.value - 1.5) + power(mu, batch(order)) * series.far(
        power(mu, batch(-2))
    )
    firsts, entry = np.unique(-exponents, return_inverse=True)
    factors = [batch.kept(_factors, hurst, order, int(first)) for first in firsts]
    early, late = (
        Bounded(np.array([x.value for x in column]), np.array([x.error for x in column]))[entry]
        for column in zip(*factors, strict=True)
    )
    found = early * power(mu, a) + late * (_periodic_part(series, mu.value, a) + smooth)
    excess = found.error / (batch.setting.aim * abs(found.value))
    if len(poor := np.flatnonzero(usable & (excess > 1))):
        better = _sharpened(batch, hurst, order, mu.value[poor], -exponents[poor], excess[poor])
        found.value[poor], found.error[poor] = better.value, better.error
    return found.known_only(usable)


def _sharpened(batch: Batch, hurst: sp.Expr, order: sp.Expr, mus: Any, firsts: Any, excess: Any) -> Bounded:
    """The same sums, with the levels that hold most of the error taken in ball arithmetic."""
    series, balls = batch.kept(_series, hurst, order), batch.kept(_ball_series, hurst, order)
    depths = np.log2(4 * excess) / float(series.hurst + series.a - 1)
    depths = np.ceil(np.minimum(depths, len(series.weights) - 1)).astype(int)
    rest = _periodic_part(series, np.ldexp(mus, depths) % 2, batch(1 + order))
    errors, entries = np.broadcast_to(rest.error, len(mus)), []
    with working_precision(_SHARP_BITS):
        a, half = series.a, arb(0.5)
        for mu, first, depth, value, error in zip(mus, firsts, depths, rest.value, errors, strict=True):
            (top, bottom), total = mu.as_integer_ratio(), _ball(value) + arb(0, _ball(error))
            unit = 1 / arb(bottom)
            for level in reversed(range(depth)):
                whole, part = divmod(top << level, bottom)
                f = part * unit
                term = 2 * ((f**a if part else 0) - balls.periodic(f - half))
                total = balls.ratio * total + (-term if whole % 2 else term)
            m = top * unit
            total += balls.near(m - 3 * half) + m ** (a - 1) * balls.far(m**-2)
            early, late = batch.kept(_ball_factors, hurst, order, int(first))
            entries.append(rounded(early * m**a + late * total, batch.dtype))
    return Bounded(np.array([x.value for x in entries]), np.array([x.error for x in entries]))


def _ball(number: Any) -> arb:
    top, bottom = number.as_integer_ratio()
    return arb(top) / bottom


def _periodic_part(series: _Series, y: np.ndarray, a: Bounded) -> Bounded:
    total, j = Bounded.exactly(np.zeros_like(y)), 0
    while y.any():
        odd = y >= 1
        f = y - odd
        term = series.weights[j] * (power(Bounded.exactly(f), a) - series.periodic.near_zero(f - 0.5))
        total = total + Bounded(np.where(odd, -term.value, term.value), term.error)
        y, j = 2 * f, j + 1
    return total + series.tails[j]


def _factors(batch: Batch, hurst: sp.Expr, order: sp.Expr, first: int) -> list[Bounded]:
    return [rounded(ball, batch.dtype) for ball in batch.kept(_ball_factors, hurst, order, first)]


def _ball_factors(batch: Batch, hurst: sp.Expr, order: sp.Expr, first: int) -> tuple[arb, arb]:
    """On μ^a for the levels before ``first``, where y < 1, and on the sum of the others."""
    series = batch.kept(_series, hurst, order)
    with working_precision(BALL_BITS):
        growth = arb(2) ** (1 - series.hurst)
        scale = arb(2) ** (-(first + 1) * series.a) * (1 + series.a).rgamma()
        return scale * sum((growth**m for m in range(first)), arb(0)), scale * growth**first


def _series(batch: Batch, hurst_node: sp.Expr, order: sp.Expr) -> _Series | None:
    if not np.isfinite(batch(hurst_node).error + batch(order).error):
        return None
    dtype = batch.dtype
    bits = np.finfo(dtype).nmant + 1
    with working_precision(BALL_BITS):
        hurst, a = (ball_of(x, batch.scalars_of(x)) for x in (hurst_node, 1 + order))
        r = arb(2) ** (1 - hurst - a)
        if not (hurst > 0 and 0 < a < _HIGHEST_POWER and r < 1):
            return None
        periodic, near, far = (Polynomial.of(terms, dtype) for terms in _coefficients(a, hurst, bits))
        at_zero = -_alternating(a, arb(1))
        weights = [rounded(2 * r**j, dtype) for j in range(bits + 1)]
        tails = [rounded(2 * at_zero * r**j / (1 - r), dtype) for j in range(bits + 1)]
        return _Series(a, hurst, periodic, near, far, weights, tails)


def _ball_series(batch: Batch, hurst: sp.Expr, order: sp.Expr) -> _BallSeries:
    series = batch.kept(_series, hurst, order)
    with working_precision(BALL_BITS):
        polynomials = map(arb_poly, _coefficients(series.a, series.hurst, _SHARP_SERIES_BITS))
        return _BallSeries(arb(2) ** (1 - series.hurst - series.a), *polynomials)


def _coefficients(a: arb, hurst: arb, bits: int) -> list[list[arb]]:
    degree, r = math.ceil(bits / math.log2(3)), arb(2) ** (1 - hurst - a)
    levels = [_remainder_taylor(a, j, degree) for j in range(_NEAR_LEVELS)]
    near = [sum(r**j * c for j, c in enumerate(row)) for row in zip(*levels, strict=True)]
    return [_periodic_taylor(a, degree), near, _far_coefficients(a, hurst)]


def _alternating(s: arb, q: arb) -> arb:
    """Σ (-1)^i (q + i)^s. For s < 0 it lies between 0 and q^s."""
    return arb(2) ** s * ((-s).zeta(q / 2) - (-s).zeta((q + 1) / 2))


def _taylor(a: arb, degree: int, centre: arb, step: int, alternating: Any) -> list[arb]:
    """Coefficients binomial(a, i) step^i alternating(a - i), for centre = 3 step / 2, then the tail's ball.

    Past i = a the binomials shrink and |alternating(s)| <= centre^s, so within 1/2 the terms fall by 3.
    """
    binomials = [a.bin(i) for i in range(degree + 1)]
    terms = [c if c.is_zero() else c * step**i * alternating(a - i) for i, c in enumerate(binomials[:-1])]
    tail = binomials[-1] * step**degree * centre ** (a - degree) * 3 / 2
    return [*terms, arb(0, tail.abs_upper())]


def _periodic_taylor(a: arb, degree: int) -> list[arb]:
    centre = arb(3) / 2
    return _taylor(a, degree, centre, 1, lambda s: _alternating(s, centre))


def _remainder_taylor(a: arb, j: int, degree: int) -> list[arb]:
    centre = arb(3 * 2**j) / 2
    return _taylor(a, degree, centre, 2**j, lambda s: 2 * _alternating(s, centre + 1) - centre**s)


def _far_coefficients(a: arb, hurst: arb) -> list[arb]:
    """Boole's series for R, summed over the levels. Its first omitted term bounds its error."""
    terms = []
    for k in range(1, 2 * _FAR_TERMS + 2, 2):
        ratio = arb(2) ** (1 - hurst - k)
        boole = 2 * (2 ** (k + 1) - 1) * arb.bernoulli(k + 1) / (k + 1)
        terms.append(boole * a.bin(k) * ratio**_NEAR_LEVELS / (1 - ratio))
    return [*terms[:-1], arb(0, terms[-1].abs_upper())]
