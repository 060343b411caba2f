"""Rules for the kernels: each one's own definition, but a form that does not cancel far from its support."""

from typing import Any

import numpy as np
import sympy as sp

from tl_exact.floats.compiled.batch import Batch, Rule, per_node
from tl_exact.floats.compiled.bounded import FUNCTION_ROUNDINGS, Bounded, rounding
from tl_exact.symbolic.branches import defined
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Kernel, Word
from tl_exact.symbolic.nodes.kernels import FgnCovariance, KernelWord, TauLeft, TauRight, knots
from tl_exact.symbolic.nodes.powers import HeldPower

# Formulas for one kernel, each valid where its margin is not negative.
Forms = list[tuple[sp.Expr, sp.Expr]]


class UnitDifference(sp.Function):
    """(1 + u)^a - 2 + (1 - u)^a for 0 < u <= 1/2, where a is the first argument."""


def _unit_difference(batch: Batch, node: UnitDifference) -> Bounded:
    order, ratio = node.args
    a, u = batch(order), batch(ratio)
    # The result has the factors a and a - 1. The form in b = a keeps the first, that in b = a - 1 the other.
    shifted = a.value > 0.5
    less_one = batch(_less_one(order))
    b, b_error = np.where(shifted, less_one.value, a.value), np.where(shifted, less_one.error, a.error)
    s, d = b / 2 * np.log1p(-u.value * u.value), b * np.arctanh(u.value)
    # (1 ± u)^b = exp(s ± d).
    shrink, half = np.expm1(s), np.sinh(d / 2)
    scale = 4 * (1 + shrink) * half
    terms = 2 * shrink, scale * half, shifted * u.value * scale * np.sqrt(1 + half * half)
    relative = 5 * FUNCTION_ROUNDINGS * rounding(s) + 4 * u.error / u.value
    if np.any(b_error):
        relative = relative + np.where(b_error, 2 * b_error / abs(b), 0)
    size = abs(terms[0]) + abs(terms[1]) + abs(terms[2])
    # 1 + shrink loses its digits if s is far below 0, as it can be at a high order.
    relative = relative * (1 + abs(s) + abs(d)) * np.maximum(1, 1 / (1 + shrink))
    result = Bounded(terms[0] + terms[1] + terms[2], size * relative)
    return result.with_underflow(lambda: (b == 0) & (b_error == 0)).known_only(relative < 1e-3)


@per_node
def _less_one(order: sp.Expr) -> sp.Expr:
    return order - 1


def _far_difference(order: sp.Expr, distance: sp.Expr, step: sp.Expr) -> sp.Expr:
    """(x + h)^a - 2 x^a + (x - h)^a for the distance x >= 2h."""
    ratio = sp.Mul(step, sp.Pow(distance, -1, evaluate=False), evaluate=False)
    return HeldPower(distance, order) * UnitDifference(order, ratio, evaluate=False)


def _minus(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    """Subtracted as it stands: SymPy would regroup the terms, and a knot is exact only as a whole."""
    return sp.Add(a, sp.Mul(-1, b, evaluate=False), evaluate=False)


def _tau_left_forms(node: TauLeft) -> Forms:
    order, m, k, point = node.args
    left, middle, _ = knots(m, k)
    distance, step = _minus(point, middle), 2 ** (-m - 1)
    far = _far_difference(order, distance, step) / fn.gamma(1 + order)
    return [(_minus(left, point), sp.S.Zero), (_minus(distance, 2 * step), far)]


def _tau_right_forms(node: TauRight) -> Forms:
    order, m, k, end, point = node.args
    left, middle, right = knots(m, k)
    distance, step, gap = _minus(middle, point), 2 ** (-m - 1), _minus(left, point)

    def growth(knot: sp.Expr) -> sp.Expr:
        ratio = sp.Mul(_minus(fn.Min(end, knot), left), sp.Pow(gap, -1, evaluate=False), evaluate=False)
        return fn.expm1(order * fn.log1p(ratio))

    whole = -_far_difference(order, distance, step) / fn.gamma(1 + order)
    cut_short = HeldPower(gap, order) * (2 * growth(middle) - growth(right)) / fn.gamma(1 + order)
    is_far = _minus(distance, 2 * step)
    return [
        (_minus(end, left) * -1, sp.S.Zero),
        (_minus(point, right), sp.S.Zero),
        (fn.Min(is_far, _minus(end, right)), whole),
        (is_far, cut_short),
    ]


def _covariance_forms(node: FgnCovariance) -> Forms:
    hurst, x = node.args
    size = fn.Abs(x)
    return [(_minus(size, sp.S(2)), _far_difference(2 * hurst, size, sp.S.One) / 2)]


_FORMS: dict[type, Any] = {
    TauLeft: _tau_left_forms,
    TauRight: _tau_right_forms,
    FgnCovariance: _covariance_forms,
}


@per_node
def _forms(node: Kernel) -> tuple[Forms, sp.Expr]:
    special = _FORMS.get(type(node))
    return special(node) if special else [], defined(node)


def _kernel(batch: Batch, node: Kernel) -> Bounded:
    forms, definition = _forms(node)
    if not any(argument.has(Word) for argument in node.args) and isinstance(node, KernelWord):
        batch = batch.trusting()
    cases = [(batch(margin).is_nonnegative(), formula) for margin, formula in forms]
    return batch.by_cases([*cases, (True, definition)])


RULES: dict[type, Rule] = {Kernel: _kernel, UnitDifference: _unit_difference}
