"""Functions rewritten where Taylor's formula fails: at a singular point, and as the argument grows.

Each form is an identity that brings the powers, logarithms, exponentials and waves into the open.
"""

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import arb

from tl_exact.precise import values
from tl_exact.precise.germs.bounded_series import BesselLogarithmic, Confluent, Expansion, Hankel, Stirling
from tl_exact.precise.germs.sites import Site
from tl_exact.symbolic.branches import STAIRS, branch_of
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Branching, Node
from tl_exact.symbolic.nodes.powers import HeldPower as Pow
from tl_exact.symbolic.nodes.special import MittagLeffler, Prabhakar

HALF, THIRD, PI = sp.S.Half, sp.Rational(1, 3), sp.pi
_HIGHEST_ORDER = 60
_EXPANSIONS = (Confluent, Stirling, Hankel, BesselLogarithmic)


class Series(Node):
    """One of the expansions. Arguments: which, its parameters, and the small quantity."""

    def __new__(cls, kind: Any, *args: Any) -> "Series":
        index = _EXPANSIONS.index(kind) if isinstance(kind, type) else kind
        return super().__new__(cls, *map(sp.S, (index, *args)))

    @property
    def is_confluent(self) -> bool:
        return _EXPANSIONS[self.args[0]] is Confluent

    def expansion(self, site: Site) -> Expansion:
        return _EXPANSIONS[self.args[0]](site, *self.args[1:-1])


class Unknown(Node):
    """Something between -1 and 1. Its arguments only keep it apart from others."""


def _exponential(a: Any, b: Any, x: sp.Expr, sign: int = -1) -> sp.Expr:
    """exp(sign · x) 2F0(a, b; sign / x)."""
    return fn.exp(sign * x) * Series(Confluent, a, b, 1 - sign, 0, Pow(x, -1))


def _wave(a: Any, b: Any, x: sp.Expr, angle: sp.Expr) -> sp.Expr:
    """The real part of exp(-i · angle) 2F0(a, b; i / x)."""
    real, imaginary = (Series(Confluent, a, b, 1, part, Pow(x, -1)) for part in (0, 1))
    return real * fn.cos(angle) + imaginary * fn.sin(angle)


def _cylinder(nu: sp.Expr, x: sp.Expr, lag: sp.Expr) -> sp.Expr:
    return Pow(PI * x / 2, -HALF) * _wave(HALF + nu, HALF - nu, 2 * x, x - (2 * nu + 1 + 2 * lag) * PI / 4)


def _modified(nu: sp.Expr, x: sp.Expr, sign: int) -> sp.Expr:
    return fn.exp(-sign * x) * _exponential(HALF + nu, HALF - nu, 2 * x, sign) * Pow(2 * PI * x, -HALF)


def _airy(x: sp.Expr, kind: Any, first: Any, second: Any) -> sp.Expr:
    zeta = 2 * Pow(x, 3 * HALF) / 3
    return Pow(x / 3, HALF) * (first * kind(-THIRD, zeta) + second * kind(THIRD, zeta))


def _fresnel(x: sp.Expr, lag: sp.Expr) -> sp.Expr:
    return HALF - _wave(HALF, 1, PI * x**2 / 2, PI * x**2 / 2 + lag) * Pow(PI * x, -1)


_ROOT_3 = Pow(3, HALF)

