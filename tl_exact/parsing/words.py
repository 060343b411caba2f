"""Calls of the vocabulary."""

from typing import Any

import sympy as sp

from tl_exact.errors import LimitError, NoValueError
from tl_exact.limits import MAX_ARGUMENT_BITS, MAX_ORDER
from tl_exact.parsing.places import mistake
from tl_exact.parsing.reading import Reading
from tl_exact.parsing.sizes import bits_of
from tl_exact.parsing.syntax import Items, Node
from tl_exact.parsing.takagi_outside import warn_if_outside
from tl_exact.parsing.variable_warnings import warn_of_variable
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes.base import names_in, symbols_of
from tl_exact.symbolic.nodes.special import MittagLeffler
from tl_exact.symbolic.symbols import t
from tl_exact.symbolic.words import FUNCTION_PARAMETERS, WORDS

_OUTER = sp.Dummy("t", dummy_index=1007)


def build(builder: Reading, name: str, nodes: dict[str, Node], positional: int) -> sp.Expr:
    if name == "at":
        return _at(builder, nodes)
    # With the point's own t out of the way, the word is built in t and then moved there.
    with builder.at(substituted(builder.time, {t: _OUTER}) if builder.time != t else t):
        arguments = {key: _argument(builder, name, key, node) for key, node in nodes.items()}
        result = _word(name, arguments)
    warn_of_variable(name, arguments, positional)
    if builder.time != t:
        warn_if_outside(result, [{"t": builder.time}])
        result = substituted(result, {t: _bounded(builder.time), _OUTER: t})
    if result.has(sp.nan, sp.zoo, sp.I):
        raise NoValueError(f"{name} has no finite real value here")
    return builder.do.checked(result)


def _at(builder: Reading, nodes: dict[str, Node]) -> sp.Expr:
    point = builder.expression(nodes["point"])
    if "var" in nodes and (variable := builder.variable(nodes["var"])) != t:
        # The variable may also be in the point of an at(...) around this one, where it is to stay.
        with builder.at(t):
            function = builder.expression(nodes["f"])
        return builder.do.checked(substituted(function, {variable: _bounded(point), t: builder.time}))
    with builder.at(point):
        result = builder.expression(nodes["f"])
    if "x" in names_in(result) - names_in(point):
        with builder.at(t):
            warn_of_variable("at", {"f": builder.expression(nodes["f"])}, 2)
    return result


def _word(name: str, arguments: dict[str, Any]) -> sp.Expr:
    # These two form powers of their arguments at once: z^(1 - b), and 2^(-mH).
    if name == "mittag_leffler" and any(bits_of(x) > 64 for x in arguments["z"].atoms(sp.Rational)):
        return MittagLeffler(*arguments.values(), evaluate=False).checked()
    if name == "weighted_takagi" and arguments["H"].as_coeff_Add()[0] > MAX_ORDER:
        raise LimitError(f"H is limited to {MAX_ORDER}")
    return WORDS[name](**arguments)


def _bounded(value: sp.Expr) -> sp.Expr:
    # On its way to the sign of an integer, SymPy sometimes tests whether it is prime.
    if any(bits_of(number) > MAX_ARGUMENT_BITS for number in value.atoms(sp.Integer)):
        raise LimitError(f"an integer inside a word of the vocabulary is limited to {MAX_ARGUMENT_BITS} bits")
    return value


def _argument(builder: Reading, word: str, parameter: str, node: Node) -> Any:
    if parameter == "var":
        return builder.variable(node)
    if parameter == "c" and isinstance(node, Items):
        return [_argument(builder, word, parameter, item) for item in node.items]
    if parameter in FUNCTION_PARAMETERS.get(word, ()):
        with builder.at(t):
            return _bounded(builder.expression(node))
    value = _bounded(builder.extended(node) if parameter in ("start", "end") else builder.expression(node))
    if parameter == "c" and _OUTER in symbols_of(value):
        raise mistake("c may depend on m and k, but not on t", node.span)
    return value
