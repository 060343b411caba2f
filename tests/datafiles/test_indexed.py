"""In Python, a Series or dates give what the same file gives on the command line."""

import io
import subprocess
import sys
from datetime import date, time, timedelta

import numpy as np
import pandas as pd
import pytest

import tl_exact as tl

VALUES = [0.0, 2.0, 1.0, 3.0]
TIMES = [0, 0.25, 0.75, 1]
DAYS = pd.to_datetime(["2024-01-04", "2024-01-05", "2024-01-07", "2024-01-08"])
INDEXES = {
    "dates": DAYS,
    "seconds": DAYS.as_unit("s"),
    "zoned": DAYS.tz_localize("Europe/Berlin"),
    "over a change of clocks": pd.Timestamp("2024-03-31", tz="Europe/Berlin")
    + pd.to_timedelta([0, 1, 3, 4], "h"),
    "periods": DAYS.to_period("D"),
    "durations": DAYS - DAYS[0],
    "date objects": pd.Index(DAYS.date),
    "text": pd.Index(DAYS.strftime("%Y-%m-%d")),
    "floats": pd.Index([10.0, 10.5, 11.5, 12.0]),
    "floats as objects": pd.Index([10.0, 10.5, 11.5, 12], dtype=object),
    "floats as text": pd.Index(["10", "10.5", "11.5", "12"]),
    "floats as categories": pd.CategoricalIndex([10.0, 10.5, 11.5, 12.0]),
    "packed dates": pd.Index(DAYS.strftime("%Y%m%d")),
    "clock times": pd.Index([time(hour) for hour in (9, 10, 12, 13)]),
    "one ticker's dates": pd.MultiIndex.from_product([["oil"], DAYS]),
}


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("kind", INDEXES)
def test_an_index_is_the_times(kind, step):
    series = pd.Series(VALUES, INDEXES[kind]).iloc[::step]
    assert tl.sampled.rl_integral(series, 1)[::step] == pytest.approx([0, 0.25, 1, 1.5])
    assert tl.sampled.rl_integral(series, 1, side="right")[::step] == pytest.approx([1.5, 1.25, 0.5, 0])
    assert tl.sampled.stieltjes(series, series)[::step].tolist() == [0, 2, 0.5, 4.5]
    solution = tl.solve_volterra(series, 0.5, -1, 1)
    assert solution.t == pytest.approx(TIMES)
    assert solution.x == pytest.approx(tl.solve_volterra(VALUES, 0.5, -1, 1, times=TIMES).x)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "times",
    [
        DAYS,
        DAYS.values,
        list(DAYS),
        pd.Series(DAYS.tz_localize("UTC")),
        pd.Series(DAYS.to_period("D")),
        [date(2024, 1, day) for day in (4, 5, 7, 8)],
        [timedelta(hours=hours) for hours in (0, 1, 3, 4)],
        ["2024-01-04", "2024-01-05", "2024-01-07", "2024-01-08"],
    ],
)
def test_dates_are_accepted_as_times(times, step):
    batch = np.array([VALUES, VALUES])[:, ::step]
    assert tl.sampled.rl_integral(batch, 1, times=times[::step])[1, ::step] == pytest.approx(
        [0, 0.25, 1, 1.5]
    )
    assert tl.solve_linear("t", 0, 1, 1, times=times[::step]).t == pytest.approx(TIMES)


@pytest.mark.parametrize(
    "index",
    [
        pd.bdate_range("2024-01-01", periods=40),
        pd.Index(np.linspace(1, 4, 40).round(3)),
        pd.Timestamp("2024-01-01") + pd.to_timedelta((np.arange(40) * 1000 / 30).round(), "ms"),
    ],
)
def test_a_series_and_its_file_agree_to_the_bit(cli, tmp_path, index):
    series = pd.Series(np.random.default_rng(0).standard_normal(40), index, name="p")
    series.to_csv(tmp_path / "p.csv")
    run = cli("apply", "caputo_derivative", tmp_path / "p.csv", "--order", "1/3")
    expected = np.loadtxt(io.StringIO(run.out), delimiter=",", skiprows=1)[:, 1]
    assert tl.sampled.caputo_derivative(series, "1/3").tolist() == expected.tolist()


