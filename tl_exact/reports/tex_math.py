"""Expressions as LaTeX for a report: breakable between terms, and safe whatever their symbols are called."""

import re
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter, translate
from sympy.printing.precedence import PRECEDENCE

from tl_exact.reports.tex_text import greek_name

_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*")
_ACCENTED = re.compile(r"(.)(bar|hat|tilde|dot|prime)")
# Past this many characters of LaTeX, a bracketed sum is too long to be kept on one line.
_LONG_FACTOR = 150
_BRACKET = re.compile(r"\\(left|right)(\\[a-zA-Z]+|\\.|[^a-z])")
_SMALL = {
    ("(", ")"): ("(", ")"),
    ("[", "]"): ("[", "]"),
    ("|", "|"): (r"\lvert ", r"\rvert "),
    (r"\lfloor", r"\rfloor"): (r"\lfloor ", r"\rfloor "),
}
_TALL = re.compile(r"\\(frac|sum|prod|int|binom|begin|left|sqrt)")


class NotMathematicsError(Exception):
    """A user's name that LaTeX would obey, or could not print."""


def terms_latex(expr: sp.Expr) -> list[str]:
    """LaTeX for ``expr``, in pieces that are each complete."""
    return [_with_small_brackets(term) for term in _Printer().terms(expr)]


def name_latex(string: str) -> str:
    name = "".join(greek_name(letter) or letter for letter in string)
    if not _PLAIN_NAME.fullmatch(name):
        raise NotMathematicsError
    head, *indices = (part for part in re.split(r"_|(?<=[A-Za-z])(\d+)(?=_|$)", name) if part)
    return _word(head) + (f"_{{{','.join(map(_word, indices))}}}" if indices else "")


class _Printer(LatexPrinter):
    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        return name_latex(string)

    def _hprint_Function(self, func: str) -> str:
        if not _PLAIN_NAME.fullmatch(func):
            raise NotMathematicsError
        return str(LatexPrinter()._hprint_Function(func))

    def _print_Sum(self, expr: sp.Sum) -> str:
        """One sign for each index, outermost first."""
        signs = [r"\sum_{{{}={}}}^{{{}}}".format(*map(self._print, limit)) for limit in reversed(expr.limits)]
        term = self._print(expr.function)
        return " ".join([*signs, rf"\left({term}\right)" if expr.function.is_Add else term])

    def _print_Integral(self, expr: sp.Integral) -> str:
        return str(super()._print_Integral(expr)).replace(r"\int\limits", r"\int")

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        """SymPy keeps the side of a limit as a symbol."""
        return str(expr.name if expr.name in ("+", "-") else super()._print_Symbol(expr, style))

    def _needs_mul_brackets(self, expr: sp.Expr, first: bool = False, last: bool = False) -> bool:
        """A limit or a derivative would seem to take in the factors after it."""
        reaches_on = isinstance(expr, sp.Limit | sp.Derivative) and not last
        return reaches_on or bool(super()._needs_mul_brackets(expr, first, last))

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """t - s, and not -s + t."""
        terms = list(super()._as_ordered_terms(expr, order))
        first = next((i for i, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
        return [terms[first], *terms[:first], *terms[first + 1 :]]

    def emptyPrinter(self, expr: Any) -> str:
        raise NotMathematicsError

    def terms(self, expr: sp.Expr) -> list[str]:
        """LaTeX for ``expr``, cut between its terms, and inside a long sum that has a factor."""
        pieces: list[str] = []
        for term in self._as_ordered_terms(expr) if expr.is_Add else [expr]:
            negative = bool(pieces) and term.could_extract_minus_sign()
            first, *rest = self._factors(-term if negative else term, alone=not expr.is_Add)
            pieces += [f"{{}}{'-' if negative else '+'} {first}" if pieces else first, *rest]
        return pieces

    def _factors(self, term: sp.Expr, alone: bool) -> list[str]:
        whole = self._print(term)
        if not alone and self._needs_add_brackets(term):
            return [rf"\left({whole}\right)"]
        if isinstance(term, sp.Abs) and term.args[0].is_Add and len(whole) >= _LONG_FACTOR:
            first, *middle, last = self.terms(term.args[0])
            return [rf"\Bigl|{first}", *middle, rf"{last}\Bigr|"]
        sums = [factor for factor in term.args if factor.is_Add] if term.is_Mul else []
        longest = max(sums, key=lambda factor: len(self._print(factor)), default=None)
        if longest is None or len(self._print(longest)) < _LONG_FACTOR:
            return [whole]
        others = sp.Mul(*(factor for factor in term.args if factor is not longest))
        if others * longest != term and not others.is_Number:
            return [whole]
        scale = (
            self._print(others) if others.is_Number else self.parenthesize(others, PRECEDENCE["Add"], False)
        )
        if others.has(sp.Sum, sp.Product, sp.Integral):  # the bracket would seem to fall under the sign
            scale = rf"\left({self._print(others)}\right)"
        first, *middle, last = self.terms(longest)
        return [rf"{'-' if others == -1 else scale} \Bigl[{first}", *middle, rf"{last}\Bigr]"]


def _word(word: str) -> str:
    """SymPy alone would set ``rate`` as a product, and ``local`` as a calligraphic ``lo``."""
    symbol = str(translate(word))
    if len(word) == 1 or word.isdigit() or symbol == f"\\{word}" or _ACCENTED.fullmatch(word):
        return symbol
    return rf"\mathit{{{word}}}"


def _with_small_brackets(latex: str) -> str:
    """Browsers set a stretched bracket loosely, so only those around something tall are stretched."""
    texts, position = [""], 0
    opened: list[re.Match[str]] = []
    for mark in _BRACKET.finditer(latex):
        texts[-1] += latex[position : mark.start()]
        position = mark.end()
        if mark[1] == "left" or not opened:
            opened.append(mark)
            texts.append("")
            continue
        start, inside = opened.pop(), texts.pop()
        ends = _SMALL.get((start[2], mark[2]))
        opening, closing = ends if ends and not _TALL.search(inside) else (start[0], mark[0])
        texts[-1] += opening + inside + closing
    return latex if opened else texts[0] + latex[position:]
