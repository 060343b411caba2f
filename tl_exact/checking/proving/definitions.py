"""Integrals and derivatives inside a proof. They come from their definitions, never from their rules."""

import sympy as sp
from sympy.logic.boolalg import BooleanFunction

from tl_exact.checking.proving.calculus import give_up, kernel_integral, plain_integral, powers
from tl_exact.checking.proving.case import Case
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, linear_parts
from tl_exact.symbolic.building import Defined, rebuilt, substituted
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Functional, Kernel, Word, symbols_of, unevaluated
from tl_exact.symbolic.nodes.operators import (
    FRACTIONAL,
    CaputoDerivative,
    FractionalOperator,
    RLIntegral,
    Stieltjes,
)
from tl_exact.symbolic.nodes.powers import POWERS, power
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.normal.algebra import IrreducibleError
from tl_exact.symbolic.pieces import Piece, Splitter, constant_truth
from tl_exact.symbolic.rules.continuity import continuity_conditions
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.rules.terms import Term
from tl_exact.symbolic.symbols import bound_variable

_HIGHEST_ORDER = 4
_IN_PIECES = (
    sp.Symbol,
    sp.Add,
    sp.Mul,
    *POWERS,
    *BRANCHING,
    Kernel,
    fn.Piecewise,
    BooleanFunction,
    fn.Sum,
    Defined,
    *FRACTIONAL,
)


def by_definition(node: sp.Expr, case: Case) -> sp.Expr:
    """An elementary expression that equals ``node`` throughout the case."""
    if node.has(sp.oo, -sp.oo):
        return give_up(node)
    try:
        if isinstance(node, FRACTIONAL):
            return _operator(node, case)
        if isinstance(node, fn.Integral):
            return _integral(node, case)
        if isinstance(node, Stieltjes):
            return _stieltjes(node, case)
        if isinstance(node, fn.Derivative):
            return _derivative(node, case)
    except NoRuleError:
        pass
    return give_up(node)


