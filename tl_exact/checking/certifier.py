"""Inequalities on a compact box, by bisection in ball arithmetic."""

import heapq
import math
from collections.abc import Callable, Iterator, Mapping
from itertools import count

import sympy as sp
from flint import arb, fmpq

from tl_exact.budget import check_time
from tl_exact.checking.domain import Domain
from tl_exact.checking.points import Sample, simplest_between
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Certificate
from tl_exact.errors import TLExactError
from tl_exact.precise import values
from tl_exact.precise.arithmetic import relation_truth
from tl_exact.precise.evaluator import Policy, Scope, value_at
from tl_exact.precise.precision import exact_rational, working_precision
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Functional
from tl_exact.symbolic.nodes.series import ROUGH

Box = dict[str, tuple[fmpq, fmpq]]
Stated = Mapping[str, tuple[sp.Expr, sp.Expr]] | None

_BITS = 96
_DEEPEST = 120


def certify(
    goals: tuple[Comparison, ...],
    domain: Domain,
    stated: Stated,
    most_parts: int,
    doubt: Callable[[Sample], None],
) -> Certificate | None:
    """Cover the box, taking its worst part first. A point that looks false is handed to ``doubt``."""
    unfit = (Functional, fn.Integral, fn.Derivative, *(() if stated else ROUGH))
    if any(not g.is_bound or g.left.has(*unfit) or g.right.has(*unfit) for g in goals):
        return None
    policy = Policy(frugal=True)
    whole = {variable.name for variable in domain.variables if variable.whole}
    with working_precision(_BITS):
        box = _box(domain, stated, policy)
        if box is None:
            return None
        order, conditions = count(), [c for c in domain.conditions if c.names <= box.keys()]
        pending, parts = [(0.0, next(order), 0, box)], 0
        for _ in range(most_parts):
            check_time()
            if not pending:
                return (
                    Certificate({name: (str(low), str(high)) for name, (low, high) in box.items()}, parts)
                    if parts
                    else None
                )
            _, _, depth, part = heapq.heappop(pending)
            halves = list(_halves(part, box, whole))
            for half in halves or [part]:
                scope = Scope({name: _ball(*ends) for name, ends in half.items()}, policy)
                if any(_truth(c, scope)[0] is False for c in conditions):
                    continue
                truths = [_truth(goal, scope) for goal in goals]
                if all(truth for truth, _ in truths):
                    parts += 1
                    continue
                stuck = depth > _DEEPEST or not halves
                if stuck or any(truth is False for truth, _ in truths):
                    centre = {
                        n: values.rational(a if n in whole or a == b else simplest_between(a, b))
                        for n, (a, b) in half.items()
                    }
                    doubt(centre)
                    if stuck:
                        return None
                heapq.heappush(pending, (min(room for _, room in truths), next(order), depth + 1, half))
    return None


def _truth(relation: Comparison, scope: Scope) -> tuple[bool | None, float]:
    """Whether it holds on the whole part or on none of it, and the least room it might have."""
    try:
        difference = value_at(relation.left, scope) - value_at(relation.right, scope)
    except TLExactError:
        return None, 0.0
    room = float((arb(difference) * (1 if ">" in relation.operator else -1)).lower())
    return relation_truth(relation.operator, difference), 0.0 if math.isnan(room) else room


def _ball(low: fmpq, high: fmpq) -> values.Value:
    if low == high:
        return low
    ball = arb(low).union(high)
    return ball.nonnegative_part() if low >= 0 else ball


def _halves(part: Box, box: Box, whole: set[str]) -> Iterator[Box]:
    """Integers are separated first; then the side that is longest, for its share of the box, is cut."""
    wide = [name for name, (low, high) in part.items() if low < high]
    if wide:
        name = max(wide, key=lambda n: (n in whole, (part[n][1] - part[n][0]) / (box[n][1] - box[n][0])))
        low, high = part[name]
        middle = fmpq(((low + high) / 2).floor()) if name in whole else (low + high) / 2
        yield {**part, name: (low, middle)}
        yield {**part, name: (middle + int(name in whole), high)}


def _box(domain: Domain, stated_box: Stated, policy: Policy) -> Box | None:
    """The claim's own box, or else the smallest one found around the whole domain."""
    box: Box = {}
    for variable in (v for v in domain.variables if not v.idle):
        scope = Scope({name: _ball(*ends) for name, ends in box.items()}, policy)
        stated = (stated_box or {}).get(variable.name)
        ends = []
        for bounds, side in zip(
            [[x] for x in stated] if stated else (variable.lower, variable.upper), (1, -1), strict=True
        ):
            try:
                known = [side * value_at(bound, scope) for bound in bounds]
            except TLExactError:
                return None
            rounded = [
                x if values.is_exact(x) else _rounded_down(x) for x in known if values.is_moderate(arb(x))
            ]
            if not rounded:
                return None
            ends.append(side * (fmpq(max(rounded).ceil()) if variable.whole else max(rounded)))
        if ends[0] > ends[1]:
            return None
        box[variable.name] = ends[0], ends[1]
    return box


def _rounded_down(ball: arb) -> fmpq:
    return fmpq((exact_rational(ball.lower()) * 2**20).floor(), 2**20)
