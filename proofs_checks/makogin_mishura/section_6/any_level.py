"""Lemmas 6.1 and 6.3, corrected, for every level p and all coefficients.

A continuous function is fixed by its two end values and its coefficients (39). So X_p solves a truncated
equation exactly if the right side has those of X_p. That side depends only on S_p X_p, which is given here by
any x1 and c(n, l). The claims show that its value at 1 and its coefficients are the rows of A_p C_p + b_p.
"""

import sympy as sp

from tl_exact import Claim, at, rl_integral, stieltjes

from ..notation import Eq, alpha, index, l, n, t
from . import linear_entries, volterra_system
from .notation import (
    beta,
    c_i,
    c_q,
    coefficient,
    g1,
    gamma,
    lam,
    nu,
    over_driver,
    over_levels,
    p,
    term,
    theta,
    volterra_orders,
    x0,
    x1,
    young,
)

c, d, g = sp.Function("c")(n, l), sp.Function("d")(nu, lam), sp.Function("g")(t)


def _partial_sum(start: sp.Expr) -> sp.Expr:
    return start * (1 - t) + x1 * t + over_levels(c * term(), p)


def _row(b: sp.Expr, first: sp.Expr, others: sp.Expr) -> sp.Expr:
    return b + x1 * first + over_levels(c * others, p)


start = x0 + at(g, 0)
volterra_side = x0 + theta * rl_integral(_partial_sum(start), alpha) + g

volterra = Claim(
    "volterra.any-level",
    source="Lemma 6.1",
    text="For every p, every continuous g and any C_p = (x1, c), the right side of (41) starts at x0 + g(0). "
    "Its value at 1 and its coefficients, those above level p too, are the rows of A_p C_p + b_p, with the "
    "corrected b_p. So where C_p solves the system, X_p and that side have the same expansion.",
    statement=[
        Eq(at(volterra_side, 0), start),
        Eq(
            at(volterra_side, 1),
            _row(volterra_system.b_0(start).xreplace({g1: at(g, 1)}), volterra_system.a_00, volterra_system.a_0j),
        ),
        Eq(
            coefficient(volterra_side),
            _row(volterra_system.b_i(start, coefficient(g)), volterra_system.a_i0, volterra_system.a_ij),
        ),
    ],
    where=[*volterra_orders, index, "g continuous, c bounded by L, theta real, x0 real, x1 real"],
    expect="proved",
)

driver = over_driver(d * term(nu, lam))  # S_p g
linear_side = x0 + beta * rl_integral(_partial_sum(x0), 1) + gamma * stieltjes(_partial_sum(x0), driver)


def _linear_row(*entries: sp.Expr) -> sp.Expr:
    return _row(*entries).xreplace({c_q: d, c_i: coefficient(driver)})


linear = Claim(
    "linear.any-level",
    source="Lemma 6.3",
    text="For every p, any coefficients d of g and any C_p = (x1, c), the right side of (53), read as ∫ S_p "
    "X_p d(S_p g), starts at x0. Its value at 1 and its coefficients are the rows of A_p C_p + b_p, with the "
    "corrected entries. In them c^g_{m,k} is the coefficient of S_p g, which is 0 above level p. So where C_p "
    "solves the system, X_p and that side have the same expansion.",
    statement=[
        Eq(at(linear_side, 0), x0),
        Eq(at(linear_side, 1), _linear_row(linear_entries.b_0, linear_entries.a_00, linear_entries.a_0j)),
        Eq(coefficient(linear_side), _linear_row(linear_entries.b_i, linear_entries.a_i0, linear_entries.a_ij)),
    ],
    where=[*young, index, "c bounded by L, d bounded by L, beta real, gamma real, x0 real, x1 real"],
    expect="proved",
)
