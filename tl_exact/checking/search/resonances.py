"""Whole numbers that bring a sine or a cosine very close to a peak or a zero, from continued fractions."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from flint import arb, fmpq

from tl_exact.checking.domain import by_name
from tl_exact.checking.points import Sample, scope_at
from tl_exact.checking.search.chart import Chart
from tl_exact.errors import TLExactError
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.values import AmbiguousError
from tl_exact.symbolic.branches import linear_parts
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in

_FARTHEST = 10**18
_MOST_WAVES = 3


def resonances(chart: Chart, sides: list[sp.Expr], base: Sample) -> Iterator[Sample | None]:
    """The nearest come first."""
    angles = sp.ordered({wave.args[0] for side in sides for wave in side.atoms(fn.sin, fn.cos, fn.tan)})
    scope, moves = scope_at(base, chart.domain.policy), []
    for angle in [angle for angle in angles if names_in(angle) <= base.keys()][:_MOST_WAVES]:
        for variable in (v for v in chart.free if v.whole and v.name in names_in(angle)):
            axis, line = chart.axis(variable, base), linear_parts(by_name(angle), variable.symbol)
            with suppress(TLExactError, AmbiguousError):
                if axis and line and None in (axis.low, axis.high):
                    side, start = 1 if axis.high is None else -1, int(base[variable.name])
                    phase, rate = (exact_rational((arb(scope.value(x)) / (2 * arb.pi())).mid()) for x in line)
                    for quarter in range(4):
                        counts = _approaching(side * rate, fmpq(quarter, 4) - phase - start * rate)
                        moves += [(count, variable.name, start + side * count) for count in counts]
    return (chart.moved(base, {name: sp.Integer(n)}) for _, name, n in sorted(set(moves)))


def _approaching(rate: fmpq, target: fmpq) -> Iterator[int]:
    """Growing n for which n·rate is ever closer below the target, modulo 1 (Ostrowski's expansion)."""
    count, gap = 0, target - target.floor()
    # Each pair is a denominator q of a convergent, and how far q·rate is from a whole number.
    (earlier, large), (later, small) = (0, fmpq(-1)), (1, rate - rate.floor())
    while small and gap and later < _FARTHEST:
        if small > 0 and (times := int((gap / small).floor())):
            count, gap = count + times * later, gap - times * small
            yield count
        quotient = int((-large / small).floor())
        earlier, large, later, small = later, small, earlier + quotient * later, large + quotient * small
