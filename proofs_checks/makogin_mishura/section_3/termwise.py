"""Lemma 3.3: integrating and differentiating a series term by term."""

import sympy as sp

from tl_exact import Claim, at, rl_derivative, rl_integral, t, takagi, tau_left
from tl_exact.hints import split, termwise, use

from ..notation import Eq, FiniteExpansion, H, alpha, half, indicator, k, m, n
from . import kernel_lemmas as lemmas

spike = 2**n * indicator(1 - 4**-n, 1 - 4 ** (-n - 1))

spikes = Claim(
    "termwise.spikes",
    source="Lemma 3.3",
    text="Let s_n be 2^n on (1 - 4^-n, 1 - 4^(-n-1)]. Its integral of order 1/2 at t = 1 is the same for "
    "all n.",
    statement=Eq(at(rl_integral(spike, half), 1), 1 / sp.sqrt(sp.pi)),
    examples=30,
    expect="proved",
)
spike_masses = Claim(
    "termwise.spike-masses",
    source="Lemma 3.3",
    text="The integral of s_n is 3/2^(n+2). The s_n have disjoint supports, so they tend to 0 at every "
    "point, and twice their sum is an integrable majorant of their differences.",
    statement=Eq(at(rl_integral(spike, 1), 1), 3 / 2 ** (n + 2)),
    examples=30,
    expect="proved",
)
everywhere_printed = Claim(
    "termwise.integral.printed",
    source="Lemma 3.3",
    title="Part 1 holds almost everywhere, not at every t",
    severity="gap",
    printed="I^α_{0+}(Σ a_n)(t) = Σ (I^α_{0+} a_n)(t), t ∈ [0, T]",
    text="Part 1 is stated for every t; it holds where I^α A(t) is finite. The terms a_n = s_n - s_(n-1) "
    "add up to 0 and have an integrable majorant, yet at t = 1 every partial sum of their integrals is "
    "1/sqrt(π).",
    statement=Eq(at(rl_integral(spike, half), 1), 0),
    rests_on=["termwise.spikes", "termwise.spike-masses"],
    corrected_by="termwise.integral",
)

first_levels = sp.Sum(2 ** (m * (1 - H)) * tau_left(1 + alpha, m, k), (k, 0, 2**m - 1), (m, 0, n))

integral = Claim(
    "termwise.integral",
    source="Lemma 3.3",
    text="Part 1 for a bounded majorant, checked on x^H: levels 0 to n, integrated term by term, are within "
    "a geometric tail of the integral of the whole series.",
    statement=abs(rl_integral(takagi(H), alpha) - first_levels)
    <= t**alpha / sp.gamma(1 + alpha) * 2 ** (-(n + 1) * H) / (2 * (1 - 2**-H)),
    where=[alpha <= 3, H <= 3, t >= 0, t <= 1],
    examples=40,
    expect="proved",
    proof=[split(t), termwise(), use(lemmas.closed_forms), use(lemmas.small_integrated_tail)],
)

y = FiniteExpansion("c", levels=2)


def over_tents(kernel: sp.Expr) -> sp.Expr:
    return y.sum(lambda i, j: 2 ** (i * (1 - H)) * kernel.subs({m: i, k: j}))


finite = Claim(
    "termwise.finite",
    source="Lemma 3.3",
    text="Both parts on every expansion of two levels: the operator of the sum, from its definition, is the "
    "sum of the terms' closed forms. The right-sided version, which the paper uses without stating it, is "
    "checked under Theorem 4.1.",
    statement=[
        Eq(rl_integral(y.function, alpha), over_tents(tau_left(1 + alpha, m, k))),
        Eq(rl_derivative(y.function, alpha), over_tents(tau_left(1 - alpha, m, k))),
    ],
    where=[alpha < 1, H < 1, *y.bounded, t > 0, t <= 1],
    rests_on=["weighted.right-derivative"],
    expect="proved",
    examples=24,
)
majorant_printed = Claim(
    "termwise.majorant.printed",
    source="Lemma 3.3, proof",
    title="Part 1 is used without a majorant; part 2 stands",
    severity="gap",
    printed="I^(1-α)_{0+}(Σ a_n)(t) = Σ (I^(1-α)_{0+} a_n)(t)",
    text="The proof of part 2 uses part 1 without a majorant. There is one: |a_n| <= b_n t^α/Γ(1 + α), for "
    "0 < α < 1. The statement stands.",
    statement="Part 2 follows from part 1 because the series is integrable.",
    cited="A gap in an argument, not a false formula.",
    corrected_by="series.left-derivative",
)
