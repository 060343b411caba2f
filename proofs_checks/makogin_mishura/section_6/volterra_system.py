"""Lemma 6.1: the linear system for the truncated Volterra equation (41)."""

import sympy as sp
from flint import arb, fmpq

from tl_exact import Claim, at, computed, delta_kernel, rl_integral, tau_left, tau_right

from ..notation import Eq, H, alpha, index, k, l, m, n, second_difference, t
from .notation import (
    any_vector,
    between,
    broken_line,
    c_i,
    chord,
    coefficient,
    d,
    first_levels,
    for_driver,
    g0,
    g1,
    j,
    node,
    over_levels,
    p,
    steps,
    term,
    theta,
    volterra_driver,
    volterra_orders,
    x0,
    x1,
)
from .truncated import System, volterra_fast

parameters = [*volterra_orders, *between(-4, 4, theta)]
column = l < 2**n
expansion = over_levels(any_vector * term(), p)


# The entries (42) to (44). The paper prints those of b_p with x0 as the first value of X_p.
a_ij = -theta * 2 ** (m * H + n * (1 - H)) * at(delta_kernel(1 + alpha, n, l, m, k), 1)
a_i0 = 2 ** (m * H) * theta * at(tau_right(1 + alpha, m, k, 1), 0)
a_00, a_0j = theta / sp.gamma(alpha + 2), theta * 2 ** (n * (1 - H)) * at(tau_left(1 + alpha, n, l), 1)


def b_0(first: sp.Expr) -> sp.Expr:
    return x0 + g1 + theta * first / sp.gamma(1 + alpha) - theta * first / sp.gamma(alpha + 2)


def b_i(first: sp.Expr, c_i: sp.Expr = c_i) -> sp.Expr:
    return c_i + 2 ** (m * H) * theta * first * at(tau_right(alpha, m, k, 1), 0) - first * a_i0


def _system(first: sp.Expr) -> System:
    rows = (for_driver(b_i(first), volterra_driver), a_i0, a_ij)
    return System(first, (b_0(first).xreplace({g1: at(volterra_driver, 1)}), a_00, a_0j), rows, rows)


PRINTED, CORRECTED = _system(x0), _system(x0 + g0)


@computed(r"X_p^{\mathrm{printed}}")
def volterra_as_printed(t: fmpq, p: fmpq, H: fmpq, alpha: fmpq, theta: fmpq, x0: fmpq, g0: fmpq) -> arb:
    return PRINTED.solution(t, p=p, H=H, alpha=alpha, theta=theta, x0=x0, g0=g0)


@computed(r"X_p^{\mathrm{matrix}}")
def volterra_by_matrix(t: fmpq, p: fmpq, H: fmpq, alpha: fmpq, theta: fmpq, x0: fmpq, g0: fmpq) -> arb:
    return CORRECTED.solution(t, p=p, H=H, alpha=alpha, theta=theta, x0=x0, g0=g0)


@computed(r"\det(I - A_p)")
def volterra_determinant(p: fmpq, H: fmpq, alpha: fmpq, theta: fmpq) -> arb:
    return PRINTED.determinant(p=p, H=H, alpha=alpha, theta=theta, x0=0, g0=0)


def _image(f: sp.Expr) -> sp.Expr:
    return theta * rl_integral(f, alpha)


# On the first cell S_p X_p rises from X_p(0) like N t, which is N e_{0,0} there.
pivot = theta * steps * at(tau_left(1 + alpha, 0, 0), 1 / steps)

