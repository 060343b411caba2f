"""The entries of the systems C = A_p C + b_p of Makogin and Mishura (arXiv:2003.13285), corrected.

C is (X_p(1), c_1, ..., c_P). Row i = 2^m + k and column j = 2^n + l belong to e_{m,k} and e_{n,l}, and
q = 2^nu + lam runs over the driver's levels 0 to p. The rows with m > p give the tail coefficients.
The driver has the end values g0 and g1 and the coefficients c_i; the paper has g0 = 0, and for the
linear equation g1 = 0 too.
"""

from dataclasses import dataclass

import sympy as sp

from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.kernels import second_difference
from tl_exact.vocabulary import at, delta_kernel, moment_kernel, tau_left, tau_right

alpha, theta, beta, gamma, H = sp.symbols("alpha theta beta gamma H")
m, k, n, l, nu, lam = sp.symbols("m k n l nu lambda")
x0, g0, g1, c_i = sp.symbols("x0 g0 g1 c_i")


@dataclass(frozen=True)
class Entry:
    """``own`` + Σ_q c_q ``summand``. A summand is zero unless the supports of its indices are nested."""

    own: sp.Expr
    summand: sp.Expr = sp.S.Zero


@dataclass(frozen=True)
class Entries:
    start: sp.Expr  # X_p(0)
    a_00: Entry
    a_0j: Entry
    a_i0: Entry
    a_ij: Entry
    b_0: Entry
    b_i: Entry
    truncates_driver: bool  # whether c_i counts as 0 in the tail rows


def _volterra() -> Entries:
    """Lemma 6.1, with x0 + g(0) where X_p's first value is meant."""
    start, row, column = x0 + g0, 2 ** (m * H), 2 ** (n * (1 - H))
    of_constant, of_ramp = (at(tau_right(order, m, k, 1), 0) for order in (alpha, 1 + alpha))
    return Entries(
        start=start,
        a_00=Entry(theta / fn.gamma(2 + alpha)),
        a_0j=Entry(theta * column * at(tau_left(1 + alpha, n, l), 1)),
        a_i0=Entry(theta * row * of_ramp),
        a_ij=Entry(-theta * row * column * at(delta_kernel(1 + alpha, n, l, m, k), 1)),
        b_0=Entry(x0 + g1 + theta * start * alpha / fn.gamma(2 + alpha)),
        b_i=Entry(c_i + theta * start * row * (of_constant - of_ramp)),
        truncates_driver=False,
    )


def _linear() -> Entries:
    """Lemma 6.3, with the integral in the truncated equation read as ∫ S_pX_p d(S_p g)."""
    drift = beta + gamma * (g1 - g0)  # the driver's chord acts as a part of beta
    row, column, inner = 2 ** (m * H), 2 ** (n * (1 - H)), 2 ** (nu * (1 - H))
    area = 2 ** (-nu * (1 + H) - 2)
    against_q = delta_kernel(2, n, l, nu, lam)
    a_i0 = Entry(
        -drift * 2 ** (m * (H - 2) - 2) + gamma * k * c_i / 2**m,
        gamma * row * 2 ** (nu * (sp.S.Half - H)) * moment_kernel(nu, lam, m, k),
    )
    return Entries(
        start=x0,
        a_00=Entry(drift / 2, -gamma * area),
        a_0j=Entry(drift * 2 ** (-n * (1 + H) - 2), -gamma * column * inner * at(against_q, 1)),
        a_i0=a_i0,
        a_ij=Entry(
            -drift * row * column * at(delta_kernel(2, n, l, m, k), 1),
            gamma * row * column * inner * second_difference(lambda knot: at(against_q, knot), m, k),
        ),
        b_0=Entry(x0 * (1 + drift / 2), x0 * gamma * area),
        b_i=Entry(x0 * (gamma * c_i - a_i0.own), -x0 * a_i0.summand),
        truncates_driver=True,
    )


VOLTERRA = _volterra()
LINEAR = _linear()
