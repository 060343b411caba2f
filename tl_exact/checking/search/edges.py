"""A sweep of the places that the formula and its conditions single out."""

from collections.abc import Iterator
from itertools import count, cycle, product, zip_longest
from random import Random

import sympy as sp

from tl_exact.checking.points import Sample, complexity
from tl_exact.checking.search.chart import Chart
from tl_exact.checking.search.sampling import Sampler
from tl_exact.precise.values import rational

_MOST_PARTIAL_SAMPLES = 40
_FIRST_FEW = 4


def sweep(sampler: Sampler, most: int, random: Random) -> list[Sample]:
    """Combinations of the variables' edges, simplest first. Of too many, each edge gets a turn."""
    samples: list[Sample] = [{}]
    active = [variable for variable in sampler.domain.variables if not variable.idle]
    for variable in active:
        longer = [{**s, variable.name: value} for s in samples for value in sampler.edges(variable, s)]
        room = most if variable is active[-1] else min(max(most // 3, 12), _MOST_PARTIAL_SAMPLES)
        samples = _thinned(longer, variable.name, room, random)
    return list(filter(None, map(sampler.completed, sorted(samples, key=complexity))))


def faces(chart: Chart, base: Sample) -> Iterator[Sample | None]:
    """One variable at a time on each of its ends and cuts. The sweep may meet those only in special cases."""
    within = ((variable, chart.sampler.choices_within(variable, base)) for variable in chart.free)
    moves = [
        [{variable.name: choices.beside(mark, 0, 0)} for mark in dict.fromkeys(choices.marks())]
        for variable, choices in within
        if choices
    ]
    return (chart.moved(base, move) for turn in zip_longest(*moves) for move in turn if move)


def vertices(chart: Chart, base: Sample) -> Iterator[Sample]:
    """Every variable on an end that it may reach. A bound is often tightest where all are largest."""
    for sides in ((1,), (-1,), (1, -1)) if len(chart.free) > 2 else ():
        vertex = base
        for variable, side in zip(chart.free, cycle(sides), strict=False):
            if (axis := chart.axis(variable, vertex)) and (end := axis.end(side)) is not None:
                vertex = chart.moved(vertex, {variable.name: rational(end)}) or vertex
        if vertex != base:
            yield vertex


def lattice(sampler: Sampler, most: int) -> Iterator[Sample | None]:
    """Every combination of small whole numbers, for an equation that few of them satisfy."""
    domain = sampler.domain
    counts = [variable for variable in domain.free if variable.whole]
    if counts and any(variable.whole and variable.equation is not None for variable in domain.variables):
        width = next(n for n in count(2) if n ** len(counts) >= most)
        for numbers in sorted(product(range(-width // 4, width), repeat=len(counts)), key=_size):
            given = {variable.name: sp.Integer(n) for variable, n in zip(counts, numbers, strict=True)}
            sample = sampler.completed(given)
            yield sample if sample and domain.admits(sample) else None


def small_indices(chart: Chart, base: Sample) -> list[Sample]:
    """Each combination of the first few values of several indices, at plain values of the real variables.

    The largest come first, as the smallest are special and are among the edges.
    """
    counts, samples = [variable for variable in chart.free if variable.whole], [base]
    for variable in counts:
        moved = (
            chart.moved(sample, {variable.name: rational(axis.low + step)})
            for sample in samples[-_MOST_PARTIAL_SAMPLES:]
            if (axis := chart.axis(variable, sample)) and axis.low is not None
            for step in range(_FIRST_FEW)
        )
        samples = list(filter(None, moved)) or samples
    return samples[::-1] if len(counts) > 1 else []


def _size(numbers: tuple[int, ...]) -> int:
    return sum(map(abs, numbers))


def _thinned(samples: list[Sample], name: str, room: int, random: Random) -> list[Sample]:
    if len(samples) <= room:
        return samples
    samples = sorted(samples, key=complexity)
    simplest, rest = samples[: room // 4], samples[room // 4 :]
    random.shuffle(rest)
    turns: dict[sp.Expr, int] = {}

    def turn(sample: Sample) -> int:
        turns[sample[name]] = turns.get(sample[name], 0) + 1
        return turns[sample[name]]

    return simplest + sorted(rest, key=turn)[: room - len(simplest)]
