"""A formula's value, read as typed by Python's parser. Nothing is simplified, so 0*log(0) has no value."""

import ast
import math
import operator
import re
from contextlib import nullcontext
from fractions import Fraction
from functools import lru_cache, partial, reduce

from . import calculus
from .calculus import is_infinite
from .functions import CONSTANTS, DEFINED, FUNCTIONS, gamma, need, reciprocal_gamma, tent_series
from .rough import NoValue, Unsure, blurred, divide, error_of, exact, middle, mp, power, sign, size_of, whole

_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Pow: power,
}
_SIGNS = {ast.Eq: (0,), ast.NotEq: (-1, 1), ast.Lt: (-1,), ast.LtE: (-1, 0), ast.Gt: (1,), ast.GtE: (0, 1)}
_exp, _log = FUNCTIONS["exp"], FUNCTIONS["log"]


def value(text, careful=False, **symbols):
    """A Fraction or a Rough. Raises NoValue or Unsure. A symbol is given a formula, such as "1/3"."""
    return _attempts(_value, text, careful, symbols)


def holds(text, careful=False, **symbols):
    """Whether a relation is true. Raises NoValue or Unsure."""
    return _attempts(_holds, text, careful, symbols)


def points_read(text, careful=False, **symbols):
    """For each function among the symbols, the points at which a formula reads it."""
    calls = {}
    _attempts(_value, text, careful, symbols, calls)
    return calls


def _attempts(reading, text, careful, symbols, calls=None):
    def attempt(bits):
        with mp.workprec(bits), calculus.carefully() if careful else nullcontext():
            scope = dict(_given(name, str(text), calls) for name, text in symbols.items())
            return reading(_tree(text), scope)

    try:
        return attempt(250 if careful else 120)
    except Unsure as doubt:
        if str(doubt) != "a tie":
            raise
        return attempt(800)


def sides(relation):
    """The left side of a relation, its sign and its right side."""
    text = relation.replace("^", "**").strip()
    tree = _tree(relation)
    left, (right,) = tree.left, tree.comparators
    symbol = re.search("[<>=!]=?", text[left.end_col_offset : right.col_offset])
    start = left.end_col_offset + symbol.start()
    return text[:start], symbol[0], text[start + len(symbol[0]) :]


def _given(name, text, calls):
    """A number, or for a name such as f(t) a function."""
    name, _, variables = name.rstrip(")").partition("(")
    if not variables:
        return name, _value(_tree(text), {})

    def function(*x):
        if calls is not None:
            calls.setdefault(name, []).append(middle(x[0]))
        return _value(_tree(text), dict(zip(variables.split(", "), x, strict=True)))

    return name, function


@lru_cache(maxsize=1024)
def _tree(text):
    text = text.replace("^", "**").strip()
    tree = ast.parse(text, mode="eval").body
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and not isinstance(node.value, bool):
            node.value = Fraction(text[node.col_offset : node.end_col_offset].strip("'"))
    return tree


def _value(node, scope):
    match node:
        case ast.Constant():
            return node.value
        case ast.Name(id=name):
            return scope[name] if name in scope else CONSTANTS[name]()
        case ast.BinOp(op=ast.Div()):
            return _value(node.left, scope) * _reciprocal(node.right, scope)
        case ast.BinOp(op=ast.Pow(), right=ast.UnaryOp(operand=ast.Constant(value=n))) if whole(n) and n:
            return power(_reciprocal(node.left, scope), n)
        case ast.BinOp():
            return _ARITHMETIC[type(node.op)](_value(node.left, scope), _value(node.right, scope))
        case ast.UnaryOp(op=ast.USub()):
            return -_value(node.operand, scope)
        case ast.List() | ast.Tuple():
            return [_value(item, scope) for item in node.elts]
        case ast.Call(func=ast.Name(id=name)):
            if name in _FORMS:
                return _FORMS[name](scope, *node.args, **{word.arg: word.value for word in node.keywords})
            arguments = [_value(argument, scope) for argument in node.args]
            if name in DEFINED:
                parameters, formula = DEFINED[name]
                return _value(_tree(formula), scope | dict(zip(parameters.split(), arguments, strict=True)))
            return (scope[name] if callable(scope.get(name)) else FUNCTIONS[name])(*arguments)
    raise SyntaxError(ast.unparse(node))


def _reciprocal(node, scope):
    """As the manual says, 1/gamma is 0 at a pole, and 1/x^p is x^(-p), also among other factors."""
    try:
        return divide(1, _value(node, scope))
    except NoValue:
        match node:
            case ast.Call(func=ast.Name(id="gamma"), args=[x]):
                return reciprocal_gamma(_value(x, scope))
            case ast.BinOp(op=ast.Mult()):
                return _reciprocal(node.left, scope) * _reciprocal(node.right, scope)
            case ast.BinOp(op=ast.Pow()) | ast.Call(func=ast.Name(id="Pow")):
                base, p = node.args if isinstance(node, ast.Call) else (node.left, node.right)
                if whole(p := _value(p, scope)) and p > 0:
                    return power(_reciprocal(base, scope), p)
                return power(_value(base, scope), -p)
            case ast.UnaryOp():
                return -_reciprocal(node.operand, scope)
        raise


