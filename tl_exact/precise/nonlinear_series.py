"""The solution of X = x0 + I^α f(t, X) for a polynomial f, as a series with a proven bound on its tail.

X - x0 is the sum over k >= 1 of t^(kβ) P_k(t), where β is α or a whole part of it, and P_k is a polynomial.
Cut after N terms, the series leaves a residual of at most ρ (t/T)^ν on [0, T], with ν = (N + 1)β.
I^α multiplies t^ν by γ(ν) t^α, where γ(ν) = Γ(ν + 1)/Γ(ν + α + 1) falls to 0. So if L bounds ∂f/∂x near the
partial sum and L T^α γ(ν) <= 1/2, the equation is a contraction on the errors within 2ρ (t/T)^ν.
"""

from collections import defaultdict
from decimal import ROUND_DOWN, Context
from functools import lru_cache, reduce
from itertools import product
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, arb_poly, ctx

from tl_exact.budget import check_time
from tl_exact.errors import PrecisionError
from tl_exact.precise import values
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ONE, ZERO, Value
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.operators import FractionalSolution

Monomials = dict[tuple[int, int], Value]  # by the powers of x - x0 and of t

_MOST_WORK, _FRUGAL_WORK = 10**6, 3 * 10**4  # coefficients that go through a product of polynomials
_MOST_TERMS = 20_000
_BOUND_BITS = 64
_SIMPLE_TOP, _SIMPLE_BOTTOM = 7, 10


