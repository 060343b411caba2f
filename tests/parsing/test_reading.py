"""What each spelling means."""

import pickle

import pytest
import sympy as sp
from sympy import Rational as R

from tl_exact import vocabulary as v
from tl_exact.parsing import parse, parse_relation

t, a, b, k, m, n, u, x, alpha = sp.symbols("t a b k m n u x alpha")
HALF = sp.S.Half

ARITHMETIC = {
    "0.1": R(1, 10),
    "1e-3": R(1, 1000),
    "1.5E+2": 150,
    "1e−3": R(1, 1000),
    ".5 + 5.": R(11, 2),
    "1_000": 1000,
    "007": 7,
    "0e999999999": 0,
    "-t^2": -(t**2),
    "-2**2": -4,
    "2^-m": 2**-m,
    "2^-m*t": t * 2**-m,
    "2^3^2": 512,
    "2^-3^2": R(1, 512),
    "1/2/3": R(1, 6),
    "1/2*t": t / 2,
    "a - b - t": a - b - t,
    "a - -b": a + b,
    "a*-b": -a * b,
    "(-1)^k": (-1) ** k,
    "(-2)^3": -8,
    "0^0": 1,
    "8^(2/3)": 4,
    "2^0.4999999": 2 ** R(4999999, 10**7),
    "sqrt(2)*sqrt(6)": 2 * sp.sqrt(3),
    "sqrt(2*t)": sp.sqrt(2 * t),
    "1/sqrt(1 - t)": 1 / sp.sqrt(1 - t),
    "(1 - t)*sqrt(1 - t)": (1 - t) ** R(3, 2),
    "2^(m*(1/2 - a))": 2 ** (m * (HALF - a)),
    "t^a/gamma(a + 1)": t**a / sp.gamma(a + 1),
    "(1 + pi)*t": (1 + sp.pi) * t,
    "log(2)*t - t*log(2)": 0,
    "n!": sp.factorial(n),
    "2^3!": 64,
    "-3!": -6,
}
TYPOGRAPHY = {
    "1 − t × a · b ÷ 2": 1 - t * a * b / 2,
    "α + alpha + 𝛼": 3 * alpha,
    "𝑡\u00a0+\n1": t + 1,
    "λ": sp.Symbol("lambda"),
    "µ - μ + ϕ - phi": 0,
    "x₀ + x0": 2 * sp.Symbol("x0"),
    "c_α": sp.Symbol("c_alpha"),
    "t² + t⁻¹ + 2ᵐ⁺¹": t**2 + 1 / t + 2 ** (m + 1),
    "t¹²": t**12,
    "-t²": -(t**2),
    "½ + ¾t": HALF + 3 * t / 4,
    "√t + 2√(1 - t)": sp.sqrt(t) + 2 * sp.sqrt(1 - t),
    "|t - 1/2|": sp.Abs(t - HALF),
    "|a| + 2|b|": sp.Abs(a) + 2 * sp.Abs(b),
    "||a| - |b||": sp.Abs(sp.Abs(a) - sp.Abs(b), evaluate=False),
    "|t|^a": sp.Abs(t) ** a,
    "2t^2": 2 * t**2,
    "-2 t": -2 * t,
    "2(t + 1)": 2 * t + 2,
    "2π": 2 * sp.pi,
    "3sin(t)": 3 * sp.sin(t),
    "2t/3": 2 * t / 3,
    "t^(2a)": t ** (2 * a),
}
FUNCTIONS = {
    "e^t": sp.exp(t),
    "2e^-t": 2 * sp.exp(-t),
    "E**2 * exp(-2)": 1,
    "ln(e)": 1,
    "exp(2*log(3))": 9,
    "Gamma(x) + Γ(x) + gamma(x)": 3 * sp.gamma(x),
    "gamma*gamma(a)": sp.Symbol("gamma") * sp.gamma(a),
    "gamma(1/2)": sp.sqrt(sp.pi),
    "gamma(5)": 24,
    "beta(a, b) + B(a, b)": 2 * sp.beta(a, b),
    "psi(x) + ψ(x)": 2 * sp.digamma(x),
    "ζ(2)": sp.pi**2 / 6,
    "abs(-1/3) + ceil(1/2) + floor(-1/2) + sgn(-2) + frac(-1/4)": R(1, 12),
    "min(t, 1, 1/2)": sp.Min(t, HALF),
    "max(1, 2)": 2,
    "arctan(1)": sp.pi / 4,
    "Sin(pi/6)": HALF,
    "sec(t)": 1 / sp.cos(t),
    "log(t, 2)": sp.log(t) / sp.log(2),
    "log2(1/8) + log10(1e5)": 2,
    "binomial(1/2, 2)": R(-1, 8),
    "binomial(10^9, 2)": 10**9 * (10**9 - 1) // 2,
    "Heaviside(t) + Heaviside(0) + Heaviside(0, 1)": sp.Heaviside(t) + R(3, 2),
    "hyper([1, a], [b], t)": sp.hyper([1, a], [b], t),
    "hyper((), (b,), t)": sp.hyper([], [b], t),
    "besselj(ν, t)": sp.besselj(sp.Symbol("nu"), t),
    "Rational(1, 3)": R(1, 3),
}
FORMS = {
    "Sum(t^k/k!, (k, 0, oo))": sp.Sum(t**k / sp.factorial(k), (k, 0, sp.oo)),
    "sum(k, (k, 1, 3))": sp.Sum(k, (k, 1, 3)),
    "Sum(Sum(k, (k, 0, m)), (m, 0, n))": sp.Sum(k, (k, 0, m), (m, 0, n)),
    "integrate(u*t, (u, 0, t))": sp.Integral(u * t, (u, 0, t)),
    "Sum(2^-k, (k, 1, ∞))": sp.Sum(2**-k, (k, 1, sp.oo)),
    "diff(t^3, t)": sp.Derivative(t**3, t),
    "Derivative(t^3, t, 2) + Derivative(t^3, (t, 2))": 2 * sp.Derivative(t**3, t, 2),
    "Piecewise((t, t < 1/2), (1 - t, True))": sp.Piecewise((t, t < HALF), (1 - t, True)),
    "Piecewise((1/0, 1 < 0), (t, 0 < 1), (log(0), True))": t,
    "at(Piecewise((1/t, t > 0), (0, True)), 0)": 0,
    "at(t^2, t + 1)": (t + 1) ** 2,
    "at(at(t^2, 2t), 3)": 36,
    "at(Integral(t, (t, 0, t)), 2)": sp.Integral(t, (t, 0, 2)),
    "at(diff(t^3, t), 2)": sp.Subs(sp.Derivative(t**3, t), t, 2),
}
VOCABULARY = {
    "takagi()": v.takagi(),
    'takagi("1/2") + takagi(H=0.5)': 2 * v.takagi(HALF),
    "at(takagi(), 1/7)": R(22, 49),
    "haar(m, k)*schauder(1, 0)": v.haar(m, k) * v.schauder(1, 0),
    "rl_integral(t^2, order=α, start=-1)": v.rl_integral(t**2, alpha, start=-1),
    "rl_derivative(takagi(1/2), '0.49', end=1)": v.rl_derivative(v.takagi(HALF), R(49, 100), end=1),
    "at(t*rl_integral(t, a), 1 - t)": v.at(t * v.rl_integral(t, a), 1 - t),
    "at(mittag_leffler(a, 1, t), 1 - t)": v.mittag_leffler(a, 1, 1 - t),
    "2*weighted_takagi(1/2, [[1], [2, a]])": 2 * v.weighted_takagi(HALF, [[1], [2, a]]),
    "weighted_takagi(3/4, (-1)^m, bound=1)": v.weighted_takagi(R(3, 4), (-1) ** m, bound=1),
    "volterra_solution(t, α=1/2, θ=-1, x₀=1)": v.volterra_solution(t, HALF, -1, 1),
    "linear_solution(t, beta=-2, gamma=3, x0=1)": v.linear_solution(t, -2, 3, 1),
}
MEANINGS = ARITHMETIC | TYPOGRAPHY | FUNCTIONS | FORMS | VOCABULARY


