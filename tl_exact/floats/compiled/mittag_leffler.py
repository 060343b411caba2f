"""The Mittag-Leffler function of an array.

Its power series cancels for negative z. Far below 0 the asymptotic series takes over, and in between, the
power series is moved in ball arithmetic to centres near the points.
"""

from functools import partial

import numpy as np
import sympy as sp
from flint import arb, arb_poly

from tl_exact.floats.compiled.batch import Batch, Rule
from tl_exact.floats.compiled.bounded import Bounded, either, power, rounding
from tl_exact.floats.compiled.numbers import BALL_BITS, ball_of
from tl_exact.floats.compiled.polynomials import Polynomial
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.nodes.special import MittagLeffler

_MOST_TERMS = 2000
_NEGLIGIBLE_BITS = 80
_SMALLEST_SCALE = -4
_CENTRES = 32  # between 0 and -2^scale
_LOCAL_DEGREE = 40
_LOCAL_BITS = 1024
_WORTH_MOVING = 64  # points; fewer are quicker one by one
_GOOD_ROUNDINGS = 256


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
    best = batch.unknown() if series is None else series(z)
    negative = (-z).is_positive()
    if scale < 1 or not negative.any():
        return best
    asymptotic = batch.kept(_asymptotic_series, a, b, scale)
    if asymptotic is not None:
        best = _sharper(best, asymptotic(power(-z * batch(2), batch(-1))).known_only(negative))
    poor = negative & ~(best.error < _GOOD_ROUNDINGS * rounding(z.value) * abs(best.value))
    if poor.sum() < _WORTH_MOVING:
        return best
    cells = np.floor(-z.value * _CENTRES)
    cases = [(poor & (cells == c), partial(_in_cell, node, scale, int(c))) for c in np.unique(cells[poor])]
    return _sharper(best, batch.by_cases(cases))


def _in_cell(node: MittagLeffler, scale: int, cell: int, batch: Batch) -> Bounded:
    a, b, argument = node.args
    series = batch.kept(_moved_series, a, b, scale, cell)
    offset = batch(argument) * batch(_CENTRES * sp.S(2) ** -scale) + batch(cell + sp.S.Half)
    return (
        batch.unknown() if series is None else series(offset).known_only(abs(offset.value) + offset.error < 1)
    )


def _sharper(first: Bounded, second: Bounded) -> Bounded:
    return either(np.isfinite(second.error) & ~(first.error < second.error), second, first)


def _parameters(batch: Batch, bits: int, *nodes: sp.Expr) -> list[arb]:
    return [ball_of(node, batch.scalars_of(node), bits) for node in nodes]


def _power_terms(batch: Batch, first: sp.Expr, second: sp.Expr, scale: int, bits: int) -> list[arb] | None:
    """Coefficients in z / 2^scale. The last is a ball around 0 that holds the whole tail."""
    with working_precision(bits):
        a, b = _parameters(batch, bits, first, second)
        terms: list[arb] = []
        for k in range(_MOST_TERMS):
            terms.append((a * k + b).rgamma() * arb(2) ** (scale * k))
            # From here on the ratios of the terms fall, as the gamma function is log-convex.
            if k and a * (k - 1) + b > 0 and terms[k] < terms[k - 1]:
                tail = terms[k] / (1 - terms[k] / terms[k - 1])
                if tail * 2**_NEGLIGIBLE_BITS < abs(terms[0]) + abs(terms[1]):
                    return [*terms[:k], arb(0, tail.abs_upper())]
    return None


def _power_series(batch: Batch, a: sp.Expr, b: sp.Expr, scale: int) -> Polynomial | None:
    terms = _power_terms(batch, a, b, scale, BALL_BITS)
    return None if terms is None else Polynomial.of(terms, batch.dtype)


def _moved_series(batch: Batch, a: sp.Expr, b: sp.Expr, scale: int, cell: int) -> Polynomial | None:
    """In the offset from the cell's centre, in cells, which must be below 1."""
    terms = batch.kept(_power_terms, a, b, scale, _LOCAL_BITS)
    if terms is None:
        return None
    with working_precision(_LOCAL_BITS):
        moved = arb_poly(terms[:-1])(arb_poly([-(cell + 0.5) / _CENTRES, 1 / _CENTRES])).coeffs() or [arb(0)]
        dropped = arb(0, sum(map(abs, moved[_LOCAL_DEGREE:]), arb(0)).abs_upper())
        constant = moved[0] + terms[-1]
        return Polynomial.of([constant, *moved[1:_LOCAL_DEGREE], dropped], batch.dtype)


def _asymptotic_series(batch: Batch, first: sp.Expr, second: sp.Expr, scale: int) -> Polynomial | None:
    """In 2^(scale - 1) / x, for z = -x and a < 1. Its last coefficient holds the remainder.

    Hankel's integral, laid on the cut, bounds what is left before the power x^-k by
    Γ(ak - b + 1) / (π c x^k), where c is 1 for a <= 1/2 and sin(πa) otherwise.
    """
    with working_precision(BALL_BITS):
        a, b = _parameters(batch, BALL_BITS, first, second)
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
