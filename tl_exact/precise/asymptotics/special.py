"""Special functions of an expansion: asymptotic series for a large argument, and Taylor series otherwise."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import sympy as sp
from flint import acb, acb_series, arb, ctx, fmpq

from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.elementary import cosine, exp, log, power
from tl_exact.precise.asymptotics.expansions import Expansion
from tl_exact.precise.special_functions import Special
from tl_exact.precise.values import HALF, ONE, Value, within
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import power as held_power

_ARGUMENT = sp.Dummy("y", dummy_index=1031)
_HIGHEST_DERIVATIVE = 6


def _inverse(y: Expansion, count: int = 1) -> Expansion:
    return power(y, Constant(fmpq(-count)))


def _constant(formula: sp.Expr, y: Expansion) -> Expansion:
    return y.region.constant(Constant.of(formula, y.scale.scope))


def _enveloping(u: Expansion, terms: Iterator[Constant], valid_past: Value, factor: int = 1) -> Expansion:
    """A series whose error after n terms is within ``factor`` times the next, once n > ``valid_past``."""
    return u.series(terms, lambda n, c: factor * c.size if n > valid_past else arb.nan())


def _products(ratio: Callable[[int], Constant]) -> Iterator[Constant]:
    term = Constant(ONE)
    for n in count():
        yield term
        term = term * ratio(n)


def _corrections(s: Constant, y: Expansion) -> Expansion:
    """The sum of B_2j (s + 1)_(2j - 2) / (2j)! · y^(2 - 2j) over j >= 1, as in Stirling's series."""
    rising = _products(
        lambda n: (s.plus(2 * n + 1) * s.plus(2 * n + 2)).times(fmpq(1, (2 * n + 3) * (2 * n + 4)))
    )
    terms = (c.times(fmpq.bernoulli(2 * n + 2) / 2) for n, c in enumerate(rising))
    return _enveloping(_inverse(y, 2), terms, -(s.value + 1) / 2, factor=2)


def loggamma(y: Expansion) -> Expansion:
    region = y.region
    front = (y - region.constant(HALF)) * log(y) - y + _constant(fn.log(2 * sp.pi) / 2, y)
    return front + _inverse(y) * _corrections(Constant(fmpq()), y)


def hurwitz(s: Constant, y: Expansion) -> Expansion:
    """ζ(s, y); for s = 1, where that has a pole, -ψ(y)."""
    rest = y.region.constant(HALF) + (_inverse(y) * _corrections(s, y)).scaled(s)
    if s.value == 1:
        return _inverse(y) * rest - log(y)
    return power(y, s.times(-1)) * (y.scaled(s.applied(lambda x: 1 / (x - 1), y.scale.scope)) + rest)


def _polygamma(n: Constant, y: Expansion) -> Expansion:
    factor = n.applied(lambda x: -held_power(-sp.S.One, x) * fn.factorial(x), y.scale.scope)
    return hurwitz(n.plus(1), y).scaled(factor)


