"""Prabhakar's function by its power series, with a proven bound on the tail."""

from typing import Any

from flint import arb, ctx

from tl_exact.errors import UndecidedError
from tl_exact.precise import values
from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import Value

_MOST_WORK = 10**8  # terms times bits


def prabhakar(a: Value, b: Value, g: Value, z: Any, work: int = _MOST_WORK) -> Any:
    """For a real or a complex ball z, and a > 0."""
    size, target = z.abs_upper(), arb((1, -ctx.prec))
    # The largest term is about exp(|z|^(1/a)), which is what cancels.
    bits = ctx.prec + 32 + int(1.5 * 2 ** min(values.log2_size(size) / max(float(a), 1e-300), 60))
    with working_precision(min(bits, work)):
        found, factor, scale = type(z)(0), type(z)(1), arb(0)
        for k in range(work // bits if bits * bits < 4 * work * float(a) else 0):
            x = arb(a * k + b)
            term = factor * x.rgamma()
            if x > 0 and k % 4 == 0:
                # Γ is log-convex, so no later ratio of terms is larger than this.
                ratio = size * (1 + abs(arb(g - 1)) / (k + 1)) * (x.lgamma() - (x + a).lgamma()).exp()
                tail = values.within(term.abs_upper() / (1 - ratio))
                scale = term.abs_upper() if scale == 0 else scale
                if factor == 0 or (ratio < 1 and tail.rad() <= target * scale.min(1)):
                    return found if factor == 0 else found + (tail if type(z) is arb else type(z)(tail, tail))
            found, factor = found + term, factor * z * (g + k) / (k + 1)
    if z.rel_accuracy_bits() < 10:
        return type(z)(arb.nan())  # a wide ball from quadrature, which will try a narrower one
    raise UndecidedError("Prabhakar's series is out of reach for this a, z and number of digits")
