"""Integrals and derivatives inside a proof. They come from their definitions, never from their rules."""

from typing import NoReturn

import sympy as sp
from sympy.core.function import ArgumentIndexError
from sympy.logic.boolalg import BooleanFunction

from tl_exact.checking.proving.case import Case
from tl_exact.symbolic.algebra import IrreducibleError
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import BRANCHING, STAIRS, branch_of, defined, linear_parts, symbols_of
from tl_exact.symbolic.continuity import continuity_conditions
from tl_exact.symbolic.nodes import Functional, Kernel, Word
from tl_exact.symbolic.operators import CaputoDerivative, FractionalOperator, RLIntegral, Stieltjes
from tl_exact.symbolic.pieces import Piece, Splitter, constant_truth
from tl_exact.symbolic.powers import HeldPower, power
from tl_exact.symbolic.reduction import TOTAL, opaque
from tl_exact.symbolic.series import ROUGH
from tl_exact.symbolic.symbols import bound_variable
from tl_exact.symbolic.terms import DISTANCE, Term, terms_of
from tl_exact.symbolic.windows import NoRuleError

_HIGHEST_ORDER = 4
# Smooth wherever they and their derivatives exist, which the normal form can check.
_SMOOTH = (
    sp.Symbol,
    sp.Add,
    sp.Mul,
    sp.Pow,
    HeldPower,
    sp.exp,
    sp.log,
    *(f for f in TOTAL if f not in ROUGH),
)
_IN_PIECES = (*_SMOOTH, *BRANCHING, Kernel, sp.Piecewise, BooleanFunction, sp.Sum, FractionalOperator)


def by_definition(node: sp.Expr, case: Case) -> sp.Expr:
    """An elementary expression that equals ``node`` throughout the case."""
    try:
        if isinstance(node, FractionalOperator):
            return _operator(node, case)
        if isinstance(node, sp.Integral):
            return _integral(node, case)
        if isinstance(node, Stieltjes):
            return _stieltjes(node, case)
        if isinstance(node, sp.Derivative):
            return _derivative(node, case)
    except NoRuleError:
        pass
    return _give_up(node)


