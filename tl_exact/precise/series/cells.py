"""The defining integral of an operator on x^H, by dyadic cells. It uses none of the paper's kernels.

On a cell of width h, x^H is its chord plus h^H times a copy of itself. Away from t the operator's kernel
is expanded about the cell's centre, and meets the moments of x^H, which self-similarity gives.
"""

from functools import lru_cache
from operator import mul, truediv

from flint import arb, arb_poly, ctx, fmpq

from tl_exact.precise import values
from tl_exact.precise.series.binary import Place, depth_of, levels_for
from tl_exact.precise.series.takagi import holder_bound, mean, takagi_value
from tl_exact.precise.values import HALF, ONE, ZERO, Value, is_exact, power, within


def _moments(hurst: Value, count: int) -> list[arb]:
    """The integrals of (2u - 1)^n x^H(u) over [0, 1], for the first ``count`` even n."""
    ratio = arb(2) ** -hurst
    # With each moment divided by n!, the binomial sum is a plain convolution.
    weights = [1 / arb.fac_ui(n) for n in range(0, 2 * count, 2)]
    scaled: list[arb] = []
    for i, weight in enumerate(weights):
        n, share = 2 * i, ratio / 4**i
        lower = sum(map(mul, scaled, weights[i:0:-1]), arb(0))
        scaled.append((weight / (2 * (n + 1) * (n + 2)) + share * lower) / (1 - share))
    return list(map(truediv, scaled, weights))


def _even_binomials(exponent: Value) -> tuple[list[arb], arb]:
    """Coefficients of (1 - y)^exponent at even powers, and a bound on the rest for |y| <= 1/3."""
    coefficients, binomial, n = [], arb(1), 0
    # From n = 2|exponent| + 2 on, each term is at most half the one before.
    while n < 2 * abs(float(exponent)) + 3 or binomial.abs_upper() > arb(3) ** n * arb((1, -ctx.prec)):
        coefficients.append(binomial)
        binomial = binomial * (exponent - n) * (exponent - n - 1) / ((n + 1) * (n + 2))
        n += 2
    return coefficients, 2 * binomial / arb(3) ** n


def integral_up_to(hurst: Value, order: Value, stop: Place, place: Place) -> Value:
    """The integral of (t - u)^(order - 1) x^H(u) / Γ(order) over [0, stop], for 0 < stop <= min(t, 1).

    For stop = t, a negative order > -min(H, 1) gives the derivative.
    """
    reaches_t = stop is place or (is_exact(stop.value) and stop.value == place.value)
    exponent, constant = holder_bound(hurst, (1 - order) / 2 if reaches_t and order < -HALF else fmpq(3, 4))
    gap = arb(place.value - stop.value)
    if reaches_t:
        depth = levels_for(exponent + order, stop.scope, cost=4) + depth_of(stop.value)
    elif is_exact(stop.value) and stop.value.q & (stop.value.q - 1) == 0:
        depth = stop.value.q.bit_length() + depth_of(gap) + 4
    else:
        depth = levels_for(exponent, stop.scope, cost=4) + depth_of(gap)
    stop.scope.policy.steps.spend(6 * depth + ctx.prec**2 // 40)  # the cells, and the moments
    end, uncertainty = stop.below(depth + ctx.prec * reaches_t)
    # An irrational t is followed by a fraction so close that even the finest cell hardly sees the difference.
    point, blur = (end, within(uncertainty * arb(2) ** depth)) if reaches_t else (place.value, ZERO)
    total, covered = _over_cells(hurst, order, end, (point, blur), depth)

    # What is left, by parts against the Hölder bound.
    width = end - covered + uncertainty
    if reaches_t:
        total += within(constant * arb(width) ** (exponent + order) * (1 + abs(order) / (exponent + order)))
    else:
        kernel = (gap**order).max((gap + width) ** order)
        total += within(2 * kernel * constant * power(width, exponent))
        total -= takagi_value(hurst, stop) * gap**order
    return total * values.reciprocal_gamma(1 + order)


def _over_cells(
    hurst: Value, order: Value, end: fmpq, t: tuple[Value, Value], depth: int
) -> tuple[arb, fmpq]:
    """The integral of (t - u)^order against x^H over [0, covered], and ``covered``, just below ``end``.

    ``t`` is a point and its error, in widths of any cell.
    """
    point, blur = t
    flat, flat_error = _even_binomials(order)
    rough, rough_error = _even_binomials(order - 1)
    chord = arb_poly([c / (2 * j + 1) for j, c in enumerate(flat)]) + within(flat_error)
    copy = arb_poly([c * moment for c, moment in zip(rough, _moments(hurst, len(rough)), strict=True)])
    copy = (copy + within(rough_error * mean(hurst))) * arb(order)
    ratio = arb(2) ** -hurst

    def cell_weights(to_point: Value) -> tuple[arb, arb]:
        centre = arb(to_point - HALF) + blur
        y, scale = 1 / (4 * centre * centre), centre**order
        return scale * chord(y), scale * copy(y) / centre

    # Next to a rational t, the same few distances come back at every level.
    repeats = is_exact(point) and blur == 0
    remembered = lru_cache(maxsize=1024)(lambda p, q: cell_weights(fmpq(p, q)))  # a fraction is slow to hash
    shrink = arb(2) ** -order
    total, covered, reached = arb(0), 0, 0
    # Level, h^H, the chord's rise, and the distances from the left end to t and to ``end`` in cell widths.
    cells = [(0, arb(1), arb(0), point, end)]
    while cells:
        level, size, rise, to_point, to_end = cells.pop()
        if to_end >= 1 and to_point >= 2:
            of_rise, of_size = remembered(to_point.p, to_point.q) if repeats else cell_weights(to_point)
            total += shrink**level * (rise * of_rise + size * of_size)
            finest = max(level, reached)
            covered, reached = (covered << (finest - reached)) + (1 << (finest - level)), finest
        elif level >= depth or to_end <= 0:
            break
        else:
            cells.append((level + 1, size * ratio, (rise - size) / 2, 2 * to_point - 1, 2 * to_end - ONE))
            cells.append((level + 1, size * ratio, (rise + size) / 2, 2 * to_point, 2 * to_end))
    return total, fmpq(covered, 1 << reached) if covered else ZERO
