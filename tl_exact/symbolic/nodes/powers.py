"""Powers that stay exact without SymPy trying to factor them."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import Application

from tl_exact.symbolic.arguments import is_plain
from tl_exact.symbolic.nodes.base import Elementary
from tl_exact.symbolic.symbols import times_in, with_time

# SymPy takes 12**(p/q) apart into integers of q digits, and factors the base to do so.
_LARGEST_ROOT = 200
_LARGEST_BASE_BITS = 128

_DECIDING = (
    sp.floor,
    sp.ceiling,
    sp.frac,
    sp.Abs,
    sp.sign,
    sp.Heaviside,
    sp.Min,
    sp.Max,
    sp.Rel,
    sp.Piecewise,
)
_GROWING = (sp.gamma, sp.factorial, sp.binomial, sp.polygamma, sp.zeta)


def _is_cheap(base: sp.Expr, exponent: sp.Expr) -> bool:
    coefficient = base.as_coeff_Mul()[0]
    if not exponent.is_Rational or abs(coefficient) in (0, 1):
        return True
    size = max(abs(coefficient.p), coefficient.q).bit_length() if coefficient.is_Rational else 0
    if exponent.is_Integer:
        return size * abs(exponent.p) <= 100_000
    return exponent.q <= _LARGEST_ROOT and size <= _LARGEST_BASE_BITS and abs(exponent) <= 1000


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """``base**exponent``, held unevaluated where SymPy would stall on it."""
    return base**exponent if _is_cheap(base, exponent) else HeldPower(base, exponent)


class HeldPower(Elementary):
    """An ordinary power that SymPy does not look into."""

    word = "Pow"
    nargs = 2

    def in_plain_sympy(self) -> sp.Expr:
        return sp.Pow(*self.args, evaluate=False)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        base, exponent = self.args
        return exponent * power(base, exponent - 1) if argindex == 1 else self * sp.log(base)

    def _sympystr(self, printer: Any) -> str:
        return "(({})**({}))".format(*map(printer._print, self.args))

    def latex(self, printer: Any) -> str:
        return r"\left({}\right)^{{{}}}".format(*map(printer._print, self.args))


class TruncatedPower(Elementary):
    """x^p for x > 0, and 0 for x <= 0 whatever p is. So p = 0 is the left-continuous step."""

    word = "truncated_power"
    nargs = 2

    @classmethod
    def eval(cls, base: sp.Expr, exponent: sp.Expr) -> sp.Expr | None:
        if base.is_number and not (base.is_Number or base.is_NumberSymbol):
            return None  # SymPy would take the sign from a rounded value
        if base.is_nonpositive:
            return sp.S.Zero
        if base.is_positive and _is_cheap(base, exponent):
            return base**exponent
        return None

    def _eval_is_extended_nonnegative(self) -> bool | None:
        return True if self.args[1].is_real else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        base, exponent = self.args
        if argindex == 1:
            return exponent * TruncatedPower(base, exponent - 1)
        return sp.Piecewise((self * sp.log(base), base > 0), (0, True))

    def in_plain_sympy(self) -> sp.Expr:
        base, exponent = self.args
        # NumPy computes both cases, so the base is kept positive in the one that is not taken.
        safe = sp.Piecewise((base, base > 0), (1, True))
        return sp.Piecewise((sp.Pow(safe, exponent, evaluate=False), base > 0), (0, True))

    def _eval_rewrite_as_Piecewise(self, base: sp.Expr, exponent: sp.Expr, **hints: Any) -> sp.Expr:
        return sp.Piecewise((base**exponent, base > 0), (0, True))

    def latex(self, printer: Any) -> str:
        return r"\left({}\right)_{{+}}^{{{}}}".format(*map(printer._print, self.args))


def rebuilt(node: sp.Basic, parts: tuple[sp.Basic, ...]) -> sp.Basic:
    """``node`` with new arguments, unevaluated where SymPy would stall, or decide from a rounded value."""
    if parts == node.args:
        return node
    if isinstance(node, (sp.Pow, HeldPower)):
        return power(*parts)
    deciding = [pair.args[1] for pair in parts] if isinstance(node, sp.Piecewise) else parts
    if isinstance(node, _DECIDING) and not all(map(is_plain, deciding)):
        return node.func(*parts, evaluate=False)
    if isinstance(node, _GROWING) and any(part.is_Rational and abs(part) > 1000 for part in parts):
        return node.func(*parts, evaluate=False)
    return node.func(*parts)


def _binds(node: sp.Basic, symbols: Mapping[sp.Symbol, sp.Expr]) -> bool:
    binders = (sp.Sum, sp.Integral, sp.Derivative, sp.Subs)
    return isinstance(node, binders) and not symbols.keys().isdisjoint(node.variables)


def substituted(expr: sp.Basic, numbers: Mapping[str, sp.Expr]) -> sp.Basic:
    """``expr`` with values put in for its free symbols, by name. Unlike ``subs``, it does not stall."""
    places = {s: numbers[s.name] for s in expr.free_symbols if not s.is_Dummy and s.name in numbers}

    def placed(node: sp.Basic) -> sp.Basic:
        if _binds(node, places):
            return node.subs(places)
        return places[node] if node in places else rebuilt(node, tuple(map(placed, node.args)))

    return placed(expr)


def in_variable(f: sp.Expr, variable: sp.Dummy) -> sp.Expr:
    """``f`` in a real variable in place of t.

    SymPy simplifies more once the variable is real. Parts that would become constants are held, since
    those can be huge, like (9^t)^(10^9/t); so are parts that would be split into real and imaginary.
    """
    places = dict.fromkeys(times_in(f), variable)

    def placed(node: sp.Basic) -> sp.Basic:
        if _binds(node, places):
            return with_time(node, variable)
        parts = tuple(map(placed, node.args))
        if parts == node.args:
            return places.get(node, node)
        if node.is_Pow and not parts[0].is_Atom and all(part.has(variable) for part in parts):
            return HeldPower(*parts)
        built = node.func(*parts)
        is_harmless = built.has(variable) and not built.has(sp.re, sp.im)
        if is_harmless or not isinstance(node, (sp.Add, sp.Mul, sp.Pow, Application)):
            return built
        return node.func(*parts, evaluate=False)

    return placed(f)
