"""The paper's series for an operator on x^H, summed in closed form.

With a = 1 + order, level m of the series is ratio^m G(2^m t) / Γ(1 + a), where ratio = 2^(1 - H - a) and
G(x) is the sum of the second differences of x_+^a over all unit cells. G is a 1-periodic part P plus a
smooth part R. The P parts repeat at a rational t, and the R parts expand in geometric series.
"""

from collections.abc import Callable, Iterator

from flint import arb, arb_poly, ctx, fmpq

from tl_exact.precise import values
from tl_exact.precise.series.binary import Place, depth_of, levels_for, most_levels
from tl_exact.precise.series.takagi import TWO, orbit_of, periodic_sum
from tl_exact.precise.values import HALF, ZERO, Value, is_exact, power, truncated_power, within

_LONGEST_ORBIT = 200_000
_SHORT_ORBIT = 100
_QUARTER = fmpq(1, 4)


class LevelSums:
    """G, P and R for one exponent a > 0."""

    def __init__(self, a: Value, uses: int = 0) -> None:
        self.a = a
        self.far = ctx.prec // 6 + int(float(a)) + 4  # R's expansion reaches exp(-2 pi x) at best
        worthwhile = uses > 2 * ctx.prec // 3 and a < 3
        self._half_period = self._by_polynomial() if worthwhile else self._by_difference

    def whole(self, x: Value) -> Value:
        """G(x), term by term."""
        steps = range(1, values.floor(arb(2 * x).upper()) + 1)
        a = arb(self.a)
        alternating = sum(((-1) ** j * truncated_power(x - fmpq(j, 2), a) for j in steps), ZERO)
        return truncated_power(x, a) + 2 * alternating

    def between(self, x: Value, cells: int) -> Value:
        """G(x + cells) - G(x), without forming the fractional part of a large number."""
        if not x + cells > self.far:
            return self.whole(x + cells) - self.whole(x)
        beyond = self.smooth(x + cells, lambda _: 1)
        if x > self.far:
            return beyond - self.smooth(x, lambda _: 1)
        return beyond + self.periodic(x - values.floor(x)) - self.whole(x)

    def periodic(self, x: Value) -> Value:
        """P(x), for 0 <= x < 1."""
        return self._half_period(x) if values.sign(x - HALF) < 0 else -self._half_period(x - HALF)

    def _by_difference(self, x: Value) -> Value:
        return self.whole(x + self.far) - self.smooth(x + self.far, lambda _: 1)

    def _by_polynomial(self) -> Callable[[Value], Value]:
        """For many uses: P = 2 (x^a + ζ(-a, 1 + x) - ζ(-a, 1/2 + x)), with the zetas expanded at 1/4."""
        a, count = self.a, int(ctx.prec / 1.58) + 8
        coefficients, binomial = [], values.ONE
        for j in range(count):
            s = arb(j - a)
            pole = s == 1  # only for a whole a, and then the binomial is zero
            coefficients.append(arb(0) if pole else binomial * (s.zeta(1 + _QUARTER) - s.zeta(1 - _QUARTER)))
            binomial = arb(binomial) * (a - j) / (j + 1)
        # Past j = a the binomials shrink, and the alternating zeta difference is at most (3/4)^(a - j).
        coefficients[0] += within(2 * binomial / arb(3) ** count)
        polynomial = arb_poly(coefficients)
        return lambda x: 2 * (truncated_power(arb(x), a) + polynomial(arb(x - _QUARTER)))

    def smooth(self, x: Value, weight: Callable[[int], Value]) -> arb:
        """R(x) for x >= far, with term j of its expansion multiplied by ``weight(j)`` > 0.

        R is a Laplace transform of tanh, whose Taylor series envelops it; so once 2j - 1 > a, the
        error is at most the first term left out.
        """
        total, lead = arb(0), None
        for j, term in enumerate(self._expansion(arb(x)), start=1):
            term *= weight(j)
            lead = term.abs_upper() if lead is None else lead
            if 2 * j - 1 > self.a and (not term.abs_upper() > lead * arb((1, -ctx.prec)) or j > 3 * self.far):
                return total + within(term)
            total += term
        raise AssertionError("the expansion has no last term")

    def _expansion(self, x: arb) -> Iterator[arb]:
        factor = self.a * x ** (self.a - 1) / 2  # -(-a)_(2j-1) x^(a-2j+1) / (2j)!
        j = 1
        while True:
            yield factor * (4 - fmpq(4, 4**j)) * arb.bernoulli(2 * j)
            factor *= (2 * j - 1 - self.a) * (2 * j - self.a) / ((2 * j + 1) * (2 * j + 2) * x * x)
            j += 1


def kernel_series(hurst: Value, a: Value, place: Place) -> Value:
    """The sum over m and k of 2^(m(1 - H)) τ^a_{1,2^m+k}(t), for 0 <= t <= 1 and a > max(0, 1 - H)."""
    if values.sign(place.value) == 0:
        return ZERO
    depth_of(place.value)  # refuses what is too small
    decay = hurst + a - 1
    ratio, sums = arb(power(TWO, -decay)), LevelSums(a)
    points = [place.value]
    while not points[-1] > sums.far:
        points.append(2 * points[-1])
    place.scope.policy.steps.spend(len(points) + 8 * sums.far)
    periodic = _periodic_levels(a, decay, place, len(points) - 1)  # first, as it may refuse
    total, weight = arb(0), arb(1)
    for x in points[:-1]:
        total += weight * sums.whole(x)
        weight *= ratio
    smooth = sums.smooth(points[-1], lambda j: 1 / (1 - arb(2) ** (2 - hurst - 2 * j)))
    return (total + weight * (smooth + periodic)) * values.reciprocal_gamma(1 + a)


def _periodic_levels(a: Value, decay: Value, place: Place, first: int) -> Value:
    """The sum of 2^(-j · decay) P({2^(first + j) t}) over j >= 0."""
    ratio = arb(power(TWO, -decay))
    needed = 8 + values.goal_bits() / max(float(decay), 1e-9)
    enough = int(
        min(needed, _LONGEST_ORBIT, most_levels(ctx.prec, place.scope, polynomial=True) + _SHORT_ORBIT)
    )
    if is_exact(place.value) and (orbit := orbit_of(place.value * 2**first, enough)):
        place.scope.policy.steps.spend(_cost(len(orbit[0])))
        sums = LevelSums(a, len(orbit[0]))
        return periodic_sum([sums.periodic(x) for x in orbit[0]], orbit[1], ratio)
    count = levels_for(decay, place.scope, polynomial=True)
    place.scope.policy.steps.spend(_cost(count))
    sums = LevelSums(a, count)
    total, weight = arb(0), arb(1)
    for x in place.fractional_parts(first, count):
        total += weight * sums.periodic(x)
        weight *= ratio
    return total + within(weight * _periodic_bound(a) / (1 - ratio))


def _cost(uses: int) -> int:
    """The steps that so many values of P take."""
    return 5 * uses + min(uses, ctx.prec) * ctx.prec


def _periodic_bound(a: Value) -> arb:
    """sup |P|, from Hurwitz's Fourier series of ζ(-a, x): four times 2 Γ(1 + a) ζ(1 + a) / (2 pi)^(1 + a)."""
    s = arb(1 + a)
    return 8 * s.gamma() * s.zeta() / (2 * arb.pi()) ** s
