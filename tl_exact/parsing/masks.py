"""Stand-in symbols for the parts of an expression that SymPy must not look into.

SymPy simplifies as it builds. To do so it asks for the signs of constants, which it takes from rounded
values, and that can be slow or wrong. So such parts are symbols while the expression is built, and are
put back at the end with nothing evaluated.
"""

from functools import cmp_to_key

import sympy as sp
from sympy.core.function import Application
from sympy.functions.special.hyper import TupleArg

_IN_SYMPY_ORDER = cmp_to_key(sp.Basic.compare)


def is_monomial(value: sp.Expr) -> bool:
    """Whether this is a product of rational powers of rationals, pi and E, whose sign is plain to see."""
    pairs = (factor.as_base_exp() for factor in sp.Mul.make_args(value))
    return all((base.is_Rational or base.is_NumberSymbol) and p.is_Rational for base, p in pairs)


def unevaluated(kind: type, parts: tuple[sp.Basic, ...]) -> sp.Basic:
    """A node of this kind with these arguments, which nothing has looked into."""
    if kind in (sp.Add, sp.Mul):
        operation: sp.Basic = kind
        flat = [inner for part in parts for inner in operation.make_args(part)]
        number = operation(*(part for part in flat if part.is_Rational))
        others = sorted((part for part in flat if not part.is_Rational), key=_IN_SYMPY_ORDER)
        return operation._from_args([number] * (number != operation.identity) + others, True)
    if kind in (sp.Sum, sp.Integral):  # their constructors multiply out every Piecewise in the function
        node = sp.Expr.__new__(kind, *parts)
        node.is_commutative = True
        return node
    if kind is sp.hyper:  # its constructor evaluates the parameters
        upper, lower = (TupleArg(*sp.ordered(parameters)) for parameters in parts[:2])
        return sp.Function.__new__(kind, upper, lower, parts[2], evaluate=False)
    if issubclass(kind, sp.Pow | sp.Rel | sp.Derivative) or (
        issubclass(kind, Application) and issubclass(kind, sp.Expr)
    ):
        return kind(*parts, evaluate=False)
    return kind(*parts)


class Masks:
    def __init__(self) -> None:
        self._mask_of: dict[sp.Expr, sp.Dummy] = {}
        self._revealed: dict[sp.Basic, sp.Basic] = {}

    def hide(self, part: sp.Expr) -> sp.Expr:
        """A symbol for ``part``; equal parts get the same one, so they still cancel."""
        part = self.reveal(part)
        if part.is_Rational or part.is_Symbol:
            return part
        if part not in self._mask_of:
            self._mask_of[part] = mask = sp.Dummy("constant")  # the name shows in the vocabulary's errors
            self._revealed[mask] = part
        return self._mask_of[part]

    def hide_constants(self, value: sp.Basic) -> sp.Basic:
        """A revealed expression with its variables in view, and no constant that SymPy would round."""
        # The bound variables of operators stay in view too, for new ones must differ from them.
        if isinstance(value, sp.Expr) and value.args and not (value.free_symbols or value.has(sp.Dummy)):
            return value if is_monomial(value) else self.hide(value)
        parts = tuple(map(self.hide_constants, value.args))
        return value if parts == value.args else unevaluated(type(value), parts)

    def reveal(self, value: sp.Basic) -> sp.Basic:
        if value not in self._revealed:
            parts = tuple(map(self.reveal, value.args))
            self._revealed[value] = value if parts == value.args else unevaluated(type(value), parts)
        return self._revealed[value]
