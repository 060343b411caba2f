"""The solutions X_p of the truncated equations (41) and (53), as proven balls that a claim can speak of."""

import warnings
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, NamedTuple, TypeVar

import sympy as sp
from flint import arb, arb_mat, ctx, fmpq

from tl_exact import (
    InputError,
    Solution,
    TLExactWarning,
    UndecidedError,
    computed,
    rl_integral,
    solve_linear,
    solve_volterra,
    stieltjes,
)

from ..notation import H, ball
from .notation import (
    beta,
    between,
    broken_line,
    first_levels,
    g0,
    gamma,
    linear_driver,
    term,
    volterra_driver,
    x0,
    young,
)

Result = TypeVar("Result")

# These keep every z_r = β/N + γ Δg below 2, where (53) is solvable.
linear_solvable = [*young, *between(-3, 3, beta, gamma), *between(-2, 2, x0), *first_levels]


def truncated_side(solution: sp.Expr, integrand: sp.Expr | None = None) -> sp.Expr:
    """The right side of (53), with its last term read as the integral of S_p X_p against S_p g."""
    integrand = solution if integrand is None else integrand
    against_g = stieltjes(broken_line(integrand), broken_line(linear_driver))
    return x0 + beta * rl_integral(broken_line(solution), 1) + gamma * against_g


def remembered(function: Callable[..., Result]) -> Callable[..., Result]:
    """Cached for each working precision, as a ball from a lower one would be too wide."""
    cached = lru_cache(maxsize=1024)(lambda _bits, *given, **named: function(*given, **named))
    return wraps(function)(lambda *given, **named: cached(ctx.prec, *given, **named))


def level(p: fmpq) -> int:
    if p.q != 1 or p < 0:
        raise InputError(f"the level p must be a whole number from 0; got {p}")
    return int(p)


def put(expr: sp.Expr, values: dict[sp.Symbol, fmpq]) -> sp.Expr:
    return expr.xreplace({symbol: sp.Rational(int(x.p), int(x.q)) for symbol, x in values.items()})


@remembered
def solved(solver: Callable[..., Solution], p: fmpq, *equation: Any, method: str = "fast") -> Solution:
    with warnings.catch_warnings(action="ignore", category=TLExactWarning):  # X_p is exact, though stiff
        try:
            return solver(*equation, level=level(p), digits=ctx.dps, method=method)
        except InputError as refusal:  # near a singular step; that does not show that X_p has no value
            raise UndecidedError(str(refusal)) from None


def guaranteed(value: Any) -> arb:
    """The ball that the guaranteed digits of a value from ``solved`` stand for."""
    return arb(value) * arb(1, arb(10) ** (1 - ctx.dps))


@remembered
def value_at(solution: Solution, point: fmpq) -> arb:
    position = point * (len(solution.x) - 1)
    on_node = position.q == 1 and 0 <= point <= 1
    return guaranteed(solution.x[int(position)] if on_node else solution(point))


@computed("X_p")
def volterra_fast(t: fmpq, p: fmpq, hurst: fmpq, alpha: fmpq, theta: fmpq, x0: fmpq, start: fmpq) -> arb:
    """X_p(t) by the triangular Toeplitz solve."""
    return value_at(
        solved(solve_volterra, p, put(volterra_driver, {H: hurst, g0: start}), alpha, theta, x0), t
    )


@computed("X_p")
def linear_fast(t: fmpq, p: fmpq, hurst: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    """X_p(t) by the product recursion."""
    return value_at(solved(solve_linear, p, put(linear_driver, {H: hurst}), beta, gamma, x0), t)


@computed("Z_p")
def majorant(t: fmpq, p: fmpq, alpha: fmpq, theta: fmpq) -> arb:
    """X_p(t) of (41) for x0 = 1 and g = 0."""
    return value_at(solved(solve_volterra, p, 0, alpha, theta, 1), t)


class System(NamedTuple):
    """C = A_p C + b_p, as in Lemmas 6.1 and 6.3. Row i is 2^m + k, and column j is 2^n + l."""

    start: sp.Expr  # X_p(0)
    first_row: tuple[sp.Expr, ...]  # b_0, a_00 and a_0j
    rows: tuple[sp.Expr, ...]  # b_i, a_i0 and a_ij
    tail_rows: tuple[sp.Expr, ...]  # the same for m > p
    weight: sp.Expr = H  # the exponent that the coefficients are for

    def determinant(self, **values: fmpq) -> arb:
        return _equations(self, **values)[0].det()

    def solution(self, point: fmpq, **values: fmpq) -> arb:
        """The lemma's X_p at a dyadic point, where its series is finite."""
        if point.q & (point.q - 1) or not 0 <= point <= 1:
            raise InputError(f"t must be a dyadic fraction in [0, 1]; got {point}")
        C = _unknowns(self, **values)
        total = ball(self.start, **values) * (1 - point) + C[0] * point
        for m in range(int(point.q).bit_length() - 1):
            k = int((point * 2**m).floor())
            if 2**m + k < len(C):
                c = C[2**m + k]
            else:
                b, *a = _row(self.tail_rows, 2**m + k, values)
                c = b + sum(entry * unknown for entry, unknown in zip(a, C, strict=True))
            total += c * ball(term().xreplace({H: self.weight}), n=m, l=k, t=point, **values)
        return total


def _row(entries: tuple[sp.Expr, ...], i: int, values: dict[str, fmpq]) -> list[arb]:
    """b_i, and then row i of A_p."""
    b, first, others = entries
    m = max(i.bit_length() - 1, 0)
    known = values | {"m": m, "k": i - 2**m}
    columns = [(n, l) for n in range(level(values["p"]) + 1) for l in range(2**n)]
    return [ball(b, **known), ball(first, **known), *(ball(others, n=n, l=l, **known) for n, l in columns)]


@remembered
def _equations(system: System, **values: fmpq) -> tuple[arb_mat, arb_mat]:
    """I - A_p and b_p."""
    rows = [_row(system.rows if i else system.first_row, i, values) for i in range(2 << level(values["p"]))]
    matrix = [[int(i == j) - entry for j, entry in enumerate(row[1:])] for i, row in enumerate(rows)]
    return arb_mat(matrix), arb_mat([row[:1] for row in rows])


@remembered
def _unknowns(system: System, **values: fmpq) -> list[arb]:
    matrix, side = _equations(system, **values)
    return list(matrix.solve(side, nonstop=True).entries())
