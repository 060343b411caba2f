"""Balls around the constants that are typed. They only refuse one that is too large, or has no value."""

import math
from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import arb

from tl_exact.errors import LimitError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.evaluator import Scope, value_at
from tl_exact.precise.precision import working_precision
from tl_exact.precise.values import Value
from tl_exact.symbolic.building import Defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Word
from tl_exact.symbolic.nodes.powers import HeldPower

_PRECISIONS = (64, 1100)  # the second holds every exponent that is allowed


@lru_cache(maxsize=4096)
def estimate(value: sp.Expr) -> Value:
    """Not finite if it has a variable, or might take long. It raises if there is surely no value."""
    if value.is_Rational:
        return values.fraction(value)
    ball = arb.nan()
    if _is_quick(value):
        for bits in _PRECISIONS:
            with working_precision(bits), suppress(UndecidedError, LimitError):
                ball = value_at(value, Scope({}))
            if values.is_exact(ball) or ball.rel_accuracy_bits() > 8:
                break
    return ball


@lru_cache(maxsize=20_000)
def _is_quick(value: sp.Basic) -> bool:
    is_slow = isinstance(value, Word) and not isinstance(value, HeldPower | Defined)
    return not (
        value.is_Symbol or value in (sp.oo, -sp.oo) or is_slow or isinstance(value, Binder | fn.hyper)
    ) and all(map(_is_quick, value.args))


def is_fractional(value: sp.Expr) -> bool:
    ball = estimate(value)
    return ball.q > 1 if values.is_exact(ball) else not ball.contains_integer() and ball.is_finite()


def least_bits(value: sp.Expr) -> float:
    """A number that log2 |value| is not below."""
    with working_precision(_PRECISIONS[0]):
        ball = arb(estimate(value))
        return values.log2_size(ball.abs_lower()) if ball.is_finite() else -math.inf
