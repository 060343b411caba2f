"""What a letter stands for: a variable, a sequence, a function of the paper, or a fractional operator."""

import re
from itertools import chain, count

from tl_exact.parsing.latex import binders
from tl_exact.parsing.latex.cursor import Cursor, ambiguous
from tl_exact.parsing.latex.fragments import (
    DOT,
    OPEN,
    OWN,
    Fragment,
    call,
    grouped,
    has_outside_brackets,
    lone_name,
    name,
    names_in,
    replaced,
    span_of,
    split,
    text_of,
    written,
)
from tl_exact.parsing.latex.lexer import BREAK, HADAMARD, Symbol
from tl_exact.parsing.places import Span, mistake

_OPERATORS = ("I", "J", "D", HADAMARD)
_ANY_FUNCTION = ("f", "g")
# By the letter and the numbers of its subscripts and arguments. The subscripts come first in the call.
_FUNCTIONS = {
    ("Gamma", 0, 1): "gamma",
    ("Gamma", 0, 2): "uppergamma",
    ("gamma", 0, 2): "lowergamma",
    ("B", 0, 2): "beta",
    ("beta", 0, 2): "beta",
    ("zeta", 0, 1): "zeta",
    ("psi", 0, 1): "digamma",
    ("theta", 0, 2): "Heaviside",
    ("E", 2, 1): "mittag_leffler",
    ("I", 1, 1): "besseli",
    ("J", 1, 1): "besselj",
    ("Y", 1, 1): "bessely",
}
# These letters are as often constants.
_DOUBTFUL = {
    ("theta", 0, 1): "Heaviside",
    ("eta", 0, 1): "dirichlet_eta",
    ("S", 0, 1): "fresnels",
    ("C", 0, 1): "fresnelc",
    ("K", 1, 1): "besselk",
    ("C", 1, 1): "fgn_covariance",
}
# By the letter and the number of its subscripts: functions that are not read, such as Dirac's and Legendre's.
_UNREAD = {(each, 0) for each in ("delta", "H", "u")} | {(each, 1) for each in (*"BHLMPTUW", "psi", "zeta")}
_OPERATOR_VARIABLES = ("t", "x", "z")
_SOLUTIONS = {"Volterra": "volterra_solution", "linear": "linear_solution"}


def letter(cursor: Cursor) -> Fragment:
    function, is_open = _unapplied(cursor)
    return applied(cursor, function) if is_open else function


def drop_braces_of_name(cursor: Cursor) -> None:
    """DLMF puts them round a function's name and its scripts, as in {J_n}^2(z) and {{}_2F_1}(a, b; c; z)."""
    names = {*_OPERATORS, *"FK", *(key[0] for key in _FUNCTIONS)}
    shape = "".join(
        "N" if each.kind == "function" or each.text in names else each.text if each.text in "{_^" else "x"
        for each in cursor.outermost_in(cursor.index)
    )
    if re.fullmatch(r"\{?(([_^].)+|([_^].)*N([_^].)*)", shape):
        cursor.rebracket()


def applied(cursor: Cursor, function: Fragment) -> Fragment:
    """At the point that follows in brackets, if one does."""
    return replaced(function, OPEN, grouped(cursor.arguments(1)[0])) if cursor.sees_arguments() else function


