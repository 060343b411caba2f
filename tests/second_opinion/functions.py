"""Each function from its textbook definition. Where books differ, the naive evaluator is unsure."""

import math
from fractions import Fraction
from functools import lru_cache, reduce

from .rough import (
    NoValue,
    Rough,
    Unsure,
    absolute,
    blurred,
    divide,
    error_of,
    exact,
    floor,
    middle,
    mp,
    power,
    sign,
    size_of,
    smooth,
    whole,
)

HALF = Fraction(1, 2)


def need(holds, otherwise=NoValue):
    if not holds:
        raise otherwise("outside the domain")


def at_pole(x):
    """Whether x is 0, -1, -2, ..."""
    return sign(x) <= 0 and floor(x) == x


def _plain(function, domain=lambda x: True, known=None, largest=1e6):
    def value(x):
        need(size_of(x) <= largest, Unsure)
        need(domain(x))
        if known and exact(x) and x in known:
            return Fraction(known[x])
        return smooth(function, x)

    return value


def _positive(x):
    return sign(x) > 0


def _within_one(x):
    return sign(1 - x) >= 0 and sign(1 + x) >= 0


def gamma(x):
    need(not at_pole(x))
    return Fraction(math.factorial(int(x) - 1)) if whole(x) and x < 3000 else smooth(mp.gamma, x)


def reciprocal_gamma(x):
    return Fraction(0) if exact(x) and at_pole(x) else smooth(mp.rgamma, x)


def _log(x, base=None):
    if base is None:
        need(_positive(x))
        return Fraction(0) if exact(x) and x == 1 else smooth(mp.log, x)
    value = divide(_log(x), _log(base))
    nearest = round(middle(value))
    return Fraction(nearest) if exact(x) and exact(base) and power(base, nearest) == x else value


def _loggamma(x):
    need(not at_pole(x))
    need(_positive(x), Unsure)
    return _log(gamma(x)) if whole(x) and x < 3 else smooth(mp.loggamma, x)


def _rising(x, k):
    if whole(k):
        need(abs(k) < 3000, Unsure)
        factors = math.prod((x + j for j in range(min(int(k), 0), max(int(k), 0))), start=Fraction(1))
        return factors if k >= 0 else divide(1, factors)
    need(not at_pole(x), Unsure)
    return gamma(x + k) * reciprocal_gamma(x)


def _binomial(n, k):
    if whole(k) and k >= 0:
        return divide(_rising(n - k + 1, k), gamma(k + 1))
    need(not at_pole(n + 1), Unsure)
    return gamma(n + 1) * reciprocal_gamma(k + 1) * reciprocal_gamma(n - k + 1)


def _beta(a, b):
    if at_pole(a) or at_pole(b):
        need(False, Unsure if at_pole(a + b) else NoValue)
    return gamma(a) * gamma(b) * reciprocal_gamma(a + b)


def _polygamma(n, x):
    need(whole(n) and 0 <= n < 50 and size_of(x) < 1e4, Unsure)
    need(not at_pole(x))
    return smooth(lambda y: mp.psi(int(n), y), x)


def _small(*arguments):
    need(all(size_of(x) < 200 for x in arguments), Unsure)


def _lowergamma(s, x):
    _small(s, x)
    need(not at_pole(s))
    need(_positive(s), Unsure)
    return divide(power(x, s), s) * _hyper([s], [s + 1], -x)


def _uppergamma(s, x):
    _small(s, x)
    if sign(x) > 0:
        return smooth(mp.gammainc, s, x)
    need(_positive(s))
    return gamma(s) - _lowergamma(s, x)


def _expint(nu, x):
    if sign(x) == 0:
        need(_positive(nu - 1))
        return divide(1, nu - 1)
    return power(x, nu - 1) * _uppergamma(1 - nu, x)


def _bessel(function, regular):
    def value(nu, x):
        _small(nu, x)
        side = sign(x)
        if side > 0 or (side < 0 and regular and whole(nu)):
            return smooth(function, nu, x)
        floor(nu)  # unsure if nu may be whole
        need(regular or not (exact(nu) and nu.denominator == 2), Unsure)
        need(regular and side == 0 and (whole(nu) or sign(nu) > 0))
        return Fraction(sign(nu) == 0)

    return value


