"""SymPy expressions into normal form, taking each branch by the sign that decides it."""

import math
from abc import abstractmethod
from fractions import Fraction
from functools import reduce

import sympy as sp
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, domain_of
from tl_exact.symbolic.building import Defined, substituted, total
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Kernel, Node, Word
from tl_exact.symbolic.nodes.powers import POWERS
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.algebra import Algebra, IrreducibleError
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, added, constant, minus, scaled

_GAMMA_SHIFTS = range(-2, 8)
_MOST_SUMMED = 256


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
        if isinstance(expr, POWERS):
            base, exponent = expr.args
            if isinstance(base, fn.gamma) and exponent.is_Integer and exponent < 0:
                return self.power(self.reciprocal_gamma(self.form(base.args[0])), self.form(-exponent))
            return self.power(self.form(base), self.form(exponent))
        if isinstance(expr, Defined):
            self.require(*expr.args)
            return ZERO
        if isinstance(expr, Word):
            self.check_ranges(expr)
        if isinstance(expr, Kernel):
            self.rules.add(f"definition of {getattr(expr, 'word', type(expr).__name__)}")
            self.require(*(expr.scoped().outside if isinstance(expr, Binder) else expr.args))
            return self.form(defined(expr))
        if isinstance(expr, BRANCHING):
            return self.form(self._outcome(expr))
        if isinstance(expr, fn.Piecewise):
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
        branch = branch_of(node)
        return branch.outcome(self.sign_of(branch.switch))

    def holds(self, condition: sp.Basic) -> bool:
        if isinstance(condition, sp.Rel):
            return bool(self._outcome(condition))
        if not isinstance(condition, (BooleanAtom, BooleanFunction)):
            raise IrreducibleError("a condition is not made of equations and inequalities")
        truths = map(self.holds, condition.args)
        if isinstance(condition, (sp.And, sp.Or)):
            return all(truths) if isinstance(condition, sp.And) else any(truths)
        return bool(type(condition)(*truths))

    def _function(self, expr: sp.Expr) -> Form:
        if isinstance(expr, STAIRS):
            offset, factor, argument = expr.floor_form()
            return added(self.form(offset), scaled(self.floor(self.form(argument)), factor))
        if isinstance(expr, fn.exp):
            return self.exponential(self.form(expr.args[0]))
        if isinstance(expr, fn.log):
            return self.logarithm(self.form(expr.args[0]))
        if isinstance(expr, fn.gamma):
            return self.power(self.reciprocal_gamma(self.form(expr.args[0])), constant(-1))
        if isinstance(expr, fn.Sum):
            return self.form(self.summed(expr))
        if isinstance(expr, Takagi) or (
            isinstance(expr, Node) and expr.smooth and type(expr) is not fn.hyper
        ):
            if not self.holds(domain_of(expr)):
                raise IrreducibleError(f"{brief(expr)} may have no value")
            return self.atom(type(expr), tuple(map(self.form, expr.args)))
        return self.other(expr)

    def summed(self, node: fn.Sum) -> sp.Expr:
        """A short sum with known limits, written out."""
        first, last = (None if end.is_infinite else forms.as_integer(self.form(end)) for end in node.ends)
        if first is None or last is None or not -1 <= last - first <= _MOST_SUMMED:
            raise IrreducibleError("the length of a sum is not a small number")
        return total(*(substituted(node.function, {node.variable: n}) for n in range(first, last + 1)))

    def exponential(self, argument: Form) -> Form:
        """exp, with each multiple of a logarithm taken out as a power."""
        found = ONE
        for monomial, coefficient in argument:
            exponent, base = frozenset({(monomial, coefficient)}), self.atom("leaf", sp.E)
            logs = [(a, e) for a, e in monomial if self.atoms[a].kind is fn.log]
            if len(logs) == 1 and logs[0][1] == ONE:
                base = self.atoms[logs[0][0]].payload[0]
                exponent = self.times(exponent, forms.single(forms.inverted((logs[0],))))
            found = self.times(found, self.power(base, exponent))
        return found

    def logarithm(self, argument: Form) -> Form:
        if self.sign(argument) <= 0:
            raise IrreducibleError("the logarithm of a number that is not positive")
        found = ZERO
        for kind, payload, exponent in self.positive_factors(argument):
            factor = self.atom(kind, payload)
            found = added(
                found, self.times(exponent, ONE if payload is sp.E else self.atom(fn.log, (factor,)))
            )
        return found

    def reciprocal_gamma(self, x: Form) -> Form:
        """1/Γ(x), through the first positive argument that differs from x by a whole number."""
        count = forms.as_integer(x)
        if count is not None:
            return self.power(self.rising(ONE, count - 1), constant(-1)) if count > 0 else ZERO
        self.rules.add("Γ(x + 1) = x Γ(x)")
        whole = math.floor(forms.constant_part(x))
        rest = minus(x, constant(whole))
        shift = self._least_positive_shift(rest)
        if shift is None:
            # 1/Γ is entire, but with no sign it can only stand as an atom of its own.
            return self.atom("1/gamma", (x,))
        anchor = added(rest, constant(shift))
        if anchor == constant(Fraction(1, 2)):
            value = self.atom("leaf", sp.pi, constant(Fraction(-1, 2)))
        else:
            value = self.atom(fn.gamma, (anchor,), constant(-1))
        if whole <= shift:
            return self.times(value, self.rising(x, shift - whole))
        for step in range(min(whole - shift, _MOST_SUMMED + 1)):
            if step == _MOST_SUMMED:
                raise IrreducibleError("the argument of Γ is too large")
            value = self.times(value, self.power(added(anchor, constant(step)), constant(-1)))
        return value

    def _least_positive_shift(self, x: Form) -> int | None:
        def is_positive(shift: int) -> bool:
            return self.possible_signs(added(x, constant(shift))) == {1}

        if is_positive(0):
            return next(
                (n + 1 for n in range(-1, _GAMMA_SHIFTS[0] - 1, -1) if not is_positive(n)), _GAMMA_SHIFTS[0]
            )
        return next(filter(is_positive, range(1, _GAMMA_SHIFTS[-1] + 1)), None)