# For x > 0.
_RISING: dict[type, Callable[..., sp.Expr]] = {
    fn.sinh: lambda x: (fn.exp(x) - fn.exp(-x)) / 2,
    fn.cosh: lambda x: (fn.exp(x) + fn.exp(-x)) / 2,
    fn.tanh: lambda x: 1 - 2 * Pow(1 + fn.exp(2 * x), -1),
    fn.atan: lambda x: PI / 2 - fn.atan(Pow(x, -1)),
    fn.asinh: lambda x: fn.log(x) + fn.log(1 + Pow(1 + Pow(x, -2), HALF)),
    fn.acosh: lambda x: fn.log(x) + fn.log(1 + Pow(1 - Pow(x, -2), HALF)),
    fn.sinc: lambda x: fn.sin(x) * Pow(x, -1),
    fn.erf: lambda x: 1 - fn.erfc(x),
    fn.erfc: lambda x: _exponential(HALF, 1, x**2) * Pow(x, -1) * Pow(PI, -HALF),
    fn.erfi: lambda x: _exponential(HALF, 1, x**2, 1) * Pow(x, -1) * Pow(PI, -HALF),
    fn.Ei: lambda x: _exponential(1, 1, x, 1) * Pow(x, -1),
    fn.Si: lambda x: PI / 2 - _wave(1, 1, x, x) * Pow(x, -1),
    fn.Ci: lambda x: _wave(1, 1, x, x - PI / 2) * Pow(x, -1),
    fn.fresnels: lambda x: _fresnel(x, sp.S.Zero),
    fn.fresnelc: lambda x: _fresnel(x, PI / 2),
    fn.expint: lambda n, x: _exponential(n, 1, x) * Pow(x, -1),
    fn.uppergamma: lambda s, x: _exponential(1 - s, 1, x) * Pow(x, s - 1),
    fn.lowergamma: lambda s, x: fn.gamma(s) - fn.uppergamma(s, x),
    fn.besselj: lambda nu, x: _cylinder(nu, x, sp.S.Zero),
    fn.bessely: lambda nu, x: _cylinder(nu, x, sp.S.One),
    fn.besselk: lambda nu, x: PI * _modified(nu, x, -1),
    fn.besseli: lambda nu, x: _modified(nu, x, 1) - fn.sin(PI * nu) * _modified(nu, x, -1),
    fn.airyai: lambda x: _airy(x, fn.besselk, 0, 1 / PI),
    fn.airybi: lambda x: _airy(x, fn.besseli, 1, 1),
    fn.loggamma: lambda x: Stirling.leading(x, 0) + Series(Stirling, 0, Pow(x, -1)),
    fn.gamma: lambda x: fn.exp(fn.loggamma(x)),
}
# The function at -x, for x > 0.
_FALLING: dict[type, Callable[..., sp.Expr]] = {
    **{odd: lambda x, f=odd: -f(x) for odd in (fn.sinh, fn.tanh, fn.atan, fn.asinh, fn.erf, fn.erfi)},
    **{odd: lambda x, f=odd: -f(x) for odd in (fn.Si, fn.fresnels, fn.fresnelc)},
    fn.cosh: fn.cosh,
    fn.sinc: fn.sinc,
    fn.erfc: lambda x: 2 - fn.erfc(x),
    fn.Ei: lambda x: -fn.expint(1, x),
    fn.airyai: lambda x: _airy(x, fn.besselj, 1 / _ROOT_3, 1 / _ROOT_3),
    fn.airybi: lambda x: _airy(x, fn.besselj, 1, -1),
}


def far_form(f: sp.Expr, sign: int, site: Site) -> sp.Expr | None:
    """For a large last argument, wherever that has the given sign."""
    *parameters, z = f.args
    x = sign * z
    if form := (_RISING if sign > 0 else _FALLING).get(type(f)):
        return form(*parameters, x)
    if isinstance(f, fn.besselj | fn.besseli) and values.is_whole(n := site.value(parameters[0])):
        return (-1) ** (int(n) % 2) * type(f)(*parameters, x)
    if isinstance(f, fn.polygamma) and sign > 0 and site.value(parameters[0]) == 0:
        return Stirling.leading(x, 1) + Series(Stirling, 1, Pow(x, -1))
    if isinstance(f, MittagLeffler):
        a, b = parameters
        return Hankel(site, a, b, sign).exponentials(x) + Series(Hankel, a, b, sign, Pow(x, -1))
    if isinstance(f, Prabhakar) and site.value(parameters[1]) > 0:
        # (|g|)_k / k! is at most (1 - 1/r)^-|g| r^k, for any r > 1.
        (a, b, g), r = parameters, 1 + parameters[0] / 64
        return Unknown(f) * Pow(1 - 1 / r, -fn.Abs(g)) * MittagLeffler(a, b, r * x)
    if isinstance(f, fn.hyper) and [len(part) for part in parameters] == [1, 1]:
        (a,), (b,) = parameters
        return fn.gamma(b) * (Prabhakar(1, b, a, x) if sign > 0 else fn.exp(z) * Prabhakar(1, b, b - a, x))
    if _is_gauss(f) and sign < 0:
        (a, b), (c,) = parameters
        return Pow(1 + x, -a) * fn.hyper([a, c - b], [c], 1 - Pow(1 + x, -1))
    return None