def _unapplied(cursor: Cursor) -> tuple[Fragment, bool]:
    """What the next letter stands for, and whether that is a function that still waits for its point."""
    left: tuple[Fragment | None, Fragment | None] = (None, None)
    first = cursor.peek()
    while cursor.skip("{", "}") or cursor.sees("_", "^"):
        lower, upper = cursor.scripts()
        if (left[0] and lower) or (left[1] and upper):
            raise mistake("this is a second script before one letter", cursor.since(first))
        left = (left[0] or lower, left[1] or upper)
    head = cursor.take()
    primes = 0
    while cursor.skip("'") or cursor.skip("^", r"\prime") or cursor.skip("^", "{", r"\prime", "}"):
        primes += 1
    in_brackets = cursor.sees_bracketed_power()
    lower, upper = cursor.scripts()
    span = cursor.since(first)
    if head.text == "F" and left[0] and lower:
        return _hypergeometric(cursor, span, [left[0], lower]), False
    if found := _operator(cursor, head.text, span, left, lower, upper):
        return found
    if head.text == HADAMARD:
        raise mistake(r"the form is \mathcal{J}_{1+}^{a}[f], for Hadamard's integral", span)
    if any(left) or head.kind != "letter":
        raise mistake(r"a script before a letter is read only in {}^{C}D, {}_{a}D_{t} and {}_{p}F_{q}", span)
    if head.text in ("Gamma", *_ANY_FUNCTION) or (lower and head.text in ("E", "J")):
        cursor.make_round()
    if head.text == "e" and "i" in names_in(upper or []) - cursor.setting.bound:
        raise ambiguous("every number here is real; if i is a variable, rename it", span)
    if primes or (in_brackets and upper and cursor.sees_arguments()):
        order = upper if in_brackets and upper else written(span, str(primes))
        if head.text == "psi" and not lower:
            return raised(call("polygamma", span, order, name(OPEN, span)), upper if primes else None), True
        function = name(_function_named(cursor, head.text, lower), span)
        if not (cursor.sees_arguments() or cursor.setting.in_operand or cursor.setting.in_integral):
            raise mistake("a derivative needs its argument, as in f'(t)", span)
        value = written(span, "at(Derivative({}({}), {}, {}), @)", function, *[name(OWN, span)] * 2, order)
        return raised(value, upper if primes else None), True
    if kernel := _kernel(cursor, head.text, span, lower, upper):
        return kernel
    if text_of(lower) == "+":
        return positive_part(_plain(cursor, head, span, None, None)[0], upper), False
    if in_brackets and lower and text_of(upper).isdigit():  # the label of c^{(1)}_{m,k}
        return call(f"{head.text}_{text_of(upper)}", span, *split(lower, ",")), False
    if in_brackets:
        raise ambiguous("for a power, drop the brackets; for a label, use a subscript", span)
    value, is_open = _plain(cursor, head, span, lower, upper)
    return raised(value, upper), is_open


def raised(base: Fragment, exponent: Fragment | None, is_applied: bool = False) -> Fragment:
    if exponent and exponent[-1].text in ("+", "-") and len(exponent) == 1:
        return base + exponent  # the side of a point
    if exponent and text_of(exponent) == "-1" and OPEN in names_in(base) and not is_applied:
        raise ambiguous(r"for a reciprocal, write \frac{1}{...}", span_of(base + exponent))
    return written(span_of(exponent), "{}^{}", base, grouped(exponent)) if exponent else base


def positive_part(base: Fragment, exponent: Fragment | None) -> Fragment:
    span = span_of(base)
    return call("truncated_power", span, base, exponent) if exponent else written(span, "Max({}, 0)", base)


def _function_named(cursor: Cursor, head: str, lower: Fragment | None) -> str:
    if lower and not text_of(lower).isalnum():
        raise mistake("a function's subscript may hold only letters and digits", span_of(lower))
    label = f"{head}_{text_of(lower)}" if lower else head
    if cursor.sees(")", ahead=2) or not cursor.sees_arguments():
        cursor.found.functions.add(label)
    return _FUNCTIONS.get((label, 0, 1), label)


def bracket_ahead(cursor: Cursor) -> tuple[int, bool]:
    """How many arguments follow, and whether a product would have been written without their brackets."""
    if not cursor.sees_arguments():
        return 0, False
    start = cursor.index + cursor.sees("{")
    outside = [each.text for each in cursor.outermost_in(start)]
    has_script = cursor.symbols[cursor.past_group(start)].text in ("^", "_", "!")
    is_needless = not {"+", "-", "/", r"\wedge", r"\vee"} & set(outside) and not (
        has_script and len(outside) > 1
    )
    return 1 + outside.count(",") + outside.count(";"), is_needless or cursor.sees("{")


def _is_meant_as_function(cursor: Cursor, label: str, span: Span, function: str) -> bool:
    """For a letter that is as often a constant. A \\left( right after it is how functions are printed."""
    if bracket_ahead(cursor)[1] or label in cursor.known.functions:
        cursor.found.functions.add(label)
        return True
    if label in cursor.known.variables or cursor.is_first_reading:
        return False
    if cursor.peek().side:
        return cursor.peek().span.start == span.end
    raise ambiguous(
        rf"write \cdot for a product, or \operatorname{{{function}}}", span.to(cursor.peek().span)
    )


