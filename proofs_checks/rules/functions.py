"""The rules for exponentials, logarithms, shifted powers and Mittag-Leffler functions."""

import sympy as sp

from tl_exact import (
    Claim,
    caputo_derivative,
    hadamard_integral,
    mittag_leffler,
    prabhakar,
    rl_derivative,
    rl_integral,
    t,
)

from .notation import Eq, a, alpha, b, between, c, from_a, from_zero, half, mu, orders, rule, up_to_b

rates = between(-2, c, 2)

exponentials = [
    rule(
        "exp",
        "exp",
        rl_integral(sp.exp(c * t), alpha, start=a),
        where=[*orders, *rates, *from_a],
        text="The integral of an exponential is a Mittag-Leffler function.",
    ),
    rule(
        "exp-other-base",
        "exp",
        rl_derivative(2**t * sp.exp(-t), alpha, end=b),
        where=[*orders, *up_to_b],
        text="Powers of a constant, and products of exponentials, are exponentials; the right derivative.",
    ),
    rule(
        "sin",
        "sin and cos",
        rl_derivative(sp.sin(c * t + 1), alpha),
        where=[*orders, *rates, *from_zero],
        text="The derivative of a sine with a phase, of any order.",
    ),
    rule(
        "cos",
        "sin and cos",
        rl_integral(sp.cos(c * t), alpha, end=b),
        where=[*orders, *rates, *up_to_b],
        text="The right integral of a cosine.",
    ),
    rule(
        "sinh-cosh",
        "sinh and cosh",
        rl_integral(sp.sinh(c * t) + sp.cosh(t + 1), alpha),
        where=[*orders, *rates, *from_zero],
        text="The integral of the hyperbolic functions.",
    ),
    rule(
        "exponentials-whole-order",
        "whole orders",
        rl_integral(sp.exp(2 * t) + sp.sin(3 * t) + sp.cosh(t), 3, start=a),
        rl_derivative(sp.exp(2 * t) + sp.cos(3 * t) + sp.sinh(t), 3, end=a + 4),
        where=from_a,
        text="At a whole order the result is elementary: a derivative, or an antiderivative less its Taylor "
        "polynomial.",
    ),
    rule(
        "exponentials-caputo",
        "Caputo",
        caputo_derivative(sp.exp(c * t) + sp.sin(t) + sp.cos(2 * t), alpha, start=a),
        where=[*orders, *rates, *from_a],
        text="The Caputo derivative of exp, sin and cos, of any order.",
    ),
    rule(
        "caputo-by-differentiating",
        "Caputo",
        caputo_derivative(sp.cosh(t) + t**2 * sp.exp(t) + sp.log(1 + t), 3 * half),
        where=from_zero,
        text="Other terms are differentiated and then integrated, unless they vanish to a high enough order "
        "for the Riemann-Liouville rule to apply.",
    ),
    rule(
        "leibniz",
        "Leibniz products",
        rl_derivative(t**2 * sp.exp(c * t) + t * sp.sin(t), alpha, start=a),
        where=[alpha <= 2, *rates, *from_a],
        text="A polynomial times a function with a rule, by Leibniz's finite sum.",
        expect="tested",
    ),
]

logarithms = [
    rule(
        "log",
        "log",
        rl_integral(t**mu * sp.log(2 * t), alpha),
        where=[*orders, mu >= -half, mu <= 2, *from_zero],
        text="A power times a logarithm that is singular at the start.",
    ),
    rule(
        "log-at-pole",
        "log",
        rl_derivative(sp.sqrt(t) * sp.log(t), 5 * half),
        where=from_zero,
        text="Where Γ has a pole, the quotient ψ/Γ in that rule has a finite limit.",
    ),
    rule(
        "shifted-log",
        "log",
        rl_derivative(sp.log(t + c), alpha),
        where=[alpha < 1, *between(half, c, 2), *from_zero],
        text="A logarithm that is smooth at the start gives a hypergeometric function.",
    ),
]

shifted_powers = [
    rule(
        "shifted-power",
        "shifted powers",
        rl_integral((3 - t) ** mu, alpha, start=a),
        where=[*orders, *between(-2, mu, 2), *from_a],
        text="A power whose root lies outside the interval gives a hypergeometric function.",
    ),
    rule(
        "shifted-power-whole-order",
        "shifted powers",
        rl_derivative((5 + 2 * t) ** mu, 2, end=b),
        where=[*between(-2, mu, 2), *up_to_b],
        text="Its derivative of a whole order is a power again.",
    ),
]

