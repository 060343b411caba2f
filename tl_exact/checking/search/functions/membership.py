"""Whether a member is in its class, in exact arithmetic. No member is tried that has not passed here."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from flint import arb, fmpq, fmpq_poly

from tl_exact.checking.function_classes import FunctionClass
from tl_exact.checking.search.functions import members
from tl_exact.checking.search.functions.members import ONE, Member, Term, degree_of
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Scope
from tl_exact.precise.values import Value, is_exact, power

End: TypeAlias = fmpq | None  # None is infinite
Signs = frozenset[int]

_ALL: Signs = frozenset({-1, 0, 1})
_EITHER: Signs = frozenset({-1, 1})
_SIGNS = {"positive": {1}, "nonnegative": {0, 1}, "negative": {-1}, "nonpositive": {-1, 0}}
_SLOPES = {"increasing": {0, 1}, "decreasing": {-1, 0}}
_BENDS = {"convex": {0, 1}, "concave": {-1, 0}}
_SIZES = {members.WAVE: (-1, 1), members.BUMP: (0, 1), members.SMOOTH_STEP: (fmpq(-11, 7), fmpq(11, 7))}


def below(value: Value) -> fmpq:
    """A short fraction that is no larger."""
    if is_exact(value):
        return value
    least = exact_rational(value.lower())
    unit = fmpq(2) ** (least.p.bit_length() - least.q.bit_length() - 40)
    return (least / unit).floor() * unit


def above(value: Value) -> fmpq:
    return -below(-value)


@dataclass(frozen=True)
class Demands:
    """A class with numbers for its parameters, on an interval."""

    low: End
    high: End
    signs: Signs
    slopes: Signs
    bends: Signs
    bound: fmpq | None
    exponent: fmpq  # it must be Hölder of this order on bounded sets
    is_smooth: bool
    is_sequence: bool

    @staticmethod
    def of(kind: FunctionClass, scope: Scope, low: End, high: End) -> "Demands":
        signs, slopes, bends = (
            _ALL.intersection(*(allowed for word, allowed in table.items() if kind.has(word)))
            for table in (_SIGNS, _SLOPES, _BENDS)
        )
        bound = min((below(scope.value(x)) for x in kind.parameters("bounded")), default=None)
        exponent = max((above(scope.value(x)) for x in kind.parameters("holder")), default=fmpq(0))
        return Demands(low, high, signs, slopes, bends, bound, exponent, kind.has("smooth"), kind.is_sequence)

    def of_a_part(self) -> "Demands":
        """What each part of a sum may be asked, before the sum is lifted and scaled."""
        return replace(self, signs=self.signs | {0}, bound=None)

    def asks_nothing(self) -> bool:
        """That depends on the interval."""
        return self.signs == self.slopes == self.bends == _ALL and self.bound is None

    def admits(self, member: Member) -> bool:
        if self.is_sequence:
            return self._admits_sequence(member)
        if self.is_smooth and (member.of_kind("kink") or member.of_kind("cusp")):
            return False
        if any(term.numbers[2] < self.exponent for term, _ in member.of_kind("cusp")):
            return False
        others = [(term, w) for term, w in member.terms if term.kind.name not in ("power", "kink")]
        for term, weight in others:
            slopes, bends = _shape(term)
            side = _sign(weight)
            if not ({side * s for s in slopes} <= self.slopes and {side * s for s in bends} <= self.bends):
                return False
        kinks = [(term.numbers[0], w) for term, w in member.of_kind("kink")]
        if not {_sign(w) for x, w in kinks if self._is_inside(x)} <= self.bends:
            return False
        pieces = self._pieces(member, kinks)
        return all(
            _keeps_to(p.derivative(), a, b, self.slopes)
            and _keeps_to(p.derivative().derivative(), a, b, self.bends)
            for p, a, b in pieces
        ) and self._admits_values(pieces, others)

    def _is_inside(self, x: fmpq) -> bool:
        return (self.low is None or self.low < x) and (self.high is None or x < self.high)

    def _pieces(self, member: Member, kinks: list[tuple[fmpq, fmpq]]) -> list[tuple[fmpq_poly, End, End]]:
        """Its powers and kinks, as a polynomial between each two kinks."""
        smooth = sum((fmpq_poly([0] * degree_of(x) + [w]) for x, w in member.of_kind("power")), fmpq_poly())
        ends = [self.low, *sorted(x for x, _ in kinks if self._is_inside(x)), self.high]
        return [
            (sum((fmpq_poly([-x * w, w]) for x, w in kinks if a is not None and x <= a), smooth), a, b)
            for a, b in pairwise(ends)
        ]

    def _admits_values(
        self, pieces: list[tuple[fmpq_poly, End, End]], others: list[tuple[Term, fmpq]]
    ) -> bool:
        # For each side: the level that the values must stay within, and the signs allowed to the room left.
        limits = [(side, self.bound, frozenset({0, 1})) for side in (1, -1) if self.bound is not None]
        limits += [
            (s, fmpq(0), frozenset(-s * x for x in self.signs)) for s in (1, -1) if s not in self.signs
        ]
        for side, level, allowed in limits:
            tops = [self._top(term, side * weight) for term, weight in others]
            if any(top is None for top in tops):
                return False
            room = level - sum(top for top in tops if top is not None)
            if not all(_keeps_to(room - side * p, a, b, allowed) for p, a, b in pieces):
                return False
        return True

    def _top(self, term: Term, weight: fmpq) -> End:
        """A number that the weighted term does not exceed."""
        if term.kind in _SIZES:
            return weight * _SIZES[term.kind][weight > 0]
        centre, rate = term.numbers[0], _rate(term)
        end = self.high if weight * rate > 0 else self.low
        if end is None:
            return None if weight > 0 else fmpq(0)
        y = (end - centre) * rate
        if term.kind.name == "cusp":
            return above(weight * power(y, term.numbers[2])) if y > 0 else fmpq(0)
        if term.kind == members.SMOOTH_KINK:
            return above(weight * (y + power(1 + y * y, fmpq(1, 2))))
        if abs(y) > 1000:
            return None if y > 0 and weight > 0 else max(weight, fmpq(0))
        return above(weight * arb(y).exp()) if y else weight

    def _admits_sequence(self, member: Member) -> bool:
        """Every term of a sequence lies between -1 and 1."""
        middle = dict(member.terms).get(ONE, fmpq(0))
        swing = sum(abs(weight) for term, weight in member.terms if term != ONE)
        extremes = [middle - swing, middle + swing, *(value for _, value in member.entries)]
        return all(
            _sign(x) in self.signs and self.bound is not None and abs(x) <= self.bound for x in extremes
        )


def _sign(x: fmpq) -> int:
    return (x > 0) - (x < 0)


def _rate(term: Term) -> fmpq:
    return -term.numbers[1] if term.kind == members.MIRRORED_CUSP else term.numbers[1]


def _shape(term: Term) -> tuple[Signs, Signs]:
    """The signs that its slope and its curvature take, besides zero."""
    slopes = _EITHER if term.kind in (members.WAVE, members.BUMP) else frozenset({_sign(_rate(term))})
    is_convex = term.kind in (members.EXPONENTIAL, members.SMOOTH_KINK) or (
        term.kind.name == "cusp" and term.numbers[2] >= 1
    )
    return slopes, frozenset({1}) if is_convex else _EITHER


def _keeps_to(p: fmpq_poly, low: End, high: End, allowed: Signs) -> bool:
    return allowed == _ALL or signs_taken(p, low, high) <= allowed


def signs_taken(p: fmpq_poly, low: End, high: End) -> Signs:
    """Those of a polynomial on a closed interval that is more than a point."""
    if p.degree() < 1:
        return frozenset({_sign(p(0))})
    # Every root is nearer to zero than this, by Cauchy's bound.
    far = 2 + max(abs(c / p[p.degree()]) for c in p.coeffs()) + abs(low or 0) + abs(high or 0)
    a, b = -far if low is None else low, far if high is None else high
    found = {_sign(p(a + (b - a) * fmpq(j, p.degree()))) for j in range(p.degree() + 1)}
    if p.degree() > 1 and not found >= _EITHER:
        for factor, multiplicity in p.factor_squarefree()[1]:
            if _has_root_between(factor, a, b):
                found |= _EITHER if multiplicity % 2 else {0}
    return _ALL if found >= _EITHER else frozenset(found)


def _has_root_between(squarefree: fmpq_poly, a: fmpq, b: fmpq) -> bool:
    """By Sturm's theorem, which counts those in (a, b]."""
    chain = [squarefree, squarefree.derivative()]
    while chain[-1].degree() > 0:
        chain.append(-(chain[-2] % chain[-1]))

    def changes(x: fmpq) -> int:
        return sum(s != r for s, r in pairwise(filter(None, (_sign(q(x)) for q in chain))))

    return changes(a) - changes(b) > (squarefree(b) == 0)