def _zeta(y: Expansion) -> Expansion:
    """Past n terms, the sum of k^-y is at most 2 n^-y once y > n + 1."""
    region = y.region
    last = 3 if region.start is None else min(9, 3 + region.depth // region.start)
    if (y - region.constant(last + 1)).sign() <= 0:
        raise NoExpansionError("the argument of zeta is not yet large")
    *terms, beyond = (exp(y * _constant(-fn.log(n), y)) for n in range(2, last + 1))
    error = region.bounded((monomial, 2 * size) for monomial, size in beyond.majorant.items())
    return region.total([region.constant(1), *terms, error])


def _uppergamma(a: Constant, y: Expansion) -> Expansion:
    """DLMF 8.11.2, whose remainder is bounded as in 8.11(i)."""
    series = _enveloping(_inverse(y), _products(lambda n: a.plus(-1 - n)), a.value - 1)
    return power(y, a.plus(-1)) * exp(y.scaled(Constant(-ONE))) * series


def _hankel(order: Constant) -> Iterator[Constant]:
    return _products(lambda n: (order * order).plus(-((n + HALF) ** 2)).times(fmpq(1, 2 * n + 2)))


def _besselk(order: Constant, y: Expansion) -> Expansion:
    """DLMF 10.40.2 and 10.40(ii)."""
    series = _enveloping(_inverse(y), _hankel(order), abs(order.value))
    return (
        _constant(sp.sqrt(sp.pi / 2), y) * power(y, Constant(-HALF)) * exp(y.scaled(Constant(-ONE))) * series
    )


def _ripple(
    y: Expansion, angle: Expansion, terms: Callable[[], Iterator[Constant]], past: Value
) -> Expansion:
    """(a_0 - a_2/y^2 + ...) cos(angle) - (a_1/y - a_3/y^3 + ...) sin(angle), where both series envelop."""
    even, odd = (
        _enveloping(
            _inverse(y, 2), (c.times((-1) ** (n // 2)) for n, c in enumerate(terms()) if n % 2 == r), past
        )
        for r in (0, 1)
    )
    return even * cosine(angle) - _inverse(y) * odd * cosine(angle, 1)


def _bessel(quarter_turns: int, order: Constant, y: Expansion) -> Expansion:
    """DLMF 10.17.3, 10.17.4 and 10.17(iii)."""
    angle = y - _constant(sp.pi * (2 * order.formula() + 1 + 2 * quarter_turns) / 4, y)
    ripple = _ripple(y, angle, partial(_hankel, order), abs(order.value) / 2 + 1)
    return _constant(sp.sqrt(2 / sp.pi), y) * power(y, Constant(-HALF)) * ripple


def _sine_integral(quarter_turns: int, y: Expansion) -> Expansion:
    """π/2 - Si(y), or after a quarter turn Ci(y): DLMF 6.12(ii)."""
    angle = y - _constant(sp.pi * quarter_turns / 2, y)
    return _inverse(y) * _ripple(y, angle, lambda: _products(lambda n: Constant(fmpq(-1 - n))), 0)


def mittag_leffler(a: Constant, b: Constant, y: Expansion) -> Expansion:
    """E_{a,b}(-y) for a < 1, from Hankel's contour drawn onto the negative axis."""
    scope = y.scale.scope
    if not a.value < 1:
        raise NoExpansionError("Mittag-Leffler's function is expanded only for a < 1")
    distance = arb.pi() * arb(a.value).max(HALF).sin_pi()
    terms = (
        (b + a.times(-1 - n)).applied(lambda x: 1 / fn.gamma(x), scope).times((-1) ** n) for n in count()
    )

    def remainder(n: int, _: Constant) -> arb:
        exponent = arb(a.value * (n + 1) - b.value + 1)
        return exponent.gamma() / distance if exponent > 0 else arb.nan()

    return _inverse(y) * _inverse(y).series(terms, remainder)


# For an argument that tends to +∞. Each takes the parameters, then the argument.
ASYMPTOTIC: dict[tuple[type, int], Callable[..., Expansion]] = {
    (fn.loggamma, 1): loggamma,
    (fn.gamma, 1): lambda y: exp(loggamma(y)),
    (fn.polygamma, 2): _polygamma,
    (fn.zeta, 1): _zeta,
    (fn.zeta, 2): hurwitz,
    (fn.uppergamma, 2): _uppergamma,
    (fn.besselk, 2): _besselk,
    (fn.besselj, 2): partial(_bessel, 0),
    (fn.bessely, 2): partial(_bessel, 1),
    (fn.Si, 1): lambda y: _constant(sp.pi / 2, y) - _sine_integral(0, y),
    (fn.Ci, 1): partial(_sine_integral, 1),
}


def taylor(node: sp.Expr, special: Special, centre: Constant, u: Expansion) -> Expansion:
    """The function at centre + u. It must have a value at the centre."""
    scope = u.scale.scope
    parameters = [scope.value(argument) for argument in special.arguments[:-1]]
    general = type(node)(*node.args[:-1], _ARGUMENT)

    def function(z: acb, is_wide: bool) -> acb:
        return acb(
            special.apply(*parameters, z) if not is_wide or special.is_analytic(*parameters, z) else "nan"
        )

    def derivative(n: int, point: sp.Expr) -> sp.Expr:
        return substituted(differentiated(general, _ARGUMENT, n), {_ARGUMENT: point}) / math.factorial(n)

    def coefficient(n: int, value: arb) -> Constant:
        if n == 0:
            return centre.applied(partial(derivative, 0), scope)
        is_known = (
            n <= _HIGHEST_DERIVATIVE and centre.has_formula and node.slope(len(node.args) - 1) is not None
        )
        return Constant(value, (partial(derivative, n), centre) if is_known else None)

    coefficient(0, arb())
    return _by_cauchy(function, centre.value, u, coefficient)


def zeta_near_one(u: Expansion) -> Expansion:
    def regular_part(z: acb, _: bool) -> acb:
        return acb_series([z], prec=1).zeta(1, True)[0]

    def coefficient(n: int, value: arb) -> Constant:
        return Constant(value) if n else Constant.of(sp.EulerGamma, u.scale.scope)

    return _inverse(u) + _by_cauchy(regular_part, ONE, u, coefficient)


def _by_cauchy(
    function: Callable[[acb, bool], acb],
    centre: Value,
    u: Expansion,
    coefficient: Callable[[int, arb], Constant],
) -> Expansion:
    """Coefficients from values on a circle, and every error from a bound on a disc 16 times as wide."""
    reach = u.sup()
    for halvings in (1, 2, 3, 5, 8, 12, 20, 32, 64):
        radius = arb((1, -halvings))
        if not 2 * reach < radius:
            break
        if (box := function(acb(centre + within(radius), within(radius)), True)).is_finite():
            break
    if not (2 * reach < radius and box.is_finite()):
        raise NoExpansionError("a function is not shown to be analytic where its argument lies")
    size, circle, points = box.abs_upper(), radius / 16, ctx.prec // 4 + 8
    u.scale.scope.policy.steps.spend(10 * points)
    sums = acb.dft(
        [function(centre + circle * acb(fmpq(2 * j, points)).exp_pi_i(), False) for j in range(points)]
    )
    aliasing = 2 * size / arb(16) ** points
    found = ((total / points).real / circle**n + within(aliasing / radius**n) for n, total in enumerate(sums))
    return u.series(map(coefficient, count(), found), lambda n, _: 2 * size / radius**n)
