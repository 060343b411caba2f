"""One table, saved in many ways, reads the same; what cannot be known is refused by line."""

import io
import sys

import pytest

from tl_exact import limits
from tl_exact.datafiles.options import DecimalMark, ReadOptions, Separator
from tl_exact.datafiles.reader import read_path
from tl_exact.errors import InputError, LimitError

ROWS = "0,1.5\n1,-2.25\n2,3\n4,1250.5\n"
CLEAN = "t,x\n" + ROWS
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAME_TABLE = {
    "clean": CLEAN,
    "no header": ROWS,
    "no final newline": CLEAN.rstrip(),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "cp1252": ("t,Höhe\n" + ROWS).encode("cp1252"),
    "shift_jis": ("時間,値\n" + ROWS).encode("shift_jis"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "ctrl-z": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "aligned tabs": "t\tx\n0\t\t1.5\n1\t-2.25\n2\t\t\t3\n4\t1250.5\n",
    "spaces": CLEAN.replace(",", "   ").replace("\n", "\n  "),
    "spaces, units in names": "time (s)  x (mm)\n" + ROWS.replace(",", " "),
    "spaces, decimal commas": EUROPEAN.replace(";", " "),
    "space after comma": CLEAN.replace(",", ", "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas, no header": EUROPEAN.removeprefix("t;x\n"),
    "quoted decimal commas": 't,x\n0,"1,5"\n1,"-2,25"\n2,3\n4,"1250,5"\n',
    "thousands": CLEAN.replace("1250.5", '"1,250.5"'),
    "european thousands": EUROPEAN.replace("1250,5", "1.250,5"),
    "narrow space thousands": EUROPEAN.replace("1250,5", "1\u202f250,5"),
    "swiss thousands": CLEAN.replace("1250.5", "1'250.5"),
    "currency": "t,x\n0,$1.5\n1,-$2.25\n2,$3\n4,$1250.5\n",
    "typography": CLEAN.replace("-", "−").replace("1.5", "１．５"),
    "exponents": "t,x\n0,1.5E+00\n1,-.225D1\n2,+3.\n4,12505e-1\n",
    "all quoted": '"t","x"\n"0","1.5"\n"1","-2.25"\n"2","3"\n"4","1250.5"\n',
    "sep line": "sep=;\n" + EUROPEAN,
    "title": "Run 7, version 1.2\n\n" + CLEAN,
    "title with a stray quote": '"Run 7\n' + CLEAN,
    "title, no header": "Report 2024\n" + ROWS,
    "metadata": "Rate,100\nChannels,2\nOperator,A\nGain,3\nRange,5\nOffset,0\n\n" + CLEAN,
    "groups and units": "Clock,Sensor\nt,x\ns,mm\n" + ROWS,
    "comments": '# a "note\n% more\n' + CLEAN.replace("2,3\n", "// why\n2,3 # checked, twice\n#3,9\n"),
    "commented header": "# t x\n" + ROWS.replace(",", " "),
    "code fence": "```csv\n" + CLEAN + "```\n",
    "markdown": "| t | x |\n|---|---|\n" + "".join(f"|{r.replace(',', '|')}|\n" for r in ROWS.split()),
    "blank rows": "\n" + CLEAN.replace("2,3\n", '\n  \n,\n"",""\n2,3\n') + ",\n\n",
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "remarks": 't,x,Remark\n0,1.5,"two\n\nlines, here"\n1,-2.25\n2,3,ok\n4,1250.5,\n',
    "newest first": "t,x\n" + "\n".join(ROWS.split()[::-1]),
    "time last": "x,TIME\n1.5,0\n-2.25,1\n3,2\n1250.5,4\n",
    "pandas series": ",0\n" + ROWS,
    "numeric name": "Time,450\n" + ROWS,
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_every_form_reads_as_the_clean_file(read, form):
    path = read(SAME_TABLE[form])
    assert path.values.tolist() == [1.5, -2.25, 3, 1250.5]
    assert path.times.tolist() == [0, 0.25, 0.5, 1]


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("1.5\n-2\n3", [1.5, -2, 3]),
        ("x,\n1.5,\n-2,\n3,\n", [1.5, -2, 3]),
        ("Oil price\n1.5\n-2\n3", [1.5, -2, 3]),
        ("Preis\n25,56\n26\n24,1\n", [25.56, 26, 24.1]),
        ("x\n25,56\n26,05\n27,1\n", [25.56, 26.05, 27.1]),
        ("Count\n2 500\n1 250\n3 000\n", [2500, 1250, 3000]),
        ("1.234\n2.345\n", [1.234, 2.345]),
        ("x\n1,234,567\n2,000\n", [1234567, 2000]),
        ("label,x\na,1\nb,2\nc,4\n", [1, 2, 4]),
    ],
)
def test_one_column_is_an_even_grid(read, content, values):
    path = read(content)
    assert path.values.tolist() == values
    assert path.even
    assert (path.times[0], path.times[-1]) == (0, 1)


def test_pairs_of_whole_numbers_with_rising_first_parts_are_two_columns(read):
    assert read("0,0\n1,1\n2,4\n").values.tolist() == [0, 1, 4]
    assert read("1 100\n2 250\n3 120\n").values.tolist() == [100, 250, 120]


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        ("t;x\n0;1.234\n1;2.345\n", ["line 2", "'1.234'", "--decimal point if it is 1.234", "1234"]),
        ("t\tx\n0\t1,234\n1\t2,345\n", ["line 2", "'1,234'", "--decimal"]),
        ("t;x\n0;2,5\n1;1.234\n", ["line 3", "'1.234'", "--decimal"]),
        ("x\n950\n1.050\n1.200\n", ["line 3", "'1.050'", "--decimal"]),
        ("t;x\n0;2,5\n1;1.5\n", ["line 3", "'1.5'", "--decimal"]),
        ("25,56\n24,1\n26,3\n", ["line 1", "'25,56'", "--separator none"]),
        ("t,x\n0,\n1,2\n2,3\n", ["line 2", "gap"]),
        ("t,x\n0,1\n\n# c\n1,NaN\n2,3\n", ["line 5", "gap", "NaN"]),
        ("n/a\n1\n2\n", ["line 1", "gap"]),
        ("x\n1\n#N/A\n2\n", ["line 3", "gap"]),
        ("t,x\n0,1\n#VALUE!,2\n2,3\n", ["line 3", "gap"]),
        ("t,x\n0,1\n####,2\n2,3\n", ["line 3", "gap"]),
        ('x\n""\n1\n2\n', ["line 2", "gap"]),
        ("x\n1.5x\n1\n2\n", ["line 2", "'1.5x'"]),
        ("x\nabout 25\n1\n2\n", ["line 2", "'about 25'"]),
        ("t,x\nn/a,n/a\n1,2\n2,3\n", ["line 2", "gap"]),
        ("t x y\n0 1 2\n1 3\n2 4 5\n", ["line 3", "2 of the table's 3"]),
        ("t,x\n0,1.5\n1,2.5\n2", ["line 4", "1 of the table's 2"]),
        ("t,x\n0,1.5\n1,1,250.5\n2,3.5\n", ["line 3", "quotes"]),
        ("t,x\n0,1,5\n1,2,5\n", ["line 1", "quotes"]),
        ("t,x\n0,1\n1,10²\n2,3\n", ["line 3", "not a number"]),
        ("t,x\n0,1\n1,1_0\n2,3\n", ["line 3", "not a number"]),
        ("t,x\n0,$1\n1,€2\n2,$3\n", ["line 2", "not a number"]),
        ("t,x\n0,1 kg\n1,2 kg\n", ["line 2", "'1 kg'"]),
        ("t,x\n0,1\n1,1e999\n", ["line 3", "largest float"]),
        ('t,x,c\n0,1,"a\n1,2,b\n2,3,"c\n3,4,d\n', ["line 2", "quote"]),
        ('t,x\n0,1\n1,"2\n3"\n2,5\n3,6\n', ["line 3"]),
        ("name,x\na,1\nb,2\nTotal,3\n", ["line 4", "summary"]),
        ("t,x\n0,1\n1,2\nt,x\n2,3\n", ["line 4"]),
        ("t,x\n0,\n1,\n2,\n", ["only 't' holds numbers"]),
        ("t,x\n0,1\n", ["at least 2"]),
        ("t,x\n", ["no rows"]),
        ("", ["no data"]),
        (b"PK\x03\x04...", ["save the table as CSV"]),
        (bytes(range(256)), ["neither text nor"]),
        (CLEAN.encode("utf-16")[:-1], ["not valid utf-16"]),
    ],
)
def test_a_fault_is_named_with_its_place(refusal, content, parts):
    message = refusal(content, **({"column": "x"} if content[:5] == "t x y" else {}))
    assert all(part in message for part in parts), message