def _holds(node, scope):
    match node:
        case ast.Constant():
            return node.value
        case ast.Compare():
            sides = [_value(side, scope) for side in (node.left, *node.comparators)]
            links = zip(sides, node.ops, sides[1:], strict=False)
            return all([sign(left - right) in _SIGNS[type(op)] for left, op, right in links])  # noqa: C419
        case ast.BoolOp():
            return (all if isinstance(node.op, ast.And) else any)(_parts(node.values, scope))
        case ast.BinOp():
            return (all if isinstance(node.op, ast.BitAnd) else any)(_parts([node.left, node.right], scope))
        case ast.UnaryOp():
            return not _holds(node.operand, scope)
        case ast.Call(func=ast.Name(id="Eq" | "Ne" as name), args=[left, right]):
            return (sign(_value(left, scope) - _value(right, scope)) == 0) == (name == "Eq")
    raise SyntaxError(ast.unparse(node))


def _parts(conditions, scope):
    try:
        return [_holds(condition, scope) for condition in conditions]
    except NoValue:
        raise Unsure("the other conditions may settle it") from None


def _function_of(node, scope, variable=None):
    name = variable.id if variable else "t"
    return lambda x: _value(node, scope | {name: x})


def _end(node, scope):
    match node:
        case ast.Name(id="oo"):
            return math.inf
        case ast.UnaryOp(operand=ast.Name(id="oo")):
            return -math.inf
    return _value(node, scope)


def _piecewise(scope, *cases):
    for case in cases:
        if _holds(case.elts[1], scope):
            return _value(case.elts[0], scope)
    raise NoValue("no case holds")


def _over_range(combine):
    def form(scope, body, *ranges):
        variable, low, high = ranges[-1].elts

        def term(x):
            inner = scope | {variable.id: x}
            return form(inner, body, *ranges[:-1]) if ranges[1:] else _value(body, inner)

        return combine(term, _end(low, scope), _end(high, scope), body)

    return form


def _indices(low, high):
    need(exact(low) and exact(high) and high - low < 2000, Unsure)
    need(whole(low) and whole(high))
    return map(Fraction, range(int(low), int(high) + 1))


def _sum(term, low, high, body):
    if not (is_infinite(low) or is_infinite(high)):
        terms = list(map(term, _indices(low, high)))
        return sum(terms, Fraction(0)) if terms else calculus.over_nothing(term, low)
    if is_infinite(low):
        last = Fraction(0) if is_infinite(high) else high
        rest = _sum(term, last + 1, high, body) if is_infinite(high) else 0
        return _sum(lambda k: term(-k), -last, math.inf, body) + rest
    # A term is taken to be irregular only near a number that the formula names.
    named = [abs(node.value) for node in ast.walk(body) if isinstance(node, ast.Constant)]
    need(whole(low) and max(named, default=0) < 1000, Unsure)
    return calculus.series(term, low, int(max(named, default=0) + abs(low)) + 20)


def _product(term, low, high, body):
    if is_infinite(high) and not is_infinite(low):
        try:
            return _exp(_sum(lambda k: _log(term(k)), low, high, body))
        except NoValue:
            raise Unsure("a factor is not positive") from None
    need(not is_infinite(low) and high >= low - 1, Unsure)
    return math.prod(map(term, _indices(low, high)), start=Fraction(1))


def _derivative(scope, body, variable, order=None):
    if isinstance(variable, ast.Tuple):
        variable, order = variable.elts
    count = int(_value(order, scope)) if order else 1
    return calculus.derivative(_function_of(body, scope, variable), scope[variable.id], count)


def _limit(scope, body, variable, point):
    f, point = _function_of(body, scope, variable), _end(point, scope)
    if is_infinite(point):
        return calculus.limit(f, None, 1 if point > 0 else -1)
    return calculus.limit(f, point, 1)


def _operator(direction, caputo=False):
    def form(scope, f, order, start=None, end=None, var=None):
        order, origin = _value(order, scope), _end(end or start or _tree("0"), scope)
        need(sign(order) > 0)
        point, side = scope[var.id if var else "t"], -1 if end else 1
        return calculus.fractional(
            _function_of(f, scope, var), point, origin, side, direction * order, caputo
        )

    return form


