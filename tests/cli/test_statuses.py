import os
import subprocess
import sys
from pathlib import Path

import pytest

posix = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full and a shell")
COMMAND = f"{sys.executable} -m tl_exact"


def shell(line, folder, **variables):
    (folder / "g.csv").write_text("\n".join(f"{row % 7}.5" for row in range(3000)))
    variables = {"PYTHONUNBUFFERED": ""} | variables
    return subprocess.run(
        ["bash", "-c", line],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        timeout=120,
    )


@pytest.fixture
def failing_with(cli, monkeypatch):
    def run(error):
        def fail(*_arguments, **_options):
            raise error

        monkeypatch.setattr("tl_exact.cli.path_files.deliver", fail)
        return cli("apply", "rl_integral", "g.csv", "--order", 1)

    return run


@pytest.mark.parametrize(
    "error", [TypeError("a\n" * 99), RecursionError(), EOFError(), OSError(5, "x"), BaseException("y" * 9999)]
)
def test_an_internal_error_has_a_status_of_its_own_and_a_short_message(failing_with, error):
    run = failing_with(error)
    assert (run.status, run.out, run.err.count("\n")) == (70, "", 2)
    assert run.err.startswith(f"internal error: {type(error).__name__}")
    assert len(run.err) < 400


def test_the_traceback_is_shown_on_request(failing_with, monkeypatch):
    monkeypatch.setenv("TL_EXACT_TRACEBACK", "1")
    run = failing_with(KeyError("k"))
    assert run.status == 70
    assert "Traceback" in run.err


def test_lack_of_memory_is_undecided(failing_with):
    assert failing_with(MemoryError()).status == 3


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    "line",
    [
        "{} apply rl_integral g.csv --order 1 > /dev/full",
        "ulimit -f 1; {} apply rl_integral g.csv --order 1 > cut.csv",
        "{} apply rl_integral g.csv --order 1 >&-",
        "{} --help > /dev/full",
    ],
)
def test_output_that_cannot_be_written_is_an_error(tmp_path, line, unbuffered):
    run = shell(line.format(COMMAND), tmp_path, PYTHONUNBUFFERED=unbuffered)
    assert run.returncode == 2
    assert run.stderr.splitlines()[-1].startswith("error: cannot write to standard output")
    assert "Traceback" not in run.stderr


@posix
def test_a_full_disk_leaves_the_old_file(tmp_path):
    (tmp_path / "x.csv").write_text("old")
    run = shell(f"ulimit -f 1; {COMMAND} apply rl_integral g.csv --order 1 --out x.csv", tmp_path)
    assert (run.returncode, (tmp_path / "x.csv").read_text()) == (2, "old")
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["g.csv", "x.csv"]


@posix
@pytest.mark.parametrize("redirection", ["2> /dev/full", "2>&-"])
def test_notes_that_cannot_be_shown_cost_nothing(tmp_path, redirection):
    run = shell(f"{COMMAND} apply rl_integral g.csv --order 1 {redirection}", tmp_path)
    assert (run.returncode, run.stdout[:4], run.stdout.count("\n")) == (0, "t,x\n", 3001)


@posix
def test_a_closed_pipe_is_quiet(tmp_path):
    run = shell(f"set -o pipefail; {COMMAND} apply rl_integral g.csv --order 1 | true", tmp_path)
    assert (run.returncode, run.stderr.count("\n")) == (141, 1)


@pytest.mark.parametrize(
    "arguments",
    [["{}"], ["{}.absent"], ["{}", "--out", "{}/x.csv"], ["{}", "--plot", "{}.gif"], ["{}", "{}"]],
)
def test_file_names_stay_text(cli, tmp_path, arguments):
    path = tmp_path / "a\x1b[2J\r\u202e.csv"
    path.write_text("1\n2\n")
    run = cli("apply", "rl_integral", "--order", 1, *(argument.format(path) for argument in arguments))
    assert r"a\x1b[2J" in run.err
    assert not set(run.err) & set("\x1b\r\u202e")