@pytest.mark.parametrize("text", MEANINGS)
def test_text_gives_the_object_that_python_builds(text):
    assert parse(text) == MEANINGS[text]


@pytest.mark.parametrize("text", MEANINGS)
def test_what_is_printed_reads_back(text):
    expression = parse(text)
    assert parse(str(expression)) == expression


@pytest.mark.parametrize("text", FORMS | VOCABULARY)
def test_results_survive_pickling(text):
    expression = parse(text)
    assert pickle.loads(pickle.dumps(expression)) == expression


@pytest.mark.parametrize(
    "name",
    ["H", "beta", "gamma", "lambda", "N", "S", "I", "O", "Q", "B", "T", "zeta", "psi", "Gamma", "x_1", "eps"],
)
def test_a_name_that_is_not_called_is_a_plain_variable(name):
    assert parse(name) == sp.Symbol(name)


@pytest.mark.parametrize(
    ("condition", "holds_at"),
    [
        ("0 < t ≤ 2", [1, 2]),
        ("t > 0 and t != 2", [1, 3]),
        ("t > 0 & t < 2", [1]),
        ("t < 1 or t >= 3", [0, 3]),
        ("t = 0 or t > 1 and t < 3", [0, 2]),
        ("(t < 1) | ((t > 1) & Ne(t, 3))", [0, 2]),
        ("not 0 < t < 3", [0, 3]),
        ("And(t > 0, Not(Eq(t, 2)))", [1, 3]),
        ("|t - 2| < 1", [2]),
    ],
)
def test_conditions_of_a_piecewise(condition, holds_at):
    f = parse(f"Piecewise((1, {condition}), (0, True))")
    assert [point for point in range(4) if f.subs(t, point) == 1] == holds_at


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("t == t", [(t, "==", t)]),
        ("1 = 2", [(1, "==", 2)]),
        ("0 < a <= 1", [(0, "<", a), (a, "<=", 1)]),
        ("a ≥ b > 0 ≠ t", [(a, ">=", b), (b, ">", 0), (0, "!=", t)]),
        ("n!=1", [(n, "!=", 1)]),
        ("n! = 1", [(sp.factorial(n), "==", 1)]),
        ("(pi ≤ 3)", [(sp.pi, "<=", 3)]),
        ("Eq(a, b)", [(a, "==", b)]),
        ("takagi(H=a) = 0", [(v.takagi(a), "==", 0)]),
    ],
)
def test_relations_stay_unevaluated(text, links):
    assert [(link.lhs, link.rel_op, link.rhs) for link in parse_relation(text)] == links
