"""From an example where a bound holds towards one where it fails, one number at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from flint import arb, fmpq

from tl_exact.checking.domain import Variable
from tl_exact.checking.search.chart import Chart, two_to
from tl_exact.checking.search.functions.ledger import Ledger, Outcome
from tl_exact.checking.search.functions.parts import Part
from tl_exact.checking.search.functions.space import Candidate

_FAR_APART = 100
_DEEPEST = 300
_LEAST_STEP = 2.0**-24
_HAS_PLACE = ("power", "rise", "kink", "roof", "cusp")
_HAS_WIDTH = ("step", "spike", "wave", "bump", "smooth step", "smooth kink")


class Move(NamedTuple):
    made: Callable[[Candidate, float], Candidate | None]
    is_gradual: bool = True


def tightness(outcome: Outcome | None, index: int) -> float:
    """The logarithm of a bound's slack, against the size of its sides or else of the members.

    Where the bound is reached there is nothing to gain by going further that way, so that is infinite.
    """
    if not (outcome and outcome.holds) or (slack := outcome.judgements[index].slack) is None:
        return math.inf
    judgement = outcome.judgements[index]
    if 0 in judgement.goal.parts:
        weights = (sum(abs(part.weight) for part in recipe) for recipe in outcome.candidate.recipes.values())
        return _log(slack / (math.prod(weights) or 1))
    left, right = (abs(arb(side)) for side in judgement.sides or ())
    if left > 0 and right > 0 and slack < left.max(right):
        return _log(slack / left.min(right))
    return _FAR_APART + _log(slack / left.max(right))  # the sides differ in sign, or one is zero


def _log(x: arb) -> float:
    return round(float(x.log()), 12)


def climb(ledger: Ledger, start: Outcome, index: int, budget: float, moves_point: bool) -> None:
    end, best, least = ledger.spent + budget, start.candidate, tightness(start, index)
    best = _with_a_line(ledger, best)
    moves = [*_of_members(best), *(_of_point(ledger.space.chart) if moves_point else ())]
    steps = [0.25] * len(moves)
    while any(abs(step) > _LEAST_STEP for step in steps):
        for place, move in enumerate(moves):
            if ledger.spent > end:
                return
            if abs(step := steps[place]) <= _LEAST_STEP:
                continue
            steps[place] = step / 4 if move.is_gradual else step / 2**12
            for tried in (step, -step) if move.is_gradual else (step,):
                candidate = move.made(best, tried)
                if (found := tightness(ledger.tested(candidate), index)) < least and candidate:
                    best, least, steps[place] = candidate, found, max(min(2 * tried, 64), -64)
                    break


def _with_a_line(ledger: Ledger, candidate: Candidate) -> Candidate:
    """With parts that weigh nothing yet, for the climb to use."""
    recipes = dict(candidate.recipes)
    for name, recipe in recipes.items():
        if not ledger.space.classes[name].is_sequence:
            families = {part.family for part in recipe}
            recipes[name] += tuple(Part(x, fmpq(0)) for x in ("constant", "line") if x not in families)
            if families <= {"constant", "line", "power", "hill", "rise", "ripple"}:
                recipes[name] += tuple(Part("ripple", fmpq(0), fmpq(1, 2), order=n) for n in range(3))
    return replace(candidate, recipes=recipes)


def _of_members(candidate: Candidate) -> Iterator[Move]:
    """Functions of one make also move together, since a bound on two is often sharp where they are alike."""
    makes = {name: [part.family for part in recipe] for name, recipe in candidate.recipes.items()}
    alike = {tuple(x for x in makes if makes[x] == make): None for make in makes.values()}
    for names in dict.fromkeys([*alike, *((name,) for name in makes)]):
        for place, part in enumerate(candidate.recipes[names[0]]):
            changes: list[Any] = [_flipped] if part.family == "entry" else [_scaled] * bool(part.weight)
            changes.append(_reweighed)
            changes += [_shifted] * (part.family in (*_HAS_PLACE, *_HAS_WIDTH))
            changes += [_widened] * (part.family in (*_HAS_WIDTH, "exponential"))
            for change in changes:
                yield Move(partial(_changed, names, place, change), is_gradual=change is not _flipped)


def _changed(
    names: tuple[str, ...],
    place: int,
    change: Callable[[Part, float, fmpq], Part],
    candidate: Candidate,
    step: float,
) -> Candidate:
    recipes = dict(candidate.recipes)
    for name in names:
        recipe = list(recipes[name])
        recipe[place] = change(recipe[place], step, max(abs(part.weight) for part in recipe))
        recipes[name] = tuple(recipe)
    return replace(candidate, recipes=recipes)


def _fraction(step: float) -> fmpq:
    return fmpq(*step.as_integer_ratio())


def _flipped(part: Part, *_: object) -> Part:
    return replace(part, weight=fmpq(-1 if part.weight > 0 else 1))


def _reweighed(part: Part, step: float, largest: fmpq) -> Part:
    unit = fmpq(2) ** (largest.p.bit_length() - largest.q.bit_length())
    return replace(part, weight=part.weight + _fraction(step) * unit)


def _scaled(part: Part, step: float, _: fmpq) -> Part:
    weight = float(part.weight * two_to(4 * step))
    return replace(part, weight=_fraction(weight)) if 2**-100 < abs(weight) < 2**100 else part


def _shifted(part: Part, step: float, _: fmpq) -> Part:
    return replace(part, shift=part.shift + _fraction(step) / 2)


def _widened(part: Part, step: float, _: fmpq) -> Part:
    width = part.width * two_to(2 * step)
    return replace(part, width=_fraction(float(width))) if 2**-100 < abs(float(width)) < 64 else part


def _of_point(chart: Chart) -> Iterator[Move]:
    return (Move(partial(_moved, chart, variable)) for variable in chart.free)


def _moved(chart: Chart, variable: Variable, candidate: Candidate, step: float) -> Candidate | None:
    position = chart.position(variable, candidate.point)
    position = (math.copysign(8, position) if math.isinf(position) else position) + 4 * step
    point = chart.moved(candidate.point, {variable.name: position}) if abs(position) < _DEEPEST else None
    return replace(candidate, point=point) if point is not None else None
