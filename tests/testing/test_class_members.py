"""Members are held to their class by their values on a grid, which the drawing code knows nothing of."""

from fractions import Fraction
from itertools import pairwise

import pytest
import sympy as sp
from flint import fmpq, fmpq_poly
from hypothesis import find, given, settings
from hypothesis import strategies as st

import tl_exact as tl
from tl_exact.checking.search.functions.membership import signs_taken
from tl_exact.errors import InputError
from tl_exact.testing import functions, sequences

t, m, k = sp.symbols("t m k")
NEAR_THE_ENDS = [sp.Rational(1, 2**n) for n in (8, 30)]
SHARES = sorted({*(sp.Rational(j, 12) for j in range(13)), *NEAR_THE_ENDS, *(1 - x for x in NEAR_THE_ENDS)})
ROUNDING = Fraction(1, 10**40)


def slopes(points):
    return [((x + y) / 2, (b - a) / (y - x)) for (x, a), (y, b) in pairwise(points)]


TESTS = {
    "positive": lambda points: all(y > 0 for _, y in points),
    "nonpositive": lambda points: all(y <= ROUNDING for _, y in points),
    "bounded by 3": lambda points: all(abs(y) <= 3 + ROUNDING for _, y in points),
    "increasing": lambda points: all(y >= -ROUNDING for _, y in slopes(points)),
    "decreasing": lambda points: all(y <= ROUNDING for _, y in slopes(points)),
    "convex": lambda points: all(y >= -ROUNDING for _, y in slopes(slopes(points))),
    "concave": lambda points: all(y <= ROUNDING for _, y in slopes(slopes(points))),
}


def graph(f):
    points = [3 * share - 1 for share in SHARES]
    values = (sp.Rational(str(sp.N(f.subs(t, x), 80).round(90))) for x in points)
    return [(Fraction(x.p, x.q), Fraction(y.p, y.q)) for x, y in zip(points, values, strict=True)]


@pytest.mark.parametrize(
    "words",
    [
        ["convex"],
        ["concave", "positive"],
        ["increasing", "bounded by 3"],
        ["smooth", "decreasing", "convex", "nonpositive"],
        ["smooth", "positive", "bounded by 3"],
    ],
    ids=" ".join,
)
def test_a_function_has_its_properties(words):
    @settings(max_examples=settings().max_examples // 4)
    @given(functions([f"f {word}" for word in words], interval=(-1, 2)))
    def has_them(f):
        points = graph(f.doit())
        assert [word for word in words if word != "smooth" and not TESTS[word](points)] == []
        assert "smooth" not in words or not f.doit().has(sp.Max, sp.Piecewise)

    has_them()


@settings(max_examples=20)
@given(functions("f convex, f(0) == 1, f(1/2) <= 0, f(1) == 2*f(0)"))
def test_a_function_meets_its_ties(f):
    assert tl.evaluate(f, t=0) == pytest.approx(1)
    assert tl.evaluate(f, t=1) == pytest.approx(2)
    assert sp.N(f.subs(t, sp.S.Half), 50).round(30) <= 0


@given(sequences("c nonnegative, c bounded by 1/2, c(1, 1) == 1/3"))
def test_a_sequence_keeps_to_its_range(c):
    assert all(0 <= c.subs({m: i, k: j}) <= sp.S.Half for i in range(4) for j in range(2**i))
    assert c.subs({m: 1, k: 1}) == sp.Rational(1, 3)


def test_members_are_not_all_tame():
    def is_steep(f):
        return any(abs(term.as_coeff_Mul()[0]) > 100 for term in f.args if term.has(sp.Max))

    steep = find(
        functions("f bounded by 1"), is_steep, settings=settings(max_examples=500, phases=["generate"])
    )
    assert steep.has(sp.Max)


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=6), st.integers(-4, 3), st.integers(1, 4))
def test_the_signs_of_a_polynomial_are_those_between_its_roots(roots, low, length):
    p = fmpq_poly([1])
    for root in roots:
        p *= fmpq_poly([-root, 1])
    values = [p(low + fmpq(j, 2)) for j in range(2 * length + 1)]
    assert signs_taken(p, fmpq(low), fmpq(low + length)) == {(y > 0) - (y < 0) for y in values}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: functions("t > 0"), "describe one function"),
        (lambda: functions("f holder(H)"), "give a number for H"),
        (lambda: functions(interval=(1, 0)), "the smaller first"),
        (lambda: sequences("c convex", "n"), "a sequence has a bound"),
        (lambda: sequences(indices="i j k"), "one or two names"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(InputError, match=message):
        call()