class _Cuts(Splitter[sp.Expr]):
    def __init__(self, variable: sp.Symbol, case: Case, around: FractionalOperator | None = None) -> None:
        super().__init__(variable)
        self.case, self.around = case, around

    def pieces(self, f: sp.Basic, low: sp.Expr, high: sp.Expr) -> list[Piece[sp.Expr]]:
        """Each part of ``f`` is shown to exist first, since integrating or differentiating may lose it."""
        if self.variable not in symbols_of(f):
            if isinstance(f, sp.Expr):
                self.case.require(f)
            elif isinstance(f, (sp.Rel, BooleanFunction)):
                f = sp.S(self.case.holds(f))
        elif not (isinstance(f, _IN_PIECES) or getattr(f, "smooth", False)) or isinstance(f, fn.hyper):
            give_up(f)
        return super().pieces(f, low, high)

    def compare(self, a: sp.Expr, b: sp.Expr) -> int:
        return self.case.sign_of(a - b)

    def roots(self, switch: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
        offset, slope = linear_parts(switch, self.variable) or give_up(switch)
        if self.case.sign_of(slope) == 0:
            return []
        root = -offset / slope
        return [root] if self.compare(root, low) > 0 and self.compare(high, root) > 0 else []

    def sign_between(self, switch: sp.Expr, low: sp.Expr, high: sp.Expr) -> int:
        return self.case.sign_of(substituted(switch, {self.variable: (low + high) / 2}))

    def check_ranges(self, node: Word, low: sp.Expr, high: sp.Expr) -> None:
        moved = substituted(node, {self.variable: (low + high) / 2})
        fixed = node.args[2:] if isinstance(node, Functional) else [r.value for r in node.ranges()]
        if any(self.variable in symbols_of(part) for part in fixed):
            give_up(node)
        if isinstance(moved, Word):
            self.case.check_ranges(moved)

    def floors(self, argument: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[Piece[sp.Expr]]:
        give_up(fn.floor(argument))

    def undefined(self, node: sp.Expr) -> Exception:
        return IrreducibleError(f"{brief(node)} may have no value")

    def opened(self, node: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[Piece[sp.Expr]]:
        if isinstance(node, fn.Sum) and not any(self.variable in symbols_of(x) for x in node.ends):
            return self.pieces(self.case.summed(node), low, high)
        outer = self.around
        if not isinstance(node, FRACTIONAL) or outer is None:
            give_up(node)
        if (node.point, node.limit_point, node.side) != (self.variable, outer.limit_point, outer.side):
            give_up(node)
        # An inner operator from the same limit, on a function with one formula all the way from there.
        pieces = _from_limit(node, high if node.side > 0 else low, self.case)
        if len(pieces) > 1:
            give_up(node)
        return [Piece(low, high, _on_pieces(node, [pieces[0]._replace(high=node.point)], self.case))]


def _from_limit(node: FractionalOperator, end: sp.Expr, case: Case) -> list[Piece[sp.Expr]]:
    """Pieces in the order the operator meets them, each with the end it meets first as ``low``."""
    cuts = _Cuts(node.variable, case, node)
    if node.side > 0:
        return cuts.pieces(node.function, node.limit_point, end)
    return [Piece(b, a, f) for a, b, f in reversed(cuts.pieces(node.function, end, node.limit_point))]


def _operator(node: FractionalOperator, case: Case) -> sp.Expr:
    if case.sign_of(node.point - node.limit_point) != 0:
        return _on_pieces(node, _from_limit(node, node.point, case), case)
    # At the limit itself the value is the limit of the formula beside it.
    beside = _from_limit(node, node.limit_point + node.side, case)[0]
    formula = _on_pieces(
        type(node)(node.variable, _BESIDE, *node.args[2:]), [beside._replace(high=_BESIDE)], case
    )
    terms = powers(formula, _BESIDE, node.limit_point, node.side) or [Term(sp.S.Zero)]
    return sp.Add(
        *(term.constant * power(sp.S.Zero, term.exponent) for term in terms if case.form(term.constant))
    )


_BESIDE = sp.Dummy("x", real=True)


def _on_pieces(node: FractionalOperator, pieces: list[Piece[sp.Expr]], case: Case) -> sp.Expr:
    case.rules.add(f"definition of {node.word}")
    variable, order, side = node.variable, node.order, node.side
    if isinstance(node, RLIntegral):
        return kernel_integral(pieces, variable, order, side, case)
    count = next((n for n in range(1, _HIGHEST_ORDER + 1) if case.sign_of(order - n) <= 0), None) or give_up(
        node
    )
    if isinstance(node, CaputoDerivative):
        distance = variable - node.limit_point
        derivatives = [
            substituted(differentiated(pieces[0].formula, variable, j), {variable: node.limit_point})
            for j in range(count)
        ]
        case.require(*derivatives)
        taylor = sp.Add(*(value * distance**j / fn.factorial(j) for j, value in enumerate(derivatives)))
        pieces = [piece._replace(formula=piece.formula - taylor) for piece in pieces]
    # The pieces stay the same while t moves back a little, so this is the derivative from that side.
    moving = bound_variable(node, *(piece.formula for piece in pieces))
    pieces = [*pieces[:-1], pieces[-1]._replace(high=moving)]
    if case.sign_of(order - count) == 0:
        integral = substituted(pieces[-1].formula, {variable: moving})
    else:
        integral = kernel_integral(pieces, variable, count - order, side, case)
    return side**count * substituted(differentiated(integral, moving, count), {moving: node.point})


def _integral(node: fn.Integral, case: Case) -> sp.Expr:
    symbol, low, high = node.args[1]
    direction, variable = case.sign_of(high - low), bound_variable(node)
    if direction == 0:
        return sp.S.Zero
    pieces = _Cuts(variable, case).pieces(
        substituted(node.function, {symbol: variable}), *(low, high)[::direction]
    )
    return direction * plain_integral(pieces, variable, case)


def _stieltjes(node: Stieltjes, case: Case) -> sp.Expr:
    variable, (f, g) = node.variable, node.args[2:]
    if node.has(*ROUGH) or not all(
        constant_truth(c, case.sign_of) for c in continuity_conditions(g, variable)
    ):
        give_up(node)
    if case.sign_of(node.point) == 0:
        return sp.S.Zero
    case.rules.add("∫ f dg = ∫ f g' for a continuous, piecewise smooth g")
    both = _Cuts(variable, case).together((f, g), sp.S.Zero, node.point)
    return plain_integral(
        [Piece(a, b, p * differentiated(q, variable)) for a, b, (p, q) in both], variable, case
    )


def _derivative(node: fn.Derivative, case: Case) -> sp.Expr:
    function, variable, count, point = node.args
    if not count.is_Integer or point != variable:
        give_up(node)
    case.require(function)

    def nearby(f: sp.Expr) -> sp.Expr:
        """The formula that ``f`` has on both sides of the point."""
        if f == variable or variable not in symbols_of(f):
            return f
        if isinstance(f, Kernel):
            if any(variable in symbols_of(required.value) and required.whole for required in f.ranges()):
                give_up(node)
            return nearby(defined(f))
        if isinstance(f, (*STAIRS, *ROUGH, Functional, fn.Piecewise, fn.Sum, fn.Integral, fn.Derivative)):
            give_up(node)
        args = tuple(map(nearby, f.args))
        if not isinstance(f, BRANCHING):
            return rebuilt(f, args)
        branch = branch_of(unevaluated(type(f), args))
        return nearby(branch.outcome(case.sign_of(branch.switch) or give_up(node)))

    case.rules.add("the rules of differentiation")
    formula = nearby(function)
    case.require(*(differentiated(formula, variable, lower) for lower in range(1, count)))
    slope = differentiated(formula, variable, int(count))
    return give_up(node) if slope.has(fn.Derivative) else slope
