"""Sections 6.3 and 6.4: the two worked examples, their tables, and the remark on a mis-specified H."""

from decimal import Decimal

import sympy as sp
from flint import arb, fmpq

from proofs_checks.equations.norms import (
    cusp_driver,
    cusp_solution,
    linear_supremum,
    power_driver,
    power_example,
    power_solution,
    power_theta,
)
from proofs_checks.equations.notation import (
    beta,
    gamma,
    j,
    node,
    nonzero_rates,
    p,
    size,
    steps,
    volterra_orders,
    x0,
    young,
)
from proofs_checks.equations.truncated import (
    level,
    linear_assuming,
    linear_by_matrix,
    linear_driver,
    linear_fast,
    linear_solvable,
)
from proofs_checks.notation import Eq, H, alpha, half, t, unit_interval
from tl_exact.checking.claim import Claim
from tl_exact.checking.computed import computed
from tl_exact.experiments import tables
from tl_exact.symbolic.vocabulary import at, linear_solution, rl_integral, stieltjes

printed, rounding, assumed = sp.symbols("printed rounding assumed", positive=True)


@computed(r"\max_r |X_p - X|(r/N)")
def nodal_error(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """The largest error at the nodes, for the equation of Table 1."""
    return tables.nodal_error_ball(H, alpha, level(p))


@computed(r"\max_r |X_p^{\mathrm{matrix}} - X|(r/N)")
def nodal_error_by_matrix(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    """The same, by Lemma 6.1."""
    return tables.nodal_error_ball(H, alpha, level(p), "matrix")


@computed(r"\max_j |S_p X_p - X|(j/1000)")
def interpolant_error(H: fmpq) -> arb:
    """The largest error of S_p X_p at the points j/1000, for the equation of Table 2."""
    return tables.interpolant_error_ball(H)


@computed(r"\max_n |c^x_n - c^p_n|")
def coefficient_error(H: fmpq) -> arb:
    """The largest error of the coefficients on the levels 0 to 6, for the equation of Table 2."""
    return tables.coefficient_error_ball(H)


def _figure(value: Decimal) -> dict[sp.Symbol, str]:
    return {printed: str(value), rounding: str(tables.half_unit(value))}


def _rounds_to_printed(value: sp.Expr) -> sp.Basic:
    return size(value - printed) <= rounding


table_1 = [
    {p: row, H: str(hurst), alpha: str(order), **_figure(value)}
    for (hurst, order), column in tables.TABLE_1.items()
    for row, value in column.items()
]
first_row = [{H: str(hurst), **_figure(column.values)} for hurst, column in tables.TABLE_2.items()]
second_row = [{H: str(hurst), **_figure(column.coefficients)} for hurst, column in tables.TABLE_2.items()]

power = Claim(
    "volterra.example",
    source="Section 6.3",
    text="t^H solves the equation of Table 1, and it is what volterra_solution gives.",
    statement=[Eq(t**H, power_theta * rl_integral(t**H, alpha) + power_driver), Eq(power_solution, t**H)],
    where=[*volterra_orders, alpha >= half / 10, *unit_interval],
    examples=24,
)

caption_1 = Claim(
    "table1.caption.printed",
    source="Table 1",
    text="The figures are captioned as the supremum norm of X - X_p. They are the largest errors at the "
    "nodes; in the middle of the first cell the error can be several times the figure.",
    statement=size(power_example(1 / (2 * steps), p, H, alpha) - at(t**H, 1 / (2 * steps)))
    <= printed + rounding,
    cases=[case for case in table_1 if case[p] == 10],
    corrected_by="table1.figures",
)

figures_1 = Claim(
    "table1.figures",
    source="Table 1",
    text="Each of the 64 figures is the largest error at the nodes, to its last printed digit. X_p comes "
    "from the Toeplitz solve, in ball arithmetic.",
    statement=_rounds_to_printed(nodal_error(p, H, alpha)),
    cases=table_1,
    rests_on=["volterra.fast-method", "volterra.example"],
    expect="certified",
)

by_matrix_1 = Claim(
    "table1.by-matrix",
    source="Table 1",
    text="The eight figures for p = 3 again, with X_p from the system of Lemma 6.1, in ball arithmetic.",
    statement=_rounds_to_printed(nodal_error_by_matrix(p, H, alpha)),
    cases=[case for case in table_1 if case[p] == 3],
    expect="certified",
)

cusp = Claim(
    "linear.example",
    source="Section 6.4",
    text="x0 exp(β t + γ g) solves (50), for the driver of Table 2, with β = -2, γ = 3 and x0 = 1.",
    statement=Eq(
        cusp_solution,
        tables.X0
        + tables.BETA * rl_integral(cusp_solution, 1)
        + tables.GAMMA * stieltjes(cusp_solution, cusp_driver),
    ),
    where=[*young, *unit_interval],
    examples=20,
)

caption_2 = Claim(
    "table2.caption.printed",
    source="Table 2",
    text="The first row is labelled as the supremum norm of X - X_p. With (53) read as ∫ S_p X_p d(S_p g), "
    "that norm is smaller for H = 0.51. The row is the error of the interpolant S_p X_p at the points "
    "j/1000.",
    statement=linear_supremum(tables.TABLE_2_LEVEL, H) >= printed - rounding,
    cases=first_row[:1],
    corrected_by="table2.first-row",
)

figures_2 = Claim(
    "table2.first-row",
    source="Table 2",
    text="Each of the six figures is the largest error of S_p X_p at the 1,001 points j/1000, to its last "
    "printed digit. X_p comes from the product recursion, in ball arithmetic.",
    statement=_rounds_to_printed(interpolant_error(H)),
    cases=first_row,
    rests_on=["linear.fast-method", "linear.example"],
    expect="certified",
)

coefficients_2 = Claim(
    "table2.second-row",
    source="Table 2",
    text="Each of the six figures is the largest error of the 127 coefficients on the levels 0 to 6, to its "
    "last printed digit. X_p comes from the product recursion, in ball arithmetic.",
    statement=_rounds_to_printed(coefficient_error(H)),
    cases=second_row,
    rests_on=["linear.fast-method", "linear.example"],
    expect="certified",
)

X = at(linear_solution(linear_driver, beta, gamma, x0), 1)
too_smooth = [*linear_solvable, p <= 1, assumed > H, assumed <= 3]

wrong_exponent_printed = Claim(
    "linear.wrong-exponent.printed",
    source="Section 6.4",
    text="An H above the Hölder exponent of g is said to change X_p and to raise its error. For a fixed g, "
    "here t^H - t, the error at t = 1 does not grow even by one part in 10^20.",
    statement=size(linear_assuming(assumed, 1, p, H, beta, gamma, x0) - X)
    >= (1 + sp.Rational(1, 10**20)) * size(linear_by_matrix(1, p, H, beta, gamma, x0) - X),
    where=[*too_smooth, *nonzero_rates, sp.Ne(x0, 0)],
    corrected_by="linear.any-exponent",
)

any_exponent = Claim(
    "linear.any-exponent",
    source="Section 6.4",
    text="H does not occur in (53), so X_p is the same whichever exponent is assumed for the coefficients "
    "and the entries. It changes only if the same numbers c^g are kept under another H, which is another "
    "driver.",
    statement=Eq(
        linear_assuming(assumed, node, p, H, beta, gamma, x0), linear_fast(node, p, H, beta, gamma, x0)
    ),
    where=[*too_smooth, j <= 2 * steps],
    examples=24,
)

random_driver = Claim(
    "linear.random-driver",
    "For the random driver of Figure 1, with p = 7 and H = 0.501, the norm of the error is 0.01888.",
    source="Section 6.4, Figure 1",
    cited="The paper gives neither the coefficients nor their distribution, so the figure cannot be "
    "computed again, and it is not confirmed here.",
)
