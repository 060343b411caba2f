"""A table's values against t, with one curve for each choice of the other symbols."""

from collections import defaultdict

import matplotlib
import numpy as np
import sympy as sp
from matplotlib.figure import Figure

from tl_exact.errors import TLExactError
from tl_exact.evaluation.points import evaluate
from tl_exact.evaluation.tables import Table
from tl_exact.precise.decimals import in_full
from tl_exact.reports.figures import COLOURS
from tl_exact.reports.path_plots import caption, scale_of

_MOST_MARKED_POINTS = 40


def draw_table(figure: Figure, table: Table) -> None:
    """If t has one value, the last symbol with several takes its place. A row with no value is a gap."""
    names = list(table.columns)
    varying = [name for name in names if len(table.columns[name]) > 1]
    across = (varying or names)[-1]
    position_of = {point: _as_float(point) for point in table.columns[across]}
    curves = defaultdict(list)
    for inputs, row in zip(table.grid, table.rows(), strict=True):
        label = ", ".join(f"{name} = {row.inputs[name]}" for name in varying if name != across)
        curves[label].append((position_of[inputs[across]], float(row.value or "nan")))

    axes = figure.subplots()
    x_scale, y_scale = map(scale_of, np.concatenate(list(curves.values())).T)
    many = len(curves) > len(COLOURS)
    named = set(np.linspace(0, len(curves) - 1, len(COLOURS)).round().astype(int))
    for index, (label, points) in enumerate(curves.items()):
        x, y = np.array(sorted(points, key=lambda point: point[0])).T
        axes.plot(
            x / x_scale,
            y / y_scale,
            color=matplotlib.colormaps["viridis"](0.9 * index / len(curves)) if many else COLOURS[index],
            marker="o" if len(points) <= _MOST_MARKED_POINTS else None,
            markersize=3.5,
            label=caption(label, 1) if index in named else None,
        )
    fixed = [f"{name} = {table.finished[0].inputs[name]}" for name in names if name not in (*varying, across)]
    axes.set_title(caption(", ".join([in_full(table.expr), *fixed]), y_scale), loc="left")
    axes.set_xlabel(caption(across, x_scale))
    if len(curves) > 1:
        figure.legend(loc="outside right center")


def _as_float(point: sp.Expr) -> float:
    try:
        return float(point if point.is_Rational else evaluate(point, digits=17))
    except TLExactError:
        return np.nan