def _is_gauss(f: sp.Expr) -> bool:
    return isinstance(f, fn.hyper) and [len(part) for part in f.args[:2]] == [2, 1]


def _from_one(a: sp.Expr, b: sp.Expr, c: sp.Expr, x: sp.Expr) -> sp.Expr:
    """2F1(a, b; c; 1 - x), unless c - a - b is a whole number (DLMF 15.10.21)."""
    halves = ((a, b, c - a - b, sp.S.One), (c - a, c - b, a + b - c, Pow(x, c - a - b)))
    return fn.gamma(c) * sp.Add(
        *(
            fn.gamma(e) / fn.gamma(c - p) / fn.gamma(c - q) * w * fn.hyper([p, q], [1 - e], x)
            for p, q, e, w in halves
        )
    )


def near_form(f: sp.Expr, centre: sp.Expr, sign: int, site: Site) -> sp.Expr | None:
    """If the last argument tends to a singular point of ``f``. ``sign`` is its sign, or 0 if unknown."""
    *parameters, x = f.args

    def reaches(point: int) -> bool:
        return site.sign_if_known(centre - point) == 0

    if isinstance(f, fn.tan) and site.sign_if_known(fn.cos(centre)) == 0:
        return fn.sin(x) * Pow(fn.cos(x), -1)
    if isinstance(f, fn.asin | fn.acos) and (reaches(1) or reaches(-1)):
        arcsine = sign * (PI / 2 - 2 * fn.asin(Pow((1 - sign * x) / 2, HALF)))
        return arcsine if isinstance(f, fn.asin) else PI / 2 - arcsine
    if isinstance(f, fn.atanh) and (reaches(1) or reaches(-1)):
        return (fn.log(1 + x) - fn.log(1 - x)) / 2
    if _is_gauss(f) and reaches(1):
        (a, b), (c,) = parameters
        return None if arb(site.value(c - a - b)).contains_integer() else _from_one(a, b, c, 1 - x)
    if isinstance(f, fn.acosh) and reaches(1):
        return 2 * fn.asinh(Pow((x - 1) / 2, HALF))
    if isinstance(f, fn.gamma | fn.loggamma | fn.polygamma):
        pole = site.value(centre)
        return _shifted(f, x) if values.is_whole(pole) and -_HIGHEST_ORDER <= pole <= 0 else None
    return _at_zero(f, parameters, x, sign, site) if reaches(0) else None


def _shifted(f: sp.Expr, x: sp.Expr) -> sp.Expr:
    if isinstance(f, fn.polygamma):
        n = f.args[0]
        return fn.polygamma(n, x + 1) + fn.gamma(n + 1) * Pow(-x, -n - 1)
    return fn.gamma(x + 1) * Pow(x, -1) if isinstance(f, fn.gamma) else fn.loggamma(x + 1) - fn.log(x)


