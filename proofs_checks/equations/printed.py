"""The entries of the two systems as the paper prints them, and entries as expressions for claims."""

from dataclasses import replace

import sympy as sp

from proofs_checks import notation as shared
from proofs_checks.equations import notation as own
from tl_exact.solvers.entries import (
    LINEAR,
    Entries,
    Entry,
    H,
    alpha,
    beta,
    c_i,
    g1,
    gamma,
    k,
    l,
    lam,
    m,
    n,
    nu,
    theta,
    x0,
)
from tl_exact.symbolic.nodes.kernels import second_difference
from tl_exact.symbolic.vocabulary import at, delta_kernel, moment_kernel, tau_left, tau_right


def _volterra() -> Entries:
    """(42) to (44)."""
    row = 2 ** (m * H)
    of_constant, of_ramp = (at(tau_right(order, m, k, 1), 0) for order in (alpha, 1 + alpha))
    return Entries(
        start=x0,
        a_ij=Entry(-theta * 2 ** (m * H + n * (1 - H)) * at(delta_kernel(1 + alpha, n, l, m, k), 1)),
        a_i0=Entry(row * theta * of_ramp),
        b_i=Entry(c_i + row * theta * x0 * of_constant - row * theta * x0 * of_ramp),
        b_0=Entry(x0 + g1 + theta * x0 / sp.gamma(1 + alpha) - theta * x0 / sp.gamma(alpha + 2)),
        a_00=Entry(theta / sp.gamma(alpha + 2)),
        a_0j=Entry(theta * 2 ** (n * (1 - H)) * at(tau_left(1 + alpha, n, l), 1)),
        truncates_driver=False,
    )


def _linear() -> Entries:
    """(54) to (59), with the misprinted indices of (56) and (57) put right; (nu, lam) is (n₂, l₂)."""
    row, against_q = 2 ** (m * H), delta_kernel(2, n, l, nu, lam)
    a_i0 = Entry(
        -beta * x0 * 2 ** (m * (H - 2)) / 4 + gamma * k * c_i / 2**m,
        gamma * row * 2 ** (nu * (sp.S.Half - H)) * moment_kernel(nu, lam, m, k),
    )
    return Entries(
        start=x0,
        a_ij=Entry(
            -row * beta * 2 ** (n * (1 - H)) * at(delta_kernel(2, n, l, m, k), 1),
            gamma * 2 ** ((n + nu) * (1 - H) + m * H) * second_difference(lambda x: at(against_q, x), m, k),
        ),
        a_i0=a_i0,
        a_0j=Entry(beta * 2 ** (-n * (H + 1) - 2), -gamma * 2 ** ((n + nu) * (1 - H)) * at(against_q, 1)),
        b_i=Entry(-a_i0.own + gamma * x0 * c_i, -a_i0.summand),
        a_00=Entry(beta / 2, -gamma * 2 ** (-nu * (1 + H) - 2)),
        b_0=Entry(beta * x0 / 2, gamma * x0 * 2 ** (-nu * (1 + H) - 1)),
        truncates_driver=False,
    )


PRINTED_VOLTERRA = _volterra()
PRINTED_LINEAR = _linear()
# The corrected entries, with the tail rule of Lemma 6.3 as it is printed.
PRINTED_TAIL_RULE = replace(LINEAR, truncates_driver=False)

_SYMBOLS = {x.name: x for x in (*vars(shared).values(), *vars(own).values()) if isinstance(x, sp.Symbol)}


def formula(entry: Entry, driver: sp.Expr = sp.S.Zero, **values: sp.Expr | int) -> sp.Expr:
    """The entry in the symbols of the claims, its sum taken over the driver's coefficients up to level p."""
    known = _SYMBOLS | {name: sp.S(value) for name, value in values.items()}
    first, summand = (
        part.xreplace({x: known[x.name] for x in part.free_symbols}) for part in (entry.own, entry.summand)
    )
    if summand == 0:
        return first
    return first + own.over_driver(own.coefficient(driver, own.nu, own.lam) * summand)
