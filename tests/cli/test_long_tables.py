"""Neither a row with no value nor a stopped run costs the other rows."""

import csv
import gzip
import io
import json
import os
import signal
import sys
import time

import pytest

import tl_exact as tl
from tl_exact import budget
from tl_exact.evaluation import tables

HALF_DERIVATIVE = ["eval", "rl_derivative(exp(t),1/2)", "--at", "0:1:11", "--digits", 8]
SQUARES = ["eval", "t^2", "--at", "0:5:6"]


@pytest.fixture
def rows_computed(monkeypatch):
    """The points that were evaluated. ``actions`` maps a point to something that happens there first."""

    class Points(list):
        actions: dict = {}  # noqa: RUF012

    points, real = Points(), tables._row

    def row(expr, digits, policy, inputs):
        points.actions.get(inputs["t"], lambda: None)()
        points.append(inputs["t"])
        return real(expr, digits, policy, inputs)

    monkeypatch.setattr(tables, "_row", row)
    return points


def interrupt():
    raise KeyboardInterrupt


def test_one_row_with_no_value_is_marked_in_every_format(cli):
    run = cli(*HALF_DERIVATIVE)
    lines = run.out.splitlines()
    assert (run.status, len(lines), lines[-1]) == (2, 11, "2.8548878")  # 1/sqrt(pi) + e erf(1)
    assert lines[0].startswith("no value: ")
    assert "1 of 11 rows" in run.err
    assert "error: at t = 0: " in run.err
    rows = list(csv.DictReader(io.StringIO(cli(*HALF_DERIVATIVE, "--format", "csv").out)))
    assert [row["value"] or row["reason"] for row in rows] == lines
    table = json.loads(cli(*HALF_DERIVATIVE, "--format", "json").out)
    assert table["rows"][0] == {"inputs": {"t": "0"}, "value": None, "error_bound": None, "reason": lines[0]}
    points = [row["t"] for row in rows]
    assert tl.tabulate(HALF_DERIVATIVE[1], points, digits=8, on_error="mark") == table


def test_closed_forms_are_marked_too(cli):
    run = cli("eval", "1/t", "--at", "2,0,3", "--format", "exact")
    assert (run.status, run.out) == (2, "1/2\nno value: a division by zero\n1/3\n")


def test_an_undecided_row_keeps_its_status(cli, tmp_path):
    run = cli(
        "eval", "rl_derivative(takagi(1/2), 0.4999999)", "--at", "1/pi,1/3", "--out", tmp_path / "o.csv"
    )
    first, second = csv.DictReader((tmp_path / "o.csv").read_text().splitlines())
    assert (run.status, first["reason"][:10], second["reason"]) == (3, "undecided:", "")
    assert os.listdir(tmp_path) == ["o.csv"]  # noqa: PTH208


def test_tabulate_raises_unless_asked_and_hands_over_what_it_had():
    with pytest.raises(tl.NoValueError, match="at t = 0") as caught:
        tl.tabulate("1/t", t=[2, 0, 1])
    assert [row["value"] for row in caught.value.finished] == ["0.5"]
    for options in ({"on_error": "skip"}, {"resume": True}):
        with pytest.raises(tl.InputError, match="must be"):
            tl.tabulate("t", t=[1], **options)


@pytest.mark.parametrize(
    ("stop", "status"),
    [(interrupt, 130), (lambda: signal.raise_signal(signal.SIGTERM), 143), (lambda: 1 / 0, 70)],
)
def test_a_stopped_run_prints_its_finished_rows(cli, rows_computed, stop, status):
    rows_computed.actions = {3: stop}
    run = cli(*SQUARES)
    assert (run.status, run.out) == (status, "0\n1\n4\n")
    assert "stopped after 3 of 6 rows" in run.err
    assert json.loads(cli(*SQUARES, "--format", "json").out)["unfinished"] is True


def test_a_stopped_table_is_resumed(cli, rows_computed, tmp_path):
    out, kept = tmp_path / "o.csv", tmp_path / "o.csv.partial"
    rows_computed.actions = {3: interrupt}
    assert "run the same command again" in cli(*SQUARES, "--out", out).err
    assert list(tmp_path.iterdir()) == [kept]
    kept.write_bytes(kept.read_bytes()[:-9])  # as if it had been killed while writing t = 2
    rows_computed.actions = {4: interrupt}
    cli(*SQUARES, "--out", out)
    rows_computed.actions = {}
    run = cli(*SQUARES, "--out", out, "--resume")
    assert (run.status, rows_computed) == (0, [0, 1, 2, 2, 3, 4, 5])
    assert "4 of 6 rows are taken from" in run.err
    assert (out.read_text(), list(tmp_path.iterdir())) == (cli(*SQUARES, "--format", "csv").out, [out])


def test_a_kill_would_leave_only_the_kept_rows(cli, rows_computed, tmp_path):
    seen = []
    rows_computed.actions = {3: lambda: seen.extend(path.name for path in tmp_path.iterdir())}
    cli(*SQUARES, "--out", tmp_path / "o.csv")
    assert seen == ["o.csv.partial"] or sys.platform == "win32"  # where every open file has a name