solvable_printed = Claim(
    "volterra.solvable.printed",
    source="Section 6.1, (41)",
    title="The truncated equation is not uniquely solvable for every θ",
    severity="result",
    printed="‖I^α_{0+} S_p‖ <= ‖I^α_{0+}‖",
    text="From this true bound, (41) is said to have a unique solution. That fails for one value of θ at "
    "each p. At the first node t = 1/N, N = 2^(p+1), the unknown X_p(1/N) has the factor 1 less the quantity "
    "below. Where that is 0, and g = 0 and x0 ≠ 0, there is no solution.",
    statement=sp.Ne(pivot, 1, evaluate=False),
    where=[alpha < 1, *between(-4, 4, theta), *first_levels],
    rests_on=["volterra.integral-series"],
    try_first=[{p: 1, alpha: "1/2", theta: 3 * sp.sqrt(sp.pi) / 2}],
    corrected_by="volterra.determinant",
)

determinant = Claim(
    "volterra.determinant",
    source="Section 6.1, (41)",
    text="The determinant of I - A_p. So (41) has a unique solution exactly if θ ≠ Γ(2 + α) N^α, N = "
    "2^(p+1).",
    statement=Eq(
        volterra_determinant(p, H, alpha, theta), (1 - theta / (steps**alpha * sp.gamma(2 + alpha))) ** steps
    ),
    where=[*parameters, *first_levels],
    examples=26,
    expect="tested",
)

matrix = Claim(
    "volterra.entry-aij",
    source="Section 6.1, (42)",
    text="The entries a_{2^m+k,2^n+l} take the coefficients of a function, here 1/(2^n + l), to those of "
    "its image under θ I^α, in the tail rows m > p too.",
    statement=Eq(coefficient(_image(expansion)), over_levels(any_vector * a_ij, p)),
    where=[*parameters, index, p <= 2],
    examples=30,
    expect="proved",
)

first_column = Claim(
    "volterra.entry-ai0",
    source="Section 6.1, (42)",
    text="The entry a_{2^m+k,0} is the coefficient (m, k) of θ I^α t.",
    statement=Eq(coefficient(_image(t)), a_i0),
    where=[*parameters, index],
    examples=24,
    expect="proved",
)

first_row = Claim(
    "volterra.entry-a0j",
    source="Section 6.1, (44)",
    text="The entries a_{0,0} and a_{0,2^n+l} are θ I^α of t and of the term (n, l), at t = 1.",
    statement=[
        Eq(at(_image(t), 1), a_00),
        Eq(at(_image(term()), 1), a_0j),
    ],
    where=[*parameters, column],
    examples=24,
    expect="proved",
)


def _right_side(first: sp.Expr) -> list[sp.Basic]:
    """b_p is what (41) gives when C_p = 0, for a driver with the end values g0, g1 and a coefficient d."""
    image = _image((x0 + g0) * (1 - t))
    return [Eq(x0 + g1 + at(image, 1), b_0(first)), Eq(d + coefficient(image), b_i(first, d))]


data = [*parameters, index, *between(-2, 2, x0, g1, d)]

right_side_printed = Claim(
    "volterra.entry-b.printed",
    source="Section 6.1, (43), (44)",
    title="The entries of b_p need x0 + g(0) in each product with θ",
    severity="result",
    part_of="volterra.lemma.printed",
    printed="b_0 = x0 + g1 + θ x0/Γ(1 + α) - θ x0/Γ(α + 2), and b_{2^m+k} = c^g_{2^m+k} + 2^(mH) θ x0 "
    "τ^α_{2,2^m+k}(0, 1) - 2^(mH) θ x0 τ^(1+α)_{2,2^m+k}(0, 1)",
    text="The entries of b_p are printed with x0 for X_p(0), which is x0 + g(0). They fail if g(0) = g0 ≠ "
    "0. Here d is the coefficient (m, k) of g.",
    statement=_right_side(x0),
    where=[*data, *between(-2, 2, g0)],
    corrected_by="volterra.entry-b",
)

right_side = Claim(
    "volterra.entry-b",
    source="Section 6.1, (43), (44)",
    text="With x0 + g(0) in each product with θ, b_p holds for any g(0) = g0; for g0 = 0 it is as printed. "
    "Here d is the coefficient (m, k) of g.",
    statement=_right_side(x0 + g0),
    where=[*data, *between(-2, 2, g0)],
    examples=24,
    expect="proved",
)

