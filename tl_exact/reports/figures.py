"""The one place that sets Matplotlib's style and saves figures. No pyplot, so no global state."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import matplotlib.style
from matplotlib.figure import Figure

from tl_exact.errors import InputError
from tl_exact.output import as_text, whole_file

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
DEFAULT_SIZE = (8.0, 4.5)

_STYLE: dict[str, Any] = {
    "agg.path.chunksize": 10_000,  # Agg overflows on one long rough path
    "axes.grid": True,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "date.converter": "concise",
    "figure.constrained_layout.use": True,
    "grid.color": "#E4E4E4",
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "savefig.dpi": 150,
    "svg.hashsalt": "tl-exact",
}
# Without their dates, equal figures are equal files.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def literal(text: str) -> str:
    r"""``text`` as a label that is drawn as typed, never as mathematics.

    >>> print(literal("US$ per A$"))
    US\$ per A\$
    """
    return "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")


@contextmanager
def styled_figure(size: tuple[float, float] = DEFAULT_SIZE) -> Iterator[Figure]:
    """An empty figure, ``size`` in inches. Draw and render it inside the block, where the style holds."""
    with matplotlib.style.context(["default", _STYLE]):
        yield Figure(figsize=size)


@contextmanager
def figure_file(path: str | os.PathLike[str], size: tuple[float, float] = DEFAULT_SIZE) -> Iterator[Figure]:
    """A styled figure, saved whole to ``path`` (.png, .svg or .pdf) if the block ends without an error.

    Enter it before long work, so that a bad path is reported at once.
    """
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"the name of a plot must end in .png, .svg or .pdf; got {as_text(path)}")
    with whole_file(path) as stream, styled_figure(size) as figure:
        yield figure
        _render(figure, stream, kind)


def _render(figure: Figure, stream: BinaryIO, kind: str) -> None:
    figure.savefig(stream, format=kind, metadata=_METADATA[kind])
