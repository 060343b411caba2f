"""Work spread over processes or any executor, and stopped cleanly when it is interrupted."""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from typing import TypeVar

from tl_exact.errors import InputError, UndecidedError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_CONNECT_SECONDS = 4


def completed(
    function: Callable[[Item], Outcome], items: Sequence[Item], executor: Executor | None
) -> Iterator[tuple[int, Outcome]]:
    """Each item's position and outcome, as they finish. With no executor the work is done here."""
    if executor is None:
        yield from enumerate(map(function, items))
        return
    positions = {
        executor.submit(_call, _packed((function, item))): position for position, item in enumerate(items)
    }
    try:
        for future in as_completed(positions):
            yield positions[future], pickle.loads(future.result())
    except BrokenExecutor:
        raise UndecidedError("a worker process died, perhaps for lack of memory") from None
    finally:
        for future in positions:
            future.cancel()


def _packed(value: object) -> bytes:
    from tl_exact.symbolic.pickling import faithful_pickle  # not at start-up: it brings SymPy

    return faithful_pickle(value)


def _call(task: bytes) -> bytes:
    function, item = pickle.loads(task)
    return _packed(function(item))


def in_order(finished: Iterator[tuple[int, Outcome]]) -> list[Outcome]:
    return [outcome for _, outcome in sorted(finished, key=lambda pair: pair[0])]


@contextmanager
def workers(tasks: int, jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor | None]:
    """The Dask cluster at ``scheduler``, or up to ``jobs`` local processes; None if one is enough."""
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs must be 1 or more; got {jobs}")
    if scheduler is not None:
        with _dask(scheduler) as executor:
            yield executor
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(tasks, jobs or cores, 4 * cores)
    if count < 2:
        yield None
        return
    # A fork starts at once, with the claims already built.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, context, initializer=_prepare_worker)
    try:
        yield pool
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which stops its workers
    # SymPy and the claims are a great many objects that live for ever; do not walk them again and again.
    gc.freeze()
    gc.set_threshold(50_000)


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install the extra, as in pip install '.[dask]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
