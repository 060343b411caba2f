"""What binds a variable: sums, products, integrals, limits and derivatives."""

from collections.abc import Container
from itertools import pairwise, takewhile

from tl_exact.parsing.latex.cursor import Cursor, ambiguous
from tl_exact.parsing.latex.fragments import (
    OPEN,
    OWN,
    Fragment,
    call,
    free_names,
    grouped,
    lone_name,
    name,
    names_in,
    outermost,
    replaced,
    span_of,
    split,
    text_of,
    written,
)
from tl_exact.parsing.latex.lexer import BREAK, RELATIONS, Symbol
from tl_exact.parsing.places import Span, mistake

USUAL_VARIABLES = {*"stuvwxyz", "tau", "theta", "xi"}
_SEPARATORS = ("/", "*", r"\cdot", r"\sum", r"\lim", r"\int")
_D = ("d", r"\partial")
_ARROWS = {r"\to": "", r"\downarrow": "+", r"\uparrow": "-"}


def _body(cursor: Cursor, sign: Symbol, *variables: str) -> Fragment:
    """The product that follows."""
    start = cursor.index
    with cursor.within(bound=cursor.setting.bound | set(variables)):
        factors = cursor.factors()
    if sign.text == r"\prod":
        # The last factors may stand outside, if they lack the index and are set apart or are a product too.
        tail = list(takewhile(lambda factor: not _uses(factor, variables), reversed(factors[1:])))
        apart = {
            each.span
            for before, each in pairwise(cursor.symbols[start : cursor.index])
            if each.after_gap or each.text in _SEPARATORS or (before.text == ")" and not before.side)
        }
        if "Product" in names_in(*tail) or any(factor[0].span in apart for factor in tail):
            raise ambiguous(r"put all that \prod applies to in brackets", cursor.since(sign))
    _release(cursor, sign, *variables)
    return [token for factor in factors for token in factor]


def _release(cursor: Cursor, sign: Symbol, *variables: str) -> None:
    cursor.released.setdefault(cursor.index, {}).update(dict.fromkeys(variables, sign))


def _uses(fragment: Fragment, variables: Container[str]) -> list[tuple[str, Span]]:
    """Where these variables are free, be it as the k of a_k or as a t that is left out."""
    found = [(each.text.replace(OPEN, "t").split("_")[-1], each.span) for each in free_names(fragment)]
    return [(variable, span) for variable, span in found if variable in variables]


def refuse_released(fragment: Fragment, released: dict[str, Symbol]) -> None:
    """A variable that comes again after the reach of its sign may have been meant to be bound still."""
    for variable, span in _uses(fragment, released) if released else []:
        sign = released[variable]
        raise ambiguous(f"put all that {sign.text} applies to in brackets", sign.span.to(span))


def _range(lower: Fragment, upper: Fragment | None) -> list[Fragment]:
    """The index and its two ends."""
    span, sides = span_of(lower), split(lower, *RELATIONS, "in")
    signs = [lower[i].text for i in outermost(lower) if lower[i].text in (*RELATIONS, "in")]
    infinity = name("oo", span)
    found = None
    if signs == ["="] and upper:
        found = [*sides, upper]
    elif signs == [">="] and not upper:
        found = [*sides, infinity]
    elif signs == ["in"] and text_of(sides[1]) in ("Z", "N0") and not upper:
        found = [sides[0], written(span, "-oo" if text_of(sides[1]) == "Z" else "0"), infinity]
    elif signs == ["<=", "<="] and not upper:
        found = [sides[1], sides[0], sides[2]]
    elif signs == ["<=", "<"] and not upper:
        found = [
            sides[1],
            sides[0],
            sides[2] if lone_name(sides[2]) == "oo" else written(span, "ceiling({}) - 1", sides[2]),
        ]
    if not (found and all(found) and lone_name(found[0])):
        raise mistake(r"a range is needed here, as in _{k=0}^{n}, _{k \ge 1} or _{0 \le k \le n}", span)
    return found


