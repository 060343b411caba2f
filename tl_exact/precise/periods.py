"""Periods of a formula in a whole variable, as far as its shape shows them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp
from flint import fmpq

from tl_exact.precise.scope import Scope
from tl_exact.precise.values import is_exact
from tl_exact.symbolic.branches import defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, names_in
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.signs import multiplied_out
from tl_exact.symbolic.symbols import key_of


@dataclass(frozen=True)
class Periods:
    """Each method gives 0 where it knows nothing, which the least common multiple passes on."""

    variable: sp.Symbol
    scope: Scope

    def fraction(self, f: sp.Expr) -> fmpq | None:
        value = self.scope.value(f) if self.scope.knows(f) and not self._varies(f) else None
        return value if is_exact(value) else None

    def _varies(self, f: sp.Basic) -> bool:
        return key_of(self.variable) in names_in(f)

    def period(self, f: sp.Basic) -> int:
        """P such that f(k + P) = f(k) for every whole k."""
        if not self._varies(f):
            return 1
        if f.is_Symbol or isinstance(f, Binder):
            return 0
        if f.is_Add:
            return self._period_of_sum(f)
        return _common(map(self.period, f.args)) or self._own_period(f)

    def hidden_period(self, f: sp.Basic) -> int:
        """A common period of its periodic parts, that of floor(y) - y among them."""
        if not self._varies(f) or f.is_Symbol:
            return 1
        own = self._step(f.args[0]) if isinstance(f, fn.Stair) else self.period(f)
        if not own and isinstance(f, POWERS) and (self.fraction(f.args[0]) or 0) < 0:
            own = self._step(f.args[1] / 2)
        return own or _common(map(self.hidden_period, f.args))

    def _own_period(self, f: sp.Basic) -> int:
        if isinstance(f, fn.frac):
            return self._step(f.args[0])
        if isinstance(f, fn.Mod):
            return self.period(defined(f))
        if isinstance(f, fn.sin | fn.cos | fn.tan):
            return self._step(multiplied_out(f.args[0] / (2 * sp.pi)))
        if isinstance(f, POWERS) and not self._varies(f.args[0]) and self.fraction(f.args[0]) == -1:
            return self._step(f.args[1] / 2)
        return 0

    def _period_of_sum(self, f: sp.Expr) -> int:
        """As floor(y) is y - frac(y), the growth of its terms may cancel."""

        def opened(x: sp.Expr) -> sp.Expr:
            if isinstance(x, fn.floor | fn.ceiling):
                _, sign, y = x.floor_form()
                return sign * (opened(y) - fn.frac(y))
            return type(x)(*map(opened, x.args)) if x.is_Add or x.is_Mul else x

        return _common(map(self.period, f.args)) or _common(
            map(self.period, sp.Add.make_args(multiplied_out(opened(f))))
        )

    def _step(self, f: sp.Expr) -> int:
        """d such that f(k + dM) - f(k) is a whole multiple of M, for all whole k and M."""
        if f.is_Symbol or not self._varies(f):
            return 1
        if f.is_Add or isinstance(f, fn.floor | fn.ceiling):
            return _common(map(self._step, f.args))
        if f.is_Mul:
            numbers = {
                x: value for x in f.args if not self._varies(x) and (value := self.fraction(x)) is not None
            }
            others = [x for x in f.args if x not in numbers]
            if len(others) == 1 or all(map(_is_whole, others)):
                return int(math.prod(numbers.values(), start=fmpq(1)).q) * _common(map(self._step, others))
            if (expanded := multiplied_out(f)) != f:
                return self._step(expanded)
        if f.is_Pow and _is_whole(f):
            return self._step(f.base)
        return self.period(f)


def _is_whole(f: sp.Expr) -> bool:
    is_natural_power = f.is_Pow and f.exp.is_Integer and f.exp > 0
    return fn.is_whole(f.base if is_natural_power else f) is sp.true


def _common(periods: Iterable[int]) -> int:
    return math.lcm(*periods)
