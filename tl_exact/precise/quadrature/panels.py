"""Adaptive quadrature. Each panel is enclosed outright, done by a rule with a proven error, or split."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count, product
from typing import Protocol

from flint import acb, arb, ctx

from tl_exact.budget import check_time
from tl_exact.precise import values
from tl_exact.precise.germs.analytic import Analytic, disc
from tl_exact.precise.precision import working_precision
from tl_exact.precise.quadrature.nodes_and_weights import Rule, rule_for
from tl_exact.precise.scope import Policy
from tl_exact.precise.values import ZERO, Value

_ELLIPSES = (2.5, 5, 12, 40, 200, 4000, 2**20, 2**40)  # the sums of their half axes, about [-1, 1]
_DEEPEST = 1100  # bits of the shortest stretch from 0
_STEPS = 5  # of one value of an integrand


class UnprovenError(Exception):
    """No bound on the integrand was found."""


class Panel(Protocol):
    def enclosure(self) -> acb:
        """From one bound on the integrand; not finite if there is none."""

    def by_rule(self, run: "Run") -> acb | None: ...

    def halves(self) -> "list[Panel]": ...


class Run:
    """The panels share one tolerance, so that none is worked harder than the whole needs."""

    def __init__(self, goal: int, policy: Policy) -> None:
        self.goal, self.policy, self.share = goal, policy, arb((1, -goal))
        self.size, self.total = arb(0), acb(0)
        self.economizes = True
        self._left = 50 * goal + goal**2 // 8 if policy.frugal else 1000 * goal + goal**2

    @property
    def tolerance(self) -> arb:
        return (self.size * self.share + self.total.rad() / 256).upper()

    def spare_bits(self, ratio: arb) -> int:
        """That a panel can do without, if its values are only so many times the error that it is allowed."""
        if not (self.economizes and ratio.is_finite()):
            return 0
        return 32 * int(max(self.goal - 16 - max(values.log2_size(ratio), 16), 0) // 32)

    def spend(self, evaluations: int) -> None:
        check_time()
        self._left -= evaluations
        self.policy.steps.spend(_STEPS * evaluations)

    def integral(self, panels: Iterable[Panel]) -> acb:
        """The worst comes first, so that a narrow peak is found before the tails are refined."""
        heap: list[tuple[float, int, acb, Panel]] = []
        order = count()
        while True:
            for panel in panels:
                self.spend(2)
                if (rough := panel.enclosure()).is_finite():
                    self.size = self.size.max(rough.abs_lower())
                doubt = values.log2_size(rough.rad()) if rough.is_finite() else math.inf
                heapq.heappush(heap, (-doubt, -next(order), rough, panel))
            if not heap or self._left < 0:
                break
            _, _, rough, panel = heapq.heappop(heap)
            found = rough if rough.is_finite() and rough.rad() <= self.tolerance else panel.by_rule(self)
            panels = panel.halves() if found is None else ()
            self.total += rough if found is None and not panels else found or 0
            if not self.total.is_finite():
                raise UnprovenError
        left = sum((rough for _, _, rough, _ in heap), acb(0))
        if not left.abs_upper() < self.size:
            if heap:
                raise UnprovenError
        elif heap:
            self.policy.out_of_terms = True
        return self.total + left


@dataclass
class Stretch:
    """The integral of (y - low)^power f(y) over [low, high]. ``beyond`` is that whole integrand."""

    f: Analytic
    low: arb
    high: arb
    power: Value = ZERO
    beyond: Analytic | None = None
    is_real: bool = True  # on the real axis, so that it is as large below that as above

    def __post_init__(self) -> None:
        self.width = self.high - self.low
        self.scale = self.width if self.power == 0 else self.width ** (self.power + 1)

    def enclosure(self) -> acb:
        span = self.low.union(self.high)
        return self.f(acb(span.nonnegative_part() if self.low >= 0 else span)) * self.scale / (self.power + 1)

    def _bound(self, ellipse: float) -> arb:
        """On boxes that cover the ellipse. Each touches the real axis, so all are on one branch."""
        half, rho, bound = self.width / 2, arb(ellipse), arb(0)
        third, height = half * (rho + 1 / rho) / 6, half * (rho - 1 / rho) / 2
        for place, side in product((-2, 2, 0), (1,) if self.is_real else (1, -1)):
            across = values.within(third) + (self.low + half + place * third)
            if not (value := self.f(acb(across, arb(0).union(side * height)))).is_finite():
                return arb.nan()
            bound = bound.max(value.abs_upper())
        return bound.upper()

    def by_rule(self, run: Run) -> acb | None:
        """Within an ellipse ρ where |f| <= M, a polynomial of degree d comes within 2M/(ρ^d (ρ - 1))."""
        run.spend(6)
        if not (bound := self._bound(_ELLIPSES[0])).is_finite():
            return None
        mass = 1 / arb(self.power + 1)
        sample = self.f(acb(self.low + self.width * (1 / (1.236 * mass + 1)).mid()))
        if not sample.is_finite():
            return None
        # No less than the integrand's own rounding, which is more if it cancels.
        allowed = (run.share * sample.abs_upper() + sample.rad()).max(run.tolerance / (self.scale * mass))
        allowed = allowed if allowed > 0 else bound * run.share**2
        best = (math.inf, 0.0, bound)
        for ellipse in _ELLIPSES:
            bound = bound if ellipse == _ELLIPSES[0] else self._bound(ellipse)
            bits = values.log2_size(bound / allowed) if (bound / allowed).is_finite() else math.inf
            if not (degree := max(bits + 2, 1) / math.log2(ellipse)) < best[0] - 6:
                break
            best = degree, ellipse, bound
        degree, ellipse, bound = best
        if degree > (run.goal + 40) * (1 if self.power == 0 else 0.7):
            return None
        rule = rule_for(self.power, math.ceil(degree))
        run.spend(len(rule.nodes))
        spare = run.spare_bits(sample.abs_upper() / allowed)
        with working_precision(ctx.prec - spare):
            found, size = self._sum(rule)
        if spare and not found.rad() < 4 * allowed * mass:
            run.economizes = False
            found, size = self._sum(rule)
        if not found.is_finite():
            return None
        run.size = run.size.max((size * self.scale).abs_lower())
        error = (mass + rule.norm) * 2 * bound / (arb(ellipse) ** rule.degree * (ellipse - 1))
        return (found + (acb(values.within(error)) if found.imag == 0 else disc(error))) * self.scale

    def _sum(self, rule: Rule) -> tuple[acb, arb]:
        """And that of the terms' sizes."""
        found, size = acb(0), arb(0)
        for node, weight in zip(rule.nodes, rule.weights, strict=True):
            found += (term := weight * self.f(acb(self.low + self.width * node)))
            size += abs(term.real.mid())
        return found, size

    def halves(self) -> list[Panel]:
        """None, if it is as narrow as the precision allows. A long one is cut on a logarithmic scale."""
        near = self.low.max(arb(1))
        middle = ((near * self.high).sqrt() if self.high > 16 * near else (self.low + self.high) / 2).mid()
        least = arb((1, 8 - ctx.prec)) * (self.low if self.low > 0 else arb((1, -_DEEPEST)))
        if not (self.low < middle < self.high and self.width > least):
            return []
        return [replace(self, high=middle), replace(self, f=self.beyond or self.f, low=middle, power=ZERO)]
