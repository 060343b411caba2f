"""Section 2: the operators and the Faber-Schauder basis."""

import sympy as sp

from tl_exact import Claim, at, haar, rl_derivative, rl_integral, schauder, t
from tl_exact.hints import use

from ..notation import Eq, alpha, index, k, m, n, schauder_sum, unit_interval, x
from . import lemmas

j = sp.Symbol("j", integer=True, nonnegative=True)

spaces = Claim(
    "spaces.left-equals-right",
    source="Section 2",
    statement="The left and the right integrals of order α map L_p onto the same space, for 1 < p < 1/α.",
    cited="A theorem on function spaces, which the paper takes from the book of Samko, Kilbas and Marichev. "
    "That source was not checked.",
)
spaces_printed = Claim(
    "spaces.integrable.printed",
    source="Section 2",
    title="The left and the right spaces differ for p = 1",
    severity="gap",
    printed="I_+^α(L_1([0, T])) = I_-^α(L_1([0, T]))",
    text="The paper cites the equality for 1 < p < 1/α, and then writes it for p = 1. Each derivative needs "
    "only the space of its own side, and 0 < α < 1.",
    statement="The left and the right integrals of order α map L_1 onto the same space.",
    cited="Membership of a space is no formula. The left integral f of 1/(u log²(e/u)) is at least "
    "t^(α-1)/(Γ(α) log(e/t)), so t^-α f(t) is not integrable; for a right integral of an L_1 function it is.",
    corrected_by="spaces.own-side",
)
own_side = Claim(
    "spaces.own-side",
    source="Section 2",
    text="Each derivative belongs to the space of its own side, where it undoes the integral. Checked on the "
    "Faber-Schauder functions of the first four levels.",
    statement=[
        Eq(rl_derivative(rl_integral(schauder(m, k), alpha), alpha), schauder(m, k)),
        Eq(rl_derivative(rl_integral(schauder(m, k), alpha, end=1), alpha, end=1), schauder(m, k)),
    ],
    where=[alpha < 1, m <= 3, index, t > 0, t < 1],
    examples=30,
    expect="proved",
)

scaling = Claim(
    "schauder.scaling",
    source="Section 2",
    text="e_{m,k} is a scaled and shifted copy of (min(t, 1 - t))⁺.",
    statement=Eq(schauder(m, k), 2 ** (-m / 2) * at(sp.Max(0, sp.Min(t, 1 - t)), 2**m * t - k)),
    where=[index, "t in R"],
    expect="proved",
)
primitive = Claim(
    "schauder.integral-of-haar",
    source="Section 2",
    text="e_{m,k} is the integral of H_{m,k}.",
    statement=Eq(rl_integral(haar(m, k), 1), schauder(m, k)),
    where=[index, t >= 0],
    expect="proved",
)
interval_printed = Claim(
    "schauder.intervals.printed",
    source="Section 2",
    title="The second index of J is k or k + 1/2",
    severity="note",
    text="The range t ∈ [0, 1] may well belong to e_{m,k}(t), in the display before. It is not the range of "
    "the second index of J.",
    statement="J_{m,t} := (t/2^m, (t + 0.5)/2^m], m ∈ ℕ₀, k = 0, ..., 2^m - 1, t ∈ [0, 1]",
    cited="A matter of notation.",
    corrected_by="schauder.integral-of-haar",
)

basis = Claim(
    "schauder.basis",
    source="Section 2",
    statement="The Faber-Schauder functions, with 1 and t, form a Schauder basis of C[0, 1].",
    cited="A classical theorem on a function space. Its coefficients are checked in schauder.expansion.",
    rests_on=["schauder.expansion"],
)

sample = sp.exp(x * t) + sp.sqrt(t)

expansion = Claim(
    "schauder.expansion",
    source="Section 2",
    text="With the coefficients a_{m,k}, the expansion up to level n equals f at the points j/2^(n+1), where "
    "all later terms vanish. Checked on f = exp(xt) + sqrt(t).",
    statement=Eq(schauder_sum(sample, n), sample),
    where=[x >= -3, x <= 3, j <= 2 ** (n + 1), Eq(t, j / 2 ** (n + 1)), *unit_interval],
    expect="proved",
    proof=[use(lemmas.interpolation("sample", sample, "x real"))],
)