def _hadamard_integral(scope, f, order, start=None, end=None, var=None):
    order, origin = _value(order, scope), _value(end or start or _tree("1"), scope)
    f, point = _function_of(f, scope, var), scope[var.id if var else "t"]
    need(sign(order) > 0 and sign(origin) >= 0 and sign(point - origin) != (1 if end else -1))
    need(sign(origin) > 0 and sign(point - origin) != 0, Unsure)
    side = -1 if end else 1

    def integrand(s):
        u = point - side * s
        with mp.workprec(mp.prec + 400):
            kernel = side * _log(divide(point, u))
        return divide(power(kernel, order - 1) * f(u), u)

    return divide(calculus.integral(integrand, Fraction(0), side * (point - origin)), gamma(order))


def _laplace_transform(scope, f, variable, s):
    f, s = _function_of(f, scope, variable), _value(s, scope)
    return calculus.integral(lambda u: f(u) * _exp(-s * u), Fraction(0), math.inf)


def _volterra_solution(scope, g, *parameters):
    (a, theta, x0), t, g = (_value(x, scope) for x in parameters), scope["t"], _function_of(g, scope)
    need(sign(a) > 0 and sign(t) >= 0)
    need(sign(t) > 0, Unsure)

    def kernel(b, s):
        return FUNCTIONS["mittag_leffler"](a, b, theta * power(s, a)) * power(s, b - 1)

    memory = calculus.integral(lambda s: kernel(a, s) * g(t - s), Fraction(0), t)
    return x0 * kernel(Fraction(1), t) + g(t) + theta * memory


def _linear_solution(scope, g, *parameters):
    (beta, c, x0), t, g = (_value(x, scope) for x in parameters), scope["t"], _function_of(g, scope)
    need(sign(t) >= 0)
    need(sign(t) > 0 and not calculus.may_jump(g, t), Unsure)
    return x0 * _exp(beta * t + c * (g(t) - g(Fraction(0))))


def _fractional_solution(scope, f, order, x0):
    def series(node, x):
        match node:
            case ast.Name(id="x" | "t" as name):
                return x if name == "x" else {Fraction(1): Fraction(1)}
            case ast.BinOp(op=ast.Add() | ast.Sub() as op):
                factor = 1 if isinstance(op, ast.Add) else -1
                return calculus.added(series(node.left, x), series(node.right, x), factor)
            case ast.BinOp(op=ast.Mult()):
                return calculus.multiplied(series(node.left, x), series(node.right, x), highest)
            case ast.BinOp(op=ast.Pow()):
                factors = [series(node.left, x)] * int(_value(node.right, scope))
                return reduce(partial(calculus.multiplied, highest=highest), factors, {0: Fraction(1)})
        return {0: _value(node, scope)}

    order, t = _value(order, scope), scope["t"]
    need(sign(t) >= 0)
    x = start = {0: _value(x0, scope)}
    highest = 8 * order
    for _ in range(9):  # Picard's iteration, on series in powers of t
        slope = series(f, x).items()
        x = start | {p + order: c * divide(gamma(p + 1), gamma(p + order + 1)) for p, c in slope}
    values = [sum(c * power(t, p) for p, c in x.items() if p <= n * order) for n in (4, 6, 8)]
    change = size_of(values[2] - values[1])
    need(change <= size_of(values[1] - values[0]) / 30 + error_of(values[2]) and order <= 1, Unsure)
    return blurred(values[2], change + size_of(power(t, highest)))


def _weighted_takagi(scope, hurst, c, bound=None):
    if isinstance(c, ast.List):
        levels = _value(c, scope)
        largest = max(size_of(x) for level in levels for x in level)

        def coefficient(m, k):
            return levels[m][k] if m < len(levels) else 0
    else:
        largest = size_of(_value(bound or c, scope))

        def coefficient(m, k):
            return _value(c, scope | {"m": Fraction(m), "k": Fraction(k)})

    return tent_series(_value(hurst, scope), scope["t"], coefficient, largest)


_FORMS = {
    "Piecewise": _piecewise,
    "Sum": _over_range(_sum),
    "Product": _over_range(_product),
    "Integral": _over_range(lambda f, a, b, _: calculus.integral(f, a, b)),
    "Derivative": _derivative,
    "Limit": _limit,
    "at": lambda scope, f, point: _function_of(f, scope)(_value(point, scope)),
    "Subs": lambda scope, f, variable, point: _function_of(f, scope, variable)(_value(point, scope)),
    "rl_integral": _operator(1),
    "rl_derivative": _operator(-1),
    "caputo_derivative": _operator(-1, caputo=True),
    "hadamard_integral": _hadamard_integral,
    "laplace_transform": _laplace_transform,
    "stieltjes": lambda scope, f, g: calculus.stieltjes(
        _function_of(f, scope), _function_of(g, scope), scope["t"]
    ),
    "volterra_solution": _volterra_solution,
    "fractional_solution": _fractional_solution,
    "linear_solution": _linear_solution,
    "takagi": lambda scope, H=None: tent_series(_value(H or _tree("1"), scope), scope["t"]),
    "weighted_takagi": _weighted_takagi,
}
