"""Expansions as versioned JSON files. docs/formats.md describes the format."""

import codecs
import hashlib
import json
import os
import re
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from tl_exact.errors import InputError, LimitError, TLExactError
from tl_exact.expansion import saved_numbers
from tl_exact.expansion.arithmetic import Arithmetic, Table
from tl_exact.expansion.choice import choose_arithmetic
from tl_exact.expansion.expansion_arguments import checked_exponent, checked_level, level_of
from tl_exact.limits import MAX_FILE_BYTES, MAX_SAVED_LEVEL
from tl_exact.output import whole_file

FORMAT = 1
KIND = "tl-exact expansion"

_VERSION = re.compile(rb'"format"\s{0,99}:\s{0,99}([0-9]{1,9})')
_FRACTION = re.compile(r"[0-9]{1,400}(/[1-9][0-9]{0,400})?")
_MOST_ITEMS = 2 ** (MAX_SAVED_LEVEL + 2) + 100


def save(path: str | os.PathLike[str], H: Fraction, arithmetic: Arithmetic, table: Table) -> None:
    level = level_of(len(table.values))
    if level > MAX_SAVED_LEVEL:
        raise LimitError(f"a saved expansion is limited to level {MAX_SAVED_LEVEL}; got {level}")
    with whole_file(path) as stream:
        text = saved_numbers.writer(arithmetic.name)
        values, coefficients = (list(map(text, array.tolist())) for array in table)
        header = {"format": FORMAT, "kind": KIND, "arithmetic": arithmetic.name, "digits": arithmetic.digits}
        record = header | {"H": str(H), "values": values, "coefficients": coefficients}
        content = json.dumps(record | {"sha256": _checksum(record)}).encode() + b"\n"
        _check_size(content)  # so that whatever is saved can be loaded
        stream.write(content)


def load(path: str | os.PathLike[str]) -> tuple[Fraction, Arithmetic, Table]:
    try:
        with Path(path).open("rb") as stream:
            return _expansion(_record(stream.read(MAX_FILE_BYTES + 1).removeprefix(codecs.BOM_UTF8)))
    except OSError as error:
        raise InputError(f"cannot load {path}: {error.strerror or error}") from None
    except TLExactError as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"cannot load {path}: {error}") from None


def _check_size(content: bytes) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise LimitError(f"a file is limited to {MAX_FILE_BYTES // 2**20} MiB")
    # Parsed JSON can take thirty times the room of its text, so its items are counted first.
    if sum(map(content.count, (b",", b"[", b"{"))) > _MOST_ITEMS:
        raise LimitError(f"a saved expansion is limited to level {MAX_SAVED_LEVEL}, and this has more items")


def _record(content: bytes) -> dict[str, Any]:
    if f'"{KIND}"'.encode() not in content:
        raise InputError("it is not a file written by Expansion.save")
    version = _VERSION.search(content)
    if version and int(version[1]) > FORMAT:
        raise InputError(f"it has format {int(version[1])}, newer than format {FORMAT}; upgrade tl-exact")
    _check_size(content)
    try:
        record = json.loads(content.decode("ascii"))
    except (ValueError, RecursionError):
        raise InputError("it is damaged: not complete JSON in ASCII") from None
    if not isinstance(record, dict) or record.get("kind") != KIND or record.get("format") != FORMAT:
        raise InputError(f"it is damaged: it must have format {FORMAT} and kind {KIND!r}")
    for field in ("arithmetic", "H", "sha256"):
        if not isinstance(record.get(field), str):
            raise InputError(f"it is damaged: {field!r} must be a string")
    for field in Table._fields:
        if not isinstance(record.get(field), list) or not set(map(type, record[field])) <= {str}:
            raise InputError(f"it is damaged: {field!r} must be a list of strings")
    if type(record.get("digits")) is not (int if record["arithmetic"] == "mpmath" else type(None)):
        raise InputError("it is damaged: 'digits' must be a whole number for mpmath, and null otherwise")
    if record["sha256"] != _checksum(record):
        raise InputError("it is damaged: its numbers do not match its checksum")
    return record


def _checksum(record: dict[str, Any]) -> str:
    lines = [record["arithmetic"], str(record.get("digits") or ""), record["H"]]
    text = "\n".join(lines + record["values"] + record["coefficients"])
    return hashlib.sha256(text.encode("ascii", "backslashreplace")).hexdigest()


def _expansion(record: dict[str, Any]) -> tuple[Fraction, Arithmetic, Table]:
    if not _FRACTION.fullmatch(record["H"]):
        raise InputError(f"H must be a fraction; got {record['H'][:40]!r}")
    arithmetic = choose_arithmetic(record["arithmetic"][:40], record.get("digits"))
    count = len(record["values"])
    checked_level(level_of(count), arithmetic)
    if len(record["coefficients"]) != count - 2:
        raise InputError(f"{count} values need {count - 2} coefficients; got {len(record['coefficients'])}")
    read, dtype = saved_numbers.reader(arithmetic.name), float if arithmetic.name == "float" else object
    arrays = (np.fromiter(map(read, record[field]), dtype=dtype) for field in Table._fields)
    return checked_exponent(record["H"]), arithmetic, Table(*arrays)
