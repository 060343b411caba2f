"""A file to which a table's rows are added as they finish, so that a long run can be resumed.

Each line is JSON: a heading that describes a table, or a row with the digest of its heading. So several
tables, and several processes, may share a file.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tl_exact import __version__
from tl_exact.errors import InputError
from tl_exact.output import as_text

Entry = dict[str, Any]

_OPENING = b'{"rows_of": '


class KeptRows:
    def __init__(self, path: str | os.PathLike[str], table: dict[str, Any]) -> None:
        """``table`` holds all that a row depends on, apart from its inputs."""
        self._path, self._heading = Path(path), json.dumps({"rows_of": {**table, "version": __version__}})
        self._digest = hashlib.sha256(self._heading.encode()).hexdigest()[:16]
        self._has_heading = False

    def read(self) -> list[Entry]:
        try:
            content = self._path.read_bytes()
        except FileNotFoundError:
            return []
        except OSError as error:
            raise InputError(f"cannot read {as_text(self._path)}: {error.strerror}") from None
        if not _OPENING.startswith(content[: len(_OPENING)]):
            raise InputError(f"{as_text(self._path)} holds no rows of a table, and is left as it is; move it")
        entries = map(_entry, content.splitlines())
        return [entry for entry in entries if _is_row(entry) and entry["table"] == self._digest]

    def add(self, entries: Iterable[Entry]) -> None:
        lines = [] if self._has_heading else [self._heading]
        lines += [json.dumps({"table": self._digest, **entry}) for entry in entries]
        try:
            with self._path.open("ab") as stream:
                # An earlier run may have been killed in the middle of a line.
                start = "\n" if stream.tell() and not self._has_heading else ""
                stream.write((start + "".join(f"{line}\n" for line in lines)).encode())
        except OSError as error:
            raise InputError(f"cannot write {as_text(self._path)}: {error.strerror}") from None
        self._has_heading = True


def _entry(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _is_row(entry: Any) -> bool:
    if not isinstance(entry, dict) or entry.keys() != {
        "table",
        "inputs",
        "value",
        "error_bound",
        "estimated",
    }:
        return False
    if not isinstance(entry["inputs"], dict) or not isinstance(entry["estimated"], list):
        return False
    texts = [entry["value"], entry["error_bound"], *entry["inputs"].values(), *entry["estimated"]]
    return all(isinstance(text, str) and text.isprintable() for text in texts)
