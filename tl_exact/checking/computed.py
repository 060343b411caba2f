"""Quantities that a program computes, such as a solver's error, as functions a claim can speak of."""

import inspect
from collections.abc import Callable
from typing import Any, ClassVar

import sympy as sp

from tl_exact.precise.scope import Scope, evaluates
from tl_exact.precise.values import AmbiguousError, Value, is_exact
from tl_exact.symbolic.nodes.base import WordFunction, applied, declared

_STEPS = 1500  # charged for a call, whose real work cannot be counted


class Computed(WordFunction):
    compute: ClassVar[Callable[..., Value]]
    symbol: ClassVar[str]

    def is_total(self) -> bool:
        return False

    def latex(self, printer: Any) -> str:
        return applied(printer, self.symbol, *self.args)


def computed(symbol: str) -> Callable[[Callable[..., Value]], type[Computed]]:
    """Make a SymPy function, printed in LaTeX as ``symbol``, from a Python one.

    That takes fractions (``flint.fmpq``) and returns a fraction, or a ball (``flint.arb``) at Arb's current
    precision that is proven to hold the value. It raises ``UndecidedError`` for arguments that would take
    too long. A verdict trusts it. Define it at the top of a module, where worker processes can find it.

    >>> import tl_exact as tl
    >>> @tl.computed("H")
    ... def harmonic(n):
    ...     return sum(1 / (n - i) for i in range(int(n)))
    >>> n = sp.Symbol("n", integer=True, positive=True)
    >>> tl.check(harmonic(n) > sp.log(n), where="n <= 50").verdict
    'certified'
    """

    def wrap(function: Callable[..., Value]) -> type[Computed]:
        members = {"compute": staticmethod(function), "symbol": symbol, "word": function.__name__}
        members |= {"__module__": function.__module__, "__doc__": function.__doc__}
        members["nargs"] = len(inspect.signature(function).parameters)
        kind = declared(sp.FunctionClass(function.__name__, (Computed,), members))
        evaluates(kind)(_computed)
        return kind

    return wrap


def _computed(node: Computed, scope: Scope) -> Value:
    arguments = [scope.value(arg) for arg in node.args]
    if not all(map(is_exact, arguments)):
        raise AmbiguousError
    scope.policy.steps.spend(_STEPS)
    return type(node).compute(*arguments)
