"""The errors that mutation plants in a claim: coarse ones, fine ones, and some that show only far out."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from random import Random

import sympy as sp

from tl_exact.checking.checker import limited_policy
from tl_exact.checking.claim import Claim, goals_of, integers_of
from tl_exact.checking.domain import Domain
from tl_exact.checking.edits import Path, places, replaced, sign_flips
from tl_exact.checking.relations import Comparison
from tl_exact.checking.results import Result, bound_sides
from tl_exact.checking.search.chart import Chart
from tl_exact.checking.search.rays import headings
from tl_exact.checking.search.sampling import Sampler
from tl_exact.symbolic.building import product, raised, total
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.kernels import DeltaKernel, FgnCovariance, TauLeft, TauRight
from tl_exact.symbolic.nodes.operators import FractionalOperator
from tl_exact.symbolic.nodes.powers import HeldPower, TruncatedPower
from tl_exact.symbolic.nodes.series import Takagi

Sides = tuple[tuple[float, float], ...]

_SLIGHT = sp.Rational(1, 10**9)
_TINY = sp.Rational(1, 10**20)
_FAR_INTEGER, _FAR_REAL = 50, 10**6
_EARLY_END = 10
_LEAST_FLOAT = 1e-300  # below it a float has too few digits for a ratio
_SECONDS = 60


@dataclass(frozen=True)
class Planted:
    kind: str
    goal: Comparison
    is_false: bool = False  # by the way it was made


def planted_errors(result: Result, seed: int, of_each_edit: int) -> Iterator[Planted]:
    claim = result.claim
    random = Random(f"{seed} {claim.id}")
    for goal, sides in zip(goals_of(claim), bound_sides(result), strict=True):
        if goal.is_infinite:
            yield from _cut_short(goal)  # no factor or shift changes it
            continue
        counts, growths = _ways_out(claim, goal)
        if goal.operator == "==":
            yield Planted("factor 1 + 1e-20", _scaled(goal))
            for count in random.sample(counts, min(1, len(counts))):
                wrong = replace(goal, right=total(goal.right, fn.floor(fn.Abs(count) / _FAR_INTEGER)))
                yield Planted(f"wrong from {_FAR_INTEGER} on", wrong, is_false=True)
        elif goal.is_bound:
            bound = _Bound(goal, sides)
            yield from bound.past_sharp()
            for growth in random.sample(growths, min(1, len(growths))):
                yield from bound.times(growth)
    edits: dict[str, Callable[[sp.Expr, Claim], Iterable[tuple[Path, sp.Basic]]]] = {
        "flipped sign": _signs,
        "shifted index": _indices,
        "changed exponent": partial(_exponents, factor=sp.S.Half),
        "exponent times 7/8": partial(_exponents, factor=sp.Rational(7, 8)),
    }
    for kind, edit in edits.items():
        options = [
            (g, s, path, new)
            for g in goals_of(claim)
            for s in ("left", "right")
            for path, new in edit(getattr(g, s), claim)
        ]
        random.shuffle(options)
        changed = ((g, side, replaced(getattr(g, side), path, new)) for g, side, path, new in options)
        valid = (replace(g, **{side: expr}) for g, side, expr in changed if expr is not None)
        yield from (Planted(kind, goal) for goal in islice(valid, of_each_edit))


def _ways_out(claim: Claim, goal: Comparison) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The integers that can be far out; and for each open end, a factor that slowly passes 1 towards it."""
    counts, growths = [], []
    with limited_policy(_SECONDS) as policy:
        chart = Chart(Sampler((goal,), Domain(claim, policy, (goal,)), deep=False))
        base = None if claim.cases else chart.typical(0)
        for heading in headings(chart, base) if base else ():
            variable, side = heading.variable, heading.side
            ends = variable.upper if side > 0 else variable.lower
            if not (base and heading.is_open and variable.name in goal.names and len(ends) < 2):
                continue
            if variable.whole and not chart.moved(base, {variable.name: sp.Integer(side * _FAR_INTEGER)}):
                continue
            size = fn.Abs(raised(variable.symbol - ends[0], sp.S.NegativeOne) if ends else variable.symbol)
            growths.append(fn.log(2 + size) / fn.log(2 + (_FAR_INTEGER if variable.whole else _FAR_REAL)))
            counts += [variable.symbol] * variable.whole
    return counts, growths


