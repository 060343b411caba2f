"""Sums of monomials with a bounded remainder, and arithmetic on them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from flint import arb, fmpq

from tl_exact.budget import check_time
from tl_exact.precise import values
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.monomials import Monomial, Scale
from tl_exact.precise.values import ONE

Bounds = dict[Monomial, arb]  # a function no larger in size than the sum of bound · monomial


@dataclass(frozen=True, eq=False)
class Region:
    """Where expansions hold, and how far they go.

    With a ``start``, they hold for x >= start, to about ``depth`` bits there. With none, they hold for all
    large x, and have about ``depth`` terms.
    """

    scale: Scale
    start: int | None
    depth: int

    @property
    def most_terms(self) -> int:
        return 4 * self.depth

    def sup(self, monomial: Monomial) -> arb:
        return self.scale.sup(monomial.envelope, self.start)

    def constant(self, value: Constant | fmpq | int) -> "Expansion":
        return self.term(self.scale.one, value)

    def term(self, monomial: Monomial, value: Constant | fmpq | int = 1) -> "Expansion":
        return Expansion(
            self, {monomial: value if isinstance(value, Constant) else Constant(fmpq(value))}, {}
        )

    def bounded(self, bounds: Iterable[tuple[Monomial, arb]]) -> "Expansion":
        return Expansion(self, {}, self.merged(bounds))

    def merged(self, bounds: Iterable[tuple[Monomial, arb]]) -> Bounds:
        """The same bound in fewer monomials."""
        kept: Bounds = {}
        for monomial, size in bounds:
            if not size.is_finite():
                raise NoExpansionError("a remainder has no bound")
            if size == 0:
                continue
            for larger in kept:
                if (ratio := self.sup(self.scale.over(monomial, larger))).is_finite():
                    kept[larger] += size * ratio
                    break
            else:
                for smaller in list(kept):
                    if (ratio := self.sup(self.scale.over(smaller, monomial))).is_finite():
                        size = size + kept.pop(smaller) * ratio
                kept[monomial.envelope] = size
        return kept

    def total(self, parts: Iterable["Expansion"]) -> "Expansion":
        terms: dict[Monomial, Constant] = {}
        errors: list[tuple[Monomial, arb]] = []
        for part in parts:
            errors += part.errors.items()
            for monomial, c in part.terms.items():
                terms[monomial] = terms[monomial] + c if monomial in terms else c
        return Expansion(self, terms, self.merged(errors))


class Expansion:
    """The sum of constant · monomial over ``terms``, plus a remainder within ``errors``."""

    def __init__(self, region: Region, terms: dict[Monomial, Constant], errors: Bounds) -> None:
        self.region, self.scale, self.errors = region, region.scale, errors
        self.terms = {monomial: c for monomial, c in terms.items() if not c.value == 0}

    @property
    def start(self) -> int:
        assert self.region.start is not None
        return self.region.start

    def __add__(self, other: "Expansion") -> "Expansion":
        return self.region.total((self, other))

    def __sub__(self, other: "Expansion") -> "Expansion":
        return self + other.scaled(Constant(-ONE))

    def __mul__(self, other: "Expansion") -> "Expansion":
        return self.multiplied(other, self.region.depth)

    def scaled(self, factor: Constant) -> "Expansion":
        errors = {monomial: size * factor.size for monomial, size in self.errors.items()}
        return Expansion(
            self.region, {m: c * factor for m, c in self.terms.items()}, {} if factor.value == 0 else errors
        )

    def only(self, is_kept: Callable[[Monomial], bool], with_errors: bool = True) -> "Expansion":
        terms = {monomial: c for monomial, c in self.terms.items() if is_kept(monomial)}
        return Expansion(self.region, terms, self.errors if with_errors else {})

    @cached_property
    def _ranked(self) -> list[tuple[float, Monomial, Constant]]:
        """The terms from the largest down, each with how many bits, or places, it lies below the first."""
        start, scale = self.region.start, self.scale
        if len(self.terms) < 2 or start is None:
            order = sorted(self.terms, key=scale.descending)
            places = {envelope: n for n, envelope in enumerate(dict.fromkeys(m.envelope for m in order))}
            return [(places[m.envelope], m, self.terms[m]) for m in order]
        sizes = [(values.log2_size(c.value), scale.log2(m.envelope, start), m) for m, c in self.terms.items()]
        front, rest, _ = max(sizes, key=lambda size: size[0] + size[1])
        # A tiny coefficient is no reason to give up a term of high order.
        least = front - self.region.depth / 2
        ranked = [(front + rest - max(own, least) - size, m, self.terms[m]) for own, size, m in sizes]
        return sorted(ranked, key=lambda entry: entry[0])

    @cached_property
    def _rests(self) -> list[Bounds]:
        """For each n, a bound on all but the first n ranked terms."""

        def extended(rest: Bounds, entry: tuple[float, Monomial, Constant]) -> Bounds:
            return self.region.merged([(entry[1], entry[2].size), *rest.items()])

        return list(accumulate(reversed(self._ranked), extended, initial=self.errors))[::-1]

    @property
    def majorant(self) -> Bounds:
        return self._rests[0]

    def sup(self) -> arb:
        """A bound on its size; not finite if none is known."""
        sizes = [*((m, c.size) for m, c in self.terms.items()), *self.errors.items()]
        return sum((size * self.region.sup(monomial) for monomial, size in sizes), arb(0))

    def multiplied(self, other: "Expansion", depth: float) -> "Expansion":
        if len(self.terms) > len(other.terms):
            return other.multiplied(self, depth)
        check_time()
        scale, terms, errors = self.scale, dict[Monomial, Constant](), []
        for below, monomial, c in self._ranked:
            taken = 0
            for further, second, d in other._ranked:
                if below + further > depth or taken == self.region.most_terms:
                    break
                taken += 1
                for made, factor in scale.products(monomial, second):
                    part = c * d if factor is None else c * d * factor
                    terms[made] = terms[made] + part if made in terms else part
            scale.scope.policy.steps.spend(3 * taken + 5)
            rest = other._rests[taken] if taken < len(other.terms) else other.errors
            errors += [(scale.times(monomial, m), c.size * size) for m, size in rest.items()]
        for monomial, own in self.errors.items():
            errors += [(scale.times(monomial, m), own * size) for m, size in other.majorant.items()]
        return Expansion(self.region, terms, self.region.merged(errors))

    def raised(self, count: int) -> "Expansion":
        if count < 2:
            return self if count else self.region.constant(1)
        half = self.raised(count // 2)
        return half * half * self if count % 2 else half * half

    def front(self) -> list[Monomial]:
        """The terms of the highest order, less those that are shown to cancel."""
        while self.terms:
            first = min(self.terms, key=self.scale.descending).envelope
            alike = [monomial for monomial in self.terms if monomial.envelope is first]
            cancelled = [m for m in alike if self.terms[m].is_zero(self.scale.scope)]
            if not cancelled:
                return alike
            self.terms = {m: c for m, c in self.terms.items() if m not in cancelled}
            vars(self).pop("_ranked", None)
            vars(self).pop("_rests", None)
        return []

    @property
    def is_zero(self) -> bool:
        return not (self.errors or self.front())

    @cached_property
    def factored(self) -> tuple[Constant, Monomial, "Expansion"]:
        """(c, m, u) such that this is c · m · (1 + u), where m has no wave and |u| < 1."""
        front = self.front()
        if not front or (lead := front[0].envelope) not in front:
            raise NoExpansionError("no term is shown to outweigh the others")
        c = self.terms[lead]
        c.sign(self.scale.scope)
        inverse = self.region.term(self.scale.raised(lead, -1), c.applied(lambda x: 1 / x, self.scale.scope))
        rest = inverse.multiplied(self.only(lambda monomial: monomial is not lead), math.inf)
        if not rest.sup() < 1:
            raise NoExpansionError("no term is shown to outweigh the others")
        return c, lead, rest

    def sign(self) -> int:
        """The one sign that it has throughout the region."""
        return 0 if self.is_zero else self.factored[0].sign(self.scale.scope)

    def parts(self) -> tuple["Expansion", Constant, "Expansion"]:
        """The terms that grow, the constant term, and the rest."""
        self.front()
        one, trend = self.scale.one, self.scale.trend
        rising = self.only(lambda m: trend(m) > 0 and not self.terms[m].is_zero(self.scale.scope), False)
        rest = self.only(lambda m: trend(m) <= 0 and m is not one)
        return rising, self.terms.get(one, Constant(fmpq())), rest

    def series(
        self, coefficients: Iterator[Constant], remainder: Callable[[int, Constant], arb]
    ) -> "Expansion":
        """The power series in this. What follows n terms is within remainder(n, coefficient n) · |this|^n."""
        region, bound = self.region, self.sup()
        if not bound.is_finite():
            raise NoExpansionError("the argument of a power series is not bounded")
        if bound == 0:
            return region.constant(next(coefficients))
        taken, error, depths = self._truncated(coefficients, remainder, bound)
        result = region.bounded([(self.scale.one, error)])
        if len(self.terms) == 1 and not self.errors:
            powers = list(accumulate([self] * len(taken), Expansion.__mul__, initial=region.constant(1)))
            return region.total([*map(Expansion.scaled, powers, taken), result * powers[-1]])
        for c, depth in zip(reversed(taken), reversed(depths), strict=True):
            result = self.multiplied(result, depth) + region.constant(c)
        return result

    def _truncated(
        self, coefficients: Iterator[Constant], remainder: Callable[[int, Constant], arb], bound: arb
    ) -> tuple[list[Constant], arb, list[float]]:
        """The coefficients to use, the remainder's factor, and the depth of each step of Horner's rule."""
        start, depth = self.region.start, self.region.depth
        step = -1.0 if start is None else max(values.log2_size(bound), -2 * math.log2(start))
        fewest, most = (depth + 1, depth + 200) if start is None else (2 + depth // 40, depth // 2 + 8)
        taken, sizes = list[Constant](), list[float]()
        best = (math.inf, 0, arb.nan())
        for n, c in enumerate(coefficients):
            if n >= fewest and (error := remainder(n, c)).is_finite():
                best = min(best, (values.log2_size(error) + n * step, n, error))
                if start is None or best[0] <= max(sizes) - depth:
                    break
            if n >= most:
                break
            taken.append(c)
            sizes.append(n * step + (0 if start is None else values.log2_size(c.value)))
        _, count, error = best
        if not count:
            raise NoExpansionError("a series has no bound on its remainder")
        later = list(accumulate(reversed([*sizes[1:count], -math.inf]), max))[::-1]
        return taken[:count], error, [max(depth + size - max(sizes), 0) for size in later]
