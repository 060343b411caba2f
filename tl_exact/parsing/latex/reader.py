"""LaTeX's own grammar: products without a sign, functions without brackets, fractions, bars and cases."""

from contextlib import suppress
from itertools import pairwise

from tl_exact.errors import LimitError
from tl_exact.limits import MAX_EXPRESSION_PARTS
from tl_exact.parsing.latex import binders, letters
from tl_exact.parsing.latex.cursor import CLOSING, Cursor, ambiguous
from tl_exact.parsing.latex.fragments import (
    DOT,
    OPEN,
    Fragment,
    call,
    finished,
    free_names,
    grouped,
    has_outside_brackets,
    lone_name,
    name,
    names_in,
    outermost,
    replaced,
    span_of,
    split,
    text_of,
    written,
)
from tl_exact.parsing.latex.lexer import BREAK, RELATIONS, Symbol, symbols_of
from tl_exact.parsing.places import PlacedError, Span, mistake
from tl_exact.parsing.tokens import Token

_PASSED_ON = (
    *RELATIONS,
    "+",
    "-",
    "*",
    ",",
    ";",
    "and",
    "or",
    "not",
    "..",
    r"\to",
    r"\downarrow",
    r"\uparrow",
)
_ENCLOSING = {"|": "Abs", r"\lfloor": "floor", r"\lceil": "ceiling"}
_SETS = {rf"\mathbb{{{letter}}}": letter for letter in "RNZ"}
_SIGNED_SETS = {
    "R>0": "positive",
    "R>=0": "nonnegative",
    "Z>0": "positive integer",
    "Z>=1": "positive integer",
    "Z>=0": "nonnegative integer",
}
_EXTREMES = {r"\wedge": ("Min", "and"), r"\vee": ("Max", "or")}
_BINDERS = {
    r"\sum": binders.series,
    r"\prod": binders.series,
    r"\int": binders.integral,
    r"\lim": binders.limit,
}
_INDICATOR, _LAPLACE, _CASES = r"\mathbb{1}", r"\mathcal{L}", (r"\begin{cases}", r"\begin{dcases}")
_OPENERS = (
    *CLOSING,
    *_BINDERS,
    *_SETS,
    *_CASES,
    _INDICATOR,
    _LAPLACE,
    r"\frac",
    r"\binom",
    r"\sqrt",
    r"\infty",
)
_LEADING_A_CONDITION = ("for", "if", "when", "where", "with", "all", "any", "every")
_OTHER_NAMES = {
    "Ai": "airyai",
    "Bi": "airybi",
    "E": "expint",
    "arsinh": "asinh",
    "arcosh": "acosh",
    "artanh": "atanh",
    "tg": "tan",
}
_TRIGONOMETRIC = {function + h for function in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")}
_OPERATORS = {OPEN, "Derivative", "rl_integral", "rl_derivative", "caputo_derivative", "hadamard_integral"}
_ADVICE = {
    "..": r"write the terms with \sum or \prod",
    r"\pm": "check each sign by itself",
    r"\mp": "check each sign by itself",
    r"\approx": "state the bound on the difference",
    r"\sim": r"state the limit of the quotient with \lim",
    r"\|": "only numbers have a size here; write |x|",
    "'": r"write f'(t) or \frac{d}{dt}",
}


def latex_tokens(text: str) -> list[Token]:
    """The tokens of the typed formula that ``text`` means, closed by an ``end`` token."""
    symbols = symbols_of(text)
    first = _Reader(symbols, None)
    with suppress(PlacedError):  # the second reading knows more, and reports what is still wrong
        first.whole()
    return [*finished(_Reader(symbols, first.found).whole()), Token("end", "", symbols[-1].span)]


def _whole_numbers(items: list[Fragment], span: Span) -> Fragment:
    """Membership of 0, 1, ..., n or of 0, 1, ...; nothing for any other list."""
    texts = [text_of(item) for item in items]
    if ".." not in texts[1:][-2:] or not all(texts):
        return []
    steps = texts[: texts.index("..")]
    are_small = all(step.isdigit() and len(step) < 10 for step in steps)
    if steps[1:] and not (are_small and all(int(b) == int(a) + 1 for a, b in pairwise(steps))):
        return []
    return written(span, "in {}..{}", items[0], name("oo", span) if texts[-1] == ".." else items[-1])


class _Reader(Cursor):
    def whole(self) -> Fragment:
        fragment = self.sequence()
        if self.peek().kind != "end":
            raise mistake(f"this {self.peek().text} closes nothing", self.peek().span)
        return fragment

    def _is_at_end(self) -> bool:
        symbol = self.peek()
        if symbol.kind == "end" or symbol.side == "right" or symbol.text.startswith(r"\end"):
            return True
        if symbol.text in ("&", BREAK, "."):
            return self.setting.in_rows
        return symbol.text in CLOSING.values() and symbol.text != "|"

    def sequence(self) -> Fragment:
        fragment: Fragment = []
        released: dict[str, Symbol] = {}
        while not (self._is_at_end() or self.setting.differential):
            symbol, before = self.peek(), fragment[-1] if fragment else None
            after_operand = before is not None and (before.kind != "sign" or before.text in (")", "]"))
            if symbol.text == "|" and after_operand and self.setting.in_bars:
                break
            if before and before.text in (*RELATIONS, ",", "and", "or"):
                released = {}
            if symbol.text in ("&", BREAK, r"\quad") or (
                symbol.kind == "word" and symbol.text in _LEADING_A_CONDITION
            ):
                fragment += self._layout(after_operand)
            elif symbol.text in (r"\over", r"\choose") and fragment:
                fragment = self._stacked(fragment)
            elif after_operand and self.skip(r"\notin", r"\mathbb{Z}"):
                *earlier, last = split(fragment, ",", ";", "and")
                if earlier and lone_name(earlier[-1]):
                    raise mistake("write this condition for each variable by itself", self.since(symbol))
                fragment[-len(last) :] = written(self.since(symbol), "frac({}) != 0", last)
            elif symbol.text == "in":
                fragment += self._membership()
            elif symbol.text == "=" and lone_name(split(fragment, ",")[-1]) and (run := self._run()):
                fragment += run
            elif symbol.text in (r"\cdot", "*") and after_operand:  # the product goes on in a new line
                fragment += written(self.take().span, "*")
            elif symbol.text in _EXTREMES and self._is_connective():
                fragment += written(symbol.span, _EXTREMES[self.take().text][1])
            elif symbol.text == "+" and not after_operand and self.sees(r"\infty", ahead=1):
                self.take()
            elif symbol.text in _PASSED_ON and not (
                symbol.text == ".." and self.sees("+", "-", r"\cdot", ahead=-1)
            ):
                fragment.append(Token("sign", symbol.text, self.take().span))
            elif symbol.kind == "word":
                fragment += name(symbol.text, self.take().span)
                fragment += written(symbol.span, "({})", self.group()) if self.sees("(") else []
            else:
                term = self._extreme(len(fragment) > 1 and fragment[-1].text in ("+", "-"))
                binders.refuse_released(term, released)
                signs = self.released.get(self.index, {})  # of these, only an integral shows its end
                released |= {variable: sign for variable, sign in signs.items() if sign.text != r"\int"}
                fragment += term
            if len(fragment) > 2 * MAX_EXPRESSION_PARTS:
                message = f"an expression is limited to {MAX_EXPRESSION_PARTS} parts"
                raise PlacedError(LimitError(message), symbol.span)
        return fragment

    def _stacked(self, above: Fragment) -> Fragment:
        """Plain TeX's {a \\over b} and {n \\choose k}."""
        sign = self.take()
        with self.within():
            below = self.sequence()
        if not (below and self.sees("}")):
            raise mistake(f"the form is {{a {sign.text} b}}", sign.span)
        if sign.text == r"\choose":
            return call("binomial", sign.span, above, below)
        return written(sign.span, "{}/{}", grouped(above), grouped(below))

    def _layout(self, after_operand: bool) -> Fragment:
        """A new line or a wide space separates two things, unless a sign joins them."""
        first = self.peek()
        while self.sees("&", BREAK, r"\quad", *_LEADING_A_CONDITION):
            self.take()
        is_separator = after_operand and (self.starts_factor() or self.peek().kind == "word")
        return written(self.since(first), ",") if is_separator else []

    def _membership(self) -> Fragment:
        sign, opening = written(self.take().span, "in"), self.peek()
        if opening.text in _SETS:
            members = self._set(self.take())
            return members if text_of(members) not in ("R", "Z", "N", "N0") else sign + members
        if opening.text not in ("(", "[", "]", r"\{"):
            return sign
        self.take()
        with self.within():
            inside = self.sequence()
        closing = self.peek()
        self.close(opening, *([r"\}"] if opening.text == r"\{" else [")", "]"]))
        if opening.text != r"\{":
            return (
                sign
                + written(opening.span, opening.text.replace("]", "("))
                + inside
                + written(closing.span, closing.text)
            )
        if not (run := _whole_numbers(split(inside, ","), self.since(opening))):
            raise mistake(r"a set is read only as \{a, \dots, b\}", self.since(opening))
        return run

    def _run(self) -> Fragment:
        """After the k of k = 1, ..., n."""
        first, start = self.peek(), self.index
        items: list[Fragment] = []
        while self.peek(len(items) * 2 + 1).kind == "number" and self.sees(",", ahead=len(items) * 2 + 2):
            items.append(written(first.span, self.peek(len(items) * 2 + 1).text))
        self.index += 2 * len(items) + 1
        if items and self.skip(".."):
            items.append(written(first.span, ".."))
            if self.sees(",") and not self.sees(r"\quad", ahead=1) and not self.peek(1).after_gap:
                self.take()
                last = self._extreme(False)
                while self.sees("+", "-"):
                    last += written(first.span, self.take().text) + self._extreme(True)
                items.append(last)
            if not self.sees(*RELATIONS, "in") and (run := _whole_numbers(items, self.since(first))):
                return run
        self.index = start
        return []

    def _is_connective(self) -> bool:
        """Whether this ∧ or ∨ stands between two relations in the condition of a case."""
        if not self.setting.in_case:
            return False
        signs = []
        for side in (reversed(self.symbols[: self.index]), self.symbols[self.index + 1 :]):
            texts = (symbol.text for symbol in side)
            signs.append(next((x for x in texts if x in (*RELATIONS, "&", BREAK, "and", "or", ",")), ""))
        if not all(sign in RELATIONS for sign in signs):
            return False
        if (
            signs[0][0] == signs[1][0] in "<>"
            and self.peek(-1).kind == self.peek(1).kind == "letter"
            and self.peek(-1).text != self.peek(1).text
            and self.peek(-2).text in RELATIONS
            and self.peek(-3).kind == "number"
        ):
            raise ambiguous(r"write \min(a, b), or \text{and}", self.peek().span)
        return True

    def _extreme(self, after_sign: bool) -> Fragment:
        """A product, or a ∧ b and a ∨ b for the smaller and the larger."""
        factors = self.factors()
        operands, sign = [[token for factor in factors for token in factor]], self.peek()
        while self.sees(*_EXTREMES) and not self._is_connective():
            if after_sign or factors[1:] or self.take().text != sign.text:
                raise ambiguous(f"put each side of {sign.text} in brackets", sign.span)
            operands.append([token for factor in self.factors() for token in factor])
        return call(_EXTREMES[sign.text][0], sign.span, *operands) if operands[1:] else operands[0]

    def starts_factor(self) -> bool:
        symbol = self.peek()
        if symbol.side:
            return symbol.side == "left"
        if symbol.text == "|":
            return not self.setting.in_bars
        return symbol.kind in ("number", "letter", "function") or symbol.text in _OPENERS

    def factors(self) -> list[Fragment]:
        factors = [self._signed()]
        released: dict[str, Symbol] = {}
        while True:
            symbol, before = self.peek(), self.peek(-1)
            if symbol.text != "&":
                binders.refuse_released(factors[-1], released)
                released |= self.released.get(self.index, {})
            if self.setting.differential and symbol.text != "/":
                return factors
            if symbol.text == "&" and not self.setting.in_rows:
                self.take()
            elif symbol.text in (r"\cdot", "*", "/"):
                self.take()
                if not self.sees(BREAK, "&", ".."):
                    factors.append(written(symbol.span, "/" if symbol.text == "/" else "*") + self._signed())
                elif symbol.text == "/" or self._layout(False) or self.sees(".."):
                    raise self._unread()
                else:
                    self.index += self.sees(r"\cdot", "*")
                    factors.append(written(symbol.span, "*") + self._signed())
            elif self.starts_factor():
                self._refuse_doubtful_product(factors[-1], before)
                factors.append(written(symbol.span, "*") + self.factor())
            else:
                return factors

    def _refuse_doubtful_product(self, last: Fragment, before: Symbol) -> None:
        symbol = self.peek()
        span, touches = span_of(last).to(symbol.span), before.span.end == symbol.span.start
        after_number = last[-1].kind == "number" and len(last) <= 2
        if last[0].text == "/" and not binders.sees_differential(self):
            raise ambiguous(r"write \frac{a}{bc} or \frac{a}{b} c", span)
        if (
            symbol.kind == "number"
            and not self.sees("^", ahead=1)
            and (after_number or (touches and before.kind == "letter"))
        ):
            raise ambiguous(r"write \cdot for a product", span)
        is_script = text_of(last[-2:]) == "^C" or (touches and "rf" in names_in(last[:2]))
        if is_script and symbol.text in ("D", "I") and self.sees("_", "^", ahead=1):
            raise ambiguous(r"write {} before a script of the operator, or \cdot for a product", span)
        if after_number and symbol.text == r"\frac":
            end = self.past_group(self.past_group(self.index + 1))
            inside = self.symbols[self.index + 1 : end if self.sees("{", ahead=1) else self.index + 2]
            if all(each.kind == "number" or each.text in ("{", "}") for each in inside):
                raise ambiguous(r"write + for a mixed number, or \cdot for a product", span)
        if (
            after_number
            and touches
            and symbol.text in ("e", "E")
            and self.peek(1).span.start == symbol.span.end
        ) and self.peek(1 + self.sees("+", "-", ahead=1)).kind == "number":
            raise ambiguous(r"write \cdot 10^{n} for a power of ten", span)

    def _signed(self) -> Fragment:
        return (
            written(self.peek().span, self.take().text) + self.factor()
            if self.sees("+", "-")
            else self.factor()
        )

    def factor(self) -> Fragment:
        first = self.peek()
        with self.within():
            value = self.bare_atom()
        while self.sees("!", "^", "_"):
            if self.skip("!"):
                if self.sees("!"):
                    raise ambiguous("write (n!)! for the factorial of a factorial", self.peek().span)
                if (
                    self.sees("=")
                    and self.peek().span.start == self.peek(-1).span.end
                    and self.peek(-2).span.end < self.peek(-1).span.start
                ):
                    raise ambiguous(
                        r"write \ne, or n! = with the space after the !",
                        self.peek(-1).span.to(self.peek().span),
                    )
                if has_outside_brackets(value, "^"):
                    raise ambiguous("put the argument of the factorial in brackets", self.since(first))
                value = call("factorial", self.peek(-1).span, value)
            elif has_outside_brackets(value, "^"):
                raise ambiguous("put the first power in brackets", self.since(first).to(self.peek().span))
            else:
                value = self._scripted(value, first)
        return value

    def _scripted(self, base: Fragment, first: Symbol) -> Fragment:
        in_brackets = self.sees_bracketed_power()
        lower, upper = self.scripts()
        span = self.since(first)
        if first.text == "{" and in_brackets:  # as SymPy prints a rising factorial
            raise ambiguous("write (x)_k for a rising factorial, or x^{k} for a power", span)
        if first.text in ("(", "[") and text_of(lower or upper) == "+":
            return letters.positive_part(base, lower and upper)
        if lower and first.text != "(":
            raise mistake("this subscript is not read", span)
        return letters.raised(call("rf", span, base, lower) if lower else base, upper, is_applied=True)

    def bare_atom(self) -> Fragment:
        if self.sees("{"):
            letters.drop_braces_of_name(self)
        symbol = self.peek()
        text, span = symbol.text, symbol.span
        if symbol.kind == "number":
            return [Token("number", text, self.take().span)]
        if binders.sees_differential(self):
            return binders.differential(self)
        if symbol.kind == "letter" or text in ("_", "^") or (text == "{" and self.sees("}", ahead=1)):
            return letters.letter(self)
        if symbol.kind == "function":
            return self._function()
        if text in _BINDERS:
            return _BINDERS[text](self)
        if text in _ENCLOSING:
            inside = self.group()
            return call(_ENCLOSING[text], self.since(symbol), inside)
        if text in CLOSING:
            return self._bracket()
        if text == r"\frac" and binders.sees_derivative(self):
            return binders.derivative(self)
        self.take()
        if text == r"\frac":
            above = self.argument(differential=self.setting.differential)
            return grouped(written(span, "{}/{}", grouped(above), grouped(self.argument())))
        if text == r"\binom":
            return call("binomial", span, self.argument(), self.argument())
        if text == r"\sqrt":
            degree = self.group() if self.sees("[") else None
            inside = self.argument()
            return (
                written(span, "({}^(1/{}))", grouped(inside), grouped(degree))
                if degree
                else call("sqrt", span, inside)
            )
        if text == r"\infty":
            return name("oo", span)
        if text == r"\cdot" and self.setting.in_operand:
            return name(DOT, span)
        if text in _SETS:
            return self._set(symbol)
        if text in _CASES:
            return self._cases(symbol)
        if text == _INDICATOR:
            return self._indicator(symbol)
        if text == _LAPLACE:
            return self._laplace(symbol)
        if text == "." and symbol.side == "left":
            with self.within(differential=None):
                body = self.sequence()
            self.close(symbol, "|")
            return binders.evaluated_at(self, body)
        self.index -= 1
        raise self._unread()

    def _unread(self) -> PlacedError:
        symbol = self.peek()
        if symbol.text in _ADVICE:
            return mistake(f"this is not read: {_ADVICE[symbol.text]}", symbol.span)
        if self._is_at_end() or symbol.text in (*_PASSED_ON, "/", r"\cdot") or symbol.kind == "word":
            return mistake("a number, a letter or an opening bracket is missing here", symbol.span)
        if symbol.text[1:2].isalpha():
            return mistake(
                f"{symbol.text} is not read; if it is a macro of your own, write it out", symbol.span
            )
        return mistake("this sign is not read", symbol.span)

    def _bracket(self) -> Fragment:
        first, is_first = self.peek(), not self.index or self.sees(*CLOSING, *RELATIONS, ",", "&", ahead=-1)
        inside = self.group()
        span = self.since(first)
        is_alone = is_first and (self._is_at_end() or self.sees(*RELATIONS, ",", "|"))
        if first.text == "[" and has_outside_brackets(inside, ","):
            return written(span, "[{}]", inside)
        if first.text == "{" and has_outside_brackets(inside, "+", "-") and not is_alone:
            raise ambiguous("braces do not show in print; use round brackets", span)
        is_long = has_outside_brackets(inside, "+", "-") and has_outside_brackets(inside, "(")
        if first.text == r"\{" and not (is_long or has_outside_brackets(inside, *RELATIONS)):
            raise ambiguous(r"use round brackets, or \operatorname{frac} for the fractional part", span)
        if first.text == "[" and self._may_be_floor(inside):
            raise ambiguous(r"use round brackets, or \lfloor and \rfloor for the integer part", span)
        is_lone = self.sees("(") and self.peek(1).kind == "letter" and self.sees(")", ahead=2)
        point = self.peek(1).text if is_lone and not self.sees("_", "^", "!", ahead=3) else None
        if names_in(inside) & _OPERATORS and self.sees_arguments() and self._sees_point(inside, point, span):
            return grouped(letters.applied(self, inside))
        if point:
            raise ambiguous(
                rf"write \cdot for a product, or D^{{a}}[f]({point}) for a value", span.to(self.peek(2).span)
            )
        return written(span, "({})", inside) if has_outside_brackets(inside, ",") else grouped(inside)

    def _may_be_floor(self, inside: Fragment) -> bool:
        """Older books write the integer part as [t], [n/2] or [2t]."""
        if has_outside_brackets(inside, "+", "-", *RELATIONS):
            return False
        is_fraction = inside[0].text == "(" and len(outermost(inside)) == 2
        is_quotient = has_outside_brackets(inside[1:-1] if is_fraction else inside, "/")
        is_needless = not (has_outside_brackets(inside, "(") or self.sees("^"))
        return bool(lone_name(inside)) or is_quotient or is_needless

    def _sees_point(self, inside: Fragment, point: str | None, span: Span) -> bool:
        """Whether the brackets after a bracket that holds an operator are its point, and not a factor."""
        names, end = names_in(inside), self.past_group(self.index)
        is_needless, has_script = letters.bracket_ahead(self)[1], self.symbols[end].text in ("^", "_", "!")
        is_printed = self.peek().side and self.peek().span.start > span.end  # SymPy spaces its factors
        if OPEN not in names and not is_needless and (is_printed or has_script):
            return False
        is_single = inside[0].text in ("at", "Subs") and len(outermost(inside)) == 3
        if is_needless:  # the point does not reach a t outside the operator
            is_clear = is_single or "t" not in names or point == "t"
        else:
            is_clear = is_single and not has_script
        if OPEN in names and is_clear and point not in names - {"t"}:
            return True
        raise ambiguous(
            r"write \cdot for a product, or \left. f \right|_{t=a} for a value",
            span.to(self.symbols[end - 1].span),
        )

    def _laplace(self, first: Symbol) -> Fragment:
        lower, upper = self.scripts()
        if upper:
            raise mistake(r"only the forward transform is read, as \mathcal{L}\{f\}(s)", self.since(first))
        variable = lower or name("t", first.span)
        with self.within(in_operand=True):
            body = replaced(self.arguments(1)[0], OPEN, variable)
        if not lower and "t" not in names_in(body) and names_in(free_names(body)) & binders.USUAL_VARIABLES:
            raise ambiguous(r"name the variable of the transform, as in \mathcal{L}_x", self.since(first))
        return call("laplace_transform", first.span, body, variable, self.arguments(1)[0])

    def _function(self) -> Fragment:
        head, in_brackets = self.take(), self.sees_bracketed_power()
        lower, upper = self.scripts()
        span, function = self.since(head), _OTHER_NAMES.get(head.text, head.text)
        if in_brackets:
            raise ambiguous(r"write \frac{d^n}{dt^n} for a derivative; for a power, drop the brackets", span)
        if upper and upper[0].text == "-":
            raise ambiguous(r"write \arcsin for an inverse, or \frac{1}{...} for a reciprocal", span)
        if lower and function not in ("log", "expint"):
            raise mistake(f"{head.text} is not read with a subscript", span)
        opening, is_printed = self.peek().text, self.sees("{") and self.sees_arguments()
        arguments = (
            self.arguments()
            if self.sees("(", "[", r"\{") or self.sees_arguments()
            else [self._bare_argument(head)]
        )
        is_closed = opening in ("(", "[", "{", r"\{") and not is_printed and len(arguments) == 1
        if is_closed and self._runs_on(function, arguments[0], opening == "{"):
            raise ambiguous(
                rf"put all of the argument of {head.text} in brackets, or brackets round the value",
                span.to(self.peek().span),
            )
        if function == "Re" and len(arguments) == 1:  # every number here is real
            return letters.raised(grouped(arguments[0]), upper, is_applied=True)
        if lower:
            arguments = [*arguments, lower] if function == "log" else [lower, *arguments]
        return letters.raised(call(function, span, *arguments), upper, is_applied=True)

    def _runs_on(self, function: str, argument: Fragment, in_braces: bool) -> bool:
        """Whether the argument may go on after its bracket, as in sin(2k + 1)t and ln(1 + t)^2."""
        after, is_sum = self.peek(), has_outside_brackets(argument[1:], "+", "-")
        if not (in_braces or function in (*_TRIGONOMETRIC, "log", "ln", "exp")):
            return False
        if len(argument) == 1 and not in_braces:  # nothing but the function calls for these brackets
            return self.sees("!")
        if self.sees("^", "!"):
            return True
        if not (in_braces or function in _TRIGONOMETRIC) or binders.sees_differential(self):
            return False
        if after.kind == "letter":
            is_bare = not self.sees("^", "(", "[", ahead=self.past_subscript(1))
            is_close = not after.after_gap if in_braces else after.span.start == self.peek(-1).span.end
            return is_bare and (is_sum or is_close) and after.text not in names_in(argument)
        return (is_sum or in_braces) and self.sees("(", "{", r"\frac") and not self.sees("}", ahead=1)

    def _bare_argument(self, head: Symbol) -> Fragment:
        """The 2x of sin 2x."""
        if self.sees("{"):
            return self.group()
        argument, is_simple = self._signed(), True
        while self.starts_factor() and self.peek().kind != "function" and not self.sees(*_BINDERS):
            if binders.sees_differential(self):
                break
            symbol = self.peek()
            is_simple = len(argument) == 1 or text_of(argument).replace("*", "").isalnum()
            if symbol.kind != "letter" or symbol.after_gap or not is_simple or self.sees("^", "(", ahead=1):
                raise ambiguous(f"put the argument of {head.text} in brackets", head.span.to(symbol.span))
            argument += written(symbol.span, "*") + self.factor()
        if self.sees("/") and self.peek(1).kind != "function":
            raise ambiguous(f"put the argument of {head.text} in brackets", head.span.to(self.peek(1).span))
        return argument

    def _set(self, symbol: Symbol) -> Fragment:
        lower, upper = self.scripts()
        label = _SETS[symbol.text] + text_of(lower) + text_of(upper)
        if label in _SIGNED_SETS:
            return written(self.since(symbol), _SIGNED_SETS[label])
        if label not in ("R", "Z", "N", "N0"):
            raise ambiguous("say by an inequality whether 0 belongs to the set", self.since(symbol))
        return name(label, self.since(symbol))

    def _cases(self, first: Symbol) -> Fragment:
        cases: list[Fragment] = []
        while not self.peek().text.startswith(r"\end") or not cases:
            with self.within(in_rows=True, in_bars=False, differential=None):
                value = self.sequence()
                self.close(first, "&")
                with self.within(in_case=True):
                    condition = self.sequence()
            value, condition = (
                part[:-1] if text_of(part[-1:]) in (",", ";") else part for part in (value, condition)
            )
            self.skip(".")
            if text_of(condition) in ("otherwise", "else", "elsewhere"):
                condition = name("True", span_of(condition))
            cases.append(written(self.since(first), "({}, {})", value, condition))
            if not self.skip(BREAK):
                break
        self.close(first, first.text.replace("begin", "end"))
        return call("Piecewise", self.since(first), *cases)

    def _indicator(self, first: Symbol) -> Fragment:
        span = first.span
        if self.skip("_", "{") and self.sees("(", "["):
            opening = self.take()
            ends = split(self.sequence(), ",")
            signs = ["<" if bracket.text in "()" else "<=" for bracket in (opening, self.take())]
            if len(ends) == 2 and self.sees(")", "]", ahead=-1) and self.skip("}"):
                links = [
                    written(span, f"{{}} {signs[0]} @", ends[0]),
                    written(span, f"@ {signs[1]} {{}}", ends[1]),
                ]
                finite = [link for link, end in zip(links, ends, strict=True) if "oo" not in names_in(end)]
                template = f"Piecewise((1, {' and '.join(['{}'] * len(finite)) or 'True'}), (0, True))"
                return letters.applied(self, written(span, template, *finite))
        elif self.sees("{", ahead=-1):
            self.index -= 1
            condition = self.group()
            if any(token.text in RELATIONS for token in condition):
                return written(span, "Piecewise((1, {}), (0, True))", condition)
        raise mistake("an indicator needs an interval or an inequality as its subscript", self.since(first))
