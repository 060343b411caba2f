"""The evaluation of expressions at a batch of points, by one rule for each kind of node."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from tl_exact.errors import TLExactError
from tl_exact.floats.compiled.bounded import Bounded
from tl_exact.floats.compiled.numbers import ball_of, rounded
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.nodes.base import Kernel, Word, names_in
from tl_exact.symbolic.symbols import key_of

Rule = Callable[["Batch", Any], Bounded]

# For the SymPy work that a rule needs once for a node, and not once for each batch.
per_node = lru_cache(maxsize=2**15)
_REMEMBERED_ARRAYS = 128


@dataclass
class Setting:
    """What the batches of one call share."""

    rules: Mapping[type, Rule]
    scalars: Mapping[str, sp.Expr]
    dtype: Any
    aim: float = math.inf  # the relative error that is worth ball arithmetic, where no finer type follows
    kept: dict[Any, Any] = field(default_factory=dict)


class Batch:
    def __init__(self, setting: Setting, arrays: Mapping[str, Bounded], trusted: bool = False) -> None:
        """``trusted`` says that every node's arguments are known to be within their ranges."""
        self.setting, self.arrays, self.trusted = setting, arrays, trusted
        self.dtype = setting.dtype
        self.size = len(next(iter(arrays.values())).value)
        self._seen: dict[sp.Basic, Bounded] = {}

    def __call__(self, node: Any) -> Bounded:
        node = sp.S(node)
        if self.is_constant(node):
            return self.kept(_constant, node)
        if node.is_Symbol:
            return self.arrays[key_of(node)]
        if node not in self._seen:
            result = self._by_rule(node)
            if len(self._seen) > _REMEMBERED_ARRAYS:
                self._seen.clear()
            self._seen[node] = result
        return self._seen[node]

    def is_constant(self, node: sp.Basic) -> bool:
        return names_in(node).isdisjoint(self.arrays)

    def kept(self, compute: Callable[..., Any], *key: Any) -> Any:
        """``compute(batch, *key)``, which depends on the scalars alone and so is done once in a call."""
        kept = self.setting.kept
        if (compute, key) not in kept:
            kept[compute, key] = compute(self, *key)
        return kept[compute, key]

    def scalars_of(self, node: sp.Basic) -> dict[str, sp.Expr]:
        return {name: self.setting.scalars[name] for name in names_in(node)}

    def unknown(self) -> Bounded:
        return Bounded(self.dtype(np.nan), self.dtype(np.nan))

    def everywhere(self, condition: Any) -> np.ndarray:
        return np.broadcast_to(condition, self.size)

    def trusting(self) -> Batch:
        return self if self.trusted else Batch(self.setting, self.arrays, trusted=True)

    def part(self, chosen: np.ndarray) -> Batch:
        return Batch(self.setting, {name: x[chosen] for name, x in self.arrays.items()}, self.trusted)

    def by_cases(self, cases: Iterable[tuple[Any, sp.Expr | Callable[[Batch], Bounded]]]) -> Bounded:
        """At each point the first formula whose condition holds, computed nowhere else."""
        result = Bounded(*np.full((2, self.size), np.nan, dtype=self.dtype))
        left = np.ones(self.size, dtype=bool)
        for condition, formula in cases:
            chosen = np.flatnonzero(left & condition)
            if len(chosen):
                part = self if len(chosen) == self.size else self.part(chosen)
                found = part(formula) if isinstance(formula, sp.Basic) else formula(part)
                if part is self:
                    return found
                result.value[chosen], result.error[chosen], left[chosen] = found.value, found.error, False
        return result

    def within(self, ranges: Iterable[Range]) -> Any:
        """Where every range is certainly met."""
        met = np.True_
        for required in ranges:
            if required.whole:
                met = met & self(required.value).is_whole()
            for margin, strict in _margins(required):
                met = met & (self(margin).is_positive() if strict else self(margin).is_nonnegative())
        return met

    def _by_rule(self, node: sp.Expr) -> Bounded:
        rules = self.setting.rules
        rule = rules.get(type(node)) or (rules[Kernel] if isinstance(node, Kernel) else None)
        if rule is None:
            return self.unknown()
        if self.trusted or not isinstance(node, Word):
            return rule(self, node)
        return self.by_cases([(self.within(_ranges(node)), lambda part: rule(part, node))])


def _constant(batch: Batch, node: sp.Expr) -> Bounded:
    try:
        return rounded(ball_of(node, batch.scalars_of(node)), batch.dtype)
    except TLExactError:
        return batch.unknown()  # if it matters, the point is taken alone and the error names it


@per_node
def _ranges(node: Word) -> tuple[Range, ...]:
    """A node's ranges, and those of the nodes under an operator, which its closed form may not show."""
    inner = node.atoms(Word) if hasattr(node, "variable") else {node}
    ranges = {required for word in inner for required in word.ranges()}
    free = names_in(node)
    return tuple(r for r in ranges if all(names_in(x) <= free for x in (r.value, *dict(_margins(r)))))


@per_node
def _margins(required: Range) -> list[tuple[sp.Expr, bool]]:
    limits = [] if required.limit is None else [required.limit - required.value]
    if required.limit is not None and required.above is None and required.at_least is None:
        limits.append(required.limit + required.value)
    return required.margins() + [(margin, False) for margin in limits]
