"""Relations, and the conditions of a Piecewise. Only two rationals are ever compared here."""

import sympy as sp

from tl_exact.parsing.names import CONNECTIVES, RELATIONS, TRUTHS
from tl_exact.parsing.places import mistake
from tl_exact.parsing.reading import Reading
from tl_exact.parsing.syntax import Call, Chain, Logic, Name, Node
from tl_exact.symbolic.building import built
from tl_exact.symbolic.nodes import functions as fn

_RELATION_OF = {sign: getattr(sp, name) for name, sign in RELATIONS.items()}


def _with_signs(node: Node) -> Node:
    """``Eq(a, b)`` and ``And(p, q)``, as SymPy writes them, turned into ``a = b`` and ``p and q``."""
    if isinstance(node, Call) and not node.keywords:
        name, arguments = node.function.name, node.arguments
        if name in RELATIONS and len(arguments) == 2:
            return Chain(node.span, arguments, [RELATIONS[name]])
        if name in CONNECTIVES and (len(arguments) == 1 or (arguments and name != "Not")):
            return Logic(node.span, name.lower(), arguments)
    return node


def is_relation(node: Node) -> bool:
    return isinstance(_with_signs(node), Chain)


def links(builder: Reading, node: Node, may_be_infinite: bool = False) -> list[sp.Rel]:
    node = _with_signs(node)
    if isinstance(node, Logic):
        raise mistake(f"one relation or one chain is needed here, without '{node.word}'", node.span)
    if not isinstance(node, Chain):
        builder.expression(node)  # a mistake inside it says more than the message below
        raise mistake("a relation is needed here: two sides joined by =, !=, <, <=, > or >=", node.span)
    sides = [(builder.extended if may_be_infinite else builder.expression)(side) for side in node.sides]
    pairs = zip(sides, node.signs, sides[1:], strict=False)
    return [_RELATION_OF[sign](left, right, evaluate=False) for left, sign, right in pairs]


def condition(builder: Reading, node: Node) -> sp.Basic:
    node = _with_signs(node)
    if isinstance(node, Name) and node.name in TRUTHS:
        return TRUTHS[node.name]
    if isinstance(node, Logic):
        return getattr(sp, node.word.capitalize())(*(condition(builder, part) for part in node.conditions))
    relations = links(builder, node)
    if any(relation.has(fn.Piecewise) for relation in relations):
        raise mistake("a condition cannot hold a Piecewise; join its cases with 'and' and 'or'", node.span)
    return sp.And(*(built(type(r), r.args) for r in relations))
