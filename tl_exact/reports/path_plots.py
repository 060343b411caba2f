"""A path, drawn below the paths that it was computed from."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from tl_exact.reports.figures import COLOURS, literal

SIZE = (8.0, 5.5)
Curve = tuple[str, ArrayLike, ArrayLike]  # its label, times, and values: a column for each component

_LARGEST_DRAWN = 1e300  # Matplotlib's margins and ticks overflow near the largest float
_LABEL_LENGTH = 90


def draw_paths(figure: Figure, inputs: Sequence[Curve], result: Curve, time_label: str) -> None:
    """One panel for each curve, on a shared time axis. Infinite values are left out."""
    curves = [*inputs, result]
    panels = figure.subplots(len(curves), sharex=True, squeeze=False)[:, 0]
    time_scale = scale_of(np.asarray(result[1], dtype=float))
    for panel, (label, times, values) in zip(panels, curves, strict=True):
        heights = np.asarray(values, dtype=float)
        scale = scale_of(heights)
        colour = COLOURS[0] if panel is panels[-1] else COLOURS[-1]
        lines = panel.plot(
            np.asarray(times, dtype=float) / time_scale, heights / scale, color=colour, linewidth=0.9
        )
        if len(lines) > 1:
            for column, line in enumerate(lines):
                line.set(color=COLOURS[column % len(COLOURS)], label=f"x{column + 1}")
            panel.legend(handles=lines[: len(COLOURS)], loc="upper left", bbox_to_anchor=(1, 1))
        panel.set_title(caption(label, scale), loc="left")
        panel.margins(x=0.01)
    panels[-1].set_xlabel(caption(time_label, time_scale))


def scale_of(values: NDArray[np.float64]) -> float:
    return _LARGEST_DRAWN if (np.abs(values[np.isfinite(values)]) > _LARGEST_DRAWN).any() else 1.0


def caption(label: str, scale: float) -> str:
    short = label if len(label) <= _LABEL_LENGTH else label[: _LABEL_LENGTH - 1] + "…"
    return literal(short) + (f", in units of {scale:g}" if scale != 1 else "")
