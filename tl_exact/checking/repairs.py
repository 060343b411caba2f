"""For a false identity, a nearby one that holds: off by a sign, a simple constant or a simple power."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice, product
from random import Random

import sympy as sp
from flint import arb

from tl_exact.budget import OutOfStepsError, Steps
from tl_exact.checking.checker import Effort, check_claim, limited_policy
from tl_exact.checking.claim import Claim, classes_of, goals_of, inert_points
from tl_exact.checking.domain import Domain
from tl_exact.checking.edits import replaced, sign_flips
from tl_exact.checking.judge import Finding, judge
from tl_exact.checking.points import Sample, scope_at
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.edges import sweep
from tl_exact.checking.search.sampling import Sampler
from tl_exact.errors import TLExactError
from tl_exact.precise.evaluator import Policy, Scope, value_at
from tl_exact.precise.values import Value
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.operators import FRACTIONAL

_POINTS = 4
_MOST_SIGN_FLIPS = 24
_MOST_CHECKED = 3
_SECONDS = 20.0
_STEPS = 200_000

Failure = tuple[Sample, Value, Value]


def repaired(claim: Claim, effort: Effort) -> str | None:
    """The mended statement, which has been through the whole checker; None if no simple mend works."""
    goals = goals_of(claim)
    if len(goals) != 1 or goals[0].operator != "==" or classes_of(claim):
        return None
    likely: list[Comparison] = []
    with limited_policy(min(_SECONDS, effort.time_limit)) as policy:
        failures = _failures(claim, policy, effort.seed)
        rescaled, flipped = _rescaled(goals[0], failures, policy), _sign_changes(goals[0], failures, policy)
        for candidate in chain(rescaled, flipped) if failures else ():
            findings = (judge(candidate, sample, _one_point(policy)).finding for sample, _, _ in failures)
            if candidate.left - candidate.right != 0 and all(found is Finding.HOLDS for found in findings):
                likely.append(candidate)
            if len(likely) == _MOST_CHECKED:
                break
    return next(
        (
            str(c)
            for c in likely
            if check_claim(replace(claim, statement=c, expect=None), replace(effort, shrink=False))
        ),
        None,
    )


def _one_point(policy: Policy) -> Policy:
    return replace(policy, steps=Steps(_STEPS))


def _failures(claim: Claim, policy: Policy, seed: int) -> list[Failure]:
    """A few failing points, unlike one another so that they tell the candidates apart."""
    domain, random = Domain(claim, policy), Random(seed)
    samples = inert_points(claim.cases) or sweep(Sampler(goals_of(claim), domain, deep=False), 40, random)
    random.shuffle(samples)
    judged = ((sample, judge(goals_of(claim)[0], sample, _one_point(policy))) for sample in samples)
    failing = ((sample, *j.sides) for sample, j in judged if j.finding is Finding.FAILS and j.sides)
    return list(islice(failing, _POINTS))


def _shapes(goal: Comparison) -> Iterator[sp.Expr]:
    symbols = sorted(symbols_of(goal.left) | symbols_of(goal.right), key=str)
    constants = [sp.S.One, sp.sqrt(2), sp.pi, 1 / sp.pi, sp.sqrt(sp.pi), 1 / sp.sqrt(sp.pi), sp.sqrt(3)]
    yield from constants
    steps = [sp.Rational(n, 2) for n in (2, -2, 1, -1, 4, -4, 3, -3, 6, -6)]
    powers = [2 ** (step * s) for s in symbols for step in steps]
    yield from (power * constant for constant in constants[:2] for power in powers)
    yield from (shape for s in symbols for shape in (s, 1 / s, (-1) ** s, s + 1, 1 / (s + 1)))
    for a, b in product(symbols, repeat=2):
        yield from (2 ** (side * a * (b + shift)) for side in (1, -1) for shift in (0, -1, 1) if a != b)


def _rescaled(goal: Comparison, failures: list[Failure], policy: Policy) -> Iterator[Comparison]:
    scopes = [scope_at(sample, policy) for sample, _, _ in failures]
    if all(left != 0 and right != 0 for _, left, right in failures):
        for shape in _shapes(goal):
            with suppress(TLExactError, ZeroDivisionError):
                ratios = [
                    left / right / value_at(shape, s)
                    for (_, left, right), s in zip(failures, scopes, strict=True)
                ]
                if (factor := _common_fraction(ratios)) is not None:
                    yield replace(goal, right=factor * shape * goal.right)
    if (offset := _common_fraction([left - right for _, left, right in failures])) is not None:
        yield replace(goal, right=goal.right + offset)


def _common_fraction(numbers: list[Value]) -> sp.Rational | None:
    first = float(arb(numbers[0]))
    if not 1e-4 < abs(first) < 1e4:
        return None
    guess = Fraction(first).limit_denominator(1024)
    close = all(abs(arb(x) * guess.denominator - guess.numerator) < 1e-30 for x in numbers)
    return sp.Rational(guess) if close else None


def _sign_changes(goal: Comparison, failures: list[Failure], policy: Policy) -> Iterator[Comparison]:
    """Not those that merely wipe a term out."""
    for side in ("right", "left"):
        expr = getattr(goal, side)
        for path, term in islice(sign_flips(expr), _MOST_SIGN_FLIPS):
            if (changed := replaced(expr, path, term)) is not None:
                new = sp.Add(*set(sp.Add.make_args(changed)) - set(sp.Add.make_args(expr)))
                if not all(_is_void(new, scope_at(sample, _one_point(policy))) for sample, _, _ in failures):
                    yield replace(goal, **{side: changed})


def _is_void(expr: sp.Expr, scope: Scope) -> bool:
    """Whether it is zero because there is nothing in it, rather than because its parts cancel."""
    if expr.is_Add or expr.is_Mul:
        return (all if expr.is_Add else any)(_is_void(part, scope) for part in expr.args)
    with suppress(TLExactError, OutOfStepsError):
        if isinstance(expr, fn.Sum):
            expr = expr.of(fn.Abs(expr.function))
        elif isinstance(expr, (fn.Integral, *FRACTIONAL)):
            low, high = expr.ends if isinstance(expr, fn.Integral) else (expr.limit_point, expr.point)
            inside = (low + (high - low) * sp.Rational(n, 13) for n in range(1, 13))
            return all(_is_void(substituted(expr.function, {expr.variable: x}), scope) for x in inside)
        return bool(value_at(expr, scope) == 0)
    return False
