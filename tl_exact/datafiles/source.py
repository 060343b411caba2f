"""From a file's name to its bytes, and from bytes to text."""

import codecs
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import IO

from tl_exact import limits
from tl_exact.errors import InputError, LimitError

STANDARD_INPUT = "-"

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "an archive inside an archive; unpack it",
    b"\x1f\x8b": "compressed twice; unpack it",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it, or pipe it in with - as the file's name",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as .xlsx or CSV",
    b"\x89HDF": "an HDF5 file; save the table as CSV or .npy",
    b"MATLAB 5.0": "a MATLAB file; save the table as CSV",
    b"%PDF-": "a PDF; save the table as CSV",
}
_BLOCK = 2**16  # its cells stay in the processor's cache


def read_bytes(name: str) -> bytes:
    try:
        if name == STANDARD_INPUT:
            if sys.stdin is None:
                raise InputError("it is closed")
            return read_within_limit(sys.stdin.buffer)
        path = Path(name)
        _check_size(path.stat().st_size)
        with path.open("rb") as stream:
            return read_within_limit(stream)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None


def read_within_limit(stream: IO[bytes]) -> bytes:
    data = stream.read(limits.MAX_FILE_BYTES + 1)
    _check_size(len(data))
    return data


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise LimitError(f"a file may have at most {limits.MAX_FILE_BYTES / 2**20:g} MiB")


def decode(data: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, with Unix line ends, and whether its code page had to be guessed."""
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"this is {what}")
    _check_lines(data)
    known = _marked_encoding(data) or encoding or _unmarked_utf16(data)
    guessed = False
    try:
        text = data.decode(known or "utf-8")
    except UnicodeError as error:
        if known:
            raise InputError(f"it is not valid {known} text ({error}); see --encoding") from None
        # Digits and separators are the same in every legacy code page, so only names can be wrong.
        text, guessed = data.decode("cp1252", errors="replace"), True
    except (LookupError, ValueError):
        raise InputError(f"--encoding must name one such as cp1251 or shift_jis; got {known!r}") from None
    # Marks recur where files were joined; DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\0" in text:
        raise InputError("this is neither text nor a .npy array; if it is text, give its --encoding")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text, guessed


def _check_lines(data: bytes) -> None:
    """Refuse what is plainly past the limits before decoding it, which can take four times the memory."""
    if any(end in data and data.count(end) > limits.MAX_FILE_LINES for end in (b"\n", b"\r")):
        raise LimitError(f"a file may have at most {limits.MAX_FILE_LINES:,} lines")
    window = 4 * (limits.MAX_LINE_LENGTH + 2)  # a character takes at most four bytes
    for end in range(window, len(data) + 1, window):
        if data.find(b"\n", end - window, end) == data.find(b"\r", end - window, end) == -1:
            raise _line_too_long()


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def lines_of(text: str) -> Iterator[str]:
    """The lines of ``text``, split a block at a time so that they are never all in memory."""
    return chain.from_iterable(block.split("\n") for block in blocks_of(text))


def blocks_of(text: str, start: int = 0, stop: int | None = None) -> Iterator[str]:
    """Runs of whole lines, without the line end that parts them."""
    stop = len(text) if stop is None else stop
    while start <= stop:
        end = text.find("\n", start + _BLOCK, stop)
        if end < 0:
            end = stop
        last_length = end - max(text.rfind("\n", start, end) + 1, start)
        if last_length > limits.MAX_LINE_LENGTH:
            raise _line_too_long()
        yield text[start:end]
        start = end + 1


def _line_too_long() -> LimitError:
    return LimitError(
        f"a line may have at most {limits.MAX_LINE_LENGTH:,} characters; write one sample per line"
    )
