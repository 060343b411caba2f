import io

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

PRICES = "Date,Price\n2024-01-08,3\n2024-01-07,1\n2024-01-06,.\n2024-01-05,2\n2024-01-04,1\n"


@pytest.fixture
def prices(tmp_path):
    (tmp_path / "p.csv").write_text(PRICES)
    return tmp_path / "p.csv", "--skip-missing"


def table(text):
    return pd.read_csv(io.StringIO(text), converters={"t": float, "x": float})


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("o.csv", lambda path: np.loadtxt(path, delimiter=",", skiprows=1)),
        ("o.txt", lambda path: np.loadtxt(path, delimiter=",", skiprows=1)),
        ("o.csv.gz", lambda path: np.loadtxt(path, delimiter=",", skiprows=1)),
        ("o.TSV", lambda path: np.loadtxt(path, delimiter="\t", skiprows=1)),
        ("o.npy", np.load),
        ("o.xlsx", lambda path: np.array(list(load_workbook(path).active.values)[1:], float)),
    ],
)
@pytest.mark.parametrize("side", ["left", "right"])
def test_out_writes_the_format_of_its_name_and_apply_reads_it(cli, prices, tmp_path, name, load, side):
    derivative = ["apply", "rl_derivative", *prices, "--order", "1/3", "--side", side]
    written = table(cli(*derivative).out)
    assert cli(*derivative, "--out", tmp_path / name).status == 0
    assert load(tmp_path / name).tolist() == written.to_numpy().tolist()

    run = cli("apply", "rl_integral", tmp_path / name, "--order", 1)
    finite = written[np.isfinite(written.x)]
    assert "is infinite, and is left out" in run.err
    assert table(run.out).t.tolist() == finite.t.tolist()
    assert table(run.out).x.iloc[-1] == pytest.approx(np.trapezoid(finite.x, finite.t))


@pytest.mark.parametrize("name", ["o.json", "o.xls", "o.parquet", "o.png", "o.csv.zip", "o.npz"])
def test_another_format_is_refused(cli, prices, tmp_path, name):
    run = cli("apply", "rl_integral", *prices, "--order", 1, "--out", tmp_path / name)
    assert (run.status, (tmp_path / name).exists()) == (2, False)
    assert ".csv, .tsv, .npy, .xlsx" in run.err


def test_the_file_s_own_dates_come_back_in_its_order(cli, prices, tmp_path):
    integral = ["apply", "rl_integral", *prices, "--order", 1, "--keep-units", "--keep-times"]
    result = table(cli(*integral).out)
    assert result.Date.tolist() == ["2024-01-08", "2024-01-07", "2024-01-05", "2024-01-04"]
    assert result.x.tolist() == pytest.approx([6.5, 4.5, 1.5, 0])
    cli(*integral, "--out", tmp_path / "o.xlsx")
    assert pd.read_excel(tmp_path / "o.xlsx").Date.tolist() == pd.to_datetime(result.Date).tolist()
    assert cli(*integral, "--out", tmp_path / "o.npy").status == 2

    solve = ["solve", "linear", *prices, "--beta", 0, "--gamma", 0, "--x0", 1, "--keep-times"]
    assert table(cli(*solve, "--digits", 20).out).Date.tolist() == result.Date.tolist()
    assert "does not apply" in cli(*solve, "--level", 3).err


def test_the_name_of_the_times_stays_text(cli, tmp_path):
    (tmp_path / "p.csv").write_text('"=A1,\x1b";y\n0,5;1\n1,5;2\n')
    integral = ["apply", "rl_integral", tmp_path / "p.csv", "--order", 1, "--keep-times"]
    assert cli(*integral).out.startswith('"\'=A1,\\x1b",x\n"0,5",0.0\n')
    cli(*integral, "--out", tmp_path / "o.xlsx")
    assert load_workbook(tmp_path / "o.xlsx").active["A1"].data_type == "s"


def test_a_skipped_sample_keeps_its_place_with_digits_too(cli, tmp_path):
    (tmp_path / "g.csv").write_text("g\n0\n1\nNA\n3\n")
    solve = ["solve", "linear", tmp_path / "g.csv", "--beta", 1, "--gamma", "1/9", "--x0", 1, "--end", "3/2"]
    floats, digits = (table(cli(*solve, "--skip-missing", *more).out) for more in ([], ["--digits", 20]))
    assert floats.t.tolist() == [0, 0.5, 1.5]
    assert digits.to_numpy() == pytest.approx(floats.to_numpy())
