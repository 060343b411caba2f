import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial

import pytest

import tl_exact as tl
from tl_exact.parallel import completed, in_order, workers
from tl_exact.parallel.processes import worker_count

linux = pytest.mark.skipif(sys.platform != "linux", reason="uses signals and forks")


@linux
def test_only_a_lost_worker_s_task_is_tried_again(tasks, tmp_path):
    with workers(5, jobs=2) as pool:
        assert in_order(completed(partial(tasks.fatal_once, tmp_path), range(5), pool)) == [0, 1, 2, 3, 4]
    assert [(tmp_path / str(n)).read_text() for n in range(5)] == ["x", "x", "xx", "x", "x"]
    assert multiprocessing.active_children() == []


@linux
def test_a_task_that_always_kills_its_worker_costs_no_other(tasks):
    with workers(5, jobs=2) as pool:
        assert in_order(completed(tasks.fatal, range(5), pool, if_lost=str)) == [0, 1, "2", 3, 4]
        with pytest.raises(tl.UndecidedError, match="1 of 5 tasks") as caught:
            in_order(completed(tasks.fatal, range(5), pool))
    assert caught.value.finished == [0, 1, 3, 4]


@linux
def test_the_work_of_a_user_s_broken_pool_is_finished(tasks, tmp_path):
    with ProcessPoolExecutor(1) as pool, pytest.warns(tl.TLExactWarning, match="lost a worker"):
        assert in_order(completed(partial(tasks.fatal_once, tmp_path), range(5), pool)) == [0, 1, 2, 3, 4]
    assert [(tmp_path / str(n)).read_text() for n in range(5)] == ["x", "x", "xx", "x", "x"]


def test_a_task_s_own_error_is_raised_as_it_is(tasks):
    with workers(2, jobs=2) as pool, pytest.raises(OSError, match="no 7"):
        in_order(completed(tasks.fail, [7], pool))


@pytest.mark.parametrize("executor", [4, "dask", ProcessPoolExecutor])
def test_what_is_no_executor_is_refused(executor):
    with pytest.raises(tl.InputError, match="executor must be"):
        tl.tabulate("t", t=[1], executor=executor)


@pytest.mark.parametrize(("platform", "count"), [("win32", 61), ("linux", 128)])
def test_windows_gets_at_most_61_workers(monkeypatch, platform, count):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr(sys, "platform", platform)
    assert worker_count(1000, None) == worker_count(1000, 128) == count


# Stands in for the checker: the claims named "slow" never end, and say when they have begun.
STALLING = """
import os, pathlib, sys, time
from tl_exact.checking import check_and_verify
from tl_exact.checking.results import Result
from tl_exact.cli.app import main

def check(claim, effort):
    if claim.id == "fatal":
        os._exit(9)
    if claim.id.startswith("slow"):
        pathlib.Path(claim.id).touch()
        time.sleep(600)
    return Result(claim, "tested")

check_and_verify.check_and_repair = check
main(["verify", "mine.py", "--jobs", "2", "--json"])
"""


@pytest.fixture
def verifying(tmp_path):
    started = []

    def start(*ids):
        (tmp_path / "mine.py").write_text(
            f"from tl_exact import Claim\nall = [Claim(id, '0 < 1') for id in {ids}]"
        )
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen(
            [sys.executable, "-c", STALLING], cwd=tmp_path, start_new_session=True, **pipes
        )
        started.append(process)
        while not all((tmp_path / id).exists() for id in ids if id.startswith("slow")):
            assert process.poll() is None, process.communicate()
            time.sleep(0.05)
        return process

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


@linux
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_finished_verdicts_are_printed_when_the_run_is_stopped(verifying, stop, status):
    process = verifying("a", "b", "slow1", "slow2", "c")
    process.send_signal(stop)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (status, "stopped after 2 of 5 claims\n")
    report = json.loads(out)
    assert ([claim["id"] for claim in report["claims"]], report["unfinished"]) == (["a", "b"], True)


@linux
def test_workers_do_not_outlive_a_killed_parent(verifying):
    process = verifying("slow1", "slow2")
    process.kill()
    assert process.communicate(timeout=60) == ("", "")  # it returns once nobody holds the pipes


@linux
def test_a_claim_that_kills_its_worker_is_undecided(verifying):
    process = verifying("a", "fatal", "b")
    claims = json.loads(process.communicate(timeout=120)[0])["claims"]
    assert [claim["verdict"] for claim in claims] == ["tested", "undecided", "tested"]
    assert (process.returncode, "died" in claims[1]["reason"]) == (3, True)
