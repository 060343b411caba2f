"""The tables' printed figures beside the computed ones and the true supremum norms, as text and CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import groupby

from tl_exact.experiments import tables
from tl_exact.experiments.supremum import POINTS_IN_A_STEP, Supremum, supremum_error
from tl_exact.reports.terminal import wrapped


@dataclass(frozen=True)
class Cell:
    """One figure of a table. ``supremum`` is the norm that its caption names, if it names one."""

    labels: dict[str, Decimal | int | str]
    printed: Decimal
    computed: float
    supremum: Supremum | None = None

    @property
    def matches(self) -> bool:
        return abs(Decimal(self.computed) - self.printed) <= tables.half_unit(self.printed)


def table_1(method: str) -> Iterator[Cell]:
    for (H, alpha), column in tables.TABLE_1.items():
        for level, printed in column.items():
            solution = tables.volterra_example(H, alpha, level, method)
            yield Cell(
                {"H": H, "alpha": alpha, "p": level},
                printed,
                tables.nodal_error(H, alpha, level, method),
                supremum_error(solution, partial(tables.volterra_truth, H)),
            )


def table_2(method: str) -> Iterator[Cell]:
    for H, printed in tables.TABLE_2.items():
        supremum = supremum_error(tables.linear_example(H, method), partial(tables.linear_truth, H))
        yield Cell({"H": H, "row": "values"}, printed.values, tables.interpolant_error(H, method), supremum)
        yield Cell({"H": H, "row": "coefficients"}, printed.coefficients, tables.coefficient_error(H, method))


def csv_text(cells: Sequence[Cell]) -> str:
    rows: list[list[object]] = [[*cells[0].labels, "printed", "computed", "supremum", "supremum_at"]]
    rows += [
        [*c.labels.values(), format(c.printed, "f"), c.computed, *(c.supremum or ("", ""))] for c in cells
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def text(first: Sequence[Cell], second: Sequence[Cell]) -> Iterator[str]:
    yield from _first_text(first)
    yield from _second_text(second)
    yield from wrapped(
        f"supremum: |X - X_p| itself is sampled at {POINTS_IN_A_STEP} points in every step, and the search "
        "closes in on the highest peaks. The value is attained, but not proven to be the largest."
    )
    cells = [*first, *second]
    matching = sum(cell.matches for cell in cells)
    marked = "" if matching == len(cells) else " The others are marked !."
    yield ""
    yield from wrapped(f"{matching} of {len(cells)} figures match to the last printed digit.{marked}")


def _first_text(cells: Sequence[Cell]) -> Iterator[str]:
    yield "Table 1: the Volterra equation whose solution is X = t^H"
    yield from wrapped(
        "The caption names the supremum norm of X - X_p. The printed figures are the largest error at the "
        "nodes, which is what is computed here."
    )
    columns = [list(group) for _, group in groupby(cells, lambda c: (c.labels["H"], c.labels["alpha"]))]
    for pair in zip(columns[::2], columns[1::2], strict=True):
        titles = ("H = {H}, alpha = {alpha}".format(**column[0].labels) for column in pair)
        yield ""
        yield _line("", *titles)
        yield _line("p", *["printed   computed  supremum"] * 2)
        for row in zip(*pair, strict=True):
            yield _line(row[0].labels["p"], *(_figures(cell, ".2e") for cell in row))
    yield ""


def _second_text(cells: Sequence[Cell]) -> Iterator[str]:
    yield f"Table 2: the linear equation with g = 0.5^H - |t - 0.5|^H, p = {tables.TABLE_2_LEVEL}"
    yield from wrapped(
        "The first row is captioned with the supremum norm of X - X_p. The printed figures are the largest "
        f"error of the interpolant S_pX_p at the points j/{tables.TABLE_2_STEPS}, which is what is computed "
        "here. The second row is the largest error of a coefficient, as captioned."
    )
    yield ""
    yield _line("", "first row: values", "second row: coefficients")
    yield _line("H", "printed   computed  supremum", "printed   computed")
    for row in zip(cells[::2], cells[1::2], strict=True):
        yield _line(row[0].labels["H"], *(_figures(cell, ".5f") for cell in row))
    yield ""


def _figures(cell: Cell, form: str) -> str:
    computed = format(cell.computed, form) + "!" * (not cell.matches)
    supremum = format(cell.supremum.value, form) if cell.supremum else ""
    return f"{format(float(cell.printed), form):<10}{computed:<10}{supremum}"


def _line(label: object, *groups: str) -> str:
    return (f"  {label!s:<6}" + "".join(f"{group:<34}" for group in groups)).rstrip()
