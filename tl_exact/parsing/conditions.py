"""Conditions on variables, in the ways people write them: ``0 < a < 1``, ``a in (0, 1]``, ``n integer``."""

from collections.abc import Collection

import sympy as sp

from tl_exact.parsing.builder import Builder
from tl_exact.parsing.grammar import COMPARISONS, Parser
from tl_exact.parsing.names import infinity_in, is_free
from tl_exact.parsing.places import Span, mistake
from tl_exact.parsing.syntax import Chain, Name, Node, Number
from tl_exact.symbolic.nodes.arbitrary import SHAPE_PROPERTIES, Arbitrary, Property

_INTEGERS = ("integer", "integers", "int", "whole")
_REALS = ("real", "reals")
_FILLERS = ("is", "are", "a", "an", "number", "numbers")
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_NATURALS = ("natural", "naturals")
_SETS = {"Z": ["integer"], "ZZ": ["integer"], "R": ["real"], "RR": ["real"], "N": ["natural"]}
_SETS |= {name: ["nonnegative", "integer"] for name in ("N0", "N_0", "Naturals0")}
_PROPERTIES = (*_INTEGERS, *_REALS, *_SIGNS, *_NATURALS)
_SHAPES = {word: word for word in (*SHAPE_PROPERTIES, "holder", "bounded")}
_SHAPES |= {"nondecreasing": "increasing", "nonincreasing": "decreasing"}
_SHAPES |= {"hoelder": "holder", "lipschitz": "holder"}
_NOUNS = ("function", "functions", "sequence", "sequences")

_EXAMPLES = "such as 0 < a <= 1, a in (0, 1], n integer, n in N0, n in 0..5 or f convex"


def read_conditions(text: str, functions: Collection[str] = ()) -> list[sp.Basic | Property]:
    return _ConditionReader(text, functions).all()


def declared_functions(text: str) -> set[str]:
    """The names that these conditions allow to be called. Nothing is built, as a tie may come first."""
    reader = _DeclarationReader(text, ())
    reader.all()
    return reader.declared


