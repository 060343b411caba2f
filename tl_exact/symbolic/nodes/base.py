"""What the nodes of the vocabulary share: ranges, printing, and SymPy's ``evalf``."""

from collections.abc import Iterator
from functools import cmp_to_key
from importlib import import_module
from typing import Any, ClassVar

import sympy as sp

from tl_exact.errors import TLExactError
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.symbols import key_of, t, with_time


class Word(sp.Expr):
    """A node of the vocabulary. It prints as the text that the reader turns back into it."""

    word: ClassVar[str]
    is_commutative = True
    is_extended_real = True
    is_number = False  # or SymPy would settle signs and ties from rounded values, as it builds expressions

    def ranges(self) -> Iterator[Range]:
        return iter(())

    def checked(self) -> "Word":
        for required in self.ranges():
            required.check()
        return self

    def latex(self, printer: Any) -> str:
        raise NotImplementedError

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return self.latex(printer) if exp is None else rf"\left({self.latex(printer)}\right)^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def _call_text(self, printer: Any, arguments: list[Any], point: sp.Expr = t) -> str:
        listed = ", ".join(a if isinstance(a, str) else printer._print(a) for a in arguments)
        call = f"{self.word}({listed})"
        return call if point.is_Symbol and key_of(point) == "t" else f"at({call}, {printer._print(point)})"

    def _eval_evalf(self, prec: int) -> sp.Float | None:
        if self.free_symbols:
            return None
        try:
            # Through the package's front door, as a user would: SymPy's evalf cannot vouch for these.
            value = import_module("tl_exact").evaluate(self, digits=prec * 3 // 10 + 3)
        except TLExactError:
            return None
        return sp.Float(value, precision=prec)


class WordFunction(Word, sp.Function):
    """A word with no bound variable. A function of time has the point as its last argument."""

    of_time: ClassVar[bool] = False

    @classmethod
    def _should_evalf(cls, arg: sp.Expr) -> int:
        return -1  # a Float argument is exact here, and must not round the result

    def _sympystr(self, printer: Any) -> str:
        if self.of_time:
            return self._call_text(printer, list(self.args[:-1]), self.args[-1])
        return self._call_text(printer, list(self.args))


class Elementary(WordFunction):
    """A word that ``sympy.lambdify`` can compile, as a formula in SymPy's own functions."""

    def in_plain_sympy(self) -> sp.Expr:
        raise NotImplementedError

    def _pythoncode(self, printer: Any) -> str:
        return f"({printer._print(self.in_plain_sympy())})"

    _mpmathcode = _numpycode = _pythoncode


class Kernel(Elementary):
    """A function given by a finite formula, which is written once, in ``definition``."""

    def in_plain_sympy(self) -> sp.Expr:
        return self.definition()

    def definition(self) -> sp.Expr:
        raise NotImplementedError

    def doit(self, **hints: Any) -> sp.Expr:
        return self.definition().doit(**hints)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.definition().diff(symbol)


class Functional(Word):
    """A word that acts on whole functions. Its arguments are a bound variable, the point, then the rest."""

    def __new__(cls, *args: Any) -> "Functional":
        return super().__new__(cls, *map(sp.S, args))

    @property
    def variable(self) -> sp.Dummy:
        return self.args[0]

    @property
    def point(self) -> sp.Expr:
        return self.args[1]

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return super().free_symbols - {self.variable}

    def _xreplace(self, rule: Any) -> tuple[sp.Basic, bool]:
        if self.variable in rule:
            rule = {old: new for old, new in rule.items() if old != self.variable}
        return super()._xreplace(rule)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Basic | None:
        return self if old == self.variable else None

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr | None:
        return None if symbol in self.free_symbols else sp.S.Zero

    def doit(self, **hints: Any) -> sp.Expr:
        from tl_exact.symbolic.rules.closed_forms import (
            explicit,  # the rules are written in terms of these nodes
        )

        return explicit(self)

    def in_time(self, body: sp.Expr) -> sp.Expr:
        """``body`` as a function of ``t`` again, for printing."""
        outer_time = with_time(body, sp.Dummy("t"))
        return _renamed(outer_time, self.variable, t)


def _renamed(node: sp.Basic, old: sp.Symbol, new: sp.Symbol) -> sp.Basic:
    """Unlike ``xreplace``, this evaluates nothing that was held."""
    parts = tuple(_renamed(part, old, new) for part in node.args)
    if parts == node.args:
        return new if node == old else node
    if node.is_Add or node.is_Mul:
        return node._new_rawargs(*sorted(parts, key=cmp_to_key(sp.Basic.compare)))
    if isinstance(node, (sp.Pow, sp.Function, sp.Min, sp.Max)):
        return node.func(*parts, evaluate=False)
    return node.func(*parts)


def applied(printer: Any, name: str, *arguments: sp.Expr) -> str:
    """LaTeX for a function applied to its arguments."""
    return name + r"\left(" + ", ".join(printer._print(a) for a in arguments) + r"\right)"
