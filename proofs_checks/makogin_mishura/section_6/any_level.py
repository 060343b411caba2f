"""Lemmas 6.1 and 6.3, corrected, for every level p and all coefficients.

A continuous function is fixed by its two end values and its coefficients (39). So X_p solves a truncated
equation exactly if the right side has those of X_p. That side depends only on S_p X_p, which is given here by
any x1 and c(n, l). The claims show that its value at 1 and its coefficients are the rows of A_p C_p + b_p.
"""

import sympy as sp

from tl_exact import Claim, at, rl_integral, stieltjes
from tl_exact.hints import split

from ..notation import Eq, alpha, index, k, l, n, t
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
            _row(
                volterra_system.b_0(start).xreplace({g1: at(g, 1)}),
                volterra_system.a_00,
                volterra_system.a_0j,
            ),
        ),
        Eq(
            coefficient(volterra_side),
            _row(volterra_system.b_i(start, coefficient(g)), volterra_system.a_i0, volterra_system.a_ij),
        ),
    ],
    where=[*volterra_orders, index, "g continuous, c bounded by L, theta real, x0 real, x1 real"],
    examples=20,
    expect="proved",
)

driver = over_driver(d * term(nu, lam))  # S_p g
linear_data = [*young, "d bounded by L, beta real, gamma real, x0 real"]


def _image(f: sp.Expr) -> sp.Expr:
    return beta * rl_integral(f, 1) + gamma * stieltjes(f, driver)


def _for_driver(entry: sp.Expr) -> sp.Expr:
    return entry.xreplace({c_q: d, c_i: coefficient(driver)})


linear_side = x0 + _image(_partial_sum(x0))

linear_ends = Claim(
    "linear.any-level-ends",
    source="Lemma 6.3",
    text="For every p, any coefficients d of g and any C_p = (x1, c), the right side of (53), read as ∫ S_p "
    "X_p d(S_p g), starts at x0. Its value at 1 is the first row of A_p C_p + b_p, with the corrected "
    "entries.",
    statement=[
        Eq(at(linear_side, 0), x0),
        Eq(
            at(linear_side, 1),
            _for_driver(_row(linear_entries.b_0, linear_entries.a_00, linear_entries.a_0j)),
        ),
    ],
    where=[*linear_data, "c bounded by L, x1 real"],
    examples=20,
    expect="proved",
)

linear_rows = Claim(
    "linear.any-level-rows",
    source="Lemma 6.3",
    text="The right side of (53) is linear in S_p X_p = x0 + (x1 - x0) t + Σ c(n, l) times the term (n, l). "
    "For every p, any coefficients d of g and every (m, k), these three parts give the corrected b_{2^m+k} + "
    "x0 a_{2^m+k,0}, a_{2^m+k,0} and a_{2^m+k,2^n+l}. Here c^g_{m,k} is the coefficient of S_p g, so it is 0 "
    "above level p.",
    statement=[
        Eq(coefficient(_image(x0)), _for_driver(linear_entries.b_i + x0 * linear_entries.a_i0)),
        Eq(coefficient(_image(t)), _for_driver(linear_entries.a_i0)),
        Eq(coefficient(_image(term())), _for_driver(linear_entries.a_ij)),
    ],
    where=[*linear_data, index, l < 2**n],
    proof=[split(k)],
    examples=20,
    expect="proved",
)
