"""What tl-exact raises and warns. Every error is a ``ValueError`` whose text names the cause."""


class TLExactError(ValueError):
    """The base of every error that tl-exact raises on purpose."""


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
