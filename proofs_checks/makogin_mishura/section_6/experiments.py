"""Sections 6.3 and 6.4: the two worked examples, their tables, and the remark on a mis-specified H."""

from decimal import Decimal

import sympy as sp
from flint import arb, fmpq

from tl_exact import Claim, at, computed, linear_solution, rl_integral, stieltjes, volterra_solution

from ..notation import Eq, H, alpha, ball, half, t, unit_interval
from . import norms
from .linear_system import linear_assuming, linear_by_matrix
from .norms import BETA, GAMMA, X0, cusp_driver, cusp_solved, cusp_truth, largest, power_driver, power_theta
from .notation import (
    assumed,
    beta,
    coefficient,
    gamma,
    j,
    linear_driver,
    node,
    nonzero_rates,
    p,
    size,
    steps,
    volterra_orders,
    x0,
    young,
)
from .truncated import linear_fast, linear_solvable, value_at

# The tables as printed. Each row of Table 1 is for one H and α, and runs over p = 3, ..., 10.
TABLE_1 = """
    0.01 0.05  2.33e-01 1.92e-01 1.62e-01 1.39e-01 1.21e-01 1.07e-01 9.48e-02 8.50e-02
    0.2  0.3   6.76e-02 4.32e-02 2.83e-02 1.89e-02 1.28e-02 8.75e-03 6.02e-03 4.17e-03
    0.2  0.5   5.83e-02 2.66e-02 1.53e-02 9.16e-03 5.53e-03 3.35e-03 2.04e-03 1.25e-03
    0.2  0.8   5.04e-02 2.25e-02 9.96e-03 4.37e-03 1.91e-03 8.35e-04 3.64e-04 1.71e-04
    0.5  0.51  2.38e-02 9.02e-03 3.34e-03 1.23e-03 5.97e-04 2.92e-04 1.43e-04 7.07e-05
    0.5  0.8   2.04e-02 7.56e-03 2.76e-03 9.97e-04 3.58e-04 1.28e-04 4.54e-05 1.61e-05
    0.8  0.81  5.60e-03 1.78e-03 5.50e-04 1.68e-04 5.06e-05 1.51e-05 4.50e-06 1.33e-06
    0.8  0.9   5.39e-03 1.71e-03 5.28e-04 1.61e-04 4.85e-05 1.45e-05 4.31e-06 1.27e-06"""
TABLE_2 = """
    0.51    0.6     0.7     0.8     0.9     0.99
    0.18934 0.08398 0.03218 0.01142 0.00325 0.00047
    0.03701 0.01305 0.00409 0.00124 0.00043 0.00028"""
LEVEL = fmpq(6)  # of Table 2

printed, rounding = sp.symbols("printed rounding", positive=True)


def _figure(text: str) -> dict[sp.Symbol, str]:
    return {printed: text, rounding: f"5e{int(Decimal(text).as_tuple().exponent) - 1}"}


table_1 = [
    {p: level, H: hurst, alpha: order, **_figure(figure)}
    for hurst, order, *figures in map(str.split, TABLE_1.strip().splitlines())
    for level, figure in enumerate(figures, 3)
]
_exponents, *_rows = map(str.split, TABLE_2.strip().splitlines())
first_row, second_row = (
    [{H: h, **_figure(x)} for h, x in zip(_exponents, row, strict=True)] for row in _rows
)


