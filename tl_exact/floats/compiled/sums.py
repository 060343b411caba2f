"""Rules for sums. The Schauder terms of a level never overlap, so a point needs only one of them."""

import operator
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce

import numpy as np
import sympy as sp

from tl_exact.floats.compiled.batch import Batch, Rule, per_node
from tl_exact.floats.compiled.bounded import Bounded
from tl_exact.symbolic.building import substituted, total
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.kernels import Schauder

_DEEPEST_TABLE = 52  # every position is still a float
_LONGEST_SUM = 2000

Level = tuple[np.ndarray, Bounded]  # positions in order, and the factor on each one's unit tent


def _add(batch: Batch, node: sp.Add) -> Bounded:
    others, tables = batch.kept(_sorted_terms, node)

    def terms() -> Iterator[Bounded]:
        yield from map(batch, others)
        for (point, m), level in tables.items():
            yield _level_sum(batch(point), m, level)

    return reduce(operator.add, terms())


def _sorted_terms(batch: Batch, node: sp.Add) -> tuple[list[sp.Expr], dict[tuple[sp.Expr, int], Level]]:
    others = []
    levels: dict[tuple[sp.Expr, int], dict[int, Bounded]] = defaultdict(dict)
    for term in node.args:
        factors = sp.Mul.make_args(term)
        varying = [factor for factor in factors if not batch.is_constant(factor)]
        if len(varying) != 1 or not _is_plain_tent(varying[0]):
            others.append(term)
            continue
        m, k, point = varying[0].args
        height = batch(sp.Mul(2 ** (-m / 2), *(factor for factor in factors if factor != varying[0])))
        level = levels[point, int(m)]
        level[int(k)] = level[int(k)] + height if int(k) in level else height
    return others, {key: _table(batch, level) for key, level in levels.items()}


def _is_plain_tent(node: sp.Expr) -> bool:
    if not isinstance(node, Schauder):
        return False
    m, k, _ = node.args
    return m.is_Integer and k.is_Integer and 0 <= m.p <= _DEEPEST_TABLE and 0 <= k.p < 2**m.p


def _table(batch: Batch, level: dict[int, Bounded]) -> Level:
    """With a last entry of 0, for the points that no term covers."""
    positions = sorted(level)
    heights = [level[k] for k in positions] + [batch(0)]
    columns = np.array([x.value for x in heights]), np.array([x.error for x in heights])
    return np.array([*positions, np.inf]), Bounded(*columns)


def _level_sum(point: Bounded, m: int, level: Level) -> Bounded:
    positions, heights = level
    x = np.clip(point.value, 0, 1) * 2.0**m
    cell = np.floor(x)
    if len(positions) == 2**m + 1:
        entry = np.nan_to_num(cell).astype(np.intp)
    else:
        entry = np.minimum(np.searchsorted(positions, cell.astype(float)), len(positions) - 1)
        entry = np.where(positions[entry] == cell, entry, -1)
    value = heights[entry] * Bounded.exactly(abs(x - np.rint(x)))
    steepest = 2.0**m * (abs(heights.value) + heights.error).max()
    return Bounded(value.value, value.error + steepest * point.error)


def _finite_sum(batch: Batch, node: fn.Sum) -> Bounded:
    terms = _written_out(node)
    return batch.unknown() if terms is None else batch(terms)


@per_node
def _written_out(node: fn.Sum) -> sp.Expr | None:
    first, last = node.ends
    if not (first.is_Integer and last.is_Integer and 0 <= last - first < _LONGEST_SUM):
        return None
    if node.function.has(fn.Sum, fn.Integral, fn.Derivative):
        return None
    return total(
        *(substituted(node.function, {node.variable: sp.Integer(i)}) for i in range(first, last + 1))
    )


RULES: dict[type, Rule] = {sp.Add: _add, fn.Sum: _finite_sum}