def _hyper(upper, lower, z):
    _small(z, *upper, *lower)
    last = min((-a for a in upper if at_pole(a)), default=None)
    poles = [-b for b in lower if at_pole(b)]
    if last is not None and all(last <= pole for pole in poles):
        total = term = Fraction(1)
        for k in range(int(last)):
            term = divide(term * z * math.prod(a + k for a in upper), math.prod(b + k for b in [1, *lower]))
            total = total + term
        return total
    if exact(z) and z == 0:
        need(not poles, Unsure)
        return Fraction(1)
    need(not poles)
    need(len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and sign(1 - z) > 0), Unsure)
    return smooth(lambda *x: mp.hyper(x[: len(upper)], x[len(upper) : -1], x[-1]), *upper, *lower, z)


@lru_cache(maxsize=4096)
def _weight(a, b, k, precision):
    return mp.rgamma(a * k + b)


def _prabhakar(a, b, g, z):
    need(_positive(a))
    _small(b, g)
    growth = size_of(z) ** (1 / float(a)) if size_of(z) < 1e3 and float(a) > 0.1 else math.inf
    need(growth < 60, Unsure)

    def series(a, b, g, z):
        with mp.workprec(mp.prec + 64 + 64 * math.ceil(growth / 20)):
            total, factor, largest = 0, mp.one, 0
            for k in range(3000):
                term = factor * _weight(a, b, k, mp.prec)
                total, largest = total + term, max(largest, abs(term))
                if a * k + b > 2 + growth and abs(term) <= mp.eps * largest:
                    return total
                factor *= z * (g + k) / (k + 1)
        raise Unsure("too many terms")

    return smooth(series, a, b, g, z)


def _heaviside(x, at_zero=HALF):
    return (Fraction(0), at_zero, Fraction(1))[sign(x) + 1]


def _larger(x, y):
    return HALF * (x + y + absolute(x - y)) if not _trusted(x - y) else x if sign(x - y) >= 0 else y


def _trusted(x):
    return size_of(x) > 100 * error_of(x) or exact(x)


def _truncated_power(x, p):
    return power(x, p) if _positive(x) else Fraction(0)


def basis_index(m, k):
    need(exact(m) and exact(k) and m < 500, Unsure)
    need(whole(m) and whole(k) and m >= 0 and 0 <= k < 2**m)
    return Fraction(1)


def tent_series(hurst, x, coefficient=lambda m, k: 1, bound=1):
    """The sum over the levels m of c(m, k) 2^(-mH) times the distance from 2^m x to a whole number."""
    need(_positive(hurst))
    need(float(hurst) > 0.2, Unsure)
    if not (_positive(x) and _positive(1 - x)):
        return Fraction(0)
    point, ratio = middle(x), power(HALF, hurst)
    total, weight = Fraction(0), Fraction(1)
    for m in range(math.ceil(min(mp.prec, 100) / float(hurst))):
        k, rest = divmod(point.numerator << m, point.denominator)
        if rest == 0:
            weight = 0
            break
        total += weight * coefficient(m, k) * Fraction(min(rest, point.denominator - rest), point.denominator)
        weight = weight * ratio
    if exact(x) and exact(weight) and weight == 0:
        return total
    return blurred(total, 100 * float(bound) * (size_of(weight) + error_of(x) ** min(float(hurst), 0.9)))


_ODD = ("sin", "sinh", "tanh", "atan", "asinh", "erf", "erfi", "fresnels", "fresnelc")
_sin, _cos = _plain(mp.sin, known={0: 0}, largest=1e20), _plain(mp.cos, known={0: 1}, largest=1e20)
_sinh, _cosh = _plain(mp.sinh, known={0: 0}), _plain(mp.cosh, known={0: 1})

