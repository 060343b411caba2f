import io
import shlex
import sys
from math import gamma

import numpy as np
import pytest


@pytest.fixture
def line(tmp_path):
    """f = 2t + 1 and g = 3t, at uneven times."""
    path = tmp_path / "line.csv"
    path.write_text("t,f,g\n0,1,0\n1,3,3\n3,7,9\n4,9,12\n")
    return path


def columns(run):
    assert run.status == 0, run.err
    assert run.out.startswith("t,x\n")
    return np.loadtxt(io.StringIO(run.out), delimiter=",", skiprows=1).T


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("rl_integral --order 1/2", lambda t: t**0.5 / gamma(1.5) + 2 * t**1.5 / gamma(2.5)),
        ("rl_integral --order 1 --side right", lambda t: 20 - t**2 - t),
        ("rl_derivative --order 0.3", lambda t: t**-0.3 / gamma(0.7) + 2 * t**0.7 / gamma(1.7)),
        ("caputo_derivative --order 0.3", lambda t: 2 * t**0.7 / gamma(1.7)),
        ("caputo_derivative --order 0.3 --side right", lambda t: -2 * (4 - t) ** 0.7 / gamma(1.7)),
        ("stieltjes --against g", lambda t: 3 * (t**2 + t)),
    ],
)
def test_operators_match_their_closed_forms(cli, line, arguments, expected):
    t, x = columns(cli("apply", *arguments.split(), line, "--column", "f", "--keep-units"))
    assert t.tolist() == [0, 1, 3, 4]
    with np.errstate(divide="ignore"):
        assert x == pytest.approx(expected(t), rel=1e-12)


def test_time_is_scaled_by_default(cli, line):
    t, x = columns(cli("apply", "rl_integral", line, "--order", 1, "--column", "f"))
    assert (t[-1], x[-1]) == (1, pytest.approx(5))


def test_end_sets_the_length_of_a_path_without_times(cli, line):
    run = cli("apply", "rl_integral", line, "--order", 1, "--column", "g", "--time", "none", "--end", 6)
    assert columns(run) == pytest.approx(np.array([[0, 2, 4, 6], [0, 3, 15, 36]]))
    assert "[0, 6]" in run.err


def test_an_infinite_start_is_explained_and_still_plots(cli, line, tmp_path):
    run = cli("apply", "rl_derivative", line, "--order", 0.5, "--column", "f", "--plot", tmp_path / "d.pdf")
    assert columns(run)[1][0] == np.inf
    assert "infinite at t = 0" in run.err
    assert (tmp_path / "d.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "part"),
    [
        ("rl_integral", "needs --order"),
        ("rl_integral --order -1", "got '-1'"),
        ("rl_derivative --order 3/2", "at most 1"),
        ("rl_integral --order 1 --against g", "is for stieltjes"),
        ("stieltjes", "needs --against"),
        ("stieltjes --against g --order 1", "neither"),
        ("stieltjes --against h", "'t', 'f', 'g'"),
        ("integral --order 1", "rl_integral"),
    ],
)
def test_bad_arguments(cli, line, arguments, part):
    run = cli("apply", *arguments.split(), line, "--column", "f")
    assert (run.status, run.out) == (2, "")
    assert part in run.err


def test_the_help_s_example_works(cli, monkeypatch):
    first, second = cli("apply", "--help").out.splitlines()[-1].split("Example:")[1].split("|")
    piped = cli(*shlex.split(first)[1:]).out
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped.encode())))
    # The half integral of exp at 1 is e erf(1).
    assert columns(cli(*shlex.split(second)[1:]))[1][-1] == pytest.approx(2.290698252, rel=1e-6)
