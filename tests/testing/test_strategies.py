from fractions import Fraction

import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import tl_exact as tl
from tl_exact import testing


@given(testing.orders(1, "5/2"), testing.indices(60), testing.dyadic_points(53), testing.awkward_points())
def test_numbers_keep_to_their_ranges(order, index, dyadic, awkward):
    assert 1 < order < 2.5
    assert 0 <= index[1] < 2 ** index[0] <= 2**60
    assert 0 <= Fraction(float(dyadic)) == dyadic <= 1
    assert 0 < awkward <= 1
    assert float(awkward) == awkward or awkward.denominator < 32


@pytest.mark.parametrize(
    ("strategy", "edge"),
    [
        (testing.orders(), lambda a: a < 1e-5),
        (testing.orders(), lambda a: a > 1 - 1e-5),
        (testing.indices(), lambda index: index[0] > 7 and index[1] == 2 ** index[0] - 1),
        (testing.dyadic_points(), lambda x: x == 1),
        (testing.awkward_points(), lambda x: x < 1e-30),
        (testing.awkward_points(), lambda x: 0 < 1 - x < 1e-15),
        (testing.holder_paths(0.5), lambda x: len(x) == 513 and np.abs(np.diff(x)).max() > 0.2 * 512**-0.5),
    ],
)
def test_the_edges_are_reached(strategy, edge):
    seeded = settings(derandomize=True, database=None, max_examples=2000, phases=["generate"])
    assert edge(find(strategy, edge, settings=seeded))


@given(st.sampled_from([0.05, 0.5, 1]), st.data())
def test_paths_obey_the_holder_bound(H, data):
    path = data.draw(testing.holder_paths(H, max_level=6))
    times = np.linspace(0, 1, len(path))
    assert (np.abs(path[:, None] - path) <= np.abs(times[:, None] - times) ** H + 1e-15).all()


@settings(max_examples=10)
@given(testing.expansions(max_level=2), testing.orders())
def test_an_expansion_is_a_reference_for_code_on_samples(f, order):
    values = tl.sampled.rl_integral(f.values.astype(float), float(order))
    testing.assert_digits(values[-1], f.rl_integral(order), 12, t=1, absolute=1e-13)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: testing.orders(1, 1), "above < below; got 1 and 1"),
        (lambda: testing.orders(0, "pi"), "rational"),
        (lambda: testing.indices(-1), "max_level"),
        (lambda: testing.dyadic_points(54), "from 0 to 53; got 54"),
        (lambda: testing.expansions(H=0), "above 0; got 0"),
        (lambda: testing.holder_paths(2), "at most 1; got 2"),
    ],
)
def test_bad_arguments_are_refused_at_once(make, message):
    with pytest.raises(tl.InputError, match=message):
        make()