def _at_zero(f: sp.Expr, parameters: list[sp.Expr], x: sp.Expr, sign: int, site: Site) -> sp.Expr | None:
    if isinstance(f, fn.Ei) and sign:
        return sp.EulerGamma + fn.log(sign * x) + x * fn.hyper([1, 1], [2, 2], x)
    if isinstance(f, fn.Ci):
        return sp.EulerGamma + fn.log(x) - x**2 * fn.hyper([1, 1], [2, 2, 3 * HALF], -(x**2) / 4) / 4
    if not isinstance(f, fn.expint | fn.uppergamma | fn.lowergamma | _BESSEL):
        return None
    nu = parameters[0]
    whole = int(order) if values.is_whole(order := site.value(nu)) else None
    if isinstance(f, fn.expint):
        return Pow(x, nu - 1) * fn.uppergamma(1 - nu, x)
    if whole is None:
        return _FRACTIONAL_ORDER[type(f)](nu, x)
    if abs(whole) > _HIGHEST_ORDER:
        return None
    if isinstance(f, fn.uppergamma) and whole <= 0:
        return (fn.uppergamma(whole + 1, x) - Pow(x, whole) * fn.exp(-x)) / whole if whole else -fn.Ei(-x)
    if isinstance(f, fn.besselk):
        return _logarithmic(abs(whole), x, fn.besseli, 1) * (-1) ** abs(whole) / 2
    if isinstance(f, fn.bessely):
        return -_logarithmic(abs(whole), x, fn.besselj, -1) * (-1) ** max(-whole, 0) / PI
    return _FRACTIONAL_ORDER[type(f)](nu, x) if whole > 0 and not isinstance(f, fn.uppergamma) else None


def _logarithmic(n: int, x: sp.Expr, kind: Any, sign: int) -> sp.Expr:
    """DLMF 10.8.1 and 10.31.1."""
    y = sign * x**2 / 4
    poles = sp.Add(*(fn.gamma(n - k) / fn.gamma(k + 1) * (-y) ** k for k in range(n)))
    singular = (-sign) ** n * Pow(x / 2, -n) * poles - 2 * fn.log(x / 2) * kind(n, x)
    return singular + Pow(x / 2, n) * Series(BesselLogarithmic, n, y)


def _first_kind(nu: sp.Expr, x: sp.Expr, sign: int) -> sp.Expr:
    return Pow(x / 2, nu) * fn.hyper([], [nu + 1], sign * x**2 / 4) / fn.gamma(nu + 1)


_BESSEL = fn.besselj | fn.besseli | fn.bessely | fn.besselk
_FRACTIONAL_ORDER: dict[type, Callable[..., sp.Expr]] = {
    fn.lowergamma: lambda s, x: Pow(x, s) * fn.hyper([s], [s + 1], -x) / s,
    fn.uppergamma: lambda s, x: fn.gamma(s) - fn.lowergamma(s, x),
    fn.besselj: lambda nu, x: _first_kind(nu, x, -1),
    fn.besseli: lambda nu, x: _first_kind(nu, x, 1),
    fn.bessely: lambda nu, x: (fn.besselj(nu, x) * fn.cos(PI * nu) - fn.besselj(-nu, x)) / fn.sin(PI * nu),
    fn.besselk: lambda nu, x: PI / 2 * (fn.besseli(-nu, x) - fn.besseli(nu, x)) / fn.sin(PI * nu),
}


def envelope(f: sp.Expr) -> sp.Expr | None:
    """For a node that may change formula without end: a form that at least bounds it."""
    if isinstance(f, STAIRS):
        offset, factor, argument = f.floor_form()
        return offset + factor * (argument - HALF + Unknown(f) / 2)
    if isinstance(f, fn.Piecewise) and f.args[-1].cond is sp.true:
        outcomes = [case.expr for case in f.args]
    elif isinstance(f, Branching):
        outcomes = list(dict.fromkeys(branch_of(f).outcomes))
    else:
        return None
    return sp.Add(*(Unknown(f, sp.S(i)) * outcome for i, outcome in enumerate(outcomes)))
