"""When a function can be integrated against: continuous, and smooth or Hölder of an order above 1/2."""

import sympy as sp

from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.derivatives import differentiated
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.conditions import relation
from tl_exact.symbolic.nodes.kernels import Schauder
from tl_exact.symbolic.nodes.operators import LEFT
from tl_exact.symbolic.nodes.powers import HeldPower, TruncatedPower
from tl_exact.symbolic.nodes.series import ROUGH
from tl_exact.symbolic.rules.switched_terms import NoRuleError, Windows, windows
from tl_exact.symbolic.signs import known_sign

_LIPSCHITZ = (
    sp.Add,
    sp.Mul,
    fn.Abs,
    fn.Max,
    fn.Min,
    fn.exp,
    fn.sin,
    fn.cos,
    fn.sinh,
    fn.cosh,
    fn.tanh,
    fn.atan,
    fn.erf,
    fn.erfc,
)


def continuity_conditions(g: sp.Expr, variable: sp.Symbol, above: sp.Expr = sp.S.Half) -> list[sp.Basic]:
    """Conditions on the parameters under which the shape of ``g`` shows it fit for variable >= 0.

    A rough series must be Hölder of an order past ``above``.
    """
    if g == variable or variable not in symbols_of(g):
        return []
    if isinstance(g, _LIPSCHITZ):
        return [c for part in g.args for c in continuity_conditions(part, variable, above)]
    if isinstance(g, (Schauder, *ROUGH)) and g.args[-1] == variable:
        if any(variable in symbols_of(a) for a in g.args[:-1]):
            raise NoRuleError
        return [relation(g.args[0], ">", above)] if isinstance(g, ROUGH) else []
    if (g.is_Pow or isinstance(g, (HeldPower, TruncatedPower))) and variable not in symbols_of(g.args[1]):
        base, exponent = g.args
        if exponent.is_Integer and exponent > 0:
            return continuity_conditions(base, variable, above)
        never_negative = isinstance(base, fn.Abs) or known_sign(substituted(base, {variable: _POSITIVE})) == 1
        # A root of a rough function is rougher still.
        if (never_negative or isinstance(g, TruncatedPower)) and not base.has(*ROUGH):
            return [relation(exponent, ">"), *continuity_conditions(base, variable)]
    raise NoRuleError


_POSITIVE = sp.Dummy(positive=True)


def derivative_windows(g: sp.Expr, variable: sp.Symbol) -> Windows:
    return {point: differentiated(term, variable) for point, term in windows(g, variable, LEFT).items()}
