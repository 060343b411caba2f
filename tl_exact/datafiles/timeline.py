"""A column of times: its direction, its repeats, its long steps, and whether it is even."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tl_exact.datafiles.table import Column, Floats, Places, quoted
from tl_exact.errors import InputError

_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Timeline:
    elapsed: Floats  # since the earliest row; strictly rising
    newest_first: bool
    even: bool
    spacing: str
    notes: list[str]

    def scaled(self) -> Floats:
        """The times on [0, 1]."""
        count = len(self.elapsed)
        return np.arange(count) / (count - 1) if self.even else self.elapsed / self.elapsed[-1]


@np.errstate(over="ignore", invalid="ignore")
def build_timeline(column: Column, label: str, places: Places, otherwise: str) -> Timeline:
    """``otherwise`` says what to do if the column is not the time after all."""
    elapsed = column.elapsed()
    if not np.isfinite(np.ptp(elapsed)):
        raise InputError(f"the times in {label} span more than the largest float")
    newest_first = _runs_backwards(elapsed, column, label, places, otherwise)
    order = slice(None, None, -1 if newest_first else 1)
    rows = range(len(elapsed))[order]
    elapsed = elapsed[order] - elapsed[-1] if newest_first else elapsed
    steps = np.diff(elapsed)
    if steps.min() < 4 * _EPSILON * elapsed[-1] and (lost := np.diff(elapsed / elapsed[-1]) <= 0).any():
        raise InputError(f"{places[rows[lost.argmax() + 1]]}: the step in {label} is too short for floats")

    def length(step: float) -> str:
        return _duration(step, column.unit)

    step, notes = elapsed[-1] / len(steps), []
    largest = max(abs(column.values[0]), abs(column.values[-1]))
    # The noise is that of storing each time, and of having summed the steps in floats.
    noise = _EPSILON * (4 * largest / step + len(steps) ** 2 / 4)
    offsets = elapsed / step
    offsets -= np.arange(len(offsets))
    farthest = float(max(offsets.max(), -offsets.min()))
    if even := bool(farthest <= min(noise, 1e-3)):
        spacing = f"every {length(step)}"
    elif even := farthest < 1 / 2 and any(
        _is_rounded_grid(offsets, units[order] / step) for units in column.roundings()
    ):
        spacing = f"every {length(step)} up to their rounding"
    else:
        longest = places[rows[steps.argmax() + 1]]
        spacing = f"uneven (steps of {length(steps.min())} to {length(steps.max())}, at {longest})"
        usual = np.quantile(steps, 0.9, method="lower")
        if len(gaps := np.flatnonzero(steps / 1.5 > usual)):
            worst = np.sort(gaps[np.argsort(-steps[gaps], kind="stable")[:5]])
            listed = ", ".join(f"{places[rows[gap + 1]]} ({length(steps[gap])})" for gap in worst)
            more = f" and {len(gaps) - len(worst):,} more" if len(gaps) > len(worst) else ""
            notes.append(
                f"a gap in time before {listed}{more}, where most steps are at most {length(usual)}; "
                "the path is taken to be straight across it"
            )
    return Timeline(elapsed, newest_first, even, spacing, notes)


def exact_times(column: Column, newest_first: bool, even: bool, keep_units: bool = False) -> list[Fraction]:
    """The times before rounding, oldest first: on [0, 1], or in their own units."""
    written = column.exact()[:: -1 if newest_first else 1]
    first, span = written[0], written[-1] - written[0]
    if even:
        shares = [Fraction(row, len(written) - 1) for row in range(len(written))]
    else:
        shares = [(time - first) / span for time in written]
    if not keep_units:
        return shares
    origin = 0 if column.unit else first
    return [origin + share * span for share in shares]


def _runs_backwards(elapsed: Floats, column: Column, label: str, places: Places, otherwise: str) -> bool:
    """Whether the times fall. They must rise throughout or fall throughout."""
    if (elapsed[1:] > elapsed[:-1]).all():
        return False
    signs = np.sign(np.diff(elapsed))
    direction = -1 if signs.sum() < 0 else 1
    if not len(wrong := np.flatnonzero(signs != direction)):
        return direction < 0
    row = int(wrong[0]) + 1
    where = f"{places[row]}: the time {quoted(column.shown(row))} in {label}"
    hint = ""
    if len(wrong) > len(signs) / 5:
        hint = f"; if {label} is not the time, {otherwise}"
    if len(same := np.flatnonzero(elapsed[:row] == elapsed[row])):
        raise InputError(f"{where} repeats {places[same[0]]}; keep one row for each time{hint}")
    raise InputError(
        f"{where} is out of order after {quoted(column.shown(row - 1))} at {places[row - 1]}; "
        f"correct it, or sort the rows{hint}"
    )


def _is_rounded_grid(offsets: Floats, units: Floats) -> bool:
    """Whether some even grid rounds to these times. Both arguments are measured in steps.

    ``offsets`` are the distances from the grid through the end points, and ``units`` the last digits.
    """
    unit = units.max()
    # Coarser digits cannot tell rounding from intent: 1, 2, 3, 5 and 0, 0.3, 0.7, 1 are uneven.
    if not 0 < unit <= min(1 / 3, (len(offsets) - 1) / 99.9):
        return False
    # A rounded grid has two lengths of step; one time that is off by a digit makes three.
    if np.ptp(np.diff(offsets)) > 1.5 * unit or np.abs(offsets).max() > 1.01 * unit:
        return False
    along, slack = np.linspace(0, 1, len(offsets)), units / 2 + unit / 1000
    low, high = -1.01 * unit, 1.01 * unit
    for _ in range(30):  # bisect for the tilt of a line that passes within the slack of every time
        tilt = (low + high) / 2
        residuals = offsets - tilt * along
        above, below = (residuals - slack).argmax(), (residuals + slack).argmin()
        if residuals[above] - slack[above] <= residuals[below] + slack[below]:
            return True
        low, high = (tilt, high) if above > below else (low, tilt)
    return False


def _duration(length: float, unit: str) -> str:
    if unit == "days" and length < 1:
        length, unit = (length * 24, "hours") if length * 24 > 0.999 else (length * 86_400, "seconds")
    number = f"{length:.6g}"
    return f"{number} {unit.removesuffix('s') if number == '1' else unit}".strip()
