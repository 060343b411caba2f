"""From the point at which a bound is tightest, on for as long as it gets tighter.

A bound may fail only where several variables have moved, each of them far. No one ray leads there.
"""

from contextlib import suppress

from flint import arb, fmpq

from tl_exact.checking.points import Sample
from tl_exact.checking.search.chart import Chart
from tl_exact.checking.search.descent import Descent, SpentError, tightest
from tl_exact.checking.search.rays import DEPTHS, Heading, Ray, headings
from tl_exact.checking.search.trends import log_ratio, measures
from tl_exact.checking.search.trials import Trial, Trials

_MOST_BUDGETS, _FEW_BUDGETS = 40, 2
_POINTS_PER_VARIABLE = 5  # that may be tried after a gain, whatever they cost
_DEARER = 8  # times the steps of the tightest point, for one beside it
_LEAST_GAIN, _LEAST_SHARE = fmpq(1, 500), fmpq(1, 40)  # of the ratio's logarithm, and as a share of it
_LEAPS = (1, 2, 3, 4)


def pursue(chart: Chart, trials: Trials, index: int, budget: float, is_brief: bool) -> list[Ray]:
    """Each real gain renews the budget of steps, so a bound that has levelled off costs little.

    If it has not levelled off by the last renewal, rays from the tightest point are left to be followed.
    """
    pursuit = _Pursuit(chart, trials, index, budget, _FEW_BUDGETS if is_brief else _MOST_BUDGETS)
    for trial in tightest(trials.passed(), index, pursuit.measure)[:1]:
        pursuit.follow(trial.sample)
    if is_brief or trials.spent < pursuit.end:
        return []
    rays = [Ray(chart, trials, pursuit.best, (way,), pursuit.allowance) for way in pursuit.ways_out()]
    for ray in rays:
        ray.walk(budget)
    return rays


class _Pursuit(Descent):
    def __init__(self, chart: Chart, trials: Trials, index: int, budget: float, most: int) -> None:
        super().__init__(chart, trials, index, measures(trials.goals[index].parts)[0])
        self.budget, self.end = budget, trials.spent + most * budget
        self.mark = arb.pos_inf()  # the logarithm of the ratio at the last real gain
        self.allowance = trials.allowance
        self.order = sorted(chart.free, key=lambda v: v.whole)  # a large integer makes every later point dear

    def ways_out(self) -> list[Heading]:
        return [heading for heading in headings(self.chart, self.best) if heading.is_open]

    def follow(self, start: Sample) -> None:
        self.best = start
        while self.trials.spent < self.end:
            with suppress(SpentError):
                self.run(self.best, *self._renewed())
            mark = self.mark
            with suppress(SpentError):
                self._leap()
            if not self.mark < mark:
                return

    def _renewed(self) -> tuple[float, int]:
        points = _POINTS_PER_VARIABLE * len(self.chart.free)
        return self.trials.spent + self.budget, len(self.trials) + points

    def _tested(self, sample: Sample) -> Trial:
        if (left := self.end - self.trials.spent) <= 0:
            raise SpentError
        trial = self.trials.tested(sample, min(self.allowance, max(left, self.trials.allowance)))
        ratio = log_ratio(trial.judgements[self.index]) if trial.holds else None
        if ratio is not None and ratio + (ratio * _LEAST_SHARE).max(_LEAST_GAIN) < self.mark:
            self.mark, self.limits = ratio.mid(), self._renewed()
            self.allowance = max(self.trials.allowance, _DEARER * trial.steps)
        return trial

    def _leap(self) -> None:
        """Towards each open end, past the dips that stop a descent."""
        for heading in self.ways_out():
            self.limits = self._renewed()
            base, variable = self.best, heading.variable
            depth = max(heading.side * self._position(variable), 1)
            for leap in _LEAPS:
                self.allowance = max(self.allowance, self.trials.tested(base).steps * 2 ** (leap + 1))
                move = heading.move(farther := depth + leap if variable.whole else depth * 4**leap)
                sample = self.chart.moved(base, {variable.name: move}) if farther <= DEPTHS[-1] else None
                if not self._slack(sample).is_finite():
                    break
