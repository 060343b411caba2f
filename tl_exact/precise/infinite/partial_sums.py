"""The expansion of a sum or a product whose length grows, such as the harmonic numbers."""

from functools import cached_property

import sympy as sp
from flint import arb, ctx

from tl_exact.errors import NoValueError
from tl_exact.precise import values
from tl_exact.precise.asymptotics import elementary
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.expander import Expander
from tl_exact.precise.asymptotics.expansions import Expansion, Region
from tl_exact.precise.asymptotics.monomials import LOG, Monomial
from tl_exact.precise.asymptotics.special import hurwitz, loggamma
from tl_exact.precise.infinite.convergence import eventually
from tl_exact.precise.infinite.series import Series
from tl_exact.precise.infinite.tails import tail
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import HALF, ONE, is_whole
from tl_exact.symbolic.branches import linear_terms, split_constant
from tl_exact.symbolic.building import product, substituted, total
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in, unevaluated
from tl_exact.symbolic.nodes.binders import Ranged
from tl_exact.symbolic.nodes.kernels import Haar, Schauder
from tl_exact.symbolic.nodes.powers import HeldPower, power
from tl_exact.symbolic.symbols import key_of

_MOST_WRITTEN = 64
_INDEX = sp.Dummy("j", dummy_index=1035)


