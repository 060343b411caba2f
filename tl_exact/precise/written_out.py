"""Exact formulas as users see them: tidy, and with each branch of a constant taken if a ball shows which."""

from contextlib import suppress

import sympy as sp

from tl_exact.errors import TLExactError
from tl_exact.precise import values
from tl_exact.precise.evaluator import ball_at
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.branches import BRANCHING, branch_of
from tl_exact.symbolic.building import rebuilt
from tl_exact.symbolic.conversion import released
from tl_exact.symbolic.nodes.base import Binder, Word, symbols_of
from tl_exact.symbolic.tidying import tidied, unguarded

_BITS = 128


def written_out(expr: sp.Expr) -> sp.Expr:
    """In SymPy's own classes. It has the values of ``expr``, and may have one where that has none."""
    return released(unguarded(tidied(_decided(expr))))


def _decided(expr: sp.Basic) -> sp.Basic:
    expr = rebuilt(expr, tuple(map(_decided, expr.args)))
    if isinstance(expr, BRANCHING) and not expr.has(sp.oo, -sp.oo):
        branch = branch_of(expr)
        if not symbols_of(branch.switch) and not branch.switch.has(Word, Binder):  # those may take long
            with working_precision(_BITS), suppress(TLExactError):
                if (sign := values.sign_if_known(ball_at(branch.switch, {}))) is not None:
                    return _decided(branch.outcome(sign))
    return expr
