"""The hunt for a counterexample: given points, a sweep of the edges, Hypothesis, then a climb."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice, takewhile
from random import Random
from unittest import mock

import hypothesis
import sympy as sp
from flint import arb, fmpq
from hypothesis.errors import Flaky, NoSuchExample
from hypothesis.internal.conjecture import providers

from tl_exact.checking.judge import DIGITS, Finding, Judgement, Sample, judge
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Search
from tl_exact.checking.sampling import Sampler
from tl_exact.checking.simplicity import approximately, complexity, simplest_between
from tl_exact.precise.scope import Policy
from tl_exact.precise.values import rational
from tl_exact.symbolic.arguments import brief

_MOST_FROM_HYPOTHESIS = 400
_CLIMBS = 4
_DEGREES_OF_SLACK = 6
_LEAST_CLIMB = 32
_SHRINKING_TRIES = 240
_SIMPLE_ENOUGH = 2.5  # bits a variable
_PATCHING = threading.RLock()


@dataclass
class Trials:
    """Every point tried, each judged once."""

    goals: tuple[Comparison, ...]
    policy: Policy
    outcomes: dict[tuple[tuple[str, sp.Expr], ...], list[Judgement]] = field(default_factory=dict)
    telling: int = 0  # the points at which the statement is more than 0 = 0

    def fails(self, sample: Sample) -> bool:
        key = tuple(sample.items())
        if key not in self.outcomes:
            judgements = []
            for goal in self.goals:
                judgements.append(judge(goal, sample, self.policy))
                if judgements[-1].finding is Finding.FAILS:
                    break
            self.outcomes[key] = judgements
            self.telling += any(j.sides is None or not j.sides[0] == j.sides[1] == 0 for j in judgements)
        return self.outcomes[key][-1].finding is Finding.FAILS

    def found(self, finding: Finding) -> list[tuple[Sample, Judgement]]:
        """The points at which some relation had this finding, simplest first."""
        pairs = [
            (dict(key), j) for key, all_j in self.outcomes.items() for j in all_j if j.finding is finding
        ]
        return sorted(pairs, key=lambda pair: complexity(pair[0]))

    def passed(self) -> list[tuple[Sample, list[Judgement]]]:
        return [
            (dict(k), js) for k, js in self.outcomes.items() if all(j.finding is Finding.HOLDS for j in js)
        ]

    def summary(self, seed: int) -> Search:
        samples = [sample for sample, _ in self.passed()]
        seen = {name: sorted((s[name] for s in samples), key=approximately) for name in (samples or [{}])[0]}
        ranges = {name: (_short(column[0]), _short(column[-1])) for name, column in seen.items()}
        return Search(len(samples), len(self.outcomes) - len(samples), DIGITS, seed, ranges)


def _short(number: sp.Expr) -> str:
    """Exact if that is short, and otherwise marked as rounded."""
    text = brief(number)
    return text if len(text) <= 8 else "~" + arb(approximately(number)).str(3, radius=False)


def hunt(trials: Trials, sampler: Sampler, count: int, seed: int, shrink: bool, climb: bool) -> bool:
    """Whether a failing point was found among about ``count``."""
    random = Random(seed)
    if any(map(trials.fails, sampler.sweep(2 * count // 5, random))) or trials.found(Finding.FAILS):
        return True
    if _hypothesis_finds(trials, sampler, min(count // 3, _MOST_FROM_HYPOTHESIS), random, shrink):
        return True
    # The same draws, made directly: Hypothesis favours small choices, and costs more than a kernel does.
    for _ in range(2 * count):
        if trials.telling >= count:
            break
        if (sample := sampler.drawn(random.randrange)) is not None and trials.fails(sample):
            return True
    bounds = [index for index, goal in enumerate(trials.goals) if goal.is_bound and climb]
    return any(
        _climb(trials, sampler, index, max(count // 2, _LEAST_CLIMB) // len(bounds), random)
        for index in bounds
    )


def _hypothesis_finds(trials: Trials, sampler: Sampler, count: int, random: Random, shrink: bool) -> bool:
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=max(count, 1),
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase.generate, *([hypothesis.Phase.shrink] if shrink else [])],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    with _without_source_constants(), suppress(NoSuchExample, Flaky):
        hypothesis.find(
            sampler.strategy(), lambda s: s is not None and trials.fails(s), settings=settings, random=random
        )
    return bool(trials.found(Finding.FAILS))


@contextmanager
def _without_source_constants() -> Iterator[None]:
    """Hypothesis mines loaded source files for numbers, and caches them in the current folder.

    That would litter, and would tie a seed's examples to whatever else happens to be imported.
    """
    if not hasattr(providers, "_get_local_constants"):
        yield
        return
    nothing = type(providers._local_constants)()
    with _PATCHING, mock.patch.object(providers, "_get_local_constants", lambda: nothing):
        yield


def slack(judgement: Judgement) -> float:
    """How much room a bound has left, relative to its sides."""
    left, right = map(arb, judgement.sides or (0, 0))
    size = abs(left) + abs(right)
    if not size > 0:
        return 2.0
    return float(abs(left - right) / size) if left != 0 and right != 0 else 1 + float(size.atan()) / 2


def _climb(trials: Trials, sampler: Sampler, index: int, tries: int, random: Random) -> bool:
    """From the points where a bound is tightest, step towards making it tighter."""
    # One start for each degree of slack, or the points where a sharp bound is reached would take them all.
    ranked = sorted(((slack(js[index]), s) for s, js in trials.passed()), key=lambda pair: -pair[0])
    starts = {int(_DEGREES_OF_SLACK * room**0.5): (room, sample) for room, sample in ranked}
    patience = max(tries // _CLIMBS, 3)
    for least, best in list(reversed(starts.values()))[:_CLIMBS] if sampler.domain.variables else ():
        idle = 0
        for _ in range(_CLIMBS * patience):
            moved, idle = sampler.moved(best, random), idle + 1
            if moved is not None and trials.fails(moved):
                return True
            judgement = trials.outcomes[tuple(moved.items())][index] if moved is not None else None
            if moved and judgement and judgement.finding is Finding.HOLDS and slack(judgement) < least:
                # A climb goes on for as long as it gains more than a sliver.
                idle *= slack(judgement) > 0.99 * least
                best, least = moved, slack(judgement)
            if idle >= patience:
                break
    return False


def shrunk(trials: Trials, sampler: Sampler, seed: int) -> tuple[Sample, Judgement]:
    """The simplest failing point within reach. Hypothesis shrinks its choices; this shrinks the fractions."""
    limit = len(trials.outcomes) + _SHRINKING_TRIES

    def still_fails(sample: Sample) -> bool:
        return len(trials.outcomes) < limit and bool(sampler.domain.admits(sample)) and trials.fails(sample)

    def simplest() -> Sample:
        return trials.found(Finding.FAILS)[0][0]

    # Variables that are tied together cannot be shrunk one at a time, so simple points are tried afresh.
    if complexity(simplest()) > _SIMPLE_ENOUGH * len(simplest()):
        random = Random(seed)
        draws = (sampler.drawn(lambda n: random.randrange(min(n, 4))) for _ in range(_SHRINKING_TRIES))
        points = {
            tuple(s.items()): s for s in (*sampler.sweep(_SHRINKING_TRIES, random), *filter(None, draws))
        }
        fresh = sorted((s for key, s in points.items() if key not in trials.outcomes), key=complexity)
        simpler = takewhile(lambda sample: complexity(sample) < complexity(simplest()), fresh)
        any(map(still_fails, islice(simpler, 2 * _SHRINKING_TRIES // 3)))
    while _simpler(simplest(), still_fails) is not None:
        pass
    return trials.found(Finding.FAILS)[0]


def _simpler(sample: Sample, fails: Callable[[Sample], bool]) -> Sample | None:
    for name, value in sample.items():
        here = approximately(value)
        radii = [fmpq(4, 2**n) * (1 + abs(here)) for n in (*range(12), *range(12, 120, 4))]
        options = [fmpq(0), fmpq(1), fmpq(1, 2), *(simplest_between(here - r, here + r) for r in radii)]
        options += [fmpq((here / 2).floor()), here - 1] if value.is_Integer else []
        for moved in sorted(({**sample, name: rational(x)} for x in dict.fromkeys(options)), key=complexity):
            if complexity(moved) < complexity(sample) and fails(moved):
                return moved
    return None
