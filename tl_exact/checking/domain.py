"""The set that a claim's conditions describe, arranged so that its symbols can be chosen one by one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import sympy as sp
from flint import ctx

from tl_exact.checking.claim import Claim, conditions_of, goals_of, integers_of
from tl_exact.checking.points import Sample, approximately, height, rational_near, scope_at
from tl_exact.checking.relations import Comparison
from tl_exact.checking.solutions import quadratic_parts, solutions
from tl_exact.errors import LimitError, TLExactError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Policy, Scope
from tl_exact.precise.values import AmbiguousError
from tl_exact.precise.zeros import vanishes
from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.building import raised, substituted
from tl_exact.symbolic.nodes.base import names_in, symbols_of
from tl_exact.symbolic.signs import HOLDS_FOR_SIGNS, known_sign

Constraint = tuple[sp.Expr, str]  # a quantity, and how it compares with zero

_MOST_EXTRA_BITS = 2200
_ALGEBRA_HEIGHT = 128


@dataclass(frozen=True)
class Interval:
    """Closed, with None for no bound; whether an end itself is allowed is left to ``Domain.admits``."""

    low: sp.Expr | None
    high: sp.Expr | None


@dataclass(frozen=True)
class Variable:
    symbol: sp.Symbol
    whole: bool
    idle: bool  # the statement does not depend on it, so any value that it may take will do
    lower: tuple[sp.Expr, ...]
    upper: tuple[sp.Expr, ...]
    equation: sp.Expr | None  # a quantity that it must make zero
    conditions: tuple[Comparison, ...]  # those in which it is the last symbol to be chosen

    @property
    def name(self) -> str:
        return str(self.symbol.name)


def by_name(expr: sp.Expr) -> sp.Expr:
    """One symbol for each name, as two of one name may differ in their assumptions."""
    return substituted(expr, {s: sp.Symbol(s.name, real=True) for s in symbols_of(expr) if not s.is_Dummy})


def linked(names: Iterable[str], relations: Iterable[Comparison]) -> frozenset[str]:
    """The names, and all that the relations tie to them."""
    found, groups = frozenset(names), [relation.names for relation in relations]
    while (more := found.union(*(group for group in groups if group & found))) != found:
        found = more
    return found


class Domain:
    """With ``goals``, symbols that those parts of the statement do not need are idle."""

    def __init__(self, claim: Claim, policy: Policy, goals: tuple[Comparison, ...] = ()) -> None:
        self.policy, self.conditions = policy, conditions_of(claim)
        whole, everything = integers_of(claim), (*self.conditions, *goals_of(claim))
        pending = [(by_name(c.difference), c.operator) for c in self.conditions]
        used = {name for goal in goals or goals_of(claim) for name in goal.names}
        curved = {s.name for form, _ in pending for s in symbols_of(form) if not _has_slope(form, s)}
        needed = used | (linked(used, self.conditions) & (curved | whole))
        # Integers first, then symbols that no condition can be solved for; t, which has the cuts, last.
        names = sorted(
            dict.fromkeys(name for relation in everything for name in sorted(relation.names)),
            key=lambda name: (name not in needed, name not in whole, name not in curved, name == "t"),
        )
        self.variables: list[Variable] = []
        self._solved: set[Comparison] = set()
        self._solutions: dict[tuple[sp.Expr, ...], list[sp.Expr]] = {}
        # Each equation, with the condition that it follows from.
        sources = {entry[0]: c for entry, c in zip(pending, self.conditions, strict=True) if entry[1] == "=="}
        for position, name in reversed(list(enumerate(names))):
            symbol = sp.Symbol(name, real=True)
            own = [entry for entry in pending if name in names_in(entry[0])]
            lower, upper = _bounds(symbol, own)
            equation = _equation(symbol, own)
            # What these say of earlier symbols, so that those are not chosen in vain.
            pending = [entry for entry in pending if entry not in own]
            pending += [(high - low, ">=") for low, high in product(lower, upper)]
            pending += _real_roots(symbol, own)
            if equation is not None and equation in sources:
                self._solved.add(sources[equation])
            if (
                equation is not None
                and _has_slope(equation, symbol)
                and (line := linear_parts(equation, symbol))
            ):
                offset, slope = line
                for form, operator in (entry for entry in own if entry[0] != equation):
                    pending.append((substituted(form, {symbol: -offset / slope}), operator))
                    if form in sources:
                        sources[pending[-1][0]] = sources[form]
            mine = (c for c in self.conditions if name in c.names and c.names <= set(names[: position + 1]))
            variable = Variable(
                symbol, name in whole, name not in needed, lower, upper, equation, tuple(mine)
            )
            self.variables.insert(0, variable)

    @property
    def free(self) -> list[Variable]:
        """The variables that a search can move."""
        return [v for v in self.variables if not v.idle and v.equation is None]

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

    def solutions(self, variable: Variable, sample: Sample) -> list[sp.Expr]:
        """The values that meet the variable's equation, given the earlier ones."""
        assert variable.equation is not None
        given = {name: sample[name] for name in sorted(names_in(variable.equation) - {variable.name})}
        key = (variable.symbol, *given.values())
        if key not in self._solutions:
            self._solutions[key] = solutions(variable.equation, variable.symbol, given, self.policy)
        return self._solutions[key]

    def admits(self, sample: Sample, conditions: tuple[Comparison, ...] | None = None) -> bool | None:
        """None where that cannot be decided. A point at which a condition has no value is outside."""
        if any(v.whole and not sample[v.name].is_Integer for v in self.variables if v.name in sample):
            return False
        return self.meets_conditions(sample, conditions)

    def meets_conditions(
        self, sample: Sample, conditions: tuple[Comparison, ...] | None = None
    ) -> bool | None:
        scope, known = scope_at(sample, self.policy), True
        for condition in self.conditions if conditions is None else conditions:
            try:
                if self._sign(condition, sample, scope) not in HOLDS_FOR_SIGNS[condition.operator]:
                    return False
            except (AmbiguousError, UndecidedError, LimitError, OverflowError):
                known = False
            except TLExactError:
                return False
        return known or None

    def _sign(self, condition: Comparison, sample: Sample, scope: Scope) -> int:
        difference = scope.value(condition.left) - scope.value(condition.right)
        if (sign := values.sign_if_known(difference)) is not None:
            return sign
        if condition in self._solved and difference.is_finite() and self._is_solution(sample):
            return 0
        size = height(sample)
        if size <= _ALGEBRA_HEIGHT and vanishes(condition.difference, scope):
            return 0
        with working_precision(ctx.prec + min(2 * size, _MOST_EXTRA_BITS)):
            return values.sign(scope.fresh().value(condition.difference))

    def _is_solution(self, sample: Sample) -> bool:
        solved = (v for v in self.variables if v.equation is not None and v.name in sample)
        return all(sample[v.name] in self.solutions(v, sample) for v in solved)

    def every_point(self, most: int) -> list[Sample] | None:
        """Every point that may be in the domain, if that is a short list of whole numbers."""
        samples: list[Sample] = [{}]
        for variable in (v for v in self.variables if not v.idle):
            longer: list[Sample] = []
            for sample in samples:
                interval = self.interval(variable, sample)
                if not variable.whole or interval is None or interval.low is None or interval.high is None:
                    return None
                first, last = (
                    int(approximately(interval.low).floor()),
                    int(approximately(interval.high).ceil()),
                )
                if last - first + len(longer) > most:
                    return None
                longer += [{**sample, variable.name: sp.Integer(n)} for n in range(first, last + 1)]
            samples = [sample for sample in longer if self.admits(sample, variable.conditions) is not False]
        return samples


