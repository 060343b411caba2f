"""The Mittag-Leffler function of an array: its power series, or its asymptotic series far below 0."""

from functools import partial

import numpy as np
import sympy as sp
from flint import arb

from tl_exact.floats.compiled.batch import Batch, Rule
from tl_exact.floats.compiled.bounded import Bounded, either, power
from tl_exact.floats.compiled.numbers import BALL_BITS, ball_of
from tl_exact.floats.compiled.polynomials import Polynomial
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.special import MittagLeffler

_MOST_TERMS = 2000
_NEGLIGIBLE_BITS = 80
_SMALLEST_SCALE = -4


def _mittag_leffler(batch: Batch, node: MittagLeffler) -> Bounded:
    a, b, z = node.args
    if not all(batch.is_constant(x) and np.isfinite(batch(x).error) for x in (a, b)):
        return batch.unknown()
    argument = batch(z)
    scales = np.maximum(np.frexp(abs(argument.value) + argument.error)[1], _SMALLEST_SCALE)
    cases = [(scales == scale, partial(_at_scale, node, int(scale))) for scale in np.unique(scales)]
    return batch.by_cases(cases)


def _at_scale(node: MittagLeffler, scale: int, batch: Batch) -> Bounded:
    """Where |z| < 2^scale."""
    a, b, argument = node.args
    z = batch(argument) * batch(sp.S(2) ** -scale)
    series = batch.kept(_power_series, a, b, scale)
    near = batch.unknown() if series is None else series(z)
    asymptotic = batch.kept(_asymptotic_series, a, b, scale) if scale > 0 and np.any(z.value < 0) else None
    if asymptotic is None:
        return near
    far = asymptotic(power(-z * batch(2), batch(-1)))
    return either((-z).is_positive() & np.isfinite(far.error) & ~(near.error < far.error), far, near)


def _parameters(batch: Batch, *nodes: sp.Expr) -> list[arb]:
    return [ball_of(node, batch.scalars_of(node)) for node in nodes]


def _power_series(batch: Batch, first: sp.Expr, second: sp.Expr, scale: int) -> Polynomial | None:
    """In z / 2^scale. Its last coefficient is a ball around 0 that holds the whole tail."""
    with working_precision(BALL_BITS):
        a, b = _parameters(batch, first, second)
        terms: list[arb] = []
        for k in range(_MOST_TERMS):
            terms.append((a * k + b).rgamma() * arb(2) ** (scale * k))
            # From here on the ratios of the terms fall, as the gamma function is log-convex.
            if k and a * (k - 1) + b > 0 and terms[k] < terms[k - 1]:
                tail = terms[k] / (1 - terms[k] / terms[k - 1])
                if tail * 2**_NEGLIGIBLE_BITS < abs(terms[0]) + abs(terms[1]):
                    return Polynomial.of([*terms[:k], arb(0, tail.abs_upper())], batch.dtype)
    return None


def _asymptotic_series(batch: Batch, first: sp.Expr, second: sp.Expr, scale: int) -> Polynomial | None:
    """In 2^(scale - 1) / x, for z = -x and a < 1. Its last coefficient holds the remainder.

    Hankel's integral, laid on the cut, bounds what is left before the power x^-k by
    Γ(ak - b + 1) / (π c x^k), where c is 1 for a <= 1/2 and sin(πa) otherwise.
    """
    with working_precision(BALL_BITS):
        a, b = _parameters(batch, first, second)
        if not a < 1:
            return None
        spread = arb.pi() * (1 if 2 * a <= 1 else a.sin_pi())
        terms, best = [arb(0)], None
        for k in range(1, _MOST_TERMS):
            weight = arb(2) ** ((1 - scale) * k)
            if a * k - b > 1:
                remainder = ((a * k - b + 1).gamma() * weight / spread).abs_upper()
                stops_falling = best is not None and not remainder < best
                if stops_falling or remainder * 2**_NEGLIGIBLE_BITS < sum(map(abs, terms[:3])):
                    return Polynomial.of([*terms, arb(0, remainder)], batch.dtype)
                best = remainder
            terms.append((-1) ** (k + 1) * (b - a * k).rgamma() * weight)
    return None


RULES: dict[type, Rule] = {MittagLeffler: _mittag_leffler}
