"""SymPy expressions into normal form, taking each branch by the sign that decides it."""

import math
from abc import abstractmethod
from fractions import Fraction
from functools import reduce

import sympy as sp
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, floor_form
from tl_exact.symbolic.nodes.base import Kernel, Word
from tl_exact.symbolic.nodes.powers import HeldPower
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.algebra import Algebra, IrreducibleError
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled

# Defined at every real argument that is in range, so that they can stand as atoms.
TOTAL = (sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.erf, sp.erfc, MittagLeffler, Takagi)
_GAMMA_SHIFTS = range(-2, 8)
_MOST_SUMMED = 256


def opaque(value: sp.Expr) -> sp.Expr:
    """``value``, hidden from SymPy, to which 0 · 0^p is 0 for every p, and 1/(1 + 1/0) is 0."""
    return HeldPower(value, sp.S.One)


def has_namesake(node: sp.Basic) -> bool:
    """Whether it runs over a symbol that SymPy tells from another, though symbols are matched by name."""
    if not isinstance(node, (sp.Sum, sp.Integral, sp.Derivative)):
        return False
    names = {str(variable) for variable in node.variables}
    return any(str(symbol) in names for symbol in node.args[0].free_symbols - set(node.variables))


class Reduction(Algebra):
    def __init__(self) -> None:
        super().__init__()
        self.rules: set[str] = set()
        self._forms: dict[sp.Basic, Form] = {}

    @abstractmethod
    def symbol(self, symbol: sp.Symbol) -> Form: ...

    @abstractmethod
    def floor(self, argument: Form) -> Form: ...

    @abstractmethod
    def other(self, expr: sp.Expr) -> Form:
        """The form of a node that has no rule here."""

    def check_ranges(self, node: Word) -> None:
        for required in node.ranges():
            signs = [
                (self.sign_of(margin, at_least=int(strict)), strict) for margin, strict in required.margins()
            ]
            if any(sign < strict for sign, strict in signs) or (
                required.whole and not self.is_whole(self.form(required.value))
            ):
                raise IrreducibleError(f"{required.name} is not shown to be in range")

    def sign_of(self, expr: sp.Expr, at_least: int = 2) -> int:
        """The sign; or just ``at_least``, if the sign is known to be no less."""
        form = self.form(expr)
        return at_least if min(self.possible_signs(form), default=1) >= at_least else self.sign(form)

    def form(self, expr: sp.Expr) -> Form:
        if expr not in self._forms:
            self._forms[expr] = self._form(expr)
        return self._forms[expr]

    def _form(self, expr: sp.Expr) -> Form:
        if expr.is_Rational:
            return constant(Fraction(expr.p, expr.q))
        if expr.is_Symbol:
            return self.symbol(expr)
        if expr.is_NumberSymbol:
            return self.atom("leaf", expr)
        if expr.is_Add:
            return added(*map(self.form, expr.args))
        if expr.is_Mul:
            return reduce(self.times, map(self.form, expr.args))
        if expr.is_Pow or isinstance(expr, HeldPower):
            base, exponent = expr.args
            if isinstance(base, sp.gamma) and exponent.is_Integer and exponent < 0:
                return self.power(self._reciprocal_gamma(self.form(base.args[0])), self.form(-exponent))
            return self.power(self.form(base), self.form(exponent))
        if has_namesake(expr):
            raise IrreducibleError("a variable shares its name with another symbol")
        if isinstance(expr, Word):
            self.check_ranges(expr)
        if isinstance(expr, Kernel):
            self.rules.add(f"definition of {expr.word}")
            self.require(*expr.args)
            return self.form(defined(expr))
        if isinstance(expr, BRANCHING):
            return self.form(self._outcome(expr))
        if isinstance(expr, sp.Piecewise):
            for value, condition in expr.args:
                if self.holds(condition):
                    return self.form(value)
            raise IrreducibleError("no case of a Piecewise applies")
        return self._function(expr)

    def require(self, *parts: sp.Expr) -> None:
        """Show that each part exists, before a rule drops it or SymPy cancels it."""
        for part in parts:
            self.form(part)

    def _outcome(self, node: sp.Basic) -> sp.Basic:
        self.require(*node.args)
        branch = branch_of(node.func, node.args)
        return branch.outcome(self.sign_of(branch.switch))

    def holds(self, condition: sp.Basic) -> bool:
        if isinstance(condition, sp.Rel):
            return bool(self._outcome(condition))
        if not isinstance(condition, (BooleanAtom, BooleanFunction)):
            raise IrreducibleError("a condition is not made of equations and inequalities")
        truths = map(self.holds, condition.args)
        if isinstance(condition, (sp.And, sp.Or)):
            return all(truths) if isinstance(condition, sp.And) else any(truths)
        return bool(condition.func(*truths))

    def _function(self, expr: sp.Expr) -> Form:
        if isinstance(expr, STAIRS):
            offset, factor, argument = floor_form(expr.func, expr.args[0])
            return added(self.form(offset), scaled(self.floor(self.form(argument)), factor))
        if isinstance(expr, sp.exp):
            return self.atom("leaf", sp.E, self.form(expr.args[0]))
        if isinstance(expr, sp.log):
            return self._logarithm(self.form(expr.args[0]))
        if isinstance(expr, sp.gamma):
            return self.power(self._reciprocal_gamma(self.form(expr.args[0])), constant(-1))
        if isinstance(expr, ReciprocalGamma):
            return self._reciprocal_gamma(self.form(expr.args[0]))
        if isinstance(expr, sp.factorial):
            return self.form(sp.gamma(expr.args[0] + 1, evaluate=False))
        if isinstance(expr, sp.beta):
            a, b = expr.args
            gammas = [sp.gamma(x, evaluate=False) for x in (a, b, a + b)]
            return reduce(self.times, map(self.form, (*gammas[:2], sp.Pow(gammas[2], -1, evaluate=False))))
        if isinstance(expr, sp.Sum):
            return self.form(self.summed(expr))
        if isinstance(expr, TOTAL):
            return self.atom(expr.func, tuple(map(self.form, expr.args)))
        return self.other(expr)

    def summed(self, node: sp.Sum) -> sp.Expr:
        """A short sum with known limits, written out."""
        *inner, (index, *ends) = node.limits
        first, last = (None if end.is_infinite else forms.as_integer(self.form(end)) for end in ends)
        if first is None or last is None or not -1 <= last - first <= _MOST_SUMMED:
            raise IrreducibleError("the length of a sum is not a small number")
        term = sp.Sum(node.function, *inner) if inner else node.function
        return sp.Add(*(term.subs(index, opaque(sp.Integer(value))) for value in range(first, last + 1)))

    def _logarithm(self, argument: Form) -> Form:
        if self.sign(argument) <= 0:
            raise IrreducibleError("the logarithm of a number that is not positive")
        total = ZERO
        for kind, payload, exponent in self.positive_factors(argument):
            factor = self.atom(kind, payload)
            total = added(
                total, self.times(exponent, ONE if payload is sp.E else self.atom(sp.log, (factor,)))
            )
        return total

    def _reciprocal_gamma(self, x: Form) -> Form:
        """1/Γ(x), through the first positive argument that differs from x by a whole number."""
        count = forms.as_integer(x)
        if count is not None:
            return self.power(self.rising(ONE, count - 1), constant(-1)) if count > 0 else ZERO
        self.rules.add("Γ(x + 1) = x Γ(x)")
        whole = math.floor(forms.constant_part(x))
        rest = minus(x, constant(whole))
        shift = next((n for n in _GAMMA_SHIFTS if self.possible_signs(added(rest, constant(n))) == {1}), None)
        if shift is None:
            # 1/Γ is entire, but with no sign it can only stand as an atom of its own.
            return self.atom(ReciprocalGamma, (x,))
        anchor = added(rest, constant(shift))
        if anchor == constant(Fraction(1, 2)):
            value = self.atom("leaf", sp.pi, constant(Fraction(-1, 2)))
        else:
            value = self.atom(sp.gamma, (anchor,), constant(-1))
        if whole <= shift:
            return self.times(value, self.rising(x, shift - whole))
        for step in range(min(whole - shift, _MOST_SUMMED + 1)):
            if step == _MOST_SUMMED:
                raise IrreducibleError("the argument of Γ is too large")
            value = self.times(value, self.power(added(anchor, constant(step)), constant(-1)))
        return value


class ReciprocalGamma(sp.Function):
    """1/Γ, as the head of an atom."""

    nargs = 1