mittag_leffler_functions = [
    rule(
        "mittag-leffler",
        "Mittag-Leffler",
        rl_integral(t ** (b - 1) * mittag_leffler(a, b, c * t**a), alpha),
        where=[*orders, *between(half, a, 2), *between(half, b, 2), *between(-1, c, 1), *between(0, t, 1)],
        text="The integral of t^(b − 1) E_{a,b}(c t^a) raises b by the order.",
    ),
    rule(
        "mittag-leffler-caputo",
        "Mittag-Leffler",
        caputo_derivative(mittag_leffler(2, 1, c * t**2), alpha),
        where=[alpha <= 2, *between(-1, c, 1), *between(0, t, 1)],
        text="The Caputo derivative of E_{2,1}(c t²) is the Riemann-Liouville one of all but its first term.",
    ),
]

prabhakar_functions = [
    Claim(
        "rule.prabhakar-reduces",
        [
            Eq(prabhakar(a, b, 1, c), mittag_leffler(a, b, c)),
            Eq(prabhakar(1, b, mu, c), sp.hyper([mu], [b], c) / sp.gamma(b)),
        ],
        where=[*between(half, a, 2), *between(half, b, 2), *between(0, mu, 3), *between(-3, c, 3)],
        source="Rule: Prabhakar",
        text="Prabhakar's function is Mittag-Leffler's at g = 1, and Kummer's at a = 1.",
        examples=20,
        expect="proved",
    ),
    Claim(
        "rule.prabhakar-integral",
        Eq(
            rl_integral(t ** (b - 1) * prabhakar(a, b, mu, c * t**a), alpha),
            t ** (b + alpha - 1) * prabhakar(a, b + alpha, mu, c * t**a),
        ),
        where=[
            *orders,
            *between(half, a, 2),
            *between(half, b, 2),
            *between(0, mu, 3),
            *between(-1, c, 1),
            *between(0, t, 1),
        ],
        source="Rule: Prabhakar",
        text="The integral of t^(b − 1) E^g_{a,b}(c t^a) raises b by the order.",
        examples=10,
        expect="proved",
    ),
]

infinite_limits = [
    rule(
        "liouville-exp",
        "infinite limits",
        rl_integral(sp.exp(c * t), alpha, start=-sp.oo),
        rl_derivative(sp.exp(-c * t), alpha, end=sp.oo),
        where=[*orders, *between(0, c, 2), *between(-2, t, 2)],
        text="From an infinite limit, an exponential that dies away there is an eigenfunction.",
    ),
    rule(
        "liouville-sin-cos",
        "infinite limits",
        rl_integral(sp.sin(c * t + 1), alpha, start=-sp.oo),
        caputo_derivative(sp.cos(c * t), 1 + alpha, end=sp.oo),
        where=[alpha < 1, *between(half, c, 2), *between(-2, t, 2)],
        text="From an infinite limit, the operators shift the phase of a wave.",
        expect="tested",
    ),
    rule(
        "weyl-power",
        "infinite limits",
        rl_integral((2 * t + 1) ** -(mu + alpha), alpha, end=sp.oo),
        rl_derivative((5 - t) ** -(mu + 1), alpha, start=-sp.oo),
        where=[*orders, *between(0, mu, 2), *from_zero],
        text="From an infinite limit, the operators change the exponent of a power that falls fast enough.",
    ),
]

hadamard_integrals = [
    Claim(
        "rule.hadamard-log",
        Eq(
            hadamard_integral(sp.log(t) ** mu, alpha),
            sp.gamma(mu + 1) / sp.gamma(mu + alpha + 1) * sp.log(t) ** (mu + alpha),
        ),
        where=[*orders, *between(-half, mu, 2), *between(1, t, 4)],
        source="Rule: Hadamard",
        text="Hadamard's integral acts on powers of log t as Riemann and Liouville's does on powers of t.",
        examples=10,
        expect="proved",
    ),
    Claim(
        "rule.hadamard-right",
        Eq(hadamard_integral(1, alpha, end=b), sp.log(b / t) ** alpha / sp.gamma(alpha + 1)),
        where=[*orders, *between(0, b, 4), t > 0, t < b],
        source="Rule: Hadamard",
        text="The right Hadamard integral of a constant.",
        examples=10,
        expect="proved",
    ),
]