def fractional_by_series(node: FractionalSolution, scope: Scope) -> Value:
    point, order, x0 = (scope.value(x) for x in (node.point, node.order, node.start_value))
    monomials = {key: c for key, c in _monomials(node.right_side, node, scope).items() if not c == 0}
    if point == 0 or all(power for power, _ in monomials):
        return x0
    is_simple = values.is_exact(order) and order.p <= _SIMPLE_TOP and order.q <= _SIMPLE_BOTTOM
    ratio = (int(order.p), int(order.q)) if is_simple and any(power for _, power in monomials) else None
    series = _series(
        _exactly(order), ratio, tuple((key, _exactly(c)) for key, c in monomials.items()), ctx.prec
    )
    most = _FRUGAL_WORK if scope.policy.frugal else _MOST_WORK * min(max(1, ctx.prec // 256), 10)
    end, count = arb(point).upper(), 8
    while True:
        known = series.extended(count, most)
        scope.policy.steps.spend(4 * known)  # whether or not they were cached, so that every run counts alike
        if (tail := series.tail(known, end)) is not None:
            return x0 + series.partial_sum(known, arb(point)) + values.within(tail)
        if known < count:
            raise PrecisionError(
                f"the series of fractional_solution reaches t = {series.reach(known, end)} at this "
                f"precision, and t is {values.shown(point)}. Beyond that the solution may or may not "
                "exist; solve_fractional computes it in float64"
            )
        count += count // 4


def _monomials(f: sp.Expr, node: FractionalSolution, scope: Scope) -> Monomials:
    if f == node.unknown:
        return {(0, 0): scope.value(node.start_value), (1, 0): ONE}
    if f == node.variable:
        return {(0, 1): ONE}
    if symbols_of(f).isdisjoint((node.unknown, node.variable)):
        return {(0, 0): scope.value(f)}
    if f.is_Pow:
        return reduce(_times, [_monomials(f.base, node, scope)] * int(f.exp))
    return reduce(_plus if f.is_Add else _times, (_monomials(part, node, scope) for part in f.args))


def _plus(first: Monomials, second: Monomials) -> Monomials:
    return {key: first.get(key, ZERO) + second.get(key, ZERO) for key in first | second}


def _times(first: Monomials, second: Monomials) -> Monomials:
    found: Monomials = defaultdict(lambda: ZERO)
    for ((i, j), a), ((k, l), b) in product(first.items(), second.items()):
        found[i + k, j + l] += a * b
    return found


def _exactly(value: Value) -> tuple[Any, Any]:
    """A ball in a form that can be hashed."""
    ball = arb(value)
    return ball.mid().man_exp(), ball.rad().man_exp()


@lru_cache(maxsize=4)  # the rows of a table share their series
def _series(order: Any, ratio: tuple[int, int] | None, monomials: tuple[Any, ...], bits: int) -> "_Series":
    """With a ``ratio`` p/q for the order, t itself is a power of t^(1/q), and each P_k is one number."""
    terms = [
        _Term(i, j * ratio[1], arb_poly([arb(*c)])) if ratio else _Term(i, 0, arb_poly([0] * j + [arb(*c)]))
        for (i, j), c in monomials
    ]
    return _Series(arb(*order), ratio[0] if ratio else 1, terms)


class _Term(NamedTuple):
    """factor(t) t^(lag β) (x - x0)^power."""

    power: int
    lag: int
    factor: arb_poly


class _Row(NamedTuple):
    powers: list[arb_poly]  # what multiplies t^(kβ) in (X - x0)^i, for i = 0, 1, ...
    size: arb_poly  # P_k with its coefficients made positive
    work: int  # so far


class _Series:
    def __init__(self, order: arb, shift: int, terms: list[_Term]) -> None:
        """β is order/shift."""
        self._order, self._shift, self._unit, self._terms = order, shift, order / shift, terms
        self._degree = max(1, *(term.power for term in terms))
        self._rows = [_Row([arb_poly([1])] + [arb_poly()] * self._degree, arb_poly(), 0)]

    def extended(self, count: int, most_work: int) -> int:
        """How many of ``count`` terms the work allows, all of which are then there."""
        for k in range(1, min(count, _MOST_TERMS) + 1):
            if self._rows[k - 1].work > most_work:
                return k - 1
            if k == len(self._rows):
                check_time()
                self._rows.append(self._next_row(k))
        return min(count, _MOST_TERMS)

    def partial_sum(self, count: int, point: arb) -> arb:
        terms = [row.powers[1](point) for row in self._rows[: count + 1]]
        return arb_poly(terms)(arb(values.power(point, self._unit)))

    def tail(self, count: int, end: arb) -> arb | None:
        """A bound over [0, end], if it is negligible beside the first term."""
        tolerance, first_left = values.tolerance(), count + 1 - self._shift
        with working_precision(_BOUND_BITS):
            step, scale, sizes = (end**self._unit).upper(), arb(1), []
            for row in self._rows[: count + 1]:
                sizes.append((row.size(end) * scale).upper())
                scale *= step
            target = (tolerance * next((size for size in sizes if size > 0), arb(0)).min(1)).lower()
            if first_left < 0 or not sizes[-1] <= target:
                return None
            # Majorants of f's coefficients and of f along the partial sum, in powers of (t/end)^β.
            factors, along = [arb_poly() for _ in range(self._degree + 1)], arb_poly()
            for power, lag, factor in self._terms:
                factors[power] += arb_poly([0] * lag + [_sizes(factor)(end) * step**lag])
            for factor in reversed(factors):
                along = along * arb_poly(sizes) + factor
            twice = 2 * step**self._shift
            residual = sum(along.coeffs()[first_left:], arb(0))
            error = (twice * residual * self._gain(first_left * self._unit)).upper()
            slope = arb_poly([factor(arb(1)) for factor in factors]).derivative()(sum(sizes, error))
            contracts = twice * slope * self._gain((count + 1) * self._unit) <= 1
            return error if contracts and error <= target else None

    def reach(self, count: int, beyond: arb) -> str:
        """Nearly the last point at which these terms are enough."""
        high, fall = values.log2_size(beyond), 1.0
        while self.tail(count, (2 ** arb(high - fall)).upper()) is None:
            high, fall = high - fall, 2 * fall
            if fall > 2**11:
                return "0"
        while (fall := fall / 2) > 2**-8:
            if self.tail(count, (2 ** arb(high - fall)).upper()) is None:
                high -= fall
        return f"{Context(3, ROUND_DOWN).create_decimal(2.0 ** (high - 2 * fall)):g}"

    def _next_row(self, k: int) -> _Row:
        source = k - self._shift
        reached = (term for term in self._terms if term.lag <= source)
        integrand = sum((c * self._rows[source - lag].powers[i] for i, lag, c in reached), arb_poly())
        exponent, integrated = max(source, 0) * self._unit, []
        gain = self._gain(exponent)
        for j, coefficient in enumerate(integrand.coeffs(), 1):
            integrated.append(coefficient * gain)
            gain *= (exponent + j) / (exponent + self._order + j)
        powers, earlier = [arb_poly(), arb_poly(integrated)], [row.powers for row in self._rows[1:]]
        for i in range(1, self._degree):
            products = (a[1] * b[i] for a, b in zip(earlier, reversed(earlier), strict=True))
            powers.append(sum(products, arb_poly()))
        work = k * sum(max(1, power.length() // 4) for power in powers[2:]) + 4 * len(integrated)
        return _Row(powers, _sizes(powers[1]), self._rows[-1].work + work)

    def _gain(self, exponent: arb) -> arb:
        return (exponent + 1).gamma() * (exponent + self._order + 1).rgamma()


def _sizes(polynomial: arb_poly) -> arb_poly:
    return arb_poly([c.abs_upper() for c in polynomial.coeffs()])
