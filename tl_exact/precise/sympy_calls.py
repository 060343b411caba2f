"""What users get when they call SymPy's ``doit``, ``diff``, ``evalf`` or ``lambdify`` on the vocabulary."""

from contextlib import suppress
from typing import Any

import sympy as sp
from flint import arb

from tl_exact.errors import TLExactError
from tl_exact.precise.digits import accurate_value, warn_if_estimated
from tl_exact.precise.precision import midpoint_mpf, working_precision
from tl_exact.precise.scope import Policy
from tl_exact.precise.written_out import written_out
from tl_exact.symbolic.building import Defined, substituted
from tl_exact.symbolic.conversion import held, released
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Node, WordFunction, unevaluated
from tl_exact.symbolic.nodes.kernels import KernelWord
from tl_exact.symbolic.nodes.powers import TruncatedPower
from tl_exact.symbolic.rules.closed_forms import explicit


class SympyCalls:
    def doit(self, node: Node, hints: dict[str, Any]) -> sp.Expr:
        if isinstance(node, WordFunction) and hints.get("deep", True):
            node = unevaluated(type(node), [part.doit(**hints) for part in node.args])
        return written_out(explicit(held(node)))

    def simplest_after(self, node: Node, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        """``subs``, for a word that has an exact value at some arguments."""
        changed = unevaluated(type(node), [part._subs(old, new) for part in node.args])
        with suppress(TLExactError):
            if not changed.has(sp.Float) and type(simpler := held(changed)) is not type(node):
                return released(simpler)
        return changed

    def partial_derivative(self, node: Node, position: int) -> sp.Expr:
        place, parts = sp.Dummy(real=True), list(node.args)
        argument, parts[position] = parts[position], place
        return unevaluated(type(node), parts).diff(place).subs(place, argument)

    def in_cases(self, node: TruncatedPower) -> sp.Expr:
        base, exponent = node.args
        return sp.Piecewise((base**exponent, base > 0), (0, True))

    def derivative(self, node: Node, symbol: sp.Symbol) -> sp.Expr | None:
        if symbol not in node.free_symbols or isinstance(node, Defined):
            return sp.S.Zero
        if isinstance(node, KernelWord):
            return released(held(node).definition()).diff(symbol)
        if isinstance(node, TruncatedPower):
            base, exponent = node.args
            by_exponent = sp.Piecewise((node * sp.log(base), base > 0), (0, True))
            return exponent * TruncatedPower(base, exponent - 1) * base.diff(
                symbol
            ) + by_exponent * exponent.diff(symbol)
        if isinstance(node, Binder):
            return None
        places = [sp.Dummy(real=True) for _ in node.args]
        slopes = (differentiated(unevaluated(type(node), places), place) for place in places)
        inner = (part.diff(symbol) for part in node.args)
        terms = [(slope, rate) for slope, rate in zip(slopes, inner, strict=True) if rate != 0]
        if any(slope.has(fn.Derivative) for slope, _ in terms):
            return None
        arguments = dict(zip(places, map(held, node.args), strict=True))
        return sp.Add(*(released(substituted(slope, arguments)) * rate for slope, rate in terms))

    def rounded(self, node: Node, bits: int) -> sp.Float | None:
        if node.free_symbols:
            return None
        policy = Policy(may_estimate=True)
        try:
            value = accurate_value(node, {}, bits * 3 // 10 + 3, policy)
        except TLExactError:
            return None
        warn_if_estimated(policy)
        with working_precision(bits + 32):
            return sp.Float(midpoint_mpf(arb(value)), precision=bits)

    def code(self, node: Node, printer: Any) -> str:
        """A call of the evaluator, with the node as text and its symbols as arguments."""
        symbols = sorted(node.free_symbols, key=sp.default_sort_key)
        text = str(
            released(substituted(held(node), {s: sp.Symbol(f"arg_{i}") for i, s in enumerate(symbols)}))
        )
        library = "mpmath" if printer.printmethod == "_mpmathcode" else "numpy"
        function = printer._module_format(f"tl_exact.lambdified.{library}_value")
        return f"{function}({', '.join([repr(text), *map(printer._print, symbols)])})"


Node.sympy_calls = SympyCalls()
