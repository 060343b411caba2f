"""The value of an infinite Sum, or the reason why it has none."""

import sympy as sp

from tl_exact.errors import UndecidedError
from tl_exact.precise.arithmetic import settled
from tl_exact.precise.asymptotics.constants import NoExpansionError
from tl_exact.precise.infinite.convergence import DivergenceError, infinity
from tl_exact.precise.infinite.series import Series
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import ZERO, Value
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.nodes import functions as fn

Halves = list[tuple[sp.Expr, int]]  # for each infinite end, a term and the index from which it runs upwards


class UnknownTailError(UndecidedError):
    """It is not known whether a sum converges."""


def infinite_sum(node: fn.Sum, halves: Halves, scope: Scope) -> Value:
    try:
        parts = [Series(term, node.variable, first, scope).regular() for term, first in halves]
        signs = {part.behaviour.sign for part in parts if not part.behaviour.converges}
        if not signs:
            return settled(sum((part.value() for part in parts), ZERO))
        sign = signs.pop() if len(signs) == 1 else 0
        for part in parts if sign else ():
            part.require_values()
    except NoExpansionError as error:
        raise UnknownTailError(
            f"no bound is known on the tail of the infinite sum of {brief(node.function)}: {error}"
        ) from None
    where = f" to {infinity(sign)}" if sign else ""
    raise DivergenceError(f"the infinite sum of {brief(node.function)} diverges{where}", node, sign)
