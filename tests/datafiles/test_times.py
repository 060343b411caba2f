from datetime import date
from fractions import Fraction

import numpy as np
import pytest

from tl_exact.datafiles.options import DateOrder

DAYS = [date(1999, 12, 30), date(2000, 1, 2), date(2000, 2, 29), date(2000, 3, 1)]


def table(times, separator=";"):
    return f"when{separator}x\n" + "".join(f"{time}{separator}{row}.5\n" for row, time in enumerate(times))


@pytest.mark.parametrize("separator", [";", "\t", ","])
@pytest.mark.parametrize(
    "spelling",
    [
        *["%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%Y%m%d0930", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"],
        *["%m/%d/%y", "%d %b %Y", "%d-%b-%y", "%d%b%Y", '"%B %d, %Y"', "%a %dth of %B %Y", "%Y年%m月%d日"],
        *["%Y-%m-%dT00:00:00Z", "%Y-%m-%d 09:30", "%m/%d/%Y 9:30:00 PM", "%Y-%m-%d 09:30:00.250 +0100"],
    ],
)
def test_date_spellings(read, spelling, separator):
    path = read(table((day.strftime(spelling) for day in DAYS), separator), keep_units=True)
    assert path.times.tolist() == [0, 3, 61, 62]


@pytest.mark.parametrize(
    "months",
    [
        ["2023-12", "2024-01", "2024-03"],
        ["202312", "202401", "202403"],
        ["12/2023", "1/2024", "3/2024"],
        ["Dec 2023", "JANUARY 2024", "mar 2024"],
    ],
)
def test_months(read, months):
    assert read(table(months), keep_units=True).times.tolist() == [0, 31, 91]


@pytest.mark.parametrize(
    ("times", "elapsed"),
    [
        (["2023Q4", "2024-Q1", "Q2 2024"], [0, 92, 183]),
        (["11:59:30 AM", "12:00:00 PM", "1:00:00 PM"], [0, 30, 3630]),
        (["00:59.5", "01:00.0", "01:02.25"], [0, 0.5, 2.75]),
        (["2024-10-27T02:30+02:00", "2024-10-27T02:00+01:00", "2024-10-27T06:30Z"], [0, 1 / 48, 0.25]),
    ],
)
def test_quarters_clocks_and_zones(read, times, elapsed):
    assert read(table(times), keep_units=True).times.tolist() == elapsed


@pytest.mark.parametrize(
    "content",
    [
        "Date,Time,x\n2024-01-01,18:00,1\n2024-01-02,00:00,2\n2024-01-02,18:00,3\n",
        "stamp x\n2024-01-01 18:00:00 1\n2024-01-02 00:00:00 2\n2024-01-02 18:00:00 3\n",
        "2024-01-01 6:00 PM 1\n2024-01-02 12:00 AM 2\n2024-01-02 6:00 PM 3\n",
    ],
)
def test_a_date_and_a_clock_time_side_by_side_are_one_time(read, content):
    path = read(content)
    assert (path.times.tolist(), path.values.tolist()) == ([0, 0.25, 1], [1, 2, 3])


def test_day_or_month_first_is_never_guessed(read, refusal):
    content = table(["01/01/2024", "01/02/2024", "01/03/2024"])
    message = refusal(content)
    assert "line 3: '01/02/2024'" in message
    assert "--dates dmy for 2024-02-01 or --dates mdy for 2024-01-02" in message
    assert read(content, dates=DateOrder.DMY, keep_units=True).times.tolist() == [0, 31, 60]
    assert read(content, dates=DateOrder.MDY, keep_units=True).times.tolist() == [0, 1, 2]
    assert "--dates ymd for 2024-01-15" in refusal(table(["24-01-15", "24-01-16"]))


@pytest.mark.parametrize(
    ("times", "parts"),
    [
        ([0, 1, 1, 2], ["line 4", "repeats line 3"]),
        ([0, 1, 2, 3, 1, 4], ["line 6", "repeats line 3"]),
        ([0, 2, 1, 3], ["line 4", "out of order", "line 3"]),
        ([3, 1, 2, 0], ["line 4", "out of order"]),
        (["2024-01-01", "2024-01-01"], ["line 3", "repeats line 2"]),
        (["2023-02-27", "2023-02-28", "2023-02-29"], ["line 4", "not a date"]),
        (["2024-01-01", "", "2024-01-03"], ["line 3", "gap"]),
        (["13/01/2024", "01/14/2024"], ["line 3", "not day first"]),
        (["2024-01-01 10:00Z", "2024-01-01 11:00"], ["line 3", "time zone"]),
        (["2024-01-01 10:00", "2024-01-01 25:00"], ["line 3", "not a date"]),
        (["week 1", "week 2"], ["line 2", "'week 1'"]),
        ([-1e308, 1e308], ["largest float"]),
    ],
)
def test_faulty_times(refusal, times, parts):
    message = refusal(table(times))
    assert all(part in message for part in parts), message


@pytest.mark.parametrize(
    "times",
    [
        [f"{1.12 + 0.02 * row:.2f}" for row in range(500)],
        [f"{row / 30:.3f}" for row in range(7, 500)],
        [f"{row / 256:.3f}" for row in range(500)],
        [f"{row / 7:g}" for row in range(1000)],
        [f"{row / 7:.4e}" for row in range(500)],
        [round(1000 * row / 30) for row in range(500)],
        [0, 0.33, 0.67, 1],
        np.cumsum(np.full(5000, 0.1)).tolist(),
        [f"1700000000.{row:06}" for row in range(500)],
        [repr(1.7e9 + row / 3) for row in range(500)],
        [f"2024-01-01 00:00:{row / 30:06.3f}" for row in range(500)],
        [f"2024-01-01 00:00:00.{row:09}" for row in range(500)],
    ],
)
def test_times_that_are_even_up_to_rounding_are_even(read, times):
    path = read(table(times, ","))
    assert path.even
    assert path.times.tolist() == [row / (len(times) - 1) for row in range(len(times))]
    assert path.notes == []


@pytest.mark.parametrize(
    "times",
    [
        [1, 2, 3, 5],
        [0, 0.3, 0.7, 1],
        [0, 0.25, 0.51, 0.75, 1],
        ["0.000", "0.330", "0.670", "1.000"],
        [row for row in range(1000) if row != 500],
        [10 * row + (row == 50) for row in range(100)],
        [*range(0, 1000, 10), *range(1000, 2000, 11)],
        [f"2024-{month:02}-01" for month in range(1, 13)],
    ],
)
def test_uneven_times_stay_uneven(read, times):
    assert not read(table(times, ",")).even


def test_a_distant_origin_costs_no_digits(read):
    assert read(table([f"1700000000.00000{last}" for last in (0, 1, 4)])).times.tolist() == [0, 0.25, 1]
    assert read(table([17 * 10**17 + last for last in (0, 1, 4)])).times.tolist() == [0, 0.25, 1]


def test_a_long_step_is_reported_but_weekends_are_not(read):
    weekdays = [day for day in np.arange("2024-01-01", "2024-04-01", dtype="M8[D]") if np.is_busday(day)]
    assert read(table(weekdays)).notes == []
    (note,) = read(table(weekdays[:10] + weekdays[15:])).notes
    assert "before line 12 (10 days)" in note
    assert "before line 2 (3)" in read(table([6, 3, 2, 1, 0])).notes[0]


def test_keep_units(read, refusal):
    path = read(table([12, 11, 10]), keep_units=True)
    assert (path.times.tolist(), path.elapsed.tolist()) == ([10, 11, 12], [0, 1, 2])
    assert path.values.tolist() == [2.5, 1.5, 0.5]
    assert "needs a column of times" in refusal("1\n2\n", keep_units=True)


def test_exact_samples_are_the_decimals_as_written(read):
    exact = read("t,x\n0.4,0.3\n0.2,1e-1\n0.1,0.12345678901234567890123\n", exact=True).exact
    assert exact.times == [0, Fraction(1, 3), 1]
    assert exact.values == [Fraction("0.12345678901234567890123"), Fraction(1, 10), Fraction(3, 10)]
