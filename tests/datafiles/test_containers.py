"""Compressed files and workbooks."""

import bz2
import gzip
import io
import lzma
import zipfile
from datetime import datetime

import pytest
from openpyxl import Workbook

from tl_exact import limits
from tl_exact.datafiles.options import DecimalMark

CLEAN = b"t,x\n0,1.5\n1,-2.25\n2,3\n4,1250.5\n"
ROWS = [["t", "x"], [0, 1.234], [1, 950], [4, 2.345]]


def zipped(*contents):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.csv", content)
    return stream.getvalue()


def workbook(**sheets):
    book, stream = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_compressed_files(read, refusal, monkeypatch, pack):
    assert read(pack(CLEAN)).values.tolist() == [1.5, -2.25, 3, 1250.5]
    assert "damaged or cut short" in refusal(pack(CLEAN)[:-9])
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    assert "unpacked, a file may have at most" in refusal(pack(b"1\n" * 1000))


def test_an_archive_of_several_files_is_refused(refusal):
    assert "2 files" in refusal(zipped(CLEAN, CLEAN))


@pytest.mark.parametrize("decimal", [None, DecimalMark.COMMA])
def test_a_cell_that_holds_a_number_is_never_ambiguous(read, decimal):
    path = read(workbook(data=ROWS), decimal=decimal)
    assert (path.times.tolist(), path.values.tolist()) == ([0, 0.25, 1], [1.234, 950, 2.345])


def test_dates_titles_and_an_indented_table(read):
    rows = [[None, datetime(2024, 1, day, hour), hour + 0.5] for day, hour in ((1, 0), (1, 6), (2, 0))]
    path = read(workbook(data=[["Oil, daily"], [], [None, "Date", 'Price\n"US"'], *rows]))
    assert (path.times.tolist(), path.values.tolist()) == ([0, 0.25, 1], [0.5, 6.5, 0.5])
    assert path.names == ['Price "US"']


def test_numbers_stored_as_text_are_read_as_in_a_text_file(read, refusal):
    assert read(workbook(data=[["t", "x"], [0, "1,5"], [1, "2,5"]])).values.tolist() == [1.5, 2.5]
    assert "--decimal" in refusal(workbook(data=[["t", "x"], [0, "1,234"], [1, "2,345"]]))


@pytest.mark.parametrize("cell", [None, "#N/A", "=B2+1"])
def test_a_gap_is_named_by_its_row(read, refusal, cell):
    content = workbook(data=[[], ["t", "x"], [0, 1], [1, cell], [2, 3], [3, 4]])
    assert "line 4: 'x' has a gap" in refusal(content)
    assert read(content, skip_missing=True).values.tolist() == [1, 3, 4]


def test_the_sheet_is_the_only_one_with_a_table_or_is_named(read, refusal):
    assert "sheet 'data'" in read(workbook(notes=[["Source", "EIA"], ["Year", 2024]], data=ROWS)).summary
    both = workbook(a=ROWS, b=[[5], [6]])
    assert "--sheet: the sheets are 'Sheet', 'a', 'b'" in refusal(both)
    assert read(both, sheet="B").values.tolist() == read(both, sheet="3").values.tolist() == [5, 6]
    assert "names no sheet" in refusal(both, sheet="c")
    assert "is for an .xlsx" in refusal(CLEAN, sheet="a")


def test_a_damaged_workbook(refusal):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "<")
    assert "workbook is damaged" in refusal(stream.getvalue())


@pytest.mark.parametrize("rows", [[[0, 1], [0.5, 0.0], [1.0, 2.5], [2.0, 1.0]], [[0], [1.0], [2.5], [2.0]]])
def test_a_numbered_first_row_of_a_sheet_is_always_in_doubt(read, rows):
    content = workbook(data=rows)
    assert "--header" in read(content).notes[0]
    for header in (True, False):
        path = read(content, header=header)
        assert path.values.tolist() == [row[-1] for row in rows[header:]]
        assert not any("--header" in note for note in path.notes)
