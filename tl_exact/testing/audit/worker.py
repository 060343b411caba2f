"""The audited code runs in a process of its own, so that a hang, a crash or a print harms nothing."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from inspect import Parameter
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tl_exact.budget import process_ends_after
from tl_exact.errors import InputError
from tl_exact.testing.audit.conventions import parameters_of
from tl_exact.testing.audit.ladder import LADDER
from tl_exact.testing.audit.target import Answer, Call, Fault, answer, load

IMPORT_SECONDS = 30.0
_GRACE_SECONDS = 5
_PRINTED_BYTES_READ = 2000


class Worker:
    """Starts again after a hang or a crash."""

    def __init__(self, target: str, seconds: float, log: Path) -> None:
        self.target, self.seconds, self.printed = target, seconds, ""
        self._log = log
        self._process: Any = None

    def start(self) -> list[Parameter]:
        """Import the code, and return its function's parameters."""
        seconds = max(IMPORT_SECONDS, self.seconds)
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
        self._pipe, theirs = context.Pipe()
        process = context.Process(
            target=_serve, args=(theirs, self._pipe, self.target, self._log, seconds, self.seconds)
        )
        process.start()
        self._process = process
        theirs.close()
        reply = self._reply(seconds)
        if isinstance(reply, Fault):
            raise InputError(f"cannot import {self.target}: {reply.detail}")
        if isinstance(reply, InputError):
            raise reply
        return list(reply)

    def ask(self, call: Call) -> Answer | Fault:
        if self._process is None:
            self.start()
        with suppress(OSError):  # if it has died since the last call, the reply says so
            self._pipe.send(call)
        return self._reply(self.seconds)

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError, AttributeError):
                os.killpg(process.pid, signal.SIGKILL)  # with any processes that it started
            process.kill()
            process.join()
            self._pipe.close()

    def _reply(self, seconds: float) -> Any:
        process = self._process
        try:
            if self._pipe.poll(seconds):
                return self._pipe.recv()
            self.stop()
            return Fault("timed out", f"no answer within {seconds:g} s; see --time-limit")
        except (EOFError, OSError):
            process.join(1)
            self.stop()
            status = process.exitcode
            how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            return Fault("crashed", f"its process ended ({how})")
        finally:
            self._keep_first_print()

    def _keep_first_print(self) -> None:
        with self._log.open("r+b") as log:
            text = log.read(_PRINTED_BYTES_READ).decode(errors="replace").strip()
            self.printed = self.printed or text.partition("\n")[0]
            log.truncate(0)


@contextmanager
def working(target: str, seconds: float) -> Iterator[Worker]:
    for rung in LADDER:
        rung.function()(0.5)  # compiled before the fork, so that it is not on the code's time
    with TemporaryDirectory(prefix="tl-exact-") as folder:
        log = Path(folder, "printed")
        log.touch()
        worker = Worker(target, seconds, log)
        try:
            yield worker
        finally:
            worker.stop()


def _serve(pipe: Connection, other: Connection, target: str, log: Path, to_load: float, each: float) -> None:
    other.close()
    if hasattr(os, "setsid"):
        os.setsid()
    sys.stdout = sys.stderr = stream = log.open("a", buffering=1, encoding="utf-8", errors="replace")
    for descriptor in (1, 2):
        os.dup2(stream.fileno(), descriptor)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        with process_ends_after(to_load + _GRACE_SECONDS):
            function = load(target)
    except InputError as error:
        pipe.send(error)
        return
    # Defaults and annotations may not survive pickling; only their presence matters.
    pipe.send(
        [
            Parameter(p.name, p.kind, default=p.empty if p.default is p.empty else None)
            for p in parameters_of(function)
        ]
    )
    with suppress(EOFError, OSError):
        while True:
            call = pipe.recv()
            with process_ends_after(each + _GRACE_SECONDS):
                reply = answer(function, call)
            with suppress(ValueError):
                stream.flush()
            pipe.send(reply)
