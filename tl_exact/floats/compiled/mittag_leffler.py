"""The Mittag-Leffler function of an array.

Near 0 it is its power series, and further out a contour integral. Where both cancel, as near a zero, the
power series is moved in ball arithmetic to centres near the points.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import sympy as sp
from flint import arb, arb_poly

from tl_exact.floats.compiled.batch import Batch, Rule
from tl_exact.floats.compiled.bounded import FUNCTION_ROUNDINGS, Bounded, either, power, rounding, tiny
from tl_exact.floats.compiled.mittag_leffler_contour import by_contour
from tl_exact.floats.compiled.numbers import BALL_BITS, ball_of
from tl_exact.floats.compiled.polynomials import Polynomial
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.nodes.special import MittagLeffler

_MOST_TERMS = 2000
_NEGLIGIBLE_BITS = 72
_TERMS_AT_INFINITY = 6
_CENTRES = 32  # between 0 and -2^scale
_LOCAL_DEGREE = 32
_WORTH_MOVING = 4  # points in a cell; fewer are quicker one by one
_WORTH_MOVING_EARLY = 200  # fewer are quicker in a long double
_SHARP, _GOOD_ENOUGH = 3e-14, 8e-14  # relative errors past which a cheap method is tried, and a costly one

Ufunc = Callable[[np.ndarray], np.ndarray]
Method = Callable[[MittagLeffler, Batch], Bounded]


def _mittag_leffler(batch: Batch, node: MittagLeffler) -> Bounded:
    a, b, argument = node.args
    if not all(batch.is_constant(x) and np.isfinite(batch(x).error) for x in (a, b)):
        return batch.unknown()
    z, order = batch(argument), float(batch(a).value)
    if not (batch(a).error or batch(b).error) and (case := (batch(a).value, batch(b).value)) in _ELEMENTARY:
        return _ELEMENTARY[case](z)
    size, aim = abs(z.value) + z.error, batch.setting.aim
    near = min(math.floor(2 * order), 64) if order >= 0.5 else -1
    sharp, enough = min(aim, _SHARP), min(aim, _GOOD_ENOUGH)
    is_last = math.isfinite(aim)
    methods: list[tuple[Method, np.ndarray, float]] = [
        (partial(_by_series, near), size < 2.0**near, sharp),
        (_by_contour, size > 0.25, sharp),
        (_from_infinity, size > 4**order, sharp),
        (partial(_by_scales, _by_series), (size >= 2.0**near) & (order > 2 or is_last), enough),
        (partial(_by_scales, _by_cells), (z.value < -0.25) & (order > 0.5 or is_last), enough),
    ]
    best = batch.by_cases([])
    for method, applies, good in methods:
        if (poor := applies & np.isfinite(size) & ~(best.error <= good * abs(best.value))).any():
            found = batch.by_cases([(poor, partial(method, node))])
            best = either(np.isfinite(found.error) & ~(best.error < found.error), found, best)
    return best


def _of_order_two(below: Ufunc, above: Ufunc, divides: bool, z: Bounded) -> Bounded:
    """A wave of r = √|z|, or that over r. The wave's slope is at most 1 more than its size."""
    root, is_negative = np.sqrt(abs(z.value)), z.value < 0
    value = below(root) if is_negative.all() else above(root)
    if is_negative.any() and not is_negative.all():
        value = np.where(is_negative, below(root), value)
    shift = rounding(root) * root
    if np.any(z.error):
        shift = np.where(z.has_known_sign(), shift + z.error / np.maximum(root, tiny(root)), np.nan)
    size = abs(value)
    error = (FUNCTION_ROUNDINGS + 1) * rounding(root) * size + (1 + size) * shift * (1 + 2 * shift)
    found = Bounded(value, error).known_only(shift < 0.5)
    if not divides:
        return found
    quotient = Bounded(value / root, (found.error + size * shift / root) / (root - shift))
    return quotient if root.all() else either(z.is_zero(), Bounded.exactly(root.dtype.type(1)), quotient)


def _exponential_quotient(z: Bounded) -> Bounded:
    """(e^z - 1)/z, whose logarithmic derivative lies between 0 and 1."""
    value = np.where(z.value == 0, 1, np.expm1(z.value) / z.value)
    share = (FUNCTION_ROUNDINGS + 1) * rounding(value) + z.error * (1 + z.error)
    return Bounded(value, value * share).known_only(z.error < 0.5).with_underflow()


