"""Outside [0, 1] the paper's x^H is 0, and the classical function is periodic. A caller is told so."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

import sympy as sp

from tl_exact.errors import TLExactError
from tl_exact.parsing.variable_warnings import warn
from tl_exact.precise.evaluator import Policy, Scope, value_at
from tl_exact.precise.precision import working_precision
from tl_exact.symbolic.conversion import held
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import Binder, names_in
from tl_exact.symbolic.nodes.series import Takagi

OUTSIDE = (
    "takagi is 0 outside [0, 1], as in the paper; the classical function is periodic, "
    "and is at(takagi(H), frac(t))"
)


def takagi_points(expr: sp.Basic) -> Iterator[sp.Expr]:
    """The points at which x^H is read in any case."""
    if isinstance(expr, Takagi):
        yield expr.args[1]
    elif not isinstance(expr, Binder | fn.Piecewise):
        for part in expr.args:
            yield from takagi_points(part)


def is_outside(expr: sp.Basic, inputs: Iterable[Mapping[str, sp.Expr]]) -> bool:
    points = set(takagi_points(held(expr))) if expr.has(Takagi) else ()
    with working_precision(64):
        for numbers in inputs if points else ():
            known = {name: held(x) for name, x in numbers.items() if not names_in(x)}
            for point in points:
                with suppress(TLExactError):
                    if abs(2 * value_at(point, Scope(known, Policy(frugal=True))) - 1) > 1:
                        return True
    return False


def warn_if_outside(expr: sp.Basic, inputs: Iterable[Mapping[str, sp.Expr]]) -> None:
    if is_outside(expr, inputs):
        warn(OUTSIDE)
