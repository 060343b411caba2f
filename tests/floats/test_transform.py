from fractions import Fraction

import numpy as np
import pytest

from tl_exact.floats import transform


def fractions(count, seed=0):
    numerators = np.random.default_rng(seed).integers(-99, 99, count)
    return np.array([Fraction(int(n), 7) for n in numerators], dtype=object)


@pytest.mark.parametrize("n", range(6))
def test_differences_are_the_papers_and_invert_exactly(n):
    values = fractions(2**n + 1)
    flat = transform.second_differences(values)

    def f(x):
        return values[int(x * 2**n)]

    expected = [
        2 * f((k + 0.5) / 2**m) - f(k / 2**m) - f((k + 1) / 2**m) for m in range(n) for k in range(2**m)
    ]
    assert flat.tolist() == expected
    assert transform.nodal_values(values[[0, -1]], flat).tolist() == values.tolist()


def test_refining_adds_only_zero_levels():
    values = fractions(5)
    flat = transform.second_differences(transform.refined(values, 17))
    assert flat.tolist() == transform.second_differences(values).tolist() + [0] * 12


def test_differences_of_sums_are_those_of_the_running_sum():
    steps = fractions(16)
    running = np.cumsum(np.append(Fraction(0), steps))
    assert transform.differences_of_sums(steps).tolist() == transform.second_differences(running).tolist()


def test_a_large_early_step_does_not_blur_later_differences():
    assert transform.differences_of_sums(np.array([1e20, 0.0, 3.0, 1.0]))[2] == 2


def test_values_near_the_largest_float_do_not_overflow():
    assert transform.second_differences(np.full(3, 1.7e308)).tolist() == [0]
    assert transform.refined(np.full(2, 1.7e308), 3).tolist() == [1.7e308] * 3
