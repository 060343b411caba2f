"""What the prover takes as the definitions of functions: formulas in others, and series.

These are the textbook ones (DLMF, chapters 4 to 10, 16 and 25). Each is held against Arb in the tests.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.nodes.special import MittagLeffler, Prabhakar

HALF = sp.S.Half

# Each holds wherever both of its sides have a value.
FORMULAS: dict[Any, Callable[..., sp.Expr]] = {
    fn.tan: lambda x: fn.sin(x) / fn.cos(x),
    fn.sinh: lambda x: (fn.exp(x) - fn.exp(-x)) / 2,
    fn.cosh: lambda x: (fn.exp(x) + fn.exp(-x)) / 2,
    fn.tanh: lambda x: (fn.exp(2 * x) - 1) / (fn.exp(2 * x) + 1),
    fn.acos: lambda x: sp.pi / 2 - fn.asin(x),
    fn.asinh: lambda x: fn.log(x + HeldPower(x**2 + 1, HALF)),
    fn.acosh: lambda x: fn.log(x + HeldPower(x**2 - 1, HALF)),
    fn.atanh: lambda x: (fn.log(1 + x) - fn.log(1 - x)) / 2,
    fn.sinc: lambda x: fn.Piecewise((sp.S.One, relation(x, "==")), (fn.sin(x) / x, True)),
    fn.erfc: lambda x: 1 - fn.erf(x),
    fn.loggamma: lambda x: fn.log(fn.gamma(x)),
    fn.uppergamma: lambda s, x: fn.gamma(s) - fn.lowergamma(s, x),
}

# These are odd and increasing, and within 1/x of their limit at infinity.
LIMITS = {fn.erf: sp.S.One, fn.atan: sp.pi / 2}

ODD = (fn.asin, fn.atan, fn.erf, fn.erfi, fn.Si, fn.Shi, fn.fresnels, fn.fresnelc)


class Series(NamedTuple):
    """Where ``condition`` holds, the function is ``constant`` plus the sum of ``term`` over k >= 0.

    A ``power`` series is one in the last argument, and converges absolutely.
    """

    term: sp.Expr
    condition: sp.Basic = sp.true
    constant: sp.Expr = sp.S.Zero
    power: bool = True


def _over_factorial(x: sp.Expr, n: sp.Expr) -> sp.Expr:
    return HeldPower(x, n) / fn.gamma(n + 1)


def _alternating(k: sp.Expr) -> sp.Expr:
    return HeldPower(-1, k)


def _rising(a: sp.Expr, k: sp.Expr) -> sp.Expr:
    return fn.gamma(a + k) / fn.gamma(a)


def _bessel(k: sp.Expr, order: sp.Expr, x: sp.Expr) -> sp.Expr:
    return HeldPower(x / 2, 2 * k + order) / fn.gamma(k + 1) / fn.gamma(k + order + 1)


def _error_function(k: sp.Expr, x: sp.Expr) -> sp.Expr:
    return 2 * HeldPower(x, 2 * k + 1) / fn.gamma(k + 1) / (2 * k + 1) / sp.sqrt(sp.pi)


def _is_in_disc(z: sp.Expr) -> sp.Basic:
    return relation(z, "<", 1) & relation(z, ">", -1)


def _hypergeometric(k: sp.Expr, upper: sp.Tuple, lower: sp.Tuple, z: sp.Expr) -> Series:
    ratio = sp.Mul(*(_rising(a, k) for a in upper), *(fn.gamma(b) / fn.gamma(b + k) for b in lower))
    inside = sp.true if len(upper) <= len(lower) else _is_in_disc(z) & sp.S(len(upper) == len(lower) + 1)
    positive = sp.And(*(relation(x, ">") for x in (*upper, *lower)))
    return Series(ratio * _over_factorial(z, k), positive & inside)


def _eta(k: sp.Expr, s: sp.Expr) -> Series:
    """The alternating series, averaged with its own shift, which converges for s > -1."""
    low, middle, high = (HeldPower(2 * k + j, -s) for j in (1, 2, 3))
    return Series((low - 2 * middle + high) / 2, relation(s, ">", -1), HALF, power=False)


def _polygamma(k: sp.Expr, n: sp.Expr, x: sp.Expr) -> Series:
    higher = -_alternating(n) * fn.gamma(n + 1) * HeldPower(k + x, -n - 1)
    first = relation(n, "==")
    term = fn.Piecewise((1 / (k + 1) - 1 / (k + x), first), (higher, True))
    return Series(term, relation(x, ">"), fn.Piecewise((-sp.EulerGamma, first), (0, True)), power=False)


def _takagi(k: sp.Expr, hurst: sp.Expr, x: sp.Expr) -> Series:
    place = fn.frac(2**k * x)
    inside = relation(x, ">=") & relation(x, "<=", 1)
    return Series(2 ** (-k * hurst) * fn.Min(place, 1 - place), inside, power=False)


SERIES: dict[Any, Callable[..., Series]] = {
    fn.exp: lambda k, x: Series(_over_factorial(x, k)),
    fn.sin: lambda k, x: Series(_alternating(k) * _over_factorial(x, 2 * k + 1)),
    fn.cos: lambda k, x: Series(_alternating(k) * _over_factorial(x, 2 * k)),
    fn.Si: lambda k, x: Series(_alternating(k) * _over_factorial(x, 2 * k + 1) / (2 * k + 1)),
    fn.erf: lambda k, x: Series(_alternating(k) * _error_function(k, x)),
    fn.erfi: lambda k, x: Series(_error_function(k, x)),
    fn.besselj: lambda k, n, x: Series(_alternating(k) * _bessel(k, n, x), relation(n, ">", -1)),
    fn.besseli: lambda k, n, x: Series(_bessel(k, n, x), relation(n, ">", -1)),
    fn.lowergamma: lambda k, s, x: Series(
        fn.gamma(s) * fn.exp(-x) * _over_factorial(x, k + s), relation(s, ">") & relation(x, ">=")
    ),
    MittagLeffler: lambda k, a, b, z: Series(HeldPower(z, k) / fn.gamma(a * k + b)),
    Prabhakar: lambda k, a, b, g, z: Series(
        _rising(g, k) * _over_factorial(z, k) / fn.gamma(a * k + b), relation(g, ">")
    ),
    fn.hyper: _hypergeometric,
    fn.zeta: lambda k, s, a=1: Series(HeldPower(k + a, -s), relation(s, ">", 1), power=False),
    fn.dirichlet_eta: _eta,
    fn.polygamma: _polygamma,
    Takagi: _takagi,
}

# These functions have other rules, so their series serve only to compare them with another series.
IN_DISC: dict[Any, Callable[..., Series]] = {
    fn.log: lambda k, x: Series(_alternating(k) * HeldPower(x - 1, k + 1) / (k + 1), _is_in_disc(x - 1)),
    fn.atan: lambda k, x: Series(_alternating(k) * HeldPower(x, 2 * k + 1) / (2 * k + 1), _is_in_disc(x)),
    fn.asin: lambda k, x: Series(
        _rising(HALF, k) * HeldPower(x, 2 * k + 1) / fn.gamma(k + 1) / (2 * k + 1), _is_in_disc(x)
    ),
}
