import csv
from decimal import Decimal

import pytest

from tl_exact.experiments import tables
from tl_exact.experiments.pictures import PICTURES


@pytest.fixture
def short_table(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tables, "TABLE_1", {key: {3: column[3]} for key, column in tables.TABLE_1.items()})


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("method", ["fast", pytest.param("matrix", marks=pytest.mark.deep)])
def test_everything_is_reproduced(cli, tmp_path, method):
    folder = tmp_path / "new" / "folder"
    run = cli("reproduce", "--out", folder, "--seed", 5, "--method", method)
    assert run.status == 0
    assert "76 of 76 figures match" in run.out
    assert "  10    8.50e-02  8.50e-02  5.06e-01" in run.out
    assert "  0.51  0.18934   0.18934   0.17346       0.03701   0.03701" in run.out
    assert "seed 5" in run.out
    assert max(map(len, run.out.splitlines())) <= 80
    assert {p.name for p in folder.iterdir()} == {"table1.csv", "table2.csv", *(f"{n}.png" for n in PICTURES)}
    assert all((folder / f"{name}.png").read_bytes().startswith(b"\x89PNG") for name in PICTURES)
    first, second = rows(folder / "table1.csv"), rows(folder / "table2.csv")
    assert (len(first), len(second)) == (64, 12)
    assert all(float(f"{float(row['computed']):.2e}") == float(row["printed"]) for row in first)
    assert all(float(row["supremum"]) >= float(row["computed"]) * (1 - 1e-7) for row in first)


def test_without_out_nothing_is_written(cli, tmp_path, short_table):
    run = cli("reproduce")
    assert (run.status, list(tmp_path.iterdir())) == (0, [])
    assert "--out" in run.err


def test_a_figure_that_differs_is_marked_and_fails(cli, short_table):
    tables.TABLE_1[Decimal("0.01"), Decimal("0.05")][3] = Decimal("0.234")
    run = cli("reproduce")
    assert run.status == 1
    assert "2.34e-01  2.33e-01!" in run.out
    assert "19 of 20" in run.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--out", "file"], "is a file"), (["--out", "file/below"], "cannot make"), (["--seed", -1], "--seed")],
)
def test_bad_options_are_refused(cli, tmp_path, short_table, arguments, message):
    (tmp_path / "file").touch()
    run = cli("reproduce", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