def exact_number(value: values.Value, expr: sp.Expr, sample: Sample) -> sp.Expr:
    """The value of ``expr`` at the sample: exact, unless SymPy might stall on putting the numbers in."""
    if not values.is_exact(value):
        used = {s: sample[s.name] for s in symbols_of(expr)}
        if all(x.is_Rational and max(abs(x.p), x.q) < 100 for x in used.values()):
            return substituted(expr, used)
    return values.rational(rational_near(value))


def _has_slope(form: sp.Expr, symbol: sp.Symbol) -> bool:
    line = linear_parts(form, symbol)
    return bool(line and known_sign(line[1]))


def _equation(symbol: sp.Symbol, own: list[Constraint]) -> sp.Expr | None:
    """The easiest to solve."""
    equations = (form for form, operator in own if operator == "==")
    return min(
        equations, key=lambda f: (not _has_slope(f, symbol), not quadratic_parts(f, symbol)), default=None
    )


def _between_roots(symbol: sp.Symbol, own: list[Constraint]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """(c, r) for each quadratic that keeps the symbol within the square root of r of c."""
    for form, operator in own:
        if (parts := quadratic_parts(form, symbol)) and (opening := known_sign(parts[2])):
            a, b, c = parts
            if opening not in HOLDS_FOR_SIGNS[operator]:
                yield -b / (2 * c), (b**2 - 4 * a * c) / (4 * c**2)


def _real_roots(symbol: sp.Symbol, own: list[Constraint]) -> list[Constraint]:
    return [(square, ">=") for _, square in _between_roots(symbol, own)]


def _bounds(symbol: sp.Symbol, own: list[Constraint]) -> tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...]]:
    lower, upper = [], []
    for difference, operator in own:
        line = linear_parts(difference, symbol)
        slope = line and known_sign(line[1])
        if line and slope:
            signs = HOLDS_FOR_SIGNS[operator]
            lower += [-line[0] / line[1]] if -slope not in signs else []
            upper += [-line[0] / line[1]] if slope not in signs else []
    for centre, square in _between_roots(symbol, own):
        lower.append(centre - raised(square, sp.S.Half))
        upper.append(centre + raised(square, sp.S.Half))
    return tuple(dict.fromkeys(lower)), tuple(dict.fromkeys(upper))
