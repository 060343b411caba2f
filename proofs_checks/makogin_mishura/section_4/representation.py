"""Section 4: weighted Takagi-Landsberg functions, and the representation of Hölder functions (Lemma 4.1)."""

import sympy as sp

from tl_exact import Claim, at, t, takagi, weighted_takagi
from tl_exact.hints import split, substitute, use

from ..notation import (
    Eq,
    FiniteExpansion,
    H,
    index,
    k,
    left,
    m,
    middle,
    n,
    right,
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
as_broken_line = use(lemmas.interpolation("any", any_f, "f continuous"))
interpolates = Claim(
    "representation.any-function",
    source=SOURCE,
    text="For any continuous f, the representation cut after level n is the broken line through the values "
    "of f at the points j/2^(n+1).",
    statement=Eq(schauder_sum(any_f, n), lemmas.broken_line(any_f, n + 1)),
    where=["f continuous", *unit_interval],
    expect="proved",
    proof=[as_broken_line],
    examples=10,
)

K = sp.Symbol("K", positive=True)


def holder(a: sp.Expr, b: sp.Expr, level: sp.Expr) -> sp.Basic:
    """What the Hölder constant K says of two points that are at most 2^-level apart."""
    return abs(at(any_f, a) - at(any_f, b)) <= K * 2 ** (-level * H)


any_bounded = Claim(
    "representation.any-bounded",
    source=SOURCE,
    text="Any f with the Hölder constant K has coefficients of at most 2^(1-H) K. The conditions are the two "
    "cases of Hölder's inequality that this needs.",
    statement=abs(2 ** (m * H) * schauder_coefficient(any_f)) <= 2 ** (1 - H) * K,
    where=["f continuous", index, *(holder(middle, end, m + 1) for end in (left, right))],
    expect="proved",
    examples=10,
)

cell = sp.floor(2 ** (n + 1) * t)
below, above = cell / 2 ** (n + 1), (cell + 1) / 2 ** (n + 1)
most = K * 2 ** (-(n + 1) * H)

any_converges = Claim(
    "representation.any-converges",
    source=SOURCE,
    text="Any f with the Hölder constant K is within K 2^(-(n+1)H) of its representation cut after level n, "
    "so the series tends to f uniformly. The conditions are the two cases of Hölder's inequality that this "
    "needs, with f taken as constant after 1.",
    statement=abs(any_f - schauder_sum(any_f, n)) <= most,
    where=["f continuous", *unit_interval, *(holder(t, node, n + 1) for node in (below, above))],
    expect="proved",
    proof=[
        as_broken_line,
        use(lemmas.mean, x=any_f, a=at(any_f, below), b=at(any_f, above), s=2 ** (n + 1) * t - cell, d=most),
    ],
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
