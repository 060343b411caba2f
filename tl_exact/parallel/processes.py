"""Local worker processes that are replaced when they die, and that die with their parent.

``ProcessPoolExecutor`` does neither: one lost worker fails every task, and it cannot say whose fault it was.
"""

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from contextvars import Context
from multiprocessing.connection import wait
from typing import Any

from tl_exact.budget import check_time

Task = Callable[[], bytes]

_ATTEMPTS = 3
_MOST_ON_WINDOWS = 61  # it can wait on no more at once
_PR_SET_PDEATHSIG = 1


def worker_count(tasks: int, jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(tasks, jobs or cores, 4 * cores)
    return min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count


class Processes:
    def __init__(self, count: int, context: Any = None) -> None:
        self._count = count
        # A fork starts at once, with the claims already built.
        self._context = context or multiprocessing.get_context("fork" if sys.platform == "linux" else None)
        self._idle: list[_Worker] = []
        self._started: set[_Worker] = set()

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, bytes | None]]:
        """Each task's position and reply, as they finish; None if it cost a worker at every attempt."""
        waiting, losses = deque(range(len(tasks))), Counter[int]()
        busy: dict[Any, tuple[_Worker, int]] = {}
        while waiting or busy:
            while waiting and len(busy) < self._count:
                worker, position = self._idle.pop() if self._idle else self._start(), waiting.popleft()
                with suppress(OSError):  # if it has died meanwhile, the missing reply says so
                    worker.pipe.send(tasks[position])
                busy[worker.pipe] = worker, position
            # A dead worker's own children may hold its pipe open, so its process is watched too.
            ready = wait(list(busy), timeout=1)
            check_time()  # no alarm rings on Windows, or off the main thread
            for pipe in [pipe for pipe in busy if pipe in ready or not busy[pipe][0].process.is_alive()]:
                worker, position = busy.pop(pipe)
                reply = worker.reply()
                if reply is not None:
                    self._idle.append(worker)
                else:
                    self._stop(worker)
                    losses[position] += 1
                    if losses[position] < _ATTEMPTS:
                        waiting.append(position)
                        continue
                yield position, reply

    def close(self) -> None:
        for worker in list(self._started):
            self._stop(worker)

    def _start(self) -> "_Worker":
        worker = _Worker(self._context)
        self._started.add(worker)
        return worker

    def _stop(self, worker: "_Worker") -> None:
        self._started.remove(worker)
        worker.process.kill()
        worker.process.join()
        worker.pipe.close()


class _Worker:
    def __init__(self, context: Any) -> None:
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,))
        self.process.start()
        theirs.close()

    def reply(self) -> bytes | None:
        with suppress(EOFError, OSError):
            if self.pipe.poll():
                return self.pipe.recv_bytes()
        return None


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which stops its workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _end_with_parent()
    # SymPy and the claims are a great many objects that live for ever; do not walk them again and again.
    gc.freeze()
    gc.set_threshold(50_000)
    with suppress(EOFError, OSError):
        while True:
            # A fork inherits the parent's time limits, which are the parent's to enforce.
            pipe.send_bytes(Context().run(pipe.recv()))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    # The kernel can end a worker that is deep inside Arb, where a thread would have to wait its turn.
    direct = sys.platform == "linux" and os.getppid() == parent.pid
    if direct and ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)) == 0:
        if os.getppid() != parent.pid:  # it ended just now
            os._exit(0)
        return

    def watch() -> None:
        parent.join()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
