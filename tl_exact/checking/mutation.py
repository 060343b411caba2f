"""Errors planted in claims that hold, to show that the checker would have caught them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random

import sympy as sp

from tl_exact.checking.checker import Effort, check_claim
from tl_exact.checking.claim import Claim, goals_of, integers_of
from tl_exact.checking.edits import Path, places, replaced, sign_flips
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Result, bound_sides
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.kernels import DeltaKernel, FgnCovariance, TauLeft, TauRight
from tl_exact.symbolic.nodes.operators import FractionalOperator
from tl_exact.symbolic.nodes.powers import HeldPower, TruncatedPower
from tl_exact.symbolic.nodes.series import Takagi

_AUDIT_FACTOR = 4
_SLIGHT = sp.Rational(1, 10**9)
_TINY = sp.Rational(1, 10**20)


@dataclass(frozen=True)
class Mutant:
    """``outcome`` is one of:

    - caught: it came out refuted or undecided;
    - equivalent, or weaker for a bound: it holds, and a longer search with another seed agrees;
    - escaped: it passed, and that longer search refuted it.
    """

    kind: str
    statement: str
    verdict: str
    outcome: str


def mutants_of(result: Result, effort: Effort) -> list[Mutant]:
    effort = replace(effort, shrink=False)
    return (
        [_judged(kind, goal, result.claim, effort) for kind, goal in _planted(result, effort)]
        if result
        else []
    )


def _judged(kind: str, goal: Comparison, claim: Claim, effort: Effort) -> Mutant:
    mutant = replace(claim, statement=goal, expect=None)
    result = check_claim(mutant, effort)
    if not result:
        return Mutant(kind, str(goal), result.verdict, "caught")
    longer = replace(mutant, examples=_AUDIT_FACTOR * example_count(claim, replace(effort, deep=False)))
    escaped = check_claim(longer, replace(effort, seed=effort.seed + 1, deep=False)).verdict == "refuted"
    return Mutant(
        kind, str(goal), result.verdict, "escaped" if escaped else "weaker" if goal.is_bound else "equivalent"
    )


def _planted(result: Result, effort: Effort) -> Iterator[tuple[str, Comparison]]:
    claim = result.claim
    random = Random(f"{effort.seed} {claim.id}")
    for goal, sides in zip(goals_of(claim), bound_sides(result), strict=True):
        if goal.operator == "==":
            side = "right" if goal.right != 0 else "left"
            yield (
                "factor 1 + 1e-20",
                replace(goal, **{side: _one_term_scaled(getattr(goal, side), goal.right == 0)}),
            )
        elif goal.is_bound and (pushed := _past_sharp(goal, sides)):
            yield "bound past sharp", pushed
    edits = {"flipped sign": _signs, "shifted index": _indices, "changed exponent": _exponents}
    for kind, edit in edits.items():
        options = [
            (g, s, *e) for g in goals_of(claim) for s in ("left", "right") for e in edit(getattr(g, s), claim)
        ]
        random.shuffle(options)
        changed = ((g, side, replaced(getattr(g, side), path, new)) for g, side, path, new in options)
        valid = (replace(g, **{side: expr}) for g, side, expr in changed if expr is not None)
        yield from ((kind, goal) for _, goal in zip(range(3 if effort.deep else 1), valid, strict=False))


def _one_term_scaled(side: sp.Expr, equals_zero: bool) -> sp.Expr:
    """Scaling all of a side that equals zero would change nothing."""
    if not equals_zero:
        return (1 + _TINY) * side
    return side + _TINY * (side.args[0] if side.is_Add else 1)


def _signs(side: sp.Expr, claim: Claim) -> list[tuple[Path, sp.Basic]]:
    return [((), -side), *sign_flips(side)]


def _indices(side: sp.Expr, claim: Claim) -> list[tuple[Path, sp.Basic]]:
    whole = integers_of(claim) | {node.variable.name for node in side.atoms(fn.Sum)}
    return [(path, node + 1) for path, node in places(side) if node.is_Symbol and node.name in whole]


def _exponents(side: sp.Expr, claim: Claim) -> list[tuple[Path, sp.Basic]]:
    positions = {sp.Pow: 1, HeldPower: 1, TruncatedPower: 1, FractionalOperator: 3}
    positions |= dict.fromkeys((TauLeft, TauRight, DeltaKernel, FgnCovariance, Takagi), 0)
    return [
        (
            (*path, position),
            node.args[position] * (2 if node.args[position].is_Integer else sp.S.Half),
        )
        for path, node in places(side)
        for kind, position in positions.items()
        if isinstance(node, kind)
    ]


def _past_sharp(goal: Comparison, sides: tuple[tuple[float, float], ...]) -> Comparison | None:
    """A bound that is reached, lowered by a hair; any other, past the tightest third of the points seen."""
    flipped = ">" in goal.operator
    pairs = [pair[:: -1 if flipped else 1] for pair in sides if all(map(math.isfinite, pair))]
    name = "left" if flipped else "right"
    larger = getattr(goal, name)
    ratios = sorted(
        {round(small / large, 12) for small, large in pairs if 0 < small <= large} - {0}, reverse=True
    )
    if ratios:
        is_reached = sum(small == large > 0 for small, large in pairs) > 2
        factor = 1 - _SLIGHT if is_reached else sp.Rational(f"{0.99 * ratios[len(ratios) // 3]:.3g}")
        return replace(goal, **{name: factor * larger})
    # A bound of zero has no scale, so it is shifted.
    margins = sorted(large - small for small, large in pairs)
    if not margins:
        return None
    return replace(goal, **{name: larger - (sp.Rational(f"{1.1 * margins[len(margins) // 3]:.2g}") or _TINY)})
