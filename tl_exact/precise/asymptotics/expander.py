"""The walk from a formula to its expansion. Success also shows that it has a value throughout the region."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from typing import Any, ClassVar

import sympy as sp
from flint import arb, fmpq
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from tl_exact.errors import NoValueError
from tl_exact.precise import values
from tl_exact.precise.asymptotics import elementary, rewritings
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.expansions import Expansion, Region
from tl_exact.precise.asymptotics.special import ASYMPTOTIC, loggamma, mittag_leffler, taylor, zeta_near_one
from tl_exact.precise.series.takagi import holder_bound, mean
from tl_exact.precise.special_functions import special_of
from tl_exact.precise.values import HALF, ONE, is_whole
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import branch_of, defined, linear_parts
from tl_exact.symbolic.building import Defined, substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Branching, Kernel, Word, names_in
from tl_exact.symbolic.nodes.powers import POWERS, HeldPower, TruncatedPower
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.pieces import constant_truth
from tl_exact.symbolic.signs import signs_of
from tl_exact.symbolic.symbols import key_of

_MOST_POLES = 64
_OF_GAMMAS = (fn.factorial, fn.rf, fn.binomial, fn.beta)


class Expander:
    """Expands formulas in ``variable``, which is x itself unless ``place`` says otherwise."""

    binders: ClassVar[dict[type, Callable[["Expander", Any], Expansion]]] = {}

    def __init__(self, region: Region, variable: sp.Symbol, place: Expansion | None = None) -> None:
        self.region, self.scale, self.scope = region, region.scale, region.scale.scope
        self.name = key_of(variable)
        self.is_coarse = False  # some part could only be bounded
        self._places = {self.name: place or region.term(self.scale.x)}
        self._indices: dict[str, tuple[sp.Symbol, sp.Expr, sp.Expr]] = {}  # each with its ends
        self._known: dict[sp.Basic, Expansion] = {}

    def __call__(self, f: sp.Expr) -> Expansion:
        if f not in self._known:
            self.scope.policy.steps.spend(20)
            self._known[f] = self._expanded(f)
        return self._known[f]

    def varies(self, f: sp.Basic) -> bool:
        return not names_in(f).isdisjoint(self._places)

    def for_any(self, index: sp.Symbol, low: sp.Expr, high: sp.Expr) -> "Expander":
        """One whose expansions hold whichever whole number between these ends ``index`` is."""
        inner = Expander(self.region, index, self((low + high) / 2) + self.any_of([self((high - low) / 2)]))
        inner._places = self._places | inner._places
        inner._indices = self._indices | {inner.name: (index, low, high)}
        return inner

    def sign(self, f: sp.Expr) -> int:
        return self(f).sign()

    def trend(self, f: sp.Expr) -> int:
        """1 or -1 if it tends to infinity of that sign, and 0 if no term of it grows."""
        return self.sign(f) if self(f).parts()[0].terms else 0

    def constant(self, f: sp.Expr) -> Constant:
        if self.varies(f):
            raise NoExpansionError(f"a parameter, {brief(f)}, varies")
        return Constant.of(f, self.scope)

    def is_whole(self, f: sp.Expr) -> bool:
        """True only if that is shown."""
        if not self.varies(f):
            return is_whole(self.scope.value(f))
        if isinstance(f, fn.floor | fn.ceiling) or (
            (f.is_Add or f.is_Mul) and all(map(self.is_whole, f.args))
        ):
            return True
        if f.is_Symbol and key_of(f) in self._indices:
            return True
        if isinstance(f, POWERS) and all(map(self.is_whole, f.args)):
            return self.sign(f.args[1]) >= 0
        with suppress(NoExpansionError):
            return (self(f) - elementary.floor(self(f))).is_zero
        return False

    def check_ranges(self, node: Word) -> None:
        for required in node.ranges():
            margins = required.margins()
            if not any(self.varies(x) for x in (required.value, *(margin for margin, _ in margins))):
                self.scope.check_range(required, margins)
            elif any(self.sign(x) < strict for margin, strict in margins for x in self._extremes(margin)):
                raise required.violated(required.value)
            elif required.whole and not self.is_whole(required.value):
                raise NoExpansionError(f"{required.name} is not shown to be a whole number")

    def _extremes(self, f: sp.Expr) -> list[sp.Expr]:
        """What is linear in an index is least at one of that index's ends, the innermost taken first."""
        found = [f]
        for index, *ends in reversed(self._indices.values()):
            if key_of(index) not in names_in(sp.Tuple(*ends)) and all(linear_parts(x, index) for x in found):
                found = list(dict.fromkeys(substituted(x, {index: end}) for x in found for end in ends))
        return found

    def _expanded(self, f: sp.Expr) -> Expansion:
        if not self.varies(f):
            return self.region.constant(self.constant(f))
        if f.is_Symbol:
            return self._places[key_of(f)]
        if f.is_Add:
            return self.region.total(map(self, f.args))
        if f.is_Mul:
            return self._product(f.args)
        if isinstance(f, POWERS):
            return self._power(*f.args)
        if isinstance(f, Word):
            self.check_ranges(f)
        if isinstance(f, Defined | Kernel | Branching):
            for argument in f.scoped().outside if isinstance(f, Binder) else f.args:
                self(argument)  # each must have a value, whether or not the result shows it
        if isinstance(f, Defined | Kernel):
            return self(sp.S.Zero if isinstance(f, Defined) else defined(f))
        if isinstance(f, Branching):
            return self._branch(f)
        if isinstance(f, fn.Piecewise):
            return self._cases(f.args)
        if isinstance(f, fn.Stair):
            offset, factor, argument = f.floor_form()
            return self(offset) + self._floor(argument).scaled(Constant(fmpq(factor)))
        if isinstance(f, Takagi):
            return self._takagi(*f.args)
        if type(f) in self.binders:
            return self.binders[type(f)](self, f)
        return self._function(f)

    def _within(self, bound: values.Value) -> Expansion:
        self.is_coarse = True
        return self.region.bounded([(self.scale.one, arb(bound))])

    def _takagi(self, hurst: sp.Expr, point: sp.Expr) -> Expansion:
        order, (rising, centre, u) = self.constant(hurst).value, self(point).parts()
        if rising.terms or any(self.scale.trend(monomial) >= 0 for monomial in u.majorant):
            return self._within(2 * mean(order))
        exponent, factor = holder_bound(order)
        change = self._power_of_size(u, Constant(exponent)).scaled(Constant(factor))
        return self.region.constant(centre.applied(lambda x: Takagi(hurst, x), self.scope)) + change

    def _product(self, factors: tuple[sp.Expr, ...]) -> Expansion:
        """Large gamma functions are multiplied as logarithms, where most of their growth cancels."""
        logarithms, others = [], []
        for factor, count in self._factors(factors, 1):
            base, exponent = factor.args if isinstance(factor, POWERS) else (factor, sp.S.One)
            if isinstance(base, fn.gamma) and self.varies(base) and self.trend(base.args[0]) > 0:
                logarithms.append(loggamma(self(base.args[0])) * self(exponent * count))
            else:
                others.append(elementary.power(self(factor), Constant(fmpq(count))))
        if logarithms:
            others.append(elementary.exp(self.region.total(logarithms)))
        return reduce(Expansion.__mul__, others)

    def _factors(self, factors: tuple[sp.Expr, ...], count: int) -> Iterator[tuple[sp.Expr, int]]:
        """Each with its power, once factorials and the like are written as gamma functions."""
        for factor in factors:
            base, exponent = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            if not (isinstance(base, _OF_GAMMAS) and self.varies(base)):
                yield factor, count
                continue
            for argument in base.args:
                self(argument)
            formula = defined(base)
            if isinstance(formula, fn.Piecewise):
                formula = next(
                    (x for x, condition in formula.args if constant_truth(condition, self.sign)), sp.nan
                )
            yield from self._factors(sp.Mul.make_args(formula), count * int(exponent))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Expansion:
        if isinstance(base, fn.gamma) and self.varies(base) and self.trend(y := base.args[0]) > 0:
            return self._product((HeldPower(base, exponent),))
        if isinstance(base, fn.gamma) and exponent.is_Integer and exponent < 0 and self.trend(y) < 0:
            return self(fn.gamma(1 - y) * fn.sin(sp.pi * y) / sp.pi).raised(-int(exponent))
        if not self.varies(exponent):
            return self._constant_power(base, self.constant(exponent))
        sign = self.sign(base)
        if sign == 0:
            return self.region.constant(values.power(fmpq(), fmpq(self.sign(exponent))))
        size = elementary.exp(self(exponent) * elementary.log(self(base).scaled(Constant(fmpq(sign)))))
        if sign < 0 and not self.is_whole(exponent):
            raise NoExpansionError("a power of a negative number is not shown to be real")
        return size if sign > 0 else size * self(fn.cos(sp.pi * exponent))

    def _constant_power(self, base: sp.Expr, p: Constant) -> Expansion:
        expansion = self(base)
        try:
            return elementary.power(expansion, p)
        except NoExpansionError:
            if not (p.value > 0 and -1 not in signs_of(base)):
                raise
        return self._power_of_size(expansion, p)

    def _power_of_size(self, expansion: Expansion, p: Constant) -> Expansion:
        """Only a bound: (a + b + ...)^p is at most n^p (a^p + b^p + ...) for n terms."""
        self.is_coarse, bounds = True, expansion.majorant
        return self.region.bounded(
            (self.scale.raised(m, p.formula()), (len(bounds) * size) ** p.value) for m, size in bounds.items()
        )

    def any_of(self, outcomes: list[Expansion]) -> Expansion:
        """Only a bound, which holds for each of them."""
        self.is_coarse = True
        return self.region.bounded(pair for outcome in outcomes for pair in outcome.majorant.items())

    def _branch(self, node: Branching) -> Expansion:
        branch = branch_of(node)
        try:
            sign = self.sign(branch.switch)
        except NoExpansionError:
            is_ramp = isinstance(node, TruncatedPower) and not self.varies(node.args[1])
            if is_ramp and (p := self.constant(node.args[1])).value > 0:
                return self._power_of_size(self(node.args[0]), p)
            outcomes = branch.outcomes[2:] if isinstance(node, fn.Abs | fn.sign) else set(branch.outcomes)
            return self.any_of([self(outcome) for outcome in outcomes])
        return self(branch.outcome(sign))

    def _cases(self, cases: tuple[sp.Tuple, ...]) -> Expansion:
        if not cases:
            raise NoValueError("no condition of a Piecewise holds")
        (value, condition), rest = cases[0], cases[1:]
        if not isinstance(condition, sp.Rel | BooleanAtom | BooleanFunction):
            raise NoExpansionError("a condition is not made of equations and inequalities")
        try:
            holds = constant_truth(condition, self.sign)
        except NoExpansionError:
            for relation in condition.atoms(sp.Rel):
                self(relation.lhs), self(relation.rhs)
            for part in condition.args if isinstance(condition, sp.And) else ():
                try:
                    is_false = not constant_truth(part, self.sign)
                except NoExpansionError:
                    continue
                if is_false:
                    return self._cases(rest)
            with suppress(NoValueError):
                return self.any_of([self(value), self._cases(rest)])
            raise
        return self(value) if holds else self._cases(rest)

    def _floor(self, argument: sp.Expr) -> Expansion:
        expansion = self(argument)
        with suppress(NoExpansionError):
            return expansion if self.is_whole(argument) else elementary.floor(expansion)
        return expansion - self.region.constant(HALF) + self._within(HALF)

    def _function(self, f: sp.Expr) -> Expansion:
        kind: Any = type(f)
        special = special_of(f, self.scope.policy)
        if special is None:
            raise NoExpansionError(f"no expansion is known for {brief(f)}")
        if kind in rewritings.MAJORANTS and any(map(self.varies, f.args[:-1])):
            return self._by_majorant(kind, *f.args)
        parameters, y = [self.constant(x) for x in special.arguments[:-1]], self(f.args[-1])
        if kind in (fn.besselj, fn.besseli) and is_whole(order := parameters[0].value) and order < 0:
            # The first terms of the series vanish there, which its usual form does not show.
            return self((-1 if kind is fn.besselj and int(order) % 2 else 1) * kind(-f.args[0], f.args[1]))
        if kind in (fn.exp, fn.log):
            return getattr(elementary, kind.__name__)(y)
        if kind in (fn.sin, fn.cos):
            with suppress(NoExpansionError):
                return elementary.cosine(y, int(kind is fn.sin))
            return self._within(ONE)
        if kind in rewritings.EVERYWHERE:
            return self(rewritings.EVERYWHERE[kind](*f.args))
        trend, (_, centre, u) = self.trend(f.args[-1]), y.parts()
        if trend > 0 and (series := ASYMPTOTIC.get((kind, len(f.args)))):
            self.scope.value(kind(*f.args[:-1], sp.S(2)))  # the parameters must be in range
            return series(*parameters, y)
        if trend < 0 and kind is MittagLeffler:
            return mittag_leffler(parameters[0], parameters[1], self(-f.args[-1]))
        identities = {1: rewritings.AT_PLUS_INFINITY, -1: rewritings.AT_MINUS_INFINITY}.get(trend)
        if identities is None:
            identities = self._identities_near(centre)
            if kind is fn.zeta and not parameters and centre.plus(-1).is_zero(self.scope):
                return zeta_near_one(u)
        try:
            if kind in identities:
                return self(identities[kind](*f.args))
            if not trend:
                return taylor(f, special, centre, u)
        except NoValueError:  # of the identity, or at the centre, which says nothing of the function nearby
            pass
        raise NoExpansionError(f"no expansion is known for {brief(f)}")

    def _by_majorant(self, kind: type, *args: sp.Expr) -> Expansion:
        if kind in (fn.besselj, fn.besseli) and self.is_whole(args[0]):
            args = tuple(map(fn.Abs, args))  # only the sign changes
        if kind is MittagLeffler:
            self.constant(args[0])
        margins, bound = rewritings.MAJORANTS[kind](*args)
        if any(self.sign(margin) < 0 for margin in margins):
            raise NoExpansionError(f"no bound is known on {kind.__name__} as its order varies")
        return self.any_of([self(bound)])

    def _identities_near(self, centre: Constant) -> rewritings.Identities:
        whole = arb(centre.value).unique_fmpz() if abs(centre.value) < _MOST_POLES else None
        if whole is None or whole > 1 or not centre.plus(-whole).is_zero(self.scope):
            return {}
        own = {1: rewritings.AT_ONE, 0: rewritings.AT_ZERO, -1: rewritings.AT_MINUS_ONE}.get(int(whole), {})
        return own if whole == 1 else own | rewritings.AT_POLES
