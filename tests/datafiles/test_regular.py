"""The fast ways through a file give just what the slow ones do."""

from datetime import datetime
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tl_exact.datafiles.numbers import plain_numbers
from tl_exact.errors import InputError

ODD = [
    "",
    " 2",
    "+1",
    ".5",
    "5.",
    "007",
    "1e5",
    "1E-3",
    "1e99999",
    "1e999",
    "--",
    "1.234",
    "950",
    "1,5",
    "true",
]
ODD += ["# c", '"3"', "1 2", "-", "1-2", "1e", "12345678901234567890123", "\t", "é"]
ODD += ['""', '"1""2"', '"1"2', '1"2"', '"1,5"', '" 4"', '"', '"5\n6"', '"#"', '"1.5"', '"7" ']
cells = st.one_of(st.floats(allow_nan=False, allow_infinity=False).map(repr), st.sampled_from(ODD))


def outcome(read, content, slowly):
    nothing = mock.Mock(return_value=None)
    names = ["text_table.regular_cells", "numbers.plain_numbers", "dates._iso_days_and_clocks"]
    patches = [mock.patch(f"tl_exact.datafiles.{name}", nothing) for name in names if slowly]
    try:
        for patch in patches:
            patch.start()
        path = read(content, keep_units=True, keep_times=True, exact=True)
        return path.values.tolist(), path.elapsed.tolist(), path.summary, path.exact, path.own_times.texts
    except InputError as error:
        return str(error)
    finally:
        mock.patch.stopall()


@pytest.mark.parametrize("time", ["{}", '"{}"'])
@given(
    st.lists(cells, min_size=2, max_size=5), st.sampled_from(",;\t |"), st.sampled_from(["", "\n", "\n\n"])
)
def test_tables(read, time, column, sign, end):
    rows = (f"{time.format(row)}{sign}{cell}" for row, cell in enumerate(column))
    content = "\n".join([f"t{sign}x", *rows]) + end
    assert outcome(read, content, slowly=False) == outcome(read, content, slowly=True)


@given(
    st.lists(st.datetimes(datetime(1000, 1, 1)), min_size=2, max_size=4).map(sorted),
    st.sampled_from(["%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S+%H:00"])
    | st.sampled_from(["%Y-%d-%m", "%Y-%m-%d %M:%H", "%Y-%m-%d %H:%y", "%Y-%m-%d %H:%M:%S-05:00"]),
)
def test_dates(read, moments, form):
    content = "t,x\n" + "".join(f"{moment:{form}},1.5\n" for moment in moments)
    assert outcome(read, content, slowly=False) == outcome(read, content, slowly=True)


def test_numbers_are_rounded_as_python_rounds_them():
    floats = np.random.default_rng(0).integers(0, 2**63 - 2**52, 5000).view(float).tolist()
    texts = [form % number for number in floats for form in ("%r", "%.18e", "%.30e", "%.5e")]
    texts += [
        "9007199254740993",
        "18446744073709551617",
        "1" + "0" * 300,
        "2.4703282292062328e-324",
        "1e-400",
    ]
    assert plain_numbers(",".join(texts).encode()).tolist() == list(map(float, texts))
