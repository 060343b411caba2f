import numpy as np
import pytest
import sympy as sp

import tl_exact as tl
from tl_exact import Expansion, t

F = Expansion.from_samples([2, -1, "1/3", 4, 1], "7/10")
G = Expansion.from_samples([1, 3, 0, "5/2", -2, 1, 1, 6, -3], "3/5")


def test_coefficients_are_those_of_the_corrected_corollary():
    H1, H2 = sp.Rational(7, 10), sp.Rational(3, 5)
    first, second = [[1], [2, -1]], [[-3], [1, 2]]
    f, g = Expansion.from_coefficients(first, H1), Expansion.from_coefficients(second, H2)
    indices = [(0, 0), (1, 0), (1, 1)]
    series = sp.Add(
        *(
            2 ** (n1 * (1 - H1) + n2 * (1 - H2))
            * first[n1][l1]
            * second[n2][l2]
            * tl.delta_kernel(2, n1, l1, n2, l2)
            for n1, l1 in indices
            for n2, l2 in indices
        )
    )
    at_nodes = [series.subs(t, sp.Rational(j, 8)).doit() for j in range(9)]
    integral = f.stieltjes(g, level=2)
    assert sp.expand(integral.ends[1] + at_nodes[8]) == 0
    for m, level in enumerate(integral.coefficients):
        for k, c in enumerate(level):
            left, middle, right = (at_nodes[(2 * k + j) * 2 ** (2 - m)] for j in range(3))
            assert sp.expand(c - 2 ** (m * H2) * (left - 2 * middle + right)) == 0


def test_integration_by_parts_is_exact_with_any_end_values():
    both = F.stieltjes(G, level=3).values + G.stieltjes(F, level=3).values
    nodes = [sp.Rational(j, 16) for j in range(17)]
    assert both.tolist() == (F(nodes) * G(nodes) - 2 * 1).tolist()


def test_a_lower_level_is_a_partial_sum_of_the_whole_integral():
    assert F.stieltjes(G, level=0) == F.stieltjes(G, level=4).partial_sum(0)
    assert (F.stieltjes(G).level, F.stieltjes(G).H) == (2, G.H)


@pytest.mark.parametrize(("kind", "tolerance"), [({"digits": 40}, 1e-39), ({"arithmetic": "float"}, 1e-13)])
def test_the_less_precise_arithmetic_wins_and_agrees(kind, tolerance):
    f = Expansion.from_samples([2, "sqrt(2)", 1], 1)
    rounded = Expansion.from_samples(G.values, G.H, **kind)
    found, expected = f.stieltjes(rounded, level=3), f.stieltjes(G, level=3)
    assert found.arithmetic == rounded.arithmetic
    pairs = zip(np.concatenate(found.coefficients), np.concatenate(expected.coefficients), strict=True)
    assert all(abs(sp.Float(x, 60) - y.evalf(60)) < tolerance * (1 + abs(y)) for x, y in pairs)
