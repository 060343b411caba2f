"""Building formulas and putting values into them, so that no part without a value is lost.

To SymPy x/x is 1, sqrt(x)^2 is x and 0·log(x) is 0. Here each keeps a term that is 0 where the lost part
has a value, and has none elsewhere. Two reciprocals are conventions, and lose nothing: 1/Γ(x) is 0 at the
poles of Γ, and 1/x^p is x^(-p).
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from tl_exact.budget import check_time
from tl_exact.errors import InputError
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import (
    Binder,
    Inert,
    Node,
    Scoped,
    WordFunction,
    declared,
    names_in,
    unevaluated,
)
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.powers import POWERS, HeldPower, are_quick, power, roots_in
from tl_exact.symbolic.signs import POSITIVE, signs_of
from tl_exact.symbolic.symbols import bound_variable, key_of


@declared
class Defined(WordFunction):
    """0 where its argument has a value."""

    nargs = 1
    precedence = PRECEDENCE["Mul"]

    def _sympystr(self, printer: Any) -> str:
        text = printer._print(self.args[0])
        return f"0*({text})" if isinstance(self.args[0], POWERS) and text.startswith("1/") else f"0*{text}"

    def latex(self, printer: Any) -> str:
        return rf"0 \cdot {printer._print(self.args[0])}"


@lru_cache(maxsize=200_000)
def needs(expr: sp.Basic) -> frozenset[sp.Expr]:
    """The parts of ``expr`` that may lack a value. It has one wherever they all do."""
    if isinstance(expr, Binder | fn.Piecewise):
        return frozenset({expr})
    if expr is sp.nan:
        return frozenset({HeldPower(0, -1)})
    if not isinstance(expr, POWERS):
        is_partial = isinstance(expr, Node) and not expr.is_total()
        return frozenset({expr} if is_partial else ()).union(*map(needs, expr.args))
    base, exponent = expr.args
    if isinstance(base, fn.gamma) and exponent.is_Integer and exponent < 0:
        return needs(base.args[0])
    signs, own = signs_of(base), set()
    if exponent.is_Rational:
        if exponent.q > 1 and -1 in signs:
            unsure = (factor for factor in sp.Mul.make_args(base) if signs_of(factor) != POSITIVE)
            own.add(HeldPower(sp.Mul(*unsure), sp.S.Half))
        if exponent.p < 0:
            own |= {HeldPower(factor, -1) for factor in _vanishing(base)}
    elif -1 in signs or (0 in signs and signs_of(exponent) != POSITIVE):
        own |= set() if 0 not in signs and fn.is_whole(exponent) is sp.true else {HeldPower(base, exponent)}
    return needs(base) | needs(exponent) | own


def _vanishing(expr: sp.Expr) -> list[sp.Expr]:
    """Factors, one of which is 0 exactly where ``expr`` is."""
    if 0 not in signs_of(expr):
        return []
    if isinstance(expr, POWERS) and expr.args[1].is_Rational and expr.args[1] > 0:
        return _vanishing(expr.args[0])
    return [x for factor in expr.args for x in _vanishing(factor)] if expr.is_Mul else [expr]


def bare(value: sp.Expr) -> sp.Expr:
    """Without the terms that only ask for a value."""
    terms = sp.Add.make_args(value)
    kept = [term for term in terms if not any(isinstance(f, Defined) for f in sp.Mul.make_args(term))]
    return value if len(kept) == len(terms) else sp.Add(*kept)


def guarded(value: sp.Expr, parts: Iterable[sp.Basic]) -> sp.Expr:
    """``value``, wherever every one of ``parts`` has a value."""
    if not (wanted := frozenset().union(*map(needs, parts))):
        return value
    wanted, value = wanted | needs(value), bare(value)
    lost = wanted - needs(value)
    outermost = lost.difference(*(needs(part) - {part} for part in lost))
    return sp.Add(value, *map(Defined, outermost)) if lost else value


def total(*terms: sp.Expr) -> sp.Expr:
    return sp.nan if sp.nan in terms else guarded(sp.Add(*terms), terms)


def difference(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return total(left, -right)


def product(*factors: sp.Expr) -> sp.Expr:
    if sp.nan in factors:
        return sp.nan
    plain = list(map(bare, factors))
    if not are_quick(roots_in(*plain)):
        inner = (f for factor in plain for f in sp.Mul.make_args(factor))
        plain = [HeldPower(*f.args) if roots_in(f) and f.base != 2 else f for f in inner]
    return guarded(sp.Mul(*plain), factors)


def with_exponentials_merged(factors: Sequence[sp.Expr]) -> list[sp.Expr]:
    """As SymPy writes them: exp(x) exp(2x) is exp(3x)."""
    alike: dict[sp.Expr, list[sp.Expr]] = {}
    for factor in factors:
        if factor is sp.E or isinstance(factor, fn.exp):
            exponent = sp.S.One if factor is sp.E else factor.args[0]
            alike.setdefault(exponent.as_coeff_Mul()[1], []).append(exponent)
    others = [factor for factor in factors if not (factor is sp.E or isinstance(factor, fn.exp))]
    return [*others, *(fn.exp(total(*exponents)) for exponents in alike.values())]


def raised(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if sp.nan in (base, exponent):
        return sp.nan
    if base is sp.E:
        return fn.exp(exponent)
    if (plain := bare(base)) is not base:
        return guarded(raised(plain, exponent), [base])
    if exponent.is_Integer and exponent < 0:
        if base.is_Mul:
            return product(*(raised(factor, exponent) for factor in base.args))
        if isinstance(base, fn.gamma):
            return base**exponent
        if isinstance(base, POWERS) and not (base.args[1].is_Rational and base.args[1] < 0):
            return raised(raised(base.args[0], -base.args[1]), -exponent)
    return guarded(power(base, exponent), [HeldPower(base, exponent)])


def built(kind: Any, parts: Sequence[sp.Basic]) -> sp.Basic:
    """A node of this kind, simplified by exact arithmetic and no further."""
    if kind in _ARITHMETIC:
        return _ARITHMETIC[kind](*parts)
    if issubclass(kind, sp.Rel):
        exact = all(part.is_Rational for part in parts)
        return relation(parts[0], kind.rel_op, parts[1]) if exact else unevaluated(kind, parts)
    if kind is Defined:
        return guarded(sp.S.Zero, parts)
    if issubclass(kind, WordFunction):
        try:
            node = kind(*parts)
        except InputError:  # out of range, which matters only if this is evaluated
            return unevaluated(kind, parts)
        return guarded(node.simplest() if type(node) is kind else node, parts)
    return kind(*parts) if issubclass(kind, Inert) else unevaluated(kind, parts)


_ARITHMETIC: dict[type, Any] = {sp.Add: total, sp.Mul: product, sp.Pow: raised, HeldPower: raised}


@lru_cache(maxsize=50_000)
def rebuilt(node: sp.Basic, parts: tuple[sp.Basic, ...]) -> sp.Basic:
    return node if parts == node.args else built(type(node), parts)


def substituted(expr: sp.Basic, values: Mapping[Any, sp.Expr | int]) -> sp.Basic:
    """``expr`` with values in place of free symbols, all at once. A symbol is known by its name."""
    named = ((key if isinstance(key, str) else key_of(key), sp.S(value)) for key, value in values.items())
    return _placed(expr, tuple(sorted(named, key=lambda pair: pair[0])))


@lru_cache(maxsize=100_000)
def _placed(node: sp.Basic, values: tuple[tuple[str, sp.Expr], ...]) -> sp.Basic:
    free = names_in(node)
    values = tuple(pair for pair in values if pair[0] in free)
    if not values:
        return node
    if node.is_Symbol:
        return values[0][1]
    if not isinstance(node, Binder):
        return rebuilt(node, tuple(_placed(part, values) for part in node.args))
    check_time()
    variables, inside, outside = node.scoped()
    inner = {name: value for name, value in values if name not in map(key_of, variables)}
    used = [value for name, value in inner.items() if any(name in names_in(part) for part in inside)]
    taken = frozenset().union(*map(names_in, used))
    fresh = tuple(_fresh(v, node, *used) if key_of(v) in taken else v for v in variables)
    outside = tuple(_placed(part, values) for part in outside)
    if isinstance(node, fn.Derivative) and outside[-1].is_Symbol:
        # At a point that is a symbol of its own, it is simply the derivative in that symbol.
        others = taken | (names_in(inside[0]) - set(inner) - {key_of(variables[0])})
        fresh = fresh if key_of(outside[-1]) in others else outside[-1:]
    inner |= {key_of(old): new for old, new in zip(variables, fresh, strict=True) if old != new}
    return node.assembled(Scoped(fresh, tuple(substituted(part, inner) for part in inside), outside))


def _fresh(variable: sp.Symbol, *around: sp.Basic) -> sp.Symbol:
    if variable.is_Dummy:
        return bound_variable(*around)
    taken = {symbol.name for part in around for symbol in part.atoms(sp.Symbol)}
    return sp.Symbol(next(name for n in count(1) if (name := f"{variable.name}{n}") not in taken))


def replaced(expr: sp.Basic, old: sp.Basic, new: sp.Basic) -> sp.Basic:
    """``expr`` with one of its parts exchanged, wherever that means the same as it does outside."""
    if expr == old:
        return new
    if isinstance(expr, Binder) and not names_in(sp.Tuple(old, new)).isdisjoint(
        map(key_of, expr.scoped()[0])
    ):
        variables, inside, outside = expr.scoped()
        return expr.assembled(Scoped(variables, inside, tuple(replaced(x, old, new) for x in outside)))
    return rebuilt(expr, tuple(replaced(part, old, new) for part in expr.args))
