"""y_{c,H} for coefficients given by a formula, of which only the bound is known beyond those summed."""

from dataclasses import dataclass

from flint import arb, ctx, fmpq

from tl_exact.budget import check_time
from tl_exact.errors import InputError
from tl_exact.precise import values
from tl_exact.precise.periods import Periods
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.series.binary import Place, depth_of, levels_for
from tl_exact.precise.series.levels import LevelSums
from tl_exact.precise.series.residues import ResidueSums
from tl_exact.precise.series.takagi import TWO, holder_bound, orbit_of, tent
from tl_exact.precise.values import HALF, ONE, ZERO, Value, is_exact, power, truncated_power, within
from tl_exact.symbolic.nodes.series import LEVEL, POSITION, WeightedTakagi
from tl_exact.symbolic.symbols import key_of

_MOST_TERMS = 2**16
_FRUGAL_TERMS = 2**8
_LONGEST_PERIOD = 256
_SHORT_ORBIT = 100
_MOST_WINDOWED_LEVELS = 400


@dataclass(frozen=True)
class Weighted:
    """With ``mirrored`` set, this is the function of 1 - t."""

    node: WeightedTakagi
    scope: Scope
    mirrored: bool = False

    @property
    def hurst(self) -> Value:
        return self.scope.value(self.node.args[0])

    @property
    def bound(self) -> Value:
        return self.scope.value(self.node.args[2])

    def coefficient(self, m: int, k: int) -> Value:
        k = 2**m - 1 - k if self.mirrored else k
        value = self.scope.bind(LEVEL, fmpq(m)).bind(POSITION, fmpq(k)).value(self.node.args[1])
        if abs(value) > self.bound:
            raise InputError(
                f"the coefficient at m = {m}, k = {values.shown(fmpq(k))} is {values.shown(value)}, "
                f"past bound={values.shown(self.bound)}"
            )
        return value

    def value(self, place: Place) -> Value:
        """One tent of each level is over the point."""
        if place.value <= 0 or place.value >= 1:
            return ZERO
        exponent, constant = holder_bound(self.hurst)
        count = levels_for(exponent, self.scope, cost=8) + depth_of(tent(place.value))
        near, gap = place.below(count)
        x, k, ratio = min(max(near, ZERO), ONE) if near < 1 else ZERO, 0, power(TWO, -self.hurst)
        ratio = ratio if count * float(self.hurst) < 5000 else arb(ratio)
        total, weight = ZERO, ONE
        for m in range(count):
            if x == 0:
                weight = ZERO
                break
            total += weight * self.coefficient(m, k) * tent(x)
            digit = int(x >= HALF)
            x, k, weight = 2 * x - digit, 2 * k + digit, weight * ratio
        error = self.bound * (weight / (2 * (1 - ratio)) + constant * power(gap, exponent))
        return total if error == 0 else total + within(error)

    def integral_up_to(self, order: Value, stop: Place, place: Place) -> Value:
        """As for x^H: the operator's kernel at t, integrated against the function over [0, stop]."""
        reaches_t = stop.expr == place.expr or (is_exact(stop.value) and stop.value == place.value)
        decay = self.hurst + order if reaches_t and order < 0 else self.hurst
        period = self._period()
        if period == 1:
            count = levels_for(decay, self.scope, cost=50)
        elif period:
            repeats = reaches_t and orbit_of(place.value, _SHORT_ORBIT) is not None
            count = levels_for(decay, self.scope, cost=(1 if repeats else 8) * period, polynomial=not repeats)
        else:
            count = min(_MOST_WINDOWED_LEVELS, int(values.goal_bits() / max(float(decay), 1e-9)) + 1)
        bits = ctx.prec + 2 * count
        end, point = (p.scope.refined(p.expr, bits) for p in (stop, place))
        sweep = _Sweep(self, order, end, point, reaches_t)
        total = sweep.by_level(count, period) if period and order > -1 else sweep.near_point(count)
        return total + within(self.bound * sweep.tail(count))

    def _period(self) -> int:
        """That of the coefficients in k, the same at every level; or 0."""
        known = {name: x for name, x in self.scope.bindings.items() if name != key_of(LEVEL)}
        period = Periods(POSITION, Scope(known, self.scope.policy)).period(self.node.args[1])
        return period if period <= _LONGEST_PERIOD else 0


