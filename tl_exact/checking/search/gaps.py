"""Points that gave no answer: they are tried in other ways, and what stays unknown is named."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from random import Random

import sympy as sp
from flint import arb

from tl_exact.checking.judge import Finding
from tl_exact.checking.points import Sample, complexity, place_of, scope_at, simplest_between
from tl_exact.checking.search.chart import MODERATE, Chart, Move
from tl_exact.checking.search.trials import Trials
from tl_exact.errors import TLExactError
from tl_exact.precise.values import AmbiguousError, rational, sign_if_known
from tl_exact.symbolic.branches import STAIRS
from tl_exact.symbolic.nodes.base import names_in

_TRIES = 6
_MOST_REGIONS = 4
_MOST_TIES = 3


class Gaps:
    """``allowance`` is for one point, and ``budget`` for those retries that no verdict hangs on."""

    def __init__(self, chart: Chart, trials: Trials, random: Random, allowance: float, budget: float) -> None:
        self.chart, self.sampler, self.trials, self.random = chart, chart.sampler, trials, random
        self.allowance, self.budget = allowance, budget

    def _unanswered(self) -> dict[tuple[sp.Expr, ...], tuple[Sample, str]]:
        """But for irrational points, where a computed function, which takes fractions, cannot be asked."""
        found, inputs = self.trials.found(Finding.OUT_OF_REACH), self.trials.program_inputs
        return {tuple(s.values()): (s, j.reason) for s, j in found if all(s[x].is_Rational for x in inputs)}

    def _is_answered(self, sample: Sample) -> bool:
        self.trials.tested(sample)
        self.trials.tested(sample, by_rules=True)
        return not self.trials.insisted(sample, self.allowance).is_unanswered

    def first_left(self) -> str | None:
        """An edge or a region that cannot be reached in any way, in words."""
        end = self.trials.spent + self.budget
        for sample, _ in self._unanswered().values():
            if self.trials.spent < end and self.chart.is_moderate(sample):
                self._is_answered(sample)
        return next(chain(self._pieces(), self._regions()), None)

    def _sign(self, switch: sp.Basic, sample: Sample) -> int | None:
        with suppress(TLExactError, AmbiguousError, OverflowError):
            quantity = switch if isinstance(switch, STAIRS) else switch.args[0]
            sign = sign_if_known(scope_at(sample, self.chart.domain.policy).value(quantity))
            return 0 if sign is None and self.chart.is_moderate(sample) else sign
        return None

    def _pieces(self) -> Iterator[str]:
        """Each edge of the domain and each piece of the formula needs an answer at some point of it."""
        unanswered = list(self._unanswered().values())
        for switch in self.sampler.switches if unanswered else ():
            missing: dict[int | None, list[tuple[Sample, str]]] = {}
            for entry in unanswered:
                missing.setdefault(self._sign(switch, entry[0]), []).append(entry)
            missing.pop(None, None)
            for trial in self.trials.passed():
                if missing:
                    missing.pop(self._sign(switch, trial.sample), None)
            for sign, entries in missing.items():
                (sample, reason), simplest = entries[0], (sample for sample, _ in entries[:2])
                if not any(map(self._is_answered, chain(simplest, self._alike(switch, sign, sample)))):
                    quantity = switch if isinstance(switch, STAIRS) else switch.args[0]
                    where = f"{quantity} {'<=>'[(sign or 0) + 1]} 0"
                    yield f"no point with {where} gave an answer; at {place_of(sample)}, {reason}"

    def _alike(self, switch: sp.Basic, sign: int | None, sample: Sample) -> Iterator[Sample]:
        """Simple points in the same piece."""
        names = sorted(names_in(switch))
        drawn = (
            self.sampler.drawn(
                lambda n: self.random.randrange(min(n, 8)), {x: sample[x] for x in names[turn % 2 :]}
            )
            for turn in range(10 * _TRIES)
        )
        fresh = (s for s in drawn if s is not None and s not in self.trials and self._sign(switch, s) == sign)
        return islice(sorted(fresh, key=complexity), _TRIES)

    def _regions(self) -> Iterator[str]:
        """An ordinary point with no answer must have a neighbour with one."""
        ordinary = (entry for entry in self._unanswered().values() if self.chart.is_moderate(entry[0]))
        for sample, reason in islice(ordinary, _MOST_REGIONS):
            if not any(map(self._is_answered, chain([sample], islice(self._neighbours(sample), _TRIES)))):
                yield f"no point near {place_of(sample)} gave an answer: {reason}"

    def _neighbours(self, sample: Sample) -> Iterator[Sample]:
        for _ in range(4 * _TRIES):
            moves: dict[str, Move] = {}
            for variable in self.chart.free:
                axis, position = self.chart.axis(variable, sample), self.chart.position(variable, sample)
                if axis and not variable.whole and abs(position) < float("inf"):
                    centre = position + self.random.uniform(-0.5, 0.5)
                    moves[variable.name] = rational(
                        simplest_between(axis.value(centre - 0.25), axis.value(centre + 0.25))
                    )
            if moves and (moved := self.chart.moved(sample, moves)) and moved not in self.trials:
                yield moved

    def real_tie(self) -> Sample | None:
        """A tie of a strict bound, unless the slack only fades below every precision, as 1 - erf(x) does."""
        ties = self.trials.found(Finding.TIED)
        for sample, _ in ties[:1] if self.trials.has_rules else ():
            self.trials.break_tie(sample)
        for sample, judgement in ties[:_MOST_TIES]:
            if not self._fades(sample, self.trials.goals.index(judgement.goal)):
                return sample
        return None

    def _fades(self, tie: Sample, index: int) -> bool:
        clear = [t.sample for t in self.trials.passed() if t.judgements[index].slack is not None]
        if not clear:
            return False
        start = min(clear, key=complexity)
        position = self.chart.position
        kept = {v.name: tie[v.name] for v in self.chart.free if math.isinf(position(v, tie))}
        moving = [v for v in self.chart.free if v.name not in kept]
        ends = {v: (max(-MODERATE, min(MODERATE, position(v, start))), position(v, tie)) for v in moving}
        is_far = int(self.chart.is_far(tie))  # where fewer digits can be afforded
        low, high, faded = 0.0, 1.0, arb((1, -100 if is_far else -200))
        for _ in range(20):
            share = (low + high) / 2
            moves = {v.name: a + share * (b - a) for v, (a, b) in ends.items()}
            if (sample := self.chart.moved(start, moves | kept)) is None:
                return False
            judgement = self.trials.tested(sample).judgements[index]
            if judgement.slack is None or judgement.sides is None:
                high = share
            elif judgement.slack < faded * sum((abs(arb(side)) for side in judgement.sides), arb(is_far)):
                return True
            else:
                low = share
        return False
