"""Theorem 5.1 and what follows from it, for any bounded coefficients on any finite number of levels.

The passage to infinitely many levels is not checked here.
"""

import sympy as sp

from tl_exact import Claim, at, haar, rl_integral, schauder, stieltjes, t
from tl_exact.hints import split, termwise, use

from ..notation import Eq, half, index, k, m, second_difference, unit_interval
from . import coefficients
from .lemmas import l1, l2, n1, n2
from .notation import H1, H2, integral, series_term

M, N = sp.symbols("M N", integer=True, nonnegative=True)
c, d = sp.Function("c")(n1, l1), sp.Function("d")(n2, l2)
of_f, of_g = ((l1, 0, 2**n1 - 1), (n1, 0, M)), ((l2, 0, 2**n2 - 1), (n2, 0, N))
bounded = ["c bounded by L", "d bounded by L"]

f = sp.Sum(2 ** (n1 * (half - H1)) * c * schauder(n1, l1), *of_f)
g = sp.Sum(2 ** (n2 * (half - H2)) * d * schauder(n2, l2), *of_g)


def weighted(term: sp.Expr) -> sp.Expr:
    return sp.Sum(c * d * term, *of_g, *of_f)


series = weighted(series_term(n1, l1, n2, l2))

classical = Claim(
    "stieltjes.any-levels",
    Eq(stieltjes(f, g), series),
    where=[*bounded, *unit_interval],
    source="Theorem 5.1",
    text="The series (32) for f cut after any level M and g after any level N, with bounded coefficients.",
    expect="proved",
    examples=3,
)

weight = 2 ** (n1 * (half - H1) + n2 * (half - H2))

against_haar = Claim(
    "stieltjes.any-levels-haar",
    Eq(stieltjes(f, g), weighted(weight * integral(haar(n2, l2) * schauder(n1, l1), 0, t))),
    where=[*bounded, *unit_interval],
    source="Remark 5.1",
    text="Equation (35), summed over n1 and n2, for f and g cut after any levels.",
    expect="proved",
    examples=3,
)

any_f = sp.Function("f")(t)

special_cases = Claim(
    "stieltjes.any-levels-special",
    [
        Eq(stieltjes(any_f, t), rl_integral(any_f, 1)),
        Eq(stieltjes(1, g), g),
        Eq(stieltjes(t, g), t * g - rl_integral(g, 1)),
    ],
    where=["f continuous", "d bounded by L", *unit_interval],
    source="Remark 5.2",
    text="The three integrals, for any continuous f, and for g cut after any level.",
    expect="proved",
    examples=3,
)

R = stieltjes(f, g)
second_form = -(2 ** (m * H2)) * weighted(second_difference(series_term(n1, l1, n2, l2)))

corollary = Claim(
    "stieltjes.any-levels-coefficients",
    [Eq(at(R, 0), 0), Eq(at(R, 1), at(series, 1)), Eq(-(2 ** (m * H2)) * second_difference(R), second_form)],
    where=[*bounded, index],
    source=coefficients.COROLLARY,
    text="x0^R, x1^R and the corrected second form of every c^R_{m,k}, for f and g cut after any levels.",
    proof=[split(k)],
    expect="proved",
    examples=3,
)

forms_agree = Claim(
    "stieltjes.any-levels-first-form",
    Eq(weighted(weight * 2 ** (m * (H2 - half)) * coefficients.triple(n1, l1, n2, l2)), second_form),
    where=[*bounded, index],
    source=coefficients.COROLLARY,
    text="The corrected first form of c^R_{m,k} equals the second, for f and g cut after any levels.",
    proof=[termwise(), use(coefficients.triple_product)],
    expect="proved",
    examples=3,
)
