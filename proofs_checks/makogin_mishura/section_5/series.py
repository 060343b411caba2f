"""Theorem 5.1: the integral as a series of the kernels Δ²."""

import sympy as sp
from flint import arb, fmpq

from tl_exact import (
    Claim,
    at,
    computed,
    delta_kernel,
    rl_integral,
    schauder,
    stieltjes,
    t,
    takagi,
    truncated_power,
)

from ..notation import Eq, T, alpha, k, l, m, n, unit_interval
from .notation import (
    H1,
    H2,
    F,
    G,
    double_sum,
    ends,
    expansions,
    exponents,
    f,
    f0,
    f1,
    fractional_stieltjes,
    g,
    g0,
    g1,
    indices,
    series_term,
)

N = sp.Symbol("N", integer=True, nonnegative=True)
a, b = sp.symbols("a b", nonnegative=True)

one_term = at(-(2 ** ((m + n) / 2)) * delta_kernel(2, m, k, n, l), T)

schauder_pair = Claim(
    "stieltjes.schauder-pair",
    [
        Eq(at(stieltjes(schauder(m, k), schauder(n, l)), T), one_term),
        Eq(fractional_stieltjes(schauder(m, k), schauder(n, l)), one_term),
    ],
    where=[*indices, alpha < 1, T <= 1],
    source="Theorem 5.1",
    text="Equation (32) for f = e_{m,k} and g = e_{n,l}: the classical integral, and the integral of the "
    "product of the two derivatives for any α, both equal the one term of the series, sign included.",
    examples=24,
    expect="proved",
)

ramps = Claim(
    "stieltjes.ramp-pair",
    Eq(
        stieltjes(truncated_power(t - a, 1), truncated_power(t - b, 1)),
        (truncated_power(t - a, 2) - truncated_power(sp.Min(t, b) - a, 2)) / 2,
    ),
    where=[a <= 1, b <= 1, *unit_interval],
    source="Theorem 5.1",
    text="The integral of one ramp against another, for any knots. Its second differences in a and in b "
    "are (32) for a pair of Schauder functions.",
    expect="proved",
)

finite = Claim(
    "stieltjes.finite-expansions",
    Eq(stieltjes(f, g), double_sum(series_term)),
    where=[*expansions, *unit_interval],
    source="Theorem 5.1",
    text="The series (32) for f and g of two levels each, with any coefficients and exponents.",
    expect="proved",
    examples=20,
)

end_values = Claim(
    "stieltjes.end-values",
    Eq(
        stieltjes(F, G),
        double_sum(series_term)
        + f0 * ((g1 - g0) * t + g)
        + (f1 - f0) * ((g1 - g0) * t**2 / 2 + t * g - rl_integral(g, 1))
        + (g1 - g0) * rl_integral(f, 1),
    ),
    where=[*expansions, *ends, *unit_interval],
    source="Theorem 5.1, end values",
    text="The theorem has f and g vanish at 0 and 1. With other end values, Remark 5.2 supplies the further "
    "terms; checked for two levels each.",
    expect="proved",
    examples=20,
)


def _tent(x: fmpq) -> fmpq:
    """The distance to the nearest integer."""
    return min(x - x.floor(), x.ceil() - x)


def _tent_area(x: fmpq) -> fmpq:
    """The integral of the tent over [0, x], less its mean x/4."""
    near = _tent(x)
    return (near**2 / 2 - near / 4) * (1 if 2 * (x - x.floor()) <= 1 else -1)


def _level_pair(m: int, n: int, point: fmpq) -> fmpq:
    """The integral of tent(2^m u) against tent(2^n u) over [0, point]."""
    x, y = 2**m * point, 2**n * point
    if m == n:
        return _tent(x) ** 2 / 2
    if m < n:
        return _tent(x) * _tent(y) - _level_pair(n, m, point)
    # The finer tent has whole periods wherever the coarser one is straight.
    slope = 1 if 2 * (y - y.floor()) <= 1 else -1
    return _tent(y) / 4 + slope * _tent_area(x) / 2 ** (m - n)


@computed("P")
def level_pair(m: fmpq, n: fmpq, point: fmpq) -> fmpq:
    """The terms of (32) with given m and n, for c = 1, summed and divided by 2^(-m H1 - n H2)."""
    return _level_pair(int(m), int(n), point)


@computed("S")
def partial_sum(first: fmpq, second: fmpq, levels: fmpq, point: fmpq) -> arb:
    """The terms of (32) with m, n < levels, for c = 1."""
    weights = [[arb(2) ** (-j * hurst) for j in range(int(levels))] for hurst in (first, second)]
    terms = (
        u * v * _level_pair(m, n, point) for m, u in enumerate(weights[0]) for n, v in enumerate(weights[1])
    )
    return sum(terms, arb(0))


pair = level_pair(m, n, t)
level_terms = sp.Sum(delta_kernel(2, m, k, n, l), (k, 0, 2**m - 1), (l, 0, 2**n - 1))

levels = Claim(
    "stieltjes.level-pair",
    [Eq(-(2 ** (m + n)) * level_terms, pair), pair <= sp.Rational(1, 4), pair >= -sp.Rational(1, 4)],
    where=[m + n <= 5, *unit_interval],
    source="Theorem 5.1, x^H",
    text="For c = 1, the terms of (32) on levels m and n add up to 2^(−m H1 − n H2) P(m, n, t), where P is "
    "the integral of one sawtooth against another, an elementary fraction of size at most 1/4.",
    examples=40,
    expect="tested",
)

kept = (1 - 2 ** (-N * H1)) * (1 - 2 ** (-N * H2))

infinite = Claim(
    "stieltjes.takagi-pair",
    abs(stieltjes(takagi(H1), takagi(H2)) - partial_sum(H1, H2, N, t))
    <= (1 - kept) / (4 * (1 - 2**-H1) * (1 - 2**-H2)),
    where=[*exponents, sp.Rational(1, 10) <= H1, sp.Rational(1, 10) <= H2, N <= 40, *unit_interval],
    source="Theorem 5.1, x^H",
    text="For two infinite series, the sum S of (32) over m, n < N is within its tail bound, the sum of "
    "2^(−m H1 − n H2)/4 over the other levels, of the integral as found from the self-similarity of x^H.",
    rests_on=[levels.id],
    examples=40,
    expect="tested",
)
