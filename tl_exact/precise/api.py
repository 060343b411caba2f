"""``evaluate`` and ``enclose``: the precision rises until the digits asked for are certain."""

import math
import time
import warnings
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import mpmath
import sympy as sp
from flint import arb

from tl_exact.errors import InputError, LimitError, PrecisionError, TLExactWarning, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.balls import Policy, Scope, value_at
from tl_exact.precise.precision import bits_for, checked_digits, midpoint_mpf, working_precision
from tl_exact.precise.scope import names_in
from tl_exact.precise.values import Value, is_exact
from tl_exact.precise.zeros import dyadic_if_shown, vanishes
from tl_exact.symbolic.arguments import brief, exact, inexact_floats
from tl_exact.symbolic.branches import symbols_of
from tl_exact.symbolic.symbols import key_of

_SPARE_BITS = 8  # beyond the digits asked for, so that they round rightly
_GUARD_BITS = 32
_MOST_EXTRA_BITS = 2**19
_SECONDS_WITHOUT_PROGRESS = 1.0
_MOST_FLOAT_WARNINGS = 3
_STALLED = "the bound on the error shrinks no further"


def evaluate(expr: Any, /, t: Any = None, digits: int = 30, **symbols: Any) -> mpmath.mpf:
    """The value at ``t``, correct to ``digits`` significant digits. Other symbols are given by keyword.

    An exact zero is 0. Where no error bound can be proven, the value comes with a warning that says so.

    >>> import mpmath, tl_exact as tl
    >>> f = tl.rl_derivative(tl.takagi("1/2"), "0.49")
    >>> mpmath.nstr(tl.evaluate(f, t="1/3", digits=40), 40)
    '19.53394205155367947037810139339134032769'
    """
    policy = Policy(may_estimate=True)
    value = accurate_value(*_prepared(expr, t, symbols), checked_digits(digits), policy)
    warn_if_estimated(policy)
    with working_precision(bits_for(digits) + _GUARD_BITS):
        return midpoint_mpf(arb(value))


def enclose(expr: Any, /, t: Any = None, digits: int = 30, **symbols: Any) -> arb:
    """A ball that provably holds the value, with ``digits`` significant digits; or an error saying why not.

    >>> import tl_exact as tl
    >>> tl.enclose(tl.rl_integral(tl.haar(0, 0), "1/2"), t="3/4", digits=20).str(20)
    '[-0.15117414328967273072 +/- 3.39e-21]'
    """
    value = accurate_value(*_prepared(expr, t, symbols), checked_digits(digits), Policy())
    with working_precision(bits_for(digits) + _GUARD_BITS):
        return arb(value)


def warn_if_estimated(policy: Policy) -> None:
    if policy.estimated:
        message = (
            f"the error of {min(policy.estimated)} is estimated, not proven, so the digits are not guaranteed"
        )
        warnings.warn(message, TLExactWarning, stacklevel=3)


def warn_of_floats(*given: object, stacklevel: int = 3) -> None:
    for number in sorted({x for part in given for x in inexact_floats(part)})[:_MOST_FLOAT_WARNINGS]:
        warnings.warn(
            f"the float {number!r} is {Decimal(number):.20g}..., not the decimal it prints as, and on a "
            f"rough function that matters; pass the string '{number!r}' for the decimal",
            TLExactWarning,
            stacklevel=stacklevel,
        )


def _prepared(expr: Any, t: Any, symbols: dict[str, Any]) -> tuple[sp.Expr, dict[str, sp.Expr]]:
    given = symbols if t is None else {"t": t, **symbols}
    prepared = exact(expr, "the expression"), {name: exact(value, name) for name, value in given.items()}
    warn_of_floats(expr, *given.values(), stacklevel=4)
    return prepared


def accurate_value(expr: sp.Expr, numbers: Mapping[str, sp.Expr], digits: int, policy: Policy) -> Value:
    """A fraction, or a ball with at least ``digits`` significant digits."""
    try:
        return _refined(expr, _bindings(expr, numbers), digits, policy)
    except RecursionError:
        raise LimitError("the expression is nested too deeply") from None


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
        if sp.check_assumptions(numbers[key_of(symbol)], **_declared(symbol)) is False:
            raise InputError(
                f"{symbol} is declared {_declared(symbol)}; got {brief(numbers[key_of(symbol)])}"
            )
    return {name: values.fraction(x) if x.is_Rational else x for name, x in numbers.items()}


def _declared(symbol: sp.Symbol) -> dict[str, bool]:
    """SymPy has simplified the expression under these, so a value must honour them."""
    return {name: truth for name, truth in symbol._assumptions_orig.items() if name != "commutative"}


def _refined(expr: sp.Expr, bindings: dict[str, Value], digits: int, policy: Policy) -> Value:
    wanted = bits_for(digits) + _SPARE_BITS
    bits, value = wanted + _GUARD_BITS, arb.nan()
    started = time.thread_time()
    while True:
        earlier = value
        with working_precision(bits):
            scope = Scope(bindings, policy)
            try:
                value = value_at(expr, scope)
            except PrecisionError as refusal:
                if bits > wanted + _GUARD_BITS:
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
            bits += max(wanted - value.rel_accuracy_bits() + _GUARD_BITS, bits // 8)
            continue
        # A zero, or a point beside a jump: only a far higher precision can tell, so there is a budget.
        long_enough = time.thread_time() - started > _SECONDS_WITHOUT_PROGRESS and bits > 4 * wanted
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
