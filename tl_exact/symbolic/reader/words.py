"""Calls of the vocabulary."""

from typing import TYPE_CHECKING, Any

import sympy as sp

from tl_exact.errors import LimitError, NoValueError
from tl_exact.limits import MAX_ORDER
from tl_exact.symbolic.powers import TruncatedPower
from tl_exact.symbolic.reader.places import mistake
from tl_exact.symbolic.reader.sizes import bits_of
from tl_exact.symbolic.reader.syntax import Items, Node
from tl_exact.symbolic.special import MittagLeffler
from tl_exact.symbolic.symbols import t
from tl_exact.symbolic.vocabulary import WORDS, at

if TYPE_CHECKING:
    from tl_exact.symbolic.reader.builder import Builder

_FUNCTION_PARAMETERS = ("f", "g")
# These depend on t only through their arguments.
_TIMELESS = ("mittag_leffler", "fgn_covariance", "truncated_power", "moment_kernel", "level_sum_constant")
_TURN_INTO_POWERS = {"mittag_leffler": MittagLeffler, "truncated_power": TruncatedPower}


def build(builder: "Builder", name: str, nodes: dict[str, Node]) -> sp.Expr:
    if name == "at":
        with builder.at(builder.masked(nodes["point"])):
            return builder.masked(nodes["f"])
    moved = builder.time != t and name not in _TIMELESS
    arguments = {key: _argument(builder, key, node, moved) for key, node in nodes.items()}
    result = _word(builder, name, arguments)
    if moved:
        result = at(result, builder.do.masks.reveal(builder.time))
    if result.has(sp.nan, sp.zoo, sp.I):
        raise NoValueError(f"{name} has no finite real value here")
    return builder.do.adopt(result)


def _word(builder: "Builder", name: str, arguments: dict[str, Any]) -> sp.Expr:
    if name in _TURN_INTO_POWERS and not all(map(_is_modest, arguments.values())):
        return _TURN_INTO_POWERS[name](*arguments.values(), evaluate=False).checked()
    if name == "weighted_takagi" and builder.do.estimates.of(arguments["H"]).low > MAX_ORDER:
        raise LimitError(f"H is limited to {MAX_ORDER}")  # a list of levels is weighted by 2^(-mH) at once
    return WORDS[name](**arguments)


def _is_modest(value: sp.Expr) -> bool:
    return not value.has(sp.log) and all(bits_of(number) <= 64 for number in value.atoms(sp.Rational))


def _argument(builder: "Builder", parameter: str, node: Node, moved: bool) -> Any:
    if parameter == "c" and isinstance(node, Items):
        return [_argument(builder, parameter, item, moved) for item in node.items]
    if parameter in _FUNCTION_PARAMETERS:
        with builder.at(t):
            return builder.expression(node)
    value = builder.expression(node)
    if moved and t in value.free_symbols:
        raise mistake(f"inside at(...), {parameter} cannot depend on t", node.span)
    return value
