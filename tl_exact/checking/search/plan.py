"""The search of one part of a statement: which strategy runs when, and on how many steps."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice, product
from random import Random
from statistics import median_low

from tl_exact.checking.claim import Claim, inert_points
from tl_exact.checking.domain import Domain
from tl_exact.checking.judge import Finding, Judgement
from tl_exact.checking.points import Sample, complexity, is_tower, place_of
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search import draws
from tl_exact.checking.search.chart import Chart
from tl_exact.checking.search.crossings import Crossings
from tl_exact.checking.search.descent import descend, tightest
from tl_exact.checking.search.edges import faces, lattice, small_indices, sweep, vertices
from tl_exact.checking.search.gaps import Gaps
from tl_exact.checking.search.pursuit import pursue
from tl_exact.checking.search.rays import DEPTHS, FEW_DEPTHS, Ray, corners, ends_of_pieces, headings
from tl_exact.checking.search.resonances import resonances
from tl_exact.checking.search.sampling import Sampler
from tl_exact.checking.search.shrinking import shrunk
from tl_exact.checking.search.towers import towers
from tl_exact.checking.search.trends import difference, falling_goal, log_ratio, measures
from tl_exact.checking.search.trials import Trials
from tl_exact.errors import InputError
from tl_exact.precise.scope import Policy
from tl_exact.symbolic.nodes.base import names_in

STEPS_PER_EXAMPLE = 1000  # a step is about one arithmetic operation on balls

_CHEAP_FACTOR = 3
_FEWEST_POINTS = 10
_PILOTS = 3
_MOST_FOR_A_POINT = 3_000_000
_LEAST_REACH = {True: 2, False: 3}  # the depth that a ray must get to, for an integer and for a real
_LEAST_CORNER_REACH = 32
_FOLLOWING = 8  # times the budget of a stage, for one point on a ray whose slack is falling
_LEAST_FOR_FOLLOWING = 1_200_000  # as a verdict hangs on it
_LONG_SUMS = 6  # times the budget of a stage, for one point on the first ray through the whole numbers
_COUNTED = 400
_PROGRAM_SPAN = 6
_MOST_SHARPENED = 2


class Hunt:
    """Every method raises ``RefutedError`` once a point fails.

    ``examples`` sets the effort: each stage has about ``STEPS_PER_EXAMPLE`` steps for each.
    """

    def __init__(
        self,
        claim: Claim,
        goals: tuple[Comparison, ...],
        policy: Policy,
        examples: int,
        seed: int,
        deep: bool,
        progress: Callable[[], None],
    ) -> None:
        self.claim, self.seed, self.random = claim, seed, Random(seed)
        self.domain = Domain(claim, policy, goals)
        self.sampler = Sampler(goals, self.domain, deep)
        self.chart = Chart(self.sampler)
        self.trials = Trials(goals, replace(policy, estimated=set()), progress)
        self.bounds = [index for index, goal in enumerate(goals) if goal.is_bound]
        self.examples, self.budget = examples, examples * STEPS_PER_EXAMPLE
        self.listed = inert_points(claim.cases) or self.domain.every_point(4 * examples)
        self.usual = 1  # the steps that an ordinary point takes
        self.count = examples
        self.is_one_of_many = False  # as for each member of a class of functions
        self.doubt: str | None = None  # why finding no counterexample is not enough

    def first_look(self, count: int | None) -> None:
        """A finite domain in full; of any other, the given points and the simplest edges."""
        trials = self.trials
        if self.listed is not None:
            trials.policy.frugal = False  # there is no other point to try
            for sample in self.listed:
                self.try_point(sample)
            return
        trials.allowance, trials.ranges = _MOST_FOR_A_POINT, self._ranges_for_programs()
        trials.is_far = self.chart.is_far
        trials.test_all(self._starting_points(), float("inf"))
        pilots = [trials.tested(sample) for sample in islice(self._plain_points(), _PILOTS)]
        self.usual = median_low([trial.steps for trial in pilots if trial.holds] or [self.budget // 10]) + 100
        trials.allowance = max(self.budget // 8, 4 * self.usual)
        affordable = min(self.budget // self.usual, _CHEAP_FACTOR * self.examples)
        self.count = count or max(affordable, min(self.examples, _FEWEST_POINTS))
        self._within(sweep(self.sampler, max(self.count // 3, 8), self.random), self.count // 3)
        for base in self._bases()[:1]:
            self._within(faces(self.chart, base), self.count // 4)

    def _ranges_for_programs(self) -> dict[str, range]:
        """A ``computed`` function may take ages on a large integer, unless the claim says how large."""
        names, plain = self.trials.program_inputs, self.chart.typical(0)
        ranges = {}
        for variable in (v for v in self.chart.free if v.whole and v.name in names):
            if plain and (axis := self.chart.axis(variable, plain)) and None in (axis.low, axis.high):
                start = int(next((end for end in (axis.low, axis.high) if end is not None), 0))
                ranges[variable.name] = range(start - _PROGRAM_SPAN, start + _PROGRAM_SPAN + 1)
        return ranges

    def _within(self, samples: Iterable[Sample | None], count: int) -> None:
        """As many as twice the usual cost of ``count`` points will pay for."""
        self.trials.test_all(
            samples, 2 * count * max(self.usual, STEPS_PER_EXAMPLE // 2), least=min(count, 8)
        )

    def _starting_points(self) -> Iterator[Sample]:
        names = [variable.name for variable in self.domain.variables]
        for point in inert_points(self.claim.try_first):
            if set(point) != set(names):
                wanted = f"each point of try_first must give {', '.join(names)}"
                raise InputError(f"{self.claim.id}: {wanted}; got {dict(point)}")
            if self.domain.admits(sample := {name: point[name] for name in names}):
                yield sample

    def _plain_points(self) -> Iterator[Sample]:
        yield from filter(None, map(self.chart.typical, range(_PILOTS)))
        yield from sweep(self.sampler, 8, Random(self.seed))

    def second_opinion(self) -> None:
        """For a statement that is proved: a glance at its ends, by code that the proof does not share."""
        if self.listed is None and (bases := self._bases()):
            self._rays(bases[0], self.budget / 4, thorough=False)

    def lengthen(self, factor: int) -> None:
        self.count, self.budget = factor * self.count, factor * self.budget

    def long_search(self) -> None:
        if self.listed is not None:
            self._more_digits()
            return
        trials, count = self.trials, self.count
        self._within(sweep(self.sampler, count // 3, self.random), count // 4)
        draws.with_hypothesis(self.sampler, trials, count // 8, count * self.usual / 4, self.random)
        self._within(draws.direct_draws(self.sampler, trials, count, self.random), count // 2)
        trials.test_all(lattice(self.sampler, 8 * self.examples), self.budget / 4)
        for base in self._bases()[:1] if self.bounds else ():
            for vertex in vertices(self.chart, base):
                self._within([vertex, *faces(self.chart, vertex)], max(count // 3, _FEWEST_POINTS))
        rays = self._far_ends() if self.chart.free and self._bases() else []
        for ray in (ray for ray in rays if ray.headings[0].is_open and ray.base is rays[0].base):
            for sample in towers(ray) if self.bounds else ():
                trials.glance(sample)
        persistence = min(16 * trials.allowance, _MOST_FOR_A_POINT)
        far = max(_FOLLOWING * self.budget, _LEAST_FOR_FOLLOWING)
        end = trials.spent + 2 * far
        self.doubt = next(filter(None, [self._followed(ray, far, end) for ray in rays]), None)
        trials.test_all(self._cuts_beyond_reach(), self.budget / 4, least=_MOST_SHARPENED)
        gaps = Gaps(self.chart, trials, self.random, persistence, self.budget / 2)
        self.doubt = self.doubt or gaps.first_left() or self._short_end(rays, persistence)
        simplest = sorted((trial.sample for trial in trials.passed()), key=complexity)
        has_pairs = any(goal.operator == "!=" for goal in trials.goals) and len(self.chart.free) > 1
        bases = self._bases()[:1] + simplest * has_pairs
        crossing = Crossings(self.chart, trials).first_doubt(bases, self.budget)
        self.doubt = self.doubt or crossing
        for base in self._bases()[:1] if self.bounds else ():
            trials.test_all(ends_of_pieces(self.chart, base), self.budget / 4, least=_FEWEST_POINTS)
        for base in self._bases()[:1]:
            trials.test_all(small_indices(self.chart, base), self.budget / 4, least=_FEWEST_POINTS)
        self._more_digits()
        for sample, judgement in trials.found(Finding.UNSURE)[:_MOST_SHARPENED]:
            trials.confirm(sample, judgement.goal, far)

    def _cuts_beyond_reach(self) -> Iterator[Sample | None]:
        """Where the formula changes at a fixed whole number, which is larger than any that has answered."""
        for base, variable in product(self._bases()[:1], (v for v in self.chart.free if v.whole)):
            name, choices = variable.name, self.sampler.choices_within(variable, base)
            reach = max(abs(trial.sample[name]) for trial in self.trials.passed())
            for switch in choices.switches if choices else ():
                cuts = choices.cuts(switch) if choices and names_in(switch) == {name} else []
                beyond = (x for cut in cuts if choices and abs(x := choices.beside(cut, 1, 0)) > reach)
                yield from (self.chart.moved(base, {name: value}) for value in islice(beyond, 1))

    def _more_digits(self) -> None:
        """Sides that agree to the usual digits may differ further on, as tanh(x) and 1 do for large x."""
        samples = self._bases() if self.listed is None else [trial.sample for trial in self.trials.passed()]
        for sample in samples[:_MOST_SHARPENED]:
            self.trials.sharpen(sample, self.budget / 4 if self.listed is None else _MOST_FOR_A_POINT / 10)

    def try_point(self, sample: Sample) -> None:
        """A point from outside the search, which may be outside the domain."""
        if (whole := self.sampler.completed(sample)) is not None and self.domain.admits(whole):
            self.trials.tested(whole)

    def covers_its_list(self) -> bool:
        """Whether each point of a finite domain was tried, or is surely outside it."""
        conditions = [c for v in self.domain.variables if not v.idle for c in v.conditions]
        return all(
            s in self.trials or self.domain.admits(s, tuple(conditions)) is False for s in self.listed or ()
        )

    def is_mostly_unanswered(self) -> bool:
        """Of the ordinary points, by the operators' definitions."""
        unanswered = {id(sample): sample for sample, _ in self.trials.found(Finding.OUT_OF_REACH)}
        passed = self.trials.passed()
        missed = [*unanswered.values(), *(trial.sample for trial in passed if trial.by_rules)]
        answered = (t for t in passed if not t.by_rules and self.chart.is_moderate(t.sample))
        count = sum(map(self.chart.is_moderate, missed))
        return not passed or sum(1 for _ in islice(answered, count)) < count

    def real_tie(self) -> Sample | None:
        return Gaps(self.chart, self.trials, self.random, self.trials.allowance, 0).real_tie()

    def _bases(self) -> list[Sample]:
        """Where rays start: plain points, and the simplest at which the statement is known to hold."""
        plain = [
            sample
            for sample in filter(None, map(self.chart.typical, (0, 1)))
            if self.trials.tested(sample).holds
        ]
        simplest = sorted((trial.sample for trial in self.trials.passed()), key=complexity)[:1]
        return plain[:1] + simplest + plain[1:]

    def tightest_points(self) -> list[Sample]:
        passed = self.trials.passed()
        ranked = (tightest(passed, index, way) for index in self.bounds for way in (log_ratio, difference))
        return [trials[0].sample for trials in ranked if trials]

    def _tight_bases(self) -> list[Sample]:
        ordinary = [trial for trial in self.trials.passed() if self.chart.is_moderate(trial.sample)]
        found = []
        for index in self.bounds:
            goal = self.trials.goals[index]
            # Where a bound is reached it has no slack to rank, and no room to grow.
            reached = [
                t
                for t in ordinary
                if t.judgements[index].slack is None and not (t.judgements[index].sides or (0,))[0] == 0
            ]
            ranked = tightest(ordinary, index, measures((goal.left, goal.right))[0])
            found += [trial.sample for trial in (*reached[:1], *ranked[:1])]
        return found

    def _far_ends(self) -> list[Ray]:
        """Rays, scattered points and descents. The rays that are returned may be followed further."""
        bases, trials, budget = self._bases(), self.trials, self.budget
        rays = self._rays(bases[0], budget)
        trials.test_all(self._counted(bases[0]), budget / 4)
        bounded = [side for index in self.bounds for side in trials.goals[index].parts]
        trials.test_all(resonances(self.chart, bounded, bases[0]), budget / 4)
        scattered = (
            self.chart.scattered(self.random.choice(bases), self.random) for _ in range(self.examples)
        )
        trials.test_all(scattered, budget / 2)
        if self.bounds:
            descend(self.chart, trials, 2 * budget, least=3 * min(self.examples, _FEWEST_POINTS))
        others = [*self._tight_bases(), *bases[1:]] if len(self.chart.free) > 1 else []
        end = trials.spent + budget * (1 if self.bounds else 1 / 4)
        for place, base in enumerate(others):
            if trials.spent < end or (place < 2 and self.bounds):
                rays += self._rays(base, budget / 2, thorough=bool(self.bounds))
        end = trials.spent + budget / 2
        for corner in corners(list(headings(self.chart, bases[0])), self.random):
            if trials.spent < end:
                ray = Ray(self.chart, trials, bases[0], corner, trials.allowance)
                ray.walk(budget / 8, FEW_DEPTHS, thorough=False)
                rays += [ray] * (ray.reach >= _LEAST_CORNER_REACH)
        for index in self.bounds if len(self.chart.free) > 1 else ():
            rays += pursue(self.chart, trials, index, budget / len(self.bounds), self.is_one_of_many)
        return rays

    def _rays(self, base: Sample, budget: float, thorough: bool = True) -> list[Ray]:
        ways = sorted(
            headings(self.chart, base), key=lambda heading: (not heading.counts, not heading.is_open)
        )
        rays, end = [], self.trials.spent + budget
        for place, heading in enumerate(ways):
            share = max(end - self.trials.spent, 0) / (len(ways) - place)
            must = thorough and heading.is_open
            if share > self.usual or must:
                long_sums = budget * (_LONG_SUMS if self.bounds and budget == self.budget else 1)
                allowance = max(self.trials.allowance, long_sums if heading.counts and thorough else 0)
                rays.append(ray := Ray(self.chart, self.trials, base, (heading,), allowance))
                ray.walk(share, DEPTHS if share > 2 * len(DEPTHS) * self.usual else FEW_DEPTHS, must)
        return rays

    def _counted(self, base: Sample) -> Iterator[Sample | None]:
        """Each whole number in turn, as a formula may fail at one that nothing singles out."""
        axes = [(v, axis) for v in self.chart.free if v.whole and (axis := self.chart.axis(v, base))]
        for step in range(_COUNTED):
            for variable, axis in axes:
                for side in (1, -1):
                    value = base[variable.name] + side * step
                    if (end := axis.end(side)) is None or side * (end - int(value)) >= 0:
                        yield self.chart.moved(base, {variable.name: value})

    def _followed(self, ray: Ray, allowance: float, end: float) -> str | None:
        """Go on along a ray for as long as a bound seems about to fail on it; if it still does, say so."""
        if (index := falling_goal(ray)) is None:
            return None
        for more in (allowance // 4, allowance):
            if self.trials.spent > end:
                break
            reach, ray.allowance = ray.reach, more
            ray.creep(more)
            if (index := falling_goal(ray)) is None:
                return None
            if ray.reach == reach and not (ray.obstacle and ray.obstacle.ran_out):
                break
        # Two variables may have to run out at very different speeds.
        if len(ray.headings) > 1 and (midway := ray.at(min(ray.reach, _LEAST_CORNER_REACH))):
            for heading in ray.headings:
                (single := Ray(self.chart, self.trials, midway.sample, (heading,), allowance)).walk(allowance)
                for sample in towers(single):
                    self.trials.glance(sample)
        bound = f" of {self.trials.goals[index]}" if len(self.trials.goals) > 1 else ""
        farthest = place_of({name: ray.answers[ray.reach].sample[name] for name in self.trials.names})
        return f"as {ray}, the slack{bound} is heading through zero; it was followed as far as {farthest}"

    def _short_end(self, rays: list[Ray], allowance: float) -> str | None:
        """An open end towards which no ray got past the ordinary points."""
        ends: dict[tuple[str, int], list[Ray]] = {}
        for ray in rays:
            if len(ray.headings) == 1 and (heading := ray.headings[0]).is_open:
                ends.setdefault((heading.variable.name, heading.side), []).append(ray)
        for group in ends.values():
            least = _LEAST_REACH[group[0].headings[0].variable.whole]
            if any(ray.reach >= least for ray in group) or not any(ray.obstacle for ray in group):
                continue
            retries = (
                Ray(self.chart, self.trials, base, group[0].headings, allowance) for base in self._bases()
            )
            obstacle = next(ray.obstacle for ray in group if ray.obstacle)
            if obstacle.is_unanswered and not any(ray.at(least) for ray in retries):
                reason = next(j.reason for j in obstacle.judgements if j.finding is Finding.OUT_OF_REACH)
                return f"no point towards {group[0]} gave an answer; at {place_of(obstacle.sample)}, {reason}"
        return None

    def simplest_failure(self) -> tuple[Sample, Judgement]:
        first = self.trials.found(Finding.FAILS)[0]
        if self.listed is not None or any(map(is_tower, first[0].values())):
            return first
        return shrunk(self.chart, self.trials, self.seed, max(4 * self.budget, 30 * self.usual))
