"""``--out``: a file gets the format that its name says, or the name is refused."""

import csv
import gzip
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING

from tl_exact.errors import InputError
from tl_exact.output import as_text, whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TEXT = ""  # the format of a name that says none

_PLAIN_ENDINGS = {"", "txt", "text", "dat", "data", "out", "log", "tmp"}
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class OutFile:
    name: str
    format: str
    compressed: bool

    @contextmanager
    def opened(self) -> Iterator[IO[bytes] | gzip.GzipFile]:
        with whole_file(self.name) as stream:
            if not self.compressed:
                yield stream
                return
            # With no name or date inside, equal results are equal files.
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0) as packed:
                yield packed


def out_file(name: str | None, formats: Sequence[str]) -> OutFile | None:
    """The file to write, in one of ``formats`` or as plain text; None for standard output."""
    if name is None or name == "-":
        return None
    lower = Path(name).name.lower()
    ending = Path(lower.removesuffix(".gz")).suffix.removeprefix(".")
    if ending in formats:
        return OutFile(name, ending, lower.endswith(".gz"))
    if ending in _PLAIN_ENDINGS or ending.isdigit():
        return OutFile(name, TEXT, lower.endswith(".gz"))
    raise InputError(
        f"--out cannot write a .{as_text(ending)} file; end the name in "
        f"{', '.join(f'.{each}' for each in formats)} or .txt, and add .gz to compress it"
    )


def delimited(rows: Iterable[Iterable[object]], separator: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def inert(text: str) -> str:
    """A user's words as a cell that neither a spreadsheet nor a terminal acts on."""
    return "'" * text.startswith(_FORMULA_STARTS) + as_text(text)


def refuse_overwriting(names: dict[str, str | None]) -> None:
    roles: dict[Path, str] = {}
    for role, name in names.items():
        if name is None or name == "-":
            continue
        try:
            path = Path(name).resolve()
        except (OSError, RuntimeError):  # opening it will say why
            continue
        if roles.setdefault(path, role) != role:
            raise InputError(f"{role} would overwrite {roles[path]}, {as_text(name)}; choose another name")


@contextmanager
def optional_figure(plot: str | None) -> Iterator["Figure | None"]:
    if plot is None:
        yield None
        return
    from tl_exact.reports.figures import figure_file
    from tl_exact.reports.path_plots import SIZE

    with figure_file(plot, SIZE) as figure:
        yield figure
