"""The ordinary functions. A call is kept as typed, unless its value follows from exact arithmetic."""

import math
from collections.abc import Callable

import sympy as sp

from tl_exact.errors import LimitError, NoValueError
from tl_exact.limits import MAX_NUMBER_BITS, MAX_ORDER
from tl_exact.parsing.limited_arithmetic import Arithmetic
from tl_exact.parsing.sizes import bits_of, too_large
from tl_exact.parsing.typed_constants import least_bits
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import domain_of
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Node

# Names for formulas in the declared functions, each with its parameters.
ABBREVIATIONS: dict[str, tuple[str, Callable[..., sp.Expr]]] = {
    "Pow": ("x p", Arithmetic.power),
    "Rational": ("p q", Arithmetic.divide),
    "sqrt": ("x", lambda do, x: do.power(x, sp.S.Half)),
    "log2": ("x", lambda do, x: apply(do, "log", [x, sp.Integer(2)])),
    "log10": ("x", lambda do, x: apply(do, "log", [x, sp.Integer(10)])),
    "cot": ("x", lambda do, x: do.divide(apply(do, "cos", [x]), apply(do, "sin", [x]))),
    "sec": ("x", lambda do, x: do.divide(sp.S.One, apply(do, "cos", [x]))),
    "csc": ("x", lambda do, x: do.divide(sp.S.One, apply(do, "sin", [x]))),
    "digamma": ("x", lambda do, x: apply(do, "polygamma", [sp.S.Zero, x])),
}


def apply(do: Arithmetic, name: str, arguments: list[sp.Expr]) -> sp.Expr:
    if name in ABBREVIATIONS:
        return ABBREVIATIONS[name][1](do, *arguments)
    if name == "exp":
        return do.exp(*arguments)
    if name == "log" and arguments[1:]:
        return _logarithm(do, *arguments)
    kind = fn.TYPED[name]
    if kind is fn.Heaviside:
        arguments = [*arguments, sp.S.Half][:2]
    if kind.has_order and least_bits(arguments[0]) > math.log2(MAX_ORDER) + 1e-6:
        raise LimitError(f"the first argument of {name} is limited to {MAX_ORDER} in size")
    node = kind(*arguments)
    if isinstance(node, Node) and domain_of(node) is sp.false:
        raise NoValueError(f"{brief(node)} is infinite or not real")
    if isinstance(node, fn.gamma | fn.factorial) and arguments[0].is_Integer and arguments[0] > 0:
        if arguments[0] > MAX_NUMBER_BITS:
            raise too_large()
        do.checked(node)  # too large for the table, so it is weighed first
        node = sp.Integer(math.factorial(int(arguments[0]) - (kind is fn.gamma)))
    if node.is_Rational:
        do.sizes.spend(bits_of(node))
    return do.checked(node)


def _logarithm(do: Arithmetic, x: sp.Expr, base: sp.Expr) -> sp.Expr:
    quotient = do.divide(apply(do, "log", [x]), apply(do, "log", [base]))
    if x.is_Rational and base.is_Rational:
        guess = round(bits_of(x) / bits_of(base))
        do.sizes.spend(bits_of(x))
        return next((sp.Integer(n) for n in (guess, -guess) if base**n == x), quotient)
    return quotient
