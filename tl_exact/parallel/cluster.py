"""Work on a Dask cluster, which may have no workers, lose them, or lose its scheduler."""

import logging
import operator
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from tl_exact import limits
from tl_exact.budget import Deadline, check_time
from tl_exact.errors import InputError, TLExactWarning, UndecidedError
from tl_exact.parallel.processes import Task

_CONNECT_SECONDS = 4
_PATIENCE_SECONDS = 1
_WAIT_SETTING = "distributed.scheduler.no-workers-timeout"


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at ``address``."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install the extra, as in pip install '.[dask]'") from None
    logging.disable()  # Dask logs tracebacks for what is reported here in a line
    try:
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            yield client
        finally:
            with suppress(OSError, CancelledError):
                client.close(timeout=_CONNECT_SECONDS)
    finally:
        logging.disable(logging.NOTSET)


def client_of(executor: Any) -> Any:
    """The Dask client that ``executor`` is or wraps, if any."""
    client = getattr(executor, "_client", executor)
    return client if hasattr(client, "scheduler_info") and hasattr(client, "get_executor") else None


def run(executor: Any, tasks: Sequence[Task]) -> Iterator[tuple[int, bytes | None]]:
    """Each task's position and reply, as they finish; None if Dask gave up on it after losing workers."""
    from distributed import KilledWorker

    client = client_of(executor)
    if client.status != "running":
        raise InputError(f"the Dask client is {client.status}; connect a new one")
    options = {**getattr(executor, "_kwargs", {}), "pure": False}  # such as the workers to use
    done: SimpleQueue[Any] = SimpleQueue()
    positions: dict[Any, int] = {}
    try:
        for position, task in enumerate(tasks):
            future = client.submit(operator.call, task, **options)
            positions[future] = position
            future.add_done_callback(done.put)
        while positions:
            future = _next_done(client, done)
            try:
                reply = future.result()
            except KilledWorker:
                reply = None
            except (ImportError, AttributeError) as error:
                raise InputError(
                    f"a Dask worker cannot load the task; each needs this version of tl-exact ({error})"
                ) from None
            yield positions.pop(future), reply
            future.release()
    except Exception as error:
        if isinstance(error, OSError | CancelledError) or client.status != "running":
            raise UndecidedError("the Dask scheduler was lost, or it cancelled the work") from None
        raise
    finally:
        for future in positions:
            future.release()  # the scheduler drops a task that nobody wants


def _next_done(client: Any, done: "SimpleQueue[Any]") -> Any:
    patience = None
    while True:
        with suppress(Empty):
            return done.get(timeout=_PATIENCE_SECONDS)
        check_time()
        if client.status != "running":
            raise CancelledError
        if client.nthreads():
            patience = None
        elif patience is None:
            patience = Deadline(_longest_wait())
            message = f"the Dask cluster has no workers; waiting up to {_longest_wait():g} s for one"
            warnings.warn(message, TLExactWarning, stacklevel=1)
        elif patience.passed:
            raise UndecidedError(
                f"the Dask cluster has had no workers for {_longest_wait():g} s; "
                f"start some, or raise Dask's setting {_WAIT_SETTING}"
            )


def _longest_wait() -> float:
    import dask.config
    from dask.utils import parse_timedelta

    return parse_timedelta(dask.config.get(_WAIT_SETTING, None) or limits.MAX_WORKER_WAIT_SECONDS)