@dataclass(frozen=True)
class _Sweep:
    """The series' terms, integrated over [0, end]. Bounds are for coefficients of size 1."""

    series: Weighted
    order: Value
    end: Value
    point: Value
    reaches_t: bool

    def _weight(self, m: int) -> arb:
        return arb(2) ** (-m * (self.series.hurst + self.order))

    def _height(self, m: int) -> arb:
        return arb(2) ** (-m * self.series.hurst) / 2

    def _last_tent(self, m: int) -> tuple[int, Value, Value]:
        """The tent that holds the end, and the distances from its start to the end and to t, in its width."""
        with working_precision(ctx.prec + m):
            k = values.floor(self.end * 2**m)
            return k, self.end * 2**m - k, self.point * 2**m - k

    def _tent(self, end: Value, x: Value) -> Value:
        """Γ(2 + order) times the integral of a unit tent, with the end and t measured from its start."""
        a = 1 + self.order
        with working_precision(ctx.prec + 2 * int(values.log2_size(x + 1))):
            beyond = ZERO if self.reaches_t else x - end
            distances = (x - knot if values.sign(end - knot) > 0 else beyond for knot in (ZERO, HALF, ONE))
            left, middle, right = (truncated_power(d, a) for d in distances)
            cut = a * tent(end) * truncated_power(beyond, self.order) if end < 1 else ZERO
            return left - 2 * middle + right - cut

    def _mass(self, distance: Value) -> arb:
        """The integral of the kernel's size from 0 up to ``distance`` before t."""
        ends = truncated_power(self.point, self.order) - truncated_power(distance, self.order)
        return abs(arb(ends * values.reciprocal_gamma(1 + self.order)))

    def tail(self, first: int) -> arb:
        if self.reaches_t and self.order < 0:
            # Proposition 3.2, for the sum of the kernels' sizes.
            constant = 5 * arb(2) ** (-1 - self.order) * values.reciprocal_gamma(2 + self.order)
            return constant * self._weight(first) / (1 - self._weight(1))
        mass = self._mass(ZERO if self.reaches_t else self.point - self.end)
        return mass * self._height(first) / (1 - 2 * self._height(1))

    def by_level(self, count: int, period: int) -> Value:
        """The whole tents of a level that share a coefficient add up in closed form."""
        series, a, total = self.series, 1 + self.order, arb(0)
        every, some = LevelSums(a, count * (period == 1)), ResidueSums(a, period, series.scope)
        rates = (float(series.hurst) + min(float(self.order), 0) * self.reaches_t, float(series.hurst))
        for m in range(count):
            check_time()
            k, end, x = self._last_tent(m)
            series.scope.policy.steps.spend(ctx.prec // 2 if period == 1 else 10 * period)
            level = series.coefficient(m, k % period) * self._tent(end, x)
            if period == 1:
                level += series.coefficient(m, 0) * every.between(x, k)
            # The deeper the level, the fewer of its digits count.
            near, far = (int(rate * k.bit_length()) - 8 for rate in rates)
            for j in range(1, min(k, period) + 1) if period > 1 else ():
                if not (c := series.coefficient(m, (k - j) % period)) == 0:
                    level += c * some.run(x + j, (k - j) // period + 1, (near, far))
            total += self._weight(m) * level
        return total * values.reciprocal_gamma(2 + self.order)

    def near_point(self, count: int) -> Value:
        """Sum the terms that can matter most, which are those nearest t, and bound the others."""
        total, left_out = arb(0), arb(0)
        for m, width in enumerate(self._widths(count)):
            check_time()
            k, end, x = self._last_tent(m)
            steps = range(int(end == 0), min(k, width) + 1)
            self.series.scope.policy.steps.spend(10 + 8 * len(steps))
            terms = (self.series.coefficient(m, k - j) * self._tent(end + j, x + j) for j in steps)
            total += self._weight(m) * sum(terms, arb(0))
            if width < k:
                self.series.scope.policy.out_of_terms = True
                left_out += self._mass((x + width) / 2**m) * self._height(m)
        return total * values.reciprocal_gamma(2 + self.order) + within(self.series.bound * left_out)

    def _widths(self, count: int) -> list[int]:
        """Terms to take at each level: all those whose bound is above one threshold, set by the budget."""
        hurst, order, end = float(self.series.hurst), min(float(self.order), 0.999), float(self.end)
        budget = count + (_FRUGAL_TERMS if self.series.scope.policy.frugal else _MOST_TERMS)

        def widths(log2_threshold: float) -> list[int]:
            # Term j from the point is about 2^(-m(H + order)) j^(order - 1).
            logs = ((-m * (hurst + order) - log2_threshold) / (1 - order) for m in range(count))
            return [1 + int(min(2 ** min(m, 999) * end, 2 ** min(log, 40))) for m, log in enumerate(logs)]

        threshold = 0.0
        while threshold > -2 * values.goal_bits() and sum(widths(threshold - 0.25)) <= budget:
            threshold -= 0.25
        return widths(threshold)
