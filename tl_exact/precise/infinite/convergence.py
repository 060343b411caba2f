"""What the expansion of a function says of its limit, and of the convergence of its sum."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple, TypeVar

import sympy as sp

from tl_exact.errors import NoValueError
from tl_exact.precise.asymptotics.constants import Constant, NoExpansionError
from tl_exact.precise.asymptotics.expansions import Expansion, Region
from tl_exact.precise.asymptotics.monomials import LEAST_START, Monomial, Scale

Found = TypeVar("Found")

_TERM_COUNTS = (2, 5, 12, 24)


class DivergenceError(NoValueError):
    """``sign`` is 1 or -1 if ``node`` tends to infinity of that sign, and otherwise 0."""

    def __init__(self, message: str, node: sp.Expr | None = None, sign: int = 0) -> None:
        super().__init__(message)
        self.node, self.sign = node, sign


class Behaviour(NamedTuple):
    """Whether it converges; if not, the sign of the infinity that it is shown to tend to, or 0."""

    converges: bool
    sign: int = 0


def infinity(sign: int) -> str:
    return "+infinity" if sign > 0 else "-infinity"


def eventually(scale: Scale, attempt: Callable[[Region], Found]) -> Found:
    """With ever more terms, since the first may cancel."""
    *fewer, most = _TERM_COUNTS[: 3 if scale.scope.policy.frugal else None]
    for count in fewer:
        with suppress(NoExpansionError):
            return attempt(Region(scale, None, count))
    return attempt(Region(scale, None, most))


def starts(least: int) -> Iterator[int]:
    """Places to try for the start of a region, ever further out."""
    start = max(least, LEAST_START)
    for _ in range(24):
        yield start
        start = 2 * start if start < 2**17 else start << start.bit_length() // 2


def oscillates(expansion: Expansion) -> bool:
    """Whether its leading terms are shown to have no limit, finite or not."""
    scale, front = expansion.scale, expansion.front()
    if not front or any(scale.compare(error, front[0]) >= 0 for error in expansion.errors):
        return False
    trend = scale.trend(front[0])
    if trend < 0 or (trend > 0 and front[0].envelope in front):
        return False
    waves = [(scale.scope.value(m.wave.turns), m.wave.is_sine) for m in front if m.wave]
    are_distinct = all(a[0] != b[0] or a[1] != b[1] for a, b in combinations(waves, 2))
    return are_distinct and any(m.wave and expansion.terms[m].sign(scale.scope) for m in front)


def limit_of(expansion: Expansion) -> Constant | Behaviour:
    rising, constant, rest = expansion.parts()
    if not rising.terms and all(expansion.scale.trend(m) < 0 for m in (*rest.front(), *rest.errors)):
        return constant
    if oscillates(expansion):
        return Behaviour(False)
    if not rising.terms:
        raise NoExpansionError("the remainder is not shown to vanish")
    return Behaviour(False, expansion.sign())


def sum_of(expansion: Expansion) -> Behaviour:
    """A wave whose envelope falls to zero has a sum, by Dirichlet's test."""
    scale = expansion.scale

    def converges(monomial: Monomial) -> bool:
        return scale.trend(monomial) < 0 if monomial.wave else scale.is_summable(monomial)

    errors = {m: size for m, size in expansion.errors.items() if not scale.is_summable(m)}
    rest = Expansion(expansion.region, expansion.only(lambda m: not converges(m)).terms, errors)
    if rest.is_zero:
        return Behaviour(True)
    # A wave's partial sums are of the order of its envelope, which those of a power as large outgrow.
    steady = rest.only(lambda m: not m.wave).front()
    outgrown = bool(steady) and not steady[0].is_exponential
    with suppress(NoExpansionError):
        rest = rest.only(lambda m: not (outgrown and m.wave and scale.compare(m, steady[0]) <= 0))
        return Behaviour(False, rest.sign())
    if oscillates(expansion):
        return Behaviour(False)
    raise NoExpansionError("the terms are not known closely enough to tell whether it converges")
