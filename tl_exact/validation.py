"""Checks on users' arguments that every package shares. They load no numerical library."""

from numbers import Integral
from typing import Any

from tl_exact.errors import InputError, LimitError


def whole_number(given: Any, name: str, lowest: int, limit: int | None = None, where: str = "") -> int:
    is_whole = isinstance(given, Integral) and not isinstance(given, bool)
    if is_whole and lowest <= int(given) and (limit is None or int(given) <= limit):
        return int(given)
    error = LimitError if is_whole and int(given) > lowest else InputError
    span = f", {lowest} or more" if limit is None else f" from {lowest} to {limit}"
    raise error(f"{name} must be a whole number{span}{where}; got {shown(given)}")


def shown(value: Any) -> str:
    """A value as it goes into a message."""
    try:
        text = repr(value) if isinstance(value, str) else str(value)
    except ValueError:  # an integer too long to print
        text = "a number of thousands of digits"
    return text if len(text) <= 60 else f"{text[:57]}..."
