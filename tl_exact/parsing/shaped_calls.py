"""The calls whose arguments have a shape of their own, such as Piecewise, Sum and Derivative."""

import sympy as sp

from tl_exact.errors import LimitError, NoValueError
from tl_exact.limits import MAX_ARGUMENT_BITS, MAX_CASES, MAX_ORDER
from tl_exact.parsing import logic
from tl_exact.parsing.places import PlacedError, mistake
from tl_exact.parsing.reading import Reading
from tl_exact.parsing.sizes import bits_of
from tl_exact.parsing.syntax import Call, Direction, Items, Node
from tl_exact.parsing.typed_constants import is_fractional
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.conversion import laplace_integral
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.base import symbols_of
from tl_exact.symbolic.nodes.binders import DIRECTIONS
from tl_exact.symbolic.symbols import t

_USAGE = {
    "Min": "Min(a, b, ...)",
    "Max": "Max(a, b, ...)",
    "Piecewise": "Piecewise((value, condition), ..., (value, True))",
    "Sum": "Sum(f, (k, a, b))",
    "Product": "Product(f, (k, a, b))",
    "Limit": "Limit(f, x, a), or Limit(f, x, a, dir='-') from below and dir='+-' from both sides",
    "Integral": "Integral(f, (u, a, b))",
    "Derivative": "Derivative(f, t) or Derivative(f, t, n)",
    "Subs": "Subs(f, t, point), or at(f, point)",
    "laplace_transform": "laplace_transform(f, t, s)",
}


def build(builder: Reading, name: str, call: Call) -> sp.Expr:
    if name == "Limit":
        return _limit(builder, call)
    if call.keywords or len(call.arguments) < (1 if name == "Piecewise" else 2):
        raise _misshapen(name, call)
    if len(call.arguments) > MAX_CASES:
        raise LimitError(f"{name} is limited to {MAX_CASES} arguments; got {len(call.arguments)}")
    if name in ("Min", "Max"):
        return builder.do.checked(getattr(fn, name)(*map(builder.expression, call.arguments)))
    if name == "Piecewise":
        return _piecewise(builder, call.arguments)
    if name == "Derivative":
        return _derivative(builder, call)
    if name == "laplace_transform":
        return _laplace_transform(builder, call)
    if name == "Subs":  # how SymPy prints a derivative at a point
        if len(call.arguments) != 3:
            raise _misshapen(name, call)
        if (variable := builder.variable(call.arguments[1])) != t:
            function, _, point = map(builder.expression, call.arguments)
            return builder.do.checked(substituted(function, {variable: point}))
        with builder.at(builder.expression(call.arguments[2])):
            return builder.expression(call.arguments[0])
    return _over_ranges(builder, name, call.arguments[0], call.arguments[1:])


def _misshapen(name: str, node: Node) -> Exception:
    return mistake(f"the form is {_USAGE[name]}", node.span)


def _items(name: str, node: Node, count: int) -> list[Node]:
    if not isinstance(node, Items) or len(node.items) != count:
        raise _misshapen(name, node)
    return node.items


def _piecewise(builder: Reading, nodes: list[Node]) -> sp.Expr:
    cases: list[tuple[sp.Expr, sp.Basic]] = []
    for value, condition in (_items("Piecewise", node, 2) for node in nodes):
        reached = not cases or cases[-1][1] is not sp.true
        try:
            holds = logic.condition(builder, condition)
            reached = reached and holds is not sp.false
            case = builder.expression(value), holds
        except PlacedError as placed:
            # A case that is never taken need not have a value, but it must be well formed.
            if reached or not isinstance(placed.error, NoValueError):
                raise
        else:
            cases += [case] * reached
    if not cases:
        raise NoValueError("no condition of this Piecewise holds")
    return builder.do.checked(fn.Piecewise(*cases))


