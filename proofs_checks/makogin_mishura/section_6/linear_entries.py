"""The entries (54) to (59) of the system for the linear equation, each against the operator it stands for.

The driver is g = t^H - t, and U is β I¹ + γ ∫ · d(S_p g), by its definition.
"""

import sympy as sp

from tl_exact import Claim, at, delta_kernel, haar, moment_kernel, rl_integral, schauder, stieltjes

from ..notation import Eq, H, half, index, k, l, m, n, s, second_difference, t
from .notation import (
    any_vector,
    beta,
    between,
    broken_line,
    c_i,
    c_q,
    chord,
    coefficient,
    first_levels,
    for_driver,
    gamma,
    lam,
    linear_driver,
    nonzero_rates,
    nu,
    over_driver,
    over_levels,
    p,
    term,
    x0,
    x1,
    young,
)

parameters = [*young, *between(-3, 3, beta, gamma), *first_levels]
row, column, any_start = [m <= p, index], [n <= p, l < 2**n], between(-2, 2, x0)


def U(f: sp.Expr) -> sp.Expr:
    return beta * rl_integral(f, 1) + gamma * stieltjes(f, broken_line(linear_driver))


a_ij = -(2 ** (m * H)) * beta * 2 ** (n * (1 - H)) * at(delta_kernel(2, n, l, m, k), 1) + gamma * over_driver(
    2 ** ((n + nu) * (1 - H) + m * H) * c_q * second_difference(delta_kernel(2, n, l, nu, lam))
)

matrix = Claim(
    "linear.entry-aij",
    source="Section 6.2, (54), (55)",
    text="The entry a_{2^m+k,2^n+l} is the coefficient (m, k) of U of the term (n, l), where U is β I¹ plus "
    "γ times the integral against S_p g. Here g = t^H - t.",
    statement=Eq(coefficient(U(term())), for_driver(a_ij)),
    where=[*parameters, *row, *column],
    examples=30,
    expect="proved",
)


from_g = gamma * k * c_i / 2**m + gamma * over_driver(
    2 ** (m * H + nu * (half - H)) * c_q * moment_kernel(nu, lam, m, k)
)
a_i0_printed = -beta * x0 * 2 ** (m * (H - 2)) / 4 + from_g
a_i0 = -beta * 2 ** (m * (H - 2)) / 4 + from_g

first_column_printed = Claim(
    "linear.entry-ai0.printed",
    source="Section 6.2, (56)",
    title="The entry a_{2^m+k,0} has a factor x0 too many",
    severity="result",
    part_of="linear.lemma.printed",
    printed="a_{2^m+k,0} = -β x0 2^(m(H-2))/4 + γ k c^g_{m,k}/2^m + ...",
    text="The first term of a_{2^m+k,0} has a factor x0 that does not belong, so it is right only for x0 = "
    "1. The index 2^n₂ of D is misprinted too. Here g = t^H - t.",
    statement=Eq(coefficient(U(t)), for_driver(a_i0_printed)),
    where=[*parameters, *row, *any_start, *nonzero_rates],
    corrected_by="linear.entry-ai0",
)

first_column = Claim(
    "linear.entry-ai0",
    source="Section 6.2, (56)",
    text="The first term is -β 2^(m(H-2))/4, and the others are as printed. Then a_{2^m+k,0} is the "
    "coefficient (m, k) of U t, where U is β I¹ plus γ times the integral against S_p g. Here g = t^H - t.",
    statement=Eq(coefficient(U(t)), for_driver(a_i0)),
    where=[*parameters, *row],
    examples=24,
    expect="proved",
)

first_row_printed = Claim(
    "linear.entry-a0j.printed",
    "2^((n1 + n2)(1 - H)) Σ_{l2} c^g_{n2,l2} Δ_{2^n+l,2^n2+l2}(1)",
    source="Section 6.2, (57)",
    title="n1 should be n, and Δ should be Δ²",
    severity="typo",
    cited="Typographical slips.",
    corrected_by="linear.entry-a0j",
)

a_0j = beta * 2 ** (-n * (H + 1) - 2) - gamma * over_driver(
    2 ** ((n + nu) * (1 - H)) * c_q * at(delta_kernel(2, n, l, nu, lam), 1)
)

first_row = Claim(
    "linear.entry-a0j",
    source="Section 6.2, (57)",
    text="With n and Δ², a_{0,2^n+l} is U of the term (n, l), at t = 1. Here g = t^H - t.",
    statement=Eq(at(U(term()), 1), for_driver(a_0j)),
    where=[*parameters, *column],
    examples=24,
    expect="proved",
)

a_00 = beta / 2 - gamma * over_driver(2 ** (-nu * (1 + H) - 2) * c_q)

corner = Claim(
    "linear.entry-a00",
    source="Section 6.2, (58)",
    text="The entry a_{0,0} is U t, at t = 1. Here g = t^H - t.",
    statement=Eq(at(U(t), 1), for_driver(a_00)),
    where=parameters,
    examples=24,
    expect="proved",
)


b_i_printed = -a_i0_printed + gamma * x0 * c_i
b_i = x0 * (gamma * c_i - a_i0)

