"""Compressed files, known by their first bytes and not by their names."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable
from typing import IO, Any

from tl_exact import limits
from tl_exact.datafiles.source import read_within_limit
from tl_exact.errors import InputError, LimitError

ZIP = b"PK\x03\x04"


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP):
        return False
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except Exception:  # unpacking it will say that it is damaged
        return False
    if sum(member.file_size for member in members) > limits.MAX_FILE_BYTES:
        raise LimitError(f"unpacked, a file may have at most {limits.MAX_FILE_BYTES / 2**20:g} MiB")
    return any(member.filename == "xl/workbook.xml" for member in members)


def _only_member(stream: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(stream)
    names = [
        name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX/")
    ]
    if len(names) != 1:
        raise InputError(f"this is a zip archive of {len(names)} files; save the table as CSV, .xlsx or .npy")
    return archive.open(names[0])


_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
    ZIP: _only_member,
}


def unpacked(data: bytes) -> bytes:
    """What a compressed file holds. Any other file, a workbook included, is returned as it is."""
    opener = next((opener for start, opener in _OPENERS.items() if data.startswith(start)), None)
    if opener is None or is_workbook(data):
        return data
    try:
        with opener(io.BytesIO(data)) as stream:
            return read_within_limit(stream)
    except LimitError as error:
        raise LimitError(f"unpacked, {error}") from None
    except InputError:
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(
            f"it is damaged or cut short, and cannot be unpacked ({str(error)[:100]}); save the table as CSV"
        ) from None
