import importlib
import os

import pytest

# A module of its own, because workers must be able to import it.
TASKS = """
import os, pathlib, signal

def square(n):
    return n * n

def fail(n):
    raise OSError(f"no {n}")

def fatal(n):
    if n == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    return n

def fatal_once(folder, n):
    mark = pathlib.Path(folder, str(n))
    with mark.open("a") as stream:
        stream.write("x")
    return fatal(n) if mark.read_text() == "x" else n
"""


@pytest.fixture
def tasks(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.getbasetemp() / "tasks"
    folder.mkdir(exist_ok=True)
    (folder / "worker_tasks.py").write_text(TASKS)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    return importlib.import_module("worker_tasks")
