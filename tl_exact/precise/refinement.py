"""The precision loop: compute balls, and raise the working precision until all have their digits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb

from tl_exact.errors import PrecisionError
from tl_exact.precise.precision import bits_for, working_precision
from tl_exact.precise.values import Value, is_exact, log2_size

SPARE_BITS = 8  # beyond the digits asked for, so that they round rightly


@dataclass(frozen=True)
class Attempt:
    bits: int
    values: Sequence[Value]
    wide: dict[int, arb]  # the values that lack digits, by position
    earlier: dict[int, arb]  # those of the attempt before


def refined(
    compute: Callable[[], Sequence[Value]], digits: int, guard_bits: int, give_up: Callable[[Attempt], bool]
) -> Attempt:
    """The first attempt that has no wide value, or at which ``give_up`` says to stop."""
    wanted = bits_for(digits) + SPARE_BITS
    bits, wide = wanted + guard_bits, dict[int, arb]()
    while True:
        with working_precision(bits):
            values, earlier = compute(), wide
            wide = {i: x for i, x in enumerate(values) if not (is_exact(x) or _is_sharp(x, wanted))}
            attempt = Attempt(bits, values, wide, earlier)
            if not wide or give_up(attempt):
                return attempt
            # A ball around 0, or one that has stopped shrinking, does not show how many bits are missing.
            stalled = any(4 * wide[i].rad() > earlier[i].rad() for i in wide.keys() & earlier.keys())
            if stalled or not all(_is_sharp(x, 1) for x in wide.values()):
                bits *= 2
            else:
                bits += max(wanted + guard_bits - min(map(arb.rel_accuracy_bits, wide.values())), bits // 8)


def _is_sharp(ball: arb, bits: int) -> bool:
    return ball.is_finite() and ball.rel_accuracy_bits() >= bits


def shortfall(attempt: Attempt, digits: int) -> PrecisionError:
    """The error that says how far the widest value got."""
    worst = min(attempt.wide.values(), key=arb.rel_accuracy_bits)
    if not all(x.is_finite() for x in attempt.wide.values()):
        return PrecisionError("no digit can be given: no finite enclosure was found")
    if worst.contains(0):
        size = f"1e{math.ceil(log2_size(worst) * math.log10(2))}"
        return PrecisionError(f"no digit can be given: a value is within {size} of 0, but not shown to be 0")
    reached = max(0, int((worst.rel_accuracy_bits() - SPARE_BITS) * math.log10(2)))
    return PrecisionError(f"only {reached} of the {digits} digits can be given", reached)
