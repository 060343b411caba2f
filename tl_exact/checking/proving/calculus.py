"""Differentiating and integrating formulas that have no branch, inside a proof."""

from typing import NoReturn

import sympy as sp

from tl_exact.checking.proving.case import Case
from tl_exact.symbolic.arguments import brief
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.powers import power
from tl_exact.symbolic.normal.algebra import IrreducibleError
from tl_exact.symbolic.pieces import Piece
from tl_exact.symbolic.rules.switched_terms import NoRuleError
from tl_exact.symbolic.rules.terms import DISTANCE, Term, terms_of


def give_up(node: sp.Basic) -> NoReturn:
    raise IrreducibleError(f"the prover has no rule for {brief(node)}")


def powers(f: sp.Expr, variable: sp.Symbol, origin: sp.Expr, side: sp.Expr) -> list[Term]:
    """``f`` as a sum of powers of the distance from ``origin``."""
    terms = terms_of(substituted(f, {variable: origin + side * DISTANCE}))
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
                beta = fn.gamma(term.exponent + 1) * fn.gamma(order) / fn.gamma(term.exponent + 1 + order)
                parts.append(term.constant * beta * power(side * (point - far), term.exponent + order))
            continue
        case.rules.add("the power rule of integration")
        for term in terms:
            exponent = order + term.exponent
            _require_positive(exponent, case)
            at_near = 0 if last else power(side * (point - near), exponent)
            parts.append(term.constant * (power(side * (point - far), exponent) - at_near) / exponent)
    return sp.Add(*parts) / fn.gamma(order)


def _require_positive(exponent: sp.Expr, case: Case) -> None:
    if case.sign_of(exponent) <= 0:
        raise IrreducibleError("an integral may diverge")


def plain_integral(pieces: list[Piece[sp.Expr]], variable: sp.Symbol, case: Case) -> sp.Expr:
    return sp.Add(*(kernel_integral([piece], variable, sp.S.One, sp.S.One, case) for piece in pieces))
