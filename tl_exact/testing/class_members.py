"""Hypothesis strategies for the members of a class of functions or sequences, as the checker draws them."""

from typing import Any

import sympy as sp
from hypothesis import strategies as st

from tl_exact.checking.claim import Claim, classes_of
from tl_exact.checking.judge import PRECISIONS
from tl_exact.checking.relations import read_declarations
from tl_exact.checking.search.functions.space import Candidate, Space
from tl_exact.errors import InputError
from tl_exact.parsing.entry import exact
from tl_exact.precise.precision import working_precision
from tl_exact.precise.scope import Policy
from tl_exact.symbolic.arguments import brief, is_list
from tl_exact.symbolic.conversion import released
from tl_exact.symbolic.symbols import t

_TRIES = 8


def functions(where: Any = "f continuous", interval: Any = (0, 1)) -> st.SearchStrategy[sp.Expr]:
    """Exact expressions in ``t`` that meet the conditions on the interval. They shrink to the plainest.

    ``where`` is as for ``check``, about one function and with numbers for any parameters.

    >>> from hypothesis import find
    >>> import tl_exact as tl
    >>> find(functions("f convex, f(0) == 0"), lambda f: tl.evaluate(f, t=1) > 0)
    t
    """
    if not is_list(interval) or len(interval) != 2:
        raise InputError(f"interval must be a pair of numbers; got {brief(interval)}")
    low, high = (exact(end, "interval") for end in interval)
    if not (low.is_Rational and high.is_Rational and low < high):
        raise InputError(f"interval must be two rational numbers, the smaller first; got {low} and {high}")
    parts, name = _declared(where)
    return _members(f"{name}({low}) == {name}({high})", [*parts, f"{name} continuous"], [t])


def sequences(where: Any = "c bounded by 1", indices: str = "m k") -> st.SearchStrategy[sp.Expr]:
    """Exact expressions in one or two indices, from 0 up, that meet the conditions.

    With the usual two they serve as the coefficients of ``weighted_takagi``.

    >>> from hypothesis import find
    >>> find(sequences("c bounded by 2"), lambda c: c.has(sp.Symbol("m")))
    2*(-1)**m
    """
    symbols = [exact(text, "an index") for text in str(indices).replace(",", " ").split()]
    if (
        len(set(symbols)) != len(symbols)
        or len(symbols) not in (1, 2)
        or not all(x.is_Symbol for x in symbols)
    ):
        raise InputError(f"indices must be one or two names, such as 'n' or 'm k'; got {brief(indices)}")
    parts, name = _declared(where)
    series = f"weighted_takagi(1, {name}(m, k))" if symbols[1:] else f"Sum({name}(n), (n, 0, oo))"
    return _members(f"at({series}, 1/3) == 0", parts, symbols, is_sequence=True)


def _declared(where: Any) -> tuple[list[Any], str]:
    parts, names = read_declarations(where)
    if len(names) != 1:
        raise InputError(f"the conditions must describe one function, as 'f convex' does; got {brief(where)}")
    return parts, min(names)


def _members(
    reading: str, where: list[Any], variables: list[sp.Symbol], is_sequence: bool = False
) -> st.SearchStrategy[sp.Expr]:
    """``reading`` is a statement that reads the function wherever its properties are to hold."""
    claim = Claim("members", reading, where)
    ((name, kind),) = classes_of(claim).items()
    if kind.is_sequence != is_sequence:
        raise InputError(f"a sequence has a bound and perhaps a sign, as in '{name} bounded by 1'")
    with working_precision(PRECISIONS[0]):
        space = Space(claim, Policy())
    if space.domain.variables:
        raise InputError(f"give a number for {space.domain.variables[0].name} in the conditions")
    drawer = space.drawers[name]
    styles = [style for style in drawer.styles if style != "worst-case signs"]  # those suit one sum only

    @st.composite
    def members(draw: st.DrawFn) -> sp.Expr | None:
        def pick(count: int) -> int:
            return draw(st.integers(0, count - 1))

        for _ in range(_TRIES):
            style = pick(2 * len(styles) + 1)
            with working_precision(PRECISIONS[0]):
                if style == 0:
                    plain = drawer.simplest()
                    candidate: Candidate | None = Candidate({}, {name: plain[pick(len(plain))]})
                else:
                    candidate = space.drawn({}, {name: styles[(style - 1) // 2]}, pick)
                example = candidate and space.example(candidate, Policy())
            if example:
                return released(example.members[name].readable(variables))
        return None

    return members().filter(lambda member: member is not None)