def test_options_settle_what_is_ambiguous(read):
    grouped = "t;x\n0;1.234\n1;2.345\n"
    assert read(grouped, decimal=DecimalMark.POINT).values.tolist() == [1.234, 2.345]
    assert read(grouped, decimal=DecimalMark.COMMA).values.tolist() == [1234, 2345]
    assert read("25,56\n24,1\n", separator=Separator.NONE).values.tolist() == [25.56, 24.1]
    assert read("25,56\n26,1\n", decimal=DecimalMark.COMMA).values.tolist() == [25.56, 26.1]


def test_another_column_settles_the_decimal_mark(read):
    assert read("t;x\n0,5;1,234\n1,5;2,345\n").values.tolist() == [1.234, 2.345]


def test_a_blank_row_is_reported_where_it_may_be_a_sample(read):
    assert "lines 2, 4: blank" in read("x\n\n1\n\n2\n3\n\n").notes[0]
    assert "line 3: blank" in read("x\n1\n#####\n2\n").notes[0]
    assert read("t,x\n0,1\n\n1,2\n").notes == []


def test_the_summary_says_what_was_skipped(read):
    path = read("My run\nTime,Height\ns,mm\n" + ROWS)
    assert "values 'Height'; times 'Time' from 0 to 4" in path.summary
    assert "skipped lines 1, 3 above the data" in path.summary


