"""Standard output that takes every byte or raises an error."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import IO, Any

from tl_exact.errors import InputError


class ReaderLeft(BaseException):
    """The reader of the output closed its pipe. Typer would turn a ``BrokenPipeError`` into status 1."""


@contextmanager
def checked_output() -> Iterator[None]:
    """Python's own unbuffered output drops what a short write leaves over, as on a disk that fills up."""
    original = sys.stdout
    if original is not None and not hasattr(original, "buffer"):  # text kept in memory
        yield
        return
    if original is not None:
        original.flush()
    stream = io.TextIOWrapper(
        io.BufferedWriter(_Checked(original.buffer if original else None)),
        encoding=original.encoding if original else "utf-8",
        errors="backslashreplace",
        line_buffering=bool(original and original.isatty()),
    )
    with redirect_stdout(stream):
        try:
            yield
        finally:
            stream.flush()


def discard(stream: IO[Any]) -> None:
    """Send the rest to nowhere, or Python tries it again on its way out and changes the exit status."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


class _Checked(io.RawIOBase):
    def __init__(self, target: IO[bytes] | None) -> None:
        self._target, self._failed = target, False

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._target is not None and self._target.isatty()

    def fileno(self) -> int:
        return self._target.fileno() if self._target else super().fileno()

    def write(self, data: Any) -> int:
        if self._failed:
            return len(data)
        if self._target is None:
            self._failed = True
            raise InputError("cannot write to standard output: it is closed")
        try:
            count = self._target.write(data)
            self._target.flush()
        except OSError as error:
            self._failed = True
            discard(self._target)
            if isinstance(error, BrokenPipeError):
                raise ReaderLeft from None
            raise InputError(
                f"cannot write to standard output: {error.strerror or error}; what it holds is incomplete"
            ) from None
        return count
