"""Tokens to a syntax tree, by recursive descent. The methods run from the loosest binding to the tightest."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from tl_exact.errors import LimitError
from tl_exact.limits import MAX_EXPRESSION_DEPTH
from tl_exact.parsing.latex import is_latex, latex_tokens
from tl_exact.parsing.places import PlacedError, Span, mistake
from tl_exact.parsing.syntax import (
    Call,
    Chain,
    Direction,
    Factors,
    Items,
    Logic,
    Name,
    Node,
    Number,
    Power,
    Terms,
)
from tl_exact.parsing.tokens import Token, tokenize

COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_CLOSING = {"(": ")", "[": "]", "|": "|"}


class Parser:
    def __init__(self, text: str, span: Span | None = None, depth: int = 0) -> None:
        self.text = text
        self.tokens = latex_tokens(text) if is_latex(text) else tokenize(text, span or Span(0, len(text)))
        self.index = 0
        self.depth = depth
        self.inside_bars = False

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def sees(self, *signs: str, ahead: int = 0) -> bool:
        return self.peek(ahead).kind == "sign" and self.peek(ahead).text in signs

    def take(self) -> Token:
        self.index += 1
        return self.peek(-1)

    def skip(self, *signs: str) -> bool:
        found = self.sees(*signs)
        self.index += found
        return found

    def whole(self) -> Node:
        node = self.disjunction()
        if self.peek().kind != "end":
            raise self.unexpected()
        return node

    def disjunction(self) -> Node:
        parts = [self._conjunction()]
        # SymPy prints "or" as a bar, which after a condition can be nothing else.
        while self.skip("or") or (isinstance(parts[-1], Chain | Logic) and self.skip("|")):
            parts.append(self._conjunction())
        return _joined("or", parts)

    def _conjunction(self) -> Node:
        parts = [self.comparison()]
        while self.skip("and"):
            parts.append(self.comparison())
        return _joined("and", parts)

    def comparison(self) -> Node:
        if self.sees("not"):
            with self._nested(word := self.take()):
                condition = self.comparison()
            return Logic(word.span.to(condition.span), "not", [condition])
        sides, signs = [self.sum()], []
        while self.sees(*COMPARISONS):
            signs.append(self.take().text)
            sides.append(self.sum())
        return Chain(sides[0].span.to(sides[-1].span), sides, signs) if signs else sides[0]

    def sum(self) -> Node:
        terms = [("+", self._product())]
        while self.sees("+", "-"):
            terms.append((self.take().text, self._product()))
        return Terms(terms[0][1].span.to(terms[-1][1].span), terms) if terms[1:] else terms[0][1]

    def _product(self) -> Node:
        factors = [("*", self._signed())]
        while True:
            if self.sees("*", "/"):
                factors.append((self.take().text, self._signed()))
            elif self._follows_coefficient(*factors[-1]):
                factors.append(("*", self._power()))
            else:
                span = factors[0][1].span.to(factors[-1][1].span)
                return Factors(span, factors) if factors[1:] else factors[0][1]

    def _follows_coefficient(self, sign: str, factor: Node) -> bool:
        """Whether this is a product like 2t, the only kind that needs no sign."""
        number, after = self.peek(-1), self.peek()
        opens = after.kind == "name" or self.sees("(", "√") or (self.sees("|") and not self.inside_bars)
        if number.kind != "number" or not opens:
            return False
        while isinstance(factor, Terms) and len(factor.terms) == 1:
            factor = factor.terms[0][1]
        span = number.span.to(after.span)
        if sign == "/":
            raise mistake("this can be read in two ways; type a/(2*t) or a/2*t", span)
        if not isinstance(factor, Number):
            raise mistake("this can be read in two ways; add brackets or a *, as in a^(2*t) or a^2*t", span)
        if after.kind == "name" and number.span.end == after.span.start:
            if after.text in ("e", "E") and not self.sees("^", "superscript", ahead=1):
                raise mistake("this number lacks its exponent, as in 1e-3; for a product, type *", span)
            if number.text == "0":
                raise mistake("numbers are decimal; for a product, type *", span)
        return True

    def _signed(self) -> Node:
        if not self.sees("+", "-"):
            return self._power()
        with self._nested(sign := self.take()):
            operand = self._signed()
        return Terms(sign.span.to(operand.span), [(sign.text, operand)])

    def _power(self) -> Node:
        base = self._atom()
        if self.sees("!"):
            mark = self.take().span
            base = Call(base.span.to(mark), Name(mark, "factorial"), [base], [])
        if not self.sees("^", "superscript"):
            return base
        with self._nested(sign := self.take()):
            exponent = self._signed() if sign.text == "^" else self._atom()
        return Power(base.span.to(exponent.span), base, exponent)

    def _atom(self) -> Node:
        token = self.take()
        if token.kind == "number":
            return Number(token.span, token.text)
        if token.kind == "name":
            name = Name(token.span, token.text)
            return self._call(name) if self.sees("(") else name
        if token.kind == "quoted":
            inside = Span(token.span.start + 1, token.span.end - 1)
            if (quoted := token.text[1:-1]) in ("+", "-", "+-"):
                return Direction(token.span, quoted)
            with self._nested(token):
                return replace(Parser(self.text, inside, self.depth).whole(), span=token.span)
        if token.text in ("(", "["):
            items, span = self._listed(token, self.disjunction)
            is_group = token.text == "(" and len(items) == 1 and not self.sees(",", ahead=-2)
            return replace(items[0], span=span) if is_group else Items(span, items)
        if token.text == "|":
            with self._nested(token):
                inner = self.sum()
            return Call(self._close(token), Name(token.span, "Abs"), [inner], [])
        if token.text == "√":
            with self._nested(token):
                inner = self._atom()
            return Call(token.span.to(inner.span), Name(token.span, "sqrt"), [inner], [])
        if len(self.tokens) == 1:
            raise mistake("the expression is empty", token.span)
        raise mistake("a number, a name or an opening bracket is missing here", token.span)

    def _call(self, function: Name) -> Call:
        keywords: list[tuple[Name, Node]] = []

        def argument() -> Node:
            if self.peek().kind == "name" and self.sees("=", ahead=1):
                name, _ = self.take(), self.take()
                keywords.append((Name(name.span, name.text), self.disjunction()))
                return keywords[-1][1]
            if keywords:
                raise mistake("an argument without a name cannot follow a named one", self.peek().span)
            return self.disjunction()

        arguments, span = self._listed(self.take(), argument)
        return Call(function.span.to(span), function, arguments[: len(arguments) - len(keywords)], keywords)

    def _listed(self, opening: Token, item: Callable[[], Node]) -> tuple[list[Node], Span]:
        items = []
        with self._nested(opening):
            while not self.sees(")", "]") and self.peek().kind != "end":
                items.append(item())
                if not self.skip(","):
                    break
        return items, self._close(opening)

    def _close(self, opening: Token) -> Span:
        closing = _CLOSING[opening.text]
        if self.sees(closing):
            return opening.span.to(self.take().span)
        if self.peek().kind == "end" or self.sees(")", "]"):
            raise mistake(f"this {opening.text} is not closed by a {closing}", opening.span)
        raise self.unexpected()

    @contextmanager
    def _nested(self, opening: Token) -> Iterator[None]:
        if self.depth >= MAX_EXPRESSION_DEPTH:
            message = f"brackets, signs and powers may be nested at most {MAX_EXPRESSION_DEPTH} deep"
            raise PlacedError(LimitError(message), opening.span)
        outside = self.inside_bars
        if opening.text in _CLOSING:
            self.inside_bars = opening.text == "|"
        self.depth += 1
        yield
        self.depth -= 1
        self.inside_bars = outside

    def unexpected(self) -> PlacedError:
        """The error for a token that follows a complete expression."""
        before, token = self.peek(-1), self.peek()
        if self.sees(")", "]"):
            message = f"this {token.text} closes nothing"
        elif self.sees(",") and before.kind == self.peek(1).kind == "number":
            message = "a comma is not expected here; decimals take a point, as in 0.5"
        elif self.sees(",") and self.depth == 0:
            message = "a comma is not expected here; give one formula, and its conditions apart from it"
        elif self.sees("(") and before.text == ")":
            message = "an operator is missing here; to multiply, type *; for f at a point, type at(f, point)"
        elif self.sees("["):
            message = "an operator is missing here; functions take round brackets"
        elif self.sees("^", "superscript"):
            message = "a power of a power needs brackets"
        elif token.kind != "sign" or self.sees("(", "|", "√"):
            message = "an operator is missing here; to multiply, type *"
            if before.kind == "name" and len(before.text) > 1:
                message += "; a function takes brackets, as in sin(t)"
        else:
            message = f"{self.text[token.span.start : token.span.end]} is not expected here"
        return mistake(message, token.span)


def _joined(word: str, parts: list[Node]) -> Node:
    return Logic(parts[0].span.to(parts[-1].span), word, parts) if parts[1:] else parts[0]
