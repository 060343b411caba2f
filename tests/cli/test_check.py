import json
import subprocess
import sys

import pytest
import typer

from tl_exact.cli.commands.check import check


@pytest.mark.parametrize(
    ("relation", "verdict", "status"),
    [("t^2 <= t", "proved", 0), ("-t^2 > 0", "refuted", 1), ("1/t > 0", "undecided", 3)],
)
def test_the_first_word_is_the_verdict(cli, relation, verdict, status):
    run = cli("check", relation, "--where", "0 <= t", "--where", "t <= 1")
    assert (run.out.split()[0], run.status) == (verdict, status)


def test_a_false_identity_shows_both_sides_and_its_repair(cli):
    out = cli("check", "rl_integral(t, 1) == t^2", "--where", "0 < t <= 1").out
    assert [line.split(None, 1) for line in out.splitlines()[1:]] == [
        ["at", "t = 1"],
        ["left", "1/2"],
        ["right", "1"],
        ["repair", "rl_integral(t, 1) == t**2/2 (checked: this holds)"],
    ]


def test_json(cli):
    report = json.loads(cli("check", "t < 1", "--where", "0 < t < 2", "--json").out)
    assert (report["format"], report["claims"][0]["counterexample"]["at"]) == (1, {"t": "1"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["t^n < 1", "--where", "0 < t < 1"], "--where 'n integer, 0 <= n <= 10'"),
        (["t + 1"], "a relation is needed"),
        (["t < 1", "--where", "0 < t < 1", "--time-limit", "0"], "time limit"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli("check", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_a_closed_pipe_does_not_look_like_a_refutation():
    command = [sys.executable, "-m", "tl_exact", "check", "t < 2", "--where", "0 < t < 1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_progress_is_shown_at_a_terminal_and_then_wiped(monkeypatch, capsys):
    monkeypatch.setattr("tl_exact.cli.console._REFRESH_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with pytest.raises(typer.Exit):
        check("log(log(t)) < 3", ["t > 2"])
    shown = capsys.readouterr().err
    assert "searching to the far ends; " in shown
    assert shown.endswith("\r\033[K")
