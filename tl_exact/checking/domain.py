"""The set that a claim's conditions describe, arranged so that its symbols can be chosen one by one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import sympy as sp
from flint import arb

from tl_exact.checking.claim import Claim, conditions_of, goals_of, integers_of
from tl_exact.checking.computed import Computed
from tl_exact.checking.judge import Sample, scope_at
from tl_exact.checking.relations import Comparison
from tl_exact.errors import LimitError, TLExactError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Policy
from tl_exact.precise.values import AmbiguousError
from tl_exact.precise.zeros import exact_sign
from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in, symbols_of
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS, known_sign


@dataclass(frozen=True)
class Interval:
    """Closed, with None for no bound; whether an end itself is allowed is left to ``Domain.admits``."""

    low: sp.Expr | None
    high: sp.Expr | None


@dataclass(frozen=True)
class Variable:
    symbol: sp.Symbol
    whole: bool
    costly: bool  # it sets the length of a sum or the size of a computation
    lower: tuple[sp.Expr, ...]
    upper: tuple[sp.Expr, ...]
    conditions: tuple[Comparison, ...]  # those in which it is the last symbol to be chosen

    @property
    def name(self) -> str:
        return str(self.symbol.name)


def by_name(expr: sp.Expr) -> sp.Expr:
    """One symbol for each name, as two of one name may differ in their assumptions."""
    return substituted(expr, {s: sp.Symbol(s.name, real=True) for s in symbols_of(expr) if not s.is_Dummy})


class Domain:
    def __init__(self, claim: Claim, policy: Policy) -> None:
        self.policy = policy
        conditions, goals = conditions_of(claim), goals_of(claim)
        sides = [side for goal in goals for side in (goal.left, goal.right)]
        sizes = [x for side in sides for node in side.atoms(fn.Sum, Computed) for x in _sizes(node)]
        costly = {name for size in sizes for name in names_in(size)}
        pending = [(by_name(c.difference), c.operator) for c in conditions]
        names = _ordered(conditions, goals, integers_of(claim), [difference for difference, _ in pending])
        self.variables: list[Variable] = []
        for position in reversed(range(len(names))):
            name, symbol = names[position], sp.Symbol(names[position], real=True)
            lower, upper = _bounds(symbol, [entry for entry in pending if name in names_in(entry[0])])
            # What the bounds say of earlier symbols, so that those are not chosen in vain.
            pending = [entry for entry in pending if name not in names_in(entry[0])]
            pending += [(high - low, ">=") for low, high in product(lower, upper)]
            own = tuple(c for c in conditions if name in c.names and c.names <= set(names[: position + 1]))
            self.variables.insert(
                0, Variable(symbol, name in integers_of(claim), name in costly, lower, upper, own)
            )
        self.conditions = conditions

    def interval(self, variable: Variable, sample: Sample) -> Interval | None:
        """Where the variable may lie, given the earlier ones; None if a bound has no value."""
        scope = scope_at(sample, self.policy)
        ends: list[sp.Expr | None] = []
        for bounds, side in ((variable.lower, 1), (variable.upper, -1)):
            try:
                known = [(scope.value(bound), bound) for bound in bounds]
                value, bound = max(known, key=lambda x: side * rational_near(x[0]), default=(None, None))
            except (TLExactError, AmbiguousError):
                return None
            ends.append(None if bound is None else exact_number(value, bound, sample))
        return Interval(*ends)

    def admits(self, sample: Sample, conditions: tuple[Comparison, ...] | None = None) -> bool | None:
        """None where that cannot be decided. A point at which a condition has no value is outside."""
        if any(v.whole and not sample[v.name].is_Integer for v in self.variables if v.name in sample):
            return False
        scope, known = scope_at(sample, self.policy), True
        for condition in self.conditions if conditions is None else conditions:
            try:
                if exact_sign(condition.difference, scope) not in HOLDS_FOR_SIGNS[condition.operator]:
                    return False
            except (AmbiguousError, UndecidedError, LimitError):
                known = False
            except TLExactError:
                return False
        return known or None

    def every_point(self, most: int) -> list[Sample] | None:
        """Every point that may be in the domain, if that is a short list of whole numbers."""
        samples: list[Sample] = [{}]
        for variable in self.variables:
            longer: list[Sample] = []
            for sample in samples:
                interval = self.interval(variable, sample)
                if not variable.whole or interval is None or interval.low is None or interval.high is None:
                    return None
                first, last = (
                    int((side * rational_near(scope_at({}, self.policy).value(end))).floor()) * side
                    for end, side in ((interval.low, 1), (interval.high, -1))
                )
                if last - first + len(longer) > most:
                    return None
                longer += [{**sample, variable.name: sp.Integer(n)} for n in range(first, last + 1)]
            samples = [sample for sample in longer if self.admits(sample, variable.conditions) is not False]
        return samples


def rational_near(value: values.Value) -> values.Value:
    if values.is_exact(value):
        return value
    if not values.is_moderate(value) or (value != 0 and not values.is_moderate(1 / arb(value))):
        raise AmbiguousError
    return exact_rational(value)


def exact_number(value: values.Value, expr: sp.Expr, sample: Sample) -> sp.Expr:
    """The value of ``expr`` at the sample: exact, unless SymPy might stall on putting the numbers in."""
    if not values.is_exact(value):
        used = {s: sample[s.name] for s in symbols_of(expr)}
        if all(x.is_Rational and max(abs(x.p), x.q) < 100 for x in used.values()):
            return substituted(expr, used)
    return values.rational(rational_near(value))


def _sizes(node: sp.Expr) -> Iterator[sp.Expr]:
    yield from (node.ends if isinstance(node, fn.Sum) else node.args)


def _ordered(
    conditions: tuple[Comparison, ...],
    goals: tuple[Comparison, ...],
    integers: frozenset[str],
    forms: list[sp.Expr],
) -> list[str]:
    """Integers first, then symbols that no condition can be solved for; t, which has the cuts, last."""
    names = dict.fromkeys(name for relation in (*conditions, *goals) for name in sorted(relation.names))
    curved = {s.name for form in forms for s in symbols_of(form) if linear_parts(form, s) is None}
    return sorted(names, key=lambda name: (name not in integers, name not in curved, name == "t"))


def _bounds(
    symbol: sp.Symbol, conditions: list[tuple[sp.Expr, str]]
) -> tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...]]:
    lower, upper = [], []
    for difference, operator in conditions:
        line = linear_parts(difference, symbol)
        slope = line and known_sign(line[1])
        if line and slope:
            signs = HOLDS_FOR_SIGNS[operator]
            lower += [-line[0] / line[1]] if -slope not in signs else []
            upper += [-line[0] / line[1]] if slope not in signs else []
    return tuple(dict.fromkeys(lower)), tuple(dict.fromkeys(upper))
