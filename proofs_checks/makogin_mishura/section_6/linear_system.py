"""Lemma 6.3: the system for the truncated linear equation (53), its solvability and its tail."""

import sympy as sp
from flint import arb, fmpq

from tl_exact import Claim, at, computed, rl_integral, schauder, stieltjes

from ..notation import Eq, H, index, left, m, middle, right, t
from .linear_entries import a_0j, a_00, a_i0, a_i0_printed, a_ij, b_0, b_0_printed, b_i, b_i_printed
from .notation import (
    assumed,
    beta,
    between,
    broken_line,
    c,
    c_i,
    chord,
    coefficient,
    first_levels,
    for_driver,
    gamma,
    j,
    linear_driver,
    node,
    nonzero_rates,
    p,
    steps,
    x0,
    x1,
    young,
)
from .truncated import System, linear_fast, linear_solvable, truncated_side


def _system(b_0: sp.Expr, b_i: sp.Expr, a_i0: sp.Expr, in_tail: sp.Expr, hurst: sp.Expr = H) -> System:
    """``in_tail`` is what the driver's coefficient (m, k) counts as for m > p."""
    rows = [(b_0, a_00, a_0j), (b_i, a_i0, a_ij), [x.xreplace({c_i: in_tail}) for x in (b_i, a_i0, a_ij)]]
    first, others, tail = (tuple(for_driver(x, hurst=hurst) for x in row) for row in rows)
    return System(x0, first, others, tail, hurst)


PRINTED, PRINTED_TAIL = _system(b_0_printed, b_i_printed, a_i0_printed, c_i), _system(b_0, b_i, a_i0, c_i)
CORRECTED, ASSUMED = (_system(b_0, b_i, a_i0, sp.S.Zero, hurst) for hurst in (H, assumed))


