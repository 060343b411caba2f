"""Files that are written whole or not at all, and names that are safe to show."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO

from tl_exact.errors import InputError


def as_text(text: object) -> str:
    r"""``text`` with its control characters spelled out, so that a terminal does not obey them.

    >>> print(as_text("a\x1b[2J\n.csv"))
    a\x1b[2J\n.csv
    """
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(text))


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary stream that replaces ``path`` only if the block ends without an error.

    Enter it before long work, so that an unwritable path is reported at once.
    """
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device cannot be replaced; a folder fails here with its reason.
            with target.open("wb") as stream:
                yield stream
            return
        target = target.resolve()
        draft = target.with_name(f".tl-exact-{os.urandom(6).hex()}.part")
        try:
            # During the long work the file has no name, so a killed run leaves nothing behind.
            with TemporaryFile(dir=target.parent) as nameless:
                yield nameless
                nameless.seek(0)
                with draft.open("xb") as stream:
                    shutil.copyfileobj(nameless, stream)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {as_text(path)}: {error.strerror or error}") from None
