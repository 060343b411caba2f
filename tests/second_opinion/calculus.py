"""Integrals, derivatives, limits and series of Python functions, by sampling them."""

import math
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from itertools import pairwise

from .functions import gamma, need, reciprocal_gamma
from .rough import (
    NoValue,
    Rough,
    Unsure,
    blurred,
    divide,
    error_of,
    exact,
    floor,
    in_quadrature,
    is_clear,
    middle,
    mp,
    power,
    rough,
    sign,
    size_of,
    trail,
    whole,
)

_MOST_PIECES = 24
_DEEPEST = 1e-120  # the nearest that a node comes to an end
_SHIFT = 0.0137  # keeps the nodes off simple points, where a formula may lack a value by itself
_levels = [range(3, 6)]


@contextmanager
def carefully():
    """Many more nodes, to see narrower features."""
    _levels.append(range(7, 9))
    try:
        yield
    finally:
        _levels.pop()


def _sampled(f, x):
    with trail() as branches:
        return f(x), branches


class _BranchChangesError(Exception):
    """Between the two points that are its arguments."""


def _break_between(f, low, high):
    """A point where the branches change, and how well it is known."""
    first = _sampled(f, low)[1]
    width, tiny = abs(high - low), Fraction(1, 2**90)
    for step in range(75):
        if step == 24:
            simple = low.limit_denominator(2000)
            if min(low, high) < simple < max(low, high) and _changes_at(f, simple, tiny * width):
                return simple, 0.0
        centre = (low + high) / 2
        try:
            same = _sampled(f, centre)[1] == first
        except Unsure:
            need(step > 30, Unsure)
            break
        low, high = (centre, high) if same else (low, centre)
    return low, float(abs(high - low))


def _changes_at(f, x, step):
    try:
        return _sampled(f, x - step)[1] != _sampled(f, x + step)[1]
    except Unsure:
        return False


def _piece(f, low, high):
    """The tanh-sinh rule. Each end is a fraction, and the distance from it within which nothing is known."""
    length = high[0] - low[0]
    seen = {}

    def walk(side, step):
        end, blur = (low, high)[side > 0]
        nearest, terms, masses = max(_DEEPEST, 8 * blur / float(length)), [], []
        for j in range(side < 0, 10**6):
            s = j * step + side * _SHIFT
            distance = 1 / (1 + math.exp(min(700, math.pi * math.sinh(s))))
            if distance < nearest:
                break
            if (side, j * step) not in seen:
                x = end - side * length * Fraction(distance)
                try:
                    value, branches = _sampled(f, x)
                except Unsure:
                    need(distance < 1e-6, Unsure)
                    break
                if seen and branches != next(iter(seen.values()))[2]:
                    raise _BranchChangesError(next(iter(seen.values()))[0], x)
                seen[side, j * step] = x, rough(value * length), branches
            value = seen[side, j * step][1]
            weight = step * math.pi * math.cosh(s) * distance * (1 - distance)
            terms.append((weight * float(value), weight * value.error))
            masses.append((distance, distance * (value.size + value.error), is_clear(value)))
            if distance < 1e-17 and masses[-1][1] < 1e-15 * max(mass for _, mass, _ in masses):
                break
        return terms, _tail(masses)

    earlier = math.inf
    for level in range(_levels[-1][0] - 1, _levels[-1][-1] + 1):
        (right, right_tail), (left, left_tail) = walk(1, 2.0**-level), walk(-1, 2.0**-level)
        terms, errors = zip(*right, *left, strict=True)
        total, scale = math.fsum(terms), sum(map(abs, terms))
        change, noise, earlier = abs(total - earlier), sum(errors) + left_tail + right_tail, total
        if change <= 1e-9 * scale + noise:
            break
    need(change <= 1e-6 * scale + noise, Unsure)
    return Rough(mp.mpf(total), 4 * change + noise + 1e-13 * scale)


def _tail(masses):
    """What lies beyond the last node, if the integrand goes on there as a power of the distance."""
    need(len(masses) > 3, Unsure)
    (far, before, _), (near, last, clear) = masses[-2:]
    if not clear or last < 1e-280 or before < 1e-280:
        return 100 * last
    decay = math.log(last / before) / math.log(near / far)
    if decay < 1e-10 and near < 1e-30:
        raise NoValue("a divergent integral")
    need(decay > 0.02, Unsure)
    return 4 * last / decay


def _pieces(f, low, high):
    """The integral, and the points that part its smooth pieces."""
    total, cuts, pending = Fraction(0), [], [(low, high)]
    while pending:
        low, high = pending.pop()
        need(high[0] - low[0] > 1e3 * (low[1] + high[1]) + 1e-200 and len(cuts) < _MOST_PIECES, Unsure)
        try:
            total += _piece(f, low, high)
        except _BranchChangesError as change:
            cuts.append(_break_between(f, *change.args))
            pending += [(low, cuts[-1]), (cuts[-1], high)]
    return total, cuts