def _give_up(node: sp.Basic) -> NoReturn:
    raise IrreducibleError(f"the prover has no rule for {brief(node)}")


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
        elif not isinstance(f, _IN_PIECES):
            _give_up(f)
        pieces = super().pieces(f, low, high)
        if (part := _part_that_may_not_exist(f, self.variable)) is not None:
            # On each piece the base keeps its sign, so one point speaks for all.
            self.case.require(*(part.xreplace({self.variable: opaque((a + b) / 2)}) for a, b, _ in pieces))
        return pieces

    def compare(self, a: sp.Expr, b: sp.Expr) -> int:
        return self.case.sign_of(a - b)

    def roots(self, switch: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
        offset, slope = linear_parts(switch, self.variable) or _give_up(switch)
        if self.case.sign_of(slope) == 0:
            return []
        root = -offset / slope
        return [root] if self.compare(root, low) > 0 and self.compare(high, root) > 0 else []

    def sign_between(self, switch: sp.Expr, low: sp.Expr, high: sp.Expr) -> int:
        return self.case.sign_of(switch.xreplace({self.variable: (low + high) / 2}))

    def check_ranges(self, node: Word, low: sp.Expr, high: sp.Expr) -> None:
        moved = node.xreplace({self.variable: (low + high) / 2})
        fixed = node.args[2:] if isinstance(node, Functional) else [r.value for r in node.ranges()]
        if any(self.variable in symbols_of(part) for part in fixed):
            _give_up(node)
        if isinstance(moved, Word):
            self.case.check_ranges(moved)

    def floors(self, argument: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[Piece[sp.Expr]]:
        _give_up(sp.floor(argument))

    def undefined(self, node: sp.Expr) -> Exception:
        return IrreducibleError(f"{brief(node)} may have no value")

    def opened(self, node: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[Piece[sp.Expr]]:
        if isinstance(node, sp.Sum) and not any(self.variable in symbols_of(x) for x in node.limits):
            return self.pieces(self.case.summed(node), low, high)
        outer = self.around
        if not isinstance(node, FractionalOperator) or outer is None:
            _give_up(node)
        if (node.point, node.limit_point, node.side) != (self.variable, outer.limit_point, outer.side):
            _give_up(node)
        # An inner operator from the same limit, on a function with one formula all the way from there.
        pieces = _from_limit(node, high if node.side > 0 else low, self.case)
        if len(pieces) > 1:
            _give_up(node)
        return [Piece(low, high, _on_pieces(node, [pieces[0]._replace(high=node.point)], self.case))]


def _part_that_may_not_exist(f: sp.Basic, variable: sp.Symbol) -> sp.Expr | None:
    if variable not in symbols_of(f):
        return None
    if not isinstance(f, (sp.Pow, HeldPower)):
        return f if isinstance(f, sp.log) else None
    base, exponent = f.args
    if variable in symbols_of(exponent):
        return sp.log(base, evaluate=False)
    return None if exponent.is_Integer and exponent >= 0 else f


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
        node.func(node.variable, _BESIDE, *node.args[2:]), [beside._replace(high=_BESIDE)], case
    )
    terms = _powers(formula, _BESIDE, node.limit_point, node.side) or [Term(sp.S.Zero)]
    return sp.Add(
        *(term.constant * power(sp.S.Zero, term.exponent) for term in terms if case.form(term.constant))
    )


_BESIDE = sp.Dummy("x", real=True)


def _on_pieces(node: FractionalOperator, pieces: list[Piece[sp.Expr]], case: Case) -> sp.Expr:
    case.rules.add(f"definition of {node.word}")
    variable, order, side = node.variable, node.order, node.side
    if isinstance(node, RLIntegral):
        return _kernel_integral(pieces, variable, order, side, case)
    count = next((n for n in range(1, _HIGHEST_ORDER + 1) if case.sign_of(order - n) <= 0), None) or _give_up(
        node
    )
    if isinstance(node, CaputoDerivative):
        distance = variable - node.limit_point
        derivatives = [
            _placed(_differentiated(pieces[0].formula, variable, j), variable, node.limit_point)
            for j in range(count)
        ]
        case.require(*derivatives)
        taylor = sp.Add(*(value * distance**j / sp.factorial(j) for j, value in enumerate(derivatives)))
        pieces = [piece._replace(formula=piece.formula - taylor) for piece in pieces]
    # The pieces stay the same while t moves back a little, so this is the derivative from that side.
    moving = bound_variable(node, *(piece.formula for piece in pieces))
    pieces = [*pieces[:-1], pieces[-1]._replace(high=moving)]
    if case.sign_of(order - count) == 0:
        integral = pieces[-1].formula.xreplace({variable: moving})
    else:
        integral = _kernel_integral(pieces, variable, count - order, side, case)
    return side**count * _placed(_differentiated(integral, moving, count), moving, node.point)


def _placed(f: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """``f`` at a point where it may be singular. An outer operator's variable is never such a point."""
    return f.xreplace({variable: point if point.is_Dummy else opaque(point)})


def _differentiated(f: sp.Expr, variable: sp.Symbol, count: int = 1) -> sp.Expr:
    """Like ``diff``, but x^p gives p x^(p - 1) as one power, which the facts about powers can speak of."""
    if count != 1:
        return _differentiated(_differentiated(f, variable), variable, count - 1) if count else f
    if variable not in symbols_of(f):
        return sp.S.Zero
    if not isinstance(f, _SMOOTH):
        _give_up(f)  # SymPy may have made |x| out of a root, and its slope at 0 would be 0
    if f.is_Add:
        return sp.Add(*(_differentiated(term, variable) for term in f.args))
    if f.is_Mul:
        slopes = ((i, _differentiated(factor, variable)) for i, factor in enumerate(f.args))
        return sp.Add(*(sp.Mul(*f.args[:i], slope, *f.args[i + 1 :]) for i, slope in slopes if slope != 0))
    if (f.is_Pow or isinstance(f, HeldPower)) and variable not in symbols_of(f.args[1]):
        base, exponent = f.args
        return exponent * power(base, exponent - 1) * _differentiated(base, variable)
    if f == variable:
        return sp.S.One
    moving = (i for i, part in enumerate(f.args) if variable in symbols_of(part))
    return sp.Add(*(_partial(f, i) * _differentiated(f.args[i], variable) for i in moving))


def _partial(f: sp.Expr, index: int) -> sp.Expr:
    if isinstance(f, (sp.Pow, HeldPower)):
        return HeldPower(*f.args).fdiff(index + 1)
    try:
        return f.fdiff(index + 1)
    except ArgumentIndexError:
        _give_up(f)


def _powers(f: sp.Expr, variable: sp.Symbol, origin: sp.Expr, side: sp.Expr) -> list[Term]:
    """``f`` as a sum of powers of the distance from ``origin``."""
    terms = terms_of(f.xreplace({variable: origin + side * DISTANCE}))
    if any(term.rest != 1 for term in terms):
        raise NoRuleError
    return terms


def _kernel_integral(
    pieces: list[Piece[sp.Expr]], variable: sp.Symbol, order: sp.Expr, side: sp.Expr, case: Case
) -> sp.Expr:
    """The integral of |t - u|^(order - 1) f(u) / Γ(order), where t is the end of the last piece."""
    point, parts = pieces[-1].high, []
    for index, (far, near, f) in enumerate(pieces, start=1):
        last = index == len(pieces)
        try:
            terms = _powers(f, variable, point, -side)
        except NoRuleError:
            if not last:
                raise
            case.rules.add("Euler's beta integral")
            for term in _powers(f, variable, far, side):
                _require_positive(term.exponent + 1, case)
                beta = sp.gamma(term.exponent + 1) * sp.gamma(order) / sp.gamma(term.exponent + 1 + order)
                parts.append(term.constant * beta * power(side * (point - far), term.exponent + order))
            continue
        case.rules.add("the power rule of integration")
        for term in terms:
            exponent = order + term.exponent
            _require_positive(exponent, case)
            at_near = 0 if last else power(side * (point - near), exponent)
            parts.append(term.constant * (power(side * (point - far), exponent) - at_near) / exponent)
    return sp.Add(*parts) / sp.gamma(order)


def _require_positive(exponent: sp.Expr, case: Case) -> None:
    if case.sign_of(exponent) <= 0:
        raise IrreducibleError("an integral may diverge")


def _plain_integral(pieces: list[Piece[sp.Expr]], variable: sp.Symbol, case: Case) -> sp.Expr:
    return sp.Add(*(_kernel_integral([piece], variable, sp.S.One, sp.S.One, case) for piece in pieces))


def _integral(node: sp.Integral, case: Case) -> sp.Expr:
    if len(node.limits) != 1 or len(node.limits[0]) != 3:
        _give_up(node)
    ((symbol, low, high),) = node.limits
    direction, variable = case.sign_of(high - low), bound_variable(node)
    if direction == 0:
        return sp.S.Zero
    pieces = _Cuts(variable, case).pieces(node.function.subs(symbol, variable), *(low, high)[::direction])
    return direction * _plain_integral(pieces, variable, case)


def _stieltjes(node: Stieltjes, case: Case) -> sp.Expr:
    variable, (f, g) = node.variable, node.args[2:]
    if node.has(*ROUGH) or not all(
        constant_truth(c, case.sign_of) for c in continuity_conditions(g, variable)
    ):
        _give_up(node)
    if case.sign_of(node.point) == 0:
        return sp.S.Zero
    case.rules.add("∫ f dg = ∫ f g' for a continuous, piecewise smooth g")
    both = _Cuts(variable, case).together((f, g), sp.S.Zero, node.point)
    return _plain_integral(
        [Piece(a, b, p * _differentiated(q, variable)) for a, b, (p, q) in both], variable, case
    )


def _derivative(node: sp.Derivative, case: Case) -> sp.Expr:
    if len(node.variable_count) != 1 or not node.derivative_count.is_Integer:
        _give_up(node)
    ((variable, count),) = node.variable_count
    if not variable.is_Symbol:
        _give_up(node)
    case.require(node.expr)

    def nearby(f: sp.Expr) -> sp.Expr:
        """The formula that ``f`` has on both sides of the point."""
        if f == variable or variable not in symbols_of(f):
            return f
        if isinstance(f, Kernel):
            if any(variable in symbols_of(required.value) and required.whole for required in f.ranges()):
                _give_up(node)
            return nearby(defined(f))
        if isinstance(f, (*STAIRS, *ROUGH, Functional, sp.Piecewise, sp.Sum, sp.Integral, sp.Derivative)):
            _give_up(node)
        args = tuple(map(nearby, f.args))
        if not isinstance(f, BRANCHING):
            return f.func(*args)
        branch = branch_of(f.func, args)
        return nearby(branch.outcome(case.sign_of(branch.switch) or _give_up(node)))

    case.rules.add("the rules of differentiation")
    formula = nearby(node.expr)
    case.require(*(_differentiated(formula, variable, lower) for lower in range(1, count)))
    return _differentiated(formula, variable, count)