def _laplace_transform(builder: Reading, call: Call) -> sp.Expr:
    if len(call.arguments) != 3:
        raise _misshapen("laplace_transform", call)
    body, name, rate = call.arguments
    variable = builder.variable(name)
    _refuse_capture(builder, variable, name)
    with builder.at(t if variable == t else builder.time):
        function = builder.expression(body)
    return builder.do.checked(laplace_integral(function, variable, builder.expression(rate)))


def _refuse_capture(builder: Reading, variable: sp.Symbol, node: Node) -> None:
    if variable != t and variable in symbols_of(builder.time):
        raise mistake(f"{variable} is also in the point of at(...); give this one another name", node.span)


def _over_ranges(builder: Reading, name: str, body: Node, ranges: list[Node]) -> sp.Expr:
    """A Sum, a Product or an Integral; as in SymPy, the last range is the outermost."""
    limits = []
    time = builder.time
    for node in reversed(ranges):
        index, low, high = _items(name, node, 3)
        variable = builder.variable(index)
        with builder.at(time):
            _refuse_capture(builder, variable, index)
            ends = builder.extended(low), builder.extended(high)
        if name != "Integral" and any(map(is_fractional, ends)):
            raise mistake(f"the limits of a {name} must be whole numbers", node.span)
        if name != "Integral" and (ends[0] is sp.oo or ends[1] is -sp.oo):
            raise mistake(f"a {name} runs upwards: it can start at -oo, and end at oo", node.span)
        limits.append(sp.Tuple(variable, *ends))
        time = t if variable == t else time
    with builder.at(time):
        function = builder.expression(body)
    for each in reversed(limits):
        function = getattr(fn, name)(function, each)
    return builder.do.checked(function)


def _limit(builder: Reading, call: Call) -> sp.Expr:
    arguments = [*call.arguments, *(value for _, value in call.keywords)]
    is_named_rightly = all(keyword.name == "dir" for keyword, _ in call.keywords)
    if not (is_named_rightly and len(call.arguments) >= 3 and len(arguments) <= 4):
        raise _misshapen("Limit", call)
    body, name, place, direction = [*arguments, Direction(call.span, "+")][:4]
    if not isinstance(direction, Direction):
        raise mistake("the direction of a Limit is '+', '-' or '+-', in quotes", direction.span)
    variable = builder.variable(name)
    _refuse_capture(builder, variable, name)
    point = builder.extended(place)
    if variable in symbols_of(point):
        raise mistake(f"the point of this Limit cannot depend on its variable {variable}", place.span)
    with builder.at(t if variable == t else builder.time):
        function = builder.expression(body)
    return builder.do.checked(fn.Limit(function, variable, point, DIRECTIONS[direction.text]))


def _derivative(builder: Reading, call: Call) -> sp.Expr:
    body, *rest = call.arguments
    if len(rest) == 1 and isinstance(rest[0], Items):
        rest = _items("Derivative", rest[0], 2)
    if len(rest) > 2:
        raise _misshapen("Derivative", call)
    variable = builder.variable(rest[0])
    _refuse_capture(builder, variable, rest[0])
    order = builder.expression(rest[1]) if rest[1:] else sp.S.One
    if not (order.is_Integer and order >= 0):
        message = "the order of Derivative must be 0, 1, 2, ...; for others, type rl_derivative(f, order)"
        raise mistake(message, rest[1].span)
    if order > MAX_ORDER:
        raise LimitError(f"the order of Derivative is limited to {MAX_ORDER}")
    if order == 0:
        return builder.expression(body)
    with builder.at(t if variable == t else builder.time):
        function = builder.expression(body)
    point = builder.time if variable == t else variable
    # Subs prints its point, and Python prints at most 4,300 digits.
    if any(bits_of(number) > MAX_ARGUMENT_BITS for number in point.atoms(sp.Rational)):
        raise LimitError(f"the point of a Derivative is limited to numbers of {MAX_ARGUMENT_BITS} bits")
    return builder.do.checked(fn.Derivative(function, variable, order, point))
