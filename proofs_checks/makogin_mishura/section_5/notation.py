"""What the claims of Section 5 share: two Hölder functions, and the integral as the section defines it."""

from collections.abc import Callable

import sympy as sp

from tl_exact import at, delta_kernel, rl_derivative, t

from ..notation import FiniteExpansion, T, alpha, k, l, m, n, s

H1, H2 = sp.symbols("H1 H2", positive=True)
f0, f1, g0, g1 = sp.symbols("f0 f1 g0 g1", real=True)

indices = [k < 2**m, l < 2**n]
exponents = [H1 < 1, H2 < 1, H1 + H2 > 1]
ends = [bound for end in (f0, f1, g0, g1) for bound in (end >= -2, end <= 2)]

integrand, integrator = FiniteExpansion("a", 2, H1), FiniteExpansion("b", 2, H2)
f, g = integrand.function, integrator.function
expansions = [*exponents, *integrand.bounded, *integrator.bounded]
# The same two with any values at 0 and 1, as in the representation (27).
F, G = f0 * (1 - t) + f1 * t + f, g0 * (1 - t) + g1 * t + g


def double_sum(term: Callable[[sp.Expr, sp.Expr, sp.Expr, sp.Expr], sp.Expr]) -> sp.Expr:
    """The sum of c^(1)_{m,k} c^(2)_{n,l} · term(m, k, n, l) over the coefficients of f and g."""
    return integrand.sum(lambda m, k: integrator.sum(lambda n, l: term(m, k, n, l)))


def series_term(m: sp.Expr, k: sp.Expr, n: sp.Expr, l: sp.Expr) -> sp.Expr:
    """What multiplies c^(1)_{m,k} c^(2)_{n,l} in the series (32) of Theorem 5.1."""
    return -(2 ** (m * (1 - H1) + n * (1 - H2))) * delta_kernel(2, m, k, n, l)


def integral(function: sp.Expr, low: sp.Expr | int, high: sp.Expr | int) -> sp.Expr:
    """The ordinary integral of a function of t."""
    return sp.Integral(at(function, s), (s, low, high))


def derivative_product(f: sp.Expr, g: sp.Expr, order: sp.Expr = alpha) -> sp.Expr:
    """D_{0+}^order f · D_{T-}^(1 - order) [g - g(T)]."""
    return rl_derivative(f, order) * rl_derivative(g - at(g, T), 1 - order, end=T)


def fractional_stieltjes(f: sp.Expr, g: sp.Expr, order: sp.Expr = alpha) -> sp.Expr:
    """The integral of f against g over [0, T], defined through fractional derivatives."""
    return -integral(derivative_product(f, g, order), 0, T)
