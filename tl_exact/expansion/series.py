"""An expansion as a SymPy sum, and the operators on it term by term."""

from typing import Any

import sympy

from tl_exact import vocabulary
from tl_exact.errors import LimitError
from tl_exact.expansion.arithmetic import objects
from tl_exact.floats.transform import Array, second_differences, split_levels
from tl_exact.limits import MAX_SUM_TERMS
from tl_exact.parsing.entry import exact
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.rules.closed_forms import closed_form
from tl_exact.symbolic.symbols import t


def schauder_series(values: Array) -> sympy.Expr:
    """Built from the values, each taken as exact: rounded coefficients would blur the smaller values."""
    if len(values) > MAX_SUM_TERMS:
        raise LimitError(
            f"an expression may have {MAX_SUM_TERMS} terms, and this expansion has {len(values)}; "
            "take a partial_sum, or give its values to tl_exact.sampled"
        )
    numbers = objects(exact(value, "values") for value in values.tolist())
    terms = [numbers[0], (numbers[-1] - numbers[0]) * t]
    for m, level in enumerate(split_levels(second_differences(numbers))):
        weight = 2 ** sympy.Rational(m, 2)
        terms += [sympy.Mul(weight, a, vocabulary.schauder(m, k)) for k, a in enumerate(level) if a != 0]
    return sympy.Add(*terms)


def operator_series(values: Array, operator: str, order: Any, end: Any) -> sympy.Expr:
    return released(closed_form(held(getattr(vocabulary, operator)(schauder_series(values), order, end=end))))
