"""Whether the slack of a bound is heading through zero along a ray. This is a guide, and refutes nothing."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum, auto
from itertools import pairwise

import sympy as sp
from flint import arb, fmpq

from tl_exact.checking.judge import Judgement
from tl_exact.checking.search.rays import Ray
from tl_exact.checking.search.trials import Trial

Measure = Callable[[Judgement], arb | None]

_POINTS = 5
_SHORT_COUNT, _LONG_COUNT = 8, 24  # depths up to which an integer is followed in even steps
_LONG_WAY = 256  # the depth from which a ray is also followed with the depth doubling
_VANISHING = 2**64
_LEAST_BITS = 12


class Outlook(Enum):
    SETTLES = auto()  # it does not fall steadily, or it has a limit that is not negative
    DRIFTS = auto()  # its limit seems positive, but lower at each look
    CROSSES = auto()


def difference(judgement: Judgement) -> arb | None:
    return judgement.slack


def log_ratio(judgement: Judgement) -> arb | None:
    """The slack for sides of one sign, in a form that a factor common to both does not change."""
    if judgement.slack is None or judgement.sides is None or not judgement.sides[0] * judgement.sides[1] > 0:
        return None
    return (judgement.slack / abs(arb(judgement.sides[0])).min(abs(arb(judgement.sides[1])))).log1p()


def measures(goal_sides: tuple[sp.Expr, sp.Expr]) -> list[Measure]:
    """Against a constant the ratio says no more than the difference."""
    return [log_ratio, difference] if all(side.free_symbols for side in goal_sides) else [difference]


def outlook(slacks: list[arb]) -> Outlook:
    """From five values at even steps."""
    falls = [a - b for a, b in pairwise(slacks)]
    if not all(fall > 0 for fall in falls):
        return Outlook.SETTLES
    earlier, later = _limit(slacks[3], falls[:3]), _limit(slacks[4], falls[1:])
    if earlier < 0 and later < 0:
        # A slack that dies away faster than geometrically has negative estimates too, but they shrink.
        is_steady = later.mid() <= earlier.mid() * fmpq(97, 100)
        return Outlook.CROSSES if is_steady or later < -slacks[4] - 2 * falls[3] else Outlook.SETTLES
    return Outlook.DRIFTS if earlier - later > falls[3] / 4 else Outlook.SETTLES


def _limit(last: arb, falls: list[arb]) -> arb:
    """Lubkin's transformation, which suits a geometric series and a power of the index alike."""
    if falls[0] > falls[1] > falls[2]:
        first, second = (a / (a - b) for a, b in pairwise(falls))
        growth = (second - first).max(0)
        if growth < 1:
            return last - falls[2] * (second / (1 - growth) - 1)
    return arb.neg_inf()


def falling_goal(ray: Ray) -> int | None:
    """The place in the statement of a bound that seems to fail past the ray's reach."""
    # A wide enclosure may show that a bound holds, and yet hide which way its slack is going.
    if any(map(_is_vague, ray.answers.values())):
        ray = replace(ray, answers={depth: x for depth, x in ray.answers.items() if not _is_vague(x)})
    if len(ray.answers) < 2:
        return None
    before, last = (ray.answers[depth] for depth in sorted(ray.answers)[-2:])
    for index, goal in enumerate(ray.trials.goals):
        for measure in measures((goal.left, goal.right)):
            old, new = measure(before.judgements[index]), measure(last.judgements[index])
            if (
                old is not None
                and new is not None
                and new < old < new * _VANISHING
                and _crosses(ray, index, measure)
            ):
                return index
    return None


def _is_vague(trial: Trial) -> bool:
    return any(j.slack is not None and j.slack.rel_accuracy_bits() < _LEAST_BITS for j in trial.judgements)


def _crosses(ray: Ray, index: int, measure: Measure) -> bool:
    def slacks(trials: Iterator[Trial | None]) -> list[arb]:
        found: list[arb] = []
        latest = None
        for trial in trials:  # from the far end back, for as long as they rise
            slack = trial and measure(trial.judgements[index])
            if slack is None or (found and trial is not latest and not slack > found[0]):
                return []
            found.insert(0, slack)
            latest = trial
        return found

    for scale, is_final in _scales(ray):
        coarse = slacks(map(scale, range(_POINTS)))
        seen = outlook(coarse) if coarse else Outlook.SETTLES
        if seen is Outlook.CROSSES:
            # Five values of a wave may fall by chance; nine hardly do.
            return bool(slacks(scale(step / 2) for step in range(2 * _POINTS - 1)))
        if seen is Outlook.SETTLES and is_final:
            return False
    return False


def _scales(ray: Ray) -> Iterator[tuple[Callable[[float], Trial | None], bool]]:
    """Ways to take steps back from the ray's far end, each slower than the one before.

    With each comes whether a slack that settles on it is believed.
    """
    reach, heading = ray.reach, ray.headings[0]
    if len(ray.headings) == 1 and heading.counts and reach <= _LONG_COUNT:
        far = ray.answers[reach].sample
        stride = max(1, 2 * int(2**reach / 16))

        def counted(step: float) -> Trial | None:
            name = heading.variable.name
            value = far[name] - heading.side * int(step * stride)
            sample = ray.chart.moved(ray.base, {name: value})
            trial = sample and ray.trials.tested(sample, ray.allowance, ray.by_rules)
            return trial if trial and trial.holds else None

        yield counted, reach <= _SHORT_COUNT
    # Whole depths where there is room, as an integer is rounded between them.
    width = 2 * (reach // 16) or (1 if reach >= 8 else reach / 8)
    top = reach // 1 if reach >= 8 else reach
    yield lambda step: ray.at(top - step * width), True
    if reach >= _LONG_WAY:
        yield lambda step: ray.at(top / 2 ** (step // 1) * (0.75 if step % 1 else 1)), True
