"""K_n and Y_n of whole order by their series (DLMF 10.8.1 and 10.31.1). Arb takes a slow limit for them."""

import math
from functools import lru_cache

from flint import acb, acb_poly, arb, ctx, fmpq

from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import Value, is_whole, within

_HIGHEST_ORDER = 60


def second_kind(sign: int, order: Value, z: acb) -> acb:
    """K for the sign 1, and Y for -1."""
    size = z.abs_upper()
    if not (is_whole(order) and abs(order) <= _HIGHEST_ORDER and 2 * size < ctx.prec):
        return z.bessel_k(order) if sign > 0 else z.bessel_y(order)
    n, reach = abs(int(order)), 2 ** max(math.frexp(float(size))[1], 0)
    with working_precision(bits := 64 * (ctx.prec // 64 + 1) + 3 * reach):
        (poles, plain, weighted), tail = _series(n, reach, bits)
        half = z / 2
        y, power = sign * half * half, half**n
        series = weighted(y) + tail - 2 * half.log() * (plain(y) + tail)
        found = power * series + (-sign) ** n * poles(-y) / power
    return found * (-1) ** n / 2 if sign > 0 else -found * (-1) ** max(-int(order), 0) / arb.pi()


@lru_cache(maxsize=64)
def _series(n: int, reach: int, bits: int) -> tuple[list[acb_poly], acb]:
    """Three polynomials in ±z²/4, and a ball that holds the rest of the last two for |z| <= reach."""
    poles = [arb.fac_ui(n - k - 1) / arb.fac_ui(k) for k in range(n)]
    plain, weighted = [], []
    term, digammas = 1 / arb.fac_ui(n), fmpq.harmonic(n) - 2 * arb.const_euler()
    for k in range(bits + 4 * reach):
        # |ψ(j)| <= j, and from k = reach + 2 on these bounds at least halve.
        bound = 2 * (2 * k + n + 2) * term * arb(reach / 2) ** (2 * k)
        if k > reach + 1 and bound * arb.fac_ui(n) < arb((1, -bits)):
            break
        plain.append(term)
        weighted.append(term * digammas)
        term, digammas = term / ((k + 1) * (n + k + 1)), digammas + fmpq(1, k + 1) + fmpq(1, n + k + 1)
    return [acb_poly(part) for part in (poles, plain, weighted)], acb(within(bound), within(bound))
