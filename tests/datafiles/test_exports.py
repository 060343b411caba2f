"""What R, pandas and FRED add to a table: row names, numbered headers and missing values."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

FRAME = pd.DataFrame({"t": [0, 0.5, 2], "x": [1.5, -2, 3]})
UNNAMED = pd.DataFrame(FRAME.to_numpy())


@pytest.mark.parametrize(
    "content",
    [
        FRAME.to_csv(),
        FRAME.set_axis(["a", "b"], axis=1).to_csv(),
        FRAME.set_axis([7, 3, 9]).to_csv(),
        FRAME.rename_axis("Unnamed: 0").to_csv(),
        FRAME.to_string(),
        UNNAMED.to_csv(),
        '"","t","x"\n"1",0,1.5\n"2",0.5,-2\n"3",2,3\n',
        '"";"t";"x"\n"1";0;1,5\n"2";0,5;-2\n"5";2;3\n',
        '"","t","x"\n"r1",0,1.5\n"r2",0.5,-2\n"r3",2,3\n',
        '"a" "b"\n"1" 0 1.5\n"2" 0.5 -2\n"3" 2 3\n',
        '"a","b"\n"1",0,1.5\n"2",0.5,-2\n"3",2,3\n',
        "a\tb\n1\t0\t1.5\n2\t0.5\t-2\n3\t2\t3\n",
    ],
)
def test_row_names_are_neither_times_nor_values(read, content):
    path = read(content)
    assert (path.times.tolist(), path.values.tolist()) == ([0, 0.25, 1], [1.5, -2, 3])


def test_row_names_beside_one_column_leave_it_without_times(read):
    for content in (FRAME.x.to_csv(), '"","x"\n"1",1.5\n"2",-2\n"3",3\n', '"x"\n"1" 1.5\n"2" -2\n"3" 3\n'):
        for options in ({}, {"time": "none"}):
            path = read(content, **options)
            assert (path.timed, path.values.tolist()) == (False, [1.5, -2, 3])
    assert read(FRAME.x.to_csv(), keep_units=True).times.tolist() == [0, 1, 2]


@pytest.mark.parametrize("content", [FRAME.t.to_csv(), FRAME.assign(x=None).to_csv()])
def test_row_names_do_not_stand_in_for_missing_values(refusal, content):
    assert "only 't' holds numbers" in refusal(content)


def test_an_index_that_may_be_the_times_is_not_dropped(read, refusal):
    years = ",gdp,cpi\n1990,1.5,7\n1991,2.5,5\n1994,3.5,6\n"
    assert "--time" in refusal(years)
    assert read(years, column="cpi", time="1").times.tolist() == [0, 0.25, 1]
    late_gap = pd.Series(1.5, [*range(600), 700]).to_csv()
    assert read(late_gap).times[-2] == 599 / 700


@pytest.mark.parametrize(
    ("content", "values"),
    [
        (UNNAMED.to_csv(index=False), [1.5, -2, 3]),
        (UNNAMED[1].rename(0).to_csv(index=False), [1.5, -2, 3]),
        ("0,1\n2024-01-01,5\n2024-01-02,6.5\n", [5, 6.5]),
        ("0,1\n0,5.5\n1,6\n2,7\n", [5.5, 6, 7]),
        ("0,1\n1990,5.5\n1991,6\n1992,7\n", [5.5, 6, 7]),
    ],
)
def test_a_numbered_header_that_the_file_contradicts_stops_the_reading(read, refusal, content, values):
    assert "line 1: 0" in refusal(content)
    assert "--header if it is, or --no-header" in refusal(content)
    assert read(content, header=True).values.tolist() == values


def test_a_numbered_row_that_fits_is_a_sample(read):
    assert read("0,1\n0.5,1.6\n1,2.7\n").notes == []
    doubtful = "0\n0.31\n-0.27\n"
    assert "--no-header" in read(doubtful).notes[0]
    settled = read(doubtful, header=False)
    assert (settled.values.tolist(), settled.notes) == ([0, 0.31, -0.27], [])


def test_header_names_columns_by_any_numbers_and_spares_the_data(read):
    assert read("450,500\n1.5,7.5\n2.5,8.5\n", header=True, column="450", time="none").values.tolist() == [
        1.5,
        2.5,
    ]
    assert read(FRAME.to_csv(index=False), header=True).values.tolist() == [1.5, -2, 3]


@pytest.mark.parametrize("gap", [".", "", "NA", "NaN", "#N/A", "<NA>", ".."])
def test_missing_values_are_skipped_on_request(read, refusal, gap):
    content = (
        f"DATE,DCOILWTICO\n2024-01-01,{gap}\n2024-01-02,1.5\n2024-01-03,2\n2024-01-04,{gap}\n2024-01-06,3\n"
    )
    assert "line 2" in refusal(content)
    assert "--skip-missing" in refusal(content)
    path = read(content, skip_missing=True)
    assert (path.times.tolist(), path.values.tolist()) == ([0, 0.25, 1], [1.5, 2, 3])
    assert path.notes[0] == "left out 2 rows with a missing value: lines 2, 5"


@pytest.mark.parametrize("content", ["x\n5\n6\nNA\n\n7\n", np.array([5, 6, np.nan, np.nan, 7])])
def test_without_times_a_missing_sample_keeps_its_place(read, content):
    path = read(content, skip_missing=True, exact=True)
    assert path.times.tolist() == path.exact.times == [0, Fraction(1, 4), 1]
    assert (path.values.tolist(), path.even) == ([5, 6, 7], False)


def test_skipping_hides_no_other_fault(refusal):
    assert "line 4: 'oops'" in refusal("t,x\n0,1\n1,.\n2,oops\n3,4\n4,5\n", skip_missing=True)
    assert "at least 2" in refusal("t,x\n0,1\n1,.\n", skip_missing=True)
    assert "every row" in refusal("t,x,y\n0,1,.\n1,.,2\n", skip_missing=True, column="x", against="y")


def test_times_that_have_lost_their_values_are_pointed_out(read):
    assert "looks like times" in read("t\n0\n0.5\n1\n").notes[0]
    assert read("t\n0\n0.5\n1\n", column="t").notes == read("x\n0\n0.5\n1\n").notes == []