def _end(x):
    return middle(x), error_of(x)


def is_infinite(x):
    return isinstance(x, float)


def over_nothing(f, x):
    """An empty sum or integral is 0, though one may doubt it if f has no value."""
    try:
        return 0 * f(x)
    except NoValue:
        raise Unsure("an empty range") from None


def integral(f, a, b):
    if is_infinite(a):
        need(a != b, Unsure)
        return (
            integral(f, a, Fraction(0)) + integral(f, Fraction(0), b)
            if is_infinite(b)
            else -integral(f, b, a)
        )
    if is_infinite(b):
        way = 1 if b > 0 else -1
        return way * integral(lambda x: f(a + way * (1 / x - 1)) * (1 / x**2), Fraction(0), Fraction(1))
    if sign(b - a) == 0:
        return over_nothing(f, a)
    return _pieces(f, _end(a), _end(b))[0] if sign(b - a) > 0 else -integral(f, b, a)


def stieltjes(f, g, end):
    need(sign(end) >= 0)
    need(exact(end) and end > 0, Unsure)
    step, gap = Fraction(1, 2**160), 2.0**-90

    def density(u):
        slope = (g(u + step) - g(u)) * (1 / step)
        return f(u) * slope

    with mp.workprec(260):
        total, cuts = _pieces(density, (Fraction(0), gap), (end, gap))
        for point, blur in [(Fraction(0), 0), *cuts, (end, 0)]:
            reach = Fraction(max(2 * blur, gap))
            before, after = max(point - reach, Fraction(0)), min(point + reach, end)
            jump = g(after) - g(before)
            if size_of(jump) > 1e-18:
                need(size_of(f(after) - f(before)) < 1e-9 and size_of(jump) < 1e9, Unsure)
                total += blurred(f(after) * jump, size_of(jump) * size_of(f(after) - f(before)))
        return blurred(total, 1e-17)


def may_jump(f, end):
    """Whether f changes branch between 0 and ``end``, both included."""
    ends = [_sampled(f, x)[1] for x in (Fraction(0), end, end * Fraction(5, 13))]
    return ends != ends[::-1] or ends[0] != ends[1] or bool(_pieces(f, (Fraction(0), 0.0), _end(end))[1])


@cache
def _interpolation(count):
    """Row j gives the coefficient of x^j in the polynomial through the values at 1, 2, ..., count."""
    columns = []
    for i in range(1, count + 1):
        column = [Fraction(1)]
        for j in set(range(1, count + 1)) - {i}:
            column = [(lower - j * same) / (i - j) for lower, same in pairwise([0, *column, 0])]
        columns.append(column)
    return list(zip(*columns, strict=True))


def taylor(f, x, reach, degree):
    """One-sided Taylor coefficients of s -> f(x + reach s) at s = 0+."""

    def fit(step):
        values = [_sampled(f, x + reach * (i * step))[0] for i in range(1, degree + 3)]
        rows = _interpolation(degree + 2)[: degree + 1]
        return [sum(w * v for w, v in zip(row, values, strict=True)) * step**-j for j, row in enumerate(rows)]

    coefficients = []
    with mp.workprec(90 * degree + 200):
        for coarse, fine in zip(fit(Fraction(1, 2**60)), fit(Fraction(1, 2**90)), strict=True):
            if is_clear(fine) and size_of(fine) > 100 * size_of(coarse) + 1e3:
                raise NoValue("an infinite derivative")
            change = size_of(fine - coarse)
            need(change < 1e-4 * (1 + size_of(fine)), Unsure)
            coefficients.append(blurred(fine, change) if change or not exact(fine) else fine)
    return coefficients


def derivative(f, x, order):
    value = f(x)
    if order == 0:
        return value
    left, right = taylor(f, x, -1, order), taylor(f, x, 1, order)
    gaps = [right[0] - value, *(r - (-1) ** j * l for j, (l, r) in enumerate(zip(left, right, strict=True)))]
    if any(is_clear(gap) and size_of(gap) > 0 for gap in gaps):
        raise (Unsure if in_quadrature() else NoValue)("a jump or a kink")  # one point has no weight
    return blurred(right[-1], size_of(gaps[-1])) * math.factorial(order)


def limit(f, x, side):
    """Trusted only if the values settle like a power of the distance."""
    steps = [Fraction(1, 2**n) for n in (40, 80, 120)]
    with mp.workprec(600):
        first, second, third = (f(side / h if x is None else x + side * h) for h in steps)
    change = size_of(third - second)
    need(change <= 1e-3 * size_of(second - first) + error_of(third - second) and change < 1e-5, Unsure)
    # Powers of 2 alone would miss what has a whole period.
    for shift in ("1/7", "4/7", "9/7", "19/7") if x is None else ():
        with mp.workprec(600):
            other = f(side * (2**120 + Fraction(shift)))
        need(size_of(other - third) <= change + 16 * error_of(other - third), Unsure)
    return blurred(third, 2 * change)


