"""Powers that stay exact, with no law applied that needs an unknown sign."""

import math
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from tl_exact.symbolic.nodes.base import Branch, Branching, WordFunction, declared
from tl_exact.symbolic.signs import NONNEGATIVE, POSITIVE, Signs, power_signs, signs_of

# For b^(p/q), SymPy factors integers of up to q times the bits of b.
_FACTORED_BITS = 1024
_MULTIPLIED_BITS = 100_000

Root = tuple[sp.Rational, sp.Rational]


def roots_in(*products: sp.Expr) -> list[Root]:
    factors = (f for product in products for f in sp.Mul.make_args(product))
    return [f.args for f in factors if f.is_Pow and f.base.is_Rational and f.exp.is_Rational]


def are_quick(roots: list[Root]) -> bool:
    """Whether SymPy can multiply these powers of rationals together without a long factoring."""
    integers = {n for base, _ in roots for n in (abs(base.p), base.q)} - {0, 1}
    if all(n.bit_count() == 1 and n.bit_length() <= _FACTORED_BITS for n in integers):
        return True
    degree = math.lcm(*(exponent.q for _, exponent in roots))
    return degree == 1 or degree * sum(n.bit_length() for n in integers) <= _FACTORED_BITS


def is_cheap(base: sp.Expr, exponent: sp.Expr) -> bool:
    """Whether SymPy forms the power at once, and as a finite real number."""
    number, constant = base.as_coeff_Mul(rational=True)[0], exponent.as_coeff_Add(rational=True)[0]
    if base == 0:
        return bool(exponent.is_Rational and exponent.p >= 0)
    if base.is_Rational and base.p < 0 and constant.q > 1:
        return False
    roots = [(number, constant), *((b, p * constant) for b, p in roots_in(base))]
    bits = sum((max(abs(b.p), b.q).bit_length() - 1) * abs(p.p) // p.q for b, p in roots)
    return bits <= _MULTIPLIED_BITS and are_quick(roots)


def power(base: sp.Expr, exponent: sp.Expr | int) -> sp.Expr:
    """``base**exponent``, held unevaluated where SymPy would stall, or would ask for a sign."""
    exponent = sp.S(exponent)
    if base == 1:
        return base
    if base is sp.E or not is_cheap(base, exponent):
        return base if exponent == 1 else HeldPower(base, exponent)
    if exponent.is_Integer or not (base.is_Mul or base.is_Pow):
        return base**exponent
    if base.is_Pow and signs_of(base.base) == POSITIVE and exponent.is_Rational:
        return power(base.base, base.exp * exponent)
    positive = (
        [f for f in base.args if signs_of(f) == POSITIVE] if base.is_Mul and exponent.is_Rational else []
    )
    if not positive:
        return HeldPower(base, exponent)
    rest = sp.Mul(*(f for f in base.args if f not in positive))
    return sp.Mul(*(power(f, exponent) for f in positive), power(rest, exponent))


@declared
class HeldPower(WordFunction):
    """An ordinary power that SymPy does not look into."""

    word = "Pow"
    nargs = 2
    precedence = PRECEDENCE["Pow"]

    def signs(self) -> Signs:
        return power_signs(*self.args)

    def _sympystr(self, printer: Any) -> str:
        return "**".join(printer.parenthesize(part, self.precedence) for part in self.args)

    def latex(self, printer: Any) -> str:
        base, exponent = self.args
        is_short = base.is_Symbol or (base.is_Integer and base >= 0)
        shown = printer._print(base) if is_short else rf"\left({printer._print(base)}\right)"
        return f"{{{shown}}}^{{{printer._print(exponent)}}}"


POWERS = (sp.Pow, HeldPower)


@declared
class TruncatedPower(WordFunction, Branching):
    """x^p for x > 0, and 0 for x <= 0 whatever p is. So p = 0 is the left-continuous step."""

    word = "truncated_power"
    nargs = 2

    @classmethod
    def eval(cls, base: sp.Expr, exponent: sp.Expr) -> sp.Expr | None:
        signs = signs_of(base)
        if 1 not in signs:
            return sp.S.Zero
        if signs == POSITIVE and not isinstance(value := power(base, exponent), HeldPower):
            return value
        return None

    def branch(self) -> Branch:
        return Branch(self.args[0], (sp.S.Zero, sp.S.Zero, power(*self.args)))

    def signs(self) -> Signs:
        return POSITIVE if signs_of(self.args[0]) == POSITIVE else NONNEGATIVE

    def _eval_is_extended_nonnegative(self) -> bool | None:
        return True if self.args[1].is_real else None

    def _eval_rewrite_as_Piecewise(self, base: sp.Expr, exponent: sp.Expr, **hints: Any) -> sp.Expr:
        return self.sympy_calls.in_cases(self)

    def latex(self, printer: Any) -> str:
        return r"\left({}\right)_{{+}}^{{{}}}".format(*map(printer._print, self.args))
