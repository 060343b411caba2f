"""Whatever the bytes, the reader ends in a sound path or its own error."""

import io
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from tl_exact.datafiles.options import DateOrder, DecimalMark, Separator
from tl_exact.errors import InputError

pytestmark = pytest.mark.filterwarnings("error", "ignore:Stored array in format")
many = settings(max_examples=3 * settings().max_examples)

ODD_CELLS = [
    *[
        "",
        " ",
        "t",
        "x",
        "Date",
        "Total",
        "NaN",
        "#N/A",
        "# c",
        '"',
        '""',
        '"a\nb"',
        "sep=;",
        "-",
        "²",
        "٣",
        "$",
    ],
    *["1,5", "1.234", "1,234.5", "1 000", "1e308", "-1e308", "5e-324", "1e-9999", "0e9999", "9" * 400, "$1"],
    *["2024-01-31", "01/02/2024", "31.1.24", "0000-01-01", "9999-12-31 23:59", "20240131", "202401", "12:30"],
    *["2024-01-01T00:00Z", "1 Jan 2024", "PM", ":", "1:", "\x0c", "\u2028", "\x85", "(s)", "|"],
]
cells = (
    st.sampled_from(ODD_CELLS) | st.integers(-3, 12).map(str) | st.floats().map(repr) | st.text(max_size=3)
)
names = st.sampled_from([None] * 8 + ["1", "2", "3", "x", "t", "none", ""])
options = st.just({}) | st.fixed_dictionaries(
    {"column": names, "time": names, "against": names, "keep_units": st.booleans(), "exact": st.booleans()},
    optional={
        "separator": st.sampled_from(Separator),
        "decimal": st.sampled_from(DecimalMark),
        "dates": st.sampled_from(DateOrder),
    },
)


@st.composite
def damaged_tables(draw):
    times = draw(st.sampled_from(["{}", "0.{}", "2024-01-1{}", "1{}/1/24", "10:0{}", "2024-01-01 10:0{}"]))
    rows = [["t", "x"], *([times.format(row), f"{row}.5"] for row in range(draw(st.integers(1, 6))))]
    for _ in range(draw(st.integers(0, 4))):
        row, at = draw(st.sampled_from(rows)), draw(st.integers(0, 2))
        row[at : at + 1] = draw(st.lists(cells, max_size=2))
    return rows


@st.composite
def texts(draw):
    rows = draw(damaged_tables() | st.lists(st.lists(cells, max_size=3), max_size=6))
    text = draw(st.sampled_from(["\n", "\r\n"])).join(map(draw(st.sampled_from(",;\t |")).join, rows))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1252"])), "replace")


@st.composite
def array_files(draw):
    shapes = arrays.array_shapes(min_dims=0, max_dims=2, min_side=0, max_side=4)
    stream = io.BytesIO()
    kinds = arrays.floating_dtypes() | arrays.scalar_dtypes() | arrays.array_dtypes(max_size=2)
    np.save(stream, draw(arrays.arrays(kinds, shapes)))
    data = stream.getvalue()
    at = draw(st.integers(0, len(data)))
    return draw(st.sampled_from([data, data, data[:at], data[:at] + b"9" + data[at + 1 :]]))


@many
@given(texts() | array_files() | st.binary(max_size=40), options)
def test_any_file_gives_a_sound_path_or_an_input_error(read, content, chosen):
    try:
        path = read(content, **chosen)
    except InputError as error:
        assert "\n" not in str(error)
        return
    assert len(path.values) == len(path.times) == len(path.elapsed) >= 2
    assert np.isfinite([path.values, path.times, path.elapsed]).all()
    assert path.elapsed[0] == 0
    assert (np.diff(path.elapsed) > 0).all()
    assert "\n" not in path.summary


@many
@given(
    st.lists(st.tuples(st.integers(1, 2), st.floats(allow_nan=False, allow_infinity=False)), min_size=2),
    st.sampled_from([(",", "."), ("\t", "."), (" ", "."), (";", "."), (";", ","), ("\t", ","), (" ", ",")]),
    st.sampled_from(["", "t{}x\n", "A title\n\nt{}x\n", "# t{}x\n"]),
    st.booleans(),
)
def test_a_written_path_reads_back_bit_for_bit(read, samples, signs, heading, newest_first):
    (separator, mark), (steps, values) = signs, zip(*samples, strict=True)
    times = list(accumulate(steps))
    rows = [f"{time}{separator}{repr(x).replace('.', mark)}" for time, x in zip(times, values, strict=True)]
    try:
        path = read(
            heading.format(separator) + "\n".join(rows[:: -1 if newest_first else 1]), keep_units=True
        )
    except InputError as error:
        assert "is ambiguous" in str(error)
        return
    assert (path.times.tolist(), path.values.tolist()) == (times, list(values))
