"""The precision rises until the digits asked for are certain."""

import math
import warnings
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import sympy as sp
from flint import arb

from tl_exact.budget import Deadline
from tl_exact.errors import InputError, LimitError, PrecisionError, TLExactWarning, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.evaluator import Policy, Scope, value_at
from tl_exact.precise.infinite.convergence import DivergenceError
from tl_exact.precise.infinite.extended import infinite_sign
from tl_exact.precise.precision import bits_for, working_precision
from tl_exact.precise.values import AmbiguousError, Value, is_exact
from tl_exact.precise.zeros import dyadic_if_shown, vanishes
from tl_exact.symbolic.arguments import brief, inexact_floats
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in, symbols_of
from tl_exact.symbolic.symbols import key_of

_SPARE_BITS = 8  # beyond the digits asked for, so that they round rightly
GUARD_BITS = 32
_MOST_EXTRA_BITS = 2**19
_SECONDS_WITHOUT_PROGRESS = 1.0
_MOST_FLOAT_WARNINGS = 3
_STALLED = "the bound on the error shrinks no further"


def warn_if_estimated(policy: Policy) -> None:
    if policy.estimated:
        message = (
            f"the error of {min(policy.estimated)} is estimated, not proven, so the digits are not guaranteed"
        )
        warnings.warn(message, TLExactWarning, stacklevel=3)


def warn_of_floats(*given: object, stacklevel: int = 3) -> None:
    for number in sorted({x for part in given for x in inexact_floats(part)})[:_MOST_FLOAT_WARNINGS]:
        fraction = Fraction(number).limit_denominator(1000)
        is_fraction = float(fraction) == number and len(repr(number)) > 15
        meant = f"'{fraction}' for the fraction" if is_fraction else f"'{number!r}' for the decimal"
        warnings.warn(
            f"the float {number!r} is {Decimal(number):.20g}..., not the decimal it prints as, and on a "
            f"rough function that matters; pass the string {meant}",
            TLExactWarning,
            stacklevel=stacklevel,
        )


def accurate_value(expr: sp.Expr, numbers: Mapping[str, sp.Expr], digits: int, policy: Policy) -> Value:
    """A fraction, or a ball with at least ``digits`` significant digits."""
    try:
        bindings = _bindings(expr, {name: held(x) for name, x in numbers.items()})
        return _refined(held(expr), bindings, digits, policy)
    except RecursionError:
        raise LimitError("the expression is nested too deeply") from None


def extended_value(expr: sp.Expr, numbers: Mapping[str, sp.Expr], digits: int, policy: Policy) -> Value:
    """The same, but a Limit may be infinite. A divergent sum is still refused."""
    try:
        return accurate_value(expr, numbers, digits, policy)
    except DivergenceError as error:
        if not isinstance(error.node, fn.Limit):
            raise
        bindings = _bindings(expr, {name: held(x) for name, x in numbers.items()})
        with working_precision(bits_for(digits) + GUARD_BITS), suppress(AmbiguousError):
            if sign := infinite_sign(held(expr), Scope(bindings, policy)):
                return arb.pos_inf() if sign > 0 else arb.neg_inf()
        raise


def _bindings(expr: sp.Expr, numbers: Mapping[str, sp.Expr]) -> dict[str, Value]:
    """No value goes into the expression, where SymPy would settle floors and signs by rounding."""
    needed = names_in(expr)
    if missing := sorted(needed - numbers.keys()):
        raise InputError(f"{', '.join(missing)} need{'s' * (len(missing) == 1)} a value in {brief(expr)}")
    if unused := sorted(numbers.keys() - needed - {"t"}):
        raise InputError(f"the expression has no symbol {', '.join(unused)}; it has {sorted(needed)}")
    for name, number in numbers.items():
        if symbols_of(number):
            raise InputError(f"{name} must be a number; got {brief(number)}")
    for symbol in symbols_of(expr):
        if (
            _declared(symbol)
            and sp.check_assumptions(_like(numbers[key_of(symbol)]), **_declared(symbol)) is False
        ):
            raise InputError(
                f"{symbol} is declared {_declared(symbol)}; got {brief(numbers[key_of(symbol)])}"
            )
    return {name: values.fraction(x) if x.is_Rational else x for name, x in numbers.items()}


def _like(number: sp.Expr) -> sp.Expr:
    """A number of the same sign and kind, of which SymPy can be asked without rounding."""
    value = values.fraction(number) if number.is_Rational else accurate_value(number, {}, 20, Policy())
    if is_exact(value):
        return values.rational(value)
    return values.sign(value) * (sp.Dummy(positive=True) if value.contains_integer() else sp.pi)


def _declared(symbol: sp.Symbol) -> dict[str, bool]:
    """SymPy has simplified the expression under these, so a value must honour them."""
    return {name: truth for name, truth in symbol._assumptions_orig.items() if name != "commutative"}


def _refined(expr: sp.Expr, bindings: dict[str, Value], digits: int, policy: Policy) -> Value:
    wanted = bits_for(digits) + _SPARE_BITS
    bits, value = wanted + GUARD_BITS, arb.nan()
    patience = Deadline(_SECONDS_WITHOUT_PROGRESS, cpu=True)
    while True:
        earlier = value
        with working_precision(bits):
            scope = Scope(bindings, policy)
            try:
                value = value_at(expr, scope)
            except PrecisionError as refusal:
                if bits > wanted + GUARD_BITS:
                    return _best_possible(earlier, digits, "a higher working precision is out of reach")
                raise PrecisionError(f"{digits} digits cannot be given: {refusal}", refusal.digits) from None
            if is_exact(value) or value.rel_accuracy_bits() >= wanted:
                return value
            stalled = value.is_finite() and 4 * value.rad() > earlier.rad()
            if policy.tie_breaker is None and (stalled or value.contains(0)):
                if value.is_finite() and value.contains(0) and vanishes(expr, scope):
                    return values.ZERO
                policy.tie_breaker = dyadic_if_shown
            if value.is_finite() and (policy.out_of_terms or (stalled and policy.estimated)):
                return _best_possible(value, digits, _STALLED)
        if not (stalled or value.contains(0)):
            bits += max(wanted - value.rel_accuracy_bits() + GUARD_BITS, bits // 8)
            continue
        # A zero, or a point beside a jump: only a far higher precision can tell, so there is a budget.
        long_enough = patience.passed and bits > 4 * wanted
        if long_enough or bits > wanted + _MOST_EXTRA_BITS:
            return _best_possible(value, digits, _STALLED)
        bits *= 2


def _best_possible(ball: arb, digits: int, reason: str) -> arb:
    """A ball that will get no narrower: it is returned if it has the digits, though with few to spare."""
    if not ball.is_finite():
        raise UndecidedError("no finite enclosure was found: the value may be infinite, or sit on a jump")
    if ball.contains(0):
        exponent = math.ceil(values.log2_size(ball) * math.log10(2))
        raise PrecisionError(
            f"no digit can be given: the value is within 1e{exponent} of 0, but not shown to be 0"
        )
    reached = max(0, int((ball.rel_accuracy_bits() - 2) * math.log10(2)))
    if reached < digits:
        raise PrecisionError(f"only {reached} of the {digits} digits can be given: {reason}", reached)
    return ball