def fractional(f, x, origin, side, order, caputo=False):
    """The Riemann-Liouville integral from ``origin``, or for a negative order the derivative.

    That is Hadamard's finite part of the same integral. ``side`` is 1 for the left operator, else -1.
    """
    if is_infinite(origin):
        need(origin * side < 0 and not caputo, Unsure)
        if sign(order) < 0:  # Marchaud's form converges more often than Liouville's
            try:
                integral(
                    lambda s: f(x - side * s) * power(s, order - floor(order) - 1), Fraction(1), math.inf
                )
            except NoValue:
                raise Unsure("the integral under the derivative diverges") from None
        near = fractional(f, x, x - side, side, order)
        far = integral(lambda s: f(x - side * s) * power(s, order - 1), Fraction(1), math.inf)
        return near + far * reciprocal_gamma(order)
    length = side * (x - origin)
    need(sign(length) >= 0)
    if sign(length) == 0:
        return limit(lambda y: fractional(f, y, origin, side, order, caputo), x, side)
    if sign(order) > 0:
        part = integral(lambda s: f(x - side * length * s) * power(s, order - 1), Fraction(0), Fraction(1))
        return divide(part * power(length, order), gamma(order))
    degree = int(-floor(order))
    need(degree < 4, Unsure)
    try:
        near = taylor(f, x, -side * length, degree)
        start = taylor(f, origin, side * length, degree - 1) if caputo else []
    except NoValue:
        f(x - side * length * Fraction(1, 2**60))
        raise Unsure("no Taylor polynomial") from None
    if whole(order):
        if len(_levels) > 1:  # books differ on whether f must have values far from the point
            try:
                integral(lambda s: 0 * f(x - side * length * s), Fraction(0), Fraction(1))
            except NoValue:
                raise Unsure("no value on part of the range") from None
        return near[degree] * math.factorial(degree) * power(-length, order)

    def remainder(s):
        return (f(x - side * length * s) - sum(c * s**j for j, c in enumerate(near))) * power(s, order - 1)

    with mp.workprec(50 * degree + 110):
        part = _pieces(remainder, (Fraction(0), 2.0**-50), (Fraction(1), 0.0))[0]
    part += sum(divide(c, j + order) for j, c in enumerate(near))
    polynomial = sum(c * math.factorial(j) * reciprocal_gamma(j + 1 + order) for j, c in enumerate(start))
    return (part * reciprocal_gamma(order) - polynomial) * power(length, order)


def series(term, first, head):
    """The sum from ``first`` on. Nothing irregular may happen after ``head`` terms."""
    with mp.workprec(mp.prec + 150):
        terms = [rough(term(first + k)) for k in range(head + 40)]
        total, scale = sum(terms), max(x.size for x in terms)
        last, before = (max(x.size for x in part) for part in (terms[-10:], terms[-20:-10]))
        if last <= 1e-9 * scale and last <= before / 30:
            need(size_of(term(first + 3 * head + 200)) <= last, Unsure)
            return blurred(total, 10 * last)
        far, farther = (
            [_sampled(term, first + n + j) for j in (0, 1)] for n in (10 * head + 500, 20 * head + 1000)
        )
        need(all(is_clear(x) and size_of(x) > 0 for x in [*terms[head:], far[0][0], farther[0][0]]), Unsure)
        need(_sampled(term, first + head)[1] == far[0][1] == farther[0][1], Unsure)
        decay = math.log2(size_of(far[0][0]) / size_of(farther[0][0]))
        need(decay > (0.2 if sign(far[0][0]) != sign(far[1][0]) else 1.2), Unsure)
        coarse, fine = (_levin([x.value for x in terms[head:n]], head) for n in (head + 20, head + 28))
        need(abs(fine - coarse) < 1e-12 * scale, Unsure)
        return sum(terms[:head]) + Rough(fine, 100 * float(abs(fine - coarse)) + 1e-25 * scale)


def _levin(terms, offset):
    """Levin's u-transform."""
    partial = above = below = 0
    n = len(terms) - 1
    for j, term in enumerate(terms):
        partial += term
        weight = (-1) ** j * math.comb(n, j) * (offset + j + 1) ** (n - 2) / term
        above, below = above + weight * partial, below + weight
    need(below != 0, Unsure)
    return above / below


def added(first, second, factor=1):
    """Of two power series, each a dictionary from exponents to coefficients."""
    return {p: first.get(p, 0) + factor * second.get(p, 0) for p in first | second}


def multiplied(first, second, highest):
    product = {}
    for p, a in first.items():
        for q, b in second.items():
            if p + q <= highest:
                product[p + q] = product.get(p + q, 0) + a * b
    return product
