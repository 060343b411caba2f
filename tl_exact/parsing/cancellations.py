"""Parts of a typed relation that may have no value, and that SymPy cancels as it reads: x/x, sqrt(x)^2."""

from collections.abc import Iterator

import sympy as sp

from tl_exact.parsing.builder import Builder
from tl_exact.parsing.names import PARAMETERS, function_named
from tl_exact.parsing.syntax import Call, Chain, Factors, Node, Number, Power, Terms

_EVERYWHERE_DEFINED = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.Abs)


def cancelled_parts(tree: Node, sides: list[sp.Expr]) -> list[sp.Expr]:
    builder = Builder()
    present = {part for side in sides for part in sp.preorder_traversal(side)}
    built = (factor for node in _partial(tree) for factor in sp.Mul.make_args(builder.expression(node)))
    return list(dict.fromkeys(x for x in built if x not in present and _may_have_no_value(x)))


def _may_have_no_value(x: sp.Expr) -> bool:
    if x.is_Pow:
        is_total = (x.exp.is_Integer and x.exp > 0) or (x.base.is_Rational and x.base > 0)
        return bool(x.free_symbols) and not is_total
    return bool(x.free_symbols and x.args) and not x.is_Add and not isinstance(x, _EVERYWHERE_DEFINED)


def _partial(node: Node) -> Iterator[Node]:
    """Quotients, powers and calls; but not those inside an operator, a sum or a case, which say less."""
    match node:
        case Chain():
            children = node.sides
        case Terms():
            children = [term for _, term in node.terms]
        case Factors():
            children = [factor for _, factor in node.factors]
            one = ("*", Number(node.span, "1"))
            yield from (Factors(node.span, [one, factor]) for factor in node.factors if factor[0] == "/")
        case Power():
            children = [node.base, node.exponent]
            yield node
        case Call():
            children = node.arguments if function_named(node.function.name) in PARAMETERS else []
            yield node
        case _:
            children = []
    for child in children:
        yield from _partial(child)
