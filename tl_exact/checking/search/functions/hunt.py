"""The search of a claim about arbitrary functions: plain members, each style in turn, far points, climbs."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, product
from random import Random

from tl_exact.checking.claim import Claim, goals_of, inert_points
from tl_exact.checking.judge import Finding
from tl_exact.checking.points import Sample, complexity
from tl_exact.checking.search.edges import sweep
from tl_exact.checking.search.functions.climbing import climb, tightness
from tl_exact.checking.search.functions.drawing import FunctionDrawer
from tl_exact.checking.search.functions.fixed_members import FixedMembers, worth_following
from tl_exact.checking.search.functions.ledger import Ledger, Outcome
from tl_exact.checking.search.functions.shrinking import shrunk
from tl_exact.checking.search.functions.space import Candidate, Space
from tl_exact.checking.search.plan import STEPS_PER_EXAMPLE
from tl_exact.checking.search.trials import RefutedError
from tl_exact.errors import InputError
from tl_exact.precise.scope import Policy

_PLAIN_COMBINATIONS = 60
_PATIENCE = 600_000  # the steps that an example at a plain point may take
_FEWEST = 4  # answers of each style, whatever they cost
_FEWEST_OF_THE_FIRST = 16
_MOST_MISSES = 3
_LEAST_EFFORT = 16  # in examples, for the search with fixed members
_STEPS_TO_DRAW = 400
_COUNTING_DEPTHS = (2, 3, 4, 6, 8, 10, 12)
_DEPTHS = (5, 10, 20, 50, 200, 1000)


class FunctionHunt:
    """Every stage raises ``RefutedError`` once an example fails."""

    def __init__(
        self, claim: Claim, policy: Policy, examples: int, seed: int, deep: bool, progress: Callable[[], None]
    ) -> None:
        self.claim, self.seed, self.deep, self.random = claim, seed, deep, Random(seed)
        self.space = Space(claim, policy, deep)
        self.ledger = Ledger(goals_of(claim), self.space, progress)
        self.examples, self.budget = examples, examples * STEPS_PER_EXAMPLE
        self.bounds = [index for index, goal in enumerate(goals_of(claim)) if goal.is_bound]
        self.by_style: dict[tuple[str, ...], list[Outcome]] = defaultdict(list)
        self.followed: list[FixedMembers] = []
        self._usual: list[int] = []
        given = [self._whole(point) for point in inert_points((*claim.cases, *claim.try_first))]
        given = [point for point in given if self.space.domain.admits(point)]
        typical = (
            []
            if self.space.is_listed
            else [x for x in map(self.space.chart.typical, range(4)) if x is not None]
        )
        self.edges = given if self.space.is_listed else sweep(self.space.sampler, examples // 2, self.random)
        self.plain = [*given, *typical] or self.edges[:4]
        self.points = [*self.edges, *self.plain]

    def _whole(self, point: Sample) -> Sample:
        names = [variable.name for variable in self.space.domain.variables]
        if set(point) != set(names):
            raise InputError(
                f"{self.claim.id}: each point given must have {', '.join(names)}; got {dict(point)}"
            )
        return {name: point[name] for name in names}

    def first_look(self) -> None:
        """The plainest members at the plainest points, and a few members of the first style."""
        ledger, drawers = self.ledger, self.space.drawers
        if not self.points:
            return
        ledger.allowance, end = _PATIENCE, ledger.spent + self.budget
        lists = [list(enumerate(drawer.simplest())) for drawer in drawers.values()]
        combinations = sorted(islice(product(*lists), 20_000), key=lambda c: sum(rank for rank, _ in c))
        inside = 0
        for combination in combinations[:400]:
            recipes = dict(zip(drawers, (recipe for _, recipe in combination), strict=True))
            points = (self.plain[0], *self.edges[:2], self.random.choice(self.points))
            inside += sum(bool(ledger.tested(Candidate(point, recipes))) for point in points) > 0
            if inside >= _PLAIN_COMBINATIONS or ledger.spent > end + 2 * self.budget * (inside <= _FEWEST):
                break
        self._round(self._styles()[0], self.budget / 2, _FEWEST, _PATIENCE)

    def second_opinion(self) -> None:
        """For a statement that is proved: its extreme members, by code that the proof does not share."""
        self._extremes(self.budget / 2)

    def long_search(self) -> None:
        if not self.points:
            return
        if not self.space.is_listed:
            draws = (self.space.sampler.drawn(self.random.randrange) for _ in range(self.examples // 2))
            self.points += [point for point in draws if point is not None]
        first, *others = self._styles()
        self._extremes(self.budget * (3 if self.bounds else 1 / 2))
        self._round(first, self.budget * (2 if self.bounds else 1), _FEWEST_OF_THE_FIRST, _PATIENCE)
        for styles in others:
            self._round(
                styles, self.budget * (2 if self.bounds else 1) / len(others), _FEWEST // 2, self.budget
            )
        if not self.space.is_listed:
            self._far_points()
            self._worst_signs_far_out()
        for index in self.bounds:
            self._climbs(index, 5 * self.budget / len(self.bounds))
        if self.space.chart.free and not (self.space.is_listed or self.followed):
            self._follow_plain_members()

    def _follow_plain_members(self) -> None:
        for start in worth_following(self.ledger):
            fixed = FixedMembers(
                self.ledger, start, max(self.examples // 2, _LEAST_EFFORT), self.seed, self.deep
            )
            self.followed.append(fixed)
            try:
                fixed.search()
            except RefutedError:
                self.ledger.failure = fixed.failure(simplest=False)
                raise

    def _styles(self) -> list[tuple[str, ...]]:
        """A style for each function: the same for all, then one against the first of the others."""
        lists = [drawer.styles for drawer in self.space.drawers.values()]
        alike = [tuple(x[n % len(x)] for x in lists) for n in range(max(map(len, lists)))]
        mixed = [
            tuple(x[1 % len(x)] if j == i else x[0] for j, x in enumerate(lists)) for i in range(len(lists))
        ]
        return list(dict.fromkeys(alike + mixed))

    def _extremes(self, budget: float) -> None:
        """A bound that is linear in a function fails, if at all, at an extreme member of its class."""
        ledger, drawers = self.ledger, self.space.drawers
        ledger.allowance, end = 2 * self._allowance(), ledger.spent + budget
        for point in [*self.plain[:2], *self.edges[:1]]:
            settings = self.space.settings(point)
            lists = (
                {name: drawer.extremes(settings[name]) for name, drawer in drawers.items()}
                if settings
                else {}
            )
            turns = [(rank, name, x) for name, recipes in lists.items() for rank, x in enumerate(recipes)]
            for rank, name, recipe in sorted(turns, key=lambda turn: turn[0]):
                if ledger.spent > end and (rank >= _FEWEST or point is not self.plain[0]):
                    return
                # The others are the same where they can be, and else plain or extreme themselves.
                same = {
                    x: recipe for x in drawers if type(drawers[x]) is type(drawers[name]) is FunctionDrawer
                }
                for turn in range(1 + 2 * (len(drawers) > 1)):
                    others = {
                        x: self.random.choice(drawers[x].simplest()[1:5] + lists[x] * (turn % 2))
                        for x in drawers
                    }
                    if ledger.tested(Candidate(point, others | (same if turn == 0 else {}) | {name: recipe})):
                        break

    def _round(self, styles: tuple[str, ...], budget: float, fewest: int, patience: float) -> None:
        """Until it has ``fewest`` answers, it gives each example the steps of ``patience``."""
        ledger, found = self.ledger, self.by_style[styles]
        end, named = ledger.spent + budget, dict(zip(self.space.drawers, styles, strict=True))
        answers, misses = sum(x.holds for x in found), 0.0
        while (is_short := answers < fewest and misses < _MOST_MISSES) or ledger.spent < end:
            ledger.allowance = max(patience * is_short, self._allowance())
            ledger.spent += _STEPS_TO_DRAW * len(named)
            before = ledger.spent
            outcome = ledger.tested(self.space.drawn(self._point(is_short), named, self.random.randrange))
            found += filter(None, [outcome])
            if outcome and outcome.holds:
                answers, misses = answers + 1, 0
                self._usual.append(ledger.spent - before)
            else:
                misses += 1 if outcome else 1 / 20  # a draw outside the conditions costs little

    def _allowance(self) -> float:
        return max(self.budget / 8, 4 * sorted(self._usual)[len(self._usual) // 2] if self._usual else 0)

    def _point(self, is_plain: bool) -> Sample:
        chance, chart = self.random.random(), self.space.chart
        if chance < (0.8 if is_plain else 0.3):
            return self.random.choice(self.plain)
        if chance > 0.85 and chart.free and not self.space.is_listed and not is_plain:
            return chart.scattered(self.random.choice(self.plain), self.random) or self.plain[0]
        return self.random.choice(self.points)

    def _far_points(self) -> None:
        """Each variable towards each of its ends, with members that have answered."""
        ledger, chart = self.ledger, self.space.chart
        ledger.allowance, end = self._allowance(), ledger.spent + self.budget
        at_plain = [x for x in ledger.passed() if x.example.point in self.plain and x.says_something]
        by_size = sorted(at_plain, key=lambda x: x.example.size)
        tightest = [min(at_plain, key=lambda x: tightness(x, index)) for index in self.bounds if at_plain]
        others = self.random.sample(by_size, min(len(by_size), 12))
        for turn, base in enumerate([*tightest, *by_size[:1], *others[:1], *by_size[1:4], *others[1:]]):
            for variable, side in product(chart.free, (1, -1)):
                for depth in _DEPTHS:
                    point = chart.moved(base.candidate.point, {variable.name: float(side * depth)})
                    if ledger.spent > end + self.budget * (turn < 3):
                        return
                    outcome = point is not None and ledger.tested(replace(base.candidate, point=point))
                    if outcome and outcome.having(Finding.OUT_OF_REACH):
                        break

    def _worst_signs_far_out(self) -> None:
        """These signs depend on the point, and a sum of them may have to be long to pass its bound."""
        ledger, chart, drawers = self.ledger, self.space.chart, self.space.drawers
        names = [name for name, drawer in drawers.items() if drawer.worst]
        base = next((x.candidate for x in ledger.passed() if x.candidate.point in self.plain), None)
        ledger.allowance, end = 2 * self.budget, ledger.spent + 3 * self.budget
        ways = sorted(product(chart.free, (1, -1)), key=lambda way: not way[0].whole)
        for variable, side in ways if base and names and self.bounds else ():
            for depth in _COUNTING_DEPTHS if variable.whole else _DEPTHS[:3]:
                point = base and chart.moved(base.point, {variable.name: float(side * depth)})
                if not (base and point and (settings := self.space.settings(point))) or ledger.spent > end:
                    break
                recipes = zip(*(drawers[name].of_worst_signs(settings[name]) for name in names), strict=False)
                worst = ({**base.recipes, **dict(zip(names, each, strict=True))} for each in recipes)
                if not all((found := ledger.tested(Candidate(point, x))) and found.holds for x in worst):
                    break

    def _climbs(self, index: int, budget: float) -> None:
        ledger = self.ledger
        ledger.allowance, end = self._allowance(), ledger.spent + budget
        for turn, start in enumerate(self._starts(index)):
            if ledger.spent > end:
                return
            climb(ledger, start, index, budget / 6, moves_point=turn % 3 != 1 and not self.space.is_listed)

    def _starts(self, index: int) -> Iterator[Outcome]:
        """The tightest example of each make; and others, as a bound is often tight for a dull reason."""
        makes: dict[object, list[Outcome]] = defaultdict(list)
        for outcome in self.ledger.passed():
            if tightness(outcome, index) < math.inf and self.space.chart.is_moderate(outcome.candidate.point):
                families = (x.family for recipe in outcome.candidate.recipes.values() for x in recipe[:1])
                makes[tuple(families)].append(outcome)
        ranked = sorted(
            (min(group, key=lambda x: tightness(x, index)) for group in makes.values()),
            key=lambda x: tightness(x, index),
        )
        everything = [outcome for group in makes.values() for outcome in group]
        for turn, start in enumerate(ranked):
            yield start
            if turn % 2:
                yield self.random.choice(everything)

    def simplest_failure(self) -> Outcome:
        assert self.ledger.failure is not None
        if self.followed and self.followed[-1].hunt.trials.found(Finding.FAILS):
            return self.followed[-1].failure(simplest=True)
        self.ledger.allowance = _PATIENCE
        return shrunk(self.ledger, self.ledger.failure, sorted(self.edges, key=complexity), 16 * self.budget)
