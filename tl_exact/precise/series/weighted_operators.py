"""Operators on a rough series times a smooth weight."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from flint import acb, arb, ctx, fmpq

from tl_exact.errors import InputError, NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.scales import Probe
from tl_exact.precise.points import Point
from tl_exact.precise.polynomials import coefficients
from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.series.binary import Place
from tl_exact.precise.series.cells import integral_up_to
from tl_exact.precise.series.levels import kernel_series
from tl_exact.precise.series.takagi import takagi_value
from tl_exact.precise.series.weighted import Weighted
from tl_exact.precise.values import ZERO, Value, is_exact, shown, within
from tl_exact.precise.zeros import exact_sign
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import linear_parts, linear_terms
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.series import ROUGH, Takagi, WeightedTakagi


@evaluates(Takagi, WeightedTakagi)
def _value(node: sp.Expr, scope: Scope) -> Value:
    scope.check_ranges(node)
    place = Place(node.args[-1], scope)
    if isinstance(node, Takagi):
        return takagi_value(scope.value(node.args[0]), place)
    return Weighted(node, scope).value(place)


@lru_cache(maxsize=4096)
def is_rough(f: sp.Expr, variable: sp.Symbol) -> bool:
    return any(variable in symbols_of(node) for node in f.atoms(*ROUGH))


def rough_terms(f: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """``f`` as a sum of weight · series, by series. The key 1 holds the part that is not rough."""
    if not is_rough(f, variable):
        return {sp.S.One: f}
    terms: dict[sp.Expr, sp.Expr] = {}
    for constant, term in linear_terms(f, variable):
        factors = sp.Mul.make_args(term)
        rough = [factor for factor in factors if is_rough(factor, variable)]
        if len(rough) > 1 or (rough and not (rough[0].is_Add or isinstance(rough[0], ROUGH))):
            raise UndecidedError(
                f"only smooth multiples of a rough series are supported here; got {brief(term)}"
            )
        if rough and not rough[0].is_Add:
            _line_of(rough[0], variable)
        weight = constant * sp.Mul(*(factor for factor in factors if factor not in rough))
        parts = rough_terms(rough[0], variable) if rough and rough[0].is_Add else {sp.Mul(*rough): sp.S.One}
        for series, inner in parts.items():
            terms[series] = terms.get(series, 0) + weight * inner
    return terms


def _line_of(series: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The offset and slope of the argument. On any other argument H is not the Hölder exponent."""
    line = linear_parts(series.args[-1], variable)
    if line is None or any(variable in symbols_of(arg) for arg in series.args[:-1]):
        raise UndecidedError(
            f"operators on {brief(series)} are not supported: its argument must be linear in t"
        )
    return line


def weighted_integral(
    weight: sp.Expr,
    series: sp.Expr,
    variable: sp.Symbol,
    order: Value,
    span: tuple[Point, Point, Point],
    scope: Scope,
) -> Value:
    """The operator's kernel at t, times the weight and the series, integrated from ``far`` to ``near``.

    ``span`` is (far, near, t), in the order in which the operator meets them. Expanding the weight
    about t turns each power of the distance into a rise in the order.
    """
    far, near, point = span
    side = values.sign(near.value - far.value)
    plain = _plain_integral(series, variable, side, span, scope)
    polynomial = coefficients(weight, variable, point, -side, scope)
    error = ZERO
    if polynomial is None:
        reach = arb(abs(point.value - far.value)).upper()
        polynomial, remainder = _taylor(weight, Anchor(variable, point, -side, scope), reach)
        # Each dropped power is at most ``remainder`` · (s / reach)^2, and the series is bounded.
        size = scope.value(series.args[2]) if isinstance(series, WeightedTakagi) else 1
        size /= 2 * (1 - arb(2) ** -scope.value(series.args[0]))
        if not order > -2:
            raise UndecidedError(
                "a derivative of so high an order of a weighted rough series is not supported"
            )
        error = within(remainder * size * reach**order * values.reciprocal_gamma(order) / (order + 2))
    terms = ((c * values.rising(order, j), order + j) for j, c in enumerate(polynomial))
    return sum((factor * plain(raised) for factor, raised in terms if not factor == 0), error)


