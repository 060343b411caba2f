"""A place in the symbols, and the small forms that every construct is made of: groups, scripts, arguments."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from tl_exact.errors import LimitError
from tl_exact.limits import MAX_EXPRESSION_DEPTH
from tl_exact.parsing.latex.fragments import Fragment, split
from tl_exact.parsing.latex.lexer import Symbol
from tl_exact.parsing.places import PlacedError, Span, mistake

CLOSING = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "|": "|", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}


@dataclass
class Usage:
    """The letters that the whole text uses as variables, and as functions. They settle what a(b + c) is."""

    variables: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Setting:
    depth: int = 0
    in_bars: bool = False
    in_case: bool = False  # the condition of a case, where ∧ may be "and"
    in_operand: bool = False  # where f alone is a function
    in_integral: bool = False
    in_rows: bool = False  # of cases or a matrix, where & and a new line end an entry
    in_subscript: bool = False
    differential: list[Fragment] | None = None  # where the integrand being read puts its du
    bound: frozenset[str] = frozenset()


def ambiguous(advice: str, span: Span) -> PlacedError:
    return mistake(f"this can be read in two ways; {advice}", span)


class Cursor(ABC):
    def __init__(self, symbols: list[Symbol], known: Usage | None) -> None:
        """Without ``known`` this is a first reading, which only gathers the usage."""
        self.symbols = symbols
        self.index = 0
        self.setting = Setting()
        self.is_first_reading = known is None
        self.known = known or Usage()
        self.found = Usage()
        # By the index at which their reach ends: bound variables, each with the sign that binds it.
        self.released: dict[int, dict[str, Symbol]] = {}

    @abstractmethod
    def sequence(self) -> Fragment:
        """Everything up to a closing bracket."""

    @abstractmethod
    def factors(self) -> list[Fragment]:
        """A product. Each factor but the first begins with its sign."""

    @abstractmethod
    def factor(self) -> Fragment: ...

    @abstractmethod
    def starts_factor(self) -> bool: ...

    def peek(self, ahead: int = 0) -> Symbol:
        return self.symbols[min(self.index + ahead, len(self.symbols) - 1)]

    def sees(self, *texts: str, ahead: int = 0) -> bool:
        return self.peek(ahead).text in texts

    def take(self) -> Symbol:
        self.index += 1
        return self.peek(-1)

    def skip(self, *texts: str) -> bool:
        """Pass these symbols, if all of them come next."""
        found = all(self.sees(text, ahead=i) for i, text in enumerate(texts))
        self.index += found * len(texts)
        return found

    def since(self, first: Symbol) -> Span:
        return first.span.to(self.peek(-1).span)

    @contextmanager
    def within(self, **changes: Any) -> Iterator[None]:
        outer = self.setting
        if outer.depth >= 2 * MAX_EXPRESSION_DEPTH:  # a level is a construct and its brackets
            message = f"brackets, signs and powers may be nested at most {MAX_EXPRESSION_DEPTH} deep"
            raise PlacedError(LimitError(message), self.peek().span)
        self.setting = replace(outer, depth=outer.depth + 1, **changes)
        yield
        self.setting = outer

    def close(self, opening: Symbol, *closings: str) -> None:
        if not self.sees(*closings):
            raise mistake(f"this {opening.text} is not closed by a {closings[0]}", opening.span)
        self.take()

    def group(self, may_be_empty: bool = False, **changes: Any) -> Fragment:
        """What the bracket that comes next encloses."""
        opening = self.take()
        with self.within(**{"in_bars": opening.text == "|", "differential": None} | changes):
            inside = self.sequence()
        self.close(opening, CLOSING[opening.text])
        if not (inside or may_be_empty):
            raise mistake("these brackets are empty", self.since(opening))
        return inside

    def argument(self, **changes: Any) -> Fragment:
        """One argument as TeX takes it: a group, or a single symbol."""
        symbol = self.peek()
        if symbol.text == "{":
            return self.group(**changes)
        if symbol.kind == "number" and len(symbol.text) > 1:
            if self.sees("^", "_", ahead=-1) or not symbol.text.isdigit():
                raise ambiguous("TeX takes only the first digit, so put the number in braces", symbol.span)
            start, end = symbol.span
            digits = [symbol._replace(text=symbol.text[0], span=Span(start, start + 1))]
            digits += [symbol._replace(text=symbol.text[1:], span=Span(start + 1, end))]
            self.symbols = [*self.symbols[: self.index], *digits, *self.symbols[self.index + 1 :]]
        elif symbol.text in (r"\frac", r"\sqrt", "("):
            return self.bare_atom()
        elif not (
            symbol.kind in ("number", "letter")
            or symbol.text.startswith((r"\infty", r"\mathbb"))
            or (symbol.text in ("+", "-", "*") and self.peek(1).kind != "number")
        ):
            raise mistake("an argument is missing here; put it in braces", symbol.span)
        outer = self.symbols, self.index + 1
        self.symbols, self.index = [self.peek(), self.symbols[-1]], 0
        fragment = self.sequence()
        self.symbols, self.index = outer
        return fragment

    @abstractmethod
    def bare_atom(self) -> Fragment:
        """A factor without its scripts."""

    def scripts(self) -> tuple[Fragment | None, Fragment | None]:
        """The subscript and the superscript, in either order."""
        found: dict[str, Fragment] = {}
        while self.sees("_", "^"):
            if (sign := self.take()).text in found:
                raise ambiguous("put the first script and its base in brackets", sign.span)
            with self.within(
                in_operand=False, in_integral=False, differential=None, in_subscript=sign.text == "_"
            ):
                found[sign.text] = self.argument()
        return found.get("_"), found.get("^")

    def sees_arguments(self, ahead: int = 0) -> bool:
        """Whether round brackets come, alone or filling a pair of braces."""
        if self.sees("{", ahead=ahead) and self.sees("(", ahead=ahead + 1):
            return self.past_group(self.index + ahead + 1) + 1 == self.past_group(self.index + ahead)
        return self.sees("(", ahead=ahead)

    def past_subscript(self, ahead: int = 0) -> int:
        """How far ahead the next symbol is, if a subscript at ``ahead`` is passed over."""
        return self.past_group(self.index + ahead + 1) - self.index if self.sees("_", ahead=ahead) else ahead

    def sees_bracketed_power(self) -> bool:
        """Whether the scripts that come hold a ^{(k)}, which is seldom a power."""
        ahead = self.past_subscript()
        return (
            self.sees("^", ahead=ahead) and self.sees("{", ahead=ahead + 1) and self.sees_arguments(ahead + 1)
        )

    def outermost_in(self, start: int) -> list[Symbol]:
        """The symbols of the group at ``start``, with each inner group cut down to its opening bracket."""
        end, index, found = self.past_group(start), start + 1, []
        while index < end - 1:
            found.append(self.symbols[index])
            index = max(self.past_group(index), index + 1)
        return found

    def rebracket(self, *brackets: str) -> None:
        """Put these two brackets, or none, in place of those of the group that comes."""
        start, end = self.index, self.past_group(self.index) - 1
        if self.symbols[end].text == CLOSING[self.peek().text]:
            new = [
                self.symbols[i]._replace(text=text) for i, text in zip((start, end), brackets, strict=False)
            ]
            old = self.symbols
            self.symbols = [*old[:start], *new[:1], *old[start + 1 : end], *new[1:], *old[end + 1 :]]

    def make_round(self) -> None:
        """Where one argument must come, square and curly brackets mean no more than round ones."""
        if self.sees("[", r"\{") and all(each.text != "," for each in self.outermost_in(self.index)):
            self.rebracket("(", ")")

    def past_group(self, start: int) -> int:
        depth = 0
        for index in range(start, len(self.symbols)):
            text = self.symbols[index].text
            depth += (text in ("(", "[", "{", r"\{")) - (text in (")", "]", "}", r"\}"))
            if depth == 0:
                return index + 1
        return len(self.symbols) - 1

    def arguments(self, count: int | None = None) -> list[Fragment]:
        """The list in the brackets that come next. SymPy puts braces around those."""
        first = self.peek()
        braced = self.sees("{") and self.sees_arguments() and self.skip("{")
        if not self.sees(*CLOSING):
            raise mistake("arguments in brackets are missing here", first.span)
        inside = self.group(may_be_empty=count is None)
        self.index += braced
        parts = split(inside, ",", ";") if inside else []
        if not all(parts) or count not in (None, len(parts)):
            wanted = (
                "an argument is missing"
                if count is None
                else f"this takes {count} argument{'s' * (count > 1)}"
            )
            raise mistake(wanted, self.since(first))
        return parts
