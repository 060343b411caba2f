"""An upper bound on the Hölder seminorm of a finite expansion."""

import math
import sys
from fractions import Fraction

from tl_exact.errors import LimitError

# Covers the rounding of an exponent below 32 and of the power of 2, many times over.
_ROUNDING = 1 + Fraction(1, 2**44)


def holder_bound(sizes: list[Fraction], exponent: Fraction) -> float:
    """``sizes`` bound |f(1) - f(0)| and then each level's second differences; 0 < exponent <= 1.

    Over a distance h, level m changes by at most its size times min(2^m h, 1). The sum of these is linear
    in h between powers of 2, and a positive linear function over h^exponent is largest at an end.
    """
    chord, *levels = sizes
    bound = Fraction(0)
    for j in range(max(len(levels), 1)):
        h = Fraction(1, 2**j)
        change = chord * h + sum(size * min(2**m * h, 1) for m, size in enumerate(levels))
        bound = max(bound, change * Fraction(2.0 ** float(j * exponent)) * _ROUNDING)
    if bound >= sys.float_info.max:
        raise LimitError("the Hölder bound is above 1.8e308, the range of a float")
    nearest = float(bound)
    return nearest if nearest >= bound else math.nextafter(nearest, math.inf)