def series(cursor: Cursor) -> Fragment:
    sign = cursor.take()
    if cursor.skip("_", "{", r"\substack", "{"):
        with cursor.within(in_rows=True, differential=None):
            lines = [cursor.sequence()]
            while cursor.skip(BREAK):
                lines.append(cursor.sequence())
        if not (all(lines) and cursor.skip("}", "}")):
            raise mistake("each line here must be a range", cursor.since(sign))
        ranges = [_range(line, None) for line in lines]
        if any(text_of(ranges[0][0]) in names_in(*later[1:]) for later in ranges[1:]):
            ranges.reverse()  # the outermost comes last
    else:
        lower, upper = cursor.scripts()
        ranges = [_range(lower or name("", sign.span), upper)]
    span = cursor.since(sign)
    body = _body(cursor, sign, *(text_of(index) for index, _, _ in ranges))
    limits = [written(span, "({}, {}, {})", *each) for each in ranges]
    return call("Sum" if sign.text == r"\sum" else "Product", span, body, *limits)


def without_side(point: Fragment) -> tuple[Fragment, str]:
    """0+, 0^+, +0 and 0+0 as the point 0 and the side +."""
    if text_of(point[-2:]) in ("+0", "-0"):
        return point[:-2] or point[-1:], point[-2].text
    return (point[:-1], point[-1].text) if point[-1].text in ("+", "-") else (point, "")


def limit(cursor: Cursor) -> Fragment:
    sign = cursor.take()
    lower, upper = cursor.scripts()
    span = cursor.since(sign)
    if upper or not lower or len(lower) < 3 or lower[0].kind != "name" or lower[1].text not in _ARROWS:
        raise mistake(r"the form is \lim_{x \to a}", span)
    variable, (point, side) = lower[:1], without_side(lower[2:])
    body, side = _body(cursor, sign, variable[0].text), side or _ARROWS[lower[1].text]
    if side == "+" or "oo" in names_in(point):
        return call("Limit", span, body, variable, point)
    direction = written(span, f"dir='{side or '+-'}'")
    return call("Limit", span, body, variable, point, direction)


def sees_differential(cursor: Cursor) -> bool:
    after = cursor.peek(1)
    return (
        cursor.setting.in_integral
        and cursor.sees("d")
        and (after.kind in ("letter", "function") or after.text in ("[", "("))
    )


def differential(cursor: Cursor) -> Fragment:
    """Notes what follows the d, and stands in the integrand as 1."""
    first, noted = cursor.take(), cursor.setting.differential
    if noted is None or noted:
        raise mistake(
            "a differential must close its integrand, outside any bracket", first.span.to(cursor.peek().span)
        )
    cursor.make_round()
    with cursor.within(in_integral=False, in_operand=True, differential=None):
        is_plain = cursor.peek().kind == "letter" and not cursor.sees("(", "_", "^", ahead=1)
        if is_plain and not cursor.sees("f", "g"):
            noted.append(name(cursor.peek().text, cursor.take().span))
        else:
            noted.append(cursor.factor())
    return written(first.span, "1")


def integral(cursor: Cursor) -> Fragment:
    sign = cursor.take()
    lower, upper = cursor.scripts()
    span = cursor.since(sign)
    if text_of(lower) == "R" and not upper:
        lower, upper = written(span, "-oo"), written(span, "oo")
    if not (lower and upper):
        raise mistake(r"an integral needs both limits, as in \int_{a}^{b}", span)
    noted: list[Fragment] = []
    with cursor.within(in_integral=True, differential=noted, in_bars=False):
        body = cursor.sequence()
    if not noted or len(split(body, *RELATIONS, ",")) > 1:
        raise mistake(r"this integral has no differential, such as \, du", span)
    body = body[:-2] if text_of(body[-2:]) == "*1" else body
    lower, upper = without_side(lower)[0], without_side(upper)[0]
    if variable := lone_name(noted[0]):
        if text_of(body) == "1" and cursor.starts_factor() and not sees_differential(cursor):
            raise ambiguous("put the differential after the integrand", cursor.since(sign))
        _release(cursor, sign, variable)
        body = replaced(body, OPEN, name(variable, span))
        return written(span, "Integral({}, ({}, {}, {}))", body, noted[0], lower, upper)
    return _stieltjes(cursor, sign, span, [body, noted[0]], lower, upper)