def _plain(
    cursor: Cursor, head: Symbol, span: Span, lower: Fragment | None, upper: Fragment | None
) -> tuple[Fragment, bool]:
    indices = split(lower, ",") if lower else []
    if not all(indices):
        raise mistake("an index is missing here", span)
    arity, is_needless = bracket_ahead(cursor)
    key, label = (
        (head.text, len(indices), arity),
        f"{head.text}_{text_of(lower).replace('*', '')}" if lower else head.text,
    )
    function = _FUNCTIONS.get(key)
    if label == "c_1" and arity == 1 and _is_meant_as_function(cursor, label, span, "level_sum_constant"):
        return written(span, "level_sum_constant(@)"), True
    if key in _DOUBTFUL and (
        text_of(lower) == "H"
        or not label.isidentifier()
        or _is_meant_as_function(cursor, label, span, _DOUBTFUL[key])
    ):
        function = _DOUBTFUL[key]
    if function:
        if text_of(upper) == "-1":
            raise ambiguous(r"for a reciprocal, write \frac{1}{...}", span)
        if arity == 1:
            return call(function, span, *indices, name(OPEN, span)), True
        return call(function, span, *indices, *cursor.arguments()), False
    if (head.text == "Gamma" and cursor.starts_factor()) or (
        cursor.sees("[") and (*key[:2], 1) in _FUNCTIONS
    ):
        raise ambiguous(
            r"write \cdot for a product, or round brackets for a value", span.to(cursor.peek().span)
        )
    is_label = label.isidentifier() and not names_in(lower or []) & (
        cursor.known.variables | cursor.setting.bound
    )
    if lower and not is_label:
        if arity and is_needless:
            return call(head.text, span, *indices, *cursor.arguments()), False
        return call(head.text, span, *indices), False
    is_function = label in _ANY_FUNCTION or label in cursor.known.functions
    if arity > 1:
        return call(label, span, *cursor.arguments()), False
    # A variable may multiply (2x), but nobody writes a product as a(x).
    is_factor = label in (*cursor.known.variables, "pi", "e") and not cursor.sees(")", ahead=2)
    if (arity and is_needless and not is_factor) or (is_function and (arity or cursor.setting.in_operand)):
        return call(_function_named(cursor, head.text, lower), span, name(OPEN, span)), True
    is_unread = arity and key[:2] in _UNREAD and cursor.peek().span.start == span.end
    if is_unread and not (cursor.is_first_reading or label in cursor.known.variables):
        raise ambiguous(
            rf"write \cdot for a product; no function {label} is known", span.to(cursor.peek().span)
        )
    if label == "Pi":
        raise mistake(r"\Pi is not read; write \pi or \prod", span)
    if not arity and not cursor.setting.in_subscript:
        cursor.found.variables.add(label)
    return name(label, span), False


def _level_and_position(index: Fragment) -> list[Fragment]:
    """The m and k of 2^m + k."""
    span = span_of(index)
    if text_of(index).isdigit() and 0 < len(text_of(index)) < 100 and (number := int(text_of(index))):
        level = number.bit_length() - 1
        return [written(span, str(level)), written(span, str(number - 2**level))]
    first = split(index, "+")[0]
    if text_of(first[:2]) != "2^" or has_outside_brackets(first, "-", "*", "/"):
        raise mistake("an index of the form 2^m + k is needed here", span)
    return [first[2:], index[len(first) + 1 :] or written(span, "0")]


def _kernel(
    cursor: Cursor, head: str, span: Span, lower: Fragment | None, upper: Fragment | None
) -> tuple[Fragment, bool] | None:
    """The notation of Makogin and Mishura, and Mittag-Leffler's functions."""
    indices = split(lower, ",") if lower else []
    if not all(indices):
        return None
    has_point, is_needless = bracket_ahead(cursor)
    match head, indices, upper:
        case "H" | "e", [m, k], _:
            word = call("haar" if head == "H" else "schauder", span, m, k)
            return raised(written(span, "at({}, @)", word), upper), True
        case "tau", [side, index], [_, *_] if text_of(side) == "1":
            return written(span, "at(tau_left({}, {}, {}), @)", upper, *_level_and_position(index)), True
        case "tau", [side, index], [_, *_] if text_of(side) == "2":
            point, end = cursor.arguments(2)
            return written(
                span, "at(tau_right({}, {}, {}, {}), {})", upper, *_level_and_position(index), end, point
            ), False
        case "Delta", [first, second], [_, *_]:
            word = call(
                "delta_kernel", span, upper, *_level_and_position(first), *_level_and_position(second)
            )
            return written(span, "at({}, @)", word), True
        case "D", [first, second], None if all(
            text_of(i).isdigit() or text_of(i[:2]) == "2^" for i in indices
        ):
            return call(
                "moment_kernel", span, *_level_and_position(first), *_level_and_position(second)
            ), False
        case "y", [c, hurst], None if has_point or cursor.setting.in_operand:
            c = written(span, "{}(m, k)", c) if lone_name(c) else c
            return written(span, "at(weighted_takagi({}, {}), @)", hurst, c), True
        case "E", [a, b], [_, *_] if has_point:
            return written(span, "prabhakar({}, {}, {}, @)", a, b, upper), True
        case "E", [a], None if has_point:
            if text_of(a).isdigit() or text_of(a) == "n":
                raise ambiguous(r"write E_{a,1} for Mittag-Leffler's function, or \operatorname{E}_n", span)
            return written(span, "mittag_leffler({}, 1, @)", a), True
        case "X", [_, _, _], [_, *_] if text_of(upper) in _SOLUTIONS:
            driver = _in_brackets(cursor)
            return _functional(cursor, span, _SOLUTIONS[text_of(upper)], driver, indices), False
        case "x", [], [_, *_] if "x" not in cursor.known.variables | cursor.known.functions:
            is_usual = text_of(upper) == "H"
            if is_needless or (is_usual and (has_point or cursor.setting.in_operand)):
                return written(span, "at(takagi({}), @)", upper), True
            if (
                has_point
                and cursor.peek().side
                and cursor.peek().span.start == span.end
                and not cursor.is_first_reading
            ):
                raise ambiguous(
                    r"write \cdot for a product, or at(takagi(H), ...)", span.to(cursor.peek().span)
                )
    return None


