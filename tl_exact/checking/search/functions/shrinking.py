"""From a failing example to one that fits in a line: a plain member, few parts and short numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import fmpq

from tl_exact.checking.judge import Finding
from tl_exact.checking.points import Sample, approximately, complexity, simplest_between
from tl_exact.checking.search.functions.drawing import Recipe
from tl_exact.checking.search.functions.ledger import Ledger, Outcome
from tl_exact.checking.search.functions.parts import Part
from tl_exact.checking.search.functions.space import Candidate
from tl_exact.checking.search.shrinking import simpler_numbers
from tl_exact.precise.values import rational

_MOST_TRIES = 1200
_FRESH_POINTS = 12


def shrunk(ledger: Ledger, first: Outcome, points: Sequence[Sample], budget: float) -> Outcome:
    end, best, tries = ledger.spent + budget, first, 0
    while True:
        before = best
        for simpler in (_at_other_points, _with_plain_members, _with_fewer_parts, _with_shorter_numbers):
            for candidate in simpler(ledger, best.candidate, points):
                tries += 1
                if ledger.spent > end or tries > _MOST_TRIES:
                    return _confirmed(ledger, best, first)
                example = ledger.space.example(candidate, ledger.policy)
                if example and _size(candidate, example.size) < _size(best.candidate, best.example.size):
                    outcome = ledger.tried(candidate)
                    if outcome and outcome.having(Finding.FAILS):
                        best = outcome
                        break
        if best is before:
            return _confirmed(ledger, best, first)


def _size(candidate: Candidate, of_example: float) -> tuple[float, int]:
    return round(of_example, 6), sum(map(len, candidate.recipes.values()))


def _confirmed(ledger: Ledger, best: Outcome, first: Outcome) -> Outcome:
    outcome = first if best is first else ledger.confirmed(best)
    return outcome if outcome.having(Finding.FAILS) else first


def _at_other_points(ledger: Ledger, candidate: Candidate, points: Sequence[Sample]) -> Iterator[Candidate]:
    chart, old = ledger.space.chart, candidate.point
    yield from (replace(candidate, point=point) for point in points[:_FRESH_POINTS])
    for variable in chart.free:
        options = dict.fromkeys(simpler_numbers(approximately(old[variable.name]), variable.whole))
        for value in sorted(map(rational, options), key=lambda x: complexity({"": x})):
            if complexity({"": value}) < complexity({"": old[variable.name]}):
                alone = {**old, variable.name: value}
                point = alone if chart.domain.admits(alone) else chart.moved(old, {variable.name: value})
                yield from [replace(candidate, point=point)] if point is not None else []


def _with(candidate: Candidate, name: str, recipe: Recipe) -> Candidate:
    return replace(candidate, recipes={**candidate.recipes, name: recipe})


def _with_plain_members(ledger: Ledger, candidate: Candidate, _: object) -> Iterator[Candidate]:
    for name, drawer in ledger.space.drawers.items():
        yield from (_with(candidate, name, recipe) for recipe in drawer.simplest())


def _with_fewer_parts(_: Ledger, candidate: Candidate, __: object) -> Iterator[Candidate]:
    for name, recipe in candidate.recipes.items():
        for count in dict.fromkeys((len(recipe) // 2 or 1, 1)):
            yield from (
                _with(candidate, name, recipe[:i] + recipe[i + count :]) for i in range(0, len(recipe), count)
            )


def _with_shorter_numbers(ledger: Ledger, candidate: Candidate, _: object) -> Iterator[Candidate]:
    settings = ledger.space.settings(candidate.point) or {}
    for name, recipe in candidate.recipes.items():
        example = ledger.space.example(candidate, ledger.policy)
        weights = [w for _, w in example.members[name].terms if isinstance(w, fmpq)] if example else []
        for unit in dict.fromkeys(map(abs, weights)):
            yield _with(candidate, name, tuple(replace(part, weight=part.weight / unit) for part in recipe))
        for place, part in enumerate(recipe):
            window = settings[name].windows[0]
            centre = (
                window.marks[part.anchor % len(window.marks)] - window.start
            ) / window.length + part.shift
            for other in _simpler_parts(replace(part, anchor=0, shift=centre)):
                yield _with(candidate, name, (*recipe[:place], other, *recipe[place + 1 :]))


def _simpler_parts(part: Part) -> Iterator[Part]:
    yield from (replace(part, weight=x) for x in _near(part.weight))
    yield replace(part, lift=fmpq(0))
    if part.member is None:
        yield from (replace(part, family=x) for x in ("line", "power", "hill", "kink", "roof"))
        yield from (replace(part, order=n) for n in range(min(part.order, 4)))
        yield replace(part, width=-part.width)
        for width in _near(part.width):
            yield replace(part, width=width)
            # A narrow feature that stands beside a mark is widened away from it.
            yield from (
                replace(part, width=width, shift=part.shift + s * (width - part.width)) for s in (1, -1)
            )
        yield from (replace(part, shift=x) for x in (fmpq(0), fmpq(1), fmpq(1, 2), *_near(part.shift)))
        yield from (replace(part, shift=1 - x) for x in _near(1 - part.shift)[:6])


def _near(x: fmpq) -> list[fmpq]:
    """Shorter numbers of the same sign, the shortest first."""
    if x == 0:
        return []
    side, size = (1 if x > 0 else -1), abs(x)
    depth = size.p.bit_length() - size.q.bit_length()
    powers = [fmpq(2) ** (depth * n // 8) for n in (0, 1, 2, 4, 6, 7)]
    close = [simplest_between(size - size / 2**n, size + size / 2**n) for n in (1, 2, 3, 5, 7, 10, 14, 20)]
    return [side * y for y in dict.fromkeys(powers + close) if y != size]
