"""An infinite sum: its first terms one by one, and the rest from their expansion."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import sympy as sp
from flint import arb, ctx

from tl_exact.errors import LimitError
from tl_exact.precise import values
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.expander import Expander
from tl_exact.precise.asymptotics.expansions import Expansion, Region
from tl_exact.precise.asymptotics.monomials import LOG, Scale
from tl_exact.precise.finite_sums.totals import finite_sum
from tl_exact.precise.infinite.convergence import Behaviour, eventually, limit_of, starts, sum_of
from tl_exact.precise.infinite.tails import has_formula, tail, tail_bound
from tl_exact.precise.periods import Periods
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, AmbiguousError, Value, is_exact, within
from tl_exact.symbolic.branches import linear_parts, linear_terms
from tl_exact.symbolic.building import bare, substituted, total
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.symbols import key_of

_LONGEST_PERIOD = 64
_LOST_BITS = 24
_PRECISION_FACTORS = (1, 2, 4, 8, 16, 32)
_STEEP_POWER = 1000
_SHALLOW_BITS = 12  # enough for a bound
_MOST_SLOW_TERMS = 2**14  # of a series whose tail can only be bounded, by a power
_FRUGAL_SLOW_TERMS = 2**8


def by_residues(f: sp.Expr, variable: sp.Symbol, first: int, scope: Scope) -> list[sp.Expr]:
    """f at P · variable + first + r for each r below P, the period of its parts. Empty if they have none."""
    whole = sp.Dummy("k", dummy_index=1033, integer=True)
    period = Periods(whole, scope).hidden_period(substituted(f, {variable: whole}))
    count = period if 1 < period <= _LONGEST_PERIOD else 0
    return [substituted(f, {variable: period * variable + first + r}) for r in range(count)]


class Series:
    """The sum of ``term`` over the whole numbers from ``first`` on."""

    def __init__(self, term: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> None:
        self.term, self.index, self.first, self.scope = term, index, first, scope
        self.scale = Scale(scope, is_discrete=True)
        self.is_coarse = False

    def expansion(self, region: Region) -> Expansion:
        expander = Expander(region, self.index)
        expansion = expander(self.term)
        self.is_coarse |= expander.is_coarse
        return expansion

    @cached_property
    def _analysis(self) -> tuple[Expansion, Behaviour]:
        return eventually(self.scale, lambda region: (shape := self.expansion(region), sum_of(shape)))

    @property
    def behaviour(self) -> Behaviour:
        return self._analysis[1]

    def regular(self) -> "Series":
        """Itself; or, if its parts have a period that its expansion misses, the series of whole periods."""
        with suppress(NoExpansionError):
            if self.behaviour and not (self.is_coarse and not self._is_rapid):
                return self
        if parts := by_residues(self.term, self.index, self.first, self.scope):
            with suppress(NoExpansionError):
                return _Grouped(parts, self.index, self.scope)
        return self

    def first_expansion(self, least: int, depth: int, is_enough: Callable[[Expansion], bool]) -> Expansion:
        for start in starts(max(least, self.first)):
            with suppress(NoExpansionError):
                if is_enough(expansion := self.expansion(Region(self.scale, start, depth))):
                    return expansion
        raise NoExpansionError("the terms settle down too late")

    def head(self, first: int, stop: int) -> Value:
        """A bounded part, like the fractional part of 2^k t, can need more precision with each term."""
        earlier = arb.nan()
        for factor in _PRECISION_FACTORS if self.is_coarse else ():
            with suppress(AmbiguousError), working_precision(factor * ctx.prec):
                scope = self.scope if factor == 1 else self.scope.fresh()
                found = finite_sum(self.term, self.index, first, stop - 1, scope)
                is_sharp = is_exact(found) or found.rel_accuracy_bits() >= ctx.prec // factor - _LOST_BITS
                if is_sharp or (earlier.is_finite() and 2 * found.rad() >= earlier.rad()):
                    return found
                earlier = found
        return (
            earlier if earlier.is_finite() else finite_sum(self.term, self.index, first, stop - 1, self.scope)
        )

    def require_values(self) -> None:
        """Raise unless every term has a value."""
        self.head(self.first, self.first_expansion(0, self._shallow_depth, lambda _: True).start)

    @property
    def _shallow_depth(self) -> int:
        return _SHALLOW_BITS * self._analysis[0].region.depth // 2

    @property
    def _is_rapid(self) -> bool:
        """Whether adding terms until the rest is negligible is the best way."""
        shape, scale = self._analysis[0], self.scale
        lead = min((*shape.front(), *shape.errors), key=scale.descending, default=scale.one)
        if not lead.is_exponential:
            return bool(self.scope.value(lead.rate(LOG)) <= -_STEEP_POWER)
        has_sum = lead in shape.terms and has_formula(lead, scale) and not self.is_coarse
        return not has_sum or scale.log2(lead.envelope, 4 * ctx.prec) < -ctx.prec

    def value(self) -> Value:
        """Of a convergent series."""
        with suppress(NoExpansionError):
            return self._of_powers()
        shape = self._analysis[0]
        if self._is_rapid or shape.is_zero or (self.is_coarse and not shape.terms):
            return self._by_bound()
        return self.by_formula()

    def _by_bound(self) -> Value:
        def is_summable(expansion: Expansion) -> bool:
            return all(map(self.scale.is_summable, expansion.majorant))

        expansion = self.first_expansion(0, self._shallow_depth, is_summable)
        stop, bounds = expansion.start, expansion.majorant
        found = self.head(self.first, stop)
        size, error = arb(found).abs_upper(), tail_bound(bounds, stop, self.scale)
        size = min(arb(1), error) if size == 0 else size  # the sum may be zero
        while bounds and not error <= size * values.tolerance():
            later = self._far_enough(bounds, stop, size * values.tolerance())
            try:
                found = settled(found + self.head(stop, later))
            except LimitError:
                if not error.is_finite():
                    raise
                later = stop
            if later == stop:
                self.scope.policy.out_of_terms = True
                break
            stop, size, error = later, size.max(arb(found).abs_upper()), tail_bound(bounds, later, self.scale)
        return found + within(error) if bounds else found

    def _far_enough(self, bounds: dict, stop: int, allowed: arb) -> int:
        """Where the tail is within what is allowed; or else as far as it is worth going."""
        if not self._is_rapid:
            return max(stop, self.first + self._most_slow_terms)
        later = stop
        for _ in range(600):
            later += max(4, later // 4)
            if tail_bound(bounds, later, self.scale) <= allowed:
                return later
        return stop

    @property
    def _most_slow_terms(self) -> int:
        return _FRUGAL_SLOW_TERMS if self.scope.policy.frugal else _MOST_SLOW_TERMS

    def by_formula(self) -> Value:
        """The start moves out until the expansion is good enough, or gets no better."""
        bits = values.goal_bits()
        found, stop, best, tries = ZERO, self.first, arb.nan(), 0
        for start in starts(max(self.first, 1 << (3 * bits // 4).bit_length())):
            try:
                rest = tail(self.expansion(Region(self.scale, start, bits + 2 * start.bit_length())), start)
            except NoExpansionError:
                continue
            if not rest.is_finite():
                continue
            found, stop, earlier, tries = settled(found + self.head(stop, start)), start, best, tries + 1
            best = found + rest
            size = abs(rest) + abs(found) + abs(self.head(self.first, self.first + 1))
            if rest.rad() <= size.upper() * values.tolerance():
                return best
            is_slow = not 2**12 * best.rad() < earlier.rad() and start >= self.first + self._most_slow_terms
            if tries > 1 and is_slow:
                break
        if not best.is_finite():
            raise NoExpansionError("the terms settle down too late")
        self.scope.policy.out_of_terms = True
        return best

    def _of_powers(self) -> Value:
        """Powers of linear functions need no expansion, which saves much at high precision."""
        scope, term, powers = self.scope, bare(self.term), []
        for constant, part in linear_terms(term, self.index):
            line = linear_parts(part.args[0], self.index) if isinstance(part, POWERS) else None
            if line is None or key_of(self.index) in names_in(part.args[1]):
                raise NoExpansionError
            offset, slope, p = map(scope.value, (*line, part.args[1]))
            if not (slope > 0 and offset + slope * self.first > 0 and -_STEEP_POWER < p < 0):
                raise NoExpansionError
            powers.append((scope.value(constant) * arb(slope) ** p, arb(offset / slope + self.first), p))
        if term != self.term:
            self.require_values()
        scope.policy.steps.spend(len(powers) * ctx.prec)
        return sum(c * (-shift.digamma() if p == -1 else arb(-p).zeta(shift)) for c, shift, p in powers)


class _Grouped(Series):
    """Each term is the sum of one period. That changes nothing if the single terms tend to zero."""

    def __init__(self, parts: list[sp.Expr], index: sp.Symbol, scope: Scope) -> None:
        super().__init__(total(*parts), index, 0, scope)

        def limit_of_part(part: sp.Expr) -> Constant | Behaviour:
            return eventually(self.scale, lambda region: limit_of(Expander(region, index)(part)))

        limits = list(map(limit_of_part, parts))
        shape, behaviour = self._analysis
        if not all(isinstance(limit, Constant) and limit.sign(scope) == 0 for limit in limits):
            are_bounded = all(
                isinstance(limit, Constant) or limit.sign == behaviour.sign != 0 for limit in limits
            )
            self._analysis = shape, Behaviour(False, behaviour.sign if are_bounded else 0)
