"""Exact solutions of an equation among a claim's conditions, for one symbol given the others."""

from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from tl_exact.checking.points import Sample, scope_at, simplest_between
from tl_exact.errors import TLExactError
from tl_exact.precise import values
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Policy, Scope, evaluates
from tl_exact.precise.values import AmbiguousError, Value, is_exact, rational
from tl_exact.symbolic.branches import STAIRS, linear_parts
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Word, symbols_of
from tl_exact.symbolic.nodes.powers import HeldPower, TruncatedPower

_MAY_JUMP = (*STAIRS, fn.sign, fn.Heaviside, fn.Piecewise, fn.Sum, fn.Product, fn.Limit, TruncatedPower, Word)
_SCAN = [fmpq(2) ** n for n in (-40, -20, -10, -6, -4, -3, 4, 5, 6, 8, 10, 14, 20, 40)]
_SCAN += [fmpq(n, 4) for n in (*range(1, 16), *range(16, 40, 3))]
_MOST_ROOTS = 6
_SHORT_BITS = 40


class Root(sp.Expr):
    """Arguments: f, its variable, low, high. The zero of a continuous f that bisection finds between them."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set()

    def _sympystr(self, printer: Any) -> str:
        f, variable = self.args[:2]
        return f"the solution of {f} == 0 near {variable} = {arb(_bisected(self, 64)).str(15, radius=False)}"


@evaluates(Root)
def _root(node: Root, scope: Scope) -> Value:
    scope.policy.steps.spend(2 * ctx.prec)
    return _bisected(node, ctx.prec)


@lru_cache(maxsize=1024)
def _bisected(node: Root, bits: int) -> Value:
    f, variable = node.args[:2]
    low, high = map(values.fraction, node.args[2:])

    def at(x: Value) -> Value:
        return Scope({}).bind(variable, x).value(f)

    with working_precision(bits + 16):
        first = values.sign(at(low))
        for _ in range(bits + 48):
            middle = (low + high) / 2
            sign = values.sign_if_known(at(middle))
            if not sign:
                break
            low, high = (middle, high) if sign == first else (low, middle)
        simple = simplest_between(low, high)
        if sign == 0 or (simple.height_bits() < _SHORT_BITS and at(simple) == 0):
            return middle if sign == 0 else simple
        ball = arb(low).union(high)
        if not arb(at(ball)).is_finite():  # the sign changes at a pole
            raise AmbiguousError
        return ball


@lru_cache(maxsize=4096)
def quadratic_parts(expr: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(a, b, c) such that ``expr`` is a + b · symbol + c · symbol², if its shape shows that."""
    if line := linear_parts(expr, symbol):
        return (*line, sp.S.Zero)
    is_square = expr.is_Pow and expr.exp == 2
    if not (expr.is_Add or expr.is_Mul or is_square):
        return None
    found = [quadratic_parts(arg, symbol) for arg in ((expr.base,) * 2 if is_square else expr.args)]
    parts = [part for part in found if part]
    if len(parts) < len(found):
        return None
    a, b, c = parts[0]
    for p, q, r in parts[1:]:
        if expr.is_Add:
            a, b, c = a + p, b + q, c + r
        elif (c != 0 and (q != 0 or r != 0)) or (b != 0 and r != 0):
            return None
        else:
            a, b, c = a * p, a * q + b * p, a * r + b * q + c * p
    return a, b, c


def solutions(f: sp.Expr, symbol: sp.Symbol, sample: Sample, policy: Policy) -> list[sp.Expr]:
    """Values of ``symbol`` at which ``f`` is exactly zero, if it has a value. Some may be missing."""
    scope = scope_at(sample, policy)

    def number(expr: sp.Expr) -> sp.Expr:
        value = scope.value(expr)
        return rational(value) if is_exact(value) else _with_values(expr, sample, symbol)

    with suppress(TLExactError, AmbiguousError):
        if not (parts := quadratic_parts(f, symbol)):
            return [] if f.has(*_MAY_JUMP) else _by_bisection(_with_values(f, sample, symbol), symbol, policy)
        a, b, c = parts
        if not values.sign(scope.value(c)):
            return [number(-a / b)] if values.sign(scope.value(b)) else []
        centre, square = -b / (2 * c), (b**2 - 4 * a * c) / (4 * c**2)
        value = scope.value(square)
        if values.sign(value) < 0:
            return []
        root = values.power(value, values.HALF)
        is_short = is_exact(value) and value.height_bits() < _SHORT_BITS
        radius = (
            rational(root)
            if is_exact(root)
            else (sp.Pow if is_short else HeldPower)(number(square), sp.S.Half)
        )
        return list(dict.fromkeys([number(centre) + radius, number(centre) - radius]))
    return []


def _with_values(expr: sp.Expr, sample: Sample, kept: sp.Symbol) -> sp.Expr:
    return substituted(expr, {s: sample[s.name] for s in symbols_of(expr) if s != kept})


def _by_bisection(f: sp.Expr, symbol: sp.Symbol, policy: Policy) -> list[sp.Expr]:
    signs: list[tuple[fmpq, int]] = []
    for x in sorted([fmpq(0), *_SCAN, *(-x for x in _SCAN)]):
        with suppress(TLExactError, AmbiguousError):
            signs.append((x, values.sign(Scope({}, policy).bind(symbol, x).value(f))))
    roots = [rational(x) for x, sign in signs if sign == 0]
    brackets = [(a, b) for (a, first), (b, last) in pairwise(signs) if first * last < 0]
    for low, high in sorted(brackets, key=lambda ends: (abs(ends[0] + ends[1]), -ends[0]))[:_MOST_ROOTS]:
        with suppress(TLExactError, AmbiguousError):
            root = Root(f, symbol, rational(low), rational(high))
            value = Scope({}, policy).value(root)
            roots.append(rational(value) if is_exact(value) else root)
    return roots
