"""Identities that show a function's singular behaviour in terms of simpler functions, and some bounds."""

from collections.abc import Callable

import sympy as sp

from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.functions import HALF
from tl_exact.symbolic.nodes.powers import HeldPower, power
from tl_exact.symbolic.nodes.special import MittagLeffler

Identities = dict[type, Callable[..., sp.Expr]]


def _over(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    return top * HeldPower(bottom, -1)


def _ascending(sign: int) -> Callable[..., sp.Expr]:
    return lambda n, y: HeldPower(y / 2, n) * fn.hyper([], [n + 1], sign * y**2 / 4) / fn.gamma(n + 1)


EVERYWHERE: Identities = {
    fn.tan: lambda y: _over(fn.sin(y), fn.cos(y)),
    fn.sinh: lambda y: (fn.exp(y) - fn.exp(-y)) / 2,
    fn.cosh: lambda y: (fn.exp(y) + fn.exp(-y)) / 2,
    fn.tanh: lambda y: 1 - _over(sp.S(2), fn.exp(2 * y) + 1),
    fn.atanh: lambda y: (fn.log(1 + y) - fn.log(1 - y)) / 2,
    fn.acosh: lambda y: fn.log(y + HeldPower(y - 1, HALF) * HeldPower(y + 1, HALF)),
}

AT_PLUS_INFINITY: Identities = {
    fn.atan: lambda y: sp.pi / 2 - fn.atan(HeldPower(y, -1)),
    fn.asinh: lambda y: fn.log(y + HeldPower(y**2 + 1, HALF)),
    fn.sinc: lambda y: _over(fn.sin(y), y),
    fn.erf: lambda y: 1 - fn.erfc(y),
    fn.erfc: lambda y: fn.uppergamma(HALF, y**2) / sp.sqrt(sp.pi),
    fn.lowergamma: lambda a, y: fn.gamma(a) - fn.uppergamma(a, y),
    fn.expint: lambda s, y: HeldPower(y, s - 1) * fn.uppergamma(1 - s, y),
    fn.dirichlet_eta: lambda y: (1 - HeldPower(2, 1 - y)) * fn.zeta(y),
}

AT_MINUS_INFINITY: Identities = {
    **{odd: (lambda y, odd=odd: -odd(-y)) for odd in (fn.atan, fn.asinh, fn.erf, fn.Si)},
    fn.sinc: lambda y: fn.sinc(-y),
    fn.erfc: lambda y: 2 - fn.erfc(-y),
    fn.Ei: lambda y: -fn.uppergamma(0, -y),
    fn.gamma: lambda y: _over(sp.pi, fn.sin(sp.pi * y)) / fn.gamma(1 - y),
}

# Near the whole numbers 0, -1, -2, ..., where these have poles.
AT_POLES: Identities = {
    fn.gamma: lambda y: _over(fn.gamma(y + 1), y),
    fn.loggamma: lambda y: fn.loggamma(y + 1) - fn.log(y),
    fn.polygamma: lambda n, y: (
        fn.polygamma(n, y + 1) - power(-sp.S.One, n) * fn.factorial(n) * HeldPower(y, -n - 1)
    ),
}

AT_ZERO: Identities = {
    fn.besselj: _ascending(-1),
    fn.besseli: _ascending(1),
    fn.lowergamma: lambda a, y: HeldPower(y, a) * _over(fn.hyper([a], [a + 1], -y), a),
    fn.uppergamma: lambda a, y: -fn.Ei(-y) if a == 0 else fn.gamma(a) - fn.lowergamma(a, y),
    fn.expint: AT_PLUS_INFINITY[fn.expint],
    fn.Ei: lambda y: sp.EulerGamma + fn.log(fn.Abs(y)) + y * fn.hyper([1, 1], [2, 2], y),
    fn.Ci: lambda y: sp.EulerGamma + fn.log(y) - y**2 * fn.hyper([1, 1], [2, 2, 3 * HALF], -(y**2) / 4) / 4,
}

AT_ONE: Identities = {
    fn.acos: lambda y: 2 * fn.asin(HeldPower((1 - y) / 2, HALF)),
    fn.asin: lambda y: sp.pi / 2 - fn.acos(y),
}

AT_MINUS_ONE: Identities = {fn.acos: lambda y: sp.pi - fn.acos(-y), fn.asin: lambda y: -fn.asin(-y)}

# Where a parameter varies: quantities that must not be negative, and then a bound on the function's size.
MAJORANTS: dict[type, Callable[..., tuple[list[sp.Expr], sp.Expr]]] = {
    fn.besselj: lambda n, y: ([n, y], HeldPower(y / 2, n) / fn.gamma(n + 1)),
    fn.besseli: lambda n, y: ([n, y], HeldPower(y / 2, n) / fn.gamma(n + 1) * fn.cosh(y)),
    fn.lowergamma: lambda a, y: ([a - 1, y], _over(HeldPower(y, a), a)),
    MittagLeffler: lambda a, b, y: ([b - 1], MittagLeffler(a, 1, fn.Abs(y), evaluate=False) / fn.gamma(b)),
}
