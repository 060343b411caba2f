"""Declared functions as atoms: their domains, symmetries, recurrences, slopes, signs and series."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy as sp

from tl_exact.checking.proving.case import HOOKS, MAKERS, READERS, Body, Case, Names, Values, registered
from tl_exact.checking.proving.facts import NEGATIVE, SplitNeededError, flipped
from tl_exact.checking.proving.linear import Fact
from tl_exact.checking.proving.rules import arbitrary
from tl_exact.checking.proving.structure import (
    BINDERS,
    Hypergeometric,
    StuckError,
    Unknown,
    form_of,
    natural,
    negated,
    over,
    shifted,
)
from tl_exact.symbolic.branches import comparisons_in, defined, domain_of
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import DECLARED, Kernel, Word, unevaluated
from tl_exact.symbolic.nodes.identities import FORMULAS, LIMITS, ODD, SERIES
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled
from tl_exact.symbolic.signs import ANY_SIGN, NONNEGATIVE, POSITIVE, Signs
from tl_exact.symbolic.symbols import key_of

WAVES = (fn.sin, fn.cos)

_PLACES = [sp.Dummy(f"x{i}", dummy_index=2000 + i) for i in range(12)]
_POSITIVE_PLACES = [sp.Dummy(x.name, dummy_index=x.dummy_index, positive=True) for x in _PLACES]
_INDEX = sp.Dummy("k", dummy_index=1999)
_SMOOTH = [kind for kind in DECLARED if getattr(kind, "smooth", False) and not issubclass(kind, Kernel)]


class Expansion(NamedTuple):
    constant: Form
    term: Body  # from k = 0
    is_power_series: bool


@cache
def generic(kind: Any, count: int, positive: tuple[int, ...] = ()) -> Any:
    """The node with a placeholder for each argument."""
    places = [(_POSITIVE_PLACES if i in positive else _PLACES)[i] for i in range(len(_PLACES[:count]))]
    if count > len(_PLACES):
        raise StuckError("a function has too many parameters")
    if isinstance(kind, Hypergeometric):
        return fn.hyper(places[: kind.upper], places[kind.upper : -1], places[-1])
    return unevaluated(kind, places)


def _placed(arguments: tuple[Form, ...]) -> Names:
    return dict(zip(map(key_of, _PLACES), arguments, strict=False))


@registered(READERS, *(kind for kind in _SMOOTH if kind not in (fn.exp, fn.log, fn.gamma)), Takagi)
def _function(case: Case, node: sp.Expr) -> Form:
    if isinstance(node, fn.hyper):
        upper, lower, z = node.args
        return applied(case, Hypergeometric(len(upper)), *map(case.form, (*upper, *lower, z)))
    return applied(case, type(node), *map(case.form, node.args))


@registered(READERS, fn.binomial)
def _binomial(case: Case, node: sp.Expr) -> Form:
    """Where its signs alternate with k, in the form that shows them."""
    n, k = map(case.form, node.args)
    counts = case.is_whole(k) and case.leaves(k) and -1 not in case.possible_signs(k)
    if counts and (
        case.possible_signs(n) == NEGATIVE or 0 not in case.possible_signs(minus(n, case.floor(n)))
    ):
        below = map(case.reciprocal_gamma, (negated(n), shifted(k, 1)))
        return case.product(case.power(constant(-1), k), case.gamma(minus(k, n)), *below)
    return case.form(defined(node))


@registered(MAKERS, None)
def _function_again(case: Case, atom: int, values: Values) -> Form:
    return applied(case, case.atoms[atom].kind, *case.arguments(atom, values))


def applied(case: Case, kind: Any, *arguments: Form) -> Form:
    if simple := {fn.log: case.logarithm, fn.gamma: case.gamma, "1/gamma": case.reciprocal_gamma}.get(kind):
        return simple(*arguments)
    if kind in WAVES:
        return wave(case, kind, *arguments)
    node = generic(kind, len(arguments))
    with case.meaning(_placed(arguments)):
        if isinstance(node, Word):
            case.check_ranges(node)
        positive = tuple(i for i, x in enumerate(arguments) if case.possible_signs(x) == POSITIVE)
        if not case.holds(domain_of(generic(kind, len(arguments), positive))):
            raise StuckError(f"{type(node).__name__} may have no value")
        if kind in FORMULAS and (kind is not fn.uppergamma or case.possible_signs(arguments[0]) == POSITIVE):
            return case.form(FORMULAS[kind](*node.args))
    if kind in ODD and arguments[0] and case.leading(arguments[0])[1] < 0:
        return negated(applied(case, kind, negated(arguments[0])))
    if (value := _special_value(case, kind, arguments)) is not None:
        return value
    if isinstance(kind, Hypergeometric):
        upper, lower = (
            sorted(part, key=hash) for part in (arguments[: kind.upper], arguments[kind.upper : -1])
        )
        arguments = (*upper, *lower, arguments[-1])
    return case.valued(kind, arguments)


def _special_value(case: Case, kind: Any, arguments: tuple[Form, ...]) -> Form | None:
    x = arguments[-1]
    if isinstance(kind, Hypergeometric):
        return _hypergeometric(case, list(arguments[: kind.upper]), list(arguments[kind.upper : -1]), x)
    if kind is Takagi:
        if 1 not in case.possible_signs(x) or 1 not in case.possible_signs(minus(ONE, x)):
            return ZERO
        if (point := forms.as_number(x)) is not None and point.denominator < 200:
            return case.read(Takagi(_PLACES[0], sp.Rational(point)).summed(), _placed(arguments))
        return None
    if kind is MittagLeffler and arguments[:2] == (ONE, ONE):
        return case.exponential(x)
    if not x and (series := expansion(case, kind, arguments)) and series.is_power_series:
        return series.term(case, ZERO)
    if kind is fn.polygamma and (order := natural(arguments[0])) is not None:
        below = shifted(x, -1)
        if 1 <= forms.constant_part(x) <= 50 and case.possible_signs(below) == POSITIVE:
            jump = scaled(case.power(below, constant(-order - 1)), (-1) ** order * math.factorial(order))
            return added(applied(case, kind, arguments[0], below), jump)
    if not isinstance(generic(kind, len(arguments)), fn.Function) or any(map(case.leaves, arguments)):
        return None
    value = kind(*map(case.expression, arguments))
    return None if value.has(kind) else case.read(value)


def _hypergeometric(case: Case, upper: list[Form], lower: list[Form], z: Form) -> Form | None:
    if not z or ZERO in upper:
        return ONE
    for a in upper:
        if a in lower and case.possible_signs(a) == POSITIVE:
            upper.remove(a)
            lower.remove(a)
            return applied(case, Hypergeometric(len(upper)), *upper, *lower, z)
    if not lower and not upper:
        return case.exponential(z)
    if not lower and len(upper) == 1 and case.signs(minus(ONE, z)) == POSITIVE:
        return case.power(minus(ONE, z), negated(upper[0]))
    if z == ONE and (len(upper), len(lower)) == (2, 1):  # Gauss's theorem
        gammas = lower[0], minus(lower[0], added(*upper))
        if all(case.possible_signs(x) == POSITIVE for x in gammas):
            below = (case.reciprocal_gamma(minus(lower[0], a)) for a in upper)
            return case.product(*map(case.gamma, gammas), *below)
    return None


def wave(case: Case, kind: Any, angle: Form) -> Form:
    """sin or cos, with a positive leading term and a phase in [0, π/2)."""
    if angle and case.leading(angle)[1] < 0 and len(angle) + bool(case.leaves(angle)) > 1:
        return scaled(wave(case, kind, negated(angle)), -1 if kind is fn.sin else 1)
    pi = case.atom("leaf", sp.pi)
    turns = case.quotient(angle, pi)
    whole = frozenset(term for term in turns if term[0] and case.is_whole(frozenset({term})))
    quarters = math.floor(2 * forms.constant_part(turns))
    turns = shifted(turns - whole, -Fraction(quarters, 2))
    quarters += kind is fn.cos
    kind, angle = WAVES[quarters % 2], case.times(turns, pi)
    factor = case.power(constant(-1), shifted(whole, quarters // 2 % 2))
    if (share := forms.as_number(turns)) is not None:
        if not (value := kind(sp.Rational(share) * sp.pi)).has(*WAVES):
            return case.times(factor, case.read(value))
    elif case.leading(angle)[1] < 0 and not forms.constant_part(turns):
        factor, angle = scaled(factor, -1 if kind is fn.sin else 1), negated(angle)
    return case.times(factor, case.valued(kind, (angle,)))


def expansion(
    case: Case, kind: Any, arguments: tuple[Form, ...], table: dict[Any, Any] = SERIES
) -> Expansion | None:
    """Its series, if it has one that is known to hold here."""
    if (declared := table.get(fn.hyper if isinstance(kind, Hypergeometric) else kind)) is None:
        return None
    series, env = declared(_INDEX, *generic(kind, len(arguments)).args), _placed(arguments)
    with case.meaning(env):
        if not case.holds(series.condition):
            return None
        return Expansion(case.form(series.constant), case.body(series.term, _INDEX), series.power)


def slope(case: Case, kind: Any, arguments: tuple[Form, ...], position: int = -1, order: int = 1) -> Form:
    """A derivative in one argument, at a point that is shown to be inside the domain."""
    if isinstance(kind, Unknown):
        return arbitrary.slope(case, kind, arguments, order)
    if kind == "1/gamma" or not (node := generic(kind, len(arguments))).smooth:
        raise StuckError("a function is not known to be smooth")
    place = _PLACES[: len(arguments)][position]
    with case.meaning(_placed(arguments)):
        for comparison in comparisons_in(domain_of(node)) if kind is not fn.gamma else ():
            if comparison.has(place) and not case.decides(
                case.form(comparison.lhs - comparison.rhs), ANY_SIGN - {0}
            ):
                raise StuckError("a function is differentiated at the edge of its domain")
        if (formula := differentiated(node, place, order)).has(fn.Derivative):
            raise StuckError("a function has no known derivative")
        return case.form(formula)


@registered(HOOKS, "signs")
def _signs(case: Case, atom: int) -> Signs:
    kind, arguments = case.atoms[atom]
    sign = case.possible_signs
    if isinstance(kind, Unknown):
        return arbitrary.signs(case, kind)
    if kind in WAVES:
        pi = case.atom("leaf", sp.pi)
        x = added(arguments[0], over(pi, 2)) if kind is fn.cos else arguments[0]
        for side in (1, -1):
            if -1 not in (ends := sign(scaled(x, side)) | sign(minus(pi, scaled(x, side)))):
                return ends | {1} if side > 0 else flipped(ends | {1})
        return ANY_SIGN
    if kind is Takagi:
        return NONNEGATIVE
    if (
        kind is MittagLeffler
        or isinstance(kind, Hypergeometric)
        or kind is fn.besseli
        or kind is fn.lowergamma
    ):
        *parameters, z = map(sign, arguments)  # no term of the series is negative
        if all(s == POSITIVE for s in parameters) and -1 not in z:
            return POSITIVE | z if kind in (fn.besseli, fn.lowergamma) else POSITIVE
    if kind is fn.polygamma and (order := natural(arguments[0])) and sign(arguments[1]) == POSITIVE:
        return POSITIVE if order % 2 else NEGATIVE
    if kind in (*BINDERS, "1/gamma", fn.floor):
        return ANY_SIGN
    node = generic(kind, len(arguments))
    if (simpler := node.sign_like()) is not None:
        with suppress(StuckError, SplitNeededError):
            return sign(case.read(simpler, _placed(arguments)))
    return node.signs()


@registered(HOOKS, "facts")
def _facts(case: Case, atom: int) -> Iterator[Fact]:
    kind = case.atoms[atom].kind
    if isinstance(kind, Unknown):
        yield from arbitrary.facts(case, atom)
    elif (bound := sp.S.One if kind in WAVES else LIMITS.get(kind)) is not None:
        for side in (1, -1):
            yield Fact(added(case.read(bound), scaled(form_of(atom), side)), kind not in WAVES)