def _hypergeometric(cursor: Cursor, span: Span, counts: list[Fragment]) -> Fragment:
    opening = cursor.peek()
    if cursor.skip("(", r"\begin{matrix}"):
        parts = []
        for closing in (BREAK, r"\end{matrix}"):
            with cursor.within(in_rows=True):
                parts.append(cursor.sequence())
            cursor.close(opening, closing)
        cursor.index += cursor.sees("|", ";")
        parts.append(cursor.sequence())
        cursor.close(opening, ")")
    else:
        parts = split(cursor.group(), ";") if cursor.sees("(", "[") else []
    lists = [[] if text_of(part) == "-" else part for part in parts[:2]]
    sizes = [str(len(split(part, ",")) if part else 0) for part in lists]
    if len(parts) != 3 or sizes != [text_of(count) for count in counts]:
        raise mistake(
            r"the form is {}_{2}F_{1}(a, b; c; z), with as many parameters as the scripts say", span
        )
    return written(span, "hyper([{}], [{}], {})", *lists, parts[2])


def _operator(
    cursor: Cursor,
    head: str,
    span: Span,
    left: tuple[Fragment | None, Fragment | None],
    lower: Fragment | None,
    order: Fragment | None,
) -> tuple[Fragment, bool] | None:
    if head not in _OPERATORS or not order:
        return None
    if lower and len(ends := split(lower, ",")) > 1:
        if ends[2:] or all(left) or not (all(ends) and set(map(text_of, ends)) & set(_OPERATOR_VARIABLES)):
            return None
        start, lower = (binders.without_side(end)[0] for end in ends)
        left = (start, left[0] or left[1])  # {}_C D_{a,t} is {}_a^C D_t
    style = text_of(left[1]).upper().replace("R*L", "RL")
    if lower and lower[0].text == "*":  # Caputo's D_* and D_{*a}
        style, lower = style or "C", lower[1:]
    origin, side = binders.without_side(lower) if lower else ([], "")
    style, variable = "H" + style if head == HADAMARD else style, None
    if left[0] and lower:
        # Podlubny's notation has both ends, and one of them is the variable.
        is_left, is_right = (text_of(end) in _OPERATOR_VARIABLES for end in (lower, left[0]))
        if is_left == is_right:
            raise ambiguous("write D_{a+} for the left operator, and D_{b-} for the right one", span)
        origin, variable, side = (left[0], lower, "+") if is_left else (lower, left[0], "-")
    elif text_of(lower) in _OPERATOR_VARIABLES:
        origin, variable = written(span, "0"), lower
    elif not (side or style or cursor.sees("[") or _sees_function(cursor)):
        is_power = cursor.peek().side or (head == "J" and text_of(order).isdigit())
        is_bessel = is_power and head != "D" and lower and cursor.sees("(")
        if cursor.starts_factor() and not is_bessel:
            raise ambiguous(rf"write {head}_{{0+}}^{{a}}[f] for an operator, or \cdot for a product", span)
        return None
    words = (
        {"": "rl_derivative", "RL": "rl_derivative", "C": "caputo_derivative"}
        if head == "D"
        else {"": "rl_integral", "RL": "rl_integral", "H": "hadamard_integral"}
    )
    # Hilfer's operator has two orders, and the C of D_C is no starting point.
    is_other = has_outside_brackets(order, ",", ";") or text_of(lower) in ("C", "R*L", "G*L")
    if style not in words or (left[0] and not lower) or is_other:
        raise mistake("this operator is not known; I, D, {}^{C}D and {}^{H}I are", span)
    origin = origin or written(span, {"+": "-oo", "-": "oo", "": "1" if style == "H" else "0"}[side])
    parameters = [order]
    if side == "-" or text_of(origin) != "0" or style == "H":
        parameters.append(written(span, "end={}" if side == "-" else "start={}", origin))
    if cursor.sees("[", r"\{") or _sees_whole_operand(cursor):
        body = _in_brackets(cursor)
        if cursor.sees("^"):
            raise ambiguous("put all that the operator applies to in brackets", span.to(cursor.peek().span))
        return _functional(cursor, span, words[style], body, parameters, variable), False
    if not _sees_function(cursor):
        body = binders.operand(
            cursor, span, text_of(variable) or ("x" if "t" not in cursor.known.variables else "t")
        )
        return _functional(cursor, span, words[style], body, parameters, variable), False
    with cursor.within(in_operand=True):
        body = _unapplied(cursor)[0]
    function = _functional(cursor, span, words[style], body, parameters, variable)
    if cursor.sees("^"):
        raise ambiguous("put all that the operator applies to in brackets", span.to(cursor.peek().span))
    return function, False


