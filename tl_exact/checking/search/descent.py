"""Local minimisation of a bound's slack, from the tightest point of each neighbourhood seen so far."""

import heapq
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, zip_longest

from flint import arb, fmpq

from tl_exact.checking.domain import Variable
from tl_exact.checking.points import Sample, approximately, simplest_between
from tl_exact.checking.search.chart import Chart, Move
from tl_exact.checking.search.trends import Measure, measures
from tl_exact.checking.search.trials import Trial, Trials
from tl_exact.precise.values import rational

_MOST_STARTS = 12
_MOST_CANDIDATES = 500
_DEEPEST = 48  # past this a descent is only following a ray
_FAR = 12
_NOWHERE = arb.pos_inf()


class SpentError(Exception):
    pass


def tightest(trials: list[Trial], index: int, measure: Measure) -> list[Trial]:
    """Those where the bound has some slack, the least first."""
    slacks = ((measure(trial.judgements[index]), trial) for trial in trials)
    return [
        trial for _, trial in sorted(((x.mid(), t) for x, t in slacks if x is not None), key=lambda p: p[0])
    ]


def descend(chart: Chart, trials: Trials, budget: float, least: int) -> None:
    """Each bound and each measure of its slack takes a turn, until the budget of steps is spent."""
    passed, end, first = trials.passed(), trials.spent + budget, len(trials)
    queues = [
        Descent(chart, trials, index, measure).starts(passed)
        for index, goal in enumerate(trials.goals)
        if goal.is_bound
        for measure in measures((goal.left, goal.right))
    ]
    for descent, start in (entry for turn in zip_longest(*queues) for entry in turn if entry):
        if trials.spent > end and len(trials) - first >= least:
            return
        with suppress(SpentError):
            descent.run(start, trials.spent + budget / 3, len(trials) + least // 2)


class Descent:
    def __init__(self, chart: Chart, trials: Trials, index: int, measure: Measure) -> None:
        self.chart, self.trials, self.index, self.measure = chart, trials, index, measure
        self.best: Sample = {}
        self.least = _NOWHERE
        self.limits = (0.0, 0)
        self.order = chart.free  # in which the variables move

    def starts(self, passed: list[Trial]) -> Iterator[tuple["Descent", Sample]]:
        """Points that are tighter than their neighbours. Few are far ones, which may be tight for ever."""
        ranked = tightest(passed, self.index, self.measure)
        ranked = ranked[:: 1 + len(ranked) // _MOST_CANDIDATES]
        positions = [[self.chart.position(v, trial.sample) for v in self.chart.free] for trial in ranked]
        places = [[_squashed(x) for x in position] for position in positions]

        def is_lowest(rank: int) -> bool:
            distances = [math.dist(places[rank], place) for place in places]
            nearest = heapq.nsmallest(
                2 * len(self.chart.free) + 2, range(len(places)), key=distances.__getitem__
            )
            return min(nearest) == rank

        is_far = [any(_FAR < abs(x) < math.inf for x in position) for position in positions]
        near, far = (
            filter(is_lowest, [r for r in range(len(ranked)) if is_far[r] is x]) for x in (False, True)
        )
        for rank in (*islice(near, 2), *islice(far, 1)):
            yield self, ranked[rank].sample
        for rank in islice(near, _MOST_STARTS - 4):
            yield self, ranked[rank].sample
        for rank in islice(far, 1):
            yield self, ranked[rank].sample

    def _tested(self, sample: Sample) -> Trial:
        return self.trials.tested(sample)

    def _slack(self, sample: Sample | None) -> arb:
        if self.trials.spent > self.limits[0] and len(self.trials) >= self.limits[1]:
            raise SpentError
        trial = self._tested(sample) if sample else None
        slack = self.measure(trial.judgements[self.index]) if trial and trial.holds else None
        if sample is None or slack is None:
            return _NOWHERE
        if slack.mid() < self.least:
            self.best, self.least = sample, slack.mid()
        return slack.mid()

    def _gains(self, variable: Variable, move: Move) -> bool:
        before = self.least
        return bool(
            self._slack(self.chart.moved(self.best, {variable.name: move})) < before * fmpq(999, 1000)
        )

    def run(self, start: Sample, most_spent: float, least_tried: int) -> None:
        self.least, self.limits = _NOWHERE, (most_spent, least_tried)
        if not self._slack(start).is_finite():
            return
        for _ in range(3):
            before = self.least
            for variable in self.order if len(self.order) > 1 or self.order[0].whole else ():
                self._along(variable)
            self._by_simplex([v for v in self.chart.free if not self._is_on_kink(v) and self._is_fine(v)])
            if not self.least < before * fmpq(9, 10) or len(self.chart.free) == 1:
                break
        self._by_simplex([v for v in self.chart.free if not v.whole], only_if=self._is_on_kink)
        self._try_simple_fractions()

    def _is_fine(self, variable: Variable) -> bool:
        """Whether it can be treated as a real number."""
        axis = self.chart.axis(variable, self.best)
        return not variable.whole or (
            len(self.chart.free) > 1 and axis is not None and None in (axis.low, axis.high)
        )

    def _is_on_kink(self, variable: Variable) -> bool:
        return approximately(self.best[variable.name]) in self.chart.kinks(variable, self.best)

    def _position(self, variable: Variable) -> float:
        position = self.chart.position(variable, self.best)
        return position if math.isfinite(position) else math.copysign(1 if variable.whole else 5, position)

    def _along(self, variable: Variable) -> None:
        """One variable alone: to the breakpoints beside it, then in strides that grow while they gain."""
        here = approximately(self.best[variable.name])
        kinks = [x for x in self.chart.kinks(variable, self.best) if x is not None]
        for kink in (
            max((x for x in kinks if x < here), default=None),
            min((x for x in kinks if x > here), default=None),
        ):
            if kink is not None:
                self._gains(variable, rational(kink))
        for side in (1, -1):
            stride = 1
            while abs(goal := self._position(variable) + side * stride) <= _DEEPEST and self._gains(
                variable, goal
            ):
                stride *= 2
        if variable.whole:
            stride = (
                max(1, abs(int(self.best[variable.name])) // 2)
                if abs(self._position(variable)) <= _DEEPEST
                else 0
            )
            while stride:
                before = self.least
                any(self._gains(variable, self.best[variable.name] + side * stride) for side in (1, -1))
                stride = stride if self.least < before * fmpq(99, 100) else stride // 2

    def _by_simplex(self, variables: list[Variable], only_if: Callable[[Variable], bool] = bool) -> None:
        if not any(map(only_if, variables)):
            return
        base, start = self.best, [self._position(variable) for variable in variables]
        deepest = max(_DEEPEST, *(2 * abs(x) for x in start))

        def slack(place: list[float]) -> arb:
            moves: dict[str, Move] = {v.name: x for v, x in zip(variables, place, strict=True)}
            return self._slack(self.chart.moved(base, moves)) if max(map(abs, place)) <= deepest else _NOWHERE

        nelder_mead(slack, start, [self._first_step(v, x) for v, x in zip(variables, start, strict=True)])

    def _first_step(self, variable: Variable, position: float) -> float:
        """A small part of the way to the next scale; or of the variable's own size, in a wide range."""
        if variable.whole:
            return 1
        here, axis = approximately(self.best[variable.name]), self.chart.axis(variable, self.best)
        nearby = abs(axis.position(here + (1 + abs(here)) / 16) - position) if axis else math.inf
        return min(1 / 4, nearby) if abs(position) < _FAR and nearby else abs(position) / 8

    def _try_simple_fractions(self) -> None:
        """A strict bound may fail only at the very point where its slack vanishes."""
        for bits in (6, 16):
            here = {v.name: approximately(self.best[v.name]) for v in self.chart.free if not v.whole}
            simple = {
                n: simplest_between(x - fmpq(1, 2**bits), x + fmpq(1, 2**bits)) for n, x in here.items()
            }
            self._slack(self.chart.moved(self.best, {name: rational(x) for name, x in simple.items()}))


def _squashed(position: float) -> float:
    """Far depths are closer together than they look."""
    return math.copysign(math.sqrt(1 + min(abs(position), 100)) - 1, position)


def nelder_mead(f: Callable[[list[float]], arb], start: list[float], steps: list[float]) -> None:
    """Minimise a positive f until what is left to gain is a small part of it.

    SciPy's takes floats and an absolute tolerance, where a slack may be 10^-1000.
    """
    size = len(start)
    corners = [start, *([x + step * (i == j) for j, x in enumerate(start)] for i, step in enumerate(steps))]
    simplex = [(f(corner), corner) for corner in corners]

    def towards(origin: list[float], target: list[float], share: float) -> tuple[arb, list[float]]:
        place = [a + share * (b - a) for a, b in zip(origin, target, strict=True)]
        return f(place), place

    for turn in range(20 + 40 * size):
        simplex.sort(key=lambda entry: entry[0])
        (least, best), (most, worst) = simplex[0], simplex[-1]
        is_level = most < least * fmpq(101, 100) and turn > 3 * size and _width(simplex) < max(steps) / 2
        if is_level or not least.is_finite() or _width(simplex) < 2**-44:
            return
        centre = [math.fsum(corner[i] for _, corner in simplex[:-1]) / size for i in range(size)]
        entry = towards(centre, worst, -1)
        if entry[0] < least:
            entry = min(entry, towards(centre, worst, -2), key=lambda entry: entry[0])
        elif not entry[0] < simplex[-2][0]:
            limit = min(entry[0], most)
            entry = towards(centre, worst, -0.5 if entry[0] < most else 0.5)
            if not entry[0] < limit:
                simplex[1:] = [towards(best, corner, 0.5) for _, corner in simplex[1:]]
                continue
        simplex[-1] = entry


def _width(simplex: list[tuple[arb, list[float]]]) -> float:
    return max(abs(a - b) for _, corner in simplex for a, b in zip(corner, simplex[0][1], strict=True))
