"""E_{a,b}(z) with a proven error: its power series, or for large z its expansion in 1/z.

Prabhakar's function shares the power series.
"""

import math
from functools import lru_cache
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq

from tl_exact.errors import UndecidedError
from tl_exact.precise.precision import exact_rational, working_precision
from tl_exact.precise.values import (
    ONE,
    Exactly,
    Value,
    is_whole,
    log2_size,
    reciprocal_gamma,
    within,
)

# Terms times bits.
_MOST_WORK = 4 * 10**8
FRUGAL_WORK = 3 * 10**5
_WIDE_BITS = 10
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
    is_wide = z.rel_accuracy_bits() < _WIDE_BITS
    if not z.contains(0) and log2_growth > (2 if is_wide else math.log2(ctx.prec)):
        value = _expansion(a, b, z, work, is_wide)
        if value is not None:
            return value
    if isinstance(z, acb) and log2_growth > 3 and is_wide:
        # Quadrature wants only a bound on so wide a ball, and with positive terms that is the value at |z|.
        with working_precision(30):
            size = (
                within(mittag_leffler(a, b, z.abs_upper(), work)) if b > 0 and log2_growth < 14 else arb.nan()
            )
        if b > 0 or log2_growth > 8:
            return acb(size, size)
    if (
        log2_growth > 3
        and not is_wide
        and not z.is_exact()
        and (error := _variation(a, b, z, work)).is_finite()
    ):
        # The series would magnify the ball's radius by as much as it cancels.
        spread = acb(error, error) if isinstance(z, acb) else error
        return _power_series(a, b, z.mid(), log2_growth, work) + spread
    return _power_series(a, b, z, log2_growth, work)


def prabhakar(a: Value, b: Value, g: Value, z: Any, work: int = _MOST_WORK) -> Any:
    """For a real or a complex ball z, and a > 0."""
    if z == 0 or not z.is_finite():
        return mittag_leffler(a, b, z)
    if is_whole(g) and g <= 0:
        with working_precision(ctx.prec + 2 * int(-g)):
            return (acb_poly if isinstance(z, acb) else arb_poly)(_coefficients(a, b, g, 1 - int(g))[0])(z)
    return _power_series(a, b, z, log2_size(z.abs_upper()) / max(float(a), 1e-300), work, g)


def _variation(a: Value, b: Value, z: Any, work: int) -> arb:
    """A ball around 0 that holds the change over a narrow ball from its middle, by Cauchy's estimate."""
    radius, reach = z.rad(), (abs(z) / 64).mid()
    with working_precision(40):
        size = _expansion(a, b, acb(z) + acb(within(reach), within(reach)), work, is_wide=True)
    return arb.nan() if size is None else within(radius * size.abs_upper() / reach)


