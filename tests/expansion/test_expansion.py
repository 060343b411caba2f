import dataclasses
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import tl_exact as tl
from tl_exact import Expansion, t

KINDS = [{"arithmetic": "exact"}, {"digits": 40}, {"arithmetic": "float"}]
SAMPLES = [3, "1/3", -2, 5, "7/2", 0, 1, "-4/7", 2]


def floats(numbers):
    return [float(x) for x in numbers]


def flat(expansion):
    return [c for level in expansion.coefficients for c in level]


@pytest.mark.parametrize("kind", KINDS)
def test_takagi_has_all_coefficients_one(kind):
    e = Expansion.from_function(tl.takagi("2/3"), "2/3", 3, **kind)
    assert (e.level, e.H, floats(e.ends)) == (3, Fraction(2, 3), [0, 0])
    assert floats(flat(e)) == pytest.approx([1] * 15, rel=1e-13)


@pytest.mark.parametrize("kind", KINDS)
def test_coefficients_give_the_values_back(kind):
    e = Expansion.from_samples(SAMPLES, "3/5", **kind)
    again = Expansion.from_coefficients(e.coefficients, e.H, ends=e.ends, **kind)
    assert floats(again.values) == pytest.approx(floats(map(Fraction, SAMPLES)), abs=1e-14)
    assert floats(flat(again)) == floats(flat(e))
    assert again == e or e.arithmetic != "exact"


@pytest.mark.parametrize(
    ("values", "arithmetic"),
    [
        ([0, "1/3", Fraction(1, 2)], "exact"),
        ([0, sp.sqrt(2), 1], "exact"),
        ([0, mpmath.mpf(2), 1], "mpmath"),
        ([0, 0.5, 1], "float"),
        (np.arange(3), "float"),
    ],
)
def test_samples_keep_the_arithmetic_they_are_written_in(values, arithmetic):
    assert Expansion.from_samples(values, 1).arithmetic == arithmetic


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_the_series_of_lemma_4_1_between_the_nodes(kind):
    exact = Expansion.from_samples(SAMPLES, "3/5")
    series = 3 * (1 - t) + 2 * t + tl.weighted_takagi("3/5", exact.coefficients)
    e, points = Expansion.from_samples(SAMPLES, "3/5", **kind), ["0", "1/7", "1/2", "pi/4", "1"]
    expected = floats(tl.evaluate(series, t=x) for x in points)
    assert floats(e(points)) == pytest.approx(expected, rel=1e-14)
    assert floats(tl.evaluate(e.as_expression(), t=x) for x in points) == pytest.approx(expected, rel=1e-14)
    assert float(e("1/7")) == pytest.approx(expected[1], rel=1e-14)


@pytest.mark.parametrize("kind", KINDS)
def test_partial_sums_interpolate(kind):
    e = Expansion.from_samples(SAMPLES, "1/2", **kind)
    assert floats(e.partial_sum(0).values) == [3, 3.5, 2]
    assert flat(e.partial_sum(1)) == flat(e)[:3]
    assert (float(e.partial_sum(-1)("1/4")), e.partial_sum(-1).coefficients) == (2.75, ())
    assert e.partial_sum(9) == e


@pytest.mark.parametrize("kind", KINDS)
def test_a_change_of_exponent_keeps_the_function(kind):
    changed = Expansion.from_samples(SAMPLES, "1/2", **kind).with_exponent("7/5")
    direct = Expansion.from_samples(SAMPLES, "7/5", **kind)
    assert changed.values.tolist() == direct.values.tolist()
    assert floats(flat(changed)) == pytest.approx(floats(flat(direct)), rel=1e-15)


@pytest.mark.parametrize(
    ("kind", "sine"),
    list(zip(KINDS * 2, [sp.sin, mpmath.sin, math.sin, "sin(t)", "sin(t)", np.sin], strict=True)),
)
def test_composition_is_the_expansion_of_the_composed_function(kind, sine):
    composed = Expansion.from_function("3*t**2", 1, 2, **kind).compose(sine, H="1/2")
    direct = Expansion.from_function("sin(3*t**2)", "1/2", 2, arithmetic="exact")
    assert floats(flat(composed)) == pytest.approx(floats(flat(direct)), rel=1e-12)


def test_a_bare_symbol_and_a_constant_are_expressions():
    assert Expansion.from_function(t, 1, 0).values.tolist() == [0, 0.5, 1]
    assert Expansion.from_function(2, 1, 0).values.tolist() == [2, 2, 2]
    assert Expansion.from_function(lambda x: 2, 1, 0).values.tolist() == [2, 2, 2]
    assert Expansion.from_function(lambda x: 1 if x > 0.7 else x, 1, 0).values.tolist() == [0, 0.5, 1]


