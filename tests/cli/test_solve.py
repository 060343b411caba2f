import io
import shlex
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import tl_exact as tl

VOLTERRA = ["--alpha", "3/5", "--theta", "-1.5", "--x0", "-1"]
LINEAR = ["--beta", "-2", "--gamma", "1/2", "--x0", "1"]
PRICES = "Date,Price\r\n2024-01-05,1.5\r\n2024-01-08,-0.5\r\n2024-01-09,0.25\r\n"


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="g.csv"):
    Path(name).write_bytes(text.encode())
    return name


def columns(run, number=float):
    assert run.status == 0, run.err
    header, *rows = run.out.splitlines()
    assert header == "t,x"
    return [list(map(number, column)) for column in zip(*(row.split(",") for row in rows), strict=True)]


def test_an_expression_gives_the_library_s_floats_bit_for_bit(cli):
    run = cli("solve", "volterra", "-takagi(1/2)", *VOLTERRA, "--level", 4)
    solution = tl.solve_volterra(-tl.takagi("1/2"), "3/5", -1.5, -1, level=4)
    assert columns(run) == [solution.t.tolist(), solution.x.tolist()]
    assert run.err == ""


def test_the_linear_equation_approaches_its_exponential(cli):
    t, x = map(np.array, columns(cli("solve", "linear", "sin(t)", *LINEAR, "--end", "3/2")))
    assert (len(t), t[-1]) == (2049, 1.5)
    assert x == pytest.approx(np.exp(-2 * t + np.sin(t) / 2), rel=1e-6)


def test_both_methods_agree(cli):
    fast, matrix = (
        columns(cli("solve", "linear", "t^2", *LINEAR, "--level", 3, "--method", method))[1]
        for method in ("fast", "matrix")
    )
    assert matrix == pytest.approx(fast, rel=1e-12)


def test_the_estimate_is_near_the_true_error(cli):
    run = cli("solve", "volterra", "0", "--alpha", 1, "--theta", -1, "--x0", 1, "--level", 3, "--estimate")
    t, x = map(np.array, columns(run))
    assert float(run.err.split()[-1]) == pytest.approx(np.abs(x - np.exp(-t)).max(), rel=0.2)


def test_dates_are_honoured_and_one_line_says_so(cli):
    run = cli("solve", "volterra", saved(PRICES), *VOLTERRA)
    solution = tl.solve_volterra([1.5, -0.5, 0.25], 0.6, -1.5, -1, times=[0, 0.75, 1])
    assert columns(run) == [[0, 0.75, 1], solution.x.tolist()]
    first = run.err.splitlines()[0]
    assert all(part in first for part in ("3 rows", "'Price'", "'Date'", "uneven", "scaled to [0, 1]"))


def test_own_units_start_the_integral_at_the_first_time(cli):
    file = saved("t,g\n10,0\n11,0\n12,0\n")
    run = cli("solve", "linear", file, "--beta", -1, "--gamma", 0, "--x0", 9, "--keep-units")
    t, x = columns(run)
    assert (t, x) == ([10, 11, 12], pytest.approx([9, 3, 1]))
    assert len(run.err.splitlines()) == 1


def test_a_level_resamples_a_file_and_says_so(cli):
    run = cli("solve", "linear", saved("t,g\n10,0\n11,1\n12,0\n"), *LINEAR, "--level", 1, "--keep-units")
    assert columns(run)[0] == [10, 10.5, 11, 11.5, 12]
    assert "replaces the 3 samples by 5" in run.err


