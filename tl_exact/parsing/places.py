"""Errors that point at a place in the text."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from tl_exact.errors import InputError, LimitError, TLExactError
from tl_exact.limits import MAX_EXPRESSION_LENGTH

_EXCERPT_LENGTH = 70


class Span(NamedTuple):
    start: int
    end: int

    def to(self, last: "Span") -> "Span":
        return Span(self.start, last.end)


class PlacedError(Exception):
    """An error and its place, on the way out to ``pointing_into``, which has the text."""

    def __init__(self, error: TLExactError, span: Span) -> None:
        self.error = error
        self.span = span


def mistake(message: str, span: Span) -> PlacedError:
    return PlacedError(InputError(message), span)


@contextmanager
def located(span: Span) -> Iterator[None]:
    """Give this place to any error of the block that has none yet."""
    try:
        yield
    except TLExactError as error:
        raise PlacedError(error, span) from None


@contextmanager
def pointing_into(text: str) -> Iterator[None]:
    """Check ``text``, and show the place in it under each error of the block."""
    if not isinstance(text, str):
        raise InputError(f"an expression must be given as a string; got {type(text).__name__}")
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise LimitError(f"an expression is limited to {MAX_EXPRESSION_LENGTH} characters; got {len(text)}")
    try:
        yield
    except PlacedError as placed:
        placed.error.args = (f"{placed.error}\n{_excerpt(text, placed.span)}",)
        raise placed.error from None
    except RecursionError:
        raise LimitError("the expression is nested too deeply for Python's stack") from None


def _excerpt(text: str, span: Span) -> str:
    first = max(0, min(span.start - _EXCERPT_LENGTH // 2, len(text) - _EXCERPT_LENGTH))
    last = first + _EXCERPT_LENGTH
    before = "..." * (first > 0) + _printable(text[first : span.start])
    marked = _printable(text[span.start : min(span.end, last)])
    after = _printable(text[span.end : last]) + "..." * (last < len(text))
    return f"  {before}{marked}{after}\n  {' ' * _width(before)}{'^' * max(1, _width(marked))}"


def _printable(text: str) -> str:
    """Control characters would move the caret, or drive the terminal."""
    return "".join(" " if c.isspace() else c if c.isprintable() else "?" for c in text)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
