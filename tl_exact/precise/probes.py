"""The places at which a germ is evaluated: a complex ball of distances s, or the last sliver before 0."""

from typing import Any

from flint import acb, arb, fmpq

from tl_exact.precise import values
from tl_exact.precise.values import Value

NAN = acb(arb.nan(), arb.nan())

# log s is unbounded, so it is written as s^-d times the bounded s^d log s.
LOG_DAMPING = fmpq(1, 2**40)


class Probe:
    """With ``analytic`` set, a germ must give NaN unless it is analytic on the whole ball."""

    __slots__ = ("analytic", "log_s", "s")

    def __init__(self, s: acb, analytic: bool, log_s: acb | None = None) -> None:
        self.s, self.analytic, self.log_s = s, analytic, log_s

    def power(self, exponent: Value) -> Any:
        if self.log_s is None:
            return values.integer_power(self.s, int(exponent))
        return (exponent * self.log_s).exp()

    def damped_log(self) -> acb:
        return self.power(LOG_DAMPING) * self.log_s


class Sliver(Probe):
    """Every s with 0 < s <= exp(log_width); or, with no width, the limit s -> 0."""

    __slots__ = ("log_width",)

    def __init__(self, log_width: arb | None = None) -> None:
        self.log_width = arb.neg_inf() if log_width is None else log_width
        super().__init__(acb(0 if log_width is None else values.up_to(log_width.exp())), analytic=False)

    def power(self, exponent: Value) -> Any:
        if not exponent > 0:
            return acb(1) if exponent == 0 else NAN
        return self.s if self.s == 0 else acb(values.up_to((exponent * self.log_width).exp()))

    def damped_log(self) -> acb:
        # The least value of s^d log s is -1/(e d).
        return acb(values.within(1 / LOG_DAMPING)) if self.log_width < 0 else NAN