CONSTANTS = {
    "pi": lambda: Rough(+mp.pi),
    "E": lambda: Rough(+mp.e),
    "e": lambda: Rough(+mp.e),
    "EulerGamma": lambda: Rough(+mp.euler),
}
FUNCTIONS = {
    **{name: _plain(getattr(mp, name), known={0: 0}) for name in _ODD},
    "atan": _plain(mp.atan, known={0: 0}, largest=1e200),
    "tanh": _plain(mp.tanh, known={0: 0}, largest=1e200),
    "exp": _plain(mp.exp, known={0: 1}, largest=1e200),
    "sqrt": lambda x: power(x, HALF),
    "Pow": power,
    "Rational": divide,
    "log": _log,
    "log2": lambda x: _log(x, Fraction(2)),
    "log10": lambda x: _log(x, Fraction(10)),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: divide(_sin(x), _cos(x)),
    "cot": lambda x: divide(_cos(x), _sin(x)),
    "sec": lambda x: divide(1, _cos(x)),
    "csc": lambda x: divide(1, _sin(x)),
    "sinc": _plain(mp.sinc, known={0: 1}),
    "cosh": _cosh,
    "coth": lambda x: divide(_cosh(x), _sinh(x)),
    "sech": lambda x: divide(1, _cosh(x)),
    "csch": lambda x: divide(1, _sinh(x)),
    "asin": _plain(mp.asin, _within_one, {0: 0}),
    "acos": _plain(mp.acos, _within_one, {1: 0}),
    "acosh": _plain(mp.acosh, lambda x: sign(x - 1) >= 0, {1: 0}),
    "atanh": _plain(mp.atanh, lambda x: _positive(1 - x) and _positive(1 + x), {0: 0}),
    "gamma": gamma,
    "loggamma": _loggamma,
    "factorial": lambda n: gamma(n + 1),
    "rf": _rising,
    "binomial": _binomial,
    "beta": _beta,
    "digamma": lambda x: _polygamma(Fraction(0), x),
    "polygamma": _polygamma,
    "lowergamma": _lowergamma,
    "uppergamma": _uppergamma,
    "erfc": _plain(mp.erfc, known={0: 1}),
    "Si": _plain(mp.si, known={0: 0}),
    "Ci": _plain(mp.ci, _positive),
    "Ei": _plain(mp.ei, lambda x: sign(x) != 0),
    "expint": _expint,
    "airyai": _plain(mp.airyai, largest=200),
    "airybi": _plain(mp.airybi, largest=200),
    "zeta": _plain(mp.zeta, lambda s: sign(s - 1) != 0, {0: -HALF, -2: 0}, 200),
    "dirichlet_eta": _plain(mp.altzeta, known={0: HALF, -2: 0}, largest=200),
    "besselj": _bessel(mp.besselj, True),
    "besseli": _bessel(mp.besseli, True),
    "bessely": _bessel(mp.bessely, False),
    "besselk": _bessel(mp.besselk, False),
    "hyper": _hyper,
    "mittag_leffler": lambda a, b, z: _prabhakar(a, b, Fraction(1), z),
    "prabhakar": _prabhakar,
    "Abs": absolute,
    "sign": lambda x: Fraction(sign(x)),
    "floor": floor,
    "ceiling": lambda x: -floor(-x),
    "frac": lambda x: x - floor(x),
    "Heaviside": _heaviside,
    "Max": lambda *xs: reduce(_larger, xs),
    "Min": lambda *xs: -reduce(_larger, [-x for x in xs]),
    "truncated_power": _truncated_power,
    "_index": basis_index,
    "_positive": lambda x: need(_positive(x)) or Fraction(1),
}


def _second_difference(term, m="m", k="k"):
    left, centre, right = (term.format(f"(({k} + {shift})/2^{m})") for shift in ("0", "1/2", "1"))
    return f"_index({m}, {k})*({left} - 2*{centre} + {right})"


# Functions that a formula defines: their parameters, and the formula.
DEFINED = {
    "haar": (
        "m k",
        "_index(m, k)*2^(m/2)*Piecewise((1, 0 < 2^m*t - k <= 1/2), (-1, 1/2 < 2^m*t - k <= 1), (0, True))",
    ),
    "schauder": ("m k", "_index(m, k)*2^(-m/2)*Max(0, 1/2 - Abs(2^m*t - k - 1/2))"),
    "fgn_covariance": ("H x", "_positive(H)*(Abs(x + 1)^(2*H) - 2*Abs(x)^(2*H) + Abs(x - 1)^(2*H))/2"),
    "level_sum_constant": ("a", "_positive(a)*_positive(1 - a)*5*2^(a - 1)/gamma(2 - a)"),
    "tau_left": ("a m k", _second_difference("truncated_power(t - {}, a)") + "/gamma(1 + a)"),
    "tau_right": ("a m k T", _second_difference("truncated_power(Min(T, {}) - t, a)") + "*(-1)/gamma(1 + a)"),
    "delta_kernel": (
        "a m k n l",
        "_positive(a)*" + _second_difference("at(tau_left(a, m, k), Min(t, {}))", "n", "l"),
    ),
    "moment_kernel": (
        "n l m k",
        "(at(schauder(n, l), (k + 1/2)/2^m) - at(schauder(n, l), (k + 1)/2^m))/2^m"
        " + 2^(n/2)*at(delta_kernel(2, n, l, m, k), 1)",
    ),
}
