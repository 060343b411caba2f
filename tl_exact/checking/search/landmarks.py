"""The places where a formula is most likely to be wrong, read off the formula itself."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

import sympy as sp
from flint import fmpq

from tl_exact.checking.domain import by_name, exact_number
from tl_exact.checking.points import Sample, rational_near, scope_at
from tl_exact.errors import TLExactError
from tl_exact.precise.breakpoints import Breakpoints
from tl_exact.precise.points import Point
from tl_exact.precise.scope import Policy
from tl_exact.precise.values import AmbiguousError, is_exact, rational
from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, is_polynomial, linear_parts
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Functional, Kernel, Node, names_in, symbols_of
from tl_exact.symbolic.nodes.operators import FRACTIONAL
from tl_exact.symbolic.nodes.powers import TruncatedPower
from tl_exact.symbolic.nodes.series import ROUGH

_OPAQUE = (Functional, fn.Sum, fn.Product, fn.Integral, fn.Derivative, fn.Limit, *ROUGH)
_MOST_SWITCHES = 200
_MOST_CUTS = 64
_MOST_STEPS = 16
_BISECTIONS = 4
_MOST_SCANNED = 256


def switches_of(expressions: list[sp.Expr]) -> list[sp.Basic]:
    """Expressions whose changes of formula are the breakpoints, poles and peaks of those given."""
    free = {s for expr in expressions for s in symbols_of(expr)}
    found: dict[sp.Expr, None] = {}
    seen: set[sp.Basic] = set()
    for expr in expressions:
        found |= dict.fromkeys(_quantities(expr, seen))
    usable = [x for x in found if symbols_of(x) and symbols_of(x) <= free and not x.has(*_OPAQUE)]
    kept = set(sorted(usable, key=lambda x: len(symbols_of(x)))[:_MOST_SWITCHES])
    renamed = dict.fromkeys(by_name(x) for x in usable if x in kept)
    return [x if isinstance(x, STAIRS) else fn.sign(x) for x in renamed]


def _quantities(expr: sp.Basic, seen: set[sp.Basic]) -> Iterator[sp.Expr]:
    if expr in seen or not expr.args:
        return
    seen.add(expr)
    if isinstance(expr, Kernel):
        yield from _quantities(defined(expr), seen)
        return
    inner = [quantity for arg in expr.args for quantity in _quantities(arg, seen)]
    if isinstance(expr, (Functional, fn.Integral, fn.Sum, fn.Product)):
        variable, *ends = (expr.variable, expr.point) if isinstance(expr, Functional) else expr.args[1]
        if isinstance(expr, FRACTIONAL):
            ends.append(expr.limit_point)
            inner += [expr.order - 1, expr.point - expr.limit_point]
        seen -= {part for part in seen if part.has(variable)}  # another operator may have other ends
        inner = [
            substituted(quantity, {variable: end})
            for quantity in inner
            for end in ends
            if not end.is_infinite
        ]
    if isinstance(expr, fn.Limit):
        inner = [] if expr.point.is_infinite else [substituted(x, {expr.variable: expr.point}) for x in inner]
    yield from inner
    if isinstance(expr, BRANCHING):
        yield branch_of(expr).switch
    elif isinstance(expr, STAIRS):
        yield expr
    elif (
        isinstance(expr, (sp.Pow, sp.Function, fn.Function))
        and expr.args[0].is_Add
        and all(is_polynomial(expr.args[0], s) for s in symbols_of(expr))
    ):
        yield expr.args[0]
    elif isinstance(expr, (fn.sin, fn.cos)):
        yield expr


@lru_cache(maxsize=4096)
def is_polynomial_in(switch: sp.Basic, symbol: sp.Symbol) -> bool:
    """Piece by piece. The cuts of any other switch take a long bisection to find."""
    if switch == symbol or symbol not in symbols_of(switch):
        return True
    if switch.is_Pow:
        return bool(switch.exp.is_Integer) and is_polynomial_in(switch.base, symbol)
    if isinstance(switch, TruncatedPower) and not switch.args[1].is_Integer:
        return False
    if isinstance(switch, Kernel):
        return is_polynomial_in(defined(switch), symbol)
    plain = not isinstance(switch, Node) or isinstance(switch, (*BRANCHING, *STAIRS, fn.Piecewise))
    return plain and all(is_polynomial_in(arg, symbol) for arg in switch.args)


class Landmarks:
    """The cuts of switches, remembered. Only a few are looked for by bisection."""

    def __init__(self, policy: Policy, deep: bool) -> None:
        self._policy = policy
        self._bisections_left = _BISECTIONS * (_BISECTIONS if deep else 1)
        self._known: dict[tuple[object, ...], list[sp.Expr]] = {}

    def cuts(
        self, switch: sp.Basic, symbol: sp.Symbol, ends: tuple[fmpq, fmpq], sample: Sample, whole: bool
    ) -> list[sp.Expr]:
        """Where the switch changes between the ends, as ``symbol`` moves and the rest of the sample stays."""
        key = (switch, symbol, ends, *(sample.get(name) for name in sorted(names_in(switch))))
        if key not in self._known:
            find = _cuts
            if not is_polynomial_in(switch, symbol):
                find = _scanned if whole and ends[1] - ends[0] <= _MOST_SCANNED else _cuts
                self._bisections_left -= 1
                if self._bisections_left < 0:
                    return []
            self._known[key] = find(switch, symbol, ends, sample, self._policy) if ends[0] < ends[1] else []
        return self._known[key]


def _cuts(
    switch: sp.Basic, symbol: sp.Symbol, ends: tuple[fmpq, fmpq], sample: Sample, policy: Policy
) -> list[sp.Expr]:
    scope = scope_at(sample, policy)
    try:
        if isinstance(switch, STAIRS) and (line := linear_parts(switch.args[0], symbol)):
            offset, slope = map(scope.value, line)
            if is_exact(offset) and is_exact(slope):
                return _steps(offset, slope, ends)
        pieces = Breakpoints(symbol, scope).pieces(switch, Point(ends[0]), Point(ends[1]))
        points = [piece.low for piece in pieces[1 :: 1 + len(pieces) // _MOST_CUTS]]
        return [
            rational(rational_near(p.value)) if p.expr is None else exact_number(p.value, p.expr, sample)
            for p in points
        ]
    except (TLExactError, AmbiguousError):
        return []


def _scanned(
    switch: sp.Basic, symbol: sp.Symbol, ends: tuple[fmpq, fmpq], sample: Sample, policy: Policy
) -> list[sp.Expr]:
    """The whole numbers at which it changes, which are quicker to find than its real zeros."""
    values = {}
    for n in map(sp.Integer, range(int(ends[0].ceil()), int(ends[1].floor()) + 1)):
        with suppress(TLExactError, AmbiguousError, OverflowError):
            values[n] = scope_at({**sample, symbol.name: n}, policy).value(switch)
    return [n for before, n in pairwise(values) if values[before] != values[n]]


def _steps(offset: fmpq, slope: fmpq, ends: tuple[fmpq, fmpq]) -> list[sp.Expr]:
    """Where a line passes whole numbers: all such points, or an even spread of them."""
    low, high = sorted(offset + slope * end for end in ends)
    first, last = int(low.floor()) + 1, int(high.ceil())
    return [
        rational((n - offset) / slope) for n in range(first, last, 1 + max(0, last - first) // _MOST_STEPS)
    ]
