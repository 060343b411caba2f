"""Far points at which several waves are all close to a peak or a zero, from lattice reduction."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq, fmpz_mat

from tl_exact.checking.domain import Variable, by_name
from tl_exact.checking.points import Sample, approximately, rational_near, scope_at
from tl_exact.checking.search.chart import Chart
from tl_exact.errors import TLExactError
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.values import AmbiguousError, rational
from tl_exact.symbolic.branches import STAIRS, linear_parts
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import names_in

_REACHES = (10**18, 10**9, 10**5)
_MOST_WAVES = 3
_UNIT = 2**200  # the lattice is in whole multiples of its inverse
_GRID = 2**100


class _Wave(NamedTuple):
    """In periods."""

    phase: fmpq
    rate: fmpq
    is_stair: bool


def resonances(chart: Chart, sides: list[sp.Expr], base: Sample) -> Iterator[Sample | None]:
    """The closest come first."""
    for reach, variable in product(_REACHES, chart.free):
        axis = chart.axis(variable, base)
        if axis is None or None not in (axis.low, axis.high):
            continue
        waves = _waves(chart, sides, variable, base)
        start, side = approximately(base[variable.name]), 1 if axis.high is None else -1
        # A single wave of a real variable has its peaks near by, where a descent finds them.
        for marks in product(*map(_marks, waves)) if len(waves) > (not variable.whole) else ():
            pairs, first, stride = list(zip(waves, marks, strict=True)), start, fmpq(side)
            if not variable.whole:
                wave, mark = pairs.pop(0)
                turns = (wave.phase + wave.rate * start).floor()
                first, stride = (turns + mark - wave.phase) / wave.rate, side / abs(wave.rate)
            rates = [wave.rate * stride for wave, _ in pairs]
            gaps = [mark - wave.phase - wave.rate * first for wave, mark in pairs]
            for count in _closest(rates, gaps, reach):
                value = fmpq(((first + count * stride) * _GRID).floor(), _GRID)
                yield chart.moved(base, {variable.name: rational(value)})


def _waves(chart: Chart, sides: list[sp.Expr], variable: Variable, base: Sample) -> list[_Wave]:
    nodes = (node for side in sides for node in side.atoms(fn.sin, fn.cos, fn.tan, *STAIRS))
    scope, waves = scope_at(base, chart.domain.policy), []
    for argument, is_stair in sp.ordered({(node.args[0], isinstance(node, STAIRS)) for node in nodes}):
        line = linear_parts(by_name(argument), variable.symbol)
        if line and variable.name in names_in(argument) and names_in(argument) <= base.keys():
            with suppress(TLExactError, AmbiguousError):
                period = 1 if is_stair else 2 * arb.pi()
                phase, rate = (scope.value(x) / period for x in line)
                if not isinstance(rate, fmpq) and rate != 0:  # a rational rate only repeats itself
                    waves.append(_Wave(rational_near(phase), rational_near(rate), is_stair))
    return waves[:_MOST_WAVES]


def _marks(wave: _Wave) -> list[fmpq]:
    """The peaks and zeros; or either side of a step."""
    return [fmpq(side, 10**12) for side in (1, -1)] if wave.is_stair else [fmpq(n, 4) for n in (1, 3, 0, 2)]


def _closest(rates: list[fmpq], gaps: list[fmpq], reach: int) -> Iterator[int]:
    """An n near ``reach`` for which each n·rate is close to its gap, modulo 1 (Kannan's embedding)."""
    size = len(rates)
    closeness = int(exact_rational((_UNIT / arb(reach).root(size)).mid()).floor())
    shifted = [gap - reach * rate for rate, gap in zip(rates, gaps, strict=True)]
    rows = [[_UNIT * (i == j) for j in range(size)] + [0, 0] for i in range(size)]
    rows.append([int((rate * _UNIT).floor()) for rate in rates] + [weight := 4 * closeness // reach, 0])
    rows.append([-int((gap * _UNIT).floor()) for gap in shifted] + [0, last := 8 * closeness])
    for *_, offset, times in fmpz_mat(rows).lll().tolist():
        if abs(times) == last and (count := reach + int(offset * (times // last)) // weight) > 0:
            yield count