@pytest.mark.parametrize(
    "other", [["eval", "t^3", *SQUARES[2:]], [*SQUARES, "--digits", 9], [*SQUARES, "--no-resume"]]
)
def test_rows_of_another_table_are_never_taken(cli, rows_computed, tmp_path, other):
    rows_computed.actions = {3: interrupt}
    cli(*SQUARES, "--out", tmp_path / "o.csv")
    rows_computed.actions = {}
    assert cli(*other, "--out", tmp_path / "o.csv").status == 0
    assert rows_computed == [0, 1, 2, 0, 1, 2, 3, 4, 5]


def test_tabulate_resumes_from_a_file_but_spares_any_other(rows_computed, tmp_path):
    tl.tabulate("t^2", t=[1, 2], resume=tmp_path / "rows")
    table = tl.tabulate("t^2", t=[3, 2, 1], resume=tmp_path / "rows")
    assert ([row["value"] for row in table["rows"]], rows_computed) == (["9", "4", "1"], [1, 2, 3])
    (tmp_path / "thesis").write_text("Chapter 1")
    with pytest.raises(tl.InputError, match="left as it is"):
        tl.tabulate("t", t=[1], resume=tmp_path / "thesis")
    assert (tmp_path / "thesis").read_text() == "Chapter 1"


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must be forked")
def test_only_the_row_that_kills_its_worker_is_given_up(cli, rows_computed, tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_BATCHES", 4)
    parent, out = os.getpid(), tmp_path / "o.txt"
    rows_computed.actions = {7: lambda: os.getpid() == parent or os._exit(1)}
    arguments = ["eval", "t", "--at", "0:19:20", "--jobs", 2, "--out", out]
    assert cli(*arguments).status == 3
    lines = out.read_text().splitlines()
    assert lines.pop(7).startswith("undecided: a worker process died")
    assert lines == [str(n) for n in range(20) if n != 7]
    assert (cli(*arguments).status, rows_computed) == (0, [7])


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must be forked")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_time_limit_keeps_the_finished_rows(cli, rows_computed, tmp_path, jobs):
    def stall():
        while True:
            time.sleep(0.01)
            budget.check_time()

    rows_computed.actions = {19: stall}
    arguments = ["eval", "t", "--at", "0:19:20", "--jobs", jobs, "--out", tmp_path / "o.txt"]
    run = cli(*arguments, "--time-limit", 1.5)
    assert (run.status, "time limit" in run.err, "died" in run.err) == (3, True, False)
    rows_computed.actions = {}
    assert "rows are taken from" in cli(*arguments).err
    assert (tmp_path / "o.txt").read_text().split() == list(map(str, range(20)))


def test_out_gets_the_format_of_its_name_or_is_refused(cli, tmp_path):
    cli(*SQUARES, "--out", tmp_path / "o.tsv.gz")
    assert gzip.decompress((tmp_path / "o.tsv.gz").read_bytes()).startswith(
        b"t\tvalue\terror_bound\n0\t0\t0\n"
    )
    cli("eval", "t/2", "--out", tmp_path / "o.tex")
    assert (tmp_path / "o.tex").read_text() == "\\frac{t}{2}\n"
    for name, *more in (["o.xlsx"], ["o.npy"], ["o.csv", "--format", "json"]):
        assert cli(*SQUARES, "--out", tmp_path / name, *more).status == 2
        assert not (tmp_path / name).exists()
    assert "needs --out" in cli(*SQUARES, "--resume").err


@pytest.fixture
def plotted(cli, tmp_path, monkeypatch):
    def run(*arguments):
        figures = []
        monkeypatch.setattr("tl_exact.reports.figures._render", lambda figure, *_: figures.append(figure))
        return cli("eval", *arguments, "--plot", tmp_path / "p.png"), figures and figures[0].axes[0]

    return run


def test_a_plot_has_a_curve_for_each_setting_and_a_gap_for_no_value(plotted):
    run, axes = plotted("a/t", "--at", "2,0,1", "--set", "a=1,2")
    assert (run.status, [line.get_label() for line in axes.lines]) == (2, ["a = 1", "a = 2"])
    assert str(axes.lines[1].get_xydata().tolist()) == "[[0.0, nan], [1.0, 2.0], [2.0, 1.0]]"


def test_a_plot_runs_over_what_varies(plotted):
    _, axes = plotted("a*t", "--at", "2", "--set", "a=1,sqrt(4/9),pi")
    assert (axes.get_xlabel(), axes.get_title("left")) == ("a", "a*t, t = 2")
    assert axes.lines[0].get_ydata() == pytest.approx([4 / 3, 2, 6.283185307])


def test_a_formula_without_t_is_plotted_over_its_own_symbol(plotted):
    _, axes = plotted("a^2", "--set", "a=1,2,3", "--jobs", 1)
    assert (axes.get_xlabel(), [list(line.get_ydata()) for line in axes.lines]) == ("a", [[1, 4, 9]])


def test_without_points_the_closed_form_is_plotted_on_the_unit_interval(plotted):
    run, axes = plotted("rl_integral(t, 1)", "--jobs", 1)
    assert (run.status, run.out, axes.lines[0].get_xydata()[-1].tolist()) == (0, "t**2/2\n", [1, 0.5])
    assert "--set a=" in plotted("a*t")[0].err
