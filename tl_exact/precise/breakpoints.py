"""Where a function changes formula, found from its expression at given values of the parameters."""

from contextlib import suppress
from itertools import pairwise

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from tl_exact.errors import NoValueError, UndecidedError
from tl_exact.precise import values
from tl_exact.precise.germs.anchors import Anchor
from tl_exact.precise.germs.scales import Sliver
from tl_exact.precise.points import Point, between, beyond, compare
from tl_exact.precise.polynomials import coefficients
from tl_exact.precise.precision import exact_rational
from tl_exact.precise.scope import Scope, ranges_of
from tl_exact.precise.smooth_operators import as_operator, from_smooth, separated
from tl_exact.precise.sums import written_out
from tl_exact.precise.values import AmbiguousError, is_exact
from tl_exact.precise.zeros import exact_sign
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import linear_parts, sign_factors
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, Word, symbols_of
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.operators import FRACTIONAL, CaputoDerivative, FractionalOperator
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.pieces import Piece, Splitter
from tl_exact.symbolic.rules.closed_forms import closed_form

_MOST_STAIRS = 2000
_MOST_BISECTIONS = 4000
_BISECTIONS_OF_INTEGRALS = 8
_GUESSED_DENOMINATOR = 1000


class Breakpoints(Splitter[Point]):
    """With ``to_integrate`` set, a piece need not be shown smooth: quadrature proves its own bounds."""

    def __init__(self, variable: sp.Symbol, scope: Scope, to_integrate: bool = False) -> None:
        super().__init__(variable)
        self.scope, self.to_integrate = scope, to_integrate
        self._repeats = 1
        # One object per root, so that an irrational root is known to equal itself.
        self._irrational_roots: dict[sp.Expr, list[Point]] = {}

    def compare(self, a: Point, b: Point) -> int:
        return compare(a, b, self.scope)

    def at(self, point: Point) -> Scope:
        return self.scope.bind(self.variable, point.value)

    def undefined(self, node: sp.Expr) -> Exception:
        return NoValueError(f"{brief(node)} has no value on part of the interval")

    def constant(self, f: sp.Basic) -> None:
        if isinstance(f, sp.Expr):
            self.scope.value(f)

    def check_ranges(self, node: Word, low: Point, high: Point) -> None:
        for required, margins in ranges_of(node):
            if self.variable not in symbols_of(required.value).union(*(symbols_of(x) for x, _ in margins)):
                self.scope.check_range(required, margins)
            elif required.whole:
                raise UndecidedError(f"{required.name} may not depend on t")
            else:
                cuts = [low, *(root for x, _ in margins for root in self.roots(x, low, high)), high]
                for a, b in pairwise(sorted(cuts, key=lambda point: float(point.value))):
                    self.at(between(a, b)).check_range(required, margins)

    def sign_between(self, switch: sp.Expr, low: Point, high: Point) -> int:
        if self.variable not in symbols_of(switch):
            return exact_sign(switch, self.scope)
        return exact_sign(switch, self.at(between(low, high)))

    def roots(self, switch: sp.Expr, low: Point, high: Point) -> list[Point]:
        if line := linear_parts(switch, self.variable):
            if exact_sign(line[1], self.scope) == 0:
                return []
            value = -self.scope.value(line[0]) / self.scope.value(line[1])
            found = [
                Point(value) if is_exact(value) else Point(value, -line[0] / line[1], frozenset({switch}))
            ]
        elif switch.has(*ROUGH):
            raise UndecidedError(f"the sign changes of the rough function {brief(switch)} cannot be listed")
        else:
            polynomial = coefficients(switch, self.variable, Point(values.ZERO), 1, self.scope)
            if polynomial is not None and all(map(is_exact, polynomial)):
                found = self._polynomial_roots(switch, fmpq_poly(polynomial))
            elif factors := sign_factors(switch):
                return self.cuts(filter(self._varies, factors), low, high)[1:-1]
            else:
                return self._isolated_roots(switch, low, high)
        return [root for root in found if self._is_inside(root, switch, low, high)]

    def _is_inside(self, root: Point, switch: sp.Expr, low: Point, high: Point) -> bool:
        for end, side in ((low, 1), (high, -1)):
            tied = not end.is_infinite and values.sign_if_known(root.value - end.value) is None
            if tied and root.expr is None and end.is_zero_of(switch, self.variable, self.scope):
                end.zeros |= {switch}
                return False
            if self.compare(root, end) != side:
                return False
        return True

    def _polynomial_roots(self, switch: sp.Expr, polynomial: fmpq_poly) -> list[Point]:
        roots = []
        for factor, _ in polynomial.factor()[1] if polynomial.degree() > 0 else []:
            if factor.degree() == 1:
                roots.append(Point(-factor[0] / factor[1]))
            else:
                real = [z.real for z, _ in factor.complex_roots() if z.imag == 0]
                roots += [self._known_root(switch, root) for root in real]
        roots.sort(key=lambda root: root.value if is_exact(root.value) else exact_rational(root.value))
        if not all(a.value < b.value for a, b in pairwise(roots)):
            raise AmbiguousError
        return roots

    def _known_root(self, switch: sp.Expr, ball: arb) -> Point:
        known = self._irrational_roots.setdefault(switch, self._irrational_roots.get(-switch, []))
        root = next((root for root in known if root.value.overlaps(ball)), None)
        if root is None:
            known.append(root := Point(ball, zeros=frozenset({switch})))
        return root

    def _isolated_roots(self, switch: sp.Expr, low: Point, high: Point) -> list[Point]:
        """Bisect until, on each part, the switch keeps away from zero or is strictly monotonic."""
        slope = differentiated(switch, self.variable)
        roots: list[Point] = []
        inner = self._past_end(switch, low, high), self._past_end(switch, high, low)
        parts, length = [inner], inner[1].value - inner[0].value
        has_integral = any(map(self._varies, switch.atoms(Binder)))
        budget = _BISECTIONS_OF_INTEGRALS if has_integral else _MOST_BISECTIONS
        for _ in range(0 if any(end.is_infinite for end in inner) else budget):
            if not parts:
                return roots
            a, b = parts.pop()
            span = self._over(switch, a, b)
            if values.sign_if_known(span) is not None:
                continue
            if not (span.is_finite() and values.sign_if_known(self._over(slope, a, b))):
                if not b.value - a.value > arb(length).min(arb(1)) * arb((1, -60)):
                    break
                if b.value - a.value < arb(length) / 16 and (root := self._simple_root(switch, a, b)):
                    # No ball can show a multiple root. From an exact one, its germ leads the way out.
                    sides = (self._isolated_roots(switch, *ends) for ends in ((low, root), (root, high)))
                    return [*next(sides), root, *next(sides)]
                middle = between(a, b, fmpq(127, 256))  # off centre, where a root seldom is
                parts += [(middle, b), (a, middle)]
                continue
            first, last = (self._sign_at(switch, end) for end in (a, b))
            if first * last < 0:
                roots.append(self._refined_root(switch, a, b, first))
            elif last == 0 and b is not high:
                roots.append(b)
        raise UndecidedError(f"the zeros of {brief(switch)} cannot be isolated")

    def _simple_root(self, switch: sp.Expr, a: Point, b: Point) -> Point | None:
        """A point between the two that is shown to be a root: a short fraction, or a simple angle."""
        angles = [linear_parts(wave.args[0], self.variable) for wave in switch.atoms(fn.sin, fn.cos, fn.tan)]
        grids = [(-line[0] / line[1], sp.pi / line[1]) for line in angles if line and line[1] != 0]
        for origin, unit in ((sp.S.Zero, sp.S.One), *sorted(grids, key=sp.default_sort_key)):
            with suppress(AmbiguousError, NoValueError):
                place = ((a.value + b.value) / 2 - self.scope.value(origin)) * self.scope.value(1 / unit)
                middle = values.rational(exact_rational(arb(place)))
                for most in (12, _GUESSED_DENOMINATOR):
                    root = Point.of(origin + middle.limit_denominator(most) * unit, self.scope)
                    if a.value < root.value < b.value and root.is_zero_of(switch, self.variable, self.scope):
                        root.zeros = frozenset({switch})
                        return root
        return None

    def _past_end(self, switch: sp.Expr, end: Point, other: Point) -> Point:
        """Where bisection starts: the end itself, or the end of a stretch with no root, if it is singular."""
        side = self.compare(other, end)
        if not end.is_infinite:
            with suppress(AmbiguousError, NoValueError):
                there = self.at(end)
                if there.value(switch) != 0 or there.value(differentiated(switch, self.variable)) != 0:
                    return end
        with suppress(AmbiguousError, NoValueError, UndecidedError):
            anchor = (other, -side) if end.is_infinite else (end, side)
            germ = Anchor(self.variable, *anchor, self.scope, far=end.is_infinite).germ(switch)
            room = (
                arb(1) if end.is_infinite or other.is_infinite else arb(abs(other.value - end.value)).min(1)
            )
            for halvings in (2, 3, 5, 8, 12, 20, 32, 50, 100, 200, 500, 1100):
                width = exact_rational(room) / 2**halvings
                point = beyond(other, -side / width) if end.is_infinite else beyond(end, side * width)
                width = width if end.is_infinite else abs(point.value - end.value)
                rest = germ.rest(Sliver(-arb(width).log().upper()))
                if rest.is_finite() and not rest.contains(0):
                    return point
        return end

    def _over(self, f: sp.Expr, a: Point, b: Point) -> arb:
        """Not finite unless ``f`` has a value throughout."""
        if a.is_infinite or b.is_infinite:
            return arb.nan()
        try:
            span = arb(a.value).union(b.value)
            return arb(
                self.scope.bind(self.variable, span.nonnegative_part() if a.value >= 0 else span).value(f)
            )
        except (AmbiguousError, NoValueError):
            return arb.nan()

    def _sign_at(self, f: sp.Expr, point: Point) -> int:
        if point.is_zero_of(f, self.variable, self.scope):
            return 0
        return values.sign(self.at(point).value(f))

    def _refined_root(self, switch: sp.Expr, a: Point, b: Point, first: int) -> Point:
        for step in range(ctx.prec - 8):
            if step == 24 and (root := self._simple_root(switch, a, b)):
                return root
            middle = between(a, b)
            sign = values.sign_if_known(self.at(middle).value(switch))
            if sign == 0:
                return middle
            if sign is None:
                # The root is within rounding of the middle: close in on it from both sides.
                steps = (between(a, middle, 1 - fmpq(1, 2**16)), between(middle, b, fmpq(1, 2**16)))
                if [values.sign_if_known(self.at(p).value(switch)) for p in steps] != [first, -first]:
                    break
                a, b = steps
            else:
                a, b = (middle, b) if sign == first else (a, middle)
            if not b.value - a.value > arb(middle.value).abs_upper() * arb((1, 8 - ctx.prec)):
                break
        return self._known_root(switch, arb(a.value).union(b.value))

    def smooth_parts(self, node: sp.Basic, low: Point, high: Point) -> list[tuple[Point, Point]]:
        try:
            return super().smooth_parts(node, low, high)
        except UndecidedError:
            if not self.to_integrate:
                raise
        self.all_smooth = False
        return [(low, high)]

    def floors(self, argument: sp.Expr, low: Point, high: Point) -> list[Piece[Point]]:
        span = self._over(argument, low, high)
        if not span.rad() < _MOST_STAIRS:
            raise UndecidedError(f"floor({brief(argument)}) has too many steps")
        steps = range(values.floor(span.lower()), values.floor(span.upper()) + 1)
        roots = [root for step in steps for root in self.roots(argument - step, low, high)]
        cuts = [low, *sorted(roots, key=lambda root: exact_rational(arb(root.value))), high]
        floors = ((a, b, values.floor(self.at(between(a, b)).value(argument))) for a, b in pairwise(cuts))
        return [Piece(a, b, sp.Integer(whole)) for a, b, whole in floors]

    def opened(self, node: sp.Expr, low: Point, high: Point) -> list[Piece[Point]]:
        if isinstance(node, fn.Sum):
            if any(self.variable in symbols_of(end) for end in node.ends):
                raise UndecidedError("inside an operator, the limits of a sum may not depend on t")
            outer = self._repeats
            terms, self._repeats = written_out(node, self.scope, outer)
            try:
                return self.pieces(terms, low, high)
            finally:
                self._repeats = outer
        if isinstance(node, fn.Derivative) and node.args[3] == self.variable and node.args[2].is_Integer:
            function, variable, count, _ = node.args
            if variable == self.variable or not self._varies(function):
                smooth = Breakpoints(self.variable, self.scope)
                inner = smooth.pieces(substituted(function, {variable: self.variable}), low, high)
                return [Piece(a, b, differentiated(f, self.variable, int(count))) for a, b, f in inner]
        for word in node.atoms(Word):
            if all(self.scope.knows(x) or x == self.variable for x in symbols_of(word)):
                self.check_ranges(word, low, high)
        known = separated(node, self.variable) if isinstance(node, fn.Integral) else node
        known = closed_form(node) if known is node else known
        # Far out, more is known of the integral than of a hypergeometric closed form.
        if known == node or (known.has(fn.hyper) and (low.is_infinite or high.is_infinite)):
            with suppress(UndecidedError):
                known = self._in_smooth_integrals(node, low, high)
        return [Piece(low, high, node)] if known == node else self.pieces(known, low, high)

    def _in_smooth_integrals(self, node: sp.Expr, low: Point, high: Point) -> sp.Expr:
        """An operator at the variable itself, or an integral that is one. Anything else stays as it is."""
        found = as_operator(node, {self.variable}) if isinstance(node, fn.Integral) else (sp.S.One, node)
        if found is None or type(found[1]) not in FRACTIONAL:
            return node
        factor, operator = found
        side, constants = int(operator.side), (operator.function, operator.order, operator.limit_point)
        if operator.point != self.variable or any(map(self._varies, constants)) or operator.has(*ROUGH):
            return node
        limit, (near, far) = Point.of(operator.limit_point, self.scope), (low, high)[::side]
        if (
            limit.is_infinite
            or self.compare(near, limit) == -side
            or not self.scope.value(operator.order) > 0
        ):
            return node
        windows = self._windows(operator, limit, far)
        return node if windows is None else factor * sp.Add(*windows)

    def _windows(self, operator: FractionalOperator, limit: Point, far: Point) -> list[sp.Expr] | None:
        """The operator on each change of formula, from where it happens. Each must stay smooth from there."""
        inner, side = Breakpoints(operator.variable, self.scope), int(operator.side)
        order = self.scope.value(operator.signed_order)
        count = max(-values.floor(order), 0)
        raised = sp.S.Zero if order + count == 0 else operator.signed_order + count
        pieces = inner.pieces(operator.function, *(limit, far)[::side])[::side]
        terms: list[sp.Expr] = []
        before = sp.S.Zero
        for piece in pieces:
            start, change = piece.low if side > 0 else piece.high, piece.formula - before
            try:
                is_smooth = not pieces[1:] or len(inner.pieces(change, *(start, far)[::side])) == 1
            except NoValueError:
                return None
            if not is_smooth or (place := operator.limit_point if not terms else start.exactly()) is None:
                return None
            inside = isinstance(operator, CaputoDerivative) and not terms
            term = from_smooth(operator, change, place, count, raised, inside)
            is_past = relation(side * (self.variable - place), ">")
            terms.append(fn.Piecewise((term, is_past), (0, True)) if terms else term)
            before = piece.formula
        return terms