def test_lines_are_counted_through_a_long_file(refusal):
    rows = [f"{row},{row % 7}.125,padding to pass one block" for row in range(40_000)]
    rows[39_000] = "39000,oops,"
    assert "line 39002: 'oops'" in refusal("t,x,c\n" + "\n".join(rows))


def test_a_code_page_matters_only_to_a_name(read, refusal):
    content = "Время,Цена,Объём\n0,1,5\n1,2,6\n".encode("cp1251")
    message = refusal(content, column="Цена", time="1")
    assert "line 1" in message
    assert "--encoding" in message
    assert read(content, column="цена", time="Время", encoding="cp1251").values.tolist() == [1, 2]
    assert read(content, column="2", time="1").values.tolist() == [1, 2]


@pytest.mark.parametrize("encoding", ["klingon", "base64", "ascii", "a\0b"])
def test_a_wrong_encoding_is_refused(refusal, encoding):
    assert "--encoding" in refusal("é\n1\n2\n", encoding=encoding)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(EUROPEAN.encode("utf-16"))))
    path = read_path("-", ReadOptions())
    assert path.values.tolist() == [1.5, -2.25, 3, 1250.5]
    assert path.summary.startswith("read 4 rows of standard input")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: no such file"):
        read_path(str(tmp_path / "absent.csv"), ReadOptions())
    with pytest.raises(InputError, match="cannot read it"):
        read_path(str(tmp_path), ReadOptions())


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("MAX_FILE_BYTES", "1\n" * 6),
        ("MAX_FILE_LINES", "1\n" * 11),
        ("MAX_FILE_COLUMNS", "1," * 11),
        ("MAX_LINE_LENGTH", "1\n" + "1" * 11),
    ],
)
def test_limits(read, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(LimitError, match="at most"):
        read(content)
