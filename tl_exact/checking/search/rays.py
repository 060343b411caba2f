"""Paths from a point out to the ends of a claim, with the depth doubling at each step."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from random import Random

import sympy as sp
from flint import fmpq

from tl_exact.checking.domain import Variable
from tl_exact.checking.points import Sample, approximately, briefly
from tl_exact.checking.search.chart import Chart, Move, two_to
from tl_exact.checking.search.trials import Trial, Trials
from tl_exact.precise.values import rational

DEPTHS = (2, 4, 6, 10, 16, 32, 64, 256, 1024)  # 2^1024 is about 10^308
FEW_DEPTHS = (3, 6, 16, 64, 1024)
_BEYOND = (4096, 16384, 65536)  # only a bound that is cheap goes on to these
_CHEAP_STEPS = 2500
_LEAST_DEPTH = 6  # a ray goes this far whatever it has cost
_LEAST_REAL_DEPTH = 64  # and this far if no integer grows on it, as its far points cost little more
_PIECE_DEPTH = 100
_BISECTIONS = 4
_MOST_HOLES = 4


@dataclass(frozen=True)
class Heading:
    """Towards one end of a variable's range, or towards a ``mark`` inside it."""

    variable: Variable
    side: int
    is_open: bool  # the place itself is not in the domain
    end: str
    mark: fmpq | None = None

    def move(self, depth: float) -> Move:
        if self.mark is None:
            return self.side * float(depth)
        return rational(self.mark - self.side * two_to(-depth - 1))

    @property
    def counts(self) -> bool:
        """Whether it runs through the whole numbers."""
        return self.variable.whole and self.end.endswith("oo")

    def __str__(self) -> str:
        return f"{self.variable.name} -> {self.end}"


def headings(chart: Chart, base: Sample) -> Iterator[Heading]:
    for variable in chart.free:
        if (axis := chart.axis(variable, base)) is None:
            continue
        for side, bounds in ((-1, variable.lower), (1, variable.upper)):
            if (end := axis.end(side)) is None:
                yield Heading(variable, side, True, "oo" if side > 0 else "-oo")
            elif not variable.whole and axis.low != axis.high:
                is_open = chart.moved(base, {variable.name: rational(end)}) is None
                yield Heading(
                    variable, side, is_open, str(bounds[0]) if len(bounds) == 1 else briefly(rational(end))
                )
        if not variable.whole:
            marks = [approximately(x) for x in (*chart.sampler.holes(variable, base), sp.S.Zero)]
            inside = [x for x in dict.fromkeys(marks) if abs(axis.position(x)) < float("inf")]
            for mark in inside[:_MOST_HOLES]:
                yield from (Heading(variable, side, False, briefly(rational(mark)), mark) for side in (-1, 1))


@dataclass
class Ray:
    chart: Chart
    trials: Trials
    base: Sample
    headings: tuple[Heading, ...]
    allowance: float  # for one point
    answers: dict[float, Trial] = field(default_factory=dict)  # by depth
    obstacle: Trial | None = None  # the nearest point past those that gave no answer
    by_rules: bool = False

    @property
    def reach(self) -> float:
        return max(self.answers, default=0)

    def __str__(self) -> str:
        return " and ".join(map(str, self.headings))

    def at(self, depth: float) -> Trial | None:
        """None where the ray is outside the domain, or the statement is not known to hold."""
        if depth not in self.answers:
            sample = self.chart.moved(self.base, {h.variable.name: h.move(depth) for h in self.headings})
            if sample is None:
                return None
            trial = self.trials.tested(sample, self.allowance, self.by_rules)
            if trial.is_unanswered:
                trial = self.trials.tested(sample, self.allowance, by_rules=True)
                self.by_rules |= trial.holds
            if not trial.holds:
                self.obstacle = trial
                return None
            self.answers[depth] = trial
        return self.answers[depth]

    def walk(self, budget: float, depths: tuple[int, ...] = DEPTHS, thorough: bool = True) -> None:
        """Out to the last depth, or until the budget is spent or there is no answer."""
        end, missed = self.trials.spent + budget, []
        least = _LEAST_DEPTH if any(heading.counts for heading in self.headings) else _LEAST_REAL_DEPTH
        for depth in (depth for depth in depths if depth > self.reach):
            # What was spent on the definitions says nothing of the closed forms that took over from them.
            is_cheap = self.by_rules and self.answers[self.reach].steps < _CHEAP_STEPS // 4
            if self.trials.spent > end and (self.reach >= least or not thorough) and not is_cheap:
                return
            if self.at(depth) is None:
                missed.append(depth)
                # One point may be special; but what costs too much here will cost more further on.
                if len(missed) > 1 or (self.obstacle and self.obstacle.ran_out):
                    break
        if beyond := [depth for depth in missed if depth > self.reach]:
            self._close_in(beyond[0], end if thorough else 0)
        elif any(goal.is_bound for goal in self.trials.goals) and len(self.headings) == 1 and thorough:
            for depth in _BEYOND:
                if self.answers[self.reach].steps > _CHEAP_STEPS or self.at(depth) is None:
                    break

    def creep(self, budget: float) -> None:
        """On in short strides, since a stride that overshoots may use up the budget for nothing."""
        end = self.trials.spent + budget
        while self.trials.spent < end and self.reach < DEPTHS[-1]:
            if self.at(min(self.reach // 1 + 1 + self.reach // 24 * 8, DEPTHS[-1])) is None:
                return
        self.walk(end - self.trials.spent)

    def _close_in(self, missed: float, end: float) -> None:
        for _ in range(_BISECTIONS if end else 0):
            if self.trials.spent > end and self.reach >= _LEAST_DEPTH // 2:
                return
            middle = (self.reach + missed) / 2
            if self.at(middle) is None:
                missed = middle


def ends_of_pieces(chart: Chart, base: Sample) -> Iterator[Sample | None]:
    """Far towards each open end, from each piece of the formula. A ray sees only the piece that it starts in.

    Ends that are ties with another variable come first.
    """
    ends = [h for h in headings(chart, base) if h.is_open and not h.variable.whole]
    for heading in sorted(ends, key=lambda h: h.end not in base):
        for variable in (v for v in chart.free if v != heading.variable and not v.whole):
            marks = sorted({x for x in chart.kinks(variable, base) if x is not None})
            for low, high in pairwise(marks) if len(marks) > 2 else ():
                start = chart.moved(base, {variable.name: rational((2 * low + high) / 3)})
                yield start and chart.moved(start, {heading.variable.name: heading.move(_PIECE_DEPTH)})


def corners(all_headings: list[Heading], random: Random) -> list[tuple[Heading, ...]]:
    """Ends that two variables, or all of them, run to together. Open ends come first."""
    ends = [heading for heading in all_headings if heading.mark is None]
    pairs: list[tuple[Heading, ...]] = [(a, b) for a, b in combinations(ends, 2) if a.variable != b.variable]
    names = list(dict.fromkeys(heading.variable.name for heading in ends))
    for _ in range(2 * len(names) if len(names) > 2 else 0):
        pairs.append(tuple(random.choice([h for h in ends if h.variable.name == name]) for name in names))
    random.shuffle(pairs)
    return sorted(dict.fromkeys(pairs), key=lambda corner: not all(heading.is_open for heading in corner))