class _ConditionReader(Parser):
    def __init__(self, text: str, functions: Collection[str]) -> None:
        super().__init__(text)
        self.builder = Builder(functions)
        self.declared: set[str] = set()

    def all(self) -> list[sp.Basic]:
        self._refuse_e_as_variable()
        conditions = self._condition()
        while self.skip(",", ";", "and"):
            self.skip("and")
            conditions += self._condition()
        if self.sees("or"):
            raise mistake("conditions must all hold; check each side of an 'or' by itself", self.peek().span)
        if self.peek().kind != "end":
            raise self.unexpected()
        return list(dict.fromkeys(conditions))

    def _refuse_e_as_variable(self) -> None:
        for index, token in enumerate(self.tokens):
            if token.text == "e" and not self.sees("^", "superscript", ahead=index + 1):
                message = "e is Euler's number: type E for that here, and name a variable eps or the like"
                raise mistake(message, token.span)

    def _condition(self) -> list[sp.Basic]:
        start = self.index
        if self.peek().text.lower() in _PROPERTIES and self.peek(1).kind != "end":
            span, words = self.peek().span, self._words(_PROPERTIES)
            bracketed = self.skip("(")
            names = self._names()
            if names and (not bracketed or self.skip(")")):
                return self._described(names, words, span)
            self.index = start
        if names := self._names():
            span = self.peek().span
            if self.skip("in"):
                return self._members(names)
            if properties := self._of_functions(names):
                return properties
            if words := self._words((*_PROPERTIES, *_FILLERS)):
                return self._described(names, words, span)
            if self.sees(*COMPARISONS) and (names[1:] or self.sees("=")):
                sign, bound = self.take().text, self.sum()
                if sign == "=" and self.skip(".."):
                    return self._whole_range(names, bound)
                if names[1:]:
                    return [c for name in names for c in self._chain([name, bound], [sign])]
        self.index = start
        return self._comparison()

    def _of_functions(self, names: list[Name]) -> list[sp.Basic | Property]:
        """Words such as ``convex and positive``, if one of them can describe only a function."""
        start = self.index
        shapes: list[tuple[str, sp.Expr | None]] = []
        signs = []
        while word := self._word((*_SHAPES, *_SIGNS, *_FILLERS, *_NOUNS)):
            if word in _SHAPES:
                shapes.append((_SHAPES[word], self._parameter(word)))
            signs += [word] * (word in _SIGNS)
            before = self.index
            if self.skip(",", "and") and not self._goes_on():
                self.index = before
        if not shapes:
            self.index = start
            return []
        for name in names:
            if not (is_free(name.name) or name.name.lower() == "psi"):
                raise mistake(f"{name.name} has a meaning already; give the function another name", name.span)
            self.declared.add(name.name)
        properties = [Property(name.name, *shape) for name in names for shape in shapes]
        return properties + (self._described(names, signs, names[0].span) if signs else [])

    def _goes_on(self) -> bool:
        """Whether a further property of the same function follows, and not a new condition."""
        start = self.index
        word = self._word((*_SHAPES, *_SIGNS))
        is_prefix = word in _SIGNS and self.peek().kind == "name" and not self._word(tuple(_SHAPES))
        self.index = start
        return bool(word) and not is_prefix

    def _parameter(self, word: str) -> sp.Expr | None:
        span = self.peek(-1).span
        if word == "bounded":
            if not self._word(("by",)):
                raise mistake("a bound is needed here, as in 'c bounded by L'", span)
            return self._value(self.sum())
        if word in ("holder", "hoelder"):
            if not self.sees("("):
                raise mistake("an exponent is needed here, as in 'f holder(1/2)'", span)
            return self._value(self._atom())
        return sp.S.One if word == "lipschitz" else None

    def _value(self, node: Node) -> sp.Expr:
        return Builder().expression(node)

    def _comparison(self) -> list[sp.Basic]:
        node = self.comparison()
        if not isinstance(node, Chain):
            raise mistake(f"this is not a condition {_EXAMPLES}", node.span.to(self.peek().span))
        if self._may_share_bounds(node):
            message = "this can be read in two ways; type '0 < a < 1, 0 < b < 1' or '0 < a and b < 1'"
            raise mistake(message, node.span.to(self.peek(2).span))
        return self._chain(node.sides, node.signs)

    def _may_share_bounds(self, node: Chain) -> bool:
        """Whether this begins ``0 < a, b < 1``."""
        first, last = node.sides[0], node.sides[-1]
        opens = len(node.sides) == 2 and isinstance(last, Name) and not isinstance(first, Name)
        direction = node.signs[0][0]
        goes_on = self.peek(1).kind == "name" and self.sees(",", direction, direction + "=", ahead=2)
        return opens and direction in "<>" and self.sees(",") and goes_on

    def _names(self) -> list[Name]:
        names: list[Name] = []
        while self.peek().kind == "name":
            token = self.take()
            names.append(Name(token.span, token.text))
            if not (self.peek(1).kind == "name" and self.skip(",", "and")):
                break
        return names

    def _words(self, known: tuple[str, ...]) -> list[str]:
        return list(iter(lambda: self._word(known), ""))

    def _word(self, known: tuple[str, ...]) -> str:
        if self.peek().text == "non" and self.sees("-", ahead=1):
            word, length = "non" + self.peek(2).text, 3
        else:
            word, length = self.peek().text.lower(), 1
        if self.peek().kind != "name" or word not in known:
            return ""
        self.index += length
        return word

    def _described(self, names: list[Name], words: list[str], span: Span) -> list[sp.Basic]:
        span = span.to(self.peek(-1).span)
        if any(word in _NATURALS for word in words):
            message = "the natural numbers start at 0 or at 1; type 'n in N0' or 'n positive integer'"
            raise mistake(message, span)
        if not any(word in _PROPERTIES for word in words):
            raise mistake(f"this is not a condition {_EXAMPLES}", span.to(self.peek().span))
        conditions = []
        for name in names:
            variable = self.builder.variable(name)
            if is_free(name.name) and any(word in _SIGNS for word in words):
                self.declared.add(name.name)
            if any(word in _INTEGERS for word in words):
                conditions.append(sp.Contains(variable, sp.S.Integers, evaluate=False))
            elif not any(word in _SIGNS for word in words):
                conditions.append(sp.Contains(variable, sp.S.Reals, evaluate=False))
            for sign in (_SIGNS[word] for word in words if word in _SIGNS):
                conditions += self._chain([name, Number(span, "0")], [sign])
        return conditions + (self._members(names) if self.skip("in") else [])

    def _members(self, names: list[Name]) -> list[sp.Basic]:
        start, token = self.index, self.peek()
        if token.kind == "name" and (self.peek(1).kind == "end" or self.sees(",", ";", "and", ahead=1)):
            return self._described(names, _SETS.get(self.take().text, [token.text.lower()]), token.span)
        if self.skip("(", "["):
            low = self.sum()
            if token.text == "[" and self.skip(".."):
                conditions = self._whole_range(names, low)
                self._close(token)
                return conditions
            if self.skip(","):
                return self._interval(names, token.text, low)
        self.index = start
        low = self.sum()
        if not self.skip(".."):
            raise mistake("a set is missing here, such as (0, 1], 0..5, Z or N0", low.span)
        return self._whole_range(names, low)

    def _interval(self, names: list[Name], opening: str, low: Node) -> list[sp.Basic]:
        high = self.sum()
        if not self.sees(")", "]"):
            raise mistake("an interval ends with ) or ]", self.peek().span)
        signs = ["<" if bracket in "()" else "<=" for bracket in (opening, self.take().text)]
        for name in names:
            self.builder.variable(name)
        return [condition for name in names for condition in self._chain([low, name, high], signs)]

    def _whole_range(self, names: list[Name], low: Node) -> list[sp.Basic]:
        high = self.sum()
        conditions = self._described(names, ["integer"], low.span)
        return conditions + [c for name in names for c in self._chain([low, name, high], ["<=", "<="])]

    def _chain(self, sides: list[Node], signs: list[str]) -> list[sp.Basic]:
        """The links of a chain, less those like ``a < oo``, which every number satisfies."""
        span = Span(min(side.span.start for side in sides), max(side.span.end for side in sides))
        links = []
        for left, sign, right in zip(sides, signs, sides[1:], strict=False):
            rise = infinity_in(right) - infinity_in(left)
            if not ((rise > 0 and sign[0] == "<") or (rise < 0 and sign[0] == ">")):
                links += self.builder.links(Chain(span, [left, right], [sign]))
        if links and not any(link.free_symbols or link.has(Arbitrary) for link in links):
            raise mistake("this condition has no variable (pi, E and EulerGamma are constants)", span)
        return links


class _DeclarationReader(_ConditionReader):
    def _chain(self, sides: list[Node], signs: list[str]) -> list[sp.Basic]:
        return []

    def _value(self, node: Node) -> sp.Expr:
        return sp.S.One