solves = [*parameters, theta <= 1, *first_levels, *between(-2, 2, x0)]


def _truncated_equation(solution: type[sp.Function], start: sp.Expr, point: sp.Expr = node) -> sp.Basic:
    X_p = solution(t, p, H, alpha, theta, x0, start)
    return Eq(at(X_p, point), at(x0 + _image(broken_line(X_p)) + volterra_driver.subs(g0, start), point))


lemma_printed = Claim(
    "volterra.lemma.printed",
    source="Lemma 6.1",
    title="The lemma holds only if g(0) = 0",
    severity="result",
    printed="X_p = x0 (1 - t) + x₁^p t + Σ_m Σ_k 2^(m(1/2 - H)) c^p_{2^m+k} e_{m,k}(t), with C_p = A_p C_p + "
    "b_p",
    text="This X_p is said to solve (41) for every H-Hölder g. It does not if g(0) ≠ 0; the paper's example "
    "has g(0) = 0. Here g = g0 + t^H and t = 1/2.",
    statement=_truncated_equation(volterra_as_printed, g0, sp.S.Half),
    where=[*solves, *between(-2, 2, g0), sp.Ne(theta, 0)],
    corrected_by="volterra.lemma",
)

lemma_from_zero = Claim(
    "volterra.lemma-from-zero",
    source="Lemma 6.1",
    text="For g(0) = 0 the lemma holds as printed: for g = t^H, X_p solves (41) at the nodes and, by one "
    "level of the tail, midway between them.",
    statement=_truncated_equation(volterra_as_printed, sp.S.Zero),
    where=[*solves, j <= 2 * steps],
    examples=26,
    expect="tested",
)

lemma = Claim(
    "volterra.lemma",
    source="Lemma 6.1",
    text="With X_p(0) = x0 + g(0) and the corrected b_p, X_p solves (41) at the nodes and, by one level of "
    "the tail, midway between them. Here g = g0 + t^H.",
    statement=_truncated_equation(volterra_by_matrix, g0),
    where=[*solves, j <= 2 * steps, *between(-2, 2, g0)],
    examples=26,
    expect="tested",
)

integral = _image(chord + expansion)
of_term = any_vector * 2 ** (n * (1 - H)) * tau_left(1 + alpha, n, l)

rows = Claim(
    "volterra.lemma-rows",
    source="Lemma 6.1, (46), (47)",
    text="The two displays of the proof, less the terms from g, for S_p X_p = x0(1 - t) + x1 t plus terms "
    "with the coefficients 1/(2^n + l).",
    statement=[
        Eq(
            coefficient(integral),
            2 ** (m * H)
            * theta
            * (
                x0 * at(tau_right(alpha, m, k, 1), 0)
                + (x1 - x0) * at(tau_right(1 + alpha, m, k, 1), 0)
                - over_levels(second_difference(of_term), p)
            ),
        ),
        Eq(
            at(integral, 1),
            theta
            * (x0 / sp.gamma(1 + alpha) + (x1 - x0) / sp.gamma(alpha + 2) + over_levels(at(of_term, 1), p)),
        ),
    ],
    where=[*parameters, index, p <= 2, *between(-2, 2, x0, x1)],
    examples=26,
    expect="proved",
)

equivalence = Claim(
    "volterra.fast-method",
    source="Lemma 6.1, fast method",
    text="Not in the paper: the corrected system gives the same X_p as the product-trapezoidal rule, solved "
    "as a triangular Toeplitz system, at the nodes and midway between them. Here g = g0 + t^H.",
    statement=Eq(*(X_p(node, p, H, alpha, theta, x0, g0) for X_p in (volterra_by_matrix, volterra_fast))),
    where=[*parameters, theta <= 1, p <= 3, j <= 2 * steps, *between(-2, 2, x0, g0)],
    examples=26,
    expect="tested",
)
