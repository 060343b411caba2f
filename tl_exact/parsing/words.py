"""Calls of the vocabulary."""

from typing import TYPE_CHECKING, Any

import sympy as sp

from tl_exact.errors import LimitError, NoValueError
from tl_exact.limits import MAX_ARGUMENT_BITS, MAX_ORDER
from tl_exact.parsing.places import mistake
from tl_exact.parsing.sizes import bits_of
from tl_exact.parsing.syntax import Items, Node
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.symbols import t
from tl_exact.symbolic.vocabulary import WORDS, at

if TYPE_CHECKING:
    from tl_exact.parsing.builder import Builder

_FUNCTION_PARAMETERS = ("f", "g")
# These depend on t only through their arguments.
_TIMELESS = ("mittag_leffler", "fgn_covariance", "truncated_power", "moment_kernel", "level_sum_constant")


def build(builder: "Builder", name: str, nodes: dict[str, Node]) -> sp.Expr:
    if name == "at":
        with builder.at(builder.masked(nodes["point"])):
            return builder.masked(nodes["f"])
    masks = builder.do.masks
    moved = builder.time != t and name not in _TIMELESS
    result = _word(name, {key: _argument(builder, key, node, moved) for key, node in nodes.items()})
    if moved:
        result = at(result, _handed_over(builder, builder.time))
    if result.has(sp.nan, sp.zoo, sp.I):
        raise NoValueError(f"{name} has no finite real value here")
    return builder.do.adopt(masks.reveal(result))


def _word(name: str, arguments: dict[str, Any]) -> sp.Expr:
    # These two form powers of their arguments at once: z^(1 - b), and 2^(-mH).
    if name == "mittag_leffler" and any(bits_of(x) > 64 for x in arguments["z"].atoms(sp.Rational)):
        return MittagLeffler(*arguments.values(), evaluate=False).checked()
    if name == "weighted_takagi" and arguments["H"].as_coeff_Add()[0] > MAX_ORDER:
        raise LimitError(f"H is limited to {MAX_ORDER}")
    return WORDS[name](**arguments)


def _handed_over(builder: "Builder", masked: sp.Expr) -> sp.Expr:
    """A value as the vocabulary may have it. That asks SymPy for signs, to check its ranges."""
    value = builder.do.masks.reveal(masked)
    # On its way to the sign of an integer, SymPy sometimes tests whether it is prime.
    if any(bits_of(number) > MAX_ARGUMENT_BITS for number in value.atoms(sp.Integer)):
        raise LimitError(f"an integer inside a word of the vocabulary is limited to {MAX_ARGUMENT_BITS} bits")
    return builder.do.masks.hide_constants(value)


def _argument(builder: "Builder", parameter: str, node: Node, moved: bool) -> Any:
    if parameter == "c" and isinstance(node, Items):
        return [_argument(builder, parameter, item, moved) for item in node.items]
    if parameter in _FUNCTION_PARAMETERS:
        with builder.at(t):
            return _handed_over(builder, builder.masked(node))
    value = _handed_over(builder, builder.masked(node))
    if moved and t in value.free_symbols:
        raise mistake(f"inside at(...), {parameter} cannot depend on t", node.span)
    return value
