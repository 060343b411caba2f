import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tl_exact as tl
from tl_exact.checking.results import Result
from tl_exact.reports.bound_plots import HEIGHT, bound_plots

BOUND = tl.Claim("bound", "t**2 <= t", "0 < t < 1")


def drawn(points, claim=BOUND):
    return bound_plots(Result(claim, "tested", _sides=(tuple(points),)))


def heights(path):
    return [float(y) for y in re.findall(r",(-?[\d.]+)", path)]


@given(st.lists(st.tuples(st.floats(-1e299, 1e299), st.floats(-1e299, 1e299)).map(sorted), min_size=3))
def test_a_quantity_is_drawn_inside_the_frame_and_never_above_its_bound(points):
    (plot,) = drawn(points)
    assert len(heights(plot.dots)) == len(points)
    assert all(0 <= b <= q <= HEIGHT for b, q in zip(heights(plot.line), heights(plot.dots), strict=True))
    assert all(0 <= height <= HEIGHT for height, _ in plot.ticks)


@pytest.mark.parametrize(
    ("values", "scale", "labels"),
    [
        ([0, 1, 2], "linear", ["0", "1", "2"]),
        ([1e-4, 0.01, 1], "symmetric log", ["10⁻⁴", "0.01", "1"]),
        ([-1000, 0, 0.1, 0.1, 10], "symmetric log", ["−10³", "0", None, None, "10"]),
    ],
)
def test_a_tick_is_level_with_its_value(values, scale, labels):
    (plot,) = drawn([(value, value) for value in values])
    ticks = {label: height for height, label in plot.ticks}
    assert f"; {scale} scale" in plot.caption
    assert all(ticks[label] == y for label, y in zip(labels, heights(plot.dots), strict=True) if label)


def test_the_caption_says_which_side_is_the_line():
    assert "right side (line) at 3 tested points" in drawn([(1, 2), (3, 4), (0, 9), (1, math.inf)])[0].caption
    assert "ratio is about 0.75" in drawn([(1, 2), (3, 4), (0, 9)])[0].caption
    assert "left side (line)" in drawn([(0, 1)] * 3, tl.Claim("c", "0 < t", "t > 0"))[0].caption


def test_rounding_noise_sets_neither_the_scale_nor_the_ratio():
    (plot,) = drawn([(2e-90, 2e-90), (1e-60, 1), (1e-59, 1), (1, 4)])
    assert "linear scale" in plot.caption and "about 0.25" in plot.caption


def test_only_bounds_are_plotted(own):
    assert [result.claim.id for result in own.results if bound_plots(result)] == ["sine"]
