"""The coefficients of an expansion. No ball shows that terms cancel, so a short one remembers its formula."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from tl_exact.errors import UndecidedError
from tl_exact.precise import values
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, AmbiguousError, Value, is_exact
from tl_exact.precise.zeros import vanishes
from tl_exact.symbolic.building import product, total

_LONGEST_RECIPE = 300
_ARGUMENT = sp.Dummy("c", dummy_index=1030)


class NoExpansionError(UndecidedError):
    """No expansion is shown to hold. One may hold further out, or show with more terms."""


class Constant:
    __slots__ = ("_length", "_recipe", "value")

    def __init__(self, value: Value, recipe: tuple[Any, ...] | None = None, length: int = 1) -> None:
        """``recipe`` is a function that gives the formula, and the constants to whose formulas it applies."""
        if type(value) is fmpq:
            if value.height_bits() < 4 * ctx.prec:
                self.value, self._recipe, self._length = value, None, 1
                return
            value, recipe = arb(value), (lambda exact=value: values.rational(exact),)
        self.value = value
        self._recipe = recipe if length <= _LONGEST_RECIPE else None
        self._length = length if self._recipe else _LONGEST_RECIPE + 1

    @classmethod
    def of(cls, formula: sp.Expr, scope: Scope) -> "Constant":
        return cls(scope.value(formula), (lambda: formula,))

    def __add__(self, other: "Constant") -> "Constant":
        return Constant(self.value + other.value, (total, self, other), self._length + other._length)

    def __mul__(self, other: "Constant") -> "Constant":
        return Constant(self.value * other.value, (product, self, other), self._length + other._length)

    def times(self, number: fmpq | int) -> "Constant":
        return self * Constant(fmpq(number))

    def plus(self, number: fmpq | int) -> "Constant":
        return self + Constant(fmpq(number))

    def applied(self, function: Callable[[sp.Expr], sp.Expr], scope: Scope) -> "Constant":
        scope.policy.steps.spend(60)
        value = scope.bind(_ARGUMENT, self.value).value(function(_ARGUMENT))
        return Constant(value, (function, self), self._length + 1)

    @property
    def size(self) -> arb:
        return arb(self.value).abs_upper()

    @property
    def has_formula(self) -> bool:
        return self._length <= _LONGEST_RECIPE

    def formula(self) -> sp.Expr:
        if is_exact(self.value):
            return values.rational(self.value)
        if self._recipe is None:
            raise NoExpansionError("a coefficient is known only as a ball")
        function, *parts = self._recipe
        return function(*(part.formula() for part in parts))

    def is_zero(self, scope: Scope) -> bool:
        """True only if that is shown."""
        may_be = not is_exact(self.value) and self.value.contains(0) and self.has_formula
        scope.policy.steps.spend(300 * may_be)
        if may_be and vanishes(self.formula(), scope):
            self.value = ZERO
        return bool(self.value == 0)

    def sign(self, scope: Scope) -> int:
        if self.is_zero(scope):
            return 0
        if self.value.__class__ is arb and self.value.contains(0) and self.has_formula:
            self.value = scope.refined(self.formula(), 4 * ctx.prec)
        if (sign := values.sign_if_known(self.value)) is not None:
            return sign
        if self.value.rad() < arb((1, -ctx.prec // 2)):
            raise NoExpansionError("a coefficient is not shown to be zero")
        raise AmbiguousError
