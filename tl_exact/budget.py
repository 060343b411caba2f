"""The two limits on a computation: seconds, which only guard against a stall, and counted steps."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from types import FrameType

from tl_exact.errors import InputError


def checked_seconds(seconds: float) -> float:
    if not 0 < seconds <= 10**6:
        raise InputError(f"the time limit must be above 0 and at most 1000000 seconds; got {seconds}")
    return seconds


class Stopwatch:
    """With ``cpu`` set, only this thread's own work counts, however busy the machine is."""

    def __init__(self, cpu: bool = False) -> None:
        self._clock = time.thread_time if cpu else time.monotonic
        self._start = self._clock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._start


class Deadline(Stopwatch):
    def __init__(self, seconds: float, cpu: bool = False) -> None:
        super().__init__(cpu)
        self._seconds = seconds
        self.interrupted = False

    @property
    def remaining(self) -> float:
        return self._seconds - self.elapsed

    @property
    def passed(self) -> bool:
        return self.remaining < 0


class OutOfTimeError(BaseException):
    """Not an Exception, so that no library's handler swallows it."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline


_DEADLINES: ContextVar[tuple[Deadline, ...]] = ContextVar("deadlines", default=())


def check_time() -> None:
    for deadline in _DEADLINES.get():
        if deadline.passed:
            raise OutOfTimeError(deadline)


@contextmanager
def time_limit(seconds: float, cpu: bool = False) -> Iterator[Deadline]:
    """Leave the block when the time is up, and say so in ``interrupted``. Limits may be nested."""
    deadline = Deadline(seconds, cpu)
    token = _DEADLINES.set((*_DEADLINES.get(), deadline))
    try:
        with _alarm(seconds):
            yield deadline
    except OutOfTimeError as error:
        if error.deadline is not deadline:
            raise
        deadline.interrupted = True
    finally:
        _DEADLINES.reset(token)


def _must_finish(frame: FrameType) -> bool:
    """An exception cannot leave a destructor or a collector's callback, and z3's bindings disguise it.

    One raised in contextlib abandons a block, whose clean-up then runs at some later collection.
    """
    package = frame.f_globals.get("__name__", "").partition(".")[0]
    return package in ("z3", "contextlib") or frame.f_code.co_name in ("__del__", "gc_callback", "remove")


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Interrupt libraries too, which never look at the clock. Only a main thread can be signalled."""
    can_ring = threading.current_thread() is threading.main_thread() and hasattr(signal, "setitimer")
    if not can_ring or signal.getitimer(signal.ITIMER_REAL)[0]:  # the caller's own alarm may be running
        yield
        return

    def ring(_: int, frame: FrameType | None) -> None:
        if frame is None or not _must_finish(frame):  # otherwise the alarm rings again
            check_time()

    earlier = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, min(max(seconds, 0.01), 1), 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)


@contextmanager
def process_ends_after(seconds: float) -> Iterator[None]:
    """For a child process that runs foreign code, in case its parent has been killed and cannot end it."""
    if not hasattr(signal, "alarm"):
        yield
        return
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(math.ceil(seconds))
    try:
        yield
    finally:
        signal.alarm(0)


class OutOfStepsError(Exception):
    def __init__(self, steps: "Steps") -> None:
        super().__init__("the work allowed is used up")
        self.steps = steps


@dataclass(eq=False)
class Steps:
    """Work counted in steps, so that a result does not depend on the machine. It counts ``within`` too."""

    limit: float = float("inf")
    within: "Steps | None" = None
    spent: int = 0

    def spend(self, count: int) -> None:
        self.spent += count
        if self.within is not None:
            self.within.spend(count)
        if self.spent > self.limit:
            raise OutOfStepsError(self)

    def foresee(self, count: int) -> None:
        """Give up now, at no cost, if that many more steps are not left."""
        if count > self.limit - self.spent:
            raise OutOfStepsError(self)
