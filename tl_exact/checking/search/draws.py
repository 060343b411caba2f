"""Random points that lean on the edges, chosen by Hypothesis and directly."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from random import Random
from unittest import mock

import hypothesis
from hypothesis import strategies as st
from hypothesis.errors import Flaky, NoSuchExample
from hypothesis.internal.conjecture import providers

from tl_exact.checking.judge import Finding
from tl_exact.checking.points import Sample
from tl_exact.checking.search.sampling import Sampler
from tl_exact.checking.search.trials import RefutedError, Trials

_MOST_FROM_HYPOTHESIS = 400
_PATCHING = threading.RLock()


def direct_draws(sampler: Sampler, trials: Trials, count: int, random: Random) -> Iterator[Sample | None]:
    """Until ``count`` points say more than 0 = 0. Hypothesis favours small choices, and costs more."""
    for _ in range(2 * count):
        if trials.telling >= count:
            return
        yield sampler.drawn(random.randrange)


def with_hypothesis(sampler: Sampler, trials: Trials, count: int, budget: float, random: Random) -> None:
    end = trials.spent + budget

    @st.composite
    def samples(draw: st.DrawFn) -> Sample | None:
        return sampler.drawn(lambda n: draw(st.integers(0, n - 1)))

    def ends_it(sample: Sample | None) -> bool:
        return trials.spent > end or (sample is not None and trials.fails(sample))

    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=max(min(count, _MOST_FROM_HYPOTHESIS), 1),
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    with _without_source_constants(), suppress(NoSuchExample, Flaky):
        hypothesis.find(samples(), ends_it, settings=settings, random=random)
    if trials.found(Finding.FAILS):
        raise RefutedError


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