@pytest.mark.parametrize(
    ("content", "options", "times"),
    [
        ("0\n0.1\n0.3\n", [], [0, Fraction(1, 2), 1]),
        ("0\n0.1\n0.3\n", ["--end", "0.2"], [0, Fraction(1, 10), Fraction(1, 5)]),
        ("t,g\n0.1,0\n0.2,0.1\n0.4,0.3\n", [], [0, Fraction(1, 3), 1]),
        ("t,g\n0.1,0\n0.2,0.1\n0.4,0.3\n", ["--keep-units"], [Fraction(k, 10) for k in (1, 2, 4)]),
    ],
)
def test_digits_take_a_file_s_decimals_exactly(cli, content, options, times):
    t, x = columns(cli("solve", "linear", saved(content), *LINEAR, "--digits", 40, *options), Fraction)
    expected = [Fraction(1)]
    for step, rise in enumerate([Fraction(1, 10), Fraction(2, 10)]):
        z = -2 * (times[step + 1] - times[step]) + rise / 2
        expected.append(expected[-1] * (2 + z) / (2 - z))
    assert all(abs(a - b) < 1e-39 for a, b in zip(t + x, times + expected, strict=True))


def test_few_digits_round_the_values_but_not_the_times(cli):
    run = cli("solve", "linear", "t", "--beta", 0, "--gamma", 1, "--x0", 1, "--level", 6, "--digits", 2)
    assert run.out.splitlines()[-2:] == ["0.9921875,2.7", "1.0,2.7"]


def test_digits_refuse_a_long_file(cli):
    run = cli("solve", "linear", saved("0\n" * 40_000), *LINEAR, "--digits", 20)
    assert run.status == 2
    assert "at most 32,769 rows; got 40,000" in run.err


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(PRICES.encode())))
    piped, named = (cli("solve", "volterra", driver, *VOLTERRA) for driver in ("-", saved(PRICES)))
    assert columns(piped) == columns(named)


def test_the_options_reach_the_reader(cli):
    Path("g.txt").write_bytes("День;Цена;x\n01/02/2024;0,500;1\n01/03/2024;1,250;2\n".encode("cp1251"))
    options = "--column Цена --time 1 --encoding cp1251 --separator semicolon --decimal comma --dates DMY"
    run = cli(
        "solve", "volterra", "g.txt", "--alpha", 1, "--theta", 0, "--x0", 0, "--keep-units", *options.split()
    )
    assert columns(run) == [[0, 29], [0.5, 1.25]]


def test_out_holds_what_stdout_would(cli):
    command = ["solve", "volterra", saved(PRICES), *VOLTERRA]
    printed = cli(*command)
    assert cli(*command, "--out", "x.csv").out == cli(*command, "--out", "x.npy").out == ""
    assert Path("x.csv").read_text() == printed.out
    assert np.load("x.npy").T.tolist() == columns(printed)


def test_a_column_s_name_is_drawn_as_text(cli):
    file = saved("t,$\\nonsense{$\n0,1\n1,1.7e308\n")
    assert (
        cli("solve", "volterra", file, "--alpha", 1, "--theta", 0, "--x0", 0, "--plot", "x.svg").status == 0
    )
    assert "nonsense" in Path("x.svg").read_text()