@pytest.mark.parametrize("end", [None, "4/5"])
@pytest.mark.parametrize("name", ["rl_integral", "rl_derivative", "caputo_derivative"])
def test_operators_term_by_term_match_the_rules_for_kinks(name, end):
    kinked = 2 - t + 3 * sp.Abs(t - sp.S(3) / 8)
    terms = getattr(Expansion.from_function(kinked, "1/3", 2, arithmetic="exact"), name)("2/5", end=end)
    expected = getattr(tl, name)(kinked, "2/5", end=end)
    for point in ("1/5", "2/3"):
        assert abs(tl.evaluate(terms, t=point) / tl.evaluate(expected, t=point) - 1) < 1e-15


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("exponent", ["1/10", "1/2", "9/10", "1"])
def test_the_holder_bound_is_above_the_seminorm_and_below_the_general_constant(kind, exponent):
    rng, H = np.random.default_rng(1), float(Fraction(exponent))
    for _ in range(4):
        levels = [rng.integers(-9, 10, 2**m).tolist() for m in range(4)]
        e = Expansion.from_coefficients(levels, exponent, ends=(1, -2), **kind)
        x = np.linspace(0, 1, 257)
        y = np.interp(x, np.linspace(0, 1, 17), floats(e.values))
        seminorm = max(np.abs(y[d:] - y[:-d]).max() / x[d] ** H for d in range(1, 257))
        assert seminorm <= e.holder_bound()
        assert H == 1 or e.holder_bound() <= 3 + 9 * (1 / (1 - 2 ** (H - 1)) + 1 / (1 - 2**-H))


def test_the_holder_bound_is_attained_by_takagis_partial_sums():
    e = Expansion.from_function("takagi(1)", 1, 6)
    assert 7 <= e.holder_bound() < 7 + 1e-11


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_frozen_hashable_and_survives_pickling(kind):
    e = Expansion.from_samples(SAMPLES, "1/2", **kind)
    copy = pickle.loads(pickle.dumps(e))
    assert len({e, copy, e.with_exponent(1)}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        e.H = 1
    for array in (copy.values, copy.coefficients[0]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_it_does_not_share_the_callers_arrays():
    samples = np.array([0.0, 1.0, 0.0])
    e = Expansion.from_samples(samples, 1)
    samples[1] = 5
    assert e(0.5) == 1


def test_floats_need_no_sympy(tmp_path):
    script = (
        "import sys, numpy as np; from tl_exact import Expansion\n"
        "e = Expansion.from_function(np.exp, '0.7', 19).with_exponent(0.5).partial_sum(5)\n"
        "e.stieltjes(e).compose(np.sin).save('e.json'); Expansion.load('e.json').holder_bound(); e(0.3)\n"
        "assert 'sympy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == 0


TENT = Expansion.from_samples([0.0, 1.0, 0.0], 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Expansion.from_samples(range(100), 1), "such as 65 or 129; got 100"),
        (lambda: Expansion.from_samples([], 1), "got 0"),
        (lambda: Expansion.from_samples("123", 1), "sequence"),
        (lambda: Expansion.from_samples(np.zeros((3, 3)), 1), "one row"),
        (lambda: Expansion.from_samples([0, math.nan, 1], 1), r"values\[1\]"),
        (lambda: Expansion.from_samples([0, mpmath.inf, 1], 1), r"values\[1\]"),
        (lambda: Expansion.from_samples([0, "x", 1], 1), r"values\[1\]"),
        (lambda: Expansion.from_samples([0, sp.I, 1], 1), "real"),
        (lambda: Expansion.from_samples([0, 1], 0), "H must be .* above 0; got 0"),
        (lambda: Expansion.from_samples([0, 1], "pi"), "rational"),
        (lambda: Expansion.from_samples([0, 1], 1, arithmetic="double"), "'double'"),
        (lambda: Expansion.from_samples([0, 1], 1, arithmetic="exact", digits=5), "digits"),
        (lambda: Expansion.from_samples([0, 1e308, -1e308], 1), "overflows"),
        (lambda: Expansion.from_function("t", 1, 10**9), "from -1 to 23 in float"),
        (lambda: Expansion.from_function("t", 1, 1.5), "whole number"),
        (lambda: Expansion.from_function("a*t", 1, 1, digits=5), "also has a"),
        (lambda: Expansion.from_function("1/(2*t - 1)", 1, 1), "t = 0.5"),
        (lambda: Expansion.from_function("1/(2*t - 1)", 1, 1, digits=20), "t = 1/2"),
        (lambda: Expansion.from_function("1/(2*t - 1)", 1, 1, arithmetic="exact"), "t = 1/2"),
        (lambda: Expansion.from_function(math.sin, 1, 1, digits=30), "rounded number"),
        (lambda: Expansion.from_function(mpmath.sin, 1, 1, arithmetic="exact"), "rounded number"),
        (lambda: Expansion.from_coefficients([[1], [1]], 1), "level 1 must have 2"),
        (lambda: Expansion.from_coefficients([[1]], 1, ends=[1]), "two values"),
        (lambda: TENT([0.5, 1.5]), r"\[0, 1\]; got 1.5"),
        (lambda: Expansion.from_samples([0, 1], 1)("-1/3"), r"\[0, 1\]; got -1/3"),
        (lambda: TENT.partial_sum(-2), "got -2"),
        (lambda: TENT.holder_bound(), r"\(0, 1\]"),
        (lambda: TENT.stieltjes("t"), "Expansion"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(tl.TLExactError, match=message):
        call()
