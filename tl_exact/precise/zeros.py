"""Whether a value is exactly zero. No ball can show that, so it is done in algebra."""

from dataclasses import replace
from fractions import Fraction

import sympy as sp
from flint import arb, fmpq

from tl_exact.errors import TLExactError
from tl_exact.precise import values
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import AmbiguousError, Value
from tl_exact.symbolic.building import built
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Functional, WordFunction
from tl_exact.symbolic.nodes.operators import FRACTIONAL
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.algebra import IrreducibleError
from tl_exact.symbolic.normal.forms import Form
from tl_exact.symbolic.normal.reduction import Reduction
from tl_exact.symbolic.rules.closed_forms import closed_form
from tl_exact.symbolic.symbols import key_of

_TIE_DENOMINATOR = 2**20


class _AtPoint(Reduction):
    """The normal form of a number, with signs taken from balls."""

    def __init__(self, scope: Scope) -> None:
        super().__init__()
        self.scope = scope

    def symbol(self, symbol: sp.Symbol) -> Form:
        value = self.scope.bindings[key_of(symbol)]
        if isinstance(value, sp.Expr):
            return self.form(value)
        if not values.is_exact(value):
            return self.atom("leaf", symbol)
        return forms.constant(Fraction(int(value.p), int(value.q)))

    def possible_signs(self, form: Form) -> frozenset[int]:
        number = forms.as_number(form)
        sign = values.sign_if_known(self.scope.value(self.expression(form)) if number is None else number)
        if sign is None and not self.numerator(form):
            sign = 0
        return frozenset({-1, 0, 1} if sign is None else {sign})

    def sign(self, form: Form) -> int:
        signs = self.possible_signs(form)
        if len(signs) > 1:
            raise AmbiguousError
        return min(signs)

    def is_whole(self, form: Form) -> bool:
        return forms.as_integer(form) is not None

    def floor(self, argument: Form) -> Form:
        return forms.constant(values.floor(self.scope.value(self.expression(argument))))

    def _function(self, expr: sp.Expr) -> Form:
        # Special values, such as sin(pi/6), show once the arguments are numbers.
        if isinstance(expr, (fn.sin, fn.cos, fn.tan, Takagi)):
            special = built(type(expr), [held(self.expression(self.form(arg))) for arg in expr.args])
            special = special.summed() if isinstance(special, Takagi) else special
            if not special.has(type(expr)):
                return self.form(special)
        return super()._function(expr)

    def other(self, expr: sp.Expr) -> Form:
        value = self.scope.value(expr)
        if values.is_exact(value):
            return self.form(values.rational(value))
        if isinstance(expr, Functional) and not self.scope.policy.by_definition and closed_form(expr) != expr:
            # At the limit itself a closed form need not hold.
            limit = expr.limit_point if isinstance(expr, FRACTIONAL) else 0
            if self.sign_of(expr.point - limit):
                return self.form(closed_form(expr))
        if isinstance(expr, WordFunction):
            return self.atom(type(expr), tuple(map(self.form, expr.args)))
        return self.atom("leaf", expr)


def vanishes(expr: sp.Expr, scope: Scope) -> bool:
    """True only if ``expr`` is shown to be zero."""
    algebra = _AtPoint(scope)
    try:
        return not algebra.numerator(algebra.form(expr))
    except (IrreducibleError, AmbiguousError, TLExactError):
        return False


def dyadic_if_shown(expr: sp.Expr, ball: arb, scope: Scope) -> Value:
    """The short dyadic fraction in a narrow ball, if algebra shows that to be the value; or else the ball."""
    scaled = ball * _TIE_DENOMINATOR + 1  # FLINT aborts if asked for the integer in a vanishingly small ball
    whole = scaled.unique_fmpz() if scaled.rad() < 2**-20 and abs(scaled) < 2**100 else None
    if whole is None:
        return ball
    candidate = fmpq(whole - 1, _TIE_DENOMINATOR)
    plain = Scope(scope.bindings, replace(scope.policy, tie_breaker=None))
    return candidate if vanishes(expr - values.rational(candidate), plain) else ball


def exact_sign(expr: sp.Expr, scope: Scope) -> int:
    """The sign, with a tie between irrational numbers settled in algebra."""
    sign = values.sign_if_known(scope.value(expr))
    if sign is None and not vanishes(expr, scope):
        raise AmbiguousError
    return sign or 0