def test_an_expression_is_plotted(cli):
    assert cli("solve", "linear", "t", *LINEAR, "--level", 1, "--digits", 20, "--plot", "x.PNG").status == 0
    assert Path("x.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "part"),
    [
        *[([name], "no such file") for name in ("pricse.csv", "my data.TXT", "prices", "data/prices", "./t")],
        (["."], "folder"),
        (["sin(t"], "sin(t"),
        (["t + a"], "in t alone"),
        (["t", "--column", "x"], "--column is for files"),
        (["t", "--level", "99"], "level"),
        (["t", "--end", "-1"], "--end"),
        (["t", "--theta", "abc"], "theta"),
        (["g.csv", "--end", "2"], "times of its own"),
        (["g.csv", "--out", "g.csv"], "overwrite"),
        (["g.csv", "--out", "absent/x.csv"], "cannot write"),
        (["g.csv", "--out", "x.npy", "--digits", "20"], "float64"),
        (["g.csv", "--out", "x.csv", "--plot", "x.doc"], ".png"),
        (["g.csv", "--out", "x.csv", "--plot", "x.png", "--alpha", "0"], "alpha"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(cli, arguments, part):
    saved(PRICES)
    run = cli("solve", "volterra", *VOLTERRA, *arguments)
    assert (run.status, run.out) == (2, "")
    assert part in run.err
    assert [path.name for path in Path().iterdir()] == ["g.csv"]
    assert Path("g.csv").read_bytes() == PRICES.encode()


@pytest.mark.parametrize("driver", ["1.e0", "1/2", "t/2", "-t", "t+" * 150 + "0.5"])
def test_an_expression_is_not_taken_for_a_file(cli, driver):
    Path("t").mkdir()
    assert (
        len(columns(cli("solve", "linear", driver, "--beta", 0, "--gamma", 0, "--x0", 1, "--level", 0))[0])
        == 3
    )


@pytest.mark.parametrize("command", [[], ["volterra"], ["linear"]])
def test_the_help_s_example_works(cli, command):
    label, _, *arguments = shlex.split(cli("solve", *command, "--help").out.splitlines()[-1])
    assert label == "Example:"
    assert len(columns(cli(*arguments))[0]) == 2049


def test_a_nonlinear_equation_takes_its_driver_from_a_file(cli):
    run = cli("solve", "fractional", "-x^3", "--order", "3/5", "--x0", "-1", "--driver", saved(PRICES))
    solution = tl.solve_fractional("-x^3", "3/5", -1, [1.5, -0.5, 0.25], times=[0, 0.75, 1])
    assert columns(run) == [solution.t.tolist(), solution.x.tolist()]


def test_a_system_has_a_column_for_each_component(cli):
    system = ["fractional", "Max(x2, -1); -x1", "--order", "0.9, 1/2", "--x0", "1;0", "--driver", "0; t"]
    solution = tl.solve_fractional(["Max(x2, -1)", "-x1"], [0.9, 0.5], [1, 0], [0, "t"], level=3)
    table = np.vstack([solution.t, solution.x]).T.tolist()
    header, *rows = cli("solve", *system, "--level", 3).out.splitlines()
    assert (header, [list(map(float, row.split(","))) for row in rows]) == ("t,x1,x2", table)
    assert cli("solve", *system, "--level", 3, "--out", "x.npy", "--plot", "x.svg").status == 0
    assert np.load("x.npy").tolist() == table


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("x --x0 1,5", "as many numbers"), ("x2;x1 --x0 1,5 --driver 1;2;3", "one expression, or 2")],
)
def test_a_system_s_lists_must_have_one_length(cli, arguments, message):
    run = cli("solve", "fractional", *arguments.split(), "--order", 1)
    assert run.status == 2
    assert message in run.err


@pytest.mark.parametrize(("latex", "plain"), [(r"\sin 2t", "sin(2*t)"), (r"\sqrt{t}", "sqrt(t)")])
def test_latex_is_a_formula_and_its_reading_is_shown(cli, latex, plain):
    for command in (["volterra", *VOLTERRA], ["fractional", "--order", 1, "--x0", 0]):
        run = cli("solve", *command, "--level", 1, latex)
        assert columns(run) == columns(cli("solve", *command, "--level", 1, plain))
        assert run.err == f"read as: {plain}\n"


@pytest.mark.parametrize("name", [r"\data\g", r"\\server\g", r"C:\g", r".\g", "/absent/g"])
def test_a_path_is_not_taken_for_latex(cli, name):
    run = cli("solve", "volterra", *VOLTERRA, name)
    assert run.status == 2
    assert "no such file" in run.err


@pytest.mark.parametrize(("driver", "panels"), [([], 1), (["--driver", "0; t"], 2)])
def test_a_driver_of_zero_gets_no_panel(cli, driver, panels):
    run = cli("solve", "fractional", "x2; -x1", "--order", 1, "--x0", "1; 0", *driver, "--plot", "x.svg")
    assert run.status == 0
    assert Path("x.svg").read_text().count('id="axes_') == panels
