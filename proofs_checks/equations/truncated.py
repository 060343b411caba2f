"""The solutions X_p of the truncated equations (41) and (53), as functions that a claim can speak of.

Each is a proven ball. Those by a lemma solve C = A_p C + b_p and add one level of the tail, so they are
known at the multiples of 2^-(p + 2). The fast ones are the solvers' own, at any t.
"""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar

import sympy as sp
from flint import arb, arb_mat, ctx, fmpq

from proofs_checks.equations.notation import beta, between, broken_line, first_levels, g0, gamma, x0, young
from proofs_checks.equations.printed import PRINTED_LINEAR, PRINTED_TAIL_RULE, PRINTED_VOLTERRA
from proofs_checks.notation import H, t
from tl_exact.checking.computed import computed
from tl_exact.errors import InputError
from tl_exact.expansion.arithmetic import objects
from tl_exact.precise.values import rational
from tl_exact.solvers.entries import LINEAR, VOLTERRA, Entries
from tl_exact.solvers.exact_problem import ExactProblem, linear_problem, volterra_problem
from tl_exact.solvers.matrix import Data, System
from tl_exact.symbolic.vocabulary import rl_integral, stieltjes

Result = TypeVar("Result")

# Both are H-Hölder and no better, and none of their coefficients is zero.
volterra_driver = g0 + t**H
linear_driver = t**H - t
# These keep every z_r = β/N + γ Δg below 2, where (53) is solvable.
linear_solvable = [*young, *between(-3, 3, beta, gamma), *between(-2, 2, x0), *first_levels]


def truncated_side(solution: sp.Expr, integrand: sp.Expr | None = None) -> sp.Expr:
    """The right side of (53), with its last term read as the integral of S_p X_p against S_p g."""
    integrand = solution if integrand is None else integrand
    against_g = stieltjes(broken_line(integrand), broken_line(linear_driver))
    return x0 + beta * rl_integral(broken_line(solution), 1) + gamma * against_g


def remembered(function: Callable[..., Result]) -> Callable[..., Result]:
    """Cached for each working precision, as a ball from a lower one would be too wide."""
    cached = lru_cache(maxsize=1024)(lambda _bits, *arguments: function(*arguments))
    return wraps(function)(lambda *arguments: cached(ctx.prec, *arguments))


def level(p: fmpq) -> int:
    if p.q != 1 or p < 0:
        raise InputError(f"the level p must be a whole number from 0; got {p}")
    return int(p)


@remembered
def _volterra(p: fmpq, hurst: fmpq, alpha: fmpq, theta: fmpq, x0: fmpq, start: fmpq) -> ExactProblem:
    g = volterra_driver.xreplace({H: rational(hurst), g0: rational(start)})
    return volterra_problem(g, rational(alpha), rational(theta), rational(x0), level(p))


@remembered
def _linear(p: fmpq, hurst: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> ExactProblem:
    g = linear_driver.xreplace({H: rational(hurst)})
    return linear_problem(g, rational(beta), rational(gamma), rational(x0), level(p))


def _assembled(entries: Entries, problem: ExactProblem, p: fmpq, hurst: fmpq) -> tuple[System, Data]:
    """The system with these entries, and the driver's coefficients up to level p + 1."""
    system = System(entries, problem.system(rational(hurst)).numbers, level(p))
    ((x0, g),) = problem.paths
    samples = g.balls(problem.level_times(level(p) + 1), sp.S.Zero)
    return system, system.data(arb(fmpq(x0.p, x0.q)), objects(samples))


@remembered
def _lemma_values(
    entries: Entries, equation: Callable[..., ExactProblem], weights: fmpq, *given: fmpq
) -> Any:
    system, data = _assembled(entries, equation(*given), given[0], weights)
    return system.nodes(data, *system.solve([data]))


def _by_lemma(
    entries: Entries, equation: Callable[..., ExactProblem], weights: fmpq, point: fmpq, *given: fmpq
) -> arb:
    values = _lemma_values(entries, equation, weights, *given)
    position = point * (len(values) - 1)
    if position.q != 1 or not 0 <= point <= 1:
        raise InputError(f"t must be a multiple of 1/{len(values) - 1} in [0, 1]; got {point}")
    return values[int(position)]


def _determinant(entries: Entries, problem: ExactProblem, p: fmpq, hurst: fmpq) -> arb:
    system, data = _assembled(entries, problem, p, hurst)
    rows = enumerate(system.matrix(data).tolist())
    return arb_mat([[int(i == j) - entry for j, entry in enumerate(row)] for i, row in rows]).det()


@computed(r"X_p^{\mathrm{printed}}")
def volterra_as_printed(t: fmpq, p: fmpq, H: fmpq, alpha: fmpq, theta: fmpq, x0: fmpq, g0: fmpq) -> arb:
    """X_p(t) by Lemma 6.1 as printed."""
    return _by_lemma(PRINTED_VOLTERRA, _volterra, H, t, p, H, alpha, theta, x0, g0)


@computed(r"X_p^{\mathrm{matrix}}")
def volterra_by_matrix(t: fmpq, p: fmpq, H: fmpq, alpha: fmpq, theta: fmpq, x0: fmpq, g0: fmpq) -> arb:
    """X_p(t) by Lemma 6.1 as corrected."""
    return _by_lemma(VOLTERRA, _volterra, H, t, p, H, alpha, theta, x0, g0)


@computed("X_p")
def volterra_fast(t: fmpq, p: fmpq, H: fmpq, alpha: fmpq, theta: fmpq, x0: fmpq, g0: fmpq) -> arb:
    """X_p(t) by the triangular Toeplitz solve."""
    return _volterra(p, H, alpha, theta, x0, g0).at([rational(t)])[0][0]


@computed(r"\det(I - A_p)")
def volterra_determinant(p: fmpq, H: fmpq, alpha: fmpq, theta: fmpq) -> arb:
    """det(I - A_p) for the entries (42) and (44)."""
    return _determinant(PRINTED_VOLTERRA, _volterra(p, H, alpha, theta, fmpq(0), fmpq(0)), p, H)


@computed(r"X_p^{\mathrm{printed}}")
def linear_as_printed(t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    """X_p(t) by Lemma 6.3 as printed."""
    return _by_lemma(PRINTED_LINEAR, _linear, H, t, p, H, beta, gamma, x0)


@computed(r"X_p^{\mathrm{rule}}")
def linear_by_printed_tail(t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    """X_p(t) by the corrected entries and the tail rule as printed."""
    return _by_lemma(PRINTED_TAIL_RULE, _linear, H, t, p, H, beta, gamma, x0)


@computed(r"X_p^{\mathrm{matrix}}")
def linear_by_matrix(t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    """X_p(t) by Lemma 6.3 as corrected."""
    return _by_lemma(LINEAR, _linear, H, t, p, H, beta, gamma, x0)


@computed(r"X_p^{\mathrm{assumed}}")
def linear_assuming(assumed: fmpq, t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    """The same, with the coefficients of the same driver and the entries computed for another exponent."""
    return _by_lemma(LINEAR, _linear, assumed, t, p, H, beta, gamma, x0)


@computed("X_p")
def linear_fast(t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    """X_p(t) by the product recursion."""
    return _linear(p, H, beta, gamma, x0).at([rational(t)])[0][0]


@computed(r"\det(I - A_p)")
def linear_determinant(p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq) -> arb:
    """det(I - A_p) for the corrected entries."""
    return _determinant(LINEAR, _linear(p, H, beta, gamma, fmpq(1)), p, H)
