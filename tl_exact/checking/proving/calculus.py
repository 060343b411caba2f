"""Differentiating and integrating formulas that have no branch, inside a proof."""

from typing import NoReturn

import sympy as sp
from sympy.core.function import ArgumentIndexError

from tl_exact.checking.proving.case import Case
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.branches import symbols_of
from tl_exact.symbolic.nodes.powers import HeldPower, power
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.normal.algebra import IrreducibleError
from tl_exact.symbolic.normal.reduction import TOTAL, opaque
from tl_exact.symbolic.pieces import Piece
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.rules.terms import DISTANCE, Term, terms_of

# Smooth wherever they and their derivatives exist, which the normal form can check.
SMOOTH = (
    sp.Symbol,
    sp.Add,
    sp.Mul,
    sp.Pow,
    HeldPower,
    sp.exp,
    sp.log,
    *(f for f in TOTAL if f not in ROUGH),
)


def give_up(node: sp.Basic) -> NoReturn:
    raise IrreducibleError(f"the prover has no rule for {brief(node)}")


def placed(f: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """``f`` at a point where it may be singular. An outer operator's variable is never such a point."""
    return f.xreplace({variable: point if point.is_Dummy else opaque(point)})


def differentiated(f: sp.Expr, variable: sp.Symbol, count: int = 1) -> sp.Expr:
    """Like ``diff``, but x^p gives p x^(p - 1) as one power, which the facts about powers can speak of."""
    if count != 1:
        return differentiated(differentiated(f, variable), variable, count - 1) if count else f
    if variable not in symbols_of(f):
        return sp.S.Zero
    if not isinstance(f, SMOOTH):
        give_up(f)  # SymPy may have made |x| out of a root, and its slope at 0 would be 0
    if f.is_Add:
        return sp.Add(*(differentiated(term, variable) for term in f.args))
    if f.is_Mul:
        slopes = ((i, differentiated(factor, variable)) for i, factor in enumerate(f.args))
        return sp.Add(*(sp.Mul(*f.args[:i], slope, *f.args[i + 1 :]) for i, slope in slopes if slope != 0))
    if (f.is_Pow or isinstance(f, HeldPower)) and variable not in symbols_of(f.args[1]):
        base, exponent = f.args
        return exponent * power(base, exponent - 1) * differentiated(base, variable)
    if f == variable:
        return sp.S.One
    moving = (i for i, part in enumerate(f.args) if variable in symbols_of(part))
    return sp.Add(*(_partial(f, i) * differentiated(f.args[i], variable) for i in moving))


def _partial(f: sp.Expr, index: int) -> sp.Expr:
    if isinstance(f, (sp.Pow, HeldPower)):
        return HeldPower(*f.args).fdiff(index + 1)
    try:
        return f.fdiff(index + 1)
    except ArgumentIndexError:
        give_up(f)


def powers(f: sp.Expr, variable: sp.Symbol, origin: sp.Expr, side: sp.Expr) -> list[Term]:
    """``f`` as a sum of powers of the distance from ``origin``."""
    terms = terms_of(f.xreplace({variable: origin + side * DISTANCE}))
    if any(term.rest != 1 for term in terms):
        raise NoRuleError
    return terms


def kernel_integral(
    pieces: list[Piece[sp.Expr]], variable: sp.Symbol, order: sp.Expr, side: sp.Expr, case: Case
) -> sp.Expr:
    """The integral of |t - u|^(order - 1) f(u) / Γ(order), where t is the end of the last piece."""
    point, parts = pieces[-1].high, []
    for index, (far, near, f) in enumerate(pieces, start=1):
        last = index == len(pieces)
        try:
            terms = powers(f, variable, point, -side)
        except NoRuleError:
            if not last:
                raise
            case.rules.add("Euler's beta integral")
            for term in powers(f, variable, far, side):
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


def plain_integral(pieces: list[Piece[sp.Expr]], variable: sp.Symbol, case: Case) -> sp.Expr:
    return sp.Add(*(kernel_integral([piece], variable, sp.S.One, sp.S.One, case) for piece in pieces))
