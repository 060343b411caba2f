"""What tl-exact raises and warns. Every error is a ``ValueError`` whose text names the cause."""

import traceback

_LIBRARIES = ("tl_exact", "contextlib", "IPython")


class TLExactError(ValueError):
    """The base of every error that tl-exact raises on purpose."""

    def _render_traceback_(self) -> list[str]:
        """What IPython shows: the caller's own lines and the message, without the frames inside tl-exact."""
        frames = [
            (frame, line)
            for frame, line in traceback.walk_tb(self.__traceback__)
            if frame.f_globals.get("__name__", "").partition(".")[0] not in _LIBRARIES
        ]
        places = traceback.StackSummary.extract(frames).format()
        return [*(place.rstrip() for place in places), f"{type(self).__name__}: {self}"]


class InputError(TLExactError):
    """An argument, expression or file is malformed or out of its range."""


class LimitError(InputError):
    """The request is past one of the documented limits."""


class NoValueError(TLExactError):
    """The value does not exist: it is infinite, undefined or not real."""


class UndecidedError(TLExactError):
    """The value may exist, but tl-exact cannot guarantee it."""


class PrecisionError(UndecidedError):
    """Fewer digits can be guaranteed than were asked for; ``digits`` says how many."""

    def __init__(self, message: str, digits: int = 0) -> None:
        super().__init__(message)
        self.digits = digits


class TLExactWarning(UserWarning):
    """The result is computed as asked, but may not be what was meant."""
