"""Work spread over processes, a Dask cluster or any executor. What has finished is never lost."""

import pickle
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from tl_exact.errors import InputError, TLExactError, TLExactWarning, UndecidedError
from tl_exact.parallel import cluster
from tl_exact.parallel.processes import Processes, Task, worker_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

WORKER_LOST = "a worker process died each time it tried this, perhaps for lack of memory"


def completed(
    function: Callable[[Item], Outcome],
    items: Sequence[Item],
    executor: Any,
    if_lost: Callable[[Item], Outcome] | None = None,
) -> Iterator[tuple[int, Outcome]]:
    """Each item's position and outcome, as they finish. With no executor the work is done here.

    An item that keeps killing its worker gets ``if_lost(item)``, or else is an error once the rest are done.
    """
    if executor is None:
        yield from enumerate(map(function, items))
        return
    lost = 0
    for position, reply in _replies(executor, [partial(_call, _packed((function, item))) for item in items]):
        if reply is not None:
            outcome, error = pickle.loads(reply)
            if error is not None:
                raise error
            yield position, outcome
        elif if_lost is not None:
            yield position, if_lost(items[position])
        else:
            lost += 1
    if lost:
        raise UndecidedError(f"{lost} of {len(items)} tasks: {WORKER_LOST}")


def in_order(finished: Iterator[tuple[int, Outcome]]) -> list[Outcome]:
    """All the outcomes. Whatever stops them, Ctrl-C included, carries those so far as its ``finished``."""
    outcomes: dict[int, Outcome] = {}
    try:
        outcomes.update(finished)
    except BaseException as error:
        vars(error)["finished"] = [outcomes[position] for position in sorted(outcomes)]
        raise
    return [outcomes[position] for position in sorted(outcomes)]


@contextmanager
def workers(tasks: int, jobs: int | None = None, scheduler: str | None = None) -> Iterator[Any]:
    """The Dask cluster at ``scheduler``, or up to ``jobs`` local processes; None if one is enough."""
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs must be 1 or more; got {jobs}")
    if scheduler is not None:
        with cluster.connected(scheduler) as client:
            yield client
    elif (count := worker_count(tasks, jobs)) > 1:
        with closing(Processes(count)) as processes:
            yield processes
    else:
        yield None


def _replies(executor: Any, tasks: Sequence[Task]) -> Iterator[tuple[int, bytes | None]]:
    if isinstance(executor, Processes):
        return executor.run(tasks)
    if cluster.client_of(executor) is not None:
        return cluster.run(executor, tasks)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(
            "executor must be a concurrent.futures executor, such as ProcessPoolExecutor(4), or a Dask "
            f"client; got {executor!r:.60}"
        )
    return _on_executor(executor, tasks)


def _on_executor(executor: Any, tasks: Sequence[Task]) -> Iterator[tuple[int, bytes | None]]:
    positions, left = {}, dict(enumerate(tasks))
    try:
        with suppress(BrokenExecutor):
            for position, task in enumerate(tasks):
                positions[executor.submit(task)] = position
        for future in as_completed(positions):
            if not isinstance(future.exception(), BrokenExecutor):
                del left[positions[future]]
                yield positions[future], future.result()
    finally:
        for future in positions:
            future.cancel()
    if not left:
        return
    if not isinstance(executor, ProcessPoolExecutor):
        raise UndecidedError("the executor lost a worker, and cannot replace it")
    message = "the executor lost a worker and is of no more use; new processes do the rest"
    warnings.warn(message, TLExactWarning, stacklevel=1)
    settings, remaining = vars(executor), list(left)
    count = worker_count(len(left), settings.get("_max_workers"))
    with closing(Processes(count, settings.get("_mp_context"))) as processes:
        yield from ((remaining[index], reply) for index, reply in processes.run(list(left.values())))


def _packed(value: object) -> bytes:
    from tl_exact.symbolic.pickling import faithful_pickle  # not at start-up: it brings SymPy

    return faithful_pickle(value)


def _call(task: bytes) -> bytes:
    """An error travels as part of the reply, so that it is never mistaken for a fault of the connection."""
    try:
        function, item = pickle.loads(task)
        return _packed((function(item), None))
    except Exception as error:
        details = traceback.format_exc()
        if not isinstance(error, TLExactError):
            error.add_note(f"In a worker:\n{details}")
        try:
            reply = _packed((None, error))
            pickle.loads(reply)
        except Exception:
            reply = _packed((None, RuntimeError(f"{error!r}\n{details}")))
        return reply