def _taylor(weight: sp.Expr, anchor: Anchor, reach: arb) -> tuple[list[arb], arb]:
    """Taylor coefficients from values on a circle, and a bound on the rest within ``reach``, by Cauchy."""
    germ = anchor.germ(weight)
    for factor in (16, 4, 2):
        radius = factor * reach
        bound = acb(germ.value(Probe(acb(within(radius), within(radius))))) if germ.is_smooth else None
        if bound is not None and bound.is_finite() and values.log2_size(bound.abs_upper()) < 4 * ctx.prec:
            break
    else:
        raise UndecidedError(
            f"the factor {brief(weight)} of a rough series is not analytic on a wide enough disc"
        )
    size = bound.abs_upper()
    count = 3 + int((values.goal_bits() + max(0.0, values.log2_size(size))) / (factor.bit_length() - 1))
    turns = (acb(fmpq(2 * j, count)).exp_pi_i() for j in range(count))
    sums = acb.dft([acb(germ.value(Probe(reach * turn))) for turn in turns])
    # Both the aliasing and the truncation are tails of size · factor^-n from n = count on.
    tail = 2 * size / arb(factor) ** count
    return [((total / count).real + within(tail)) / reach**j for j, total in enumerate(sums)], tail


def _plain_integral(
    series: sp.Expr, variable: sp.Symbol, side: int, span: tuple[Point, Point, Point], scope: Scope
) -> Callable[[Value], Value]:
    """The same integral with no weight, as a function of the order."""
    line, ends = _line_of(series, variable), [point.exactly() for point in span]
    if None in ends:
        raise UndecidedError(f"operators on {brief(series)} need breakpoints that have a formula")
    direction = exact_sign(line[1], scope) * side
    if direction == 0:
        constant = scope.value(substituted(series, {variable: 0}))
        return lambda order: constant * _kernel_mass(order, span)
    mirrored = direction < 0
    moved = [line[0] + line[1] * end for end in ends]
    far, near, point = (Place(1 - x if mirrored else x, scope) for x in moved)
    near = point if span[1] is span[2] else near

    def integral(order: Value) -> Value:
        upper, lower = (_from_zero(series, mirrored, order, stop, point) for stop in (near, far))
        return (upper - lower) * values.power(abs(scope.value(line[1])), -order)

    return integral


def _kernel_mass(order: Value, span: tuple[Point, Point, Point]) -> Value:
    far, near, point = span
    rest = ZERO if near is point else values.power(abs(point.value - near.value), order)
    return (values.power(abs(point.value - far.value), order) - rest) * values.reciprocal_gamma(1 + order)


def _from_zero(series: sp.Expr, mirrored: bool, order: Value, stop: Place, place: Place) -> Value:
    scope = place.scope
    if exact_sign(stop.expr, scope) <= 0:
        return ZERO
    if exact_sign(stop.expr - 1, scope) > 0:
        stop = Place(sp.S.One, scope)
    hurst = scope.value(series.args[0])
    reaches_t = exact_sign(stop.expr - place.expr, scope) == 0
    if reaches_t:
        stop = place
        _require_derivative(series, hurst, -order, place)
    if isinstance(series, WeightedTakagi):
        return Weighted(series, scope, mirrored).integral_up_to(order, stop, place)
    if reaches_t and not scope.policy.by_definition:
        return kernel_series(hurst, 1 + order, place)
    return integral_up_to(hurst, order, stop, place)


def _require_derivative(series: sp.Expr, hurst: Value, alpha: Value, place: Place) -> None:
    if alpha < hurst and alpha < 1:
        return
    excess, past_one = values.sign(alpha - hurst), values.sign(alpha - 1)
    asked = f"order {shown(alpha)} at H = {shown(hurst)}"
    if excess < 0:
        raise InputError(
            f"derivatives of order 1 or more of a series with H > 1 are unsupported; got {asked}"
        )
    dyadic = is_exact(place.value) and place.value.q & (place.value.q - 1) == 0
    if isinstance(series, Takagi) and excess == 0 and past_one < 0 and dyadic:
        raise NoValueError(
            f"the derivative of {asked} does not exist at a dyadic t: its series diverges to -infinity "
            "(Proposition 3.3)"
        )
    raise NoValueError(
        f"the order must be below min(H, 1); got {asked}. From there on the levels of the series need not "
        "shrink, and a partial sum means nothing"
    )
