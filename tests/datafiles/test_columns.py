from fractions import Fraction

import numpy as np
import pytest

TRACK = """Frame,Time,TrackId,x (mm),y,Changed
56,1.12,11,3.5,0,TRUE
57,1.14,11,3.25,2,TRUE
59,1.18,11,4,1,FALSE
"""


def test_many_columns_are_listed(refusal):
    message = refusal(TRACK)
    for part in ("--column", "--time", "'Frame', 'Time', 'TrackId', 'x (mm)', 'y', 'Changed' (text)"):
        assert part in message


@pytest.mark.parametrize("name", ["x (mm)", "X (MM)", "x", " X ", "4"])
def test_a_column_is_found_by_name_or_number_and_the_time_by_its_name(read, name):
    path = read(TRACK, column=name)
    assert path.values.tolist() == [3.5, 3.25, 4]
    assert path.times == pytest.approx([0, 1 / 3, 1])


def test_time_none_spaces_the_rows_evenly(read):
    assert read(TRACK, column="y", time="none").times.tolist() == [0, 0.5, 1]


def test_a_column_that_could_be_the_time_is_never_ignored(read, refusal):
    assert "--time none" in refusal("a,b,c\n0,5,1\n1,3,0\n5,4,2\n", column="c")
    assert read("a,T,c\n2,5,1\n1,3,0\n5,4,2\n", column="c").even


def test_exact_case_wins_and_twins_are_refused(read, refusal):
    assert read("t,T,x\n0,5,1\n1,3,0\n", column="T", time="t").values.tolist() == [5, 3]
    assert "--column 2 or 3" in refusal("t,x,x\n0,5,1\n1,3,0\n", column="x")


def test_wrong_choices(refusal):
    assert "'z' names no column" in refusal(TRACK, column="z")
    assert "line 2: 'TRUE'" in refusal(TRACK, column="Changed")
    assert "holds dates" in refusal("d,x\n2024-01-01,1\n2024-01-02,2\n", column="d")


def test_a_gap_in_an_unused_column_does_not_matter(read):
    assert read("t,x,y\n0,1,\n1,2,NaN\n2,3,4\n", column="x").values.tolist() == [1, 2, 3]


def test_against_takes_a_second_column(read):
    path = read("t,f,g\n3,1,5\n1,2,6\n0,3,7\n", against="g")
    assert (path.values.tolist(), path.against.tolist()) == ([3, 2, 1], [7, 6, 5])
    assert read("f,g\n1,5\n2,6\n", against="g").values.tolist() == [1, 2]


@pytest.mark.parametrize(
    "array",
    [
        np.array([[0, 5], [1, 7], [4, 6]]),
        np.asfortranarray([[0, 5], [1, 7], [4, 6]], dtype=">f4"),
        np.array([[0, 1, 4], [5, 7, 6]], np.uint8),
        np.array([[4, 6], [1, 7], [0, 5]], np.uint64),
        np.array([[0, 5], [1, 7], [4, 6]], np.longdouble),
        np.array([[2**62, 5], [2**62 + 1, 7], [2**62 + 4, 6]]),
        np.array([(5, 0), (7, 1), (6, 4)], [("x", float), ("time", int)]),
        np.array([(5, "2024-02-28"), (7, "2024-02-29"), (6, "2024-03-03")], [("x", int), ("d", "M8[ns]")]),
    ],
)
def test_arrays(read, array):
    path = read(array, exact=True)
    assert path.values.tolist() == path.exact.values == [5, 7, 6]
    assert path.times.tolist() == path.exact.times == [0, Fraction(1, 4), 1]


def test_a_flat_array_is_an_even_grid(read):
    assert read(np.array([3.0, 1, 2])).times.tolist() == [0, 0.5, 1]


def test_single_precision_times_are_even(read):
    assert read(np.column_stack([np.linspace(0, 1, 1000), np.ones(1000)]).astype(np.float32)).even


@pytest.mark.parametrize(
    ("array", "part"),
    [
        (np.array([1, None]), "pickled"),
        (np.array([1j, 2]), "real numbers"),
        (np.array(["1", "2"]), "real numbers"),
        (np.array([1, np.nan, 2]), "index 1"),
        (np.zeros((2, 2, 2)), "shape"),
        (np.array(1.0), "shape"),
        (np.zeros(0), "shape"),
        (np.zeros((5, 3)), "the columns are 1, 2, 3"),
    ],
)
def test_unusable_arrays(refusal, array, part):
    assert part in refusal(array)
