"""The abstract and Section 1: the Takagi-Landsberg function x^H."""

import sympy as sp

from tl_exact import Claim, at, schauder, t, takagi
from tl_exact.hints import split, use

from ..notation import (
    Eq,
    FiniteExpansion,
    H,
    half,
    index,
    k,
    left,
    m,
    n,
    s,
    schauder_coefficient,
    unit_interval,
)
from . import lemmas

j = sp.Symbol("j", integer=True, nonnegative=True)

definition = Claim(
    "takagi.definition",
    source="Section 1, (1)",
    text="At a dyadic point the series of x^H is finite, and agrees with the value that tl-exact gives.",
    statement=Eq(
        at(takagi(H), j / 2**n),
        sp.Sum(2 ** (m * (half - H)) * at(schauder(m, k), j / 2**n), (k, 0, 2**m - 1), (m, 0, n)),
    ),
    where=[j <= 2**n],
    expect="proved",
    proof=[use(lemmas.one_level, t=j / 2**n)],
)

classical = sp.Sum(sp.Min(sp.frac(2**j * left), 1 - sp.frac(2**j * left)) / 2**j, (j, 0, m))

name_printed = Claim(
    "takagi.classical.printed",
    source="Section 1",
    title="The function known as Takagi's is x^H with H = 1",
    severity="typo",
    printed="H = 1/2",
    text="x^H with H = 1/2 is called the Takagi function. Takagi's function, the sum of 2^-j dist(2^j t, Z), "
    "is x^H with H = 1.",
    statement=Eq(at(takagi(half), left), classical),
    where=[index],
    corrected_by="takagi.classical",
)
name = Claim(
    "takagi.classical",
    source="Section 1",
    text="x^1 is Takagi's function, at dyadic points.",
    statement=Eq(at(takagi(1), left), classical),
    where=[index],
    expect="proved",
)

slope = 2 ** (m + 1) * schauder_coefficient(takagi(H))

rough = Claim(
    "takagi.nowhere-differentiable",
    source="Section 1",
    text="For H <= 1, the slopes of x^H over the two halves of any dyadic interval differ by 2 or more. At a "
    "point with a derivative they would tend to one limit, so x^H, a uniform limit of continuous functions, "
    "is nowhere differentiable.",
    statement=[Eq(slope, 2 ** (1 + m * (1 - H))), 2 ** (1 + m * (1 - H)) >= 2],
    where=[H <= 1, index],
    expect="proved",
    proof=[split(m), use(lemmas.coarser_levels), use(lemmas.finer_levels, n=m)],
)
parabola = Claim(
    "takagi.parabola",
    source="Section 1",
    text="x^2 is a parabola, so only some H give a nowhere differentiable function.",
    statement=Eq(takagi(2), 2 * t * (1 - t)),
    where=unit_interval,
    expect="proved",
)

printed_maximum = 1 / (3 * (1 - 2**-H))

maximum_printed = Claim(
    "takagi.maximum.printed",
    source="Section 1",
    title="The quoted maximum of x^H lacks its range, H <= 1",
    severity="gap",
    printed="max_{t∈[0,1]} x^H(t) = 1/(3(1 - 2^-H))",
    text="The paper quotes this from Mishura and Schied without a range, having introduced x^H for H > 0. It "
    "holds for H <= 1. The paper makes no use of it.",
    statement=takagi(H) <= printed_maximum,
    where=unit_interval,
    corrected_by="takagi.maximum",
)
maximum = Claim(
    "takagi.maximum",
    source="Section 1",
    text="For H <= 1 the maximum is 1/(3(1 - 2^-H)), and it is reached at t = 1/3.",
    statement=[takagi(H) <= printed_maximum, Eq(at(takagi(H), "1/3"), printed_maximum)],
    where=[H <= 1, *unit_interval],
    expect="proved",
)
smooth_maximum = Claim(
    "takagi.maximum-smooth",
    source="Section 1",
    text="For H = 2 and H = 3 the maximum is 1/2.",
    statement=[takagi(n) <= half, Eq(at(takagi(n), half), half)],
    where=[n >= 2, n <= 3, *unit_interval],
    expect="proved",
    proof=[use(lemmas.below_parabola, H=n)],
)

classes_printed = Claim(
    "holder.classes.printed",
    source="Section 1, abstract",
    title="The two classes coincide only up to a linear function",
    severity="gap",
    printed="y_{c,H}(t) = Σ_m 2^(m(1/2 - H)) Σ_k c_{m,k} e_{m,k}(t)",
    text="The abstract says that these functions, defined in (26), are all the H-Hölder ones. But each "
    "vanishes at 0 and 1, so f(t) = t is not among them. Lemma 4.1 has the two terms that are missing.",
    statement=Eq(
        t, sp.Sum(2 ** (m / 2) * schauder_coefficient(t) * schauder(m, k), (k, 0, 2**m - 1), (m, 0, n))
    ),
    where=unit_interval,
    corrected_by="holder.classes",
)
range_printed = Claim(
    "holder.range.printed",
    source="Section 1, abstract",
    title="The equivalence with the Hölder functions needs H < 1",
    severity="gap",
    printed="H > 0",
    text="The abstract says that the two classes coincide for that range. For H > 1 an H-Hölder function is "
    "constant, so x^H would be. For H = 1 it fails too, since x^1(t)/t is n at t = 2^-n.",
    statement=Eq(takagi(H), at(takagi(H), 0)),
    where=[H > 1, *unit_interval],
    rests_on=["holder.not-lipschitz"],
    corrected_by="holder.classes",
)
not_lipschitz = Claim(
    "holder.not-lipschitz",
    source="Section 1, abstract",
    text="The slope of x^1 from 0 to 2^-n is n.",
    statement=Eq(2**n * at(takagi(1), 2**-n), n),
    expect="proved",
    proof=[use(lemmas.at_dyadics, H=1, j=1)],
)

constant = 1 / (1 - 2 ** (H - 1)) + 1 / (1 - 2**-H)
y = FiniteExpansion("c", levels=3)

classes = Claim(
    "holder.classes",
    source="Section 1, abstract",
    text="For H < 1 the class is the H-Hölder functions that vanish at 0 and 1. Coefficients within [-1, 1] "
    "give this Hölder constant; checked on x^H and on every expansion of three levels.",
    statement=[abs(f - at(f, s)) <= constant * (t - s) ** H for f in (takagi(H), y.function)],
    where=[H < 1, *y.bounded, s >= 0, s < t, t <= 1],
    rests_on=["representation.bounded"],
    expect="tested",
)
