"""A bound against the quantity it bounds, as a small SVG that takes its colours from the page."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from tl_exact.checking.claim import goals_of
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Result, bound_sides

WIDTH, HEIGHT = 340, 132
LEFT, _RIGHT, _TOP, _BOTTOM = 52, 6, 8, 8
_MOST_TICKS = 5
_FEWEST_POINTS = 3
# The midpoint of a ball around zero may be this large.
_NOISE = 1e-45
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

Scale = Callable[[float], float]


@dataclass(frozen=True)
class BoundPlot:
    """``line`` and ``dots`` are SVG paths; a tick is its height and its label."""

    line: str
    dots: str
    ticks: list[tuple[float, str]]
    caption: str


def bound_plots(result: Result) -> list[BoundPlot]:
    """One for each inequality of the statement that was tested at enough points to draw."""
    goals = goals_of(result.claim)
    plots = []
    for number, (goal, sides) in enumerate(zip(goals, bound_sides(result), strict=False), 1):
        points = [pair for pair in sides if all(abs(side) < 1e300 for side in pair)]
        if len(points) >= _FEWEST_POINTS:
            plots.append(_plot(goal, points, f"Relation {number}: " if len(goals) > 1 else ""))
    return plots


def _plot(goal: Comparison, points: Sequence[tuple[float, float]], name: str) -> BoundPlot:
    # In 0 < f it is the left side that is the bound.
    on_left = not goal.left.free_symbols and bool(goal.right.free_symbols)
    pairs = sorted((left, right) if on_left else (right, left) for left, right in points)
    scale, ticks, kind = _axis(pairs)
    heights = [scale(value) for pair in pairs for value in pair]
    low, span = min(heights), max(heights) - min(heights)

    def y(value: float) -> float:
        share = (scale(value) - low) / span if span else 0.5
        return round(HEIGHT - _BOTTOM - share * (HEIGHT - _TOP - _BOTTOM), 1)

    step = (WIDTH - LEFT - _RIGHT - 4) / (len(pairs) - 1)
    columns = [round(LEFT + 4 + i * step, 1) for i in range(len(pairs))]
    line = " ".join(f"{x:g},{y(bound):g}" for x, (bound, _) in zip(columns, pairs, strict=True))
    dots = "".join(f"M{x:g},{y(value):g}h0" for x, (_, value) in zip(columns, pairs, strict=True))
    bound, quantity = ("left", "right") if on_left else ("right", "left")
    caption = f"{quantity} side (dots) and {bound} side (line) at {len(pairs)} tested points; {kind} scale."
    caption = name + caption if name else caption.capitalize()
    return BoundPlot(
        f"M{line}", dots, _spaced([(y(v), label) for v, label in ticks]), caption + _nearest(pairs)
    )


def _nearest(pairs: Sequence[tuple[float, float]]) -> str:
    ratios = [value / bound for bound, value in pairs if min(abs(bound), abs(value)) > _NOISE]
    best = min((r for r in ratios if 0 < r < math.inf), key=lambda r: abs(math.log(r)), default=None)
    return "" if best is None else f" Where they are closest, their ratio is about {best:.3g}."


def _axis(pairs: Sequence[tuple[float, float]]) -> tuple[Scale, list[tuple[float, str]], str]:
    """The scale that shows the bound best, with the ticks that it could have."""
    values = [value for pair in pairs for value in pair]
    low, high = min(values), max(values)
    largest = max(-low, high)
    sizes = _sizes(bound for bound, _ in pairs) or _sizes(values)
    if not sizes or largest <= 30 * sizes[len(sizes) // 4]:
        return float, _round_numbers(low, high), "linear"
    # Logarithmic, but linear near zero, where tiny values would otherwise take all the room.
    bottom = math.floor(math.log10(max(sizes[len(sizes) // 10], sizes[len(sizes) // 2] / 1e6))) - 1
    top, unit = math.floor(math.log10(largest)), 10.0**bottom
    powers = range(top, bottom, -math.ceil((top - bottom) / _MOST_TICKS))
    ticks = [(0.0, "0"), *(_power(sign, n) for n in powers for sign in (1, -1))]
    return (
        lambda v: math.copysign(math.log10(unit + abs(v)) - math.log10(unit), v),
        [(value, label) for value, label in ticks if low <= value <= high],
        "symmetric log",
    )


def _sizes(values: Iterable[float]) -> list[float]:
    return sorted(abs(value) for value in values if abs(value) > _NOISE)


def _power(sign: int, exponent: int) -> tuple[float, str]:
    size = f"{10.0**exponent:g}" if -2 <= exponent <= 2 else "10" + str(exponent).translate(_SUPERSCRIPTS)
    return sign * 10.0**exponent, "−" * (sign < 0) + size


def _round_numbers(low: float, high: float) -> list[tuple[float, str]]:
    if high - low <= max(1e-4 * abs(high), 1e-300):
        return [(low, _label(low))]
    least = (high - low) / _MOST_TICKS
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(factor * decade for factor in (1, 2, 5, 10, 20) if factor * decade >= least)
    return [(i * step, _label(i * step)) for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _label(value: float) -> str:
    return f"{value:.6g}".replace("e-0", "e-").replace("e+0", "e").replace("-", "−")


def _spaced(ticks: Sequence[tuple[float, str]]) -> list[tuple[float, str]]:
    """Without those whose labels would overlap an earlier one's."""
    kept: list[tuple[float, str]] = []
    for height, label in ticks:
        if all(abs(height - other) >= 14 for other, _ in kept):
            kept.append((height, label))
    return kept
