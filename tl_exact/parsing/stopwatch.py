"""The last guard: a limit on the processor time of one reading.

The other limits are exact, but they cannot foresee all that SymPy does inside the vocabulary. A profile
hook is used because, unlike a signal, it works in any thread and leaves the caller's timers alone.
"""

import inspect
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from tl_exact.errors import LimitError
from tl_exact.limits import MAX_READING_SECONDS

_EVENTS_BETWEEN_LOOKS = 256
_SETTING_PRECISION = ("prec_to_dps", "dps_to_prec")


class _TimeIsUp(BaseException):
    """Not an Exception, so that SymPy does not catch it."""


def _can_stop_at(frame: FrameType) -> bool:
    """Whether this call only computes, and so is not putting a lock or a precision back."""
    code = frame.f_code
    if code.co_flags & inspect.CO_GENERATOR or code.co_name in _SETTING_PRECISION:
        return False
    return bool(frame.f_globals.get("__name__", "").startswith(("sympy.core.", "mpmath.libmp.")))


@contextmanager
def time_limit() -> Iterator[None]:
    if sys.getprofile() is not None:  # a profiler, or an outer reading, has the hook
        yield
        return
    deadline = time.thread_time() + MAX_READING_SECONDS
    events = 0

    def look(frame: FrameType, event: str, _: object) -> None:
        nonlocal events
        events += 1
        if events > _EVENTS_BETWEEN_LOOKS and event == "call":
            if time.thread_time() < deadline:
                events = 0
            elif _can_stop_at(frame):
                raise _TimeIsUp

    sys.setprofile(look)
    try:
        yield
    except _TimeIsUp:
        raise LimitError(
            f"reading an expression is limited to {MAX_READING_SECONDS} seconds of work"
        ) from None
    finally:
        sys.setprofile(None)
