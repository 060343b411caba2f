"""``evaluate`` and ``enclose``."""

from typing import Any

import mpmath
import sympy as sp
from flint import arb

from tl_exact.errors import InputError
from tl_exact.parsing.entry import exact
from tl_exact.parsing.in_x import expression_for
from tl_exact.parsing.takagi_outside import warn_if_outside
from tl_exact.precise.digits import GUARD_BITS, extended_value, warn_if_estimated, warn_of_floats
from tl_exact.precise.precision import bits_for, checked_digits, midpoint_mpf, working_precision
from tl_exact.precise.scope import Policy
from tl_exact.symbolic.arguments import is_list, is_program


def evaluate(expr: Any, /, t: Any = None, digits: int = 30, **symbols: Any) -> mpmath.mpf:
    """The value at ``t``, correct to ``digits`` significant digits. Other symbols are given by keyword.

    An exact zero is 0. Where no error bound can be proven, the value comes with a warning that says so.

    >>> import mpmath, tl_exact as tl
    >>> f = tl.rl_derivative(tl.takagi("1/2"), "0.49")
    >>> mpmath.nstr(tl.evaluate(f, t="1/3", digits=40), 40)
    '19.53394205155367947037810139339134032769'
    """
    policy = Policy(may_estimate=True)
    value = extended_value(*_prepared(expr, t, symbols), checked_digits(digits), policy)
    warn_if_estimated(policy)
    with working_precision(bits_for(digits) + GUARD_BITS):
        return midpoint_mpf(arb(value))


def enclose(expr: Any, /, t: Any = None, digits: int = 30, **symbols: Any) -> arb:
    """A ball that provably holds the value, with ``digits`` significant digits; or an error saying why not.

    >>> import tl_exact as tl
    >>> tl.enclose(tl.rl_integral(tl.haar(0, 0), "1/2"), t="3/4", digits=20).str(20)
    '[-0.15117414328967273072 +/- 3.39e-21]'
    """
    value = extended_value(*_prepared(expr, t, symbols), checked_digits(digits), Policy())
    with working_precision(bits_for(digits) + GUARD_BITS):
        return arb(value)


def require_formula(expr: Any) -> None:
    if is_list(expr):
        raise InputError(
            "the expression must be one formula, such as 'sin(t)', not an array; the operators on samples "
            "are in tl.sampled, and tl.Expansion.from_samples makes a function of them"
        )
    if is_program(expr):
        raise InputError(
            "the expression must be a formula, not a Python function, whose digits cannot be guaranteed; "
            "write it as text, such as 'sin(t)', or with SymPy in tl.t"
        )


def _prepared(expr: Any, t: Any, symbols: dict[str, Any]) -> tuple[sp.Expr, dict[str, sp.Expr]]:
    given = symbols if t is None else {"t": t, **symbols}
    require_formula(expr)
    for name, value in given.items():
        if is_list(value):
            raise InputError(
                f"{name} must be one number here, not an array; call tl.tabulate(f, {name}=[...]) for "
                "guaranteed digits at each, or tl.to_numpy(f) for a fast function of arrays"
            )
    prepared = expression_for(expr, given), {name: exact(value, name) for name, value in given.items()}
    warn_of_floats(expr, *given.values(), stacklevel=4)
    warn_if_outside(prepared[0], [prepared[1]])
    return prepared
