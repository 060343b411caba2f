import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tl_exact as tl
from tl_exact.experiments.brownian import path_from_noise


def covariance(H, steps):
    s, t = np.meshgrid(*[np.linspace(0, 1, steps + 1)] * 2)
    return (s ** (2 * H) + t ** (2 * H) - np.abs(t - s) ** (2 * H)) / 2


@pytest.mark.parametrize("H", [0.001, 0.25, 0.5, 0.51, 0.9, 0.9999])
@pytest.mark.parametrize(("steps", "size"), [(1, 2), (2, 4), (7, 16), (100, 200)])
def test_the_map_from_noise_has_exactly_the_covariance_of_the_motion(H, steps, size):
    rows = path_from_noise(H, steps, np.eye(size))
    assert_allclose(rows.T @ rows, covariance(H, steps), rtol=0, atol=1e-12)


@pytest.mark.parametrize("H", [0.2, 0.8])
def test_drawn_paths_have_that_covariance_and_are_independent(H):
    paths = tl.fractional_brownian_path(H, 7, seed=0, paths=100_000)
    assert_allclose(paths.T @ paths / len(paths), covariance(H, 7), rtol=0, atol=0.02)
    assert_allclose(paths[1:].T @ paths[:-1] / len(paths), 0, atol=0.02)


def test_a_seed_fixes_the_path():
    path = tl.fractional_brownian_path("3/4", 50, seed=3)
    assert_array_equal(path, tl.fractional_brownian_path(0.75, 50, seed=np.random.default_rng(3)))
    assert_array_equal(path, tl.fractional_brownian_path(0.75, 50, seed=3, paths=2)[0])
    assert path[-1] != tl.fractional_brownian_path(0.75, 50, seed=4)[-1]
    assert tl.fractional_brownian_path(0.75, 1)[1] != tl.fractional_brownian_path(0.75, 1)[1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"H": 1}, "above 0 and below 1; got 1"),
        ({"H": float("nan")}, "finite"),
        ({"steps": 0}, "steps must be a whole number, 1 or more; got 0"),
        ({"steps": 8.0}, "got 8.0"),
        ({"steps": 10**12}, "at most 16,777,216"),
        ({"paths": -1}, "paths must be"),
        ({"seed": -1}, "seed must be"),
        ({"seed": "a"}, "seed must be"),
    ],
)
def test_bad_arguments_are_refused(changes, message):
    with pytest.raises(tl.InputError, match=message):
        tl.fractional_brownian_path(**{"H": 0.5, "steps": 8} | changes)


def test_an_interval_scales_the_path_by_its_length_to_the_power_H():
    unit = tl.fractional_brownian_path("3/4", 8, seed=1, paths=2)
    assert tl.fractional_brownian_path("3/4", 8, seed=1, paths=2, interval=(1, 17)) == pytest.approx(8 * unit)
    with pytest.raises(tl.InputError, match="start < end"):
        tl.fractional_brownian_path("3/4", 8, interval=(1, 1))
