"""A syntax tree to a SymPy expression."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import sympy as sp

from tl_exact.parsing import functions, logic, shaped_calls, words
from tl_exact.parsing.calls import named_arguments
from tl_exact.parsing.limited_arithmetic import Arithmetic
from tl_exact.parsing.names import FORMS, PARAMETERS, function_named, infinity_in, value_named
from tl_exact.parsing.places import located, mistake
from tl_exact.parsing.syntax import Call, Direction, Factors, Items, Name, Node, Number, Power, Terms
from tl_exact.parsing.variable_warnings import HAS_ITS_OWN_X
from tl_exact.symbolic.building import raised
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import arbitrary
from tl_exact.symbolic.symbols import t
from tl_exact.symbolic.words import WORDS

_NOT_A_VALUE = "a number is needed here, not a condition"


class Builder:
    def __init__(self, functions: Collection[str] = (), letter: str = "t") -> None:
        self.letter = letter  # what the text calls t
        self.functions = functions  # the names that stand for arbitrary ones
        self.do = Arithmetic()
        # What t stands for. at(f, point) builds f at the point, so that every limit applies there too.
        self.time: sp.Expr = t

    def links(self, node: Node, may_be_infinite: bool = False) -> list[sp.Rel]:
        return logic.links(self, node, may_be_infinite)

    def extended(self, node: Node) -> sp.Expr:
        """An expression, or oo, or -oo."""
        return sign * sp.oo if (sign := infinity_in(node)) else self.expression(node)

    def variable(self, node: Node) -> sp.Symbol:
        with located(node.span):
            if isinstance(node, Name) and (symbol := self._named(node)).is_Symbol:
                return symbol
        raise mistake("the name of a variable is needed here (pi, e and E are constants)", node.span)

    def _named(self, node: Name) -> sp.Expr:
        if node.name == "t" != self.letter:
            raise mistake(f"the variable is {self.letter} here", node.span)
        return t if node.name == self.letter else value_named(node.name)

    @contextmanager
    def at(self, time: sp.Expr) -> Iterator[None]:
        outer, self.time = self.time, time
        try:
            yield
        finally:
            self.time = outer

    def expression(self, node: Node) -> sp.Expr:
        with located(node.span):
            match node:
                case Number():
                    return self.do.number(node.text)
                case Name():
                    return self.time if node.name == self.letter else self._named(node)
                case Terms():
                    return self.do.add([self._operand(*term) for term in node.terms])
                case Factors():
                    return self.do.multiply([self._operand(*factor) for factor in node.factors])
                case Power():
                    return self.do.power(self.expression(node.base), self.expression(node.exponent))
                case Call():
                    return self._call(node)
                case Direction():
                    raise mistake("a number is needed here, not the direction of a Limit", node.span)
                case Items():
                    message = "a number is needed here, not a list; group with ( ), and write decimals as 0.5"
                    raise mistake(message, node.span)
        raise mistake(_NOT_A_VALUE, node.span)

    def _operand(self, sign: str, node: Node) -> sp.Expr:
        match sign, node:
            case "/", Call(function=Name(name="gamma" | "Gamma"), arguments=[x], keywords=[]):
                with located(node.span):  # 1/Γ is 0 at a pole
                    return self.do.checked(raised(fn.gamma(self.expression(x)), sp.S.NegativeOne))
        value = self.expression(node)
        with located(node.span):
            if sign == "/":
                return self.do.power(value, sp.S.NegativeOne)
            return self.do.negate(value) if sign == "-" else value

    def _call(self, call: Call) -> sp.Expr:
        if call.function.name in self.functions:
            if call.keywords:
                raise mistake("an arbitrary function takes no named arguments", call.keywords[0][0].span)
            return self.do.checked(arbitrary(call.function.name, *map(self.expression, call.arguments)))
        with located(call.function.span):
            name = function_named(call.function.name)
        if name == HAS_ITS_OWN_X and self.letter != "t":
            raise mistake(f"in {name}, x is the unknown", call.span)
        if name in WORDS:
            return words.build(self, name, named_arguments(name, call), len(call.arguments))
        if name in FORMS:
            return shaped_calls.build(self, name, call)
        if name not in PARAMETERS:
            raise mistake(_NOT_A_VALUE, call.span)
        arguments = list(named_arguments(name, call).values())
        if name == "hyper":
            upper, lower = (self._list(node) for node in arguments[:2])
            return functions.apply(self.do, name, [upper, lower, self.expression(arguments[2])])
        return functions.apply(self.do, name, [self.expression(node) for node in arguments])

    def _list(self, node: Node) -> list[sp.Expr]:
        if not isinstance(node, Items):
            raise mistake("a list is needed here, as in hyper([1, 2], [3], z)", node.span)
        return [self.expression(item) for item in node.items]