def test_with_digits_dates_are_exact():
    series = pd.Series([0, 0, 0], pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-04"]))
    exact = tl.solve_volterra([0, 0, 0], 1, -1, 1, times=[0, "1/3", 1], digits=40)
    assert tl.solve_volterra(series, 1, -1, 1, digits=40).x.tolist() == exact.x.tolist()


def test_numbers_in_times_keep_their_units_and_win_over_the_index():
    series = pd.Series(VALUES, INDEXES["floats"])
    assert tl.sampled.rl_integral(series, 1, times=series.index)[-1] == pytest.approx(3)
    assert tl.sampled.rl_integral([1, 1], 1, times=["1/2024", "12/2024"])[-1] == pytest.approx(11 / 2024)


def test_whole_numbers_are_row_names():
    even = tl.sampled.rl_integral(VALUES, 1).tolist()
    assert tl.sampled.rl_integral(pd.Series(VALUES), 1).tolist() == even
    assert tl.sampled.rl_integral(pd.Series(VALUES, list("abcd")), 1).tolist() == even
    with pytest.warns(tl.TLExactWarning, match="row names"):
        assert tl.sampled.rl_integral(pd.Series(VALUES, [0, 1, 3, 4]), 1).tolist() == even


@pytest.mark.parametrize(
    ("values", "part"),
    [
        (pd.DataFrame({"x": VALUES, "t": TIMES}), r"values\['x'\] with times=values\['t'\]"),
        (pd.DataFrame({"a": TIMES, "b": VALUES}), r"values\['b'\] with times=values\['a'\]"),
        (pd.DataFrame({"a": VALUES, "b": VALUES, "c": VALUES}, DAYS), r"such as values\['a'\]\."),
        (pd.DataFrame({"Date": DAYS, "b": VALUES, "c": VALUES}), "not a batch"),
        (pd.DataFrame(dict.fromkeys("abc", VALUES), INDEXES["text"]), "not a batch"),
        (pd.DataFrame(dict.fromkeys("abc", VALUES), INDEXES["date objects"]), "not a batch"),
        (pd.DataFrame(dict.fromkeys("abc", VALUES), pd.Index(TIMES, name="Time")), "not a batch"),
        (pd.Series(VALUES, pd.MultiIndex.from_product([["oil", "gas"], DAYS[:2]])), "several paths"),
        (pd.Series(VALUES, [None, *INDEXES["text"][1:]]), "position 0: .* has a gap"),
        ([pd.Series(VALUES, DAYS), pd.Series(VALUES, DAYS[::-1])], "same index"),
        ([pd.Series(VALUES, DAYS), VALUES[:3]], "each have 4 samples"),
        (pd.Series(VALUES, DAYS[[0, 1, 1, 2]]), "position 2: .* repeats position 1"),
        (pd.Series(VALUES, DAYS[[0, 2, 1, 3]]), "out of order"),
        (pd.Series(VALUES, DAYS.insert(1, pd.NaT)[:4]), "position 1: .* has a gap"),
        (pd.Series([1.0, 2], ["01/02/2024", "01/03/2024"]), "ambiguous; give the dates as datetime"),
    ],
)
def test_what_is_no_path_is_refused(values, part):
    with pytest.raises(tl.InputError, match=part):
        tl.sampled.rl_integral(values, 1)


def test_other_mismatches():
    series = pd.Series(VALUES, DAYS)
    with pytest.raises(tl.InputError, match="not a batch"):
        tl.solve_linear(series.reset_index(), 1, 1, 1)
    with pytest.raises(tl.InputError, match="same index"):
        tl.sampled.stieltjes(series, series.iloc[::-1])
    with pytest.raises(tl.InputError, match="4 dates"):
        tl.sampled.rl_integral(VALUES, 1, times=DAYS[:2])
    with pytest.raises(tl.InputError, match="interval does not apply"):
        tl.solve_linear(series, 1, 1, 1, interval=(0, 2))
    with pytest.raises(tl.InputError, match="even steps"):
        tl.Expansion.from_samples(series.iloc[:3], H=1)
    with pytest.warns(tl.TLExactWarning, match="paths of two samples"):
        tl.sampled.rl_integral(np.column_stack([np.arange(20), np.ones(20)]), 1)


def test_a_wide_frame_is_still_a_batch():
    assert tl.sampled.rl_integral(pd.DataFrame([VALUES, VALUES]), 1).shape == (2, 4)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("batch_of", [list, pd.DataFrame])
@pytest.mark.parametrize("kind", ["dates", "text", "floats"])
def test_a_batch_of_series_keeps_their_times(kind, batch_of, step):
    series = pd.Series(VALUES, INDEXES[kind]).iloc[::step]
    batch = batch_of([series, series])
    assert tl.sampled.rl_integral(batch, 1)[1, ::step] == pytest.approx([0, 0.25, 1, 1.5])
    assert tl.sampled.stieltjes(batch, series)[1, ::step].tolist() == [0, 2, 0.5, 4.5]
    assert tl.solve_volterra(batch, 0.5, -1, 1).t == pytest.approx(TIMES)
    system = tl.solve_fractional(["-x1", "-x2"], 0.5, [1, 1], batch)
    assert system.x[1] == pytest.approx(tl.solve_volterra(series, 0.5, -1, 1).x)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(["0", "1", "3", "4"]),
        pd.IntervalIndex.from_breaks([0, 1, 3, 4, 5]),
        pd.MultiIndex.from_product([[2023, 2024], [1, 2]]),
        pd.Index(["Mo", "Di", "Do", "Fr"], name="Datum"),
    ],
)
def test_an_index_that_may_hold_times_is_not_ignored_in_silence(index):
    with pytest.warns(tl.TLExactWarning, match="row names"):
        result = tl.sampled.rl_integral(pd.Series(VALUES, index), 1)
    assert result.tolist() == tl.sampled.rl_integral(VALUES, 1).tolist()


def test_a_tall_frame_of_named_columns_is_warned_of():
    frame = pd.DataFrame(np.ones((20, 3)), columns=["open", "high", "low"])
    with pytest.warns(tl.TLExactWarning, match="20 paths of 3 samples"):
        tl.sampled.rl_integral(frame, 1)
    assert tl.sampled.rl_integral(frame.T, 1).shape == (3, 20)
    assert tl.sampled.rl_integral(pd.DataFrame(frame.values, np.linspace(0.1, 0.9, 20)), 1).shape == (20, 3)


def test_pandas_is_not_needed():
    code = "import sys, tl_exact; tl_exact.sampled.rl_integral([0, 1], 1, times=['2024-01', '2024-02'])"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'pandas' not in sys.modules"], check=True)
