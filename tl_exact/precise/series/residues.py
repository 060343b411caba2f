"""An operator on every P-th tent of one level, in closed form by Hurwitz's zeta function."""

from flint import arb, ctx, fmpq

from tl_exact.precise import values
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import HALF, ONE, ZERO, Value, is_exact, truncated_power

_FEWEST_BITS = 48


class ResidueSums:
    """Sums of φ(y) = y^a - 2 (y - 1/2)^a + (y - 1)^a over y, y + P, y + 2P, ..., for y >= 1 and a > 0."""

    def __init__(self, a: Value, period: int, scope: Scope) -> None:
        self.a, self.period, self.steps = a, period, scope.policy.steps
        self._repeated: dict[fmpq, arb] = {}

    def run(self, y: Value, count: int, spare_bits: tuple[int, int]) -> arb:
        """Of ``count`` terms. Each end may be so many bits less accurate than the working precision."""
        near, far = (max(ctx.prec - spare, _FEWEST_BITS) for spare in spare_bits)
        with working_precision(ctx.prec + 2 * count.bit_length()):
            beyond = y + count * self.period
        if not (is_exact(y) and y.height_bits() < 24):
            return self._onwards(y, near) - self._onwards(beyond, far)
        if y not in self._repeated:  # next to a rational t, the same few distances come back
            self._repeated[y] = self._onwards(y, ctx.prec)
        return self._repeated[y] - self._onwards(beyond, far)

    def _onwards(self, y: Value, bits: int) -> arb:
        """Of all the terms, by analytic continuation in a."""
        size = int(values.log2_size(y))
        self.steps.spend(bits // (4 if size < 8 else 16))
        if 8 * size > bits:
            with working_precision(bits):
                return self._by_taylor(arb(y), bits // (2 * size) + 1)
        with working_precision(bits + 2 * size + 8):
            s, knots = arb(-self.a), ((ZERO, 1), (HALF, -2), (ONE, 1))
            first = sum(weight * truncated_power(y - knot, self.a) for knot, weight in knots)
            rest = sum(weight * s.zeta(1 + (y - knot) / self.period) for knot, weight in knots)
            return first + arb(self.period) ** self.a * rest

    def _by_taylor(self, y: arb, count: int) -> arb:
        """Far out, the second difference would cancel. Its last term is Lagrange's remainder."""
        step, centre = fmpq(1, 2 * self.period), (y - HALF) / self.period
        total, factor = arb(0), arb(2)
        for n in range(2, 2 * count + 3, 2):
            s, place = n - self.a, centre if n <= 2 * count else centre + values.within(step)
            factor *= (s - 2) * step**2 / (n * (n - 1))
            if factor == 0:
                break
            total += factor if s == 1 else factor * (s - 1) * arb(s).zeta(place)
            factor *= s - 1
        return arb(self.period) ** self.a * total
