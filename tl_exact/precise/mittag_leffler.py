"""E_{a,b}(z) with a proven error: its power series, or for large real z its expansion in 1/z."""

import math
from functools import lru_cache
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq

from tl_exact.errors import UndecidedError
from tl_exact.precise.precision import exact_rational, working_precision
from tl_exact.precise.values import Value, is_exact, is_whole, log2_size, reciprocal_gamma, within

# Terms times bits.
_MOST_WORK = 4 * 10**8
FRUGAL_WORK = 3 * 10**5
_RAY_ANGLES = (fmpq(1), fmpq(7, 8), fmpq(3, 4), fmpq(5, 8))  # in units of pi


def mittag_leffler(a: Value, b: Value, z: Any, work: int = _MOST_WORK) -> Any:
    """For a real or a complex ball z, and a > 0."""
    if not z.is_finite():
        return z
    if z == 0:
        return type(z)(reciprocal_gamma(b))
    if a == 1 and is_whole(b) and b <= 1:
        return z.exp() if b == 1 else z ** int(1 - b) * z.exp()
    if a == 1:
        return z.hypgeom_1f1(1, b, regularized=True)
    # The largest term of the series is about exp(|z|^(1/a)), which is what cancels.
    log2_growth = log2_size(z.abs_upper()) / max(float(a), 1e-300)
    if isinstance(z, arb) and not z.contains(0) and log2_growth > math.log2(ctx.prec):
        value = _expansion(a, b, z, work)
        if value is not None:
            return value
    if isinstance(z, acb) and log2_growth > 3 and z.rel_accuracy_bits() < 10:
        # Quadrature wants only a bound on so wide a ball, and with positive terms that is the value at |z|.
        with working_precision(30):
            size = (
                within(mittag_leffler(a, b, z.abs_upper(), work)) if b > 0 and log2_growth < 14 else arb.nan()
            )
        if b > 0 or log2_growth > 8:
            return acb(size, size)
    return _power_series(a, b, z, log2_growth, work)


def _power_series(a: Value, b: Value, z: Any, log2_growth: float, work: int) -> Any:
    growth = 2 ** min(log2_growth, 60)
    bits = ctx.prec + 32 * (1 + int(1.5 * growth) // 32)
    # Quadrature asks for one a and b at many z, so nearby sizes of z share a truncation.
    truncate = _cached_truncation if is_exact(a) and is_exact(b) else _truncation
    found = truncate(a, b, _rounded_up(log2_size(z.abs_upper()), float(a)), bits, work, isinstance(z, acb))
    if found is None:
        if z.rel_accuracy_bits() < 10:
            return type(z)(arb.nan())  # a wide ball from quadrature, which will try a narrower one
        raise UndecidedError("the Mittag-Leffler series is out of reach for this a, z and number of digits")
    polynomial, tail, radius = found
    with working_precision(bits):
        return polynomial(z) + tail if z.abs_upper() <= radius else type(z)(arb.nan())


def _rounded_up(log2_z: float, a: float) -> float:
    step = max(min(a, 1) / 4, 1e-12) if log2_z > -1 else 2 ** math.floor(math.log2(-log2_z) - 1)
    return step * (math.floor(log2_z / step + 1e-3) + 1)


def _truncation(
    a: Value, b: Value, log2_radius: float, bits: int, work: int, is_complex: bool
) -> tuple[Any, Any, arb] | None:
    """A polynomial, a ball that holds the rest of the series, and the radius within which it does."""
    count = _terms_needed(max(float(a), 1e-300), float(b), log2_radius, bits, work)
    if count is None:
        return None
    with working_precision(bits):
        # Γ is log-convex, so from here on each term falls by at least the ratio of the next two.
        radius, first = (arb(2) ** arb(log2_radius)).upper(), arb(a * count + b)
        ratio = radius * (first.lgamma() - (first + a).lgamma()).exp()
        tail = within(radius**count * first.rgamma() / (1 - ratio)) if ratio < 1 else arb.nan()
        coefficients = [arb(a * k + b).rgamma() for k in range(count)]
        if is_complex:
            return acb_poly(coefficients), acb(tail, tail), radius
        return arb_poly(coefficients), tail, radius


_cached_truncation = lru_cache(maxsize=64)(_truncation)


def _terms_needed(a: float, b: float, log2_z: float, bits: int, work: int) -> int | None:
    def log2_term(k: int) -> float:
        return k * log2_z - math.lgamma(a * k + b) / math.log(2)

    # From this term on, the argument of Γ is safely positive.
    lead = 1 if b > 0 else math.ceil((1 - b) / a)
    floor = min(0.0, log2_term(lead)) - bits
    count = 8 * (lead // 8 + 1)
    while count * bits <= work:
        if log2_term(count) < floor and log2_term(count + 1) < log2_term(count):
            return count
        count += max(8, count // 4)
    return None


def _expansion(a: Value, b: Value, z: arb, work: int) -> arb | None:
    """Hankel's integral, with its contour drawn onto two rays at ±angle · pi.

    E is the residues of e^s s^(a-b) / (s^a - z) between the rays, minus the sum of z^-k / Γ(b - ak) for
    k <= n, plus z^-n times the integral of e^s s^(a(n+1)-b) / (2 pi i (s^a - z)) along the rays.
    """
    phase = int(z < 0)
    size = abs(z)

    def clearance(angle: fmpq) -> arb:
        """The least |s^a - z| / |z| on the rays."""
        sine, cosine = arb(a * angle - phase).sin_cos_pi()
        return arb(1) if cosine <= 0 else sine.abs_lower()

    angle = max(_RAY_ANGLES, key=lambda x: float(clearance(x)) * float(x) ** 4)
    if not clearance(angle) > 0:
        return None
    total = _residues(a, b, size, phase, angle)
    decay = -arb.cos_pi_fmpq(angle)
    target, best = arb((1, -ctx.prec)), None
    for n in range(work // (4 * ctx.prec)):
        exponent = arb(a * (n + 1) - b + 1)
        if exponent > 0:
            error = (exponent.gamma() / (decay**exponent * size ** (n + 1) * clearance(angle))).abs_upper()
            if error <= target * total.abs_upper():
                return total + within(error)
            if best is not None and exponent > 2 and not error < best:
                # Smallest term passed. Far enough out, the series cannot be afforded either.
                return total + within(error) if size ** (1 / arb(a)) > 64 * ctx.prec else None
            best = error
        total -= reciprocal_gamma(b - a * (n + 1)) / z ** (n + 1)
    return None


def _residues(a: Value, b: Value, size: arb, phase: int, angle: fmpq) -> arb:
    total = arb(0)
    reach = a * angle if is_exact(a) else exact_rational(a * angle)
    # No pole is on a ray, so the midpoint of an inexact a counts them rightly.
    for turn in range(phase, int(reach.ceil()), 2):
        logarithm = acb(size.log(), arb.pi() * turn) / a
        residue = ((1 - b) * logarithm + logarithm.exp()).exp().real / a
        total += 2 * residue if turn else residue
    return total