def _cut_short(goal: Comparison) -> Iterator[Planted]:
    """An infinite range that ends early."""
    for name, side in zip(("left", "right"), goal.parts, strict=True):
        ends = (path for path, node in places(side) if node is sp.oo and path)
        for path in islice(ends, 1):
            if (changed := replaced(side, path, sp.Integer(_EARLY_END))) is not None:
                yield Planted(f"ends at {_EARLY_END}", replace(goal, **{name: changed}))


def _scaled(goal: Comparison) -> Comparison:
    """Scaling all of a side that equals zero would change nothing."""
    if goal.right != 0:
        return replace(goal, right=(1 + _TINY) * goal.right)
    return replace(goal, left=goal.left + _TINY * (goal.left.args[0] if goal.left.is_Add else 1))


def _signs(side: sp.Expr, claim: Claim) -> list[tuple[Path, sp.Basic]]:
    return [((), -side), *sign_flips(side)]


def _indices(side: sp.Expr, claim: Claim) -> list[tuple[Path, sp.Basic]]:
    whole = integers_of(claim) | {node.variable.name for node in side.atoms(fn.Sum, fn.Product)}
    return [(path, node + 1) for path, node in places(side) if node.is_Symbol and node.name in whole]


def _exponents(side: sp.Expr, claim: Claim, factor: sp.Rational) -> list[tuple[Path, sp.Basic]]:
    """A whole exponent is doubled, or else left alone, as its base may be negative."""
    positions = {sp.Pow: 1, HeldPower: 1, TruncatedPower: 1, FractionalOperator: 3}
    positions |= dict.fromkeys((TauLeft, TauRight, DeltaKernel, FgnCovariance, Takagi), 0)
    return [
        ((*path, position), node.args[position] * (2 if node.args[position].is_Integer else factor))
        for path, node in places(side)
        for kind, position in positions.items()
        if isinstance(node, kind) and (factor == sp.S.Half or not node.args[position].is_Integer)
    ]


class _Bound:
    """An inequality, with how tight it was at the points tested."""

    def __init__(self, goal: Comparison, sides: Sides) -> None:
        flipped = ">" in goal.operator
        self.goal, (self.smaller, self.larger) = goal, ("left", "right")[:: -1 if flipped else 1]
        self.pairs = [pair[:: -1 if flipped else 1] for pair in sides if all(map(math.isfinite, pair))]
        ratios = {round(small / large, 12) for small, large in self.pairs if _LEAST_FLOAT < small <= large}
        self.ratios = sorted(ratios - {0}, reverse=True)

    def _with_larger(self, factor: sp.Expr = sp.S.One, shift: sp.Expr = sp.S.Zero) -> Comparison:
        return replace(self.goal, **{self.larger: factor * getattr(self.goal, self.larger) - shift})

    def past_sharp(self) -> Iterator[Planted]:
        """Past the tightest third of the points, and only just past the tightest."""
        if ratios := self.ratios:
            is_reached = sum(small == large > 0 for small, large in self.pairs) > 2
            coarse = self._with_larger(1 - _SLIGHT if is_reached else _short(0.99 * ratios[len(ratios) // 3]))
            fine = self._with_larger(1 - _SLIGHT if ratios[0] == 1 else _short(0.99 * ratios[0]))
        elif margins := sorted(large - small for small, large in self.pairs if large - small < 1e300):
            # A bound of zero has no scale, so it is shifted.
            shifts = (_short(1.1 * margins[len(margins) // share]) or _TINY for share in (3, 10))
            coarse, fine = (self._with_larger(shift=shift) for shift in shifts)
        else:
            return
        yield Planted("bound past sharp", coarse)
        if fine != coarse:
            yield Planted("bound just past sharp", fine)

    def times(self, growth: sp.Expr) -> Iterator[Planted]:
        """Made nearly sharp first, so that the growth need not be vast."""
        if self.ratios:
            sharp = self._with_larger(min(sp.S.One, _short(1.02 * self.ratios[0])))
            grown = product(growth, getattr(self.goal, self.smaller))
            yield Planted("slowly growing factor", replace(sharp, **{self.smaller: grown}))


def _short(number: float) -> sp.Rational:
    return sp.Rational(f"{number:.3g}")