def _stieltjes(
    cursor: Cursor, sign: Symbol, span: Span, functions: list[Fragment], lower: Fragment, upper: Fragment
) -> Fragment:
    if text_of(lower) != "0":
        raise mistake("an integral against a function must start at 0", span_of(lower))
    integrand, present = (names_in(free_names(each)) - {"pi", "e", "f", "g", OPEN, OWN} for each in functions)
    # The letter after the d settles it, the more usual the sooner. tl-exact itself prints u.
    choices = (present & set("stux"), present & USUAL_VARIABLES, integrand & {"u"}, present & integrand)
    variables = next(filter(None, choices), present or integrand & USUAL_VARIABLES or {"t"})
    variable = min(variables)
    if len(variables) > 1 or (variable != "t" and "t" in names_in(*functions)):
        raise ambiguous(
            "let both functions have one variable, s, t, u or x, and no other t", cursor.since(sign)
        )
    _release(cursor, sign, variable)
    t = name(OWN, span)
    for old in (variable, OPEN, "f", "g"):
        functions = [_as_function(each, old) if old in "fg" else replaced(each, old, t) for each in functions]
    return written(span, "at(stieltjes({}, {}), {})", *functions, upper)


def _as_function(fragment: Fragment, letter: str) -> Fragment:
    return (
        call(letter, fragment[0].span, name(OWN, fragment[0].span))
        if lone_name(fragment) == letter
        else fragment
    )


def operand(cursor: Cursor, sign: Span, variable: str) -> Fragment:
    """The product after an operator, if it is plain how far the operator reaches."""
    cursor.make_round()
    with cursor.within(in_operand=True):
        first, *rest = cursor.factors()
    if names_in(*rest) & {variable, OPEN} and (first[0].text == "(" or names_in(first) & {variable, OPEN}):
        raise ambiguous("put all that the operator applies to in brackets", sign.to(cursor.peek(-1).span))
    return [token for factor in (first, *rest) for token in factor]


def sees_derivative(cursor: Cursor) -> bool:
    if not (cursor.sees("{", ahead=1) and cursor.sees(*_D, ahead=2)):
        return False
    below = cursor.past_group(cursor.index + 1) - cursor.index
    d = below + 1 + cursor.sees("[", "(", ahead=below + 1)  # [d(x - a)]^q is not read, but is no product
    return (
        cursor.sees("{", ahead=below)
        and cursor.sees(*_D, ahead=d)
        and (cursor.peek(d + 1).kind in ("letter", "function") or cursor.sees("(", ahead=d + 1))
    )


def derivative(cursor: Cursor) -> Fragment:
    first = cursor.take()
    cursor.index += 2
    order = cursor.argument() if cursor.skip("^") else None
    with cursor.within(in_integral=False, in_operand=True, differential=None):
        above = cursor.sequence()
    cursor.index += 3
    variable = name(cursor.peek().text, cursor.take().span)
    below = cursor.argument() if cursor.skip("^") else None
    if text_of(order) != text_of(below) or not cursor.skip("}"):
        raise mistake(r"the form is \frac{d}{dt} or \frac{d^n}{dt^n}", cursor.since(first))
    span = cursor.since(first)
    body = replaced(above or operand(cursor, span, variable[0].text), OPEN, variable)
    if above and variable[0].text not in names_in(body):
        raise mistake(f"write the function with its argument, as in y({variable[0].text})", span_of(above))
    return call("Derivative", span, body, variable, *([order] if order else []))


def evaluated_at(cursor: Cursor, body: Fragment) -> Fragment:
    """After a closing bar: the value at a point, or the difference of two."""
    first = cursor.peek(-1)
    stacked = cursor.skip("_", "{", r"\substack")
    lower, upper = (cursor.argument(), None) if stacked else cursor.scripts()
    cursor.index += stacked
    sides, span = split(lower or [], "="), cursor.since(first)
    if len(sides) != 2 or not lone_name(sides[0]) or not sides[1]:
        raise mistake(r"the form is \left. f \right|_{t=a}", span)
    value = call("Subs", span, body, *sides)
    if upper:
        return grouped(
            written(span, "{} - {}", call("Subs", span, body, sides[0], split(upper, "=")[-1]), value)
        )
    return value
