"""How an error becomes a message and an exit status. Status 1 means "refuted", so no error gets it."""

import os
import signal
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tl_exact import __version__
from tl_exact.cli.console import note
from tl_exact.cli.streams import ReaderLeft
from tl_exact.errors import TLExactError, UndecidedError

BAD_INPUT = 2
UNDECIDED = 3
INTERNAL_ERROR = 70  # EX_SOFTWARE of sysexits.h
INTERRUPTED = 130
PIPE_CLOSED = 141
TERMINATED = 143

_TRACEBACK_VARIABLE = "TL_EXACT_TRACEBACK"


class Terminated(BaseException):
    """SIGTERM, which a batch system sends when a job's time is up."""


def reported(error: BaseException) -> int:
    """Say what went wrong, and return the exit status."""
    match error:
        case KeyboardInterrupt():
            return INTERRUPTED
        case Terminated():
            return TERMINATED
        case ReaderLeft():
            return PIPE_CLOSED
        case UndecidedError():
            note(f"undecided: {error}")
            return UNDECIDED
        case MemoryError():
            note("undecided: there is not enough memory")
            return UNDECIDED
        case TLExactError():
            note(f"error: {error}")
            return BAD_INPUT
    if os.environ.get(_TRACEBACK_VARIABLE):
        note("".join(traceback.format_exception(error)).rstrip())
    last = traceback.extract_tb(error.__traceback__)[-1]
    what = traceback.format_exception_only(error)[0].strip().partition("\n")[0][:200]
    note(
        f"internal error: {what} ({Path(last.filename).name}, line {last.lineno})\n"
        f"This is a fault of tl-exact {__version__}, and no verdict on your input. "
        f"Set {_TRACEBACK_VARIABLE}=1 for the details to report."
    )
    return INTERNAL_ERROR


@contextmanager
def stopping_in_good_order() -> Iterator[None]:
    """Inside the block SIGTERM raises ``Terminated``, so that finished work can be written first."""

    def stop(*_where: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        raise Terminated

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