class _Totals:
    """The sum of a term from ``first`` up to just before y, for large y: ``constant`` + ``growth(y)``."""

    def __init__(self, term: sp.Expr, index: sp.Symbol, first: int, scope: Scope) -> None:
        self.series, self.scope = Series(term, index, first, scope), scope
        self.scale = self.series.scale
        eventually(self.scale, self._require_known_form)
        bits = values.goal_bits()
        self.expansion = self.series.first_expansion(
            1 << (3 * bits // 4).bit_length(), bits + 24, self._is_usable
        )
        self.start = self.expansion.start

    def _require_known_form(self, region: Region) -> None:
        if not self._is_usable(self.series.expansion(region)):
            raise NoExpansionError("the partial sums have no known form")

    def _is_closed(self, monomial: Monomial) -> bool:
        is_plain = not monomial.wave or monomial.wave.turns == sp.S.Half
        return (is_plain and all(basis == LOG for basis, _ in monomial.rates)) or monomial is self.scale.logs[
            LOG
        ]

    def _is_usable(self, expansion: Expansion) -> bool:
        return all(map(self.scale.is_summable, expansion.only(lambda m: not self._is_closed(m)).majorant))

    @cached_property
    def constant(self) -> Constant:
        logarithm, terms = self.scale.logs[LOG], self.expansion.terms
        value = self.series.head(self.series.first, self.start)
        value += tail(self.expansion.only(lambda monomial: monomial is not logarithm), self.start)
        return Constant(
            value - terms[logarithm].value * arb(self.start).lgamma() if logarithm in terms else value
        )

    def growth(self, y: Expansion) -> Expansion:
        region, scale = y.region, self.scale
        if (y - region.constant(self.start)).sign() < 0:
            raise NoExpansionError("a sum is still short")
        closed = sorted(filter(self._is_closed, self.expansion.terms), key=scale.descending)
        closed = [
            m for n, m in enumerate(closed) if region.start or n <= region.depth or not scale.is_summable(m)
        ]
        parts = []
        for monomial in closed:
            parts.append(self._antidifference(monomial, y).scaled(self.expansion.terms[monomial]))
        for monomial, size in self.expansion.only(lambda m: m not in closed).majorant.items():
            s, factor = self._power_above(monomial)
            bounds = elementary.power(y, Constant.of(1 - s, self.scope)).majorant
            # The sum of k^-s from y on is at most y^(1 - s) (1/(s - 1) + 1/y).
            factor *= size * (1 + 1 / arb(self.scope.value(s) - 1))
            parts.append(region.bounded((m, factor * bound) for m, bound in bounds.items()))
        return region.total(parts)

    def _antidifference(self, monomial: Monomial, y: Expansion) -> Expansion:
        if monomial is self.scale.logs[LOG]:
            return loggamma(y)
        s = Constant.of(-monomial.rate(LOG), self.scope)
        if not monomial.wave:
            return hurwitz(s, y).scaled(Constant(-ONE))
        even, odd = (hurwitz(s, (y + y.region.constant(r)).scaled(Constant(HALF))) for r in (0, 1))
        sign = elementary.cosine(y.scaled(Constant.of(sp.pi, self.scope)))
        return (sign * (odd - even)).scaled(s.applied(lambda x: HeldPower(2, -x), self.scope))

    def _power_above(self, monomial: Monomial) -> tuple[sp.Expr, arb]:
        """(s, c) such that the monomial is at most c x^-s, and s > 1."""
        scale = self.scale
        s = sp.S(ctx.prec // self.start.bit_length() + 4) if monomial.is_exponential else -monomial.rate(LOG)
        for _ in range(8):
            factor = scale.sup(scale.times(monomial, scale.exponential([(LOG, s)])), self.start)
            if factor.is_finite() and self.scope.value(s) > 1:
                return s, factor
            s = (3 * s + 1) / 4
        raise NoExpansionError("the partial sums settle too slowly")


def _written_out(expander: Expander, node: Ranged) -> list[sp.Expr] | None:
    low, high = node.ends
    if low.is_infinite or high.is_infinite or not (expander.is_whole(low) and expander.is_whole(high)):
        return None
    length = expander(high) - expander(low)
    _, count, _ = length.parts()
    if not (
        (length - expander.region.constant(count)).is_zero
        and is_whole(count.value)
        and count.value < _MOST_WRITTEN
    ):
        return None
    return [substituted(node.function, {node.variable: low + j}) for j in range(int(count.value) + 1)]


def _expanded_sum(expander: Expander, node: fn.Sum) -> Expansion:
    if (terms := _written_out(expander, node)) is not None:
        return expander(total(*terms))
    parts = linear_terms(node.function, node.variable)
    if not _depends(expander, node.function, node):
        parts = [(sp.S.One, node.function)]
    elif any(_depends(expander, term, node) for _, term in parts):
        return _bounded(expander, node)
    return expander.region.total(
        expander(factor) * _over_range(expander, node.of(term)) for factor, term in parts
    )


def _depends(expander: Expander, term: sp.Expr, node: Ranged) -> bool:
    return expander.varies(substituted(term, {node.variable: _INDEX}))


def _bounded(expander: Expander, node: fn.Sum) -> Expansion:
    """The largest term times the number of terms; of one level of the basis, only one is not zero."""
    (low, high), index = node.ends, node.variable
    if (
        low.is_infinite
        or high.is_infinite
        or not all(map(expander.is_whole, node.ends))
        or expander.sign(high - low) < 0
    ):
        raise NoExpansionError("the terms of an inner sum depend on the outer variable")
    factors, count = list(sp.Mul.make_args(node.function)), high - low + 1
    for position, factor in enumerate(factors):
        if isinstance(factor, Haar | Schauder) and factor.args[1] == index:
            level, _, point = factor.args
            if key_of(index) not in names_in(level) | names_in(point):
                for end in node.ends:
                    expander.check_ranges(unevaluated(type(factor), (level, end, point)))
                expander(point)
                factors[position], count = (
                    HeldPower(2, level / (2 if isinstance(factor, Haar) else -2)),
                    sp.S.One,
                )
    return expander.any_of([expander(count) * expander.for_any(index, low, high)(product(*factors))])


def _over_range(expander: Expander, node: fn.Sum) -> Expansion:
    (low, high), scope = node.ends, expander.scope
    if not expander.varies(node):
        return expander(node)
    ends = (low,) if high is sp.oo else (low, high)
    if low.is_infinite or not all(map(expander.is_whole, ends)):
        raise NoExpansionError("the ends of an inner sum are not shown to be whole numbers")
    if high is not sp.oo and expander.sign(high - low) < 0:
        return expander.region.constant(0)
    if not all(expander.trend(end) > 0 for end in ends if expander.varies(end)):
        raise NoExpansionError("the ends of an inner sum do not grow")
    key = (node.function, node.variable, 0 if expander.varies(low) else int(scope.value(low)))
    if (totals := expander.scale.memory.get(key)) is None:
        totals = expander.scale.memory[key] = _Totals(*key, scope)
    if high is sp.oo and not totals.series.behaviour.converges:
        raise NoValueError("an inner sum diverges")
    upper = expander.region.constant(0) if high is sp.oo else totals.growth(expander(high + 1))
    if expander.varies(low):
        return upper - totals.growth(expander(low))
    return upper + expander.region.constant(totals.constant)


def _expanded_product(expander: Expander, node: fn.Product) -> Expansion:
    if (factors := _written_out(expander, node)) is not None:
        return expander(product(*factors))
    (low, high), (constant, factor) = node.ends, split_constant(node.function, node.variable)
    if low.is_infinite or high.is_infinite:
        constant, factor, count = sp.S.One, node.function, sp.S.One
    else:
        count = fn.Max(high - low + 1, 0)
    try:
        return expander(power(constant, count)) * expander(fn.exp(fn.Sum(fn.log(factor), node.args[1])))
    except NoValueError:
        raise NoExpansionError("a product has factors that are not positive") from None


Expander.binders |= {fn.Sum: _expanded_sum, fn.Product: _expanded_product}
