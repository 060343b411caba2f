"""The walk that turns an expression and the values of its symbols into a fraction or a ball."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, ctx

from tl_exact.budget import Steps
from tl_exact.errors import InputError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.entries import Entry, entry_of
from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import AmbiguousError, Value
from tl_exact.symbolic.arguments import Range, brief
from tl_exact.symbolic.nodes.base import Kernel, Node, Word
from tl_exact.symbolic.symbols import key_of

Handler = Callable[[Any, "Scope"], Value]
_HANDLERS: dict[type, Handler] = {}


@dataclass
class Policy:
    """How one evaluation is to be done, and what it had to rely on."""

    by_definition: bool = False  # operators by their defining integrals, never by their rules
    may_estimate: bool = False  # where no ball can be proven, accept a converged estimate
    frugal: bool = False  # refuse what takes long, as a search has other points to try
    out_of_terms: bool = False  # a series was cut short, so more precision will not help
    steps: Steps = field(default_factory=Steps)  # one is about the work of one arithmetic node
    totals: dict[tuple[Any, ...], list[tuple[int, Value]]] = field(default_factory=dict)  # of finite sums
    estimated: set[str] = field(default_factory=set)
    # Asked about each ball, once plain balls have failed: it may know the exact value.
    tie_breaker: "Callable[[sp.Expr, arb, Scope], Value] | None" = None

    def is_too_long(self, bits: int) -> bool:
        """Whether a search should take a ball for such a fraction, whose arithmetic costs many steps."""
        return bits > 2048 + 4 * ctx.prec and self.frugal and self.steps.limit < math.inf

    def estimate(self, what: str) -> None:
        """Record that ``what`` has no proven enclosure, or refuse if that is not allowed."""
        if not self.may_estimate:
            raise UndecidedError(f"no enclosure can be proven for {what}")
        self.estimated.add(what)


def evaluates(*kinds: type) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        _HANDLERS.update(dict.fromkeys(kinds, handler))
        return handler

    return register


@lru_cache(maxsize=4096)
def _handler_for(kind: type) -> Handler:
    """A node has no handler from its parent, which may mean something else; a kernel brings its meaning."""
    if issubclass(kind, Node):
        return _HANDLERS.get(kind) or _HANDLERS[Kernel if issubclass(kind, Kernel) else sp.Basic]
    return next(_HANDLERS[base] for base in kind.__mro__ if base in _HANDLERS)


class Scope:
    """Values of symbols, by name. It remembers what it has computed, so it serves one precision.

    An irrational value may be bound as its formula, which is then evaluated anew at each precision.
    """

    def __init__(self, bindings: Mapping[str, Value], policy: Policy | None = None) -> None:
        self.bindings = bindings
        self.policy = policy or Policy()
        self.repeats = 1  # the product of the lengths of the sums around this scope
        self._known: dict[Entry, Value] = {}
        self._outer: tuple[Scope, str] | None = None

    def bind(self, symbol: sp.Symbol, value: Value) -> "Scope":
        name = key_of(symbol)
        inner = Scope({**self.bindings, name: value}, self.policy)
        inner._outer, inner.repeats = (self, name), self.repeats
        return inner

    def value(self, expr: sp.Basic) -> Value:
        known = self._known.get(entry := entry_of(expr))
        if known is None:
            if self._outer and self._outer[1] not in entry.names:
                known = self._outer[0].value(expr)
            else:
                self.policy.steps.spent += 1
                known = _handler_for(expr.__class__)(expr, self)
                if type(known) is arb:
                    # Or sign(1/x) and 0·log(x) would have finite balls around x = 0.
                    if not known.is_finite():
                        raise AmbiguousError
                    if self.policy.tie_breaker:
                        known = self.policy.tie_breaker(expr, known, self)
            self._known[entry] = known
        return known

    def fresh(self) -> "Scope":
        return Scope(self.bindings, self.policy)

    def refined(self, expr: sp.Expr, bits: int) -> Value:
        """The value at no less than ``bits`` of precision."""
        with working_precision(max(bits, ctx.prec)):
            return self.fresh().value(expr)

    def knows(self, expr: sp.Basic) -> bool:
        return self.bindings.keys() >= entry_of(expr).names

    def check_ranges(self, node: Word) -> None:
        for required, margins in ranges_of(node):
            self.check_range(required, margins)

    def check_range(self, required: Range, margins: list[tuple[sp.Expr, bool]]) -> None:
        value = self.value(required.value)
        if required.limit is not None and abs(value) > required.limit:
            raise required.past_limit(values.shown(value))
        if required.whole and not values.is_whole(value):
            if values.is_exact(value) or not value.contains_integer():
                raise required.violated(values.shown(value))
            raise AmbiguousError
        for margin, strict in margins:
            room = self.value(margin)
            if not (room > 0 if strict else room >= 0):
                values.sign(room)
                raise required.violated(values.shown(value))


@lru_cache(maxsize=20_000)
def ranges_of(node: Word) -> list[tuple[Range, list[tuple[sp.Expr, bool]]]]:
    node.checked()  # substitution builds nodes without the vocabulary's checks
    return [(required, required.margins()) for required in node.ranges()]


@evaluates(sp.Symbol)
def _symbol(symbol: sp.Symbol, scope: Scope) -> Value:
    try:
        bound = scope.bindings[key_of(symbol)]
    except KeyError:
        raise InputError(f"the symbol {symbol.name} needs a value") from None
    return scope.value(bound) if isinstance(bound, sp.Expr) else bound


@evaluates(sp.Rational)
def _rational(number: sp.Rational, scope: Scope) -> Value:
    return values.fraction(number)


@evaluates(sp.NumberSymbol)
def _constant(number: sp.NumberSymbol, scope: Scope) -> Value:
    known = {
        sp.pi: arb.pi,
        sp.E: arb.const_e,
        sp.EulerGamma: arb.const_euler,
        sp.Catalan: arb.const_catalan,
        sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    }
    return known[number]() if number in known else _unknown(number, scope)


@evaluates(sp.Basic)
def _unknown(expr: sp.Basic, scope: Scope) -> Value:
    raise UndecidedError(f"tl-exact cannot evaluate {brief(expr)}")
