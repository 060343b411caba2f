"""Each test starts a cluster of its own, on the loopback address."""

import json
import subprocess
import sys
import time

import pytest

import tl_exact as tl
from tl_exact.parallel import completed, in_order, workers

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "protocol": "tcp",
    "threads_per_worker": 1,
}
WAIT = "distributed.scheduler.no-workers-timeout"


def test_a_client_and_its_executor_both_serve():
    expected = tl.tabulate("sqrt(t)", t=[1, 2, 3])
    with distributed.LocalCluster(n_workers=1, processes=False, **LOOPBACK) as cluster:
        with distributed.Client(cluster) as client:
            for executor in (client, client.get_executor()):
                assert tl.tabulate("sqrt(t)", t=[1, 2, 3], executor=executor) == expected
            with pytest.raises(tl.NoValueError, match="at t = 0"):
                tl.tabulate("1/t", t=[0], executor=client)
        with pytest.raises(tl.InputError, match="closed"):
            tl.tabulate("t", t=[1], executor=client)


def test_no_workers_is_said_at_once_and_ends_the_wait(cli):
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as cluster, dask.config.set({WAIT: "0.5s"}):
        run = cli("eval", "t", "--at", "1,2", "--scheduler", cluster.scheduler_address)
    assert (run.status, run.out) == (3, "")
    assert "warning: the Dask cluster has no workers" in run.err
    assert "undecided: the Dask cluster has had no workers for 0.5 s" in run.err


@pytest.mark.filterwarnings("ignore::tl_exact.errors.TLExactWarning")
@pytest.mark.skipif(sys.platform == "win32", reason="uses SIGKILL")
def test_a_task_that_kills_its_workers_costs_no_other(tasks):
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0, WAIT: "120s"}),
        distributed.LocalCluster(n_workers=1, **LOOPBACK) as cluster,
        workers(2, scheduler=cluster.scheduler_address) as client,
    ):
        assert in_order(completed(tasks.fatal, [1], client)) == [1]
        with pytest.raises(tl.UndecidedError, match="died"):
            in_order(completed(tasks.fatal, [2], client))


def test_a_killed_scheduler_is_one_line(tmp_path):
    file = tmp_path / "scheduler.json"
    options = ["--host", "127.0.0.1", "--port", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", *options, "--scheduler-file", file]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as scheduler:
        try:
            while not (file.exists() and file.read_text().endswith("}")):
                assert scheduler.poll() is None
                time.sleep(0.05)
            address = json.loads(file.read_text())["address"]
            command = [sys.executable, "-m", "tl_exact", "eval", "t", "--at", "1,2", "--scheduler", address]
            with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
                assert "no workers" in process.stderr.readline()
                scheduler.kill()
                err = process.stderr.read()
        finally:
            scheduler.kill()
    assert process.returncode == 3
    assert err.splitlines()[-1] == "undecided: the Dask scheduler was lost, or it cancelled the work"
    assert "Traceback" not in err
