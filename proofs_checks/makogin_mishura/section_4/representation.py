"""Section 4: weighted Takagi-Landsberg functions, and the representation of Hölder functions (Lemma 4.1)."""

import sympy as sp

from tl_exact import Claim, t, takagi, weighted_takagi
from tl_exact.hints import split, substitute, use

from ..notation import (
    Eq,
    FiniteExpansion,
    H,
    index,
    k,
    m,
    n,
    schauder_coefficient,
    schauder_sum,
    unit_interval,
    x,
)
from ..section_2 import lemmas

L = sp.Symbol("L", positive=True)

dominated = Claim(
    "weighted.dominated",
    source="Section 4",
    text="Coefficients within [-L, L] give |y| <= L x^H. So the series of y converges uniformly, as that of "
    "x^H does. Checked on c = L cos(x(m + k)).",
    statement=abs(weighted_takagi(H, L * sp.cos(x * (m + k)), bound=L)) <= L * takagi(H),
    where=[x >= 0, x <= 3, H <= 3, *unit_interval],
    examples=40,
    expect="proved",
)

SOURCE = "Lemma 4.1"
y = FiniteExpansion("c", levels=3)
cusp = abs(t - x) ** H
for_cusp = [H < 1, x >= 0, x <= 1]


listed = [c for level in y.coefficients for c in level]

coefficients = Claim(
    "representation.coefficients",
    source=SOURCE,
    text="On every expansion of three levels, the formula c_{m,k} = 2^(mH) a_{m,k} gives back each "
    "coefficient, and 0 on the levels beyond.",
    statement=Eq(
        2 ** (m * H) * schauder_coefficient(y.function),
        sp.Piecewise(*((c, Eq(2**m + k, i)) for i, c in enumerate(listed, start=1)), (0, True)),
    ),
    where=[index, *y.bounded],
    examples=80,
    expect="proved",
    proof=[split(m - 2), substitute("p", m - 3, m)],
)
bounded = Claim(
    "representation.bounded",
    source=SOURCE,
    text="A function with Hölder constant 1 has coefficients of at most 2^(1-H), which the lemma leaves "
    "unsaid. Checked on the cusps |t - x|^H.",
    statement=abs(2 ** (m * H) * schauder_coefficient(cusp)) <= 2 ** (1 - H),
    where=[index, *for_cusp],
    expect="proved",
)
converges = Claim(
    "representation.tail",
    source=SOURCE,
    text="The representation of the cusps |t - x|^H, cut after level n, is within a geometric tail of them.",
    statement=abs(cusp - schauder_sum(cusp, n)) <= 2 ** (-(n + 2) * H) / (1 - 2**-H),
    where=[*for_cusp, *unit_interval],
    expect="tested",
)

any_f = sp.Function("f")(t)
interpolates = Claim(
    "representation.any-function",
    source=SOURCE,
    text="For any continuous f, the representation cut after level n is the broken line through the values "
    "of f at the points j/2^(n+1). That such lines tend to f is not checked.",
    statement=Eq(schauder_sum(any_f, n), lemmas.broken_line(any_f, n + 1)),
    where=["f continuous", *unit_interval],
    expect="proved",
    proof=[use(lemmas.interpolation("any", any_f, "f continuous"))],
    examples=10,
)
step_printed = Claim(
    "representation.step.printed",
    source="Lemma 4.1, proof",
    title="The step that gives the converse needs H <= 1",
    severity="gap",
    part_of="holder.range.printed",
    printed="|a_{m,k}| <= L 2^(-mH) <= 2L (2^m + k)^-H",
    text="The lemma allows every H > 0, and its statement stands. This step of the converse fails for H > 1, "
    "and the equivalence that the proof cites needs H < 1.",
    statement=2 ** (-m * H) <= 2 * (2**m + k) ** -H,
    where=[index],
    rests_on=["holder.not-lipschitz"],
    corrected_by="representation.step",
)
step = Claim(
    "representation.step",
    source="Lemma 4.1, proof",
    text="The step holds with the factor 2^H.",
    statement=2 ** (-m * H) <= 2**H * (2**m + k) ** -H,
    where=[index],
    expect="proved",
)
