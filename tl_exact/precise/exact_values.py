"""Closed forms with numbers put in, held against the value that balls give."""

import sys
from collections.abc import Mapping
from contextlib import suppress

import sympy as sp

from tl_exact.errors import InputError, LimitError, NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.digits import extended_value
from tl_exact.precise.evaluator import Policy
from tl_exact.precise.written_out import written_out
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes.base import names_in
from tl_exact.symbolic.rules.closed_forms import explicit

_DIGITS = 20


def exact_value(expr: sp.Expr, numbers: Mapping[str, sp.Expr]) -> sp.Expr:
    """The closed form of ``expr`` with some or all of its symbols given values."""
    formula, most = _formula(expr, numbers), sys.get_int_max_str_digits()
    if most and any(max(abs(x.p), x.q) >= 10**most for x in formula.atoms(sp.Rational)):
        raise LimitError(
            f"a closed form is limited to integers of {most} digits; ask for a value, with --digits"
        )
    return formula


def _formula(expr: sp.Expr, numbers: Mapping[str, sp.Expr]) -> sp.Expr:
    if unused := sorted(numbers.keys() - names_in(expr) - {"t"}):
        raise InputError(f"the expression has no symbol {', '.join(unused)}")
    if names_in(expr) <= numbers.keys():
        # A formula can have a value where the operator has none; evaluation knows the difference.
        with suppress(UndecidedError):
            value = extended_value(expr, numbers, _DIGITS, Policy(frugal=True))
            if values.is_exact(value):
                return values.rational(value)
            if not value.is_finite():
                return values.sign(value) * sp.oo
    formula = written_out(explicit(substituted(held(expr), {name: held(x) for name, x in numbers.items()})))
    if formula.has(sp.nan, sp.zoo):
        raise NoValueError("the expression has no closed form at these values")
    return formula