_ELEMENTARY: dict[tuple[float, float], Callable[[Bounded], Bounded]] = {
    (1, 2): _exponential_quotient,
    (2, 1): partial(_of_order_two, np.cos, np.cosh, False),
    (2, 2): partial(_of_order_two, np.sin, np.sinh, True),
}


def _by_contour(node: MittagLeffler, batch: Batch) -> Bounded:
    a, b, argument = node.args
    return by_contour(batch, a, b, batch(argument))


def _from_infinity(node: MittagLeffler, batch: Batch) -> Bounded:
    """The first terms in 1/z are taken out of the integral, since they may be far smaller than its parts."""
    a, b, argument = node.args
    inverse = power(batch(argument), batch(-1))
    rest = by_contour(batch, a, b - _TERMS_AT_INFINITY * a, batch(argument))
    return batch.kept(_leading_terms, a, b)(inverse) + rest * power(
        batch(argument), batch(-_TERMS_AT_INFINITY)
    )


def _by_scales(method: Callable[..., Bounded], node: MittagLeffler, batch: Batch) -> Bounded:
    z = batch(node.args[2])
    scales = np.frexp(abs(z.value) + z.error)[1]
    return batch.by_cases((scales == scale, partial(method, int(scale), node)) for scale in np.unique(scales))


def _by_series(scale: int, node: MittagLeffler, batch: Batch) -> Bounded:
    """Where |z| < 2^scale."""
    a, b, argument = node.args
    series = batch.kept(_power_series, a, b, scale)
    return batch.unknown() if series is None else series(batch(argument) * batch(sp.S(2) ** -scale))


def _by_cells(scale: int, node: MittagLeffler, batch: Batch) -> Bounded:
    cells = np.floor(np.ldexp(-batch(node.args[2]).value, -scale) * _CENTRES)
    least = _WORTH_MOVING if math.isfinite(batch.setting.aim) else _WORTH_MOVING_EARLY
    full = (cell for cell, count in zip(*np.unique(cells, return_counts=True), strict=True) if count >= least)
    return batch.by_cases((cells == cell, partial(_in_cell, node, scale, int(cell))) for cell in full)


def _in_cell(node: MittagLeffler, scale: int, cell: int, batch: Batch) -> Bounded:
    a, b, argument = node.args
    series = batch.kept(_moved_series, a, b, scale, cell)
    offset = batch(argument) * batch(_CENTRES * sp.S(2) ** -scale) + batch(cell + sp.S.Half)
    return (
        batch.unknown() if series is None else series(offset).known_only(abs(offset.value) + offset.error < 1)
    )


def _parameters(batch: Batch, bits: int, *nodes: sp.Expr) -> list[arb]:
    return [ball_of(node, batch.scalars_of(node), bits) for node in nodes]


def _power_terms(batch: Batch, first: sp.Expr, second: sp.Expr, scale: int, bits: int) -> list[arb] | None:
    """Coefficients in z / 2^scale. The last is a ball around 0 that holds the whole tail."""
    if scale >= 0 and math.e * _log_of_largest_term(batch, first, scale) > _MOST_TERMS * batch(first).value:
        return None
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
    bits = BALL_BITS + int(3 * _log_of_largest_term(batch, a, scale))
    terms = batch.kept(_power_terms, a, b, scale, bits)
    if terms is None:
        return None
    with working_precision(bits):
        moved = arb_poly(terms[:-1])(arb_poly([-(cell + 0.5) / _CENTRES, 1 / _CENTRES])).coeffs() or [arb(0)]
        dropped = arb(0, sum(map(abs, moved[_LOCAL_DEGREE:]), arb(0)).abs_upper())
        constant = moved[0] + terms[-1]
        return Polynomial.of([constant, *moved[1:_LOCAL_DEGREE], dropped], batch.dtype)


def _leading_terms(batch: Batch, first: sp.Expr, second: sp.Expr) -> Polynomial:
    with working_precision(BALL_BITS):
        a, b = _parameters(batch, BALL_BITS, first, second)
        terms = [-(b - a * k).rgamma() for k in range(1, _TERMS_AT_INFINITY + 1)]
        return Polynomial.of([arb(0), *terms], batch.dtype)


def _log_of_largest_term(batch: Batch, a: sp.Expr, scale: int) -> float:
    return 2 ** min(scale / max(float(batch(a).value), 1e-300), 60)


RULES: dict[type, Rule] = {MittagLeffler: _mittag_leffler}
