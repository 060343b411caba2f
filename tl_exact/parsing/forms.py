"""The calls whose arguments have a shape of their own, such as Piecewise, Sum and Derivative."""

from typing import TYPE_CHECKING

import sympy as sp

from tl_exact.errors import LimitError, NoValueError
from tl_exact.limits import MAX_ARGUMENT_BITS, MAX_CASES, MAX_ORDER
from tl_exact.parsing import functions, logic
from tl_exact.parsing.masks import unevaluated
from tl_exact.parsing.names import INFINITY
from tl_exact.parsing.places import PlacedError, mistake
from tl_exact.parsing.sizes import bits_of
from tl_exact.parsing.syntax import Call, Items, Name, Node
from tl_exact.symbolic.symbols import t

if TYPE_CHECKING:
    from tl_exact.parsing.builder import Builder

_USAGE = {
    "Min": "Min(a, b, ...)",
    "Max": "Max(a, b, ...)",
    "Piecewise": "Piecewise((value, condition), ..., (value, True))",
    "Sum": "Sum(f, (k, a, b))",
    "Integral": "Integral(f, (u, a, b))",
    "Derivative": "Derivative(f, t) or Derivative(f, t, n)",
    "Subs": "Subs(f, t, point), or at(f, point)",
}


def build(builder: "Builder", name: str, call: Call) -> sp.Expr:
    if call.keywords or len(call.arguments) < (1 if name == "Piecewise" else 2):
        raise _misshapen(name, call)
    if len(call.arguments) > MAX_CASES:
        raise LimitError(f"{name} is limited to {MAX_CASES} arguments; got {len(call.arguments)}")
    if name in ("Min", "Max"):
        return functions.extremum(builder.do, name, [builder.masked(node) for node in call.arguments])
    if name == "Piecewise":
        return _piecewise(builder, call.arguments)
    if name == "Derivative":
        return _derivative(builder, call)
    if name == "Subs":  # how SymPy prints a derivative at a point
        if len(call.arguments) != 3 or builder.variable(call.arguments[1]) != t:
            raise _misshapen(name, call)
        with builder.at(builder.masked(call.arguments[2])):
            return builder.masked(call.arguments[0])
    return _over_ranges(builder, name, call.arguments[0], call.arguments[1:])


def _misshapen(name: str, node: Node) -> Exception:
    return mistake(f"the form is {_USAGE[name]}", node.span)


def _items(name: str, node: Node, count: int) -> list[Node]:
    if not isinstance(node, Items) or len(node.items) != count:
        raise _misshapen(name, node)
    return node.items


def _piecewise(builder: "Builder", nodes: list[Node]) -> sp.Expr:
    cases: list[tuple[sp.Expr, sp.Basic]] = []
    for value, condition in (_items("Piecewise", node, 2) for node in nodes):
        reached = not cases or cases[-1][1] is not sp.true
        try:
            holds = logic.condition(builder, condition)
            reached = reached and holds is not sp.false
            case = builder.masked(value), holds
        except PlacedError as placed:
            # A case that is never taken need not have a value, but it must be well formed.
            if reached or not isinstance(placed.error, NoValueError):
                raise
        else:
            cases += [case] * reached
    if not cases:
        raise NoValueError("no condition of this Piecewise holds")
    if cases[0][1] is sp.true:
        return cases[0][0]
    revealed = [(builder.do.masks.reveal(value), holds) for value, holds in cases]
    return builder.do.hold(sp.Piecewise(*revealed, evaluate=False))


def _refuse_capture(builder: "Builder", variable: sp.Symbol, node: Node) -> None:
    if variable != t and variable in builder.do.masks.reveal(builder.time).free_symbols:
        raise mistake(f"{variable} is also in the point of at(...); give this one another name", node.span)


def _over_ranges(builder: "Builder", name: str, body: Node, ranges: list[Node]) -> sp.Expr:
    """A Sum or an Integral; as in SymPy, the last range is the outermost."""
    limits = []
    time = builder.time
    for node in reversed(ranges):
        index, low, high = _items(name, node, 3)
        variable = builder.variable(index)
        with builder.at(time):
            _refuse_capture(builder, variable, index)
            is_endless = name == "Sum" and isinstance(high, Name) and high.name in INFINITY
            ends = builder.expression(low), sp.oo if is_endless else builder.expression(high)
        if name == "Sum" and any(map(builder.do.estimates.is_fractional, ends)):
            raise mistake("the limits of a Sum must be whole numbers", node.span)
        limits.append(sp.Tuple(variable, *ends))
        time = t if variable == t else time
    with builder.at(time):
        function = builder.expression(body)
    kind = getattr(sp, name)
    inner = function.args if isinstance(function, kind) else (function,)
    return builder.do.hold(unevaluated(kind, (*inner, *reversed(limits))))


def _derivative(builder: "Builder", call: Call) -> sp.Expr:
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
        return builder.masked(body)
    with builder.at(t if variable == t else builder.time):
        derivative = sp.Derivative(builder.expression(body), (variable, order), evaluate=False)
    if variable == t and builder.time != t:
        point = builder.do.masks.reveal(builder.time)
        # Subs prints its point, and Python prints at most 4,300 digits.
        if any(bits_of(number) > MAX_ARGUMENT_BITS for number in point.atoms(sp.Rational)):
            raise LimitError(f"the point of a Derivative is limited to numbers of {MAX_ARGUMENT_BITS} bits")
        derivative = sp.Subs(derivative, t, point)
    return builder.do.hold(derivative)
