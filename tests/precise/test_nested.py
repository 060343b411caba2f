"""Operators and integrals inside integrals, and derivatives of integrals."""

import pytest
from mpmath import mp, mpf

import tl_exact as tl

NESTED = {
    "rl_integral(rl_integral(exp(t^2), 1/3), 2/3)": lambda: mp.sqrt(mp.pi) * mp.erfi(2) / 2,
    "rl_derivative(rl_integral(1/(3 + t^2), 1/2), 1/2)": lambda: mpf(1) / 7,
    "caputo_derivative(caputo_derivative(sin(t^2), 1/2), 1/2)": lambda: 4 * mp.cos(4),
    "rl_integral(rl_integral(exp(sqrt(t)), 1/2), 1/2)": lambda: 2 + 2 * (mp.sqrt(2) - 1) * mp.exp(mp.sqrt(2)),
    "rl_integral(t*rl_integral(exp(t^2), 1), 1)": lambda: mp.quad(
        lambda u: (2 - u * u / 2) * mp.exp(u * u), [0, 2]
    ),
    "hadamard_integral(hadamard_integral(t, 1/3, end=3), 2/3, end=3)": lambda: 1,
    "Integral(Integral(1/(1 + x + y), (y, 0, 1 - x)), (x, 0, 1))": lambda: 1 - mp.log(2),
    "Integral(exp(-x^2 - y^2), (y, 0, oo), (x, 0, oo))": lambda: mp.pi / 4,
    "laplace_transform(rl_integral(1/(1 + t), 1/2), t, 4)": lambda: mp.exp(4) * mp.e1(4) / 2,
    "laplace_transform(Integral(sin(u)*exp(u - t), (u, 0, t)), t, 2)": lambda: mpf(1) / 15,
}

DERIVATIVES = [
    ("Integral(exp(-u^2), (u, 0, t^2)), t", "1", lambda: 2 / mp.e),
    ("Integral(exp(-u^2), (u, 0, t)), t, 3", "0", lambda: -2),
    ("Integral(sin(u)/u, (u, 0, t)), t", "0", lambda: 1),
    ("Integral(exp(t*u), (u, t, t^2)), t", "1", lambda: +mp.e),
    ("Integral(exp(-t*u^2), (u, 0, oo)), t", "1", lambda: -mp.sqrt(mp.pi) / 4),
    ("Integral(exp(u)/sqrt(t - u), (u, 0, t)), t", "1", lambda: 1 + mp.sqrt(mp.pi) * mp.e * mp.erf(1)),
    ("log(Integral(u^(t - 1)*exp(-u), (u, 0, oo))), t, 2", "2", lambda: mp.psi(1, 2)),
    # The integrand jumps at a point that moves.
    ("Integral(Heaviside(t - u), (u, 1, 0)), t", "3/4", lambda: -1),
    ("Integral(atan(1/(t - u)), (u, 0, 1)), t", "3/4", lambda: mp.atan(mpf(4) / 3) + mp.atan(4)),
]


@pytest.mark.parametrize("text", NESTED)
def test_nested_operators_are_proven(check, text):
    check(text, 2, NESTED[text](), 10, by_definition=True)


@pytest.mark.parametrize(("arguments", "t", "expected"), DERIVATIVES, ids=[row[0] for row in DERIVATIVES])
def test_derivatives_of_integrals(check, arguments, t, expected):
    check(f"Derivative({arguments})", t, expected(), 15)


@pytest.mark.parametrize("integrand", ["sign(u)", "1/sqrt(Abs(u))"])
def test_an_integral_has_no_derivative_where_its_integrand_has_no_limit(integrand):
    with pytest.raises(tl.NoValueError):
        tl.evaluate(f"Derivative(Integral({integrand}, (u, -1, t)), t)", t=0)


def test_an_integral_that_does_not_converge_uniformly_is_not_differentiated():
    with pytest.raises(tl.UndecidedError, match="under the integral"):
        tl.evaluate("Derivative(Integral(sin(t*u)/u, (u, 0, oo)), t)", t=1, digits=10)
