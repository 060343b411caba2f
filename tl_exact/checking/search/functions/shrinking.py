"""From a failing example to one that fits in a line: a plain member, few parts and short numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import fmpq

from tl_exact.checking.judge import Finding
from tl_exact.checking.points import Sample, approximately, complexity, simplest_between
from tl_exact.checking.search.functions.drawing import Recipe
from tl_exact.checking.search.functions.ledger import Ledger, Outcome
from tl_exact.checking.search.functions.members import Member
from tl_exact.checking.search.functions.parts import Part
from tl_exact.checking.search.functions.space import Candidate
from tl_exact.checking.search.shrinking import simpler_numbers
from tl_exact.precise.values import is_exact, rational

_FRESH_POINTS = 12


def shrunk(ledger: Ledger, first: Outcome, points: Sequence[Sample], budget: float) -> Outcome:
    end, best = ledger.spent + budget, first
    stages = [
        _at_other_points,
        _with_plain_members,
        _with_fewer_parts,
        _with_simpler_parts,
        _with_simpler_terms,
    ]
    while True:
        before = best
        for simpler in stages:
            while ledger.spent < end and (
                found := _first_failure(ledger, best, simpler(ledger, best, points), end)
            ):
                best = found
        if best is before:
            return _confirmed(ledger, best, first)


def _first_failure(
    ledger: Ledger, best: Outcome, candidates: Iterator[Candidate], end: float
) -> Outcome | None:
    for candidate in candidates:
        example = ledger.example(candidate)
        if ledger.spent > end:
            break
        if example and _size(candidate, example.size) < _size(best.candidate, best.example.size):
            outcome = ledger.tried(candidate)
            if outcome and outcome.having(Finding.FAILS):
                return outcome
    return None


def _size(candidate: Candidate, of_example: float) -> tuple[float, int]:
    return round(of_example, 6), sum(map(len, candidate.recipes.values()))


def _confirmed(ledger: Ledger, best: Outcome, first: Outcome) -> Outcome:
    outcome = first if best is first else ledger.confirmed(best)
    return outcome if outcome.having(Finding.FAILS) else first


def _at_other_points(ledger: Ledger, best: Outcome, points: Sequence[Sample]) -> Iterator[Candidate]:
    chart, candidate, old = ledger.space.chart, best.candidate, best.candidate.point
    yield from (
        replace(candidate, point=x) for x in points[:_FRESH_POINTS] if complexity(x) < complexity(old)
    )
    for variable in chart.free if not ledger.space.is_listed else ():
        options = dict.fromkeys(simpler_numbers(approximately(old[variable.name]), variable.whole))
        for value in sorted(map(rational, options), key=lambda x: complexity({"": x})):
            if complexity({"": value}) < complexity({"": old[variable.name]}):
                alone = {**old, variable.name: value}
                point = alone if chart.domain.admits(alone) else chart.moved(old, {variable.name: value})
                yield from [replace(candidate, point=point)] if point is not None else []


def _with(best: Outcome, name: str, recipe: Recipe) -> Candidate:
    return replace(best.candidate, recipes={**best.candidate.recipes, name: recipe})


def _with_plain_members(ledger: Ledger, best: Outcome, _: object) -> Iterator[Candidate]:
    for name, drawer in ledger.space.drawers.items():
        yield from (_with(best, name, recipe) for recipe in drawer.simplest())


def _with_fewer_parts(_: Ledger, best: Outcome, __: object) -> Iterator[Candidate]:
    for name, recipe in best.candidate.recipes.items():
        for count in dict.fromkeys((len(recipe) // 2 or 1, 1)):
            yield from (
                _with(best, name, recipe[:i] + recipe[i + count :]) for i in range(0, len(recipe), count)
            )


def _with_simpler_parts(ledger: Ledger, best: Outcome, _: object) -> Iterator[Candidate]:
    for name, setting in (ledger.space.settings(best.candidate.point) or {}).items():
        recipe, window = best.candidate.recipes[name], setting.windows[0]
        for unit in dict.fromkeys(abs(w) for _, w in best.example.members[name].terms if is_exact(w)):
            yield _with(best, name, tuple(replace(part, weight=part.weight / unit) for part in recipe))
        for place, part in enumerate(recipe):
            centre = (
                window.marks[part.anchor % len(window.marks)] - window.start
            ) / window.length + part.shift
            for other in _simpler_parts(replace(part, anchor=0, shift=centre)):
                yield _with(best, name, (*recipe[:place], other, *recipe[place + 1 :]))


def _with_simpler_terms(ledger: Ledger, best: Outcome, _: object) -> Iterator[Candidate]:
    """A function as it is written, with one term left out or one number rounded."""
    for name, setting in (ledger.space.settings(best.candidate.point) or {}).items():
        member, demands = best.example.members[name], setting.demands
        for place, (term, weight) in enumerate(
            member.terms if member.is_rational and not demands.is_sequence else ()
        ):
            options = [(), *(((term, w),) for w in _near(weight))]
            for j, number in enumerate(term.numbers):
                rounded = (
                    term._replace(numbers=(*term.numbers[:j], x, *term.numbers[j + 1 :]))
                    for x in _near(number)
                )
                options += [((other, weight),) for other in rounded]
            for option in options:
                other = Member((*member.terms[:place], *option, *member.terms[place + 1 :]))
                yield _with(best, name, (Part("simple", member=other * (1 / (demands.bound or fmpq(1)))),))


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
    radii = (size / 2**n for n in (1, 2, 3, 5, 7, 10, 14, 20))
    close = [simplest_between(*ends) for r in radii for ends in ((size - r, size), (size, size + r))]
    return [side * y for y in dict.fromkeys(powers + close) if y != size]
