"""From a failing point to the simplest one within reach."""

from collections.abc import Callable, Iterator
from itertools import islice, takewhile
from random import Random

from flint import fmpq

from tl_exact.checking.judge import Finding, Judgement
from tl_exact.checking.points import Sample, approximately, complexity, far_parts, simplest_between
from tl_exact.checking.search.chart import Chart
from tl_exact.checking.search.edges import sweep
from tl_exact.checking.search.trials import Trials
from tl_exact.precise.values import rational

_TRIES = 240
_SIMPLE_ENOUGH = 2.5  # bits a variable
_LONG = 64  # bits


def shrunk(chart: Chart, trials: Trials, seed: int, budget: float) -> tuple[Sample, Judgement]:
    sampler, limit, end = chart.sampler, len(trials) + _TRIES, trials.spent + budget

    def simplest() -> Sample:
        return trials.found(Finding.FAILS)[0][0]

    def size(sample: Sample) -> float:
        return complexity({name: sample[name] for name in trials.names})

    first = trials.tried(simplest())

    def still_fails(sample: Sample | None) -> bool:
        if sample is None or len(trials) >= limit or trials.spent > end or size(sample) >= size(simplest()):
            return False
        return trials.tried(sample, 2 * first.steps + 10_000, first.by_rules).has(Finding.FAILS)

    # Variables that are tied together cannot be shrunk one at a time, so simple points are tried afresh.
    if size(simplest()) > _SIMPLE_ENOUGH * len(trials.names):
        random = Random(seed)
        draws = (sampler.drawn(lambda n: random.randrange(min(n, 4))) for _ in range(_TRIES))
        points = {tuple(s.items()): s for s in (*sweep(sampler, _TRIES, random), *filter(None, draws))}
        fresh = sorted((sample for sample in points.values() if sample not in trials), key=size)
        simpler = takewhile(lambda s: size(s) < size(simplest()) and trials.spent < end - budget / 2, fresh)
        any(map(still_fails, islice(simpler, _TRIES // 2)))
    while _simplified(chart, simplest(), still_fails):
        pass
    return trials.found(Finding.FAILS)[0]


def _simplified(chart: Chart, sample: Sample, fails: Callable[[Sample | None], bool]) -> bool:
    for variable in sorted(chart.free, key=lambda v: -complexity({"": sample[v.name]})):
        options = map(
            rational, dict.fromkeys(simpler_numbers(approximately(sample[variable.name]), variable.whole))
        )
        for value in sorted(options, key=lambda x: complexity({"": x})):
            alone = {**sample, variable.name: value}
            if fails(alone if chart.domain.admits(alone) else chart.moved(sample, {variable.name: value})):
                return True
    return False


def simpler_numbers(x: fmpq, whole: bool) -> Iterator[fmpq]:
    yield from (fmpq(0), fmpq(1), fmpq(1, 2))
    near, factor, exponent = far_parts(x)
    if (
        x.height_bits() > _LONG
        and abs(depth := exponent + factor.p.bit_length() - factor.q.bit_length()) > 32
    ):
        # On the way to an end, a point that is less far along is simpler.
        for nearer in (depth - int(depth / 2**n) for n in range(1, 13)):
            yield from (start + (1 if factor > 0 else -1) * fmpq(2) ** nearer for start in (near, 0))
    elif whole:
        yield from (x - (1 if x > 0 else -1) * 2**n for n in range(x.height_bits()))
    else:
        radii = (fmpq(4, 2**n) * (1 + abs(x)) for n in (*range(12), *range(12, 120, 4)))
        yield from (simplest_between(x - radius, x + radius) for radius in radii)