right_side_printed = Claim(
    "linear.entry-bi.printed",
    source="Section 6.2, (58)",
    title="The entry b_{2^m+k} lacks a factor x0",
    severity="result",
    part_of="linear.lemma.printed",
    printed="b_{2^m+k} = -a_{2^m+k,0} + γ x0 c^g_{m,k}",
    text="In b_{2^m+k}, the terms of -a_{2^m+k,0} that come from γ lack a factor x0, so it is right only "
    "for x0 = 1. Here g = t^H - t.",
    statement=Eq(coefficient(U(x0 * (1 - t))), for_driver(b_i_printed)),
    where=[*parameters, *row, *any_start, *nonzero_rates],
    corrected_by="linear.entry-bi",
)

right_side = Claim(
    "linear.entry-bi",
    source="Section 6.2, (58)",
    text="b_{2^m+k} = x0 (γ c^g_{m,k} - a_{2^m+k,0}), with the corrected entry, is the coefficient (m, k) of "
    "U of x0 (1 - t). Here g = t^H - t.",
    statement=Eq(coefficient(U(x0 * (1 - t))), for_driver(b_i)),
    where=[*parameters, *row, *any_start],
    examples=24,
    expect="proved",
)


b_0_printed = beta * x0 / 2 + gamma * x0 * over_driver(2 ** (-nu * (1 + H) - 1) * c_q)
b_0 = x0 + beta * x0 / 2 + gamma * x0 * over_driver(2 ** (-nu * (1 + H) - 2) * c_q)

first_side_printed = Claim(
    "linear.entry-b0.printed",
    source="Section 6.2, (59)",
    title="The entry b_0 lacks the term x0, and has a wrong power of 2",
    severity="result",
    part_of="linear.lemma.printed",
    printed="b_0 = β x0/2 + γ x0 Σ_{n2} Σ_{l2} 2^(-n2 (1 + H) - 1) c^g_{n2,l2}",
    text="The entry b_0 lacks the term x0, and its exponent ends in -1 where -2 is right. It fails even for "
    "x0 = 1, as here, with g = t^H - t.",
    statement=Eq(x0 + at(U(x0 * (1 - t)), 1), for_driver(b_0_printed)),
    where=[*parameters, *nonzero_rates, Eq(x0, 1)],
    corrected_by="linear.entry-b0",
)

first_side = Claim(
    "linear.entry-b0",
    source="Section 6.2, (59)",
    text="b_0 = x0 + β x0/2 + γ x0 Σ_{n2} Σ_{l2} 2^(-n2 (1 + H) - 2) c^g_{n2,l2}. That is x0 plus U of "
    "x0 (1 - t), at t = 1. Here g = t^H - t.",
    statement=Eq(x0 + at(U(x0 * (1 - t)), 1), for_driver(b_0)),
    where=[*parameters, *any_start],
    examples=24,
    expect="proved",
)

c_mk, c_nl = for_driver(c_i), for_driver(c_q)
image = U(chord + over_levels(any_vector * term(), p))
triple_product = sp.Integral(at(schauder(n, l) * haar(nu, lam) * haar(m, k), s), (s, 0, 1))
proof_data = [*young, *between(-3, 3, beta, gamma), *between(-2, 2, x0, x1), p <= 1]

proof_row = Claim(
    "linear.proof-row",
    source="Lemma 6.3, proof",
    text="The first display of the proof, before its last equality, holds for m ≤ p. Here g = t^H - t, and "
    "X_p has the coefficients 1/(2^n + l).",
    statement=Eq(
        coefficient(image),
        beta * (x0 - x1) * 2 ** (m * (H - 2) - 2)
        - 2 ** (m * H)
        * beta
        * over_levels(any_vector * 2 ** (n * (1 - H)) * at(delta_kernel(2, n, l, m, k), 1), p)
        + gamma * x0 * c_mk
        + gamma * (x1 - x0) * k * c_mk / 2**m
        + gamma
        * (x1 - x0)
        * over_driver(2 ** (m * H + nu * (half - H)) * c_nl * moment_kernel(nu, lam, m, k))
        + gamma
        * over_levels(any_vector * over_driver(2 ** ((n + nu - m) * (half - H)) * c_nl * triple_product), p),
    ),
    where=[*proof_data, *row],
    examples=24,
    expect="proved",
)

proof_end = Claim(
    "linear.proof-end",
    source="Lemma 6.3, proof",
    text="The second display of the proof, for X_p(1), holds before its last equality. Here g = t^H - t, "
    "and X_p has the coefficients 1/(2^n + l).",
    statement=Eq(
        x0 + at(image, 1),
        x0
        + beta * (x0 + x1) / 2
        + beta * over_levels(any_vector * 2 ** (-n * (H + 1) - 2), p)
        - gamma * (x1 - x0) * over_driver(2 ** (-nu * (1 + H) - 2) * c_nl)
        - gamma
        * over_levels(
            any_vector
            * over_driver(2 ** ((n + nu) * (1 - H)) * c_nl * at(delta_kernel(2, n, l, nu, lam), 1)),
            p,
        ),
    ),
    where=proof_data,
    examples=24,
    expect="proved",
)

proof_indices_printed = Claim(
    "linear.proof-indices.printed",
    "Σ_n Σ_{l1} c^p_{2^n1+l1}",
    source="Lemma 6.3, proof",
    title="The outer sum should be over n1; the index of D also has a stray subscript",
    severity="typo",
    cited="Typographical slips.",
    corrected_by="linear.proof-row",
)