@computed(r"X_p^{\mathrm{printed}}")
def linear_as_printed(t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    return PRINTED.solution(t, p=p, H=H, beta=beta, gamma=gamma, x0=x0)


@computed(r"X_p^{\mathrm{rule}}")
def linear_by_printed_tail(t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    return PRINTED_TAIL.solution(t, p=p, H=H, beta=beta, gamma=gamma, x0=x0)


@computed(r"X_p^{\mathrm{matrix}}")
def linear_by_matrix(t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    return CORRECTED.solution(t, p=p, H=H, beta=beta, gamma=gamma, x0=x0)


@computed(r"X_p^{\mathrm{assumed}}")
def linear_assuming(assumed: fmpq, t: fmpq, p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq, x0: fmpq) -> arb:
    return ASSUMED.solution(t, p=p, H=H, beta=beta, gamma=gamma, x0=x0, assumed=assumed)


@computed(r"\det(I - A_p)")
def linear_determinant(p: fmpq, H: fmpq, beta: fmpq, gamma: fmpq) -> arb:
    return CORRECTED.determinant(p=p, H=H, beta=beta, gamma=gamma, x0=0)


ramp = steps * t

solvable_printed = Claim(
    "linear.solvable.printed",
    source="Section 6.2, (53)",
    title="The truncated linear equation can be singular too",
    severity="gap",
    part_of="volterra.solvable.printed",
    printed="β ≠ 0, γ ≠ 0",
    text="With no other condition on β and γ, the paper speaks of the solution of (53). At the first node t "
    "= 1/N, N = 2^(p+1), the unknown X_p(1/N) has the factor 1 less the quantity below, for g = c e_{0,0}. "
    "Where that is 0 and x0 ≠ 0, there is no solution.",
    statement=sp.Ne(
        at(beta * rl_integral(ramp, 1) + gamma * stieltjes(ramp, c * schauder(0, 0)), 1 / steps),
        1,
        evaluate=False,
    ),
    where=[*between(-3, 3, beta, gamma, c), *nonzero_rates, *first_levels],
    try_first=[{p: 1, beta: 2, gamma: 3, c: 2}],
    corrected_by="linear.determinant",
)


def _pivots(cells: int) -> sp.Expr:
    ends = [at(linear_driver, sp.Rational(cell, cells)) for cell in range(cells + 1)]
    return sp.Mul(*(1 - (beta / cells + gamma * (ends[i + 1] - ends[i])) / 2 for i in range(cells)))


determinant = Claim(
    "linear.determinant",
    source="Section 6.2, (53)",
    text="For the corrected entries, det(I - A_p) is the product of 1 - z_r/2 over the cells, z_r = β/N + γ "
    "Δg. So (53) has a unique solution exactly if no z_r is 2. Here p = 1 and g = t^H - t.",
    statement=Eq(linear_determinant(1, H, beta, gamma), _pivots(4)),
    where=[*young, *between(-20, 20, beta, gamma)],
    examples=24,
    expect="tested",
)


def _solves(solution: type[sp.Function], point: sp.Expr, literal: bool = False) -> sp.Basic:
    X_p = solution(t, p, H, beta, gamma, x0)
    extra = gamma * broken_line(X_p) * (linear_driver - broken_line(linear_driver)) if literal else 0
    return Eq(at(X_p, point), at(truncated_side(X_p) + extra, point))


lemma_printed = Claim(
    "linear.lemma.printed",
    source="Lemma 6.3",
    title="The linear system gives wrong solutions",
    severity="result",
    printed="C_p = A_p C_p + b_p",
    text="The entries (56), (58) and (59) are wrong, though the displays in the proof are right. So the "
    "function X_p of the lemma does not solve (53). It fails at t = 1, where both readings of (53) agree, "
    "and even for x0 = 1. Here g = t^H - t.",
    statement=_solves(linear_as_printed, sp.S.One),
    where=[*linear_solvable, *nonzero_rates, Eq(x0, 1)],
    corrected_by="linear.lemma",
)

lemma = Claim(
    "linear.lemma",
    source="Lemma 6.3",
    text="With the corrected entries, and c^g_{m,k} taken as 0 in the tail rows, X_p solves (53), read as ∫ "
    "S_p X_p d(S_p g), at the nodes and midway between them. Here g = t^H - t.",
    statement=_solves(linear_by_matrix, node),
    where=[*linear_solvable, j <= 2 * steps],
    examples=22,
    expect="tested",
)

tail_printed = Claim(
    "linear.tail.printed",
    source="Lemma 6.3, tail rule",
    title="The rule for the coefficients above level p does not solve (53)",
    severity="result",
    printed="c^p_m = b_m + x₁^p a_{m,0} + Σ_n c^p_n a_{m,n}, m > P",
    text="Even with the entries corrected, the rule for m > P keeps terms in c^g_{m,k}, which S_p g does "
    "not have. X_p then fails (53), read as ∫ S_p X_p d(S_p g), in the middle of the first cell. Here g = "
    "t^H - t.",
    statement=_solves(linear_by_printed_tail, 1 / (2 * steps)),
    where=[*linear_solvable, *nonzero_rates, p <= 1],
    corrected_by="linear.tail",
)

# On one cell S_p X_p is a line, here the chord, and S_p g has a constant slope c.
on_a_cell = beta * rl_integral(chord, 1) + gamma * stieltjes(chord, c * t)
from_the_lines = -(2 ** (m * (H - 2) - 2)) * (beta + gamma * c) * (x1 - x0)
cell_data = [*young, index, *between(-3, 3, beta, gamma, c, x0, x1)]

tail = Claim(
    "linear.tail",
    source="Lemma 6.3, tail rule",
    text="Above level p, a coefficient of X_p depends only on two slopes on its cell: x1 - x0 of S_p X_p, "
    "and c of S_p g. This is what the rule gives with c^g_{m,k} taken as 0.",
    statement=Eq(coefficient(on_a_cell), from_the_lines),
    where=cell_data,
    examples=24,
    expect="proved",
)

literal_tail_printed = Claim(
    "linear.literal-tail.printed",
    source="Lemma 6.3, tail rule",
    title="The rule also fails if (53) is read literally",
    severity="result",
    part_of="linear.tail.printed",
    printed="c^p_m = b_m + x₁^p a_{m,0} + Σ_n c^p_n a_{m,n}, m > P",
    text="The rule for m > P also fails if (53) is read literally, which adds γ S_p X_p (g - S_p g) to its "
    "right side. Here the entries are corrected, and g = t^H - t.",
    statement=_solves(linear_by_printed_tail, 1 / (2 * steps), literal=True),
    where=[*linear_solvable, *nonzero_rates, p <= 1],
    corrected_by="linear.literal-tail",
)

literal_tail = Claim(
    "linear.literal-tail",
    source="Lemma 6.3, tail rule",
    text="The coefficients above level p if (53) is read literally. On the cell, S_p X_p is x0(1 - t) + x1 "
    "t, S_p g has the slope c, and g - S_p g is t^H - t.",
    statement=Eq(
        coefficient(on_a_cell + gamma * chord * linear_driver),
        from_the_lines
        + gamma * at(chord, middle) * coefficient(linear_driver)
        - gamma * 2 ** (m * (H - 1) - 1) * (x1 - x0) * (at(linear_driver, right) - at(linear_driver, left)),
    ),
    where=cell_data,
    rests_on=["linear.two-readings"],
    examples=24,
    expect="proved",
)

equivalence = Claim(
    "linear.fast-method",
    source="Lemma 6.3, fast method",
    text="Not in the paper: the corrected system gives the same X_p as the recursion X_{r+1} = X_r (1 + "
    "z_r/2) / (1 - z_r/2), z_r = β/N + γ Δg, at the nodes and midway between them. Here g = t^H - t.",
    statement=Eq(*(X_p(node, p, H, beta, gamma, x0) for X_p in (linear_by_matrix, linear_fast))),
    where=[*young, *between(-2, 2, beta, gamma, x0), p <= 2, j <= 2 * steps],
    examples=22,
    expect="tested",
)
