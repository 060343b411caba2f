"""x^H itself: its values, its Hölder bound, and the integral of one such function against another."""

from fractions import Fraction

from flint import arb, fmpq

from tl_exact.precise import values
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.series.binary import Place, depth_of, levels_for
from tl_exact.precise.values import HALF, ONE, ZERO, Value, is_exact, power, within
from tl_exact.symbolic.nodes.series import doubling_orbit

TWO = fmpq(2)


def tent(x: Value) -> Value:
    return min(x, 1 - x) if is_exact(x) else x.min(1 - x)


def orbit_of(point: Value, longest: int) -> tuple[list[fmpq], int] | None:
    """The fractional parts of 2^m · point until they repeat, and where the cycle starts."""
    if not is_exact(point):
        return None
    orbit = doubling_orbit(Fraction(int(point.p), int(point.q)), longest)
    return orbit and ([fmpq(n, point.q) for n in orbit[0]], orbit[1])


def periodic_sum(terms: list[Value], cycle_start: int, ratio: Value) -> Value:
    """The sum of ratio^m · term m over all m >= 0, the terms repeating from ``cycle_start`` on."""

    def polynomial(part: list[Value]) -> Value:
        total = ZERO
        for term in reversed(part):
            total = total * ratio + term
        return total

    head, cycle = terms[:cycle_start], terms[cycle_start:]
    repeats = 1 / (1 - values.integer_power(ratio, len(cycle)))
    return polynomial(head) + values.integer_power(ratio, cycle_start) * polynomial(cycle) * repeats


def mean(hurst: Value) -> Value:
    return 1 / (4 * (1 - power(TWO, -hurst)))


def holder_bound(hurst: Value, at_most: fmpq = fmpq(3, 4)) -> tuple[fmpq, arb]:  # noqa: B008
    """(g, C) with |x^H(t) - x^H(s)| <= C |t - s|^g. The same holds for any coefficients within [-1, 1]."""
    exponent = min(hurst if is_exact(hurst) else exact_rational(hurst.lower()), at_most)
    return exponent, 1 / (1 - arb(2) ** (exponent - 1)) + 1 / (1 - arb(2) ** -exponent)


def takagi_value(hurst: Value, place: Place) -> Value:
    point = place.value
    if point <= 0 or point >= 1:
        return ZERO
    ratio, depth = power(TWO, -hurst), depth_of(tent(point))
    place.scope.policy.steps.spend(point.height_bits() ** 2 // 512 if is_exact(point) else 0)
    if orbit := orbit_of(point, 64 + int(values.goal_bits() / max(float(hurst), 1e-3))):
        place.scope.policy.steps.spend(10 + 2 * len(orbit[0]))
        ratio = ratio if len(orbit[0]) * float(hurst) < 5000 else arb(ratio)
        return periodic_sum([tent(x) for x in orbit[0]], orbit[1], ratio)
    exponent, constant = holder_bound(hurst)
    count = levels_for(hurst, place.scope) + depth
    near, gap = place.below(int(count * float(hurst / exponent)))
    if gap > 0:
        count = min(count, 8 - int(values.log2_size(gap)))
    total, weight = arb(0), arb(1)
    for x in Place(values.rational(min(max(near, ZERO), ONE)), place.scope).fractional_parts(0, count):
        total += weight * tent(x)
        weight *= ratio
    return total + within(weight / (2 * (1 - ratio))) + within(constant * power(gap, exponent))


def takagi_stieltjes(first: Value, second: Value, place: Place) -> Value:
    """The integral of x^first against x^second over [0, t], one dyadic cell per binary digit of t.

    On a cell of width h, x^H is its chord plus h^H times a copy of itself. The integral of one copy
    against the other is zero, as both are symmetric about 1/2; the other three products are elementary.
    """
    if place.value <= 0 or place.value >= 1:
        return ZERO
    exponent, constant = holder_bound(second)
    short_dyadic = is_exact(place.value) and place.value.q & (place.value.q - 1) == 0
    count = place.value.q.bit_length() if short_dyadic else levels_for(exponent, place.scope, cost=4)
    count += depth_of(tent(place.value))
    ratios, means = [power(TWO, -h) for h in (first, second)], [mean(first), mean(second)]
    place.scope.policy.steps.spend(8 * count)
    if count > 200:
        ratios = [arb(ratio) for ratio in ratios]
    total, left, rises, sizes = ZERO, ZERO, [ZERO, ZERO], [ONE, ONE]
    for x in place.fractional_parts(0, count):
        in_right_half = values.sign(x - HALF) >= 0
        halves = [(rise + size) / 2 for rise, size in zip(rises, sizes, strict=True)]
        sizes = [size * ratio for size, ratio in zip(sizes, ratios, strict=True)]
        if in_right_half:
            average = left + halves[0] / 2 + sizes[0] * means[0]
            total += average * halves[1] - halves[0] * sizes[1] * means[1]
            left += halves[0]
            # (rise - size)/2 rather than rise - half, which would treble the radius at each level.
            rises = [
                rise / 2 - size / ratio / 2 for rise, size, ratio in zip(rises, sizes, ratios, strict=True)
            ]
        else:
            rises = halves
    if short_dyadic:
        return total
    # A cell gives at most sup x^first · (|rise of x^second| + h^second · its mean), and sup <= 2 mean.
    cells = arb(2) ** (-count * exponent) / (1 - arb(2) ** -exponent)
    return total + within(2 * means[0] * (constant + means[1]) * cells)