def _sees_whole_operand(cursor: Cursor) -> bool:
    """Whether round brackets come that are not just the start of a product or a power, as in (t - a)^b."""
    if not cursor.sees("("):
        return False
    start, cursor.index = cursor.index, cursor.past_group(cursor.index)
    goes_on = (cursor.sees("^", "_", "!") or cursor.starts_factor()) and not bracket_ahead(cursor)[1]
    goes_on = goes_on and not binders.sees_differential(cursor)
    cursor.index = start
    return not goes_on


def _sees_function(cursor: Cursor) -> bool:
    """Whether a function comes next, so that a point after it is the operator's."""
    if cursor.sees("{") and cursor.sees("}", ahead=1):
        return True
    if cursor.peek().text in (*_ANY_FUNCTION, *cursor.known.functions) and not cursor.sees("Gamma"):
        return True
    if cursor.sees("x"):
        return (
            cursor.sees("^", ahead=1)
            and cursor.sees("H", ahead=2 + cursor.sees("{", ahead=2))
            and "x" not in cursor.known.variables
        )
    return (cursor.sees("H", "e", "y") and cursor.sees("_", ahead=1)) or (
        cursor.sees(*_OPERATORS) and cursor.sees("_", "^", ahead=1)
    )


def _in_brackets(cursor: Cursor) -> Fragment:
    if not cursor.sees("[", "(", r"\{"):
        raise mistake("a function in brackets is missing here", cursor.peek().span)
    return cursor.group(in_operand=True)


def _functional(
    cursor: Cursor,
    span: Span,
    word: str,
    body: Fragment,
    parameters: list[Fragment],
    named: Fragment | None = None,
) -> Fragment:
    """An operator on ``body``, at the point that follows if one does. This settles its variable."""
    point = cursor.arguments(1)[0] if cursor.sees_arguments() else named
    present, at = names_in(body), lone_name(point)
    if DOT in present or (OPEN in present and "t" in names_in(*parameters)):
        candidates = chain("tuv", (f"u_{i}" for i in count(1)))
        variable = next(each for each in candidates if each not in names_in(body, *parameters))
    elif "x" in present and not (
        point or OPEN in present or any(each.text == "t" for each in cursor.symbols)
    ):
        variable, point = "x", name("x", span)  # the whole formula is written in x
    elif named:
        variable = text_of(named)
    elif at and at != "t" and (at in present or "t" in names_in(*parameters)) and at != OPEN:
        if "t" in present:
            raise ambiguous(
                rf"write \cdot for the variable that the operator acts on, t or {at}",
                span.to(cursor.peek(-1).span),
            )
        variable = at
    else:
        # tl-exact itself prints an operand in u, and one that holds another operator in v or w.
        printed = present & set("uvw" if OWN in present else "u") - cursor.setting.bound
        variable = max(printed) if point and printed and not present & {"t", OPEN} else "t"
    keeps_name = variable != "t" and "t" in names_in(body, *parameters)
    own = name(variable if keeps_name else OWN, span)
    for old in (variable, OPEN, DOT):
        body = replaced(body, old, own)
    point = point or name(OPEN, span)
    if keeps_name:
        return call(
            "Subs", span, call(word, span, body, *parameters, written(span, "var={}", own)), own, point
        )
    return call("at", span, call(word, span, body, *parameters), point)
