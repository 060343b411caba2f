"""Room on Python's stack for deep walks over expressions.

CPython keeps frames in small blocks, and maps and unmaps a block at each call that crosses the edge of one
(python/cpython#142183). A very large frame gets a block of twice its size, which the calls below it share.
"""

from collections.abc import Callable

_SLOTS = 2**16


def with_stack_room(work: Callable[[], None]) -> None:
    work()


with_stack_room.__code__ = with_stack_room.__code__.replace(co_stacksize=_SLOTS)
