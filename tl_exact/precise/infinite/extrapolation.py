"""The last resort for a limit: a guess from a few values. Whoever gets one is told that it is an estimate."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count, pairwise

from flint import arb, ctx, fmpq

from tl_exact.errors import LimitError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.infinite.convergence import Behaviour
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import AmbiguousError, Value, within

Function = Callable[[fmpq, Scope], Value]

_STEPS = 1_500_000
_MOST_VALUES = 48
_FEWEST_VALUES = 5


def _values(
    function: Function, points: Iterable[fmpq], scope: Scope, allowed: int = _STEPS
) -> Iterator[tuple[fmpq, arb]]:
    """For as long as they are cheap enough, and accurate. The cost may grow steeply from one to the next."""
    steps, fresh = scope.policy.steps, scope.fresh()
    end, cost = steps.spent + min(allowed, (steps.limit - steps.spent) / 2), 1
    with suppress(LimitError, UndecidedError, AmbiguousError):
        for _, x in zip(range(_MOST_VALUES), points, strict=False):
            before = steps.spent
            value = arb(function(x, fresh))
            if value.rel_one_accuracy_bits() < ctx.prec // 3:
                return
            yield x, value.mid()
            cost, earlier = steps.spent - before + 1, cost
            if steps.spent + cost * min(cost / earlier, 8) > end:
                return


def _by_epsilon(samples: Iterable[tuple[fmpq, arb]]) -> Iterator[arb]:
    """Wynn's algorithm, which removes powers of x and of its logarithm if x grows geometrically."""
    row: list[arb] = []
    for _, value in samples:
        new = [value]
        for before, last in zip([arb(0), *row], row, strict=False):
            if (step := (new[-1] - last).mid()) == 0:
                break
            new.append((before + 1 / step).mid())
        row = new
        yield row[(len(row) - 1) // 2 * 2]


def _by_polynomials(samples: Iterable[tuple[fmpq, arb]]) -> Iterator[arb]:
    """Neville's algorithm in 1/x, which needs no large x."""
    points, row = list[fmpq](), list[arb]()
    for x, value in samples:
        new = [value]
        for earlier, last in zip(reversed(points), row, strict=True):
            new.append(((x * new[-1] - earlier * last) / (x - earlier)).mid())
        points, row = [*points, x], new
        yield row[-1]


def _settled(guesses: Iterator[arb], tolerance: arb, seen: list[arb]) -> arb:
    """The guess that differs least from the two before it, with ten times that difference as its radius."""
    best, last = arb.nan(), list[arb]()
    for guess in guesses:
        last = [*last[-2:], guess]
        size = max(x.abs_upper() for x in seen[-3:])
        ball = guess + within(10 * max((guess - x).abs_upper() for x in last) + size * tolerance / 4)
        if len(seen) >= _FEWEST_VALUES and len(last) == 3 and not best.rad() <= ball.rad():
            best = ball
        if best.rad() <= size * tolerance:
            break
    return best


def _grows(sizes: list[arb], count: int) -> int:
    """The common sign of the last ``count``, if they do not shrink; or 0."""
    last = sizes[-count:]
    steady = len(last) == count and all(b / a > fmpq(999, 1000) for a, b in pairwise(last))
    return values.sign(last[-1]) if steady else 0


def estimated_limit(function: Function, is_whole: bool, scope: Scope) -> arb | Behaviour | None:
    """Of function(x) as x grows. The radius is a guess."""
    tolerance, seen = values.tolerance(), list[arb]()

    def noted(samples: Iterable[tuple[fmpq, arb]]) -> Iterator[tuple[fmpq, arb]]:
        for sample in samples:
            seen.append(sample[1])
            yield sample

    def changes() -> list[arb]:
        return [b - a for a, b in pairwise(seen)]

    with working_precision(2 * ctx.prec):
        # Neither kind of point keeps in step with a short period.
        points = (fmpq(3**j) if is_whole else fmpq(103, 101) * 7**j for j in count(1))
        best = _settled(_by_epsilon(noted(_values(function, points, scope))), tolerance, seen)
        floor = tolerance * max(map(arb.abs_upper, seen), default=0)
        sign = _grows(changes(), max(_FEWEST_VALUES - 1, 3 * len(seen) // 4))
        if sign and abs(changes()[-1]) > floor:  # rounding errors can grow steadily too
            return Behaviour(False, sign)
        if len(seen) < 4 or not all(abs(b) <= floor or abs(b) < abs(a) for a, b in pairwise(changes()[-3:])):
            return None
        if is_whole and not best.rad() <= floor:
            samples = _values(function, map(fmpq, count(21, 5)), scope)
            other = _settled(_by_polynomials(noted(samples)), tolerance, seen)
            best = (
                other if not best.is_finite() or (other.rad() < best.rad() and other.overlaps(best)) else best
            )
    if best.contains(0) and best.rad() <= floor:
        return arb(0)
    return best if best.is_finite() else None


def estimated_divergence(term: Function, first: int, scope: Scope) -> int | None:
    """The sign of the infinity that a sum seems to be, as its terms do not shrink; 0 if they seem to end."""
    points = (fmpq(first + j + 2**j // 16) for j in range(14))
    terms = [value for _, value in _values(term, points, scope, _STEPS // 10)]
    if len(terms) >= _FEWEST_VALUES and all(x == 0 for x in terms[-_FEWEST_VALUES:]):
        return 0
    return _grows(terms, _FEWEST_VALUES - 1) or None
