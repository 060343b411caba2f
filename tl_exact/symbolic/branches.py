"""Where an expression changes formula: each branching node turns on the sign of one quantity."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from sympy.core.relational import Relational

from tl_exact.symbolic.nodes.base import Kernel
from tl_exact.symbolic.nodes.kernels import earlier
from tl_exact.symbolic.nodes.powers import TruncatedPower, power

BRANCHING = (sp.Abs, sp.sign, sp.Heaviside, sp.Max, sp.Min, TruncatedPower, Relational)
STAIRS = (sp.floor, sp.ceiling, sp.frac)

HOLDS_FOR_SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


@dataclass(frozen=True)
class Branch:
    switch: sp.Expr
    outcomes: tuple[sp.Basic, sp.Basic, sp.Basic]

    def outcome(self, sign: int) -> sp.Basic:
        return self.outcomes[sign + 1]


@lru_cache(maxsize=20_000)
def branch_of(head: type, args: tuple[sp.Basic, ...]) -> Branch:
    """The branch of the node ``head(*args)``, which need not be built."""
    x = args[0]
    zero, one = sp.S.Zero, sp.S.One
    if head is sp.Abs:
        return Branch(x, (-x, zero, x))
    if head is sp.sign:
        return Branch(x, (-one, zero, one))
    if head is sp.Heaviside:
        return Branch(x, (zero, args[1], one))
    if head is TruncatedPower:
        return Branch(x, (zero, zero, power(x, args[1])))
    if head in (sp.Max, sp.Min):
        first, second = (head(a, *args[2:], evaluate=False) if args[2:] else a for a in args[:2])
        return Branch(x - args[1], (second, first, first) if head is sp.Max else (first, first, second))
    below, at, above = (sp.S(sign in HOLDS_FOR_SIGNS[head.rel_op]) for sign in (-1, 0, 1))  # type: ignore[attr-defined]
    return Branch(x - args[1], (below, at, above))


def floor_form(head: type, x: sp.Expr) -> tuple[sp.Expr, int, sp.Expr]:
    """(offset, factor, y) such that ``head(x)`` is offset + factor · floor(y)."""
    if head is sp.floor:
        return sp.S.Zero, 1, x
    return (sp.S.Zero, -1, -x) if head is sp.ceiling else (x, -1, x)


@lru_cache(maxsize=20_000)
def defined(kernel: Kernel) -> sp.Expr:
    return kernel.definition()


@lru_cache(maxsize=100_000)
def symbols_of(expr: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(expr.free_symbols)


@lru_cache(maxsize=20_000)
def linear_parts(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) such that ``expr`` is a + b · variable, if its shape shows that."""
    if variable not in symbols_of(expr):
        return expr, sp.S.Zero
    if expr == variable:
        return sp.S.Zero, sp.S.One
    if expr.is_Add:
        parts = [linear_parts(term, variable) for term in expr.args]
        known = [part for part in parts if part is not None]
        if len(known) == len(parts):
            return sp.Add(*(a for a, _ in known)), sp.Add(*(b for _, b in known))
    elif expr.is_Mul:
        factor, rest = split_constant(expr, variable)
        if not rest.is_Mul and (part := linear_parts(rest, variable)):
            return factor * part[0], factor * part[1]
    return None


def split_constant(term: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """A product's factors that are free of ``variable``, and the others."""
    factors = sp.Mul.make_args(term)
    varying = [f for f in factors if variable in symbols_of(f)]
    return sp.Mul(*(f for f in factors if f not in varying)), sp.Mul(*varying)


def linear_terms(expr: sp.Expr, variable: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """``expr`` as a list of (constant, function of ``variable``), with constants multiplied through sums."""
    terms = []
    for term in sp.Add.make_args(expr):
        constant, rest = split_constant(term, variable)
        if rest.is_Add:
            terms += [(constant * inner, f) for inner, f in linear_terms(rest, variable)]
        else:
            terms.append((constant, rest))
    return terms


@lru_cache(maxsize=20_000)
def known_sign(expr: sp.Expr) -> int | None:
    """The sign of ``expr`` for all real values of its symbols, if SymPy sees it."""
    if not expr.is_Rational:
        plain = [s for s in symbols_of(expr) if not s.is_real]
        expr = sp.expand_mul(expr.xreplace({s: sp.Dummy(real=True) for s in plain}))
    if expr == 0:
        return 0
    return 1 if expr.is_positive else -1 if expr.is_negative else None


def farther(a: sp.Expr, b: sp.Expr, side: sp.Integer) -> sp.Expr:
    """Whichever point an operator on ``side`` reaches last."""
    order = known_sign(side * (a - b))
    if order is not None:
        return a if order >= 0 else b
    return sp.Max(a, b, evaluate=False) if side == 1 else earlier(a, b)