def _power_series(a: Value, b: Value, z: Any, log2_growth: float, work: int, g: Value = ONE) -> Any:
    growth = 2 ** min(log2_growth, 60)
    bits = ctx.prec + 32 * (1 + int(1.5 * growth) // 32)
    # Quadrature asks for one a and b at many z, so nearby sizes of z share a truncation.
    size = _rounded_up(log2_size(z.abs_upper()), float(a))
    found = _truncation((Exactly(a), Exactly(b), Exactly(g)), size, bits, work, isinstance(z, acb))
    if found is None:
        if z.rel_accuracy_bits() < _WIDE_BITS:
            return type(z)(arb.nan())  # a wide ball from quadrature, which will try a narrower one
        raise UndecidedError("the Mittag-Leffler series is out of reach for this a, z and number of digits")
    polynomial, tail, radius = found
    with working_precision(bits):
        return polynomial(z) + tail if z.abs_upper() <= radius else type(z)(arb.nan())


def _rounded_up(log2_z: float, a: float) -> float:
    step = max(min(a, 1) / 4, 1e-12) if log2_z > -1 else 2 ** math.floor(math.log2(-log2_z) - 1)
    return step * (math.floor(log2_z / step + 1e-3) + 1)


@lru_cache(maxsize=128)
def _truncation(
    parameters: tuple[Exactly, ...], log2_radius: float, bits: int, work: int, is_complex: bool
) -> tuple[Any, Any, arb] | None:
    """A polynomial, a ball that holds the rest of the series, and the radius within which it does."""
    a, b, g = (parameter.value for parameter in parameters)
    count = _terms_needed(max(float(a), 1e-300), float(b), abs(float(g - 1)), log2_radius, bits, work)
    if count is None:
        return None
    with working_precision(bits):
        # Γ is log-convex, so from here on each term falls by at least the ratio of the next two.
        radius, first = (arb(2) ** arb(log2_radius)).upper(), arb(a * count + b)
        ratio = radius * (first.lgamma() - (first + a).lgamma()).exp() * (1 + abs(g - 1) / (count + 1))
        coefficients, factor = _coefficients(a, b, g, count)
        tail = within(factor * radius**count * first.rgamma() / (1 - ratio)) if ratio < 1 else arb.nan()
        if is_complex:
            return acb_poly(coefficients), acb(tail, tail), radius
        return arb_poly(coefficients), tail, radius


def _coefficients(a: Value, b: Value, g: Value, count: int) -> tuple[list[arb], arb]:
    """And (g)_k / k! for the next term."""
    found, factor = [], arb(1)
    for k in range(count):
        found.append(factor * arb(a * k + b).rgamma())
        factor = factor if g == 1 else factor * (g + k) / (k + 1)
    return found, factor


def _terms_needed(a: float, b: float, excess: float, log2_z: float, bits: int, work: int) -> int | None:
    def log2_term(k: int) -> float:
        rising = math.lgamma(excess + k + 1) - math.lgamma(k + 1) - math.lgamma(excess + 1)
        return k * log2_z + (rising - math.lgamma(a * k + b)) / math.log(2)

    # From this term on, the argument of Γ is safely positive.
    lead = 1 if b > 0 else math.ceil((1 - b) / a)
    floor = min(0.0, log2_term(lead)) - bits
    count = 8 * (lead // 8 + 1)
    while count * bits <= work:
        if log2_term(count) < floor and log2_term(count + 1) < log2_term(count):
            return count
        count += max(8, count // 4)
    return None


def _expansion(a: Value, b: Value, z: Any, work: int, is_wide: bool) -> Any:
    """Hankel's integral, with its contour drawn onto two rays at ±angle · pi. None if it is too rough.

    E is the residues of e^s s^(a-b) / (s^a - z) between the rays, minus the sum of z^-k / Γ(b - ak) for
    k <= n, plus z^-n times the integral of e^s s^(a(n+1)-b) / (2 pi i (s^a - z)) along the rays.
    """
    is_left, size = int(z.real.mid() < 0), z.abs_lower()
    logarithm = acb(-z if is_left else z).log() + acb(0, arb.pi() * is_left)
    phase = fmpq(is_left) if z.imag == 0 else logarithm.imag / arb.pi()

    def clearance(angle: fmpq) -> arb:
        """The least |s^a - z| / |z| on the rays."""
        turns = (arb(a * angle + side * phase).sin_cos_pi() for side in (1, -1))
        return min(arb(1) if cosine <= 0 else sine.abs_lower() for sine, cosine in turns)

    if not logarithm.is_finite():
        return None
    angle = max(_RAY_ANGLES, key=lambda x: float(clearance(x)) * float(x) ** 4)
    if not (clear := clearance(angle)) > 0:
        return None
    total = _residues(a, b, logarithm, arb(phase), angle)
    total, inverse = total.real if isinstance(z, arb) else total, 1 / z
    decay, power = -arb.cos_pi_fmpq(angle), inverse
    target, best = arb((1, -ctx.prec)), None
    for n in range(work // (4 * ctx.prec) if total.is_finite() else 0):
        exponent = arb(a * (n + 1) - b + 1)
        if exponent > 0:
            error = (exponent.gamma() / (decay**exponent * size ** (n + 1) * clear)).abs_upper()
            value = total + (within(error) if isinstance(z, arb) else acb(within(error), within(error)))
            if error <= target * total.abs_upper() or (is_wide and 4 * error <= total.rad()):
                return value
            if best is not None and exponent > 2 and not error < best:
                # Smallest term passed. Far enough out, the series cannot be afforded either.
                return value if is_wide or size ** (1 / arb(a)) > 64 * ctx.prec else None
            best = error
        total, power = total - reciprocal_gamma(b - a * (n + 1)) * power, power * inverse
    return None


def _residues(a: Value, b: Value, logarithm: acb, phase: arb, angle: fmpq) -> acb:
    total = acb(0)
    # No pole is on a ray, so the midpoints of inexact numbers count them rightly.
    reach, middle = exact_rational(arb(a * angle)), exact_rational(phase)
    for turn in range(int((-(reach + middle) / 2).ceil()), int(((reach - middle) / 2).floor()) + 1):
        log_s = (logarithm + acb(0, 2 * turn * arb.pi())) / a
        total += ((1 - b) * log_s + log_s.exp()).exp() / a
    return total
