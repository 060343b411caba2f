"""Where a quantity passes through zero. A statement may fail there alone, and no draw would land on it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import sympy as sp
from flint import arb, fmpq

from tl_exact.budget import OutOfStepsError, Steps
from tl_exact.checking.domain import Variable, by_name
from tl_exact.checking.points import Sample, approximately, place_of, scope_at, simplest_between
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.chart import Chart
from tl_exact.checking.search.trials import Trials
from tl_exact.checking.solutions import quadratic_parts, solutions
from tl_exact.errors import TLExactError
from tl_exact.precise.values import AmbiguousError, rational, sign_if_known
from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Functional, names_in
from tl_exact.symbolic.nodes.powers import HeldPower

_DEPTHS = (*(n / 2 for n in range(1, 13)), 8, 12, 16, 32, 64)
_POSITIONS = sorted((0, *_DEPTHS, *(-depth for depth in _DEPTHS)))
_HALVINGS = 50  # twice over, so that what dies away at the zero is seen to
_FALL = 2**8
_MOST_ZEROS = 3
_STEPS_TO_MOVE = 20


def _inner_quantities(expr: sp.Basic) -> Iterator[tuple[sp.Expr, bool]]:
    """Those that may make ``expr`` touch zero, or lose its value; and whether each is a denominator."""
    if isinstance(expr, (Binder, Functional, fn.Piecewise)):
        return
    if isinstance(expr, (sp.Pow, HeldPower)) and expr.args[1].is_Rational:
        yield expr.args[0], bool(expr.args[1] < 0)
    elif isinstance(expr, fn.Abs):
        yield expr.args[0], False
    for arg in expr.args:
        yield from _inner_quantities(arg)


class Crossings:
    def __init__(self, chart: Chart, trials: Trials) -> None:
        self.chart, self.trials = chart, trials

    def first_doubt(self, bases: list[Sample], budget: float) -> str | None:
        """A zero at which the statement cannot be judged, in words. One that can be hit exactly is tested."""
        end, doubts = self.trials.spent + budget, []
        watched = [entry for goal in self.trials.goals for entry in self._watched(goal)]
        for base in bases:
            for goal, quantity, divides, variable in watched:
                for low, high in self._brackets(quantity, variable, base) if self.trials.spent < end else ():
                    doubts.append(self._examined(goal, quantity, divides, variable, (low, high)))
        return next(filter(None, doubts), None)

    def _watched(self, goal: Comparison) -> Iterator[tuple[Comparison, sp.Expr, bool, Variable]]:
        is_strict = goal.operator in ("<", ">", "!=")
        inner = dict.fromkeys(entry for side in goal.parts for entry in _inner_quantities(side))
        for variable in self.chart.free:
            if goal.operator == "!=" and variable.name in goal.names:
                yield goal, goal.difference, False, variable
            for quantity, divides in inner:
                # The zero of a line is one of the edges.
                is_curved = not linear_parts(by_name(quantity), variable.symbol)
                if (divides or is_strict) and variable.name in names_in(quantity) and is_curved:
                    yield goal, quantity, divides, variable

    def _value(self, quantity: sp.Expr, sample: Sample) -> arb:
        """Not finite where it is not known."""
        policy = replace(self.trials.policy, steps=Steps(self.trials.allowance), estimated=set())
        try:
            return arb(scope_at(sample, policy).value(quantity))
        except (TLExactError, AmbiguousError, OutOfStepsError, OverflowError):
            return arb.nan()
        finally:
            self.trials.spent += int(min(policy.steps.spent, self.trials.allowance)) + _STEPS_TO_MOVE

    def _brackets(self, quantity: sp.Expr, variable: Variable, base: Sample) -> list[tuple[Sample, Sample]]:
        signs = []
        for position in _POSITIONS:
            if sample := self.chart.moved(base, {variable.name: float(position)}):
                sign = sign_if_known(self._value(quantity, sample))
                if sign == 0:
                    self.trials.tested(sample)
                signs += [(abs(position), sample, sign)] if sign else []
        changes = [(a, b) for a, b in pairwise(signs) if a[2] != b[2]]
        return [(a[1], b[1]) for a, b in sorted(changes, key=lambda pair: pair[0][0])[:_MOST_ZEROS]]

    def _narrowed(
        self, quantity: sp.Expr, variable: Variable, ends: tuple[Sample, Sample]
    ) -> tuple[Sample, Sample] | None:
        """None if the zero is hit, or is outside the domain, or the quantity has no sign on the way."""
        (low, high), name = ends, variable.name
        first = sign_if_known(self._value(quantity, low))
        for _ in range(2 * _HALVINGS if variable.whole else _HALVINGS):
            middle = (approximately(low[name]) + approximately(high[name])) / 2
            value = rational(fmpq(middle.floor()) if variable.whole else middle)
            if value == low[name] or (sample := self.chart.moved(low, {name: value})) is None:
                return None
            if not (sign := sign_if_known(self._value(quantity, sample))):
                self.trials.tested(sample)
                return None
            low, high = (sample, high) if sign == first else (low, sample)
        return low, high

    def _examined(
        self,
        goal: Comparison,
        quantity: sp.Expr,
        divides: bool,
        variable: Variable,
        ends: tuple[Sample, Sample],
    ) -> str | None:
        near = self._narrowed(quantity, variable, ends)
        nearer = near and self._narrowed(quantity, variable, near)
        if near is None or nearer is None or variable.whole:
            return None

        def dies(expr: sp.Expr) -> bool:
            before, after = ([abs(self._value(expr, s)) for s in pair] for pair in (near, nearer))
            return bool(_FALL * after[0].max(after[1]) < before[0].max(before[1]))

        self._try_exactly(quantity, variable, nearer)
        is_left_out = any(dies(c.difference) for c in self.chart.domain.conditions if c.operator != "==")
        if is_left_out or not dies(quantity if divides else goal.difference):
            return None
        place = place_of({name: nearer[0][name] for name in self.trials.names})
        if divides:
            return f"near {place}, which the conditions allow, a side has no value: a denominator is 0"
        return f"the sides of a strict relation seem to meet near {place}, at a point with no exact name"

    def _try_exactly(self, quantity: sp.Expr, variable: Variable, ends: tuple[Sample, Sample]) -> None:
        base, named = ends[0], by_name(quantity)
        candidates = [rational(simplest_between(*(approximately(end[variable.name]) for end in ends)))]
        if quadratic_parts(named, variable.symbol):
            candidates += solutions(named, variable.symbol, base, self.trials.policy)
        for value in candidates:
            with suppress(AmbiguousError):
                if sample := self.chart.moved(base, {variable.name: value}):
                    self.trials.tested(sample)
