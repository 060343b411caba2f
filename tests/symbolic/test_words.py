"""Every word prints, reads back, pickles and keeps its ranges."""

import pickle

import pytest
import sympy as sp

import tl_exact as tl
from tl_exact.symbolic.words import WORDS

LATEX = {
    "haar(m, k)": r"H_{m,k}\left(t\right)",
    "schauder(2, 1)": r"e_{2,1}\left(t\right)",
    "takagi(H)": r"x^{H}\left(t\right)",
    "at(takagi(H), 1 - t)": r"x^{H}\left(1 - t\right)",
    "weighted_takagi(H, cos(k), bound=1)": r"y_{\cos{\left(k \right)},\,H}\left(t\right)",
    "rl_integral(t^2, alpha)": r"I^{\alpha}_{0+}\left[u^{2}\right]\left(t\right)",
    "rl_derivative(t, alpha, end=T)": r"D^{\alpha}_{T-}\left[u\right]\left(t\right)",
    "caputo_derivative(t, a, start=1)": r"{}^{C}D^{a}_{1+}\left[u\right]\left(t\right)",
    "rl_integral(rl_derivative(t, a), b)": (
        r"I^{b}_{0+}\left[D^{a}_{0+}\left[u\right]\left(v\right)\right]\left(t\right)"
    ),
    "stieltjes(1 + t, t^2)": r"\int_{0}^{t} \left(u + 1\right) \, d\left[u^{2}\right]",
    "fractional_solution(t - x^2, a, 1)": r"X^{\mathrm{Caputo}}_{a, 1}\left[t - x^{2}\right]\left(t\right)",
    "volterra_solution(t, a, -1, 2)": r"X^{\mathrm{Volterra}}_{a, -1, 2}\left[u\right]\left(t\right)",
    "linear_solution(t, a, -1, 2)": r"X^{\mathrm{linear}}_{a, -1, 2}\left[u\right]\left(t\right)",
    "mittag_leffler(a, b, -t)": r"E_{a,b}\left(- t\right)",
    "prabhakar(a, b, g, -t)": r"E_{a,b}^{g}\left(- t\right)",
    "hadamard_integral(t, a)": r"\mathcal{J}^{a}_{1+}\left[u\right]\left(t\right)",
    "fgn_covariance(H, x)^2": r"\left(C_{H}\left(x\right)\right)^{2}",
    "truncated_power(t - 1, p)": r"\left(t - 1\right)_{+}^{p}",
    "tau_left(a, m, k)": r"\tau^{a}_{1,2^{m}+k}\left(t\right)",
    "tau_right(a, 2, 1, T)": r"\tau^{a}_{2,5}\left(t, T\right)",
    "delta_kernel(a, m, k, n, l)": r"\Delta^{a}_{2^{m}+k,2^{n}+l}\left(t\right)",
    "moment_kernel(n, l, m, k)": r"D_{2^{n}+l,2^{m}+k}",
    "level_sum_constant(alpha)": r"c_{1}\left(\alpha\right)",
}


def test_every_word_is_listed():
    assert [word for word in WORDS if not any(f"{word}(" in text for text in LATEX)] == []


@pytest.mark.parametrize("text", LATEX)
def test_a_word_prints_reads_back_and_pickles(text):
    expr = tl.parse(text)
    assert sp.latex(expr) == LATEX[text]
    assert expr == tl.parse(str(expr))
    assert pickle.loads(pickle.dumps(expr)) == expr


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: tl.haar(1, 2), r"from 0 to 2\*\*m - 1 = 1; got 2"),
        (lambda: tl.schauder("1/2", 0), "whole number >= 0; got 1/2"),
        (lambda: tl.haar(10**9, 0), "limited to 10000"),
        (lambda: tl.takagi(0), "> 0; got 0"),
        (lambda: tl.rl_integral(tl.t, -1), "> 0; got -1"),
        (lambda: tl.rl_integral(tl.t, 1, start=1, end=2), "not both"),
        (lambda: tl.weighted_takagi(1, "(-1)^k"), "needs bound"),
        (lambda: tl.weighted_takagi(1, [[1], [1]]), "list of 2"),
        (lambda: tl.level_sum_constant(1), "< 1; got 1"),
    ],
)
def test_a_parameter_out_of_range_is_refused_at_once(build, message):
    with pytest.raises(tl.InputError, match=message):
        build()


def test_haar_intervals_are_open_on_the_left():
    assert [tl.haar(0, 0).subs(tl.t, sp.Rational(j, 2)) for j in range(4)] == [0, 1, -1, 0]


@pytest.mark.parametrize(
    "body", ["(9^t)^(1e9/t)", "9^(1e9*sqrt(t^2)/Abs(t))", "factorial(1e9*sign(exp(t)))", "Abs(exp(a*t))"]
)
def test_making_the_variable_real_builds_no_huge_number_and_no_real_part(body):
    expr = tl.parse(f"rl_integral({body}, 1)")
    assert max(map(abs, expr.atoms(sp.Rational))) <= 10**9
    assert not expr.has(sp.re, sp.im)
    assert len(str(expr)) < 70 and "re(" not in str(expr)
