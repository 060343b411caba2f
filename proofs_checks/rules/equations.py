"""The rules for nested operators, the Stieltjes integral, the two equations and takagi(2)."""

import sympy as sp

from tl_exact import (
    Claim,
    caputo_derivative,
    fractional_solution,
    linear_solution,
    rl_derivative,
    rl_integral,
    schauder,
    stieltjes,
    t,
    takagi,
    truncated_power,
    volterra_solution,
)

from .notation import Eq, alpha, between, c, from_zero, half, mu, operators_in, rule, ruled

beta = sp.Symbol("beta", positive=True)
theta, gamma, x0 = sp.symbols("theta gamma x0", real=True)
unruled = sp.exp(t**2)


def composed(outer: sp.Expr) -> sp.Eq:
    """Orders are added only where the inner operator has no closed form, as for exp(t²).

    The definition is quick only where it has one, so 1 + t² then takes the place of exp(t²).
    """
    joined = outer.doit()
    if len(operators_in(joined)) != 1:
        raise AssertionError(f"the semigroup law does not apply to {outer}")
    return Eq(*(side.replace(sp.exp, lambda square: 1 + square) for side in (outer, joined)))


semigroup = Claim(
    "rule.semigroup",
    [
        composed(rl_integral(rl_integral(unruled, alpha), beta)),
        composed(rl_derivative(rl_integral(unruled, alpha + beta, end=2), beta, end=2)),
    ],
    where=[alpha <= 2, beta < 1, t > 0, t < 2],
    source="Rule: semigroup law",
    text="An integral or a derivative of an integral from the same limit is one operator; for 1 + t².",
    expect="proved",
    examples=20,
)

over_derivative = Claim(
    "rule.semigroup-derivative",
    [
        composed(rl_derivative(rl_derivative(unruled, alpha), beta)),
        composed(rl_integral(caputo_derivative(unruled, alpha), alpha + beta)),
    ],
    where=[alpha < 1, beta < 1, *from_zero],
    source="Rule: semigroup law",
    text="Orders also add over a derivative of order below 1 of a continuous function, which loses its value "
    "at the start if that derivative is Caputo's; for 1 + t².",
    expect="proved",
    examples=20,
)

stieltjes_rules = [
    rule(
        "stieltjes-smooth",
        "stieltjes",
        stieltjes(t**mu, t**2 + t),
        stieltjes(t, sp.sin(2 * t)),
        where=[*between(0, mu, 2), *from_zero],
        text="Against a smooth g, the integral is that of f g'.",
        expect="proved",
    ),
    rule(
        "stieltjes-pieces",
        "stieltjes",
        stieltjes(t + truncated_power(t - half, 0), abs(t - c)),
        where=[*between(-1, c, 2), *from_zero],
        text="f may jump and g may have a kink, in either order or at the same point.",
        expect="proved",
    ),
]


def volterra_equation(g: sp.Expr, order: sp.Expr) -> sp.Eq:
    solution = ruled(volterra_solution(g, order, theta, x0))
    return Eq(solution, x0 + theta * rl_integral(solution, order) + g)


def linear_equation(g: sp.Expr) -> sp.Eq:
    solution = ruled(linear_solution(g, c, gamma, x0))
    return Eq(solution, x0 + c * rl_integral(solution, 1) + gamma * stieltjes(solution, g))


def relaxation_equation() -> sp.Eq:
    solution = ruled(fractional_solution(c + theta * sp.Symbol("x"), alpha, x0))
    return Eq(solution, x0 + rl_integral(c + theta * solution, alpha))


parameters = [*between(-1, theta, 1), *between(-2, x0, 2), *between(0, t, 1)]

volterra = Claim(
    "rule.volterra",
    volterra_equation(t, alpha),
    where=[*between(half, alpha, 2), *parameters],
    source="Rule: volterra_solution",
    text="The closed form for the driver t satisfies X = x0 + θ I^α X + g.",
    examples=20,
    expect="proved",
)

volterra_pieces = Claim(
    "rule.volterra-pieces",
    volterra_equation(truncated_power(t - half, 0), sp.S(2)),
    where=parameters,
    source="Rule: volterra_solution",
    text="So does that for a driver with a jump, at the jump too.",
    examples=20,
    expect="proved",
)

relaxation = Claim(
    "rule.fractional",
    relaxation_equation(),
    where=[*between(half, alpha, 2), *between(-2, c, 2), *parameters],
    source="Rule: fractional_solution",
    text="The closed form for f = c + θx satisfies X = x0 + I^α f(X).",
    examples=20,
    expect="proved",
)

linear = Claim(
    "rule.linear",
    linear_equation(1 + t**2 + schauder(0, 0)),
    where=[*between(-2, c, 2), *between(-2, gamma, 2), *between(-2, x0, 2), *from_zero],
    source="Rule: linear_solution",
    text="The closed form satisfies X = x0 + β I¹X + γ ∫X dg, for a driver with kinks and g(0) ≠ 0.",
    examples=20,
    expect="proved",
)

parabola = Claim(
    "rule.takagi-parabola",
    Eq(takagi(2), ruled(volterra_solution(takagi(2), 1, 0, 0))),  # for θ = x0 = 0 the solution is g itself
    where=between(-1, t, 2),
    source="Rule: takagi(2)",
    text="The series x^H with H = 2 is 2t(1 − t) on [0, 1].",
    examples=80,
    expect="proved",
)
