"""The rules for powers, and for functions made of pieces."""

import sympy as sp

from tl_exact import caputo_derivative, haar, rl_derivative, rl_integral, schauder, t, truncated_power

from .notation import a, alpha, b, between, c, from_a, from_zero, half, mu, orders, rule, up_to_b

m, k, n = sp.symbols("m k n", integer=True, nonnegative=True)
T, index = sp.Symbol("T", positive=True), k < 2**m

powers = [
    rule(
        "power-integral",
        "powers",
        rl_integral((t - a) ** mu, alpha, start=a),
        where=[*orders, *between(-1, mu, 3), *from_a],
        text="The left integral of a power above −1, from any start.",
    ),
    rule(
        "power-derivative",
        "powers",
        rl_derivative((b - t) ** mu, alpha, end=b),
        where=[*orders, *between(-1, mu, 3), *up_to_b],
        text="The right derivative of a power above −1, of any order, whole ones included.",
    ),
    rule(
        "power-at-pole",
        "powers",
        rl_derivative(t**half + t, 3 * half),
        where=from_zero,
        text="At a pole of Γ the rule gives 0: the derivative of order 3/2 annihilates √t.",
    ),
    rule(
        "huge-power",
        "powers",
        rl_derivative(t ** (1000 + half), 2),
        where=from_zero,
        text="For a huge exponent the quotient of gamma functions is left unevaluated.",
    ),
    rule(
        "power-caputo",
        "powers",
        caputo_derivative(t**mu, alpha),
        where=[*orders, *between(sp.ceiling(alpha) - 1, mu, 4), *from_zero],
        text="The Caputo derivative of a power whose Taylor polynomial at 0 vanishes.",
    ),
    rule(
        "whole-power-caputo",
        "powers",
        caputo_derivative(t**n, alpha),
        where=[*orders, n <= 4, *from_zero],
        text="The Caputo derivative of a whole power, which is 0 if the power is in the Taylor polynomial.",
        examples=30,
    ),
    rule(
        "polynomial",
        "polynomials",
        rl_integral(t**2 - 3 * t + c, alpha, start=a),
        where=[*orders, *between(-2, c, 2), *from_a],
        text="A polynomial is expanded about the start.",
    ),
    rule(
        "polynomial-caputo",
        "polynomials",
        caputo_derivative(t**3 - 2 * t + 1, 3 * half, end=b),
        where=up_to_b,
        text="The right Caputo derivative drops the polynomial's first terms at the end.",
    ),
]

pieces = [
    rule(
        "truncated-power",
        "truncated powers",
        rl_integral(truncated_power(t - c, mu), alpha),
        where=[*orders, *between(-1, mu, 2), *between(-1, c, 1), *from_zero],
        text="A truncated power whose knot lies before, at or after the start.",
    ),
    rule(
        "truncated-power-right",
        "truncated powers",
        rl_derivative(truncated_power(1 - t, mu), alpha, end=2),
        where=[alpha <= 2, *between(-1, mu, 2), t >= 0, t < 2],
        text="The right derivative of a truncated power, also at its knot.",
    ),
    rule(
        "abs",
        "Abs",
        rl_derivative(abs(t - c), alpha),
        where=[alpha <= 2, *between(-1, c, 1), *from_zero],
        text="The derivative of a function with a kink anywhere.",
    ),
    rule(
        "abs-caputo",
        "Abs",
        caputo_derivative(abs(t - c), alpha),
        where=[alpha <= 2, *between(-1, c, 1), *from_zero],
        text="Its Caputo derivative, whose Taylor polynomial depends on where the kink is.",
    ),
    rule(
        "piecewise",
        "Piecewise",
        rl_derivative(sp.Piecewise((t**2, t < half), (3 - t, t <= 1), (1, True)), alpha, end=b),
        where=[alpha < 1, *between(0, b, 2), t >= 0, t < b],
        text="The right derivative of a function with two jumps, from an end on any of its pieces.",
    ),
    rule(
        "piecewise-parameter",
        "Piecewise",
        rl_integral(sp.Piecewise((t, c > 0), (1, True)), alpha),
        where=[*orders, *between(-1, c, 1), *from_zero],
        text="Cases that do not depend on t are taken one by one.",
    ),
    rule(
        "finite-sum",
        "linearity",
        rl_integral(sp.Sum((k + 1) * t**k, (k, 0, n)), alpha),
        where=[*orders, n <= 3, *from_zero],
        text="A finite sum is taken term by term.",
    ),
]

bases = [
    rule(
        "haar-schauder-left",
        "Haar and Schauder",
        rl_integral(haar(m, k), alpha),
        rl_derivative(schauder(m, k), alpha),
        where=[alpha < 1, index, *between(0, t, 1)],
        text="The left operators on the basis functions, in terms of τ₁.",
    ),
    rule(
        "haar-schauder-right",
        "Haar and Schauder",
        rl_integral(haar(m, k), alpha, end=T),
        rl_derivative(schauder(m, k), alpha, end=T),
        where=[alpha < 1, index, T <= 2, t >= 0, t < T],
        text="The right operators, in terms of τ₂ and the value at the end.",
    ),
]