@computed(r"X_p")
def power_example(t: fmpq, p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    return value_at(norms.power_solved(p, H, alpha), t)


@computed(r"\max_r |X_p^{\mathrm{matrix}} - X|(r/N)")
def nodal_error_by_matrix(p: fmpq, H: fmpq, alpha: fmpq) -> arb:
    return norms.power_error(p, H, alpha, "matrix")


@computed(r"\max_j |S_p X_p - X|(j/1000)")
def interpolant_error(H: fmpq) -> arb:
    x = list(norms.nodes(cusp_solved(LEVEL, H)).values())

    def error(j: int) -> arb:
        r = min(j * 128 // 1000, 127)
        return x[r] + (fmpq(j * 128, 1000) - r) * (x[r + 1] - x[r]) - cusp_truth(fmpq(j, 1000), H)

    return largest(map(error, range(1001)))


def _coefficient_error(H: fmpq, i: int) -> arb:
    """c^p_i - c^x_i, where i = 2^m + k."""
    m = i.bit_length() - 1
    knots = [fmpq(2 * (i - 2**m) + half_step, 2 << m) for half_step in range(3)]
    left, middle, right = (value_at(cusp_solved(LEVEL, H), knot) - cusp_truth(knot, H) for knot in knots)
    return arb(2) ** (m * H) * (2 * middle - left - right)


@computed(r"\max_n |c^x_n - c^p_n|")
def coefficient_error(H: fmpq) -> arb:
    return largest(_coefficient_error(H, i) for i in range(1, 128))


@computed(r"|c^x_{128} - c^p_{128}|")
def tail_error(H: fmpq) -> arb:
    return abs(_coefficient_error(H, 128))


@computed(r"|c^x_{128} - c^{p,\mathrm{literal}}_{128}|")
def literal_tail_error(H: fmpq) -> arb:
    """Read literally, (53) adds γ S_p X_p (g - S_p g), which is 0 at the nodes."""
    height = (X0 + value_at(cusp_solved(LEVEL, H), fmpq(1, 128))) / 2
    added = GAMMA * height * ball(coefficient(cusp_driver, sp.S(7), sp.S(0)), H=H)
    return abs(_coefficient_error(H, 128) + added)


power_solution = volterra_solution(power_driver, alpha, power_theta, 0)
cusp_solution = linear_solution(cusp_driver, BETA, GAMMA, X0)

power = Claim(
    "volterra.example",
    source="Section 6.3",
    text="t^H solves the equation of Table 1, and it is what volterra_solution gives.",
    statement=[Eq(t**H, power_theta * rl_integral(t**H, alpha) + power_driver), Eq(power_solution, t**H)],
    where=[*volterra_orders, alpha >= half / 10, *unit_interval],
    examples=24,
    expect="proved",
)

caption_1 = Claim(
    "table1.caption.printed",
    source="Table 1",
    title="The figures are errors at the nodes, not supremum norms",
    severity="gap",
    printed="‖X - X_p‖_∞",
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
    statement=size(norms.nodal_error(p, H, alpha) - printed) <= rounding,
    cases=table_1,
    rests_on=["volterra.fast-method", "volterra.example"],
    expect="certified",
)

by_matrix_1 = Claim(
    "table1.by-matrix",
    source="Table 1",
    text="The eight figures for p = 3 again, with X_p from the system of Lemma 6.1, in ball arithmetic.",
    statement=size(nodal_error_by_matrix(p, H, alpha) - printed) <= rounding,
    cases=[case for case in table_1 if case[p] == 3],
    expect="certified",
)

cusp = Claim(
    "linear.example",
    source="Section 6.4",
    text="x0 exp(β t + γ g) solves (50), for the driver of Table 2, with β = -2, γ = 3 and x0 = 1.",
    statement=Eq(
        cusp_solution,
        X0 + BETA * rl_integral(cusp_solution, 1) + GAMMA * stieltjes(cusp_solution, cusp_driver),
    ),
    where=[*young, *unit_interval],
    examples=20,
    expect="proved",
)

caption_2 = Claim(
    "table2.caption.printed",
    source="Table 2",
    title="The first row is the error of the interpolant S_p X_p, not of X_p",
    severity="gap",
    printed="‖X - X_p‖_∞",
    text="The first row is labelled as the supremum norm of X - X_p. With (53) read as ∫ S_p X_p d(S_p g), "
    "that norm is smaller for H = 0.51. The row is the error of the interpolant S_p X_p at the points "
    "j/1000.",
    statement=norms.linear_supremum(6, H) >= printed - rounding,
    cases=first_row[:1],
    corrected_by="table2.first-row",
)

figures_2 = Claim(
    "table2.first-row",
    source="Table 2",
    text="Each of the six figures is the largest error of S_p X_p at the 1,001 points j/1000, to its last "
    "printed digit. X_p comes from the product recursion, in ball arithmetic.",
    statement=size(interpolant_error(H) - printed) <= rounding,
    cases=first_row,
    rests_on=["linear.fast-method", "linear.example"],
    expect="certified",
)

coefficients_2 = Claim(
    "table2.second-row",
    source="Table 2",
    text="Each of the six figures is the largest error of the 127 coefficients on the levels 0 to 6, to its "
    "last printed digit. The caption also counts n = 128, which table2.second-row-literal takes up.",
    statement=size(coefficient_error(H) - printed) <= rounding,
    cases=second_row,
    rests_on=["linear.fast-method", "linear.example"],
    expect="certified",
)

last_printed = Claim(
    "table2.second-row.printed",
    source="Table 2",
    title="The second row includes n = 128 only if (53) is read literally",
    severity="note",
    printed="max |c^x_n - c^p_n| over 1 <= n <= 2^(p+1)",
    text="The index n = 128 lies above level p = 6, where the two readings of (53) differ. Read as ∫ S_p X_p "
    "d(S_p g), as in the proof of Lemma 6.4, it raises the figure for H = 0.9 from 0.00043 to 0.00070.",
    statement=sp.Max(coefficient_error(H), tail_error(H), evaluate=False) <= printed + rounding,
    cases=second_row,
    corrected_by="table2.second-row-literal",
)

last = Claim(
    "table2.second-row-literal",
    source="Table 2",
    text="With (53) read literally, each of the six figures is the largest error of all 128 coefficients, as "
    "captioned, to its last printed digit.",
    statement=size(sp.Max(coefficient_error(H), literal_tail_error(H), evaluate=False) - printed) <= rounding,
    cases=second_row,
    rests_on=["linear.two-readings", "table2.second-row"],
    expect="certified",
)

exponents_printed = Claim(
    "table2.exponents.printed",
    "H ∈ {0.51, 0.6, 0.7, 0.8, 0.9}",
    source="Section 6.4",
    title="Table 2 has a sixth column, for H = 0.99",
    severity="typo",
    cited="A slip in a list.",
    corrected_by="table2.first-row",
)

X = at(linear_solution(linear_driver, beta, gamma, x0), 1)
too_smooth = [*linear_solvable, p <= 1, assumed > H, assumed <= 3]

wrong_exponent_printed = Claim(
    "linear.wrong-exponent.printed",
    source="Section 6.4",
    title="For a fixed driver, the assumed H does not change X_p",
    severity="result",
    printed="H = 0.6 (left) and H = 0.8 (right)",
    text="Figure 2 is to show that an H above the Hölder exponent of g changes X_p and raises its error. "
    "For a fixed g, here t^H - t, the error at t = 1 does not grow even by one part in 10^20. Such an effect "
    "does appear if the numbers c^g are kept while H is changed, which may be what the authors mean.",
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
    expect="tested",
)

random_driver = Claim(
    "linear.random-driver",
    "For the random driver of Figure 1, with p = 7 and H = 0.501, the norm of the error is 0.01888.",
    source="Section 6.4, Figure 1",
    cited="The paper gives neither the coefficients nor their distribution, so the figure cannot be "
    "computed again, and it is not confirmed here.",
)
