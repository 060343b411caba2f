"""Points of a case, in floats. They only spare the search a goal that is false; no proof rests on them."""

import math
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import Any

from mpmath import fp

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.structure import RAMP, form_of
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal.forms import Form
from tl_exact.symbolic.signs import NONNEGATIVE, Signs

Point = dict[int, float]

_WANTED, _TRIES, _LONGEST_SUM = 6, 20, 200
_UNKNOWN = (ArithmeticError, ValueError, KeyError, TypeError)
_FUNCTIONS: dict[Any, Callable[..., float]] = {
    RAMP: lambda x, p: x**p if x > 1e-12 else 0.0,
    fn.floor: lambda x: math.floor(x + 1e-12),
    "1/gamma": fp.rgamma,
    fn.polygamma: lambda n, x: (
        fp.psi(0, x) if not n else (-1) ** (n + 1) * math.gamma(n + 1) * fp.zeta(n + 1, x)
    ),
    **{
        getattr(fn, name): getattr(math, name)
        for name in ("log", "gamma", "sin", "cos", "atan", "asin", "erf")
    },
}


def _terms(case: Case, form: Form, point: Point) -> list[float]:
    found = []
    for monomial, coefficient in form:
        value = float(coefficient)
        for atom, exponent in monomial:
            value *= math.pow(_atom(case, atom, point), _value(case, exponent, point))
        found.append(value)
    return found


def _value(case: Case, form: Form, point: Point) -> float:
    return math.fsum(_terms(case, form, point))


def _atom(case: Case, atom: int, point: Point) -> float:
    kind, payload = case.atoms[atom]
    if kind in ("leaf", "prime"):
        return point[atom] if case.leaves(atom) else float(payload)
    if kind == "sum":
        return _value(case, payload, point)
    if kind is fn.Sum:
        variable, body, *ends = payload
        (k,), (low, high) = case.leaves(variable), (round(_value(case, end, point)) for end in ends)
        if high - low > _LONGEST_SUM:
            raise ValueError
        terms = [x for i in range(low, high + 1) for x in _terms(case, body, {**point, k: i})]
        if not (total := _total(terms)) and math.fsum(terms):
            raise ValueError  # its terms cancel, and a small value may matter to what is outside
        return total
    return float(_FUNCTIONS[kind](*(_value(case, part, point) for part in payload)))


def _total(terms: list[float]) -> float:
    """0 if rounding might have decided its sign."""
    total = math.fsum(terms)
    return total if abs(total) > 1e-8 * math.fsum(map(abs, terms)) else 0.0


def _sign(case: Case, form: Form, point: Point) -> int:
    total = _total(_terms(case, form, point))
    return (total > 0) - (total < 0)


def _is_inside(case: Case, point: Point) -> bool:
    # An assumption on a floor may have been made again as 0 = 0, and be left only among the facts.
    floors = [(fact.form, NONNEGATIVE) for fact in case.facts if case.atoms_of_kind(fact.form, fn.floor)]
    for form, signs in (*(known[:2] for known in case.known), *floors):
        with suppress(*_UNKNOWN):
            if _sign(case, form, point) not in signs:
                return False
    return True


def _completed(case: Case, start: Point, random: Random) -> Point | None:
    point = {x: value for x, value in start.items() if x not in case.values}
    for x in sorted(case.scope - set(point) - set(case.values), key=lambda x: _turn(case, x)):
        low, high = -math.inf, math.inf
        for form, _ in case.facts:
            if case.varies(form, x) and (line := case.line(form, x)):
                with suppress(*_UNKNOWN):
                    offset, slope = (_value(case, part, point) for part in line)
                    low, high = (
                        (max(low, -offset / slope), high) if slope > 0 else (low, min(high, -offset / slope))
                    )
        width = math.exp(random.uniform(-1, 2.5))
        low = low if low > -math.inf else min(high, width) - 2 * width
        value = low + ((high if high < math.inf else low + width) - low) * random.betavariate(0.7, 0.7)
        if not math.isfinite(value):
            return None
        point[x] = round(value) if x in case.integers else value
    return point if _is_inside(case, point) else None


def _turn(case: Case, x: int) -> tuple[bool, bool, int]:
    """A variable that some condition cannot be solved for goes before the others."""
    is_straight = all(case.line(form, x) for form, _ in case.facts if case.varies(form, x))
    return form_of(x) not in case.symbols.values(), is_straight, x


def points_of(case: Case) -> list[Point]:
    state, points = case.points or (None, [])
    if state != (case.scope, len(case.known), len(case.values)):
        random = Random(len(case.known))
        found = []
        for start in [*points, *points, *[Point()] * _TRIES]:
            case.spend(len(case.known))
            if (point := _completed(case, start, random)) is not None and point not in found:
                found.append(point)
            if len(found) == _WANTED:
                break
        case.points = (case.scope, len(case.known), len(case.values)), (points := found)
    return points


def looks_false(case: Case, form: Form, allowed: Signs) -> bool:
    for point in points_of(case):
        with suppress(*_UNKNOWN):
            if (sign := _sign(case, form, point)) and sign not in allowed:
                return True
    return False
